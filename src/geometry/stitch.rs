//! Joins pieces into whole lines by the names of their ends, and cuts the rim where lines end on it.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::linker::Piece;
use super::network::any_marked;
use super::{Network, Pieces, RimEdge, Store, mark, split_by_lengths};
use crate::levels::levels_between;
use crate::math::{Bounds, Point};

/// Joins the pieces of a whole field. `mirrored` says that the map to output coordinates swapped left
/// and right, so that everything must be reversed. The network takes over the points of `finished`, and
/// continues them.
pub(crate) fn stitch(
    parts: &[Pieces],
    levels: &[f64],
    bounds: Bounds,
    mirrored: bool,
    finished: &mut Store,
) -> Network {
    let (plans, rim) = rayon::join(|| plans(parts, levels.len()), || lone_rim_edges(parts));
    let rim_segments = rim.len() + plans.iter().map(|plan| plan.ends.len()).sum::<usize>();

    let mut network = Network::empty(levels.to_vec(), bounds);
    let start = finished.used();
    let mut total = start;
    network.offsets[0] = start;
    network
        .offsets
        .reserve(plans.iter().map(|plan| plan.lines.len()).sum::<usize>() + rim_segments);
    for plan in &plans {
        network.offsets.extend(plan.lines.iter().map(|line| {
            total += line.points;
            total
        }));
        network.end_group();
    }
    finished.room(total - start + 2 * rim_segments);
    network.points = std::mem::take(&mut finished.points);
    network.marks = vec![0; total + 2 * rim_segments];
    network.points.truncate(total);
    network.marks.truncate(total);
    let points = split_by_lengths(
        &mut network.points[start..],
        plans.iter().map(|plan| plan.points),
    );
    let marks = split_by_lengths(
        &mut network.marks[start..],
        plans.iter().map(|plan| plan.points),
    );
    let writes = (&plans, points, marks)
        .into_par_iter()
        .map(|(plan, points, marks)| plan.write(points, marks, mirrored));
    let (repeats, rim) = rayon::join(
        || writes.reduce(|| false, |a, b| a | b),
        || cut_rim(&rim, &plans),
    );

    for band in rim {
        for mut ends in band {
            if mirrored {
                ends.reverse();
            }
            ends.into_iter()
                .for_each(|(point, mark)| network.push(point, mark));
            network.end_path();
        }
        network.end_group();
    }
    if repeats {
        return network.rewritten(|path, out| {
            path.for_each(|i| out.push(network.points[i], network.marks[i]))
        });
    }
    network
}

/// Joins what can be joined of a field that is still being read, and moves the lines that close to
/// `finished`. Returns the rest.
pub(crate) fn close_lines(
    parts: Vec<Pieces>,
    level_count: usize,
    mirrored: bool,
    finished: &mut Store,
) -> Pieces {
    let mut rest = Pieces::default();
    for (level, plan) in (0..).zip(plans(&parts, level_count)) {
        let (mut points, mut marks) = (vec![[0.0; 2]; plan.points], vec![0; plan.points]);
        let repeats = plan.write(&mut points, &mut marks, false);
        let (mut start, mut pieces) = (0, &plan.pieces[..]);
        for line in &plan.lines {
            let range = start..start + line.points;
            let (own, later) = pieces.split_at(line.pieces as usize);
            (start, pieces) = (range.end, later);
            if line.closed && !repeats && !any_marked(&marks[range.clone()], mark::FRAGILE) {
                finished.push_path(&points[range], mirrored);
                finished.classes.push(level as u16);
            } else {
                let edges = [own[0].1.edges[0], own[own.len() - 1].1.edges[1]];
                rest.pieces.push(Piece {
                    start: rest.points.len() as u32,
                    len: line.points as u32,
                    level,
                    closed: line.closed,
                    edges,
                });
                rest.points.extend_from_slice(&points[range.clone()]);
                rest.marks.extend_from_slice(&marks[range]);
            }
        }
        for &(point, mark, edges) in &plan.empty_lines {
            rest.pieces.push(Piece {
                start: rest.points.len() as u32,
                len: 1,
                level,
                closed: false,
                edges,
            });
            rest.points.push(point);
            rest.marks.push(mark);
        }
    }
    rest.rim = lone_rim_edges(&parts).into_iter().copied().collect();
    rest
}

