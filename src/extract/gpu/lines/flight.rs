//! Keeps several tiles on the GPU, so that it works on one while the host reads another.
//!
//! A tile is one submission and one readback. Its lists are sized by an estimate from the samples,
//! and if one overflows the tile is sent again, with more room or in halves. None of that depends
//! on timing, so neither does the order of the results.

use std::collections::VecDeque;
use std::sync::{OnceLock, mpsc};
use std::time::Instant;

use parking_lot::Mutex;
use rayon::prelude::*;
use wgpu::BufferUsages;

use super::buffers::{LineBuffer, LineBuffers, WORD_BYTES};
use super::output::{LineRecord, TileLines, most_points_in};
use super::room::{BYTES_A_SEGMENT, Room, Totals};
use super::stages::{LinePipelines, LineStage, Owners, stages_to_link};
use super::tiled::{TileUpload, TiledField};
use crate::error::{Error, Result};
use crate::extract::gpu::SEGMENTS_PER_PART;
use crate::extract::gpu::pipelines::DeviceCache;
use crate::extract::gpu::records::{FlaggedEntry, TileUniform};
use crate::extract::gpu::samples::cells_in;
use crate::extract::gpu::tiles::halves;
use crate::extract::gpu::timer::StageTimer;
use crate::extract::{Extraction, Progress};
use crate::field::IndexRanges;
use crate::geometry::{Collector, PathWriter, ShapeKind, TileOutput, collect_tiles};
use crate::gpu::Gpu;
use crate::report::Report;

/// One for the host to read, one for the GPU to work on, and one to spare it a pause.
const TILES_IN_FLIGHT: usize = 3;
/// Cells along a tile's side. The first upload and the last readback overlap nothing, so a large
/// field should be many tiles.
const TILE_SIDE: usize = 1024;
/// A tile that seems to have more segments than this is halved, since all its lists are memory that
/// a run must first clear.
const TILE_SEGMENTS: usize = 1 << 17;
/// Room beyond the estimate, which is poorest where there are few lines.
const SPARE_SEGMENTS: usize = 1 << 12;
/// The rest of a run is stitching.
const SHARE_OF_WORK: f64 = 0.9;

const TOTALS_BYTES: usize = size_of::<Totals>();

/// What is kept with a device from run to run.
#[derive(Default)]
pub(in crate::extract::gpu) struct LineCache {
    /// For each of [`Owners`].
    pipelines: [OnceLock<LinePipelines>; 2],
    /// A run takes these away, since it could not hold a lock while it shares out work.
    spare: Mutex<Option<Memory>>,
}

impl LineCache {
    /// `source` is called only the first time.
    pub fn pipelines(
        &self,
        gpu: &Gpu,
        owners: Owners,
        source: impl FnOnce() -> String,
    ) -> &LinePipelines {
        self.pipelines[owners as usize].get_or_init(|| {
            let stages = stages_to_link(Room::for_triangles(1, 1));
            LinePipelines::new(&gpu.device, &source(), &stages)
        })
    }
}

struct Memory {
    buffers: LineBuffers,
    /// Those that no tile is using.
    readbacks: Vec<wgpu::Buffer>,
}

/// What the shaders leave to the CPU in one tile.
pub(super) struct FlaggedInTile {
    pub first_cell: [usize; 2],
    /// In order.
    pub entries: Vec<FlaggedEntry>,
}

/// A tile that is yet to be sent.
struct PlannedTile {
    cells: IndexRanges,
    capacity: usize,
}

/// A tile that has been.
struct SentTile {
    planned: PlannedTile,
    stages: Vec<LineStage>,
    submission: wgpu::SubmissionIndex,
    /// Holds the totals, the stages' ticks, and the output.
    readback: wgpu::Buffer,
    bytes: usize,
    mapped: mpsc::Receiver<Result<(), wgpu::BufferAsyncError>>,
}

