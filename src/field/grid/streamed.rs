//! A grid too large to hold, read a block of rows at a time.

use std::ops::Range;

use super::{Frame, Grid, Lattice, Samples};
use crate::error::Result;

pub(crate) trait StreamedGrid: std::fmt::Debug + Send + Sync {
    fn frame(&self) -> &Frame;

    /// Blocks start at multiples of this many rows, so that nothing is decoded twice.
    fn block_rows(&self) -> usize;

    /// The frame's samples in these rows, and perhaps a halo. `spare` is an earlier block's memory.
    fn read(&self, rows: Range<usize>, spare: Option<Samples<'static>>) -> Result<Grid<'static>>;
}

impl dyn StreamedGrid + '_ {
    pub fn load(&self) -> Result<Grid<'static>> {
        self.read(self.frame().window[1].clone(), None)
    }

    /// Calls `each` with the blocks in order. They share no row, and one may have a single row.
    pub fn for_each_block(&self, mut each: impl FnMut(&Grid) -> Result<()>) -> Result<()> {
        let rows = &self.frame().window[1];
        let step = self.block_rows();
        let mut spare = None;
        for first in (rows.start - rows.start % step..rows.end).step_by(step) {
            let block = self.read(first.max(rows.start)..rows.end.min(first + step), spare)?;
            each(&block)?;
            // Fresh memory would cost a page fault for every few rows.
            spare = Some(block.samples);
        }
        Ok(())
    }

    /// For each block, calls `each` with grids that cover its cells and the row of cells that parts
    /// it from the block before. So every cell is covered once.
    pub fn for_each_run_of_cells(&self, mut each: impl FnMut(&[Grid]) -> Result<()>) -> Result<()> {
        let mut previous_row: Option<Vec<f64>> = None;
        self.for_each_block(|block| {
            let [columns, rows] = block.frame.window.clone();
            let mut grids = Vec::new();
            if let Some(mut samples) = previous_row.replace(row_of(block, rows.end - 1)) {
                samples.extend(row_of(block, rows.start));
                let window = [columns, rows.start - 1..rows.start + 1];
                let frame = Frame {
                    window: window.clone(),
                    ..block.frame.clone()
                };
                grids.push(Grid::in_frame(Samples::new(samples), window, frame));
            }
            if rows.len() > 1 {
                grids.push(block.view());
            }
            each(&grids)
        })
    }
}

fn row_of(block: &Grid, row: usize) -> Vec<f64> {
    let mut values = vec![0.0; block.width()];
    block.fill(row, block.frame.window[0].start, &mut values);
    values
}

/// A streamed grid with the sign of every value changed.
#[derive(Debug)]
pub(crate) struct NegatedStream<'a>(pub &'a dyn StreamedGrid);

impl StreamedGrid for NegatedStream<'_> {
    fn frame(&self) -> &Frame {
        self.0.frame()
    }

    fn block_rows(&self) -> usize {
        self.0.block_rows()
    }

    fn read(&self, rows: Range<usize>, spare: Option<Samples<'static>>) -> Result<Grid<'static>> {
        self.0.read(rows, spare).map(Grid::negated)
    }
}
