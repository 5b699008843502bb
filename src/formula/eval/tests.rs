//! One suite that every evaluator must pass, and what is asked of rows and intervals alone.

use std::f64::consts::PI;

use fastrand::Rng;

use super::lanes::Lanes;
use super::{Number, run};
use crate::formula::Formula;
use crate::formula::op::Unary;
use crate::formula::tape::Tape;
use crate::formula::tests::{every_function, random_point};
use crate::math::{Bounds, Interval, Point};

/// A kind of number that can carry one value through a tape.
trait Evaluator: Number {
    fn holding(value: f64) -> Self;
    /// NaN if it is undefined.
    fn held(self) -> f64;
}

impl Evaluator for f64 {
    fn holding(value: f64) -> Self {
        value
    }

    fn held(self) -> f64 {
        self
    }
}

impl Evaluator for Lanes {
    /// The other lanes differ, so that the short cut for equal lanes is not taken.
    fn holding(value: f64) -> Self {
        std::array::from_fn(|lane| value + lane as f64)
    }

    fn held(self) -> f64 {
        self[0]
    }
}

impl Evaluator for Interval {
    fn holding(value: f64) -> Self {
        Self::exactly(value)
    }

    fn held(self) -> f64 {
        if self.is_void() {
            return f64::NAN;
        }
        assert!(self.is_single_value(), "a point gave {self:?}");
        self.lo
    }
}

fn outputs<T: Evaluator, const N: usize>(tape: &Tape, parameters: &[f64], at: Point) -> [f64; N] {
    run(tape, &at.map(T::holding), parameters, &mut Vec::new()).map(T::held)
}

fn value<T: Evaluator>(formula: &Formula, at: Point) -> f64 {
    let [value] = outputs::<T, 1>(&formula.compiled.tapes.value, &formula.parameters, at);
    value
}

/// Where x = 2, y = 3 and a = 1.5.
fn value_at_2_3<T: Evaluator>(text: &str) -> f64 {
    let formula = Formula::with_parameters(text, &[("a", 1.5)]).expect(text);
    value::<T>(&formula, [2.0, 3.0])
}

fn is_same(a: f64, b: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan())
}

fn functions_have_their_known_values<T: Evaluator>() {
    let cases = [
        ("a x - y/4", 2.25),
        ("(-x)^y", -8.0),
        ("x^5", 32.0),
        ("mod(-1, y)", 2.0),
        ("if(x < y, 1, 2)", 1.0),
        ("min(x, y, -1) + max(x, y)", 2.0),
        ("hypot(y, 4)", 5.0),
        ("log(8, x) + log2(x) + log10(5x)", 5.0),
        ("gamma(x + y)", 24.0),
        ("round(x + 0.5) + sign(x - 2)", 3.0),
        ("floor(y/x) + ceil(y/x)", 3.0),
        ("cbrt(-4x)", -2.0),
        ("atan2(0, -x)", PI),
        ("sec(pi/y) + csc(pi/(x y))", 4.0),
        ("asin(1/x) + acos(1/x)", PI / 2.0),
        ("tanh(ln(x))", 0.6),
    ];
    for (text, expected) in cases {
        let value = value_at_2_3::<T>(text);
        assert!(
            (value - expected).abs() < 1e-14,
            "{text} is {value}, not {expected}"
        );
    }
}

fn what_is_undefined_stays_undefined<T: Evaluator>() {
    for text in [
        "min(sqrt(-x), 1)",
        "sqrt(-x) < 1",
        "if(ln(-x), 1, 2)",
        "asin(x)^0",
        "0 * acosh(-x)",
    ] {
        assert!(value_at_2_3::<T>(text).is_nan(), "{text}");
    }
}

fn a_branch_not_taken_may_be_undefined<T: Evaluator>() {
    assert_eq!(value_at_2_3::<T>("if(x > 0, 1, sqrt(-x))"), 1.0);
    assert_eq!(value_at_2_3::<T>("if(x < 0, sqrt(-x), 1)"), 1.0);
}

fn zero_has_no_sign<T: Evaluator>() {
    assert_eq!(value_at_2_3::<T>("1/-(x - 2)"), f64::INFINITY);
    assert_eq!(value_at_2_3::<T>("atan2(-(x - 2), -1)"), PI);
}

fn negation_is_exact<T: Evaluator>() {
    let mut rng = Rng::with_seed(3);
    for text in every_function() {
        let formula = Formula::parse(&text).unwrap();
        let negated = formula.negated();
        for _ in 0..20 {
            let at = random_point(&mut rng);
            let opposite = -formula.value(at[0], at[1]);
            assert!(
                is_same(value::<T>(&negated, at), opposite),
                "{text} at {at:?}"
            );
        }
    }
}

fn derivatives_are_those_of_calculus<T: Evaluator>() {
    let formula = Formula::with_parameters("a x^3 y^2", &[("a", 0.5)]).unwrap();
    let tape = &formula.compiled.tapes.derivatives;
    let derivatives = outputs::<T, 5>(tape, &formula.parameters, [2.0, 3.0]);
    assert_eq!(derivatives, [54.0, 24.0, 54.0, 36.0, 8.0]);
}

