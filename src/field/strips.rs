//! A grid too large to hold, read a block of rows at a time.

use std::ops::Range;

use super::{Frame, Grid, Lattice, Samples};
use crate::error::Result;

pub(crate) trait Strips: std::fmt::Debug + Send + Sync {
    fn frame(&self) -> &Frame;

    /// Blocks start at multiples of this many rows, so that nothing is decoded twice.
    fn block_rows(&self) -> usize;

    /// The frame's samples in these rows, and perhaps a halo.
    fn read(&self, rows: Range<usize>) -> Result<Grid<'static>>;
}

impl dyn Strips + '_ {
    pub fn load(&self) -> Result<Grid<'static>> {
        self.read(self.frame().window[1].clone())
    }

    /// The blocks in order. They share no row, and one may have a single row.
    pub fn blocks(&self) -> impl Iterator<Item = Result<Grid<'static>>> + '_ {
        let (rows, step) = (&self.frame().window[1], self.block_rows());
        (rows.start - rows.start % step..rows.end)
            .step_by(step)
            .map(move |first| self.read(first.max(rows.start)..rows.end.min(first + step)))
    }

    /// Calls `each` with grids that cover every cell once: the blocks, and the rows of cells between them.
    pub fn for_each_part(&self, mut each: impl FnMut(&Grid) -> Result<()>) -> Result<()> {
        let row_of = |block: &Grid, row: usize| {
            let mut values = vec![0.0; block.width()];
            block.fill(row, block.frame.window[0].start, &mut values);
            values
        };
        let mut last_row: Option<Vec<f64>> = None;
        for block in self.blocks() {
            let block = block?;
            let [columns, rows] = block.frame.window.clone();
            if let Some(mut seam) = last_row.replace(row_of(&block, rows.end - 1)) {
                seam.extend(row_of(&block, rows.start));
                let window = [columns, rows.start - 1..rows.start + 1];
                each(&Grid::in_frame(Samples::new(seam), window.clone(), Frame { window, ..block.frame.clone() }))?;
            }
            if rows.len() > 1 {
                each(&block)?;
            }
        }
        Ok(())
    }
}