/// Drops the rim edges that two parts share, and so are no rim. Between blocks they outweigh the lines.
pub(crate) fn cancel_rims(parts: &mut [Pieces]) {
    let lone = lone_rim_edges(parts).into_iter().copied().collect();
    parts.iter_mut().for_each(|part| part.rim = Vec::new());
    if let Some(first) = parts.first_mut() {
        first.rim = lone;
    }
}

fn plans(parts: &[Pieces], level_count: usize) -> Vec<Plan<'_>> {
    (0..level_count as u32)
        .into_par_iter()
        .map(|level| Plan::new(parts, level))
        .collect()
}

type Marked = (Point, u8);

/// The order in which one level's pieces make its lines.
#[derive(Default)]
struct Plan<'a> {
    pieces: Vec<(&'a Pieces, &'a Piece)>,
    lines: Vec<PlannedLine>,
    points: usize,
    /// Where the open lines end, by edge.
    ends: FxHashMap<u64, Marked>,
    /// Open lines of no length, with their edges. More of the field may yet continue them.
    empty_lines: Vec<(Point, u8, [u64; 2])>,
}

struct PlannedLine {
    points: usize,
    pieces: u32,
    closed: bool,
}

impl<'a> Plan<'a> {
    fn new(parts: &'a [Pieces], level: u32) -> Self {
        let mut plan = Self::default();
        let mut open = Vec::new();
        let mut whole = Vec::new();
        for part in parts {
            let first = part.pieces.partition_point(|piece| piece.level < level);
            for piece in part.pieces[first..]
                .iter()
                .take_while(|piece| piece.level == level)
            {
                if piece.closed { &mut whole } else { &mut open }.push((part, piece));
            }
        }
        let starting_on: FxHashMap<u64, usize> = open
            .iter()
            .enumerate()
            .map(|(i, (_, piece))| (piece.edges[0], i))
            .collect();
        let next: Vec<Option<usize>> = open
            .iter()
            .map(|(_, piece)| starting_on.get(&piece.edges[1]).copied())
            .collect();
        let mut has_previous = vec![false; open.len()];
        next.iter().flatten().for_each(|&i| has_previous[i] = true);

        let mut taken = vec![false; open.len()];
        for closed in [false, true] {
            for first in (0..open.len()).filter(|&i| has_previous[i] == closed) {
                let start = plan.pieces.len();
                let chain = std::iter::successors(Some(first), |&i| next[i]);
                plan.pieces.extend(
                    chain
                        .take_while(|&i| !std::mem::replace(&mut taken[i], true))
                        .map(|i| open[i]),
                );
                plan.end_line(start, closed);
            }
        }
        for piece in whole {
            plan.pieces.push(piece);
            plan.end_line(plan.pieces.len() - 1, true);
        }
        plan
    }

