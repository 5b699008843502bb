//! Decides which of one level's pieces follows which, and copies them into whole lines.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::pieces::{Piece, Pieces};
use crate::geometry::{EdgeId, Marks};
use crate::math::Point;

#[derive(Clone, Copy)]
pub(super) struct MarkedPoint {
    pub point: Point,
    pub marks: Marks,
}

impl MarkedPoint {
    /// One vertex for the crossing that two pieces share.
    fn joined(self, other: Self) -> Self {
        let other_is_better = other.marks.contains(Marks::PRECISE);
        let chosen = if other_is_better { other } else { self };
        let of_both = (self.marks | other.marks) - Marks::FROM_SHADER;
        Self {
            point: chosen.point,
            marks: of_both | chosen.marks,
        }
    }
}

/// A piece, with the part of the field that holds its vertices.
#[derive(Clone, Copy)]
struct Leg<'a> {
    part: &'a Pieces,
    piece: &'a Piece,
}

impl Leg<'_> {
    fn vertex(&self, position: usize) -> MarkedPoint {
        MarkedPoint {
            point: self.part.points[position],
            marks: self.part.marks[position],
        }
    }

    fn first_vertex(&self) -> MarkedPoint {
        self.vertex(self.piece.range().start)
    }

    fn last_vertex(&self) -> MarkedPoint {
        self.vertex(self.piece.range().end - 1)
    }

    fn has_length(&self) -> bool {
        self.piece.len > 1
    }
}

/// One whole line.
pub(super) struct Route {
    pub point_count: usize,
    leg_count: u32,
    pub closed: bool,
}

/// The order in which one level's pieces make its lines.
#[derive(Default)]
pub(super) struct Routes<'a> {
    pub routes: Vec<Route>,
    /// The legs of all the routes, one route after another.
    legs: Vec<Leg<'a>>,
    pub point_count: usize,
    /// Where the open lines end, by edge.
    pub ends: FxHashMap<EdgeId, MarkedPoint>,
    /// Open lines of no length. More of the field may yet continue them.
    pub stubs: Vec<(Piece, MarkedPoint)>,
}

pub(super) fn route_all_levels(parts: &[Pieces], level_count: usize) -> Vec<Routes<'_>> {
    let levels = 0..level_count as u32;
    levels
        .into_par_iter()
        .map(|level| Routes::new(parts, level))
        .collect()
}

impl<'a> Routes<'a> {
    fn new(parts: &'a [Pieces], level: u32) -> Self {
        let legs = parts
            .iter()
            .flat_map(|part| part.at_level(level).map(move |piece| Leg { part, piece }));
        let (loops, open): (Vec<Leg>, Vec<Leg>) = legs.partition(|leg| leg.piece.closed);

        let mut routes = Self::default();
        routes.chain(&open);
        for leg in loops {
            routes.legs.push(leg);
            routes.end_route(routes.legs.len() - 1, true);
        }
        routes
    }

