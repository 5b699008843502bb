//! Strokes contour lines straight from the storage buffer that the compute stages wrote them to.

use glam::Vec2;
use wgpu::BufferUsages as Usage;

use crate::extract::gpu::SegmentBuffers;
use crate::math::Point;
use crate::plot::render::canvas::Canvas;
use crate::plot::scene::{Pen, View};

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
    draft: &SegmentBuffers,
    axes: &wgpu::Buffer,
    pens: &wgpu::Buffer,
) {
    let resources = [
        (2, draft.segments.as_entire_binding()),
        (3, axes.as_entire_binding()),
        (4, pens.as_entire_binding()),
    ];
    canvas.stroke_with(&canvas.painter.contoured, &resources, |pass| {
        pass.draw_indirect(&draft.arguments, draft.arguments_offset)
    });
}
