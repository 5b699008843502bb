//! Turns a formula's tape into instructions for `interpret.wgsl`.
//!
//! A formula is data to that shader, so the time to compile it does not grow with the formula, and
//! most formulas share one.

use std::collections::BTreeSet;

use crate::extract::gpu::constants::{BOUND, is_exact};
use crate::extract::gpu::wgsl::function_name;
use crate::formula::{Formula, Op, Tape};
use crate::gpu::shaders;

const FILES: &str = shaders!("elementary", "special", "interpret");

/// What every interpreter can apply. Other functions are added for the formulas that use them,
/// since each lengthens the compiling.
const COMMON_CALLS: [&str; 12] = [
    "i_add(a, operand(codes.y))",
    "i_mul(a, operand(codes.y))",
    "i_sub(a, operand(codes.y))",
    "i_power(a, codes.y)",
    "i_neg(a)",
    "i_div(a, operand(codes.y))",
    "i_sin(a)",
    "i_cos(a)",
    "i_exp(a)",
    "i_sqrt(a)",
    "i_abs(a)",
    "i_sign(a)",
];

/// Few formulas need more, and these take little of a GPU's room.
const USUAL_REGISTERS: usize = 16;
/// They hold x and y throughout.
const VARIABLE_REGISTERS: u32 = 2;

/// The flags of an interval, as `interval.wgsl` has them.
const UNSURE: u32 = 1;
const VOID: u32 = 2;

pub(super) struct Program {
    /// The WGSL that gives `jet_over`.
    pub interpreter: String,
    /// Laid out as `interpret.wgsl` describes.
    pub entries: Vec<[u32; 4]>,
    pub instruction_count: usize,
}

impl Program {
    pub fn new(formula: &Formula) -> Self {
        let ([value, jet], parameters) = formula.tapes();
        let order = schedule(jet, value.ops.len());
        let (mut codes, register_count) = allocate_registers(jet, &order);

        // The first entry is written last.
        let mut entries = vec![[0; 4]];
        for (slot, &op) in jet.ops.iter().enumerate() {
            let number = match op {
                Op::Constant(bits) => f64::from_bits(bits),
                Op::Parameter(index) => parameters[index as usize],
                _ => continue,
            };
            codes[slot] = (register_count + entries.len()) as u32;
            entries.push(constant_entry(number));
        }

        let calls = calls_for(jet);
        let first_instruction = entries.len();
        for &slot in &order {
            let op = jet.ops[slot];
            let call = call_of(op);
            let function = calls
                .iter()
                .take_while(|&known| Some(known) != call.as_ref());
            let mut entry = [codes[slot] << 16 | function.count() as u32, 0, 0, 0];
            for (code, operand) in entry[1..].iter_mut().zip(operands(op)) {
                *code = codes[operand];
            }
            if let Op::Power(_, exponent) = op {
                entry[2] = exponent as u32;
            }
            entries.push(entry);
        }
        entries[0] = [first_instruction as u32, entries.len() as u32, 0, 0];
        let [f, fx, fy] = [0, 1, 2].map(|output| codes[jet.outputs[output] as usize]);
        entries.push([f, fx, fy, 0]);

        Self {
            interpreter: interpreter(&calls, register_count),
            entries,
            instruction_count: order.len(),
        }
    }
}

fn operands(op: Op) -> Vec<usize> {
    let slots = match op {
        Op::Constant(_) | Op::Variable(_) | Op::Parameter(_) => vec![],
        Op::Unary(_, a) | Op::Power(a, _) => vec![a],
        Op::Binary(_, a, b) => vec![a, b],
        Op::Select(condition, a, b) => vec![condition, a, b],
    };
    slots.into_iter().map(|slot| slot as usize).collect()
}

/// The WGSL for an operation whose first operand is `a`. `None` if it needs no instruction.
fn call_of(op: Op) -> Option<String> {
    Some(match op {
        Op::Constant(_) | Op::Variable(_) | Op::Parameter(_) => return None,
        Op::Unary(function, _) => format!("{}(a)", function_name(function)),
        Op::Binary(function, ..) => format!("{}(a, operand(codes.y))", function_name(function)),
        Op::Power(..) => "i_power(a, codes.y)".to_owned(),
        Op::Select(..) => "i_select(a, operand(codes.y), operand(codes.z))".to_owned(),
    })
}

