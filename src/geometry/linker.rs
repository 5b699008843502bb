//! Chains the crossings of one part of a field into pieces whose ends are named by integers.

use rustc_hash::FxHashMap;

use super::Point;

const NONE: u32 = u32::MAX;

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
    /// Each piece's level, points and marks.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &[Point], &[u8])> {
        self.pieces.iter().map(|piece| {
            let (points, marks) = self.vertices(piece);
            (piece.level, points, marks)
        })
    }

    pub(super) fn vertices(&self, piece: &Piece) -> (&[Point], &[u8]) {
        let range = piece.start as usize..(piece.start + piece.len) as usize;
        (&self.points[range.clone()], &self.marks[range])
    }
}

#[derive(Clone, Copy)]
struct Node {
    point: Point,
    edge: u64,
    next: u32,
    level: u16,
    mark: u8,
    has_previous: bool,
}

/// Crossings, numbered in the order they are added, and the segments between them.
#[derive(Default)]
pub(crate) struct Linker {
    nodes: Vec<Node>,
    pub rim: Vec<RimEdge>,
}

impl Linker {
    /// The number that the next crossing will get.
    #[inline]
    pub fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    #[inline]
    pub fn add(&mut self, Vertex { point, edge, level, mark }: Vertex) -> u32 {
        self.nodes.push(Node { point, edge, next: NONE, level: level as u16, mark, has_previous: false });
        self.len() - 1
    }

    /// Records a segment, which has higher values on its left.
    #[inline]
    pub fn link(&mut self, from: u32, to: u32) {
        self.nodes[from as usize].next = to;
        self.nodes[to as usize].has_previous = true;
    }

    /// Follows the links. The linker is left empty, with its memory kept for the next part.
    pub fn finish(&mut self) -> Pieces {
        let mut out = Pieces { rim: std::mem::take(&mut self.rim), ..Pieces::default() };
        // Closed pieces repeat a point, and have at least three others.
        out.points.reserve(self.nodes.len() * 4 / 3);
        out.marks.reserve(self.nodes.len() * 4 / 3);
        // Once the open chains are taken, whatever is still linked is a loop.
        for closed in [false, true] {
            for first in 0..self.nodes.len() {
                let node = &self.nodes[first];
                if node.has_previous == closed && node.next != NONE {
                    self.follow(first, closed, &mut out);
                }
            }
        }
        out.pieces.sort_by_key(|piece| piece.level);
        self.nodes.clear();
        out
    }

    #[inline]
    fn follow(&mut self, first: usize, closed: bool, out: &mut Pieces) {
        let start = out.points.len();
        let head = self.nodes[first];
        let (mut at, mut last) = (first, [f64::NAN; 2]);
        loop {
            let node = &mut self.nodes[at];
            if node.point != last {
                last = node.point;
                out.points.push(last);
                out.marks.push(node.mark);
            } else if let Some(mark) = out.marks.last_mut() {
                *mark |= node.mark;
            }
            match std::mem::replace(&mut node.next, NONE) {
                NONE => break,
                next => at = next as usize,
            }
        }
        let len = out.points.len() - start;
        if closed {
            let mark = out.marks[start] | out.marks[start + len - 1];
            (out.marks[start], out.marks[start + len - 1]) = (mark, mark);
        }
        // An open piece of no length still carries two names that belong together.
        if !closed || len > 1 {
            let edges = [head.edge, self.nodes[at].edge];
            out.pieces.push(Piece { start: start as u32, len: len as u32, level: head.level.into(), closed, edges });
        }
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
    pub fn number(&mut self, vertex: Vertex) -> u32 {
        match self.waiting.entry((vertex.edge, vertex.level)) {
            std::collections::hash_map::Entry::Vacant(entry) => *entry.insert(self.linker.add(vertex)),
            std::collections::hash_map::Entry::Occupied(entry) => {
                let number = entry.remove();
                self.linker.nodes[number as usize].mark |= vertex.mark;
                number
            }
        }
    }

    pub fn segment(&mut self, from: Vertex, to: Vertex) {
        self.arc(from, [], to);
    }

    /// Links two crossings through points between them, which need no names.
    pub fn arc(&mut self, from: Vertex, through: impl IntoIterator<Item = (Point, u8)>, to: Vertex) {
        let mut last = self.number(from);
        for (point, mark) in through {
            let next = self.linker.add(Vertex { point, mark, ..from });
            self.linker.link(last, next);
            last = next;
        }
        let end = self.number(to);
        self.linker.link(last, end);
    }

    pub fn finish(&mut self) -> Pieces {
        self.waiting.clear();
        self.linker.finish()
    }
}
