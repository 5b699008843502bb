//! Runs the stages over one tile, again with more room if its segments overflow.

use std::mem::offset_of;
use std::time::Instant;

use bytemuck::Pod;
use parking_lot::MutexGuard;

use super::constants::SQUARE_GROUP;
use super::pipelines::{DeviceCache, Pipelines, SampleStage};
use super::records::{Counters, FlaggedEntry, SegmentRecord, TileUniform};
use super::timer::StageTimer;
use super::workspace::{TileBuffer, Workspace};
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::report::Report;

const COUNTERS_BYTES: usize = size_of::<Counters>();

/// A stage, ready to run on one tile.
pub(super) struct ComputeStep {
    pub name: &'static str,
    pub pipeline: wgpu::ComputePipeline,
    pub groups: Workgroups,
}

#[derive(Clone, Copy)]
pub(super) enum Workgroups {
    /// So many each way.
    Fixed([u32; 2]),
    /// Enough for the cells that an earlier stage has listed.
    ForVisits,
}

impl Workgroups {
    /// Enough for a rectangle of `items`, if each group takes `per_group`.
    pub fn covering(items: [usize; 2], per_group: [u32; 2]) -> Self {
        Self::Fixed([0, 1].map(|axis| (items[axis] as u32).div_ceil(per_group[axis])))
    }

    pub fn squares(items: [usize; 2]) -> Self {
        Self::covering(items, [SQUARE_GROUP; 2])
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[must_use]
pub(super) enum TileOutcome {
    /// Its segments and flagged cells are in the buffers.
    Done,
    /// Its segments cannot fit in one binding, so it must be divided.
    TooDense,
}

/// Has the device's workspace to itself for one run.
pub(super) struct TileRunner<'a> {
    pub gpu: &'a Gpu,
    pipelines: &'a Pipelines,
    workspace: MutexGuard<'a, Workspace>,
    timer: Option<StageTimer>,
    pub uniform: TileUniform,
    /// The last tile's.
    pub counters: Counters,
    /// What the run has cost so far.
    pub costs: Report,
}

impl<'a> TileRunner<'a> {
    pub fn new(gpu: &'a Gpu) -> Self {
        let cache = DeviceCache::of(gpu);
        Self {
            gpu,
            pipelines: &cache.pipelines,
            timer: StageTimer::new(gpu),
            workspace: cache.workspace.lock(),
            uniform: TileUniform::new(),
            counters: Counters::before_tile(),
            costs: Report {
                adapter: Some(gpu.adapter.name.clone()),
                ..Report::default()
            },
        }
    }

    /// Releases the workspace, and returns the costs. This must come before any parallel work, in
    /// which this thread might pick up another run that needs the workspace.
    pub fn finish(self) -> Report {
        self.costs
    }

    /// Gets pipelines, and counts the time as the device's, since they may have to be compiled.
    pub fn compile<T>(&mut self, get: impl FnOnce(&Pipelines) -> T) -> T {
        let start = Instant::now();
        let compiled = get(self.pipelines);
        self.costs.device_time += start.elapsed();
        compiled
    }

    pub fn step(&mut self, stage: SampleStage, groups: Workgroups) -> ComputeStep {
        ComputeStep {
            name: stage.entry_point(),
            pipeline: self.compile(|pipelines| pipelines.sample_stage(stage)),
            groups,
        }
    }

    /// A buffer as it stands.
    pub fn buffer(&mut self, which: TileBuffer) -> wgpu::Buffer {
        self.workspace.reserve(self.gpu, which, 0)
    }

    /// A buffer with room for `count` of `T`. What it held may be lost.
    pub fn reserve<T>(&mut self, which: TileBuffer, count: usize) -> wgpu::Buffer {
        self.workspace
            .reserve(self.gpu, which, count * size_of::<T>())
    }

    pub fn write<T: Pod>(&mut self, which: TileBuffer, data: &[T]) {
        let buffer = self.reserve::<T>(which, data.len());
        let bytes: &[u8] = bytemuck::cast_slice(data);
        self.gpu.queue.write_buffer(&buffer, 0, bytes);
        self.costs.gpu_bytes_uploaded += bytes.len() as u64;
    }

