//! A smooth surface through a grid's samples: a tensor Hermite patch on each cell.
//!
//! Derivatives come from nearby samples only, so a crop gives the same surface as the whole. In
//! Bernstein form a patch lies within the range of its coefficients, which gives the quadtree sure
//! bounds.

use std::array::from_fn;

use rayon::prelude::*;

use super::bernstein::BernsteinPatch;
use super::stencil::{AxisStencils, ByOrder, StencilSize, WIDEST_STENCIL};
use crate::error::{Result, require};
use crate::field::{
    EvaluationCounter, Frame, Grid, IndexRanges, Lattice, Placement, Surface, bilinear,
};
use crate::math::{Bounds, Interval, Point};

/// Every sample's derivatives are held in memory, at up to 72 bytes a sample.
const MAX_SAMPLES: usize = 1 << 26;
/// Larger values count as missing, since their derivatives would overflow.
const MAX_MAGNITUDE: f64 = 1e290;

/// Patches with `N` coefficients each way: 2 for bilinear, 4 for cubic and 6 for quintic.
pub(crate) struct Patches<'a, const N: usize> {
    frame: Frame,
    evaluations: &'a EvaluationCounter,
    /// The columns and rows in `derivatives`: the frame's, and those that its stencils reach.
    held: IndexRanges,
    /// Where they lie along each axis.
    positions: [Vec<f64>; 2],
    /// For each sample, its derivatives of each order in x, and within that in y.
    derivatives: Vec<f64>,
}

/// Patches of any degree.
pub(crate) trait PatchSurface: Surface {
    /// The Bernstein coefficients of a patch, each way.
    #[cfg(feature = "gpu")]
    fn net_side(&self) -> usize;

    /// Writes a cell's coefficients, column by column. Those at its corners are its samples.
    #[cfg(feature = "gpu")]
    fn write_net(&self, cell: [usize; 2], net: &mut [f64]);
}

impl<const N: usize> PatchSurface for Patches<'_, N> {
    #[cfg(feature = "gpu")]
    fn net_side(&self) -> usize {
        N
    }

    #[cfg(feature = "gpu")]
    fn write_net(&self, cell: [usize; 2], net: &mut [f64]) {
        net.copy_from_slice(self.patch(cell).columns.as_flattened());
    }
}

impl<'a, const N: usize> Patches<'a, N> {
    /// Each end of a cell gives half the coefficients, from as many derivatives counting the value.
    const ORDERS: usize = N / 2;
    const DERIVATIVES_A_SAMPLE: usize = Self::ORDERS * Self::ORDERS;
    /// Five points for a cubic and nine for a quintic make derivatives finer than the patch.
    const STENCIL_SIZE: StencilSize = StencilSize {
        reach: N - 2,
        least: N,
    };

    pub fn new(grid: &Grid, evaluations: &'a EvaluationCounter) -> Result<Self> {
        let held = [0, 1].map(|axis| {
            let window = &grid.frame.window[axis];
            let stored = &grid.stored[axis];
            let start = window.start.saturating_sub(WIDEST_STENCIL);
            let end = window.end + WIDEST_STENCIL;
            start.max(stored.start)..end.min(stored.end)
        });
        require!(
            held[0].len() * held[1].len() <= MAX_SAMPLES,
            "smooth interpolation takes at most {MAX_SAMPLES} samples; \
             crop the grid, or use linear interpolation"
        );
        let positions = [0, 1].map(|axis| positions_along(&grid.frame, &held, axis));
        let derivatives = Self::differentiate(&values_in(grid, &held), &positions);
        Ok(Self {
            frame: grid.frame.clone(),
            evaluations,
            held,
            positions,
            derivatives,
        })
    }

    /// Differentiates along the rows, and then differentiates the results along the columns.
    fn differentiate(values: &[f64], positions: &[Vec<f64>; 2]) -> Vec<f64> {
        let width = positions[0].len();
        let along_rows = AxisStencils::new(&positions[0], Self::STENCIL_SIZE);
        let along_columns = AxisStencils::new(&positions[1], Self::STENCIL_SIZE);

        let differentiate_in_x = |sample: usize| {
            let row = &values[sample - sample % width..][..width];
            let stencil = along_rows.at(sample % width, |column| row[column]);
            stencil.apply(|column| row[column])
        };
        let samples = (0..values.len()).into_par_iter();
        let in_x: Vec<ByOrder> = samples.map(differentiate_in_x).collect();

        let differentiate_in_y = |(sample, out): (usize, &mut [f64])| {
            let column = sample % width;
            let stencil = along_columns.at(sample / width, |row| values[row * width + column]);
            for (x_order, out) in out.chunks_mut(Self::ORDERS).enumerate() {
                let in_y = stencil.apply(|row| in_x[row * width + column][x_order]);
                out.copy_from_slice(&in_y[..Self::ORDERS]);
            }
        };
        let mut derivatives = vec![0.0; values.len() * Self::DERIVATIVES_A_SAMPLE];
        derivatives
            .par_chunks_mut(Self::DERIVATIVES_A_SAMPLE)
            .enumerate()
            .for_each(differentiate_in_y);
        derivatives
    }

    /// The first of them is the sample's value.
    fn derivatives_at(&self, column: usize, row: usize) -> &[f64] {
        let [columns, rows] = &self.held;
        let sample = (row - rows.start) * columns.len() + (column - columns.start);
        &self.derivatives[sample * Self::DERIVATIVES_A_SAMPLE..][..Self::DERIVATIVES_A_SAMPLE]
    }

    fn corners(&self, [column, row]: [usize; 2]) -> [f64; 4] {
        let offsets = [[0, 0], [1, 0], [1, 1], [0, 1]];
        offsets.map(|[right, up]| self.derivatives_at(column + right, row + up)[0])
    }

