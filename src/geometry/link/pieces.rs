//! What every extractor returns: stretches of line whose ends have ids, and the boundary.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::geometry::{EdgeId, Marks};
use crate::math::Point;

/// The place where one level crosses one edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    pub point: Point,
    pub edge: EdgeId,
    pub level: u32,
    pub marks: Marks,
}

/// An edge of the valid domain, with the domain on its left.
///
/// Two with the same id cancel. So a part of a field can give its whole outline, and a cell with
/// nothing in it can give a side on its neighbour's behalf, without knowing what lies beyond.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct BoundaryEdge {
    pub edge: EdgeId,
    pub ends: [Point; 2],
    /// The bands that its ends are in.
    pub bands: [u32; 2],
    /// The marks of its ends.
    pub marks: Marks,
}

/// A stretch of one level's line, with higher values on its left.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Piece {
    /// Where its vertices start, and how many there are. It may have just one.
    pub start: u32,
    pub len: u32,
    pub level: u32,
    pub closed: bool,
    pub first_edge: EdgeId,
    pub last_edge: EdgeId,
}

impl Piece {
    pub fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

/// What an extractor found in one part of a field.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Pieces {
    pub(super) points: Vec<Point>,
    pub(super) marks: Vec<Marks>,
    /// In order of level.
    pub(super) pieces: Vec<Piece>,
    pub(super) boundary: Vec<BoundaryEdge>,
}

impl Pieces {
    /// A part with no line in it.
    pub fn of_boundary(boundary: Vec<BoundaryEdge>) -> Self {
        Self {
            boundary,
            ..Self::default()
        }
    }

    /// Adds a copy of `piece` that has these vertices.
    pub(super) fn push(&mut self, piece: Piece, points: &[Point], marks: &[Marks]) {
        self.pieces.push(Piece {
            start: self.points.len() as u32,
            len: points.len() as u32,
            ..piece
        });
        self.points.extend_from_slice(points);
        self.marks.extend_from_slice(marks);
    }

    pub(super) fn at_level(&self, level: u32) -> impl Iterator<Item = &Piece> {
        let first = self.pieces.partition_point(|piece| piece.level < level);
        self.pieces[first..]
            .iter()
            .take_while(move |piece| piece.level == level)
    }

    /// Gives each edge the id that `rename` returns for it, so that edges can be made one.
    pub fn rename_edges(&mut self, rename: impl Fn(EdgeId) -> EdgeId) {
        for piece in self.pieces.iter_mut().filter(|piece| !piece.closed) {
            piece.first_edge = rename(piece.first_edge);
            piece.last_edge = rename(piece.last_edge);
        }
        for boundary in &mut self.boundary {
            boundary.edge = rename(boundary.edge);
        }
    }

    /// Makes the pieces of a field into those of its negation, as [`Shapes::negate`] does.
    ///
    /// [`Shapes::negate`]: crate::geometry::Shapes::negate
    pub fn negate(&mut self, level_count: usize) {
        let level_count = level_count as u32;
        self.pieces.reverse();
        for piece in &mut self.pieces {
            piece.level = level_count - 1 - piece.level;
            std::mem::swap(&mut piece.first_edge, &mut piece.last_edge);
            self.points[piece.range()].reverse();

            let marks = &mut self.marks[piece.range()];
            let old_first = marks[0];
            marks.reverse();
            for (old, new) in [
                (Marks::USED_ABOVE, Marks::USED_BELOW),
                (Marks::USED_BELOW, Marks::USED_ABOVE),
            ] {
                for end in [0, marks.len() - 1] {
                    marks[end].set(new, old_first.contains(old));
                }
            }
        }
        for boundary in &mut self.boundary {
            boundary.bands = boundary.bands.map(|band| level_count - band);
        }
    }
}
