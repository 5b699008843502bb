//! Joins the pieces of a field into whole lines, with the boundary cut where they end on it.

use rayon::prelude::*;

use super::boundary::{cut_boundary, true_boundary};
use super::pieces::Pieces;
use super::route::{MarkedPoint, Routes, route_all_levels};
use crate::geometry::shapes::split_by_lengths;
use crate::geometry::{Breach, Marks, Network, Shapes};
use crate::math::Bounds;

/// Joins the pieces of a whole field, after the lines that are finished already.
///
/// `mirrored` says that the map to output coordinates swapped left and right, so that everything
/// must be reversed.
pub(crate) fn stitch(
    parts: &[Pieces],
    finished_lines: Shapes,
    level_count: usize,
    bounds: Bounds,
    mirrored: bool,
    breaches: &mut Vec<Breach>,
) -> Network {
    let (levels, boundary) = rayon::join(
        || route_all_levels(parts, level_count),
        || true_boundary(parts),
    );

    let line_points: usize = levels.iter().map(|routes| routes.point_count).sum();
    let line_ends: usize = levels.iter().map(|routes| routes.ends.len()).sum();
    let boundary_points = 2 * (boundary.len() + line_ends);
    let room = line_points + boundary_points;
    let mut network = Network::after(finished_lines, room, level_count, bounds);

    let (any_repeat, boundary) = rayon::join(
        || write_lines(&mut network, &levels, mirrored),
        || cut_boundary(&boundary, &levels),
    );
    breaches.extend(boundary.breaches);
    for segments in boundary.by_band {
        write_boundary(&mut network, segments, mirrored);
    }

    if any_repeat {
        without_repeats(network)
    } else {
        network
    }
}

/// Returns whether a point repeats.
fn write_lines(network: &mut Network, levels: &[Routes], mirrored: bool) -> bool {
    for routes in levels {
        for route in &routes.routes {
            network.path_offsets.push(network.end() + route.point_count);
        }
        network.end_group();
    }
    network.drop_unused_points();

    let start = network.start();
    let lengths = || levels.iter().map(|routes| routes.point_count);
    let points = split_by_lengths(&mut network.points[start..], lengths());
    let marks = split_by_lengths(&mut network.marks[start..], lengths());
    (levels, points, marks)
        .into_par_iter()
        .map(|(routes, points, marks)| routes.write(points, marks, mirrored))
        .reduce(|| false, |a, b| a | b)
}

/// Writes one band's share of the boundary, as a path for each segment.
fn write_boundary(network: &mut Network, segments: Vec<[MarkedPoint; 2]>, mirrored: bool) {
    for mut ends in segments {
        if mirrored {
            ends.reverse();
        }
        for end in ends {
            network.push(end.point, end.marks);
        }
        network.end_path();
    }
    network.end_group();
}

fn without_repeats(network: Network) -> Network {
    // `push` merges a point with the one before it.
    network.rewritten(|old, path, new| {
        for vertex in path {
            new.push(old.points[vertex], old.marks[vertex]);
        }
    })
}

/// Joins what can be joined of a field that is not yet whole, and moves the lines that close to
/// `finished`. Returns the rest.
pub(crate) fn finish_closed_lines(
    parts: &[Pieces],
    level_count: usize,
    mirrored: bool,
    finished: &mut Shapes,
) -> Pieces {
    let mut rest = Pieces::of_boundary(true_boundary(parts));
    for routes in route_all_levels(parts, level_count) {
        let mut points = vec![[0.0; 2]; routes.point_count];
        let mut marks = vec![Marks::empty(); routes.point_count];
        let any_repeat = routes.write(&mut points, &mut marks, false);

        let mut start = 0;
        for (route, piece) in routes.routes.iter().zip(routes.as_pieces()) {
            let range = start..start + route.point_count;
            start = range.end;
            let may_need_repair = any_repeat || Marks::FRAGILE.any_in(&marks[range.clone()]);
            if route.closed && !may_need_repair {
                finished.push_line(piece.level, &points[range], mirrored);
            } else {
                rest.push(piece, &points[range.clone()], &marks[range]);
            }
        }
        for &(piece, vertex) in &routes.stubs {
            rest.push(piece, &[vertex.point], &[vertex.marks]);
        }
    }
    rest
}
