//! Measures how far the GPU's lines are from the CPU's.

use rayon::prelude::*;

use super::planner::DEFAULT_TOLERANCE;
use super::{Backend, Contourer};
use crate::error::Result;
use crate::extract::Refine;
use crate::field::{Field, FieldKind, Frame, indices_in};
use crate::geometry::{Line, Lines};
use crate::levels::Levels;
use crate::math::{Bounds, Point, RTree, distance, dot, lerp, step_between};

/// The most that a crossing placed in f32 may be off, as a share of a cell.
const CELL_SHARE: f64 = 1e-3;

/// One field's lines from the GPU and from the CPU, and how they differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The lines from [`Backend::Gpu`].
    pub gpu: Lines,
    /// The lines from [`Backend::Cpu`].
    pub cpu: Lines,
    /// The greatest distance from a vertex of either to the other's lines of the same level.
    pub distance: f64,
    /// The distance that the two methods' errors can add up to.
    pub allowed_distance: f64,
    /// The levels at which they have different numbers of lines.
    pub mismatches: Vec<LevelMismatch>,
}

/// A level at which the two processors' lines are not joined alike.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LevelMismatch {
    /// The level.
    pub level: f64,
    /// The GPU's lines at it.
    pub gpu: LineCounts,
    /// The CPU's.
    pub cpu: LineCounts,
}

/// The lines at one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineCounts {
    /// How many have two ends.
    pub open: usize,
    /// How many are loops.
    pub closed: usize,
}

impl Contourer {
    /// Contours a field on the GPU and on the CPU, whatever the backend, to check an adapter.
    ///
    /// # Errors
    /// As [`lines`](Self::lines).
    pub fn compare<'a>(&self, field: impl Into<Field<'a>>, levels: &Levels) -> Result<Comparison> {
        let field = field.into();
        let gpu = self.clone().backend(Backend::Gpu).lines(field, levels)?;
        let cpu = self.clone().backend(Backend::Cpu).lines(field, levels)?;
        let allowed_distance = self.allowed_distance(field, gpu.report().cells);
        Ok(Comparison::new(gpu, cpu, allowed_distance))
    }

    fn allowed_distance(&self, field: Field, cell_count: u64) -> f64 {
        let diagonal = field.bounds().diagonal();
        let widest_cell = match field.kind {
            FieldKind::Grid(grid) => longest_side(&grid.frame),
            FieldKind::Streamed(grid) => longest_side(grid.frame()),
            FieldKind::Mesh(mesh) => {
                let corners = (0..mesh.triangle_count()).map(|triangle| mesh.corners(triangle));
                corners
                    .map(|corners| Bounds::around(corners).diagonal())
                    .fold(0.0, f64::max)
            }
            FieldKind::Function(_) => match self.method.cells {
                Some([columns, rows]) => diagonal / columns.min(rows) as f64,
                None => diagonal / (cell_count as f64).sqrt(),
            },
        };
        let is_refined =
            matches!(field.kind, FieldKind::Function(_)) || self.method.interpolation.is_some();
        let tolerance = self.method.tolerance;
        match &self.method.refine {
            None if is_refined => 2.0 * tolerance.unwrap_or(DEFAULT_TOLERANCE * diagonal),
            // The tests promise nothing finer than the starting grid.
            Some(Refine::Tests(_)) if is_refined => widest_cell,
            _ => CELL_SHARE * widest_cell,
        }
    }
}

fn longest_side(frame: &Frame) -> f64 {
    let [columns, rows] = frame.cell_ranges();
    // With straight columns and rows, one of each has every length.
    let to_measure = match frame.curvilinear() {
        Some(_) => vec![[columns, rows]],
        None => vec![
            [columns.clone(), rows.start..rows.start + 1],
            [columns.start..columns.start + 1, rows],
        ],
    };
    let steps = to_measure
        .iter()
        .flat_map(indices_in)
        .flat_map(|cell| frame.steps(cell));
    steps.map(|[x, y]| x.hypot(y)).fold(0.0, f64::max)
}

