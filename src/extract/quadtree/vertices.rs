//! The vertices of all leaves, in order along each grid line.
//!
//! A leaf's side is a run of consecutive vertices, however much smaller its neighbours are. Both
//! leaves beside an edge see the same two vertices at its ends, so no crack can open.

use std::ops::Range;

use rayon::prelude::*;

use super::cell::{Cell, Side};
use super::leaf::Leaf;
use super::sampler::Sampler;
use crate::levels::band_of;
use crate::math::Point;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub at: Point,
    pub value: f64,
    pub band: u32,
}

impl Sample {
    pub fn new(at: Point, sampler: &Sampler, levels: &[f64]) -> Self {
        let value = sampler.value(at);
        Self {
            at,
            value,
            band: band_of(levels, value),
        }
    }
}

/// For each side of a leaf, the positions of its vertices in the list for that side's axis.
pub(super) type Perimeter = [Range<usize>; 4];

pub(super) struct Vertices {
    /// For each axis, all the vertices, with those on each line along it consecutive.
    by_axis: [Vec<Sample>; 2],
}

/// Indices are never negative, so their bits are in the order of their values.
fn order(at: Point, along: usize) -> u128 {
    u128::from(at[1 - along].to_bits()) << u64::BITS | u128::from(at[along].to_bits())
}

impl Vertices {
    /// The `known` samples, and the corners of the leaves.
    pub fn new(mut known: Vec<Sample>, leaves: &[Leaf], sampler: &Sampler, levels: &[f64]) -> Self {
        // A limit at the edge of the domain stands in for the undefined value at its point.
        known.par_sort_by_key(|sample| (order(sample.at, 0), sample.band));
        known.dedup_by_key(|sample| sample.at);
        let is_known = |corner: Point| {
            let found = known.binary_search_by_key(&order(corner, 0), |known| order(known.at, 0));
            found.is_ok()
        };

        let mut corners: Vec<Point> = leaves
            .iter()
            .flat_map(|leaf| leaf.cell.area.corners())
            .collect();
        corners.par_sort_unstable_by_key(|&corner| order(corner, 0));
        corners.dedup();
        let mut in_rows: Vec<Sample> = corners
            .into_par_iter()
            .filter(|&corner| !is_known(corner))
            .map(|corner| Sample::new(corner, sampler, levels))
            .collect();
        in_rows.extend(known);
        // A stable sort only merges the two runs.
        in_rows.sort_by_key(|sample| order(sample.at, 0));

        let mut in_columns = in_rows.clone();
        in_columns.par_sort_unstable_by_key(|sample| order(sample.at, 1));
        Self {
            by_axis: [in_rows, in_columns],
        }
    }

    pub fn along(&self, axis: usize) -> &[Sample] {
        &self.by_axis[axis]
    }

    pub fn into_samples(self) -> Vec<Sample> {
        let [in_rows, _] = self.by_axis;
        in_rows
    }

    /// The positions of the vertices on a side, in the list for its axis.
    pub fn on_side(&self, cell: Cell, side: Side) -> Range<usize> {
        let axis = side.along();
        let list = self.along(axis);
        let [from, to] = cell.ends_of(side).map(|end| order(end, axis));
        let start = list.partition_point(|sample| order(sample.at, axis) < from);
        let is_on_side = |sample: &&Sample| order(sample.at, axis) <= to;
        start..start + list[start..].iter().take_while(is_on_side).count()
    }

    pub fn perimeters(&self, leaves: &[Leaf]) -> Vec<Perimeter> {
        let perimeter = |leaf: &Leaf| Side::ALL.map(|side| self.on_side(leaf.cell, side));
        leaves.par_iter().map(perimeter).collect()
    }
}
