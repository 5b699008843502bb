//! Draws passes with wgpu, a tile of the picture at a time.

use bytemuck::{Pod, Zeroable};
use wgpu::{BindingResource, BufferUsages, TextureUsages};

use super::painter::{COLOR, COVERAGE, Painter};
use super::primitives::{Capsule, FillEdge, Pass, passes};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::plot::scene::{Color, Scene};

/// This many primitives fit in one binding, and well within one dispatch.
const BATCH: usize = 1 << 20;
/// As in fill.wgsl.
const WORKGROUP_SIZE: usize = 64;
/// Two triangles.
const VERTICES_A_CAPSULE: u32 = 6;

// The shaders' binding numbers.
const CANVAS_BINDING: u32 = 0;
const EDGES_BINDING: u32 = 1;
const CHANGES_BINDING: u32 = 2;
const SETTLED_BINDING: u32 = 3;
const FILLED_LAYER_BINDING: u32 = 4;
const CAPSULES_BINDING: u32 = 1;
const FINISHED_LAYER_BINDING: u32 = 0;

/// A rectangle of a picture: `Canvas` in canvas.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PictureTile {
    pub origin: [u32; 2],
    pub size: [u32; 2],
}

/// A tile, and the textures it is drawn in.
pub(crate) struct Canvas<'a> {
    pub gpu: &'a Gpu,
    pub painter: &'a Painter,
    tile: PictureTile,
    uniform: wgpu::Buffer,
    target: wgpu::TextureView,
    /// One pass, before it is laid over the target.
    layer: wgpu::TextureView,
    coverage: wgpu::TextureView,
    /// Whether the layer holds strokes that are not yet on the target.
    is_stroking: bool,
}

/// The picture's pixels, premultiplied.
pub(crate) fn render(gpu: &Gpu, painter: &Painter, scene: &Scene) -> Result<Vec<[u8; 4]>> {
    let passes = passes(scene);
    let [width, height] = scene.size.map(|side| side as usize);
    let mut pixels = vec![[0; 4]; width * height];
    for tile in tiles(scene.size, gpu.limits.tile_pixels) {
        let mut canvas = Canvas::new(gpu, painter, tile, scene.background);
        for pass in &passes {
            match pass {
                Pass::Fill(edges) => canvas.fill(edges),
                Pass::Stroke(capsules) => canvas.stroke(capsules),
            }
            canvas.lay_over();
        }
        canvas.read_into(&mut pixels, width)?;
    }
    Ok(pixels)
}

fn tiles([width, height]: [u32; 2], side: u32) -> Vec<PictureTile> {
    let mut tiles = Vec::new();
    for y in (0..height).step_by(side as usize) {
        for x in (0..width).step_by(side as usize) {
            tiles.push(PictureTile {
                origin: [x, y],
                size: [side.min(width - x), side.min(height - y)],
            });
        }
    }
    tiles
}

pub(crate) fn texture(
    gpu: &Gpu,
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    usage: TextureUsages,
) -> wgpu::TextureView {
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width,
            height,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    });
    texture.create_view(&Default::default())
}

/// Begins a pass on a target. If a colour is given, the target and its coverage are first cleared.
pub(crate) fn begin_pass<'e>(
    encoder: &'e mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    clear: Option<Color>,
    coverage: Option<&wgpu::TextureView>,
) -> wgpu::RenderPass<'e> {
    let clear_color = clear.map(|color| {
        let [r, g, b, a] = color
            .premultiplied()
            .map(|channel| f64::from(channel) / 255.0);
        wgpu::Color { r, g, b, a }
    });
    let target = wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: operations(clear_color),
    };
    let coverage = coverage.map(|view| wgpu::RenderPassDepthStencilAttachment {
        view,
        // Depth is one less the coverage.
        depth_ops: Some(operations(clear.map(|_| 1.0))),
        stencil_ops: None,
    });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(target)],
        depth_stencil_attachment: coverage,
        ..Default::default()
    })
}

fn operations<T>(clear: Option<T>) -> wgpu::Operations<T> {
    wgpu::Operations {
        load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear),
        store: wgpu::StoreOp::Store,
    }
}

impl<'a> Canvas<'a> {
    pub fn new(gpu: &'a Gpu, painter: &'a Painter, tile: PictureTile, background: Color) -> Self {
        let attachment = |format, usage: TextureUsages| {
            texture(
                gpu,
                tile.size,
                format,
                usage | TextureUsages::RENDER_ATTACHMENT,
            )
        };
        let target = attachment(COLOR, TextureUsages::COPY_SRC);
        let mut encoder = gpu.encoder();
        begin_pass(&mut encoder, &target, Some(background), None);
        gpu.queue.submit([encoder.finish()]);
        Self {
            gpu,
            painter,
            tile,
            uniform: gpu.upload(&[tile], BufferUsages::UNIFORM),
            target,
            layer: attachment(
                COLOR,
                TextureUsages::STORAGE_BINDING | TextureUsages::TEXTURE_BINDING,
            ),
            coverage: attachment(COVERAGE, TextureUsages::empty()),
            is_stroking: false,
        }
    }

