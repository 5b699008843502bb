//! Chains the crossings of one part of a field into pieces.

use super::pieces::{BoundaryEdge, Piece, Pieces, Vertex};
use crate::geometry::{EdgeId, Marks};
use crate::math::Point;

/// In place of the number of a crossing or a chain. An `Option` would double the arrays' size.
pub(super) const NONE: u32 = u32::MAX;

/// A crossing, in 32 bytes so that two share a cache line.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub point: Point,
    pub edge: EdgeId,
    /// The chain that it is in, once it has been followed.
    pub chain: u32,
    pub level: u16,
    pub marks: Marks,
    pub along_row: AlongRow,
}

bitflags::bitflags! {
    /// What a scan knows of a crossing on a row of samples. It tells how loops are nested.
    #[derive(Clone, Copy)]
    pub(super) struct AlongRow: u8 {
        /// The field rises there.
        const RISES = 1;
        /// No crossing comes before it on its row.
        const FIRST = 1 << 1;
    }
}

impl Node {
    fn vertex(&self) -> Vertex {
        Vertex {
            point: self.point,
            edge: self.edge,
            level: self.level.into(),
            marks: self.marks,
        }
    }
}

/// A piece that is still in the linker's own memory.
pub(super) struct Chain {
    pub piece: Piece,
    pub first_node: u32,
    /// That of its first node.
    pub along_row: AlongRow,
    /// The marks of all its vertices together.
    pub marks: Marks,
    /// [`Marks::USED_ABOVE`] and [`Marks::USED_BELOW`], once they apply.
    pub used: Marks,
}

/// What is to become of a segment, in [`Linker::revise`].
pub(crate) enum Revision {
    Keep,
    Remove,
    /// Mark its ends as fragile, and bend it through a point if one is given.
    Fragile {
        through: Option<Point>,
    },
}

/// Crossings, numbered in the order they are added, and the segments between them.
///
/// It keeps its memory from one part of a field to the next.
#[derive(Default)]
pub(crate) struct Linker {
    pub(super) nodes: Vec<Node>,
    /// The crossing that each leads to, until it is followed. Apart from the nodes, the links stay
    /// in the nearest cache. This may be longer or shorter than `nodes`.
    next: Vec<u32>,
    /// Whether another crossing leads to each. As long as `next`.
    reached: Vec<bool>,
    boundary: Vec<BoundaryEdge>,

    pub(super) chains: Vec<Chain>,
    /// The vertices of the chains, end to end.
    pub(super) points: Vec<Point>,
    marks: Vec<Marks>,
}

impl Linker {
    /// Returns the crossing's number.
    #[inline(always)]
    pub(super) fn add(&mut self, vertex: Vertex, along_row: AlongRow) -> u32 {
        self.nodes.push(Node {
            point: vertex.point,
            edge: vertex.edge,
            chain: NONE,
            level: vertex.level as u16,
            marks: vertex.marks,
            along_row,
        });
        self.nodes.len() as u32 - 1
    }

    pub fn add_boundary(&mut self, edge: BoundaryEdge) {
        self.boundary.push(edge);
    }

    /// Records a segment, which has higher values on its left.
    #[inline(always)]
    pub(super) fn link(&mut self, from: u32, to: u32) {
        if from.max(to) as usize >= self.next.len() {
            self.lengthen_links();
        }
        self.next[from as usize] = to;
        self.reached[to as usize] = true;
    }

    #[cold]
    fn lengthen_links(&mut self) {
        let len = self.next.len().max(self.nodes.capacity());
        self.next.resize(len, NONE);
        self.reached.resize(len, false);
    }

    /// Links two crossings through new ones, given in the order of travel.
    #[inline(always)]
    pub(super) fn link_through(
        &mut self,
        from: u32,
        through: impl IntoIterator<Item = Vertex>,
        to: u32,
    ) {
        let mut last = from;
        for vertex in through {
            let number = self.add(vertex, AlongRow::empty());
            self.link(last, number);
            last = number;
        }
        self.link(last, to);
    }

