//! The contouring pipelines: those that last as long as the device, and a few recent formulas'.

use std::sync::OnceLock;

use parking_lot::Mutex;

use super::workspace::Workspace;
use crate::gpu::{Gpu, compute, module};

use super::wgsl::{FormulaKey, formula_stages, sample_stages};

const FORMULAS_KEPT: usize = 16;

pub(crate) struct Pipelines {
    device: wgpu::Device,
    /// One layout serves every stage, so one bind group does too.
    pub bindings: wgpu::BindGroupLayout,
    layout: wgpu::PipelineLayout,
    pub workspace: Mutex<Workspace>,
    module: OnceLock<wgpu::ShaderModule>,
    stages: Mutex<Vec<(&'static str, wgpu::ComputePipeline)>>,
    formulas: Mutex<Vec<(FormulaKey, [wgpu::ComputePipeline; 2])>>,
}

impl Pipelines {
    pub fn of(gpu: &Gpu) -> &Self {
        gpu.attachment(|| Self::new(&gpu.device))
    }

    fn new(device: &wgpu::Device) -> Self {
        let entry = |binding: u32| {
            let ty = if binding == 0 {
                wgpu::BufferBindingType::Uniform
            } else {
                wgpu::BufferBindingType::Storage {
                    read_only: binding <= 2,
                }
            };
            let ty = wgpu::BindingType::Buffer {
                ty,
                has_dynamic_offset: false,
                min_binding_size: None,
            };
            wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::COMPUTE,
                ty,
                count: None,
            }
        };
        let entries: Vec<_> = (0..=8).map(entry).collect();
        let bindings = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&bindings)],
            immediate_size: 0,
        });
        Self {
            device: device.clone(),
            bindings,
            layout,
            workspace: Mutex::default(),
            module: OnceLock::new(),
            stages: Mutex::default(),
            formulas: Mutex::default(),
        }
    }

    /// A stage that works on samples, by its entry point.
    pub fn stage(&self, entry: &'static str) -> wgpu::ComputePipeline {
        self.cached(entry, Some(&self.layout))
    }

    /// `shade`, which has bindings of its own.
    #[cfg(feature = "viewer")]
    pub fn shading(&self) -> wgpu::ComputePipeline {
        self.cached("shade", None)
    }

    fn cached(
        &self,
        entry: &'static str,
        layout: Option<&wgpu::PipelineLayout>,
    ) -> wgpu::ComputePipeline {
        let mut stages = self.stages.lock();
        let known = stages
            .iter()
            .position(|(name, _)| *name == entry)
            .unwrap_or_else(|| {
                let module = self
                    .module
                    .get_or_init(|| module(&self.device, &sample_stages()));
                stages.push((entry, compute(&self.device, layout, module, entry)));
                stages.len() - 1
            });
        stages[known].1.clone()
    }

    /// A formula's `evaluate` and `inspect`.
    pub fn formula(&self, key: FormulaKey) -> [wgpu::ComputePipeline; 2] {
        let mut formulas = self.formulas.lock();
        if let Some((_, stages)) = formulas.iter().find(|(known, _)| *known == key) {
            return stages.clone();
        }
        let module = module(&self.device, &formula_stages(&key));
        let stages = ["evaluate", "inspect"]
            .map(|entry| compute(&self.device, Some(&self.layout), &module, entry));
        formulas.insert(0, (key, stages.clone()));
        formulas.truncate(FORMULAS_KEPT);
        stages
    }

    #[cfg(test)]
    pub fn formulas_compiled(&self) -> usize {
        self.formulas.lock().len()
    }

    /// Puts other source in place of the sample stages, to see that a comparison notices.
    #[cfg(test)]
    pub fn replace_sample_stages(&self, source: &str) {
        assert!(self.module.set(module(&self.device, source)).is_ok());
    }
}
