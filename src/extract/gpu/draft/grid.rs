//! A grid that is uploaded once, as a pyramid.

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages;

use super::pyramid::{PyramidTier, pyramid};
use super::{COVERING_VERTICES, DraftDraw, DraftView, RAGGED_PIXELS, ValueUnits, painting};
use crate::extract::gpu::constants::constants_in_wgsl;
use crate::field::{Frame, Lattice};
use crate::gpu::{Gpu, module, shaders};
use crate::math::{distance, step_between};

const FILES: &str = shaders!("draft/paint", "draft/cells", "draft/grid");
const LAST_INDEX_BINDING: u32 = 2;
const TIERS_BINDING: u32 = 3;
const SAMPLES_BINDING: u32 = 4;
const TERMS_BINDING: u32 = 5;
/// The shader looks for lines this many pixels beyond the target, at most.
const PIXELS_BEYOND: u32 = 8;

/// What a draft has between a grid's samples.
#[derive(Clone, Copy)]
pub(crate) enum GridSurface {
    Bilinear,
    Cubic,
}

/// `Tier` in the shader.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct TierRecord {
    size: [u32; 2],
    stride: [f32; 2],
    first: u32,
    is_last: u32,
}

/// A pixel's position among the grid's samples is the sum of its column's term and its row's.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PixelTerms {
    of_column: [f32; 2],
    of_row: [f32; 2],
}

pub(crate) struct ResidentGrid {
    frame: Frame,
    units: ValueUnits,
    last_index: wgpu::Buffer,
    tiers: wgpu::Buffer,
    samples: wgpu::Buffer,
    bilinear: wgpu::RenderPipeline,
    cubic: wgpu::RenderPipeline,
}

impl ResidentGrid {
    /// The grid's columns and rows must be straight. `pixel_size` is the sides of a pixel of any
    /// view, in the grid's units. Tiers that are too fine to fit one binding are left out.
    pub fn new(gpu: &Gpu, lattice: &dyn Lattice, pixel_size: [f64; 2]) -> Self {
        let frame = lattice.frame();
        let units = ValueUnits::of(lattice.survey().range);
        let mut tiers = pyramid(lattice, units, cell_shape(frame, pixel_size));
        let count =
            |tiers: &[PyramidTier]| -> usize { tiers.iter().map(|tier| tier.samples.len()).sum() };
        while count(&tiers) * size_of::<f32>() > gpu.limits.binding_bytes {
            tiers.remove(0);
        }

        let mut records = Vec::new();
        let mut samples = Vec::with_capacity(count(&tiers));
        for (rank, tier) in tiers.iter().enumerate() {
            records.push(TierRecord {
                size: tier.size.map(|side| side as u32),
                stride: tier.stride.map(|stride| stride as f32),
                first: samples.len() as u32,
                is_last: u32::from(rank + 1 == tiers.len()),
            });
            samples.extend_from_slice(&tier.samples);
        }
        let [bilinear, cubic] = [false, true].map(|is_cubic| {
            let source = constants_in_wgsl() + FILES + &format!("const IS_CUBIC = {is_cubic};\n");
            painting(gpu, &module(&gpu.device, &source))
        });
        let last_index = frame.size().map(|side| (side - 1) as f32);
        Self {
            frame: frame.clone(),
            units,
            last_index: gpu.upload(&last_index, BufferUsages::STORAGE),
            tiers: gpu.upload(&records, BufferUsages::STORAGE),
            samples: gpu.upload(&samples, BufferUsages::STORAGE),
            bilinear,
            cubic,
        }
    }

    /// Returns whether it drew, which it does not where f32 is not enough.
    pub fn draw(&self, gpu: &Gpu, surface: GridSurface, view: &DraftView) -> bool {
        let cell_pixels = cell_shape(&self.frame, view.pixel_size());
        let is_ragged = |axis: usize| {
            let length = self.frame.size()[axis] as f64 * cell_pixels[axis];
            length * f64::from(f32::EPSILON) >= RAGGED_PIXELS
        };
        if (0..2).any(is_ragged) {
            return false;
        }
        let terms = gpu.upload(&self.pixel_terms(view), BufferUsages::STORAGE);
        let draw = DraftDraw {
            pipeline: match surface {
                GridSurface::Bilinear => &self.bilinear,
                GridSurface::Cubic => &self.cubic,
            },
            buffers: &[
                (LAST_INDEX_BINDING, &self.last_index),
                (TIERS_BINDING, &self.tiers),
                (SAMPLES_BINDING, &self.samples),
                (TERMS_BINDING, &terms),
            ],
            vertices: COVERING_VERTICES,
            units: self.units,
        };
        view.paint(gpu, gpu.encoder(), &draw);
        true
    }

    /// Entry `k` serves both the left side of column `k` and the top of row `k`.
    fn pixel_terms(&self, view: &DraftView) -> Vec<PixelTerms> {
        let [width, height] = view.pixel_size();
        let index_at = |column: u32, row: u32| {
            let x = view.domain.min[0] + width * f64::from(column);
            let y = view.domain.max[1] - height * f64::from(row);
            step_between(self.frame.indices().min, self.frame.index_of([x, y]))
        };
        let origin = index_at(0, 0);
        let terms = |k: u32| PixelTerms {
            of_column: index_at(k, 0).map(|index| index as f32),
            of_row: step_between(origin, index_at(0, k)).map(|step| step as f32),
        };
        let [columns, rows] = view.size();
        (0..columns.max(rows) + PIXELS_BEYOND).map(terms).collect()
    }
}

/// The mean sides of a cell, in pixels.
fn cell_shape(frame: &Frame, pixel_size: [f64; 2]) -> [f64; 2] {
    let indices = frame.indices();
    let in_pixels = |index| {
        let point = frame.point(index);
        [0, 1].map(|axis| point[axis] / pixel_size[axis])
    };
    [0, 1].map(|axis| {
        let mut end = indices.min;
        end[axis] = indices.max[axis];
        distance(in_pixels(indices.min), in_pixels(end)) / indices.size()[axis]
    })
}
