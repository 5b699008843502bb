//! Spares the CPU from magnifying the places where curves truly cross.
//!
//! The quadtree follows a tangle far below the tolerance, to learn how its curves join. At a saddle
//! whose value is the level as nearly as f64 can tell, that ends unresolved all the same. Beside
//! shaders that have traced all the rest, it would be most of the run.

use crate::extract::Tolerance;
use crate::extract::quadtree::Claimed;
use crate::field::{Frame, Surface};
use crate::math::{Bounds, Interval, Point, cross};

/// From so near, Newton's method gains three or more digits a step.
const NEWTON_STEPS: usize = 4;
/// Cells within so many tolerances of a saddle can be unresolved because of it.
const SADDLE_REACH: f64 = 8.0;

/// The halvings after which all these roots are within the tolerance.
pub(super) fn depth_of_tolerance(frame: &Frame, roots: &Claimed, tolerance: Tolerance) -> u32 {
    let diagonal = |&root: &[usize; 2]| {
        let [width, height] = frame.steps(root).map(|step| tolerance.length(step));
        width.hypot(height) / tolerance.distance
    };
    let longest = roots.iter().map(diagonal).fold(1.0, f64::max);
    longest.log2().ceil() as u32
}

/// Whether a cell, given in the plane, is beside a saddle that is on one of the levels.
pub(super) fn is_at_crossing(
    surface: &dyn Surface,
    levels: &[f64],
    tolerance: Tolerance,
    cell: Bounds,
) -> bool {
    let frame = surface.frame();
    let indices = Bounds::around(cell.corners().map(|at| frame.straight_index_of(at)));
    let Some(saddle) = saddle_near(surface, indices) else {
        return false;
    };
    let [x, y] = frame.point(saddle);
    let [cell_x, cell_y] = cell.centre();
    let is_near = tolerance.length([x - cell_x, y - cell_y]) <= SADDLE_REACH * tolerance.distance;

    let [value, ..] = surface.enclose(Bounds::around([saddle]));
    let next_level = levels.get(levels.partition_point(|&level| level < value.lo));
    is_near && value.is_continuous() && next_level.is_some_and(|&level| level <= value.hi)
}

/// Newton's method on the gradient, whose own slopes are taken once, across a small area.
fn saddle_near(surface: &dyn Surface, area: Bounds) -> Option<Point> {
    let gradient = |at: Point| {
        let [_, slopes @ ..] = surface.enclose(Bounds::around([at]));
        slopes.map(|Interval { lo, hi, .. }| lo.midpoint(hi))
    };
    let mut at = area.centre();
    let mut slope = gradient(at);
    let [per_x, per_y] = [0, 1].map(|axis| {
        let step = area.size()[axis] / 4.0;
        let mut beside = at;
        beside[axis] += step;
        let there = gradient(beside);
        [0, 1].map(|part| (there[part] - slope[part]) / step)
    });
    let determinant = cross(per_x, per_y);

    for _ in 0..NEWTON_STEPS {
        at[0] -= cross(slope, per_y) / determinant;
        at[1] -= cross(per_x, slope) / determinant;
        let Bounds { min, max } = surface.frame().indices();
        if !(0..2).all(|axis| (min[axis]..=max[axis]).contains(&at[axis])) {
            return None;
        }
        slope = gradient(at);
    }
    // Round a peak or a pit there may be a tiny loop, which magnifying would find.
    (determinant < 0.0).then_some(at)
}
