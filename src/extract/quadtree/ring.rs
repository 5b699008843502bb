//! A leaf as a convex ring of vertices, and its contours from those samples alone.

use std::borrow::Cow;

use super::Task;
use super::cell::{Beyond, Kind, index_of};
use super::edges::{Crossings, Placed, Vertices};
use super::sampler::Sampler;
use crate::extract::polygon::{join_polygon, saddle_above};
use crate::extract::span::{Crossing, Span};
use crate::geometry::{BoundaryEdge, CellEdge, EdgeId, LinkerById, Marks, Vertex};
use crate::levels::{MISSING, band_of};
use crate::math::Point;

/// A vertex of a ring and the edge that leaves it, counter-clockwise.
#[derive(Clone)]
pub(super) struct Corner<'a> {
    pub at: Point,
    pub value: f64,
    pub band: u32,
    pub edge: Edge<'a>,
    /// The side of the leaf that the edge lies on; `None` where it cuts off undefined vertices.
    pub side: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Edge<'a> {
    pub name: EdgeId,
    /// The level of the first crossing.
    pub lowest: u32,
    pub crossings: Cow<'a, [Crossing]>,
}

impl Edge<'_> {
    pub fn crossing(&self, level: u32) -> Crossing {
        self.crossings[(level - self.lowest) as usize]
    }
}

/// Turns leaves into pieces.
pub(super) struct Assembler<'a> {
    pub task: &'a Task<'a>,
    pub sampler: &'a Sampler<'a>,
    pub vertices: &'a Vertices,
    pub crossings: &'a Crossings,
    /// Whether the GPU's segments stand for a cell of the frame.
    pub on_gpu: &'a (dyn Fn([usize; 2]) -> bool + Sync),
    pub out: LinkerById,
}

impl<'a> Assembler<'a> {
    /// Contours a leaf. Returns whether the tolerance was met.
    pub fn leaf(&mut self, number: usize, placed: &Placed) -> bool {
        let mut ring = self.ring(placed);
        let next = |ring: &[Corner], k: usize| (k + 1) % ring.len();
        for k in 0..ring.len() {
            if ring[k].side.is_some_and(|side| {
                placed.leaf.cell.beyond(side, self.task.frame) == Beyond::Outside
            }) {
                self.add_rim(ring[k].edge.name, [&ring[k], &ring[next(&ring, k)]]);
            }
        }
        let whole = ring.iter().all(|corner| corner.band != MISSING);
        if !whole {
            ring = self.defined_part(number, &ring);
        }
        if ring.iter().all(|corner| corner.band == ring[0].band) {
            return true;
        }
        match placed.leaf.kind {
            Kind::Simple(graph) if whole => self
                .trace(placed.leaf.cell, graph, &ring)
                .unwrap_or_else(|| {
                    self.connect(number, placed, &ring);
                    false
                }),
            _ => {
                self.connect(number, placed, &ring);
                true
            }
        }
    }

