//! How a grid's stored samples become rows of values: strides, holes and unpacking.

use std::ops::Range;

use super::strides::zip_strided;
use super::{BlockIndex, Frame, Grid, Lattice, Samples};

/// A stored sample times `scale`, plus `offset`, is its value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Packing {
    pub scale: f64,
    pub offset: f64,
}

impl Packing {
    pub const NONE: Self = Self {
        scale: 1.0,
        offset: 0.0,
    };

    pub(super) fn negated(self) -> Self {
        Self {
            scale: -self.scale,
            offset: -self.offset,
        }
    }
}

impl Grid<'_> {
    /// A column and row of the frame, counted from the first that is stored.
    pub(super) fn stored_index(&self, column: usize, row: usize) -> [usize; 2] {
        [column - self.stored[0].start, row - self.stored[1].start]
    }

    /// Whether a sample can be missing although its stored value is finite.
    fn has_hidden_holes(&self) -> bool {
        let may_lack_positions = self
            .frame
            .curvilinear()
            .is_some_and(|cells| !cells.is_all_regular());
        !self.nodata.is_empty() || self.mask.is_some() || may_lack_positions
    }

    /// Puts `missing` in place of the samples that are masked or have no position.
    fn blank_holes<T: Copy>(&self, row: usize, column: usize, out: &mut [T], missing: T) {
        if let Some(mask) = &self.mask {
            let start = mask.strides.position(self.stored_index(column, row));
            zip_strided(
                out,
                mask.is_missing,
                start,
                mask.strides.column,
                |out, is_missing| {
                    *out = if is_missing { missing } else { *out };
                },
            );
        }
        if let Some(positions) = self
            .frame
            .curvilinear()
            .filter(|cells| !cells.is_all_regular())
        {
            for (column, out) in (column..).zip(out) {
                if positions.sample([column, row])[0].is_nan() {
                    *out = missing;
                }
            }
        }
    }
}

/// Written as a choice of values and not a branch, so that it vectorises.
fn replace<T: Copy + PartialEq>(values: &mut [T], old: T, new: T) {
    for value in values {
        *value = if *value == old { new } else { *value };
    }
}

impl Lattice for Grid<'_> {
    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn index(&self) -> Option<&BlockIndex> {
        self.index.as_deref()
    }

    fn fill(&self, row: usize, column: usize, out: &mut [f64]) {
        let start = self.strides.position(self.stored_index(column, row));
        self.samples.copy_as_f64(start, self.strides.column, out);
        for &nodata in &self.nodata {
            replace(out, nodata, f64::NAN);
        }
        self.blank_holes(row, column, out, f64::NAN);
        if self.packing != Packing::NONE {
            for value in out {
                *value = *value * self.packing.scale + self.packing.offset;
            }
        }
    }

    #[cfg(feature = "gpu")]
    fn as_integers(&self) -> Option<super::integers::IntegerRows<'_>> {
        super::integers::IntegerRows::of(self)
    }

    fn fits_f32(&self) -> bool {
        self.samples.fit_f32() && [Packing::NONE, Packing::NONE.negated()].contains(&self.packing)
    }

    fn row_as_f32<'a>(
        &'a self,
        row: usize,
        columns: Range<usize>,
        buffer: &'a mut Vec<f32>,
    ) -> &'a [f32] {
        let start = self.strides.position(self.stored_index(columns.start, row));
        if let Samples::F32(samples) = &self.samples
            && self.strides.column == 1
            && self.packing == Packing::NONE
            && !self.has_hidden_holes()
        {
            return &samples[start..start + columns.len()];
        }

        buffer.resize(columns.len(), 0.0);
        self.samples.copy_as_f32(start, self.strides.column, buffer);
        for &nodata in &self.nodata {
            // No sample can equal a value that f32 does not hold.
            if f64::from(nodata as f32) == nodata {
                replace(buffer, nodata as f32, f32::NAN);
            }
        }
        self.blank_holes(row, columns.start, buffer, f32::NAN);
        if self.packing != Packing::NONE {
            for value in buffer.iter_mut() {
                *value = -*value;
            }
        }
        buffer
    }
}
