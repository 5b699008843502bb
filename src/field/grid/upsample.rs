//! Bilinear resampling of a lattice, computed row by row so that it needs no memory.

use super::frame::MAX_SIDE;
use crate::error::{Result, require};
use crate::field::{Frame, Lattice, bilinear};

const MAX_FACTOR: u32 = 10;
const MAX_CELLS: u64 = 1 << 34;

pub(crate) struct Upsampled<'a> {
    source: &'a dyn Lattice,
    frame: Frame,
    /// New cells to the side of an old one.
    times: usize,
}

impl<'a> Upsampled<'a> {
    pub fn new(source: &'a dyn Lattice, factor: u32) -> Result<Self> {
        require!(
            (1..=MAX_FACTOR).contains(&factor),
            "the upsampling factor must be from 1 to {MAX_FACTOR}"
        );
        let times = 1 << (factor - 1);
        let mut frame = source.frame().clone();
        frame.window = frame
            .window
            .map(|range| range.start * times..(range.end - 1) * times + 1);
        frame.pitch /= times as f64;
        let fits =
            frame.window.iter().all(|range| range.end <= MAX_SIDE) && frame.cells() <= MAX_CELLS;
        require!(
            fits,
            "upsampling by {factor} gives too many cells; the limit is {MAX_CELLS}"
        );
        frame.check()?;
        Ok(Self {
            source,
            frame,
            times,
        })
    }
}

impl Lattice for Upsampled<'_> {
    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn fill(&self, row: usize, column: usize, out: &mut [f64]) {
        let locate = |axis: usize, index: usize| {
            let cell = (index / self.times).min(self.source.frame().cell_range(axis).end - 1);
            (cell, (index - cell * self.times) as f64 / self.times as f64)
        };
        let (cell_row, v) = locate(1, row);
        let (mut held, mut corners) = (usize::MAX, [0.0; 4]);
        for (column, value) in (column..).zip(out) {
            let (cell_column, u) = locate(0, column);
            if cell_column != held {
                (held, corners) = (cell_column, self.source.corners([cell_column, cell_row]));
            }
            *value = bilinear(corners, [u, v]);
        }
    }
}
