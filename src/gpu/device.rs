//! Opens an adapter, and turns all that can go wrong with it into an error.

use std::any::Any;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::adapters::{Adapter, AdapterChoice, instance};
use super::traffic::Traffic;
use crate::error::{Error, Result};

/// Room for what contouring and drawing each keep with a device, and as much again.
const ATTACHMENT_TYPES: usize = 4;

/// How large one piece of work may be. Tests shrink these, so that small inputs are divided too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WorkLimits {
    /// Cells along each side of one dispatch.
    pub tile_cells: usize,
    /// Pixels along each side of one render target.
    #[cfg(feature = "plot")]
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
            #[cfg(feature = "plot")]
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
    pub traffic: Mutex<Traffic>,
    /// The first thing that went wrong.
    failure: Arc<OnceLock<String>>,
    attachments: [OnceLock<Box<dyn Any + Send + Sync>>; ATTACHMENT_TYPES],
}

struct SharedGpu {
    gpu: Arc<Gpu>,
    /// One that was opened by name may not be, and so serves only those who name it.
    is_most_capable: bool,
}

impl SharedGpu {
    fn serves(&self, choice: AdapterChoice) -> bool {
        let is_named = matches!(choice, AdapterChoice::Named(_));
        (is_named || self.is_most_capable) && choice.accepts(&self.gpu.adapter)
    }
}

impl Gpu {
    /// The process's device for this choice, opened on first use and again after a failure.
    pub fn shared(choice: AdapterChoice) -> Result<Arc<Self>> {
        static SHARED: Mutex<Vec<SharedGpu>> = Mutex::new(Vec::new());
        let mut shared = SHARED.lock();
        shared.retain(|open| open.gpu.check().is_ok());
        if let Some(open) = shared.iter().find(|open| open.serves(choice)) {
            return Ok(open.gpu.clone());
        }
        let (gpu, _) = Self::open_first(choice.candidates(&instance())?)?;
        let gpu = Arc::new(gpu);
        shared.push(SharedGpu {
            gpu: gpu.clone(),
            is_most_capable: !matches!(choice, AdapterChoice::Named(_)),
        });
        Ok(gpu)
    }

    /// Tries each in turn. If none opens, the error is that of the first.
    pub fn open_first(adapters: Vec<wgpu::Adapter>) -> Result<(Self, wgpu::Adapter)> {
        let mut first_error = None;
        for adapter in adapters {
            match Self::open(&adapter) {
                Ok(gpu) => return Ok((gpu, adapter)),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        Err(first_error.unwrap_or(Error::NoAdapter))
    }

    pub fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            // A window may span several screens.
            required_limits: wgpu::Limits::default().using_resolution(adapter.limits()),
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
            traffic: Mutex::default(),
            attachments: Default::default(),
        })
    }

    /// Fails if anything has gone wrong with the device since it was opened.
    pub fn check(&self) -> Result<()> {
        match self.failure.get() {
            None => Ok(()),
            Some(cause) => Err(gpu_error(cause)),
        }
    }

    /// Does work on the device, and fails if the device does.
    ///
    /// Some calls of wgpu's, and of egui's, can report a lost device only by a panic. Any other
    /// panic is passed on.
    pub fn guard<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        // What the work leaves half done belongs to a device that is never used again.
        let outcome = catch_unwind(AssertUnwindSafe(work));
        // The device's own failure says more than what followed from it.
        self.check()?;
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Use this, never the device's own `poll`, which panics if the device is lost.
    pub fn poll(&self, how: wgpu::PollType) -> Result<()> {
        if !matches!(how, wgpu::PollType::Poll) {
            self.traffic.lock().waits += 1;
        }
        self.guard(|| self.device.poll(how).map(drop).map_err(gpu_error))
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    /// What a higher layer keeps for as long as the device lasts: one value of each type, made on
    /// first use. `create` must not ask for another.
    pub fn attachment<T: Any + Send + Sync>(&self, create: impl Fn() -> T) -> &T {
        self.attachments
            .iter()
            .find_map(|slot| slot.get_or_init(|| Box::new(create())).downcast_ref())
            .expect("a device has room for every type of attachment")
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
