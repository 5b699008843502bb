//! The records that pass between Rust and the shaders. `tile.wgsl` declares their twins.

use bytemuck::{Pod, Zeroable};

use super::constants::{
    CELL_BITS, LARGEST, SPLIT_FOUR, SPLIT_NONE, SPLIT_TWO, TROUBLESOME, f32_within, is_exact,
};
use crate::extract::{CellOptions, Split};
use crate::formula::MAX_PARAMETERS;
use crate::geometry::CellEdge;
use crate::levels::{least_gap, level_spacing, round_up};

/// `Tile` in the shaders, where the fields are explained.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct TileUniform {
    pub cells: [u32; 2],
    pub level_count: u32,
    pub capacity: u32,
    pub slack: i32,
    pub saddle: u32,
    pub split: u32,
    pub is_draft: u32,
    pub has_errors: u32,
    pub allowed_error: f32,
    pub least_gap: f32,
    pub spacing: f32,
    pub step: [f32; 2],
    /// The shaders align what follows to 16 bytes.
    padding: [u32; 2],
    pub thresholds: [f32; 8],
    pub parameters: [ParameterRecord; MAX_PARAMETERS],
}

impl TileUniform {
    /// The greatest error in a crossing that the GPU may keep, as a share of its edge. It is a
    /// quarter of what a comparison with the CPU allows.
    const FINE_ERROR: f32 = 2.5e-4;
    /// Stands for the gap between levels when there is only one. No rise along an edge comes near.
    const WIDEST_GAP: f32 = 1e37;

    pub fn new() -> Self {
        Self {
            allowed_error: Self::FINE_ERROR,
            split: SPLIT_NONE,
            ..Zeroable::zeroed()
        }
    }

    pub fn set_cell_options(&mut self, options: CellOptions) {
        self.saddle = options.saddle as u32;
        self.split = match options.split {
            None => SPLIT_NONE,
            Some(Split::Two) => SPLIT_TWO,
            Some(Split::Four) => SPLIT_FOUR,
        };
    }

    /// Returns the records to upload. `levels` must be in the units of the uploaded samples.
    pub fn set_levels(&mut self, levels: &[f64]) -> Vec<LevelRecord> {
        self.level_count = levels.len() as u32;
        self.least_gap = f32_within(least_gap(levels), Self::WIDEST_GAP);
        self.spacing = (level_spacing(levels) as f32).min(LARGEST);
        levels.iter().copied().map(LevelRecord::new).collect()
    }
}

/// The value of one of a formula's parameters.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ParameterRecord {
    value: f32,
    /// 1 or 0.
    is_rounded: f32,
}

impl ParameterRecord {
    pub fn new(value: f64) -> Self {
        Self {
            value: f32_within(value, LARGEST),
            is_rounded: f32::from(!is_exact(value)),
        }
    }
}

/// What the stages count in one tile. The shaders see an array of atomics, indexed by `COUNT_*`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Counters {
    /// The arguments of `emit`'s indirect dispatch.
    pub emit_groups: [u32; 3],
    pub visits: u32,
    /// The arguments of an indirect draw: vertices, instances, and the first of each.
    pub draw: [u32; 4],
    /// Those that did not fit are counted too.
    pub segments: u32,
    pub flagged: u32,
    /// 1 if some segments did not fit.
    pub overflow: u32,
    /// Those that the cell tests made.
    pub evaluations: u32,
}

impl Counters {
    pub fn before_tile() -> Self {
        Self {
            emit_groups: [0, 1, 1],
            draw: [0, 1, 0, 0],
            ..Self::zeroed()
        }
    }
}

/// A level, in the two forms that the shaders need.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LevelRecord {
    /// The key of the least f32 that is not below it, which classifies any f32 exactly.
    key: i32,
    /// It is interpolated as `high + low`.
    high: f32,
    low: f32,
}

impl LevelRecord {
    /// Beyond every sample that the shaders interpolate, and still far from overflow.
    const FARTHEST: f64 = 10.0 * LARGEST as f64;

    pub fn new(level: f64) -> Self {
        let held = level.clamp(-Self::FARTHEST, Self::FARTHEST);
        let high = held as f32;
        let remainder = held - f64::from(high);
        // Zero tells the shaders that the level is an f32, so a remainder must not underflow to it.
        let low = if remainder == 0.0 {
            0.0
        } else {
            let rounded = remainder as f32;
            rounded.abs().max(f32::MIN_POSITIVE).copysign(rounded)
        };
        Self {
            key: key_of(round_up(level)),
            high,
            low,
        }
    }
}

/// An integer that orders as the float does, with both zeros equal.
fn key_of(value: f32) -> i32 {
    let magnitude = value.abs().to_bits() as i32;
    if value.is_sign_negative() {
        -magnitude
    } else {
        magnitude
    }
}

/// An entry in the list for the CPU.
///
/// ```text
///  bit     31          30..24    23..12    11..0
///  grid    TROUBLESOME           row       column
///  mesh    TROUBLESOME triangle, in all 31 bits
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct FlaggedEntry(u32);

impl FlaggedEntry {
    /// If it is not, it is listed for its missing corners, and its segments have been made.
    pub fn is_troublesome(self) -> bool {
        self.0 & TROUBLESOME != 0
    }

    /// The column and row within the tile.
    pub fn cell(self) -> [usize; 2] {
        let mask = (1 << CELL_BITS) - 1;
        [self.0, self.0 >> CELL_BITS].map(|bits| (bits & mask) as usize)
    }

    /// The position within the batch.
    pub fn triangle(self) -> usize {
        (self.0 & !TROUBLESOME) as usize
    }
}

/// One level's passage through a cell or a triangle, with higher values on its left.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SegmentRecord {
    pub owner: SegmentOwner,
    code: SegmentCode,
    /// How far along their edges its start and its end lie.
    fractions: [f32; 2],
}

/// Where a segment lies. Cells order by row, and then by column.
///
/// ```text
///  bit     31..16    15..0
///  grid    row       column
///  mesh    triangle, in all 32 bits
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct SegmentOwner(u32);

impl SegmentOwner {
    /// The column and row within the tile.
    pub fn cell(self) -> [usize; 2] {
        [self.0 & 0xffff, self.0 >> 16].map(|index| index as usize)
    }
}

/// A segment's level, and the numbers of the [`CellEdge`]s that it ends on.
///
/// ```text
///  bit     23..20    19..16    15..0
///          end       start     level
/// ```
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct SegmentCode(u32);

impl SegmentCode {
    fn level(self) -> u32 {
        self.0 & 0xffff
    }

    fn edges(self) -> [CellEdge; 2] {
        [self.0 >> 16, self.0 >> 20].map(|bits| CellEdge::ALL[bits as usize & 0xf])
    }
}

/// The start or the end of a segment.
pub(super) struct SegmentEnd {
    pub edge: CellEdge,
    /// It is 0 or 1 only where a sample is exactly on the level.
    pub fraction: f64,
}

impl SegmentRecord {
    pub fn level(&self) -> u32 {
        self.code.level()
    }

    pub fn ends(&self) -> [SegmentEnd; 2] {
        let edges = self.code.edges();
        [0, 1].map(|end| SegmentEnd {
            edge: edges[end],
            fraction: self.fractions[end].into(),
        })
    }
}
