//! The operations of a formula on intervals.
//!
//! A value that is constant over the box is computed exactly as at a point.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::Number;
use crate::formula::op::{Binary, Unary, WIDEST_MARGIN};
use crate::math::{Flaws, Interval};

/// The allowance for the error of the platform's elementary functions.
const ELEMENTARY_ULPS: f64 = 4.0;
/// The allowance for gamma, which is a product of several elementary functions.
const GAMMA_ULPS: f64 = 64.0;
/// The allowance for digamma, whose series is cut short and whose reflection loses digits.
const DIGAMMA_ULPS: f64 = 1e4;
/// Near digamma's zeros its terms cancel, and no relative allowance covers the error.
const DIGAMMA_ABSOLUTE_ERROR: f64 = 1e-12;
/// Counting periods takes a subtraction, a division and a rounded pi.
const PERIOD_ULPS: f64 = 4.0;
/// Where gamma is least on the positive axis.
const GAMMA_MINIMUM_AT: f64 = 1.461_632_144_968_362_3;
/// Sinc and its slope both fall all the way from zero to here.
const SINC_FALLS_TO: f64 = 2.0;
/// The allowance for sinc's slope, whose closed form is a difference of like terms.
const SINC_ULPS: f64 = 16.0;
/// A whole exponent below this fits an `i32`.
const WHOLE_EXPONENT_LIMIT: f64 = 1e9;

const MINUS_ONE_TO_ONE: Interval = Interval::new(-1.0, 1.0);
const FROM_ZERO: Interval = Interval::new(0.0, f64::INFINITY);
const FROM_ONE: Interval = Interval::new(1.0, f64::INFINITY);

impl Number for Interval {
    #[inline]
    fn constant(value: f64) -> Self {
        Self::exactly(value)
    }

    fn unary(function: Unary, a: Self) -> Self {
        use Unary::*;
        let image = match function {
            Margin => return margin(a),
            _ if a.is_single_value() => Self::exactly(function.apply(a.lo)),
            Neg => -a,
            Abs => a.abs(),
            Sign | Floor | Ceil | Round => staircase(function, a),
            Sqrt | Ln | Log2 | Log10 => monotone(function, restrict(a, FROM_ZERO)),
            Asin | Acos | Atanh => monotone(function, restrict(a, MINUS_ONE_TO_ONE)),
            Acosh => monotone(function, restrict(a, FROM_ONE)),
            Cbrt | Exp | Atan | Sinh | Asinh => monotone(function, a),
            Tanh | Erf => monotone(function, a).intersection(MINUS_ONE_TO_ONE),
            Cosh => monotone(function, a.abs()).intersection(FROM_ONE),
            Sin => sine(a),
            Cos => wave(function, a, 0.0),
            Tan if a.is_unbounded() => Self::POLE.with(Flaws::GAP),
            Tan if meets_phase(a, FRAC_PI_2, PI) => Self::POLE,
            Tan => monotone(function, a),
            Gamma => gamma(a),
            Digamma => digamma(a),
            Sinc => sinc(a),
            SincSlope => sinc_slope(a),
            // Second derivatives are taken only at points.
            Trigamma | SincCurvature => Self::POLE,
        };
        image.with(a.flaws())
    }

    #[inline]
    fn binary(function: Binary, a: Self, b: Self) -> Self {
        let exact = |a, b| function.apply(a, b);
        match function {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a / b,
            Binary::Pow => a.combine(b, exact, real_power),
            // The jumps of an operand that is never chosen are not seen.
            Binary::Min if a.hi < b.lo => a.with(b.flaws().without_jump()),
            Binary::Min if b.hi < a.lo => b.with(a.flaws().without_jump()),
            Binary::Max if a.hi < b.lo => b.with(a.flaws().without_jump()),
            Binary::Max if b.hi < a.lo => a.with(b.flaws().without_jump()),
            Binary::Min => a.combine(b, exact, least),
            Binary::Max => a.combine(b, exact, greatest),
            Binary::Atan2 => a.combine(b, exact, angle),
            Binary::Less => a.combine(b, exact, less),
            Binary::LessOrEqual => a.combine(b, exact, less_or_equal),
        }
    }

    #[inline]
    fn power(a: Self, exponent: i32) -> Self {
        let base = if exponent % 2 == 0 { a.abs() } else { a };
        // Multiplying again and again keeps the order of the ends.
        Self::new(f64::power(base.lo, exponent), f64::power(base.hi, exponent)).with(a.flaws())
    }

    fn select(condition: Self, then: Self, otherwise: Self) -> Self {
        let image = if !condition.contains(0.0) {
            then
        } else if condition.is_single_value() {
            otherwise
        } else {
            either(then, otherwise)
        };
        // A condition that holds, or fails, throughout hides its own jumps.
        image.with(condition.flaws().without_jump())
    }
}

