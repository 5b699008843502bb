//! Joins the crossings of a leaf by straight segments, from its samples alone.

use std::cell::LazyCell;

use super::crossings::span_between;
use super::leaf::{Contents, Leaf};
use super::ring::{Assembler, LeafEdge};
use super::vertices::Sample;
use crate::extract::crowding::{Crowding, common_marks};
use crate::extract::polygon::{join_polygon, join_triangle, saddle_above};
use crate::geometry::{EdgeId, Marks};
use crate::levels::band_of;
use crate::math::Point;

/// A level's segment between two edges of a ring.
struct RingSegment {
    level: u32,
    edges: [usize; 2],
}

impl Assembler<'_> {
    /// One interior point decides for all levels, so that they cannot cross.
    pub(super) fn join_by_samples(&mut self, number: usize, leaf: &Leaf, ring: &[LeafEdge]) {
        let levels = self.task.levels;
        let is_whole = ring.iter().all(|edge| edge.side.is_some());
        let sampler = self.sampler;
        let centre = LazyCell::new(|| {
            let at = if is_whole {
                leaf.cell.area.centre()
            } else {
                [0, 1].map(|axis| mean(ring, |vertex| vertex.at[axis]))
            };
            let mut value = sampler.value(at);
            if value.is_nan() {
                value = mean(ring, |vertex| vertex.value);
            }
            let band = band_of(levels, value);
            Sample { at, value, band }
        });
        let is_centre_above = |level: u32| match ring {
            [a, b, c, d] if is_whole => saddle_above(
                self.task.refinement.saddle,
                [a, b, c, d].map(|edge| edge.ends[0].value),
                || Some(centre.value),
                levels[level as usize],
            ),
            _ => centre.band > level,
        };

        let bands: Vec<u32> = ring.iter().map(|edge| edge.ends[0].band).collect();
        let mut segments = Vec::new();
        join_polygon(&bands, is_centre_above, |level, from, to| {
            let edges = [from, to];
            segments.push(RingSegment { level, edges });
        });
        let lies_along_a_side = |segment: &RingSegment| {
            let [from, to] = segment.edges.map(|edge| ring[edge].side);
            from.is_some() && from == to
        };
        if segments.iter().any(lies_along_a_side) {
            // It would overlap other levels'. Triangles round the interior point bend it inward.
            self.join_round(*centre, number, leaf, ring);
        } else {
            self.link_segments(ring, &segments, is_whole);
        }
    }

    fn link_segments(&mut self, ring: &[LeafEdge], segments: &[RingSegment], is_whole: bool) {
        let marks = if is_whole {
            let outline: Vec<Point> = ring.iter().map(|edge| edge.ends[0].at).collect();
            let ends = segments.iter().flat_map(|RingSegment { level, edges }| {
                edges.map(|edge| ring[edge].crossing(*level).at)
            });
            Crowding::new(&outline, self.task.rounding).of_ends(ends)
        } else {
            // Rounding moves a crossing off an edge that is not parallel to an axis.
            vec![Marks::FRAGILE; 2 * segments.len()]
        };
        let common = common_marks(marks.iter().copied());
        for (RingSegment { level, edges }, marks) in segments.iter().zip(marks.chunks(2)) {
            let vertex = |end: usize| self.vertex(&ring[edges[end]], *level, marks[end] | common);
            let [from, to] = [0, 1].map(vertex);
            self.linker.segment(from, to);
        }
    }

    fn join_round(&mut self, centre: Sample, number: usize, leaf: &Leaf, ring: &[LeafEdge]) {
        let may_jump = matches!(leaf.contents, Contents::Sampled { may_jump: true });
        let spoke = |(position, edge): (usize, &LeafEdge)| {
            let span = span_between(edge.ends[0], centre);
            LeafEdge {
                id: EdgeId::inside_leaf(number, 2 * position + 1),
                ends: [edge.ends[0], centre],
                crossings: self.task.cross(self.sampler, &span, may_jump).into(),
                side: None,
            }
        };
        let spokes: Vec<LeafEdge> = ring.iter().enumerate().map(spoke).collect();
        for (position, edge) in ring.iter().enumerate() {
            let next = (position + 1) % ring.len();
            let triangle = [edge, &spokes[next], &spokes[position]];
            let bands = [edge.ends[0].band, edge.ends[1].band, centre.band];
            join_triangle(bands, |level, from, to| {
                let vertex = |side: usize| self.vertex(triangle[side], level, Marks::FRAGILE);
                let [from, to] = [from, to].map(vertex);
                self.linker.segment(from, to);
            });
        }
    }
}

/// Over the vertices of a ring. Dividing first cannot overflow.
fn mean(ring: &[LeafEdge], of: impl Fn(Sample) -> f64) -> f64 {
    let count = ring.len() as f64;
    ring.iter().map(|edge| of(edge.ends[0]) / count).sum()
}
