//! Bilinear resampling of a grid, computed row by row so that it needs no memory.

use super::frame::MAX_SIDE;
use super::{Frame, Grid, Lattice, bilinear};
use crate::error::{Result, require};

/// This already makes a quarter of a million cells of each one.
const MAX_FACTOR: u32 = 10;
/// A few minutes' work.
const MAX_CELLS: u64 = 1 << 34;

pub(crate) struct Upsampled<'a> {
    source: &'a Grid<'a>,
    frame: Frame,
    /// New cells to the side of an old one.
    times: usize,
}

/// The frame with each cell halved `factor - 1` times.
pub(crate) fn upsampled_frame(frame: &Frame, factor: u32) -> Result<Frame> {
    require!(
        (1..=MAX_FACTOR).contains(&factor),
        "the upsampling factor must be from 1 to {MAX_FACTOR}"
    );
    let times = 1 << (factor - 1);
    let finer = Frame {
        window: frame
            .cell_ranges()
            .map(|cells| cells.start * times..cells.end * times + 1),
        pitch: frame.pitch / times as f64,
        ..frame.clone()
    };
    require!(
        finer.window.iter().all(|samples| samples.end <= MAX_SIDE) && finer.cells() <= MAX_CELLS,
        "upsampling by {factor} gives too many cells; the limit is {MAX_CELLS}"
    );
    finer.check()?;
    Ok(finer)
}

impl<'a> Upsampled<'a> {
    pub fn new(source: &'a Grid<'a>, factor: u32) -> Result<Self> {
        Ok(Self {
            frame: upsampled_frame(&source.frame, factor)?,
            source,
            times: 1 << (factor - 1),
        })
    }

    /// The source's cell that a new column or row lies in, and how far across it.
    fn locate(&self, axis: usize, index: usize) -> (usize, f64) {
        let last_cell = self.source.frame.cell_range(axis).end - 1;
        let cell = (index / self.times).min(last_cell);
        (cell, (index - cell * self.times) as f64 / self.times as f64)
    }
}

impl Lattice for Upsampled<'_> {
    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn fill(&self, row: usize, column: usize, out: &mut [f64]) {
        let (source_row, up) = self.locate(1, row);
        let mut corners = [0.0; 4];
        let mut column_of_corners = None;
        for (column, value) in (column..).zip(out) {
            let (source_column, across) = self.locate(0, column);
            if column_of_corners != Some(source_column) {
                corners = self.source.corners([source_column, source_row]);
                column_of_corners = Some(source_column);
            }
            *value = bilinear(corners, [across, up]);
        }
    }
}
