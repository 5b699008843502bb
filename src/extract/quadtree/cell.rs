//! Cells of the quadtree, in integer coordinates so that neighbours agree exactly on what they share.

use crate::field::Frame;
use crate::math::{Bounds, Interval, Point};

/// Bits of a coordinate that lie below one cell of the frame.
pub(super) const FRACTION_BITS: u32 = 36;

/// A position, in units of 2^-36 of the frame's cells.
pub(super) type Place = [u64; 2];

pub(super) fn index_of(place: Place) -> Point {
    place.map(|v| v as f64 / (1u64 << FRACTION_BITS) as f64)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub min: Place,
    /// Halvings below a cell of the frame.
    pub depth: u32,
}

impl Cell {
    pub fn whole(cell: [usize; 2]) -> Self {
        Self {
            min: cell.map(|i| (i as u64) << FRACTION_BITS),
            depth: 0,
        }
    }

    /// The cell of the frame that it lies in.
    pub fn root(self) -> [usize; 2] {
        self.min.map(|v| (v >> FRACTION_BITS) as usize)
    }

    fn span(self) -> u64 {
        1 << (FRACTION_BITS - self.depth)
    }

    /// Counter-clockwise from `min`.
    pub fn corners(self) -> [Place; 4] {
        let ([x, y], span) = (self.min, self.span());
        [[x, y], [x + span, y], [x + span, y + span], [x, y + span]]
    }

    /// The ends of a side, the lesser first. Sides 0 and 2 run along axis 0.
    pub fn side(self, side: usize) -> [Place; 2] {
        let corners = self.corners();
        crate::geometry::CellEdge::SIDES[side]
            .ends()
            .map(|corner| corners[corner])
    }

    pub fn area(self) -> Bounds {
        Bounds {
            min: index_of(self.min),
            max: index_of(self.corners()[2]),
        }
    }

    pub fn children(self) -> [Self; 4] {
        let first = Self {
            depth: self.depth + 1,
            ..self
        };
        first.corners().map(|min| Self { min, ..first })
    }

    /// What lies beyond a side.
    pub fn beyond(self, side: usize, frame: &Frame) -> Beyond {
        let across = 1 - side % 2;
        let line = self.side(side)[0][across];
        if line.trailing_zeros() < FRACTION_BITS {
            return Beyond::SameRoot;
        }
        let mut root = self.root();
        root[across] =
            root[across].wrapping_add_signed(if side == 0 || side == 3 { -1 } else { 1 });
        if frame.cell_range(across).contains(&root[across]) {
            Beyond::Root(root)
        } else {
            Beyond::Outside
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Beyond {
    SameRoot,
    Root([usize; 2]),
    Outside,
}

/// What is known of a cell that is not subdivided.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// It lies wholly in this band.
    Clear(u32),
    /// Its curves are graphs over one axis, so they neither close nor meet inside it.
    Simple(Graph),
    /// Only samples tell what is in it.
    Rough { may_jump: bool },
}

/// Curves that give one coordinate as a function of the other.
#[derive(Clone, Copy, Debug)]
pub(super) struct Graph {
    /// The axis they are graphs over.
    pub along: usize,
    /// Bounds on their slope, in indices.
    pub slope: Interval,
    /// Whether the field rises along the other axis.
    pub rising: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Leaf {
    pub cell: Cell,
    pub kind: Kind,
    /// Subdivision was cut short here.
    pub unresolved: bool,
}

/// What to do with a cell.
#[derive(Clone, Copy, Debug)]
pub(super) enum Verdict {
    /// The field is undefined in all of it.
    Void,
    Keep(Kind),
    Split(Reason),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reason {
    /// A published test failed. These stop at the greatest depth.
    Test,
    /// It may hold a pole, a jump or the edge of the field's domain, which are located to the tolerance.
    Break,
    /// It may hold a curve that is not simple, which is followed well below the tolerance.
    Tangle,
    /// A curve may end on the edge of the domain here. It can do so at a tangent, where a small step aside
    /// is a long way along, so it is followed like a tangle.
    Fringe,
}
