//! Gives each hole of a band to the innermost shell around it.
//!
//! An R-tree finds the shells whose boxes enclose the hole's. Usually there is one, and no point is tested.

use std::cell::OnceCell;

use super::Network;
use super::rings::{Ring, Rings};
use crate::math::RTree;
use crate::math::{Bounds, Point, orient};

/// Segments that share a box in a long ring's index.
const RUN: usize = 32;

/// Pairs of a shell's position and a hole's, sorted.
pub(super) fn assign_holes(network: &Network, rings: &Rings) -> Vec<(u32, u32)> {
    if rings.holes.is_empty() {
        return Vec::new();
    }
    let index = RTree::new(rings.shells.iter().map(|shell| shell.bounds));
    let locators: Vec<OnceCell<Box<Runs>>> = rings.shells.iter().map(|_| OnceCell::new()).collect();
    let (mut stack, mut around, mut pairs) = (
        Vec::new(),
        Vec::new(),
        Vec::with_capacity(rings.holes.len()),
    );
    for (position, hole) in rings.holes.iter().enumerate() {
        around.clear();
        index.visit(Bounds::around([hole.bounds.min]), &mut stack, |k| {
            if rings.shells[k].bounds.encloses(&hole.bounds) {
                around.push(k);
            }
        });
        // Nested shells have nested boxes, so this puts inner ones first.
        let inward = |&k: &usize| {
            (
                rings.shells[k].bounds.min.map(|v| -v),
                rings.shells[k].bounds.max,
            )
        };
        around.sort_unstable_by(|a, b| {
            inward(a)
                .partial_cmp(&inward(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        });

        let owner = around.iter().enumerate().find(|&(rank, &k)| {
            let only_one_left = rank + 1 == around.len() && !rings.dropped_shell;
            only_one_left
                || surrounds(
                    network,
                    rings,
                    &rings.shells[k],
                    &locators[k],
                    hole,
                    &mut stack,
                )
        });
        pairs.extend(owner.map(|(_, &k)| (k as u32, position as u32)));
    }
    pairs.sort_unstable();
    pairs
}

/// A long ring's segments, indexed so that a ray visits only those near it.
struct Runs<'a> {
    runs: Vec<&'a [Point]>,
    index: RTree,
}

fn surrounds<'a>(
    network: &'a Network,
    rings: &Rings,
    shell: &Ring,
    locator: &OnceCell<Box<Runs<'a>>>,
    hole: &Ring,
    stack: &mut Vec<usize>,
) -> bool {
    let stretches = || rings.arcs(shell).iter().map(|arc| arc.points(network));
    let mut locate = |point: Point| {
        let mut ray = Ray {
            point,
            inside: false,
            on_ring: false,
        };
        if shell.len <= 8 * RUN {
            stretches().for_each(|points| ray.cross(points));
        } else {
            let long = locator.get_or_init(|| {
                let cut = |points: &'a [Point]| {
                    (1..points.len())
                        .step_by(RUN)
                        .map(move |i| &points[i - 1..points.len().min(i + RUN)])
                };
                let runs: Vec<&[Point]> = stretches().flat_map(cut).collect();
                Box::new(Runs {
                    index: RTree::new(runs.iter().map(|run| Bounds::around(run.iter().copied()))),
                    runs,
                })
            });
            long.index.visit(
                Bounds {
                    min: point,
                    max: [shell.bounds.max[0], point[1]],
                },
                stack,
                |k| ray.cross(long.runs[k]),
            );
        }
        (!ray.on_ring).then_some(ray.inside)
    };
    // A hole touches its own shell at one point at most, so one end of any segment decides.
    rings.arcs(hole)[0].points(network)[..2]
        .iter()
        .find_map(|&point| locate(point))
        .unwrap_or(false)
}

/// A ray from `point` toward greater x, and what it has met.
struct Ray {
    point: Point,
    inside: bool,
    on_ring: bool,
}

impl Ray {
    fn cross(&mut self, points: &[Point]) {
        let [x, y] = self.point;
        for pair in points.windows(2) {
            let (a, b) = (pair[0], pair[1]);
            if (a[1] < y && b[1] < y) || (a[1] > y && b[1] > y) || (a[0] < x && b[0] < x) {
                continue;
            }
            let side = orient(a, b, self.point);
            self.on_ring |= side == 0.0 && a[0].min(b[0]) <= x;
            self.inside ^= (a[1] > y) != (b[1] > y) && (side > 0.0) == (b[1] > a[1]);
        }
    }
}