/// A function that follows one branch in part of the box, and the other in the rest.
fn either(a: Interval, b: Interval) -> Interval {
    match (a.is_void(), b.is_void()) {
        (true, true) => a,
        (true, false) => b.with(Flaws::GAP),
        (false, true) => a.with(Flaws::GAP),
        _ => a.hull(b).with(Flaws::JUMP),
    }
}

/// The part of `a` inside a function's domain.
fn restrict(a: Interval, domain: Interval) -> Interval {
    if a.hi < domain.lo || a.lo > domain.hi {
        return Interval::new(domain.lo, domain.lo).with(Flaws::VOID);
    }
    let reaches_outside = a.lo < domain.lo || a.hi > domain.hi;
    a.intersection(domain)
        .with(Flaws::GAP.when(reaches_outside))
}

/// The image under a function that only rises or only falls.
#[inline]
fn monotone(function: Unary, a: Interval) -> Interval {
    let image = Interval::between(function.apply(a.lo), function.apply(a.hi));
    // Exact bounds let a plateau be seen on a level: that of `tanh(x)` far out, or `exp(x)` near 0.
    let has_levelled_off = image.is_single_value() && image.lo.abs() == 1.0;
    if has_levelled_off || function == Unary::Sqrt {
        return image.with(a.flaws());
    }
    image.widened(ELEMENTARY_ULPS).with(a.flaws())
}

/// The image under a function that rises in exact steps.
fn staircase(function: Unary, a: Interval) -> Interval {
    let image = Interval::new(function.apply(a.lo), function.apply(a.hi));
    image.with(Flaws::JUMP.when(!image.is_single_value()))
}

/// Whether `phase + k * period` may lie in `a`, for a whole k.
fn meets_phase(a: Interval, phase: f64, period: f64) -> bool {
    let slack = PERIOD_ULPS * f64::EPSILON * (a.magnitude() + period);
    let periods_to_start = (a.lo - phase - slack) / period;
    let periods_to_end = (a.hi - phase + slack) / period;
    periods_to_start.ceil() <= periods_to_end
}

/// The image under sine or cosine, which has a crest at the angle `crest`.
fn wave(function: Unary, a: Interval, crest: f64) -> Interval {
    if a.is_unbounded() {
        return MINUS_ONE_TO_ONE.with(Flaws::JUMP | Flaws::GAP);
    }
    let ends = monotone(function, a);
    let has_trough = meets_phase(a, crest + PI, TAU);
    let has_crest = meets_phase(a, crest, TAU);
    let lo = if has_trough { -1.0 } else { ends.lo.max(-1.0) };
    let hi = if has_crest { 1.0 } else { ends.hi.min(1.0) };
    Interval::new(lo, hi)
}

fn sine(a: Interval) -> Interval {
    wave(Unary::Sin, a, FRAC_PI_2)
}

/// Whether `a` holds zero or a negative whole number.
fn has_gamma_pole(a: Interval) -> bool {
    a.lo.ceil() <= a.hi.min(0.0)
}

fn gamma(a: Interval) -> Interval {
    if has_gamma_pole(a) {
        return Interval::POLE.with(Flaws::GAP);
    }
    if a.lo > 0.0 {
        let least = Unary::Gamma.apply(GAMMA_MINIMUM_AT.clamp(a.lo, a.hi));
        return monotone(Unary::Gamma, a)
            .hull(Interval::exactly(least))
            .widened(GAMMA_ULPS);
    }
    // Euler's reflection: gamma(a) = pi / (sin(pi a) gamma(1 - a)).
    let pi = Interval::exactly(PI);
    let angle = a.product(pi).widened(ELEMENTARY_ULPS);
    let mirrored = Interval::new(1.0 - a.hi, 1.0 - a.lo).widened(ELEMENTARY_ULPS);
    let divisor = sine(angle).product(gamma(mirrored));
    pi.quotient(divisor).widened(GAMMA_ULPS)
}

fn digamma(a: Interval) -> Interval {
    if has_gamma_pole(a) {
        return Interval::POLE;
    }
    let image = monotone(Unary::Digamma, a).widened(DIGAMMA_ULPS);
    Interval::new(
        image.lo - DIGAMMA_ABSOLUTE_ERROR,
        image.hi + DIGAMMA_ABSOLUTE_ERROR,
    )
}

fn sinc(a: Interval) -> Interval {
    let closed_form = |far: Interval| sine(far) / far;
    near_and_far(Unary::Sinc, a.abs(), closed_form).intersection(MINUS_ONE_TO_ONE)
}

fn sinc_slope(a: Interval) -> Interval {
    let closed_form = |far: Interval| (wave(Unary::Cos, far, 0.0) - sine(far) / far) / far;
    let on_right = |part: Interval| near_and_far(Unary::SincSlope, part, closed_form);
    if a.lo >= 0.0 {
        on_right(a)
    } else if a.hi <= 0.0 {
        -on_right(-a)
    } else {
        let left = -on_right(Interval::new(0.0, -a.lo));
        left.hull(on_right(Interval::new(0.0, a.hi)))
    }
}

