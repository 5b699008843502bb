//! Draws passes with wgpu, a tile of the picture at a time.

use wgpu::{BindingResource, BufferUsages as Usage, TextureUsages};

use super::painter::{COLOR, COVERAGE, Painter};
use super::primitives::{Capsule, Edge, Pass, passes};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::plot::scene::{Color, Scene};

/// Primitives in one binding, and well within one dispatch.
const BATCH: usize = 1 << 20;

/// A rectangle of a picture, and the textures it is drawn in.
pub(crate) struct Canvas<'a> {
    pub gpu: &'a Gpu,
    pub painter: &'a Painter,
    uniform: wgpu::Buffer,
    size: [u32; 2],
    target: wgpu::TextureView,
    /// One pass, before it is laid over the target.
    layer: wgpu::TextureView,
    coverage: wgpu::TextureView,
    /// Whether the layer holds strokes that are not yet on the target.
    stroking: bool,
}

/// The origin and size of each tile of a picture.
fn tiles(gpu: &Gpu, [width, height]: [u32; 2]) -> impl Iterator<Item = [[u32; 2]; 2]> + use<> {
    let side = gpu.limits.tile_pixels;
    let starts = move |length: u32| (0..length).step_by(side as usize);
    starts(height).flat_map(move |y| {
        starts(width).map(move |x| [[x, y], [side.min(width - x), side.min(height - y)]])
    })
}

/// The picture's pixels, premultiplied.
pub(crate) fn render(gpu: &Gpu, painter: &Painter, scene: &Scene) -> Result<Vec<[u8; 4]>> {
    let passes = passes(scene);
    render_with(gpu, painter, scene.size, scene.background, |canvas| {
        passes.iter().for_each(|pass| canvas.draw(pass));
        Ok(())
    })
}

/// The pixels of a picture whose every tile is drawn by `draw`.
pub(crate) fn render_with(
    gpu: &Gpu,
    painter: &Painter,
    size: [u32; 2],
    background: Color,
    mut draw: impl FnMut(&mut Canvas) -> Result<()>,
) -> Result<Vec<[u8; 4]>> {
    let mut pixels = vec![[0; 4]; size[0] as usize * size[1] as usize];
    for tile @ [[x, y], _] in tiles(gpu, size) {
        let mut canvas = Canvas::new(gpu, painter, tile, background);
        draw(&mut canvas)?;
        canvas.read(
            &mut pixels[y as usize * size[0] as usize + x as usize..],
            size[0] as usize,
        )?;
    }
    Ok(pixels)
}

pub(crate) fn texture(
    gpu: &Gpu,
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    usage: TextureUsages,
) -> wgpu::TextureView {
    let (size, dimension) = (
        wgpu::Extent3d {
            width,
            height,
            depth_or_array_layers: 1,
        },
        wgpu::TextureDimension::D2,
    );
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension,
        format,
        usage,
        view_formats: &[],
    };
    gpu.device
        .create_texture(&descriptor)
        .create_view(&Default::default())
}

/// Begins a pass on a target, which is first cleared if a colour is given.
pub(crate) fn begin_pass<'e>(
    encoder: &'e mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    clear: Option<Color>,
    coverage: Option<&wgpu::TextureView>,
) -> wgpu::RenderPass<'e> {
    let store = wgpu::StoreOp::Store;
    let load = clear.map_or(wgpu::LoadOp::Load, |color| {
        let [r, g, b, a] = color
            .premultiplied()
            .map(|channel| f64::from(channel) / 255.0);
        wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a })
    });
    let depth_ops = Some(wgpu::Operations {
        load: clear.map_or(wgpu::LoadOp::Load, |_| wgpu::LoadOp::Clear(1.0)),
        store,
    });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations { load, store },
        })],
        depth_stencil_attachment: coverage.map(|view| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops,
            stencil_ops: None,
        }),
        ..Default::default()
    })
}

impl<'a> Canvas<'a> {
    pub fn new(
        gpu: &'a Gpu,
        painter: &'a Painter,
        tile @ [_, size]: [[u32; 2]; 2],
        background: Color,
    ) -> Self {
        let texture = |format, usage: TextureUsages| {
            texture(gpu, size, format, usage | TextureUsages::RENDER_ATTACHMENT)
        };
        let target = texture(COLOR, TextureUsages::COPY_SRC);
        let layer = texture(
            COLOR,
            TextureUsages::STORAGE_BINDING | TextureUsages::TEXTURE_BINDING,
        );
        let mut encoder = gpu.encoder();
        begin_pass(&mut encoder, &target, Some(background), None);
        gpu.queue.submit([encoder.finish()]);
        Self {
            gpu,
            painter,
            uniform: gpu.upload(&tile, Usage::UNIFORM),
            size,
            target,
            layer,
            coverage: texture(COVERAGE, TextureUsages::empty()),
            stroking: false,
        }
    }