    /// Each open piece is followed by the one that starts on the edge where it ends.
    fn chain(&mut self, open: &[Leg<'a>]) {
        let first_edges = open.iter().map(|leg| leg.piece.first_edge);
        let starting_on: FxHashMap<EdgeId, usize> = first_edges.zip(0..).collect();
        let follower = |leg: &Leg| starting_on.get(&leg.piece.last_edge).copied();
        let next: Vec<Option<usize>> = open.iter().map(follower).collect();
        let mut follows_another = vec![false; open.len()];
        for &leg in next.iter().flatten() {
            follows_another[leg] = true;
        }

        let mut taken = vec![false; open.len()];
        // With the open lines taken, whatever is left is a loop.
        for closed in [false, true] {
            for first in (0..open.len()).filter(|&leg| follows_another[leg] == closed) {
                let start = self.legs.len();
                let mut at = Some(first);
                while let Some(leg) = at.filter(|&leg| !taken[leg]) {
                    taken[leg] = true;
                    self.legs.push(open[leg]);
                    at = next[leg];
                }
                if self.legs.len() > start {
                    self.end_route(start, closed);
                }
            }
        }
    }

    /// Makes a route of the legs from `start` on.
    fn end_route(&mut self, start: usize, closed: bool) {
        let legs = &self.legs[start..];
        // Consecutive legs share a vertex.
        let point_count = 1 + legs
            .iter()
            .map(|leg| leg.piece.len as usize - 1)
            .sum::<usize>();
        if !closed {
            let piece = as_one_piece(legs, closed);
            let [first, last] = open_ends(legs);
            self.ends.insert(piece.first_edge, first);
            self.ends.insert(piece.last_edge, last);
            if point_count == 1 {
                self.stubs.push((piece, first));
            }
        }
        if point_count == 1 {
            self.legs.truncate(start);
            return;
        }
        self.point_count += point_count;
        self.routes.push(Route {
            point_count,
            leg_count: legs.len() as u32,
            closed,
        });
    }

    fn legs_by_route(&self) -> impl Iterator<Item = (&Route, &[Leg<'a>])> {
        let mut rest = &self.legs[..];
        self.routes.iter().map(move |route| {
            let legs;
            (legs, rest) = rest.split_at(route.leg_count as usize);
            (route, legs)
        })
    }

    /// Each route's level and edges, as a piece that has no vertices yet.
    pub fn as_pieces(&self) -> impl Iterator<Item = Piece> {
        self.legs_by_route()
            .map(|(route, legs)| as_one_piece(legs, route.closed))
    }

    /// Writes all the lines, end to end. Returns whether a point repeats in one of them, which
    /// takes two estimates of one crossing that differ.
    pub fn write(&self, points: &mut [Point], marks: &mut [Marks], reversed: bool) -> bool {
        let mut start = 0;
        let mut any_repeat = false;
        for (route, legs) in self.legs_by_route() {
            let range = start..start + route.point_count;
            start = range.end;
            let mut line = LineSlot {
                points: &mut points[range.clone()],
                marks: &mut marks[range],
                estimates_differ: false,
            };
            line.fill(legs, route.closed);
            any_repeat |= line.repeats_a_point();
            if reversed {
                line.points.reverse();
                line.marks.reverse();
            }
        }
        any_repeat
    }
}

fn as_one_piece(legs: &[Leg], closed: bool) -> Piece {
    Piece {
        closed,
        last_edge: legs[legs.len() - 1].piece.last_edge,
        ..*legs[0].piece
    }
}

/// The first and last vertex of an open line. Legs of no length at an end all fall on that vertex.
fn open_ends(legs: &[Leg]) -> [MarkedPoint; 2] {
    let first_long = legs
        .iter()
        .position(Leg::has_length)
        .unwrap_or(legs.len() - 1);
    let last_long = legs.iter().rposition(Leg::has_length).unwrap_or(0);
    let first = legs[..=first_long]
        .iter()
        .map(Leg::first_vertex)
        .reduce(MarkedPoint::joined);
    let last = legs[last_long..]
        .iter()
        .map(Leg::last_vertex)
        .reduce(MarkedPoint::joined);
    [first, last].map(|end| {
        let mut end = end.expect("a route has a leg");
        end.marks |= Marks::TOUCH;
        end
    })
}

/// The memory that one line is written to.
struct LineSlot<'a> {
    points: &'a mut [Point],
    marks: &'a mut [Marks],
    estimates_differ: bool,
}

impl LineSlot<'_> {
    fn fill(&mut self, legs: &[Leg], closed: bool) {
        let mut at = 0;
        for (number, leg) in legs.iter().enumerate() {
            let end_of_previous = self.get(at);
            let source = leg.piece.range();
            let destination = at..at + source.len();
            self.points[destination.clone()].copy_from_slice(&leg.part.points[source.clone()]);
            self.marks[destination.clone()].copy_from_slice(&leg.part.marks[source]);
            if number > 0 {
                let joint = self.join(end_of_previous, self.get(at));
                self.set(at, joint);
            }
            at = destination.end - 1;
        }
        if closed {
            let joint = self.join(self.get(0), self.get(at));
            self.set(0, joint);
            self.set(at, joint);
        } else {
            self.marks[0] |= Marks::TOUCH;
            self.marks[at] |= Marks::TOUCH;
        }
    }

    fn join(&mut self, a: MarkedPoint, b: MarkedPoint) -> MarkedPoint {
        self.estimates_differ |= a.point != b.point;
        a.joined(b)
    }

    fn get(&self, at: usize) -> MarkedPoint {
        MarkedPoint {
            point: self.points[at],
            marks: self.marks[at],
        }
    }

    fn set(&mut self, at: usize, vertex: MarkedPoint) {
        self.points[at] = vertex.point;
        self.marks[at] = vertex.marks;
    }

    fn repeats_a_point(&self) -> bool {
        self.estimates_differ && self.points.windows(2).any(|pair| pair[0] == pair[1])
    }
}
