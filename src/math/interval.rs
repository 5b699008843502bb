//! Intervals that also know whether a function is defined and continuous.
//!
//! They bound the values that f64 computes. Correct rounding never reverses an order, so arithmetic
//! on the ends needs no widening, and a plateau on a level is seen to be on it.

use std::ops::{Add, BitOr, Div, Mul, Neg, Sub};

/// Bounds on a function wherever it is defined in a box.
///
/// The operators pass on the flaws of their operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub lo: f64,
    pub hi: f64,
    flaws: Flaws,
}

/// A set of the ways in which a function may fail to be continuous over a box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Flaws(u8);

impl Flaws {
    pub const NONE: Self = Self(0);
    /// There may be a pole or a jump in the box.
    pub const JUMP: Self = Self(0b001);
    /// The function may be undefined in part of the box.
    pub const GAP: Self = Self(0b010);
    /// It is undefined in all of the box, so this includes [`GAP`](Self::GAP).
    pub const VOID: Self = Self(0b110);

    /// These flaws if the condition holds, and otherwise none.
    #[inline]
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    pub fn without_jump(self) -> Self {
        Self(self.0 & !Self::JUMP.0)
    }

    fn include(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl BitOr for Flaws {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Interval {
    pub const ENTIRE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const UNDEFINED: Self = Self::ENTIRE.with(Flaws::VOID);
    pub const POLE: Self = Self::ENTIRE.with(Flaws::JUMP);

    pub const fn new(lo: f64, hi: f64) -> Self {
        Self {
            lo,
            hi,
            flaws: Flaws::NONE,
        }
    }

    /// A single value. NaN is [`UNDEFINED`](Self::UNDEFINED).
    #[inline]
    pub fn exactly(value: f64) -> Self {
        if value.is_nan() {
            Self::UNDEFINED
        } else {
            Self::new(value, value)
        }
    }

    /// From the lesser of two values to the greater.
    pub fn between(a: f64, b: f64) -> Self {
        if a <= b {
            Self::new(a, b)
        } else {
            Self::new(b, a)
        }
    }

    /// The same bounds, with more flaws.
    #[inline]
    pub const fn with(self, flaws: Flaws) -> Self {
        Self {
            flaws: Flaws(self.flaws.0 | flaws.0),
            ..self
        }
    }

    pub fn without_flaws(self) -> Self {
        Self::new(self.lo, self.hi)
    }

    pub fn without_jump(self) -> Self {
        self.without_flaws().with(self.flaws.without_jump())
    }

    pub fn flaws(self) -> Flaws {
        self.flaws
    }

    /// Whether the function has no value anywhere in the box.
    pub fn is_void(self) -> bool {
        self.flaws.include(Flaws::VOID)
    }

    /// Whether the function surely has a value everywhere in the box.
    pub fn is_defined(self) -> bool {
        !self.flaws.include(Flaws::GAP)
    }

    pub fn may_jump(self) -> bool {
        self.flaws.include(Flaws::JUMP)
    }

    pub fn is_continuous(self) -> bool {
        self.flaws == Flaws::NONE
    }

    /// Whether the function is undefined or infinite in all of the box.
    pub fn is_never_finite(self) -> bool {
        self.is_void() || self.lo == f64::INFINITY || self.hi == f64::NEG_INFINITY
    }

    pub fn is_always_finite(self) -> bool {
        self.is_defined() && !self.is_unbounded()
    }

    /// Whether the box may hold a pole, a jump, or a point with no finite value.
    pub fn may_break(self) -> bool {
        !self.is_continuous() || self.is_unbounded()
    }

    #[inline]
    pub fn is_single_value(self) -> bool {
        self.lo == self.hi
    }

    pub fn is_unbounded(self) -> bool {
        self.magnitude() == f64::INFINITY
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

    pub fn abs(self) -> Self {
        Self::new(self.mignitude(), self.magnitude()).with(self.flaws)
    }

    /// Tightens the bounds by those of `other`, whose flaws are ignored.
    pub fn intersection(self, other: Self) -> Self {
        Self {
            lo: self.lo.max(other.lo),
            hi: self.hi.min(other.hi),
            flaws: self.flaws,
        }
    }

    /// The least interval that holds both, with the flaws of both.
    pub fn hull(self, other: Self) -> Self {
        Self {
            lo: self.lo.min(other.lo),
            hi: self.hi.max(other.hi),
            flaws: self.flaws | other.flaws,
        }
    }

    /// Moves each bound outwards by at least `ulps` units in its last place.
    #[inline]
    pub fn widened(self, ulps: f64) -> Self {
        let step = ulps * f64::EPSILON;
        let lo = self.lo * (1.0 - step.copysign(self.lo));
        let hi = self.hi * (1.0 + step.copysign(self.hi));
        if lo <= hi {
            Self { lo, hi, ..self }
        } else {
            // Infinity less infinity is the one way to get here, with NaN.
            Self::POLE.with(self.flaws | Flaws::GAP)
        }
    }

    /// The least interval that holds the results of an operation at the four pairs of ends.
    /// Infinity can make one NaN, which as a bound means zero.
    #[inline]
    fn around(results: [f64; 4]) -> Self {
        let [a, b, c, d] = results.map(|result| if result.is_nan() { 0.0 } else { result });
        Self::new(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }

    /// Like `+`, but it has only the flaws that adding brings.
    #[inline]
    fn sum(self, other: Self) -> Self {
        let sum = Self::new(self.lo + other.lo, self.hi + other.hi);
        let may_be_nan = (self.lo + other.hi).is_nan() || (self.hi + other.lo).is_nan();
        if sum.lo.is_nan() || sum.hi.is_nan() {
            Self::POLE.with(Flaws::GAP)
        } else {
            sum.with(Flaws::GAP.when(may_be_nan))
        }
    }

    /// Like `*`, but it has only the flaws that multiplying brings.
    #[inline]
    pub fn product(self, other: Self) -> Self {
        let Self { lo, hi, .. } = other;
        let may_be_nan = (self.is_unbounded() && other.contains(0.0))
            || (other.is_unbounded() && self.contains(0.0));
        Self::around([self.lo * lo, self.lo * hi, self.hi * lo, self.hi * hi])
            .with(Flaws::GAP.when(may_be_nan))
    }

    /// Like `/`, but it has only the flaws that dividing brings.
    #[inline]
    pub fn quotient(self, divisor: Self) -> Self {
        // A zero of either sign divides as +0, so a divisor that starts there stays positive.
        let [lo, hi] = [divisor.lo + 0.0, divisor.hi + 0.0];
        let has_pole = divisor.contains(0.0);
        let may_be_nan =
            (has_pole && self.contains(0.0)) || (self.is_unbounded() && divisor.is_unbounded());
        let bounds = if has_pole && lo < 0.0 {
            self.product(Self::ENTIRE)
        } else {
            Self::around([self.lo / lo, self.lo / hi, self.hi / lo, self.hi / hi])
        };
        bounds.with(Flaws::JUMP.when(has_pole) | Flaws::GAP.when(may_be_nan))
    }

    /// An operation on two operands: `exact` if both are single values, and otherwise `enclose`.
    #[inline(always)]
    pub fn combine(
        self,
        other: Self,
        exact: impl FnOnce(f64, f64) -> f64,
        enclose: impl FnOnce(Self, Self) -> Self,
    ) -> Self {
        let image = if self.is_single_value() && other.is_single_value() {
            Self::exactly(exact(self.lo, other.lo))
        } else {
            enclose(self, other)
        };
        image.with(self.flaws | other.flaws)
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.hi, -self.lo).with(self.flaws)
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.combine(other, f64::add, Self::sum)
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        self.combine(other, f64::mul, Self::product)
    }
}

impl Div for Interval {
    type Output = Self;

    #[inline]
    fn div(self, divisor: Self) -> Self {
        // Adding zero drops the sign of a zero, which bounds cannot see.
        self.combine(divisor, |a, b| a / (b + 0.0), Self::quotient)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_on_single_values_is_not_rounded() {
        let sum = Interval::exactly(0.1) + Interval::exactly(0.2);
        assert_eq!(sum, Interval::exactly(0.1 + 0.2));
    }

    #[test]
    fn bounds_are_values_that_can_be_computed() {
        let product = Interval::new(0.0, 0.1) * Interval::new(1.0, 3.0);
        assert_eq!(product, Interval::new(0.0, 0.1 * 3.0));
        let absorbed = Interval::exactly(0.5) + Interval::new(0.0, 1e-30);
        assert_eq!(absorbed, Interval::exactly(0.5));
    }

    #[test]
    fn infinity_less_infinity_may_be_undefined() {
        let unbounded = Interval::new(1.0, f64::INFINITY);
        assert!(!(unbounded - unbounded).is_defined());
        assert!(!(unbounded / unbounded).is_defined());
        assert!((unbounded + unbounded).is_defined());
    }

    #[test]
    fn dividing_across_zero_is_a_pole() {
        let quotient = Interval::exactly(1.0) / Interval::new(-1.0, 1.0);
        assert_eq!(quotient, Interval::POLE);
    }

    #[test]
    fn flaws_pass_through_every_operator() {
        let sound = Interval::new(1.0, 2.0);
        let flawed = sound.with(Flaws::GAP);
        let results = [
            sound + flawed,
            flawed - sound,
            sound * flawed,
            sound / flawed,
            -flawed,
        ];
        for result in results {
            assert_eq!(result.flaws(), Flaws::GAP);
            assert!(!result.is_defined() && !result.is_void());
        }
    }
}