    /// Binds the tile's place along with a stage's own resources.
    fn bind(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: &[(u32, BindingResource)],
    ) -> wgpu::BindGroup {
        let mut all = vec![(CANVAS_BINDING, self.uniform.as_entire_binding())];
        all.extend_from_slice(resources);
        self.gpu.bind(layout, &all)
    }

    fn dispatch(
        &self,
        pipeline: &wgpu::ComputePipeline,
        resources: &[(u32, BindingResource)],
        invocations: usize,
    ) {
        let bindings = self.bind(&pipeline.get_bind_group_layout(0), resources);
        let mut encoder = self.gpu.encoder();
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(invocations.div_ceil(WORKGROUP_SIZE) as u32, 1, 1);
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
    }

    /// Replaces the layer by the regions between the edges.
    fn fill(&self, edges: &[FillEdge]) {
        let [width, height] = self.tile.size.map(|side| side as usize);
        let changes = self.gpu.buffer(
            size_of::<[i32; 4]>() * width * height,
            BufferUsages::STORAGE,
        );
        for batch in edges.chunks(BATCH) {
            let buffer = self.gpu.upload(batch, BufferUsages::STORAGE);
            let resources = [
                (EDGES_BINDING, buffer.as_entire_binding()),
                (CHANGES_BINDING, changes.as_entire_binding()),
            ];
            self.dispatch(&self.painter.accumulate, &resources, batch.len());
        }
        let resources = [
            (SETTLED_BINDING, changes.as_entire_binding()),
            (
                FILLED_LAYER_BINDING,
                BindingResource::TextureView(&self.layer),
            ),
        ];
        self.dispatch(&self.painter.resolve, &resources, height);
    }

    /// Adds capsules to the strokes in the layer.
    fn stroke(&mut self, capsules: &[Capsule]) {
        for batch in capsules.chunks(BATCH) {
            let buffer = self.gpu.upload(batch, BufferUsages::STORAGE);
            let resources = [(CAPSULES_BINDING, buffer.as_entire_binding())];
            let vertices = 0..VERTICES_A_CAPSULE * batch.len() as u32;
            self.stroke_with(&self.painter.listed, &resources, |pass| {
                pass.draw(vertices, 0..1)
            });
        }
    }

    /// Adds whatever `draw` draws to the strokes in the layer.
    pub fn stroke_with(
        &mut self,
        pipeline: &wgpu::RenderPipeline,
        resources: &[(u32, BindingResource)],
        draw: impl FnOnce(&mut wgpu::RenderPass),
    ) {
        let bindings = self.bind(&pipeline.get_bind_group_layout(0), resources);
        let clear = (!self.is_stroking).then_some(Color::TRANSPARENT);
        let mut encoder = self.gpu.encoder();
        let mut pass = begin_pass(&mut encoder, &self.layer, clear, Some(&self.coverage));
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        draw(&mut pass);
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
        self.is_stroking = true;
    }

    /// Lays the layer over the target.
    fn lay_over(&mut self) {
        let pipeline = &self.painter.composite;
        let resources = [(
            FINISHED_LAYER_BINDING,
            BindingResource::TextureView(&self.layer),
        )];
        let bindings = self
            .gpu
            .bind(&pipeline.get_bind_group_layout(0), &resources);
        let mut encoder = self.gpu.encoder();
        let mut pass = begin_pass(&mut encoder, &self.target, None, None);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        // One triangle covers the target.
        pass.draw(0..3, 0..1);
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
        self.is_stroking = false;
    }

    /// Copies the target to its place in the whole picture.
    fn read_into(&self, picture: &mut [[u8; 4]], picture_width: usize) -> Result<()> {
        let [left, top] = self.tile.origin.map(|side| side as usize);
        let [width, height] = self.tile.size.map(|side| side as usize);
        let row_bytes = width * size_of::<[u8; 4]>();
        let stride = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        let length = stride * height;
        let buffer = self
            .gpu
            .buffer(length, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let destination = wgpu::TexelCopyBufferInfo {
            buffer: &buffer,
            layout: wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(stride as u32),
                rows_per_image: None,
            },
        };
        let texture = self.target.texture();
        let mut encoder = self.gpu.encoder();
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        self.gpu.finish_and_read(encoder, &buffer, length, |bytes| {
            let picture_rows = picture.chunks_mut(picture_width).skip(top);
            for (pixels, row) in picture_rows.zip(bytes.chunks(stride)) {
                let pixels = &mut pixels[left..left + width];
                pixels.as_flattened_mut().copy_from_slice(&row[..row_bytes]);
            }
        })
    }
}
