//! A grid's small integers as they are stored, which are less to upload than their values.

use std::ops::Range;

use super::{Grid, Packing, Samples};

/// The rows of a grid whose values are just its stored integers, of 8 or 16 bits.
pub(crate) struct IntegerRows<'a> {
    grid: &'a Grid<'a>,
    bytes: &'a [u8],
    pub sample_bytes: usize,
    pub is_signed: bool,
    /// The only way in which a sample can be missing.
    pub nodata: Option<i32>,
}

impl<'a> IntegerRows<'a> {
    pub(super) fn of(grid: &'a Grid) -> Option<Self> {
        let (bytes, sample_bytes) = match &grid.samples {
            Samples::U8(samples) => (&samples[..], size_of::<u8>()),
            Samples::I8(samples) => (bytemuck::cast_slice(samples), size_of::<i8>()),
            Samples::U16(samples) => (bytemuck::cast_slice(samples), size_of::<u16>()),
            Samples::I16(samples) => (bytemuck::cast_slice(samples), size_of::<i16>()),
            _ => return None,
        };
        let nodata = match grid.nodata[..] {
            [] => None,
            [value] if f64::from(value as i32) == value => Some(value as i32),
            _ => return None,
        };
        let is_plain = grid.strides.column == 1
            && grid.packing == Packing::NONE
            && grid.mask.is_none()
            && !grid.is_curvilinear();
        is_plain.then_some(Self {
            grid,
            bytes,
            sample_bytes,
            is_signed: matches!(grid.samples, Samples::I8(_) | Samples::I16(_)),
            nodata,
        })
    }

    pub fn row(&self, row: usize, columns: Range<usize>) -> &'a [u8] {
        let first = self.grid.stored_index(columns.start, row);
        let start = self.grid.strides.position(first);
        &self.bytes[start * self.sample_bytes..][..columns.len() * self.sample_bytes]
    }
}
