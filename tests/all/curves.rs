//! Formulas at their hardest: beside jumps, poles and the edges of their domains, and in underflow.

use std::f64::consts::{SQRT_2, TAU};
use std::ops::RangeInclusive;

use isopleth::{Bands, Contourer, Function, Levels, Lines, Plot};

use crate::invariants::check_bands;
use crate::{BACKENDS, along, at, on, total_length};

/// The default tolerance from -5 to 5.
const TOLERANCE: f64 = 1e-3 * SQRT_2;

fn over(text: &str, x: RangeInclusive<f64>, y: RangeInclusive<f64>) -> Function<'static> {
    Function::new(text.parse().unwrap(), x, y).unwrap()
}

fn square(text: &str, reach: f64) -> Function<'static> {
    over(text, -reach..=reach, -reach..=reach)
}

fn zeros(field: &Function) -> [Lines; 2] {
    BACKENDS.map(|backend| on(backend).lines(field, &at([0.0])).unwrap())
}

/// The least and the greatest y of each line.
fn heights(lines: &Lines) -> Vec<[f64; 2]> {
    let extremes = |line: isopleth::Line| {
        let heights = || line.points().iter().map(|point| point[1]);
        [
            heights().fold(f64::MAX, f64::min),
            heights().fold(f64::MIN, f64::max),
        ]
    };
    lines.iter().map(extremes).collect()
}

fn area(bands: &Bands, band: usize) -> f64 {
    let polygons = bands.iter().filter(|polygon| polygon.band() == band);
    polygons
        .map(|polygon| geo::Area::unsigned_area(&geo::Polygon::from(polygon)))
        .sum()
}

#[track_caller]
fn assert_has_no_notice(lines: &Lines) {
    assert_eq!(lines.report().notices, [""; 0]);
}

#[test]
fn a_line_that_ends_on_a_corner_beside_a_jump_is_whole() {
    for (text, count, length) in [
        ("y = x - floor(x)", 8, 8.0 * SQRT_2),
        ("y = mod(x, 2)", 4, 8.0 * SQRT_2),
        ("y = if(x < 0, 1, x)", 2, 4.0 + 4.0 * SQRT_2),
        ("round(x) + 2y", 9, 8.0),
        ("y = (-1)^floor(x)", 8, 8.0),
        ("y = x/abs(x)", 2, 8.0),
        ("y = (x - 0.3)/abs(x - 0.3)", 2, 8.0),
    ] {
        for lines in zeros(&square(text, 4.0)) {
            let found = total_length(&lines);
            assert_eq!(lines.len(), count, "{text}");
            assert!((found - length).abs() < 0.02, "{text}: {found}");
            assert_has_no_notice(&lines);
        }
    }
}

#[test]
fn the_backends_agree_on_steps() {
    let field = square("round(x) + y", 5.0);
    let comparison = Contourer::new().compare(&field, &Levels::automatic());
    assert!(comparison.unwrap().agrees());
}

#[test]
fn a_branch_follows_its_pole_to_the_frame() {
    for text in ["y = 0.001/(x - 1)", "y = 1e-9/(x - 0.3)", "y = 1e-5 x/x^2"] {
        for lines in zeros(&square(text, 5.0)) {
            let mut reaches: Vec<f64> = heights(&lines).iter().map(|[a, b]| a + b).collect();
            reaches.sort_by(f64::total_cmp);
            assert_eq!(reaches.len(), 2, "{text}");
            assert!(reaches[0] < -4.99 && reaches[1] > 4.99, "{text}");
            assert_has_no_notice(&lines);
        }
    }
}

#[test]
fn a_curve_is_found_beside_a_pole_that_is_not_straight() {
    // A circle a ten-millionth outside the pole.
    for lines in zeros(&square("1/(x^2 + y^2 - 1) = 5e6", 5.0)) {
        assert_eq!(lines.len(), 1);
        assert!((total_length(&lines) - TAU).abs() < 1e-3);
        assert_has_no_notice(&lines);
    }
}

#[test]
fn every_branch_of_gamma_reaches_the_frame() {
    for lines in zeros(&over("y = gamma(x)", -10.0..=5.0, -5.0..=5.0)) {
        let heights = heights(&lines);
        assert_eq!(heights.len(), 11);
        assert!(heights.iter().all(|&[low, high]| high.max(-low) == 5.0));
        assert_has_no_notice(&lines);
    }
}

#[test]
fn a_branch_follows_the_edge_of_its_domain_further_than_doubles_do() {
    for (text, bottom, lowest) in [
        ("y = ln(x - 1)", -20.0, -20.0),
        ("y = ln(x - 0.3)", -60.0, -60.0),
        ("y = (1 - x^10)^(1/10)", -5.0, 0.0),
    ] {
        for lines in zeros(&over(text, -5.0..=5.0, bottom..=5.0)) {
            let &[[low, _]] = &heights(&lines)[..] else {
                panic!("{text} has {} lines", lines.len());
            };
            assert!((low - lowest).abs() <= TOLERANCE, "{text} stops at {low}");
            assert_has_no_notice(&lines);
        }
    }
}

#[test]
fn a_curve_between_a_pole_and_the_next_double_is_reported() {
    for lines in zeros(&square("y = 1e-30/(x - 0.3)", 5.0)) {
        assert!(lines.report().notices[0].contains("double precision"));
        for cell in &lines.report().unresolved {
            assert!((cell.min[0] - 0.3).abs() < 1e-9);
        }
    }
}

