//! Opens an adapter, and turns all that can go wrong with it into an error.

use std::any::Any;
use std::fmt::Display;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::adapters::{Adapter, AdapterChoice, instance, ranked_adapters};
use crate::error::{Error, Result};

/// How large one piece of work may be. Tests shrink these, so that small inputs are divided too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WorkLimits {
    /// Cells along each side of one dispatch.
    pub tile_cells: usize,
    /// Pixels along each side of one render target.
    pub tile_pixels: u32,
    /// Bytes in one storage binding.
    pub binding_bytes: usize,
    /// Bytes to set aside for an output whose size is known only afterwards.
    pub first_output_bytes: usize,
}

impl Default for WorkLimits {
    /// All within what WebGPU guarantees.
    fn default() -> Self {
        Self {
            tile_cells: 2048,
            tile_pixels: 2048,
            binding_bytes: 128 << 20,
            first_output_bytes: 8 << 20,
        }
    }
}

/// An open device.
pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub adapter: Adapter,
    pub limits: WorkLimits,
    /// The first thing that went wrong.
    failure: Arc<OnceLock<String>>,
    attachment: OnceLock<Box<dyn Any + Send + Sync>>,
}

impl Gpu {
    /// The process's device, opened on first use and again after a failure.
    pub fn shared(choice: AdapterChoice) -> Result<Arc<Self>> {
        static SHARED: Mutex<Option<Arc<Gpu>>> = Mutex::new(None);
        let mut shared = SHARED.lock();
        if let Some(gpu) = shared.as_ref().filter(|gpu| gpu.check().is_ok()) {
            // It is the best adapter, so if it will not do then none will.
            if !choice.accepts(&gpu.adapter) {
                return Err(Error::NoAdapter);
            }
            return Ok(gpu.clone());
        }

        let adapter = ranked_adapters(&instance())
            .into_iter()
            .find(|adapter| choice.accepts(&Adapter::describe(adapter)))
            .ok_or(Error::NoAdapter)?;
        let gpu = Arc::new(Self::open(&adapter)?);
        *shared = Some(gpu.clone());
        Ok(gpu)
    }

    pub fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            ..Default::default()
        };
        let (device, queue) =
            pollster::block_on(adapter.request_device(&descriptor)).map_err(gpu_error)?;
        Ok(Self {
            failure: watch_for_failure(&device),
            device,
            queue,
            adapter: Adapter::describe(adapter),
            limits: WorkLimits::default(),
            attachment: OnceLock::new(),
        })
    }

    /// Fails if anything has gone wrong with the device since it was opened.
    pub fn check(&self) -> Result<()> {
        match self.failure.get() {
            None => Ok(()),
            Some(cause) => Err(gpu_error(cause)),
        }
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    /// What a higher layer keeps for as long as the device lasts, made on first use. There is room
    /// for one value, so every call must ask for the same type.
    pub fn attachment<T: Any + Send + Sync>(&self, create: impl FnOnce() -> T) -> &T {
        let attached = self.attachment.get_or_init(|| Box::new(create()));
        attached
            .downcast_ref()
            .expect("a device has one type of attachment")
    }
}

/// wgpu panics on an error that nobody asked about. This keeps the first instead.
fn watch_for_failure(device: &wgpu::Device) -> Arc<OnceLock<String>> {
    let failure = Arc::new(OnceLock::new());

    let on_error = failure.clone();
    device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
        on_error.get_or_init(|| error.to_string());
    }));

    let on_loss = failure.clone();
    device.set_device_lost_callback(move |_, detail| {
        let cause = format!("the device was lost {detail}");
        on_loss.get_or_init(|| cause.trim_end().to_owned());
    });
    failure
}

pub(super) fn gpu_error(cause: impl Display) -> Error {
    Error::Gpu(cause.to_string())
}
