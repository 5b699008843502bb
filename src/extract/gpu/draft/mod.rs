//! Drafts: contours for the window, painted pixel by pixel from a field that stays on the GPU.
//!
//! A pixel's value gives its band, and its slope the distance to the nearest line. There are no
//! segments, so nothing can overflow and nothing is read back: a frame sends its view and its
//! levels, and waits for nothing.
//!
//! | File | Job |
//! |---|---|
//! | `formula`, `grid`, `mesh` | Keep one kind of field, and draw it |
//! | `pyramid` | A grid at every coarseness, with its peaks and pits |

mod formula;
mod grid;
mod mesh;
mod pyramid;
#[cfg(test)]
mod tests;

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages;

pub(crate) use self::formula::ResidentFormula;
pub(crate) use self::grid::{GridSurface, ResidentGrid};
pub(crate) use self::mesh::ResidentMesh;
use super::constants::{LARGEST, f32_within};
use crate::gpu::Gpu;
use crate::levels::ValueRange;
use crate::math::Bounds;

/// If rounding to f32 moves positions by this many pixels, lines are visibly ragged.
const RAGGED_PIXELS: f64 = 0.25;
/// The vertices of the triangle that covers a target.
const COVERING_VERTICES: u32 = 3;

// The bindings of paint.wgsl. Those of each kind of field follow.
const BANDS_BINDING: u32 = 0;
const LEVEL_COUNT_BINDING: u32 = 1;

/// What one draft shows, and where.
pub(crate) struct DraftView<'a> {
    pub domain: Bounds,
    /// Ascending.
    pub levels: &'a [f64],
    /// One more than there are levels.
    pub inks: &'a [BandInk],
    /// An `Rgba8Unorm` attachment, which the domain fills.
    pub target: &'a wgpu::TextureView,
}

/// How to draw a band, and the line at its top. Colours are premultiplied.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct BandInk {
    pub fill: [u8; 4],
    pub pen_color: [u8; 4],
    /// In the target's pixels.
    pub pen_width: f32,
}

/// `Band` in paint.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BandRecord {
    level: f32,
    ink: BandInk,
}

/// Brings a field's values to where f32 holds them best.
#[derive(Clone, Copy)]
struct ValueUnits {
    origin: f64,
    unit: f64,
}

impl ValueUnits {
    const PLAIN: Self = Self {
        origin: 0.0,
        unit: 1.0,
    };

    /// The origin is the value nearest zero, not the middle one, which an outlier would move.
    fn of(range: Option<ValueRange>) -> Self {
        let Some(ValueRange { min, max, .. }) = range else {
            return Self::PLAIN;
        };
        let origin = 0.0_f64.clamp(min, max);
        let reach = (max - origin).max(origin - min);
        // Scaled values then reach at least 1e-10 and at most 1e20.
        let unit = 1.0_f64.clamp(reach * 1e-20, reach * 1e10);
        Self {
            origin,
            unit: unit.max(f64::MIN_POSITIVE),
        }
    }

    fn apply(self, value: f64) -> f32 {
        f32_within((value - self.origin) / self.unit, LARGEST)
    }
}

/// One draw of a field, whose `buffers` come with their binding numbers.
struct DraftDraw<'a> {
    pipeline: &'a wgpu::RenderPipeline,
    buffers: &'a [(u32, &'a wgpu::Buffer)],
    vertices: u32,
    units: ValueUnits,
}

impl DraftView<'_> {
    fn size(&self) -> [u32; 2] {
        let texture = self.target.texture();
        [texture.width(), texture.height()]
    }

    /// The sides of a pixel, in the field's units.
    fn pixel_size(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.domain.size()[axis] / f64::from(self.size()[axis]))
    }

    /// Whether f32 will do for positions that are measured from `origin`.
    fn is_within_f32(&self, origin: [f64; 2]) -> bool {
        (0..2).all(|axis| {
            let ends = [self.domain.min, self.domain.max].map(|end| end[axis] - origin[axis]);
            let rounding = ends[0].abs().max(ends[1].abs()) * f64::from(f32::EPSILON);
            rounding < RAGGED_PIXELS * self.pixel_size()[axis]
        })
    }

    fn band_records(&self, units: ValueUnits) -> Vec<BandRecord> {
        let levels = self.levels.iter().map(|&level| units.apply(level));
        let bands = levels.chain([LARGEST]).zip(self.inks);
        bands
            .map(|(level, &ink)| BandRecord { level, ink })
            .collect()
    }

    /// Adds the pass that paints the target, and submits the work.
    fn paint(&self, gpu: &Gpu, mut encoder: wgpu::CommandEncoder, draw: &DraftDraw) {
        let bands = gpu.upload(&self.band_records(draw.units), BufferUsages::STORAGE);
        let level_count = gpu.upload(&[self.levels.len() as u32], BufferUsages::STORAGE);
        let shared = [(BANDS_BINDING, &bands), (LEVEL_COUNT_BINDING, &level_count)];
        let layout = draw.pipeline.get_bind_group_layout(0);
        let bindings = bind_buffers(gpu, &layout, &[&shared[..], draw.buffers].concat());

        let target = wgpu::RenderPassColorAttachment {
            view: self.target,
            depth_slice: None,
            resolve_target: None,
            // It is cleared to transparent.
            ops: wgpu::Operations::default(),
        };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(target)],
            ..Default::default()
        });
        pass.set_pipeline(draw.pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.draw(0..draw.vertices, 0..1);
        drop(pass);
        gpu.traffic.lock().passes += 1;
        gpu.queue.submit([encoder.finish()]);
    }
}

fn bind_buffers(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    buffers: &[(u32, &wgpu::Buffer)],
) -> wgpu::BindGroup {
    let resources: Vec<_> = buffers
        .iter()
        .map(|(binding, buffer)| (*binding, buffer.as_entire_binding()))
        .collect();
    gpu.bind(layout, &resources)
}

/// The pipeline of a module's `place` and `paint`.
fn painting(gpu: &Gpu, module: &wgpu::ShaderModule) -> wgpu::RenderPipeline {
    let descriptor = wgpu::RenderPipelineDescriptor {
        label: Some("draft"),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("place"),
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some("paint"),
            compilation_options: Default::default(),
            targets: &[Some(wgpu::TextureFormat::Rgba8Unorm.into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    };
    gpu.device.create_render_pipeline(&descriptor)
}
