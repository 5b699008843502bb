//! Finds where rounding to output coordinates made segments overlap or cross, and mends those places.
//!
//! Afterwards two segments are the same, share an end, or do not meet. Extractors mark the few vertices
//! at risk, so only their segments are examined, and nothing moves unless an exact test finds a fault.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::network::any_marked;
use super::snap::Lattice;
use super::{Network, mark};
use crate::math::RTree;
use crate::math::{Bounds, Point, orient, point_key};

/// Moving a vertex can disturb the next segment, so repairs spread. After this many rounds every segment
/// at risk is snapped at once, which leaves no fault among them.
const LOCAL_ROUNDS: usize = 4;
const MAX_ROUNDS: usize = 8;

/// A segment without direction. Coincident segments of several paths are one.
#[derive(Clone, Copy)]
struct Segment {
    ends: [Point; 2],
    fragile: bool,
    snapped: bool,
}

pub(super) fn mend(mut network: Network) -> Network {
    for round in 0..MAX_ROUNDS {
        if !network.any_marked(mark::FRAGILE) {
            break;
        }
        mark_neighbours(&mut network);
        let segments = segments_at_risk(&network);
        let faulty = find_faults(&segments);
        if faulty.is_empty() {
            break;
        }
        let chosen = segments
            .iter()
            .enumerate()
            .filter(|(i, s)| round >= LOCAL_ROUNDS || s.snapped || faulty.contains(i));
        network = snap(
            &network,
            &chosen.map(|(_, segment)| segment.ends).collect::<Vec<_>>(),
        );
    }
    network
}

/// A fragile segment can run along a cell's edge, past the far end of another, and so cross the segment
/// that carries that line on into the next cell. That one must be examined too.
fn mark_neighbours(
    Network {
        points,
        marks,
        offsets,
        ..
    }: &mut Network,
) {
    const BLOCK: usize = 64;
    let mut path = 0;
    for start in (offsets[0]..marks.len()).step_by(BLOCK) {
        let block = start..marks.len().min(start + BLOCK);
        if !any_marked(&marks[block.clone()], mark::FRAGILE) {
            continue;
        }
        path += offsets[path..].partition_point(|&offset| offset <= start) - 1;
        for i in block {
            path += usize::from(offsets[path + 1] == i);
            let (first, last) = (offsets[path], offsets[path + 1] - 1);
            if marks[i] & mark::FRAGILE != 0 {
                for k in [i.max(first + 1) - 1, last.min(i + 1)] {
                    marks[k] |= mark::TOUCH;
                    if (k == first || k == last) && points[first] == points[last] {
                        marks[first + last - k] |= mark::TOUCH;
                    }
                }
            }
        }
    }
}

fn segment_key(ends: [Point; 2]) -> [[u64; 2]; 2] {
    ends.map(point_key)
}

fn segments_at_risk(network: &Network) -> Vec<Segment> {
    let of_path = |path: &[usize]| {
        let (points, marks) = (
            &network.points[path[0]..path[1]],
            &network.marks[path[0]..path[1]],
        );
        let at_risk = if any_marked(marks, mark::CONTACT) {
            1..marks.len()
        } else {
            0..0
        };
        at_risk
            .filter(|&i| (marks[i - 1] | marks[i]) & mark::CONTACT != 0)
            .map(|i| {
                let (a, b) = (points[i - 1], points[i]);
                Segment {
                    ends: if a < b { [a, b] } else { [b, a] },
                    fragile: (marks[i - 1] | marks[i]) & mark::FRAGILE != 0,
                    snapped: marks[i - 1] & marks[i] & mark::SNAPPED != 0,
                }
            })
    };
    network
        .offsets
        .par_windows(2)
        .flat_map_iter(of_path)
        .collect()
}

