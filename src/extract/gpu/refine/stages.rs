//! Compiles the stages that refine, and keeps them with the device.

use parking_lot::Mutex;

use super::records;
use crate::extract::gpu::constants;
use crate::gpu::{compute, module, shaders};

const FILES: &str = shaders!("interval", "refine", "subdivide", "trace");

/// Enough for the three kinds of patch, and the formulas with rarer functions of a long sitting.
const EVALUATORS_KEPT: usize = 16;

#[derive(Clone)]
pub(super) struct RefiningStages {
    pub subdivide: wgpu::ComputePipeline,
    pub trace: wgpu::ComputePipeline,
}

/// The stages for each recent evaluator, the newest first.
#[derive(Default)]
pub(in crate::extract::gpu) struct RefiningCache(Mutex<Vec<(String, RefiningStages)>>);

impl RefiningCache {
    pub(super) fn stages(&self, device: &wgpu::Device, evaluator: String) -> RefiningStages {
        let mut known = self.0.lock();
        if let Some((_, stages)) = known.iter().find(|(text, _)| *text == evaluator) {
            return stages.clone();
        }
        let module = module(device, &source_with(&evaluator));
        let stages = RefiningStages {
            subdivide: compute(device, None, &module, "subdivide"),
            trace: compute(device, None, &module, "trace"),
        };
        known.insert(0, (evaluator, stages.clone()));
        known.truncate(EVALUATORS_KEPT);
        stages
    }
}

/// `evaluator` is the WGSL that gives `jet_over`.
fn source_with(evaluator: &str) -> String {
    constants::constants_in_wgsl() + &records::constants_in_wgsl() + FILES + evaluator
}

#[cfg(test)]
mod tests {
    use super::super::field::patch_evaluator;
    use super::super::program::Program;
    use super::*;
    use crate::formula::Formula;
    use crate::formula::tests::every_function;
    use crate::gpu::validate;

    #[test]
    fn the_stages_are_valid_wgsl_with_every_evaluator() {
        let formula = Formula::parse(&every_function().join(" + ")).unwrap();
        validate(&source_with(&Program::new(&formula).interpreter));
        for net_side in [2, 4, 6] {
            validate(&source_with(&patch_evaluator(net_side)));
        }
    }
}
