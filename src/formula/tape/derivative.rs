//! Forward-mode differentiation that writes onto the tape, so every evaluator has derivatives.
//!
//! At a kink, a derivative's interval spans both sides. At a jump it is meaningless, and the
//! value's interval says so.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10};

use super::builder::TapeBuilder;
use crate::formula::op::Binary::{self, Add, Div, Mul, Pow, Sub};
use crate::formula::op::{Op, Slot, Unary};

/// An operand, with its derivative.
#[derive(Clone, Copy)]
struct Dual {
    value: Slot,
    derivative: Slot,
}

impl TapeBuilder {
    /// The derivative of `output` with respect to a variable.
    pub fn derivative(&mut self, output: Slot, variable: u32) -> Slot {
        let zero = self.constant(0.0);
        let one = self.constant(1.0);
        let mut derivatives: Vec<Slot> = Vec::new();
        for slot in 0..=output {
            let d = |operand: Slot| derivatives[operand as usize];
            let dual = |value: Slot| Dual {
                value,
                derivative: d(value),
            };
            let derivative = match self.ops()[slot as usize] {
                Op::Variable(index) if index == variable => one,
                // An undefined branch has no slope to widen the bounds on the other's.
                Op::Constant(bits) if f64::from_bits(bits).is_nan() => slot,
                Op::Constant(_) | Op::Variable(_) | Op::Parameter(_) => zero,
                Op::Unary(_, a) | Op::Power(a, _) if d(a) == zero => zero,
                Op::Binary(_, a, b) | Op::Select(_, a, b) if d(a) == zero && d(b) == zero => zero,
                Op::Unary(function, a) => {
                    let slope = self.slope(function, a, slot);
                    self.term(slope, d(a))
                }
                Op::Power(a, exponent) => {
                    let lower_power = self.with_constant(Pow, a, f64::from(exponent - 1));
                    let slope = self.with_constant(Mul, lower_power, f64::from(exponent));
                    self.term(slope, d(a))
                }
                Op::Binary(function, a, b) => {
                    self.binary_derivative(function, dual(a), dual(b), slot)
                }
                Op::Select(condition, a, b) => self.select(condition, d(a), d(b)),
            };
            derivatives.push(derivative);
        }
        derivatives[output as usize]
    }

    /// The derivative of `function` at `a`, where its value is `result`.
    fn slope(&mut self, function: Unary, a: Slot, result: Slot) -> Slot {
        use Unary::*;
        let (factor, shape) = match function {
            Sign | Floor | Ceil | Round => return self.constant(0.0),
            // Where a margin is held at its limit, it is far from any border.
            Margin => return self.constant(1.0),
            Neg => return self.constant(-1.0),
            // Nothing takes third derivatives.
            Trigamma | SincCurvature => return self.constant(f64::NAN),
            Abs => (1.0, self.unary(Sign, a)),
            Sqrt => (0.5, self.reciprocal(result)),
            Cbrt => (1.0 / 3.0, self.with_constant(Pow, result, -2.0)),
            Exp => (1.0, result),
            Ln => (1.0, self.reciprocal(a)),
            Log2 => (1.0 / LN_2, self.reciprocal(a)),
            Log10 => (1.0 / LN_10, self.reciprocal(a)),
            Sin => (1.0, self.unary(Cos, a)),
            Cos => (-1.0, self.unary(Sin, a)),
            Tan => (1.0, self.quadratic(1.0, result, 1.0)),
            Asin => (1.0, self.over_root_of_quadratic(-1.0, a, 1.0)),
            Acos => (-1.0, self.over_root_of_quadratic(-1.0, a, 1.0)),
            Atan => (1.0, self.over_quadratic(1.0, a, 1.0)),
            Sinh => (1.0, self.unary(Cosh, a)),
            Cosh => (1.0, self.unary(Sinh, a)),
            Tanh => (1.0, self.quadratic(-1.0, result, 1.0)),
            Asinh => (1.0, self.over_root_of_quadratic(1.0, a, 1.0)),
            Acosh => (1.0, self.over_root_of_quadratic(1.0, a, -1.0)),
            Atanh => (1.0, self.over_quadratic(-1.0, a, 1.0)),
            Erf => {
                let exponent = self.quadratic(-1.0, a, 0.0);
                (FRAC_2_SQRT_PI, self.unary(Exp, exponent))
            }
            Gamma => {
                let digamma = self.unary(Digamma, a);
                (1.0, self.binary(Mul, result, digamma))
            }
            Digamma => (1.0, self.unary(Trigamma, a)),
            Sinc => (1.0, self.unary(SincSlope, a)),
            SincSlope => (1.0, self.unary(SincCurvature, a)),
        };
        self.with_constant(Mul, shape, factor)
    }

