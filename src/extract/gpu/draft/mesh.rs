//! A mesh that is uploaded once, and drawn as its triangles.

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages;

use super::{DraftDraw, DraftView, ValueUnits, painting};
use crate::extract::gpu::constants::constants_in_wgsl;
use crate::field::Mesh;
use crate::gpu::{Gpu, module, shaders};
use crate::levels::ValueRange;
use crate::math::{Bounds, Point};

const FILES: &str = shaders!("draft/paint", "draft/mesh");
const VIEW_BINDING: u32 = 2;
const NODES_BINDING: u32 = 3;
const CORNERS_BINDING: u32 = 4;

/// `Node` in the shader.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct NodeRecord {
    position: [f32; 2],
    value: f32,
}

/// `MeshView` in the shader.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MeshView {
    centre: [f32; 2],
    scale: [f32; 2],
}

pub(crate) struct ResidentMesh {
    bounds: Bounds,
    units: ValueUnits,
    nodes: wgpu::Buffer,
    corners: wgpu::Buffer,
    corner_count: u32,
    pipeline: wgpu::RenderPipeline,
}

impl ResidentMesh {
    /// `None` if its nodes or its triangles do not fit one binding.
    pub fn new(gpu: &Gpu, mesh: &Mesh) -> Option<Self> {
        let node_bytes = mesh.points.len() * size_of::<NodeRecord>();
        if node_bytes.max(size_of_val(&mesh.triangles[..])) > gpu.limits.binding_bytes {
            return None;
        }
        let bounds = mesh.bounds();
        let units = ValueUnits::of(ValueRange::of(mesh.values.iter().copied()));
        let record = |(&point, &value): (&Point, &f64)| NodeRecord {
            position: from_centre(bounds, point),
            value: units.apply(value),
        };
        let nodes: Vec<NodeRecord> = mesh.points.iter().zip(&mesh.values).map(record).collect();
        let module = module(&gpu.device, &(constants_in_wgsl() + FILES));
        Some(Self {
            bounds,
            units,
            nodes: gpu.upload(&nodes, BufferUsages::STORAGE),
            corners: gpu.upload(&mesh.triangles, BufferUsages::STORAGE),
            corner_count: mesh.triangles.as_flattened().len() as u32,
            pipeline: painting(gpu, &module),
        })
    }

    /// Returns whether it drew, which it does not where f32 is not enough.
    pub fn draw(&self, gpu: &Gpu, view: &DraftView) -> bool {
        if !view.is_within_f32(self.bounds.centre()) {
            return false;
        }
        // Clip space is 2 across.
        let scale = |axis: usize| 2.0 * self.bounds.size()[axis] / view.domain.size()[axis];
        let settings = MeshView {
            centre: from_centre(self.bounds, view.domain.centre()),
            scale: [0, 1].map(|axis| scale(axis) as f32),
        };
        let settings = gpu.upload(&[settings], BufferUsages::UNIFORM);
        let draw = DraftDraw {
            pipeline: &self.pipeline,
            buffers: &[
                (VIEW_BINDING, &settings),
                (NODES_BINDING, &self.nodes),
                (CORNERS_BINDING, &self.corners),
            ],
            vertices: self.corner_count,
            units: self.units,
        };
        view.paint(gpu, gpu.encoder(), &draw);
        true
    }
}

/// In shares of the sides of `bounds`.
fn from_centre(bounds: Bounds, point: Point) -> [f32; 2] {
    [0, 1].map(|axis| ((point[axis] - bounds.centre()[axis]) / bounds.size()[axis]) as f32)
}
