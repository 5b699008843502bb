//! Joins the fragments that a line breaks into where it grazes the edge of a closure's domain.
//!
//! The contours of a square root meet the edge of its domain at a tangent. There they are closer to
//! it than the smallest cell is wide, and so leave the cells and come back many times. A formula's
//! lines do not, since its bounds find them there.

use crate::geometry::Shapes;
use crate::math::{Bounds, Point, RTree, distance};

/// The same lines, each open one continued through the fragments of its level that trail from its
/// ends. A fragment is an open line smaller than the tolerance.
pub(crate) fn join_fragments(lines: Shapes, tolerance: f64) -> Shapes {
    let is_fragment: Vec<bool> = (0..lines.len())
        .map(|line| is_open(lines.path(line)) && is_within(lines.path(line), tolerance))
        .collect();
    if !is_fragment.contains(&true) {
        return lines;
    }

    let mut joiner = Joiner::new(&lines, is_fragment, tolerance);
    let trails: Vec<[Vec<Point>; 2]> = (0..lines.len()).map(|line| joiner.trails(line)).collect();

    let mut joined = Shapes::default();
    for (line, [before, after]) in trails.into_iter().enumerate() {
        if !joiner.absorbed[line] {
            let mut points: Vec<Point> = before.into_iter().rev().collect();
            points.extend(lines.path(line));
            points.extend(after);
            joined.push_line(lines.level_or_band[line].into(), &points, false);
        }
    }
    joined
}

fn ends_of(path: &[Point]) -> [Point; 2] {
    [path[0], path[path.len() - 1]]
}

fn is_open(path: &[Point]) -> bool {
    path.first() != path.last()
}

fn is_within(path: &[Point], reach: f64) -> bool {
    path.iter().all(|&point| distance(point, path[0]) < reach)
}

struct Joiner<'a> {
    lines: &'a Shapes,
    tolerance: f64,
    is_fragment: Vec<bool>,
    /// The fragments that have become part of another line.
    absorbed: Vec<bool>,
    open_lines: Vec<usize>,
    /// The two ends of each of the open lines.
    ends: RTree,
}

impl<'a> Joiner<'a> {
    fn new(lines: &'a Shapes, is_fragment: Vec<bool>, tolerance: f64) -> Self {
        let open_lines: Vec<usize> = (0..lines.len())
            .filter(|&line| is_open(lines.path(line)))
            .collect();
        let ends: Vec<Point> = open_lines
            .iter()
            .flat_map(|&line| ends_of(lines.path(line)))
            .collect();
        Self {
            lines,
            tolerance,
            is_fragment,
            absorbed: vec![false; lines.len()],
            open_lines,
            ends: RTree::new(ends.iter().map(|&end| Bounds::around([end]))),
        }
    }

    /// The points that continue a line outward from its start, and from its end.
    fn trails(&mut self, line: usize) -> [Vec<Point>; 2] {
        let path = self.lines.path(line);
        if self.is_fragment[line] || !is_open(path) {
            return Default::default();
        }
        ends_of(path).map(|end| self.trail(line, end))
    }

    fn trail(&mut self, line: usize, mut tip: Point) -> Vec<Point> {
        let levels = &self.lines.level_or_band;
        let mut trail = Vec::new();
        loop {
            let mut near = self.lines_ending_near(tip);
            // Where levels end together, as at a pole, a longer line could cross another.
            if near.iter().any(|&other| levels[other] != levels[line]) {
                return trail;
            }
            near.retain(|&other| self.is_fragment[other] && !self.absorbed[other]);
            for &fragment in &near {
                self.absorbed[fragment] = true;
            }

            let ends = near
                .iter()
                .flat_map(|&fragment| ends_of(self.lines.path(fragment)));
            match ends.max_by(|&a, &b| distance(a, tip).total_cmp(&distance(b, tip))) {
                Some(farthest) if farthest != tip => tip = farthest,
                _ => return trail,
            }
            trail.push(tip);
        }
    }

    fn lines_ending_near(&self, point: Point) -> Vec<usize> {
        let reach = Bounds {
            min: point.map(|coordinate| coordinate - self.tolerance),
            max: point.map(|coordinate| coordinate + self.tolerance),
        };
        let mut near = Vec::new();
        self.ends.visit(reach, &mut Vec::new(), |end| {
            near.push(self.open_lines[end / 2])
        });
        near
    }
}
