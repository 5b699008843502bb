//! Tells which vertices of the arcs in one convex cell rounding could disturb.
//!
//! The reasoning is that of [`Clearance`], for a cell whose arcs are known all at once.

use super::polygon::Clearance;
use crate::geometry::Marks;
use crate::math::{Bounds, Point, segment_area};

/// A convex cell, and how far apart points in it must be.
pub(super) struct Crowding<'a> {
    outline: &'a [Point],
    size: [f64; 2],
    /// The share of the cell's size that keeps two points safely apart.
    margin: f64,
}

/// A point of a cell's outline.
struct Stop {
    bearing: f64,
    at: Point,
    /// Which end of an arc it is, if it is not a vertex of the outline.
    end: Option<usize>,
}

impl<'a> Crowding<'a> {
    /// `outline` has the cell's vertices in order, either way round. `rounding` is how far a point
    /// can move.
    pub fn new(outline: &'a [Point], rounding: f64) -> Self {
        let size = Bounds::around(outline.iter().copied()).size();
        let area: f64 = (0..outline.len())
            .map(|k| segment_area(outline[k], outline[(k + 1) % outline.len()], outline[0]))
            .sum();
        let least_width = area.abs() / size[0].max(size[1]);
        Self {
            outline,
            size,
            // A cell of no size gives NaN, and in it everything is crowded.
            margin: (Clearance::SAFETY * rounding / least_width).sqrt().min(2.0),
        }
    }

    /// Whether a step along an axis is too short to keep two points apart.
    pub fn is_close(&self, step: f64, axis: usize) -> bool {
        step.abs() <= self.margin * self.size[axis]
    }

    /// The marks of the arcs' ends, which lie on the outline: fragile if close to one of its
    /// vertices or to another end.
    pub fn of_ends(&self, ends: impl Iterator<Item = Point>) -> Vec<Marks> {
        let count = self.outline.len() as f64;
        let centre = [0, 1].map(|axis| self.outline.iter().map(|at| at[axis] / count).sum::<f64>());
        let stop = |at: Point, end| Stop {
            bearing: bearing([0, 1].map(|axis| (at[axis] - centre[axis]) / self.size[axis])),
            at,
            end,
        };
        let mut stops = Vec::with_capacity(self.outline.len() + ends.size_hint().0);
        stops.extend(ends.enumerate().map(|(end, at)| stop(at, Some(end))));
        let mut marks = vec![Marks::empty(); stops.len()];
        stops.extend(self.outline.iter().map(|&at| stop(at, None)));
        stops.sort_unstable_by(|a, b| a.bearing.total_cmp(&b.bearing));

        let mut previous = &stops[stops.len() - 1];
        for stop in &stops {
            if (0..2).all(|axis| self.is_close(stop.at[axis] - previous.at[axis], axis)) {
                for end in [stop.end, previous.end].into_iter().flatten() {
                    marks[end] = Marks::FRAGILE;
                }
            }
            previous = stop;
        }
        marks
    }
}

/// What all the vertices in a cell are marked, given the marks of each. A fragile segment may meet
/// any other in its cell, and repair compares it only with those that have a mark.
pub(super) fn common_marks(mut marks: impl Iterator<Item = Marks>) -> Marks {
    if marks.any(|marks| marks.contains(Marks::FRAGILE)) {
        Marks::TOUCH
    } else {
        Marks::empty()
    }
}

/// Rises with the angle of a step, and costs less.
fn bearing([x, y]: Point) -> f64 {
    (1.0 - x / (x.abs() + y.abs())).copysign(y)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: [Point; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

    fn fragile(rounding: f64, ends: &[Point]) -> Vec<bool> {
        let marks = Crowding::new(&SQUARE, rounding).of_ends(ends.iter().copied());
        marks.iter().map(|&marks| marks == Marks::FRAGILE).collect()
    }

    #[test]
    fn only_ends_beside_a_corner_or_each_other_are_fragile() {
        let ends = [
            [0.0, 0.5 + 1e-9],
            [0.3, 0.0],
            [1.0, 1.0 - 1e-9],
            [0.0, 0.5 - 1e-9],
        ];
        assert_eq!(fragile(1e-16, &ends), [true, false, true, true]);
    }

    #[test]
    fn in_a_cell_a_few_roundings_wide_every_end_is_fragile() {
        assert_eq!(fragile(0.1, &[[0.5, 0.0], [0.5, 1.0]]), [true, true]);
    }
}