/// One field's way through the GPU.
pub(super) struct Flight<'a, F> {
    gpu: &'a Gpu,
    field: &'a F,
    pipelines: &'a LinePipelines,
    timer: Option<StageTimer>,
    memory: Memory,
    finishes_loops: bool,
    waiting: VecDeque<PlannedTile>,
    /// The parts that the collector has been given.
    part_count: usize,
    flagged: Vec<FlaggedInTile>,
    costs: Report,
}

pub(super) fn tile_side(gpu: &Gpu) -> usize {
    gpu.limits.tile_cells.min(TILE_SIDE)
}

fn cell_count(tile: &IndexRanges) -> usize {
    cells_in(tile).iter().product()
}

impl<'a, F: TiledField> Flight<'a, F> {
    pub fn new(gpu: &'a Gpu, field: &'a F, finish_early: Option<ShapeKind>) -> Self {
        let start = Instant::now();
        let cache = &DeviceCache::of(gpu).lines;
        let pipelines = cache.pipelines(gpu, F::OWNERS, || F::OWNERS.source());
        let costs = Report {
            adapter: Some(gpu.adapter.name.clone()),
            device_time: start.elapsed(),
            ..Report::default()
        };
        let memory = cache.spare.lock().take().unwrap_or_else(|| Memory {
            buffers: LineBuffers::new(&gpu.device),
            readbacks: Vec::new(),
        });
        Self {
            gpu,
            field,
            pipelines,
            timer: StageTimer::new(gpu),
            memory,
            finishes_loops: finish_early == Some(ShapeKind::Lines),
            waiting: VecDeque::new(),
            part_count: 0,
            flagged: Vec::new(),
            costs,
        }
    }

    /// Returns the lines of all the tiles, and what is left for the CPU.
    pub fn run(
        mut self,
        tiles: Vec<IndexRanges>,
        progress: Progress,
    ) -> Result<(Extraction, Vec<FlaggedInTile>)> {
        let planned = tiles.into_par_iter().flat_map_iter(|tile| self.plan(tile));
        self.waiting = planned.collect();
        // Buffers that grew from tile to tile would be cleared each time.
        let rooms = self.waiting.iter().map(Self::room_for);
        if let Some(largest) = rooms.max_by_key(|room| room.words_to_link()) {
            self.memory.buffers.reserve_to_link(largest);
        }

        // Room that is never written costs nothing, and stitching uses what the loops leave.
        let capacity: usize = self.waiting.iter().map(|tile| tile.capacity).sum();
        let expected_points = if self.finishes_loops { capacity } else { 0 };
        let TileOutput { parts, finished } =
            collect_tiles(expected_points, |collector| self.fly(collector, progress))?;

        self.costs.gpu_points = finished.point_count() as u64;
        *DeviceCache::of(self.gpu).lines.spare.lock() = Some(self.memory);
        let extraction = Extraction {
            finished,
            report: self.costs,
            ..Extraction::new(parts)
        };
        Ok((extraction, self.flagged))
    }

    fn plan(&self, cells: IndexRanges) -> Vec<PlannedTile> {
        let estimate = self.field.estimate_segments(&cells);
        if estimate > TILE_SEGMENTS && cell_count(&cells) > 1 {
            let halves = halves(cells).into_iter();
            return halves.flat_map(|half| self.plan(half)).collect();
        }
        vec![self.with_room_for(cells, estimate)]
    }

    fn most_capacity(&self) -> usize {
        self.gpu.limits.binding_bytes / BYTES_A_SEGMENT
    }

    fn with_room_for(&self, cells: IndexRanges, segments: usize) -> PlannedTile {
        let spare = SPARE_SEGMENTS.min(self.gpu.limits.first_output_bytes / BYTES_A_SEGMENT);
        PlannedTile {
            cells,
            capacity: (segments + segments / 2 + spare).min(self.most_capacity()),
        }
    }

