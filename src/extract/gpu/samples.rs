//! Loads a tile's samples and levels, as f32.

use fearless_simd::{Level, dispatch};

use super::constants::{CLASSIFY_GROUP, COLUMN_CELLS};
use super::pipelines::SampleStage;
use super::runner::{ComputeStep, TileRunner, Workgroups};
use super::workspace::TileBuffer;
use crate::field::{IndexRanges, Lattice, Survey};
use crate::levels::ValueRange;

/// Scales and scaled levels stay below this, so that they and their differences are finite.
const LARGEST_SCALED: f64 = 1e300;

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

/// Doubles as f32, and their levels. Both are scaled, unless f32 holds the samples exactly.
pub(super) struct Singles {
    pub samples: Vec<f32>,
    pub levels: Vec<f64>,
    pub are_rounded: bool,
}

impl Singles {
    pub fn of(values: &[f64], levels: &[f64]) -> Self {
        let survives_f32 = |&value: &f64| f64::from(value as f32) == value || !value.is_finite();
        let are_rounded = !values.iter().all(survives_f32);
        let scaling = if are_rounded {
            Scaling::centred(dispatch!(Level::new(), _simd => Survey::of(values)).range)
        } else {
            Scaling::NONE
        };
        Self {
            samples: values.iter().map(|&value| scaling.sample(value)).collect(),
            levels: scaling.levels(levels),
            are_rounded,
        }
    }
}

impl TileRunner<'_> {
    /// `levels` must be in the units of the uploaded samples.
    pub fn load_levels(&mut self, levels: &[f64]) {
        let records = self.uniform.set_levels(levels);
        self.write(TileBuffer::Levels, &records);
    }

    /// Returns the steps that list the tile's cells to visit.
    pub fn load_samples(
        &mut self,
        lattice: &dyn Lattice,
        levels: &[f64],
        tile: &IndexRanges,
    ) -> Vec<ComputeStep> {
        let singles = Singles::of(&doubles_of(lattice, tile), levels);
        self.uniform.slack = i32::from(singles.are_rounded);
        self.write(TileBuffer::Samples, &singles.samples);
        self.load_levels(&singles.levels);
        vec![self.classify_step(cells_in(tile))]
    }

    pub fn classify_step(&mut self, cells: [usize; 2]) -> ComputeStep {
        let groups = Workgroups::covering(cells, [CLASSIFY_GROUP, COLUMN_CELLS]);
        self.step(SampleStage::Classify, groups)
    }
}

/// A tile's samples, in rows.
pub(super) fn doubles_of(lattice: &dyn Lattice, tile: &IndexRanges) -> Vec<f64> {
    let [width, height] = samples_round(cells_in(tile));
    let [columns, rows] = tile;
    let mut values = vec![0.0; width * height];
    for (row, out) in (rows.start..).zip(values.chunks_mut(width)) {
        lattice.fill(row, columns.start, out);
    }
    values
}
