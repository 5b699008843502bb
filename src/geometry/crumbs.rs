//! Joins the crumbs that a line breaks into where it grazes the edge of a function's domain.
//!
//! The contours of a square root meet the edge of its domain at a tangent. There they are closer to it than
//! the smallest cell is wide, and so leave the cells and come back many times.

use super::Store;
use crate::math::RTree;
use crate::math::{Bounds, Point, distance};

/// The same lines, each open one continued through the crumbs of its level that trail from its ends.
/// A crumb is an open line smaller than the tolerance.
pub(super) fn gather(lines: Store, tolerance: f64) -> Store {
    let path = |line: usize| &lines.points[lines.offsets[line]..lines.offsets[line + 1]];
    let tips = |line: usize| [path(line)[0], path(line)[path(line).len() - 1]];
    let is_open = |line: usize| tips(line)[0] != tips(line)[1];
    let is_crumb: Vec<bool> = (0..lines.classes.len())
        .map(|line| {
            is_open(line)
                && path(line)
                    .iter()
                    .all(|&point| distance(point, path(line)[0]) < tolerance)
        })
        .collect();
    if !is_crumb.contains(&true) {
        return lines;
    }
    let ends: Vec<(Point, usize)> = (0..is_crumb.len())
        .filter(|&line| is_open(line))
        .flat_map(|line| tips(line).map(|tip| (tip, line)))
        .collect();
    let index = RTree::new(ends.iter().map(|&(tip, _)| Bounds::around([tip])));
    let (mut gathered, mut stack) = (vec![false; is_crumb.len()], Vec::new());

    let mut trail = |line: usize, mut tip: Point| {
        let mut points = Vec::new();
        loop {
            let (mut near, reach) = (
                Vec::new(),
                Bounds::around([-tolerance, tolerance].map(|d| tip.map(|v| v + d))),
            );
            index.visit(reach, &mut stack, |end| near.push(ends[end]));
            // Where levels end together, as at a pole, a longer line could cross another.
            if near
                .iter()
                .any(|&(_, other)| lines.classes[other] != lines.classes[line])
            {
                return points;
            }
            near.retain(|&(_, other)| is_crumb[other] && !gathered[other]);
            near.iter().for_each(|&(_, crumb)| gathered[crumb] = true);
            let ends = near.iter().flat_map(|&(_, crumb)| tips(crumb));
            match ends.max_by(|&a, &b| distance(a, tip).total_cmp(&distance(b, tip))) {
                Some(next) if next != tip => tip = next,
                _ => return points,
            }
            points.push(tip);
        }
    };
    let trails: Vec<[Vec<Point>; 2]> = (0..is_crumb.len())
        .map(|line| match is_open(line) && !is_crumb[line] {
            true => tips(line).map(|tip| trail(line, tip)),
            false => Default::default(),
        })
        .collect();

    let mut whole = Store::default();
    for (line, [mut points, after]) in trails
        .into_iter()
        .enumerate()
        .filter(|&(line, _)| !gathered[line])
    {
        points.reverse();
        points.extend(path(line).iter().copied().chain(after));
        whole.push_path(&points, false);
        whole.classes.push(lines.classes[line]);
    }
    whole
}
