//! Adaptive contouring, judged against closed forms.

use std::collections::HashSet;
use std::f64::consts::{LN_2, PI};
use std::ops::RangeInclusive;
use std::sync::Mutex;

use fastrand::Rng;
use isopleth::{Backend, CellTest, Contourer, Function, Levels, Lines, Plot, Refine};

use crate::invariants::{assert_levels_never_cross, check_bands, check_lines, on_border};
use crate::{BACKENDS, Point, along, at, on, total_length};

fn over(text: &str, x: RangeInclusive<f64>, y: RangeInclusive<f64>) -> Function<'static> {
    Function::new(text.parse().unwrap(), x, y).unwrap()
}

/// A formula over the square from `-reach` to `reach`.
fn square(text: &str, reach: f64) -> Function<'static> {
    over(text, -reach..=reach, -reach..=reach)
}

/// An equation's curves on each backend.
fn curves(text: &str, reach: f64) -> [Lines; 2] {
    let field = square(text, reach);
    BACKENDS.map(|backend| on(backend).lines(&field, &Levels::automatic()).unwrap())
}

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// How far the lines stray from circles round `centre`, whose squared radii are their levels.
fn error_from_circles(lines: &Lines, centre: Point) -> f64 {
    along(lines)
        .map(|(point, level)| (distance(point, centre) - level.sqrt()).abs())
        .fold(0.0, f64::max)
}

#[test]
fn circles_hold_the_tolerance_with_few_vertices() {
    // The gradient has a zero of either sign on the cells that touch the axes.
    let bowl = square("x^2 + y^2", 2.0);
    for (backend, tolerance) in [(Backend::Cpu, 1e-6), (Backend::Gpu, 1e-3)] {
        let contourer = on(backend).cells(16, 16).tolerance(tolerance);
        let lines = contourer.lines(&bowl, &at([0.1, 1.0, 3.9])).unwrap();
        assert_eq!(lines.len(), 3);
        assert!(error_from_circles(&lines, [0.0, 0.0]) <= tolerance);
        for line in lines.iter() {
            let radius = line.level().sqrt();
            // A regular polygon with this many vertices just holds the tolerance.
            let fewest_vertices = PI * (radius / (2.0 * tolerance)).sqrt();
            assert!(line.is_closed());
            assert!((line.points().len() as f64) < 4.0 * fewest_vertices);
        }
    }
}

/// An equation whose curves have a closed form.
struct KnownCurve {
    equation: &'static str,
    reach: f64,
    /// None where curves meet, since they may be joined either way there.
    count: Option<usize>,
    length: f64,
    relative_error: f64,
}

impl KnownCurve {
    #[track_caller]
    fn check(&self) {
        for lines in curves(self.equation, self.reach) {
            if let Some(count) = self.count {
                assert_eq!(lines.len(), count, "{}", self.equation);
            }
            let length = total_length(&lines);
            assert!(
                (length / self.length - 1.0).abs() < self.relative_error,
                "{}: length {length}, not {}",
                self.equation,
                self.length
            );
        }
    }
}

#[test]
fn loops_far_smaller_than_a_cell_are_found() {
    KnownCurve {
        equation: "(x - 1.234)^2 + (y + 0.567)^2 = 1e-10",
        reach: 5.0,
        count: Some(1),
        length: 2e-5 * PI,
        relative_error: 0.15,
    }
    .check();
    KnownCurve {
        equation: "exp(-1e7((x + 2.2)^2 + (y - 0.9)^2)) = 0.5",
        reach: 5.0,
        count: Some(1),
        length: 2.0 * PI * (LN_2 / 1e7).sqrt(),
        relative_error: 0.15,
    }
    .check();
}

#[test]
fn close_lines_are_told_apart() {
    KnownCurve {
        equation: "(y - 0.5x - 0.0123)^2 = 1e-6",
        reach: 3.0,
        count: Some(2),
        length: 12.0 * 1.25f64.sqrt(),
        relative_error: 1e-6,
    }
    .check();
    KnownCurve {
        equation: "sin(37x + 0.3) = 0",
        reach: 1.0,
        count: Some(23),
        length: 46.0,
        relative_error: 1e-9,
    }
    .check();
}