#[test]
fn infinity_is_a_hole() {
    for backend in BACKENDS {
        let field = square("ln(max(x, 0)) + y", 5.0);
        let bands = on(backend).bands(&field, &at([1.0])).unwrap();
        check_bands(&bands, 50.0, [([1.0, 0.0], 0.0), ([1.0, 2.0], 2.0)]);
    }
}

#[test]
fn bands_tile_where_values_underflow_and_no_line_is_drawn_there() {
    let dipole = "exp(-((x-1)^2 + y^2)/0.02) - exp(-((x+1)^2 + y^2)/0.02)";
    for (text, reach) in [("x exp(-x^2 - y^2)", 20.0), (dipole, 5.0)] {
        let field = square(text, reach);
        for backend in BACKENDS {
            let bands = on(backend).bands(&field, &at([-0.2, 0.0, 0.2])).unwrap();
            let known = [([-1.0, 0.0], -0.3), ([-1.0, 3.0], -0.1), ([1.0, 3.0], 0.1)];
            check_bands(&bands, 4.0 * reach * reach, known);
        }
        for lines in zeros(&field) {
            assert!(along(&lines).all(|([x, _], _)| x.abs() < 1e-3), "{text}");
            let notices = &lines.report().notices;
            assert!(
                notices.iter().any(|notice| notice.contains("underflow")),
                "{text}: {notices:?}"
            );
        }
    }
}

#[test]
fn a_curve_whose_height_underflows_is_whole() {
    for lines in zeros(&square("y = exp(-40x^2)", 5.0)) {
        assert_eq!(lines.len(), 1);
        assert!(total_length(&lines) > 10.0);
        assert_has_no_notice(&lines);
    }
}

#[test]
fn no_band_is_lost_where_a_pole_meets_an_edge() {
    let field = square("sin(ln(x)) + 0.5y/(y + 0.3)", 5.0);
    for backend in BACKENDS {
        let bands = on(backend)
            .bands(&field, &at([-1.0, 0.0, 0.5, 2.0]))
            .unwrap();
        let areas: Vec<f64> = (0..5).map(|band| area(&bands, band)).collect();
        assert!(areas.iter().all(|&area| area > 0.1), "{areas:?}");
        assert!((areas.iter().sum::<f64>() - 50.0).abs() < 10.0 * TOLERANCE);
    }
}

#[test]
fn the_default_tolerance_holds_on_each_axis() {
    let field = over(
        "(1e9 x - 0.5)^2 + (y/1e6 - 0.5)^2 = 0.09",
        0.0..=1e-9,
        0.0..=1e6,
    );
    for lines in zeros(&field) {
        assert_eq!(lines.len(), 1);
        for ([x, y], _) in along(&lines) {
            let radius = (1e9 * x - 0.5).hypot(y / 1e6 - 0.5);
            assert!((radius - 0.3).abs() <= 1e-4 * SQRT_2);
        }
        assert_has_no_notice(&lines);
    }
}

#[test]
fn a_removable_gap_or_a_corner_is_no_alarm() {
    for text in [
        "y = (x^2 - 1)/(x - 1)",
        "y = sin(x)/x",
        "y = (1 - cos(x))/x^2",
        "y = sqrt(max(x, 0))",
        "max(abs(x), abs(y)) = 1",
        "max(x - 0.2y, y - 0.2x, -x - y) = 1",
        "(x - y + 0.1)^3 = 0",
    ] {
        for lines in zeros(&square(text, 5.0)) {
            assert_eq!(lines.len(), 1, "{text}");
            assert_eq!(lines.report().notices, [""; 0], "{text}");
        }
    }
}

#[test]
fn a_curve_is_found_along_a_gap_whose_limit_is_the_level() {
    for (text, count) in [("x ln(abs(x))", 3), ("x ln(x) + 10x", 1)] {
        for lines in zeros(&square(text, 5.0)) {
            assert_eq!(lines.len(), count, "{text}");
            let length = total_length(&lines);
            assert!(
                (length - 10.0 * count as f64).abs() < 0.01,
                "{text}: {length}"
            );
        }
    }
}

#[test]
fn a_singular_point_has_a_notice_except_in_a_picture() {
    let field = square("(x - 0.3)(y - 0.1) = 0", 5.0);
    let lines = isopleth::lines(&field, &Levels::automatic()).unwrap();
    assert!(lines.report().notices[0].contains("a singular point near (0.3, 0.1)"));

    let (_, report) = Plot::new().svg(&field, &Levels::automatic()).unwrap();
    assert_eq!(report.notices, [""; 0]);
}

#[test]
fn a_picture_has_a_notice_for_what_is_larger_than_a_pixel() {
    let field = square("sin(1/x) = y", 5.0);
    let (_, report) = Plot::new().svg(&field, &Levels::automatic()).unwrap();
    assert!(report.notices[0].contains("unresolved"));
}

#[test]
fn a_tiny_loop_round_a_pole_is_found() {
    for lines in zeros(&square("1/hypot(x - 0.3, y - 0.1) = 1e5", 5.0)) {
        assert_eq!(lines.len(), 1);
        assert!(lines.iter().all(|line| line.is_closed()));
    }
}

#[test]
fn automatic_levels_stay_moderate_beside_an_essential_singularity() {
    for text in [
        "exp(1/x)",
        "exp(1/(x^2 + y^2))",
        "exp(1/x^4) + y",
        "exp(x/(y - 0.3))",
    ] {
        let contourer = Contourer::new().tolerance(0.1);
        let lines = contourer.lines(&square(text, 5.0), &Levels::automatic());
        let levels = lines.unwrap().levels().to_vec();
        assert!(levels.len() > 3, "{text}: {levels:?}");
        assert!(
            levels.iter().all(|level| level.abs() < 1e3),
            "{text}: {levels:?}"
        );
    }
}
