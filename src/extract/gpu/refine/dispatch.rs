//! Runs the two stages on a tile, in dispatches that are sure to be short, and reads their results.

use std::time::Instant;

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages;

use super::field::{ShaderField, TileValues};
use super::records::{
    ARC_FAILED, ArcRecord, LeafRecord, MOST_POINTS, REFINE_GROUP, RefinedTileRecord, RoundRecord,
    SPLIT_BYTES, StripRecord, Tallies,
};
use super::stages::RefiningStages;
use crate::error::Result;
use crate::extract::gpu::pipelines::DeviceCache;
use crate::extract::gpu::timer::StageTimer;
use crate::gpu::Gpu;
use crate::report::Report;

/// The most operations on intervals in one dispatch, if every invocation did all that it can. At
/// some 50 instructions each, a GPU of 100 GFLOPS needs a quarter of a driver's 2 s watchdog.
const DISPATCH_WORK: usize = 1 << 30;
/// The most evaluations of one box: its bounds, its corners, and 15 stretches of each of two sides.
const EVALUATIONS_A_BOX: usize = 2 + 4 + 2 * 15 * 2;
/// The most of one arc: 12 for each end, and 11 for each of 24 chords.
const EVALUATIONS_AN_ARC: usize = 2 * 12 + 24 * 11;
/// These keep each buffer within 8 MiB.
const MOST_BOXES: usize = 1 << 18;
const MOST_ARCS: usize = 1 << 16;
/// A round has room for so many boxes for each root, which a rough grid with many levels needs.
const BOXES_A_ROOT: usize = 32;
/// A smaller tile is all overhead.
const LEAST_TILE_SIDE: usize = 4;

const POINT_BYTES: usize = size_of::<[f32; 2]>();
const TALLIES_BYTES: usize = size_of::<Tallies>();
const ROUND_BYTES: u64 = size_of::<RoundRecord>() as u64;

/// The `@binding` numbers.
#[derive(Clone, Copy)]
enum RefiningBinding {
    Tile,
    Strips,
    Levels,
    Field,
    Tallies,
    Round,
    Parents,
    Splits,
    Leaves,
    Arcs,
    Points,
}

type BoundBuffer<'a> = (RefiningBinding, &'a wgpu::Buffer);

/// How much one dispatch may take on.
#[derive(Clone, Copy)]
pub(super) struct Capacity {
    /// Roots along each side of a tile.
    pub tile_side: usize,
    /// In one round. There is room for as many leaves in all.
    pub boxes: usize,
    pub arcs: usize,
}

impl Capacity {
    fn of(gpu: &Gpu, field: &ShaderField) -> Self {
        let bytes = gpu.limits.binding_bytes;
        let evaluations = DISPATCH_WORK / field.cost();
        let boxes = (evaluations / EVALUATIONS_A_BOX)
            .min(bytes / size_of::<LeafRecord>())
            .clamp(REFINE_GROUP as usize, MOST_BOXES);
        let roots = (boxes / BOXES_A_ROOT).min(bytes / field.bytes_a_root().max(1));
        let arcs_that_fit = bytes / (MOST_POINTS as usize * POINT_BYTES);
        Self {
            tile_side: roots
                .isqrt()
                .max(LEAST_TILE_SIDE)
                .min(gpu.limits.tile_cells),
            boxes,
            arcs: (evaluations / EVALUATIONS_AN_ARC)
                .min(arcs_that_fit)
                .clamp(1, MOST_ARCS),
        }
    }
}

/// What both stages read of a tile.
pub(super) struct LoadedTile {
    settings: RefinedTileRecord,
    uniform: wgpu::Buffer,
    strips: wgpu::Buffer,
    levels: wgpu::Buffer,
    field: wgpu::Buffer,
}

/// What `subdivide` has made of a tile.
pub(super) struct Subdivision {
    /// A word for each root, which is zero unless it was skipped or given up.
    pub roots: Vec<u32>,
    /// In order of place. Some may be in roots that were given up.
    pub leaves: Vec<LeafRecord>,
}

/// The stages and the buffers of one run.
pub(super) struct Dispatcher<'a> {
    gpu: &'a Gpu,
    stages: RefiningStages,
    timer: Option<StageTimer>,
    /// Each round writes one, and reads the other.
    splits: [wgpu::Buffer; 2],
    leaves: wgpu::Buffer,
    pub capacity: Capacity,
    /// What the run has cost so far.
    pub costs: Report,
}

