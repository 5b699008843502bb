//! Times each stage by the device's own clock.

use std::time::Duration;

use wgpu::BufferUsages;

use crate::gpu::Gpu;

/// No tile goes through more stages.
const MOST_STAGES: usize = 64;

/// The clock's ticks at the start and the end of a stage.
type StageTicks = [u64; 2];

pub(super) struct StageTimer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    nanoseconds_per_tick: f64,
}

impl StageTimer {
    /// `None` if the device has no such clock.
    pub fn new(gpu: &Gpu) -> Option<Self> {
        let features = gpu.device.features();
        if !features.contains(wgpu::Features::TIMESTAMP_QUERY) {
            return None;
        }
        let queries = gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
            label: None,
            ty: wgpu::QueryType::Timestamp,
            count: 2 * MOST_STAGES as u32,
        });
        let usage = BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC;
        Some(Self {
            queries,
            resolved: gpu.buffer(Self::bytes_for(MOST_STAGES), usage),
            nanoseconds_per_tick: gpu.queue.get_timestamp_period().into(),
        })
    }

    /// The size of the ticks of so many stages.
    pub fn bytes_for(stages: usize) -> usize {
        stages * size_of::<StageTicks>()
    }

    pub fn writes_for(&self, stage: usize) -> wgpu::ComputePassTimestampWrites<'_> {
        wgpu::ComputePassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: Some(2 * stage as u32),
            end_of_pass_write_index: Some(2 * stage as u32 + 1),
        }
    }

    /// Copies the ticks of the first `stages` to `buffer`, from `offset` on.
    pub fn copy_ticks(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        stages: usize,
        buffer: &wgpu::Buffer,
        offset: usize,
    ) {
        let bytes = Self::bytes_for(stages) as u64;
        encoder.resolve_query_set(&self.queries, 0..2 * stages as u32, &self.resolved, 0);
        encoder.copy_buffer_to_buffer(&self.resolved, 0, buffer, offset as u64, bytes);
    }

    /// Each stage's time, from the bytes that were copied.
    pub fn durations(&self, bytes: &[u8]) -> Vec<Duration> {
        let duration = |[start, end]: StageTicks| {
            let ticks = end.saturating_sub(start) as f64;
            Duration::from_nanos((ticks * self.nanoseconds_per_tick) as u64)
        };
        let stages: Vec<StageTicks> = bytemuck::pod_collect_to_vec(bytes);
        stages.into_iter().map(duration).collect()
    }
}
