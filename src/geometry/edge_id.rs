//! Integer ids for the edges that contours cross.
//!
//! A level crosses an edge at most once, so an edge's id and a level name one vertex throughout a
//! field. Pieces from different cells, threads, processors or machines are joined by these names,
//! and never by comparing positions.

use serde::{Deserialize, Serialize};

use crate::math::Point;

/// The place in a cell that follows its four corners.
pub(crate) const CENTRE: usize = 4;

/// An edge in or around a grid cell. The shaders use the same numbers.
///
/// ```text
///  row + 1   3-------Top-------2        Rising runs from corner 0 to 2, and
///            |                 |        Falling from corner 1 to 3.
///           Left      4      Right      Spoke k runs from corner k to the centre, 4.
///            |                 |
///  row       0-----Bottom------1
///          column          column + 1
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CellEdge {
    Bottom,
    Right,
    Top,
    Left,
    Rising,
    Falling,
    Spoke0,
    Spoke1,
    Spoke2,
    Spoke3,
}

impl CellEdge {
    /// In the order of their numbers.
    pub const ALL: [Self; 10] = [
        Self::Bottom,
        Self::Right,
        Self::Top,
        Self::Left,
        Self::Rising,
        Self::Falling,
        Self::Spoke0,
        Self::Spoke1,
        Self::Spoke2,
        Self::Spoke3,
    ];

    /// Counter-clockwise: side `k` lies between corner `k` and the next.
    pub const SIDES: [Self; 4] = [Self::Bottom, Self::Right, Self::Top, Self::Left];

    /// Where the corners and the centre lie in a cell, in columns and rows.
    pub const PLACES: [Point; 5] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.5, 0.5]];

    /// The places that it runs from and to. Sides run toward greater indices, so that both their
    /// cells interpolate alike.
    #[inline(always)]
    pub fn ends(self) -> [usize; 2] {
        match self {
            Self::Bottom => [0, 1],
            Self::Right => [1, 2],
            Self::Top => [3, 2],
            Self::Left => [0, 3],
            Self::Rising => [0, 2],
            Self::Falling => [1, 3],
            Self::Spoke0 => [0, CENTRE],
            Self::Spoke1 => [1, CENTRE],
            Self::Spoke2 => [2, CENTRE],
            Self::Spoke3 => [3, CENTRE],
        }
    }
}

/// The id of an edge, which is the same from the cells on both its sides.
///
/// | Extractor          | Top bits | The rest, from high to low                        |
/// |--------------------|----------|---------------------------------------------------|
/// | Grid               | `0`      | row (31 bits), column (29), which edge (3)        |
/// | Quadtree, shared   | `10`     | position among the vertices (61), axis (1)        |
/// | Quadtree, one leaf | `11`     | leaf (34), edge (28)                              |
/// | Mesh               | `0`      | lesser node (31), greater node (30), part (2)     |
/// | Inside a triangle  | `1`      | triangle (39), cut (22), part (2)                 |
///
/// A field is either a mesh or not, so the last two kinds never meet the first three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct EdgeId(u64);

/// The edges whose ids a cell holds. Its top and its right side belong to its neighbours.
const OWNED_EDGES: [CellEdge; 8] = [
    CellEdge::Bottom,
    CellEdge::Left,
    CellEdge::Rising,
    CellEdge::Falling,
    CellEdge::Spoke0,
    CellEdge::Spoke1,
    CellEdge::Spoke2,
    CellEdge::Spoke3,
];

impl EdgeId {
    #[inline(always)]
    pub fn of_cell([column, row]: [usize; 2], edge: CellEdge) -> Self {
        let column = column + usize::from(edge == CellEdge::Right);
        let row = row + usize::from(edge == CellEdge::Top);
        // Its position in `OWNED_EDGES`.
        let which = match edge {
            CellEdge::Bottom | CellEdge::Top => 0,
            CellEdge::Left | CellEdge::Right => 1,
            inner => inner as u64 - 2,
        };
        Self((row as u64) << 32 | (column as u64) << 3 | which)
    }

    /// One of the edges whose ids a cell holds, by its number among those.
    #[cfg(feature = "gpu")]
    #[inline(always)]
    pub fn held_by([column, row]: [usize; 2], which: usize) -> Self {
        Self((row as u64) << 32 | (column as u64) << 3 | which as u64)
    }

    /// The column and row of the cell that holds a grid edge's id.
    #[inline(always)]
    pub fn cell(self) -> [usize; 2] {
        [(self.0 as u32 >> 3) as usize, (self.0 >> 32) as usize]
    }

    /// Which edge of that cell it is.
    #[inline(always)]
    pub fn cell_edge(self) -> CellEdge {
        OWNED_EDGES[self.0 as usize & 7]
    }

    /// For a side of a grid's cell, the axis that it runs along.
    #[inline(always)]
    pub fn side_axis(self) -> Option<usize> {
        let which = self.0 as usize & 7;
        (which < 2).then_some(which)
    }

    /// The quadtree's edge that follows the vertex at `position`, in the list for `axis`.
    pub fn between_leaves(axis: usize, position: usize) -> Self {
        Self(0b10 << 62 | (position as u64) << 1 | axis as u64)
    }

    /// An edge that belongs to one leaf of the quadtree alone.
    pub fn inside_leaf(leaf: usize, edge: usize) -> Self {
        Self(0b11 << 62 | (leaf as u64) << 28 | edge as u64)
    }

    #[inline(always)]
    pub fn between_nodes(a: u32, b: u32) -> Self {
        Self(u64::from(a.min(b)) << 32 | u64::from(a.max(b)) << 2)
    }

    /// The edge made by one cut of a cubic triangle.
    pub fn inside_triangle(triangle: usize, cut: u64) -> Self {
        Self(1 << 63 | (triangle as u64) << 24 | cut << 2)
    }

    /// One of up to four parts of a mesh's edge, on each of which a cubic only rises or falls.
    pub fn part(self, part: usize) -> Self {
        debug_assert!(part < 4 && self.0 & 3 == 0);
        Self(self.0 | part as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_give_a_shared_side_one_id() {
        let id = EdgeId::of_cell;
        assert_eq!(id([4, 7], CellEdge::Right), id([5, 7], CellEdge::Left));
        assert_eq!(id([4, 7], CellEdge::Top), id([4, 8], CellEdge::Bottom));
    }

    #[test]
    fn an_id_gives_back_its_cell_and_edge() {
        for edge in OWNED_EDGES {
            let id = EdgeId::of_cell([1 << 27, 3], edge);
            assert_eq!((id.cell(), id.cell_edge()), ([1 << 27, 3], edge));
        }
    }
}
