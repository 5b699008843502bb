//! Covers a lattice with tiles that fit the device, and runs each.

use std::ops::Range;

use super::pipelines::SampleStage;
use super::runner::{TileOutcome, TileRunner, Workgroups};
use super::samples::cells_in;
use crate::error::Result;
use crate::extract::{CellOptions, Progress, Refinement};
use crate::field::{GriddedFunction, IndexRanges, Lattice};

/// What the shaders are to contour, and how.
pub(crate) struct LatticeJob<'a> {
    pub source: LatticeValues<'a>,
    pub levels: &'a [f64],
    pub cells: CellOptions,
    /// For a formula, how the cells that the shaders flag are refined.
    pub refinement: Option<&'a Refinement>,
    /// Whether to return the flagged cells, for drawing.
    pub keep_outlines: bool,
}

/// Where a lattice's values come from.
#[derive(Clone, Copy)]
pub(crate) enum LatticeValues<'a> {
    Samples(&'a dyn Lattice),
    /// A function that has a formula.
    Formula(&'a GriddedFunction<'a>),
}

impl<'a> LatticeValues<'a> {
    pub(super) fn lattice(self) -> &'a dyn Lattice {
        match self {
            Self::Samples(lattice) => lattice,
            Self::Formula(gridded) => gridded,
        }
    }
}

impl TileRunner<'_> {
    /// Calls `each` with a tile's cells, whenever its results are in the buffers.
    pub fn for_each_tile(
        &mut self,
        job: &LatticeJob,
        progress: Progress,
        mut each: impl FnMut(&mut Self, &IndexRanges) -> Result<()>,
    ) -> Result<()> {
        let frame = job.source.lattice().frame();
        // The next is the last.
        let mut waiting = tiles_covering(frame.cell_ranges(), self.gpu.limits.tile_cells);
        waiting.reverse();

        let mut cells_done = 0;
        while let Some(tile) = waiting.pop() {
            match self.run_tile(job, &tile)? {
                TileOutcome::Done => {
                    each(self, &tile)?;
                    cells_done += tile[0].len() * tile[1].len();
                    progress.reached(cells_done as f64 / frame.cells() as f64)?;
                }
                TileOutcome::TooDense => {
                    let [first, second] = halves(tile);
                    waiting.extend([second, first]);
                }
            }
        }
        Ok(())
    }

    pub fn run_tile(&mut self, job: &LatticeJob, tile: &IndexRanges) -> Result<TileOutcome> {
        self.uniform.set_cell_options(job.cells);
        let mut steps = match job.source {
            LatticeValues::Samples(lattice) => self.load_samples(lattice, job.levels, tile),
            LatticeValues::Formula(gridded) => {
                self.load_formula(gridded, job.levels, job.refinement, tile)
            }
        };
        steps.push(self.step(SampleStage::Emit, Workgroups::ForVisits));

        let cells = cells_in(tile);
        let outcome = self.run(&steps, cells)?;
        if let LatticeValues::Formula(_) = job.source {
            self.costs.gpu_evaluations += self.evaluations(cells);
        }
        Ok(outcome)
    }
}

/// Squares of `side` cells, in rows. Those at the far sides may be smaller.
pub(super) fn tiles_covering([columns, rows]: IndexRanges, side: usize) -> Vec<IndexRanges> {
    let span = |first: usize, whole: &Range<usize>| first..whole.end.min(first + side);
    let mut tiles = Vec::new();
    for row in rows.clone().step_by(side) {
        for column in columns.clone().step_by(side) {
            tiles.push([span(column, &columns), span(row, &rows)]);
        }
    }
    tiles
}

/// Divides a tile's longer side.
pub(super) fn halves(tile: IndexRanges) -> [IndexRanges; 2] {
    let axis = usize::from(tile[1].len() >= tile[0].len());
    let middle = tile[axis].end - tile[axis].len() / 2;
    let mut first = tile.clone();
    let mut second = tile;
    first[axis].end = middle;
    second[axis].start = middle;
    [first, second]
}
