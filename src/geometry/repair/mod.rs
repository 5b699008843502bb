//! Finds where rounding made segments overlap or cross, and mends those places.
//!
//! Afterwards two segments are the same, share an end, or do not meet. Extractors mark the few
//! vertices at risk, so only their segments are examined, and nothing moves unless an exact test
//! finds a fault.

mod faults;
mod fragments;
mod snap;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use self::faults::{SegmentKey, find_faults, mark_neighbours, segment_key, segments_at_risk};
pub(crate) use self::fragments::join_fragments;
use self::snap::SnapLattice;
use super::{Breach, BreachKind, Marks, Network};
use crate::math::{Point, point_key};

/// Moving a vertex can disturb the next segment, so repairs spread. After this many rounds every
/// segment at risk is snapped at once, which leaves no fault among them.
const LOCAL_ROUNDS: usize = 4;
/// Snapping them all can still disturb segments that were not at risk, so it gets as many rounds.
const MAX_ROUNDS: usize = 2 * LOCAL_ROUNDS;

/// Mends the network. Any fault that is left after the last round is a breach.
pub(crate) fn repair(network: Network, breaches: &mut Vec<Breach>) -> Network {
    repair_within(MAX_ROUNDS, network, breaches)
}

fn repair_within(rounds: usize, mut network: Network, breaches: &mut Vec<Breach>) -> Network {
    for round in 0..=rounds {
        if !network.any_marked(Marks::FRAGILE) {
            break;
        }
        mark_neighbours(&mut network);
        let segments = segments_at_risk(&network);
        let faulty = find_faults(&segments);
        if faulty.is_empty() {
            break;
        }
        if round == rounds {
            let breach =
                |&fault: &usize| Breach::around(BreachKind::Crossing, segments[fault].ends);
            breaches.extend(faulty.iter().map(breach));
            break;
        }

        let mut chosen = Vec::new();
        for (position, segment) in segments.iter().enumerate() {
            let is_faulty = faulty.binary_search(&position).is_ok();
            if is_faulty || segment.snapped || round >= LOCAL_ROUNDS {
                chosen.push(segment.ends);
            }
        }
        let snapping = Snapping::new(&network, chosen);
        network = network.rewritten(|old, path, new| snapping.rewrite(old, path, new));
    }
    network
}

/// One round's changes to a network.
struct Snapping {
    lattice: SnapLattice,
    /// The ends of the chosen segments, which move to the lattice.
    moved: FxHashSet<[u64; 2]>,
    /// For each chosen segment, the points that it now passes through between its ends.
    detours: FxHashMap<SegmentKey, Vec<Point>>,
}

impl Snapping {
    const MARKS: Marks = Marks::FRAGILE.union(Marks::SNAPPED);

    fn new(network: &Network, mut segments: Vec<[Point; 2]>) -> Self {
        let mut seen = FxHashSet::default();
        segments.retain(|&ends| seen.insert(segment_key(ends)));
        let lattice = SnapLattice {
            unit: network.bounds.ulp(),
        };
        let keys = segments.iter().map(|&ends| segment_key(ends));
        Self {
            moved: keys.clone().flatten().collect(),
            detours: keys.zip(lattice.detours(&segments)).collect(),
            lattice,
        }
    }

    fn rewrite(&self, old: &Network, path: Range<usize>, new: &mut Network) {
        let at_risk = |vertex: usize| old.marks[vertex].intersects(Marks::CONTACT);
        for vertex in path.clone() {
            let point = old.points[vertex];
            let marks = old.marks[vertex];
            if vertex > path.start && (at_risk(vertex - 1) || at_risk(vertex)) {
                let either = old.marks[vertex - 1] | marks;
                let is_seam = old.marks[vertex - 1].is_only_seam() || marks.is_only_seam();
                let detour_marks = Self::MARKS | (either & Marks::of_seam_or_line(is_seam));
                self.push_detour(old.points[vertex - 1], point, detour_marks, new);
            }

            // A closed path's two ends are one vertex, though only one may have a marked neighbour.
            let is_end = vertex == path.start || vertex + 1 == path.end;
            let may_move = is_end || (vertex - 1..=vertex + 1).any(at_risk);
            if may_move && self.moved.contains(&point_key(point)) {
                new.push(self.lattice.round(point), marks | Self::MARKS);
            } else {
                new.push(point, marks);
            }
        }
    }

    fn push_detour(&self, from: Point, to: Point, marks: Marks, new: &mut Network) {
        if let Some(detour) = self.detours.get(&segment_key([from, to])) {
            for &point in detour {
                new.push(point, marks);
            }
        } else if let Some(detour) = self.detours.get(&segment_key([to, from])) {
            for &point in detour.iter().rev() {
                new.push(point, marks);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Shapes;
    use crate::math::Bounds;

    const BOUNDS: Bounds = Bounds {
        min: [0.0; 2],
        max: [1e6, 1.0],
    };

    /// Segments a few ulps across, far from the origin, where every intersection must be rounded.
    fn tangle(rng: &mut fastrand::Rng) -> Network {
        let mut network = Network::after(Shapes::default(), 0, 0, BOUNDS);
        for _ in 0..12 {
            for _ in 0..2 {
                let x = 1e6 + f64::from(rng.u8(..40)) * 2f64.powi(-33);
                let y = 0.75 + f64::from(rng.u8(..40)) * 2f64.powi(-53);
                network.push([x, y], Marks::FRAGILE);
            }
            network.end_path();
        }
        network.end_group();
        network
    }

    fn has_faults(network: &Network) -> bool {
        !find_faults(&segments_at_risk(network)).is_empty()
    }

    #[test]
    fn tangled_segments_end_up_meeting_only_at_their_ends() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..50 {
            let network = tangle(&mut rng);
            assert!(has_faults(&network));
            let mut breaches = Vec::new();
            assert!(!has_faults(&repair(network, &mut breaches)));
            assert_eq!(breaches, []);
        }
    }

    #[test]
    fn a_fault_that_outlasts_the_rounds_is_reported_with_its_place() {
        let mut breaches = Vec::new();
        repair_within(0, tangle(&mut fastrand::Rng::with_seed(3)), &mut breaches);
        assert_eq!(breaches[0].kind, BreachKind::Crossing);
        assert!((breaches[0].place.centre()[0] - 1e6).abs() < 1e-6);
    }
}
