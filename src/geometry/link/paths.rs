//! Takes lines whose vertices are already in order, as the GPU gives them.

use super::collector::TileOutput;
use super::pieces::{Piece, Pieces, Vertex};
use crate::geometry::{Marks, Shapes};

/// Makes each line of one part of a field a piece, or finishes it if it needs nothing more.
pub(crate) struct PathWriter {
    pieces: Pieces,
    finished: Shapes,
    finishes_loops: bool,
    mirrored: bool,
}

impl PathWriter {
    pub fn with_room(points: usize) -> Self {
        Self {
            pieces: Pieces {
                points: Vec::with_capacity(points),
                marks: Vec::with_capacity(points),
                ..Pieces::default()
            },
            finished: Shapes::default(),
            finishes_loops: false,
            mirrored: false,
        }
    }

    /// Has loops that need no repair written as finished lines. `mirrored` says that left and right
    /// are swapped between indices and output.
    pub fn finish_loops(&mut self, mirrored: bool) {
        self.finishes_loops = true;
        self.mirrored = mirrored;
    }

    /// Adds a line with higher values on its left. A loop's first vertex is given only once.
    #[inline(always)]
    pub fn add(&mut self, mut vertices: impl Iterator<Item = Vertex>, closed: bool) {
        let Some(first) = vertices.next() else { return };
        let start = self.pieces.points.len();
        self.pieces.points.push(first.point);
        self.pieces.marks.push(first.marks);

        let mut last = first;
        for vertex in vertices {
            self.push_after(last, vertex);
            last = vertex;
        }
        if closed {
            self.push_after(last, first);
            last = first;
        }
        self.end_line(Piece {
            start: start as u32,
            len: (self.pieces.points.len() - start) as u32,
            level: first.level,
            closed,
            first_edge: first.edge,
            last_edge: last.edge,
        });
    }

    #[inline(always)]
    fn push_after(&mut self, last: Vertex, vertex: Vertex) {
        if vertex.point != last.point {
            self.pieces.points.push(vertex.point);
            self.pieces.marks.push(vertex.marks);
        } else if let Some(marks) = self.pieces.marks.last_mut() {
            *marks |= vertex.marks;
        }
    }

    fn end_line(&mut self, piece: Piece) {
        let Pieces {
            points,
            marks,
            pieces,
            ..
        } = &mut self.pieces;
        let range = piece.range();
        // An open piece of no length still carries two ids that belong together.
        if !piece.closed {
            return pieces.push(piece);
        }
        if piece.len > 1 {
            if !self.finishes_loops || Marks::FRAGILE.any_in(&marks[range.clone()]) {
                let of_both_ends = marks[range.start] | marks[range.end - 1];
                marks[range.start] = of_both_ends;
                marks[range.end - 1] = of_both_ends;
                return pieces.push(piece);
            }
            self.finished
                .push_line(piece.level, &points[range.clone()], self.mirrored);
        }
        points.truncate(range.start);
        marks.truncate(range.start);
    }

    pub fn into_output(mut self) -> TileOutput {
        self.pieces.pieces.sort_by_key(|piece| piece.level);
        // Where most lines were finished, the room that they passed through is not kept.
        if 2 * self.pieces.points.len() < self.pieces.points.capacity() {
            self.pieces.points.shrink_to_fit();
            self.pieces.marks.shrink_to_fit();
        }
        TileOutput {
            parts: vec![self.pieces],
            finished: self.finished,
        }
    }
}
