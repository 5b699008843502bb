//! Judges cells by samples alone: by a model for closures, or by the published tests.
//!
//! Each function returns `None` while it waits for a value.

use super::cell::Cell;
use super::leaf::{Contents, Verdict};
use super::sampler::KnownValues;
use super::task::Task;
use crate::extract::ChosenTest;
use crate::extract::polygon::corner_mean;
use crate::levels::band_of;
use crate::math::{Point, lerp};

const KEEP: Verdict = Verdict::Keep(Contents::UNKNOWN);
/// Between the five points that check the model, the field may stray this many times as far.
const REACH_MARGIN: f64 = 2.0;
/// The slope that turns the model's error into a distance is a mean, and may be less elsewhere.
const DISTANCE_MARGIN: f64 = 1.5;

/// A cell with its corners evaluated.
pub(super) struct SampledCell<'a> {
    pub task: &'a Task<'a>,
    pub known: &'a KnownValues<'a>,
    pub cell: Cell,
    /// Counter-clockwise from the least corner.
    pub corners: [Point; 4],
    pub values: [f64; 4],
}

impl Task<'_> {
    pub(super) fn judge_by_tests(
        &self,
        tests: &[ChosenTest],
        cell: Cell,
        known: &KnownValues,
    ) -> Option<Verdict> {
        let Some(halving) = self.halving(cell, [true; 2]) else {
            return Some(KEEP);
        };
        let fails_any = |sampled: &SampledCell| {
            for &test in tests {
                if sampled.fails(test)? {
                    return Some(true);
                }
            }
            Some(false)
        };
        Some(if self.is_troublesome(cell, known, fails_any)? {
            Verdict::Split(halving)
        } else {
            KEEP
        })
    }

    /// Splits until the bilinear model of a cell that may hold a level is good to the tolerance.
    pub(super) fn judge_by_model(&self, cell: Cell, known: &KnownValues) -> Option<Verdict> {
        let is_troublesome = self.is_troublesome(cell, known, |cell| cell.strays_from_model())?;
        if !is_troublesome || self.is_small(cell) {
            return Some(KEEP);
        }
        let halving = self.halving(cell, [true; 2]);
        Some(halving.map_or(Verdict::UNRESOLVED, Verdict::Split))
    }

    /// Lets `test` decide a cell whose corners are all defined.
    fn is_troublesome(
        &self,
        cell: Cell,
        known: &KnownValues,
        test: impl FnOnce(&SampledCell) -> Option<bool>,
    ) -> Option<bool> {
        let corners = cell.area.corners();
        let values = known.at_all(corners)?;
        if values.iter().any(|value| value.is_nan()) {
            let has_edge = !values.iter().all(|value| value.is_nan());
            return Some(has_edge && self.surface.is_whole(cell.root()));
        }
        test(&SampledCell {
            task: self,
            known,
            cell,
            corners,
            values,
        })
    }
}

impl SampledCell<'_> {
    pub fn centre(&self) -> Option<f64> {
        self.known.at(self.cell.area.centre())
    }

    /// The values in the middle of each side, counter-clockwise from the bottom.
    pub fn middles(&self) -> Option<[f64; 4]> {
        let middle = |side: usize| lerp(self.corners[side], self.corners[(side + 1) % 4], 0.5);
        self.known.at_all(std::array::from_fn(middle))
    }

    /// The corners' values, ascending.
    pub fn sorted_values(&self) -> [f64; 4] {
        let mut sorted = self.values;
        sorted.sort_by(f64::total_cmp);
        sorted
    }

    /// The mixed second difference of the corners.
    pub fn twist(&self) -> f64 {
        let [a, b, c, d] = self.values;
        a - b + c - d
    }

    /// Whether a level may be in the cell, and further than the tolerance from where the corners
    /// put it. That is judged at the five points that would be its children's corners.
    fn strays_from_model(&self) -> Option<bool> {
        let middles @ [bottom, right, top, left] = self.middles()?;
        let mut worst_miss = (self.centre()? - corner_mean(self.values)).abs();
        if worst_miss.is_nan() || middles.iter().any(|value| value.is_nan()) {
            return Some(true);
        }
        for (side, middle) in middles.into_iter().enumerate() {
            let modelled = self.values[side].midpoint(self.values[(side + 1) % 4]);
            worst_miss = worst_miss.max((middle - modelled).abs());
        }
        // A chord leaves out the model's twist as well.
        let error = worst_miss + self.twist().abs() / 4.0;

        let [least, .., greatest] = self.sorted_values();
        let band = |value: f64| band_of(self.task.levels, value.clamp(f64::MIN, f64::MAX));
        let reach = REACH_MARGIN * error;
        let may_be_crossed = band(least - reach) != band(greatest + reach);

        let [width, height] = self.task.size(self.cell);
        let rise_in_one_tolerance = ((right - left) / width).hypot((top - bottom) / height);
        Some(may_be_crossed && DISTANCE_MARGIN * error > rise_in_one_tolerance)
    }
}