    /// Runs the steps on a tile that has been loaded.
    pub fn run(&mut self, steps: &[ComputeStep], cells: [usize; 2]) -> Result<TileOutcome> {
        self.uniform.cells = cells.map(|count| count as u32);
        self.reserve::<u32>(TileBuffer::Visits, cells[0] * cells[1]);
        self.reserve::<FlaggedEntry>(TileBuffer::Flagged, cells[0] * cells[1]);

        let most = self.gpu.limits.binding_bytes / size_of::<SegmentRecord>();
        let least = self.gpu.limits.first_output_bytes / size_of::<SegmentRecord>();
        // A tile is likely to need as much room as the one before.
        let mut capacity = (self.uniform.capacity as usize).max(least).min(most);
        loop {
            self.uniform.capacity = capacity as u32;
            self.reserve::<SegmentRecord>(TileBuffer::Segments, capacity);
            self.submit(steps)?;
            if self.counters.overflow == 0 {
                return Ok(TileOutcome::Done);
            }
            // The count may have wrapped round.
            let needed = (self.counters.segments as usize).max(capacity + 1);
            if needed > most {
                break;
            }
            capacity = needed.next_power_of_two().min(most);
        }

        if cells == [1, 1] {
            let cause = "one cell has more segments than a storage buffer holds";
            return Err(Error::Gpu(cause.into()));
        }
        Ok(TileOutcome::TooDense)
    }

    /// Runs the steps once, and waits for their counters and times.
    fn submit(&mut self, steps: &[ComputeStep]) -> Result<()> {
        self.write(TileBuffer::Uniform, &[self.uniform]);
        self.write(TileBuffer::Counters, &[Counters::before_tile()]);
        let mut encoder = self.encode(steps);

        // The readback holds the counters, and then the ticks if there are any.
        let timed_steps = if self.timer.is_some() { steps.len() } else { 0 };
        let size = COUNTERS_BYTES + StageTimer::bytes_for(timed_steps);
        let readback = self.reserve::<u8>(TileBuffer::Readback, size);
        let counters = self.buffer(TileBuffer::Counters);
        encoder.copy_buffer_to_buffer(&counters, 0, &readback, 0, COUNTERS_BYTES as u64);
        if let Some(timer) = &self.timer {
            timer.copy_ticks(&mut encoder, steps.len(), &readback, COUNTERS_BYTES);
        }

        self.costs.gpu_passes += steps.len() as u64;
        let read = || {
            self.gpu
                .finish_and_read(encoder, &readback, size, <[u8]>::to_vec)
        };
        let bytes = self.costs.count_wait(read)?;
        let (counts, ticks) = bytes.split_at(COUNTERS_BYTES);
        self.counters = bytemuck::pod_read_unaligned(counts);
        if let Some(timer) = &self.timer {
            for (step, time) in steps.iter().zip(timer.durations(ticks)) {
                self.costs.add_stage_time(step.name, time);
            }
        }
        Ok(())
    }

    /// Gives each step a pass of its own, so that it sees all that the one before has written.
    fn encode(&mut self, steps: &[ComputeStep]) -> wgpu::CommandEncoder {
        let counters = self.buffer(TileBuffer::Counters);
        let indirect = self.reserve::<Counters>(TileBuffer::Indirect, 1);
        let layout = &self.pipelines.bindings;
        let bindings = self.workspace.bind(self.gpu, layout);

        let mut encoder = self.gpu.encoder();
        for (index, step) in steps.iter().enumerate() {
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                label: Some(step.name),
                timestamp_writes: self.timer.as_ref().map(|timer| timer.writes_for(index)),
            });
            pass.set_pipeline(&step.pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            match step.groups {
                Workgroups::Fixed([x, y]) => pass.dispatch_workgroups(x, y, 1),
                Workgroups::ForVisits => {
                    let offset = offset_of!(Counters, emit_groups) as u64;
                    pass.dispatch_workgroups_indirect(&indirect, offset);
                }
            }
            drop(pass);
            encoder.copy_buffer_to_buffer(&counters, 0, &indirect, 0, COUNTERS_BYTES as u64);
        }
        encoder
    }

    /// The last tile's segments, in an order that does not depend on how the GPU scheduled them.
    pub fn read_segments(&mut self) -> Result<Vec<SegmentRecord>> {
        let mut segments: Vec<SegmentRecord> =
            self.read(TileBuffer::Segments, self.counters.segments)?;
        // One invocation writes all of a cell's segments, so a stable sort settles the order.
        segments.sort_by_key(|segment| segment.owner);
        Ok(segments)
    }

    /// The last tile's list for the CPU, likewise in order.
    pub fn read_flagged(&mut self) -> Result<Vec<FlaggedEntry>> {
        let mut flagged = self.read(TileBuffer::Flagged, self.counters.flagged)?;
        flagged.sort_unstable();
        Ok(flagged)
    }

    fn read<T: Pod>(&mut self, which: TileBuffer, count: u32) -> Result<Vec<T>> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let size = count as usize * size_of::<T>();
        let readback = self.reserve::<u8>(TileBuffer::Readback, size);
        let mut encoder = self.gpu.encoder();
        encoder.copy_buffer_to_buffer(&self.buffer(which), 0, &readback, 0, size as u64);
        self.costs.gpu_bytes_read += size as u64;
        let read = || {
            self.gpu
                .finish_and_read(encoder, &readback, size, bytemuck::pod_collect_to_vec)
        };
        self.costs.count_wait(read)
    }
}
