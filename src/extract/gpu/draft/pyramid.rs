//! A grid at every coarseness, made from the least and the greatest value of each block.
//!
//! A block stands for its greatest value where it rises above its neighbours, for its least where
//! it sinks below them, and otherwise for the middle of the two. So a peak or a pit of one sample
//! keeps its full height in every tier, and a slope is not shifted.

use rayon::prelude::*;

use super::ValueUnits;
use crate::extract::gpu::constants::LARGEST;
use crate::field::Lattice;

/// As in grid.wgsl.
const HOLE: f32 = 2.0 * LARGEST;
/// A side that is this many times longer on screen than the other is not halved.
const ELONGATED: f64 = 1.5;
/// A tier has at least one cell.
const LEAST_SAMPLES: usize = 2;

/// One tier. The first is the grid itself.
pub(super) struct PyramidTier {
    pub size: [usize; 2],
    /// The grid's samples to one of these.
    pub stride: [usize; 2],
    /// In rows.
    pub samples: Vec<f32>,
}

/// The range of a block's valid samples.
#[derive(Clone, Copy)]
struct Extremes {
    min: f32,
    max: f32,
}

impl Extremes {
    const EMPTY: Self = Self {
        min: HOLE,
        max: -HOLE,
    };

    fn of(value: f32) -> Self {
        if value == HOLE {
            return Self::EMPTY;
        }
        Self {
            min: value,
            max: value,
        }
    }

    fn with(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }
}

/// The finest first. `cell_shape` is in proportion to the sides of a cell on screen.
pub(super) fn pyramid(
    lattice: &dyn Lattice,
    units: ValueUnits,
    cell_shape: [f64; 2],
) -> Vec<PyramidTier> {
    let mut tiers = vec![finest_tier(lattice, units)];
    let mut blocks: Option<Vec<Extremes>> = None;
    loop {
        let finer = &tiers[tiers.len() - 1];
        let factors = finer.next_factors(cell_shape);
        if factors == [1, 1] {
            return tiers;
        }
        let size = [0, 1].map(|axis| finer.size[axis].div_ceil(factors[axis]));
        let coarser = match &blocks {
            Some(blocks) => merged(finer.size, factors, |index| blocks[index]),
            None => merged(finer.size, factors, |at| Extremes::of(finer.samples[at])),
        };
        let stride = [0, 1].map(|axis| finer.stride[axis] * factors[axis]);
        let indices = (0..coarser.len()).into_par_iter();
        let samples = indices.map(|at| stand_in(&coarser, size[0], at)).collect();
        tiers.push(PyramidTier {
            size,
            stride,
            samples,
        });
        blocks = Some(coarser);
    }
}

fn finest_tier(lattice: &dyn Lattice, units: ValueUnits) -> PyramidTier {
    let [columns, rows] = &lattice.frame().window;
    let mut samples = vec![HOLE; columns.len() * rows.len()];
    let rows_out = samples.par_chunks_mut(columns.len()).enumerate();
    rows_out.for_each(|(row, out)| {
        let mut values = vec![0.0; columns.len()];
        lattice.fill(rows.start + row, columns.start, &mut values);
        for (sample, value) in out.iter_mut().zip(values) {
            if value.is_finite() {
                *sample = units.apply(value);
            }
        }
    });
    PyramidTier {
        size: lattice.frame().size(),
        stride: [1, 1],
        samples,
    }
}

impl PyramidTier {
    /// 2 for each axis that the next tier halves, and 1 for the others.
    fn next_factors(&self, cell_shape: [f64; 2]) -> [usize; 2] {
        let sides = [0, 1].map(|axis| cell_shape[axis] * self.stride[axis] as f64);
        let can_halve = self.size.map(|samples| samples > LEAST_SAMPLES);
        [0, 1].map(|axis| {
            let waits = can_halve[1 - axis] && sides[axis] > ELONGATED * sides[1 - axis];
            if can_halve[axis] && !waits { 2 } else { 1 }
        })
    }
}

fn merged(
    [width, height]: [usize; 2],
    [across, up]: [usize; 2],
    finer: impl Fn(usize) -> Extremes + Sync,
) -> Vec<Extremes> {
    let merged_width = width.div_ceil(across);
    let block = |index: usize| {
        let first_column = index % merged_width * across;
        let first_row = index / merged_width * up;
        let mut extremes = Extremes::EMPTY;
        for row in first_row..height.min(first_row + up) {
            for column in first_column..width.min(first_column + across) {
                extremes = extremes.with(finer(row * width + column));
            }
        }
        extremes
    };
    let indices = 0..merged_width * height.div_ceil(up);
    indices.into_par_iter().map(block).collect()
}

/// The one value that a block is drawn with.
fn stand_in(blocks: &[Extremes], width: usize, index: usize) -> f32 {
    let own = blocks[index];
    if own.min > own.max {
        return HOLE;
    }
    let at = |index: usize| blocks.get(index).copied().unwrap_or(Extremes::EMPTY);
    let column = index % width;
    let left = if column > 0 { index - 1 } else { usize::MAX };
    let right = if column + 1 < width {
        index + 1
    } else {
        usize::MAX
    };
    let in_row = at(left).with(at(right));
    let in_column = at(index.wrapping_sub(width)).with(at(index + width));

    // Either direction will do, so that ridges and valleys are kept too. A tie counts, since a
    // peak may be shared by two blocks.
    let rise = own.max - in_row.max.min(in_column.max);
    let drop = in_row.min.max(in_column.min) - own.min;
    if rise.max(drop) < 0.0 {
        own.min.midpoint(own.max)
    } else if rise > drop || (rise == drop && is_mostly_low(own, in_row, in_column)) {
        own.max
    } else {
        own.min
    }
}

/// Whether a block's neighbours are nearer its least value than its greatest.
fn is_mostly_low(own: Extremes, in_row: Extremes, in_column: Extremes) -> bool {
    let [row, column] = [in_row, in_column].map(|pair| pair.min.midpoint(pair.max));
    row.midpoint(column) <= own.min.midpoint(own.max)
}
