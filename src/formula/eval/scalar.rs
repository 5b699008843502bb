//! The operations of a formula at one point.

use super::Number;
use crate::formula::op::{Binary, Unary};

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
        // Squares are by far the commonest, and `powi` is a call.
        if exponent == 2 {
            a * a
        } else {
            a.powi(exponent)
        }
    }

    #[inline(always)]
    fn select(condition: Self, then: Self, otherwise: Self) -> Self {
        if condition.is_nan() {
            condition
        } else if condition == 0.0 {
            otherwise
        } else {
            then
        }
    }
}