    fn patch(&self, cell: [usize; 2]) -> BernsteinPatch<N> {
        let [width, height] = [0, 1].map(|axis| {
            let first = cell[axis] - self.held[axis].start;
            self.positions[axis][first + 1] - self.positions[axis][first]
        });
        let coefficient = |column: usize, row: usize| {
            let in_x = NearerEnd::<N>::of(column, width);
            let in_y = NearerEnd::<N>::of(row, height);
            let derivatives = self.derivatives_at(cell[0] + in_x.end, cell[1] + in_y.end);
            in_x.coefficient(|x_order| {
                in_y.coefficient(|y_order| derivatives[x_order * Self::ORDERS + y_order])
            })
        };
        BernsteinPatch {
            columns: from_fn(|column| from_fn(|row| coefficient(column, row))),
        }
    }

    /// The cells that a position lies in or on.
    fn cells_at(&self, at: Point) -> impl Iterator<Item = [usize; 2]> + '_ {
        let along = move |axis: usize| {
            let after = at[axis] as usize;
            let before = (at[axis].ceil() as usize).wrapping_sub(1);
            let cells = self.frame.cell_range(axis);
            [after, before]
                .into_iter()
                .filter(move |cell| cells.contains(cell))
        };
        along(0).flat_map(move |column| along(1).map(move |row| [column, row]))
    }

    /// The first of those that has all its corners.
    fn whole_cell_at(&self, at: Point) -> Option<[usize; 2]> {
        self.cells_at(at).find(|&cell| self.is_whole(cell))
    }

    /// The value where there is no patch, beside a missing sample.
    fn linear_value(&self, at: Point) -> f64 {
        self.cells_at(at)
            .map(|cell| bilinear(self.corners(cell), within(cell, at)))
            .find(|value| value.is_finite())
            .unwrap_or(f64::NAN)
    }
}

impl<const N: usize> Surface for Patches<'_, N> {
    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn value(&self, at: Point) -> f64 {
        self.evaluations.add(1);
        match self.whole_cell_at(at) {
            Some(cell) => self.patch(cell).value(within(cell, at)),
            None => self.linear_value(at),
        }
    }

    fn has_bounds(&self) -> bool {
        true
    }

    fn range(&self, area: Bounds) -> Interval {
        let Some(cell) = self.whole_cell_at(area.centre()) else {
            return Interval::ENTIRE;
        };
        self.patch(cell).range_over(Bounds {
            min: within(cell, area.min),
            max: within(cell, area.max),
        })
    }

    fn enclose(&self, area: Bounds) -> [Interval; 3] {
        self.evaluations.add(1);
        let Some(cell) = self.whole_cell_at(area.centre()) else {
            return [Interval::ENTIRE; 3];
        };
        let area = Bounds {
            min: within(cell, area.min),
            max: within(cell, area.max),
        };
        let patch = self.patch(cell);
        [
            patch.range_over(area),
            patch.derivative_in_x().range_over(area),
            patch.derivative_in_y().range_over(area),
        ]
    }

    fn is_whole(&self, cell: [usize; 2]) -> bool {
        self.corners(cell).iter().all(|value| value.is_finite())
    }
}

/// The end of a cell whose derivatives give one of the `N` Bernstein coefficients along an axis.
struct NearerEnd<const N: usize> {
    /// 0 for the cell's own column or row, and 1 for the next.
    end: usize,
    /// How many coefficients lie between this one and that end.
    steps: usize,
    /// The signed length from that end to the other.
    length: f64,
}

impl<const N: usize> NearerEnd<N> {
    #[inline(always)]
    fn of(coefficient: usize, length: f64) -> Self {
        if coefficient < N / 2 {
            Self {
                end: 0,
                steps: coefficient,
                length,
            }
        } else {
            Self {
                end: 1,
                steps: N - 1 - coefficient,
                length: -length,
            }
        }
    }

    /// The coefficient, given the derivative of each order at the end.
    #[inline(always)]
    fn coefficient(&self, derivative: impl Fn(usize) -> f64) -> f64 {
        let step = self.length / (N - 1) as f64;
        match self.steps {
            0 => derivative(0),
            1 => derivative(0) + step * derivative(1),
            _ => {
                let bend = step * self.length / (N - 2) as f64 * derivative(2);
                derivative(0) + (2.0 * step * derivative(1) + bend)
            }
        }
    }
}

/// Where the `held` columns or rows lie. Even spacing needs no unit, since a patch does not change
/// when an axis is scaled.
fn positions_along(frame: &Frame, held: &IndexRanges, axis: usize) -> Vec<f64> {
    let count = held[axis].len();
    match &frame.placement {
        Placement::Axes(axes) => {
            let first = held[axis].start - frame.first_listed[axis];
            axes[axis][first..first + count].to_vec()
        }
        _ => (0..count).map(|index| index as f64).collect(),
    }
}

/// The values in some columns and rows, row by row.
fn values_in(grid: &Grid, [columns, rows]: &IndexRanges) -> Vec<f64> {
    let mut values = vec![0.0; columns.len() * rows.len()];
    values
        .par_chunks_mut(columns.len())
        .enumerate()
        .for_each(|(row, out)| grid.fill(rows.start + row, columns.start, out));
    for value in &mut values {
        if value.abs() > MAX_MAGNITUDE {
            *value = f64::NAN;
        }
    }
    values
}

/// A position in the frame's indices, as shares of a cell.
fn within(cell: [usize; 2], at: Point) -> Point {
    [at[0] - cell[0] as f64, at[1] - cell[1] as f64]
}
