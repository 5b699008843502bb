//! Measures how far the GPU's lines are from the CPU's.

use rayon::prelude::*;

use super::planner::DEFAULT_TOLERANCE;
use super::{Backend, Contourer};
use crate::error::{Error, Result};
use crate::extract::Refine;
use crate::field::{Field, FieldKind, Frame, indices_in};
use crate::geometry::{Line, Lines};
use crate::levels::Levels;
use crate::math::{Bounds, Point, RTree, cross, distance, dot, lerp, step_between};
use crate::notice::NoticeKind;
use crate::report::Report;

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
    /// Whether only lines that touch an unresolved cell differ. There, curves may rightly be
    /// joined either way.
    pub is_excused: bool,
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
    /// As [`lines`](Self::lines), or if the shaders have no part in contouring this field, so that
    /// the CPU would be compared with itself.
    pub fn compare<'a>(&self, field: impl Into<Field<'a>>, levels: &Levels) -> Result<Comparison> {
        let field = field.into();
        let gpu = self.clone().backend(Backend::Gpu).lines(field, levels)?;
        require_work_of_shaders(gpu.report())?;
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

fn require_work_of_shaders(report: &Report) -> Result<()> {
    let has_placed_points = report.gpu_points > 0 || report.points == 0;
    if report.adapter.is_some() && has_placed_points {
        return Ok(());
    }
    let mut notices = report.typed_notices().iter();
    let reason = match notices.find(|notice| notice.kind() == NoticeKind::Substituted) {
        Some(notice) => notice.to_string(),
        None => "the shaders left every line of this field to the CPU".to_owned(),
    };
    let cause = format!("there is nothing to compare: {reason}");
    Err(Error::Argument(cause))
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
        let unresolved = [&gpu, &cpu].map(|lines| lines.report().unresolved.as_slice());
        let unresolved = UnresolvedCells::new(unresolved.concat(), allowed_distance);
        let compare_level = |&level: &f64| {
            let [gpu, cpu] = sorted.each_ref().map(|lines| at_level(lines, level));
            let [on_gpu, on_cpu] = [gpu, cpu].map(LineCounts::of);
            let counts = LevelMismatch {
                level,
                gpu: on_gpu,
                cpu: on_cpu,
                is_excused: on_gpu != on_cpu && unresolved.excuse(gpu, cpu),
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
        let are_joined_alike = self.mismatches.iter().all(|mismatch| mismatch.is_excused);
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

/// The cells that either processor left unresolved.
struct UnresolvedCells {
    cells: Vec<Bounds>,
    /// `None` if there are none.
    tree: Option<RTree>,
    /// How far a line may be from its twin on the other processor.
    allowed_distance: f64,
}

impl UnresolvedCells {
    fn new(cells: Vec<Bounds>, allowed_distance: f64) -> Self {
        Self {
            tree: (!cells.is_empty()).then(|| RTree::new(cells.iter().copied())),
            cells,
            allowed_distance,
        }
    }

    /// Whether the lines that keep clear of the cells are as many on both sides.
    ///
    /// A line may pass just within any margin while its twin passes just outside. So those that
    /// are clear by two margins on one side are looked for among those clear by one on the other.
    fn excuse(&self, gpu: &[Line], cpu: &[Line]) -> bool {
        [[gpu, cpu], [cpu, gpu]].into_iter().all(|[one, other]| {
            let needed = self.count_clear(one, 2.0 * self.allowed_distance);
            let found = self.count_clear(other, self.allowed_distance);
            needed.open <= found.open && needed.closed <= found.closed
        })
    }

    fn count_clear(&self, lines: &[Line], margin: f64) -> LineCounts {
        let mut clear = lines.to_vec();
        clear.retain(|line| !self.touch(line, margin));
        LineCounts::of(&clear)
    }

    fn touch(&self, line: &Line, margin: f64) -> bool {
        let Some(tree) = &self.tree else {
            return false;
        };
        let mut stack = Vec::new();
        line.points().array_windows().any(|&ends: &[Point; 2]| {
            let mut is_touched = false;
            tree.visit(grown(Bounds::around(ends), margin), &mut stack, |hit| {
                is_touched |= straddles(grown(self.cells[hit], margin), ends);
            });
            is_touched
        })
    }
}

fn grown(bounds: Bounds, margin: f64) -> Bounds {
    Bounds {
        min: bounds.min.map(|at| at - margin),
        max: bounds.max.map(|at| at + margin),
    }
}

/// Whether the straight line through two points meets a rectangle.
fn straddles(rectangle: Bounds, [start, end]: [Point; 2]) -> bool {
    let step = step_between(start, end);
    let corners = rectangle.corners();
    let sides = corners.map(|corner| cross(step, step_between(start, corner)));
    sides.iter().any(|&side| side <= 0.0) && sides.iter().any(|&side| side >= 0.0)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contour::device::Device;
    use crate::contour::pipeline::{Goal, Request};
    use crate::contour::results::Wanted;
    use crate::field::{EvaluationCounter, Function, Grid};
    use crate::geometry::ShapeKind;

    /// Two hills on a diagonal, which the level 0.5 may join or part, and a third to their right.
    const HILLS: [[u8; 7]; 4] = [
        [0, 0, 0, 0, 0, 0, 0],
        [0, 1, 0, 0, 0, 1, 0],
        [0, 0, 1, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0],
    ];

    /// The hills joined on one side and parted on the other, with one unresolved cell.
    fn comparison_with_unresolved(cell: Bounds) -> Comparison {
        let grid = Grid::new(HILLS.as_flattened(), 7, 4).unwrap();
        let [joined, parted] = [0.499, 0.501].map(|level| {
            let request = Request {
                field: (&grid).into(),
                levels: &[level],
                contourer: &Contourer::new(),
                device: &Device::default(),
                evaluations: &EvaluationCounter::default(),
                goal: Goal::Shapes(ShapeKind::Lines),
            };
            let traced = request.trace().unwrap();
            let (shapes, mut report) = traced.into_shapes(Wanted::All(ShapeKind::Lines));
            report.unresolved = vec![cell];
            Lines::new(shapes, vec![0.5], report)
        });
        Comparison::new(joined, parted, 1.0 / 16.0)
    }

    #[test]
    fn an_unresolved_cell_excuses_only_the_lines_that_touch_it() {
        let is_excused = |min: Point, max: Point| {
            let comparison = comparison_with_unresolved(Bounds { min, max });
            assert_eq!(comparison.mismatches.len(), 1);
            comparison.mismatches[0].is_excused
        };
        assert!(is_excused([1.0, 1.0], [2.0, 2.0]));
        assert!(!is_excused([5.0, 1.0], [6.0, 2.0]));
        assert!(!is_excused([3.4, 2.4], [3.6, 2.6]));
    }

    #[test]
    fn a_field_that_only_the_cpu_contours_is_refused_with_the_reason() {
        let closure = Function::from_fn(|x, y| x + y, 0.0..=1.0, 0.0..=1.0).unwrap();
        let outcome = Contourer::new().compare(&closure, &Levels::list([0.7]));
        let message = outcome.unwrap_err().to_string();
        assert!(
            message.contains("nothing to compare: a closure"),
            "{message}"
        );
    }
}
