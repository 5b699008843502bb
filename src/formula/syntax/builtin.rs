//! The constants and functions that every formula can name.

use std::f64::consts::{E, PI, TAU};
use std::fmt;

use super::tree::Operator;
use crate::formula::op::{Binary, Unary};

pub(super) const CONSTANTS: &[(&str, f64)] = &[("pi", PI), ("π", PI), ("tau", TAU), ("e", E)];

/// Of two names that are equally near a misspelt one, the earlier is suggested.
pub(crate) const FUNCTIONS: &[(&str, Builtin)] = &[
    ("sin", Builtin::Unary(Unary::Sin)),
    ("cos", Builtin::Unary(Unary::Cos)),
    ("tan", Builtin::Unary(Unary::Tan)),
    ("sec", Builtin::Reciprocal(Unary::Cos)),
    ("csc", Builtin::Reciprocal(Unary::Sin)),
    ("cot", Builtin::Reciprocal(Unary::Tan)),
    ("asin", Builtin::Unary(Unary::Asin)),
    ("acos", Builtin::Unary(Unary::Acos)),
    ("atan", Builtin::Unary(Unary::Atan)),
    ("arcsin", Builtin::Unary(Unary::Asin)),
    ("arccos", Builtin::Unary(Unary::Acos)),
    ("arctan", Builtin::Unary(Unary::Atan)),
    ("atan2", Builtin::Binary(Binary::Atan2)),
    ("sinh", Builtin::Unary(Unary::Sinh)),
    ("cosh", Builtin::Unary(Unary::Cosh)),
    ("tanh", Builtin::Unary(Unary::Tanh)),
    ("sech", Builtin::Reciprocal(Unary::Cosh)),
    ("asinh", Builtin::Unary(Unary::Asinh)),
    ("acosh", Builtin::Unary(Unary::Acosh)),
    ("atanh", Builtin::Unary(Unary::Atanh)),
    ("exp", Builtin::Unary(Unary::Exp)),
    ("ln", Builtin::Unary(Unary::Ln)),
    ("log", Builtin::Log),
    ("log10", Builtin::Unary(Unary::Log10)),
    ("log2", Builtin::Unary(Unary::Log2)),
    ("sqrt", Builtin::Unary(Unary::Sqrt)),
    ("cbrt", Builtin::Unary(Unary::Cbrt)),
    ("pow", Builtin::Binary(Binary::Pow)),
    ("abs", Builtin::ABS),
    ("sign", Builtin::Unary(Unary::Sign)),
    ("sgn", Builtin::Unary(Unary::Sign)),
    ("min", Builtin::Fold(Binary::Min)),
    ("max", Builtin::Fold(Binary::Max)),
    ("hypot", Builtin::Hypot),
    ("floor", Builtin::Unary(Unary::Floor)),
    ("ceil", Builtin::Unary(Unary::Ceil)),
    ("round", Builtin::Unary(Unary::Round)),
    ("mod", Builtin::Mod),
    ("erf", Builtin::Unary(Unary::Erf)),
    ("gamma", Builtin::Unary(Unary::Gamma)),
    ("if", Builtin::If),
];

