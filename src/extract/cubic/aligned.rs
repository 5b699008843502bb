//! Traces the arcs of a subtriangle in which the gradient keeps close to one direction.
//!
//! Points are (along, across), as in the tracer, with that direction across. The cubic then rises
//! across, so each arc is the graph of a function.

use super::hermite::{ArcKnot, HermiteArc};
use super::polynomial::{CORNERS, PlaneCubic, barycentric_step};
use super::subtriangle::{ArcEnds, Subtriangle};
use crate::extract::Trace;
use crate::extract::tracer::{Chord, Region, Tracer, slope};
use crate::geometry::LinkerById;
use crate::math::{Bounds, Bracket, Interval, Point, lerp, step_between};

/// The most that the gradient may turn from its mean, as a tangent. A wider cone saves splits, but
/// loosens the bounds on the arcs' slopes.
const WIDEST_CONE: f64 = 1.0;
/// A Hermite model's knot is bracketed to this share of the tolerance, which leaves the rest to the
/// model.
const KNOT_PRECISION: f64 = 1.0 / 16.0;

/// How arcs are traced. Distances are in the mesh's units.
#[derive(Clone, Copy)]
pub(super) struct ArcOptions {
    pub trace: Trace,
    pub tolerance: f64,
    /// How far rounding can move a point.
    pub rounding: f64,
}

/// Coordinates that are the plane's, moved and turned.
#[derive(Clone, Copy)]
struct AlignedAxes {
    origin: Point,
    /// The unit steps along and across.
    steps: [Point; 2],
}

impl AlignedAxes {
    fn components(&self, [x, y]: Point) -> Point {
        self.steps.map(|step| step[0] * x + step[1] * y)
    }

    fn local_point(&self, point: Point) -> Point {
        self.components(step_between(self.origin, point))
    }

    fn plane_point(&self, [along, across]: Point) -> Point {
        let [forward, upward] = self.steps;
        [0, 1].map(|axis| self.origin[axis] + (along * forward[axis] + across * upward[axis]))
    }
}

/// A subtriangle in coordinates across which its cubic rises.
pub(super) struct AlignedSubtriangle {
    /// The surface, less `base`.
    cubic: PlaneCubic,
    base: f64,
    axes: AlignedAxes,
    corners: [Point; 3],
    /// Bounds on the slope of every arc.
    slopes: Interval,
    /// One for each arc, if a Hermite tracer is in use.
    models: Vec<HermiteArc>,
}

impl AlignedSubtriangle {
    /// The subtriangle seen from its mean gradient, if every gradient in it is close to that.
    pub fn new(subtriangle: &Subtriangle) -> Option<Self> {
        let corners = subtriangle.corners();
        let gradients = subtriangle.cubic.gradients(corners);
        let [x, y] = mean_direction(&gradients);
        let axes = AlignedAxes {
            origin: corners[0],
            steps: [[y, -x], [x, y]],
        };

        let mut least_slope = f64::INFINITY;
        let mut greatest_slope = f64::NEG_INFINITY;
        for gradient in gradients {
            let [along, across] = axes.components(gradient);
            if across.is_nan() || along.abs() >= WIDEST_CONE * across {
                return None;
            }
            least_slope = least_slope.min(-along / across);
            greatest_slope = greatest_slope.max(-along / across);
        }

        let steps = axes.steps.map(|step| barycentric_step(corners, step));
        Some(Self {
            cubic: subtriangle.cubic.expand(CORNERS[0], steps),
            base: subtriangle.base,
            axes,
            corners: corners.map(|corner| axes.local_point(corner)),
            slopes: Interval::new(least_slope, greatest_slope),
            models: Vec::new(),
        })
    }

