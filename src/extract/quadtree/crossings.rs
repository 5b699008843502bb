//! The crossings on each edge between two vertices, found once for the leaves on both its sides.

use rayon::prelude::*;

use super::cell::Side;
use super::leaf::{Contents, Leaf};
use super::sampler::Sampler;
use super::stretch::{BREAK_PRECISION, SHORTEST_STRETCH};
use super::task::Task;
use super::vertices::{Perimeter, Sample, Vertices};
use crate::extract::span::{Crossing, Span};
use crate::levels::MISSING;
use crate::math::{Bounds, lerp, step_between};

/// A crossing is bracketed to this share of its edge. Interpolation in that bracket squares it.
const SHARE_OF_EDGE: f64 = 1.0 / 1024.0;
/// On a long edge, it is bracketed to this share of the tolerance.
const SHARE_OF_TOLERANCE: f64 = 1.0 / 16.0;
/// An edge that is too short to look into is compared with one this many times as long.
const WIDER_LOOK: f64 = 4096.0;

/// What a leaf knows about the crossings on its edges. Of two leaves, the later variant prevails.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Knowledge {
    /// Only samples can tell a seam from a curve.
    Nothing,
    /// The bounds on each edge can tell.
    BesideBreak,
    /// All are seams.
    Seams { is_straight: bool },
    /// All are curves, unless values underflow to a level.
    Continuous,
    /// All are curves, even where values underflow along the edge, as on the x axis for
    /// `y = exp(-x^2)`.
    Curves,
}

impl Knowledge {
    fn of(contents: Contents) -> Self {
        match contents {
            Contents::Sampled { may_jump: true } => Self::Nothing,
            Contents::Broken(shape) if shape.has_curves => Self::BesideBreak,
            Contents::Broken(shape) => Self::Seams {
                is_straight: shape.is_straight,
            },
            Contents::Simple(shape) if shape.is_strict => Self::Curves,
            _ => Self::Continuous,
        }
    }
}

/// The crossings on the edge that follows each vertex, in the list for one axis.
struct AxisCrossings {
    /// Where each edge's crossings start, and the total.
    offsets: Vec<usize>,
    crossings: Vec<Crossing>,
}

pub(super) struct Crossings([AxisCrossings; 2]);

impl Crossings {
    pub fn find(
        task: &Task,
        sampler: &Sampler,
        vertices: &Vertices,
        leaves: &[Leaf],
        perimeters: &[Perimeter],
    ) -> Self {
        Self([0, 1].map(|axis| {
            let samples = vertices.along(axis);
            // Consecutive vertices that no leaf's side joins are no edge.
            let mut edges = vec![None; samples.len()];
            for (leaf, perimeter) in leaves.iter().zip(perimeters) {
                for side in Side::ALL.into_iter().filter(|side| side.along() == axis) {
                    let on_side = &perimeter[side as usize];
                    for edge in &mut edges[on_side.start..on_side.end - 1] {
                        *edge = Some(Knowledge::of(leaf.contents)).max(*edge);
                    }
                }
            }
            AxisCrossings::find(task, sampler, samples, &edges)
        }))
    }

    /// Lowest level first.
    pub fn on(&self, axis: usize, edge: usize) -> &[Crossing] {
        let AxisCrossings { offsets, crossings } = &self.0[axis];
        &crossings[offsets[edge]..offsets[edge + 1]]
    }
}

impl AxisCrossings {
    fn find(
        task: &Task,
        sampler: &Sampler,
        samples: &[Sample],
        edges: &[Option<Knowledge>],
    ) -> Self {
        let crossed = |edge: usize| {
            let knowledge = edges[edge]?;
            let span = span_between(samples[edge], samples[edge + 1]);
            let is_crossed = span.bands[0] != span.bands[1] && !span.bands.contains(&MISSING);
            is_crossed.then_some((span, knowledge))
        };
        let mut offsets = Vec::with_capacity(edges.len() + 1);
        let mut total = 0;
        for edge in 0..edges.len() {
            offsets.push(total);
            if let Some((span, _)) = crossed(edge) {
                total += span.bands[0].abs_diff(span.bands[1]) as usize;
            }
        }
        offsets.push(total);

        let crossings = (0..edges.len())
            .into_par_iter()
            .filter_map(crossed)
            .flat_map_iter(|(span, knowledge)| task.cross_edge(sampler, &span, knowledge))
            .collect();
        Self { offsets, crossings }
    }
}

