//! Outward-rounded intervals that also know whether a function is defined and continuous.
//!
//! Rounding is by a relative factor, so a bound of zero stays zero. A value that is constant over the box
//! is computed exactly as at a point, so a plateau on a level is seen to be on it.

use std::f64::consts::{FRAC_PI_2, PI};

use super::op::{Binary, Number, Unary};

/// There may be a pole or a jump in the box.
const JUMP: u8 = 1;
/// The function may be undefined in part of the box.
const GAP: u8 = 2;
/// It is undefined in all of it.
const VOID: u8 = 4;

/// Allowance, in ulps, for the error of the platform's elementary functions.
const LIBM: f64 = 4.0;
/// Where gamma is least on the positive axis.
const GAMMA_MINIMUM: f64 = 1.461_632_144_968_362_3;

/// Bounds on a function wherever it is defined in a box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub lo: f64,
    pub hi: f64,
    flags: u8,
}

impl Interval {
    pub const ENTIRE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const UNDEFINED: Self = Self::ENTIRE.with(VOID | GAP);
    const POLE: Self = Self::ENTIRE.with(JUMP);

    pub const fn new(lo: f64, hi: f64) -> Self {
        Self { lo, hi, flags: 0 }
    }

    pub fn between(a: f64, b: f64) -> Self {
        if a <= b {
            Self::new(a, b)
        } else {
            Self::new(b, a)
        }
    }

    const fn with(self, flags: u8) -> Self {
        Self {
            flags: self.flags | flags,
            ..self
        }
    }

    pub fn is_void(self) -> bool {
        self.flags & VOID != 0
    }

    pub fn is_defined(self) -> bool {
        self.flags & GAP == 0
    }

    pub fn may_jump(self) -> bool {
        self.flags & JUMP != 0
    }

    pub fn is_continuous(self) -> bool {
        self.flags == 0
    }

    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    pub fn contains(self, value: f64) -> bool {
        self.lo <= value && value <= self.hi
    }

    /// Whether no two values have opposite signs.
    pub fn keeps_sign(self) -> bool {
        self.lo >= 0.0 || self.hi <= 0.0
    }

    /// The greatest absolute value.
    pub fn magnitude(self) -> f64 {
        self.lo.abs().max(self.hi.abs())
    }

    /// The least absolute value.
    pub fn mignitude(self) -> f64 {
        // The greater of two zeros may be the negative one.
        self.lo.max(-self.hi).max(0.0).abs()
    }

    pub fn intersection(self, other: Self) -> Self {
        Self {
            lo: self.lo.max(other.lo),
            hi: self.hi.min(other.hi),
            flags: self.flags,
        }
    }

    fn hull(self, other: Self) -> Self {
        Self {
            lo: self.lo.min(other.lo),
            hi: self.hi.max(other.hi),
            flags: self.flags | other.flags,
        }
    }

    #[inline]
    fn widened(self, ulps: f64) -> Self {
        let step = ulps * f64::EPSILON;
        let (lo, hi) = (
            self.lo * (1.0 - step.copysign(self.lo)),
            self.hi * (1.0 + step.copysign(self.hi)),
        );
        // Infinity less infinity is the one way to get here with NaN.
        if lo <= hi {
            Self {
                lo,
                hi,
                flags: self.flags,
            }
        } else {
            Self::POLE.with(self.flags | GAP)
        }
    }

    /// The image under a function that only rises or only falls.
    #[inline]
    fn monotone(self, function: Unary) -> Self {
        Self::between(function.apply(self.lo), function.apply(self.hi))
            .widened(LIBM)
            .with(self.flags)
    }

    /// The part inside a function's domain.
    fn restricted(self, lo: f64, hi: f64) -> Self {
        if self.hi < lo || self.lo > hi {
            return Self::new(lo, lo).with(VOID | GAP);
        }
        self.intersection(Self::new(lo, hi))
            .with(if self.lo < lo || self.hi > hi { GAP } else { 0 })
    }

    fn absolute(self) -> Self {
        Self::new(self.mignitude(), self.magnitude())
    }

