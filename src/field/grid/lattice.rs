//! What the grid extractors need of a field: its samples, a row at a time.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::{BlockIndex, Frame};
use crate::levels::ValueRange;
use crate::math::Point;

/// Samples in columns and rows: a grid, an upsampled grid, or a function on its starting grid.
pub(crate) trait Lattice: Sync {
    fn frame(&self) -> &Frame;

    /// Fills `out` with the samples of `row` from `column` on. One that is not finite is missing.
    fn fill(&self, row: usize, column: usize, out: &mut [f64]);

    /// Whether f32 holds every sample exactly, so that twice as many can be compared at once.
    fn fits_f32(&self) -> bool {
        false
    }

    /// Part of a row as f32, either borrowed from the lattice or written to `buffer`.
    fn row_as_f32<'a>(
        &'a self,
        row: usize,
        columns: Range<usize>,
        buffer: &'a mut Vec<f32>,
    ) -> &'a [f32] {
        *buffer = columns
            .map(|column| self.sample_value([column, row]) as f32)
            .collect();
        buffer
    }

    /// Its samples as stored, if they are small integers that need no unpacking.
    #[cfg(feature = "gpu")]
    fn as_integers(&self) -> Option<super::integers::IntegerRows<'_>> {
        None
    }

    /// The field between samples, where that is known.
    fn probe(&self, _index: Point) -> Option<f64> {
        None
    }

    fn index(&self) -> Option<&BlockIndex> {
        None
    }

    fn sample_value(&self, [column, row]: [usize; 2]) -> f64 {
        let mut value = [0.0];
        self.fill(row, column, &mut value);
        value[0]
    }

    /// A cell's samples, counter-clockwise from its least column and row.
    fn corners(&self, [column, row]: [usize; 2]) -> [f64; 4] {
        let mut values = [0.0; 4];
        self.fill(row, column, &mut values[..2]);
        self.fill(row + 1, column, &mut values[2..]);
        values.swap(2, 3);
        values
    }

    /// Reads every sample.
    fn survey(&self) -> Survey {
        let [columns, rows] = self.frame().window.clone();
        let of_row = |buffer: &mut Vec<f64>, row| {
            self.fill(row, columns.start, buffer);
            dispatch!(Level::new(), _simd => Survey::of(buffer))
        };
        let surveys = rows
            .into_par_iter()
            .map_init(|| vec![0.0; columns.len()], of_row);
        surveys.reduce(Survey::default, Survey::union)
    }
}

/// What one pass over some samples finds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Survey {
    /// `None` if no sample is valid.
    pub range: Option<ValueRange>,
    pub missing: u64,
}

impl Survey {
    #[inline(always)]
    pub fn of(samples: &[f64]) -> Self {
        // Independent lanes let the compiler vectorise what would be one chain of comparisons.
        const LANES: usize = 16;
        let mut min = [f64::INFINITY; LANES];
        let mut max = [f64::NEG_INFINITY; LANES];
        let mut least_positive = [f64::INFINITY; LANES];

        let (chunks, rest) = samples.as_chunks::<LANES>();
        let last_chunk = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(f64::NAN));
        for chunk in chunks.iter().chain([&last_chunk]) {
            for lane in 0..LANES {
                // NaN fails every comparison below.
                let value = if chunk[lane].is_finite() {
                    chunk[lane]
                } else {
                    f64::NAN
                };
                min[lane] = if value < min[lane] { value } else { min[lane] };
                max[lane] = if value > max[lane] { value } else { max[lane] };
                let is_lesser = (value > 0.0) & (value < least_positive[lane]);
                least_positive[lane] = if is_lesser {
                    value
                } else {
                    least_positive[lane]
                };
            }
        }

        let lanes = (0..LANES).map(|lane| ValueRange {
            min: min[lane],
            max: max[lane],
            least_positive: least_positive[lane],
        });
        Self {
            range: lanes
                .reduce(ValueRange::union)
                .filter(|range| range.min <= range.max),
            missing: samples.iter().filter(|value| !value.is_finite()).count() as u64,
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            range: self
                .range
                .into_iter()
                .chain(other.range)
                .reduce(ValueRange::union),
            missing: self.missing + other.missing,
        }
    }
}

/// The bilinear surface over a cell's corners. With one corner missing it is the plane through the
/// other three, on their triangle; on a side it needs only that side's ends.
pub(crate) fn bilinear(mut corners: [f64; 4], [u, v]: Point) -> f64 {
    let is_inside = u != 0.0 && u != 1.0 && v != 0.0 && v != 1.0;
    if is_inside && let Some(missing) = corners.iter().position(|value| !value.is_finite()) {
        // Along the sides, so that the diagonal is at 1.
        let distance_from_missing = [u + v, 1.0 - u + v, 2.0 - u - v, 1.0 + u - v][missing];
        if distance_from_missing < 1.0 {
            return f64::NAN;
        }
        let [next, opposite, previous] = [1, 2, 3].map(|step| corners[(missing + step) % 4]);
        corners[missing] = next - opposite + previous;
    }
    let bottom = mix(corners[0], corners[1], u);
    let top = mix(corners[3], corners[2], u);
    mix(bottom, top, v)
}

/// Exact at the ends and on a plateau, and blind to the far end at either.
fn mix(from: f64, to: f64, t: f64) -> f64 {
    match t {
        0.0 => from,
        1.0 => to,
        _ if from == to => from,
        _ => from * (1.0 - t) + to * t,
    }
}
