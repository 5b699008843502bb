//! The simple rings that bound one band.
//!
//! A band is bounded by the lines of its lower level, those of its upper level reversed, and its share of
//! the rim. Where these meet, each arrival is paired with the first departure clockwise from it, which
//! keeps to one face. A walk that comes back to a junction is cut there, so no ring touches itself.

use std::cmp::Ordering;
use std::ops::Range;

use super::network::any_marked;
use super::{Network, mark};
use crate::math::{Bounds, Point, orient, point_key};

const NONE: u32 = u32::MAX;

/// Rings thinner than this many ulps are dropped: rounding may have turned them inside out.
const THINNEST: f64 = 2.0;

/// A stretch of a path from one vertex to another, backwards if `from > to`.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub from: usize,
    pub to: usize,
}

impl Arc {
    /// Its vertices in the network's order.
    pub fn points(self, network: &Network) -> &[Point] {
        &network.points[self.from.min(self.to)..=self.from.max(self.to)]
    }
}

pub(super) struct Ring {
    arcs: Range<u32>,
    pub bounds: Bounds,
    /// With the repeated first point.
    pub len: usize,
}

#[derive(Default)]
pub(super) struct Rings {
    arcs: Vec<Arc>,
    pub shells: Vec<Ring>,
    pub holes: Vec<Ring>,
    /// Whether a shell too thin to keep was dropped, so that a hole may have no owner.
    pub dropped_shell: bool,
}

impl Rings {
    pub fn of_band(network: &Network, band: usize) -> Self {
        let mut rings = Self::default();
        let mut open = Vec::new();
        let ulp = network.bounds.ulp();
        let mut take = |path: Range<usize>, reversed: bool| {
            let arc = |from, to| {
                if reversed {
                    Arc { from: to, to: from }
                } else {
                    Arc { from, to }
                }
            };
            if network.marks[path.start]
                & if reversed {
                    mark::RIGHT_DONE
                } else {
                    mark::LEFT_DONE
                }
                != 0
            {
                return;
            }
            // The ends of open paths are always marked.
            if !any_marked(&network.marks[path.clone()], mark::CONTACT) {
                return rings.add(network, ulp, [arc(path.start, path.end - 1)]);
            }
            let mut last = path.start;
            for i in path.start + 1..path.end {
                if network.marks[i] & mark::CONTACT != 0 || i + 1 == path.end {
                    open.push(arc(last, i));
                    last = i;
                }
            }
        };
        if band > 0 {
            network.lines(band - 1).for_each(|path| take(path, false));
        }
        if band < network.levels.len() {
            network.lines(band).for_each(|path| take(path, true));
        }
        network.rim(band).for_each(|path| take(path, false));
        Junctions::new(network, &open)
            .walk(|ring| rings.add(network, ulp, ring.iter().map(|&arc| open[arc as usize])));
        rings
    }

    pub fn arcs(&self, ring: &Ring) -> &[Arc] {
        &self.arcs[ring.arcs.start as usize..ring.arcs.end as usize]
    }

    fn add(&mut self, network: &Network, ulp: [f64; 2], arcs: impl IntoIterator<Item = Arc>) {
        let first = self.arcs.len();
        self.arcs.extend(arcs);
        let origin = network.points[self.arcs[first].from];
        let (mut bounds, mut len, mut twice_area, mut travel) =
            (Bounds::around([origin]), 1, 0.0, [0.0; 2]);
        for arc in &self.arcs[first..] {
            let points = arc.points(network);
            let mut swept = 0.0;
            bounds = bounds.including(points[0]);
            for pair in points.windows(2) {
                let step = [pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]];
                swept += ((pair[0][0] - origin[0]) + (pair[1][0] - origin[0])) * step[1];
                travel = [travel[0] + step[0].abs(), travel[1] + step[1].abs()];
                bounds = bounds.including(pair[1]);
            }
            twice_area += if arc.from < arc.to { swept } else { -swept };
            len += points.len() - 1;
        }
        let ring = Ring {
            arcs: first as u32..self.arcs.len() as u32,
            bounds,
            len,
        };
        if twice_area.abs() <= 2.0 * THINNEST * (travel[0] * ulp[1] + travel[1] * ulp[0]) {
            self.dropped_shell |= len > 3;
            self.arcs.truncate(first);
        } else if twice_area > 0.0 {
            self.shells.push(ring);
        } else {
            self.holes.push(ring);
        }
    }
}

