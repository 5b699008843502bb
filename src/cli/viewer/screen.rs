//! The window's surface, and egui's renderer on it.

use std::sync::Arc;

use wgpu::CurrentSurfaceTexture;
use winit::window::Window;

use super::backdrop::Backdrop;
use crate::error::{Error, Result};
use crate::gpu;
use crate::gpu::Gpu;
use crate::plot::render::canvas::begin_pass;
use crate::plot::scene::Color;

pub(super) struct Screen {
    pub window: Arc<Window>,
    pub gpu: Arc<Gpu>,
    pub background: Color,
    pub backdrop: Backdrop,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    renderer: egui_wgpu::Renderer,
}

pub(super) fn unavailable(cause: impl std::fmt::Display) -> Error {
    Error::Window(cause.to_string())
}

impl Screen {
    pub fn new(window: Arc<Window>) -> Result<Self> {
        let instance = gpu::instance();
        let no_adapter = || {
            unavailable(
                "no GPU adapter can draw to it (a Vulkan, Metal or DirectX 12 driver is needed)",
            )
        };
        let adapters = gpu::ranked_adapters(&instance);
        let surface = instance.create_surface(window.clone()).map_err(|error| {
            if adapters.is_empty() {
                no_adapter()
            } else {
                unavailable(error)
            }
        })?;
        let adapter = adapters
            .iter()
            .find(|adapter| adapter.is_surface_supported(&surface))
            .ok_or_else(no_adapter)?;
        let gpu = Arc::new(Gpu::open(adapter)?);
        // A size of zero makes the first frame configure the surface.
        let mut config = surface
            .get_default_config(adapter, 0, 0)
            .ok_or_else(no_adapter)?;
        // Colours are blended as stored, as they are in a PNG or an SVG.
        let plain = |format: &wgpu::TextureFormat| {
            matches!(
                format,
                wgpu::TextureFormat::Bgra8Unorm | wgpu::TextureFormat::Rgba8Unorm
            )
        };
        config.format = surface
            .get_capabilities(adapter)
            .formats
            .into_iter()
            .find(plain)
            .unwrap_or(config.format);
        config.present_mode = wgpu::PresentMode::AutoVsync;
        let renderer = egui_wgpu::Renderer::new(
            &gpu.device,
            config.format,
            egui_wgpu::RendererOptions {
                dithering: false,
                ..Default::default()
            },
        );
        let backdrop = Backdrop::new(&gpu.device, config.format);
        Ok(Self {
            window,
            gpu,
            background: Color::WHITE,
            backdrop,
            instance,
            surface,
            config,
            renderer,
        })
    }

    /// The texture to draw in, or `None` if this frame must be skipped.
    fn acquire(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        let largest = self.gpu.device.limits().max_texture_dimension_2d;
        let size = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(largest));
        if size.contains(&0) {
            return Ok(None);
        }
        if size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size;
            self.surface.configure(&self.gpu.device, &self.config);
        }
        match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(texture)
            | CurrentSurfaceTexture::Suboptimal(texture) => {
                return Ok(Some(texture));
            }
            // The window is told when it can be seen again.
            CurrentSurfaceTexture::Occluded => return Ok(None),
            CurrentSurfaceTexture::Lost => {
                self.surface = self
                    .instance
                    .create_surface(self.window.clone())
                    .map_err(unavailable)?
            }
            CurrentSurfaceTexture::Timeout
            | CurrentSurfaceTexture::Outdated
            | CurrentSurfaceTexture::Validation => {}
        }
        self.config.width = 0;
        self.window.request_redraw();
        self.gpu.check().map(|()| None)
    }

    pub fn present(
        &mut self,
        shapes: &[egui::ClippedPrimitive],
        textures: &mut egui::TexturesDelta,
        pixels_per_point: f32,
    ) -> Result<()> {
        let gpu = self.gpu.clone();
        for (id, changes) in textures.set.drain() {
            changes.iter().for_each(|change| {
                self.renderer
                    .update_texture(&gpu.device, &gpu.queue, id, change)
            });
        }
        if let Some(frame) = self.acquire()? {
            let screen = egui_wgpu::ScreenDescriptor {
                size_in_pixels: [self.config.width, self.config.height],
                pixels_per_point,
            };
            let mut encoder = gpu.encoder();
            let uploads = self.renderer.update_buffers(
                &gpu.device,
                &gpu.queue,
                &mut encoder,
                shapes,
                &screen,
            );
            let view = frame.texture.create_view(&Default::default());
            let mut pass =
                begin_pass(&mut encoder, &view, Some(self.background), None).forget_lifetime();
            self.backdrop.draw(
                &gpu,
                &mut pass,
                screen
                    .size_in_pixels
                    .map(|side| side as f32 / pixels_per_point)
                    .into(),
            );
            self.renderer.render(&mut pass, shapes, &screen);
            drop(pass);
            gpu.queue
                .submit(uploads.into_iter().chain([encoder.finish()]));
            self.window.pre_present_notify();
            gpu.queue.present(frame);
        }
        textures
            .free
            .drain()
            .for_each(|id| self.renderer.free_texture(&id));
        gpu.check()
    }
}
