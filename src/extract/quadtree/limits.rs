//! What a formula does next to a 0/0 or the like, where only samples can tell.

use super::cell::Cell;
use super::task::Task;
use crate::formula::Breaks;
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

/// Values that grow without limit toward a point.
pub(super) struct Runaway {
    /// The value one step from the point.
    pub value: f64,
    pub rises: bool,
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
    pub(super) fn runaway_toward(&self, point: Point, step: Point) -> Option<Runaway> {
        let probes = PROBE_STEPS.map(|steps| [0, 1].map(|axis| point[axis] + steps * step[axis]));
        let [near, middle, far] = probes.map(|probe| self.surface.value(probe));
        let change = (near - middle).abs();
        let noise = || {
            let blurred = widened(Bounds::around([probes[0]]), [self.rounding; 2]);
            self.surface.range(blurred).width()
        };
        let runs_away =
            change > RUNAWAY_RATIO * (middle - far).abs() && change > ABOVE_NOISE * noise();
        runs_away.then_some(Runaway {
            value: near,
            rises: near > middle,
        })
    }
}

fn widened(area: Bounds, margin: [f64; 2]) -> Bounds {
    Bounds {
        min: [0, 1].map(|axis| area.min[axis] - margin[axis]),
        max: [0, 1].map(|axis| area.max[axis] + margin[axis]),
    }
}