    /// Gives the arcs to the linker, with the tracer's marks on the vertices that rounding could
    /// disturb. Returns whether the tolerance was met.
    pub fn trace(
        mut self,
        arcs: &[ArcEnds],
        levels: &[f64],
        options: ArcOptions,
        linker: &mut LinkerById,
    ) -> bool {
        // With higher values on its left and the field rising across, every arc runs forward.
        let chord_of = |arc: &ArcEnds| Chord {
            level: levels[arc.level() as usize],
            ends: arc.vertices.map(|end| self.axes.local_point(end.point)),
            returns: arc.returns,
        };
        let chords: Vec<Chord> = arcs.iter().map(chord_of).collect();
        if options.trace != Trace::Intercept {
            let models = chords.iter().map(|chord| self.model(chord, options));
            self.models = models.collect();
        }

        let tracer = Tracer {
            region: &self,
            slope: self.slopes,
            rising: true,
            scale: [1.0; 2],
            tolerance: options.tolerance,
            rounding: options.rounding,
        };
        let traced = tracer.trace(&chords);
        for (ends, arc) in arcs.iter().zip(traced.arcs) {
            let [from, to] = ends.marked(arc.end_marks);
            let between = arc.points.into_iter();
            let between = between.map(|(point, marks)| (self.axes.plane_point(point), marks));
            linker.arc(from, between, to);
        }
        traced.met
    }

    fn model(&self, chord: &Chord, options: ArcOptions) -> HermiteArc {
        let precision = KNOT_PRECISION * options.tolerance;
        let knot_at = |station: f64| {
            let across = self.solve(chord.level, station, precision);
            self.knot([station, across])
        };
        let ends = chord.ends.map(|end| self.knot(end));
        HermiteArc::new(options.trace, ends, options.tolerance, &knot_at)
    }

    fn knot(&self, at: Point) -> ArcKnot {
        let [along, across] = self.cubic.gradient(at);
        let slope = (-along / across).max(self.slopes.lo).min(self.slopes.hi);
        ArcKnot { at, slope }
    }

    /// Where a level is across, at a station; or the side that it is beyond.
    fn solve(&self, level: f64, station: f64, precision: f64) -> f64 {
        let field = |across: f64| self.value([station, across]);
        let ends = self.extent(station);
        match ends.map(field) {
            [low, _] if low >= level => ends[0],
            [_, high] if high < level => ends[1],
            values => Bracket { ends, values }
                .narrowed(level, precision, field)
                .estimate(level),
        }
    }
}

impl Region for AlignedSubtriangle {
    fn value(&self, at: Point) -> f64 {
        self.base + self.cubic.value(at)
    }

    fn slope(&self, area: Bounds) -> Interval {
        let [along, across] = self.cubic.gradient_over(area);
        if across.lo > 0.0 {
            slope(along, across)
        } else {
            self.slopes
        }
    }

    fn outline(&self) -> &[Point] {
        &self.corners
    }

    fn extent(&self, station: f64) -> [f64; 2] {
        let [a, b, c] = self.corners;
        let mut met = Bounds::EMPTY;
        for [from, to] in [[a, b], [b, c], [c, a]] {
            let share = (station - from[0]) / (to[0] - from[0]);
            if (0.0..=1.0).contains(&share) {
                met = met.including(lerp(from, to, share));
            }
        }
        if met.min[1] <= met.max[1] {
            return [met.min[1], met.max[1]];
        }
        // Rounding can put a station just beyond the subtriangle, beside a corner.
        let gap = |corner: &Point| (corner[0] - station).abs();
        let nearest = [a, b, c]
            .into_iter()
            .min_by(|p, q| gap(p).total_cmp(&gap(q)));
        let [_, across] = nearest.unwrap_or(a);
        [across; 2]
    }

    fn modelled(&self, arc: usize, station: f64) -> Option<f64> {
        self.models.get(arc).map(|model| model.across(station))
    }
}

/// A unit step to which each of `steps` contributes alike. It is NaN if one of them is zero.
fn mean_direction(steps: &[Point]) -> Point {
    let mut sum = [0.0; 2];
    for &step in steps {
        let [x, y] = unit(step);
        sum[0] += x;
        sum[1] += y;
    }
    unit(sum)
}

fn unit([x, y]: Point) -> Point {
    let length = x.hypot(y);
    [x / length, y / length]
}
