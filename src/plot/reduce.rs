//! Averages a grid down to the detail that a picture can show, so that drawing time follows the picture.

use rayon::prelude::*;

use super::scene::View;
use crate::error::Result;
use crate::field::{Field, FieldKind, Frame, Grid, Lattice, Placement};

/// Cells that are kept to each pixel.
const DETAIL: f64 = 1.5;

/// A new sample's share of consecutive old ones.
struct Window {
    first: usize,
    weights: Vec<f64>,
}

/// A coarser grid over the same extent, if the field is a grid with far more cells than the view has pixels.
pub(super) fn reduced(field: Field, view: &View) -> Result<Option<Grid<'static>>> {
    let frame = match field.kind {
        FieldKind::Grid(grid) if grid.frame.curvilinear().is_none() => &grid.frame,
        FieldKind::Streamed(strips) => strips.frame(),
        _ => return Ok(None),
    };
    let [x_scale, y_scale] = view.scale();
    let pixels = |axis: usize| {
        frame
            .cell_range(axis)
            .map(|i| frame.steps([i; 2])[axis])
            .map(|[x, y]| (x * x_scale).hypot(y * y_scale))
            .fold(0.0, f64::max)
    };
    let cells = [0, 1].map(|axis| {
        ((frame.cell_range(axis).len() as f64 * (pixels(axis) * DETAIL).min(1.0)).ceil() as usize)
            .max(1)
    });
    if 4 * (cells[0] as u64 * cells[1] as u64) > frame.cells() {
        return Ok(None);
    }

    let pitch = [0, 1].map(|axis| frame.cell_range(axis).len() as f64 / cells[axis] as f64);
    let [columns, rows] = [0, 1].map(|axis| {
        (0..=cells[axis])
            .map(|k| window(frame, axis, k as f64 * pitch[axis], pitch[axis]))
            .collect::<Vec<_>>()
    });
    // For each new sample, the weighted sum of the valid old ones, and their weight.
    let mut sums = vec![[0.0; 2]; columns.len() * rows.len()];
    let mut add = |block: &Grid| {
        sums.par_chunks_mut(columns.len())
            .zip(&rows)
            .for_each_init(Default::default, |buffers, (sums, rows)| {
                add_rows(block, rows, &columns, sums, buffers)
            })
    };
    match field.kind {
        FieldKind::Streamed(strips) => strips.for_each_block(|block| {
            add(block);
            Ok(())
        })?,
        FieldKind::Grid(grid) => add(grid),
        _ => {}
    }

    let first = frame.indices().min;
    let point = |column: usize, row: usize| {
        frame.point([
            first[0] + column as f64 * pitch[0],
            first[1] + row as f64 * pitch[1],
        ])
    };
    let placement = match &frame.placement {
        Placement::Affine { steps, .. } => Placement::Affine {
            origin: point(0, 0),
            steps: [0, 1].map(|axis| steps[axis].map(|v| v * pitch[axis])),
        },
        _ => Placement::Axes([
            (0..=cells[0]).map(|column| point(column, 0)[0]).collect(),
            (0..=cells[1]).map(|row| point(0, row)[1]).collect(),
        ]),
    };
    // Rounding in the weights must not lift a plateau off its level, so f32 data is rounded back to f32.
    let single = matches!(field.kind, FieldKind::Grid(grid) if grid.fits_f32());
    let mean = |&[sum, weight]: &[f64; 2]| if weight < 0.5 { f64::NAN } else { sum / weight };
    let grid = if single {
        Grid::from_vec(
            sums.par_iter().map(|sum| mean(sum) as f32).collect(),
            columns.len(),
            rows.len(),
        )
    } else {
        Grid::from_vec(
            sums.par_iter().map(|sum| settled(mean(sum))).collect(),
            columns.len(),
            rows.len(),
        )
    };
    grid?.placed(placement).map(Some)
}

/// The value without its last few bits, which are only the noise of averaging.
fn settled(value: f64) -> f64 {
    if value.is_finite() {
        f64::from_bits((value.to_bits() + 0x80) & !0xff)
    } else {
        value
    }
}

/// A box `width` samples wide round `centre`. It narrows at the ends of the axis, so as to stay centred.
fn window(frame: &Frame, axis: usize, centre: f64, width: f64) -> Window {
    let last = frame.cell_range(axis).len() as f64;
    let half = (0.5 * width).min(centre + 0.5).min(last - centre + 0.5);
    let (from, to) = (
        (centre - half + 0.5).max(0.0),
        (centre + half + 0.5).min(last + 1.0),
    );
    let weights = (from as usize..to.ceil() as usize)
        .map(|i| (to.min(i as f64 + 1.0) - from.max(i as f64)) / (to - from))
        .collect();
    Window {
        first: frame.window[axis].start + from as usize,
        weights,
    }
}

/// Adds whichever of a new row's old rows are in the block.
fn add_rows(
    block: &Grid,
    rows: &Window,
    columns: &[Window],
    sums: &mut [[f64; 2]],
    buffers: &mut [Vec<f64>; 3],
) {
    let [held_columns, held_rows] = &block.frame.window;
    let mut held = (rows.first..)
        .zip(&rows.weights)
        .filter(|(row, _)| held_rows.contains(row))
        .peekable();
    if held.peek().is_none() {
        return;
    }
    for buffer in buffers.iter_mut() {
        buffer.clear();
        buffer.resize(held_columns.len(), 0.0);
    }
    let [values, totals, weights] = buffers;
    for (row, &weight) in held {
        block.fill(row, held_columns.start, values);
        for ((&value, total), valid) in values.iter().zip(totals.iter_mut()).zip(weights.iter_mut())
        {
            *total += if value.is_finite() {
                weight * value
            } else {
                0.0
            };
            *valid += if value.is_finite() { weight } else { 0.0 };
        }
    }
    for (
        sum,
        Window {
            first,
            weights: shares,
        },
    ) in sums.iter_mut().zip(columns)
    {
        for (column, share) in (first - held_columns.start..).zip(shares) {
            *sum = [
                sum[0] + share * totals[column],
                sum[1] + share * weights[column],
            ];
        }
    }
}
