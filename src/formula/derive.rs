//! Forward-mode differentiation that writes derivatives onto the tape, so every evaluator gets them free.
//!
//! At a kink, a derivative's interval spans both sides. At a jump it is meaningless, and the value's
//! interval says so.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10};

use super::op::Binary;
use super::op::Binary::{Add, Div, Mul, Pow, Sub};
use super::op::{Op, Slot, Unary};
use super::tape::Builder;

impl Builder {
    /// The derivative of `output` with respect to a variable.
    pub fn derivative(&mut self, output: Slot, variable: u32) -> Slot {
        let (zero, one) = (self.constant(0.0), self.constant(1.0));
        let mut derivatives: Vec<Slot> = Vec::new();
        for slot in 0..=output {
            let d = |operand: Slot| derivatives[operand as usize];
            let derivative = match self.ops[slot as usize] {
                Op::Variable(index) if index == variable => one,
                Op::Constant(_) | Op::Variable(_) | Op::Parameter(_) => zero,
                Op::Unary(_, a) | Op::Power(a, _) if d(a) == zero => zero,
                Op::Binary(_, a, b) | Op::Select(_, a, b) if d(a) == zero && d(b) == zero => zero,
                Op::Unary(function, a) => {
                    let slope = self.slope(function, a, slot);
                    self.scaled(slope, d(a))
                }
                Op::Power(a, exponent) => {
                    let lower = self.with(Pow, a, f64::from(exponent - 1));
                    let slope = self.with(Mul, lower, f64::from(exponent));
                    self.scaled(slope, d(a))
                }
                Op::Binary(function, a, b) => {
                    self.binary_derivative(function, [a, b], [d(a), d(b)], slot)
                }
                Op::Select(condition, a, b) => self.select(condition, d(a), d(b)),
            };
            derivatives.push(derivative);
        }
        derivatives[output as usize]
    }

    /// A product in which zero wins over an infinite or undefined factor.
    fn scaled(&mut self, a: Slot, b: Slot) -> Slot {
        if [a, b].iter().any(|&slot| self.value_of(slot) == Some(0.0)) {
            self.constant(0.0)
        } else {
            self.binary(Mul, a, b)
        }
    }

    /// `1 / sqrt(sign * a^2 + offset)`.
    fn inverse_root(&mut self, a: Slot, sign: f64, offset: f64) -> Slot {
        let quadratic = self.quadratic(a, sign, offset);
        let root = self.unary(Unary::Sqrt, quadratic);
        self.reciprocal(root)
    }

    /// `scale * a^2 + offset`.
    fn quadratic(&mut self, a: Slot, scale: f64, offset: f64) -> Slot {
        let square = self.binary(Mul, a, a);
        let scaled = self.with(Mul, square, scale);
        self.with(Add, scaled, offset)
    }

    /// The derivative of `function` at `a`, where its value is `value`.
    fn slope(&mut self, function: Unary, a: Slot, value: Slot) -> Slot {
        use Unary::*;
        let (factor, slot) = match function {
            Sign | Floor | Ceil | Round => return self.constant(0.0),
            Neg => return self.constant(-1.0),
            // Nothing takes third derivatives.
            Trigamma => return self.constant(f64::NAN),
            Abs => (1.0, self.unary(Sign, a)),
            Sqrt => (0.5, self.reciprocal(value)),
            Cbrt => (1.0 / 3.0, self.with(Pow, value, -2.0)),
            Exp => (1.0, value),
            Ln => (1.0, self.reciprocal(a)),
            Log2 => (1.0 / LN_2, self.reciprocal(a)),
            Log10 => (1.0 / LN_10, self.reciprocal(a)),
            Sin => (1.0, self.unary(Cos, a)),
            Cos => (-1.0, self.unary(Sin, a)),
            Tan => (1.0, self.quadratic(value, 1.0, 1.0)),
            Asin => (1.0, self.inverse_root(a, -1.0, 1.0)),
            Acos => (-1.0, self.inverse_root(a, -1.0, 1.0)),
            Asinh => (1.0, self.inverse_root(a, 1.0, 1.0)),
            Acosh => (1.0, self.inverse_root(a, 1.0, -1.0)),
            Atan | Atanh => {
                let quadratic = self.quadratic(a, if function == Atan { 1.0 } else { -1.0 }, 1.0);
                (1.0, self.reciprocal(quadratic))
            }
            Sinh => (1.0, self.unary(Cosh, a)),
            Cosh => (1.0, self.unary(Sinh, a)),
            Tanh => (1.0, self.quadratic(value, -1.0, 1.0)),
            Erf => {
                let exponent = self.quadratic(a, -1.0, 0.0);
                (FRAC_2_SQRT_PI, self.unary(Exp, exponent))
            }
            Gamma => {
                let digamma = self.unary(Digamma, a);
                (1.0, self.binary(Mul, value, digamma))
            }
            Digamma => (1.0, self.unary(Trigamma, a)),
        };
        self.with(Mul, slot, factor)
    }

    fn binary_derivative(
        &mut self,
        function: Binary,
        [a, b]: [Slot; 2],
        [da, db]: [Slot; 2],
        value: Slot,
    ) -> Slot {
        let combine = |this: &mut Self, function, first: [Slot; 2], second: [Slot; 2]| {
            let (first, second) = (
                this.scaled(first[0], first[1]),
                this.scaled(second[0], second[1]),
            );
            this.binary(function, first, second)
        };
        match function {
            Add | Sub => self.binary(function, da, db),
            Mul => combine(self, Add, [da, b], [a, db]),
            Div => {
                let one = self.constant(1.0);
                let numerator = combine(self, Sub, [da, one], [value, db]);
                self.binary(Div, numerator, b)
            }
            Pow => {
                let lower = self.with(Sub, b, 1.0);
                let power = self.binary(Pow, a, lower);
                let by_base = self.binary(Mul, b, power);
                let logarithm = self.unary(Unary::Ln, a);
                let by_exponent = self.binary(Mul, value, logarithm);
                combine(self, Add, [by_base, da], [by_exponent, db])
            }
            Binary::Min | Binary::Max => {
                let less = self.binary(Binary::Less, a, b);
                if function == Binary::Min {
                    self.select(less, da, db)
                } else {
                    self.select(less, db, da)
                }
            }
            Binary::Atan2 => {
                let (numerator, radius) = (
                    combine(self, Sub, [b, da], [a, db]),
                    combine(self, Add, [a, a], [b, b]),
                );
                self.binary(Div, numerator, radius)
            }
            Binary::Less | Binary::LessOrEqual => self.constant(0.0),
        }
    }
}
