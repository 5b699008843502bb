//! A leaf as a convex ring of vertices, and its share of the boundary.

use std::borrow::Cow;

use super::cell::{Beyond, Cell, Side};
use super::claims::Claimed;
use super::crossings::{Crossings, span_between};
use super::leaf::{Contents, Leaf, Shortfall};
use super::sampler::Sampler;
use super::task::Task;
use super::vertices::{Perimeter, Sample, Vertices};
use crate::extract::span::Crossing;
use crate::geometry::{BoundaryEdge, EdgeId, LinkerById, Marks, Vertex};
use crate::levels::{MISSING, levels_between};

/// An edge of a leaf, or one across it, with its crossings.
#[derive(Clone)]
pub(super) struct LeafEdge<'a> {
    pub id: EdgeId,
    /// In a ring, counter-clockwise.
    pub ends: [Sample; 2],
    /// Lowest level first.
    pub crossings: Cow<'a, [Crossing]>,
    /// `None` for one across the leaf.
    pub side: Option<Side>,
}

impl LeafEdge<'_> {
    pub fn crossing(&self, level: u32) -> Crossing {
        let lowest = self.ends[0].band.min(self.ends[1].band);
        self.crossings[(level - lowest) as usize]
    }

    fn is_defined(&self) -> bool {
        self.ends.iter().all(|end| end.band != MISSING)
    }
}

/// Where a level passes through a ring.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    /// The position of its edge in the ring.
    pub edge: usize,
    pub level: u32,
    /// Whether a line, with higher values on its left, comes in here.
    pub enters: bool,
    pub crossing: Crossing,
}

/// A ring's passages, counter-clockwise.
pub(super) fn passages(ring: &[LeafEdge]) -> Vec<Passage> {
    let mut passages = Vec::new();
    for (position, edge) in ring.iter().enumerate() {
        let [from, to] = edge.ends.map(|end| end.band);
        passages.extend(levels_between(from, to).map(|level| Passage {
            edge: position,
            level,
            enters: from > to,
            crossing: edge.crossing(level),
        }));
    }
    passages
}

/// Turns leaves into pieces.
pub(super) struct Assembler<'a> {
    pub task: &'a Task<'a>,
    pub sampler: &'a Sampler<'a>,
    pub vertices: &'a Vertices,
    pub crossings: &'a Crossings,
    pub claimed: Option<&'a Claimed>,
    pub linker: LinkerById,
}

impl<'a> Assembler<'a> {
    /// Contours a leaf, and says if that fell short. `number` tells its inner edges from others'.
    pub fn join(&mut self, number: usize, leaf: &Leaf, perimeter: &Perimeter) -> Option<Shortfall> {
        let mut ring = Vec::with_capacity(perimeter.iter().map(|side| side.len() - 1).sum());
        for side in Side::ALL {
            self.add_side(leaf.cell, side, perimeter, &mut ring);
        }
        let is_whole = ring.iter().all(LeafEdge::is_defined);
        if !is_whole {
            ring = self.defined_part(number, leaf.cell, ring);
        }
        if ring.iter().all(|edge| edge.crossings.is_empty()) {
            return None;
        }
        match leaf.contents {
            Contents::Simple(shape) if is_whole => self.trace_arcs(number, leaf, shape, &ring),
            Contents::Broken(_) => {
                self.join_strands(leaf.cell, &ring);
                None
            }
            _ => {
                self.join_by_samples(number, leaf, &ring);
                None
            }
        }
    }

    /// Adds a side's edges to the ring, and to the boundary if it is the frame's.
    fn add_side(
        &mut self,
        cell: Cell,
        side: Side,
        perimeter: &Perimeter,
        ring: &mut Vec<LeafEdge<'a>>,
    ) {
        let axis = side.along();
        let samples = self.vertices.along(axis);
        let beyond = cell.beyond(side, self.task.frame);
        // Beside a cell that the GPU kept, a level crosses the whole side once, under the GPU's id.
        let gpu_id = match (beyond, self.claimed) {
            (Beyond::Root(neighbour), Some(claimed)) if !claimed.contains(&neighbour) => {
                Some(EdgeId::of_cell(cell.root(), side.cell_edge()))
            }
            _ => None,
        };

        let first = ring.len();
        let on_side = &perimeter[side as usize];
        for position in on_side.start..on_side.end - 1 {
            let mut edge = LeafEdge {
                id: gpu_id.unwrap_or(EdgeId::between_leaves(axis, position)),
                ends: [samples[position], samples[position + 1]],
                crossings: self.crossings.on(axis, position).into(),
                side: Some(side),
            };
            if !side.runs_forward() {
                edge.ends.reverse();
            }
            if beyond == Beyond::Outside && edge.is_defined() {
                self.add_boundary(edge.id, edge.ends);
            }
            ring.push(edge);
        }
        if !side.runs_forward() {
            ring[first..].reverse();
        }
    }

    fn add_boundary(&mut self, edge: EdgeId, ends: [Sample; 2]) {
        self.linker.add_boundary(BoundaryEdge {
            edge,
            ends: ends.map(|end| self.task.frame.point(end.at)),
            bands: ends.map(|end| end.band),
            marks: Marks::TOUCH,
        });
    }

    /// The ring of the defined vertices, whose new edges join the boundary. If they enclose no
    /// area, their edges are the neighbours' boundary instead.
    fn defined_part(
        &mut self,
        number: usize,
        cell: Cell,
        mut ring: Vec<LeafEdge<'a>>,
    ) -> Vec<LeafEdge<'a>> {
        ring.retain(|edge| edge.ends[0].band != MISSING);
        let is_on_one_line = |axis: usize| {
            let line = |edge: &LeafEdge| edge.ends[0].at[axis];
            ring.iter().all(|edge| line(edge) == line(&ring[0]))
        };
        if ring.len() < 3 || is_on_one_line(0) || is_on_one_line(1) {
            for edge in ring.iter().filter(|edge| edge.is_defined()) {
                self.add_boundary(edge.id, [edge.ends[1], edge.ends[0]]);
            }
            return Vec::new();
        }

        for position in 0..ring.len() {
            if ring[position].is_defined() {
                continue;
            }
            let ends = [position, (position + 1) % ring.len()].map(|edge| ring[edge].ends[0]);
            // The field may be undefined along the short cut, so it is only interpolated. Across a
            // jump, that is no evidence of a curve.
            let span = span_between(ends[0], ends[1]);
            let mut crossings = span.crossings(self.task.levels, 1.0, false, |_| f64::NAN);
            if !crossings.is_empty() && self.task.surface.range(cell.area).may_jump() {
                for crossing in &mut crossings {
                    crossing.seam = true;
                }
            }
            ring[position] = LeafEdge {
                id: EdgeId::inside_leaf(number, 2 * position),
                ends,
                crossings: crossings.into(),
                side: None,
            };
            self.add_boundary(ring[position].id, ends);
        }
        ring
    }

    /// A level's crossing of an edge, with `marks` besides its own.
    pub fn vertex(&self, edge: &LeafEdge, level: u32, marks: Marks) -> Vertex {
        let Crossing { at, seam } = edge.crossing(level);
        Vertex {
            point: self.task.frame.point(at),
            edge: edge.id,
            level,
            marks: marks | Marks::of_seam_or_line(seam),
        }
    }
}
