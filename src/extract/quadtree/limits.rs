//! What a formula does next to a 0/0 or the like, where only samples can tell.

use super::cell::Cell;
use super::task::Task;
use crate::formula::Breaks;
use crate::levels::band_of;
use crate::math::{Bounds, Point};

/// Within this many tolerances of a 0/0, bounds are too loose to mean anything.
const INDETERMINATE_REACH: f64 = 2.0;
/// The field is probed at these multiples of a step.
const PROBE_STEPS: [f64; 3] = [1.0, 8.0, 64.0];
/// It runs away if it changes at least this share as much between the nearer two as between the
/// further two. A logarithm gives 1, and a square root 0.35.
const RUNAWAY_RATIO: f64 = 0.5;
/// A change counts only if it is this many times what rounding alone could make.
const ABOVE_NOISE: f64 = 8.0;

/// How the field changes on the way to a point.
pub(super) struct Approach {
    /// The value one step from the point.
    pub value: f64,
    /// Its change since the probe before.
    pub change: f64,
    /// Whether that is more than rounding could make.
    pub is_above_noise: bool,
    /// Whether the values grow without limit, as at a pole.
    pub runs_away: bool,
}

impl Approach {
    /// The value at the point, if the field is smooth up to it.
    pub fn limit(&self) -> f64 {
        self.value + self.change * PROBE_STEPS[0] / (PROBE_STEPS[1] - PROBE_STEPS[0])
    }

    /// Whether the field may yet pass a level before it gets to the point.
    pub fn may_reach_a_level(&self, levels: &[f64]) -> bool {
        let furthest = if self.runs_away {
            f64::MAX.copysign(self.change)
        } else {
            self.value + self.change
        };
        self.is_above_noise && band_of(levels, self.value) != band_of(levels, furthest)
    }
}

impl Task<'_> {
    /// Whether a small cell is next to a 0/0.
    pub(super) fn is_beside_indeterminate_form(&self, cell: Cell) -> bool {
        if !self.is_small(cell) {
            return false;
        }
        let reach = self.scale(cell).map(|scale| INDETERMINATE_REACH / scale);
        let is_indeterminate = |breaks: Breaks| breaks.is_indeterminate && !breaks.is_endless;
        let breaks = self.surface.breaks(widened(cell.area, reach));
        breaks.is_some_and(is_indeterminate)
    }

    /// Tells a pole at a point from a limit or a jump, by the values some steps away from it.
    pub(super) fn approach(&self, point: Point, step: Point) -> Approach {
        let probes = PROBE_STEPS.map(|steps| [0, 1].map(|axis| point[axis] + steps * step[axis]));
        let [near, middle, far] = probes.map(|probe| self.surface.value(probe));
        let change = near - middle;
        let is_above_noise =
            change.is_finite() && change.abs() > ABOVE_NOISE * self.noise(probes[0]);
        Approach {
            value: near,
            change,
            is_above_noise,
            runs_away: is_above_noise && change.abs() > RUNAWAY_RATIO * (middle - far).abs(),
        }
    }

    /// How much rounding can change the value at a point.
    pub(super) fn noise(&self, point: Point) -> f64 {
        let blurred = widened(Bounds::around([point]), [self.rounding; 2]);
        self.surface.range(blurred).width()
    }
}

fn widened(area: Bounds, margin: [f64; 2]) -> Bounds {
    Bounds {
        min: [0, 1].map(|axis| area.min[axis] - margin[axis]),
        max: [0, 1].map(|axis| area.max[axis] + margin[axis]),
    }
}