impl<'a> Dispatcher<'a> {
    pub fn new(gpu: &'a Gpu, field: &ShaderField) -> Self {
        let start = Instant::now();
        let cache = &DeviceCache::of(gpu).refining;
        let stages = cache.stages(&gpu.device, field.evaluator());
        let costs = Report {
            adapter: Some(gpu.adapter.name.clone()),
            device_time: start.elapsed(),
            ..Report::default()
        };
        let capacity = Capacity::of(gpu, field);
        Self {
            gpu,
            stages,
            timer: StageTimer::new(gpu),
            splits: [(); 2].map(|()| output(gpu, capacity.boxes / 4 * SPLIT_BYTES)),
            leaves: output(gpu, capacity.boxes * size_of::<LeafRecord>()),
            capacity,
            costs,
        }
    }

    pub fn load(
        &mut self,
        settings: RefinedTileRecord,
        strips: &[StripRecord],
        values: &TileValues,
    ) -> LoadedTile {
        LoadedTile {
            settings,
            uniform: self.upload(&[settings], BufferUsages::UNIFORM),
            strips: self.upload(strips, BufferUsages::STORAGE),
            levels: self.upload(&values.levels, BufferUsages::STORAGE),
            field: self.upload(&values.words, BufferUsages::STORAGE),
        }
    }

