//! One band of a GeoTIFF as a grid, whole or a block of rows at a time, with its holes.

use std::ops::Range;

use super::chunks::PixelWindow;
use super::image::TiffImage;
use super::metadata::BandMetadata;
use crate::error::Result;
use crate::field::{Frame, Grid, Lattice, Samples, StreamedGrid};
use crate::io::read::Input;
use crate::io::read::cause::Outcome;

/// Samples read round a crop, which is as far as a smooth patch looks.
const HALO: usize = 9;
/// In bytes. Larger blocks are no faster.
const LARGEST_BLOCK: usize = 8 << 20;

#[derive(Debug)]
pub(super) struct TiffBand {
    pub image: TiffImage,
    /// From 0.
    pub index: usize,
}

#[derive(Debug)]
pub(super) struct Raster {
    pub input: Input,
    pub band: TiffBand,
    /// A band that is zero where samples are missing.
    pub mask: Option<TiffBand>,
    pub frame: Frame,
    pub metadata: BandMetadata,
    pub user_nodata: Option<f64>,
    /// The most bytes of samples to hold at once.
    pub memory_limit: usize,
}

impl Raster {
    fn row_bytes(&self) -> usize {
        let [width, _] = self.frame.size();
        width * self.band.image.row_format.stored.size
    }

    pub fn fits_in_memory(&self) -> bool {
        let [_, height] = self.frame.size();
        self.row_bytes().saturating_mul(height) <= self.memory_limit
    }

    pub fn whole(&self) -> Outcome<Grid<'static>> {
        self.rows(self.frame.window[1].clone(), None)
    }

    fn rows(&self, rows: Range<usize>, spare: Option<Samples<'static>>) -> Outcome<Grid<'static>> {
        let is_whole = rows == self.frame.window[1];
        let halo = if is_whole { HALO } else { 0 };
        let mut frame = self.frame.clone();
        frame.window[1] = rows;
        let stored: PixelWindow = [0, 1].map(|axis| {
            let Range { start, end } = frame.window[axis];
            start.saturating_sub(halo)..(end + halo).min(self.band.image.size[axis])
        });

        let samples = self.band.read(&self.input, &stored, spare)?;
        let mut grid = Grid::in_frame(samples, stored.clone(), frame);
        for nodata in [self.metadata.nodata, self.user_nodata]
            .into_iter()
            .flatten()
        {
            grid = grid.with_nodata(nodata);
        }
        grid.packing = self.metadata.packing;

        // A sparse file leaves out chunks that are all nodata, or all zero if it has no nodata.
        let absent = self.band.absent_parts(&stored);
        if self.metadata.nodata.is_some() && !absent.is_empty() {
            grid = without_parts(&grid, &absent);
        }
        if let Some(mask) = &self.mask {
            grid = masked(&grid, &mask.read(&self.input, &stored, None)?);
        }
        Ok(grid)
    }
}

fn without_parts(grid: &Grid, parts: &[PixelWindow]) -> Grid<'static> {
    let first_column = grid.stored[0].start;
    with_rows_edited(grid, |row, values| {
        for [columns, _] in parts.iter().filter(|[_, rows]| rows.contains(&row)) {
            values[columns.start - first_column..columns.end - first_column].fill(f64::NAN);
        }
    })
}

/// `mask` has a sample for each that the grid stores.
fn masked(grid: &Grid, mask: &Samples) -> Grid<'static> {
    let [columns, rows] = &grid.stored;
    let mut opacities = vec![0.0; columns.len()];
    with_rows_edited(grid, |row, values| {
        mask.copy_as_f64((row - rows.start) * columns.len(), 1, &mut opacities);
        for (value, &opacity) in values.iter_mut().zip(&opacities) {
            if opacity == 0.0 {
                *value = f64::NAN;
            }
        }
    })
}

/// A copy of a grid in f64, after `edit` has been given the number and the values of each row.
fn with_rows_edited(grid: &Grid, mut edit: impl FnMut(usize, &mut [f64])) -> Grid<'static> {
    let [columns, rows] = grid.stored.clone();
    let mut values = vec![0.0; columns.len() * rows.len()];
    for (row, out) in rows.zip(values.chunks_mut(columns.len())) {
        grid.fill(row, columns.start, out);
        edit(row, out);
    }
    Grid::in_frame(
        Samples::new(values),
        grid.stored.clone(),
        grid.frame.clone(),
    )
}

impl StreamedGrid for Raster {
    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn block_rows(&self) -> usize {
        let [_, chunk_rows] = self.band.image.chunk_size;
        let rows_that_fit = self.memory_limit.min(LARGEST_BLOCK) / self.row_bytes();
        (rows_that_fit / chunk_rows).max(1) * chunk_rows
    }

    fn read(&self, rows: Range<usize>, spare: Option<Samples<'static>>) -> Result<Grid<'static>> {
        self.rows(rows, spare)
            .map_err(|cause| cause.in_file(&self.input.path))
    }
}