    fn room_for(tile: &PlannedTile) -> Room {
        match F::OWNERS {
            Owners::Cells => Room::for_grid(cells_in(&tile.cells), tile.capacity),
            Owners::Triangles => Room::for_triangles(cell_count(&tile.cells), tile.capacity),
        }
    }

    fn fly(&mut self, collector: &Collector, progress: Progress) -> Result<()> {
        let all_cells: usize = self
            .waiting
            .iter()
            .map(|tile| cell_count(&tile.cells))
            .sum();
        let mut cells_done = 0;
        let mut in_flight = VecDeque::new();
        loop {
            while in_flight.len() < TILES_IN_FLIGHT
                && let Some(tile) = self.waiting.pop_front()
            {
                in_flight.push_back(self.send(tile)?);
            }
            let Some(tile) = in_flight.pop_front() else {
                return Ok(());
            };
            cells_done += self.receive(tile, collector)?;
            progress.reached(SHARE_OF_WORK * cells_done as f64 / all_cells as f64)?;
        }
    }

    fn upload(&mut self, planned: &PlannedTile, room: Room) {
        let mut upload = TileUpload {
            queue: &self.gpu.queue,
            buffers: &mut self.memory.buffers,
            bytes_uploaded: &mut self.costs.gpu_bytes_uploaded,
            tile: TileUniform::new(),
            lists: room.uniform(),
        };
        upload.tile.cells = cells_in(&planned.cells).map(|count| count as u32);
        upload.tile.capacity = room.capacity;
        self.field.load(&planned.cells, &mut upload);
        upload.write(LineBuffer::Tile, &[upload.tile]);
        upload.write(LineBuffer::Lists, &[upload.lists]);
    }

    fn ticks_bytes(&self, stages: &[LineStage]) -> usize {
        let timed_stages = self.timer.as_ref().map_or(0, |_| stages.len());
        StageTimer::bytes_for(timed_stages)
    }

    fn take_readback(&mut self, bytes: usize) -> wgpu::Buffer {
        let spare = self.memory.readbacks.pop();
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        let large_enough = spare.filter(|buffer| buffer.size() >= bytes as u64);
        large_enough.unwrap_or_else(|| self.gpu.buffer(bytes.next_power_of_two(), usage))
    }

    fn send(&mut self, planned: PlannedTile) -> Result<SentTile> {
        self.gpu.check()?;
        let room = Self::room_for(&planned);
        self.memory.buffers.reserve_to_link(room);
        self.upload(&planned, room);

        let stages = stages_to_link(room);
        let output_start = TOTALS_BYTES + self.ticks_bytes(&stages);
        let output_bytes = WORD_BYTES * room.output_words() as usize;
        let bytes = output_start + output_bytes;
        let readback = self.take_readback(bytes);

        let buffers = &self.memory.buffers;
        let counters = buffers.get(LineBuffer::Counters);
        let counter_bytes = TOTALS_BYTES + WORD_BYTES * room.buckets() as usize;
        let mut encoder = self.gpu.encoder();
        encoder.clear_buffer(counters, 0, Some(counter_bytes as u64));
        self.pipelines
            .record(&mut encoder, &stages, buffers, self.timer.as_ref());
        encoder.copy_buffer_to_buffer(counters, 0, &readback, 0, TOTALS_BYTES as u64);
        if let Some(timer) = &self.timer {
            timer.copy_ticks(&mut encoder, stages.len(), &readback, TOTALS_BYTES);
        }
        let output = buffers.get(LineBuffer::Output);
        encoder.copy_buffer_to_buffer(
            output,
            0,
            &readback,
            output_start as u64,
            output_bytes as u64,
        );

        let (sender, mapped) = mpsc::channel();
        encoder.map_buffer_on_submit(
            &readback,
            wgpu::MapMode::Read,
            ..bytes as u64,
            move |outcome| {
                // Nobody listens if the run has failed.
                let _ = sender.send(outcome);
            },
        );
        let commands = encoder.finish();
        // Some drivers hold a submission back until the one before it has run.
        let start = Instant::now();
        let submission = self.gpu.queue.submit([commands]);
        self.costs.gpu_wait_time += start.elapsed();
        Ok(SentTile {
            planned,
            stages,
            submission,
            readback,
            bytes,
            mapped,
        })
    }

