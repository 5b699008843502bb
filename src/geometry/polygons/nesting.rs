//! Gives each hole of a band to the innermost shell around it.
//!
//! An R-tree finds the shells whose boxes enclose the hole's. Usually there is one, and no point
//! is tested.

use std::cell::OnceCell;
use std::cmp::Ordering;

use super::rings::{Ring, Rings};
use crate::geometry::{Breach, BreachKind, Network};
use crate::math::{Bounds, Point, RTree, orient};

/// Segments that share a box in a long ring's tree. Testing that many costs about one query.
const SEGMENTS_A_BOX: usize = 32;
/// A ring with no more points than this is quicker to go round than to index.
const LONGEST_UNINDEXED: usize = 8 * SEGMENTS_A_BOX;

/// Positions among a band's shells and holes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct HoleInShell {
    pub shell: u32,
    pub hole: u32,
}

/// The holes that have a shell, sorted by shell. Any other is a breach, unless it was in a ring too
/// thin to keep.
pub(super) fn assign_holes(
    network: &Network,
    rings: &Rings,
    breaches: &mut Vec<Breach>,
) -> Vec<HoleInShell> {
    if rings.holes.is_empty() {
        return Vec::new();
    }
    let mut search = ShellSearch::new(network, rings);
    let mut pairs = Vec::with_capacity(rings.holes.len());
    for (position, hole) in (0..).zip(&rings.holes) {
        match search.shell_around(hole) {
            Some(shell) => pairs.push(HoleInShell {
                shell: shell as u32,
                hole: position,
            }),
            None if rings.dropped.iter().any(|ring| ring.encloses(&hole.bounds)) => {}
            None => breaches.push(Breach {
                kind: BreachKind::StrayHole,
                place: hole.bounds,
            }),
        }
    }
    pairs.sort_unstable();
    pairs
}

struct ShellSearch<'a> {
    network: &'a Network,
    rings: &'a Rings,
    shell_boxes: RTree,
    /// For each shell, made only if it is long and a point must be tested against it.
    indexed_shells: Vec<OnceCell<Box<IndexedRing<'a>>>>,
    // Scratch space.
    candidates: Vec<usize>,
    stack: Vec<usize>,
}

impl<'a> ShellSearch<'a> {
    fn new(network: &'a Network, rings: &'a Rings) -> Self {
        Self {
            network,
            rings,
            shell_boxes: RTree::new(rings.shells.iter().map(|shell| shell.bounds)),
            indexed_shells: rings.shells.iter().map(|_| OnceCell::new()).collect(),
            candidates: Vec::new(),
            stack: Vec::new(),
        }
    }

    fn shell_around(&mut self, hole: &Ring) -> Option<usize> {
        self.find_candidates(hole);
        for rank in 0..self.candidates.len() {
            let shell = self.candidates[rank];
            let is_only_one_left =
                rank + 1 == self.candidates.len() && self.rings.dropped.is_empty();
            if is_only_one_left || self.surrounds(shell, hole) {
                return Some(shell);
            }
        }
        None
    }

    /// Lists the shells whose boxes enclose the hole's, the innermost first.
    fn find_candidates(&mut self, hole: &Ring) {
        let shells = &self.rings.shells;
        self.candidates.clear();
        let corner = Bounds::around([hole.bounds.min]);
        self.shell_boxes.visit(corner, &mut self.stack, |shell| {
            if shells[shell].bounds.encloses(&hole.bounds) {
                self.candidates.push(shell);
            }
        });
        // Nested shells have nested boxes.
        let reach = |shell: usize| {
            let Bounds { min, max } = shells[shell].bounds;
            [-min[0], -min[1], max[0], max[1]]
        };
        self.candidates
            .sort_unstable_by(|&a, &b| reach(a).partial_cmp(&reach(b)).unwrap_or(Ordering::Equal));
    }

    /// A hole touches its own shell at one point at most, so one end of any segment decides.
    fn surrounds(&mut self, shell: usize, hole: &Ring) -> bool {
        let segment = &self.rings.arcs(hole)[0].points(self.network)[..2];
        let mut rays = segment.iter().map(|&point| self.cast_ray(point, shell));
        rays.find(|ray| !ray.starts_on_ring)
            .is_some_and(|ray| ray.starts_inside)
    }

    fn cast_ray(&mut self, start: Point, shell: usize) -> Ray {
        let ring = &self.rings.shells[shell];
        let stretches = self
            .rings
            .arcs(ring)
            .iter()
            .map(|arc| arc.points(self.network));
        let mut ray = Ray {
            start,
            starts_inside: false,
            starts_on_ring: false,
        };
        if ring.point_count <= LONGEST_UNINDEXED {
            for points in stretches {
                ray.cross(points);
            }
        } else {
            let indexed = self.indexed_shells[shell].get_or_init(|| IndexedRing::new(stretches));
            let reach = Bounds {
                min: start,
                max: [ring.bounds.max[0], start[1]],
            };
            indexed.boxes.visit(reach, &mut self.stack, |hit| {
                ray.cross(indexed.stretches[hit])
            });
        }
        ray
    }
}

/// A long ring's segments, indexed so that a ray visits only those near it.
struct IndexedRing<'a> {
    stretches: Vec<&'a [Point]>,
    boxes: RTree,
}

impl<'a> IndexedRing<'a> {
    fn new(arcs: impl Iterator<Item = &'a [Point]>) -> Box<Self> {
        let mut stretches = Vec::new();
        for points in arcs {
            for first in (0..points.len() - 1).step_by(SEGMENTS_A_BOX) {
                let last = (first + SEGMENTS_A_BOX).min(points.len() - 1);
                stretches.push(&points[first..=last]);
            }
        }
        let boxes = stretches
            .iter()
            .map(|points| Bounds::around(points.iter().copied()));
        Box::new(Self {
            boxes: RTree::new(boxes),
            stretches,
        })
    }
}

/// A ray toward greater x, and what the segments that it has met say of its start.
struct Ray {
    start: Point,
    starts_inside: bool,
    starts_on_ring: bool,
}

impl Ray {
    fn cross(&mut self, points: &[Point]) {
        let [x, y] = self.start;
        for &[a, b] in points.array_windows() {
            let is_below = a[1] < y && b[1] < y;
            let is_above = a[1] > y && b[1] > y;
            let is_behind = a[0] < x && b[0] < x;
            if is_below || is_above || is_behind {
                continue;
            }
            let side = orient(a, b, self.start);
            self.starts_on_ring |= side == 0.0 && a[0].min(b[0]) <= x;

            let passes_height = (a[1] > y) != (b[1] > y);
            let is_ahead = (side > 0.0) == (b[1] > a[1]);
            self.starts_inside ^= passes_height && is_ahead;
        }
    }
}
