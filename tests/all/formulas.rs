//! Adaptive contouring, judged against closed forms.

use std::collections::HashSet;
use std::f64::consts::PI;
use std::sync::Mutex;

use isopleth::{CellTest, Function, Refine};

use crate::invariants::{assert_levels_never_cross, check_bands, check_lines, on_border};
use crate::*;

const STEEP: &str = "exp(-40((x-0.21)^2 + (y-0.13)^2)) - exp(-90(y - 0.5x^2 + 0.4)^2) + 0.3x";

fn square(text: &str, half: f64) -> Function<'static> {
    Function::new(text.parse().unwrap(), -half..=half, -half..=half).unwrap()
}

/// An equation's curves on each backend.
fn curves(text: &str, half: f64) -> [Lines; 2] {
    BACKENDS.map(|backend| {
        on(backend)
            .lines(&square(text, half), &Levels::automatic())
            .unwrap()
    })
}

#[test]
fn circles_hold_the_tolerance_with_few_vertices() {
    // The gradient has a zero of either sign on the cells that touch the axes.
    for (backend, tolerance) in BACKENDS.into_iter().zip([1e-6, 1e-3]) {
        let lines = on(backend)
            .cells(16, 16)
            .tolerance(tolerance)
            .lines(&square("x^2 + y^2", 2.0), &at([0.1, 1.0, 3.9]))
            .unwrap();
        assert!(
            along(&lines).all(|([x, y], level)| (x.hypot(y) - level.sqrt()).abs() <= tolerance)
        );
        assert!(lines.iter().all(|line| line.is_closed()
            && (line.points().len() as f64)
                < 4.0 * PI * (line.level().sqrt() / (2.0 * tolerance)).sqrt()));
    }
}

#[test]
fn curves_have_their_true_number_and_length() {
    #[rustfmt::skip]
    let cases = [
        ("(x - 1.234)^2 + (y + 0.567)^2 = 1e-10", 5.0, Some(1), 2e-5 * PI, 0.15),
        ("exp(-1e7((x + 2.2)^2 + (y - 0.9)^2)) = 0.5", 5.0, Some(1), 2.0 * PI * (2f64.ln() / 1e7).sqrt(), 0.15),
        ("(y - 0.5x - 0.0123)^2 = 1e-6", 3.0, Some(2), 12.0 * 1.25f64.sqrt(), 1e-6),
        ("y = floor(x) + 0.25", 2.5, Some(5), 4.5, 2e-3),
        ("atan2(y, x) = 1", 3.0, Some(1), 3.0 / 1f64.sin(), 1e-3),
        ("y = sqrt(4 - x^2)", 3.0, Some(1), 2.0 * PI, 2e-3),
        ("(x^2 + y^2)^2 = x^2 - y^2", 1.5, None, 5.244_115, 1e-3),
        ("y^2 = x^3", 1.0, None, 2.0 * (13f64.powf(1.5) - 8.0) / 27.0, 1e-3),
        ("cos(x) sin(y) = 0", 4.0, None, 40.0, 1e-6),
        ("y = x sin(x)/x/sin(x) x/2 + 0.3", 1.0, Some(1), 5f64.sqrt(), 1e-6),
        ("sin(37x + 0.3) = 0", 1.0, Some(23), 46.0, 1e-9),
    ];
    for (text, half, count, length, slack) in cases {
        for lines in curves(text, half) {
            assert!(
                count.is_none_or(|count| count == lines.len()),
                "{text}: {} lines",
                lines.len()
            );
            assert!(
                (total_length(&lines) / length - 1.0).abs() < slack,
                "{text}: length {}",
                total_length(&lines)
            );
        }
    }
}

#[test]
fn poles_are_not_lines_but_part_bands() {
    for lines in curves("y = 1/(x - 0.37)", 5.0) {
        assert!(
            lines.len() == 2
                && along(&lines).all(|([x, y], _)| (y * (x - 0.37) - 1.0).abs() < 0.02)
        );
    }
    for backend in BACKENDS {
        let bands = on(backend)
            .tolerance(0.05)
            .bands(&square("1/(x - 0.37)", 5.0), &at([-1.0, 1.0]))
            .unwrap();
        check_bands(
            &bands,
            100.0,
            [([0.3, 1.0], -14.0), ([0.45, 1.0], 12.0), ([3.0, 0.0], 0.4)],
        );
        assert_eq!(bands.len(), 4);
    }
}

