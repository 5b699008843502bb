//! Averages a grid down in one pass, and remembers where the mean does not tell the whole truth.

use rayon::prelude::*;

use super::StraightGrid;
use super::bands::BandFinder;
use super::coarsening::{Coarsening, Footprint};
use crate::error::Result;
use crate::field::{Grid, Lattice};

/// The samples of a coarse grid.
pub(super) struct Averages {
    pub width: usize,
    /// The mean of the valid fine samples in each footprint, or NaN if there is none.
    pub values: Vec<f64>,
    /// For each row, in the order of their columns.
    pub mixed: Vec<Vec<MixedSample>>,
}

/// A coarse sample whose fine samples are in several bands, or are partly missing.
pub(super) struct MixedSample {
    pub column: u32,
    /// By weight, and above zero if any is missing.
    pub missing_share: f32,
    pub min: f64,
    pub max: f64,
}

/// What is known so far of the fine samples in each of a row of footprints. Each quantity has an
/// array of its own, so that the loop over the fine samples vectorises.
#[derive(Default)]
struct RowTotals {
    /// Of the valid samples, weighted.
    sum: Vec<f64>,
    /// The weight of the missing ones.
    missing: Vec<f64>,
    min: Vec<f64>,
    max: Vec<f64>,
}

/// One thread's memory.
#[derive(Default)]
struct Scratch {
    fine_row: Vec<f64>,
    totals: RowTotals,
}

/// A coarse row on its way. A block of a streamed grid may hold only some of its fine rows.
struct CoarseRow {
    footprint: Footprint,
    /// For each fine column, from the blocks so far.
    unfinished: Option<RowTotals>,
    mixed: Vec<MixedSample>,
}

pub(super) fn average(
    grid: StraightGrid,
    coarsening: &Coarsening,
    bands: BandFinder,
) -> Result<Averages> {
    let columns = coarsening.footprints(grid.frame(), 0);
    let begin_row = |footprint| CoarseRow {
        footprint,
        unfinished: None,
        mixed: Vec::new(),
    };
    let row_footprints = coarsening.footprints(grid.frame(), 1);
    let mut rows: Vec<CoarseRow> = row_footprints.into_iter().map(begin_row).collect();
    let mut values = vec![0.0; columns.len() * rows.len()];

    let mut add_block = |block: &Grid| {
        let outputs = values.par_chunks_mut(columns.len()).zip(&mut rows);
        outputs.for_each_init(Scratch::default, |scratch, (means, row)| {
            if row.add_block(block, scratch) {
                let first_column = block.frame.window[0].start;
                row.mixed = finish_row(&scratch.totals, first_column, &columns, bands, means);
            }
        });
        Ok(())
    };
    match grid {
        StraightGrid::Held(grid) => add_block(grid)?,
        StraightGrid::Streamed(grid) => grid.for_each_block(add_block)?,
    }
    Ok(Averages {
        width: columns.len(),
        values,
        mixed: rows.into_iter().map(|row| row.mixed).collect(),
    })
}

impl CoarseRow {
    /// Adds its fine rows that are in the block. If they were its last, returns true and leaves its
    /// totals in the scratch.
    fn add_block(&mut self, block: &Grid, scratch: &mut Scratch) -> bool {
        let [columns, held] = &block.frame.window;
        let wanted = self.footprint.indices();
        let rows = wanted.start.max(held.start)..wanted.end.min(held.end);
        if rows.is_empty() {
            return false;
        }
        match self.unfinished.take() {
            Some(totals) => scratch.totals = totals,
            None => scratch.totals.reset(columns.len()),
        }
        scratch.fine_row.resize(columns.len(), 0.0);
        for row in rows {
            block.fill(row, columns.start, &mut scratch.fine_row);
            let weight = self.footprint.weights[row - wanted.start];
            scratch.totals.add(&scratch.fine_row, weight);
        }
        if wanted.end > held.end {
            self.unfinished = Some(std::mem::take(&mut scratch.totals));
        }
        self.unfinished.is_none()
    }
}

/// Stands for a weight of zero, so that a missing sample always counts. Its square is still a
/// normal f32, and it is too small to move a mean visibly.
const LEAST_WEIGHT: f64 = 1e-18;

impl RowTotals {
    fn reset(&mut self, length: usize) {
        let starts = [
            (&mut self.sum, 0.0),
            (&mut self.missing, 0.0),
            (&mut self.min, f64::INFINITY),
            (&mut self.max, f64::NEG_INFINITY),
        ];
        for (totals, start) in starts {
            totals.clear();
            totals.resize(length, start);
        }
    }

    /// Written as choices of values and not branches, so that it vectorises.
    fn add(&mut self, values: &[f64], weight: f64) {
        let weight = weight.max(LEAST_WEIGHT);
        let sum = &mut self.sum[..values.len()];
        let missing = &mut self.missing[..values.len()];
        let min = &mut self.min[..values.len()];
        let max = &mut self.max[..values.len()];
        for (k, &value) in values.iter().enumerate() {
            let is_valid = value.abs() < f64::INFINITY;
            sum[k] += if is_valid { weight * value } else { 0.0 };
            missing[k] += if is_valid { 0.0 } else { weight };
            // NaN fails both comparisons.
            let value = if is_valid { value } else { f64::NAN };
            min[k] = if value < min[k] { value } else { min[k] };
            max[k] = if value > max[k] { value } else { max[k] };
        }
    }
}

/// Sums the fine columns' totals over each footprint, into `means`.
fn finish_row(
    totals: &RowTotals,
    first_column: usize,
    footprints: &[Footprint],
    bands: BandFinder,
    means: &mut [f64],
) -> Vec<MixedSample> {
    let mut mixed = Vec::new();
    let mut band = 0;
    for (column, (footprint, mean)) in footprints.iter().zip(means).enumerate() {
        let mut sum = 0.0;
        let mut missing = 0.0;
        let mut min = f64::INFINITY;
        let mut max = f64::NEG_INFINITY;
        for (k, &weight) in (footprint.first - first_column..).zip(&footprint.weights) {
            let weight = if weight > 0.0 { weight } else { LEAST_WEIGHT };
            sum += weight * totals.sum[k];
            missing += weight * totals.missing[k];
            min = if totals.min[k] < min {
                totals.min[k]
            } else {
                min
            };
            max = if totals.max[k] > max {
                totals.max[k]
            } else {
                max
            };
        }
        if min > max {
            *mean = f64::NAN;
            continue;
        }
        // Held between the samples, the mean cannot round across a level that they are all on one
        // side of. Unlike `clamp`, this also mends the NaN of a footprint with hardly any weight.
        *mean = (sum / (1.0 - missing)).max(min).min(max);

        // Neighbours are mostly in the same band, which saves a search.
        if !bands.holds(band, *mean, *mean) {
            band = bands.band_of(*mean);
        }
        if missing > 0.0 || !bands.holds(band, min, max) {
            mixed.push(MixedSample {
                column: column as u32,
                missing_share: missing as f32,
                min,
                max,
            });
        }
    }
    mixed
}
