//! The least and greatest sample of each block of a grid, so that a scan can pass over the blocks
//! that no level crosses.

use std::ops::Range;

use rayon::prelude::*;

use super::{IndexRanges, Lattice, Survey};
use crate::levels::{ValueRange, band_of};

/// Cells along each side of a block. The index is then a few thousandths of the grid's size.
const SIDE: usize = 32;
/// Neighbouring blocks are scanned together up to this width, to spare stitching.
const WIDEST_TILE: usize = 8 * SIDE;

#[derive(Debug)]
pub(crate) struct BlockIndex {
    /// The cells that it covers.
    cells: IndexRanges,
    /// In rows. Each takes in the samples on all four of its sides.
    blocks: Vec<Survey>,
}

impl BlockIndex {
    pub fn new(lattice: &dyn Lattice) -> Self {
        let cells = lattice.frame().cell_ranges();
        let [columns, rows] = &cells;
        let row_of_blocks = |first_row: usize| {
            let mut values = vec![0.0; columns.len() + 1];
            let mut blocks = vec![Survey::default(); columns.len().div_ceil(SIDE)];
            for row in first_row..=rows.end.min(first_row + SIDE) {
                lattice.fill(row, columns.start, &mut values);
                for (first, block) in (0..).step_by(SIDE).zip(&mut blocks) {
                    let samples = &values[first..values.len().min(first + SIDE + 1)];
                    *block = block.union(Survey::of(samples));
                }
            }
            blocks
        };
        let first_rows = rows.clone().into_par_iter().step_by(SIDE);
        let blocks = first_rows.flat_map_iter(row_of_blocks).collect();
        Self { cells, blocks }
    }

    /// The index of the negated grid. It does not know the least positive value, which only the
    /// choice of levels needs.
    pub(super) fn negated(&self) -> Self {
        let negate = |block: &Survey| Survey {
            range: block
                .range
                .and_then(|range| ValueRange::of([-range.max, -range.min])),
            missing: block.missing,
        };
        Self {
            cells: self.cells.clone(),
            blocks: self.blocks.iter().map(negate).collect(),
        }
    }

    pub fn covers_exactly(&self, cells: &IndexRanges) -> bool {
        *cells == self.cells
    }

    /// The range of all valid samples.
    pub fn range(&self) -> Option<ValueRange> {
        self.blocks
            .iter()
            .filter_map(|block| block.range)
            .reduce(ValueRange::union)
    }

    /// Runs of blocks, cut to `cells`, that hold a line or part of the boundary.
    pub fn tiles_to_scan(&self, cells: &IndexRanges, levels: &[f64]) -> Vec<IndexRanges> {
        let blocks_a_row = self.cells[0].len().div_ceil(SIDE);
        let is_on_border = |axis: usize, span: &Range<usize>| {
            span.start == cells[axis].start || span.end == cells[axis].end
        };
        let mut tiles: Vec<IndexRanges> = Vec::new();
        for (block_row, rows) in self.blocks_along(1, &cells[1]) {
            for (block_column, columns) in self.blocks_along(0, &cells[0]) {
                let block = self.blocks[block_row * blocks_a_row + block_column];
                let Some(range) = block.range else { continue };
                let is_crossed = band_of(levels, range.min) != band_of(levels, range.max);
                let has_boundary =
                    block.missing > 0 || is_on_border(0, &columns) || is_on_border(1, &rows);
                if is_crossed || has_boundary {
                    add_to_tiles(&mut tiles, [columns, rows.clone()]);
                }
            }
        }
        tiles
    }

    /// The number of each block along an axis that meets `wanted`, and its cells that do.
    fn blocks_along(
        &self,
        axis: usize,
        wanted: &Range<usize>,
    ) -> impl Iterator<Item = (usize, Range<usize>)> {
        let origin = self.cells[axis].start;
        let blocks = (wanted.start - origin) / SIDE..(wanted.end - origin).div_ceil(SIDE);
        blocks.map(move |block| {
            let first = origin + block * SIDE;
            (block, wanted.start.max(first)..wanted.end.min(first + SIDE))
        })
    }
}

fn add_to_tiles(tiles: &mut Vec<IndexRanges>, [columns, rows]: IndexRanges) {
    if let Some([last_columns, last_rows]) = tiles.last_mut()
        && last_columns.end == columns.start
        && *last_rows == rows
        && last_columns.len() < WIDEST_TILE
    {
        last_columns.end = columns.end;
    } else {
        tiles.push([columns, rows]);
    }
}
