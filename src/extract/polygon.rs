//! How levels cross a convex cell, given only the bands of its corners.

use super::Saddle;
use crate::geometry::Marks;

/// Calls `segment(level, from, to)` for each segment, with the sides that it runs between.
///
/// Corners go counter-clockwise, and side `k` leaves corner `k`. Where a level crosses more than
/// two sides, `centre_above` says which corners stay connected.
pub(crate) fn join_polygon(
    bands: &[u32],
    mut centre_above: impl FnMut(u32) -> bool,
    mut segment: impl FnMut(u32, usize, usize),
) {
    let count = bands.len();
    let wrapped = |corner: usize| {
        if corner < count {
            corner
        } else {
            corner - count
        }
    };
    let lowest = bands.iter().copied().min().unwrap_or(0);
    let highest = bands.iter().copied().max().unwrap_or(0);
    for level in lowest..highest {
        let is_above = |corner: usize| bands[wrapped(corner)] > level;
        let falls = |side: usize| is_above(side) && !is_above(side + 1);
        let rises = |side: usize| !is_above(side) && is_above(side + 1);

        // With higher values on its left, a line enters on a side that falls and leaves on one that
        // rises. Searching forward for that cuts off low corners, and backward high ones.
        let entries = (0..count).filter(|&side| falls(side));
        let has_choice = entries.clone().nth(1).is_some();
        let step = if has_choice && !centre_above(level) {
            count - 1
        } else {
            1
        };
        for entry in entries {
            let mut exit = entry;
            while !rises(exit) {
                exit = wrapped(exit + step);
            }
            segment(level, entry, exit);
        }
    }
}

/// [`join_polygon`] for a triangle, where a table is quicker than the search.
#[inline(always)]
pub(crate) fn join_triangle([a, b, c]: [u32; 3], mut segment: impl FnMut(u32, usize, usize)) {
    // For each set of corners above a level, a bit each: the side that falls and the side that
    // rises.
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
        let above =
            usize::from(a > level) | usize::from(b > level) << 1 | usize::from(c > level) << 2;
        let [entry, exit] = SIDES[above];
        segment(level, entry.into(), exit.into());
    }
}

/// The value given to a cell's centre. Adding by diagonals makes it the same however the grid is
/// flipped, and taking quarters first cannot overflow.
#[inline]
pub(crate) fn corner_mean(corners: [f64; 4]) -> f64 {
    let [a, b, c, d] = corners.map(|value| 0.25 * value);
    (a + c) + (b + d)
}

/// Whether the higher diagonal of a cell stays connected at a level that crosses all four sides.
/// `centre` is the field there, if it is known.
#[inline]
pub(crate) fn saddle_above(
    rule: Saddle,
    corners: [f64; 4],
    centre: impl FnOnce() -> Option<f64>,
    level: f64,
) -> bool {
    match rule {
        Saddle::Mean => corner_mean(corners) >= level,
        Saddle::Probe => centre().unwrap_or(corner_mean(corners)) >= level,
        Saddle::Asymptote => {
            let from_level = |first: usize| [first, first + 2].map(|k| (corners[k] - level).abs());
            let first_high = usize::from(corners[0] < level);
            let heights = from_level(first_high);
            let depths = from_level(1 - first_high);
            // The bilinear saddle is above when the heights' product is at least the depths'.
            // Compared as ratios, they cannot overflow.
            let of_greater = heights[0].max(heights[1]) / depths[0].max(depths[1]);
            let of_lesser = depths[0].min(depths[1]) / heights[0].min(heights[1]);
            of_greater >= of_lesser
        }
    }
}

/// Tells which crossings rounding could disturb.
#[derive(Clone, Copy)]
pub(crate) struct Clearance {
    /// The share of an edge that keeps a crossing safely apart from a corner or another crossing.
    margin: f64,
    /// On an edge that rises more than this, two levels may be closer than the margin.
    crowded_rise: f64,
}

impl Clearance {
    /// Allows for the several roundings in one position, and for those of the segment that it
    /// meets.
    pub const SAFETY: f64 = 64.0;
    /// With a wider margin, rounding is so coarse that even a tie is not sure to be a mere touch.
    const WIDEST_FOR_TIES: f64 = 0.1;

    /// `rounding` is how far a point can move, as a share of the cell's least width. `least_gap` is
    /// that between two levels.
    pub fn new(rounding: f64, least_gap: f64) -> Self {
        // A segment that starts a margin from a corner clears a crossing a margin from its end by
        // the square of the margin.
        let margin = (Self::SAFETY * rounding).sqrt();
        Self {
            margin,
            crowded_rise: least_gap / margin,
        }
    }

    /// For an edge between two cells. Both must be for the same levels.
    #[cfg(feature = "gpu")]
    pub fn stricter(self, other: Self) -> Self {
        if other.margin > self.margin {
            other
        } else {
            self
        }
    }

    /// The marks of a crossing a fraction `t` along an edge. `is_tie` says that an end of the edge
    /// is exactly on the level.
    #[inline(always)]
    pub fn marks(self, t: f64, rise: f64, is_tie: impl FnOnce() -> bool) -> Marks {
        let clears_corners = (t - 0.5).abs() < 0.5 - self.margin;
        let clears_other_levels = rise.abs() <= self.crowded_rise;
        if clears_corners && clears_other_levels {
            Marks::empty()
        } else if clears_other_levels && self.margin < Self::WIDEST_FOR_TIES && is_tie() {
            Marks::TOUCH
        } else {
            Marks::FRAGILE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_for_triangles_agrees_with_the_search() {
        for code in 0..27 {
            let bands = [code % 3, code / 3 % 3, code / 9];
            let mut looked_up = Vec::new();
            join_triangle(bands, |level, from, to| looked_up.push((level, from, to)));
            let mut searched = Vec::new();
            join_polygon(
                &bands,
                |_| true,
                |level, from, to| searched.push((level, from, to)),
            );
            assert_eq!(looked_up, searched, "{bands:?}");
        }
    }
}
