//! The least and greatest sample of each block of a grid, so that a scan can pass over blocks no level crosses.

use std::ops::Range;

use rayon::prelude::*;

use crate::field::Lattice;
use crate::levels::{ValueRange, band_of};

/// Cells along each side of a block.
const SIDE: usize = 32;

#[derive(Debug)]
pub(crate) struct BlockIndex {
    /// The columns and rows of the cells that it covers.
    cells: [Range<usize>; 2],
    /// For each block, the range of its valid samples and whether any is missing.
    blocks: Vec<(Option<ValueRange>, bool)>,
}

impl BlockIndex {
    pub fn new(lattice: &dyn Lattice) -> Self {
        let cells = [0, 1].map(|axis| lattice.frame().cell_range(axis));
        let strip = |first: usize| {
            let (mut values, mut blocks) = (
                vec![0.0; cells[0].len() + 1],
                vec![(None, false); cells[0].len().div_ceil(SIDE)],
            );
            for row in first..=cells[1].end.min(first + SIDE) {
                lattice.fill(row, cells[0].start, &mut values);
                for (k, (range, holed)) in blocks.iter_mut().enumerate() {
                    let samples = &values[k * SIDE..values.len().min((k + 1) * SIDE + 1)];
                    *range = ValueRange::of(samples.iter().copied())
                        .into_iter()
                        .chain(*range)
                        .reduce(ValueRange::union);
                    *holed |= samples.iter().any(|value| !value.is_finite());
                }
            }
            blocks
        };
        Self {
            blocks: cells[1]
                .clone()
                .into_par_iter()
                .step_by(SIDE)
                .flat_map_iter(strip)
                .collect(),
            cells,
        }
    }

    /// The range of all valid samples, if it was built over exactly these cells.
    pub fn range(&self, cells: &[Range<usize>; 2]) -> Option<Option<ValueRange>> {
        (*cells == self.cells).then(|| {
            self.blocks
                .iter()
                .filter_map(|block| block.0)
                .reduce(ValueRange::union)
        })
    }

    /// Runs of blocks, cut to `cells`, that hold a line or part of the rim.
    pub fn busy(&self, cells: &[Range<usize>; 2], levels: &[f64]) -> Vec<[Range<usize>; 2]> {
        let spans = |axis: usize| {
            let (origin, wanted) = (self.cells[axis].start, cells[axis].clone());
            let blocks = (wanted.start - origin) / SIDE..(wanted.end - origin).div_ceil(SIDE);
            blocks.map(move |k| {
                (
                    k,
                    wanted.start.max(origin + k * SIDE)..wanted.end.min(origin + (k + 1) * SIDE),
                )
            })
        };
        let on_border = |axis: usize, span: &Range<usize>| {
            span.start == cells[axis].start || span.end == cells[axis].end
        };
        let mut tiles: Vec<[Range<usize>; 2]> = Vec::new();
        for (j, rows) in spans(1) {
            for (i, columns) in spans(0) {
                let (Some(range), holed) = self.blocks[j * self.cells[0].len().div_ceil(SIDE) + i]
                else {
                    continue;
                };
                if holed
                    || on_border(0, &columns)
                    || on_border(1, &rows)
                    || band_of(levels, range.min) != band_of(levels, range.max)
                {
                    match tiles.last_mut() {
                        Some(last)
                            if last[0].end == columns.start
                                && last[1] == rows
                                && last[0].len() < 8 * SIDE =>
                        {
                            last[0].end = columns.end
                        }
                        _ => tiles.push([columns, rows.clone()]),
                    }
                }
            }
        }
        tiles
    }
}
