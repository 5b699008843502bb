//! Contouring inside a program that has its own device, with nothing read back.

mod paint;
#[cfg(test)]
mod tests;

use std::mem::offset_of;

use bytemuck::Pod;
use wgpu::BufferUsages;

use self::paint::Painter;
use super::lines::buffers::{LineBuffer, LineBuffers, WORD_BYTES, new_buffer};
use super::lines::room::{FIRST_BUCKET, Room, Totals};
use super::lines::stages::{LinePipelines, LineStage, Owners, Pass, stages_to_place};
use super::records::TileUniform;
use crate::error::{Error, Result, require};
use crate::extract::{CellOptions, Saddle};
use crate::gpu::shaders;
use crate::levels::MAX_LEVELS;

/// An x, a y and a level.
const VERTEX_WORDS: u32 = 3;
const VERTEX_BYTES: u64 = VERTEX_WORDS as u64 * WORD_BYTES as u64;
/// A segment gives its column and its row 16 bits each.
const MOST_SAMPLES_A_SIDE: u32 = 1 << 16;
/// Their vertices take 96 MiB, which is within what WebGPU promises for one binding.
const MOST_SEGMENTS: u32 = 1 << 22;
/// A gibibyte of them. The passes over their blocks are then well within the widest dispatch.
const MOST_SAMPLES: u64 = 1 << 28;

/// The contours of a grid that stays on your GPU.
///
/// Nothing here submits, waits or reads back. Each method records into your encoder, in order with
/// your own passes, and only WebGPU's default limits are needed.
///
/// ```no_run
/// # use isopleth::wgpu_30::{GridContours, wgpu};
/// # fn frame(device: &wgpu::Device, queue: &wgpu::Queue, samples: &wgpu::Buffer,
/// #     target: &wgpu::Texture) -> isopleth::Result<()> {
/// let mut contours = GridContours::new(device, queue, [512, 512], 100_000)?;
///
/// // In each frame, after the passes that write `samples`:
/// let mut encoder = device.create_command_encoder(&Default::default());
/// contours.record(&mut encoder, samples, &[0.0])?;
/// contours.draw_bands(&mut encoder, target, &[[0.2, 0.4, 0.9, 1.0], [0.9, 0.3, 0.2, 1.0]])?;
/// contours.draw_lines(&mut encoder, target, [0.0, 0.0, 0.0, 1.0], 1.5)?;
/// queue.submit([encoder.finish()]);
/// # Ok(())
/// # }
/// ```
///
/// Ties, saddles and missing samples follow the crate's default rules. But there is no CPU to take
/// the cells that f32 cannot decide: a saddle within rounding of its level may go either way, and
/// crossings are misplaced beside samples beyond ±1e30 or less than 1e-30 apart.
pub struct GridContours {
    device: wgpu::Device,
    queue: wgpu::Queue,
    cells: [u32; 2],
    room: Room,
    stages: Vec<LineStage>,
    pipelines: LinePipelines,
    buffers: LineBuffers,
    /// `None` until something has been recorded.
    level_count: Option<u32>,
    painter: Painter,
}

