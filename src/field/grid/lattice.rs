//! What the grid extractors need of a field: its samples, a row at a time.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use crate::field::{BlockIndex, Frame};
use crate::levels::ValueRange;
use crate::math::Point;

pub(crate) trait Lattice: Sync {
    fn frame(&self) -> &Frame;

    /// Fills `out` with the samples of `row` from `column` on. One that is not finite is missing.
    fn fill(&self, row: usize, column: usize, out: &mut [f64]);

    /// The same samples as f32, if that type holds every sample of the lattice exactly.
    fn row_as_f32<'a>(
        &'a self,
        _row: usize,
        _columns: Range<usize>,
        _buffer: &'a mut Vec<f32>,
    ) -> Option<&'a [f32]> {
        None
    }

    /// The field between samples, where that is known.
    fn probe(&self, _index: Point) -> Option<f64> {
        None
    }

    fn index(&self) -> Option<&BlockIndex> {
        None
    }

    fn fits_f32(&self) -> bool {
        let [columns, rows] = &self.frame().window;
        self.row_as_f32(rows.start, columns.start..columns.start, &mut Vec::new())
            .is_some()
    }

    fn value(&self, [column, row]: [usize; 2]) -> f64 {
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

    /// The range of the valid samples, and how many are missing.
    fn survey(&self) -> (Option<ValueRange>, u64) {
        let [columns, rows] = self.frame().window.clone();
        let of_row = |buffer: &mut Vec<f64>, row| {
            self.fill(row, columns.start, buffer);
            dispatch!(Level::new(), _simd => survey_row(buffer))
        };
        let nothing = survey_row(&[]);
        let surveys = rows
            .into_par_iter()
            .map_init(|| vec![0.0; columns.len()], of_row);
        let (range, missing) = surveys.reduce(|| nothing, |a, b| (a.0.union(b.0), a.1 + b.1));
        ((range.min <= range.max).then_some(range), missing)
    }
}

#[inline(always)]
fn survey_row(row: &[f64]) -> (ValueRange, u64) {
    // Independent lanes let the compiler vectorise what would be one chain of comparisons.
    const LANES: usize = 16;
    let (mut min, mut max, mut positive) = (
        [f64::INFINITY; LANES],
        [f64::NEG_INFINITY; LANES],
        [f64::INFINITY; LANES],
    );
    let (chunks, rest) = row.as_chunks::<LANES>();
    let last: [f64; LANES] = std::array::from_fn(|i| rest.get(i).copied().unwrap_or(f64::NAN));
    for chunk in chunks.iter().chain([&last]) {
        for i in 0..LANES {
            let value = if chunk[i].is_finite() {
                chunk[i]
            } else {
                f64::NAN
            };
            min[i] = if value < min[i] { value } else { min[i] };
            max[i] = if value > max[i] { value } else { max[i] };
            positive[i] = if (value > 0.0) & (value < positive[i]) {
                value
            } else {
                positive[i]
            };
        }
    }
    let lanes = (0..LANES).map(|i| ValueRange {
        min: min[i],
        max: max[i],
        least_positive: positive[i],
    });
    let range = lanes.reduce(ValueRange::union).expect("there are lanes");
    (
        range,
        row.iter().filter(|value| !value.is_finite()).count() as u64,
    )
}

/// The bilinear surface over a cell's corners. With one corner missing it is the plane through the other
/// three, on their triangle; on a side it needs only that side's ends.
pub(crate) fn bilinear(mut z: [f64; 4], [u, v]: Point) -> f64 {
    let mix = |a: f64, b: f64, t: f64| match t {
        0.0 => a,
        1.0 => b,
        _ if a == b => a,
        _ => a * (1.0 - t) + b * t,
    };
    let inside = u != 0.0 && u != 1.0 && v != 0.0 && v != 1.0;
    if let Some(missing) = z
        .iter()
        .position(|value| !value.is_finite())
        .filter(|_| inside)
    {
        if [u + v, 1.0 - u + v, 2.0 - u - v, 1.0 + u - v][missing] < 1.0 {
            return f64::NAN;
        }
        z[missing] = z[(missing + 1) % 4] - z[(missing + 2) % 4] + z[(missing + 3) % 4];
    }
    mix(mix(z[0], z[1], u), mix(z[3], z[2], u), v)
}
