//! The operations of a formula, and their values in f64, which every evaluator must agree with.
//!
//! NaN means undefined, and propagates through all but [`Unary::Margin`].

use super::polygamma::{digamma, trigamma};
use super::sinc::{sinc, sinc_curvature, sinc_slope};

/// The size of the greatest [`Unary::Margin`]. The difference of two such values is finite.
pub(super) const WIDEST_MARGIN: f64 = 1e300;

/// The position of an operation on a tape, which stands for its result.
pub(crate) type Slot = u32;

/// One step of a tape. Its operands are earlier steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// The bits of an f64, which can be hashed and compared.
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

impl Op {
    /// The slots that it reads.
    pub(super) fn operands_mut(&mut self) -> impl Iterator<Item = &mut Slot> {
        let operands = match self {
            Self::Constant(_) | Self::Variable(_) | Self::Parameter(_) => [None, None, None],
            Self::Unary(_, a) | Self::Power(a, _) => [Some(a), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::Select(condition, a, b) => [Some(condition), Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }
}

/// The shaders name their counterparts after these variants.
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
    Sinc,
    /// Only in first derivatives.
    SincSlope,
    /// Only in second derivatives.
    SincCurvature,
    /// Makes the difference of a comparison's sides into a field with no holes: it is finite where
    /// a side overflows, and negative where one is undefined.
    Margin,
}

/// The shaders name their counterparts after these variants.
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
    /// 1 if it holds, and otherwise 0.
    Less,
    /// 1 if it holds, and otherwise 0.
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
            Self::Sinc => sinc(a),
            Self::SincSlope => sinc_slope(a),
            Self::SincCurvature => sinc_curvature(a),
            Self::Margin if a.is_nan() => -WIDEST_MARGIN,
            Self::Margin => a.clamp(-WIDEST_MARGIN, WIDEST_MARGIN),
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
            // The rest would otherwise turn some NaNs into numbers.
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