impl GridContours {
    /// The layout of [`vertices`](Self::vertices). Location 0 is a `vec2f` of column and row, and
    /// location 1 is a `u32`, the index of the level.
    pub const VERTEX_LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: VERTEX_BYTES,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x2, 1 => Uint32],
    };

    /// Compiles the shaders for a grid of `size` columns and rows of samples, and sets aside about
    /// 50 bytes for each of `capacity` segments. A cell within eight of a hole's border or of a
    /// cliff may take the room of one, even if nothing crosses it.
    ///
    /// # Errors
    /// If a side is not from 2 to 65,536, the grid is too large for one storage binding, or
    /// `capacity` is not from 1 to 4,194,304.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        size: [u32; 2],
        capacity: u32,
    ) -> Result<Self> {
        check_size(device, size)?;
        require!(
            (1..=MOST_SEGMENTS).contains(&capacity),
            "the capacity must be from 1 to {MOST_SEGMENTS} segments, not {capacity}"
        );
        let cells = size.map(|samples| samples - 1);
        let room = Room::for_grid(cells.map(|count| count as usize), capacity as usize);
        let mut stages = stages_to_place(room);
        stages.push(LineStage {
            name: "vertices",
            passes: vec![Pass::over("write_vertices", capacity)],
        });

        let mut buffers = LineBuffers::new(device);
        buffers.reserve_segments(room);
        buffers.reserve_words(LineBuffer::Counters, FIRST_BUCKET);
        buffers.reserve_words(LineBuffer::Work, room.words_to_place());
        buffers.reserve_words(LineBuffer::Output, 2 * VERTEX_WORDS * capacity);
        Ok(Self {
            device: device.clone(),
            queue: queue.clone(),
            cells,
            room,
            pipelines: LinePipelines::new(device, &source(), &stages),
            stages,
            buffers,
            level_count: None,
            painter: Painter::default(),
        })
    }

    /// Records the contouring of `samples`, a storage buffer of f32 in rows, at `levels`. Both may
    /// differ from call to call. NaN and infinities are missing.
    ///
    /// # Errors
    /// If the buffer is not for storage, is too small, or is too large to bind; or if the levels
    /// are not finite and ascending, or are more than 50,000.
    pub fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        samples: &wgpu::Buffer,
        levels: &[f64],
    ) -> Result<()> {
        self.check_samples(samples)?;
        require!(
            levels.len() <= MAX_LEVELS,
            "there are {} levels, but the limit is {MAX_LEVELS}",
            levels.len()
        );
        require!(
            levels.iter().all(|level| level.is_finite()) && levels.is_sorted_by(|a, b| a < b),
            "the levels must be finite, and each greater than the one before"
        );

        let mut tile = TileUniform::new();
        tile.cells = self.cells;
        tile.capacity = self.room.capacity;
        tile.is_draft = 1;
        tile.set_cell_options(CellOptions::whole_cells(Saddle::Mean));
        let level_records = tile.set_levels(levels);
        let inputs = [
            (
                LineBuffer::Tile,
                self.upload(&[tile], BufferUsages::UNIFORM),
            ),
            (
                LineBuffer::Lists,
                self.upload(&[self.room.uniform()], BufferUsages::UNIFORM),
            ),
            (
                LineBuffer::Levels,
                self.upload(&level_records, BufferUsages::STORAGE),
            ),
            (LineBuffer::Samples, samples.clone()),
        ];
        for (which, buffer) in inputs {
            self.buffers.replace(which, buffer);
        }
        self.level_count = Some(tile.level_count);

        encoder.clear_buffer(self.draw_arguments(), 0, None);
        self.pipelines
            .record(encoder, &self.stages, &self.buffers, None);
        Ok(())
    }

    /// Two vertices for each segment, as a line list in [`VERTEX_LAYOUT`](Self::VERTEX_LAYOUT).
    /// Higher values are on a segment's left, with columns to the right and rows up. The same
    /// samples give the same order.
    ///
    /// It is always the same buffer, and can also be bound as storage or copied from.
    pub fn vertices(&self) -> &wgpu::Buffer {
        self.buffers.get(LineBuffer::Output)
    }

    /// Begins with the arguments with which `draw_indirect` draws the
    /// [`vertices`](Self::vertices). If they did not fit, it draws none: see
    /// [`check_capacity`](Self::check_capacity).
    ///
    /// It is always the same buffer, and can also be bound as storage or copied from.
    pub fn draw_arguments(&self) -> &wgpu::Buffer {
        self.buffers.get(LineBuffer::Counters)
    }

    /// Finds out, with no wait, whether the segments last recorded fitted. `report` is called once
    /// the encoder's work is done, from within some later poll or submission, with an error if they
    /// did not. Four bytes are read back.
    pub fn check_capacity(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        report: impl FnOnce(Result<()>) + Send + 'static,
    ) {
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        let readback = new_buffer(&self.device, WORD_BYTES, usage);
        let offset = offset_of!(Totals, needed) as u64;
        encoder.copy_buffer_to_buffer(
            self.draw_arguments(),
            offset,
            &readback,
            0,
            WORD_BYTES as u64,
        );

        let capacity = self.room.capacity;
        let mapped = readback.clone();
        encoder.map_buffer_on_submit(&readback, wgpu::MapMode::Read, .., move |outcome| {
            let outcome = outcome.map_err(|cause| Error::Gpu(cause.to_string()));
            report(outcome.and_then(|()| check_need(&mapped, capacity)));
        });
    }

    /// A new buffer, since the queue's writes all come before the encoder's work, which may hold
    /// several recordings.
    fn upload<T: Pod>(&self, data: &[T], usage: BufferUsages) -> wgpu::Buffer {
        let buffer = new_buffer(
            &self.device,
            size_of_val(data),
            usage | BufferUsages::COPY_DST,
        );
        self.queue
            .write_buffer(&buffer, 0, bytemuck::cast_slice(data));
        buffer
    }

    fn check_samples(&self, samples: &wgpu::Buffer) -> Result<()> {
        require!(
            samples.usage().contains(BufferUsages::STORAGE),
            "the buffer of samples needs the usage STORAGE"
        );
        let [width, height] = self.cells.map(|cells| u64::from(cells) + 1);
        let least = width * height * WORD_BYTES as u64;
        let most = self.device.limits().max_storage_buffer_binding_size;
        let size = samples.size();
        require!(
            (least..=most).contains(&size) && size.is_multiple_of(WORD_BYTES as u64),
            "the buffer of samples has {size} bytes, but must be whole f32s of {least} to {most} \
             bytes for a grid of {width} by {height}"
        );
        Ok(())
    }
}

impl std::fmt::Debug for GridContours {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("GridContours")
            .field("cells", &self.cells)
            .field("capacity", &self.room.capacity)
            .finish_non_exhaustive()
    }
}

fn source() -> String {
    let constant = format!("const VERTEX_WORDS = {VERTEX_WORDS}u;\n");
    Owners::Cells.source() + &constant + shaders!("embedded/vertices")
}

fn check_size(device: &wgpu::Device, [width, height]: [u32; 2]) -> Result<()> {
    require!(
        width.min(height) >= 2 && width.max(height) <= MOST_SAMPLES_A_SIDE,
        "a grid needs from 2 to {MOST_SAMPLES_A_SIDE} samples each way, but this one is {width} by \
         {height}"
    );
    let in_one_binding = device.limits().max_storage_buffer_binding_size / WORD_BYTES as u64;
    let most = in_one_binding.min(MOST_SAMPLES);
    require!(
        u64::from(width) * u64::from(height) <= most,
        "a grid of {width} by {height} is more than the {most} samples that can be bound at once"
    );
    Ok(())
}

fn check_need(readback: &wgpu::Buffer, capacity: u32) -> Result<()> {
    let view = readback.get_mapped_range(..);
    let view = view.map_err(|cause| Error::Gpu(cause.to_string()))?;
    let needed: u32 = bytemuck::pod_read_unaligned(&view[..WORD_BYTES]);
    require!(
        needed == 0,
        "the contours need a capacity of at least {needed} segments, but have {capacity}"
    );
    Ok(())
}
