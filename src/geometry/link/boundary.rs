//! The boundary of the valid domain: which edges are on it, and which band each stretch is in.

use rustc_hash::FxHashSet;

use super::pieces::{BoundaryEdge, Pieces};
use super::route::{MarkedPoint, Routes};
use crate::geometry::{Breach, BreachKind, EdgeId};
use crate::levels::levels_between;
use crate::math::{Bounds, Point};

/// All the parts' boundary edges, sorted by id.
fn sorted_edges(parts: &[Pieces]) -> Vec<(EdgeId, &BoundaryEdge)> {
    let all = parts.iter().flat_map(|part| &part.boundary);
    // With the id beside the reference, sorting reads no other memory.
    let mut edges: Vec<_> = all.map(|boundary| (boundary.edge, boundary)).collect();
    edges.sort_unstable_by_key(|&(id, _)| id);
    edges
}

/// The boundary edges that no other cancels.
pub(super) fn true_boundary(parts: &[Pieces]) -> Vec<BoundaryEdge> {
    let edges = sorted_edges(parts);
    edges
        .chunk_by(|a, b| a.0 == b.0)
        .filter_map(survivor)
        .collect()
}

/// What is left of the edges with one id, once opposite ones have cancelled. Where two blocks meet
/// beside a hole there can be four: each block's own side, and one from an empty cell in each.
fn survivor(same: &[(EdgeId, &BoundaryEdge)]) -> Option<BoundaryEdge> {
    match *same {
        [(_, lone)] => Some(*lone),
        [(_, a), (_, b), (_, c)] => Some(if is_reverse_of(a, b) { *c } else { *a }),
        _ => None,
    }
}

/// Drops the boundary edges that two parts share, which between blocks outweigh the lines.
///
/// Returns the place of one on whose ends or bands the two do not agree, if there is any.
pub(crate) fn cancel_shared_boundaries(parts: &mut [Pieces]) -> Option<Bounds> {
    let mut kept = Vec::new();
    let mut disagreement = None;
    for same in sorted_edges(parts).chunk_by(|a, b| a.0 == b.0) {
        kept.extend(survivor(same));
        let (_, first) = same[0];
        let agrees = |other: &BoundaryEdge| is_same_as(first, other) || is_reverse_of(first, other);
        if !same.iter().all(|&(_, other)| agrees(other)) {
            disagreement = Some(Bounds::around(first.ends));
        }
    }
    for part in parts.iter_mut() {
        part.boundary = std::mem::take(&mut kept);
    }
    disagreement
}

fn is_same_as(a: &BoundaryEdge, b: &BoundaryEdge) -> bool {
    a.ends == b.ends && a.bands == b.bands
}

fn is_reverse_of(a: &BoundaryEdge, b: &BoundaryEdge) -> bool {
    a.ends == [b.ends[1], b.ends[0]] && a.bands == [b.bands[1], b.bands[0]]
}

/// The boundary, cut where lines end on it.
pub(super) struct CutBoundary {
    /// The segments in each band. They end on the lines' own points.
    pub by_band: Vec<Vec<[MarkedPoint; 2]>>,
    pub breaches: Vec<Breach>,
}

/// Cuts the boundary, and checks that it and the ends of the lines account for each other.
pub(super) fn cut_boundary(boundary: &[BoundaryEdge], levels: &[Routes]) -> CutBoundary {
    let mut by_band = vec![Vec::new(); levels.len() + 1];
    let mut breaches = Vec::new();
    let mut ends_met = 0;
    for edge in boundary {
        let corner = |point: Point| MarkedPoint {
            point,
            marks: edge.marks,
        };
        let [first_band, last_band] = edge.bands;
        let mut band = first_band;
        let mut from = corner(edge.ends[0]);
        for level in levels_between(first_band, last_band) {
            match levels[level as usize].ends.get(&edge.edge) {
                Some(&(mut line_end)) => {
                    line_end.marks |= edge.marks;
                    by_band[band as usize].push([from, line_end]);
                    from = line_end;
                    ends_met += 1;
                }
                None => breaches.push(Breach::around(BreachKind::MissingLine, edge.ends)),
            }
            band = level + u32::from(first_band < last_band);
        }
        by_band[band as usize].push([from, corner(edge.ends[1])]);
    }

    if ends_met != levels.iter().map(|routes| routes.ends.len()).sum::<usize>() {
        breaches.extend(loose_ends(boundary, levels));
    }
    CutBoundary { by_band, breaches }
}

#[cold]
fn loose_ends(boundary: &[BoundaryEdge], levels: &[Routes]) -> Vec<Breach> {
    let mut on_boundary = FxHashSet::default();
    for edge in boundary {
        let crossing_levels = levels_between(edge.bands[0], edge.bands[1]);
        on_boundary.extend(crossing_levels.map(|level| (edge.edge, level)));
    }
    let mut breaches = Vec::new();
    for (level, routes) in (0..).zip(levels) {
        for (&edge, end) in &routes.ends {
            if !on_boundary.contains(&(edge, level)) {
                breaches.push(Breach::around(BreachKind::LooseEnd, [end.point]));
            }
        }
    }
    breaches
}
