//! Draws bands and lines into a caller's texture.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;
use wgpu::BufferUsages;

use super::{GridContours, VERTEX_BYTES};
use crate::error::{Error, Result, require};
use crate::extract::gpu::constants;
use crate::extract::gpu::lines::buffers::LineBuffer;
use crate::extract::gpu::lines::room::{self, Totals};
use crate::gpu::{module, shaders};

/// A strip of two triangles.
const BOX_VERTICES: u32 = 4;
/// Where the arguments of the draw that gives each segment a box are, among the totals.
const BOXES_DRAW: u64 = (offset_of!(Totals, draws) + size_of::<[u32; 4]>()) as u64;

/// Both of a segment's vertices, as one instance.
const SEGMENT_LAYOUT: wgpu::VertexBufferLayout = wgpu::VertexBufferLayout {
    array_stride: 2 * VERTEX_BYTES,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &[position_of_end(0), position_of_end(1)],
};

const fn position_of_end(end: u32) -> wgpu::VertexAttribute {
    wgpu::VertexAttribute {
        format: wgpu::VertexFormat::Float32x2,
        offset: end as u64 * VERTEX_BYTES,
        shader_location: end,
    }
}

/// `Paint` in the shader.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PaintUniform {
    line_color: [f32; 4],
    cells: [u32; 2],
    pixels: [f32; 2],
    level_count: u32,
    line_width: f32,
    padding: [u32; 2],
}

/// The numbers of the shader's bindings.
#[derive(Clone, Copy)]
enum PaintBinding {
    Uniform,
    Levels,
    Samples,
    Colors,
    Totals,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Coat {
    Bands,
    Lines,
    /// Shows that the lines did not fit.
    Stripes,
}

/// Compiles each pipeline when a kind of texture first needs it.
#[derive(Default)]
pub(super) struct Painter {
    /// By format and number of samples.
    pipelines: FxHashMap<(Coat, wgpu::TextureFormat, u32), wgpu::RenderPipeline>,
}

pub(super) fn source() -> String {
    let files = shaders!("bands", "embedded/paint");
    constants::constants_in_wgsl() + &room::constants_in_wgsl() + files
}

fn compile(device: &wgpu::Device, coat: Coat, target: &wgpu::Texture) -> wgpu::RenderPipeline {
    let (vertex_entry, fragment_entry, buffers): (_, _, &[_]) = match coat {
        Coat::Bands => ("whole_target", "bands", &[]),
        Coat::Stripes => ("whole_target", "stripes", &[]),
        Coat::Lines => ("segment_box", "stroke", &[Some(SEGMENT_LAYOUT)]),
    };
    let module = module(device, &source());
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(fragment_entry),
        layout: None,
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: Some(vertex_entry),
            compilation_options: Default::default(),
            buffers,
        },
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: Some(fragment_entry),
            compilation_options: Default::default(),
            targets: &[Some(wgpu::ColorTargetState {
                format: target.format(),
                blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                write_mask: wgpu::ColorWrites::ALL,
            })],
        }),
        primitive: wgpu::PrimitiveState {
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..Default::default()
        },
        depth_stencil: None,
        multisample: wgpu::MultisampleState {
            count: target.sample_count(),
            ..Default::default()
        },
        multiview_mask: None,
        cache: None,
    })
}

/// Keeps what is in the texture.
fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    target: &wgpu::Texture,
) -> wgpu::RenderPass<'a> {
    let view = target.create_view(&wgpu::TextureViewDescriptor {
        dimension: Some(wgpu::TextureViewDimension::D2),
        mip_level_count: Some(1),
        array_layer_count: Some(1),
        ..Default::default()
    });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("contours"),
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &view,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Load,
                store: wgpu::StoreOp::Store,
            },
        })],
        ..Default::default()
    })
}

