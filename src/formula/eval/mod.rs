//! Runs a tape. One loop serves every evaluator, and each is a kind of [`Number`].

mod breaks;
mod interval;
mod lanes;
mod scalar;
mod slopes;
#[cfg(test)]
mod tests;

use std::cell::RefCell;

pub(crate) use breaks::Breaks;
pub(super) use breaks::find_breaks;
use lanes::{LANE_COUNT, Lanes};
pub(super) use slopes::slopes_past_constants;

use super::op::{Binary, Op, Slot, Unary};
use super::tape::Tape;
use crate::math::{Bounds, Interval};

// Scratch space, so that evaluating a point or a box allocates nothing.
thread_local! {
    static SCALAR_SLOTS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
    static INTERVAL_SLOTS: RefCell<Vec<Interval>> = const { RefCell::new(Vec::new()) };
}

/// A kind of number that a tape can be evaluated in. The methods follow the variants of [`Op`].
trait Number: Copy {
    fn constant(value: f64) -> Self;
    fn unary(function: Unary, a: Self) -> Self;
    fn binary(function: Binary, a: Self, b: Self) -> Self;
    fn power(a: Self, exponent: i32) -> Self;
    fn select(condition: Self, then: Self, otherwise: Self) -> Self;
}

/// The tape's first `N` outputs, for these values of its variables.
#[inline]
pub(super) fn at_point<const N: usize>(
    tape: &Tape,
    variables: &[f64],
    parameters: &[f64],
) -> [f64; N] {
    SCALAR_SLOTS.with_borrow_mut(|slots| run(tape, variables, parameters, slots))
}

/// Bounds on the tape's first `N` outputs.
#[inline]
pub(super) fn over_area<const N: usize>(
    tape: &Tape,
    area: Bounds,
    parameters: &[f64],
) -> [Interval; N] {
    let x = Interval::new(area.min[0], area.max[0]);
    let y = Interval::new(area.min[1], area.max[1]);
    INTERVAL_SLOTS.with_borrow_mut(|slots| run(tape, &[x, y], parameters, slots))
}

/// Replaces each x in `row` with the tape's first output at (x, y).
pub(super) fn along_row(tape: &Tape, row: &mut [f64], y: f64, parameters: &[f64]) {
    let mut slots = Vec::with_capacity(tape.ops.len());
    for chunk in row.chunks_mut(LANE_COUNT) {
        // A short chunk repeats its last x in the spare lanes.
        let x: Lanes = std::array::from_fn(|lane| chunk[lane.min(chunk.len() - 1)]);
        let [values] = run(tape, &[x, Lanes::constant(y)], parameters, &mut slots);
        chunk.copy_from_slice(&values[..chunk.len()]);
    }
}

/// The tape's first `N` outputs. `slots` is scratch space.
#[inline]
fn run<T: Number, const N: usize>(
    tape: &Tape,
    variables: &[T],
    parameters: &[f64],
    slots: &mut Vec<T>,
) -> [T; N] {
    slots.clear();
    for &op in &tape.ops {
        let value = step(op, variables, parameters, |slot| slots[slot as usize]);
        slots.push(value);
    }
    std::array::from_fn(|output| slots[tape.outputs[output] as usize])
}

/// The result of one operation. `at` gives those of the earlier ones.
#[inline(always)]
fn step<T: Number>(op: Op, variables: &[T], parameters: &[f64], at: impl Fn(Slot) -> T) -> T {
    match op {
        Op::Constant(bits) => T::constant(f64::from_bits(bits)),
        Op::Variable(index) => variables[index as usize],
        Op::Parameter(index) => T::constant(parameters[index as usize]),
        Op::Unary(function, a) => T::unary(function, at(a)),
        Op::Binary(function, a, b) => T::binary(function, at(a), at(b)),
        Op::Power(a, exponent) => T::power(at(a), exponent),
        Op::Select(condition, a, b) => T::select(at(condition), at(a), at(b)),
    }
}
