//! Strokes contour lines straight from the storage buffer that the compute stages wrote them to.

use glam::Vec2;
use wgpu::BufferUsages as Usage;

use super::canvas::Canvas;
use super::primitives::add_capsules;
use crate::error::Result;
use crate::extract::CellRules;
use crate::extract::gpu::{Flagged, Runner, Source, Window};
use crate::extract::options::Method;
use crate::field::Frame;
use crate::geometry::mark;
use crate::gpu::{COUNT_SEGMENTS, COUNT_VERTICES, Role};
use crate::math::Point;
use crate::plot::scene::{Pen, View};
use crate::report::Report;

/// Draws a field's lines. Only the list of troublesome cells is read back, for the CPU to fill them in.
pub(crate) fn draw_lines(
    canvas: &mut Canvas,
    source: Source,
    levels: &[f64],
    method: &Method,
    view: &View,
    pens: &[Pen],
) -> Result<Report> {
    let (frame, pen_buffer) = (source.lattice().frame(), upload_pens(canvas, pens));
    let (mut flagged, mut segments) = (Flagged::default(), 0);
    let mut runner = Runner::for_cells(canvas.gpu, source, method);
    runner.for_each_tile(source, levels, method, |runner, window| {
        let axes = upload_axes(canvas, frame, window, view);
        draw_segments(canvas, runner, &axes, &pen_buffer);
        segments += runner.count(COUNT_SEGMENTS);
        flagged.read(runner, window)
    })?;
    let costs = runner.finish();

    let (settled, _) = flagged.settle(
        source,
        &CellRules::new(source.lattice(), levels, method),
        method,
    )?;
    let mut capsules = Vec::new();
    for (level, points, marks) in settled.parts.iter().flat_map(|part| part.iter()) {
        let lines = points
            .windows(2)
            .zip(marks.windows(2))
            .filter(|(_, marks)| (marks[0] | marks[1]) & mark::SEAM == 0);
        lines.for_each(|(pair, _)| {
            add_capsules(
                &mut capsules,
                &[view.pixel(pair[0]), view.pixel(pair[1])],
                pens[level as usize],
            )
        });
    }
    canvas.stroke(&capsules);
    canvas.lay_over();
    let mut report = settled.report;
    report.absorb(costs);
    // Nothing was stitched, so each segment is a line of its own.
    report.lines = (segments + capsules.len()) as u64;
    report.points = 2 * report.lines;
    Ok(report)
}

pub(crate) fn upload_pens(canvas: &Canvas, pens: &[Pen]) -> wgpu::Buffer {
    let records: Vec<[u32; 2]> = pens
        .iter()
        .map(|pen| {
            [
                pen.width.to_bits(),
                u32::from_le_bytes(pen.color.premultiplied()),
            ]
        })
        .collect();
    canvas.gpu.upload(&records, Usage::STORAGE)
}

/// The pixel positions of a tile's columns and rows, worked out in f64 so that large coordinates cost nothing.
fn upload_axes(canvas: &Canvas, frame: &Frame, window: &Window, view: &View) -> wgpu::Buffer {
    let position = |i: usize, k: usize| (window[k].start + i).min(window[k].end);
    axes_buffer(
        canvas,
        window[0].len().max(window[1].len()) + 1,
        view,
        |column, row| frame.sample([position(column, 0), position(row, 1)]),
    )
}

/// `axes` of stroke.wgsl, for the first `count` columns and rows of samples.
pub(crate) fn axes_buffer(
    canvas: &Canvas,
    count: usize,
    view: &View,
    sample: impl Fn(usize, usize) -> Point,
) -> wgpu::Buffer {
    let entry = |i: usize| {
        [
            view.pixel(sample(i, 0)),
            view.pixel(sample(0, i)) - view.pixel(sample(0, 0)),
        ]
        .map(Vec2::into)
    };
    canvas
        .gpu
        .upload::<[[f32; 2]; 2]>(&(0..count).map(entry).collect::<Vec<_>>(), Usage::STORAGE)
}

/// Adds the last tile's segments to the canvas's strokes, by an indirect draw.
pub(crate) fn draw_segments(
    canvas: &mut Canvas,
    runner: &mut Runner,
    axes: &wgpu::Buffer,
    pens: &wgpu::Buffer,
) {
    let (segments, counters) = (
        runner.buffer(Role::Segments, 0),
        runner.buffer(Role::Indirect, 0),
    );
    let resources = [
        (2, segments.as_entire_binding()),
        (3, axes.as_entire_binding()),
        (4, pens.as_entire_binding()),
    ];
    canvas.stroke_with(&canvas.painter.contoured, &resources, |pass| {
        pass.draw_indirect(&counters, u64::from(4 * COUNT_VERTICES))
    });
}