    /// Asks `revision` about the two ends of each segment.
    pub fn revise(&mut self, revision: impl Fn(Vertex, Vertex) -> Revision) {
        self.lengthen_links();
        for from in 0..self.nodes.len() {
            if self.next[from] == NONE {
                continue;
            }
            let to = self.next[from] as usize;
            match revision(self.nodes[from].vertex(), self.nodes[to].vertex()) {
                Revision::Keep => {}
                Revision::Remove => {
                    self.next[from] = NONE;
                    self.reached[to] = false;
                }
                Revision::Fragile { through } => {
                    self.nodes[from].marks |= Marks::FRAGILE;
                    self.nodes[to].marks |= Marks::FRAGILE;
                    let start = self.nodes[from].vertex();
                    let marks = start.marks - Marks::FROM_SHADER;
                    let bend = through.map(|point| Vertex {
                        point,
                        marks,
                        ..start
                    });
                    self.link_through(from as u32, bend, to as u32);
                }
            }
        }
    }

    /// Follows the links, and leaves the linker empty.
    pub fn finish(&mut self) -> Pieces {
        self.follow_all();
        self.take_pieces()
    }

    pub(super) fn follow_all(&mut self) {
        let count = self.nodes.len();
        // A closed chain repeats a point, and has at least two crossings.
        let most_points = count * 3 / 2 + 1;
        if self.points.len() < most_points {
            self.points.resize(most_points, [0.0; 2]);
            self.marks.resize(most_points, Marks::empty());
        }
        self.lengthen_links();

        let mut used = 0;
        for first in 0..count {
            if !self.reached[first] && self.next[first] != NONE {
                used = self.follow(first, false, used);
            }
        }
        // With the open chains taken, whatever still leads somewhere is a loop.
        for first in 0..count {
            if self.next[first] != NONE {
                used = self.follow(first, true, used);
            }
        }
        self.reached[..count].fill(false);
    }

    /// Writes a chain's points from `start` on, and returns where they end. Each link is cleared
    /// as it is followed, so a loop ends when it comes back to its first crossing.
    #[inline(always)]
    fn follow(&mut self, first: usize, closed: bool, start: usize) -> usize {
        let head = self.nodes[first];
        let chain = self.chains.len() as u32;
        // As slices, their addresses and lengths stay in registers.
        let nodes = &mut self.nodes[..];
        let links = &mut self.next[..];
        let points = &mut self.points[..];
        let marks = &mut self.marks[..];

        let mut at = first;
        let mut end = start;
        let mut last_point = [f64::NAN; 2];
        let mut all_marks = Marks::empty();
        loop {
            let node = &mut nodes[at];
            node.chain = chain;
            all_marks |= node.marks;
            if node.point != last_point {
                last_point = node.point;
                points[end] = node.point;
                marks[end] = node.marks;
                end += 1;
            } else {
                marks[end - 1] |= node.marks;
            }
            match std::mem::replace(&mut links[at], NONE) {
                NONE => break,
                next => at = next as usize,
            }
        }
        if closed {
            let both_ends = marks[start] | marks[end - 1];
            marks[start] = both_ends;
            marks[end - 1] = both_ends;
        }

        self.chains.push(Chain {
            piece: Piece {
                start: start as u32,
                len: (end - start) as u32,
                level: head.level.into(),
                closed,
                first_edge: head.edge,
                last_edge: nodes[at].edge,
            },
            first_node: first as u32,
            along_row: head.along_row,
            marks: all_marks,
            used: Marks::empty(),
        });
        end
    }

    /// Copies out the chains that are still needed, into no more memory than they take.
    pub(super) fn take_pieces(&mut self) -> Pieces {
        self.chains.retain(|chain| {
            // An open piece of no length still carries two ids that belong together.
            let is_speck = chain.piece.closed && chain.piece.len == 1;
            !is_speck && chain.used != Marks::USED_ABOVE | Marks::USED_BELOW
        });
        self.chains.sort_by_key(|chain| chain.piece.level);

        let total = self
            .chains
            .iter()
            .map(|chain| chain.piece.len as usize)
            .sum();
        let mut pieces = Pieces {
            points: Vec::with_capacity(total),
            marks: Vec::with_capacity(total),
            pieces: Vec::with_capacity(self.chains.len()),
            boundary: std::mem::take(&mut self.boundary),
        };
        for Chain { piece, used, .. } in self.chains.drain(..) {
            self.marks[piece.start as usize] |= used;
            pieces.push(
                piece,
                &self.points[piece.range()],
                &self.marks[piece.range()],
            );
        }
        self.nodes.clear();
        pieces
    }
}