pub(super) fn span_between(from: Sample, to: Sample) -> Span {
    Span {
        ends: [from.at, to.at],
        values: [from.value, to.value],
        bands: [from.band, to.band],
    }
}

impl Task<'_> {
    fn cross_edge(&self, sampler: &Sampler, span: &Span, knowledge: Knowledge) -> Vec<Crossing> {
        match knowledge {
            Knowledge::Nothing => self.cross(sampler, span, true),
            Knowledge::BesideBreak => self.cross_beside_break(sampler, span),
            Knowledge::Seams { is_straight } => self.seams(sampler, span, is_straight),
            Knowledge::Continuous => self.cross(sampler, span, false),
            Knowledge::Curves => {
                let mut crossings = self.cross(sampler, span, false);
                for crossing in &mut crossings {
                    crossing.seam = false;
                }
                crossings
            }
        }
    }

    pub(super) fn cross(&self, sampler: &Sampler, span: &Span, may_jump: bool) -> Vec<Crossing> {
        let width = (SHARE_OF_TOLERANCE / self.length_of(span)).min(SHARE_OF_EDGE);
        span.crossings(self.levels, width, may_jump, |at| sampler.value(at))
    }

    fn seams(&self, sampler: &Sampler, span: &Span, is_straight: bool) -> Vec<Crossing> {
        let mut width = self.rounding / Bounds::around(span.ends).diagonal();
        if !is_straight {
            width = width.max(BREAK_PRECISION / self.length_of(span));
        }
        span.seams(self.levels, width, |at| sampler.value(at))
    }

    fn cross_beside_break(&self, sampler: &Sampler, span: &Span) -> Vec<Crossing> {
        let area = Bounds::around(span.ends);
        let may_jump = self.surface.range(area).may_jump();
        let breaks = may_jump.then(|| self.surface.breaks(area)).flatten();
        let Some(breaks) = breaks else {
            return self.cross(sampler, span, false);
        };
        if breaks.branches.is_empty() {
            // The edge runs along a 0/0, and its values are those beside it.
            return self.cross(sampler, span, true);
        }
        let is_straight = breaks.sole_axis().is_some();
        if !self.is_any_crossed(&breaks.branches) && !breaks.is_indeterminate {
            return self.seams(sampler, span, is_straight);
        }
        // One branch is continuous, unless it passes through a 0/0, as that of `x/abs(x)` does.
        if matches!(breaks.branches[..], [only] if !only.may_jump()) && !breaks.is_indeterminate {
            return self.cross(sampler, span, false);
        }
        if area.diagonal() > WIDER_LOOK * SHORTEST_STRETCH * self.rounding {
            return self.cross(sampler, span, true);
        }

        // The branches may meet, as those of `x < 0 ? 2x : x` do. Only then does the rise shrink
        // with the edge.
        let [from, to] = span.ends;
        let [before, after] = [-WIDER_LOOK, WIDER_LOOK].map(|t| sampler.value(lerp(from, to, t)));
        if (span.values[1] - span.values[0]).abs() < 0.5 * (after - before).abs() {
            self.cross(sampler, span, false)
        } else {
            self.seams(sampler, span, is_straight)
        }
    }

    /// In tolerances.
    fn length_of(&self, span: &Span) -> f64 {
        let tolerance = self.refinement.tolerance;
        let [from, to] = span.ends.map(|end| self.frame.point(end));
        tolerance.length(step_between(from, to)) / tolerance.distance
    }
}
