//! A formula as a straight-line program, in which equal subexpressions are one operation.

mod builder;
mod derivative;
mod lower;
mod region;

use builder::TapeBuilder;

use super::op::{Op, Slot, Unary};
use super::syntax::SyntaxTree;

/// The positions of the variables that derivatives are taken in.
const X: u32 = 0;
const Y: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tape {
    pub ops: Vec<Op>,
    pub outputs: Vec<Slot>,
}

impl Tape {
    /// The tape of the tree's value alone.
    pub(super) fn of_value(tree: &SyntaxTree) -> Self {
        let mut builder = TapeBuilder::default();
        let value = builder.lower(tree, None).value;
        Self::pruned(builder.ops(), &[value])
    }

    /// The tape of just those `ops` that `outputs` need.
    fn pruned(ops: &[Op], outputs: &[Slot]) -> Self {
        let is_needed = needed_slots(ops, outputs);
        let mut kept = Vec::new();
        let mut new_slots: Vec<Slot> = vec![0; ops.len()];
        for slot in (0..ops.len()).filter(|&slot| is_needed[slot]) {
            let mut op = ops[slot];
            for operand in op.operands_mut() {
                *operand = new_slots[*operand as usize];
            }
            new_slots[slot] = kept.len() as Slot;
            kept.push(op);
        }
        let outputs = outputs.iter().map(|&slot| new_slots[slot as usize]);
        Self {
            ops: kept,
            outputs: outputs.collect(),
        }
    }

    /// The same tape, with the sign of each output changed.
    fn negated(&self) -> Self {
        let mut negated = self.clone();
        for output in &mut negated.outputs {
            let negation = Op::Unary(Unary::Neg, *output);
            *output = negated.ops.len() as Slot;
            negated.ops.push(negation);
        }
        negated
    }
}

/// Whether each of `ops` is an output, or feeds one.
fn needed_slots(ops: &[Op], outputs: &[Slot]) -> Vec<bool> {
    let mut is_needed = vec![false; ops.len()];
    for &slot in outputs {
        is_needed[slot as usize] = true;
    }
    for (slot, mut op) in ops.iter().copied().enumerate().rev() {
        if is_needed[slot] {
            for operand in op.operands_mut() {
                is_needed[*operand as usize] = true;
            }
        }
    }
    is_needed
}

/// A tape for each set of outputs that is wanted together.
#[derive(Clone, Debug)]
pub(super) struct Tapes {
    /// f.
    pub value: Tape,
    /// f, fx and fy.
    pub gradient: Tape,
    /// fx, fy, fxx, fxy and fyy.
    pub derivatives: Tape,
}

/// The tapes of a condition's signed field.
pub(super) struct RegionTapes {
    pub margin: Tapes,
    /// On the border: 1 where it is left out of the region, and otherwise 0.
    pub is_strict: Tape,
}

impl RegionTapes {
    /// `None` if the tree is not a condition.
    pub fn compile(tree: &SyntaxTree) -> Option<Self> {
        if !tree.is_condition(tree.root()) {
            return None;
        }
        let mut builder = TapeBuilder::default();
        builder.is_for_region = true;
        let region = builder.lower(tree, None).verdict?.holds;
        Some(Self {
            is_strict: Tape::pruned(builder.ops(), &[region.is_strict]),
            margin: Tapes::with_derivatives(builder, region.margin),
        })
    }
}

impl Tapes {
    pub fn compile(tree: &SyntaxTree) -> Self {
        let mut builder = TapeBuilder::default();
        let f = builder.lower(tree, None).value;
        Self::with_derivatives(builder, f)
    }

    fn with_derivatives(mut builder: TapeBuilder, f: Slot) -> Self {
        let fx = builder.derivative(f, X);
        let fy = builder.derivative(f, Y);
        let fxx = builder.derivative(fx, X);
        let fxy = builder.derivative(fx, Y);
        let fyy = builder.derivative(fy, Y);
        let ops = builder.ops();
        Self {
            value: Tape::pruned(ops, &[f]),
            gradient: Tape::pruned(ops, &[f, fx, fy]),
            derivatives: Tape::pruned(ops, &[fx, fy, fxx, fxy, fyy]),
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            value: self.value.negated(),
            gradient: self.gradient.negated(),
            derivatives: self.derivatives.negated(),
        }
    }
}
