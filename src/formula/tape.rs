//! A formula as a straight-line program, in which equal subexpressions are one operation.

use rustc_hash::FxHashMap;

use super::op::{Binary, Number, Op, Slot, Unary};

/// Exponents up to this size become repeated products.
const LARGEST_WHOLE_EXPONENT: f64 = 64.0;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tape {
    pub ops: Vec<Op>,
    pub outputs: Vec<Slot>,
}

impl Tape {
    /// The same tape, with the sign of each output changed.
    pub fn negated(&self) -> Self {
        let mut negated = self.clone();
        for output in &mut negated.outputs {
            let op = Op::Unary(Unary::Neg, *output);
            *output = negated.ops.len() as Slot;
            negated.ops.push(op);
        }
        negated
    }

    /// The first `N` outputs. `slots` is scratch space.
    #[inline]
    pub fn evaluate<T: Number, const N: usize>(
        &self,
        variables: &[T],
        parameters: &[f64],
        slots: &mut Vec<T>,
    ) -> [T; N] {
        slots.clear();
        for op in &self.ops {
            let at = |slot: Slot| slots[slot as usize];
            let value = match *op {
                Op::Constant(bits) => T::constant(f64::from_bits(bits)),
                Op::Variable(index) => variables[index as usize],
                Op::Parameter(index) => T::constant(parameters[index as usize]),
                Op::Unary(function, a) => T::unary(function, at(a)),
                Op::Binary(function, a, b) => T::binary(function, at(a), at(b)),
                Op::Power(a, exponent) => T::power(at(a), exponent),
                Op::Select(condition, a, b) => T::select(at(condition), at(a), at(b)),
            };
            slots.push(value);
        }
        std::array::from_fn(|i| slots[self.outputs[i] as usize])
    }
}

/// Writes a tape, folding constants and sharing repeats.
#[derive(Default)]
pub(super) struct Builder {
    pub ops: Vec<Op>,
    known: FxHashMap<Op, Slot>,
}

impl Builder {
    pub fn push(&mut self, op: Op) -> Slot {
        *self.known.entry(op).or_insert_with(|| {
            self.ops.push(op);
            self.ops.len() as Slot - 1
        })
    }

    pub fn constant(&mut self, value: f64) -> Slot {
        self.push(Op::Constant((value + 0.0).to_bits()))
    }

    pub fn value_of(&self, slot: Slot) -> Option<f64> {
        match self.ops[slot as usize] {
            Op::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn unary(&mut self, function: Unary, a: Slot) -> Slot {
        match self.value_of(a) {
            Some(a) => self.constant(function.apply(a)),
            None => self.push(Op::Unary(function, a)),
        }
    }

    pub fn binary(&mut self, function: Binary, a: Slot, b: Slot) -> Slot {
        match (function, self.value_of(a), self.value_of(b)) {
            (_, Some(a), Some(b)) => self.constant(function.apply(a, b)),
            (Binary::Add | Binary::Sub, _, Some(0.0))
            | (Binary::Mul | Binary::Div | Binary::Pow, _, Some(1.0)) => a,
            (Binary::Add, Some(0.0), _) | (Binary::Mul, Some(1.0), _) => b,
            // Intervals know that a square is not negative; they cannot know it of a product.
            (Binary::Mul, ..) if a == b => self.push(Op::Power(a, 2)),
            (Binary::Add | Binary::Mul, ..) => self.push(Op::Binary(function, a.min(b), a.max(b))),
            (Binary::Pow, Some(std::f64::consts::E), _) => self.unary(Unary::Exp, b),
            (Binary::Pow, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            (Binary::Pow, _, Some(n))
                if n.fract() == 0.0 && n > 1.0 && n <= LARGEST_WHOLE_EXPONENT =>
            {
                self.push(Op::Power(a, n as i32))
            }
            (Binary::Pow, _, Some(n)) if n.fract() == 0.0 && n < 0.0 => {
                let positive = self.with(Binary::Pow, a, -n);
                self.reciprocal(positive)
            }
            _ => self.push(Op::Binary(function, a, b)),
        }
    }

    /// `a function constant`.
    pub fn with(&mut self, function: Binary, a: Slot, constant: f64) -> Slot {
        let b = self.constant(constant);
        self.binary(function, a, b)
    }

    pub fn reciprocal(&mut self, a: Slot) -> Slot {
        let one = self.constant(1.0);
        self.binary(Binary::Div, one, a)
    }

    pub fn select(&mut self, condition: Slot, a: Slot, b: Slot) -> Slot {
        self.push(Op::Select(condition, a, b))
    }

    /// The tape of just the operations that `outputs` need.
    pub fn tape(&self, outputs: &[Slot]) -> Tape {
        let mut needed = vec![false; self.ops.len()];
        outputs
            .iter()
            .for_each(|&slot| needed[slot as usize] = true);
        for (slot, &op) in self.ops.iter().enumerate().rev() {
            if needed[slot] {
                map_operands(op, |operand| {
                    needed[operand as usize] = true;
                    operand
                });
            }
        }
        let (mut ops, mut moved_to) = (Vec::new(), vec![0; self.ops.len()]);
        for slot in (0..self.ops.len()).filter(|&slot| needed[slot]) {
            moved_to[slot] = ops.len() as Slot;
            ops.push(map_operands(self.ops[slot], |operand| {
                moved_to[operand as usize]
            }));
        }
        Tape {
            ops,
            outputs: outputs
                .iter()
                .map(|&slot| moved_to[slot as usize])
                .collect(),
        }
    }
}

fn map_operands(op: Op, mut map: impl FnMut(Slot) -> Slot) -> Op {
    match op {
        Op::Constant(_) | Op::Variable(_) | Op::Parameter(_) => op,
        Op::Unary(function, a) => Op::Unary(function, map(a)),
        Op::Binary(function, a, b) => Op::Binary(function, map(a), map(b)),
        Op::Power(a, exponent) => Op::Power(map(a), exponent),
        Op::Select(condition, a, b) => Op::Select(map(condition), map(a), map(b)),
    }
}
