//! Cells of the quadtree.
//!
//! Their corners are dyadic fractions of the frame's cells, which doubles hold exactly. So
//! neighbours agree on what they share.

use crate::field::Frame;
use crate::geometry::CellEdge;
use crate::math::{Bounds, Point};

/// A rectangle of indices inside one cell of the frame, its root.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub area: Bounds,
}

/// Which of a cell's dimensions are halved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Halving {
    Width,
    Height,
    Both,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Bottom,
    Right,
    Top,
    Left,
}

/// What lies beyond a side.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Beyond {
    SameRoot,
    Root([usize; 2]),
    Outside,
}

impl Halving {
    pub fn child_count(self) -> usize {
        if self == Self::Both { 4 } else { 2 }
    }
}

impl Side {
    /// Counter-clockwise.
    pub const ALL: [Self; 4] = [Self::Bottom, Self::Right, Self::Top, Self::Left];

    /// The axis that it runs along.
    pub fn along(self) -> usize {
        self as usize % 2
    }

    /// Whether going counter-clockwise along it is going toward greater indices.
    pub fn runs_forward(self) -> bool {
        matches!(self, Self::Bottom | Self::Right)
    }

    /// Whether the cell lies toward lesser indices from it.
    pub fn is_far(self) -> bool {
        matches!(self, Self::Right | Self::Top)
    }

    pub fn cell_edge(self) -> CellEdge {
        CellEdge::SIDES[self as usize]
    }
}

impl Cell {
    pub fn whole(root: [usize; 2]) -> Self {
        let min = root.map(|index| index as f64);
        let max = min.map(|index| index + 1.0);
        Self {
            area: Bounds { min, max },
        }
    }

    pub fn root(self) -> [usize; 2] {
        self.area.min.map(|index| index as usize)
    }

    pub fn is_root(self) -> bool {
        self.area.size() == [1.0; 2]
    }

    /// The ends of a side, the lesser first.
    pub fn ends_of(self, side: Side) -> [Point; 2] {
        let corners = self.area.corners();
        side.cell_edge().ends().map(|corner| corners[corner])
    }

    pub fn children(self, halving: Halving) -> impl Iterator<Item = Self> {
        let Bounds { min, max } = self.area;
        let middle = self.area.centre();
        let corners = self.area.corners();
        (0..halving.child_count()).map(move |child| {
            let diagonal = match halving {
                Halving::Both => [corners[child], middle],
                Halving::Width => [corners[child], [middle[0], max[1]]],
                Halving::Height => [[min[0], middle[1]], corners[child + 1]],
            };
            Self {
                area: Bounds::around(diagonal),
            }
        })
    }

    pub fn beyond(self, side: Side, frame: &Frame) -> Beyond {
        let across = 1 - side.along();
        let mut root = self.root();
        let (line, root_line, step) = if side.is_far() {
            (self.area.max[across], root[across] + 1, 1)
        } else {
            (self.area.min[across], root[across], -1)
        };
        if line != root_line as f64 {
            return Beyond::SameRoot;
        }
        root[across] = root[across].wrapping_add_signed(step);
        if frame.cell_range(across).contains(&root[across]) {
            Beyond::Root(root)
        } else {
            Beyond::Outside
        }
    }
}
