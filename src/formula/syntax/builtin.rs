//! The constants and functions that every formula can name.

use std::f64::consts::{E, PI, TAU};
use std::fmt;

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

/// A function that can be called by name.
#[derive(Clone, Copy)]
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
    Mod,
    If,
}

impl Builtin {
    /// What a pair of bars calls.
    pub const ABS: Self = Self::Unary(Unary::Abs);

    pub fn named(name: &str) -> Option<Self> {
        let &(_, function) = FUNCTIONS.iter().find(|(known, _)| *known == name)?;
        Some(function)
    }

    pub fn arity(self) -> Arity {
        match self {
            Self::Unary(_) | Self::Reciprocal(_) => Arity::Exactly(1),
            Self::Log => Arity::Either(1, 2),
            Self::Binary(_) | Self::Mod => Arity::Exactly(2),
            Self::Fold(_) | Self::Hypot => Arity::AtLeast(2),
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
