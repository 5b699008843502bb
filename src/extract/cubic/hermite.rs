//! The tracers that model an arc by Hermite cubics, from the slopes that the differential equation
//! of a contour gives at a few points on it. Points are (along, across), as in the tracer.

use crate::extract::Trace;
use crate::math::{Point, distance};

/// Each halving divides the error by sixteen, so this many take any error down to about rounding.
const MOST_HALVINGS: u32 = 12;
/// A cubic that misses by this many tolerances has halves that miss by half of one.
const MISS_BEFORE_HALVING: f64 = 8.0;
/// A Hermite cubic keeps moving forward if its speeds are within this multiple of its run.
const GREATEST_SPEED: f64 = 3.0;
/// A cubic's progress along is nearly linear, so a search for a station converges within this.
const SEARCH_STEPS: usize = 12;

/// A point of the arc, and the slope there.
#[derive(Clone, Copy)]
pub(super) struct ArcKnot {
    pub at: Point,
    pub slope: f64,
}

/// What the cubics are functions of.
#[derive(Clone, Copy)]
enum ArcParameter {
    Station,
    Length,
}

/// An arc as one Hermite cubic from each knot to the next.
pub(super) struct HermiteArc {
    knots: Vec<ArcKnot>,
    parameter: ArcParameter,
}

impl HermiteArc {
    /// `knot_at` solves for the arc's knot at a station.
    pub fn new(
        trace: Trace,
        ends: [ArcKnot; 2],
        tolerance: f64,
        knot_at: &dyn Fn(f64) -> ArcKnot,
    ) -> Self {
        let (parameter, halvings) = match trace {
            Trace::Sode | Trace::Intercept => (ArcParameter::Station, 0),
            Trace::Odea => (ArcParameter::Length, 1),
            Trace::Aodea => (ArcParameter::Length, MOST_HALVINGS),
        };
        let mut arc = Self {
            knots: vec![ends[0]],
            parameter,
        };
        arc.extend(ends, halvings, tolerance, knot_at);
        arc
    }

    /// Adds the knots after `from`, up to and including `to`.
    fn extend(
        &mut self,
        [from, to]: [ArcKnot; 2],
        halvings_left: u32,
        tolerance: f64,
        knot_at: &dyn Fn(f64) -> ArcKnot,
    ) {
        if halvings_left == 0 {
            self.knots.push(to);
            return;
        }
        let middle = knot_at(from.at[0].midpoint(to.at[0]));
        let miss = self.across_between([from, to], middle.at[0]) - middle.at[1];
        let is_close = miss.abs() <= MISS_BEFORE_HALVING * tolerance;
        let halvings_left = if is_close { 0 } else { halvings_left - 1 };
        self.extend([from, middle], halvings_left, tolerance, knot_at);
        self.extend([middle, to], halvings_left, tolerance, knot_at);
    }

    /// Where the arc is across, at a station.
    pub fn across(&self, station: f64) -> f64 {
        let passed = self.knots.partition_point(|knot| knot.at[0] < station);
        let next = passed.clamp(1, self.knots.len() - 1);
        self.across_between([self.knots[next - 1], self.knots[next]], station)
    }

    fn across_between(&self, [from, to]: [ArcKnot; 2], station: f64) -> f64 {
        let run = to.at[0] - from.at[0];
        if run <= 0.0 {
            return from.at[1];
        }
        // How fast the cubic moves along, at each end.
        let speeds = match self.parameter {
            ArcParameter::Station => [run; 2],
            ArcParameter::Length => {
                let length = arc_length(from, to);
                [from, to].map(|knot| (length / knot.slope.hypot(1.0)).min(GREATEST_SPEED * run))
            }
        };

        // Stepping as if at the greatest speed keeps the search from overshooting.
        let top_speed = run.max(speeds[0]).max(speeds[1]);
        let mut t = (station - from.at[0]) / run;
        for _ in 0..SEARCH_STEPS {
            let miss = hermite([from.at[0], to.at[0]], speeds, t) - station;
            t = (t - miss / top_speed).clamp(0.0, 1.0);
        }
        let climbs = [speeds[0] * from.slope, speeds[1] * to.slope];
        hermite([from.at[1], to.at[1]], climbs, t)
    }
}

/// A circular arc is longer than its chord by a twenty-fourth of the square of its turn.
fn arc_length(from: ArcKnot, to: ArcKnot) -> f64 {
    let turn = to.slope.atan() - from.slope.atan();
    distance(from.at, to.at) * (1.0 + turn * turn / 24.0)
}

/// The cubic with these values and derivatives at 0 and 1.
fn hermite([from, to]: [f64; 2], [start, end]: [f64; 2], t: f64) -> f64 {
    from + t * t * (3.0 - 2.0 * t) * (to - from) + t * (1.0 - t) * ((1.0 - t) * start - t * end)
}