    /// Whether `phase + k * period` may lie inside, for a whole k.
    fn meets(self, phase: f64, period: f64) -> bool {
        let slack = 4.0 * f64::EPSILON * (self.magnitude() + period);
        ((self.lo - phase - slack) / period).ceil() <= (self.hi - phase + slack) / period
    }

    fn wave(self, function: Unary, peak: f64) -> Self {
        if self.magnitude() == f64::INFINITY {
            return Self::new(-1.0, 1.0).with(JUMP);
        }
        let ends = self.monotone(function);
        let lo = if self.meets(peak + PI, 2.0 * PI) {
            -1.0
        } else {
            ends.lo.max(-1.0)
        };
        Self::new(
            lo,
            if self.meets(peak, 2.0 * PI) {
                1.0
            } else {
                ends.hi.min(1.0)
            },
        )
    }

    #[inline]
    fn product(self, other: Self) -> Self {
        let products = [
            self.lo * other.lo,
            self.lo * other.hi,
            self.hi * other.lo,
            self.hi * other.hi,
        ];
        // Zero times an unbounded end is NaN, and as a bound it means zero.
        let [a, b, c, d] = products.map(|p| if p.is_nan() { 0.0 } else { p });
        let unbounded_zero = |a: Self, b: Self| a.magnitude() == f64::INFINITY && b.contains(0.0);
        let gap = if unbounded_zero(self, other) || unbounded_zero(other, self) {
            GAP
        } else {
            0
        };
        Self::new(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
            .widened(1.0)
            .with(gap)
    }

    #[inline]
    fn quotient(self, divisor: Self) -> Self {
        let inverse = match (divisor.lo, divisor.hi) {
            (lo, hi) if lo > 0.0 || hi < 0.0 => {
                return self.product(Self::new(1.0 / hi, 1.0 / lo).widened(2.0));
            }
            (0.0, hi) => Self::new(1.0 / (hi + 0.0), f64::INFINITY).widened(2.0),
            _ => Self::ENTIRE,
        };
        self.product(inverse).with(JUMP)
    }

    fn real_power(self, exponent: Self) -> Self {
        if exponent.lo == exponent.hi && exponent.lo.fract() == 0.0 && exponent.lo.abs() < 1e9 {
            let whole = exponent.lo as i32;
            let power = Self::power(self, whole.abs());
            return if whole < 0 {
                Self::constant(1.0).quotient(power)
            } else {
                power
            };
        }
        // A negative base has a value only at whole exponents, which is no area at all.
        let base = self.restricted(0.0, f64::INFINITY);
        let at = |base: f64| {
            Self::between(
                Binary::Pow.apply(base, exponent.lo),
                Binary::Pow.apply(base, exponent.hi),
            )
        };
        let jump = if base.lo == 0.0 && exponent.lo <= 0.0 {
            JUMP
        } else {
            0
        };
        at(base.lo)
            .hull(at(base.hi))
            .widened(LIBM)
            .with(base.flags | jump)
    }

    fn angle(self, x: Self) -> Self {
        if x.lo <= 0.0 && self.lo < 0.0 && self.hi >= 0.0 || x.contains(0.0) && self.contains(0.0) {
            return Self::new(-PI, PI).with(JUMP);
        }
        let at = |y: f64| Self::between(Binary::Atan2.apply(y, x.lo), Binary::Atan2.apply(y, x.hi));
        at(self.lo).hull(at(self.hi)).widened(LIBM)
    }

    fn has_gamma_pole(self) -> bool {
        self.lo.ceil() <= self.hi.min(0.0)
    }

    fn gamma(self) -> Self {
        if self.has_gamma_pole() {
            return Self::POLE;
        }
        if self.lo > 0.0 {
            let least = Self::constant(libm::tgamma(GAMMA_MINIMUM.clamp(self.lo, self.hi)));
            return self.monotone(Unary::Gamma).hull(least).widened(64.0);
        }
        let sine = self
            .product(Self::constant(PI))
            .widened(1.0)
            .wave(Unary::Sin, FRAC_PI_2);
        let mirror = Self::new(1.0 - self.hi, 1.0 - self.lo).widened(1.0).gamma();
        Self::constant(PI)
            .quotient(sine.product(mirror))
            .widened(64.0)
    }

    fn truth(surely: bool, possibly: bool) -> Self {
        Self::new(f64::from(surely), f64::from(possibly)).with(if surely == possibly {
            0
        } else {
            JUMP
        })
    }
}

impl Number for Interval {
    #[inline]
    fn constant(value: f64) -> Self {
        if value.is_nan() {
            Self::UNDEFINED
        } else {
            Self::new(value, value)
        }
    }

