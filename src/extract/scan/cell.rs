//! The rules for one cell of a grid: crossings, saddles, splits, missing corners and the rim.

use crate::extract::options::{Method, Saddle, Split};
use crate::extract::polygon::{Clearance, corner_mean, fraction, join_triangle, saddle_above};
use crate::field::{Frame, Lattice};
use crate::geometry::{Linker, RimEdge, Vertex, mark};
use crate::levels::{MISSING, band_of, least_gap};
use crate::math::Point;

/// A cell's corners, counter-clockwise, and then its centre.
const PLACES: [Point; 5] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.5, 0.5]];

/// The places that each edge of a cell runs between: four sides, two diagonals and four spokes. Sides run
/// toward greater indices, so both of their cells interpolate alike.
pub(crate) const EDGES: [[usize; 2]; 10] = [
    [0, 1],
    [1, 2],
    [3, 2],
    [0, 3],
    [0, 2],
    [1, 3],
    [0, 4],
    [1, 4],
    [2, 4],
    [3, 4],
];

/// For each set of corners above a level, the side its segment starts on and the side it ends on.
/// The two saddles, 5 and 10, are not looked up.
#[rustfmt::skip]
const CASES: [[u8; 2]; 16] = [
    [0, 0], [0, 3], [1, 0], [1, 3], [2, 1], [0, 0], [2, 0], [2, 3],
    [3, 2], [0, 2], [0, 0], [1, 2], [3, 1], [0, 1], [3, 0], [0, 0],
];

/// The name of one of a cell's [`EDGES`], which is the same from the cell on its other side.
#[inline(always)]
pub(crate) fn edge_name([column, row]: [usize; 2], edge: usize) -> u64 {
    let (column, row) = (
        column + usize::from(edge == 1),
        row + usize::from(edge == 2),
    );
    let kind = if edge < 4 { edge & 1 } else { edge - 2 };
    (row as u64) << 32 | (column as u64) << 3 | kind as u64
}

/// The linker's numbers for the crossings of one edge.
#[derive(Clone, Copy, Default)]
pub(crate) struct Numbers {
    origin: u32,
    /// All ones if levels fall along the edge, since inverting their bits makes them count up.
    flip: u32,
}

impl Numbers {
    #[inline(always)]
    pub fn of(self, level: u32) -> u32 {
        self.origin.wrapping_add(level ^ self.flip)
    }
}

/// A cell's samples and their bands.
#[derive(Clone, Copy)]
pub(crate) struct Corners {
    pub z: [f64; 4],
    pub bands: [u32; 4],
}

pub(crate) struct CellRules<'a> {
    pub lattice: &'a dyn Lattice,
    pub frame: &'a Frame,
    pub levels: &'a [f64],
    pub saddle: Saddle,
    pub split: Option<Split>,
    pub clearance: Clearance,
}

impl<'a> CellRules<'a> {
    pub fn new(lattice: &'a dyn Lattice, levels: &'a [f64], method: &Method) -> Self {
        let frame = lattice.frame();
        let clearance = Clearance::new(frame.rounding(), least_gap(levels));
        // Where there is nothing to probe, the rule falls back on the mean.
        Self {
            lattice,
            frame,
            levels,
            saddle: method.saddle.unwrap_or(Saddle::Probe),
            split: method.split,
            clearance,
        }
    }

    /// The point a fraction `t` along one of a cell's edges.
    #[inline(always)]
    pub fn point_on(&self, cell: [usize; 2], edge: usize, t: f64) -> Point {
        let [from, to] = EDGES[edge].map(|place| PLACES[place]);
        // Going by way of i64 converts in one instruction.
        self.frame
            .point([0, 1].map(|k| (cell[k] as i64 as f64 + from[k]) + t * (to[k] - from[k])))
    }

