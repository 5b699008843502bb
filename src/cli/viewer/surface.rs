//! The window's device and surface, and egui's renderer on them.

use std::fmt::Display;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{ClippedPrimitive, TexturesDelta};
use egui_wgpu::{RendererOptions, ScreenDescriptor};
use wgpu::{CurrentSurfaceTexture, SurfaceTexture, TextureFormat};
use winit::window::Window;

use super::backdrop::Backdrop;
use crate::error::{Error, Result};
use crate::gpu::{self, Adapter, AdapterChoice, Gpu};

/// With these, colours are blended as stored, as they are in a PNG or an SVG.
const PREFERRED_FORMATS: [TextureFormat; 2] =
    [TextureFormat::Bgra8Unorm, TextureFormat::Rgba8Unorm];

/// An adapter that fails this often within [`FAILURE_MEMORY`] is passed over. One failure may be a
/// driver's update, or a return from sleep.
const MOST_FAILURES: usize = 3;
const FAILURE_MEMORY: Duration = Duration::from_secs(60);

/// Which adapters the window may use.
pub(super) struct AdapterPicker {
    name: Option<String>,
    failures: Vec<DeviceFailure>,
}

struct DeviceFailure {
    adapter: Adapter,
    cause: String,
    time: Instant,
}

impl AdapterPicker {
    pub fn new(name: Option<String>) -> Self {
        Self {
            name,
            failures: Vec::new(),
        }
    }

    pub fn note_failure(&mut self, adapter: &Adapter, cause: String) {
        self.failures
            .retain(|old| old.time.elapsed() < FAILURE_MEMORY);
        self.failures.push(DeviceFailure {
            adapter: adapter.clone(),
            cause,
            time: Instant::now(),
        });
    }

    /// The most capable first.
    fn candidates(&self, instance: &wgpu::Instance) -> Result<Vec<wgpu::Adapter>> {
        let choice = AdapterChoice::named_or_any(self.name.as_deref());
        let mut adapters = match choice.candidates(instance) {
            Err(Error::NoAdapter) => return Err(no_adapter()),
            found => found?,
        };
        adapters.retain(|adapter| !self.keeps_failing(&Adapter::describe(adapter)));
        match self.failures.last() {
            Some(DeviceFailure { cause, .. }) if adapters.is_empty() => {
                Err(window_error(format!("the GPU keeps failing ({cause})")))
            }
            _ => Ok(adapters),
        }
    }

    fn keeps_failing(&self, adapter: &Adapter) -> bool {
        let failures = self.failures.iter();
        failures.filter(|old| old.adapter == *adapter).count() >= MOST_FAILURES
    }
}

pub(super) struct WindowSurface {
    pub backdrop: Backdrop,
    pub gpu: Arc<Gpu>,
    window: Arc<Window>,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    /// Whether `config` must be applied even if the window's size is the same.
    needs_configuring: bool,
    renderer: egui_wgpu::Renderer,
}

pub(super) fn window_error(cause: impl Display) -> Error {
    Error::Window(cause.to_string())
}

fn no_adapter() -> Error {
    window_error("no GPU adapter can draw to it (a Vulkan, Metal or DirectX 12 driver is needed)")
}

impl WindowSurface {
    /// Takes the most capable adapter that can draw to the window, and that opens.
    pub fn new(window: Arc<Window>, picker: &AdapterPicker) -> Result<Self> {
        let instance = gpu::instance();
        let mut adapters = picker.candidates(&instance)?;
        let surface = create_surface(&instance, &window)?;
        adapters.retain(|adapter| adapter.is_surface_supported(&surface));
        if adapters.is_empty() {
            return Err(no_adapter());
        }
        let (gpu, adapter) = Gpu::open_first(adapters)?;
        let gpu = Arc::new(gpu);
        let config = unsized_configuration(&surface, &adapter)?;
        let options = RendererOptions {
            dithering: false,
            ..RendererOptions::default()
        };
        Ok(Self {
            backdrop: Backdrop::new(&gpu.device, config.format),
            renderer: egui_wgpu::Renderer::new(&gpu.device, config.format, options),
            needs_configuring: true,
            window,
            gpu,
            instance,
            surface,
            config,
        })
    }

