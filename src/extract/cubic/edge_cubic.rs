//! The cubic along one edge, and every crossing of it.

use super::side::{CrossedSide, SideCrossing};
use crate::extract::span::Span;
use crate::geometry::{BoundaryEdge, EdgeId, Marks, Vertex};
use crate::levels::{band_of, levels_between};
use crate::math::{Point, lerp};

/// A crossing is bracketed to this share of its part of the edge. Interpolating in so narrow a
/// bracket leaves an error of about its square, which is close to rounding.
const CROSSING_PRECISION: f64 = 1e-7;

/// An end of an edge. Its value and band are given, so that they agree with every other edge there.
#[derive(Clone, Copy)]
pub(super) struct CubicEnd {
    pub point: Point,
    pub value: f64,
    pub band: u32,
}

/// An end of the edge, or a place where the cubic turns.
#[derive(Clone, Copy)]
struct Breakpoint {
    /// How far along the edge it is, from 0 to 1.
    share: f64,
    value: f64,
    band: u32,
}

impl Breakpoint {
    /// An end's band may disagree with its value by rounding. The band is what the other edges go
    /// by, so the value gives way.
    fn value_in_band(&self, levels: &[f64]) -> f64 {
        let band = self.band as usize;
        let least = levels[..band].last().copied().unwrap_or(f64::MIN);
        let most = levels
            .get(band)
            .map_or(f64::INFINITY, |upper| upper.next_down());
        self.value.min(most).max(least)
    }
}

/// The cubic along an edge, cut where it turns, so that each level crosses each part at most once.
pub(super) struct EdgeCubic {
    id: EdgeId,
    ends: [Point; 2],
    base: f64,
    /// The Bernstein coefficients of the cubic less `base`.
    coefficients: [f64; 4],
    breakpoints: Vec<Breakpoint>,
}

impl EdgeCubic {
    pub fn new(
        id: EdgeId,
        [start, end]: [CubicEnd; 2],
        base: f64,
        coefficients: [f64; 4],
        levels: &[f64],
    ) -> Self {
        let at_end = |share: f64, CubicEnd { value, band, .. }| Breakpoint { share, value, band };
        let mut cubic = Self {
            id,
            ends: [start.point, end.point],
            base,
            coefficients,
            breakpoints: vec![at_end(0.0, start)],
        };
        for share in turning_points(coefficients) {
            if 0.0 < share && share < 1.0 {
                let value = cubic.value(share);
                let band = band_of(levels, value);
                cubic.breakpoints.push(Breakpoint { share, value, band });
            }
        }
        cubic.breakpoints.push(at_end(1.0, end));
        cubic
    }

    fn value(&self, t: f64) -> f64 {
        let [a, b, c, d] = self.coefficients;
        let s = 1.0 - t;
        let offset = s * s * (s * a + 3.0 * t * b) + t * t * (3.0 * s * c + t * d);
        // An overshoot to infinity would count as a missing value.
        (self.base + offset).clamp(f64::MIN, f64::MAX)
    }

    fn point(&self, share: f64) -> Point {
        lerp(self.ends[0], self.ends[1], share)
    }

    /// The parts on which the cubic only rises or only falls, each with an id of its own.
    fn parts(&self) -> impl Iterator<Item = (EdgeId, [Breakpoint; 2])> {
        let parts = self.breakpoints.array_windows().enumerate();
        parts.map(|(part, &ends)| (self.id.part(part), ends))
    }

    /// The crossings have no marks. Those depend on the subtriangles that they end up between.
    pub fn crossed_by(&self, levels: &[f64]) -> CrossedSide {
        let mut crossings = Vec::new();
        for (edge, [from, to]) in self.parts() {
            // The search runs over shares of the edge, laid along the x axis.
            let span = Span {
                ends: [[from.share, 0.0], [to.share, 0.0]],
                values: [from.value_in_band(levels), to.value_in_band(levels)],
                bands: [from.band, to.band],
            };
            let found = span.crossings(levels, CROSSING_PRECISION, false, |[t, _]| self.value(t));
            let lowest_level = from.band.min(to.band);
            for level in levels_between(from.band, to.band) {
                let [share, _] = found[(level - lowest_level) as usize].at;
                let vertex = Vertex {
                    point: self.point(share),
                    edge,
                    level,
                    marks: Marks::empty(),
                };
                crossings.push(SideCrossing {
                    share,
                    vertex,
                    band_after: level + u32::from(from.band < to.band),
                });
            }
        }
        CrossedSide {
            ends: self.ends,
            first_band: self.breakpoints[0].band,
            crossings,
        }
    }

    /// The edge as part of the boundary, which is fragile for the same reason as a linear mesh's.
    pub fn boundary_edges(&self) -> impl Iterator<Item = BoundaryEdge> {
        self.parts().map(|(edge, ends)| BoundaryEdge {
            edge,
            ends: ends.map(|end| self.point(end.share)),
            bands: ends.map(|end| end.band),
            marks: Marks::FRAGILE,
        })
    }
}

/// Where a cubic's derivative is zero, the lesser first. A root that does not exist is not finite.
fn turning_points(coefficients: [f64; 4]) -> [f64; 2] {
    let [p, q, r] = [0, 1, 2].map(|k| coefficients[k + 1] - coefficients[k]);
    // Scaling keeps the squares below from overflowing.
    let scale = p.abs().max(q.abs()).max(r.abs());
    let [a, half_b, c] = [p - 2.0 * q + r, q - p, p].map(|term| term / scale);
    // This form of the quadratic's roots does not cancel, and survives a = 0.
    let sum = -(half_b + (half_b * half_b - a * c).sqrt().copysign(half_b));
    let mut roots = [sum / a, c / sum];
    if roots[0] > roots[1] {
        roots.reverse();
    }
    roots
}
