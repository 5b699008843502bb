//! How levels cross a convex cell, given only the bands of its corners.

use super::options::Saddle;
use crate::geometry::mark;

/// Calls `segment(level, from, to)` for each segment, with the sides it runs between. Corners go
/// counter-clockwise, and side `k` leaves corner `k`. Where a level crosses more than two sides,
/// `centre_above` says which corners stay connected.
pub(crate) fn join_polygon(
    bands: &[u32],
    mut centre_above: impl FnMut(u32) -> bool,
    mut segment: impl FnMut(u32, usize, usize),
) {
    let n = bands.len();
    let (lowest, highest) = bands.iter().fold((u32::MAX, 0), |(lo, hi), &band| {
        (lo.min(band), hi.max(band))
    });
    for level in lowest..highest {
        let wrapped = |corner: usize| if corner < n { corner } else { corner - n };
        let above = |corner: usize| bands[wrapped(corner)] > level;
        // With higher values on its left, a line enters on a side that falls and leaves on one that rises.
        let falling = (0..n).filter(|&k| above(k) && !above(k + 1));
        let step = if falling.clone().nth(1).is_none() || centre_above(level) {
            1
        } else {
            n - 1
        };
        for from in falling {
            let to = std::iter::successors(Some(from), |k| Some(wrapped(k + step)))
                .find(|&k| !above(k) && above(k + 1));
            segment(
                level,
                from,
                to.expect("round a ring, as many sides rise as fall"),
            );
        }
    }
}

/// [`join_polygon`] for a triangle, where a table is quicker than the search.
#[inline(always)]
pub(crate) fn join_triangle([a, b, c]: [u32; 3], mut segment: impl FnMut(u32, usize, usize)) {
    // For each set of corners above a level, the side that falls and the side that rises.
    const SIDES: [[u8; 2]; 8] = [
        [0, 0],
        [0, 2],
        [1, 0],
        [1, 2],
        [2, 1],
        [0, 1],
        [2, 0],
        [0, 0],
    ];
    for level in a.min(b).min(c)..a.max(b).max(c) {
        let [from, to] = SIDES
            [usize::from(a > level) | usize::from(b > level) << 1 | usize::from(c > level) << 2];
        segment(level, from.into(), to.into());
    }
}

/// The value given to a cell's centre. Adding by diagonals makes it the same however the grid is flipped.
#[inline]
pub(crate) fn corner_mean(z: [f64; 4]) -> f64 {
    (0.25 * z[0] + 0.25 * z[2]) + (0.25 * z[1] + 0.25 * z[3])
}

/// Whether the higher diagonal of a cell stays connected at a level that crosses all four sides.
/// `centre` is the field there, if it is known.
#[inline]
pub(crate) fn saddle_above(
    rule: Saddle,
    z: [f64; 4],
    centre: impl FnOnce() -> Option<f64>,
    level: f64,
) -> bool {
    match rule {
        Saddle::Mean => corner_mean(z) >= level,
        Saddle::Probe => centre().unwrap_or(corner_mean(z)) >= level,
        Saddle::Asymptote => {
            // The bilinear saddle is above when the heights' product is at least the depths'. Ratios cannot overflow.
            let diagonal = |k: usize| [z[k], z[k + 2]].map(|value| (value - level).abs());
            let (high, low) = if z[0] >= level {
                (diagonal(0), diagonal(1))
            } else {
                (diagonal(1), diagonal(0))
            };
            high[0].max(high[1]) / low[0].max(low[1]) >= low[0].min(low[1]) / high[0].min(high[1])
        }
    }
}

/// How far from `a` to `b` the level lies.
#[inline(always)]
pub(crate) fn fraction(a: f64, b: f64, level: f64) -> f64 {
    let span = b - a;
    if span.abs() < f64::INFINITY {
        (level - a) / span
    } else {
        (0.5 * level - 0.5 * a) / (0.5 * b - 0.5 * a)
    }
}

/// Tells which crossings rounding could disturb.
#[derive(Clone, Copy)]
pub(crate) struct Clearance {
    /// The share of an edge that keeps a crossing safely apart from a corner or another crossing.
    margin: f64,
    /// On an edge that rises more than this, two levels may be closer than the margin.
    crowded: f64,
}

impl Clearance {
    /// `rounding` is how far a point can move, as a share of the cell's least width.
    pub fn new(rounding: f64, least_gap: f64) -> Self {
        // A segment that starts a margin from a corner clears a crossing a margin from its end by the square.
        let margin = (64.0 * rounding).sqrt();
        Self {
            margin,
            crowded: least_gap / margin,
        }
    }

    /// The mark of a crossing a fraction `t` along an edge. `tie` says that an end is exactly on the level.
    #[inline(always)]
    pub fn mark(self, t: f64, rise: f64, tie: impl FnOnce() -> bool) -> u8 {
        if (t - 0.5).abs() < 0.5 - self.margin && rise.abs() <= self.crowded {
            0
        } else if self.margin < 0.1 && rise.abs() <= self.crowded && tie() {
            mark::TOUCH
        } else {
            mark::FRAGILE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_for_triangles_agrees_with_the_search() {
        for bands in (0..27).map(|code| [code % 3, code / 3 % 3, code / 9]) {
            let (mut looked_up, mut searched) = (Vec::new(), Vec::new());
            join_triangle(bands, |level, from, to| looked_up.push((level, from, to)));
            join_polygon(
                &bands,
                |_| true,
                |level, from, to| searched.push((level, from, to)),
            );
            assert_eq!(looked_up, searched, "{bands:?}");
        }
    }
}
