//! Every crossing of the cubic along one edge.

use crate::extract::span::Span;
use crate::geometry::{BoundaryEdge, EdgeId, Marks, Vertex};
use crate::levels::{band_of, levels_between};
use crate::math::{Point, lerp};

/// Precision of crossings, as a share of their edge.
const WIDTH: f64 = 1e-7;

/// A crossing on a directed edge.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub t: f64,
    pub vertex: Vertex,
    /// The band that the edge is in just after it.
    pub after: u32,
}

/// A directed edge and its crossings, in order.
#[derive(Clone)]
pub(super) struct Edge {
    pub ends: [Point; 2],
    pub first_band: u32,
    pub cuts: Vec<Cut>,
}

/// The cubic along an edge, cut where it turns, so that each level crosses each part at most once.
pub(super) struct Profile {
    /// Bernstein coefficients, less `base`.
    coefficients: [f64; 4],
    base: f64,
    ends: [Point; 2],
    /// Each part's start as a fraction, a value and a band; and the end.
    knots: Vec<(f64, f64, u32)>,
    /// The first part's name. The others follow it.
    name: EdgeId,
}

impl Profile {
    /// The values and bands at the ends are given, so that they agree with every other edge there.
    pub fn new(
        name: EdgeId,
        ends: [Point; 2],
        base: f64,
        coefficients: [f64; 4],
        at_ends: [(f64, u32); 2],
        levels: &[f64],
    ) -> Self {
        let mut profile = Self {
            coefficients,
            base,
            ends,
            knots: vec![(0.0, at_ends[0].0, at_ends[0].1)],
            name,
        };
        let [p, q, r] = [0, 1, 2].map(|i| coefficients[i + 1] - coefficients[i]);
        let scale = p.abs().max(q.abs()).max(r.abs());
        let [a, half_b, c] = [p - 2.0 * q + r, q - p, p].map(|v| v / scale);
        // This form of the quadratic's roots does not cancel, and survives a = 0.
        let s = -(half_b + (half_b * half_b - a * c).sqrt().copysign(half_b));
        let turns = [s / a, c / s];
        for t in if turns[0] > turns[1] {
            [turns[1], turns[0]]
        } else {
            turns
        }
        .into_iter()
        .filter(|t| 0.0 < *t && *t < 1.0)
        {
            let value = profile.value(t);
            profile.knots.push((t, value, band_of(levels, value)));
        }
        profile.knots.push((1.0, at_ends[1].0, at_ends[1].1));
        profile
    }

    fn value(&self, t: f64) -> f64 {
        let ([a, b, c, d], s) = (self.coefficients, 1.0 - t);
        (self.base + (s * s * (s * a + 3.0 * t * b) + t * t * (3.0 * s * c + t * d)))
            .clamp(f64::MIN, f64::MAX)
    }

    fn point(&self, t: f64) -> Point {
        lerp(self.ends[0], self.ends[1], t)
    }

    pub fn edge(&self, levels: &[f64]) -> Edge {
        let mut cuts = Vec::new();
        for (name, part) in (0..self.knots.len() - 1)
            .map(|part| self.name.part(part))
            .zip(self.knots.windows(2))
        {
            let [(t0, z0, from), (t1, z1, to)] = [part[0], part[1]];
            // An end's band may disagree with its value by rounding. The band is what the other edges go by.
            let consistent = |z: f64, band: u32| {
                z.min(
                    levels
                        .get(band as usize)
                        .map_or(z, |upper| upper.next_down()),
                )
                .max(if band > 0 {
                    levels[band as usize - 1]
                } else {
                    f64::MIN
                })
            };
            let span = Span {
                ends: [[t0, 0.0], [t1, 0.0]],
                values: [consistent(z0, from), consistent(z1, to)],
                bands: [from, to],
            };
            let crossings = span.crossings(levels, WIDTH, false, |[t, _]| self.value(t));
            cuts.extend(levels_between(from, to).map(|level| {
                let t = crossings[(level - from.min(to)) as usize].at[0];
                Cut {
                    t,
                    vertex: Vertex {
                        point: self.point(t),
                        edge: name,
                        level,
                        marks: Marks::FRAGILE,
                    },
                    after: level + u32::from(from < to),
                }
            }));
        }
        Edge {
            ends: self.ends,
            first_band: self.knots[0].2,
            cuts,
        }
    }

    pub fn rim(&self, reversed: bool) -> impl Iterator<Item = BoundaryEdge> + '_ {
        (0..self.knots.len() - 1)
            .map(|part| self.name.part(part))
            .zip(self.knots.windows(2))
            .map(move |(edge, part)| {
                let part = if reversed {
                    [part[1], part[0]]
                } else {
                    [part[0], part[1]]
                };
                BoundaryEdge {
                    edge,
                    ends: part.map(|knot| self.point(knot.0)),
                    bands: part.map(|knot| knot.2),
                    marks: Marks::FRAGILE,
                }
            })
    }
}

impl Edge {
    /// The band before each crossing, and after the last.
    pub fn bands(&self) -> impl Iterator<Item = u32> + '_ {
        std::iter::once(self.first_band).chain(self.cuts.iter().map(|cut| cut.after))
    }

    pub fn reversed(&self) -> Self {
        let mut cuts: Vec<Cut> = self
            .cuts
            .iter()
            .zip(self.bands())
            .map(|(cut, before)| Cut {
                t: 1.0 - cut.t,
                after: before,
                ..*cut
            })
            .collect();
        cuts.reverse();
        Self {
            ends: [self.ends[1], self.ends[0]],
            first_band: self.bands().last().unwrap_or(self.first_band),
            cuts,
        }
    }

    /// The halves share out the crossings, and the band between them follows from those alone. So a split
    /// can never disagree with the triangle on the other side.
    pub fn halves(&self) -> [Self; 2] {
        let (middle, count) = (
            lerp(self.ends[0], self.ends[1], 0.5),
            self.cuts.partition_point(|cut| cut.t < 0.5),
        );
        let stretched = |cuts: &[Cut], start: f64| {
            cuts.iter()
                .map(|cut| Cut {
                    t: 2.0 * (cut.t - start),
                    ..*cut
                })
                .collect()
        };
        [
            Self {
                ends: [self.ends[0], middle],
                first_band: self.first_band,
                cuts: stretched(&self.cuts[..count], 0.0),
            },
            Self {
                ends: [middle, self.ends[1]],
                first_band: self.bands().nth(count).unwrap_or(self.first_band),
                cuts: stretched(&self.cuts[count..], 0.5),
            },
        ]
    }
}