#[test]
fn a_zoom_past_single_precision_is_exact() {
    let field = Function::new(
        "(x - 1000)^2 + (y - 1000)^2 = 1e-12".parse().unwrap(),
        999.999_998..=1_000.000_002,
        999.999_998..=1_000.000_002,
    )
    .unwrap();
    for backend in BACKENDS {
        let lines = on(backend).lines(&field, &at([0.0])).unwrap();
        assert!(
            lines.len() == 1
                && along(&lines)
                    .all(|([x, y], _)| ((x - 1000.0).hypot(y - 1000.0) - 1e-6).abs() < 1e-9)
        );
    }
}

#[test]
fn endless_detail_stops_at_the_budget_and_says_where() {
    let lines = Contourer::new()
        .budget(20_000)
        .lines(&square("sin(1/(x^2 + y^2))", 5.0), &at([0.0]))
        .unwrap();
    let report = lines.report();
    assert!(
        !report.unresolved.is_empty()
            && report
                .unresolved
                .iter()
                .all(|cell| cell.max[0].hypot(cell.max[1]) < 0.5)
    );
    assert!(
        report.notices[0].contains("unresolved")
            && along(&lines).any(|([x, y], _)| (x.hypot(y) - PI.powf(-0.5)).abs() < 1e-6)
    );
}

#[test]
fn automatic_levels_find_a_narrow_peak_and_are_not_ruined_by_a_pole() {
    let levels = |text| {
        isopleth::lines(&square(text, 5.0), &Levels::automatic())
            .unwrap()
            .levels()
            .to_vec()
    };
    assert!(levels("exp(-1e7((x - 1.1)^2 + (y - 0.3)^2))").contains(&0.5));
    assert!(levels("1/(x^2 + y^2)").iter().all(|&level| level < 2.0));
    assert!(levels("sin(hypot(x, y))/hypot(x, y)").contains(&0.9));
}

#[test]
fn each_published_test_refines_and_leaves_no_cracks() {
    use CellTest::*;
    let (field, levels) = (square(STEEP, 1.0), Levels::stepped(-0.85, 0.2, 0.95));
    let coarse = Contourer::new()
        .cells(16, 16)
        .refine(Refine::None)
        .lines(&field, &levels)
        .unwrap();
    for (test, backend) in [
        Depth,
        Curvature,
        Laplacian,
        Center,
        CenterStrict,
        Midpoint,
        Edge,
        SecondOrder,
    ]
    .into_iter()
    .flat_map(|test| BACKENDS.map(|backend| (test, backend)))
    {
        let lines = on(backend)
            .cells(16, 16)
            .max_depth(7)
            .refine(Refine::Tests(vec![test]))
            .lines(&field, &levels)
            .unwrap();
        check_lines(&lines, on_border(field.bounds()));
        assert_levels_never_cross(&lines);
        assert!(
            lines.points().len() > coarse.points().len(),
            "{test:?} on {backend:?}"
        );
    }
}

#[test]
fn a_closure_meets_the_tolerance_and_is_never_asked_twice() {
    for refine in [
        Refine::Auto,
        Refine::Tests(vec![
            CellTest::Curvature,
            CellTest::Center,
            CellTest::Midpoint,
            CellTest::Edge,
        ]),
    ] {
        let asked = Mutex::new(HashSet::new());
        let bowl = |x: f64, y: f64| {
            assert!(
                asked.lock().unwrap().insert([x.to_bits(), y.to_bits()]),
                "asked twice at {x}, {y}"
            );
            (x - 0.1).powi(2) + (y + 0.07).powi(2)
        };
        let field = Function::from_fn(bowl, -1.0..=1.0, -1.0..=1.0).unwrap();
        let lines = Contourer::new()
            .cells(16, 16)
            .refine(refine.clone())
            .lines(&field, &at([0.013, 0.41]))
            .unwrap();
        assert_eq!(
            (lines.len(), lines.report().evaluations),
            (2, asked.lock().unwrap().len() as u64)
        );
        let error = along(&lines)
            .map(|([x, y], level)| ((x - 0.1).hypot(y + 0.07) - level.sqrt()).abs())
            .fold(0.0, f64::max);
        assert!(
            error
                < if refine == Refine::Auto {
                    1e-4 * 8f64.sqrt()
                } else {
                    5e-3
                },
            "{error}"
        );
    }
}