#[test]
fn lines_end_at_jumps() {
    KnownCurve {
        equation: "y = floor(x) + 0.25",
        reach: 2.5,
        count: Some(5),
        length: 4.5,
        relative_error: 2e-3,
    }
    .check();
    KnownCurve {
        equation: "atan2(y, x) = 1",
        reach: 3.0,
        count: Some(1),
        length: 3.0 / 1f64.sin(),
        relative_error: 1e-3,
    }
    .check();
}

#[test]
fn lines_run_wherever_the_formula_has_a_value_or_a_limit() {
    KnownCurve {
        equation: "y = sqrt(4 - x^2)",
        reach: 3.0,
        count: Some(1),
        length: 2.0 * PI,
        relative_error: 2e-3,
    }
    .check();
    KnownCurve {
        equation: "y = x sin(x)/x/sin(x) x/2 + 0.3",
        reach: 1.0,
        count: Some(1),
        length: 5f64.sqrt(),
        relative_error: 1e-6,
    }
    .check();
}

#[test]
fn curves_with_crossings_and_cusps_have_their_true_length() {
    KnownCurve {
        equation: "(x^2 + y^2)^2 = x^2 - y^2",
        reach: 1.5,
        count: None,
        length: 5.244_115,
        relative_error: 1e-3,
    }
    .check();
    KnownCurve {
        equation: "y^2 = x^3",
        reach: 1.0,
        count: None,
        length: 2.0 * (13f64.powf(1.5) - 8.0) / 27.0,
        relative_error: 1e-3,
    }
    .check();
    KnownCurve {
        equation: "cos(x) sin(y) = 0",
        reach: 4.0,
        count: None,
        length: 40.0,
        relative_error: 1e-6,
    }
    .check();
}

#[test]
fn a_pole_is_not_a_line() {
    for lines in curves("y = 1/(x - 0.37)", 5.0) {
        assert_eq!(lines.len(), 2);
        for ([x, y], _) in along(&lines) {
            assert!((y * (x - 0.37) - 1.0).abs() < 0.02, "{x}, {y}");
        }
    }
}

#[test]
fn a_pole_parts_bands() {
    let field = square("1/(x - 0.37)", 5.0);
    let known_values = [([0.3, 1.0], -14.0), ([0.45, 1.0], 12.0), ([3.0, 0.0], 0.4)];
    for backend in BACKENDS {
        let contourer = on(backend).tolerance(0.05);
        let bands = contourer.bands(&field, &at([-1.0, 1.0])).unwrap();
        check_bands(&bands, 100.0, known_values);
        assert_eq!(bands.len(), 4);
    }
}

#[test]
fn a_zoom_past_single_precision_is_exact() {
    let side = 999.999_998..=1_000.000_002;
    let field = over("(x - 1000)^2 + (y - 1000)^2 = 1e-12", side.clone(), side);
    for backend in BACKENDS {
        let lines = on(backend).lines(&field, &at([0.0])).unwrap();
        assert_eq!(lines.len(), 1);
        for (point, _) in along(&lines) {
            assert!((distance(point, [1000.0, 1000.0]) - 1e-6).abs() < 1e-9);
        }
    }
}

#[test]
fn endless_detail_stops_at_the_budget_and_says_where() {
    let field = square("sin(1/(x^2 + y^2))", 5.0);
    let contourer = Contourer::new().budget(20_000);
    let lines = contourer.lines(&field, &at([0.0])).unwrap();
    let radius = |point| distance(point, [0.0, 0.0]);

    let report = lines.report();
    assert!(report.notices[0].contains("unresolved"));
    assert!(!report.unresolved.is_empty());
    assert!(report.unresolved.iter().all(|cell| radius(cell.max) < 0.5));

    let outermost_radius = 1.0 / PI.sqrt();
    assert!(along(&lines).any(|(point, _)| (radius(point) - outermost_radius).abs() < 1e-6));
}