/// The cases of the interpreter that runs a tape.
fn calls_for(tape: &Tape) -> Vec<String> {
    let mut others: BTreeSet<String> = tape.ops.iter().copied().filter_map(call_of).collect();
    others.retain(|call| !COMMON_CALLS.contains(&call.as_str()));
    let common = COMMON_CALLS.into_iter().map(String::from);
    common.chain(others).collect()
}

fn interpreter(calls: &[String], register_count: usize) -> String {
    let mut text = format!("{FILES}const REGISTER_COUNT = {register_count}u;\n");
    text += "fn apply(function: u32, codes: vec3u) -> Interval {\n";
    text += "    let a = operand(codes.x);\n    switch function {\n";
    for (number, call) in calls.iter().enumerate() {
        text += &format!("        case {number}u: {{ return {call}; }}\n");
    }
    text + "        default: { return unknown(0u); }\n    }\n}\n"
}

/// The slots that need an instruction, in the order to run them.
///
/// A tape has the value's `value_steps` operations first, and then each slope's. Taking a step of
/// a slope as soon as its operands are known lets their registers go early.
fn schedule(tape: &Tape, value_steps: usize) -> Vec<usize> {
    let mut turns: Vec<usize> = Vec::new();
    for (slot, &op) in tape.ops.iter().enumerate() {
        let last_operand = operands(op).into_iter().map(|operand| turns[operand]).max();
        turns.push(if slot < value_steps {
            slot
        } else {
            last_operand.unwrap_or(0)
        });
    }
    let mut order: Vec<usize> = (0..tape.ops.len()).collect();
    order.retain(|&slot| call_of(tape.ops[slot]).is_some());
    order.sort_by_key(|&slot| turns[slot]);
    order
}

/// The register of each variable and scheduled slot, and how many the interpreter must have.
fn allocate_registers(tape: &Tape, order: &[usize]) -> (Vec<u32>, usize) {
    let mut registers = vec![0; tape.ops.len()];
    let mut uses_left = vec![0; tape.ops.len()];
    for (slot, &op) in tape.ops.iter().enumerate() {
        if let Op::Variable(index) = op {
            registers[slot] = index;
        }
        for operand in operands(op) {
            uses_left[operand] += 1;
        }
    }
    for &output in &tape.outputs {
        uses_left[output as usize] += 1;
    }

    let mut count = VARIABLE_REGISTERS;
    let mut free = Vec::new();
    for &slot in order {
        for operand in operands(tape.ops[slot]) {
            uses_left[operand] -= 1;
            if uses_left[operand] == 0 && registers[operand] >= VARIABLE_REGISTERS {
                free.push(registers[operand]);
            }
        }
        registers[slot] = free.pop().unwrap_or(count);
        count = count.max(registers[slot] + 1);
    }
    let rounded_count = (count as usize).next_power_of_two();
    (registers, rounded_count.max(USUAL_REGISTERS))
}

/// An interval round a number. One that f32 holds stays exact, so that a whole exponent is seen to
/// be whole.
fn constant_entry(number: f64) -> [u32; 4] {
    let single = number as f32;
    let (ends, flags) = if number.is_nan() {
        ([-BOUND, BOUND], UNSURE | VOID)
    } else if single.abs() >= BOUND {
        ([-BOUND, BOUND], UNSURE)
    } else if is_exact(number) {
        ([single; 2], 0)
    } else {
        // A GPU may flush anything nearer to zero than this.
        let least = 2.0 * f32::MIN_POSITIVE;
        ([single.next_down() - least, single.next_up() + least], 0)
    };
    [ends[0].to_bits(), ends[1].to_bits(), flags, 0]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn interpreter_of(text: &str) -> String {
        Program::new(&Formula::parse(text).unwrap()).interpreter
    }

    #[test]
    fn a_sum_of_forty_sines_needs_the_same_shader_as_a_circle() {
        let terms: Vec<String> = (1..=40)
            .map(|k| format!("sin({k}.5x + y/{k}.25)"))
            .collect();
        assert!(interpreter_of(&terms.join(" + ")) == interpreter_of("x^2 + y^2"));
    }
}
