//! The formula language: its names and parts, what it notes, and how it refuses.

mod commands;
mod regions;
mod spellings;

use isopleth::{Contourer, Formula, Function, Levels, NoticeKind, Setting};

use crate::{BACKENDS, along, on};

/// A formula over the square from -4 to 4.
fn on_square(text: &str) -> Function<'static> {
    let formula = Formula::parse(text).unwrap_or_else(|error| panic!("{error}"));
    Function::new(formula, -4.0..=4.0, -4.0..=4.0).unwrap()
}

/// What a run reports about how the text was read.
fn doubts_about(field: &Function) -> Vec<String> {
    let contourer = Contourer::new().tolerance(0.5);
    let lines = contourer.lines(field, &Levels::list([1e9])).unwrap();
    let notices = lines.report().typed_notices().iter();
    notices
        .filter(|notice| matches!(notice.kind(), NoticeKind::Doubt | NoticeKind::Choice))
        .map(ToString::to_string)
        .collect()
}

fn refusal(text: &str) -> String {
    let Err(error) = Formula::parse(text) else {
        panic!("{text} was accepted");
    };
    error.worded(|setting, value| match setting {
        Setting::Parameter => format!("<parameter {}>", value.unwrap()),
        _ => format!("<axes {}>", value.unwrap()),
    })
}

#[test]
fn variables_are_named_by_the_caller_or_by_a_heading() {
    let given = Formula::with_variables("P - 2V", ["P", "V"], &[("x", 1.0)]).unwrap();
    assert_eq!(given.variables(), ["P", "V"]);
    assert_eq!(given.value(1.0, 3.0), -5.0);

    let headed = Formula::parse("d = 2v; u(t, v) = t - d").unwrap();
    assert_eq!(headed.variables(), ["t", "v"]);
    assert_eq!(headed.value(1.0, 3.0), -5.0);
    assert!(!headed.is_equation());

    let swapped = Formula::with_variables("u(P, V) = P - 2V", ["V", "P"], &[]).unwrap();
    assert_eq!(swapped.value(3.0, 1.0), -5.0);

    let cells = Formula::with_variables("=$A$1-2*B1", ["A1", "B1"], &[]).unwrap();
    assert_eq!(cells.value(1.0, 3.0), -5.0);
}

#[test]
fn variables_that_clash_are_refused() {
    let refusal = |text, variables, parameters| {
        let error = Formula::with_variables(text, variables, parameters).unwrap_err();
        error.to_string()
    };
    assert!(refusal("a", ["a", "a"], &[]).contains("twice"));
    assert!(refusal("a", ["a", "2"], &[]).contains("cannot be the name of a variable"));
    assert!(refusal("a", ["a", "b"], &[("b", 1.0)]).contains("is a variable"));
    assert!(refusal("u(s, t) = s", ["a", "b"], &[]).contains("given as a, b"));
}

#[test]
fn a_part_stands_for_its_whole_value() {
    let value = |text| Formula::parse(text).unwrap().value(2.0, 3.0);
    assert_eq!(value("s = x + y; 2s^2"), 50.0);
    assert_eq!(value("s = x; s = s + 1; s y"), 9.0);
    assert_eq!(value("e = 2; gamma = 3; e gamma"), 6.0);
    assert_eq!(value("r = x + y; r = 1"), 4.0);
}

#[test]
fn parts_that_double_do_not_grow() {
    let text = format!("s = x; {} s", "s = s + s;".repeat(900));
    assert_eq!(
        Formula::parse(&text).unwrap().value(1.0, 0.0),
        900_f64.exp2()
    );
}

#[test]
fn parameters_hide_the_words_of_other_systems() {
    let parameters = ["n", "o", "t", "A", "X", "P", "i", "s", "c", "where"].map(|name| (name, 2.0));
    for (text, expected) in [
        ("not", 8.0),
        ("sinc(x)", 16.0),
        ("Asin(0) + X", 2.0),
        ("Pi", 4.0),
        ("x where", 2.0),
    ] {
        let formula = Formula::with_parameters(text, &parameters).unwrap();
        assert_eq!(formula.value(1.0, 0.0), expected, "{text}");
    }
}

