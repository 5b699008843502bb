//! Polynomials on the unit square in Bernstein form, which lie within their coefficients' range.

use std::array::from_fn;

use crate::math::{Bounds, Interval, Point};

/// Allows for the roundings that each coefficient brings to cutting a patch twice each way.
const ROUNDINGS_A_COEFFICIENT: f64 = 8.0;

const UNIT_SQUARE: Bounds = Bounds {
    min: [0.0; 2],
    max: [1.0; 2],
};

/// A polynomial of degree `N - 1` each way.
#[derive(Clone, Copy)]
pub(super) struct BernsteinPatch<const N: usize> {
    /// The coefficients, by column and then row.
    pub columns: [[f64; N]; N],
}

impl<const N: usize> BernsteinPatch<N> {
    /// Never beyond the range of the coefficients, even by rounding.
    pub fn value(&self, [x, y]: Point) -> f64 {
        let range = range_of(&self.columns);
        let row = self.columns.map(|column| part_after(column, y)[0]);
        part_after(row, x)[0].clamp(range.lo, range.hi)
    }

    /// Bounds over part of the square, allowing for rounding but never beyond the whole range.
    pub fn range_over(&self, area: Bounds) -> Interval {
        let whole = range_of(&self.columns);
        if area == UNIT_SQUARE {
            return whole;
        }
        let Bounds { min, max } = area;
        let columns = self
            .columns
            .map(|column| part_between(column, min[1], max[1]));
        let rows = from_fn(|row| part_between(row_of(&columns, row), min[0], max[0]));
        let local = range_of(&rows);
        let noise = ROUNDINGS_A_COEFFICIENT * N as f64 * f64::EPSILON * whole.magnitude();
        whole.intersection(Interval::new(local.lo - noise, local.hi + noise))
    }

    pub fn derivative_in_x(&self) -> Self {
        let rows = from_fn(|row| derivative(row_of(&self.columns, row)));
        Self {
            columns: from_fn(|column| row_of(&rows, column)),
        }
    }

    pub fn derivative_in_y(&self) -> Self {
        Self {
            columns: self.columns.map(derivative),
        }
    }
}

#[inline(always)]
fn row_of<const N: usize>(columns: &[[f64; N]; N], row: usize) -> [f64; N] {
    columns.map(|column| column[row])
}

fn range_of<const N: usize>(coefficients: &[[f64; N]; N]) -> Interval {
    let mut least = coefficients[0][0];
    let mut greatest = least;
    // Plain comparisons compile to one instruction; `f64::min` pays for its treatment of NaN.
    for &value in coefficients.as_flattened() {
        least = if value < least { value } else { least };
        greatest = if value > greatest { value } else { greatest };
    }
    Interval::new(least, greatest)
}

/// Exactly `a` at 0 and `b` at 1.
fn mix(a: f64, b: f64, t: f64) -> f64 {
    if t == 1.0 { b } else { a + t * (b - a) }
}

/// The coefficients of a curve from `t` to 1, by de Casteljau's algorithm. The first is its value
/// at `t`.
fn part_after<const N: usize>(mut curve: [f64; N], t: f64) -> [f64; N] {
    for last in (1..N).rev() {
        for k in 0..last {
            curve[k] = mix(curve[k], curve[k + 1], t);
        }
    }
    curve
}

/// Likewise from 0 to `t`.
fn part_before<const N: usize>(mut curve: [f64; N], t: f64) -> [f64; N] {
    for first in 1..N {
        for k in (first..N).rev() {
            curve[k] = mix(curve[k - 1], curve[k], t);
        }
    }
    curve
}

fn part_between<const N: usize>(mut curve: [f64; N], from: f64, to: f64) -> [f64; N] {
    if to < 1.0 {
        curve = part_before(curve, to);
    }
    if from > 0.0 {
        curve = part_after(curve, from / to);
    }
    curve
}

/// The coefficients of a curve's derivative, raised back to the same degree.
fn derivative<const N: usize>(curve: [f64; N]) -> [f64; N] {
    from_fn(|k| {
        let rise_after = curve.get(k + 1).map_or(0.0, |next| next - curve[k]);
        let rise_before = if k > 0 { curve[k] - curve[k - 1] } else { 0.0 };
        (N - 1 - k) as f64 * rise_after + k as f64 * rise_before
    })
}
