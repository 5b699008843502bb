//! A grid that stays on the GPU, and the part of it that one view needs.
//!
//! There are three kinds of index: the grid's, those of the samples that are held, and an
//! excerpt's.

use crate::extract::gpu::pipelines::SampleStage;
use crate::extract::gpu::runner::{ComputeStep, TileRunner, Workgroups};
use crate::extract::gpu::samples::{Scaling, samples_round};
use crate::extract::gpu::workspace::TileBuffer;
use crate::field::{Frame, Lattice};
use crate::gpu::Gpu;
use crate::math::{Bounds, Point};

/// A grid that is uploaded once. If it does not fit one binding, only every so many samples are.
pub(crate) struct ResidentGrid {
    buffer: wgpu::Buffer,
    frame: Frame,
    /// The grid's samples to one that is held.
    stride: usize,
    scaling: Scaling,
}

impl ResidentGrid {
    /// `None` for a curvilinear grid: drafts have straight columns and rows.
    pub fn new(gpu: &Gpu, lattice: &dyn Lattice) -> Option<Self> {
        let frame = lattice.frame();
        if frame.curvilinear().is_some() {
            return None;
        }
        let stride = (1..).find(|&stride| {
            let [width, height] = held_size(frame, stride);
            width * height * size_of::<f32>() <= gpu.limits.binding_bytes
        })?;
        let scaling = if lattice.fits_f32() {
            Scaling::NONE
        } else {
            Scaling::centred(lattice.survey().range)
        };
        let samples = held_samples(lattice, stride, scaling);
        Some(Self {
            buffer: gpu.upload(&samples, wgpu::BufferUsages::STORAGE),
            frame: frame.clone(),
            stride,
            scaling,
        })
    }

    pub(super) fn frame(&self) -> &Frame {
        &self.frame
    }

    /// Covers a rectangle of the grid's indices with at most about `most_cells` each way.
    pub(super) fn excerpt(&self, indices: Bounds, most_cells: usize) -> Option<GridExcerpt<'_>> {
        let axes = [0, 1].map(|axis| self.excerpt_axis(axis, indices, most_cells));
        let has_cells = axes.iter().all(|axis| axis.cells > 0);
        has_cells.then_some(GridExcerpt { grid: self, axes })
    }

    fn excerpt_axis(&self, axis: usize, indices: Bounds, most_cells: usize) -> ExcerptAxis {
        let held_count = held_size(&self.frame, self.stride)[axis];
        let [start, end] = [indices.min[axis], indices.max[axis]].map(|index| {
            self.held_index(axis, index)
                .clamp(0.0, (held_count - 1) as f64)
        });

        let span = indices.max[axis] - indices.min[axis];
        let least_stride = (span / (self.stride * most_cells) as f64).ceil() as usize;
        // A power of two, with the first sample on a multiple of it, keeps lines still in a pan.
        let stride = least_stride.clamp(1, held_count).next_power_of_two();
        let first = start as usize / stride * stride;
        ExcerptAxis {
            first,
            stride,
            cells: (end.ceil() as usize - first).div_ceil(stride),
        }
    }

    /// Where one of the grid's indices lies among the samples that are held.
    fn held_index(&self, axis: usize, index: f64) -> f64 {
        (index - self.frame.window[axis].start as f64) / self.stride as f64
    }
}

/// The columns and rows that are held. The grid's last is always among them.
fn held_size(frame: &Frame, stride: usize) -> [usize; 2] {
    samples_round(
        frame
            .cell_ranges()
            .map(|cells| cells.len().div_ceil(stride)),
    )
}

fn held_samples(lattice: &dyn Lattice, stride: usize, scaling: Scaling) -> Vec<f32> {
    let [columns, rows] = &lattice.frame().window;
    let [width, height] = held_size(lattice.frame(), stride);
    let mut samples = Vec::with_capacity(width * height);
    let mut values = vec![0.0; columns.len()];
    for held_row in 0..height {
        let row = (rows.start + held_row * stride).min(rows.end - 1);
        lattice.fill(row, columns.start, &mut values);
        let held = (0..width).map(|column| values[(column * stride).min(values.len() - 1)]);
        samples.extend(held.map(|value| scaling.sample(value)));
    }
    samples
}

/// Every so many of a resident grid's samples, in a rectangle.
pub(super) struct GridExcerpt<'a> {
    grid: &'a ResidentGrid,
    axes: [ExcerptAxis; 2],
}

/// Counted in the samples that are held.
#[derive(Clone, Copy)]
struct ExcerptAxis {
    first: usize,
    stride: usize,
    cells: usize,
}

impl GridExcerpt<'_> {
    pub fn cells(&self) -> [usize; 2] {
        self.axes.map(|axis| axis.cells)
    }

    pub fn index_in_grid(&self, sample: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| {
            let held = self.axes[axis].first + sample[axis] * self.axes[axis].stride;
            let window = &self.grid.frame.window[axis];
            (window.start + held * self.grid.stride).min(window.end - 1)
        })
    }

    /// The inverse of [`index_in_grid`](Self::index_in_grid), between samples too.
    pub fn index_in_excerpt(&self, in_grid: Point) -> Point {
        [0, 1].map(|axis| {
            let held = self.grid.held_index(axis, in_grid[axis]);
            (held - self.axes[axis].first as f64) / self.axes[axis].stride as f64
        })
    }

    /// Returns the step that makes the excerpt the runner's tile.
    pub fn load(&self, runner: &mut TileRunner, levels: &[f64]) -> ComputeStep {
        let grid = self.grid;
        runner.resident_source = Some(grid.buffer.clone());
        runner.load_levels(&grid.scaling.levels(levels));

        let held = held_size(&grid.frame, grid.stride).map(|count| count as u32);
        runner.uniform.source_width = held[0];
        runner.uniform.source_last = held.map(|count| count - 1);
        runner.uniform.source_first = self.axes.map(|axis| axis.first as u32);
        runner.uniform.source_stride = self.axes.map(|axis| axis.stride as u32);

        let [width, height] = samples_round(self.cells());
        runner.reserve::<f32>(TileBuffer::Samples, width * height);
        runner.step(SampleStage::Resample, Workgroups::squares([width, height]))
    }
}
