//! The positions of crossings.

use super::boundary::corner_sample;
use super::cell::CellRules;
use crate::field::Curvilinear;
use crate::geometry::{CENTRE, CellEdge, DeferredLinker, EdgeId, Linker, Marks, UnplacedCrossing};
use crate::math::fraction;
use crate::math::{Point, lerp};

impl CellRules<'_> {
    /// Gives every crossing its position, and returns the linker, ready to be finished.
    #[inline(always)]
    pub fn place<'l>(&self, linker: &'l mut DeferredLinker) -> &'l mut Linker {
        // The choice is made outside the loop, which is among the hottest.
        let linker = match self.frame.curvilinear() {
            None => linker.place(
                #[inline(always)]
                |crossing| {
                    let (t, marks) = self.locate(crossing);
                    (self.point_in_straight_frame(crossing.edge, t), marks)
                },
            ),
            Some(positions) => linker.place(|crossing| {
                let (t, marks) = self.locate(crossing);
                (point_among(positions, crossing.edge, t), marks)
            }),
        };
        self.revise_irregular_cells(linker);
        linker
    }

    /// How far along its edge a crossing lies, and its marks.
    #[inline(always)]
    fn locate(&self, crossing: UnplacedCrossing) -> (f64, Marks) {
        let [from, to] = crossing.values;
        let height = self.levels[crossing.level as usize];
        let t = fraction(from, to, height);
        (
            t,
            self.clearance
                .marks(t, to - from, || from == height || to == height),
        )
    }

    /// The point a fraction `t` along an edge.
    #[cfg(feature = "gpu")]
    #[inline(always)]
    pub fn point_on(&self, edge: EdgeId, t: f64) -> Point {
        match self.frame.curvilinear() {
            None => self.point_in_straight_frame(edge, t),
            Some(positions) => point_among(positions, edge, t),
        }
    }

    #[inline(always)]
    fn point_in_straight_frame(&self, edge: EdgeId, t: f64) -> Point {
        // Going by way of i64 converts in one instruction.
        let cell = edge.cell().map(|index| index as i64 as f64);
        let index = match edge.side_axis() {
            // The same bits as the general case, with no table and no branch on the axis.
            Some(axis) => {
                let up = t * axis as i32 as f64;
                [cell[0] + (t - up), cell[1] + up]
            }
            None => {
                let [from, to] = edge.cell_edge().ends().map(|place| CellEdge::PLACES[place]);
                [0, 1].map(|axis| (cell[axis] + from[axis]) + t * (to[axis] - from[axis]))
            }
        };
        self.frame.point(index)
    }
}

/// Every edge of a curvilinear cell is straight, its diagonals and spokes too.
#[inline(always)]
fn point_among(positions: &Curvilinear, edge: EdgeId, t: f64) -> Point {
    let cell @ [column, row] = edge.cell();
    let [from, to] = match edge.side_axis() {
        Some(axis) => [cell, [column + (1 - axis), row + axis]].map(|end| positions.sample(end)),
        None => edge.cell_edge().ends().map(|place| match place {
            CENTRE => positions.centre(cell),
            corner => positions.sample(corner_sample(cell, corner)),
        }),
    };
    lerp(from, to, t)
}
