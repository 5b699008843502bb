//! The operations of a formula at many points at once.
//!
//! An operation that can vectorise has an arm of its own, which takes the choice out of its loop.

use std::array::from_fn;

use super::Number;
use crate::formula::op::{Binary, Unary};

/// Enough to share the cost of walking the tape, and few enough that its slots stay in the cache.
pub(super) const LANE_COUNT: usize = 32;

pub(super) type Lanes = [f64; LANE_COUNT];

impl Number for Lanes {
    fn constant(value: f64) -> Self {
        [value; LANE_COUNT]
    }

    fn unary(function: Unary, a: Self) -> Self {
        // Along a row, whatever depends on y alone is the same in every lane.
        if a.iter().all(|lane| lane.to_bits() == a[0].to_bits()) {
            return Self::constant(function.apply(a[0]));
        }
        match function {
            Unary::Neg => a.map(|a| -a),
            Unary::Sqrt => a.map(f64::sqrt),
            _ => a.map(|a| function.apply(a)),
        }
    }

    fn binary(function: Binary, a: Self, b: Self) -> Self {
        match function {
            Binary::Add => from_fn(|lane| a[lane] + b[lane]),
            Binary::Sub => from_fn(|lane| a[lane] - b[lane]),
            Binary::Mul => from_fn(|lane| a[lane] * b[lane]),
            Binary::Div => from_fn(|lane| Binary::Div.apply(a[lane], b[lane])),
            _ => from_fn(|lane| function.apply(a[lane], b[lane])),
        }
    }

    fn power(a: Self, exponent: i32) -> Self {
        a.map(|a| f64::power(a, exponent))
    }

    fn select(condition: Self, then: Self, otherwise: Self) -> Self {
        from_fn(|lane| f64::select(condition[lane], then[lane], otherwise[lane]))
    }
}
