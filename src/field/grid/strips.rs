//! A grid too large to hold, read a block of rows at a time.

use std::ops::Range;

use crate::error::Result;
use crate::field::{Frame, Grid, Lattice, Samples};
use crate::levels::ValueRange;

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
        let (rows, step, mut spare) = (&self.frame().window[1], self.block_rows(), None);
        for first in (rows.start - rows.start % step..rows.end).step_by(step) {
            let block = self.read(first.max(rows.start)..rows.end.min(first + step), spare)?;
            each(&block)?;
            // Fresh memory would cost a page fault for every few rows.
            spare = Some(block.samples);
        }
        Ok(())
    }

    /// The range of the values, the count of missing samples, and the name of the samples' type.
    pub fn survey(&self) -> Result<(Option<ValueRange>, u64, &'static str)> {
        let (mut range, mut missing, mut kind) = (None, 0, "");
        self.for_each_block(|block| {
            let survey = block.survey();
            range = survey.0.into_iter().chain(range).reduce(ValueRange::union);
            (missing, kind) = (missing + survey.1, block.samples.type_name());
            Ok(())
        })?;
        Ok((range, missing, kind))
    }

    /// Calls `each` with grids that cover every cell once: the blocks, and the rows of cells between them.
    pub fn for_each_part(&self, mut each: impl FnMut(&Grid) -> Result<()>) -> Result<()> {
        let row_of = |block: &Grid, row: usize| {
            let mut values = vec![0.0; block.width()];
            block.fill(row, block.frame.window[0].start, &mut values);
            values
        };
        let mut last_row: Option<Vec<f64>> = None;
        self.for_each_block(|block| {
            let [columns, rows] = block.frame.window.clone();
            if let Some(mut seam) = last_row.replace(row_of(block, rows.end - 1)) {
                seam.extend(row_of(block, rows.start));
                let window = [columns, rows.start - 1..rows.start + 1];
                each(&Grid::in_frame(
                    Samples::new(seam),
                    window.clone(),
                    Frame {
                        window,
                        ..block.frame.clone()
                    },
                ))?;
            }
            if rows.len() > 1 { each(block) } else { Ok(()) }
        })
    }
}