#[test]
fn sinc_is_smooth_through_zero() {
    for backend in BACKENDS {
        let lines = on(backend).lines(&on_square("y = 3sinc(3x)"), &Levels::automatic());
        let lines = lines.unwrap();
        assert_eq!(lines.len(), 1);
        assert_eq!(lines.report().typed_notices(), []);
        for ([x, y], _) in along(&lines) {
            let expected = if x == 0.0 { 3.0 } else { (3.0 * x).sin() / x };
            assert!((y - expected).abs() < 6e-3, "{y} at {x}");
        }
    }
}

#[test]
fn a_likely_misreading_is_reported_with_the_spelling_that_was_meant() {
    for (text, read_as, wanted) in [
        ("x^2 + y^2 = 4 and y > 0", "min(4, y > 0)", "'where y > 0'"),
        ("x and y > 0", "min(x, y > 0)", "on each side"),
        ("y = x^2 {0<x<2}", "factor of 1 or 0", "'where 0<x<2'"),
        ("y = x^2 (x > 0)", "factor of 1 or 0", "'where x > 0'"),
        ("y = x > 0", "one side", "'(x > 0)'"),
        ("100*(x[1]-x[0]**2)**2", "x*1", "x, y"),
        ("x(1)^2 + x(2)^2", "x*1", "x, y"),
        ("y(x) = x^2", "y*x", "'y = ...'"),
        ("|x||y| = 1", "abs(max(x, y))", "'|x| |y|'"),
        ("(x>0)|(y>0)|(x<-1)", "absolute value", "'or'"),
        ("x^(2/3) + y^(2/3) = 1", "x is negative", "'cbrt(x)^2'"),
        (
            "pow(x - 1, -1/5)",
            "x - 1 is negative",
            "'nthroot(x - 1, 5)^-1'",
        ),
        ("x/2y", "(x/2)*y", "'x/(2y)'"),
        ("1/2pi x", "(1/2)*pi", "'1/(2pi)'"),
        ("y = 3e^-2x", "(e^-2)*x", "'e^(-2x)'"),
        ("y = x^1/2", "(x^1)/2", "'x^(1/2)'"),
        ("x == 0 ? 1 : y", "the equation", "'(x == 0)'"),
        ("(x == y) & (y > 0)", "a condition", "'x = y'"),
        ("x*5% + y", "mod(x*5, y)", "'/100'"),
    ] {
        let doubts = doubts_about(&on_square(text));
        let [doubt] = &doubts[..] else {
            panic!("{text}: {doubts:?}");
        };
        assert!(doubt.contains(read_as) && doubt.contains(wanted), "{doubt}");
    }
    let unused_amplitude = Formula::with_parameters("acos(x)", &[("a", 2.0)]).unwrap();
    assert!(
        unused_amplitude.notices()[0]
            .to_string()
            .contains("'a cos'")
    );
}