    /// Adds an edge's crossings, in order along it. Until they are [placed](Self::place), each holds the
    /// values at the edge's ends where its position will be.
    #[inline(always)]
    pub fn cross(
        &self,
        linker: &mut Linker,
        cell: [usize; 2],
        edge: usize,
        [a, b]: [f64; 2],
        [from, to]: [u32; 2],
    ) -> Numbers {
        let flip = if from < to { 0 } else { !0 };
        let first = from.wrapping_add(flip) ^ flip;
        let numbers = Numbers {
            origin: linker.len().wrapping_sub(first),
            flip,
        };
        if from.max(to) != MISSING {
            for k in 0..from.abs_diff(to) {
                let level = first.wrapping_add(k) ^ flip;
                linker.add(
                    Vertex {
                        point: [a, b],
                        edge: edge_name(cell, edge),
                        level,
                        mark: 0,
                    },
                    from < to,
                );
            }
        }
        numbers
    }

    /// Gives every crossing its position. In a loop of their own the divisions overlap, which they cannot
    /// among the scan's unpredictable branches.
    #[inline(always)]
    pub fn place(&self, linker: &mut Linker) {
        linker.place_all(
            #[inline(always)]
            |Vertex {
                 point: [a, b],
                 edge: name,
                 level,
                 ..
             }| {
                let (cell, kind) = (
                    [(name as u32 >> 3) as usize, (name >> 32) as usize],
                    name as usize & 7,
                );
                let height = self.levels[level as usize];
                let t = fraction(a, b, height);
                let point = if kind < 2 {
                    // The same bits as `point_on` gives, without its tables.
                    let up = t * kind as i32 as f64;
                    self.frame
                        .point([cell[0] as i64 as f64 + (t - up), cell[1] as i64 as f64 + up])
                } else {
                    self.point_on(cell, kind + 2, t)
                };
                (
                    point,
                    self.clearance.mark(t, b - a, || a == height || b == height),
                )
            },
        );
    }

    /// Links the crossings on a cell's `sides`, which are results of [`cross`](Self::cross).
    #[inline(always)]
    pub fn join(
        &self,
        linker: &mut Linker,
        cell: [usize; 2],
        bands: [u32; 4],
        sides: [Numbers; 4],
        z: impl Fn() -> [f64; 4],
    ) {
        let [a, b, c, d] = bands;
        let (lowest, highest) = (a.min(b).min(c.min(d)), a.max(b).max(c.max(d)));
        if highest == MISSING || self.split.is_some() {
            return self.join_triangles(linker, cell, Corners { z: z(), bands }, sides);
        }
        let mut probed = None;
        for level in lowest..highest {
            let case = usize::from(a > level)
                | usize::from(b > level) << 1
                | usize::from(c > level) << 2
                | usize::from(d > level) << 3;
            let mut link = |from: usize, to: usize| {
                linker.link(sides[from & 3].of(level), sides[to & 3].of(level))
            };
            if case == 5 || case == 10 {
                let centre = || {
                    *probed.get_or_insert_with(|| self.lattice.probe(cell.map(|i| i as f64 + 0.5)))
                };
                let step = if saddle_above(self.saddle, z(), centre, self.levels[level as usize]) {
                    1
                } else {
                    3
                };
                let first = usize::from(case == 10);
                link(first, first + step);
                link(first + 2, first + 2 + step);
            } else {
                link(CASES[case][0].into(), CASES[case][1].into());
            }
        }
    }

