//! Runs the compute stages over one tile, again with more room if its segments overflow.

use parking_lot::MutexGuard;
use std::time::{Duration, Instant};

use bytemuck::Zeroable;

use super::layout::*;
use super::pipelines::Pipelines;
use super::workspace::{Role, Workspace};
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::levels::ValueRange;
use crate::levels::least_gap;
use crate::levels::level_spacing;
use crate::report::Report;

/// The greatest error in a crossing that the GPU may keep, as a share of its edge.
pub(super) const COARSEST: f32 = 2.5e-4;

/// A pipeline and its workgroups. With none, it has one invocation for each listed cell.
pub(super) struct Stage {
    pub name: &'static str,
    pub pipeline: wgpu::ComputePipeline,
    pub groups: Option<[usize; 2]>,
}

/// Brings values to about -1..1, so that in f32 neither an offset nor an extreme magnitude costs precision.
#[derive(Clone, Copy)]
pub(super) struct Scaling {
    origin: f64,
    scale: f64,
}

impl Scaling {
    pub const NONE: Self = Self {
        origin: 0.0,
        scale: 1.0,
    };

    pub fn centred(range: Option<ValueRange>) -> Self {
        range.map_or(Self::NONE, |ValueRange { min, max, .. }| Self {
            origin: min.midpoint(max),
            scale: (0.5 * max - 0.5 * min).max(1e-300).recip(),
        })
    }

    pub fn apply(self, value: f64) -> f64 {
        (value - self.origin) * self.scale
    }

    pub fn levels(self, levels: &[f64]) -> Vec<f64> {
        levels
            .iter()
            .map(|&level| self.apply(level).clamp(-1e300, 1e300))
            .collect()
    }
}

/// Holds the device's workspace for one run.
pub(crate) struct Runner<'a> {
    pub gpu: &'a Gpu,
    workspace: MutexGuard<'a, Workspace>,
    pub uniform: TileUniform,
    /// Bound in place of the workspace's source buffer.
    pub resident: Option<wgpu::Buffer>,
    /// The last tile's.
    pub counters: Counters,
    /// What the run has cost so far.
    pub costs: Report,
    timestamps: Option<(wgpu::QuerySet, wgpu::Buffer)>,
}

/// Two timestamps for each of at most four stages.
const TIMESTAMPS: usize = 8;