#[test]
fn automatic_levels_find_a_narrow_peak_and_are_not_ruined_by_a_pole() {
    let levels = |text| {
        let lines = isopleth::lines(&square(text, 5.0), &Levels::automatic()).unwrap();
        lines.levels().to_vec()
    };
    assert!(levels("exp(-1e7((x - 1.1)^2 + (y - 0.3)^2))").contains(&0.5));
    assert!(levels("1/(x^2 + y^2)").iter().all(|&level| level < 2.0));
    assert!(levels("sin(hypot(x, y))/hypot(x, y)").contains(&0.9));
}

#[test]
fn each_published_test_refines_and_leaves_no_cracks() {
    let peak_and_valley = "exp(-40((x-0.21)^2 + (y-0.13)^2)) - exp(-90(y - 0.5x^2 + 0.4)^2) + 0.3x";
    let field = square(peak_and_valley, 1.0);
    let levels = Levels::stepped(-0.85, 0.2, 0.95);
    let unrefined = Contourer::new().cells(16, 16).refine(Refine::None);
    let coarse = unrefined.lines(&field, &levels).unwrap();
    let tests = [
        CellTest::Depth,
        CellTest::Curvature,
        CellTest::Laplacian,
        CellTest::Center,
        CellTest::CenterStrict,
        CellTest::Midpoint,
        CellTest::Edge,
        CellTest::SecondOrder,
    ];
    for test in tests {
        for backend in BACKENDS {
            let refine = Refine::Tests(vec![test]);
            let contourer = on(backend).cells(16, 16).max_depth(7).refine(refine);
            let lines = contourer.lines(&field, &levels).unwrap();
            check_lines(&lines, on_border(field.bounds()));
            assert_levels_never_cross(&lines);
            assert!(
                lines.points().len() > coarse.points().len(),
                "{test:?} on {backend:?}"
            );
        }
    }
}

#[test]
fn a_closure_meets_the_tolerance_and_is_never_asked_twice() {
    let centre = [0.1, -0.07];
    // A ten-thousandth of the domain's diagonal.
    let default_tolerance = 1e-4 * 8f64.sqrt();
    let sampling_tests = Refine::Tests(vec![
        CellTest::Curvature,
        CellTest::Center,
        CellTest::Midpoint,
        CellTest::Edge,
    ]);
    for (refine, allowed_error) in [(Refine::Auto, default_tolerance), (sampling_tests, 5e-3)] {
        let asked = Mutex::new(HashSet::new());
        let bowl = |x: f64, y: f64| {
            let is_new = asked.lock().unwrap().insert([x.to_bits(), y.to_bits()]);
            assert!(is_new, "asked twice at {x}, {y}");
            (x - centre[0]).powi(2) + (y - centre[1]).powi(2)
        };
        let field = Function::from_fn(bowl, -1.0..=1.0, -1.0..=1.0).unwrap();
        let contourer = Contourer::new().cells(16, 16).refine(refine);
        let lines = contourer.lines(&field, &at([0.013, 0.41])).unwrap();

        assert_eq!(lines.len(), 2);
        let points_asked = asked.lock().unwrap().len();
        assert_eq!(lines.report().evaluations, points_asked as u64);
        let error = error_from_circles(&lines, centre);
        assert!(error < allowed_error, "{error}");
    }
}

/// Nests arithmetic and `templates`, in which `A` and `B` stand for operands, over planes.
fn random_formula(rng: &mut Rng, depth: u32, templates: &[&str]) -> String {
    const ARITHMETIC: [&str; 3] = ["+", "-", "*"];
    let choice = rng.usize(..ARITHMETIC.len() + templates.len());
    // Quarters put poles and jumps exactly on the sides of cells.
    let constant = f64::from(rng.i8(-8..9)) / 4.0;
    if depth == 0 {
        return match choice % 3 {
            0 => format!("(x + {constant})"),
            1 => format!("(y + {constant})"),
            _ => format!("(x - {constant} y)"),
        };
    }
    let a = random_formula(rng, depth - 1, templates);
    let b = random_formula(rng, depth - 1, templates);
    if let Some(operator) = ARITHMETIC.get(choice) {
        return format!("({a} {operator} {b})");
    }
    let template = templates[choice - ARITHMETIC.len()];
    template.replace('A', &a).replace('B', &b)
}

