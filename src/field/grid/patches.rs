//! A smooth surface through a grid's samples: a tensor Hermite patch on each cell.
//!
//! Derivatives come from nearby samples only, so a crop gives the same surface as the whole. In Bernstein
//! form a patch lies within the range of its coefficients, which gives the quadtree sure bounds.

use std::ops::Range;

use rayon::prelude::*;

use super::stencil::{Stencil, WIDEST};
use crate::error::{Result, require};
use crate::field::{Frame, Grid, Lattice, Placement, Surface, bilinear};
use crate::math::{Bounds, Interval, Point};

const MAX_SAMPLES: usize = 1 << 26;

/// Patches with `N` coefficients each way: 2 for bilinear, 4 for cubic and 6 for quintic.
pub(crate) struct Patches<const N: usize> {
    frame: Frame,
    /// The columns and rows in `nodes`: the frame's and a halo.
    held: [Range<usize>; 2],
    /// Where they lie along each axis.
    positions: [Vec<f64>; 2],
    /// For each sample, its derivatives of each order up to `N / 2 - 1` in x, and within that in y.
    nodes: Vec<f64>,
}

type Net<const N: usize> = [[f64; N]; N];

impl<const N: usize> Patches<N> {
    const ORDERS: usize = N / 2;
    const NODE: usize = Self::ORDERS * Self::ORDERS;

    pub fn new(grid: &Grid) -> Result<Self> {
        let held = [0, 1].map(|k| {
            grid.frame.window[k]
                .start
                .saturating_sub(WIDEST)
                .max(grid.stored[k].start)
                ..(grid.frame.window[k].end + WIDEST).min(grid.stored[k].end)
        });
        let [width, height] = [held[0].len(), held[1].len()];
        require!(
            width * height <= MAX_SAMPLES,
            "smooth interpolation takes at most {MAX_SAMPLES} samples; crop the grid, or use linear interpolation"
        );
        let positions = [0, 1].map(|k| match &grid.frame.placement {
            Placement::Axes(axes) => {
                axes[k][held[k].start - grid.frame.first_listed[k]..][..held[k].len()].to_vec()
            }
            _ => (0..held[k].len()).map(|i| i as f64).collect(),
        });
        let mut values = vec![0.0; width * height];
        values
            .par_chunks_mut(width)
            .enumerate()
            .for_each(|(row, out)| grid.fill(held[1].start + row, held[0].start, out));
        // Derivatives of these would overflow.
        values
            .iter_mut()
            .filter(|value| value.abs() > 1e290)
            .for_each(|value| *value = f64::NAN);

        // Five points for a cubic and nine for a quintic keep the derivatives' error below the patch's own.
        let span = |at: usize, valid: &dyn Fn(usize) -> bool| Stencil::span(at, N - 2, N, valid);
        let unbroken = positions.each_ref().map(|axis| {
            (0..axis.len())
                .map(|at| Stencil::new(at, span(at, &|i| i < axis.len()), axis))
                .collect::<Vec<_>>()
        });
        let stencil = |axis: usize, at: usize, valid: &dyn Fn(usize) -> bool| match span(at, valid)
        {
            span if span == unbroken[axis][at].span => unbroken[axis][at].clone(),
            span => Stencil::new(at, span, &positions[axis]),
        };
        let along_row = |index: usize| {
            let row = &values[index - index % width..][..width];
            stencil(0, index % width, &|i| {
                row.get(i).is_some_and(|value| value.is_finite())
            })
            .apply(index % width, |i| row[i])
        };
        let in_x: Vec<[f64; 3]> = (0..values.len()).into_par_iter().map(along_row).collect();
        let mut nodes = vec![0.0; values.len() * Self::NODE];
        nodes
            .par_chunks_mut(Self::NODE)
            .enumerate()
            .for_each(|(index, node)| {
                let (column, row) = (index % width, index / width);
                let stencil = stencil(1, row, &|j| {
                    j < height && values[j * width + column].is_finite()
                });
                for (order, out) in node.chunks_mut(Self::ORDERS).enumerate() {
                    out.copy_from_slice(
                        &stencil.apply(row, |j| in_x[j * width + column][order])[..Self::ORDERS],
                    );
                }
            });
        Ok(Self {
            frame: grid.frame.clone(),
            held,
            positions,
            nodes,
        })
    }

    fn node(&self, column: usize, row: usize) -> &[f64] {
        &self.nodes[((row - self.held[1].start) * self.held[0].len() + column
            - self.held[0].start)
            * Self::NODE..][..Self::NODE]
    }

    fn corners(&self, [column, row]: [usize; 2]) -> [f64; 4] {
        [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| self.node(column + i, row + j)[0])
    }

