//! Colours a picture by a draft's samples: a quick stand-in for filled polygons.

use bytemuck::{Pod, Zeroable};
use wgpu::{BindingResource, BufferUsages};

use super::DraftContours;
use crate::extract::gpu::constants::SQUARE_GROUP;
use crate::extract::gpu::pipelines::SampleStage;
use crate::extract::gpu::workspace::TileBuffer;
use crate::math::{Bounds, step_between};

/// What `shade.wgsl` reads of the tile.
const TILE_BUFFERS: [TileBuffer; 3] =
    [TileBuffer::Uniform, TileBuffer::Levels, TileBuffer::Samples];

/// A pixel's position among the tile's samples is the sum of its column's term and its row's.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PixelTerms {
    of_column: [f32; 2],
    of_row: [f32; 2],
}

impl DraftContours<'_> {
    /// Gives each pixel of `picture`, which shows `domain`, the colour of its band.
    pub fn shade(&mut self, colors: &[[u8; 4]], domain: Bounds, picture: &wgpu::TextureView) {
        let gpu = self.runner.gpu;
        let pipeline = self
            .runner
            .compile(|pipelines| pipelines.sample_stage(SampleStage::Shade));
        let size = [picture.texture().width(), picture.texture().height()];

        let buffers = TILE_BUFFERS.map(|which| (which.binding(), self.runner.buffer(which)));
        let tile_resources = buffers
            .each_ref()
            .map(|(binding, buffer)| (*binding, buffer.as_entire_binding()));
        let colors = gpu.upload(colors, BufferUsages::STORAGE);
        let terms = gpu.upload(&self.pixel_terms(domain, size), BufferUsages::STORAGE);
        let picture_resources = [
            (0, colors.as_entire_binding()),
            (1, terms.as_entire_binding()),
            (2, BindingResource::TextureView(picture)),
        ];

        let mut encoder = gpu.encoder();
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        for (group, resources) in (0..).zip([tile_resources, picture_resources]) {
            let bindings = gpu.bind(&pipeline.get_bind_group_layout(group), &resources);
            pass.set_bind_group(group, &bindings, &[]);
        }
        let [across, down] = size.map(|pixels| pixels.div_ceil(SQUARE_GROUP));
        pass.dispatch_workgroups(across, down, 1);
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
    }

    /// Entry `k` serves both column `k` and row `k` of the picture.
    fn pixel_terms(&self, domain: Bounds, size: [u32; 2]) -> Vec<PixelTerms> {
        let [width, height] = domain.size();
        let index_of_pixel = |column: u32, row: u32| {
            let x = domain.min[0] + width * (f64::from(column) + 0.5) / f64::from(size[0]);
            let y = domain.max[1] - height * (f64::from(row) + 0.5) / f64::from(size[1]);
            self.index_of([x, y])
        };
        let origin = index_of_pixel(0, 0);
        let terms = |k: u32| PixelTerms {
            of_column: index_of_pixel(k, 0).map(|index| index as f32),
            of_row: step_between(origin, index_of_pixel(0, k)).map(|step| step as f32),
        };
        (0..size[0].max(size[1])).map(terms).collect()
    }
}
