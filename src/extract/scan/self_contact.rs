//! Where a curvilinear grid bends round to meet itself: edge to edge at a seam, or overlapping.

use rustc_hash::FxHashMap;

use super::boundary::corner_sample;
use super::cell::CellRules;
use crate::extract::Extraction;
use crate::field::{CellShape, Curvilinear};
use crate::geometry::EdgeId;
use crate::math::digits::point_in;
use crate::math::{Bounds, Point, RTree, cross, dot, point_key, step_between};
use crate::notice::{Notice, NoticeKind};

/// Sides that are within this share of their length of each other are only meant to coincide.
/// Positions stored as f32 can be about this far off.
const NEARLY_COINCIDENT: f64 = 1e-3;

/// A side of a cell on the frame, counter-clockwise round the grid.
struct FrameSide {
    id: EdgeId,
    ends: [Point; 2],
    values: [f64; 2],
}

impl CellRules<'_> {
    /// Joins the pieces at seams, and notes an overlap.
    pub(super) fn meet_self(&self, positions: &Curvilinear, extraction: &mut Extraction) {
        let sides = self.valid_frame_sides(positions);
        let twins = twin_sides(&sides);
        if !twins.is_empty() {
            for part in &mut extraction.parts {
                part.rename_edges(|edge| twins.get(&edge).copied().unwrap_or(edge));
            }
        }
        if let Some(place) = find_overlap(&sides) {
            let near = point_in(self.frame.bounds(), place.centre());
            let sentence =
                format!("the grid lies over itself near {near}, so lines cross and bands overlap");
            extraction
                .report
                .add_notice(Notice::new(NoticeKind::Doubt, sentence).at(place));
        }
    }

    fn valid_frame_sides(&self, positions: &Curvilinear) -> Vec<FrameSide> {
        let mut sides = Vec::new();
        for (cell, side) in self.cells_along_frame() {
            let corners = [side as usize, (side as usize + 1) % 4];
            let samples = corners.map(|corner| corner_sample(cell, corner));
            let ends = samples.map(|sample| positions.sample(sample));
            let values = samples.map(|sample| self.lattice.sample_value(sample));
            let is_left_out = matches!(
                positions.shape(cell),
                CellShape::Folded | CellShape::Cropped
            );
            if !is_left_out && ends[0] != ends[1] && values.iter().all(|value| value.is_finite()) {
                sides.push(FrameSide {
                    id: EdgeId::of_cell(cell, side),
                    ends,
                    values,
                });
            }
        }
        sides
    }
}

/// Each side that is exactly the reverse of an earlier one, with that one.
fn twin_sides(sides: &[FrameSide]) -> FxHashMap<EdgeId, EdgeId> {
    let mut unmatched = FxHashMap::default();
    let mut twins = FxHashMap::default();
    for side in sides {
        // Adding zero turns -0 into +0.
        let [from, to] = [0, 1].map(|end| {
            (
                point_key(side.ends[end]),
                (side.values[end] + 0.0).to_bits(),
            )
        });
        match unmatched.remove(&[to, from]) {
            Some(twin) => twins.insert(side.id, twin),
            None => unmatched.insert([from, to], side.id),
        };
    }
    twins
}

/// The place of a side that crosses another, or runs along it the same way.
fn find_overlap(sides: &[FrameSide]) -> Option<Bounds> {
    let tree = RTree::new(sides.iter().map(|side| Bounds::around(side.ends)));
    let mut stack = Vec::new();
    for (position, side) in sides.iter().enumerate() {
        let place = Bounds::around(side.ends);
        let mut overlaps = false;
        tree.visit(place, &mut stack, |other| {
            overlaps |= other != position && shows_overlap(side.ends, sides[other].ends);
        });
        if overlaps {
            return Some(place);
        }
    }
    None
}

fn shows_overlap(first: [Point; 2], second: [Point; 2]) -> bool {
    let seen_from_first = second.map(|end| relative_to(first, end));
    let seen_from_second = first.map(|end| relative_to(second, end));
    let straddles = |[[_, a], [_, b]]: [Point; 2]| {
        a.min(b) < -NEARLY_COINCIDENT && a.max(b) > NEARLY_COINCIDENT
    };
    let cross = straddles(seen_from_first) && straddles(seen_from_second);

    let [[start, start_aside], [end, end_aside]] = seen_from_first;
    let is_in_line = start_aside.abs().max(end_aside.abs()) <= NEARLY_COINCIDENT;
    let shared_forward = end.min(1.0) - start.max(0.0);
    cross || is_in_line && shared_forward > NEARLY_COINCIDENT
}

/// How far along a side a point lies, and how far to its left, in lengths of the side.
fn relative_to([from, to]: [Point; 2], point: Point) -> Point {
    let side = step_between(from, to);
    let offset = step_between(from, point);
    [dot(side, offset), cross(side, offset)].map(|product| product / dot(side, side))
}
