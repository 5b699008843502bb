//! The constants and functions that a formula can name.

use std::f64::consts::{E, PI, TAU};
use std::ops::RangeInclusive;

use super::op::{Binary, Slot, Unary};
use super::tape::Builder;

pub(super) const CONSTANTS: [(&str, f64); 4] = [("pi", PI), ("π", PI), ("tau", TAU), ("e", E)];

#[derive(Clone, Copy)]
pub(super) enum Callable {
    Unary(Unary),
    Reciprocal(Unary),
    Binary(Binary),
    /// Takes two or more arguments.
    Fold(Binary),
    /// Natural, or to the base given second.
    Log,
    Hypot,
    Mod,
    If,
}

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[(&str, Callable)] = {
    use Callable::{Fold, Hypot, If, Log, Mod, Reciprocal, Unary as U};
    use Unary::*;
    &[
        ("sin", U(Sin)), ("cos", U(Cos)), ("tan", U(Tan)), ("sec", Reciprocal(Cos)), ("csc", Reciprocal(Sin)),
        ("cot", Reciprocal(Tan)), ("asin", U(Asin)), ("acos", U(Acos)), ("atan", U(Atan)), ("arcsin", U(Asin)),
        ("arccos", U(Acos)), ("arctan", U(Atan)), ("atan2", Callable::Binary(Binary::Atan2)), ("sinh", U(Sinh)),
        ("cosh", U(Cosh)), ("tanh", U(Tanh)), ("sech", Reciprocal(Cosh)), ("asinh", U(Asinh)), ("acosh", U(Acosh)),
        ("atanh", U(Atanh)), ("exp", U(Exp)), ("ln", U(Ln)), ("log", Log), ("log10", U(Log10)), ("log2", U(Log2)),
        ("sqrt", U(Sqrt)), ("cbrt", U(Cbrt)), ("pow", Callable::Binary(Binary::Pow)), ("abs", U(Abs)),
        ("sign", U(Sign)), ("sgn", U(Sign)), ("min", Fold(Binary::Min)), ("max", Fold(Binary::Max)),
        ("hypot", Hypot), ("floor", U(Floor)), ("ceil", U(Ceil)), ("round", U(Round)), ("mod", Mod),
        ("erf", U(Erf)), ("gamma", U(Gamma)), ("if", If),
    ]
};

impl Callable {
    pub fn named(name: &str) -> Option<Self> {
        FUNCTIONS
            .iter()
            .find(|(known, _)| *known == name)
            .map(|&(_, callable)| callable)
    }

    pub fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::Unary(_) | Self::Reciprocal(_) => 1..=1,
            Self::Log => 1..=2,
            Self::Binary(_) | Self::Mod => 2..=2,
            Self::Fold(_) | Self::Hypot => 2..=usize::MAX,
            Self::If => 3..=3,
        }
    }

    /// The number of `arguments` must be within the arity.
    pub fn apply(self, tape: &mut Builder, arguments: &[Slot]) -> Slot {
        let (a, rest) = (arguments[0], &arguments[1..]);
        match self {
            Self::Unary(function) => tape.unary(function, a),
            Self::Reciprocal(function) => {
                let value = tape.unary(function, a);
                tape.reciprocal(value)
            }
            Self::Binary(function) | Self::Fold(function) => {
                rest.iter().fold(a, |a, &b| tape.binary(function, a, b))
            }
            Self::Log => {
                let logarithms: Vec<Slot> = arguments
                    .iter()
                    .map(|&a| tape.unary(Unary::Ln, a))
                    .collect();
                Self::Fold(Binary::Div).apply(tape, &logarithms)
            }
            Self::Hypot => {
                let squares: Vec<Slot> = arguments
                    .iter()
                    .map(|&a| tape.binary(Binary::Mul, a, a))
                    .collect();
                let sum = Self::Fold(Binary::Add).apply(tape, &squares);
                tape.unary(Unary::Sqrt, sum)
            }
            Self::Mod => {
                let quotient = tape.binary(Binary::Div, a, rest[0]);
                let whole = tape.unary(Unary::Floor, quotient);
                let taken = tape.binary(Binary::Mul, whole, rest[0]);
                tape.binary(Binary::Sub, a, taken)
            }
            Self::If => tape.select(a, rest[0], rest[1]),
        }
    }
}
