//! The tracers that model an arc by Hermite cubics, from the slopes that the differential equation of a
//! contour gives at a few points on it. Points are (along, across), as in the tracer.

use crate::extract::Trace;
use crate::math::{Point, distance};

const DEEPEST: u32 = 12;

/// A point of the arc, and the slope there.
#[derive(Clone, Copy)]
pub(super) struct Knot {
    pub at: Point,
    pub slope: f64,
}

pub(super) struct Model {
    knots: Vec<Knot>,
    by_arc_length: bool,
}

impl Model {
    /// `solve` gives the arc's knot at a station.
    pub fn new(trace: Trace, ends: [Knot; 2], tolerance: f64, solve: &dyn Fn(f64) -> Knot) -> Self {
        let mut model = Self {
            knots: vec![ends[0]],
            by_arc_length: trace != Trace::Sode,
        };
        let depth = match trace {
            Trace::Odea => 1,
            Trace::Aodea => DEEPEST,
            _ => 0,
        };
        model.extend(ends, depth, tolerance, solve);
        model
    }

    fn extend(
        &mut self,
        [from, to]: [Knot; 2],
        depth: u32,
        tolerance: f64,
        solve: &dyn Fn(f64) -> Knot,
    ) {
        if depth == 0 {
            return self.knots.push(to);
        }
        let middle = solve(from.at[0].midpoint(to.at[0]));
        // Halving a span divides its error by sixteen.
        let close =
            (self.between([from, to], middle.at[0]) - middle.at[1]).abs() <= 8.0 * tolerance;
        for half in [[from, middle], [middle, to]] {
            self.extend(half, if close { 0 } else { depth - 1 }, tolerance, solve);
        }
    }

    pub fn across(&self, station: f64) -> f64 {
        let next = self
            .knots
            .partition_point(|knot| knot.at[0] < station)
            .clamp(1, self.knots.len() - 1);
        self.between([self.knots[next - 1], self.knots[next]], station)
    }

    fn between(&self, [from, to]: [Knot; 2], station: f64) -> f64 {
        let run = to.at[0] - from.at[0];
        if run <= 0.0 {
            return from.at[1];
        }
        // A circular arc is longer than its chord by a twenty-fourth of the square of its turn.
        let length =
            distance(from.at, to.at) * (1.0 + (to.slope.atan() - from.slope.atan()).powi(2) / 24.0);
        let speed = |knot: Knot| {
            if self.by_arc_length {
                (length / knot.slope.hypot(1.0)).min(3.0 * run)
            } else {
                run
            }
        };
        let [start, end] = [from, to].map(|knot| [speed(knot), speed(knot) * knot.slope]);
        let curve = |k: usize, t: f64| {
            from.at[k]
                + t * t * (3.0 - 2.0 * t) * (to.at[k] - from.at[k])
                + t * (1.0 - t) * ((1.0 - t) * start[k] - t * end[k])
        };
        let first_guess = (station - from.at[0]) / run;
        let t = (0..12).fold(first_guess, |t, _| {
            (t - (curve(0, t) - station) / run.max(start[0]).max(end[0])).clamp(0.0, 1.0)
        });
        curve(1, t)
    }
}
