//! Rectangular arrays of samples.

mod blocks;
mod frame;
mod lattice;
mod patches;
mod samples;
mod stencil;
mod strips;
mod upsample;

pub(crate) use blocks::BlockIndex;
pub(crate) use frame::{Frame, Placement};
pub(crate) use lattice::{Lattice, bilinear};
pub(crate) use patches::Patches;
pub use samples::Sample;
pub(crate) use samples::Samples;
pub(crate) use strips::StreamedGrid;
pub(crate) use upsample::Upsampled;

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use self::frame::MAX_SIDE;
use crate::error::{Error, Result, require};
use crate::math::Bounds;

/// Samples in rows, borrowed or owned. NaN, infinities and [nodata](Self::with_nodata) are holes.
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
    /// The columns and rows that `samples` holds. A crop's frame covers fewer, and keeps the rest as a halo.
    pub(crate) stored: [Range<usize>; 2],
    pub(crate) frame: Frame,
    pub(crate) nodata: Vec<f64>,
    /// A stored sample times the first, plus the second, is its value.
    pub(crate) packing: [f64; 2],
    index: Option<Arc<BlockIndex>>,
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

    pub(crate) fn from_samples(samples: Samples<'a>, size: [usize; 2]) -> Result<Self> {
        let [width, height] = size;
        check_size(size)?;
        if width.checked_mul(height) != Some(samples.len()) {
            return Err(Error::Data(format!(
                "{} samples do not make a grid of {width} by {height}",
                samples.len()
            )));
        }
        let frame = Frame::new(
            Placement::Affine {
                origin: [0.0; 2],
                steps: [[1.0, 0.0], [0.0, 1.0]],
            },
            size,
        );
        Ok(Self::in_frame(samples, frame.window.clone(), frame))
    }

    pub(crate) fn in_frame(samples: Samples<'a>, stored: [Range<usize>; 2], frame: Frame) -> Self {
        Self {
            samples,
            stored,
            frame,
            nodata: Vec::new(),
            packing: [1.0, 0.0],
            index: None,
        }
    }

    /// Puts the sample in a column and row at `origin + column * column_step + row * row_step`.
    ///
    /// # Errors
    /// If a number is not finite, or the steps are parallel.
    pub fn with_transform(
        self,
        origin: [f64; 2],
        column_step: [f64; 2],
        row_step: [f64; 2],
    ) -> Result<Self> {
        self.placed(Placement::Affine {
            origin,
            steps: [column_step, row_step],
        })
    }

    /// Gives each column its x and each row its y. They may be uneven, and may fall.
    ///
    /// # Errors
    /// If an axis has the wrong length, or does not strictly rise or strictly fall.
    pub fn with_axes(self, x: &[f64], y: &[f64]) -> Result<Self> {
        for (name, axis, stored) in [("x", x, &self.stored[0]), ("y", y, &self.stored[1])] {
            if axis.len() != stored.end {
                return Err(Error::Data(format!(
                    "the {name} axis has {} values for {} samples",
                    axis.len(),
                    stored.end
                )));
            }
            let in_order = |pair: &&[f64]| {
                if axis[0] < axis[1] {
                    pair[0] < pair[1]
                } else {
                    pair[0] > pair[1]
                }
            };
            if let Some(pair) = axis.windows(2).find(|pair| !in_order(pair)) {
                let cause = format!(
                    "the {name} axis must strictly rise or fall, but {} is followed by {}",
                    pair[0], pair[1]
                );
                return Err(Error::Data(cause));
            }
        }
        self.placed(Placement::Axes([x.into(), y.into()]))
    }

    pub(crate) fn placed(mut self, placement: Placement) -> Result<Self> {
        self.frame.placement = placement;
        self.frame.check()?;
        Ok(self)
    }

    /// Adds a value that means missing. It is compared in the samples' own type.
    #[must_use]
    pub fn with_nodata(mut self, value: f64) -> Self {
        let stored = if matches!(self.samples, Samples::F32(_)) {
            f64::from(value as f32)
        } else {
            value
        };
        self.nodata.extend(stored.is_finite().then_some(stored));
        if self.index.is_some() {
            self.indexed()
        } else {
            self
        }
    }

    /// Notes the least and greatest sample of each small block, so that contouring on the CPU reads only
    /// the blocks that a level crosses. It pays when one grid is contoured many times, at few levels.
    #[must_use]
    pub fn indexed(mut self) -> Self {
        self.index = Some(Arc::new(BlockIndex::new(&self)));
        self
    }

    /// Reverses the order of the rows in space, so that row 0 of an unplaced grid is at the top.
    #[must_use]
    pub fn flip_y(mut self) -> Self {
        match &mut self.frame.placement {
            Placement::Affine { origin, steps } => {
                *origin = [0, 1].map(|k| origin[k] + (self.stored[1].end - 1) as f64 * steps[1][k]);
                steps[1] = steps[1].map(|v| -v);
            }
            Placement::Axes([_, y]) => *y = y.iter().rev().copied().collect(),
        }
        self
    }

    /// Keeps the samples in a rectangle, each side of which moves to the nearest column or row. Crops that
    /// share a side therefore share its samples, and their contours meet exactly. Nothing is copied.
    ///
    /// # Errors
    /// If no cell is left.
    pub fn crop(mut self, x: RangeInclusive<f64>, y: RangeInclusive<f64>) -> Result<Self> {
        self.frame = cropped(
            &self.frame,
            Bounds {
                min: [*x.start(), *y.start()],
                max: [*x.end(), *y.end()],
            },
        )?;
        Ok(self)
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.frame.size()[0]
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.frame.size()[1]
    }

    /// The box round the outermost samples.
    pub fn bounds(&self) -> Bounds {
        self.frame.bounds()
    }

    /// The same grid, without copying its samples.
    #[cfg(feature = "viewer")]
    pub(crate) fn borrowed(&self) -> Grid<'_> {
        let (stored, frame, nodata) =
            (self.stored.clone(), self.frame.clone(), self.nodata.clone());
        Grid {
            samples: self.samples.borrowed(),
            stored,
            frame,
            nodata,
            packing: self.packing,
            index: self.index.clone(),
        }
    }

    fn position(&self, row: usize, column: usize) -> usize {
        (row - self.stored[1].start) * self.stored[0].len() + column - self.stored[0].start
    }
}

