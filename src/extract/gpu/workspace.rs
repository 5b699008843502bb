//! The buffers that are kept from tile to tile and from run to run. They only ever grow.

use wgpu::BufferUsages;

use crate::gpu::{Gpu, compute_buffer_entry};

/// What a buffer is for. `tile.wgsl` says what the bound ones hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TileBuffer {
    Uniform,
    Levels,
    Source,
    Samples,
    Errors,
    Counters,
    Visits,
    Flagged,
    Segments,
    /// A copy of the counters. A buffer cannot give its size to a dispatch that writes to it.
    Indirect,
    Readback,
}

impl TileBuffer {
    const COUNT: usize = Self::Readback as usize + 1;

    const BOUND: [Self; 9] = [
        Self::Uniform,
        Self::Levels,
        Self::Source,
        Self::Samples,
        Self::Errors,
        Self::Counters,
        Self::Visits,
        Self::Flagged,
        Self::Segments,
    ];

    /// Its `@binding` number.
    pub fn binding(self) -> u32 {
        self as u32
    }

    fn usage(self) -> BufferUsages {
        let own = match self {
            Self::Uniform => BufferUsages::UNIFORM,
            Self::Indirect => BufferUsages::INDIRECT,
            Self::Readback => BufferUsages::MAP_READ,
            _ => BufferUsages::STORAGE | BufferUsages::COPY_SRC,
        };
        own | BufferUsages::COPY_DST
    }

    fn layout_entry(self) -> wgpu::BindGroupLayoutEntry {
        let ty = match self {
            Self::Uniform => wgpu::BufferBindingType::Uniform,
            Self::Levels | Self::Source => wgpu::BufferBindingType::Storage { read_only: true },
            _ => wgpu::BufferBindingType::Storage { read_only: false },
        };
        compute_buffer_entry(self.binding(), ty)
    }
}

/// One layout serves every stage, so one bind group does too.
pub(super) fn bind_group_layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &TileBuffer::BOUND.map(TileBuffer::layout_entry),
    })
}

#[derive(Default)]
pub(super) struct Workspace {
    buffers: [Option<wgpu::Buffer>; TileBuffer::COUNT],
}

impl Workspace {
    /// A buffer, with room for `bytes`. Growing it loses what it held.
    pub fn reserve(&mut self, gpu: &Gpu, which: TileBuffer, bytes: usize) -> wgpu::Buffer {
        let slot = &mut self.buffers[which as usize];
        slot.take_if(|buffer| buffer.size() < bytes as u64);
        slot.get_or_insert_with(|| gpu.buffer(bytes, which.usage()))
            .clone()
    }

    pub fn bind(&mut self, gpu: &Gpu, layout: &wgpu::BindGroupLayout) -> wgpu::BindGroup {
        let buffers = TileBuffer::BOUND.map(|which| self.reserve(gpu, which, 0));
        let resources = TileBuffer::BOUND
            .map(|which| (which.binding(), buffers[which as usize].as_entire_binding()));
        gpu.bind(layout, &resources)
    }
}
