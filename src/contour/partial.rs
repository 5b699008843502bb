//! Contouring the blocks of a large grid apart, and merging the results.

use std::marker::PhantomData;

use super::device::Device;
use super::options::Ties;
use super::pipeline::{Extracted, Goal, Request};
use super::results::Wanted;
use super::{Contourer, Contours};
use crate::error::{Error, Result, require};
use crate::extract::Split;
use crate::field::{EvaluationCounter, Grid, IndexRanges};
use crate::geometry::{Bands, Lines, ShapeKind, cancel_shared_boundaries, finish_closed_lines};
use crate::levels::Levels;
use crate::math::digits::point_in;
use crate::report::Report;

/// The [`Lines`] or [`Bands`] of some blocks of a grid, to be merged with those of the others.
///
/// Blocks are made with [`Grid::block_at`], or by cropping one grid. Neighbours share a column or a
/// row of samples. Their pieces are joined by the ids of the edges that they end on, so the result
/// has the same segments as the whole grid's, in whatever order the blocks are merged.
///
/// ```
/// use isopleth::{Contourer, Grid, Levels};
///
/// // The two halves of a peak share their middle column.
/// let left = Grid::new(&[0, 0, 0, 4, 0, 0], 2, 3)?;
/// let right = Grid::new(&[0, 0, 4, 0, 0, 0], 2, 3)?.block_at(1, 0)?;
/// let (contourer, levels) = (Contourer::new(), Levels::list([2.0]));
///
/// let both = contourer.partial_lines(&left, &levels)?;
/// let both = both.merge(contourer.partial_lines(&right, &levels)?)?;
/// let lines = both.finish();
/// assert!(lines.len() == 1 && lines.iter().all(|line| line.is_closed()));
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Partial<T> {
    pub(super) extracted: Extracted,
    pub(super) levels: Vec<f64>,
    pub(super) ties: Ties,
    /// The cells of each block.
    pub(super) blocks: Vec<IndexRanges>,
    pub(super) result: PhantomData<T>,
}

impl Contourer {
    /// The lines of one block of a larger grid.
    ///
    /// # Errors
    /// As [`lines`](Self::lines); or if the levels depend on the data, which differs from block to
    /// block; or if the interpolation is not linear, which would need samples beyond the block.
    pub fn partial_lines(&self, block: &Grid, levels: &Levels) -> Result<Partial<Lines>> {
        self.partial(block, levels)
    }

    /// The bands of one block of a larger grid.
    ///
    /// # Errors
    /// As [`partial_lines`](Self::partial_lines).
    pub fn partial_bands(&self, block: &Grid, levels: &Levels) -> Result<Partial<Bands>> {
        self.partial(block, levels)
    }

    fn partial<T: Contours>(&self, block: &Grid, levels: &Levels) -> Result<Partial<T>> {
        let start = std::time::Instant::now();
        require!(
            self.method.interpolation.is_none(),
            "a block of a larger grid takes linear interpolation only"
        );
        // Those would be triangles, whose edges' ids hold within one block only.
        require!(
            !block.is_curvilinear() || self.method.split != Some(Split::Two),
            "the cells of a curvilinear block cannot be split in two"
        );
        let levels = levels.resolve(false, || {
            let cause = "the levels of a block must be listed or stepped, so that all blocks have \
                         the same";
            Err(Error::Argument(cause.into()))
        })?;
        let request = Request {
            field: block.into(),
            levels: &levels,
            contourer: self,
            device: &Device::for_geometry(self)?,
            evaluations: &EvaluationCounter::default(),
            goal: Goal::Shapes(T::KIND),
        };
        let (mut extracted, _) = request.extract(&mut |_| Ok(()))?;
        self.progress().reached(1.0)?;
        let report = &mut extracted.extraction.report;
        report.contour_time = start.elapsed().saturating_sub(report.device_time);

        Ok(Partial {
            extracted,
            levels,
            ties: self.ties,
            blocks: vec![block.frame.cell_ranges()],
            result: PhantomData,
        })
    }
}

impl<T: Contours> Partial<T> {
    /// Adds the blocks of `other`, which need not be next to these.
    ///
    /// # Errors
    /// If the two have different levels or tie rules, have a cell in common, or do not agree on
    /// the samples that they share.
    pub fn merge(mut self, other: Self) -> Result<Self> {
        self.check_belongs_with(&other)?;
        self.blocks.extend(other.blocks);
        let whole = &mut self.extracted;
        whole.bounds = whole.bounds.union(other.extracted.bounds);
        whole.extraction.report.cells += other.extracted.extraction.report.cells;
        whole.extraction.absorb(other.extracted.extraction);

        match cancel_shared_boundaries(&mut whole.extraction.parts) {
            None => Ok(self),
            Some(place) => Err(Error::Data(format!(
                "two blocks differ in the positions or values of the samples that they share, \
                 near {}",
                point_in(whole.bounds, place.centre())
            ))),
        }
    }

    fn check_belongs_with(&self, other: &Self) -> Result<()> {
        require!(
            self.levels == other.levels && self.ties == other.ties,
            "blocks can be merged only if they have the same levels and tie rule"
        );
        require!(
            self.extracted.mirrored == other.extracted.mirrored,
            "one block is a mirror image of the other, so they are not parts of one grid"
        );
        for own in &self.blocks {
            for others in &other.blocks {
                let first = [0, 1].map(|axis| own[axis].start.max(others[axis].start));
                let overlap = (0..2).all(|axis| first[axis] < own[axis].end.min(others[axis].end));
                require!(
                    !overlap,
                    "two blocks both have the cell at column {} and row {}; neighbours share one \
                     column or row of samples, and no cell",
                    first[0],
                    first[1]
                );
            }
        }
        Ok(())
    }

    /// Takes out lines or polygons that no other block can change, so that they can be written
    /// now and need not be passed on. Those are most closed lines, and small polygons.
    pub fn take_finished(&mut self) -> T {
        let Extracted {
            extraction,
            level_count,
            mirrored,
            ..
        } = &mut self.extracted;
        if T::KIND == ShapeKind::Lines {
            let finished = &mut extraction.finished;
            extraction.parts = vec![finish_closed_lines(
                &extraction.parts,
                *level_count,
                *mirrored,
                finished,
            )];
        }
        let finished = std::mem::take(&mut extraction.finished);
        T::from_shapes(finished, self.levels.clone(), Report::default())
    }

    /// The result for the blocks merged so far, less what has been [taken](Self::take_finished).
    /// Any block that is not among them is a hole.
    pub fn finish(self) -> T {
        let (shapes, report) = self
            .extracted
            .stitch_and_repair()
            .into_shapes(Wanted::All(T::KIND));
        T::from_shapes(shapes, self.levels, report)
    }

    /// The work done on its blocks, and the notices about them.
    pub fn report(&self) -> &Report {
        &self.extracted.extraction.report
    }
}
