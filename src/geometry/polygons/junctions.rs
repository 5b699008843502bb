//! Joins a band's arcs into simple rings, at the points where they meet.
//!
//! At a junction each arrival is paired with the first departure clockwise from it, which keeps to
//! one face. A walk that comes back to a junction is cut there, so no ring touches itself.

use std::cmp::Ordering;

use super::rings::PathArc;
use crate::geometry::Network;
use crate::math::{Point, orient, point_key};

/// In place of the number of an arc, or of a position in a walk.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct ArcEnd {
    position: [u64; 2],
    /// Whether the arc starts here, and does not arrive.
    departs: bool,
    arc: u32,
}

/// The junctions at an arc's ends, and the arc that follows it.
#[derive(Clone, Copy)]
struct Connection {
    from: u32,
    to: u32,
    next: u32,
}

pub(super) struct Junctions {
    count: u32,
    /// For each arc.
    connections: Vec<Connection>,
}

impl Junctions {
    pub fn new(network: &Network, arcs: &[PathArc]) -> Self {
        let unconnected = Connection {
            from: NONE,
            to: NONE,
            next: NONE,
        };
        let mut junctions = Self {
            count: 0,
            connections: vec![unconnected; arcs.len()],
        };
        let mut arrivals = Vec::new();
        for meeting in sorted_ends(network, arcs).chunk_by_mut(|a, b| a.position == b.position) {
            // With two ends there is no choice to make.
            if meeting.len() > 2 {
                sort_clockwise(network, arcs, meeting);
            }
            junctions.pair_up(meeting, &mut arrivals);
        }
        junctions
    }

    /// Arrivals and departures nest like brackets. `arrivals` is scratch space.
    fn pair_up(&mut self, meeting: &[ArcEnd], arrivals: &mut Vec<u32>) {
        let start = where_no_bracket_is_open(meeting);
        arrivals.clear();
        for end in meeting[start..].iter().chain(&meeting[..start]) {
            if end.departs {
                self.connections[end.arc as usize].from = self.count;
                if let Some(arrival) = arrivals.pop() {
                    self.connections[arrival as usize].next = end.arc;
                }
            } else {
                self.connections[end.arc as usize].to = self.count;
                arrivals.push(end.arc);
            }
        }
        self.count += 1;
    }

    /// Calls `ring` with the arcs of each simple loop. Returns the arcs that lead nowhere, of which
    /// there should be none.
    pub fn walk(&self, mut ring: impl FnMut(&[u32])) -> Vec<u32> {
        let mut taken = vec![false; self.connections.len()];
        let mut trail: Vec<u32> = Vec::new();
        // For each junction that the trail has left, the position of the arc that it left by.
        let mut left_at = vec![NONE; self.count as usize];
        let cut_trail = |trail: &mut Vec<u32>, left_at: &mut [u32], length: usize| {
            for arc in trail.drain(length..) {
                left_at[self.connections[arc as usize].from as usize] = NONE;
            }
        };

        let mut dead_ends = Vec::new();
        for first in 0..self.connections.len() as u32 {
            let mut arc = first;
            while arc != NONE && !taken[arc as usize] {
                taken[arc as usize] = true;
                let Connection { from, to, next } = self.connections[arc as usize];
                left_at[from as usize] = trail.len() as u32;
                trail.push(arc);

                let loop_start = left_at[to as usize];
                if loop_start != NONE {
                    ring(&trail[loop_start as usize..]);
                    cut_trail(&mut trail, &mut left_at, loop_start as usize);
                }
                if next == NONE {
                    dead_ends.push(arc);
                }
                arc = next;
            }
            cut_trail(&mut trail, &mut left_at, 0);
        }
        dead_ends
    }
}

/// Both ends of every arc, with those at one position together and the arrivals first.
fn sorted_ends(network: &Network, arcs: &[PathArc]) -> Vec<ArcEnd> {
    let mut ends = Vec::with_capacity(2 * arcs.len());
    for (arc, &PathArc { from, to }) in (0..).zip(arcs) {
        for (vertex, departs) in [(from, true), (to, false)] {
            let position = point_key(network.points[vertex]);
            ends.push(ArcEnd {
                position,
                departs,
                arc,
            });
        }
    }
    ends.sort_unstable_by_key(|end| {
        // Arcs along one segment must lie side by side the same way at both its ends, which is
        // opposite ways round.
        let rank = if end.departs { end.arc } else { !end.arc };
        (end.position, end.departs, rank)
    });
    ends
}

/// The sort is stable, so an arrival comes just before a departure along the same segment. The two
/// then pair up as a ring of no area, which is how opposite edges cancel.
fn sort_clockwise(network: &Network, arcs: &[PathArc], meeting: &mut [ArcEnd]) {
    let centre = meeting[0].position.map(f64::from_bits);
    let next_point_along = |end: &ArcEnd| {
        let PathArc { from, to } = arcs[end.arc as usize];
        let [near, far] = if end.departs { [from, to] } else { [to, from] };
        network.points[if near < far { near + 1 } else { near - 1 }]
    };
    meeting.sort_by(|a, b| clockwise(centre, next_point_along(a), next_point_along(b)));
}

/// Orders the directions from `centre` to `a` and `b` clockwise, starting at north.
fn clockwise(centre: Point, a: Point, b: Point) -> Ordering {
    let is_western = |point: Point| point < centre;
    let by_turn = || {
        orient(centre, a, b)
            .partial_cmp(&0.0)
            .unwrap_or(Ordering::Equal)
    };
    is_western(a).cmp(&is_western(b)).then_with(by_turn)
}

/// The position just after the end at which departures most outnumber arrivals.
fn where_no_bracket_is_open(meeting: &[ArcEnd]) -> usize {
    let depths = meeting.iter().scan(0, |depth, end| {
        *depth += if end.departs { -1 } else { 1 };
        Some(*depth)
    });
    let shallowest = depths.enumerate().min_by_key(|&(_, depth)| depth);
    shallowest.map_or(0, |(position, _)| position + 1)
}
