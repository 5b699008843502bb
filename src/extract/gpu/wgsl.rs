//! Assembles the stages' sources, and compiles formulas to WGSL.
//!
//! A formula is written out from its tape, so no text of the user's reaches a shader.

use std::fmt::Debug;

use super::constants::{LARGEST, constants_in_wgsl, f32_within, is_exact};
use crate::formula::{Op, Tape};
use crate::gpu::shaders;

const SAMPLE_FILES: &str = shaders!(
    "tile", "bands", "reserve", "classify", "edges", "cell", "emit",
);

const FORMULA_FILES: &str = shaders!(
    "tile",
    "bands",
    "reserve",
    "interval",
    "elementary",
    "special",
    "evaluate",
    "inspect",
    "cell_tests",
);

/// The stages that contour samples.
pub(super) fn sample_stages() -> String {
    constants_in_wgsl() + SAMPLE_FILES
}

/// What a formula's stages are compiled for. Parameters, levels and the domain are not part of it.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct FormulaKey {
    pub value: Tape,
    /// The value with its gradient.
    pub jet: Tape,
    /// A bit for each published test by which `inspect` finds the cells that need refining.
    pub chosen_tests: u32,
}

/// The stages that evaluate and inspect a formula.
pub(super) fn formula_stages(key: &FormulaKey) -> String {
    [
        &constants_in_wgsl(),
        FORMULA_FILES,
        &format!("const CHOSEN_TESTS = {}u;\n", key.chosen_tests),
        &function("formula", "Interval", &key.value),
        &function("formula_jet", "Jet", &key.jet),
    ]
    .concat()
}

/// The variables are `v0` and `v1`, and the result of each operation is `s` and its slot.
pub(super) fn function(name: &str, result_type: &str, tape: &Tape) -> String {
    let mut text = format!("fn {name}(v0: Interval, v1: Interval) -> {result_type} {{\n");
    for (slot, &op) in tape.ops.iter().enumerate() {
        text += &format!("    let s{slot} = {};\n", expression(op));
    }
    let outputs: Vec<String> = tape.outputs.iter().map(|slot| format!("s{slot}")).collect();
    let result = match outputs.as_slice() {
        [only] => only.clone(),
        fields => format!("{result_type}({})", fields.join(", ")),
    };
    text + &format!("    return {result};\n}}\n")
}

/// The shaders name each function `i_` and its variant, in lower case.
pub(super) fn function_name(function: impl Debug) -> String {
    format!("i_{function:?}").to_lowercase()
}

fn expression(op: Op) -> String {
    match op {
        Op::Constant(bits) => constant(f64::from_bits(bits)),
        Op::Variable(index) => format!("v{index}"),
        Op::Parameter(index) => format!("parameter({index}u)"),
        Op::Unary(function, a) => format!("{}(s{a})", function_name(function)),
        Op::Binary(function, a, b) => format!("{}(s{a}, s{b})", function_name(function)),
        Op::Power(a, exponent) => format!("i_power(s{a}, {exponent}u)"),
        Op::Select(condition, a, b) => format!("i_select(s{condition}, s{a}, s{b})"),
    }
}

fn constant(value: f64) -> String {
    if value.is_nan() {
        "unknown(VOID)".to_owned()
    } else if is_exact(value) {
        format!("exactly({value:e}f)")
    } else {
        format!("nearly({:e}f)", f32_within(value, LARGEST))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Formula;
    use crate::formula::tests::every_function;
    use crate::gpu::validate;

    #[test]
    fn the_sample_stages_are_valid_wgsl() {
        validate(&sample_stages());
    }

    #[test]
    fn every_function_compiles_to_valid_wgsl() {
        let text = every_function().join(" + ") + " + a + 1e300 x + 1e-300 y + 0/0 + 1/0";
        let formula = Formula::with_parameters(&text, &[("a", 1.0)]).unwrap();
        let ([value, jet], _) = formula.tapes();
        validate(&formula_stages(&FormulaKey {
            value: value.clone(),
            jet: jet.clone(),
            chosen_tests: u32::MAX,
        }));
    }
}