    pub fn largest_texture_side(&self) -> u32 {
        self.gpu.device.limits().max_texture_dimension_2d
    }

    /// Puts the backdrop on the screen, with egui's shapes over it.
    pub fn present(
        &mut self,
        shapes: &[ClippedPrimitive],
        textures: &mut TexturesDelta,
        pixels_per_point: f32,
    ) -> Result<()> {
        for (id, changes) in textures.set.drain() {
            for change in &changes {
                self.renderer
                    .update_texture(&self.gpu.device, &self.gpu.queue, id, change);
            }
        }
        if let Some(target) = self.acquire()? {
            self.draw(&target, shapes, pixels_per_point);
            self.window.pre_present_notify();
            self.gpu.queue.present(target);
        }
        for id in textures.free.drain() {
            self.renderer.free_texture(&id);
        }
        self.gpu.check()
    }

    /// The texture to draw in, or `None` if this frame must be skipped.
    fn acquire(&mut self) -> Result<Option<SurfaceTexture>> {
        let largest = self.largest_texture_side();
        let size = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(largest));
        if size.contains(&0) {
            return Ok(None);
        }
        if self.needs_configuring || size != self.size() {
            self.configure(size);
            self.gpu.check()?;
        }
        match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(texture) => return Ok(Some(texture)),
            CurrentSurfaceTexture::Suboptimal(texture) => {
                // Nothing would suit a window that is larger than any texture.
                self.needs_configuring = !size.contains(&largest);
                return Ok(Some(texture));
            }
            // The window is told when it can be seen again.
            CurrentSurfaceTexture::Occluded => return Ok(None),
            CurrentSurfaceTexture::Lost => {
                self.surface = create_surface(&self.instance, &self.window)?;
            }
            CurrentSurfaceTexture::Timeout
            | CurrentSurfaceTexture::Outdated
            | CurrentSurfaceTexture::Validation => {}
        }
        self.needs_configuring = true;
        self.window.request_redraw();
        Ok(None)
    }

    /// In pixels.
    fn size(&self) -> [u32; 2] {
        [self.config.width, self.config.height]
    }

    fn configure(&mut self, [width, height]: [u32; 2]) {
        self.config.width = width;
        self.config.height = height;
        self.surface.configure(&self.gpu.device, &self.config);
        // wgpu lets the device finish its work first.
        self.gpu.traffic.lock().waits += 1;
        self.needs_configuring = false;
    }

    fn draw(&mut self, target: &SurfaceTexture, shapes: &[ClippedPrimitive], density: f32) {
        let gpu = &self.gpu;
        let screen = ScreenDescriptor {
            size_in_pixels: self.size(),
            pixels_per_point: density,
        };
        let mut encoder = gpu.encoder();
        let mut commands =
            self.renderer
                .update_buffers(&gpu.device, &gpu.queue, &mut encoder, shapes, &screen);

        let view = target.texture.create_view(&Default::default());
        let size_in_points = self.size().map(|side| side as f32 / density).into();
        let pass = self.backdrop.draw(gpu, &mut encoder, &view, size_in_points);
        self.renderer
            .render(&mut pass.forget_lifetime(), shapes, &screen);
        gpu.traffic.lock().passes += 1;
        commands.push(encoder.finish());
        gpu.queue.submit(commands);
    }
}

fn create_surface(
    instance: &wgpu::Instance,
    window: &Arc<Window>,
) -> Result<wgpu::Surface<'static>> {
    instance
        .create_surface(window.clone())
        .map_err(window_error)
}

/// Each frame sets the size.
fn unsized_configuration(
    surface: &wgpu::Surface<'_>,
    adapter: &wgpu::Adapter,
) -> Result<wgpu::SurfaceConfiguration> {
    let mut config = surface
        .get_default_config(adapter, 0, 0)
        .ok_or_else(no_adapter)?;
    let mut formats = surface.get_capabilities(adapter).formats.into_iter();
    if let Some(format) = formats.find(|format| PREFERRED_FORMATS.contains(format)) {
        config.format = format;
    }
    config.present_mode = wgpu::PresentMode::AutoVsync;
    Ok(config)
}
