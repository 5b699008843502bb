//! The edge of a lattice's valid domain: the sides of its frame, and the borders of its holes.
//!
//! A cell gives its part without a look at its neighbours. One with nothing in it gives its sides
//! on their behalf, and where the neighbour is as empty, or the frame ends, the two cancel.

use super::cell::{CellRules, Coverage};
use crate::geometry::{BoundaryEdge, CellEdge, EdgeId, Marks};
use crate::levels::MISSING;

impl CellRules<'_> {
    /// Calls `add` with what a cell that is not whole gives to the boundary.
    pub(super) fn boundary_of_cell(
        &self,
        cell: [usize; 2],
        bands: [u32; 4],
        coverage: Coverage,
        mut add: impl FnMut(BoundaryEdge),
    ) {
        let mut add_between = |edge: CellEdge, corners: [usize; 2]| {
            let bands = corners.map(|corner| bands[corner]);
            if !bands.contains(&MISSING) {
                add(self.boundary_edge(cell, edge, corners, bands));
            }
        };
        match coverage {
            Coverage::Whole => {}
            Coverage::Triangle { missing } => {
                let diagonal = [CellEdge::Falling, CellEdge::Rising][missing % 2];
                add_between(diagonal, [(missing + 3) % 4, (missing + 1) % 4]);
            }
            Coverage::Nothing => {
                for (corner, side) in CellEdge::SIDES.into_iter().enumerate() {
                    // Clockwise round this cell has the neighbour on the left.
                    add_between(side, [(corner + 1) % 4, corner]);
                }
            }
        }
    }

    /// A cell's side that is on the frame's, given the bands at its [ends](CellEdge::ends).
    pub(super) fn frame_side(
        &self,
        cell: [usize; 2],
        side: CellEdge,
        mut bands: [u32; 2],
    ) -> Option<BoundaryEdge> {
        if bands.contains(&MISSING) {
            return None;
        }
        let corners = [side as usize, (side as usize + 1) % 4];
        if corners != side.ends() {
            bands.reverse();
        }
        let mut edge = self.boundary_edge(cell, side, corners, bands);
        // A curvilinear frame can bend round to touch itself.
        if self.frame.curvilinear().is_some() {
            edge.marks = Marks::FRAGILE;
        }
        Some(edge)
    }

    fn boundary_edge(
        &self,
        cell: [usize; 2],
        edge: CellEdge,
        corners: [usize; 2],
        bands: [u32; 2],
    ) -> BoundaryEdge {
        BoundaryEdge {
            edge: EdgeId::of_cell(cell, edge),
            ends: corners.map(|corner| self.frame.sample(corner_sample(cell, corner))),
            bands,
            marks: if self.is_irregular(cell) {
                Marks::FRAGILE
            } else {
                Marks::TOUCH
            },
        }
    }

    /// Each cell along the sides of the frame, with its side that is on it.
    pub(super) fn cells_along_frame(&self) -> impl Iterator<Item = ([usize; 2], CellEdge)> {
        let [columns, rows] = self.frame.cell_ranges();
        let [first_column, last_column] = [columns.start, columns.end - 1];
        let [first_row, last_row] = [rows.start, rows.end - 1];
        let level_sides = columns.flat_map(move |column| {
            [
                ([column, first_row], CellEdge::Bottom),
                ([column, last_row], CellEdge::Top),
            ]
        });
        let upright_sides = rows.flat_map(move |row| {
            [
                ([first_column, row], CellEdge::Left),
                ([last_column, row], CellEdge::Right),
            ]
        });
        level_sides.chain(upright_sides)
    }
}

/// For the GPU, which finds the segments and leaves the boundary to the CPU.
#[cfg(feature = "gpu")]
impl CellRules<'_> {
    /// The sides of the frame, for the cells that are `wanted`.
    pub fn boundary_of_frame(&self, wanted: impl Fn([usize; 2]) -> bool) -> Vec<BoundaryEdge> {
        let edge = |(cell, side): ([usize; 2], CellEdge)| {
            let bands = self.bands_of(cell);
            self.frame_side(cell, side, side.ends().map(|end| bands[end]))
        };
        self.cells_along_frame()
            .filter(|&(cell, _)| wanted(cell))
            .filter_map(edge)
            .collect()
    }

    /// Adds the boundary of a cell with a missing corner. Returns whether any of the cell is left.
    pub fn add_boundary_of_hole(&self, cell: [usize; 2], edges: &mut Vec<BoundaryEdge>) -> bool {
        let bands = self.bands_of(cell);
        let coverage = self.coverage(cell, bands);
        self.boundary_of_cell(cell, bands, coverage, |edge| edges.push(edge));
        coverage != Coverage::Nothing
    }
}

/// The column and row of one of a cell's corners.
#[inline(always)]
pub(super) fn corner_sample([column, row]: [usize; 2], corner: usize) -> [usize; 2] {
    [
        column + usize::from(corner == 1 || corner == 2),
        row + usize::from(corner >= 2),
    ]
}