/// Each new formula costs the GPU a compilation, so it takes only some.
fn backend_for(seed: u64) -> Backend {
    if seed.is_multiple_of(8) {
        Backend::Gpu
    } else {
        Backend::Cpu
    }
}

#[test]
fn random_continuous_formulas_leave_no_loose_ends() {
    let templates = [
        "sin(A)",
        "abs(A)",
        "tanh(A)",
        "min(A, B)",
        "(A + B)",
        "atan(A)^2",
    ];
    for seed in 0..40 {
        let text = random_formula(&mut Rng::with_seed(seed), 3, &templates);
        let field = square(&text, 2.0);
        let contourer = on(backend_for(seed)).tolerance(2e-3);
        let levels = at([-0.5, 0.25, 0.5, 1.0]);
        let lines = contourer.lines(&field, &levels).unwrap();
        check_lines(&lines, on_border(field.bounds()));
        assert_levels_never_cross(&lines);
    }
}

#[test]
fn random_formulas_with_poles_and_jumps_give_valid_bands() {
    let templates = [
        "tan(A)",
        "floor(A)",
        "(A/(B + 0.1))",
        "atan2(A, B)",
        "if(A < 0, B, 1)",
    ];
    for seed in 0..40 {
        let text = random_formula(&mut Rng::with_seed(seed), 2, &templates);
        let field = square(&text, 2.0);
        let contourer = on(backend_for(seed)).cells(8, 8).tolerance(0.1);
        let bands = contourer.bands(&field, &at([-1.0, 0.3, 1.0])).unwrap();
        check_bands(&bands, 16.0, []);
    }
}

#[test]
fn bands_stop_at_the_edge_of_the_domain() {
    let field = square("sqrt(x - 0.5) + y", 2.0);
    for backend in BACKENDS {
        let contourer = on(backend).cells(8, 8).tolerance(0.05);
        let bands = contourer.bands(&field, &at([0.5])).unwrap();
        check_bands(&bands, 6.0, [([1.5, 1.0], 2.0), ([1.5, -1.0], 0.0)]);
    }
}

#[test]
fn on_a_smooth_formula_the_gpu_keeps_nearly_every_cell() {
    let field = square("cos(x) sin(y)", 4.0);
    let plot = Plot::new().contourer(on(Backend::Gpu));
    let (_, report) = plot.svg(&field, &Levels::automatic()).unwrap();
    assert!(report.troublesome_cells > 0, "{report:?}");
    assert!(report.troublesome_cells * 20 < report.cells, "{report:?}");
}

#[test]
fn a_line_that_grazes_the_edge_of_the_domain_stays_whole() {
    let text = "sqrt(0.9x - 0.3y - 1) + 0.37y + 0.11x";
    let field = over(text, -2.1..=2.3, -1.9..=2.2);
    // Where 0.9x - 0.3y = 1 and 0.11x + 0.37y = 0.61.
    let true_start = [0.553 / 0.366, 0.439 / 0.366];
    for backend in BACKENDS {
        let lines = on(backend).lines(&field, &at([0.61])).unwrap();
        assert_eq!(lines.len(), 1);
        let start = lines.points()[0];
        assert!(distance(start, true_start) < 2e-3, "{start:?}");
    }
}

#[test]
fn a_line_along_the_sides_of_cells_is_resolved() {
    let dipole = "1/hypot(x - 1, y) - 1/hypot(x + 1, y)";
    let field = over(dipole, -4.0..=4.0, -3.0..=3.0);
    let lines = isopleth::lines(&field, &at([0.0])).unwrap();
    assert_eq!(lines.len(), 1);
    assert!(lines.report().unresolved.is_empty());
    assert!(lines.points().iter().all(|[x, _]| x.abs() < 1e-6));
}
