//! The order of the shaders in `shaders/lines`, and how widely each is dispatched.

use rustc_hash::FxHashMap;

use super::buffers::{LineBuffers, bind_group_layout};
use super::room::{self, JUMP_FACTOR, LIST_GROUP, Room};
use crate::extract::gpu::constants;
use crate::extract::gpu::timer::StageTimer;
use crate::gpu::{compute, module, shaders};

/// The entries that one invocation takes when a list is full. Lists seldom are, and this keeps few
/// invocations idle.
const ENTRIES_AN_INVOCATION: u32 = 4;

const SHARED_FILES: &str = shaders!(
    "tile",
    "bands",
    "edges",
    "cell",
    "lines/lists",
    "lines/sum",
    "lines/place",
    "lines/link",
    "lines/rank",
    "lines/order",
);

/// What the segments lie in.
#[derive(Clone, Copy)]
pub(in crate::extract::gpu) enum Owners {
    Cells,
    Triangles,
}

impl Owners {
    pub fn source(self) -> String {
        let own_files = match self {
            Self::Cells => shaders!("reserve", "emit", "lines/grid"),
            Self::Triangles => shaders!("lines/mesh"),
        };
        constants::constants_in_wgsl() + &room::constants_in_wgsl() + SHARED_FILES + own_files
    }
}

/// One dispatch.
#[derive(Clone, Copy)]
pub(in crate::extract::gpu) struct Pass {
    entry_point: &'static str,
    groups: u32,
}

impl Pass {
    fn new(entry_point: &'static str, invocations: u32) -> Self {
        Self {
            entry_point,
            groups: invocations.div_ceil(LIST_GROUP).max(1),
        }
    }

    /// For a list with room for so many entries.
    pub fn over(entry_point: &'static str, entries: u32) -> Self {
        Self::new(entry_point, entries / ENTRIES_AN_INVOCATION)
    }
}

/// Passes that are timed together.
pub(in crate::extract::gpu) struct LineStage {
    pub name: &'static str,
    pub passes: Vec<Pass>,
}

/// A pass that counts, the prefix sum, and a pass that uses it.
fn with_sum(room: Room, count: Pass, fill: Pass) -> Vec<Pass> {
    vec![
        count,
        Pass::new("sum_chunks", room.chunks()),
        Pass::new("sum_spine", 1),
        Pass::new("sum_within_chunks", room.chunks()),
        fill,
    ]
}

/// From samples to segments.
pub(in crate::extract::gpu) fn stages_to_place(room: Room) -> Vec<LineStage> {
    let over_visits = |entry_point| Pass::over(entry_point, room.capacity);
    let over_blocks = |entry_point| Pass::over(entry_point, room.blocks);
    vec![
        LineStage {
            name: "classify",
            passes: with_sum(room, over_blocks("mark_blocks"), over_blocks("list_visits")),
        },
        LineStage {
            name: "place",
            passes: with_sum(
                room,
                over_visits("count_visits"),
                over_visits("place_segments"),
            ),
        },
    ]
}

/// From samples to lines.
pub(super) fn stages_to_link(room: Room) -> Vec<LineStage> {
    let over_segments = |entry_point| Pass::over(entry_point, room.capacity);
    // Their list is emptier than the others.
    let over_runs = |entry_point| Pass::over(entry_point, room.runs() / 2);

    let mut rank = with_sum(room, over_segments("mark_runs"), over_segments("list_runs"));
    rank.push(over_runs("walk_runs"));
    // Enough jumps for all the runs to be in one line.
    let jumps = room.runs().max(1).ilog(JUMP_FACTOR) + 1;
    for _ in 0..jumps.div_ceil(2) {
        rank.extend(["jump_out", "jump_back"].map(over_runs));
    }

    let mut stages = stages_to_place(room);
    stages.extend([
        LineStage {
            name: "link",
            passes: ["enter_starts", "link_ends"].map(over_segments).into(),
        },
        LineStage {
            name: "rank",
            passes: rank,
        },
        LineStage {
            name: "order",
            passes: with_sum(
                room,
                over_runs("measure_lines"),
                over_segments("write_lines"),
            ),
        },
    ]);
    stages
}

pub(in crate::extract::gpu) struct LinePipelines {
    bindings: wgpu::BindGroupLayout,
    by_entry_point: FxHashMap<&'static str, wgpu::ComputePipeline>,
}

impl LinePipelines {
    /// Compiles what `stages` need, which is the same for any room.
    pub fn new(device: &wgpu::Device, source: &str, stages: &[LineStage]) -> Self {
        let bindings = bind_group_layout(device);
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&bindings)],
            immediate_size: 0,
        });
        let module = module(device, source);
        let mut by_entry_point = FxHashMap::default();
        for pass in stages.iter().flat_map(|stage| &stage.passes) {
            let compile = || compute(device, Some(&layout), &module, pass.entry_point);
            by_entry_point
                .entry(pass.entry_point)
                .or_insert_with(compile);
        }
        Self {
            bindings,
            by_entry_point,
        }
    }

    /// The counters must have been cleared.
    pub fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        stages: &[LineStage],
        buffers: &LineBuffers,
        timer: Option<&StageTimer>,
    ) {
        let bind_group = buffers.bind(&self.bindings);
        for (index, stage) in stages.iter().enumerate() {
            let mut recorder = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                label: Some(stage.name),
                timestamp_writes: timer.map(|timer| timer.writes_for(index)),
            });
            recorder.set_bind_group(0, &bind_group, &[]);
            for pass in &stage.passes {
                recorder.set_pipeline(&self.by_entry_point[pass.entry_point]);
                recorder.dispatch_workgroups(pass.groups, 1, 1);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::validate;

    #[test]
    fn the_stages_that_make_lines_are_valid_wgsl() {
        validate(&Owners::Cells.source());
        validate(&Owners::Triangles.source());
    }
}
