//! Pairs the crossings of a simple leaf into arcs, and has them traced.

use std::cmp::Ordering;

use super::leaf::{ArcShape, Leaf, Shortfall};
use super::ring::{Assembler, LeafEdge, Passage, passages};
use crate::extract::tracer::{Chord, Region, TracedArc, Tracer, slope};
use crate::geometry::Marks;
use crate::math::{Bounds, Interval, Point};

/// Puts the coordinate on axis `along` first. It is its own inverse.
fn turned(point: Point, along: usize) -> Point {
    [point[along], point[1 - along]]
}

/// A leaf seen with the axis of its graphs first.
struct TurnedLeaf<'a> {
    assembler: &'a Assembler<'a>,
    along: usize,
    /// Not turned.
    area: Bounds,
    outline: Vec<Point>,
}

impl Region for TurnedLeaf<'_> {
    fn value(&self, at: Point) -> f64 {
        self.assembler.sampler.value(turned(at, self.along))
    }

    fn slope(&self, area: Bounds) -> Interval {
        let Bounds { min, max } = self.area;
        let inside = |point: Point| {
            let point = turned(point, self.along);
            [0, 1].map(|axis| point[axis].clamp(min[axis], max[axis]))
        };
        let [_, slopes @ ..] = self.assembler.task.surface.enclose(Bounds {
            min: inside(area.min),
            max: inside(area.max),
        });
        slope(slopes[self.along], slopes[1 - self.along])
    }

    fn outline(&self) -> &[Point] {
        &self.outline
    }

    fn extent(&self, _station: f64) -> [f64; 2] {
        [self.area.min[1 - self.along], self.area.max[1 - self.along]]
    }
}

/// The order in which one level's arcs meet the ring, going along the axis.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    level: u32,
    /// 0 on the side where the axis begins, 2 on that where it ends, and 1 on the other two.
    stage: u8,
    position: f64,
    /// Orders crossings at one point of a side.
    edge: isize,
}

impl Rank {
    fn of(passage: &Passage, ring: &[LeafEdge], along: usize) -> Self {
        let side = ring[passage.edge].side;
        let runs_forward = side.is_some_and(|side| side.runs_forward());
        Self {
            level: passage.level,
            stage: match side {
                Some(side) if side.along() != along => 2 * u8::from(side.is_far()),
                _ => 1,
            },
            position: passage.crossing.at[along],
            edge: passage.edge as isize * if runs_forward { 1 } else { -1 },
        }
    }
}

impl Assembler<'_> {
    pub(super) fn trace_arcs(
        &mut self,
        number: usize,
        leaf: &Leaf,
        shape: ArcShape,
        ring: &[LeafEdge],
    ) -> Option<Shortfall> {
        // One level's arcs follow one another along the axis, so its crossings pair up in order.
        let mut ends = passages(ring);
        let rank = |passage: &Passage| Rank::of(passage, ring, shape.along);
        ends.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal));
        let (arcs, _) = ends.as_chunks::<2>();
        if arcs.iter().any(|[a, b]| a.enters == b.enters) {
            // Rounding noise contradicts the bounds.
            self.join_by_samples(number, leaf, ring);
            return (!self.task.is_small(leaf.cell)).then_some(Shortfall::Unresolved);
        }

        let turn = |point: Point| turned(point, shape.along);
        let chord = |[a, b]: &[Passage; 2]| Chord {
            level: self.task.levels[a.level as usize],
            ends: [turn(a.crossing.at), turn(b.crossing.at)],
            returns: ring[a.edge].side == ring[b.edge].side,
        };
        let chords: Vec<Chord> = arcs.iter().map(chord).collect();
        let tracer = Tracer {
            region: &TurnedLeaf {
                assembler: self,
                along: shape.along,
                area: leaf.cell.area,
                outline: ring.iter().map(|edge| turn(edge.ends[0].at)).collect(),
            },
            slope: shape.slope,
            rising: shape.rising,
            scale: turn(self.task.scale(leaf.cell)),
            tolerance: 1.0,
            rounding: self.task.rounding,
        };
        let traced = tracer.trace(&chords);
        for (&ends, arc) in arcs.iter().zip(traced.arcs) {
            self.link_arc(ring, ends, arc, shape.along);
        }

        // In a continuous field, only underflow makes a seam.
        if ends.iter().any(|end| end.crossing.seam) {
            return Some(Shortfall::BeyondPrecision);
        }
        (!traced.met).then_some(Shortfall::Unresolved)
    }

    fn link_arc(
        &mut self,
        ring: &[LeafEdge],
        ends: [Passage; 2],
        mut arc: TracedArc,
        along: usize,
    ) {
        let mut vertices = [0, 1].map(|end| {
            let Passage { edge, level, .. } = ends[end];
            self.vertex(&ring[edge], level, arc.end_marks[end])
        });
        if !ends[0].enters {
            vertices.reverse();
            arc.points.reverse();
        }
        let own_marks = Marks::of_seam_or_line(ends.iter().all(|end| end.crossing.seam));
        let frame = self.task.frame;
        let place = |(at, marks)| (frame.point(turned(at, along)), marks | own_marks);
        let [from, to] = vertices;
        self.linker.arc(from, arc.points.into_iter().map(place), to);
    }
}