/// The positions of the segments that cross another, or have another's end inside them, or that end.
fn find_faults(segments: &[Segment]) -> FxHashSet<usize> {
    let mut seen = FxHashSet::default();
    let fragile: Vec<usize> = (0..segments.len())
        .filter(|&i| segments[i].fragile && seen.insert(segment_key(segments[i].ends)))
        .collect();
    let index = RTree::new(fragile.iter().map(|&i| Bounds::around(segments[i].ends)));
    // Each fragile segment is asked about once, however many paths run along it.
    let asked: Vec<usize> = (0..segments.len())
        .filter(|&i| !segments[i].fragile)
        .chain(fragile.iter().copied())
        .collect();
    let faults = asked.par_chunks(1024).flat_map_iter(|chunk| {
        let (mut stack, mut found) = (Vec::new(), Vec::new());
        for &i in chunk {
            index.visit(Bounds::around(segments[i].ends), &mut stack, |k| {
                if conflict(segments[i].ends, segments[fragile[k]].ends) {
                    found.extend([i, fragile[k]]);
                }
            });
        }
        found
    });
    faults.collect()
}

fn conflict(s: [Point; 2], t: [Point; 2]) -> bool {
    // For one segment: whether the other's ends lie on opposite sides, and whether one lies inside it.
    let against = |[a, b]: [Point; 2], other: [Point; 2]| {
        let sides = other.map(|p| {
            if p == a || p == b {
                0.0
            } else {
                orient(a, b, p)
            }
        });
        let inside = (0..2).any(|k| sides[k] == 0.0 && a < other[k] && other[k] < b);
        (
            (sides[0] < 0.0 && sides[1] > 0.0) || (sides[0] > 0.0 && sides[1] < 0.0),
            inside,
        )
    };
    let ((s_parts_t, inside_s), (t_parts_s, inside_t)) = (against(s, t), against(t, s));
    (s_parts_t && t_parts_s) || inside_s || inside_t
}

fn snap(network: &Network, segments: &[[Point; 2]]) -> Network {
    let lattice = Lattice {
        unit: network.bounds.ulp(),
    };
    let mut seen = FxHashSet::default();
    let segments: Vec<[Point; 2]> = segments
        .iter()
        .copied()
        .filter(|&ends| seen.insert(segment_key(ends)))
        .collect();
    let moved: FxHashSet<[u64; 2]> = segments
        .iter()
        .flatten()
        .map(|&point| point_key(point))
        .collect();
    let routes: FxHashMap<_, Vec<Point>> = segments
        .iter()
        .map(|&ends| segment_key(ends))
        .zip(lattice.route(&segments))
        .collect();
    let snapped = mark::FRAGILE | mark::SNAPPED;

    network.rewritten(|path, out| {
        let at_risk = |i: usize| path.contains(&i) && network.marks[i] & mark::CONTACT != 0;
        for i in path.clone() {
            let (point, own) = (network.points[i], network.marks[i]);
            if i > path.start && (at_risk(i - 1) || at_risk(i)) {
                let previous = network.points[i - 1];
                let inherited = snapped | ((own | network.marks[i - 1]) & mark::SEAM);
                if let Some(route) = routes.get(&segment_key([previous, point])) {
                    route.iter().for_each(|&via| out.push(via, inherited));
                } else if let Some(route) = routes.get(&segment_key([point, previous])) {
                    route.iter().rev().for_each(|&via| out.push(via, inherited));
                }
            }
            // A closed path's two ends are one vertex, though only one of them may have a marked neighbour.
            let may_move = at_risk(i.wrapping_sub(1))
                || at_risk(i)
                || at_risk(i + 1)
                || i == path.start
                || i + 1 == path.end;
            if may_move && moved.contains(&point_key(point)) {
                out.push(lattice.round(point), own | snapped);
            } else {
                out.push(point, own);
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tangled_segments_end_up_meeting_only_at_their_ends() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..50 {
            // A few ulps across, far from the origin, where every intersection must be rounded.
            let mut point = || {
                [
                    1e6 + f64::from(rng.u8(..40)) * 2f64.powi(-33),
                    0.75 + f64::from(rng.u8(..40)) * 2f64.powi(-53),
                ]
            };
            let mut network = Network::empty(
                vec![],
                Bounds {
                    min: [0.0; 2],
                    max: [1e6, 1.0],
                },
            );
            for _ in 0..12 {
                (0..2).for_each(|_| network.push(point(), mark::FRAGILE));
                network.end_path();
            }
            network.end_group();
            assert!(!find_faults(&segments_at_risk(&network)).is_empty());
            assert!(find_faults(&segments_at_risk(&mend(network))).is_empty());
        }
    }
}
