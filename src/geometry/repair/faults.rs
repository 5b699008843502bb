//! Finds the segments that cross or overlap, by exact predicates, among those at risk.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::geometry::{Marks, Network};
use crate::math::{Bounds, Point, RTree, orient, point_key};

/// Marks are skipped a cache line at a time, since nearly all are empty.
const MARKS_A_BLOCK: usize = 64;
/// Enough queries for a thread to outweigh the cost of handing them over.
const QUERIES_A_TASK: usize = 1024;

/// A segment with its lesser end first, so that those of several paths that coincide are equal.
#[derive(Clone, Copy)]
pub(super) struct RiskySegment {
    pub ends: [Point; 2],
    fragile: bool,
    /// Both its ends have been moved already.
    pub snapped: bool,
}

pub(super) type SegmentKey = [[u64; 2]; 2];

pub(super) fn segment_key(ends: [Point; 2]) -> SegmentKey {
    ends.map(point_key)
}

/// A fragile segment can run along a cell's edge, past the far end of another, and so cross the
/// segment that carries that line on into the next cell. That one must be examined too.
pub(super) fn mark_neighbours(network: &mut Network) {
    let end = network.end();
    let mut path = 0;
    for block_start in (network.start()..end).step_by(MARKS_A_BLOCK) {
        let block = block_start..end.min(block_start + MARKS_A_BLOCK);
        if !Marks::FRAGILE.any_in(&network.marks[block.clone()]) {
            continue;
        }
        path += network.path_offsets[path..].partition_point(|&start| start <= block_start) - 1;
        for vertex in block {
            if vertex == network.path_offsets[path + 1] {
                path += 1;
            }
            if network.marks[vertex].contains(Marks::FRAGILE) {
                mark_both_sides(network, path, vertex);
            }
        }
    }
}

fn mark_both_sides(network: &mut Network, path: usize, vertex: usize) {
    let first = network.path_offsets[path];
    let last = network.path_offsets[path + 1] - 1;
    let before = vertex.max(first + 1) - 1;
    let after = last.min(vertex + 1);
    network.marks[before] |= Marks::TOUCH;
    network.marks[after] |= Marks::TOUCH;

    // A closed path's two ends are one vertex.
    if (before == first || after == last) && network.points[first] == network.points[last] {
        network.marks[first] |= Marks::TOUCH;
        network.marks[last] |= Marks::TOUCH;
    }
}

/// The segments with an end that may touch something else.
pub(super) fn segments_at_risk(network: &Network) -> Vec<RiskySegment> {
    let of_path = |offsets: &[usize]| {
        let points = &network.points[offsets[0]..offsets[1]];
        let marks = &network.marks[offsets[0]..offsets[1]];
        let segment_count = if Marks::CONTACT.any_in(marks) {
            marks.len() - 1
        } else {
            0
        };
        (0..segment_count).filter_map(|k| {
            let either = marks[k] | marks[k + 1];
            let both = marks[k] & marks[k + 1];
            let [a, b] = [points[k], points[k + 1]];
            either.intersects(Marks::CONTACT).then(|| RiskySegment {
                ends: if a < b { [a, b] } else { [b, a] },
                fragile: either.contains(Marks::FRAGILE),
                snapped: both.contains(Marks::SNAPPED),
            })
        })
    };
    network
        .path_offsets
        .par_windows(2)
        .flat_map_iter(of_path)
        .collect()
}

/// The positions, ascending, of the segments that cross another or have its end inside them, and
/// of those others.
pub(super) fn find_faults(segments: &[RiskySegment]) -> Vec<usize> {
    let (mut fragile, mut queries): (Vec<usize>, Vec<usize>) =
        (0..segments.len()).partition(|&position| segments[position].fragile);
    // Each fragile segment is examined once, however many paths run along it.
    let mut seen = FxHashSet::default();
    fragile.retain(|&position| seen.insert(segment_key(segments[position].ends)));
    queries.extend(&fragile);

    let bounds = |position: usize| Bounds::around(segments[position].ends);
    let tree = RTree::new(fragile.iter().map(|&position| bounds(position)));
    let faults_of = |queries: &[usize]| {
        let mut stack = Vec::new();
        let mut faults = Vec::new();
        for &query in queries {
            tree.visit(bounds(query), &mut stack, |hit| {
                if conflict(segments[query].ends, segments[fragile[hit]].ends) {
                    faults.extend([query, fragile[hit]]);
                }
            });
        }
        faults
    };
    let mut faults: Vec<usize> = queries
        .par_chunks(QUERIES_A_TASK)
        .flat_map_iter(faults_of)
        .collect();
    faults.sort_unstable();
    faults.dedup();
    faults
}

/// Where the ends of one segment lie, seen from another.
struct EndsSeen {
    on_opposite_sides: bool,
    one_is_inside: bool,
}

fn see_ends([a, b]: [Point; 2], ends: [Point; 2]) -> EndsSeen {
    // Shared ends are common, and are the slowest case of the exact predicate.
    let sides = ends.map(|end| {
        if end == a || end == b {
            0.0
        } else {
            orient(a, b, end)
        }
    });
    let is_inside = |k: usize| sides[k] == 0.0 && a < ends[k] && ends[k] < b;
    EndsSeen {
        on_opposite_sides: sides[0].min(sides[1]) < 0.0 && sides[0].max(sides[1]) > 0.0,
        one_is_inside: is_inside(0) || is_inside(1),
    }
}

fn conflict(first: [Point; 2], second: [Point; 2]) -> bool {
    let from_first = see_ends(first, second);
    let from_second = see_ends(second, first);
    let cross = from_first.on_opposite_sides && from_second.on_opposite_sides;
    cross || from_first.one_is_inside || from_second.one_is_inside
}