fn random_formula(rng: &mut fastrand::Rng, depth: u32, functions: &[&str]) -> String {
    let (choice, constant) = (
        rng.usize(..functions.len() + 3),
        f64::from(rng.i8(-8..9)) / 4.0,
    );
    let mut inner = || random_formula(rng, depth.saturating_sub(1), functions);
    match (depth, choice) {
        (0, _) => [
            format!("(x + {constant})"),
            format!("(y + {constant})"),
            format!("(x - {constant} y)"),
        ][choice % 3]
            .clone(),
        (_, 0..3) => format!("({} {} {})", inner(), ["+", "-", "*"][choice], inner()),
        _ => functions[choice - 3]
            .replace('A', &inner())
            .replace('B', &inner()),
    }
}

#[test]
fn random_continuous_formulas_leave_no_loose_ends() {
    for seed in 0..40 {
        let text = random_formula(
            &mut fastrand::Rng::with_seed(seed),
            3,
            &[
                "sin(A)",
                "abs(A)",
                "tanh(A)",
                "min(A, B)",
                "(A + B)",
                "atan(A)^2",
            ],
        );
        let field = square(&text, 2.0);
        let lines = on(BACKENDS[usize::from(seed % 8 == 0)])
            .tolerance(2e-3)
            .lines(&field, &at([-0.5, 0.25, 0.5, 1.0]))
            .unwrap();
        check_lines(&lines, on_border(field.bounds()));
        assert_levels_never_cross(&lines);
    }
}

#[test]
fn random_formulas_with_poles_and_jumps_give_valid_bands() {
    for seed in 0..40 {
        let text = random_formula(
            &mut fastrand::Rng::with_seed(seed),
            2,
            &[
                "tan(A)",
                "floor(A)",
                "(A/(B + 0.1))",
                "atan2(A, B)",
                "if(A < 0, B, 1)",
            ],
        );
        let bands = on(BACKENDS[usize::from(seed % 8 == 0)])
            .cells(8, 8)
            .tolerance(0.1)
            .bands(&square(&text, 2.0), &at([-1.0, 0.3, 1.0]))
            .unwrap();
        check_bands(&bands, 16.0, []);
    }
}

#[test]
fn bands_stop_at_the_edge_of_the_domain() {
    for backend in BACKENDS {
        let bands = on(backend)
            .cells(8, 8)
            .tolerance(0.05)
            .bands(&square("sqrt(x - 0.5) + y", 2.0), &at([0.5]))
            .unwrap();
        check_bands(&bands, 6.0, [([1.5, 1.0], 2.0), ([1.5, -1.0], 0.0)]);
    }
}

#[test]
fn on_a_smooth_formula_the_gpu_keeps_nearly_every_cell() {
    let plot = isopleth::Plot::new().contourer(on(Backend::Gpu));
    let (_, report) = plot
        .svg(&square("cos(x) sin(y)", 4.0), &Levels::automatic())
        .unwrap();
    assert!(
        report.troublesome_cells > 0 && report.troublesome_cells * 20 < report.cells,
        "{report:?}"
    );
}

#[test]
fn a_line_that_grazes_the_edge_of_the_domain_stays_whole() {
    let field = Function::new(
        "sqrt(0.9x - 0.3y - 1) + 0.37y + 0.11x".parse().unwrap(),
        -2.1..=2.3,
        -1.9..=2.2,
    )
    .unwrap();
    for backend in BACKENDS {
        let lines = on(backend).lines(&field, &at([0.61])).unwrap();
        assert_eq!(lines.len(), 1);
        // Where 0.9x - 0.3y = 1 and 0.11x + 0.37y = 0.61.
        let [x, y] = lines.points()[0];
        assert!(
            (x - 0.553 / 0.366).hypot(y - 0.439 / 0.366) < 2e-3,
            "{x} {y}"
        );
    }
}

#[test]
fn a_line_along_the_sides_of_cells_is_resolved() {
    let dipole = Function::new(
        "1/hypot(x - 1, y) - 1/hypot(x + 1, y)".parse().unwrap(),
        -4.0..=4.0,
        -3.0..=3.0,
    )
    .unwrap();
    let lines = isopleth::lines(&dipole, &at([0.0])).unwrap();
    assert!(
        lines.len() == 1
            && lines.report().unresolved.is_empty()
            && lines.points().iter().all(|p| p[0].abs() < 1e-6)
    );
}

#[test]
fn bars_nest() {
    let value = |text: &str| isopleth::Formula::parse(text).unwrap().value(-3.0, 0.0);
    assert_eq!(
        ["|1 - |x||", "||x| - 5|", "|x < 0 || y > 1|"].map(value),
        [2.0, 2.0, 1.0]
    );
}