impl<'a> Runner<'a> {
    pub(super) fn new(gpu: &'a Gpu) -> Self {
        let timestamps = gpu
            .device
            .features()
            .contains(wgpu::Features::TIMESTAMP_QUERY)
            .then(|| {
                let queries = gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
                    label: None,
                    ty: wgpu::QueryType::Timestamp,
                    count: TIMESTAMPS as u32,
                });
                (
                    queries,
                    gpu.buffer(
                        8 * TIMESTAMPS,
                        wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC,
                    ),
                )
            });
        let uniform = TileUniform {
            coarsest: COARSEST,
            ..Zeroable::zeroed()
        };
        Self {
            gpu,
            workspace: Pipelines::of(gpu).workspace.lock(),
            uniform,
            resident: None,
            counters: FRESH_COUNTERS,
            costs: Report {
                adapter: Some(gpu.adapter.name.clone()),
                ..Report::default()
            },
            timestamps,
        }
    }

    pub(super) fn compile<T>(&mut self, build: impl FnOnce(&Gpu) -> T) -> T {
        let start = Instant::now();
        let built = build(self.gpu);
        self.costs.device_time += start.elapsed();
        built
    }

    pub(super) fn stage(&mut self, name: &'static str, groups: Option<[usize; 2]>) -> Stage {
        Stage {
            name,
            pipeline: self.compile(|gpu| Pipelines::of(gpu).stage(name)),
            groups,
        }
    }

    pub fn buffer(&mut self, role: Role, bytes: usize) -> wgpu::Buffer {
        self.workspace.get(self.gpu, role, bytes)
    }

    pub(super) fn write<T: bytemuck::Pod>(&mut self, role: Role, data: &[T]) {
        self.costs.gpu_bytes_uploaded += size_of_val(data) as u64;
        self.workspace.write(self.gpu, role, data);
    }

    /// `levels` must be in the units of the uploaded samples.
    pub(super) fn set_levels(&mut self, levels: &[f64]) {
        self.write(
            Role::Levels,
            &levels
                .iter()
                .map(|&level| Level::new(level))
                .collect::<Vec<_>>(),
        );
        self.uniform.level_count = levels.len() as u32;
        self.uniform.least_gap = least_gap(levels).min(1e37) as f32;
        self.uniform.spacing = level_spacing(levels).min(1e30) as f32;
    }

    /// Uploads doubles and their levels, scaled unless f32 holds them exactly.
    pub(super) fn set_doubles(&mut self, values: &[f64], levels: &[f64]) {
        let exact = values
            .iter()
            .all(|&value| f64::from(value as f32) == value || !value.is_finite());
        let scaling = if exact {
            Scaling::NONE
        } else {
            Scaling::centred(ValueRange::of(values.iter().copied()))
        };
        self.uniform.slack = i32::from(!exact);
        self.write(
            Role::Samples,
            &values
                .iter()
                .map(|&value| scaling.apply(value) as f32)
                .collect::<Vec<_>>(),
        );
        self.set_levels(&scaling.levels(levels));
    }

    /// Returns false if the tile's segments cannot fit in one binding, so that it must be divided.
    pub(super) fn run(&mut self, stages: &[Stage], cells: [usize; 2]) -> Result<bool> {
        let most = self.gpu.limits.binding_bytes / size_of::<Segment>();
        let mut capacity = (self.uniform.capacity as usize)
            .max(self.gpu.limits.first_output_bytes / size_of::<Segment>())
            .min(most);
        self.uniform.cells = cells.map(|n| n as u32);
        for role in [Role::Visits, Role::Flagged] {
            self.buffer(role, 4 * cells[0] * cells[1]);
        }
        loop {
            self.uniform.capacity = capacity as u32;
            self.buffer(Role::Segments, capacity * size_of::<Segment>());
            self.submit(stages)?;
            let needed = self.count(COUNT_SEGMENTS).max(capacity + 1);
            if self.count(COUNT_OVERFLOW) == 0 {
                return Ok(true);
            } else if needed <= most {
                capacity = needed.next_power_of_two().min(most);
            } else if cells == [1, 1] {
                return Err(Error::Gpu(
                    "one cell has more segments than a storage buffer holds".into(),
                ));
            } else {
                return Ok(false);
            }
        }
    }

    /// Releases the workspace, and returns the costs. This must come before any parallel work, in which
    /// this thread might pick up another run that needs the workspace.
    pub fn finish(self) -> Report {
        self.costs
    }

    pub fn count(&self, counter: u32) -> usize {
        self.counters[counter as usize] as usize
    }

    fn submit(&mut self, stages: &[Stage]) -> Result<()> {
        const COUNTERS: usize = size_of::<Counters>();
        self.write(Role::Uniform, &[self.uniform]);
        let [counters, indirect, readback] = [Role::Counters, Role::Indirect, Role::Readback]
            .map(|role| self.buffer(role, COUNTERS + 8 * TIMESTAMPS));
        self.write(Role::Counters, &FRESH_COUNTERS);
        let bindings = self.workspace.bind(self.gpu, self.resident.as_ref());

        let mut encoder = self.gpu.encoder();
        for (index, stage) in (0..).zip(stages) {
            let timestamp_writes =
                self.timestamps
                    .as_ref()
                    .map(|(query_set, _)| wgpu::ComputePassTimestampWrites {
                        query_set,
                        beginning_of_pass_write_index: Some(2 * index),
                        end_of_pass_write_index: Some(2 * index + 1),
                    });
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                label: Some(stage.name),
                timestamp_writes,
            });
            pass.set_pipeline(&stage.pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            match stage.groups {
                Some([x, y]) => pass.dispatch_workgroups(x as u32, y as u32, 1),
                None => pass.dispatch_workgroups_indirect(&indirect, u64::from(4 * COUNT_GROUPS)),
            }
            drop(pass);
            encoder.copy_buffer_to_buffer(&counters, 0, &indirect, 0, COUNTERS as u64);
        }
        encoder.copy_buffer_to_buffer(&counters, 0, &readback, 0, COUNTERS as u64);
        let timed = if self.timestamps.is_some() {
            stages.len()
        } else {
            0
        };
        if let Some((queries, resolved)) = &self.timestamps {
            encoder.resolve_query_set(queries, 0..2 * timed as u32, resolved, 0);
            encoder.copy_buffer_to_buffer(
                resolved,
                0,
                &readback,
                COUNTERS as u64,
                16 * timed as u64,
            );
        }
        let ticks: Vec<[u64; 2]> =
            self.gpu
                .finish_and_read(encoder, &readback, COUNTERS + 16 * timed, |bytes| {
                    self.counters = bytemuck::pod_read_unaligned(&bytes[..COUNTERS]);
                    bytemuck::pod_collect_to_vec(&bytes[COUNTERS..])
                })?;
        for (stage, [start, end]) in stages.iter().zip(ticks) {
            let time = Duration::from_nanos(
                (end.saturating_sub(start) as f64
                    * f64::from(self.gpu.queue.get_timestamp_period())) as u64,
            );
            self.costs.add_stage_time(stage.name, time);
        }
        Ok(())
    }

    /// The last tile's segments, in an order that does not depend on how the GPU scheduled them.
    pub(super) fn segments(&mut self) -> Result<Vec<Segment>> {
        let mut segments: Vec<Segment> = self.read(Role::Segments, self.count(COUNT_SEGMENTS))?;
        // One invocation writes all of a cell's segments, so a stable sort by cell settles the order.
        segments.sort_by_key(|segment| segment.cell);
        Ok(segments)
    }

    /// The last tile's list for the CPU.
    pub(super) fn flagged(&mut self) -> Result<Vec<u32>> {
        let mut flagged: Vec<u32> = self.read(Role::Flagged, self.count(COUNT_FLAGGED))?;
        flagged.sort_unstable();
        Ok(flagged)
    }

    fn read<T: bytemuck::Pod>(&mut self, role: Role, count: usize) -> Result<Vec<T>> {
        let bytes = count * size_of::<T>();
        if bytes == 0 {
            return Ok(Vec::new());
        }
        let (from, to) = (self.buffer(role, 0), self.buffer(Role::Readback, bytes));
        let mut encoder = self.gpu.encoder();
        encoder.copy_buffer_to_buffer(&from, 0, &to, 0, bytes as u64);
        self.costs.gpu_bytes_read += bytes as u64;
        self.gpu
            .finish_and_read(encoder, &to, bytes, bytemuck::pod_collect_to_vec)
    }
}