    /// Returns the number of cells that are done, which is none if the tile must be sent again.
    fn receive(&mut self, sent: SentTile, collector: &Collector) -> Result<usize> {
        let gpu = self.gpu;
        self.costs.count_wait(|| sent.wait(gpu))?;
        self.costs.gpu_bytes_read += sent.bytes as u64;

        let view = sent.readback.get_mapped_range(..sent.bytes as u64);
        let view = view.map_err(gpu_error)?;
        let (totals, rest) = view.split_at(TOTALS_BYTES);
        let (ticks, output) = rest.split_at(self.ticks_bytes(&sent.stages));
        self.count_stages(&sent.stages, ticks);

        let totals: Totals = bytemuck::pod_read_unaligned(totals);
        let cells = sent.planned.cells;
        let cells_done = if totals.needed == 0 {
            let lines = TileLines::new(&totals, bytemuck::cast_slice(output));
            self.collect(&cells, &lines, collector);
            cell_count(&cells)
        } else {
            self.plan_again(cells, totals.needed as usize)?;
            0
        };
        drop(view);
        sent.readback.unmap();
        self.memory.readbacks.push(sent.readback);
        Ok(cells_done)
    }

    fn count_stages(&mut self, stages: &[LineStage], ticks: &[u8]) {
        for stage in stages {
            self.costs.gpu_passes += stage.passes.len() as u64;
        }
        if let Some(timer) = &self.timer {
            for (stage, time) in stages.iter().zip(timer.durations(ticks)) {
                self.costs.add_stage_time(stage.name, time);
            }
        }
    }

    fn plan_again(&mut self, cells: IndexRanges, needed: usize) -> Result<()> {
        if needed <= self.most_capacity() {
            self.waiting.push_front(self.with_room_for(cells, needed));
        } else if cell_count(&cells) > 1 {
            for half in halves(cells).into_iter().rev() {
                self.waiting
                    .push_front(self.with_room_for(half, needed / 2));
            }
        } else {
            let cause = "one cell has more segments than a storage buffer holds";
            return Err(Error::Gpu(cause.into()));
        }
        Ok(())
    }

    fn collect(&mut self, tile: &IndexRanges, lines: &TileLines, collector: &Collector) {
        let place_part = |(number, part): (usize, &[LineRecord])| {
            let mut writer = PathWriter::with_room(most_points_in(part));
            if self.finishes_loops {
                writer.finish_loops(self.field.is_mirrored());
            }
            let polylines = part.iter().map(|line| lines.polyline(line));
            collector.add(
                self.part_count + number,
                self.field.place(tile, polylines, writer),
            );
        };
        let parts = lines.parts(SEGMENTS_PER_PART as u32);
        let part_count = parts.len();
        parts.into_par_iter().enumerate().for_each(place_part);
        self.part_count += part_count;

        let mut entries = lines.flagged.to_vec();
        entries.sort_unstable();
        self.flagged.push(FlaggedInTile {
            first_cell: [tile[0].start, tile[1].start],
            entries,
        });
    }
}

impl SentTile {
    /// Until the readback is mapped.
    fn wait(&self, gpu: &Gpu) -> Result<()> {
        gpu.check()?;
        gpu.poll(wgpu::PollType::Wait {
            submission_index: Some(self.submission.clone()),
            timeout: None,
        })?;
        self.mapped.recv().map_err(gpu_error)?.map_err(gpu_error)
    }
}

fn gpu_error(cause: impl std::fmt::Display) -> Error {
    Error::Gpu(cause.to_string())
}
