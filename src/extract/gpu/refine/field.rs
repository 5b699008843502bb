//! The fields that the shaders refine, and what they are sent of one tile.

use rayon::prelude::*;

use super::program::Program;
use super::records::{PATCH_EMPTY, PATCH_PARTIAL, PATCH_WHOLE, StripRecord, level_bounds};
use crate::extract::Tolerance;
use crate::extract::gpu::constants::{BOUND, f32_within};
use crate::field::{Frame, IndexRanges, PatchSurface, indices_in};
use crate::gpu::shaders;

/// The CPU's values of a patch are off by less than this many roundings of the greatest.
const PATCH_ROUNDINGS: f64 = 512.0;
/// The tolerance is held to so many roots, so that its product with a slope cannot overflow.
const WIDEST_TOLERANCE: f32 = 1e6;

pub(super) enum ShaderField<'a> {
    Formula(Program),
    Patches(&'a dyn PatchSurface),
}

/// The field in one tile.
pub(super) struct TileValues {
    /// For `program` or `nets`.
    pub words: Vec<u32>,
    /// In the units of those.
    pub levels: Vec<[f32; 2]>,
}

impl ShaderField<'_> {
    /// The WGSL that gives `jet_over`.
    pub fn evaluator(&self) -> String {
        match self {
            Self::Formula(program) => program.interpreter.clone(),
            Self::Patches(patches) => patch_evaluator(patches.net_side()),
        }
    }

    /// Roughly, the operations on intervals that one evaluation takes.
    pub fn cost(&self) -> usize {
        match self {
            Self::Formula(program) => program.instruction_count + 1,
            Self::Patches(patches) => patches.net_side().pow(3),
        }
    }

    /// What each root adds to [`TileValues::words`].
    pub fn bytes_a_root(&self) -> usize {
        match self {
            Self::Formula(_) => 0,
            Self::Patches(patches) => (2 + patches.net_side().pow(2)) * size_of::<f32>(),
        }
    }

    pub fn values_in(&self, tile: &IndexRanges, levels: &[f64]) -> TileValues {
        match self {
            Self::Formula(program) => TileValues {
                words: program.entries.concat(),
                levels: level_bounds(levels.iter().copied(), 0.0),
            },
            Self::Patches(patches) => patches_in(*patches, tile, levels),
        }
    }
}

pub(super) fn patch_evaluator(net_side: usize) -> String {
    format!("{}const NET_SIDE = {net_side}u;\n", shaders!("patch"))
}

/// Values are sent as differences from a level in their midst, scaled to within 1. So f32 loses
/// nothing to an offset or a unit.
fn patches_in(patches: &dyn PatchSurface, tile: &IndexRanges, levels: &[f64]) -> TileValues {
    let side = patches.net_side();
    let roots: Vec<[usize; 2]> = indices_in(tile).collect();
    let mut nets = vec![0.0; roots.len() * side * side];
    nets.par_chunks_mut(side * side)
        .zip(&roots)
        .for_each(|(net, &root)| patches.write_net(root, net));

    let finite = || nets.iter().copied().filter(|value| value.is_finite());
    let least = finite().reduce(f64::min).unwrap_or(0.0);
    let most = finite().reduce(f64::max).unwrap_or(0.0);
    let first_inside = levels.partition_point(|&level| level < least);
    let inside = &levels[first_inside..levels.partition_point(|&level| level <= most)];
    let origin = inside.get(inside.len() / 2).copied().unwrap_or(least);
    let unit = (most - least).max(f64::MIN_POSITIVE);

    let mut words = Vec::with_capacity(nets.len() + 2 * roots.len());
    for net in nets.chunks(side * side) {
        words.push(patch_kind(net, side).to_bits());
        words.push((((net[0] - origin) / unit) as f32).to_bits());
        for value in net {
            words.push((((value - net[0]) / unit) as f32).to_bits());
        }
    }
    // The CPU must find every corner on the side of a level that the shaders do.
    let noise = PATCH_ROUNDINGS * f64::EPSILON * least.abs().max(most.abs());
    let slack = (noise / unit).min(BOUND.into());
    TileValues {
        words,
        levels: level_bounds(levels.iter().map(|level| (level - origin) / unit), slack),
    }
}

fn patch_kind(net: &[f64], side: usize) -> f32 {
    let corners = [0, side - 1, net.len() - side, net.len() - 1];
    if net.iter().all(|value| value.is_finite()) {
        PATCH_WHOLE
    } else if corners.iter().any(|&corner| net[corner].is_finite()) {
        PATCH_PARTIAL
    } else {
        PATCH_EMPTY
    }
}

/// A tile's columns, and then its rows.
pub(super) fn strips_of(
    frame: &Frame,
    tile: &IndexRanges,
    tolerance: Tolerance,
) -> Vec<StripRecord> {
    let mut strips = Vec::new();
    for axis in 0..2 {
        for index in tile[axis].clone() {
            let mut root = [tile[0].start, tile[1].start];
            root[axis] = index;
            let step = frame.steps(root)[axis];
            let start = frame.sample(root)[axis];
            // Positions beyond BOUND stay so, for the shaders to mark as unsure.
            let held = |position: f64| f32_within(position, 2.0 * BOUND);
            let share = tolerance.distance / tolerance.length(step);
            strips.push(StripRecord {
                start: held(start),
                end: held(start + step[axis]),
                length: held(step[axis]),
                tolerance: f32_within(share, WIDEST_TOLERANCE),
            });
        }
    }
    strips
}
