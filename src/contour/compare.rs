//! Measures how far the GPU's lines are from the CPU's.

use rayon::prelude::*;

use super::Contourer;
use crate::error::Result;
use crate::extract::options::{Backend, Refine};
use crate::field::{Field, FieldKind, Frame};
use crate::geometry::{Line, Lines};
use crate::levels::Levels;
use crate::math::{Bounds, Point, RTree, distance, lerp};

/// The most that a crossing placed in f32 may be off, as a share of a cell.
const CELL_SHARE: f64 = 1e-3;

/// How two sets of lines differ.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    /// The levels whose numbers of open and of closed lines differ, with those numbers on each side.
    pub topology: Vec<(f64, [[usize; 2]; 2])>,
    /// The greatest distance from a vertex of either to the other's lines of the same level.
    pub distance: f64,
}

pub(crate) struct Comparison {
    pub gpu: Lines,
    pub cpu: Lines,
    pub difference: Difference,
    /// The distance that the two methods' errors can add up to.
    pub allowed: f64,
}

impl Comparison {
    pub fn new(contourer: &Contourer, field: Field, levels: &Levels) -> Result<Self> {
        let gpu = contourer
            .clone()
            .backend(Backend::Gpu)
            .lines(field, levels)?;
        let cpu = contourer
            .clone()
            .backend(Backend::Cpu)
            .lines(field, levels)?;
        let (method, diagonal) = (&contourer.method, field.bounds().diagonal());
        let widest = |frame: &Frame| {
            (0..2)
                .flat_map(|k| {
                    frame
                        .cell_range(k)
                        .map(move |i| method.length(frame.steps([i; 2])[k]))
                })
                .fold(0.0, f64::max)
        };
        let cell = match field.0 {
            FieldKind::Grid(grid) => widest(&grid.frame),
            FieldKind::Streamed(strips) => widest(strips.frame()),
            FieldKind::Mesh(mesh) => (0..mesh.triangles.len())
                .map(|triangle| Bounds::around(mesh.corners(triangle)).diagonal())
                .fold(0.0, f64::max),
            FieldKind::Function(_) => {
                diagonal
                    / method
                        .cells
                        .map_or((gpu.report().cells as f64).sqrt(), |[columns, rows]| {
                            columns.min(rows) as f64
                        })
            }
        };
        let allowed = match (field.0, &method.refine) {
            (FieldKind::Function(_), Refine::Auto) => 2.0 * method.tolerance(field.bounds()),
            // The tests promise nothing finer than the starting grid.
            (FieldKind::Function(_), Refine::Tests(_)) => cell,
            _ => CELL_SHARE * cell,
        };
        Ok(Self {
            difference: Difference::between(&gpu, &cpu),
            gpu,
            cpu,
            allowed,
        })
    }

    /// At a singular point, curves may rightly be joined either way.
    pub fn has_singular_points(&self) -> bool {
        !self.gpu.report().unresolved.is_empty() || !self.cpu.report().unresolved.is_empty()
    }

    pub fn agrees(&self) -> bool {
        self.difference.distance <= self.allowed
            && (self.difference.topology.is_empty() || self.has_singular_points())
    }
}

impl Difference {
    pub fn between(a: &Lines, b: &Lines) -> Self {
        let mut sides: [Vec<Line>; 2] = [a.iter().collect(), b.iter().collect()];
        sides
            .iter_mut()
            .for_each(|lines| lines.sort_by(|a, b| a.level().total_cmp(&b.level())));
        let at_level = |&level: &f64| {
            let [a, b] = sides.each_ref().map(|all| {
                &all[all.partition_point(|line| line.level() < level)
                    ..all.partition_point(|line| line.level() <= level)]
            });
            let counts = [a, b].map(|lines| {
                [false, true].map(|closed| {
                    lines
                        .iter()
                        .filter(|line| line.is_closed() == closed)
                        .count()
                })
            });
            (
                (counts[0] != counts[1]).then_some((level, counts)),
                farthest(a, b).max(farthest(b, a)),
            )
        };
        let (topology, distances): (Vec<_>, Vec<f64>) = a.levels().par_iter().map(at_level).unzip();
        Self {
            topology: topology.into_iter().flatten().collect(),
            distance: distances.into_iter().fold(0.0, f64::max),
        }
    }
}

/// The greatest distance from a vertex of `from` to the lines of `to`.
fn farthest(from: &[Line], to: &[Line]) -> f64 {
    if from.is_empty() || to.is_empty() {
        return if from.is_empty() { 0.0 } else { f64::INFINITY };
    }
    let segments: Vec<[Point; 2]> = to
        .iter()
        .flat_map(|line| line.points().windows(2))
        .map(|pair| [pair[0], pair[1]])
        .collect();
    let index = RTree::new(segments.iter().map(|&ends| Bounds::around(ends)));
    let (mut stack, mut worst) = (Vec::new(), 0.0_f64);
    for &point in from.iter().flat_map(|line| line.points()) {
        // Only a vertex with nothing within the worst distance so far needs a wider search.
        let (mut reach, mut nearest) = (worst, f64::INFINITY);
        loop {
            index.visit(
                Bounds {
                    min: point.map(|v| v - reach),
                    max: point.map(|v| v + reach),
                },
                &mut stack,
                |k| nearest = nearest.min(to_segment(point, segments[k])),
            );
            if nearest <= reach {
                break;
            }
            reach = nearest.min((4.0 * reach).max(1e-6 * distance(segments[0][0], segments[0][1])));
        }
        worst = worst.max(nearest);
    }
    worst
}

fn to_segment(point: Point, [a, b]: [Point; 2]) -> f64 {
    let step = [b[0] - a[0], b[1] - a[1]];
    let t = ((point[0] - a[0]) * step[0] + (point[1] - a[1]) * step[1])
        / (step[0] * step[0] + step[1] * step[1]);
    distance(point, lerp(a, b, if t > 0.0 { t.min(1.0) } else { 0.0 }))
}
