//! Opening an adapter, and turning everything that can go wrong with it into an error.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::buffers::Workspace;
use super::pipelines::Pipelines;
use crate::error::{Error, Result};

/// How much one piece of work may take. Tests shrink these to reach tiling and overflow on small inputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Cells along each side of a tile.
    pub tile_cells: usize,
    /// Bytes in one storage binding.
    pub binding_bytes: usize,
    /// Segments to make room for before any are counted.
    pub first_segments: usize,
    /// Pixels along each side of a tile of a picture.
    pub tile_pixels: u32,
}

impl Default for Limits {
    /// All within what WebGPU guarantees.
    fn default() -> Self {
        Self {
            tile_cells: 2048,
            binding_bytes: 128 << 20,
            first_segments: 1 << 19,
            tile_pixels: 2048,
        }
    }
}

/// An open device, with the pipelines and buffers that are kept from one run to the next.
pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub info: wgpu::AdapterInfo,
    pub limits: Limits,
    pub(crate) pipelines: Pipelines,
    pub(crate) workspace: Mutex<Workspace>,
    failure: Arc<OnceLock<String>>,
}

pub(crate) fn instance() -> wgpu::Instance {
    wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env())
}

/// Every adapter, the most capable first.
pub(crate) fn adapters(instance: &wgpu::Instance) -> Vec<wgpu::Adapter> {
    use wgpu::DeviceType::{Cpu, DiscreteGpu, IntegratedGpu, Other, VirtualGpu};
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    adapters.sort_by_key(|adapter| {
        [DiscreteGpu, IntegratedGpu, VirtualGpu, Other, Cpu]
            .iter()
            .position(|&kind| kind == adapter.get_info().device_type)
    });
    adapters
}

pub(crate) fn is_software(info: &wgpu::AdapterInfo) -> bool {
    info.device_type == wgpu::DeviceType::Cpu
}

/// A poisoned lock guards only buffers and caches, which are whole between calls.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Gpu {
    /// The process's device, opened on first use and again after a failure.
    pub fn shared(hardware_only: bool) -> Result<Arc<Self>> {
        static SHARED: Mutex<Option<Arc<Gpu>>> = Mutex::new(None);
        let acceptable = |info: &wgpu::AdapterInfo| !(hardware_only && is_software(info));
        let mut shared = lock(&SHARED);
        if let Some(gpu) = shared.as_ref().filter(|gpu| gpu.check().is_ok()) {
            return if acceptable(&gpu.info) {
                Ok(gpu.clone())
            } else {
                Err(Error::NoAdapter)
            };
        }
        let adapter = adapters(&instance())
            .into_iter()
            .find(|adapter| acceptable(&adapter.get_info()));
        Ok(shared
            .insert(Arc::new(Self::open(&adapter.ok_or(Error::NoAdapter)?)?))
            .clone())
    }

    pub fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| Error::Gpu(error.to_string()))?;
        // wgpu panics on an error that nobody asked about. The first is kept, and the next wait reports it.
        let failure = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            drop(on_error.set(error.to_string()))
        }));
        device.set_device_lost_callback(move |_, message| {
            drop(
                on_loss.set(
                    format!("the device was lost {message}")
                        .trim_end()
                        .to_owned(),
                ),
            )
        });
        let pipelines = Pipelines::new(&device);
        Ok(Self {
            device,
            queue,
            info: adapter.get_info(),
            limits: Limits::default(),
            pipelines,
            workspace: Mutex::default(),
            failure,
        })
    }

    pub fn check(&self) -> Result<()> {
        self.failure
            .get()
            .map_or(Ok(()), |cause| Err(Error::Gpu(cause.clone())))
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.device
            .create_command_encoder(&wgpu::CommandEncoderDescriptor::default())
    }

    pub fn buffer(&self, bytes: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let size = bytes.next_multiple_of(16).max(32) as u64;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    /// A new buffer holding `data`.
    pub fn upload<T: bytemuck::Pod>(&self, data: &[T], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let buffer = self.buffer(size_of_val(data), usage | wgpu::BufferUsages::COPY_DST);
        self.queue
            .write_buffer(&buffer, 0, bytemuck::cast_slice(data));
        buffer
    }

    pub fn bind(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: &[(u32, wgpu::BindingResource)],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = resources
            .iter()
            .map(|(binding, resource)| wgpu::BindGroupEntry {
                binding: *binding,
                resource: resource.clone(),
            })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }

    /// Submits the work, waits for it, and shows `take` the first `bytes` of a mappable buffer.
    pub fn finish_and_read<T>(
        &self,
        encoder: wgpu::CommandEncoder,
        buffer: &wgpu::Buffer,
        bytes: usize,
        take: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        self.check()?;
        self.queue.submit([encoder.finish()]);
        let (sender, receiver) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, ..bytes as u64, move |mapped| {
            drop(sender.send(mapped))
        });
        let waited = self.device.poll(wgpu::PollType::wait_indefinitely());
        self.check()?;
        let failed = |error: &dyn std::fmt::Display| Error::Gpu(error.to_string());
        waited.map_err(|error| failed(&error))?;
        receiver
            .recv()
            .map_err(|error| failed(&error))?
            .map_err(|error| failed(&error))?;
        let taken = take(
            &buffer
                .get_mapped_range(..bytes as u64)
                .map_err(|error| failed(&error))?,
        );
        buffer.unmap();
        Ok(taken)
    }
}
