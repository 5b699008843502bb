//! Formulas as people paste them, each against a closure that says what its own system makes of it.

use std::f64::consts::{E, PI};

use isopleth::{Formula, NoticeKind};

type Spelling = (&'static str, fn(f64, f64) -> f64);

macro_rules! spellings {
    (|$x:ident, $y:ident| $($text:literal => $value:expr,)+) => {
        &[$(($text, |$x: f64, $y: f64| {
            let _ = ($x, $y);
            $value
        })),+]
    };
}

const A: f64 = 1.5;
const THETA: f64 = 0.4;
const X0: f64 = 0.25;
const PARAMETERS: &[(&str, f64)] = &[("a", A), ("theta", THETA), ("x0", X0)];

/// In each quadrant, and on each side of the diagonals and of the unit circle.
const POINTS: [[f64; 2]; 7] = [
    [0.3, 0.7],
    [2.2, 1.3],
    [-0.6, 0.45],
    [-1.7, 2.9],
    [-2.4, -0.8],
    [0.9, -1.6],
    [0.55, -0.2],
];

fn when(condition: bool, value: f64) -> f64 {
    if condition { value } else { f64::NAN }
}

fn parsed_and_checked(&(text, expected): &Spelling) -> Formula {
    let formula = Formula::with_parameters(text, PARAMETERS)
        .unwrap_or_else(|error| panic!("{text} was refused: {error}"));
    for [x, y] in POINTS {
        let value = formula.value(x, y);
        let expected = expected(x, y);
        let agrees = (value - expected).abs() <= 1e-12 * expected.abs().max(1e-3)
            || (value.is_nan() && expected.is_nan());
        assert!(agrees, "{text} at ({x}, {y}) is {value}, not {expected}");
    }
    formula
}

fn assert_read_silently(spellings: &[Spelling]) {
    for spelling in spellings {
        let formula = parsed_and_checked(spelling);
        assert_eq!(formula.notices(), [], "{}", formula.text());
    }
}

#[test]
fn python_is_read() {
    assert_read_silently(spellings! { |x, y|
        "np.sqrt(x**2 + y**2)" => x.hypot(y),
        "Z = np.exp(-X**2 - Y**2 + X*Y)" => (-x * x - y * y + x * y).exp(),
        "z = np.sin(x)**10 + np.cos(10 + y*x)" => x.sin().powi(10) + (10.0 + y * x).cos(),
        "numpy.arctan2(y, x)" => y.atan2(x),
        "arctan2(y, x)" => y.atan2(x),
        "2*np.pi*x + np.e" => 2.0 * PI * x + E,
        "np.log(x) + np.log10(y) + np.log2(x)" => x.ln() + y.log10() + x.log2(),
        "np.log1p(x)" => x.ln_1p(),
        "1e20 * np.log1p(1e-20*x)" => x,
        "1e20 * np.expm1(1e-20*x) + np.expm1(y)" => x + y.exp_m1(),
        "np.exp2(x) + np.square(y) + np.power(y, 3)" => x.exp2() + y * y + y * y * y,
        "np.maximum(x, y) - 2*np.minimum(x, y)" => x.max(y) - 2.0 * x.min(y),
        "np.absolute(x) + np.fabs(y)" => x.abs() + y.abs(),
        "np.arcsinh(x) + np.arctanh(y/3)" => x.asinh() + (y / 3.0).atanh(),
        "np.arccosh(x)" => x.acosh(),
        "np.sinc(x)" => (PI * x).sin() / (PI * x),
        "sympy.sinc(x)" => x.sin() / x,
        "np.where(x > y, x, 2*y)" => if x > y { x } else { 2.0 * y },
        "np.where(x == 0.3, 1, np.nan)" => when(x == 0.3, 1.0),
        "np.where((x > 0) & (y > 0), 1, -1)" => if x > 0.0 && y > 0.0 { 1.0 } else { -1.0 },
        "(x > 0) | (y > 1)" => f64::from(x > 0.0 || y > 1.0),
        "(np.abs(x) > 2) | (y > 1) | (y < -1)" => f64::from(x.abs() > 2.0 || y.abs() > 1.0),
        "~(x > 0) & (y != 0.45)" => f64::from(x <= 0.0 && y != 0.45),
        "np.logical_and(x > 0, np.logical_not(y > 0))" => f64::from(x > 0.0 && y <= 0.0),
        "np.clip(x, -1, 0.5)" => x.clamp(-1.0, 0.5),
        "np.mod(x, 2) + np.remainder(y, 2)" => x.rem_euclid(2.0) + y.rem_euclid(2.0),
        "np.fmod(x, y)" => x % y,
        "x // 0.5" => (x / 0.5).floor(),
        "np.trunc(x) + int(y)" => x.trunc() + y.trunc(),
        "np.round(np.floor(x) + 0.5)" => (x.floor() + 0.5).round_ties_even(),
        "round(x/7, 2)" => (x / 7.0 * 100.0).round() / 100.0,
        "np.heaviside(np.floor(x), 0.25)" => [0.0, 0.25, 1.0][(x + 1.0).min(2.0) as usize],
        "np.deg2rad(x) + np.rad2deg(y)" => x.to_radians() + y.to_degrees(),
        "math.log(x, 2) + math.pi" => x.log2() + PI,
        "scipy.special.gamma(5) * x" => 24.0 * x,
        "lambda x, y: x - 2*y" => x - 2.0 * y,
        "f = lambda u, v: u - 2*v" => x - 2.0 * y,
        "lambda t: t**2" => y - x * x,
        "def f(x, y):\n    return x / y" => x / y,
        "return 1e-3*x + 2.5E+2*y" => 1e-3 * x + 250.0 * y,
        "x**2 if x > 0 else -y" => if x > 0.0 { x * x } else { -y },
        "not x > 0 and y > 0" => f64::from(x <= 0.0 && y > 0.0),
        "R = np.hypot(X, Y)  # radius\nZ = np.sin(R) / R" => x.hypot(y).sin() / x.hypot(y),
        "Z1 = X**2\nZ2 = (Y\n + 1)\nZ = (Z1 - Z2) * 2" => (x * x - y - 1.0) * 2.0,
        "-2**2 + x" => x - 4.0,
        "\"x * y\"" => x * y,
    });
}

#[test]
fn c_and_javascript_are_read() {
    assert_read_silently(spellings! { |x, y|
        "Math.sin(x * Math.PI) + Math.E" => (x * PI).sin() + E,
        "(x, y) => Math.atan2(y, x)" => y.atan2(x),
        "Math.Asin(x / 3)" => (x / 3.0).asin(),
        "std::pow(x, 2) * M_PI;" => x * x * PI,
        "!(x > 0 && y > 0) || x > 2" => f64::from(!(x > 0.0 && y > 0.0) || x > 2.0),
        "(x == 0.3) ? 1 : y" => if x == 0.3 { 1.0 } else { y },
        "atan(y, x)" => y.atan2(x),
    });
}

#[test]
fn matlab_is_read() {
    assert_read_silently(spellings! { |x, y|
        "sqrt(x.^2 + y.^2)" => x.hypot(y),
        "Z = X.*exp(-X.^2 - Y.^2);" => x * (-x * x - y * y).exp(),
        "@(x,y) x.^2./y" => x * x / y,
        "f = @(p, q) 2.*p - q" => 2.0 * x - y,
        "@(x,y)x+a/2" => x + A / 2.0,
        "0.5.*x + 1./y + 2.^x" => 0.5 * x + 1.0 / y + x.exp2(),
        "x.^2 + ...\n y" => x * x + y,
        "x > 0 & y ~= 0.7" => f64::from(x > 0.0 && y != 0.7),
        "x > 2 | y > 2" => f64::from(x > 2.0 || y > 2.0),
        "nthroot(x, 5) + nthroot(y, 3)" => x.signum() * x.abs().powf(0.2) + y.cbrt(),
        "nthroot(x, 4)" => x.powf(0.25),
        "rem(x, 2) + fix(y)" => x % 2.0 + y.trunc(),
        "sind(x) + cosd(y)" => x.to_radians().sin() + y.to_radians().cos(),
        "tand(x)" => x.to_radians().tan(),
        "heaviside(x).*y" => if x > 0.0 { y } else { 0.0 },
        "coth(x) + csch(y)" => x.cosh() / x.sinh() + 1.0 / y.sinh(),
        "R = sqrt(X.^2 + Y.^2); Z = sin(R)./R;" => x.hypot(y).sin() / x.hypot(y),
    });
}

#[test]
fn mathematica_is_read() {
    assert_read_silently(spellings! { |x, y|
        "Sqrt[x^2 + y^2] == 2" => x.hypot(y) - 2.0,
        "Sin[x y] Cos[Pi x]" => (x * y).sin() * (PI * x).cos(),
        "E^(-x^2) Sin[y]" => (-x * x).exp() * y.sin(),
        "Log[x]" => x.ln(),
        "Log[2, x]" => x.log2(),
        "Log10[x]" => x.log10(),
        "ArcTan[x, y]" => y.atan2(x),
        "ArcTan[x] + ArcSinh[y]" => x.atan() + y.asinh(),
        "ArcSec[x]" => (1.0 / x).acos(),
        "Abs[x] + Sign[y] + Ceiling[x]" => x.abs() + y.signum() + x.ceil(),
        "Mod[x, 2] + Max[x, y, 0]" => x.rem_euclid(2.0) + x.max(y).max(0.0),
        "Sinc[x]" => x.sin() / x,
        "Surd[x, 3] + CubeRoot[y]" => x.cbrt() + y.cbrt(),
        "Round[x, 0.5]" => (x * 2.0).round() / 2.0,
        "If[x > 0, x, y]" => if x > 0.0 { x } else { y },
        "Boole[x > 0] + UnitStep[y]" => f64::from(x > 0.0) + f64::from(y >= 0.0),
        "f[x_, y_] := Exp[x] - y" => x.exp() - y,
        "Sin[30 Degree] x" => x / 2.0,
        "Gamma[4] x + 3! y" => 6.0 * (x + y),
    });
}

#[test]
fn spreadsheets_are_read() {
    assert_read_silently(spellings! { |x, y|
        "SQRT(X^2 + Y^2) = 2" => x.hypot(y) - 2.0,
        "=SIN(X)*COS(Y)" => x.sin() * y.cos(),
        "=2*PI()*X" => 2.0 * PI * x,
        "=POWER(X,2)+LN(Y)" => x * x + y.ln(),
        "=POWER(X;2)" => x * x,
        "=LOG10(X)+LOG(Y,2)" => x.log10() + y.log2(),
        "=IF(X>0,X,-Y)" => if x > 0.0 { x } else { -y },
        "=IF(X=0.3,1,2)" => if x == 0.3 { 1.0 } else { 2.0 },
        "=IF(AND(X>0,Y<>0.7),1,0)" => f64::from(x > 0.0 && y != 0.7),
        "=OR(X>2,NOT(Y<2))" => f64::from(x > 2.0 || y >= 2.0),
        "X > 0 AND Y > 0" => f64::from(x > 0.0 && y > 0.0),
        "=INT(X)+TRUNC(Y)" => x.floor() + y.trunc(),
        "=FLOOR(X,0.5)+CEILING(Y,2)" => (x * 2.0).floor() / 2.0 + (y / 2.0).ceil() * 2.0,
        "=SUMSQ(X,Y)" => x * x + y * y,
        "=SIN(RADIANS(X))" => x.to_radians().sin(),
        "=ASIN(X/3)" => (x / 3.0).asin(),
        "=EXP(-(X^2))" => (-x * x).exp(),
    });
}

#[test]
fn latex_is_read() {
    assert_read_silently(spellings! { |x, y|
        r"\frac{x^{2}}{4} + \frac{y^{2}}{9} = 1" => x * x / 4.0 + y * y / 9.0 - 1.0,
        r"\frac12 x + \dfrac xy + \frac{1}{2}y" => (x + y) / 2.0 + x / y,
        r"\frac{x}{y}^2" => (x / y).powi(2),
        r"\sqrt{x} + \sqrt2 y" => x.sqrt() + 2_f64.sqrt() * y,
        r"\sqrt[3]{x}" => x.cbrt(),
        r"\sqrt[5]{x} \sqrt[4]{y}" => x.signum() * x.abs().powf(0.2) * y.powf(0.25),
        r"x \cdot y \times 2 \div 3" => x * y * 2.0 / 3.0,
        r"\sin x \cos y" => x.sin() * y.cos(),
        r"\sin 2\pi x + y" => (2.0 * PI * x).sin() + y,
        r"\sin\theta x" => (THETA * x).sin(),
        r"\sin x^2" => (x * x).sin(),
        r"\sin^2 x + \cos^{3}(y)" => x.sin().powi(2) + y.cos().powi(3),
        r"\sin(x)^2" => x.sin().powi(2),
        r"\sin^{-1} x" => x.asin(),
        r"\tanh^{-1}\left(x\right)" => x.atanh(),
        r"\ln\left|x\right| y" => x.abs().ln() * y,
        r"\ln|x| - y" => x.abs().ln() - y,
        r"\log_{10} x + \log_2(y)" => x.log10() + y.log2(),
        r"\log_{a}{x}" => x.log(A),
        r"\exp\bigl(-x^2\bigr)\,\mathrm{e}^{y}" => (y - x * x).exp(),
        r"e^\frac{x}{2}" => (x / 2.0).exp(),
        r"\lfloor x \rfloor + \left\lceil y \right\rceil" => x.floor() + y.ceil(),
        r"\lvert x \rvert \lvert y \rvert" => (x * y).abs(),
        r"x \bmod 2" => x.rem_euclid(2.0),
        r"\Gamma(4) x" => 6.0 * x,
        r"\sin 30^\circ + x" => 0.5 + x,
        r"(x - x_0)^2 + x_{0}y" => (x - X0).powi(2) + X0 * y,
        r"f(x_1, x_2) = x_{1} - 2x_{2}" => x - 2.0 * y,
        r"f(\alpha, \beta) = \alpha / \beta" => x / y,
        r"$x^2 - y$" => x * x - y,
        r"$$ y = \frac{1}{x}. $$" => y - 1.0 / x,
        r"\[ x \leq y \]" => f64::from(x <= y),
        r"\(x \ge 0 \land y \ne 0.7\)" => f64::from(x >= 0.0 && y != 0.7),
        r"{\displaystyle f(x,y)=(a-x)^{2}+y}" => (A - x).powi(2) + y,
        r"2\left[x + \left\{y - 1\right\}\right]" => 2.0 * (x + y - 1.0),
        r"\min\{x, y\}" => x.min(y),
        r"y &= \ln|x| y" => y - x.abs().ln() * y,
        r"\max\left(x, y\right)" => x.max(y),
        r"y = x \quad \text{for } x > 0" => when(x > 0.0, y - x),
        r"\begin{cases} x & \text{if } x > 0 \\ y, & \text{otherwise} \end{cases}" =>
            if x > 0.0 { x } else { y },
    });
}

#[test]
fn desmos_is_read() {
    assert_read_silently(spellings! { |x, y|
        r"y=\operatorname{mod}\left(x,2\right)" => y - x.rem_euclid(2.0),
        r"\operatorname{floor}\left(\frac{2x}{5}\right)" => (0.4 * x).floor(),
        r"\left|x\right|\left|y\right|=1" => (x * y).abs() - 1.0,
        r"\left|\left|x\right|-1\right|" => (x.abs() - 1.0).abs(),
        r"x^{2}+y^{2}\le4" => f64::from(x * x + y * y <= 4.0),
        r"y=x^{2}\left\{0<x<2\right\}" => when(0.0 < x && x < 2.0, y - x * x),
        r"y=x\left\{x>0\right\}\left\{y>0\right\}" => when(x > 0.0 && y > 0.0, y - x),
        r"y=x\ \left\{x<-2,x>2\right\}" => when(x.abs() > 2.0, y - x),
        r"y=\left\{x<0:-x,x<1:x,2\right\}" => y - if x < 1.0 { x.abs() } else { 2.0 },
        r"{x<0: -x, y}" => if x < 0.0 { -x } else { y },
        r"f\left(x\right)=ax^{2}" => y - A * x * x,
        r"x^{\frac{2}{3}}+y^{\frac{1}{3}}" => x.cbrt().powi(2) + y.cbrt(),
        r"x^{-\frac{3}{5}}" => x.signum() * x.abs().powf(-0.6),
        r"\frac{1}{x}2\cdot3^{y}" => 2.0 / x * 3_f64.powf(y),
        r"\arctan\left(y,x\right)" => y.atan2(x),
    });
}

#[test]
fn unicode_is_read() {
    assert_read_silently(spellings! { |x, y|
        "√(x² + y²) = 2" => x.hypot(y) - 2.0,
        "2√x + ∛y" => 2.0 * x.sqrt() + y.cbrt(),
        "x⋅x + y∙y – 4" => x * x + y * y - 4.0,
        "3 × x ÷ y − π" => 3.0 * x / y - PI,
        "2πx" => 2.0 * PI * x,
        "x⁻¹ + y¹⁰" => 1.0 / x + y.powi(10),
        "eˣ + 2ˣ⁺ʸ" => x.exp() + (x + y).exp2(),
        "sin²(x) + tan⁻¹(y)" => x.sin().powi(2) + y.atan(),
        "⌊x⌋ + ⌈y⌉" => x.floor() + y.ceil(),
        "log₂(x) + log₁₀(y)" => x.log2() + y.log10(),
        "x − x₀" => x - X0,
        "x cos(θ)" => x * THETA.cos(),
        "½x + ¾" => x / 2.0 + 0.75,
        "sin(30°) x" => x / 2.0,
        "x\u{a0}+\u{202f}y\u{200b}" => x + y,
        "𝑥² + 𝑎𝑦 + sin\u{2061}(𝜋𝑥)" => x * x + A * y + (PI * x).sin(),
        "x ≥ 0 ∧ ¬(y ⩽ 0) ∨ x ≠ x" => f64::from(x >= 0.0 && y > 0.0),
        "（x＋1）＝y" => x + 1.0 - y,
        "Γ(4)x" => 6.0 * x,
    });
}

#[test]
fn what_has_two_meanings_is_read_one_way_with_a_notice() {
    let spellings: &[Spelling] = spellings! { |x, y|
        "LOG(X)" => x.log10(),
        "=log(x)" => x.log10(),
        "=ATAN2(X, Y)" => y.atan2(x),
        "=-2^2 + X" => x - 4.0,
        "EXP(-X^2)" => (-x * x).exp(),
        "=2^Y^2" => (y * y).exp2(),
        "Log(x, 2)" => x.log2(),
        "ArcTan(y, x)" => y.atan2(x),
        "sinc(x).*y" => y * (PI * x).sin() / (PI * x),
        "E^x" => x.exp(),
        r"\log x" => x.ln(),
        r"\sin xy" => (x * y).sin(),
        r"\sin x/2" => x.sin() / 2.0,
        r"\tau x" => 2.0 * PI * x,
        r"2\frac{1}{2}x" => x,
        "√2x" => 2_f64.sqrt() * x,
        "w = x y" => x * y,
        "X + x" => 2.0 * x,
    };
    for spelling in spellings {
        let formula = parsed_and_checked(spelling);
        let [notice] = formula.notices() else {
            panic!("{}: {:?}", formula.text(), formula.notices());
        };
        assert!(matches!(
            notice.kind(),
            NoticeKind::Choice | NoticeKind::Doubt
        ));
        assert!(notice.to_string().contains(" read as "), "{notice}");
    }
}
