//! How the crossings of one cell are linked: the plain cases, saddles, splits and missing corners.
//!
//! [`CellEdge`] has a diagram of a cell's corners and edges.

use crate::extract::polygon::{Clearance, corner_mean, join_triangle, saddle_above};
use crate::extract::{CellOptions, Split};
use crate::field::{Frame, Lattice};
use crate::geometry::{CENTRE, CellEdge, DeferredLinker, EdgeId, UnplacedCrossing};
use crate::levels::{MISSING, band_of, least_gap};

/// For each set of corners above a level, a bit each: the side that its segment starts on, and the
/// side that it ends on. The empty and the full set and the two saddles are not looked up.
#[rustfmt::skip]
const SEGMENT_SIDES: [[u8; 2]; 16] = [
    [0, 0], [0, 3], [1, 0], [1, 3], [2, 1], [0, 0], [2, 0], [2, 3],
    [3, 2], [0, 2], [0, 0], [1, 2], [3, 1], [0, 1], [3, 0], [0, 0],
];
const CORNERS_0_AND_2: usize = 0b0101;
const CORNERS_1_AND_3: usize = 0b1010;

/// Part of a cell. Its places go counter-clockwise, and edge `k` leaves place `k`.
struct CellTriangle {
    places: [usize; 3],
    edges: [CellEdge; 3],
}

const fn triangle(places: [usize; 3], edges: [CellEdge; 3]) -> CellTriangle {
    CellTriangle { places, edges }
}

/// What is left of a cell without each of its corners.
const WITHOUT_CORNER: [CellTriangle; 4] = [
    triangle(
        [1, 2, 3],
        [CellEdge::Right, CellEdge::Top, CellEdge::Falling],
    ),
    triangle([2, 3, 0], [CellEdge::Top, CellEdge::Left, CellEdge::Rising]),
    triangle(
        [3, 0, 1],
        [CellEdge::Left, CellEdge::Bottom, CellEdge::Falling],
    ),
    triangle(
        [0, 1, 2],
        [CellEdge::Bottom, CellEdge::Right, CellEdge::Rising],
    ),
];

const HALVES: [CellTriangle; 2] = [
    triangle(
        [0, 1, 2],
        [CellEdge::Bottom, CellEdge::Right, CellEdge::Rising],
    ),
    triangle([2, 3, 0], [CellEdge::Top, CellEdge::Left, CellEdge::Rising]),
];

const QUARTERS: [CellTriangle; 4] = [
    triangle(
        [0, 1, CENTRE],
        [CellEdge::Bottom, CellEdge::Spoke1, CellEdge::Spoke0],
    ),
    triangle(
        [1, 2, CENTRE],
        [CellEdge::Right, CellEdge::Spoke2, CellEdge::Spoke1],
    ),
    triangle(
        [2, 3, CENTRE],
        [CellEdge::Top, CellEdge::Spoke3, CellEdge::Spoke2],
    ),
    triangle(
        [3, 0, CENTRE],
        [CellEdge::Left, CellEdge::Spoke0, CellEdge::Spoke3],
    ),
];

/// The linker's numbers for the crossings of one edge, which are consecutive along it.
#[derive(Clone, Copy, Default)]
pub(super) struct CrossingNumbers {
    origin: u32,
    /// All ones if levels fall along the edge, since inverting their bits makes them count up.
    flip: u32,
}

impl CrossingNumbers {
    #[inline(always)]
    pub fn of(self, level: u32) -> u32 {
        self.origin.wrapping_add(level ^ self.flip)
    }
}

/// How much of a cell is in the valid domain.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coverage {
    Whole,
    Triangle { missing: usize },
    Nothing,
}

/// All that is needed to contour any cell of one lattice.
pub(crate) struct CellRules<'a> {
    pub lattice: &'a dyn Lattice,
    pub frame: &'a Frame,
    pub levels: &'a [f64],
    pub options: CellOptions,
    pub clearance: Clearance,
    pub(super) mirrored: bool,
}

impl<'a> CellRules<'a> {
    pub fn new(lattice: &'a dyn Lattice, levels: &'a [f64], options: CellOptions) -> Self {
        let frame = lattice.frame();
        Self {
            lattice,
            frame,
            levels,
            options,
            clearance: Clearance::new(frame.rounding(), least_gap(levels)),
            mirrored: frame.is_mirrored(),
        }
    }

    pub(super) fn bands_of(&self, cell: [usize; 2]) -> [u32; 4] {
        self.lattice
            .corners(cell)
            .map(|value| band_of(self.levels, value))
    }

    /// Adds an edge's crossings, in order along it, given the values and the bands at its ends.
    #[inline(always)]
    pub(super) fn cross(
        linker: &mut DeferredLinker,
        edge: EdgeId,
        values: [f64; 2],
        [from, to]: [u32; 2],
    ) -> CrossingNumbers {
        // In plain terms: for each level in `levels_between(from, to)`, add a crossing. This form
        // has no branch on the direction, which is unpredictable.
        let rises = from < to;
        let flip = if rises { 0 } else { !0 };
        let first_flipped = from.wrapping_add(flip) ^ flip;
        let origin = linker.next_number().wrapping_sub(first_flipped);
        if from.max(to) != MISSING {
            for step in 0..from.abs_diff(to) {
                let level = first_flipped.wrapping_add(step) ^ flip;
                linker.add(
                    UnplacedCrossing {
                        edge,
                        level,
                        values,
                    },
                    rises,
                );
            }
        }
        CrossingNumbers { origin, flip }
    }