    pub fn draw(&mut self, pass: &Pass) {
        match pass {
            Pass::Fill(edges) => self.fill(edges),
            Pass::Stroke(capsules) => self.stroke(capsules),
        }
        self.lay_over();
    }

    fn fill(&mut self, edges: &[Edge]) {
        let (
            gpu,
            Painter {
                accumulate,
                resolve,
                ..
            },
        ) = (self.gpu, self.painter);
        let changes = gpu.buffer(
            16 * self.size[0] as usize * self.size[1] as usize,
            Usage::STORAGE,
        );
        let dispatch = |pipeline: &wgpu::ComputePipeline,
                        resources: [(u32, BindingResource); 2],
                        count: usize| {
            let [first, second] = resources;
            let bindings = gpu.bind(
                &pipeline.get_bind_group_layout(0),
                &[(0, self.uniform.as_entire_binding()), first, second],
            );
            let mut encoder = gpu.encoder();
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.dispatch_workgroups(count.div_ceil(64) as u32, 1, 1);
            drop(pass);
            gpu.queue.submit([encoder.finish()]);
        };
        for batch in edges.chunks(BATCH) {
            dispatch(
                accumulate,
                [
                    (1, gpu.upload(batch, Usage::STORAGE).as_entire_binding()),
                    (2, changes.as_entire_binding()),
                ],
                batch.len(),
            );
        }
        dispatch(
            resolve,
            [
                (3, changes.as_entire_binding()),
                (4, BindingResource::TextureView(&self.layer)),
            ],
            self.size[1] as usize,
        );
    }

    /// Adds capsules to the strokes in the layer.
    pub fn stroke(&mut self, capsules: &[Capsule]) {
        for batch in capsules.chunks(BATCH) {
            let buffer = self.gpu.upload(batch, Usage::STORAGE);
            self.stroke_with(
                &self.painter.listed,
                &[(1, buffer.as_entire_binding())],
                |pass| pass.draw(0..6 * batch.len() as u32, 0..1),
            );
        }
    }

    /// Adds whatever `draw` draws to the strokes in the layer.
    pub fn stroke_with(
        &mut self,
        pipeline: &wgpu::RenderPipeline,
        resources: &[(u32, BindingResource)],
        draw: impl FnOnce(&mut wgpu::RenderPass),
    ) {
        let bindings = self.gpu.bind(
            &pipeline.get_bind_group_layout(0),
            &[&[(0, self.uniform.as_entire_binding())], resources].concat(),
        );
        let mut encoder = self.gpu.encoder();
        let mut pass = begin_pass(
            &mut encoder,
            &self.layer,
            (!self.stroking).then_some(Color::TRANSPARENT),
            Some(&self.coverage),
        );
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        draw(&mut pass);
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
        self.stroking = true;
    }

    /// The strokes so far, for the caller to lay over something else. The next begin a new layer.
    #[cfg(feature = "viewer")]
    pub fn take_strokes(&mut self) -> wgpu::TextureView {
        self.stroking = false;
        self.layer.clone()
    }

    /// Lays the layer over the target.
    pub fn lay_over(&mut self) {
        let bindings = self.gpu.bind(
            &self.painter.composite.get_bind_group_layout(0),
            &[(0, BindingResource::TextureView(&self.layer))],
        );
        let mut encoder = self.gpu.encoder();
        let mut pass = begin_pass(&mut encoder, &self.target, None, None);
        pass.set_pipeline(&self.painter.composite);
        pass.set_bind_group(0, &bindings, &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
        self.stroking = false;
    }

    /// Copies the target to the top left of `out`, whose rows are `stride` pixels apart.
    fn read(&self, out: &mut [[u8; 4]], stride: usize) -> Result<()> {
        let (texture, width) = (self.target.texture(), self.size[0] as usize);
        let row_bytes = (4 * self.size[0]).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let bytes = row_bytes as usize * self.size[1] as usize;
        let buffer = self.gpu.buffer(bytes, Usage::MAP_READ | Usage::COPY_DST);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(row_bytes),
            rows_per_image: None,
        };
        let mut encoder = self.gpu.encoder();
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo {
                buffer: &buffer,
                layout,
            },
            texture.size(),
        );
        self.gpu.finish_and_read(encoder, &buffer, bytes, |bytes| {
            out.chunks_mut(stride)
                .zip(bytes.chunks(row_bytes as usize))
                .for_each(|(out, row)| {
                    out[..width]
                        .as_flattened_mut()
                        .copy_from_slice(&row[..4 * width])
                });
        })
    }
}
