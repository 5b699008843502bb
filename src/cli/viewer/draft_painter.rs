//! Paints a draft straight from the buffers that the compute stages wrote, so that nothing is read
//! back.

use bytemuck::{Pod, Zeroable};
use wgpu::{BufferUsages, TextureUsages};

use super::exact::PictureKey;
use super::surface::Graphics;
use crate::extract::gpu::{DraftContours, SegmentBuffers};
use crate::plot::palette::Palette;
use crate::plot::render::canvas::{Canvas, PictureTile, texture};
use crate::plot::render::painter::COLOR;
use crate::plot::scene::{Color, Pen, View};

// The bindings of stroke.wgsl that only contoured segments use.
const SEGMENTS_BINDING: u32 = 2;
const AXES_BINDING: u32 = 3;
const PENS_BINDING: u32 = 4;

/// An element of `pens` in stroke.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PenRecord {
    width: f32,
    /// Premultiplied.
    color: [u8; 4],
}

/// An element of `axes` in stroke.wgsl, for the column and the row of one index. A sample is at
/// its column's start plus its row's offset, in pixels.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct AxisRecord {
    column_start: [f32; 2],
    row_offset: [f32; 2],
}

pub(super) struct Draft {
    /// Bottom first. Each fills the map, and lasts until the next draft is painted.
    pub layers: Vec<wgpu::TextureView>,
    pub cells: usize,
}

pub(super) struct DraftPainter<'a> {
    graphics: &'a Graphics,
    /// The side of a pixel of the fills, in the window's pixels.
    fill_pixel: u32,
    targets: Option<DraftTargets<'a>>,
}

/// What drafts of one size are painted in.
struct DraftTargets<'a> {
    size: [u32; 2],
    fills: wgpu::TextureView,
    lines: Canvas<'a>,
}

impl<'a> DraftPainter<'a> {
    pub fn new(graphics: &'a Graphics, fill_pixel: u32) -> Self {
        Self {
            graphics,
            fill_pixel,
            targets: None,
        }
    }

    pub fn paint(
        &mut self,
        mut contours: DraftContours<'_>,
        key: &PictureKey,
        palette: &Palette,
    ) -> Draft {
        let targets = self.targets_of_size(key.size);
        let mut layers = Vec::new();
        if !palette.fills.is_empty() {
            let colors = palette.fills.iter().map(|color| color.premultiplied());
            contours.shade(&colors.collect::<Vec<_>>(), key.domain, &targets.fills);
            layers.push(targets.fills.clone());
        }
        if !palette.pens.is_empty() {
            let view = View::filling(key.domain, key.size);
            let axes = axis_records(&contours, &view);
            stroke(
                &mut targets.lines,
                &contours.segments(),
                &axes,
                &palette.pens,
            );
            layers.push(targets.lines.take_strokes());
        }
        let [columns, rows] = contours.cells();
        Draft {
            layers,
            cells: columns * rows,
        }
    }

    fn targets_of_size(&mut self, size: [u32; 2]) -> &mut DraftTargets<'a> {
        let Graphics { gpu, painter } = self.graphics;
        let fills_size = size.map(|side| side.div_ceil(self.fill_pixel));
        let fills_usage = TextureUsages::STORAGE_BINDING | TextureUsages::TEXTURE_BINDING;
        let whole_map = PictureTile {
            origin: [0; 2],
            size,
        };
        self.targets.take_if(|old| old.size != size);
        self.targets.get_or_insert_with(|| DraftTargets {
            size,
            fills: texture(gpu, fills_size, COLOR, fills_usage),
            lines: Canvas::new(gpu, painter, whole_map, Color::TRANSPARENT),
        })
    }
}

/// Adds the segments to the canvas's strokes, by an indirect draw. There is a pen for each level.
fn stroke(canvas: &mut Canvas<'_>, buffers: &SegmentBuffers, axes: &[AxisRecord], pens: &[Pen]) {
    let pens: Vec<PenRecord> = pens.iter().map(pen_record).collect();
    let pen_buffer = canvas.gpu.upload(&pens, BufferUsages::STORAGE);
    let axis_buffer = canvas.gpu.upload(axes, BufferUsages::STORAGE);
    let resources = [
        (SEGMENTS_BINDING, buffers.segments.as_entire_binding()),
        (AXES_BINDING, axis_buffer.as_entire_binding()),
        (PENS_BINDING, pen_buffer.as_entire_binding()),
    ];
    canvas.stroke_with(&canvas.painter.contoured, &resources, |pass| {
        pass.draw_indirect(&buffers.arguments, buffers.arguments_offset);
    });
}

fn pen_record(pen: &Pen) -> PenRecord {
    PenRecord {
        width: pen.width,
        color: pen.color.premultiplied(),
    }
}

fn axis_records(contours: &DraftContours<'_>, view: &View) -> Vec<AxisRecord> {
    let pixel_of = |sample: [usize; 2]| view.pixel(contours.sample(sample));
    let origin = pixel_of([0, 0]);
    let [columns, rows] = contours.cells();
    (0..=columns.max(rows))
        .map(|index| AxisRecord {
            column_start: pixel_of([index, 0]).into(),
            row_offset: (pixel_of([0, index]) - origin).into(),
        })
        .collect()
}
