//! Writes operations, folding constants, sharing repeats and choosing cheaper equivalents.

use std::f64::consts::E;

use rustc_hash::FxHashMap;

use crate::formula::op::{Binary, Op, Slot, Unary};

/// Whole exponents up to this become repeated products, whose rounding error grows with them.
const LARGEST_WHOLE_EXPONENT: f64 = 64.0;

#[derive(Default)]
pub(super) struct TapeBuilder {
    ops: Vec<Op>,
    slots: FxHashMap<Op, Slot>,
    /// A negative base has powers along the lines where its exponent is whole. Intervals overlook
    /// those, so a region must leave them out at points too.
    pub is_for_region: bool,
}

impl TapeBuilder {
    pub fn ops(&self) -> &[Op] {
        &self.ops
    }

    /// The slot of `op`, which is written only if it is new.
    pub fn push(&mut self, op: Op) -> Slot {
        *self.slots.entry(op).or_insert_with(|| {
            self.ops.push(op);
            self.ops.len() as Slot - 1
        })
    }

    pub fn constant(&mut self, value: f64) -> Slot {
        // Adding zero turns -0 into +0, so that there is one zero.
        self.push(Op::Constant((value + 0.0).to_bits()))
    }

    pub fn as_constant(&self, slot: Slot) -> Option<f64> {
        match self.ops[slot as usize] {
            Op::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn unary(&mut self, function: Unary, a: Slot) -> Slot {
        match self.as_constant(a) {
            Some(a) => self.constant(function.apply(a)),
            None => self.push(Op::Unary(function, a)),
        }
    }

    pub fn binary(&mut self, function: Binary, a: Slot, b: Slot) -> Slot {
        use Binary::{Add, Div, Mul, Pow, Sub};
        match (function, self.as_constant(a), self.as_constant(b)) {
            (_, Some(a), Some(b)) => self.constant(function.apply(a, b)),
            (Add | Sub, _, Some(0.0)) | (Mul | Div | Pow, _, Some(1.0)) => a,
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) => b,
            // Intervals know that a square is not negative; they cannot know it of a product.
            (Mul, ..) if a == b => self.push(Op::Power(a, 2)),
            // Operands are put in order, so that `x + y` and `y + x` are one operation.
            (Add | Mul, ..) => self.push(Op::Binary(function, a.min(b), a.max(b))),
            (Pow, Some(E), _) => self.unary(Unary::Exp, b),
            (Pow, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            (Pow, _, Some(exponent)) if exponent.fract() == 0.0 => self.whole_power(a, exponent),
            _ => self.push(Op::Binary(function, a, b)),
        }
    }

    /// `base` is not a constant, and `exponent` is not 1.
    fn whole_power(&mut self, base: Slot, exponent: f64) -> Slot {
        if exponent < 0.0 {
            let power = self.with_constant(Binary::Pow, base, -exponent);
            self.reciprocal(power)
        } else if (2.0..=LARGEST_WHOLE_EXPONENT).contains(&exponent) {
            self.push(Op::Power(base, exponent as i32))
        } else {
            let exponent = self.constant(exponent);
            self.push(Op::Binary(Binary::Pow, base, exponent))
        }
    }

    /// A binary operation whose second operand is a constant.
    pub fn with_constant(&mut self, function: Binary, a: Slot, constant: f64) -> Slot {
        let b = self.constant(constant);
        self.binary(function, a, b)
    }

    pub fn square(&mut self, a: Slot) -> Slot {
        self.binary(Binary::Mul, a, a)
    }

    pub fn reciprocal(&mut self, a: Slot) -> Slot {
        let one = self.constant(1.0);
        self.binary(Binary::Div, one, a)
    }

    pub fn select(&mut self, condition: Slot, then: Slot, otherwise: Slot) -> Slot {
        self.push(Op::Select(condition, then, otherwise))
    }
}
