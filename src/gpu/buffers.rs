//! Makes, binds and reads buffers.

use std::sync::mpsc;

use wgpu::BufferUsages;

use super::device::{Gpu, gpu_error};
use crate::error::Result;

/// The alignment of a `vec4`, which is the greatest that a shader's type has.
const BUFFER_ALIGNMENT: usize = 16;
/// A bound array must have room for one element, even if there is nothing to put in it.
const SMALLEST_BUFFER: usize = 32;

/// A whole buffer's place in the layout of a compute stage.
pub(crate) fn compute_buffer_entry(
    binding: u32,
    ty: wgpu::BufferBindingType,
) -> wgpu::BindGroupLayoutEntry {
    wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::COMPUTE,
        ty: wgpu::BindingType::Buffer {
            ty,
            has_dynamic_offset: false,
            min_binding_size: None,
        },
        count: None,
    }
}

impl Gpu {
    /// A new buffer of at least `bytes`, all zero.
    pub fn buffer(&self, bytes: usize, usage: BufferUsages) -> wgpu::Buffer {
        let size = bytes.next_multiple_of(BUFFER_ALIGNMENT);
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: size.max(SMALLEST_BUFFER) as u64,
            usage,
            mapped_at_creation: false,
        })
    }

    /// A new buffer that holds `data`.
    pub fn upload<T: bytemuck::Pod>(&self, data: &[T], usage: BufferUsages) -> wgpu::Buffer {
        let bytes: &[u8] = bytemuck::cast_slice(data);
        let buffer = self.buffer(bytes.len(), usage | BufferUsages::COPY_DST);
        self.queue.write_buffer(&buffer, 0, bytes);
        self.traffic.lock().uploaded_bytes += bytes.len() as u64;
        buffer
    }

    /// Each resource comes with its `@binding` number.
    pub fn bind(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: &[(u32, wgpu::BindingResource)],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = resources
            .iter()
            .cloned()
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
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

        let slice = ..bytes as u64;
        let (sender, receiver) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, slice, move |outcome| {
            // Nobody listens if the wait has failed.
            let _ = sender.send(outcome);
        });
        self.poll(wgpu::PollType::wait_indefinitely())?;
        let mapping = receiver.recv().map_err(gpu_error)?;
        mapping.map_err(gpu_error)?;

        let taken = take(&buffer.get_mapped_range(slice).map_err(gpu_error)?);
        buffer.unmap();
        Ok(taken)
    }
}