    fn ring(&self, Placed { leaf, sides }: &Placed) -> Vec<Corner<'a>> {
        let mut ring = Vec::with_capacity(8);
        for (side, range) in sides.iter().enumerate() {
            let (axis, samples) = (side % 2, &self.vertices.0[side % 2]);
            // Beside a cell that the GPU kept, each level crosses the whole side once, under the GPU's name.
            let gpu_name =
                matches!(leaf.cell.beyond(side, self.task.frame), Beyond::Root(other) if (self.on_gpu)(other))
                    .then(|| EdgeId::of_cell(leaf.cell.root(), CellEdge::SIDES[side]));
            for k in 0..range.len() - 1 {
                let edge = if side < 2 {
                    range.start + k
                } else {
                    range.end - 2 - k
                };
                let from = samples[edge + side / 2];
                let name = gpu_name.unwrap_or(EdgeId::between_leaves(axis, edge));
                let edge = Edge {
                    name,
                    lowest: samples[edge].band.min(samples[edge + 1].band),
                    crossings: self.crossings.on(axis, edge).into(),
                };
                ring.push(Corner {
                    at: index_of(from.place),
                    value: from.value,
                    band: from.band,
                    edge,
                    side: Some(side),
                });
            }
        }
        ring
    }

    fn add_rim(&mut self, edge: EdgeId, ends: [&Corner; 2]) {
        if ends.iter().all(|end| end.band != MISSING) {
            self.out.add_boundary(BoundaryEdge {
                edge,
                ends: ends.map(|end| self.task.frame.point(end.at)),
                bands: ends.map(|end| end.band),
                marks: Marks::TOUCH,
            });
        }
    }

    /// The ring of the defined vertices, whose new edges join the rim. If they enclose no area, their edges
    /// are the neighbours' rim instead.
    fn defined_part(&mut self, number: usize, ring: &[Corner<'a>]) -> Vec<Corner<'a>> {
        let defined: Vec<usize> = (0..ring.len())
            .filter(|&k| ring[k].band != MISSING)
            .collect();
        if (0..2).any(|axis| {
            defined
                .iter()
                .all(|&k| ring[k].at[axis] == ring[defined[0]].at[axis])
        }) || defined.len() < 3
        {
            defined.iter().for_each(|&k| {
                self.add_rim(ring[k].edge.name, [&ring[(k + 1) % ring.len()], &ring[k]])
            });
            return Vec::new();
        }
        let close = |(i, &k): (usize, &usize)| {
            let (mut corner, next) = (ring[k].clone(), defined[(i + 1) % defined.len()]);
            if next != (k + 1) % ring.len() {
                // The field may be undefined along the cut, so it is interpolated.
                let span = span(&corner, &ring[next]);
                let crossings = span.crossings(self.task.levels, 1.0, false, |_| f64::NAN);
                (corner.edge, corner.side) = (
                    Edge {
                        name: EdgeId::inside_leaf(number, 2 * k),
                        lowest: corner.band.min(ring[next].band),
                        crossings: crossings.into(),
                    },
                    None,
                );
                self.add_rim(corner.edge.name, [&corner, &ring[next]]);
            }
            corner
        };
        defined.iter().enumerate().map(close).collect()
    }

    pub fn vertex(&self, edge: &Edge, level: u32) -> Vertex {
        let Crossing { at, seam } = edge.crossing(level);
        Vertex {
            point: self.task.frame.point(at),
            edge: edge.name,
            level,
            marks: Marks::PRECISE | if seam { Marks::SEAM } else { Marks::empty() },
        }
    }

    /// Joins the crossings by straight segments, with one interior point deciding for all levels.
    fn connect(&mut self, number: usize, placed: &Placed, ring: &[Corner]) {
        let (n, levels) = (ring.len(), self.task.levels);
        let mean = |of: &dyn Fn(&Corner) -> f64| {
            ring.iter().map(|corner| of(corner) / n as f64).sum::<f64>()
        };
        let cut = ring.iter().any(|corner| corner.side.is_none());
        let at = if cut {
            [mean(&|corner| corner.at[0]), mean(&|corner| corner.at[1])]
        } else {
            placed.leaf.cell.area().centre()
        };
        let probed = std::cell::LazyCell::new(|| {
            Some(self.sampler.value(at))
                .filter(|value| !value.is_nan())
                .unwrap_or_else(|| mean(&|corner| corner.value))
        });
        let above = |level: u32| match (self.task.refinement.saddle, ring) {
            (rule, [a, b, c, d]) if !cut => saddle_above(
                rule,
                [a, b, c, d].map(|corner| corner.value),
                || Some(*probed),
                levels[level as usize],
            ),
            _ => *probed >= levels[level as usize],
        };
        let bands: Vec<u32> = ring.iter().map(|corner| corner.band).collect();
        let mut segments = Vec::new();
        join_polygon(&bands, above, |level, from, to| {
            segments.push((level, from, to))
        });
        if segments
            .iter()
            .all(|&(_, from, to)| ring[from].side.is_none() || ring[from].side != ring[to].side)
        {
            return segments.into_iter().for_each(|(level, from, to)| {
                self.segment([&ring[from].edge, &ring[to].edge], level)
            });
        }

        // A segment along a side would overlap other levels'. Triangles round the interior point bend it inward.
        let value = *probed;
        let centre = Corner {
            at,
            value,
            band: band_of(levels, value),
            ..ring[0].clone()
        };
        let may_jump = matches!(placed.leaf.kind, Kind::Rough { may_jump: true });
        let spoke = |(k, corner): (usize, &Corner)| {
            let crossings = self
                .task
                .cross(self.sampler, &span(corner, &centre), may_jump);
            Edge {
                name: EdgeId::inside_leaf(number, 2 * k + 1),
                lowest: corner.band.min(centre.band),
                crossings: crossings.into(),
            }
        };
        let spokes: Vec<Edge> = ring.iter().enumerate().map(spoke).collect();
        for k in 0..n {
            let edges = [&ring[k].edge, &spokes[(k + 1) % n], &spokes[k]];
            join_polygon(
                &[bands[k], bands[(k + 1) % n], centre.band],
                |_| true,
                |level, from, to| self.segment([edges[from], edges[to]], level),
            );
        }
    }

    fn segment(&mut self, edges: [&Edge; 2], level: u32) {
        let [mut from, mut to] = edges.map(|edge| self.vertex(edge, level));
        from.marks |= Marks::FRAGILE;
        to.marks |= Marks::FRAGILE;
        self.out.segment(from, to);
    }
}

fn span(a: &Corner, b: &Corner) -> Span {
    Span {
        ends: [a.at, b.at],
        values: [a.value, b.value],
        bands: [a.band, b.band],
    }
}
