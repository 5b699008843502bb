//! What stays the same throughout one run, and the measures that follow from it.

use super::cell::{Cell, Halving};
use crate::extract::{Criterion, Progress, Refinement};
use crate::field::{Frame, Surface};
use crate::math::Interval;

/// Cells that may be examined below the starting grid: a few seconds' work.
const DEFAULT_BUDGET: usize = 2_000_000;
/// A large starting grid raises the budget to this many for each of its cells.
const BUDGET_A_STARTING_CELL: usize = 8;
/// Halvings of a starting cell that the published tests go down to by default.
const DEFAULT_TEST_DEPTH: u32 = 5;
/// A cell narrower than this many roundings would have no room for points between its corners.
const NARROWEST_CELL: f64 = 64.0;

pub(super) struct Task<'a> {
    pub surface: &'a dyn Surface,
    pub frame: &'a Frame,
    pub levels: &'a [f64],
    pub refinement: &'a Refinement,
    pub progress: Progress<'a>,
    /// How far rounding can move a point, in cells of the frame.
    pub rounding: f64,
    /// The width, in cells of the frame, of a cell that is not to be halved.
    least_width: f64,
    pub budget: usize,
}

impl<'a> Task<'a> {
    pub fn new(
        surface: &'a dyn Surface,
        levels: &'a [f64],
        refinement: &'a Refinement,
        progress: Progress<'a>,
    ) -> Self {
        let frame = surface.frame();
        let rounding = frame.rounding();
        let deepest = (-(NARROWEST_CELL * rounding).log2()).max(0.0) as u32;
        let default_depth = match refinement.criterion {
            Criterion::Tolerance => deepest,
            Criterion::Tests(_) => DEFAULT_TEST_DEPTH,
        };
        let max_depth = refinement.max_depth.unwrap_or(default_depth).min(deepest);
        let default_budget = DEFAULT_BUDGET.max(BUDGET_A_STARTING_CELL * frame.cells() as usize);
        Self {
            surface,
            frame,
            levels,
            refinement,
            progress,
            rounding,
            least_width: 0.5f64.powi(max_depth as i32),
            budget: refinement.budget.unwrap_or(default_budget),
        }
    }

    /// The length of one unit of each index at a cell, in tolerances.
    pub fn scale(&self, cell: Cell) -> [f64; 2] {
        let tolerance = self.refinement.tolerance;
        let steps = self.frame.steps(cell.root());
        steps.map(|step| tolerance.length(step) / tolerance.distance)
    }

    /// A cell's width and height, in tolerances.
    pub fn size(&self, cell: Cell) -> [f64; 2] {
        let scale = self.scale(cell);
        [0, 1].map(|axis| scale[axis] * cell.area.size()[axis])
    }

    /// Whether a cell is within the tolerance, so that any way of joining its crossings is too.
    pub fn is_small(&self, cell: Cell) -> bool {
        let [width, height] = self.size(cell);
        width * width + height * height <= 1.0
    }

    /// The halving of those `wanted` axes that have not reached the greatest depth, if any.
    pub fn halving(&self, cell: Cell, wanted: [bool; 2]) -> Option<Halving> {
        let size = cell.area.size();
        match [0, 1].map(|axis| wanted[axis] && size[axis] > self.least_width) {
            [true, true] => Some(Halving::Both),
            [true, false] => Some(Halving::Width),
            [false, true] => Some(Halving::Height),
            [false, false] => None,
        }
    }

    /// The band that holds all of `range`, if one does.
    pub fn sole_band(&self, range: Interval) -> Option<u32> {
        let band = self.levels.partition_point(|&level| level <= range.lo);
        let is_below_next = self.levels.get(band).is_none_or(|&next| range.hi < next);
        is_below_next.then_some(band as u32)
    }

    /// Whether the field may pass through a level in any of these ranges.
    pub fn is_any_crossed(&self, ranges: &[Interval]) -> bool {
        ranges.iter().any(|&range| self.sole_band(range).is_none())
    }
}
