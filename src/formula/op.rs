//! The operations of a formula, and their values in f64. NaN means undefined, and always propagates.

use super::special::{digamma, trigamma};

/// The position of an earlier operation on the tape.
pub(crate) type Slot = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// The bits of an f64.
    Constant(u64),
    Variable(u32),
    Parameter(u32),
    Unary(Unary, Slot),
    Binary(Binary, Slot, Slot),
    /// A power with a whole exponent above one.
    Power(Slot, i32),
    /// The second slot where the first is not zero, else the third.
    Select(Slot, Slot, Slot),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Neg,
    Abs,
    Sign,
    Floor,
    Ceil,
    Round,
    Sqrt,
    Cbrt,
    Exp,
    Ln,
    Log2,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    Gamma,
    /// Only in first derivatives.
    Digamma,
    /// Only in second derivatives.
    Trigamma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
    Atan2,
    Less,
    LessOrEqual,
}

impl Unary {
    #[inline(always)]
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Self::Neg => -a,
            Self::Abs => a.abs(),
            Self::Sign if a == 0.0 => 0.0,
            Self::Sign => a.signum(),
            Self::Floor => a.floor(),
            Self::Ceil => a.ceil(),
            Self::Round => a.round(),
            Self::Sqrt => a.sqrt(),
            Self::Cbrt => a.cbrt(),
            Self::Exp => a.exp(),
            Self::Ln => a.ln(),
            Self::Log2 => a.log2(),
            Self::Log10 => a.log10(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Asin => a.asin(),
            Self::Acos => a.acos(),
            Self::Atan => a.atan(),
            Self::Sinh => a.sinh(),
            Self::Cosh => a.cosh(),
            Self::Tanh => a.tanh(),
            Self::Asinh => libm::asinh(a),
            Self::Acosh if a < 1.0 => f64::NAN,
            Self::Acosh => libm::acosh(a),
            Self::Atanh => libm::atanh(a),
            Self::Erf => libm::erf(a),
            Self::Gamma => libm::tgamma(a),
            Self::Digamma => digamma(a),
            Self::Trigamma => trigamma(a),
        }
    }
}

impl Binary {
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            // Adding zero drops the sign of a zero, which intervals cannot see.
            Self::Div => a / (b + 0.0),
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Pow => (a + 0.0).powf(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Atan2 => (a + 0.0).atan2(b + 0.0),
            Self::Less => f64::from(a < b),
            Self::LessOrEqual => f64::from(a <= b),
        }
    }
}

/// A kind of number that a tape can be evaluated in.
pub(crate) trait Number: Copy {
    fn constant(value: f64) -> Self;
    fn unary(function: Unary, a: Self) -> Self;
    fn binary(function: Binary, a: Self, b: Self) -> Self;
    fn power(a: Self, exponent: i32) -> Self;
    fn select(condition: Self, a: Self, b: Self) -> Self;
}

impl Number for f64 {
    #[inline(always)]
    fn constant(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn unary(function: Unary, a: Self) -> Self {
        function.apply(a)
    }

    #[inline(always)]
    fn binary(function: Binary, a: Self, b: Self) -> Self {
        function.apply(a, b)
    }

    #[inline(always)]
    fn power(a: Self, exponent: i32) -> Self {
        if exponent == 2 {
            a * a
        } else {
            a.powi(exponent)
        }
    }

    #[inline(always)]
    fn select(condition: Self, a: Self, b: Self) -> Self {
        match condition {
            c if c.is_nan() => c,
            0.0 => b,
            _ => a,
        }
    }
}

/// Values evaluated together, so that the cost of walking the tape is shared and arithmetic vectorises.
pub(crate) const LANES: usize = 32;
pub(crate) type Batch = [f64; LANES];

impl Number for Batch {
    fn constant(value: f64) -> Self {
        [value; LANES]
    }

    fn unary(function: Unary, a: Self) -> Self {
        // Along a row, whatever depends on y alone is the same in every lane.
        if a.iter().all(|lane| lane.to_bits() == a[0].to_bits()) {
            return [function.apply(a[0]); LANES];
        }
        match function {
            Unary::Neg => a.map(|a| -a),
            Unary::Sqrt => a.map(f64::sqrt),
            _ => a.map(|a| function.apply(a)),
        }
    }

    fn binary(function: Binary, a: Self, b: Self) -> Self {
        match function {
            Binary::Add => std::array::from_fn(|i| a[i] + b[i]),
            Binary::Sub => std::array::from_fn(|i| a[i] - b[i]),
            Binary::Mul => std::array::from_fn(|i| a[i] * b[i]),
            Binary::Div => std::array::from_fn(|i| Binary::Div.apply(a[i], b[i])),
            _ => std::array::from_fn(|i| function.apply(a[i], b[i])),
        }
    }

    fn power(a: Self, exponent: i32) -> Self {
        a.map(|a| f64::power(a, exponent))
    }

    fn select(condition: Self, a: Self, b: Self) -> Self {
        std::array::from_fn(|i| f64::select(condition[i], a[i], b[i]))
    }
}