    /// Runs every round, each sized by the one before, with no wait between them. `roots` has
    /// the word that each starts with.
    pub fn subdivide(&mut self, tile: &LoadedTile, roots: &[u32]) -> Result<Subdivision> {
        let root_count = roots.len();
        let mut words = vec![0u32; TALLIES_BYTES / size_of::<u32>()];
        words.extend_from_slice(roots);
        let tallies_bytes = size_of_val(words.as_slice());
        let tallies = self.upload(&words, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let no_round = self.upload(&[RoundRecord::of(0)], BufferUsages::COPY_SRC);
        // A buffer cannot give its size to a dispatch that writes to it.
        let usage = BufferUsages::UNIFORM | BufferUsages::INDIRECT;
        let round = self.upload(&[RoundRecord::of(root_count)], usage);
        let bindings = [0, 1].map(|parity| {
            let own = [
                (RefiningBinding::Tallies, &tallies),
                (RefiningBinding::Round, &round),
                (RefiningBinding::Parents, &self.splits[parity]),
                (RefiningBinding::Splits, &self.splits[1 - parity]),
                (RefiningBinding::Leaves, &self.leaves),
            ];
            self.bind(&self.stages.subdivide, tile, &own)
        });

        let mut encoder = self.gpu.encoder();
        let rounds = tile.settings.deepest as usize + 1;
        for depth in 0..rounds {
            encoder.copy_buffer_to_buffer(&no_round, 0, &tallies, 0, ROUND_BYTES);
            let mut pass = self.begin_pass(&mut encoder, depth);
            pass.set_pipeline(&self.stages.subdivide);
            pass.set_bind_group(0, &bindings[depth % 2], &[]);
            pass.dispatch_workgroups_indirect(&round, 0);
            drop(pass);
            encoder.copy_buffer_to_buffer(&tallies, 0, &round, 0, ROUND_BYTES);
        }
        let bytes = self.finish(encoder, "subdivide", rounds, &[(&tallies, tallies_bytes)])?;
        let (counts, roots) = self.take_tallies(&bytes);

        if counts.leaves > tile.settings.leaf_capacity {
            // Any root may have lost some.
            return Ok(Subdivision {
                roots: vec![1; root_count],
                leaves: Vec::new(),
            });
        }
        let mut leaves: Vec<LeafRecord> = self.read(&self.leaves.clone(), counts.leaves)?;
        leaves.sort_unstable_by_key(|leaf| leaf.place);
        Ok(Subdivision {
            roots: bytemuck::pod_collect_to_vec(roots),
            leaves,
        })
    }

    /// Fills in no more arcs than the capacity, and returns the points that they refer to.
    pub fn trace(&mut self, tile: &LoadedTile, arcs: &mut [ArcRecord]) -> Result<Vec<[f32; 2]>> {
        let counts = Tallies {
            arcs: arcs.len() as u32,
            ..Zeroable::zeroed()
        };
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
        let tallies = self.upload(&[counts], usage);
        let records = self.upload(arcs, usage);
        let points = output(self.gpu, arcs.len() * MOST_POINTS as usize * POINT_BYTES);
        let own = [
            (RefiningBinding::Tallies, &tallies),
            (RefiningBinding::Arcs, &records),
            (RefiningBinding::Points, &points),
        ];
        let bindings = self.bind(&self.stages.trace, tile, &own);

        let mut encoder = self.gpu.encoder();
        let mut pass = self.begin_pass(&mut encoder, 0);
        pass.set_pipeline(&self.stages.trace);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(counts.arcs.div_ceil(REFINE_GROUP), 1, 1);
        drop(pass);
        let wanted = [(&tallies, TALLIES_BYTES), (&records, size_of_val(arcs))];
        let bytes = self.finish(encoder, "trace", 1, &wanted)?;
        let (counts, traced) = self.take_tallies(&bytes);
        bytemuck::cast_slice_mut(arcs).copy_from_slice(traced);

        for arc in arcs.iter_mut() {
            // Nothing that a faulty driver returns may be used as an index.
            if arc.first_point.saturating_add(arc.point_count) > counts.points {
                arc.point_count = ARC_FAILED;
            }
        }
        self.read(&points, counts.points)
    }

    fn upload<T: Pod>(&mut self, data: &[T], usage: BufferUsages) -> wgpu::Buffer {
        self.costs.gpu_bytes_uploaded += size_of_val(data) as u64;
        self.gpu.upload(data, usage)
    }

    fn bind(
        &self,
        stage: &wgpu::ComputePipeline,
        tile: &LoadedTile,
        own: &[BoundBuffer],
    ) -> wgpu::BindGroup {
        let shared = [
            (RefiningBinding::Tile, &tile.uniform),
            (RefiningBinding::Strips, &tile.strips),
            (RefiningBinding::Levels, &tile.levels),
            (RefiningBinding::Field, &tile.field),
        ];
        let resources: Vec<_> = shared
            .iter()
            .chain(own)
            .map(|&(binding, buffer)| (binding as u32, buffer.as_entire_binding()))
            .collect();
        self.gpu.bind(&stage.get_bind_group_layout(0), &resources)
    }

    fn begin_pass<'e>(
        &self,
        encoder: &'e mut wgpu::CommandEncoder,
        number: usize,
    ) -> wgpu::ComputePass<'e> {
        encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: None,
            timestamp_writes: self.timer.as_ref().map(|timer| timer.writes_for(number)),
        })
    }

    /// Counts the evaluations in the tallies that `bytes` start with. Also returns what follows.
    fn take_tallies<'b>(&mut self, bytes: &'b [u8]) -> (Tallies, &'b [u8]) {
        let (tallies, rest) = bytes.split_at(TALLIES_BYTES);
        let tallies: Tallies = bytemuck::pod_read_unaligned(tallies);
        self.costs.gpu_evaluations += u64::from(tallies.evaluations);
        (tallies, rest)
    }

    /// Submits a stage's passes, and returns the first so many bytes of each `wanted` buffer.
    fn finish(
        &mut self,
        mut encoder: wgpu::CommandEncoder,
        stage: &'static str,
        passes: usize,
        wanted: &[(&wgpu::Buffer, usize)],
    ) -> Result<Vec<u8>> {
        let data_bytes: usize = wanted.iter().map(|&(_, bytes)| bytes).sum();
        let timer = self.timer.as_ref().filter(|_| passes > 0);
        let size = data_bytes + timer.map_or(0, |_| StageTimer::bytes_for(passes));
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        let readback = self.gpu.buffer(size, usage);
        let mut offset = 0;
        for &(buffer, bytes) in wanted {
            encoder.copy_buffer_to_buffer(buffer, 0, &readback, offset, bytes as u64);
            offset += bytes as u64;
        }
        if let Some(timer) = timer {
            timer.copy_ticks(&mut encoder, passes, &readback, data_bytes);
        }

        let gpu = self.gpu;
        let read = || gpu.finish_and_read(encoder, &readback, size, <[u8]>::to_vec);
        let mut bytes = self.costs.count_wait(read)?;
        if let Some(timer) = timer {
            let time = timer.durations(&bytes[data_bytes..]).into_iter().sum();
            self.costs.add_stage_time(stage, time);
        }
        self.costs.gpu_passes += passes as u64;
        self.costs.gpu_bytes_read += data_bytes as u64;
        bytes.truncate(data_bytes);
        Ok(bytes)
    }

    fn read<T: Pod>(&mut self, buffer: &wgpu::Buffer, count: u32) -> Result<Vec<T>> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let wanted = [(buffer, count as usize * size_of::<T>())];
        let bytes = self.finish(self.gpu.encoder(), "", 0, &wanted)?;
        Ok(bytemuck::pod_collect_to_vec(&bytes))
    }
}

/// A buffer for a stage to write.
fn output(gpu: &Gpu, bytes: usize) -> wgpu::Buffer {
    let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
    gpu.buffer(bytes, usage)
}
