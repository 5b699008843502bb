//! Bounds on slopes where part of a formula is constant at a point of infinite slope.
//!
//! Left of zero, the chain rule gives `sqrt(max(x, 0))` the slope infinity times zero. The zero is
//! exact and holds over the whole box, so the product is zero.

use super::{Number, run};
use crate::formula::op::{Binary, Unary};
use crate::formula::tape::Tape;
use crate::math::{Bounds, Interval};

/// An interval for which an exact zero wins every product and quotient.
#[derive(Clone, Copy)]
struct ZeroWins(Interval);

impl ZeroWins {
    fn is_zero(self) -> bool {
        self.0.magnitude() == 0.0 && !self.0.is_void()
    }
}

impl Number for ZeroWins {
    fn constant(value: f64) -> Self {
        Self(Interval::constant(value))
    }

    fn unary(function: Unary, a: Self) -> Self {
        Self(Interval::unary(function, a.0))
    }

    fn binary(function: Binary, a: Self, b: Self) -> Self {
        match function {
            Binary::Mul | Binary::Div if a.is_zero() => a,
            Binary::Mul if b.is_zero() => b,
            _ => Self(Interval::binary(function, a.0, b.0)),
        }
    }

    fn power(a: Self, exponent: i32) -> Self {
        Self(Interval::power(a.0, exponent))
    }

    fn select(condition: Self, then: Self, otherwise: Self) -> Self {
        Self(Interval::select(condition.0, then.0, otherwise.0))
    }
}

/// Bounds on the two slopes that follow the value among a tape's outputs.
#[cold]
pub(in crate::formula) fn slopes_past_constants(
    tape: &Tape,
    area: Bounds,
    parameters: &[f64],
) -> [Interval; 2] {
    let variables = [0, 1].map(|axis| ZeroWins(Interval::new(area.min[axis], area.max[axis])));
    let [_, fx, fy] = run(tape, &variables, parameters, &mut Vec::new());
    [fx.0, fy.0]
}
