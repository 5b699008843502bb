//! Joins the crossings of a leaf with a break in it.
//!
//! Seams, and the curves beside them, run through such a leaf side by side. The strips between them
//! can be far too thin for a sample to hit, so the crossings are paired by their order and kind:
//!
//! ```text
//!   +------s-c------+     The pair with the longest way round between them is joined first,
//!   |      | |      |     and then each next pair inward. Joining only neighbours keeps
//!   |      | |      |     segments from crossing.
//!   +------s-c------+
//! ```

use std::collections::VecDeque;

use super::cell::Cell;
use super::ring::{Assembler, LeafEdge, Passage, passages};
use crate::geometry::Marks;
use crate::math::Point;

#[derive(Clone, Copy)]
struct StrandEnd {
    passage: Passage,
    /// How far round the ring it is, as a share of the whole way.
    way: f64,
}

/// How likely two neighbouring ends of one level are to be those of one strand.
#[derive(PartialEq, PartialOrd)]
struct Fit {
    /// Both are seams, or both curves.
    are_alike: bool,
    are_on_different_sides: bool,
    way_between: f64,
}

impl Fit {
    /// `None` if their levels differ.
    fn of(first: StrandEnd, next: StrandEnd, ring: &[LeafEdge]) -> Option<Self> {
        let [a, b] = [first.passage, next.passage];
        (a.level == b.level).then(|| Self {
            are_alike: a.crossing.seam == b.crossing.seam,
            are_on_different_sides: ring[a.edge].side != ring[b.edge].side,
            way_between: (next.way - first.way).rem_euclid(1.0),
        })
    }

    fn is_good(&self) -> bool {
        self.are_alike && self.are_on_different_sides
    }
}

impl Assembler<'_> {
    pub(super) fn join_strands(&mut self, cell: Cell, ring: &[LeafEdge]) {
        let mut ends = strand_ends(cell, ring);
        let is_long = !self.task.is_small(cell);
        while let Some(start) = best_start(&ends, ring) {
            ends.rotate_left(start);
            while let (Some(first), Some(next)) = (ends.pop_back(), ends.pop_front()) {
                self.link_strand(ring, [first.passage, next.passage], is_long);
                let next_pair = ends.back().zip(ends.front());
                let fit = next_pair.and_then(|(&first, &next)| Fit::of(first, next, ring));
                if !fit.is_some_and(|fit| fit.is_good()) {
                    break;
                }
            }
        }
    }

    fn link_strand(&mut self, ring: &[LeafEdge], mut ends: [Passage; 2], is_long: bool) {
        if !ends[0].enters {
            ends.reverse();
        }
        let [from, to] = ends.map(|end| self.vertex(&ring[end.edge], end.level, Marks::FRAGILE));
        // Lines may end exactly on both ends of a seam. A vertex between keeps it from being drawn.
        let is_seam = ends.iter().all(|end| end.crossing.seam);
        let between = (is_long && is_seam).then(|| {
            let middle = [0, 1].map(|axis| from.point[axis].midpoint(to.point[axis]));
            (middle, Marks::FRAGILE | Marks::SEAM)
        });
        self.linker.arc(from, between, to);
    }
}

fn strand_ends(cell: Cell, ring: &[LeafEdge]) -> VecDeque<StrandEnd> {
    let size = cell.area.size();
    let way = |from: Point, to: Point| {
        (to[0] - from[0]).abs() / size[0] + (to[1] - from[1]).abs() / size[1]
    };
    let mut starts = Vec::with_capacity(ring.len());
    let mut whole_way = 0.0;
    for edge in ring {
        starts.push(whole_way);
        whole_way += way(edge.ends[0].at, edge.ends[1].at);
    }
    let end = |passage: Passage| {
        let along_edge = way(ring[passage.edge].ends[0].at, passage.crossing.at);
        StrandEnd {
            passage,
            way: (starts[passage.edge] + along_edge) / whole_way,
        }
    };
    passages(ring).into_iter().map(end).collect()
}

/// The position of the end that best fits the one before it. While any are left, some two
/// neighbours have one level: those on either side of the highest band.
fn best_start(ends: &VecDeque<StrandEnd>, ring: &[LeafEdge]) -> Option<usize> {
    let mut best = None;
    let mut best_fit = None;
    for (position, &next) in ends.iter().enumerate() {
        let first = ends[(position + ends.len() - 1) % ends.len()];
        let fit = Fit::of(first, next, ring);
        if fit > best_fit {
            best = Some(position);
            best_fit = fit;
        }
    }
    best
}