pub(crate) fn check_size([width, height]: [usize; 2]) -> Result<()> {
    if width.min(height) < 2 || width.max(height) > MAX_SIDE {
        return Err(Error::Data(format!(
            "a grid needs from 2 to {MAX_SIDE} samples each way, but this one is {width} by {height}"
        )));
    }
    Ok(())
}

pub(crate) fn cropped(frame: &Frame, area: Bounds) -> Result<Frame> {
    let (whole, mut frame) = (frame.bounds(), frame.clone());
    require!(
        (0..2).all(|k| area.min[k] < area.max[k]),
        "a crop must run from a lesser to a greater coordinate"
    );
    let clamped = area
        .corners()
        .map(|corner| [0, 1].map(|k| corner[k].clamp(whole.min[k], whole.max[k])));
    let (wanted, held) = (
        Bounds::around(clamped.map(|corner| frame.index_of(corner))),
        frame.indices(),
    );
    let nearest = |index: f64, k: usize| index.round().clamp(held.min[k], held.max[k]) as usize;
    frame.window = [0, 1].map(|k| nearest(wanted.min[k], k)..nearest(wanted.max[k], k) + 1);
    let Bounds { min, max } = whole;
    require!(
        frame.cells() > 0,
        "the crop leaves no cell; the data covers x {}:{}, y {}:{}",
        min[0],
        max[0],
        min[1],
        max[1]
    );
    Ok(frame)
}

impl Lattice for Grid<'_> {
    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn index(&self) -> Option<&BlockIndex> {
        self.index.as_deref()
    }

    fn fill(&self, row: usize, column: usize, out: &mut [f64]) {
        self.samples.copy_doubles(self.position(row, column), out);
        for &nodata in &self.nodata {
            out.iter_mut()
                .for_each(|value| *value = if *value == nodata { f64::NAN } else { *value });
        }
        if self.packing != [1.0, 0.0] {
            out.iter_mut()
                .for_each(|value| *value = *value * self.packing[0] + self.packing[1]);
        }
    }

    fn row_as_f32<'a>(
        &'a self,
        row: usize,
        columns: Range<usize>,
        buffer: &'a mut Vec<f32>,
    ) -> Option<&'a [f32]> {
        if !self.samples.fit_single() || self.packing != [1.0, 0.0] {
            return None;
        }
        let range = self.position(row, columns.start)..self.position(row, columns.end);
        if let (Samples::F32(samples), []) = (&self.samples, &self.nodata[..]) {
            return Some(&samples[range]);
        }
        self.samples.copy_singles(range, buffer);
        for nodata in self
            .nodata
            .iter()
            .filter(|&&nodata| f64::from(nodata as f32) == nodata)
            .map(|&nodata| nodata as f32)
        {
            buffer
                .iter_mut()
                .for_each(|value| *value = if *value == nodata { f32::NAN } else { *value });
        }
        Some(buffer)
    }
}
