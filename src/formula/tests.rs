use std::f64::consts::{E, PI};

use super::names::FUNCTIONS;
use super::*;

fn at_2_3(text: &str) -> f64 {
    Formula::with_parameters(text, &[("a", 1.5)])
        .unwrap_or_else(|error| panic!("{error}"))
        .value(2.0, 3.0)
}

#[test]
fn formulas_read_as_people_write_them() {
    #[rustfmt::skip]
    let cases = [
        ("1 + 2*3 - 4/8", 6.5), ("-x^2", -4.0), ("2^3^2", 512.0), ("2**-1", 0.5), ("2x", 4.0), ("3(x+1)", 9.0),
        ("(x+1)(y-1)", 6.0), ("x^2y", 12.0), ("1/2x", 1.0), ("xy^2", 18.0), ("2axy", 18.0), ("xsin(0)", 0.0),
        ("2e", 2.0 * E), ("2e1", 20.0), ("2e-x", 2.0 * E - 2.0), ("2exp(0)", 2.0), ("2pi", 2.0 * PI), ("x² − y", 1.0),
        ("|x - y|", 1.0), ("2|x|", 4.0), ("||x - 5| - 4|", 1.0), ("sin^2(x) + cos^2(x)", 1.0),
        ("x = y", -1.0), ("z = x y", 6.0), ("f(x, y) = x + y", 5.0), ("mod(-1, y)", 2.0), ("7 % y", 1.0),
        ("if(x < y, 1, 2)", 1.0), ("x >= y ? 1 : 2", 2.0), ("1 < x < y", 1.0), ("x > y or x < y and 1 < 2", 1.0),
        ("min(x, y, -1)", -1.0), ("hypot(y, 4)", 5.0), ("log(8, x)", 3.0), ("(-x)^y", -8.0), ("x^-2", 0.25),
        ("gamma(x + y)", 24.0), ("round(2.5) + sign(0)", 3.0), ("cbrt(-4x)", -2.0), ("atan2(0, -x)", PI),
    ];
    for (text, want) in cases {
        assert!(
            (at_2_3(text) - want).abs() < 1e-14,
            "{text} is {}, not {want}",
            at_2_3(text)
        );
    }
}

#[test]
fn what_is_undefined_stays_undefined() {
    for text in [
        "min(sqrt(-x), 1)",
        "sqrt(-x) < 1",
        "if(ln(-x), 1, 2)",
        "asin(x)^0",
        "0 * acosh(-x)",
    ] {
        assert!(at_2_3(text).is_nan(), "{text}");
    }
    assert_eq!(at_2_3("if(x > 0, 1, sqrt(-x))"), 1.0);
}

#[test]
fn errors_point_at_the_place_and_suggest_a_name() {
    #[rustfmt::skip]
    let cases = [
        ("sin(x) + cso(y)", 9, "'cos'"), ("X + 1", 0, "'x'"), ("k x", 0, "-p k=1"), ("sinx", 0, "'sin(x)'"),
        ("sin x", 4, "brackets"), ("(x + 1", 6, "')'"), ("x + 1)", 5, "closes nothing"), ("x +", 3, "ends"),
        ("π + $", 4, "'$'"), ("1.2.3", 0, "'1.2.3'"), ("atan2(x)", 0, "2 arguments"), ("x 2", 2, "operator"),
        ("x = y = 1", 6, "one '='"), ("", 0, "ends"), ("1,5x", 1, "point"),
    ];
    for (text, place, word) in cases {
        let Err(Error::Formula {
            message, position, ..
        }) = Formula::parse(text)
        else {
            panic!("{text} parsed")
        };
        assert!(
            position == place && message.contains(word),
            "{text}: {message} at {position}"
        );
    }
}

#[test]
fn deep_nesting_is_refused_without_overflowing_the_stack() {
    for opener in ["(", "-", "x^", "sin(", "| ", "x?"] {
        assert!(
            Formula::parse(&opener.repeat(4000))
                .unwrap_err()
                .to_string()
                .contains("nested"),
            "{opener}"
        );
    }
}

#[test]
fn random_text_never_panics() {
    let words: Vec<&str> = "x y 1 . e E - + ^ ** ( ) | || , ? : = < sin atan2 if π ² é 1e9 _ % and"
        .split(' ')
        .chain([" "])
        .collect();
    let mut rng = fastrand::Rng::with_seed(5);
    let texts = (0..20_000).map(|_| {
        (0..rng.usize(1..9))
            .map(|_| words[rng.usize(..words.len())])
            .collect::<String>()
    });
    assert!(texts.filter(|text| Formula::parse(text).is_ok()).count() > 100);
}

#[test]
fn common_subexpressions_are_computed_once() {
    let formula = Formula::parse("sin(x + y) * cos(y + x) + sin(x + y) + 2 * 3").unwrap();
    // x, y, their sum, sin, cos, the product, a sum, 6 and a sum.
    assert_eq!(formula.program.value.ops.len(), 9);
}

