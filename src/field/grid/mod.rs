//! Rectangular arrays of samples.
//!
//! A [`Grid`] is samples and a [`Frame`], which says where they lie. Extractors read it through the
//! [`Lattice`] trait, a row at a time.

mod bernstein;
mod blocks;
mod cell_shape;
mod curvilinear;
mod frame;
#[cfg(feature = "gpu")]
mod integers;
mod lattice;
mod patches;
mod place;
mod rows;
mod samples;
mod stencil;
mod streamed;
mod strides;
mod upsample;

use std::borrow::Cow;
use std::sync::Arc;

pub(crate) use self::blocks::BlockIndex;
pub(crate) use self::cell_shape::CellShape;
pub(crate) use self::curvilinear::{Curvilinear, indices_in};
use self::frame::MAX_SIDE;
pub(crate) use self::frame::{Frame, IndexRanges, Placement};
pub(crate) use self::lattice::{Lattice, Survey, bilinear};
pub(crate) use self::patches::{PatchSurface, Patches};
pub(crate) use self::rows::Packing;
pub use self::samples::Sample;
pub(crate) use self::samples::Samples;
pub(crate) use self::streamed::{NegatedStream, StreamedGrid};
use self::strides::Strides;
pub(crate) use self::upsample::{Upsampled, upsampled_frame};
use crate::error::{Error, Result};
use crate::math::Bounds;

/// Samples in rows, borrowed or owned. NaN, infinities, [nodata](Self::with_nodata) and
/// [masked](Self::with_mask) samples are holes.
///
/// Until it is placed, a grid has x = column and y = row.
///
/// ```
/// let heights: [i16; 6] = [0, 10, 20, 0, 10, -9999];
/// let grid = isopleth::Grid::new(&heights, 3, 2)?
///     .with_nodata(-9999.0)
///     .with_transform([500_000.0, 4_000_000.0], [30.0, 0.0], [0.0, -30.0])?;
/// assert_eq!(grid.bounds().max, [500_060.0, 4_000_000.0]);
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grid<'a> {
    pub(crate) samples: Samples<'a>,
    strides: Strides,
    /// The columns and rows that `samples` holds. A crop's frame covers fewer, and keeps the rest
    /// as a halo.
    pub(crate) stored: IndexRanges,
    pub(crate) frame: Frame,
    pub(crate) nodata: Vec<f64>,
    mask: Option<Mask<'a>>,
    pub(crate) packing: Packing,
    index: Option<Arc<BlockIndex>>,
}

#[derive(Clone, Copy)]
struct Mask<'a> {
    is_missing: &'a [bool],
    strides: Strides,
}

impl<'a> Grid<'a> {
    /// Borrows `height` rows of `width` samples each.
    ///
    /// # Errors
    /// If a side is shorter than 2, or the slice has another length.
    pub fn new<T: Sample>(samples: &'a [T], width: usize, height: usize) -> Result<Self> {
        Self::from_samples(Samples::new(Cow::Borrowed(samples)), [width, height])
    }

    /// Like [`new`](Self::new), but owns the samples.
    ///
    /// # Errors
    /// If a side is shorter than 2, or the vector has another length.
    pub fn from_vec<T: Sample>(samples: Vec<T>, width: usize, height: usize) -> Result<Self> {
        Self::from_samples(Samples::new(samples), [width, height])
    }

    /// Borrows an array that lies in memory in any order: by columns, reversed, or as part of a
    /// larger one.
    ///
    /// `strides` are the elements from one column to the next, and from one row to the next. They
    /// may be negative or zero. The slice begins with the sample that comes first in memory.
    ///
    /// ```
    /// # use isopleth::Grid;
    /// let by_columns = [1, 4, 2, 5, 3, 6];
    /// let grid = Grid::from_strided(&by_columns, 3, 2, [2, 1])?;
    /// assert_eq!((grid.value(2, 0), grid.value(0, 1)), (Some(3.0), Some(4.0)));
    /// # Ok::<(), isopleth::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a side is shorter than 2, or the slice is too short.
    pub fn from_strided<T: Sample>(
        samples: &'a [T],
        width: usize,
        height: usize,
        strides: [isize; 2],
    ) -> Result<Self> {
        let size = [width, height];
        check_size(size)?;
        Ok(Self {
            strides: Strides::new(samples.len(), size, strides)?,
            ..Self::unplaced(Samples::new(Cow::Borrowed(samples)), size)
        })
    }

    pub(crate) fn from_samples(samples: Samples<'a>, size: [usize; 2]) -> Result<Self> {
        check_size(size)?;
        check_count(samples.len(), "samples", size)?;
        Ok(Self::unplaced(samples, size))
    }

    fn unplaced(samples: Samples<'a>, size: [usize; 2]) -> Self {
        let frame = Frame::new(Placement::INDICES, size);
        Self::in_frame(samples, frame.window.clone(), frame)
    }

