//! The map's pictures, drawn under the controls.
//!
//! egui could draw them, but a software adapter runs every branch of its general shader for each pixel.

use egui::{Rect, Vec2, pos2};
use wgpu::{BindingResource, BufferUsages, FilterMode, TextureUsages};

use crate::gpu::{Gpu, module, shaders};
use crate::plot::render::canvas::texture;
use crate::plot::render::painter::{COLOR, Output, drawing};

const BACKDROP: &str = shaders!("backdrop");

pub(super) struct Backdrop {
    pipeline: wgpu::RenderPipeline,
    sampler: wgpu::Sampler,
    /// This frame's, bottom first.
    layers: Vec<Layer>,
}

struct Layer {
    picture: wgpu::TextureView,
    /// In points.
    visible: Rect,
    /// The part of the picture that is visible, in fractions of it.
    part: Rect,
}

/// A picture of premultiplied pixels.
pub(super) fn upload(gpu: &Gpu, size: [u32; 2], pixels: &[[u8; 4]]) -> wgpu::TextureView {
    let view = texture(
        gpu,
        size,
        COLOR,
        TextureUsages::COPY_DST | TextureUsages::TEXTURE_BINDING,
    );
    let layout = wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(4 * size[0]),
        rows_per_image: None,
    };
    gpu.queue.write_texture(
        view.texture().as_image_copy(),
        pixels.as_flattened(),
        layout,
        view.texture().size(),
    );
    view
}

impl Backdrop {
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        let fragment = if format.is_srgb() {
            "decoded"
        } else {
            "as_stored"
        };
        Self {
            pipeline: drawing(
                device,
                &module(device, BACKDROP),
                ["placed", fragment],
                Output::Over(format),
            ),
            sampler: device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: FilterMode::Linear,
                min_filter: FilterMode::Linear,
                ..Default::default()
            }),
            layers: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.layers.clear();
    }

    /// Adds a picture that fills `place`, as far as that lies within `clip`.
    pub fn add(&mut self, picture: &wgpu::TextureView, place: Rect, clip: Rect) {
        let visible = place.intersect(clip);
        if visible.is_positive() && place.is_finite() {
            let part = fractions(visible, place);
            self.layers.push(Layer {
                picture: picture.clone(),
                visible,
                part,
            });
        }
    }

    /// `window` is the size of the pass's target, in points.
    pub fn draw(&self, gpu: &Gpu, pass: &mut wgpu::RenderPass, window: Vec2) {
        pass.set_pipeline(&self.pipeline);
        for Layer {
            picture,
            visible,
            part,
        } in &self.layers
        {
            let rectangles = [
                fractions(*visible, Rect::from_min_size(pos2(0.0, 0.0), window)),
                *part,
            ];
            let placement = gpu.upload(
                &rectangles.map(|r| [r.min.x, r.min.y, r.max.x, r.max.y]),
                BufferUsages::UNIFORM,
            );
            let resources = [
                (0, placement.as_entire_binding()),
                (1, BindingResource::TextureView(picture)),
                (2, BindingResource::Sampler(&self.sampler)),
            ];
            pass.set_bind_group(
                0,
                &gpu.bind(&self.pipeline.get_bind_group_layout(0), &resources),
                &[],
            );
            pass.draw(0..6, 0..1);
        }
    }
}

fn fractions(part: Rect, whole: Rect) -> Rect {
    let [min, max] =
        [part.min, part.max].map(|corner| ((corner - whole.min) / whole.size()).to_pos2());
    Rect { min, max }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plot::render::canvas::begin_pass;
    use crate::plot::scene::Color;

    #[test]
    fn a_picture_is_placed_clipped_and_keeps_its_colours_on_either_kind_of_surface() {
        let gpu = Gpu::open(&crate::gpu::ranked_adapters(&crate::gpu::instance())[0]).unwrap();
        let colors = [
            [200, 100, 5, 255],
            [0, 60, 250, 255],
            [30, 180, 90, 255],
            [128, 128, 128, 255],
        ];
        for format in [COLOR, COLOR.add_srgb_suffix()] {
            let target = texture(
                &gpu,
                [64, 2],
                format,
                TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
            );
            let mut backdrop = Backdrop::new(&gpu.device, format);
            // Two pixels to a point, with the picture's left column cut off.
            let (place, clip) = (
                Rect::from_x_y_ranges(0.5..=1.5, 0.0..=1.0),
                Rect::everything_right_of(1.0),
            );
            backdrop.add(&upload(&gpu, [2, 2], &colors), place, clip);
            let mut encoder = gpu.encoder();
            backdrop.draw(
                &gpu,
                &mut begin_pass(&mut encoder, &target, Some(Color::WHITE), None),
                Vec2::new(32.0, 1.0),
            );

            let buffer = gpu.buffer(512, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
            let layout = wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(256),
                rows_per_image: None,
            };
            let (from, to) = (
                target.texture(),
                wgpu::TexelCopyBufferInfo {
                    buffer: &buffer,
                    layout,
                },
            );
            encoder.copy_texture_to_buffer(from.as_image_copy(), to, from.size());
            let mut expected = [[255; 4]; 128];
            (expected[2], expected[66]) = (colors[1], colors[3]);
            let check = |bytes: &[u8]| {
                assert!(
                    bytes
                        .iter()
                        .zip(expected.as_flattened())
                        .all(|(a, b)| a.abs_diff(*b) <= 1),
                    "{bytes:?}"
                )
            };
            gpu.finish_and_read(encoder, &buffer, 512, check).unwrap();
        }
    }

    #[test]
    fn the_stages_are_valid_wgsl() {
        crate::gpu::validate(BACKDROP);
    }
}