    /// The derivative of `function` of `a` and `b`, whose value is `result`.
    fn binary_derivative(&mut self, function: Binary, a: Dual, b: Dual, result: Slot) -> Slot {
        match function {
            Add | Sub => self.binary(function, a.derivative, b.derivative),
            Mul => {
                let by_a = self.term(a.derivative, b.value);
                let by_b = self.term(a.value, b.derivative);
                self.binary(Add, by_a, by_b)
            }
            Div => {
                let by_b = self.term(result, b.derivative);
                let numerator = self.binary(Sub, a.derivative, by_b);
                self.binary(Div, numerator, b.value)
            }
            Pow => self.power_derivative(a, b, result),
            Binary::Min => {
                let a_is_less = self.binary(Binary::Less, a.value, b.value);
                self.select(a_is_less, a.derivative, b.derivative)
            }
            Binary::Max => {
                let a_is_less = self.binary(Binary::Less, a.value, b.value);
                self.select(a_is_less, b.derivative, a.derivative)
            }
            Binary::Atan2 => self.angle_derivative(a, b),
            Binary::Less | Binary::LessOrEqual => self.constant(0.0),
        }
    }

    /// `d(a^b) = b a^(b - 1) da + a^b ln(a) db`.
    fn power_derivative(&mut self, base: Dual, exponent: Dual, result: Slot) -> Slot {
        let lower_exponent = self.with_constant(Sub, exponent.value, 1.0);
        let lower_power = self.binary(Pow, base.value, lower_exponent);
        let slope_in_base = self.binary(Mul, exponent.value, lower_power);
        let logarithm = self.unary(Unary::Ln, base.value);
        let slope_in_exponent = self.binary(Mul, result, logarithm);
        let by_base = self.term(slope_in_base, base.derivative);
        let by_exponent = self.term(slope_in_exponent, exponent.derivative);
        self.binary(Add, by_base, by_exponent)
    }

    /// `d atan2(y, x) = (x dy - y dx) / (y^2 + x^2)`.
    fn angle_derivative(&mut self, y: Dual, x: Dual) -> Slot {
        let by_y = self.term(x.value, y.derivative);
        let by_x = self.term(y.value, x.derivative);
        let numerator = self.binary(Sub, by_y, by_x);
        let y_squared = self.square(y.value);
        let x_squared = self.square(x.value);
        let radius_squared = self.binary(Add, y_squared, x_squared);
        self.binary(Div, numerator, radius_squared)
    }

    /// A product in which a constant zero wins over an infinite or undefined factor.
    fn term(&mut self, a: Slot, b: Slot) -> Slot {
        if self.as_constant(a) == Some(0.0) || self.as_constant(b) == Some(0.0) {
            self.constant(0.0)
        } else {
            self.binary(Mul, a, b)
        }
    }

    /// `scale a^2 + offset`.
    fn quadratic(&mut self, scale: f64, a: Slot, offset: f64) -> Slot {
        let square = self.square(a);
        let scaled = self.with_constant(Mul, square, scale);
        self.with_constant(Add, scaled, offset)
    }

    /// `1 / (scale a^2 + offset)`.
    fn over_quadratic(&mut self, scale: f64, a: Slot, offset: f64) -> Slot {
        let quadratic = self.quadratic(scale, a, offset);
        self.reciprocal(quadratic)
    }

    /// `1 / sqrt(scale a^2 + offset)`.
    fn over_root_of_quadratic(&mut self, scale: f64, a: Slot, offset: f64) -> Slot {
        let quadratic = self.quadratic(scale, a, offset);
        let root = self.unary(Unary::Sqrt, quadratic);
        self.reciprocal(root)
    }
}