    /// A cell's Bernstein coefficients, by column and then row.
    fn net(&self, cell: [usize; 2]) -> Net<N> {
        let [width, height] = [0, 1].map(|k| {
            self.positions[k][cell[k] + 1 - self.held[k].start]
                - self.positions[k][cell[k] - self.held[k].start]
        });
        // The coefficient `steps` in from an end, given the derivatives there and the signed length inward.
        let inward = |derivative: &dyn Fn(usize) -> f64, steps: usize, length: f64| {
            let step = length / (N - 1) as f64;
            match steps {
                0 => derivative(0),
                1 => derivative(0) + step * derivative(1),
                _ => {
                    derivative(0)
                        + (2.0 * step * derivative(1)
                            + step * length / (N - 2) as f64 * derivative(2))
                }
            }
        };
        let from_end = |i: usize, length: f64| {
            if i < Self::ORDERS {
                (0, i, length)
            } else {
                (1, N - 1 - i, -length)
            }
        };
        std::array::from_fn(|i| {
            std::array::from_fn(|j| {
                let ((right, across, width), (up, along, height)) =
                    (from_end(i, width), from_end(j, height));
                let node = self.node(cell[0] + right, cell[1] + up);
                inward(
                    &|x_order| {
                        inward(
                            &|y_order| node[x_order * Self::ORDERS + y_order],
                            along,
                            height,
                        )
                    },
                    across,
                    width,
                )
            })
        })
    }

    /// The cells that a position lies in or on.
    fn cells_at(&self, at: Point) -> impl Iterator<Item = [usize; 2]> + '_ {
        let sides = move |k: usize| {
            [at[k] as usize, (at[k].ceil() as usize).wrapping_sub(1)]
                .into_iter()
                .filter(move |i| self.frame.cell_range(k).contains(i))
        };
        sides(0).flat_map(move |column| sides(1).map(move |row| [column, row]))
    }

    /// The first whole cell that an area lies in or on.
    fn whole_cell(&self, at: Point) -> Option<[usize; 2]> {
        self.cells_at(at).find(|&cell| self.is_whole(cell))
    }
}

fn within(cell: [usize; 2], at: Point) -> Point {
    [at[0] - cell[0] as f64, at[1] - cell[1] as f64]
}

fn mix(a: f64, b: f64, t: f64) -> f64 {
    if t == 1.0 { b } else { a + t * (b - a) }
}

/// De Casteljau's algorithm. It leaves the coefficients of the part from `t` to 1, the first being the value at `t`.
fn after<const N: usize>(mut b: [f64; N], t: f64) -> [f64; N] {
    for last in (1..N).rev() {
        (0..last).for_each(|i| b[i] = mix(b[i], b[i + 1], t));
    }
    b
}

/// The coefficients of the part from `from` to `to`.
fn part<const N: usize>(mut b: [f64; N], from: f64, to: f64) -> [f64; N] {
    if to < 1.0 {
        for first in 1..N {
            (first..N)
                .rev()
                .for_each(|i| b[i] = mix(b[i - 1], b[i], to));
        }
    }
    if from > 0.0 { after(b, from / to) } else { b }
}

fn hull<const N: usize>(net: &Net<N>) -> Interval {
    let (lo, hi) = net
        .iter()
        .flatten()
        .fold((net[0][0], net[0][0]), |(lo, hi), &v| {
            (if v < lo { v } else { lo }, if v > hi { v } else { hi })
        });
    Interval::new(lo, hi)
}

/// Bounds on the polynomial over part of its cell, allowing for rounding but never beyond its whole range.
fn bound<const N: usize>(net: &Net<N>, from: Point, to: Point) -> Interval {
    let whole = hull(net);
    if from == [0.0; 2] && to == [1.0; 2] {
        return whole;
    }
    let columns = net.map(|column| part(column, from[1], to[1]));
    let local = hull::<N>(&std::array::from_fn(|j| {
        part(columns.map(|column| column[j]), from[0], to[0])
    }));
    let noise = 8.0 * N as f64 * f64::EPSILON * whole.magnitude();
    whole.intersection(Interval::new(local.lo - noise, local.hi + noise))
}

/// The derivative's coefficients, raised back to the same degree.
fn derived<const N: usize>(b: [f64; N]) -> [f64; N] {
    let difference = |i: usize| b.get(i + 1).map_or(0.0, |next| next - b[i]);
    std::array::from_fn(|i| {
        (N - 1 - i) as f64 * difference(i)
            + if i > 0 {
                i as f64 * difference(i - 1)
            } else {
                0.0
            }
    })
}

impl<const N: usize> Surface for Patches<N> {
    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn value(&self, at: Point) -> f64 {
        let Some(cell) = self.whole_cell(at) else {
            let linear = self
                .cells_at(at)
                .map(|cell| bilinear(self.corners(cell), within(cell, at)));
            return linear
                .into_iter()
                .find(|value| value.is_finite())
                .unwrap_or(f64::NAN);
        };
        let (net, [u, v]) = (self.net(cell), within(cell, at));
        let range = hull(&net);
        after(net.map(|column| after(column, v)[0]), u)[0].clamp(range.lo, range.hi)
    }

    fn has_bounds(&self) -> bool {
        true
    }

    fn enclose(&self, area: Bounds) -> [Interval; 3] {
        let Some(cell) = self.whole_cell(area.centre()) else {
            return [Interval::ENTIRE; 3];
        };
        let net = self.net(cell);
        let by_rows: Net<N> = std::array::from_fn(|j| derived(net.map(|column| column[j])));
        let in_x = std::array::from_fn(|i| by_rows.map(|row| row[i]));
        [net, in_x, net.map(derived)]
            .map(|net| bound(&net, within(cell, area.min), within(cell, area.max)))
    }

    fn is_whole(&self, cell: [usize; 2]) -> bool {
        self.corners(cell).iter().all(|value| value.is_finite())
    }
}