/// These give way to a product of parameters that is spelled the same, and may be in any case.
pub(crate) const MORE_FUNCTIONS: &[(&str, Builtin)] = &[
    ("sinc", Builtin::Unary(Unary::Sinc)),
    ("coth", Builtin::Reciprocal(Unary::Tanh)),
    ("csch", Builtin::Reciprocal(Unary::Sinh)),
    ("asec", Builtin::Defined(1, "acos(1/a)")),
    ("acsc", Builtin::Defined(1, "asin(1/a)")),
    ("sind", Builtin::Defined(1, "sin(a pi/180)")),
    ("cosd", Builtin::Defined(1, "cos(a pi/180)")),
    ("tand", Builtin::Defined(1, "tan(a pi/180)")),
    ("radians", Builtin::RADIANS),
    ("degrees", Builtin::Defined(1, "180a/pi")),
    ("exp2", Builtin::Defined(1, "2^a")),
    // Unlike `exp(a) - 1` and `ln(1 + a)`, these keep the digits of a small argument.
    ("expm1", Builtin::Defined(1, "tanh(a/2) (exp(a) + 1)")),
    (
        "log1p",
        Builtin::Defined(1, "asinh((a + a/sqrt(1 + a)^2)/2)"),
    ),
    ("square", Builtin::Defined(1, "a^2")),
    ("nthroot", Builtin::ROOT),
    (
        "trunc",
        Builtin::Defined(1, "floor(max(a, 0)) + ceil(min(a, 0))"),
    ),
    ("rem", Builtin::Defined(2, "a - b trunc(a/b)")),
    ("clip", Builtin::Defined(3, "min(max(a, b), c)")),
    ("heaviside", Builtin::Defined(1, "(1 + sign(a))/2")),
    ("unitstep", Builtin::Defined(1, "a >= 0")),
    ("boole", Builtin::Defined(1, "a")),
    ("factorial", Builtin::FACTORIAL),
    ("sumsq", Builtin::SumOfSquares),
    ("logical_and", Builtin::Join(Operator::And)),
    ("logical_or", Builtin::Join(Operator::Or)),
    ("logical_not", Builtin::Not),
];

/// A function that can be called by name.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Builtin {
    Unary(Unary),
    /// One over a function's value.
    Reciprocal(Unary),
    Binary(Binary),
    /// Joins two or more arguments, from the left.
    Fold(Binary),
    /// Natural, or to the base given second.
    Log,
    Hypot,
    SumOfSquares,
    Mod,
    If,
    /// An operator between each two arguments.
    Join(Operator),
    Not,
    /// The number of its arguments, and a formula in which they are `a`, `b` and `c`.
    Defined(usize, &'static str),
}

impl Builtin {
    /// What a pair of bars calls.
    pub const ABS: Self = Self::Unary(Unary::Abs);
    pub const FACTORIAL: Self = Self::Defined(1, "gamma(a + 1)");
    pub const RADIANS: Self = Self::Defined(1, "a pi/180");
    /// The real root, which a negative number has if the degree is odd.
    pub const ROOT: Self = Self::Defined(
        2,
        "if(b = 3, cbrt(a), if(mod(b, 2) = 1, sign(a) abs(a)^(1/b), a^(1/b)))",
    );

    pub fn named(name: &str) -> Option<Self> {
        let &(_, function) = FUNCTIONS.iter().find(|(known, _)| *known == name)?;
        Some(function)
    }

    pub fn arity(self) -> Arity {
        match self {
            Self::Unary(_) | Self::Reciprocal(_) | Self::Not => Arity::Exactly(1),
            Self::Log => Arity::Either(1, 2),
            Self::Binary(_) | Self::Mod => Arity::Exactly(2),
            Self::Fold(_) | Self::Hypot | Self::Join(_) => Arity::AtLeast(2),
            Self::SumOfSquares => Arity::AtLeast(1),
            Self::Defined(count, _) => Arity::Exactly(count),
            Self::If => Arity::Exactly(3),
        }
    }
}

/// How many arguments a function takes.
#[derive(Clone, Copy)]
pub(crate) enum Arity {
    Exactly(usize),
    Either(usize, usize),
    AtLeast(usize),
}

impl Arity {
    pub fn allows(self, count: usize) -> bool {
        match self {
            Self::Exactly(wanted) => count == wanted,
            Self::Either(fewer, more) => count == fewer || count == more,
            Self::AtLeast(least) => count >= least,
        }
    }
}

impl fmt::Display for Arity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(1) => write!(formatter, "1 argument"),
            Self::Exactly(wanted) => write!(formatter, "{wanted} arguments"),
            Self::Either(fewer, more) => write!(formatter, "{fewer} or {more} arguments"),
            Self::AtLeast(least) => write!(formatter, "at least {least} arguments"),
        }
    }
}
