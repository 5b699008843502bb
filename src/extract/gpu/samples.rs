//! Loads a tile's samples and levels, as f32.

use super::constants::{CLASSIFY_GROUP, COLUMN_CELLS, LARGEST, f32_within};
use super::pipelines::SampleStage;
use super::records::LevelRecord;
use super::runner::{ComputeStep, TileRunner, Workgroups};
use super::workspace::TileBuffer;
use crate::field::{IndexRanges, Lattice};
use crate::levels::{ValueRange, least_gap, level_spacing};

/// Scales and scaled levels stay below this, so that they and their differences are finite.
const LARGEST_SCALED: f64 = 1e300;
/// Stands for the gap between levels when there is only one. No rise along an edge comes near it.
const WIDEST_GAP: f32 = 1e37;

/// Brings values to about -1..1, so that in f32 neither an offset nor an extreme magnitude costs
/// precision.
#[derive(Clone, Copy)]
pub(super) struct Scaling {
    origin: f64,
    scale: f64,
}

impl Scaling {
    pub const NONE: Self = Self {
        origin: 0.0,
        scale: 1.0,
    };

    pub fn centred(range: Option<ValueRange>) -> Self {
        let Some(ValueRange { min, max, .. }) = range else {
            return Self::NONE;
        };
        // The whole width could overflow.
        let half_width = 0.5 * max - 0.5 * min;
        Self {
            origin: min.midpoint(max),
            scale: half_width.recip().min(LARGEST_SCALED),
        }
    }

    fn apply(self, value: f64) -> f64 {
        (value - self.origin) * self.scale
    }

    pub fn sample(self, value: f64) -> f32 {
        self.apply(value) as f32
    }

    pub fn levels(self, levels: &[f64]) -> Vec<f64> {
        let scaled = |&level: &f64| self.apply(level).clamp(-LARGEST_SCALED, LARGEST_SCALED);
        levels.iter().map(scaled).collect()
    }
}

/// A tile's columns and rows of cells.
pub(super) fn cells_in(tile: &IndexRanges) -> [usize; 2] {
    [tile[0].len(), tile[1].len()]
}

/// The columns and rows of samples at the corners of so many cells.
pub(super) fn samples_round(cells: [usize; 2]) -> [usize; 2] {
    cells.map(|count| count + 1)
}

impl TileRunner<'_> {
    /// `levels` must be in the units of the uploaded samples.
    pub fn load_levels(&mut self, levels: &[f64]) {
        let records: Vec<_> = levels.iter().copied().map(LevelRecord::new).collect();
        self.write(TileBuffer::Levels, &records);
        self.uniform.level_count = levels.len() as u32;
        self.uniform.least_gap = f32_within(least_gap(levels), WIDEST_GAP);
        self.uniform.spacing = (level_spacing(levels) as f32).min(LARGEST);
    }

    /// Uploads doubles and their levels, scaled unless f32 holds them exactly.
    pub fn load_doubles(&mut self, values: &[f64], levels: &[f64]) {
        let survives_f32 = |&value: &f64| f64::from(value as f32) == value || !value.is_finite();
        let are_exact = values.iter().all(survives_f32);
        let scaling = if are_exact {
            Scaling::NONE
        } else {
            Scaling::centred(ValueRange::of(values.iter().copied()))
        };
        let samples: Vec<f32> = values.iter().map(|&value| scaling.sample(value)).collect();
        self.uniform.slack = i32::from(!are_exact);
        self.write(TileBuffer::Samples, &samples);
        self.load_levels(&scaling.levels(levels));
    }

    /// Returns the steps that list the tile's cells to visit.
    pub fn load_samples(
        &mut self,
        lattice: &dyn Lattice,
        levels: &[f64],
        tile: &IndexRanges,
    ) -> Vec<ComputeStep> {
        if lattice.fits_f32() {
            self.copy_rows(lattice, tile);
            self.load_levels(levels);
        } else {
            self.load_doubles(&doubles_of(lattice, tile), levels);
        }
        vec![self.classify_step(cells_in(tile))]
    }

    /// Writes the rows straight to the queue's staging memory, which spares a copy.
    fn copy_rows(&mut self, lattice: &dyn Lattice, tile: &IndexRanges) {
        let [width, height] = samples_round(cells_in(tile));
        let buffer = self.reserve::<f32>(TileBuffer::Samples, width * height);
        let row_bytes = width * size_of::<f32>();
        let bytes = (height * row_bytes) as u64;
        self.costs.gpu_bytes_uploaded += bytes;

        let staging = wgpu::BufferSize::new(bytes)
            .and_then(|size| self.gpu.queue.write_buffer_with(&buffer, 0, size));
        // Without it the device has failed, which the run then reports.
        let Some(mut staging) = staging else { return };

        let [columns, rows] = tile;
        let mut scratch = Vec::new();
        for (index, row) in (rows.start..=rows.end).enumerate() {
            let samples = lattice.row_as_f32(row, columns.start..columns.end + 1, &mut scratch);
            staging
                .slice(index * row_bytes..(index + 1) * row_bytes)
                .copy_from_slice(bytemuck::cast_slice(samples));
        }
    }

    pub fn classify_step(&mut self, cells: [usize; 2]) -> ComputeStep {
        let groups = Workgroups::covering(cells, [CLASSIFY_GROUP, COLUMN_CELLS]);
        self.step(SampleStage::Classify, groups)
    }
}

/// A tile's samples, in rows.
fn doubles_of(lattice: &dyn Lattice, tile: &IndexRanges) -> Vec<f64> {
    let [width, height] = samples_round(cells_in(tile));
    let [columns, rows] = tile;
    let mut values = vec![0.0; width * height];
    for (row, out) in (rows.start..).zip(values.chunks_mut(width)) {
        lattice.fill(row, columns.start, out);
    }
    values
}
