//! One frame's contouring for the window: a single tile, with nothing left for the CPU.

mod resident;
mod shade;

use std::mem::offset_of;

use self::resident::GridExcerpt;
pub(crate) use self::resident::ResidentGrid;
use super::pipelines::SampleStage;
use super::records::Counters;
use super::runner::{COARSE_ERROR, TileOutcome, TileRunner, Workgroups};
use super::samples::cells_in;
use super::tiles::{LatticeJob, LatticeValues};
use super::workspace::TileBuffer;
use crate::error::Result;
use crate::extract::{CellOptions, Saddle};
use crate::field::{Frame, GriddedFunction};
use crate::gpu::Gpu;
use crate::math::{Bounds, Point};

/// How many times coarser an f32's rounding is than an f64's.
const F32_COARSENESS: f64 = f32::EPSILON as f64 / f64::EPSILON;
/// If rounding moves a formula's samples by this share of a cell, its lines are visibly ragged.
const RAGGED_SHARE: f64 = 0.1;

/// A field's segments and samples, left on the GPU for drawing. No other run can use the device
/// until this is dropped.
pub(crate) struct DraftContours<'a> {
    runner: TileRunner<'a>,
    frame: &'a Frame,
    /// Which of the frame's samples the draft has, unless it has them all.
    excerpt: Option<GridExcerpt<'a>>,
}

/// What an indirect draw of a draft's segments needs.
pub(crate) struct SegmentBuffers {
    pub segments: wgpu::Buffer,
    /// Holds the draw's arguments, which give each segment six vertices.
    pub arguments: wgpu::Buffer,
    pub arguments_offset: u64,
}

impl<'a> DraftContours<'a> {
    /// `None` if it does not fit one tile, or if f32 is not enough for this view.
    pub fn of_formula(
        gpu: &'a Gpu,
        function: &'a GriddedFunction,
        levels: &[f64],
    ) -> Result<Option<Self>> {
        let frame = &function.frame;
        let tile = frame.cell_ranges();
        let is_too_large = tile.iter().any(|side| side.len() > gpu.limits.tile_cells);
        if is_too_large || frame.rounding() * F32_COARSENESS >= RAGGED_SHARE {
            return Ok(None);
        }

        let job = LatticeJob {
            source: LatticeValues::Formula(function),
            levels,
            cells: CellOptions::whole_cells(Saddle::Mean),
            refinement: None,
            keep_outlines: false,
        };
        let mut runner = draft_runner(gpu);
        let outcome = runner.run_tile(&job, &tile)?;
        let is_mostly_guessed = 2 * runner.counters.flagged > runner.counters.visits;
        if outcome == TileOutcome::TooDense || is_mostly_guessed {
            return Ok(None);
        }
        Ok(Some(Self {
            runner,
            frame,
            excerpt: None,
        }))
    }

    /// Covers a rectangle of the grid's `indices` with at most about `most_cells` each way.
    /// `None` if it misses the grid, or if the segments do not fit.
    pub fn of_grid(
        gpu: &'a Gpu,
        grid: &'a ResidentGrid,
        indices: Bounds,
        most_cells: usize,
        levels: &[f64],
    ) -> Result<Option<Self>> {
        let Some(excerpt) = grid.excerpt(indices, most_cells) else {
            return Ok(None);
        };
        let mut runner = draft_runner(gpu);
        let cells = excerpt.cells();
        let steps = [
            excerpt.load(&mut runner, levels),
            runner.classify_step(cells),
            runner.step(SampleStage::Emit, Workgroups::ForVisits),
        ];
        if runner.run(&steps, cells)? == TileOutcome::TooDense {
            return Ok(None);
        }
        Ok(Some(Self {
            runner,
            frame: grid.frame(),
            excerpt: Some(excerpt),
        }))
    }

    /// The draft's columns and rows of cells.
    pub fn cells(&self) -> [usize; 2] {
        match &self.excerpt {
            Some(excerpt) => excerpt.cells(),
            None => cells_in(&self.frame.cell_ranges()),
        }
    }

    /// Where one of the draft's samples lies in the plane. Indices beyond its last are allowed.
    pub fn sample(&self, sample: [usize; 2]) -> Point {
        let in_frame = match &self.excerpt {
            Some(excerpt) => excerpt.index_in_grid(sample),
            None => [0, 1].map(|axis| sample[axis].min(self.cells()[axis])),
        };
        self.frame.sample(in_frame)
    }

    /// The inverse of [`sample`](Self::sample), between samples too.
    fn index_of(&self, point: Point) -> Point {
        let in_frame = self.frame.index_of(point);
        match &self.excerpt {
            Some(excerpt) => excerpt.index_in_excerpt(in_frame),
            None => in_frame,
        }
    }

    pub fn segments(&mut self) -> SegmentBuffers {
        SegmentBuffers {
            segments: self.runner.buffer(TileBuffer::Segments),
            arguments: self.runner.buffer(TileBuffer::Indirect),
            arguments_offset: offset_of!(Counters, draw) as u64,
        }
    }
}

fn draft_runner(gpu: &Gpu) -> TileRunner<'_> {
    let mut runner = TileRunner::new(gpu);
    runner.uniform.is_draft = 1;
    runner.uniform.allowed_error = COARSE_ERROR;
    runner
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{EvaluationCounter, Function, Grid};
    use crate::formula::Formula;
    use crate::gpu::AdapterChoice;

    /// The level x = 2.5 has a segment in each row of cells, at that x.
    fn assert_upright_line(mut draft: DraftContours) {
        let segments = draft.runner.read_segments().unwrap();
        assert_eq!(segments.len(), draft.cells()[1]);
        for segment in segments {
            let [column, row] = segment.owner.cell();
            let [left, right] = [column, column + 1].map(|column| draft.sample([column, row])[0]);
            for end in segment.ends() {
                assert!((left + end.fraction * (right - left) - 2.5).abs() < 1e-5);
            }
        }
        let [column, row] = draft.index_of(draft.sample([1, 2]));
        assert!((column - 1.0).hypot(row - 2.0) < 1e-9);
    }

    #[test]
    fn a_draft_of_a_formula_has_its_segments() {
        let gpu = Gpu::shared(AdapterChoice::Any).unwrap();
        let function = Function::new(Formula::parse("x").unwrap(), 0.0..=8.0, 0.0..=8.0).unwrap();
        let evaluations = EvaluationCounter::default();
        let gridded = GriddedFunction::new(function.borrowed(), [8, 5], &evaluations).unwrap();
        let draft = DraftContours::of_formula(&gpu, &gridded, &[2.5]).unwrap();
        assert_upright_line(draft.unwrap());
    }

    #[test]
    fn a_draft_of_a_large_view_takes_every_other_sample() {
        let gpu = Gpu::shared(AdapterChoice::Any).unwrap();
        let columns: Vec<f64> = (0..81).map(|index| f64::from(index % 9)).collect();
        let grid = Grid::new(&columns, 9, 9).unwrap();
        let resident = ResidentGrid::new(&gpu, &grid).unwrap();
        let draft = DraftContours::of_grid(&gpu, &resident, grid.bounds(), 4, &[2.5]);
        let draft = draft.unwrap().unwrap();
        assert_eq!(draft.cells(), [4, 4]);
        assert_upright_line(draft);
    }
}