    #[inline(never)]
    fn join_triangles(
        &self,
        linker: &mut Linker,
        cell: [usize; 2],
        corners: Corners,
        sides: [Numbers; 4],
    ) {
        self.add_rim(linker, cell, corners.bands);
        let mut missing = (0..4).filter(|&k| corners.bands[k] == MISSING);
        // Each triangle's edges, counter-clockwise.
        let triangles: &[[usize; 3]] = match (missing.next(), missing.next(), self.split) {
            (Some(_), Some(_), _) => return,
            (Some(corner), None, _) => {
                std::slice::from_ref(&[[1, 2, 5], [2, 3, 4], [3, 0, 5], [0, 1, 4]][corner])
            }
            (None, _, Some(Split::Four)) => &[[0, 7, 6], [1, 8, 7], [2, 9, 8], [3, 6, 9]],
            (None, _, _) => &[[0, 1, 4], [2, 3, 4]],
        };
        let centre = corner_mean(corners.z);
        let z = |place: usize| corners.z.get(place).copied().unwrap_or(centre);
        let band = |place: usize| {
            corners
                .bands
                .get(place)
                .copied()
                .unwrap_or_else(|| band_of(self.levels, centre))
        };
        let mut origins: [Option<Numbers>; 10] =
            std::array::from_fn(|edge| sides.get(edge).copied());
        for edges in triangles {
            // A triangle's first edge is a side of the cell, and its second leads to the third corner.
            let second = (edges[0] + 1) % 4;
            let third = EDGES[edges[1]][usize::from(EDGES[edges[1]][0] == second)];
            let numbers = edges.map(|edge| {
                *origins[edge].get_or_insert_with(|| {
                    self.cross(
                        linker,
                        cell,
                        edge,
                        EDGES[edge].map(z),
                        EDGES[edge].map(band),
                    )
                })
            });
            let link = |level: u32, from: usize, to: usize| {
                linker.link(numbers[from].of(level), numbers[to].of(level))
            };
            join_triangle([edges[0], second, third].map(band), link);
        }
    }

    /// Adds what a cell with missing corners gives to the rim: its triangle's diagonal or, if it has no
    /// triangle, its whole side on behalf of the neighbour. Two such neighbours cancel.
    pub fn add_rim(&self, linker: &mut Linker, cell: [usize; 2], bands: [u32; 4]) {
        let valid = |corner: usize| bands[corner % 4] != MISSING;
        let count = (0..4).filter(|&k| valid(k)).count();
        for k in 0..4 {
            if count == 3 && !valid(k) {
                linker
                    .rim
                    .push(self.rim_edge(cell, 5 - k % 2, [(k + 3) % 4, (k + 1) % 4], bands));
            } else if count == 2 && valid(k) && valid(k + 1) {
                linker
                    .rim
                    .push(self.rim_edge(cell, k, [(k + 1) % 4, k], bands));
            }
        }
    }

    fn rim_edge(
        &self,
        cell: [usize; 2],
        edge: usize,
        corners: [usize; 2],
        bands: [u32; 4],
    ) -> RimEdge {
        let point = |corner: usize| {
            self.frame
                .point([0, 1].map(|k| cell[k] as f64 + PLACES[corner][k]))
        };
        RimEdge {
            edge: edge_name(cell, edge),
            ends: corners.map(point),
            bands: corners.map(|corner| bands[corner]),
            mark: mark::TOUCH,
        }
    }

    /// Adds the rim along one side of the frame for a run of cells, given the bands of the samples along it.
    pub fn add_border(
        &self,
        linker: &mut Linker,
        side: usize,
        cells: impl Iterator<Item = ([usize; 2], [u32; 2])>,
    ) {
        for (cell, ends) in cells.filter(|(_, ends)| !ends.contains(&MISSING)) {
            let mut bands = [MISSING; 4];
            (bands[EDGES[side][0]], bands[EDGES[side][1]]) = (ends[0], ends[1]);
            linker
                .rim
                .push(self.rim_edge(cell, side, [side, (side + 1) % 4], bands));
        }
    }

    #[cfg(feature = "gpu")]
    pub fn corners(&self, cell: [usize; 2]) -> Corners {
        let z = self.lattice.corners(cell);
        Corners {
            z,
            bands: z.map(|value| band_of(self.levels, value)),
        }
    }

    /// Contours one cell on its own, but for placing its crossings.
    #[cfg(feature = "gpu")]
    pub fn settle(&self, linker: &mut Linker, cell: [usize; 2]) {
        let Corners { z, bands } = self.corners(cell);
        let sides = [0, 1, 2, 3].map(|side| {
            self.cross(
                linker,
                cell,
                side,
                EDGES[side].map(|k| z[k]),
                EDGES[side].map(|k| bands[k]),
            )
        });
        self.join(linker, cell, bands, sides, || z);
    }
}
