//! Buffers that are kept from tile to tile and from run to run, and only ever grow.

use wgpu::BufferUsages as Usage;

use super::pipelines::Pipelines;
use crate::gpu::Gpu;

#[derive(Clone, Copy)]
pub(crate) enum Role {
    // The first nine are the bindings of tile.wgsl, in order.
    Uniform,
    Levels,
    Source,
    Samples,
    Errors,
    Counters,
    Visits,
    Flagged,
    Segments,
    /// A copy of the counters: a buffer cannot give a dispatch its size while that dispatch writes to it.
    Indirect,
    Readback,
}

#[derive(Default)]
pub(crate) struct Workspace {
    buffers: [Option<wgpu::Buffer>; 11],
}

impl Workspace {
    /// The buffer for a role, with room for `bytes`. Growing it loses what it held.
    pub fn get(&mut self, gpu: &Gpu, role: Role, bytes: usize) -> wgpu::Buffer {
        let usage = match role {
            Role::Uniform => Usage::UNIFORM,
            Role::Indirect => Usage::INDIRECT,
            Role::Readback => Usage::MAP_READ,
            _ => Usage::STORAGE | Usage::COPY_SRC,
        };
        let slot = &mut self.buffers[role as usize];
        slot.take_if(|buffer| buffer.size() < bytes as u64);
        slot.get_or_insert_with(|| gpu.buffer(bytes, usage | Usage::COPY_DST))
            .clone()
    }

    pub fn write<T: bytemuck::Pod>(&mut self, gpu: &Gpu, role: Role, data: &[T]) {
        gpu.queue.write_buffer(
            &self.get(gpu, role, size_of_val(data)),
            0,
            bytemuck::cast_slice(data),
        );
    }

    /// `source` stands in for the buffer of that role, if given.
    pub fn bind(&mut self, gpu: &Gpu, source: Option<&wgpu::Buffer>) -> wgpu::BindGroup {
        use Role::*;
        let mut buffers = [
            Uniform, Levels, Source, Samples, Errors, Counters, Visits, Flagged, Segments,
        ]
        .map(|role| self.get(gpu, role, 0));
        if let Some(source) = source {
            buffers[Source as usize] = source.clone();
        }
        gpu.bind(
            &Pipelines::of(gpu).bindings,
            &(0..)
                .zip(buffers.iter().map(wgpu::Buffer::as_entire_binding))
                .collect::<Vec<_>>(),
        )
    }
}