impl GridContours {
    /// Records the drawing of the bands of the samples and levels last [recorded](Self::record).
    /// The grid covers the whole target, with row 0 at the bottom, and is bilinear in each cell.
    ///
    /// `colors` has the red, green, blue and opacity of each band, from the lowest. They are
    /// blended over what is there, and missing data is left as it is.
    ///
    /// # Errors
    /// If nothing has been recorded, there is not one more colour than there are levels, or the
    /// target is not a 2D render attachment that can be blended.
    pub fn draw_bands(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::Texture,
        colors: &[[f32; 4]],
    ) -> Result<()> {
        let paint = self.paint_for(target)?;
        let bands = paint.level_count as usize + 1;
        require!(
            colors.len() == bands,
            "there are {} colours for {bands} bands",
            colors.len()
        );
        let bindings = [
            (
                PaintBinding::Uniform,
                self.upload(&[paint], BufferUsages::UNIFORM),
            ),
            (
                PaintBinding::Levels,
                self.buffers.get(LineBuffer::Levels).clone(),
            ),
            (
                PaintBinding::Samples,
                self.buffers.get(LineBuffer::Samples).clone(),
            ),
            (
                PaintBinding::Colors,
                self.upload(colors, BufferUsages::STORAGE),
            ),
        ];
        let mut pass = begin_pass(encoder, target);
        self.set_coat(&mut pass, Coat::Bands, target, &bindings);
        pass.draw(0..BOX_VERTICES, 0..1);
        Ok(())
    }

    /// Records the drawing of the lines last [recorded](Self::record), antialiased and `width`
    /// pixels wide, placed as by [`draw_bands`](Self::draw_bands). A translucent colour is darker
    /// where segments meet.
    ///
    /// If the segments did not fit the capacity, magenta stripes cover the target in their place.
    ///
    /// # Errors
    /// If nothing has been recorded, the width is not positive, or the target is not a 2D render
    /// attachment that can be blended.
    pub fn draw_lines(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::Texture,
        color: [f32; 4],
        width: f32,
    ) -> Result<()> {
        require!(
            width > 0.0 && width.is_finite(),
            "a line's width must be positive, not {width}"
        );
        let paint = PaintUniform {
            line_color: color,
            line_width: width,
            ..self.paint_for(target)?
        };
        let uniform = self.upload(&[paint], BufferUsages::UNIFORM);
        let totals = self.draw_arguments().clone();

        let mut pass = begin_pass(encoder, target);
        self.set_coat(
            &mut pass,
            Coat::Lines,
            target,
            &[(PaintBinding::Uniform, uniform)],
        );
        pass.set_vertex_buffer(0, self.vertices().slice(..));
        pass.draw_indirect(&totals, BOXES_DRAW);

        self.set_coat(
            &mut pass,
            Coat::Stripes,
            target,
            &[(PaintBinding::Totals, totals)],
        );
        pass.draw(0..BOX_VERTICES, 0..1);
        Ok(())
    }

    fn paint_for(&self, target: &wgpu::Texture) -> Result<PaintUniform> {
        let format = target.format();
        let abilities = format.guaranteed_format_features(self.device.features());
        require!(
            target
                .usage()
                .contains(wgpu::TextureUsages::RENDER_ATTACHMENT)
                && target.dimension() == wgpu::TextureDimension::D2,
            "the target must be a 2D texture with the usage RENDER_ATTACHMENT"
        );
        require!(
            abilities
                .flags
                .contains(wgpu::TextureFormatFeatureFlags::BLENDABLE),
            "colours cannot be blended into a texture of the format {format:?}"
        );
        let too_early =
            || Error::Argument("contours must be recorded before they are drawn".into());
        Ok(PaintUniform {
            cells: self.cells,
            pixels: [target.width() as f32, target.height() as f32],
            level_count: self.level_count.ok_or_else(too_early)?,
            ..Zeroable::zeroed()
        })
    }

    /// `bindings` must be just those that the coat's shaders use.
    fn set_coat(
        &mut self,
        pass: &mut wgpu::RenderPass,
        coat: Coat,
        target: &wgpu::Texture,
        bindings: &[(PaintBinding, wgpu::Buffer)],
    ) {
        let key = (coat, target.format(), target.sample_count());
        let compiled = self.painter.pipelines.entry(key);
        let pipeline = compiled.or_insert_with(|| compile(&self.device, coat, target));
        let entries: Vec<_> = bindings
            .iter()
            .map(|(binding, buffer)| wgpu::BindGroupEntry {
                binding: *binding as u32,
                resource: buffer.as_entire_binding(),
            })
            .collect();
        let bind_group = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &entries,
        });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bind_group, &[]);
    }
}
