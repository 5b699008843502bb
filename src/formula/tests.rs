//! What a formula promises as a whole, and the formulas that other tests share.

use std::f64::consts::PI;

use fastrand::Rng;

use super::Formula;
use super::syntax::{Builtin, FUNCTIONS, MORE_FUNCTIONS};
use crate::math::{Bounds, Point};

/// A formula for every function and operator, over arguments that vary in both x and y.
pub(crate) fn every_function() -> Vec<String> {
    let arguments = ["0.9x - 0.3y", "y + 0.2x y", "x - y"];
    let mut formulas = Vec::new();
    for (name, function) in FUNCTIONS.iter().chain(MORE_FUNCTIONS) {
        // These are made of the others.
        if matches!(
            function,
            Builtin::Defined(..) | Builtin::Join(_) | Builtin::Not
        ) {
            continue;
        }
        let fewest = (1..).find(|&count| function.arity().allows(count)).unwrap();
        formulas.push(format!("{name}({})", arguments[..fewest].join(", ")));
    }
    let operators = [
        "x/y",
        "x^2 - y^3",
        "x^-3",
        "x^1.7",
        "2^(x y)",
        "x^70",
        "x < y",
        "x y where x > y or sqrt(y) < 1",
        "x y <= 1",
        "if(x < 1, sqrt(y), y^2)",
    ];
    formulas.extend(operators.map(String::from));
    formulas
}

/// In the square from -3 to 3, which reaches inside and outside every function's domain.
pub(super) fn random_point(rng: &mut Rng) -> Point {
    [rng.f64() * 6.0 - 3.0, rng.f64() * 6.0 - 3.0]
}

#[test]
fn common_subexpressions_are_computed_once() {
    let formula = Formula::parse("sin(x + y) * cos(y + x) + sin(x + y) + 2 * 3").unwrap();
    // x, y, their sum, sin, cos, the product, a sum, 6 and a sum.
    assert_eq!(formula.compiled.tapes.value.ops.len(), 9);
}

#[test]
fn every_function_that_is_defined_by_a_formula_compiles() {
    for &(name, function) in MORE_FUNCTIONS {
        if let Builtin::Defined(count, _) = function {
            let text = format!("{name}({})", ["x", "y", "3"][..count].join(", "));
            let value = Formula::parse(&text).unwrap().value(1.5, 2.0);
            assert!(value.is_finite(), "{text}");
        }
    }
}

#[test]
fn a_constant_is_a_finite_number_with_no_variables() {
    assert_eq!(Formula::constant("-2pi").unwrap(), -2.0 * PI);
    for (text, cause) in [
        ("2x", "no variables"),
        ("1/0", "finite"),
        ("LOG(100)", "ambiguous"),
        ("k = 2", "no variables"),
        ("1 = 2", "equation"),
    ] {
        let message = Formula::constant(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn a_bad_parameter_is_refused_by_cause() {
    let refusal = |parameters: &[(&str, f64)]| {
        let error = Formula::with_parameters("x", parameters).unwrap_err();
        error.to_string()
    };
    assert!(refusal(&[("y", 1.0)]).contains("cannot be the name"));
    assert!(refusal(&[("2a", 1.0)]).contains("cannot be the name"));
    assert!(refusal(&[("a", 1.0), ("a", 2.0)]).contains("twice"));
    assert!(refusal(&[("a", f64::NAN)]).contains("finite"));
}

#[test]
fn a_negated_formula_has_opposite_bounds_and_derivatives() {
    let formula = Formula::with_parameters("a sin(x y) = y", &[("a", 1.5)]).unwrap();
    let negated = formula.negated();
    assert!(negated.is_equation());
    assert_eq!(negated.text(), formula.text());

    let area = Bounds {
        min: [0.1, 0.2],
        max: [0.3, 0.7],
    };
    let opposite_bounds = formula.range_and_gradient(area).map(|bounds| -bounds);
    assert_eq!(negated.range_and_gradient(area), opposite_bounds);
    let opposite_derivatives = formula.derivatives(area.max).map(|value| -value);
    assert_eq!(negated.derivatives(area.max), opposite_derivatives);
}

#[test]
fn derivatives_match_finite_differences() {
    let mut rng = Rng::with_seed(9);
    for text in every_function() {
        let formula = Formula::parse(&text).unwrap();
        let mut points_checked = 0;
        for _ in 0..100 {
            let at = random_point(&mut rng);
            if !is_smooth_near(&formula, at) {
                continue;
            }
            let estimates = finite_differences(&formula, at);
            for (derivative, estimate) in formula.derivatives(at).into_iter().zip(estimates) {
                assert!(
                    (derivative - estimate).abs() <= 1e-5 * (1.0 + estimate.abs()),
                    "{text} at {at:?}: {derivative}, not {estimate}"
                );
            }
            points_checked += 1;
        }
        assert!(points_checked > 5, "{text}");
    }
}

fn is_smooth_near(formula: &Formula, at: Point) -> bool {
    /// Nearer to a pole than this, differences are too rough to judge by.
    const CLEARANCE: f64 = 0.02;
    let bounds = formula.range_and_gradient(Bounds {
        min: at.map(|coordinate| coordinate - CLEARANCE),
        max: at.map(|coordinate| coordinate + CLEARANCE),
    });
    bounds.iter().all(|bound| bound.is_continuous())
}

/// fx, fy, fxx, fxy and fyy, each by a central difference of the order below it.
fn finite_differences(formula: &Formula, [x, y]: Point) -> [f64; 5] {
    /// About the cube root of f64's precision, where rounding and truncation balance.
    const STEP: f64 = 1e-6;
    type Sampler<'a> = &'a dyn Fn(f64, f64) -> f64;
    let along_x = |g: Sampler| (g(x + STEP, y) - g(x - STEP, y)) / (2.0 * STEP);
    let along_y = |g: Sampler| (g(x, y + STEP) - g(x, y - STEP)) / (2.0 * STEP);
    let f = |x, y| formula.value(x, y);
    let fx = |x, y| formula.derivatives([x, y])[0];
    let fy = |x, y| formula.derivatives([x, y])[1];
    [
        along_x(&f),
        along_y(&f),
        along_x(&fx),
        along_y(&fx),
        along_y(&fy),
    ]
}