    /// Links the crossings on a cell's `sides`. Few cells need the `values` of their corners.
    #[inline(always)]
    pub(super) fn join(
        &self,
        linker: &mut DeferredLinker,
        cell: [usize; 2],
        bands: [u32; 4],
        sides: [CrossingNumbers; 4],
        values: impl Fn() -> [f64; 4],
    ) {
        let [a, b, c, d] = bands;
        let lowest = a.min(b).min(c.min(d));
        let highest = a.max(b).max(c.max(d));
        if highest == MISSING || self.options.split.is_some() {
            return self.join_triangles(linker, cell, bands, sides, values());
        }

        // The centre is probed once for all levels, or two of them could cross.
        let mut probed = None;
        for level in lowest..highest {
            let above = usize::from(a > level)
                | usize::from(b > level) << 1
                | usize::from(c > level) << 2
                | usize::from(d > level) << 3;
            let mut link = |from: usize, to: usize| {
                linker.link(sides[from % 4].of(level), sides[to % 4].of(level));
            };
            if above == CORNERS_0_AND_2 || above == CORNERS_1_AND_3 {
                let centre = || *probed.get_or_insert_with(|| self.probe_centre(cell));
                let height = self.levels[level as usize];
                let connects_high = saddle_above(self.options.saddle, values(), centre, height);
                // A segment starts on the side that leaves a high corner. Ending on the next side
                // cuts off a low corner, and on the one before cuts off the high one.
                let turn = if connects_high { 1 } else { 3 };
                let first_high = usize::from(above == CORNERS_1_AND_3);
                link(first_high, first_high + turn);
                link(first_high + 2, first_high + 2 + turn);
            } else {
                let [from, to] = SEGMENT_SIDES[above];
                link(from.into(), to.into());
            }
        }
    }

    fn probe_centre(&self, cell: [usize; 2]) -> Option<f64> {
        self.lattice.probe(cell.map(|index| index as f64 + 0.5))
    }

    /// Judged by the corners' bands. A complete cell that is folded or cropped is removed later.
    pub(super) fn coverage(&self, cell: [usize; 2], bands: [u32; 4]) -> Coverage {
        let mut missing = (0..4).filter(|&corner| bands[corner] == MISSING);
        let has_triangle = |missing: usize| {
            let positions = self.frame.curvilinear();
            self.options.corner_triangles
                && positions.is_none_or(|at| at.has_triangle(cell, missing))
        };
        match [missing.next(), missing.next()] {
            [None, _] => Coverage::Whole,
            [Some(missing), None] if has_triangle(missing) => Coverage::Triangle { missing },
            _ => Coverage::Nothing,
        }
    }

    #[inline(never)]
    fn join_triangles(
        &self,
        linker: &mut DeferredLinker,
        cell: [usize; 2],
        corner_bands: [u32; 4],
        sides: [CrossingNumbers; 4],
        corner_values: [f64; 4],
    ) {
        let coverage = self.coverage(cell, corner_bands);
        self.boundary_of_cell(cell, corner_bands, coverage, |edge| {
            linker.add_boundary(edge)
        });
        let triangles: &[CellTriangle] = match (coverage, self.options.split) {
            (Coverage::Nothing, _) => return,
            (Coverage::Triangle { missing }, _) => &WITHOUT_CORNER[missing..=missing],
            (Coverage::Whole, Some(Split::Four)) => &QUARTERS,
            (Coverage::Whole, _) => &HALVES,
        };

        let centre = corner_mean(corner_values);
        let value = |place: usize| {
            if place == CENTRE {
                centre
            } else {
                corner_values[place]
            }
        };
        let band = |place: usize| match place {
            CENTRE => band_of(self.levels, centre),
            corner => corner_bands[corner],
        };
        // An edge inside the cell is crossed when the first triangle beside it comes.
        let mut crossed = CellEdge::ALL.map(|edge| sides.get(edge as usize).copied());
        for triangle in triangles {
            let numbers = triangle.edges.map(|edge| {
                *crossed[edge as usize].get_or_insert_with(|| {
                    let id = EdgeId::of_cell(cell, edge);
                    Self::cross(linker, id, edge.ends().map(value), edge.ends().map(band))
                })
            });
            join_triangle(triangle.places.map(band), |level, from, to| {
                linker.link(numbers[from].of(level), numbers[to].of(level));
            });
        }
    }

    /// Contours one cell on its own, as for those that the GPU cannot decide.
    #[cfg(feature = "gpu")]
    pub fn contour_cell(&self, linker: &mut DeferredLinker, cell: [usize; 2]) {
        let values = self.lattice.corners(cell);
        let bands = values.map(|value| band_of(self.levels, value));
        let sides = CellEdge::SIDES.map(|side| {
            let id = EdgeId::of_cell(cell, side);
            let ends = side.ends();
            Self::cross(
                linker,
                id,
                ends.map(|end| values[end]),
                ends.map(|end| bands[end]),
            )
        });
        self.join(linker, cell, bands, sides, || values);
    }
}
