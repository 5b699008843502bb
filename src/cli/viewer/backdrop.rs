//! The map's paper and pictures, drawn under the controls.
//!
//! egui could draw them, but a software adapter runs every branch of its general shader for each
//! pixel.

use egui::{Pos2, Rect, Vec2};
use wgpu::{BindingResource, BufferUsages, FilterMode, TextureUsages, TextureView};

use crate::gpu::{Gpu, module, shaders};
use crate::plot::render::canvas::{begin_pass, texture};
use crate::plot::render::painter::{COLOR, Output, drawing};
use crate::plot::scene::Color;

const BACKDROP_SHADER: &str = shaders!("backdrop");
/// Two triangles.
const RECTANGLE_VERTICES: u32 = 6;
const BYTES_PER_PIXEL: u32 = 4;

pub(super) struct Backdrop {
    pipeline: wgpu::RenderPipeline,
    sampler: wgpu::Sampler,
    paper: Color,
    /// This frame's, bottom first.
    layers: Vec<BackdropLayer>,
}

struct BackdropLayer {
    picture: TextureView,
    /// In points.
    in_window: Rect,
    /// The part of the picture that goes there, in fractions of it.
    in_picture: Rect,
}

/// Makes a picture of premultiplied pixels.
pub(super) fn upload(gpu: &Gpu, size: [u32; 2], pixels: &[[u8; 4]]) -> TextureView {
    let usage = TextureUsages::COPY_DST | TextureUsages::TEXTURE_BINDING;
    let picture = texture(gpu, size, COLOR, usage);
    gpu.queue.write_texture(
        picture.texture().as_image_copy(),
        pixels.as_flattened(),
        packed_rows(size[0]),
        picture.texture().size(),
    );
    picture
}

fn packed_rows(width: u32) -> wgpu::TexelCopyBufferLayout {
    wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(BYTES_PER_PIXEL * width),
        rows_per_image: None,
    }
}

impl Backdrop {
    /// For targets of this format.
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        let fragment_stage = if format.is_srgb() {
            "decoded"
        } else {
            "as_stored"
        };
        let shader = module(device, BACKDROP_SHADER);
        let stages = ["placed", fragment_stage];
        let smooth = wgpu::SamplerDescriptor {
            mag_filter: FilterMode::Linear,
            min_filter: FilterMode::Linear,
            ..Default::default()
        };
        Self {
            pipeline: drawing(device, &shader, stages, Output::Over(format)),
            sampler: device.create_sampler(&smooth),
            paper: Color::WHITE,
            layers: Vec::new(),
        }
    }

    /// Forgets the last frame's pictures.
    pub fn start_frame(&mut self, paper: Color) {
        self.paper = paper;
        self.layers.clear();
    }

    /// Adds a picture that fills `place`, as far as that lies within `clip`.
    pub fn add(&mut self, picture: &TextureView, place: Rect, clip: Rect) {
        let visible = place.intersect(clip);
        if visible.is_positive() && place.is_finite() {
            self.layers.push(BackdropLayer {
                picture: picture.clone(),
                in_window: visible,
                in_picture: as_fractions(visible, place),
            });
        }
    }

    /// Fills `target`, whose size is given in points. The caller can draw more in the same pass.
    pub fn draw<'e>(
        &self,
        gpu: &Gpu,
        encoder: &'e mut wgpu::CommandEncoder,
        target: &TextureView,
        target_size: Vec2,
    ) -> wgpu::RenderPass<'e> {
        let window = Rect::from_min_size(Pos2::ZERO, target_size);
        let mut pass = begin_pass(encoder, target, Some(self.paper), None);
        pass.set_pipeline(&self.pipeline);
        for layer in &self.layers {
            pass.set_bind_group(0, &self.bindings(gpu, layer, window), &[]);
            pass.draw(0..RECTANGLE_VERTICES, 0..1);
        }
        pass
    }

    fn bindings(&self, gpu: &Gpu, layer: &BackdropLayer, window: Rect) -> wgpu::BindGroup {
        // The shader's `Placement`.
        let rectangles = [as_fractions(layer.in_window, window), layer.in_picture];
        let corners = rectangles.map(|Rect { min, max }| [min.x, min.y, max.x, max.y]);
        let placement = gpu.upload(&corners, BufferUsages::UNIFORM);
        let resources = [
            (0, placement.as_entire_binding()),
            (1, BindingResource::TextureView(&layer.picture)),
            (2, BindingResource::Sampler(&self.sampler)),
        ];
        gpu.bind(&self.pipeline.get_bind_group_layout(0), &resources)
    }
}

fn as_fractions(part: Rect, whole: Rect) -> Rect {
    let fraction = |corner: Pos2| ((corner - whole.min) / whole.size()).to_pos2();
    Rect::from_min_max(fraction(part.min), fraction(part.max))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::AdapterChoice;

    /// The least width whose rows can be copied to a buffer with no padding.
    const WIDTH: u32 = 64;
    const HEIGHT: u32 = 2;

    /// The target's bytes, at two pixels to a point.
    fn drawn(gpu: &Gpu, backdrop: &Backdrop, format: wgpu::TextureFormat) -> Vec<u8> {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let target = texture(gpu, [WIDTH, HEIGHT], format, usage);
        let size_in_points = Vec2::new(WIDTH as f32, HEIGHT as f32) / 2.0;
        let mut encoder = gpu.encoder();
        drop(backdrop.draw(gpu, &mut encoder, &target, size_in_points));

        let bytes = (BYTES_PER_PIXEL * WIDTH * HEIGHT) as usize;
        let buffer = gpu.buffer(bytes, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let destination = wgpu::TexelCopyBufferInfo {
            buffer: &buffer,
            layout: packed_rows(WIDTH),
        };
        let source = target.texture();
        encoder.copy_texture_to_buffer(source.as_image_copy(), destination, source.size());
        gpu.finish_and_read(encoder, &buffer, bytes, <[u8]>::to_vec)
            .unwrap()
    }

    #[test]
    fn a_picture_is_placed_clipped_and_keeps_its_colours_on_either_kind_of_surface() {
        let gpu = Gpu::shared(AdapterChoice::Any).unwrap();
        let top_row = [[200, 100, 5, 255], [0, 60, 250, 255]];
        let bottom_row = [[30, 180, 90, 255], [128, 128, 128, 255]];
        let picture = upload(&gpu, [2, 2], &[top_row, bottom_row].concat());
        // The picture's columns fall on pixels 1 and 2, and the first is cut off.
        let place = Rect::from_x_y_ranges(0.5..=1.5, 0.0..=1.0);
        let clip = Rect::everything_right_of(1.0);
        let mut expected = [[[255; 4]; WIDTH as usize]; HEIGHT as usize];
        expected[0][2] = top_row[1];
        expected[1][2] = bottom_row[1];

        for format in [COLOR, COLOR.add_srgb_suffix()] {
            let mut backdrop = Backdrop::new(&gpu.device, format);
            backdrop.add(&picture, place, clip);
            let bytes = drawn(&gpu, &backdrop, format);
            for (byte, &wanted) in bytes.iter().zip(expected.as_flattened().as_flattened()) {
                assert!(byte.abs_diff(wanted) <= 1, "{format:?}: {bytes:?}");
            }
        }
    }

    #[test]
    fn the_stages_are_valid_wgsl() {
        crate::gpu::validate(BACKDROP_SHADER);
    }
}