/// The image of `a`, which is not negative, under sinc or its slope. Their closed forms divide by
/// the argument, and so give bounds only away from zero.
fn near_and_far(function: Unary, a: Interval, closed_form: fn(Interval) -> Interval) -> Interval {
    let near = |hi| monotone(function, Interval::new(a.lo, hi)).widened(SINC_ULPS);
    if a.hi <= SINC_FALLS_TO {
        near(a.hi)
    } else if a.lo >= SINC_FALLS_TO {
        closed_form(a)
    } else {
        near(SINC_FALLS_TO).hull(closed_form(Interval::new(SINC_FALLS_TO, a.hi)))
    }
}

/// Where `a` is undefined, its margin jumps to the least there is.
fn margin(a: Interval) -> Interval {
    if a.is_void() {
        return Interval::exactly(-WIDEST_MARGIN);
    }
    let lo = if a.is_defined() { a.lo } else { f64::NAN };
    Interval::new(Unary::Margin.apply(lo), Unary::Margin.apply(a.hi))
        .with(Flaws::JUMP.when(!a.is_continuous()))
}

fn real_power(base: Interval, exponent: Interval) -> Interval {
    let is_whole = exponent.is_single_value() && exponent.lo.fract() == 0.0;
    if is_whole && exponent.lo.abs() < WHOLE_EXPONENT_LIMIT {
        return whole_power(base, exponent.lo as i32);
    }
    let from_zero = restrict(base, FROM_ZERO);
    let may_jump = from_zero.lo == 0.0 && exponent.lo <= 0.0 && !from_zero.is_void();
    let flaws = from_zero.flaws() | Flaws::JUMP.when(may_jump);
    let power = over_corners(Binary::Pow, from_zero, exponent).with(flaws);
    if base.lo < 0.0 {
        either(power, power_of_negative(base, exponent))
    } else {
        power
    }
}

/// A negative base has a power only where the exponent is whole, or where either is infinite.
fn power_of_negative(base: Interval, exponent: Interval) -> Interval {
    let negative = Interval::new(base.lo, base.hi.min(0.0));
    let [first, last] = [exponent.lo.ceil(), exponent.hi.floor()];
    if negative.is_unbounded() {
        // Minus infinity has the powers of infinity, give or take their sign.
        let infinite = over_corners(Binary::Pow, Interval::exactly(f64::INFINITY), exponent);
        let others = if first > last {
            Interval::UNDEFINED
        } else {
            Interval::ENTIRE
        };
        return either(infinite, others).with(Flaws::GAP);
    }
    let power = if first > last {
        Interval::UNDEFINED
    } else if first == last && first.abs() < WHOLE_EXPONENT_LIMIT {
        whole_power(negative, first as i32)
    } else {
        let size = over_corners(Binary::Pow, negative.abs(), exponent);
        size.hull(-size).with(Flaws::JUMP)
    };
    power.with(Flaws::GAP)
}

fn whole_power(base: Interval, exponent: i32) -> Interval {
    // The platform's `pow` rounds otherwise than repeated multiplication does.
    let ulps = ELEMENTARY_ULPS + f64::from(exponent.abs());
    let power = Interval::power(base, exponent.abs()).widened(ulps);
    if exponent < 0 {
        Interval::exactly(1.0).quotient(power)
    } else {
        power
    }
}

/// `atan2(y, x)`, which jumps across the negative x axis and at the origin.
fn angle(y: Interval, x: Interval) -> Interval {
    let crosses_cut = x.lo <= 0.0 && y.lo < 0.0 && y.hi >= 0.0;
    let holds_origin = x.contains(0.0) && y.contains(0.0);
    if crosses_cut || holds_origin {
        return Interval::new(-PI, PI).with(Flaws::JUMP);
    }
    over_corners(Binary::Atan2, y, x)
}

/// The image under a function whose extremes are at corners of the box `a` by `b`.
#[inline]
fn over_corners(function: Binary, a: Interval, b: Interval) -> Interval {
    let side = |a| Interval::between(function.apply(a, b.lo), function.apply(a, b.hi));
    side(a.lo).hull(side(a.hi)).widened(ELEMENTARY_ULPS)
}

fn least(a: Interval, b: Interval) -> Interval {
    Interval::new(a.lo.min(b.lo), a.hi.min(b.hi))
}

fn greatest(a: Interval, b: Interval) -> Interval {
    Interval::new(a.lo.max(b.lo), a.hi.max(b.hi))
}

fn less(a: Interval, b: Interval) -> Interval {
    let surely = a.hi < b.lo;
    let possibly = a.lo < b.hi;
    truth(surely, possibly)
}

fn less_or_equal(a: Interval, b: Interval) -> Interval {
    let surely = a.hi <= b.lo;
    let possibly = a.lo <= b.hi;
    truth(surely, possibly)
}

/// Bounds on a comparison, which is 1 where it holds and 0 elsewhere.
fn truth(surely: bool, possibly: bool) -> Interval {
    Interval::new(f64::from(surely), f64::from(possibly)).with(Flaws::JUMP.when(surely != possibly))
}
