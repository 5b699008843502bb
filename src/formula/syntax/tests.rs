//! How text is read, and how it is refused.

use std::f64::consts::{E, PI};

use crate::error::Error;
use crate::formula::Formula;
use crate::notice::Setting;

/// Each text must have its value where x = 2, y = 3 and a = 1.5.
#[track_caller]
fn assert_values(cases: &[(&str, f64)]) {
    for &(text, expected) in cases {
        let formula = Formula::with_parameters(text, &[("a", 1.5)]);
        let value = formula.expect(text).value(2.0, 3.0);
        assert!(
            (value - expected).abs() < 1e-14,
            "{text} is {value}, not {expected}"
        );
    }
}

#[track_caller]
fn assert_refused(text: &str, expected_position: usize, words: &str) {
    let Err(Error::Formula {
        message, position, ..
    }) = Formula::parse(text)
    else {
        panic!("{text} was not refused for its syntax");
    };
    assert!(message.contains(words), "{text}: {message}");
    assert_eq!(position, expected_position, "{text}: {message}");
}

#[test]
fn operators_bind_as_in_mathematics() {
    assert_values(&[
        ("1 + 2*3 - 4/8", 6.5),
        ("-x^2", -4.0),
        ("2^3^2", 512.0),
        ("2**-1", 0.5),
        ("x^-2", 0.25),
        ("7 % y", 1.0),
        ("x² − y", 1.0),
        ("sin^2(x) + cos^2(x)", 1.0),
    ]);
}

#[test]
fn values_side_by_side_are_a_product() {
    assert_values(&[
        ("2x", 4.0),
        ("2pi", 2.0 * PI),
        ("3(x+1)", 9.0),
        ("(x+1)(y-1)", 6.0),
        ("x^2y", 12.0),
        ("1/2x", 1.0),
        ("xy^2", 18.0),
        ("2axy", 18.0),
        ("xsin(0)", 0.0),
    ]);
}

#[test]
fn an_e_after_a_number_is_an_exponent_only_before_digits() {
    assert_values(&[
        ("2e1", 20.0),
        ("2e", 2.0 * E),
        ("2e-x", 2.0 * E - 2.0),
        ("2exp(0)", 2.0),
    ]);
}

#[test]
fn bars_are_absolute_values_and_nest() {
    assert_values(&[
        ("|x - y|", 1.0),
        ("2|x|", 4.0),
        ("||x - 5| - 4|", 1.0),
        ("|1 - |-y||", 2.0),
        ("|x < 0 || y > 1|", 1.0),
    ]);
}

#[test]
fn conditions_are_one_or_zero() {
    assert_values(&[
        ("1 < x < y", 1.0),
        ("y > x > 2", 0.0),
        ("x > y or x < y and 1 < 2", 1.0),
        ("x >= y ? 1 : 2", 2.0),
    ]);
}

#[test]
fn an_equation_is_left_less_right_and_a_heading_is_none() {
    assert_values(&[("x = y", -1.0), ("z = x y", 6.0), ("f(x, y) = x + y", 5.0)]);
    assert!(Formula::parse("x = y").unwrap().is_equation());
    assert!(!Formula::parse("z = x y").unwrap().is_equation());
}

#[test]
fn errors_point_at_the_place_and_name_the_cause() {
    assert_refused("sin x", 4, "brackets");
    assert_refused("(x + 1", 6, "')'");
    assert_refused("x + 1)", 5, "closes nothing");
    assert_refused("x +", 3, "ends");
    assert_refused("", 0, "empty");
    assert_refused("π + $", 4, "'$'");
    assert_refused("1.2.3", 0, "'1.2.3'");
    assert_refused("atan2(x)", 0, "2 arguments");
    assert_refused("sin^-2(x)", 4, "after the argument");
    assert_refused("x 2", 2, "operator");
    assert_refused("x = y = 1", 6, "one '='");
    assert_refused("1,5x", 1, "point");
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    assert_refused("sin(x) + cso(y)", 9, "'cos'");
    assert_refused("sinx", 0, "'sin(x)'");
    assert_refused("y + x2", 4, "'x^2'");
}

#[test]
fn the_front_end_words_how_to_give_a_parameter() {
    let error = Formula::parse("k x y").unwrap_err();
    let message = error.worded(|setting, value| {
        assert_eq!(setting, Setting::Parameter);
        format!("<{}>", value.unwrap())
    });
    assert!(message.ends_with("<k=1>\n    k x y\n    ^"), "{message}");
}

#[test]
fn deep_nesting_is_refused_without_overflowing_the_stack() {
    for opener in ["(", "-", "x^", "sin(", "| ", "x?"] {
        let error = Formula::parse(&opener.repeat(4000)).unwrap_err();
        assert!(error.to_string().contains("nested"), "{opener}");
    }
}

#[test]
fn a_long_sum_is_not_nesting() {
    assert_values(&[(&["x"; 9000].join("+"), 18_000.0)]);
}

#[test]
fn random_text_never_panics() {
    let vocabulary = "x y 1 . e E - + ^ ** ( ) | || , ? : = < sin atan2 if π ² é 1e9 _ % and";
    let words: Vec<&str> = vocabulary.split(' ').chain([" "]).collect();
    let mut rng = fastrand::Rng::with_seed(5);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let length = rng.usize(1..9);
        let text: String = (0..length)
            .map(|_| words[rng.usize(..words.len())])
            .collect();
        accepted += usize::from(Formula::parse(&text).is_ok());
    }
    assert!(accepted > 100);
}
