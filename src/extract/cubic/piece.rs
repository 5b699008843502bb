//! A piece of a cubic triangle: halved until each level has one simple arc in it, then traced.

use super::edge::{Cut, Edge, Profile};
use super::hermite::{Knot, Model};
use super::net::{CENTROID, CORNERS, Net, Polynomial, direction};
use crate::extract::Trace;
use crate::extract::polygon::join_polygon;
use crate::extract::tracer::{Chord, Region, Tracer, slope};
use crate::geometry::{EdgeId, LinkerById, Marks};
use crate::levels::band_of;
use crate::math::Bracket;
use crate::math::{Bounds, Interval, Point, distance};

/// The most that the gradient may turn from its mean in a piece that is traced, as a tangent.
const WIDEST_CONE: f64 = 1.0;

#[derive(Clone)]
pub(super) struct Piece {
    /// The cubic, less `base`.
    pub net: Net,
    pub base: f64,
    /// Counter-clockwise; edge `k` leaves corner `k`.
    pub edges: [Edge; 3],
}

/// A segment's start and end, each with the edge it is on.
pub(super) type Arc = [(usize, Cut); 2];

impl Piece {
    pub fn corners(&self) -> [Point; 3] {
        self.edges.each_ref().map(|edge| edge.ends[0])
    }

    /// The longest edge, and its length.
    pub fn longest(&self) -> (usize, f64) {
        let lengths = self
            .edges
            .iter()
            .map(|edge| distance(edge.ends[0], edge.ends[1]))
            .enumerate();
        lengths
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or_default()
    }

    pub fn is_clear(&self, levels: &[f64]) -> bool {
        let range = self.net.range();
        self.edges.iter().all(|edge| edge.cuts.is_empty())
            && band_of(levels, self.base + range.lo) == band_of(levels, self.base + range.hi)
    }

    /// Cuts from the middle of the longest edge to the opposite corner, along a new edge called `name`.
    pub fn halves(&self, name: EdgeId, levels: &[f64]) -> [Self; 2] {
        let [a, b, c] = [0, 1, 2].map(|k| (self.longest().0 + k) % 3);
        let [first, second] = self.edges[a].halves();
        let middle = [0, 1, 2].map(|k| CORNERS[a][k].midpoint(CORNERS[b][k]));
        let nets = [
            [middle, CORNERS[c], CORNERS[a]],
            [CORNERS[c], middle, CORNERS[b]],
        ]
        .map(|corners| self.net.on(corners));
        let along = nets[0].0.map(|row| row[0]);
        let at_ends = [
            (self.base + along[0], second.first_band),
            (self.base + along[3], self.edges[c].first_band),
        ];
        let cut = Profile::new(
            name,
            [second.ends[0], self.edges[c].ends[0]],
            self.base,
            along,
            at_ends,
            levels,
        )
        .edge(levels);
        let back = cut.reversed();
        [
            Self {
                net: nets[0],
                base: self.base,
                edges: [cut, self.edges[c].clone(), first],
            },
            Self {
                net: nets[1],
                base: self.base,
                edges: [back, second, self.edges[b].clone()],
            },
        ]
    }

    /// The crossings paired up, lowest level first. The centre decides between more than two.
    pub fn arcs(&self, levels: &[f64]) -> Vec<Arc> {
        let ring: Vec<(usize, Cut)> = (0..3)
            .flat_map(|k| self.edges[k].cuts.iter().map(move |&cut| (k, cut)))
            .collect();
        let before: Vec<u32> = (0..ring.len())
            .map(|k| ring[(k + ring.len() - 1) % ring.len()].1.after)
            .collect();
        let mut arcs = Vec::new();
        let above =
            |level: u32| self.base + self.net.blossom([CENTROID; 3]) >= levels[level as usize];
        join_polygon(&before, above, |_, from, to| {
            arcs.push([ring[from], ring[to]])
        });
        arcs
    }

    /// The piece seen from its mean gradient, if every gradient in it is close enough to that.
    pub fn aligned(&self) -> Option<Aligned> {
        let corners = self.corners();
        let [x, y] =
            [[1.0, 0.0], [0.0, 1.0]].map(|step| self.net.derivative(direction(corners, step)));
        let unit = |[x, y]: Point| [x / x.hypot(y), y / x.hypot(y)];
        let up = unit(
            (0..6)
                .map(|k| unit([x[k], y[k]]))
                .fold([0.0; 2], |sum, next| [sum[0] + next[0], sum[1] + next[1]]),
        );
        let axes = [[up[1], -up[0]], up];
        let mut slopes = Interval::new(f64::INFINITY, f64::NEG_INFINITY);
        for k in 0..6 {
            let [along, across] = axes.map(|axis| axis[0] * x[k] + axis[1] * y[k]);
            if across.is_nan() || along.abs() >= WIDEST_CONE * across {
                return None;
            }
            slopes = Interval::new(
                slopes.lo.min(-along / across),
                slopes.hi.max(-along / across),
            );
        }
        let polynomial = self
            .net
            .expand(CORNERS[0], axes.map(|axis| direction(corners, axis)));
        let mut aligned = Aligned {
            polynomial,
            base: self.base,
            origin: corners[0],
            axes,
            corners,
            slopes,
            models: Vec::new(),
        };
        aligned.corners = corners.map(|corner| aligned.local(corner));
        Some(aligned)
    }
}