/// A formula for every function and operator, over arguments that vary in both x and y.
pub(crate) fn every_function() -> Vec<String> {
    let arguments = ["0.9x - 0.3y", "y + 0.2x y", "x - y"];
    let calls = FUNCTIONS.iter().map(|(name, callable)| {
        format!(
            "{name}({})",
            arguments[..*callable.arity().start()].join(", ")
        )
    });
    let operators = [
        "x/y",
        "x^2 - y^3",
        "x^-3",
        "x^1.7",
        "2^(x y)",
        "x^70",
        "x < y",
        "x y <= 1",
        "if(x < 1, sqrt(y), y^2)",
    ];
    calls.chain(operators.map(String::from)).collect()
}

#[test]
fn batches_agree_with_single_points() {
    for text in every_function() {
        let formula = Formula::parse(&text).unwrap();
        let xs: Vec<f64> = (0..45).map(|i| f64::from(i) / 7.0 - 3.0).collect();
        let mut row = xs.clone();
        formula.evaluate_row(&mut row, 0.4);
        for (x, value) in xs.into_iter().zip(row) {
            assert!(
                value == formula.value(x, 0.4) || value.is_nan() && formula.value(x, 0.4).is_nan(),
                "{text} at {x}"
            );
        }
    }
}

#[test]
fn intervals_contain_sampled_values_and_gradients() {
    let mut rng = fastrand::Rng::with_seed(7);
    for text in every_function() {
        let (formula, mut smooth_boxes) = (Formula::parse(&text).unwrap(), 0);
        for _ in 0..400 {
            // Corners on quarters meet poles, jumps and the ends of domains exactly.
            let min = [(); 2].map(|()| {
                if rng.bool() {
                    f64::from(rng.i8(-16..16)) / 4.0
                } else {
                    rng.f64() * 8.0 - 4.0
                }
            });
            let max = min.map(|v| v + 4f64.powi(-rng.i32(-1..8)));
            let [range, fx, fy] = formula.range_and_gradient(Bounds { min, max });
            smooth_boxes += usize::from(range.is_continuous());
            for sample in 0..12 {
                let [x, y] = [0, 1].map(|k| {
                    min[k]
                        + (max[k] - min[k])
                            * if sample < 4 {
                                f64::from(sample >> k & 1)
                            } else {
                                rng.f64()
                            }
                });
                let (value, slopes) = (formula.value(x, y), formula.derivatives([x, y]));
                let context = format!(
                    "{text} at {x}, {y} in {min:?}..{max:?}: {value}, {slopes:?}; {range:?} {fx:?} {fy:?}"
                );
                if value.is_nan() {
                    assert!(!range.is_continuous(), "{context}");
                } else if sample >= 4 || !range.is_void() {
                    assert!(
                        !range.is_void()
                            && (range.contains(value) || !range.is_defined() && sample < 4),
                        "{context}"
                    );
                }
                if range.is_continuous() && slopes[0].is_finite() && slopes[1].is_finite() {
                    assert!(
                        fx.contains(slopes[0]) && fy.contains(slopes[1]),
                        "{context}"
                    );
                }
            }
        }
        assert!(smooth_boxes > 10, "{text} was never found continuous");
    }
}

#[test]
fn derivatives_match_finite_differences() {
    let mut rng = fastrand::Rng::with_seed(9);
    for text in every_function() {
        let (formula, mut checked) = (Formula::parse(&text).unwrap(), 0);
        for _ in 0..100 {
            let ([x, y], h) = ([(); 2].map(|()| rng.f64() * 6.0 - 3.0), 1e-6);
            let around = formula.range_and_gradient(Bounds {
                min: [x - 0.02, y - 0.02],
                max: [x + 0.02, y + 0.02],
            });
            if around.iter().all(|bound| bound.is_continuous()) {
                let jet = |x, y| {
                    [
                        formula.value(x, y),
                        formula.derivatives([x, y])[0],
                        formula.derivatives([x, y])[1],
                    ]
                };
                let slope = |dx, dy, k: usize| {
                    (jet(x + dx, y + dy)[k] - jet(x - dx, y - dy)[k]) / (2.0 * h)
                };
                let want = [
                    slope(h, 0.0, 0),
                    slope(0.0, h, 0),
                    slope(h, 0.0, 1),
                    slope(0.0, h, 1),
                    slope(0.0, h, 2),
                ];
                for (got, want) in formula.derivatives([x, y]).into_iter().zip(want) {
                    assert!(
                        (got - want).abs() <= 1e-5 * (1.0 + want.abs()),
                        "{text} at {x}, {y}: {got}, not {want}"
                    );
                }
                checked += 1;
            }
        }
        assert!(checked > 5, "{text}");
    }
}

#[test]
fn a_negated_formula_is_exactly_opposite() {
    let formula = Formula::with_parameters("a sin(x y) = y", &[("a", 1.5)]).unwrap();
    let negated = formula.negated();
    let area = Bounds {
        min: [0.1, 0.2],
        max: [0.3, 0.7],
    };
    assert_eq!(negated.value(2.0, 3.0), -formula.value(2.0, 3.0));
    assert_eq!(
        negated.derivatives(area.max),
        formula.derivatives(area.max).map(|value| -value)
    );
    assert_eq!(
        negated.range_and_gradient(area),
        formula.range_and_gradient(area).map(|bounds| -bounds)
    );
    assert!(negated.is_equation());
}
