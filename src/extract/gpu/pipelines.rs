//! The compiled stages: those that last as long as the device, and a few recent formulas'.

use std::sync::OnceLock;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::lines::LineCache;
use super::refine::RefiningCache;
use super::wgsl::{FormulaKey, formula_stages, sample_stages};
use super::workspace::{Workspace, bind_group_layout};
use crate::gpu::{Gpu, compute, module};

/// Enough to go back and forth in the window's gallery, while one that is being typed cannot fill
/// the memory.
const FORMULAS_KEPT: usize = 16;

/// What contouring keeps with each device.
pub(super) struct DeviceCache {
    pub pipelines: Pipelines,
    pub refining: RefiningCache,
    /// A run holds this for as long as it uses the device.
    pub workspace: Mutex<Workspace>,
    pub lines: LineCache,
}

impl DeviceCache {
    pub fn of(gpu: &Gpu) -> &Self {
        gpu.attachment(|| Self {
            pipelines: Pipelines::new(&gpu.device),
            refining: RefiningCache::default(),
            workspace: Mutex::default(),
            lines: LineCache::default(),
        })
    }
}

/// A stage that is the same for every field.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum SampleStage {
    Classify,
    Emit,
}

impl SampleStage {
    pub fn entry_point(self) -> &'static str {
        match self {
            Self::Classify => "classify",
            Self::Emit => "emit",
        }
    }
}

/// The stages that are compiled for each formula.
#[derive(Clone)]
pub(super) struct FormulaPipelines {
    pub evaluate: wgpu::ComputePipeline,
    pub inspect: wgpu::ComputePipeline,
}

/// Each is compiled when it is first asked for.
pub(super) struct Pipelines {
    device: wgpu::Device,
    pub bindings: wgpu::BindGroupLayout,
    layout: wgpu::PipelineLayout,
    sample_module: OnceLock<wgpu::ShaderModule>,
    sample_stages: Mutex<FxHashMap<SampleStage, wgpu::ComputePipeline>>,
    /// The newest first.
    formulas: Mutex<Vec<(FormulaKey, FormulaPipelines)>>,
}

impl Pipelines {
    fn new(device: &wgpu::Device) -> Self {
        let bindings = bind_group_layout(device);
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&bindings)],
            immediate_size: 0,
        });
        Self {
            device: device.clone(),
            bindings,
            layout,
            sample_module: OnceLock::new(),
            sample_stages: Mutex::default(),
            formulas: Mutex::default(),
        }
    }

    pub fn sample_stage(&self, stage: SampleStage) -> wgpu::ComputePipeline {
        let mut compiled = self.sample_stages.lock();
        let pipeline = compiled.entry(stage).or_insert_with(|| self.compile(stage));
        pipeline.clone()
    }

    fn compile(&self, stage: SampleStage) -> wgpu::ComputePipeline {
        let module = self
            .sample_module
            .get_or_init(|| module(&self.device, &sample_stages()));
        compute(
            &self.device,
            Some(&self.layout),
            module,
            stage.entry_point(),
        )
    }

    pub fn formula(&self, key: FormulaKey) -> FormulaPipelines {
        let mut formulas = self.formulas.lock();
        if let Some((_, pipelines)) = formulas.iter().find(|(known, _)| *known == key) {
            return pipelines.clone();
        }
        let module = module(&self.device, &formula_stages(&key));
        let pipelines = FormulaPipelines {
            evaluate: compute(&self.device, Some(&self.layout), &module, "evaluate"),
            inspect: compute(&self.device, Some(&self.layout), &module, "inspect"),
        };
        formulas.insert(0, (key, pipelines.clone()));
        formulas.truncate(FORMULAS_KEPT);
        pipelines
    }
}

/// For tests of the whole pipeline to look inside.
#[cfg(test)]
pub(crate) mod probes {
    use super::*;
    use crate::extract::gpu::lines::stages::Owners;

    pub(crate) fn formulas_compiled(gpu: &Gpu) -> usize {
        DeviceCache::of(gpu).pipelines.formulas.lock().len()
    }

    /// Changes the source of a grid's stages, on a device that has not yet used them.
    pub(crate) fn plant_fault(gpu: &Gpu, right: &str, wrong: &str) {
        let source = Owners::Cells.source();
        assert!(source.contains(right));
        let faulty = || source.replace(right, wrong);
        DeviceCache::of(gpu)
            .lines
            .pipelines(gpu, Owners::Cells, faulty);
    }
}