    fn end_line(&mut self, start: usize, closed: bool) {
        let pieces = &self.pieces[start..];
        if let (false, Some((_, first)), Some((_, last))) = (closed, pieces.first(), pieces.last())
        {
            // Pieces of no length at an end all fall on the one vertex there.
            let is_long = |(_, piece): &(&Pieces, &Piece)| piece.len > 1;
            let leading = &pieces[..=pieces.iter().position(is_long).unwrap_or(pieces.len() - 1)];
            let trailing = &pieces[pieces.iter().rposition(is_long).unwrap_or(0)..];
            for (edge, group, at_end) in [
                (first.edges[0], leading, false),
                (last.edges[1], trailing, true),
            ] {
                let vertex = |(part, piece): &(&Pieces, &Piece)| {
                    let ((points, marks), at) = (
                        part.vertices(piece),
                        if at_end { piece.len as usize - 1 } else { 0 },
                    );
                    (points[at], marks[at] | mark::TOUCH)
                };
                self.ends.extend(
                    group
                        .iter()
                        .map(vertex)
                        .reduce(joint)
                        .map(|end| (edge, end)),
                );
            }
        }
        let points = 1 + pieces
            .iter()
            .map(|(_, piece)| piece.len as usize - 1)
            .sum::<usize>();
        if points > 1 {
            self.points += points;
            self.lines.push(PlannedLine {
                points,
                pieces: pieces.len() as u32,
                closed,
            });
        } else {
            if let (false, Some((_, first)), Some((_, last))) =
                (closed, pieces.first(), pieces.last())
            {
                let (point, mark) = self.ends[&first.edges[0]];
                self.empty_lines
                    .push((point, mark, [first.edges[0], last.edges[1]]));
            }
            self.pieces.truncate(start);
        }
    }

    /// Returns whether a point repeats. That takes two estimates of one crossing that differ.
    fn write(&self, points: &mut [Point], marks: &mut [u8], mirrored: bool) -> bool {
        let (mut pieces, mut start, mut repeats) = (self.pieces.iter(), 0, false);
        for line in &self.lines {
            let (points, marks) = (
                &mut points[start..][..line.points],
                &mut marks[start..][..line.points],
            );
            start += line.points;
            let (mut at, mut differ) = (0, false);
            for (k, (part, piece)) in pieces.by_ref().take(line.pieces as usize).enumerate() {
                let (new_points, new_marks) = part.vertices(piece);
                let before = (points[at], marks[at]);
                points[at..][..new_points.len()].copy_from_slice(new_points);
                marks[at..][..new_marks.len()].copy_from_slice(new_marks);
                if k > 0 {
                    differ |= before.0 != points[at];
                    (points[at], marks[at]) = joint(before, (points[at], marks[at]));
                }
                at += new_points.len() - 1;
            }
            if line.closed {
                differ |= points[0] != points[at];
                (points[0], marks[0]) = joint((points[0], marks[0]), (points[at], marks[at]));
                (points[at], marks[at]) = (points[0], marks[0]);
            } else {
                marks[0] |= mark::TOUCH;
                marks[at] |= mark::TOUCH;
            }
            repeats |= differ && points.windows(2).any(|pair| pair[0] == pair[1]);
            if mirrored {
                points.reverse();
                marks.reverse();
            }
        }
        repeats
    }
}

/// One vertex for the crossing that two pieces share.
fn joint(a: Marked, b: Marked) -> Marked {
    (if b.1 & mark::PRECISE != 0 { b.0 } else { a.0 }, a.1 | b.1)
}

fn lone_rim_edges(parts: &[Pieces]) -> Vec<&RimEdge> {
    let mut edges: Vec<(u64, &RimEdge)> = parts
        .iter()
        .flat_map(|part| &part.rim)
        .map(|rim| (rim.edge, rim))
        .collect();
    edges.sort_unstable_by_key(|&(name, _)| name);
    edges
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|same| same.len() == 1)
        .map(|same| same[0].1)
        .collect()
}

/// The rim's segments in each band. They end on the lines' own points.
fn cut_rim(edges: &[&RimEdge], plans: &[Plan]) -> Vec<Vec<[Marked; 2]>> {
    let mut segments = vec![Vec::new(); plans.len() + 1];
    for rim in edges {
        let [from, to] = rim.bands;
        let (mut band, mut last) = (from, (rim.ends[0], rim.mark));
        for level in levels_between(from, to) {
            if let Some(&end) = plans[level as usize].ends.get(&rim.edge) {
                segments[band as usize].push([last, end]);
                last = end;
            }
            band = level + u32::from(from < to);
        }
        segments[band as usize].push([last, (rim.ends[1], rim.mark)]);
    }
    segments
}
