//! Chains the crossings of one part of a field into pieces whose ends are named by integers.

use rustc_hash::FxHashMap;

use super::mark;
use crate::math::Point;

pub(super) const NONE: u32 = u32::MAX;

/// The place where one level crosses one edge. `(edge, level)` is its name throughout a field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    pub point: Point,
    pub edge: u64,
    pub level: u32,
    pub mark: u8,
}

/// An edge of the valid domain, with the domain on its left. Two with the same name cancel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RimEdge {
    pub edge: u64,
    pub ends: [Point; 2],
    pub bands: [u32; 2],
    /// The mark of its ends.
    pub mark: u8,
}

/// A stretch of one level's line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub start: u32,
    pub len: u32,
    pub level: u32,
    pub closed: bool,
    /// The edges it starts and ends on.
    pub edges: [u64; 2],
}

impl Piece {
    pub fn range(&self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

/// What an extractor found in one part of a field.
#[derive(Debug, Default)]
pub(crate) struct Pieces {
    pub(super) points: Vec<Point>,
    pub(super) marks: Vec<u8>,
    /// In order of level.
    pub(super) pieces: Vec<Piece>,
    pub(super) rim: Vec<RimEdge>,
}

impl Pieces {
    #[cfg(all(feature = "gpu", feature = "plot"))]
    /// Each piece's level, points and marks.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &[Point], &[u8])> {
        self.pieces.iter().map(|piece| {
            let (points, marks) = self.vertices(piece);
            (piece.level, points, marks)
        })
    }

    pub(super) fn vertices(&self, piece: &Piece) -> (&[Point], &[u8]) {
        (&self.points[piece.range()], &self.marks[piece.range()])
    }
}

#[derive(Clone, Copy)]
struct Node {
    point: Point,
    edge: u64,
    /// The chain that it is in, once followed.
    chain: u32,
    level: u16,
    mark: u8,
    state: u8,
}

/// Bits of a node's state.
const RISES: u8 = 1;
const BEGINS_ROW: u8 = 2;

/// A piece in the linker's own memory.
pub(super) struct Chain {
    pub piece: Piece,
    first_node: u32,
    /// Whether the field rises along the edge of its first crossing.
    pub rises: bool,
    /// The marks of all its vertices.
    pub marks: u8,
    /// The sides of it that are already in a result.
    pub done: u8,
}

/// Crossings, numbered in the order they are added, and the segments between them.
#[derive(Default)]
pub(crate) struct Linker {
    nodes: Vec<Node>,
    /// The crossing that each leads to, until it is followed. Apart from the nodes, the links stay in the nearest cache.
    next: Vec<u32>,
    /// Whether another leads to each. It is as long as `next`, which may be longer or shorter than `nodes`.
    reached: Vec<bool>,
    pub rim: Vec<RimEdge>,
    pub(super) points: Vec<Point>,
    marks: Vec<u8>,
    pub(super) chains: Vec<Chain>,
}

impl Linker {
    /// The number that the next crossing will get.
    #[inline]
    pub fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    /// `rises` says whether the field does along the edge. Only [`harvest`](Self::harvest) reads it.
    #[inline]
    pub fn add(
        &mut self,
        Vertex {
            point,
            edge,
            level,
            mark,
        }: Vertex,
        rises: bool,
    ) -> u32 {
        self.nodes.push(Node {
            point,
            edge,
            chain: NONE,
            level: level as u16,
            mark,
            state: RISES * u8::from(rises),
        });
        self.len() - 1
    }

    /// Notes that this crossing, if there is one, is the first along a row of samples.
    pub fn begin_row(&mut self, first: u32) {
        self.nodes
            .get_mut(first as usize)
            .into_iter()
            .for_each(|node| node.state |= BEGINS_ROW);
    }

    /// Replaces each crossing's position and mark.
    #[inline(always)]
    pub fn place_all(&mut self, place: impl Fn(Vertex) -> (Point, u8)) {
        for node in &mut self.nodes {
            (node.point, node.mark) = place(Vertex {
                point: node.point,
                edge: node.edge,
                level: node.level.into(),
                mark: node.mark,
            });
        }
    }

    /// Records a segment, which has higher values on its left.
    #[inline]
    pub fn link(&mut self, from: u32, to: u32) {
        if from.max(to) as usize >= self.next.len() {
            self.lengthen_links();
        }
        (self.next[from as usize], self.reached[to as usize]) = (to, true);
    }

    #[cold]
    fn lengthen_links(&mut self) {
        let len = self.next.len().max(self.nodes.capacity());
        self.next.resize(len, NONE);
        self.reached.resize(len, false);
    }

    /// Links two crossings through new ones, given in the order of travel.
    #[inline(always)]
    pub fn link_through(&mut self, from: u32, through: impl Iterator<Item = Vertex>, to: u32) {
        let mut last = from;
        for vertex in through {
            let number = self.add(vertex, false);
            self.link(last, number);
            last = number;
        }
        self.link(last, to);
    }

    /// Follows the links. The linker is left empty, with its memory kept for the next part.
    pub fn finish(&mut self) -> Pieces {
        self.follow_all();
        self.pack()
    }

