//! The vertices of all leaves, in order along each grid line, and the crossings between them.
//!
//! A leaf's side is a run of consecutive vertices, however much smaller its neighbours are, and each edge
//! between two vertices has its crossings found once for both sides. So no crack can open.

use std::ops::Range;

use rayon::prelude::*;

use super::Task;
use super::cell::{Cell, Kind, Leaf, Place, index_of};
use super::sampler::Sampler;
use crate::extract::span::{Crossing, Span};
use crate::levels::{MISSING, band_of};

/// Precision of crossings as a share of their edge. Interpolation inside the last bracket squares it.
const WIDTH: f64 = 1.0 / 1024.0;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub place: Place,
    pub value: f64,
    pub band: u32,
}

/// For each axis, the vertices sorted so that those on a line along it are consecutive.
pub(super) struct Vertices(pub [Vec<Sample>; 2]);

fn order(place: Place, along: usize) -> u128 {
    u128::from(place[1 - along]) << 64 | u128::from(place[along])
}

impl Vertices {
    pub fn new(mut places: Vec<Place>, sampler: &Sampler, levels: &[f64]) -> Self {
        places.par_sort_unstable_by_key(|&place| order(place, 0));
        places.dedup();
        let evaluate = |place| {
            let value = sampler.value(index_of(place));
            Sample {
                place,
                value,
                band: band_of(levels, value),
            }
        };
        let in_rows: Vec<Sample> = places.into_par_iter().map(evaluate).collect();
        let mut in_columns = in_rows.clone();
        in_columns.par_sort_unstable_by_key(|sample| order(sample.place, 1));
        Self([in_rows, in_columns])
    }

    /// The positions, in the list for axis `side % 2`, of the vertices on a cell's side.
    pub fn on_side(&self, cell: Cell, side: usize) -> Range<usize> {
        let (list, [from, to]) = (
            &self.0[side % 2],
            cell.side(side).map(|end| order(end, side % 2)),
        );
        let start = list.partition_point(|sample| order(sample.place, side % 2) < from);
        start
            ..start
                + list[start..]
                    .iter()
                    .take_while(|sample| order(sample.place, side % 2) <= to)
                    .count()
    }
}

/// A leaf with the positions of the vertices on its sides.
pub(super) struct Placed {
    pub leaf: Leaf,
    pub sides: [Range<usize>; 4],
}

/// For each axis, the crossings on the edge that follows each vertex.
pub(super) struct Crossings {
    starts: [Vec<usize>; 2],
    lists: [Vec<Crossing>; 2],
}

impl Crossings {
    pub fn find(task: &Task, sampler: &Sampler, vertices: &Vertices, leaves: &[Placed]) -> Self {
        let [(starts0, list0), (starts1, list1)] = [0, 1].map(|axis| {
            let samples = &vertices.0[axis];
            // For each edge of some leaf, whether every such leaf may hold a jump.
            let mut suspect: Vec<Option<bool>> = vec![None; samples.len()];
            for Placed { leaf, sides } in leaves {
                let may_jump = matches!(leaf.kind, Kind::Rough { may_jump: true });
                for edge in [axis, axis + 2]
                    .into_iter()
                    .flat_map(|side| sides[side].start..sides[side].end - 1)
                {
                    suspect[edge] = Some(may_jump && suspect[edge] != Some(false));
                }
            }
            let span = |edge: usize| {
                let (may_jump, [a, b]) = (suspect[edge]?, [samples[edge], samples[edge + 1]]);
                let span = Span {
                    ends: [a.place, b.place].map(index_of),
                    values: [a.value, b.value],
                    bands: [a.band, b.band],
                };
                (a.band != b.band && !span.bands.contains(&MISSING)).then_some((span, may_jump))
            };
            let mut total = 0;
            let counts = (0..samples.len()).map(|edge| {
                span(edge).map_or(0, |(span, _)| {
                    span.bands[0].abs_diff(span.bands[1]) as usize
                })
            });
            let starts = std::iter::once(0).chain(counts).map(|count| {
                total += count;
                total
            });
            let starts: Vec<usize> = starts.collect();
            let found = (0..samples.len())
                .into_par_iter()
                .filter_map(span)
                .flat_map_iter(|(span, may_jump)| task.cross(sampler, &span, may_jump));
            (starts, found.collect())
        });
        Self {
            starts: [starts0, starts1],
            lists: [list0, list1],
        }
    }

    /// Lowest level first.
    pub fn on(&self, axis: usize, edge: usize) -> &[Crossing] {
        &self.lists[axis][self.starts[axis][edge]..self.starts[axis][edge + 1]]
    }
}

impl Task<'_> {
    pub(super) fn cross(&self, sampler: &Sampler, span: &Span, may_jump: bool) -> Vec<Crossing> {
        let [a, b] = span.ends.map(|end| self.frame.point(end));
        let length = self.refinement.tolerance.length([b[0] - a[0], b[1] - a[1]]);
        let width = (self.tolerance / 16.0 / length).min(WIDTH);
        span.crossings(self.levels, width, may_jump, |at| sampler.value(at))
    }
}
