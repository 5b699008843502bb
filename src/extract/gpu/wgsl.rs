//! Assembles the shaders' sources, and compiles formulas to WGSL. No text of the user's reaches a shader.

use std::fmt::Write;

use super::layout::constants_in_wgsl;
use crate::formula::{Op, Tape};

use crate::gpu::shaders;

/// The stages that contour samples.
pub(crate) fn sample_stages() -> String {
    constants_in_wgsl()
        + shaders!(
            "tile",
            "reserve",
            "classify",
            "edges",
            "cell",
            "emit",
            "triangles",
            "resample",
            "shade"
        )
}

/// What a formula's stages are compiled for. Parameters, levels and the domain are not part of it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct FormulaKey {
    /// The value, and the value with its gradient.
    pub tapes: [Tape; 2],
    pub auto: bool,
    /// A bit for each chosen test.
    pub tests: u32,
}

/// The stages that evaluate and inspect a formula.
pub(crate) fn formula_stages(key: &FormulaKey) -> String {
    let mut source = constants_in_wgsl()
        + shaders!(
            "tile",
            "reserve",
            "interval",
            "elementary",
            "evaluate",
            "inspect",
            "cell_tests"
        );
    let _ = writeln!(
        source,
        "const REFINE_AUTO = {};\nconst TESTS = {}u;",
        key.auto, key.tests
    );
    source
        + &function("formula", "Interval", &key.tapes[0])
        + &function("formula_jet", "Jet", &key.tapes[1])
}

fn function(name: &str, result: &str, tape: &Tape) -> String {
    let mut text = format!("fn {name}(v0: Interval, v1: Interval) -> {result} {{\n");
    for (slot, op) in tape.ops.iter().enumerate() {
        let call = match *op {
            Op::Constant(bits) => constant(f64::from_bits(bits)),
            Op::Variable(index) => format!("v{index}"),
            Op::Parameter(index) => format!("parameter({index}u)"),
            Op::Unary(function, a) => format!("i_{function:?}(s{a})").to_lowercase(),
            Op::Binary(function, a, b) => format!("i_{function:?}(s{a}, s{b})").to_lowercase(),
            Op::Power(a, exponent) => format!("i_power(s{a}, {exponent}u)"),
            Op::Select(condition, a, b) => format!("i_select(s{condition}, s{a}, s{b})"),
        };
        let _ = writeln!(text, "    let s{slot} = {call};");
    }
    let outputs = tape
        .outputs
        .iter()
        .map(|slot| format!("s{slot}"))
        .collect::<Vec<_>>()
        .join(", ");
    text + &if tape.outputs.len() == 1 {
        format!("    return {outputs};\n}}\n")
    } else {
        format!("    return {result}({outputs});\n}}\n")
    }
}

/// Whether the shaders can take `value` as exact: it is an f32, neither near overflow nor subnormal.
pub(crate) fn is_exact(value: f64) -> bool {
    f64::from(value as f32) == value && (value == 0.0 || (1e-30..1e17).contains(&value.abs()))
}

fn constant(value: f64) -> String {
    match value {
        _ if value.is_nan() => "unknown(VOID)".to_owned(),
        _ if is_exact(value) => format!("exactly({value:e}f)"),
        _ => format!("nearly({:e}f)", value.clamp(-1e30, 1e30) as f32),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Formula;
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
        for (auto, tests) in [(true, 0), (false, 255)] {
            validate(&formula_stages(&FormulaKey {
                tapes: formula.tapes().0.map(Tape::clone),
                auto,
                tests,
            }));
        }
    }
}
