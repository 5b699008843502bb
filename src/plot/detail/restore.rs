//! Puts back the peaks, pits, ridges and holes that averaging erased.
//!
//! A feature is lost if a footprint reaches a band, or has a hole, and no coarse sample at or next
//! to it does. Its sample then takes the extreme value, or becomes a hole. Noise loses something
//! everywhere, and putting it all back would save no time. So in a square that is crowded with
//! losses, only those that stand out from the rest are put back.

use rayon::prelude::*;

use super::average::{Averages, MixedSample};
use super::bands::BandFinder;

/// The side, in coarse samples, of the squares in which losses are counted.
const SQUARE: usize = 32;
/// More than a few ridges across a square would make.
const CROWD: usize = 5 * SQUARE;
/// In a crowd, a peak must be this many times as tall as the median one. Of normal noise, that is
/// about five standard deviations.
const OUTSTANDING: f64 = 3.0;
/// In a crowd, a sample is a hole if more than this share of its footprint is.
const MOSTLY_MISSING: f32 = 0.5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Restoration {
    Whole,
    /// Some features were left out, as noise.
    Partial,
}

/// A value that a coarse sample needs if a feature is to show.
#[derive(Clone, Copy)]
struct Loss {
    /// Among the coarse samples.
    index: usize,
    value: f64,
    /// How far the value is from the mean or, of a hole, the share that is missing.
    prominence: f64,
}

/// The losses in one square.
#[derive(Clone, Default)]
struct SquareLosses {
    extremes: Vec<Loss>,
    holes: Vec<Loss>,
}

/// What the coarse samples at and next to one have.
struct Surroundings {
    min: f64,
    max: f64,
    has_hole: bool,
}

pub(super) fn restore(averages: &mut Averages, bands: BandFinder) -> Restoration {
    let of_squares = |first_row: usize| {
        let mut squares = find_losses(averages, first_row, bands);
        let found: usize = squares.iter().map(SquareLosses::count).sum();
        let kept: Vec<Loss> = squares.drain(..).flat_map(without_noise).collect();
        (found, kept)
    };
    let first_rows = (0..averages.mixed.len()).into_par_iter().step_by(SQUARE);
    let losses: Vec<_> = first_rows.map(of_squares).collect();

    let mut restoration = Restoration::Whole;
    for (found, kept) in losses {
        if kept.len() < found {
            restoration = Restoration::Partial;
        }
        for loss in kept {
            averages.values[loss.index] = loss.value;
        }
    }
    restoration
}

/// For each square of the row of them that begins at `first_row`.
fn find_losses(averages: &Averages, first_row: usize, bands: BandFinder) -> Vec<SquareLosses> {
    let mut squares = vec![SquareLosses::default(); averages.width.div_ceil(SQUARE)];
    for (row, mixed) in averages
        .mixed
        .iter()
        .enumerate()
        .skip(first_row)
        .take(SQUARE)
    {
        for sample in mixed {
            let column = sample.column as usize;
            let index = row * averages.width + column;
            let around = surroundings(averages, column, row);
            let square = &mut squares[column / SQUARE];
            let mean = averages.values[index];
            if let Some(value) = lost_extreme(sample, mean, &around, bands) {
                square.extremes.push(Loss {
                    index,
                    value,
                    prominence: (value - mean).abs(),
                });
            }
            if sample.missing_share > 0.0 && !around.has_hole {
                square.holes.push(Loss {
                    index,
                    value: f64::NAN,
                    prominence: f64::from(sample.missing_share),
                });
            }
        }
    }
    squares
}

fn surroundings(averages: &Averages, column: usize, row: usize) -> Surroundings {
    let columns = column.saturating_sub(1)..averages.width.min(column + 2);
    let rows = row.saturating_sub(1)..averages.mixed.len().min(row + 2);
    let mut around = Surroundings {
        min: f64::INFINITY,
        max: f64::NEG_INFINITY,
        has_hole: false,
    };
    for row in rows {
        for &value in &averages.values[row * averages.width..][columns.clone()] {
            around.min = if value < around.min {
                value
            } else {
                around.min
            };
            around.max = if value > around.max {
                value
            } else {
                around.max
            };
            around.has_hole |= value.is_nan();
        }
    }
    around
}

/// The footprint's greatest or least value, if it is in a band that the surroundings do not reach.
fn lost_extreme(
    sample: &MixedSample,
    mean: f64,
    around: &Surroundings,
    bands: BandFinder,
) -> Option<f64> {
    let is_parted = |low: f64, high: f64| low < high && !bands.holds(bands.band_of(low), low, high);
    let is_peak = || is_parted(around.max, sample.max);
    let is_pit = || is_parted(sample.min, around.min);
    // Where both are lost, there is room only for the one that is further from the mean.
    let prefers_peak = sample.max - mean >= mean - sample.min;
    if prefers_peak && is_peak() {
        Some(sample.max)
    } else if is_pit() {
        Some(sample.min)
    } else {
        (!prefers_peak && is_peak()).then_some(sample.max)
    }
}

impl SquareLosses {
    fn count(&self) -> usize {
        self.extremes.len() + self.holes.len()
    }
}

/// The losses to put back. Extremes come last, so that they win over a hole in the same sample.
fn without_noise(square: SquareLosses) -> impl Iterator<Item = Loss> {
    let SquareLosses {
        mut extremes,
        mut holes,
    } = square;
    if extremes.len() > CROWD {
        let middle = extremes.len() / 2;
        extremes.select_nth_unstable_by(middle, |a, b| a.prominence.total_cmp(&b.prominence));
        let least = OUTSTANDING * extremes[middle].prominence;
        extremes.retain(|extreme| extreme.prominence > least);
    }
    if holes.len() > CROWD {
        holes.retain(|hole| hole.prominence > f64::from(MOSTLY_MISSING));
    }
    holes.into_iter().chain(extremes)
}
