//! Repeats the experiments of Suffern (1990) and Aramini (1981), and prints the table in
//! `docs/methods.md`.

use std::ops::RangeInclusive;

use isopleth::{CellTest, Contourer, Function, Levels, Lines, Refine, Result};
use static_aabb2d_index::{Control, StaticAABB2DIndex, StaticAABB2DIndexBuilder};

type Point = [f64; 2];

/// The uniform grid has 2^DEPTH cells a side, and no published test may go finer.
const DEPTH: u32 = 10;
/// The cells a side from which the published tests start.
const STARTING_CELLS: usize = 32;
/// Of the lines that stand for the truth, as a share of the domain's width.
const REFERENCE_TOLERANCE: f64 = 2e-7;
/// Likewise, the most that `Auto` is allowed: a grid that misses a whole line sets no target.
const LOOSEST_TOLERANCE: f64 = 1e-3;
/// A line of no more points is where a level only touches the field, and is not a miss.
const POINTS_OF_A_TOUCH: usize = 5;

const TESTS: [CellTest; 8] = [
    CellTest::Depth,
    CellTest::Curvature,
    CellTest::Laplacian,
    CellTest::Center,
    CellTest::CenterStrict,
    CellTest::Midpoint,
    CellTest::Edge,
    CellTest::SecondOrder,
];

struct Experiment {
    name: &'static str,
    formula: String,
    x: RangeInclusive<f64>,
    y: RangeInclusive<f64>,
    levels: Levels,
}

fn main() -> Result<()> {
    println!("| Field | Method | Evaluations | Segments | Greatest error | ms |");
    println!("|---|---|--:|--:|--:|--:|");
    for experiment in experiments() {
        print_rows(experiment)?;
    }
    Ok(())
}

fn experiments() -> [Experiment; 5] {
    [
        Experiment {
            name: "Suffern's figure 3",
            formula: "x^2 + y^2".into(),
            x: -2.0..=2.0,
            y: -2.0..=2.0,
            levels: Levels::stepped(0.1, 0.1, 7.6),
        },
        Experiment {
            name: "Suffern's figure 8",
            formula: "cos(x) sin(y)".into(),
            x: -5.0..=5.0,
            y: -5.0..=5.0,
            levels: Levels::stepped(-0.9, 0.1, 0.9),
        },
        Experiment {
            name: "Suffern's figure 9",
            formula: incomplete_gamma(),
            x: -4.0..=1.0,
            y: -1.0..=2.0,
            levels: Levels::stepped(-6.0, 1.0, 12.0),
        },
        Experiment {
            name: "Suffern's figure 11",
            formula: "cos(x + y) + sin(x + y)/((x - 2)^2 + (y - 1)^2)".into(),
            x: 0.0..=5.0,
            y: -1.0..=3.0,
            levels: Levels::stepped(-2.0, 0.125, 30.0),
        },
        Experiment {
            name: "Two peaks and a valley",
            formula: "8exp(-60((x - 0.3)^2 + (y - 0.3)^2)) \
                      + 6exp(-90((x - 0.7)^2 + (y - 0.65)^2)) \
                      + x - 2exp(-4000(x + y - 1 - 0.05sin(9x))^2)"
                .into(),
            x: 0.0..=1.0,
            y: 0.0..=1.0,
            levels: Levels::stepped(-1.0, 1.0, 8.0),
        },
    ]
}

/// Suffern's series for γ*(y, x), with the poles of its first two terms cancelled against those of
/// Γ(y).
fn incomplete_gamma() -> String {
    let mut terms = Vec::new();
    let mut factorial = 1_u64;
    for n in 2..19 {
        factorial *= n;
        terms.push(format!("(-x)^{n}/({factorial}(y + {n}))"));
    }
    let series = terms.join(" + ");
    format!("(y + 1 - x y + y (y + 1) ({series}))/gamma(y + 2)")
}

fn print_rows(experiment: Experiment) -> Result<()> {
    let Experiment {
        name,
        formula,
        x,
        y,
        levels,
    } = experiment;
    let width = x.end() - x.start();
    let field = Function::new(formula.parse()?, x, y)?;
    let contour = |contourer: Contourer| contourer.lines(&field, &levels);
    let reference = contour(Contourer::new().tolerance(REFERENCE_TOLERANCE * width))?;

    let uniform = Contourer::new()
        .refine(Refine::None)
        .cells(1 << DEPTH, 1 << DEPTH);
    let uniform_error = print_row(name, "uniform", &contour(uniform)?, &reference);
    for test in TESTS {
        let published = Contourer::new()
            .refine(Refine::Tests(vec![test]))
            .cells(STARTING_CELLS, STARTING_CELLS)
            .max_depth(DEPTH);
        print_row("", &format!("{test:?}"), &contour(published)?, &reference);
    }
    let automatic = Contourer::new().tolerance(uniform_error.min(LOOSEST_TOLERANCE * width));
    print_row("", "**Auto**", &contour(automatic)?, &reference);
    Ok(())
}

/// Returns the greatest error.
fn print_row(name: &str, method: &str, lines: &Lines, reference: &Lines) -> f64 {
    let error = farthest(reference, lines).max(farthest(lines, reference));
    let report = lines.report();
    let evaluations = report.evaluations;
    let segments = report.points - report.lines;
    let ms = report.contour_time.as_secs_f64() * 1e3;
    println!("| {name} | {method} | {evaluations} | {segments} | {error:.1e} | {ms:.1} |");
    error
}

/// The greatest distance from a vertex of `from` to the lines of `to` at the same level.
fn farthest(from: &Lines, to: &Lines) -> f64 {
    let mut greatest: f64 = 0.0;
    for &level in from.levels() {
        let targets = SegmentIndex::new(to, level);
        for line in from.iter() {
            if line.level() == level && line.points().len() > POINTS_OF_A_TOUCH {
                for &point in line.points() {
                    greatest = greatest.max(targets.distance_from(point));
                }
            }
        }
    }
    greatest
}

/// The segments of one level.
struct SegmentIndex {
    segments: Vec<[Point; 2]>,
    boxes: StaticAABB2DIndex<f64>,
}

impl SegmentIndex {
    fn new(lines: &Lines, level: f64) -> Self {
        let mut segments: Vec<[Point; 2]> = Vec::new();
        for line in lines.iter().filter(|line| line.level() == level) {
            segments.extend(line.points().array_windows::<2>());
        }
        let mut boxes = StaticAABB2DIndexBuilder::new(segments.len());
        for &[[ax, ay], [bx, by]] in &segments {
            boxes.add(ax.min(bx), ay.min(by), ax.max(bx), ay.max(by));
        }
        let boxes = boxes.build().expect("every box was added");
        Self { segments, boxes }
    }

    fn distance_from(&self, point: Point) -> f64 {
        let mut least = f64::INFINITY;
        // Boxes come nearest first.
        let mut visit = |index: usize, box_distance_squared: f64| {
            least = least.min(distance(point, self.segments[index]));
            if box_distance_squared > least * least {
                Control::Break(())
            } else {
                Control::Continue
            }
        };
        self.boxes.visit_neighbors(point[0], point[1], &mut visit);
        least
    }
}

fn distance(point: Point, [start, end]: [Point; 2]) -> f64 {
    let [dx, dy] = [end[0] - start[0], end[1] - start[1]];
    let [px, py] = [point[0] - start[0], point[1] - start[1]];
    let along = ((px * dx + py * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
    (px - along * dx).hypot(py - along * dy)
}
