//! The buffers of the stages that make lines.

use wgpu::BufferUsages;

use super::room::{FIRST_BUCKET, LISTS_BINDING, OUTPUT_BINDING, Room, WORK_BINDING};
use crate::extract::gpu::records::SegmentRecord;
use crate::extract::gpu::workspace::TileBuffer;
use crate::gpu::compute_buffer_entry;

pub(in crate::extract::gpu) const WORD_BYTES: usize = size_of::<u32>();
/// A bound array must have room for one element, even if there is nothing to put in it.
const SMALLEST_BUFFER: usize = 32;

/// What a buffer is for. `tile.wgsl` and `lines/lists.wgsl` say what each holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::extract::gpu) enum LineBuffer {
    Tile,
    Lists,
    Levels,
    Source,
    Samples,
    Counters,
    Segments,
    Work,
    Output,
}

impl LineBuffer {
    const ALL: [Self; 9] = [
        Self::Tile,
        Self::Lists,
        Self::Levels,
        Self::Source,
        Self::Samples,
        Self::Counters,
        Self::Segments,
        Self::Work,
        Self::Output,
    ];

    fn binding(self) -> u32 {
        match self {
            Self::Tile => TileBuffer::Uniform.binding(),
            Self::Levels => TileBuffer::Levels.binding(),
            Self::Source => TileBuffer::Source.binding(),
            Self::Samples => TileBuffer::Samples.binding(),
            Self::Counters => TileBuffer::Counters.binding(),
            Self::Segments => TileBuffer::Segments.binding(),
            Self::Lists => LISTS_BINDING,
            Self::Work => WORK_BINDING,
            Self::Output => OUTPUT_BINDING,
        }
    }

    fn usage(self) -> BufferUsages {
        let own = match self {
            Self::Tile | Self::Lists => BufferUsages::UNIFORM,
            Self::Counters => BufferUsages::STORAGE | BufferUsages::INDIRECT,
            Self::Output => BufferUsages::STORAGE | BufferUsages::VERTEX,
            _ => BufferUsages::STORAGE,
        };
        own | BufferUsages::COPY_SRC | BufferUsages::COPY_DST
    }

    fn layout_entry(self) -> wgpu::BindGroupLayoutEntry {
        let ty = match self {
            Self::Tile | Self::Lists => wgpu::BufferBindingType::Uniform,
            Self::Levels | Self::Source => wgpu::BufferBindingType::Storage { read_only: true },
            _ => wgpu::BufferBindingType::Storage { read_only: false },
        };
        compute_buffer_entry(self.binding(), ty)
    }
}

pub(super) fn bind_group_layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &LineBuffer::ALL.map(LineBuffer::layout_entry),
    })
}

pub(in crate::extract::gpu) fn new_buffer(
    device: &wgpu::Device,
    bytes: usize,
    usage: BufferUsages,
) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: bytes.max(SMALLEST_BUFFER) as u64,
        usage,
        mapped_at_creation: false,
    })
}

/// A queue runs its work in order, so the tiles that are in flight can share one of each.
pub(in crate::extract::gpu) struct LineBuffers {
    device: wgpu::Device,
    buffers: [wgpu::Buffer; LineBuffer::ALL.len()],
}

impl LineBuffers {
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            device: device.clone(),
            buffers: LineBuffer::ALL.map(|which| new_buffer(device, 0, which.usage())),
        }
    }

    pub fn get(&self, which: LineBuffer) -> &wgpu::Buffer {
        &self.buffers[which as usize]
    }

    #[cfg(feature = "wgpu-30")]
    pub fn replace(&mut self, which: LineBuffer, buffer: wgpu::Buffer) {
        self.buffers[which as usize] = buffer;
    }

    /// A buffer with room for `bytes`. Growing it loses what it held.
    pub fn reserve(&mut self, which: LineBuffer, bytes: usize) -> &wgpu::Buffer {
        let buffer = &mut self.buffers[which as usize];
        if buffer.size() < bytes as u64 {
            *buffer = new_buffer(&self.device, bytes, which.usage());
        }
        buffer
    }

    pub fn reserve_words(&mut self, which: LineBuffer, words: u32) {
        self.reserve(which, WORD_BYTES * words as usize);
    }

    pub fn reserve_segments(&mut self, room: Room) {
        let bytes = size_of::<SegmentRecord>() * room.capacity as usize;
        self.reserve(LineBuffer::Segments, bytes);
    }

    pub fn reserve_to_link(&mut self, room: Room) {
        self.reserve_segments(room);
        self.reserve_words(LineBuffer::Counters, FIRST_BUCKET + room.buckets());
        self.reserve_words(LineBuffer::Work, room.words_to_link());
        self.reserve_words(LineBuffer::Output, room.output_words());
    }

    pub fn bind(&self, layout: &wgpu::BindGroupLayout) -> wgpu::BindGroup {
        let entries = LineBuffer::ALL.map(|which| wgpu::BindGroupEntry {
            binding: which.binding(),
            resource: self.get(which).as_entire_binding(),
        });
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }
}