#[test]
fn an_ordinary_formula_gets_no_notice() {
    for text in [
        "x^2 + y^2 = 4",
        "z = x y",
        "y = 1/2x + 3",
        "y = -3/4x",
        "x^2/4 + y^2/9 = 1",
        "x^2y + xy^2",
        "x/2 sin(y)",
        "1/sqrt(2pi)e^(-x^2/2)",
        "e^xsin(y) + e^x y + e^(2x)",
        "x(1 - x) + y(x + 2) + 2(3)",
        "(x > 0) x + y (y < 0)",
        "y = (x < 0) + x (x > 1)",
        "x > 0 and y > 0 or x < -1",
        "x and y",
        "y = x > 0 ? x : 0",
        "|x| |y| + ||x| - 1|",
        "|x|^(2/3) + (y^2)^(1/3) = 1",
        "x^(1/3) where x > 0",
        "x < 0 ? 0 : x^(1/3)",
        "x^(1/2) + y^(3/2) + x^(6/3)",
        "-x^2 + 2^3^2 + log(x) + sinc(y)",
        "x % 2 + 7 % -y + 7%2",
        "r = hypot(x, y); h = sin(r)/r",
    ] {
        assert_eq!(doubts_about(&on_square(text)), [""; 0], "{text}");
    }
    let quadrant = Function::new("x^(2/3) y^(1/3)".parse().unwrap(), 0.0..=4.0, 0.0..=4.0);
    assert_eq!(doubts_about(&quadrant.unwrap()), [""; 0]);
}

#[test]
fn a_newcomers_mistake_is_named() {
    for (text, cause) in [
        ("y = 325 sin(2pi 50 x)", "'pi*50'"),
        ("y=mx+b", "names 'm' and 'b'"),
        ("y=mx+b", "<parameter m=1> <parameter b=1>"),
        ("y = ax^2 + bx + c", "'a', 'b' and 'c'"),
        ("y = Asin(kx)", "'A' and 'k'"),
        ("E = mc^2", "'m' and 'c'"),
        ("y = a exp(-b t)", "<axes t,y>"),
        ("y = sinxcosx", "brackets"),
        ("y = erfc(x)", "1 - erf(x)"),
        ("y = x^2 if x > 0", "'where'"),
        ("a = 2, y = a x", "';'"),
        ("P V = 8", "<axes P,V>"),
        ("y = sin(t)", "<axes t,y>"),
        ("x1^2 + x2^2", "<axes x1,x2>"),
        ("=A1^2+B1^2", "<axes A1,B1>"),
        ("r = 1 + cos(theta)", "polar"),
        ("y = sin2x", "'sin(2x)'"),
        ("y = sqr(x)", "'sqrt'"),
        ("sine(x) = y", "'sin'"),
        ("besselj(0, x)", "not one of the functions"),
        ("np.linalg", "not one of the functions"),
        (r"\sum_{n=1}^{9} x^n", "not one of the functions"),
        (r"\gamma x", "<parameter gamma=1>"),
        ("y = x^2, 0 < x < 2", "'where'"),
        ("y = x^2 for x > 0", "'where'"),
        ("y = 1,5x", "point"),
        ("=MAX(X;0,5)", "point"),
        ("(cos(x), sin(x))", "not a list"),
        ("y = 1 000 x", "no spaces"),
        ("y =< x", "'<='"),
        ("y => x", "'>='"),
        ("y = ±sqrt(x)", "square"),
        ("y' = x", "derivative"),
        ("dy/dx = x", "derivative"),
        ("y = 50% * x", "per cent"),
        ("sqrt(x + y = 2", "')' is missing before '='"),
        ("y = |x", "'|' is missing"),
        ("y = x; y = -x", "only one equation"),
        ("x = 1 or x = 2", "only one '='"),
        ("g(t) = t^2; g(x)", "no arguments"),
        ("f(x, y, z) = x y z", "two variables"),
        ("f(x) = x + y", "not among"),
        ("x where y", "needs a condition"),
        ("!x > 0", "needs a condition"),
        ("y = 1e999 x", "too large"),
    ] {
        let message = refusal(text);
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn deep_nesting_of_any_kind_is_refused() {
    for opener in [
        r"\frac{",
        r"\frac ",
        r"\sqrt",
        r"\sqrt[",
        r"\sin ",
        r"\log_",
        r"\left|",
        r"\{x<0:",
        "√",
        "⌊",
        "not ",
        "!",
        "x if x else ",
        r"\begin{cases}",
    ] {
        let message = refusal(&opener.repeat(1500));
        assert!(message.contains("nested"), "{opener}: {message}");
    }
}
