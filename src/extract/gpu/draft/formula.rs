//! A formula that is compiled once, and sampled afresh for each view and each parameter.

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages;

use super::{COVERING_VERTICES, DraftDraw, DraftView, ValueUnits, bind_buffers, painting};
use crate::extract::gpu::constants::{
    BOUND, SMALLEST, SQUARE_GROUP, constants_in_wgsl, f32_within,
};
use crate::extract::gpu::records::ParameterRecord;
use crate::extract::gpu::wgsl::function;
use crate::formula::{Formula, MAX_PARAMETERS};
use crate::gpu::{Gpu, compute, module, shaders};

const FILES: &str = shaders!(
    "interval",
    "elementary",
    "special",
    "draft/paint",
    "draft/cells",
    "draft/formula",
);
const VIEW_BINDING: u32 = 2;
const SAMPLES_BINDING: u32 = 3;
const NEW_SAMPLES_BINDING: u32 = 4;
/// The size of the shader's `Sample`.
const SAMPLE_BYTES: usize = 12;
/// Cells grow beyond their usual size to keep to this many a side, which fit one binding.
const MOST_CELLS: u32 = 2048;
/// Levels that are closer than this share of their size are lost in the rounding of f32.
const LEAST_LEVEL_GAP: f64 = 1e-4;

/// `FormulaView` in the shader.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct FormulaView {
    origin: [f32; 2],
    step: [f32; 2],
    samples: [u32; 2],
    cell_pixels: f32,
    padding: u32,
    parameters: [ParameterRecord; MAX_PARAMETERS],
}

pub(crate) struct ResidentFormula {
    sampling: wgpu::ComputePipeline,
    painting: wgpu::RenderPipeline,
    samples: wgpu::Buffer,
}

impl ResidentFormula {
    /// Compiles it, which can take seconds.
    pub fn new(gpu: &Gpu, formula: &Formula) -> Self {
        let ([value, _], _) = formula.tapes();
        let source = constants_in_wgsl() + FILES + &function("formula", "Interval", value);
        let module = module(&gpu.device, &source);
        Self {
            sampling: compute(&gpu.device, None, &module, "sample_formula"),
            painting: painting(gpu, &module),
            samples: gpu.buffer(0, BufferUsages::STORAGE),
        }
    }

    /// `formula` gives the parameters. Returns whether it drew, which it does not where f32 is not
    /// enough.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        formula: &Formula,
        view: &DraftView,
        cell_pixels: u32,
    ) -> bool {
        if !view.is_within_f32([0.0; 2]) || !are_within_f32(view) {
            return false;
        }
        let settings = FormulaView::new(formula, view, cell_pixels);
        let [columns, rows] = settings.samples;
        let bytes = columns as usize * rows as usize * SAMPLE_BYTES;
        if self.samples.size() < bytes as u64 {
            self.samples = gpu.buffer(bytes, BufferUsages::STORAGE);
        }
        let settings = gpu.upload(&[settings], BufferUsages::UNIFORM);
        let buffers = [
            (VIEW_BINDING, &settings),
            (NEW_SAMPLES_BINDING, &self.samples),
        ];
        let bindings = bind_buffers(gpu, &self.sampling.get_bind_group_layout(0), &buffers);

        let mut encoder = gpu.encoder();
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&self.sampling);
        pass.set_bind_group(0, &bindings, &[]);
        let [across, down] = [columns, rows].map(|count| count.div_ceil(SQUARE_GROUP));
        pass.dispatch_workgroups(across, down, 1);
        drop(pass);
        gpu.traffic.lock().passes += 1;

        let draw = DraftDraw {
            pipeline: &self.painting,
            buffers: &[(VIEW_BINDING, &settings), (SAMPLES_BINDING, &self.samples)],
            vertices: COVERING_VERTICES,
            units: ValueUnits::PLAIN,
        };
        view.paint(gpu, encoder, &draw);
        true
    }
}

/// Whether the view's positions and levels are in the range of intervals, and the levels apart.
fn are_within_f32(view: &DraftView) -> bool {
    let least = f64::from(SMALLEST);
    let corners = [view.domain.min, view.domain.max];
    let mut numbers = view.levels.iter().chain(corners.as_flattened());
    let are_apart = |&[low, high]: &[f64; 2]| high - low > (LEAST_LEVEL_GAP * low.abs()).max(least);
    numbers.all(|number| number.abs() < f64::from(BOUND))
        && view.pixel_size().iter().all(|&side| side > least)
        && view.levels.array_windows().all(are_apart)
}

impl FormulaView {
    fn new(formula: &Formula, view: &DraftView, cell_pixels: u32) -> Self {
        let size = view.size();
        let cell_pixels = cell_pixels.max(size[0].max(size[1]).div_ceil(MOST_CELLS));
        let [width, height] = view.pixel_size().map(|side| side * f64::from(cell_pixels));
        let top_left = [view.domain.min[0], view.domain.max[1]];

        let mut parameters = [ParameterRecord::zeroed(); MAX_PARAMETERS];
        let (_, values) = formula.tapes();
        for (record, &value) in parameters.iter_mut().zip(values) {
            *record = ParameterRecord::new(value);
        }
        Self {
            origin: top_left.map(|at| f32_within(at, BOUND)),
            step: [width, -height].map(|side| f32_within(side, BOUND)),
            samples: size.map(|side| side.div_ceil(cell_pixels) + 1),
            cell_pixels: cell_pixels as f32,
            padding: 0,
            parameters,
        }
    }
}