    fn unary(function: Unary, a: Self) -> Self {
        use Unary::*;
        let image = match function {
            _ if a.lo == a.hi => Self::constant(function.apply(a.lo)),
            Neg => Self::new(-a.hi, -a.lo),
            Abs => a.absolute(),
            Sign | Floor | Ceil | Round => {
                let (lo, hi) = (function.apply(a.lo), function.apply(a.hi));
                Self::new(lo, hi).with(if lo == hi { 0 } else { JUMP })
            }
            Sqrt | Ln | Log2 | Log10 => a.restricted(0.0, f64::INFINITY).monotone(function),
            Asin | Acos | Atanh => a.restricted(-1.0, 1.0).monotone(function),
            Acosh => a.restricted(1.0, f64::INFINITY).monotone(function),
            Cbrt | Exp | Atan | Sinh | Asinh => a.monotone(function),
            Tanh | Erf => a.monotone(function).intersection(Self::new(-1.0, 1.0)),
            Cosh => a
                .absolute()
                .monotone(function)
                .intersection(Self::new(1.0, f64::INFINITY)),
            Sin => a.wave(function, FRAC_PI_2),
            Cos => a.wave(function, 0.0),
            Tan if a.meets(FRAC_PI_2, PI) => Self::POLE,
            Tan => a.monotone(function),
            Gamma => a.gamma(),
            Digamma if !a.has_gamma_pole() => {
                let image = a.monotone(function).widened(1e4);
                Self::new(image.lo - 1e-12, image.hi + 1e-12)
            }
            Digamma | Trigamma => Self::POLE,
        };
        image.with(a.flags)
    }

    #[inline]
    fn binary(function: Binary, a: Self, b: Self) -> Self {
        let image = match function {
            _ if a.lo == a.hi && b.lo == b.hi => Self::constant(function.apply(a.lo, b.lo)),
            Binary::Add => Self::new(a.lo + b.lo, a.hi + b.hi).widened(1.0),
            Binary::Sub => Self::new(a.lo - b.hi, a.hi - b.lo).widened(1.0),
            Binary::Mul => a.product(b),
            Binary::Div => a.quotient(b),
            Binary::Pow => a.real_power(b),
            Binary::Min => Self::new(a.lo.min(b.lo), a.hi.min(b.hi)),
            Binary::Max => Self::new(a.lo.max(b.lo), a.hi.max(b.hi)),
            Binary::Atan2 => a.angle(b),
            Binary::Less => Self::truth(a.hi < b.lo, a.lo < b.hi),
            Binary::LessOrEqual => Self::truth(a.hi <= b.lo, a.lo <= b.hi),
        };
        image.with(a.flags | b.flags)
    }

    #[inline]
    fn power(a: Self, exponent: i32) -> Self {
        let base = if exponent % 2 == 0 { a.absolute() } else { a };
        let image = Self::new(f64::power(base.lo, exponent), f64::power(base.hi, exponent));
        if a.lo == a.hi {
            image
        } else {
            image.widened(f64::from(exponent))
        }
        .with(a.flags)
    }

    fn select(condition: Self, a: Self, b: Self) -> Self {
        // A condition that holds, or fails, throughout hides its own jumps.
        let undefined = condition.flags & !JUMP;
        match (a.is_void(), b.is_void()) {
            _ if !condition.contains(0.0) => a,
            _ if condition.lo == condition.hi => b,
            (true, false) => b.with(GAP),
            (false, true) => a.with(GAP),
            _ => a.hull(b).with(JUMP),
        }
        .with(undefined)
    }
}