    /// `samples` has the rows of `stored`, one after another.
    pub(crate) fn in_frame(samples: Samples<'a>, stored: IndexRanges, frame: Frame) -> Self {
        Self {
            samples,
            strides: Strides::in_rows(stored[0].len()),
            stored,
            frame,
            nodata: Vec::new(),
            mask: None,
            packing: Packing::NONE,
            index: None,
        }
    }

    /// Adds a value that means missing. It is compared in the samples' own type.
    #[must_use]
    pub fn with_nodata(mut self, value: f64) -> Self {
        let stored = match self.samples {
            Samples::F32(_) => f64::from(value as f32),
            _ => value,
        };
        if stored.is_finite() {
            self.nodata.push(stored);
        }
        self.reindexed()
    }

    /// Makes a hole of each sample for which `is_missing` is true, as in NumPy's masked arrays. It
    /// has a row for each of the rows that the grid was made with, and replaces any earlier mask.
    ///
    /// # Errors
    /// If it has another length.
    pub fn with_mask(self, is_missing: &'a [bool]) -> Result<Self> {
        let size = self.stored_size();
        check_count(is_missing.len(), "flags in a mask", size)?;
        self.with_strided_mask(is_missing, [1, size[0] as isize])
    }

    /// Like [`with_mask`](Self::with_mask), with strides as in
    /// [`from_strided`](Self::from_strided).
    ///
    /// # Errors
    /// If the slice is too short.
    pub fn with_strided_mask(
        mut self,
        is_missing: &'a [bool],
        strides: [isize; 2],
    ) -> Result<Self> {
        let strides = Strides::new(is_missing.len(), self.stored_size(), strides)?;
        self.mask = Some(Mask {
            is_missing,
            strides,
        });
        Ok(self.reindexed())
    }

    /// Notes the least and greatest sample of each small block, so that contouring on the CPU reads
    /// only the blocks that a level crosses. It pays when one grid is contoured many times, at few
    /// levels.
    #[must_use]
    pub fn indexed(mut self) -> Self {
        self.index = Some(Arc::new(BlockIndex::new(&self)));
        self
    }

    /// After a change to which samples are missing, or to their indices.
    fn reindexed(self) -> Self {
        if self.index.is_some() {
            self.indexed()
        } else {
            self
        }
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.frame.size()[0]
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.frame.size()[1]
    }

    /// Whether each sample has [its own x and y](Self::with_coordinates).
    pub fn is_curvilinear(&self) -> bool {
        self.frame.curvilinear().is_some()
    }

    fn stored_size(&self) -> [usize; 2] {
        [self.stored[0].len(), self.stored[1].len()]
    }

    /// The box round the outermost samples.
    pub fn bounds(&self) -> Bounds {
        self.frame.bounds()
    }

    /// The value at a column and row, counted from the grid's first. `None` if it is missing, or
    /// beyond the grid.
    pub fn value(&self, column: usize, row: usize) -> Option<f64> {
        let value = self.sample_value(self.frame_index(column, row)?);
        value.is_finite().then_some(value)
    }

    /// The x and y of that sample. `None` if it has no position, or is beyond the grid.
    pub fn position(&self, column: usize, row: usize) -> Option<[f64; 2]> {
        let point = self.frame.sample(self.frame_index(column, row)?);
        point[0].is_finite().then_some(point)
    }

    fn frame_index(&self, column: usize, row: usize) -> Option<[usize; 2]> {
        let [mut columns, mut rows] = self.frame.window.clone();
        Some([columns.nth(column)?, rows.nth(row)?])
    }

    /// The same grid without a copy of its samples, to be cropped or placed in another way.
    pub fn view(&self) -> Grid<'_> {
        Grid {
            samples: self.samples.borrowed(),
            strides: self.strides,
            stored: self.stored.clone(),
            frame: self.frame.clone(),
            nodata: self.nodata.clone(),
            mask: self.mask,
            packing: self.packing,
            index: self.index.clone(),
        }
    }

    /// The same grid with the sign of every value changed.
    pub(crate) fn negated(mut self) -> Self {
        self.packing = self.packing.negated();
        self.index = self.index.map(|index| Arc::new(index.negated()));
        self
    }
}

pub(crate) fn check_size([width, height]: [usize; 2]) -> Result<()> {
    if width.min(height) < 2 || width.max(height) > MAX_SIDE {
        return Err(Error::Data(format!(
            "a grid needs from 2 to {MAX_SIDE} samples each way, but this one is {width} by \
             {height}"
        )));
    }
    Ok(())
}

fn check_count(count: usize, things: &str, [width, height]: [usize; 2]) -> Result<()> {
    if width.checked_mul(height) != Some(count) {
        let cause = format!("{count} {things} do not make a grid of {width} by {height}");
        return Err(Error::Data(cause));
    }
    Ok(())
}

impl std::fmt::Debug for Mask<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "[bool; {}]", self.is_missing.len())
    }
}