impl Comparison {
    pub(super) fn new(gpu: Lines, cpu: Lines, allowed_distance: f64) -> Self {
        let sorted = [&gpu, &cpu].map(sorted_by_level);
        let compare_level = |&level: &f64| {
            let [gpu, cpu] = sorted.each_ref().map(|lines| at_level(lines, level));
            let counts = LevelMismatch {
                level,
                gpu: LineCounts::of(gpu),
                cpu: LineCounts::of(cpu),
            };
            (counts, farthest(gpu, cpu).max(farthest(cpu, gpu)))
        };
        let (mut mismatches, distances): (Vec<LevelMismatch>, Vec<f64>) =
            gpu.levels().par_iter().map(compare_level).unzip();
        mismatches.retain(|counts| counts.gpu != counts.cpu);
        let distance = distances.into_iter().fold(0.0, f64::max);
        Self {
            gpu,
            cpu,
            distance,
            allowed_distance,
            mismatches,
        }
    }

    /// Whether either left cells unresolved. There, curves may rightly be joined either way.
    pub fn has_unresolved_cells(&self) -> bool {
        [&self.gpu, &self.cpu]
            .iter()
            .any(|lines| !lines.report().unresolved.is_empty())
    }

    /// Whether the two are as close as their methods promise.
    pub fn agrees(&self) -> bool {
        let are_joined_alike = self.mismatches.is_empty() || self.has_unresolved_cells();
        self.distance <= self.allowed_distance && are_joined_alike
    }
}

impl LineCounts {
    fn of(lines: &[Line]) -> Self {
        let closed = lines.iter().filter(|line| line.is_closed()).count();
        Self {
            open: lines.len() - closed,
            closed,
        }
    }
}

fn sorted_by_level(lines: &Lines) -> Vec<Line<'_>> {
    let mut sorted: Vec<Line> = lines.iter().collect();
    sorted.sort_by(|a, b| a.level().total_cmp(&b.level()));
    sorted
}

fn at_level<'s, 'l>(sorted: &'s [Line<'l>], level: f64) -> &'s [Line<'l>] {
    let first = sorted.partition_point(|line| line.level() < level);
    let end = sorted.partition_point(|line| line.level() <= level);
    &sorted[first..end]
}

/// The greatest distance from a vertex of `from` to the lines of `to`.
fn farthest(from: &[Line], to: &[Line]) -> f64 {
    // A search that finds nothing is repeated this many times wider.
    const WIDENING: f64 = 4.0;
    if from.is_empty() {
        return 0.0;
    }
    let segments: Vec<[Point; 2]> = to
        .iter()
        .flat_map(|line| line.points().array_windows())
        .copied()
        .collect();
    let Some(&[start, end]) = segments.first() else {
        return f64::INFINITY;
    };
    // Any small length will do to start widening from; this is about the error of f32.
    let least_reach = 1e-6 * distance(start, end);
    let tree = RTree::new(segments.iter().map(|&ends| Bounds::around(ends)));

    let mut stack = Vec::new();
    let mut worst: f64 = 0.0;
    for &point in from.iter().flat_map(|line| line.points()) {
        // Only a vertex with nothing within the worst distance so far needs a wider search.
        let mut reach = worst;
        let mut nearest = f64::INFINITY;
        loop {
            let area = Bounds {
                min: point.map(|at| at - reach),
                max: point.map(|at| at + reach),
            };
            tree.visit(area, &mut stack, |hit| {
                nearest = nearest.min(distance_to_segment(point, segments[hit]));
            });
            if nearest <= reach {
                break;
            }
            reach = nearest.min(least_reach.max(WIDENING * reach));
        }
        worst = worst.max(nearest);
    }
    worst
}

fn distance_to_segment(point: Point, [start, end]: [Point; 2]) -> f64 {
    let step = step_between(start, end);
    let t = dot(step_between(start, point), step) / dot(step, step);
    distance(
        point,
        lerp(start, end, if t > 0.0 { t.min(1.0) } else { 0.0 }),
    )
}
