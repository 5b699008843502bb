//! Judges cells by interval bounds, so that nothing can hide between samples.

use std::f64::consts::TAU;

use super::cell::{Cell, Side};
use super::leaf::{ArcShape, BreakShape, Contents, Shortfall, Verdict};
use super::task::Task;
use crate::extract::tracer::{STEEPEST, slope};
use crate::formula::Breaks;
use crate::levels::band_of;
use crate::math::{Bounds, Interval};

/// A cell is thin on an axis at this share of the tolerance. One that is thin on both is small.
const THIN: f64 = 0.5;
/// Magnifying stops at this share of the tolerance, where loops are far too small to matter.
const FINEST: f64 = 1.0 / (1 << 20) as f64;
/// One axis alone is halved if the field can change this many times more along it.
const DOMINANCE: f64 = 4.0;
/// The curves that leave a singular point are counted on a circle of this many times its cell's
/// size, so that the point is near the circle's centre.
const CIRCLE_RADIUS: f64 = 64.0;
/// With this many samples, the arms of a corner are told apart down to 6 degrees.
const CIRCLE_SAMPLES: u32 = 64;

impl Task<'_> {
    pub(super) fn judge_by_bounds(&self, cell: Cell) -> Verdict {
        if !self.surface.is_whole(cell.root()) {
            return Verdict::Keep(Contents::Sampled { may_jump: false });
        }
        let range = self.surface.range(cell.area);
        if range.is_never_finite() {
            return Verdict::Void;
        }
        if range.is_always_finite()
            && let Some(band) = self.sole_band(range)
        {
            return Verdict::Keep(Contents::Clear { band });
        }
        if range.is_always_finite() && range.magnitude() < f64::MIN_POSITIVE {
            return Verdict::GiveUp(Contents::UNKNOWN, Shortfall::BeyondPrecision);
        }
        if range.may_break()
            && let Some(breaks) = self.surface.breaks(cell.area)
        {
            return self.judge_broken(cell, &breaks);
        }
        self.judge_continuous(cell)
    }

    fn judge_continuous(&self, cell: Cell) -> Verdict {
        let enclosure @ [_, fx, fy] = self.surface.enclose(cell.area);
        if let Some(shape) = self.gentle_arcs(cell, [fx, fy]) {
            return Verdict::Keep(Contents::Simple(shape));
        }
        let tightened = self.surface.tighten(cell.area, enclosure);
        if self.sole_band(tightened).is_some() {
            return Verdict::Keep(Contents::ClearBySlopes);
        }
        if self.is_small(cell) {
            return self.judge_small(cell, [fx, fy]);
        }

        // An unbounded slope says nothing of how thin a cell must be, so it counts only so far.
        let thick = self.size(cell).map(|size| size > THIN);
        let mut wanted = axes_of_most_change(cell, [fx, fy]);
        for (axis, slope) in [fx, fy].into_iter().enumerate() {
            wanted[axis] &= thick[axis] || !slope.is_unbounded();
        }
        self.halving(cell, wanted)
            .or_else(|| self.halving(cell, thick))
            .map_or(Verdict::UNRESOLVED, Verdict::Split)
    }

    /// Where a partial derivative keeps its sign, curves are graphs over the other axis. This gives
    /// their shape if they are not too steep to trace.
    fn gentle_arcs(&self, cell: Cell, slopes: [Interval; 2]) -> Option<ArcShape> {
        let scale = self.scale(cell);
        let steepness = [0, 1].map(|along| {
            let across = 1 - along;
            if slopes[along].magnitude() == 0.0 && slopes[across].keeps_sign() {
                return 0.0;
            }
            slopes[along].magnitude() / scale[along] / (slopes[across].mignitude() / scale[across])
        });
        let along = usize::from(steepness[1] < steepness[0] || steepness[0].is_nan());
        let across = slopes[1 - along];
        (steepness[along] <= STEEPEST).then(|| ArcShape {
            along,
            slope: match steepness[along] {
                0.0 => Interval::exactly(0.0),
                _ => slope(slopes[along], across),
            },
            rising: across.hi > 0.0,
            is_strict: across.mignitude() >= f64::MIN_POSITIVE,
        })
    }

    /// Within the tolerance any slope will do, as long as curves cannot close or meet.
    fn judge_small(&self, cell: Cell, slopes: [Interval; 2]) -> Verdict {
        if self.is_beside_indeterminate_form(cell) {
            return Verdict::Keep(Contents::Sampled { may_jump: false });
        }
        let is_monotone = slopes.iter().all(|slope| slope.keeps_sign());
        let never_level = (0..2).find(|&axis| slopes[axis].mignitude() > 0.0);
        if let Some(across) = never_level.or(is_monotone.then_some(1)) {
            return Verdict::Keep(Contents::Simple(ArcShape {
                along: 1 - across,
                slope: Interval::ENTIRE,
                rising: slopes[across].hi > 0.0,
                is_strict: slopes[across].mignitude() >= f64::MIN_POSITIVE,
            }));
        }
        let size = self.size(cell);
        let most_change = axes_of_most_change(cell, slopes);
        let wanted = [0, 1].map(|axis| most_change[axis] && size[axis] > FINEST);
        match self.halving(cell, wanted) {
            Some(halving) => Verdict::Magnify(halving),
            None if self.is_mere_corner(cell) => Verdict::Keep(Contents::UNKNOWN),
            None => Verdict::UNRESOLVED,
        }
    }

    /// Whether just one curve comes to a tiny cell and leaves it, so that there is one way to join.
    fn is_mere_corner(&self, cell: Cell) -> bool {
        let [width, height] = self.size(cell);
        let radius = CIRCLE_RADIUS * width.max(height);
        if radius > 1.0 {
            return false;
        }
        let [x_scale, y_scale] = self.scale(cell);
        let [x, y] = cell.area.centre();
        let band_at = |sample: u32| {
            let (sin, cos) = (TAU * f64::from(sample) / f64::from(CIRCLE_SAMPLES)).sin_cos();
            let at = [x + radius * cos / x_scale, y + radius * sin / y_scale];
            band_of(self.levels, self.surface.value(at))
        };
        let bands: Vec<u32> = (0..=CIRCLE_SAMPLES).map(band_at).collect();
        bands.windows(2).filter(|pair| pair[0] != pair[1]).count() == 2
    }

    /// A break is closed in to the tolerance. The curves beside it are then found on the sides of
    /// its cells, however close to it they run.
    fn judge_broken(&self, cell: Cell, breaks: &Breaks) -> Verdict {
        if breaks.branches.is_empty() {
            return Verdict::Void;
        }
        // The limit at a 0/0 may be a level that neither branch passes.
        let shape = BreakShape {
            has_curves: self.is_any_crossed(&breaks.branches) || breaks.is_indeterminate,
            is_straight: breaks.sole_axis().is_some(),
        };
        let keep = if shape.has_curves && breaks.is_endless {
            Verdict::UNRESOLVED
        } else {
            Verdict::Keep(Contents::Broken(shape))
        };
        if self.is_small(cell) {
            let may_hide_loop =
                shape.has_curves && !breaks.is_indeterminate && self.has_unbroken_sides(cell);
            let halving = self.halving(cell, self.size(cell).map(|size| size > FINEST));
            return halving
                .filter(|_| may_hide_loop)
                .map_or(keep, Verdict::Magnify);
        }

        let thick = self.size(cell).map(|size| size > THIN);
        let split = |wanted| self.halving(cell, wanted).map(Verdict::Split);
        let Some(across) = breaks.sole_axis() else {
            return split(thick).unwrap_or(Verdict::UNRESOLVED);
        };
        let only_across = [0, 1].map(|axis| axis == across);
        if thick[across] {
            let verdict = split(only_across).or_else(|| split(thick));
            return verdict.unwrap_or(Verdict::UNRESOLVED);
        }
        if !shape.has_curves || breaks.is_endless {
            return keep;
        }
        let [_, slopes @ ..] = self.surface.enclose(cell.area);
        if slopes[1 - across].magnitude() == 0.0 {
            return keep;
        }
        // A curve may run along a pole or an edge, and then thinner cells part the two. Otherwise
        // it ends on the break, and shorter cells find where.
        let may_run_along = slopes[across].is_unbounded() && !breaks.is_indeterminate;
        split(only_across)
            .filter(|_| may_run_along)
            .or_else(|| split(thick))
            .unwrap_or(Verdict::UNRESOLVED)
    }

    /// Whether any break in a cell lies wholly inside it, as a pole at one point does.
    fn has_unbroken_sides(&self, cell: Cell) -> bool {
        Side::ALL.into_iter().all(|side| {
            let range = self.surface.range(Bounds::around(cell.ends_of(side)));
            range.is_never_finite() || !range.may_break()
        })
    }
}

/// The axes that are worth halving: both, unless one accounts for most of the bounds' width.
fn axes_of_most_change(cell: Cell, slopes: [Interval; 2]) -> [bool; 2] {
    let change = [0, 1].map(|axis| slopes[axis].magnitude() * cell.area.size()[axis]);
    [0, 1].map(|axis| DOMINANCE * change[axis] >= change[1 - axis])
}