/// Makes a module of tests from each generic function, with a test for each evaluator.
macro_rules! for_every_evaluator {
    ($($test:ident),+ $(,)?) => {$(
        mod $test {
            #[test]
            fn at_a_point() {
                super::$test::<f64>();
            }

            #[test]
            fn in_lanes() {
                super::$test::<super::Lanes>();
            }

            #[test]
            fn in_intervals() {
                super::$test::<super::Interval>();
            }
        }
    )+};
}

for_every_evaluator!(
    functions_have_their_known_values,
    what_is_undefined_stays_undefined,
    a_branch_not_taken_may_be_undefined,
    zero_has_no_sign,
    negation_is_exact,
    derivatives_are_those_of_calculus,
);

#[test]
fn rows_agree_with_single_points() {
    // One full chunk of lanes, and a short one.
    let xs: Vec<f64> = (0..45).map(|i| f64::from(i) / 7.0 - 3.0).collect();
    let y = 0.4;
    for text in every_function() {
        let formula = Formula::parse(&text).unwrap();
        let mut row = xs.clone();
        formula.evaluate_row(&mut row, y);
        for (&x, value) in xs.iter().zip(row) {
            assert!(is_same(value, formula.value(x, y)), "{text} at {x}");
        }
    }
}

#[test]
fn intervals_contain_sampled_values_and_gradients() {
    let mut rng = Rng::with_seed(7);
    for text in every_function() {
        let formula = Formula::parse(&text).unwrap();
        let mut continuous_boxes = 0;
        for _ in 0..400 {
            let area = random_square(&mut rng);
            let bounds = formula.range_and_gradient(area);
            let [range, ..] = bounds;
            continuous_boxes += usize::from(range.is_continuous());
            // The bounds may leave out values that exist only on the box's border.
            if range.is_defined() {
                for corner in area.corners() {
                    assert_encloses(&formula, bounds, corner);
                }
            }
            let [width, height] = area.size();
            for _ in 0..8 {
                let inside = [
                    area.min[0] + width * rng.f64(),
                    area.min[1] + height * rng.f64(),
                ];
                assert_encloses(&formula, bounds, inside);
            }
        }
        assert!(continuous_boxes > 10, "{text} was never found continuous");
    }
}

fn random_square(rng: &mut Rng) -> Bounds {
    let min = [random_coordinate(rng), random_coordinate(rng)];
    let side = 4f64.powi(-rng.i32(-1..8));
    Bounds {
        min,
        max: min.map(|coordinate| coordinate + side),
    }
}

/// Half are on quarters, which meet poles, jumps and the ends of domains exactly.
fn random_coordinate(rng: &mut Rng) -> f64 {
    if rng.bool() {
        f64::from(rng.i8(-16..16)) / 4.0
    } else {
        rng.f64() * 8.0 - 4.0
    }
}

fn assert_encloses(formula: &Formula, bounds: [Interval; 3], at: Point) {
    let [range, fx_range, fy_range] = bounds;
    let value = formula.value(at[0], at[1]);
    let [fx, fy, ..] = formula.derivatives(at);
    let context = || {
        format!(
            "{} at {at:?}: {value}, {fx}, {fy} in {bounds:?}",
            formula.text()
        )
    };
    if value.is_nan() {
        assert!(!range.is_continuous(), "{}", context());
    } else {
        assert!(!range.is_void() && range.contains(value), "{}", context());
    }
    if range.is_continuous() && fx.is_finite() && fy.is_finite() {
        assert!(
            fx_range.contains(fx) && fy_range.contains(fy),
            "{}",
            context()
        );
    }
}

#[test]
fn sinc_and_its_slope_have_tight_continuous_bounds_through_zero() {
    let mut rng = Rng::with_seed(11);
    for function in [Unary::Sinc, Unary::SincSlope] {
        for _ in 0..2000 {
            let square = random_square(&mut rng);
            let a = Interval::new(square.min[0], square.max[0]);
            let bounds = Interval::unary(function, a);
            assert!(bounds.is_continuous(), "{function:?} of {a:?}");
            assert!(bounds.width() <= 2.0 * a.width(), "{function:?} of {a:?}");
            for at in [a.lo, a.hi, a.lo + rng.f64() * a.width()] {
                assert!(bounds.contains(function.apply(at)), "{function:?}({at})");
            }
        }
    }
}

#[test]
fn a_margin_is_finite_and_is_negative_where_undefined() {
    let margin_of_root = |lo, hi| {
        let root = Interval::unary(Unary::Sqrt, Interval::new(lo, hi));
        Interval::unary(Unary::Margin, root)
    };
    let outside = margin_of_root(-2.0, -1.0);
    assert!(outside.is_continuous() && outside.hi < 0.0);
    let across = margin_of_root(-1.0, 1.0);
    assert!(across.is_defined() && across.may_jump());
    assert!(across.contains(Unary::Margin.apply(f64::NAN)) && across.contains(1.0));
    assert!(!margin_of_root(1.0, f64::INFINITY).is_unbounded());
}