    pub(super) fn follow_all(&mut self) {
        // A closed chain repeats a point, and has at least two crossings.
        self.points.resize(
            self.points.len().max(self.nodes.len() * 3 / 2 + 1),
            [0.0; 2],
        );
        self.marks.resize(self.points.len(), 0);
        self.lengthen_links();
        let (count, mut used) = (self.nodes.len(), 0);
        // Once the open chains are taken, whatever still leads somewhere is a loop.
        for first in 0..count {
            if !self.reached[first] && self.next[first] != NONE {
                used = self.follow(first, false, used);
            }
        }
        for first in 0..count {
            if self.next[first] != NONE {
                used = self.follow(first, true, used);
            }
        }
        self.reached[..count].fill(false);
    }

    /// Writes a chain's points from `start` on, and returns where they end.
    #[inline(always)]
    fn follow(&mut self, first: usize, closed: bool, start: usize) -> usize {
        let (head, chain) = (self.nodes[first], self.chains.len() as u32);
        let (mut at, mut end, mut last, mut all_marks) = (first, start, [f64::NAN; 2], 0);
        let (nodes, links) = (&mut self.nodes[..], &mut self.next[..]);
        let (points, marks) = (&mut self.points[..], &mut self.marks[..]);
        loop {
            let node = &mut nodes[at];
            node.chain = chain;
            all_marks |= node.mark;
            if node.point != last {
                last = node.point;
                (points[end], marks[end]) = (last, node.mark);
                end += 1;
            } else {
                marks[end - 1] |= node.mark;
            }
            match std::mem::replace(&mut links[at], NONE) {
                NONE => break,
                next => at = next as usize,
            }
        }
        if closed {
            let mark = self.marks[start] | self.marks[end - 1];
            (self.marks[start], self.marks[end - 1]) = (mark, mark);
        }
        let piece = Piece {
            start: start as u32,
            len: (end - start) as u32,
            level: head.level.into(),
            closed,
            edges: [head.edge, self.nodes[at].edge],
        };
        self.chains.push(Chain {
            piece,
            first_node: first as u32,
            rises: head.state & RISES != 0,
            marks: all_marks,
            done: 0,
        });
        end
    }

    /// The chain of the crossing just before a chain's first, if that is on the same row of samples.
    pub(super) fn chain_before(&self, chain: &Chain) -> Option<u32> {
        let first = chain.first_node as usize;
        (first > 0 && self.nodes[first].state & BEGINS_ROW == 0)
            .then(|| self.nodes[first - 1].chain)
            .filter(|&before| before != NONE)
    }

    /// Copies out the chains that are still needed, into no more memory than they take.
    pub(super) fn pack(&mut self) -> Pieces {
        // An open piece of no length still carries two names that belong together.
        self.chains.retain(|chain| {
            chain.done != mark::LEFT_DONE | mark::RIGHT_DONE
                && (chain.piece.len > 1 || !chain.piece.closed)
        });
        self.chains.sort_by_key(|chain| chain.piece.level);
        let total = self
            .chains
            .iter()
            .map(|chain| chain.piece.len as usize)
            .sum();
        let (pieces, rim) = (
            Vec::with_capacity(self.chains.len()),
            std::mem::take(&mut self.rim),
        );
        let mut out = Pieces {
            points: Vec::with_capacity(total),
            marks: Vec::with_capacity(total),
            pieces,
            rim,
        };
        for Chain { piece, done, .. } in self.chains.drain(..) {
            self.marks[piece.start as usize] |= done;
            out.pieces.push(Piece {
                start: out.points.len() as u32,
                ..piece
            });
            out.points.extend_from_slice(&self.points[piece.range()]);
            out.marks.extend_from_slice(&self.marks[piece.range()]);
        }
        self.nodes.clear();
        out
    }
}

/// A [`Linker`] for extractors that meet each crossing twice and do not remember its number.
#[derive(Default)]
pub(crate) struct NamedLinker {
    pub linker: Linker,
    /// Crossings met only once so far.
    waiting: FxHashMap<(u64, u32), u32>,
}

impl NamedLinker {
    #[inline(always)]
    pub fn number(&mut self, vertex: Vertex) -> u32 {
        match self.waiting.entry((vertex.edge, vertex.level)) {
            std::collections::hash_map::Entry::Vacant(entry) => {
                *entry.insert(self.linker.add(vertex, false))
            }
            std::collections::hash_map::Entry::Occupied(entry) => {
                let number = entry.remove();
                self.linker.nodes[number as usize].mark |= vertex.mark;
                number
            }
        }
    }

    #[inline(always)]
    pub fn segment(&mut self, from: Vertex, to: Vertex) {
        let (start, end) = (self.number(from), self.number(to));
        self.linker.link(start, end);
    }

    /// Links two crossings through points between them, which need no names.
    pub fn arc(
        &mut self,
        from: Vertex,
        through: impl IntoIterator<Item = (Point, u8)>,
        to: Vertex,
    ) {
        let (start, end) = (self.number(from), self.number(to));
        self.linker.link_through(
            start,
            through.into_iter().map(|(point, mark)| Vertex {
                point,
                mark,
                ..from
            }),
            end,
        );
    }

    pub fn finish(&mut self) -> Pieces {
        self.waiting.clear();
        self.linker.finish()
    }
}
