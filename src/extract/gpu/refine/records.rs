//! The numbers and records that Rust and the refining stages must agree on. The shaders' twins of
//! the records explain their fields.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};

use crate::extract::gpu::constants::{BOUND, shared_constants, word_at};

shared_constants! {
    /// Invocations in a workgroup of `subdivide` or `trace`.
    REFINE_GROUP: u32 = 64;
    /// The corners of boxes are whole numbers of these, of which a root's side has so many.
    ROOT_UNITS: u32 = 1 << 15;
    /// Marks a root that was given up for a pole, a jump or an undefined value.
    ROOT_BROKEN: u32 = 1 << 31;
    /// Marks a root that is known to hold no level, before the first round.
    ROOT_SKIPPED: u32 = 1 << 30;
    LEAF_RISES: u32 = 2;
    /// The most points between the ends of an arc.
    MOST_POINTS: u32 = 15;
    ARC_FAILED: u32 = u32::MAX;

    /// A patch has all its corners, none of them, or some.
    PATCH_WHOLE: f32 = 0.0;
    PATCH_EMPTY: f32 = 1.0;
    PATCH_PARTIAL: f32 = 2.0;

    TALLY_GROUPS: u32 = word_at(offset_of!(Tallies, round.groups));
    TALLY_SPLITS: u32 = word_at(offset_of!(Tallies, round.splits));
    TALLY_LEAVES: u32 = word_at(offset_of!(Tallies, leaves));
    TALLY_ARCS: u32 = word_at(offset_of!(Tallies, arcs));
    TALLY_POINTS: u32 = word_at(offset_of!(Tallies, points));
    TALLY_EVALUATIONS: u32 = word_at(offset_of!(Tallies, evaluations));
    /// A word for each root follows the tallies. It is zero unless the root was skipped or
    /// given up.
    TALLY_ROOTS: u32 = word_at(size_of::<Tallies>());
}

/// `RefinedTile` in the shaders.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct RefinedTileRecord {
    pub roots: [u32; 2],
    pub level_count: u32,
    pub deepest: u32,
    pub split_capacity: u32,
    pub leaf_capacity: u32,
    pub outer_sides: u32,
    pub clearance: f32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct StripRecord {
    pub start: f32,
    pub end: f32,
    pub length: f32,
    pub tolerance: f32,
}

/// The arguments of one round's dispatch, and how many boxes the round before has split.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct RoundRecord {
    groups: [u32; 3],
    splits: u32,
}

impl RoundRecord {
    /// For a round with no splits before it, and so many invocations.
    pub fn of(invocations: usize) -> Self {
        Self {
            groups: [(invocations as u32).div_ceil(REFINE_GROUP), 1, 1],
            splits: 0,
        }
    }
}

/// What the stages count. The shaders see an array of atomics, indexed by `TALLY_*`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Tallies {
    /// For the next round.
    pub round: RoundRecord,
    /// Those that did not fit are counted too.
    pub leaves: u32,
    /// How many there are to trace.
    pub arcs: u32,
    pub points: u32,
    pub evaluations: u32,
}

/// `PackedBox` in the shaders.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub(super) struct BoxRecord {
    /// Counted row by row within the tile.
    pub root: u32,
    pub lo: [u16; 2],
    pub hi: [u16; 2],
}

/// The size of a `SplitBox`, which only the shaders read.
pub(super) const SPLIT_BYTES: usize = size_of::<BoxRecord>() + size_of::<u32>();

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LeafRecord {
    pub place: BoxRecord,
    pub graph: u32,
    pub bands: [u32; 4],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ArcRecord {
    pub place: BoxRecord,
    pub graph: u32,
    pub level: u32,
    pub sides: [u32; 2],
    pub ends: [f32; 2],
    pub first_point: u32,
    pub point_count: u32,
}

/// Beyond every bound that the shaders work out, and still far from overflow.
const FARTHEST_LEVEL: f32 = 4.0 * BOUND;

/// Bounds on each level, widened by `slack`, between two entries that no value reaches.
pub(super) fn level_bounds(levels: impl Iterator<Item = f64>, slack: f64) -> Vec<[f32; 2]> {
    // A GPU may flush anything nearer to zero than this.
    let slack = slack + 2.0 * f64::from(f32::MIN_POSITIVE);
    let held = |bound: f32| bound.clamp(-FARTHEST_LEVEL, FARTHEST_LEVEL);
    let mut bounds = vec![[-FARTHEST_LEVEL; 2]];
    for level in levels {
        let lo = ((level - slack) as f32).next_down();
        let hi = ((level + slack) as f32).next_up();
        bounds.push([lo, hi].map(held));
    }
    bounds.push([FARTHEST_LEVEL; 2]);
    bounds
}