/// A piece in coordinates across which the cubic rises.
pub(super) struct Aligned {
    polynomial: Polynomial,
    base: f64,
    origin: Point,
    axes: [Point; 2],
    corners: [Point; 3],
    slopes: Interval,
    /// For each arc, if a Hermite tracer is in use.
    models: Vec<Model>,
}

impl Aligned {
    fn local(&self, point: Point) -> Point {
        self.axes.map(|axis| {
            axis[0] * (point[0] - self.origin[0]) + axis[1] * (point[1] - self.origin[1])
        })
    }

    fn knot(&self, at: Point) -> Knot {
        let [along, across] = self.polynomial.gradient(at);
        Knot {
            at,
            slope: (-along / across).max(self.slopes.lo).min(self.slopes.hi),
        }
    }

    fn solve(&self, level: f64, station: f64, width: f64) -> Knot {
        let (t, field) = (self.extent(station), |across: f64| {
            self.value([station, across])
        });
        let across = match t.map(field) {
            [low, _] if low >= level => t[0],
            [_, high] if high < level => t[1],
            values => Bracket { ends: t, values }
                .narrowed(level, width, field)
                .estimate(level),
        };
        self.knot([station, across])
    }

    /// Returns whether the tolerance was met.
    pub fn trace(
        mut self,
        arcs: &[Arc],
        levels: &[f64],
        trace: Trace,
        [tolerance, rounding]: [f64; 2],
        out: &mut LinkerById,
    ) -> bool {
        // With higher values on its left and the field rising across, every arc runs forward along the axis.
        let chord = |[(from_edge, from), (to_edge, to)]: &Arc| Chord {
            level: levels[from.vertex.level as usize],
            ends: [from, to].map(|cut| self.local(cut.vertex.point)),
            returns: from_edge == to_edge,
        };
        let chords: Vec<Chord> = arcs.iter().map(chord).collect();
        if trace != Trace::Intercept {
            let model = |chord: &Chord| {
                Model::new(
                    trace,
                    chord.ends.map(|end| self.knot(end)),
                    tolerance,
                    &|station| self.solve(chord.level, station, tolerance / 16.0),
                )
            };
            self.models = chords.iter().map(model).collect();
        }
        let traced = Tracer {
            region: &self,
            slope: self.slopes,
            rising: true,
            scale: [1.0; 2],
            tolerance,
            rounding,
        }
        .trace(&chords);
        let placed = |([s, t], marks): (Point, Marks)| {
            (
                [0, 1].map(|k| self.origin[k] + (s * self.axes[0][k] + t * self.axes[1][k])),
                marks,
            )
        };
        for ([(_, from), (_, to)], arc) in arcs.iter().zip(traced.arcs) {
            out.arc(from.vertex, arc.points.into_iter().map(placed), to.vertex);
        }
        traced.met
    }
}

impl Region for Aligned {
    fn value(&self, at: Point) -> f64 {
        self.base + self.polynomial.value(at)
    }

    fn slope(&self, area: Bounds) -> Interval {
        let [along, across] = self.polynomial.gradient_over(area);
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
        let meet = |k: usize| {
            let (a, b) = (self.corners[k], self.corners[(k + 1) % 3]);
            let t = (station - a[0]) / (b[0] - a[0]);
            (0.0..=1.0).contains(&t).then(|| crate::math::lerp(a, b, t))
        };
        let met = Bounds::around((0..3).filter_map(meet));
        // Rounding can put a station just beyond the piece, beside a corner.
        let nearest = self
            .corners
            .iter()
            .min_by(|a, b| (a[0] - station).abs().total_cmp(&(b[0] - station).abs()))
            .map_or(0.0, |corner| corner[1]);
        if met.min[1] <= met.max[1] {
            [met.min[1], met.max[1]]
        } else {
            [nearest; 2]
        }
    }

    fn modelled(&self, arc: usize, station: f64) -> Option<f64> {
        self.models.get(arc).map(|model| model.across(station))
    }
}