/// One end of an arc.
#[derive(Clone, Copy)]
struct End {
    at: [u64; 2],
    departs: bool,
    arc: u32,
}

/// For each arc, the junctions at its ends and the arc that follows it.
struct Junctions {
    count: usize,
    ends: Vec<[u32; 2]>,
    next: Vec<u32>,
}

impl Junctions {
    fn new(network: &Network, arcs: &[Arc]) -> Self {
        let end = |arc: usize, vertex: usize, departs| End {
            at: point_key(network.points[vertex]),
            departs,
            arc: arc as u32,
        };
        let mut ends: Vec<End> = arcs
            .iter()
            .enumerate()
            .flat_map(|(i, arc)| [end(i, arc.from, true), end(i, arc.to, false)])
            .collect();
        // Arcs along one segment must lie side by side the same way at both its ends, which is opposite ways round.
        ends.sort_unstable_by_key(|end| {
            (
                end.at,
                end.departs,
                if end.departs { end.arc } else { !end.arc },
            )
        });

        let mut junctions = Self {
            count: 0,
            ends: vec![[NONE; 2]; arcs.len()],
            next: vec![NONE; arcs.len()],
        };
        let mut arrivals = Vec::new();
        for meeting in ends.chunk_by_mut(|a, b| a.at == b.at) {
            if meeting.len() > 2 {
                let centre = meeting[0].at.map(f64::from_bits);
                let toward = |end: &End| {
                    let Arc { from, to } = arcs[end.arc as usize];
                    let (near, far) = if end.departs { (from, to) } else { (to, from) };
                    network.points[if near < far { near + 1 } else { near - 1 }]
                };
                // The sort is stable, so an arrival comes just before a departure along the same segment.
                // The two then pair up as a ring of no area, which is how opposite edges cancel.
                meeting.sort_by(|a, b| clockwise(centre, toward(a), toward(b)));
            }
            // Arrivals and departures nest like brackets, from the place where none is open.
            let depths = meeting.iter().scan(0, |depth, end| {
                *depth += if end.departs { -1 } else { 1 };
                Some(*depth)
            });
            let start = depths
                .enumerate()
                .min_by_key(|&(_, depth)| depth)
                .map_or(0, |(i, _)| i + 1);
            arrivals.clear();
            for end in meeting[start..].iter().chain(&meeting[..start]) {
                junctions.ends[end.arc as usize][usize::from(!end.departs)] =
                    junctions.count as u32;
                if !end.departs {
                    arrivals.push(end.arc);
                } else if let Some(arrival) = arrivals.pop() {
                    junctions.next[arrival as usize] = end.arc;
                }
            }
            junctions.count += 1;
        }
        junctions
    }

    /// Calls `ring` with the arcs of each simple loop.
    fn walk(&self, mut ring: impl FnMut(&[u32])) {
        let mut taken = vec![false; self.next.len()];
        let mut left_at = vec![NONE; self.count];
        let mut trail: Vec<u32> = Vec::new();
        let forget = |trail: &mut Vec<u32>, left_at: &mut [u32], from: usize| {
            trail
                .drain(from..)
                .for_each(|arc| left_at[self.ends[arc as usize][0] as usize] = NONE);
        };
        for first in 0..self.next.len() as u32 {
            let mut arc = first;
            while arc != NONE && !std::mem::replace(&mut taken[arc as usize], true) {
                let [from, to] = self.ends[arc as usize];
                left_at[from as usize] = trail.len() as u32;
                trail.push(arc);
                let earlier = left_at[to as usize];
                if earlier != NONE {
                    ring(&trail[earlier as usize..]);
                    forget(&mut trail, &mut left_at, earlier as usize);
                }
                arc = self.next[arc as usize];
            }
            forget(&mut trail, &mut left_at, 0);
        }
    }
}

/// Orders the directions from `centre` to `a` and `b` clockwise, starting at north.
fn clockwise(centre: Point, a: Point, b: Point) -> Ordering {
    let western = |point: Point| point < centre;
    western(a).cmp(&western(b)).then_with(|| {
        orient(centre, a, b)
            .partial_cmp(&0.0)
            .unwrap_or(Ordering::Equal)
    })
}
