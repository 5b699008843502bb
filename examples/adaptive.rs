//! Repeats the experiments of Suffern (1990) and Aramini (1981), and prints the table in `docs/methods.md`.

use isopleth::{CellTest, Contourer, Function, Levels, Lines, Refine, Result};
use static_aabb2d_index::{Control, StaticAABB2DIndexBuilder};

type Point = [f64; 2];

/// The uniform grid has 2^DEPTH cells a side, and no published test may go finer.
const DEPTH: u32 = 10;
const TESTS: [CellTest; 8] = {
    use CellTest::*;
    [
        Depth,
        Curvature,
        Laplacian,
        Center,
        CenterStrict,
        Midpoint,
        Edge,
        SecondOrder,
    ]
};

fn main() -> Result<()> {
    let steep = "8exp(-60((x - 0.3)^2 + (y - 0.3)^2)) + 6exp(-90((x - 0.7)^2 + (y - 0.65)^2)) + x \
                 - 2exp(-4000(x + y - 1 - 0.05sin(9x))^2)";
    let spike = "cos(x + y) + sin(x + y)/((x - 2)^2 + (y - 1)^2)";
    let cases = [
        (
            "Suffern's figure 3",
            "x^2 + y^2",
            [-2.0, 2.0, -2.0, 2.0],
            Levels::stepped(0.1, 0.1, 7.6),
        ),
        (
            "Suffern's figure 8",
            "cos(x) sin(y)",
            [-5.0, 5.0, -5.0, 5.0],
            Levels::stepped(-0.9, 0.1, 0.9),
        ),
        (
            "Suffern's figure 9",
            &incomplete_gamma(),
            [-4.0, 1.0, -1.0, 2.0],
            Levels::stepped(-6.0, 1.0, 12.0),
        ),
        (
            "Suffern's figure 11",
            spike,
            [0.0, 5.0, -1.0, 3.0],
            Levels::stepped(-2.0, 0.125, 30.0),
        ),
        (
            "Two peaks and a valley",
            steep,
            [0.0, 1.0, 0.0, 1.0],
            Levels::stepped(-1.0, 1.0, 8.0),
        ),
    ];
    println!(
        "| Field | Method | Evaluations | Segments | Greatest error | ms |\n|---|---|--:|--:|--:|--:|"
    );
    for (mut name, text, [x0, x1, y0, y1], levels) in cases {
        let field = Function::new(text.parse()?, x0..=x1, y0..=y1)?;
        let reference = Contourer::new()
            .tolerance(2e-7 * (x1 - x0))
            .lines(&field, &levels)?;
        let mut row = |method: &str, contourer: Contourer| -> Result<f64> {
            let lines = contourer.lines(&field, &levels)?;
            let (report, error) = (
                lines.report(),
                farthest(&reference, &lines).max(farthest(&lines, &reference)),
            );
            let (segments, ms) = (
                report.points - report.lines,
                report.contour_time.as_secs_f64() * 1e3,
            );
            let (name, evaluations) = (std::mem::take(&mut name), report.evaluations);
            println!("| {name} | {method} | {evaluations} | {segments} | {error:.1e} | {ms:.1} |");
            Ok(error)
        };
        let uniform = row(
            "uniform",
            Contourer::new()
                .refine(Refine::None)
                .cells(1 << DEPTH, 1 << DEPTH),
        )?;
        for test in TESTS {
            let contourer = Contourer::new()
                .refine(Refine::Tests(vec![test]))
                .cells(32, 32)
                .max_depth(DEPTH);
            row(&format!("{test:?}"), contourer)?;
        }
        // Where the grid misses a whole line its error is no target.
        row(
            "**Auto**",
            Contourer::new().tolerance(uniform.min(1e-3 * (x1 - x0))),
        )?;
    }
    Ok(())
}

/// Suffern's series for γ*(y, x), with the poles of its first two terms cancelled against those of Γ(y).
fn incomplete_gamma() -> String {
    let term = |n: u32| {
        format!(
            "(-x)^{n}/({}(y + {n}))",
            (1..=u64::from(n)).product::<u64>()
        )
    };
    format!(
        "(y + 1 - x y + y (y + 1) ({}))/gamma(y + 2)",
        (2..19).map(term).collect::<Vec<_>>().join(" + ")
    )
}

/// The greatest distance from a vertex of `from` to the lines of `to` at the same level.
fn farthest(from: &Lines, to: &Lines) -> f64 {
    let at_level = |&level: &f64| {
        let pairs = to
            .iter()
            .filter(|line| line.level() == level)
            .flat_map(|line| line.points().windows(2));
        let segments: Vec<[Point; 2]> = pairs.map(|pair| [pair[0], pair[1]]).collect();
        let mut boxes = StaticAABB2DIndexBuilder::new(segments.len());
        for [a, b] in &segments {
            boxes.add(
                a[0].min(b[0]),
                a[1].min(b[1]),
                a[0].max(b[0]),
                a[1].max(b[1]),
            );
        }
        let boxes = boxes.build().expect("every box was added");
        let nearest = |&point: &Point| {
            let mut best = f64::INFINITY;
            boxes.visit_neighbors(
                point[0],
                point[1],
                &mut |index: usize, box_distance_squared: f64| {
                    best = best.min(distance(point, segments[index]));
                    if box_distance_squared > best * best {
                        Control::Break(())
                    } else {
                        Control::Continue
                    }
                },
            );
            best
        };
        // A line of no extent, where a level only touches the field, is not a miss.
        let lines = from
            .iter()
            .filter(|line| line.level() == level && line.points().len() > 5);
        lines
            .flat_map(|line| line.points())
            .map(nearest)
            .fold(0.0, f64::max)
    };
    from.levels().iter().map(at_level).fold(0.0, f64::max)
}

fn distance(point: Point, [a, b]: [Point; 2]) -> f64 {
    let ([dx, dy], [px, py]) = (
        [b[0] - a[0], b[1] - a[1]],
        [point[0] - a[0], point[1] - a[1]],
    );
    let along = ((px * dx + py * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
    (px - along * dx).hypot(py - along * dy)
}
