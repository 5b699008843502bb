//! Joins the GPU's segments in a lattice with what the CPU makes of the cells that it flags.

use rayon::prelude::*;

use super::SEGMENTS_PER_PART;
use super::records::{SegmentEnd, SegmentRecord};
use super::runner::TileRunner;
use super::tiles::{LatticeJob, LatticeValues};
use crate::error::Result;
use crate::extract::quadtree::{self, Claimed};
use crate::extract::scan::CellRules;
use crate::extract::{Extraction, Outline, Progress};
use crate::field::IndexRanges;
use crate::geometry::{DeferredLinker, EdgeId, LinkerById, Marks, Pieces, Vertex};
use crate::gpu::Gpu;
use crate::math::Bounds;

/// The flagged cells that one thread contours at a time. Each costs far more than a segment.
const CELLS_PER_PART: usize = SEGMENTS_PER_PART / 16;

pub(crate) fn contour_lattice(
    gpu: &Gpu,
    job: &LatticeJob,
    progress: Progress,
) -> Result<Extraction> {
    let mut output = LatticeOutput::default();
    let mut runner = TileRunner::new(gpu);
    runner.for_each_tile(job, progress, |runner, tile| output.read(runner, tile))?;
    let costs = runner.finish();

    let rules = CellRules::new(job.source.lattice(), job.levels, job.cells);
    // The cells whose segments from the GPU are not wanted.
    let mut overruled = Claimed::default();
    let mut extraction = match (job.source, job.refinement) {
        (LatticeValues::Formula(function), Some(refinement)) => {
            // The quadtree may claim neighbours of these too.
            overruled.extend(&output.troublesome);
            let claimed = Some(&mut overruled);
            quadtree::refine(function, job.levels, refinement, progress, claimed)?
        }
        _ => contour_cells(&rules, &output.troublesome, job.keep_outlines),
    };

    // The quadtree has made the boundary of its own cells.
    let mut boundary = rules.boundary_of_frame(|cell| !overruled.contains(&cell));
    for &cell in &output.beside_holes {
        // The shaders give every cell with three corners its triangle, which the rules may not.
        let is_kept = rules.add_boundary_of_hole(cell, &mut boundary);
        if !is_kept {
            overruled.insert(cell);
        }
    }
    extraction.parts.push(Pieces::of_boundary(boundary));

    for tile in output.tiles {
        let parts = tile.segments.par_chunks(SEGMENTS_PER_PART);
        let linked = parts.map(|part| link(&rules, tile.first_cell, part, &overruled));
        extraction.parts.par_extend(linked);
    }
    rules.complete(&mut extraction);
    extraction.report.troublesome_cells = output.troublesome.len() as u64;
    extraction.report.absorb(costs);
    Ok(extraction)
}

/// All that the shaders give for a lattice.
#[derive(Default)]
struct LatticeOutput {
    tiles: Vec<TileSegments>,
    /// The cells that they have left to the CPU.
    troublesome: Vec<[usize; 2]>,
    /// Cells with missing corners, of which they have made the segments but not the boundary.
    beside_holes: Vec<[usize; 2]>,
}

struct TileSegments {
    first_cell: [usize; 2],
    segments: Vec<SegmentRecord>,
}

impl LatticeOutput {
    /// Adds the tile that has just run.
    fn read(&mut self, runner: &mut TileRunner, [columns, rows]: &IndexRanges) -> Result<()> {
        let first_cell = [columns.start, rows.start];
        self.tiles.push(TileSegments {
            first_cell,
            segments: runner.read_segments()?,
        });
        for entry in runner.read_flagged()? {
            let cell = cell_in_lattice(first_cell, entry.cell());
            if entry.is_troublesome() {
                self.troublesome.push(cell);
            } else {
                self.beside_holes.push(cell);
            }
        }
        Ok(())
    }
}

#[inline(always)]
pub(super) fn cell_in_lattice(first_of_tile: [usize; 2], [column, row]: [usize; 2]) -> [usize; 2] {
    [first_of_tile[0] + column, first_of_tile[1] + row]
}

/// Contours cells on the CPU, as the scan would.
pub(super) fn contour_cells(
    rules: &CellRules,
    cells: &[[usize; 2]],
    keep_outlines: bool,
) -> Extraction {
    let contour_part = |cells: &[[usize; 2]]| {
        let mut linker = DeferredLinker::default();
        for &cell in cells {
            rules.contour_cell(&mut linker, cell);
        }
        rules.place(&mut linker).finish()
    };
    let parts = cells.par_chunks(CELLS_PER_PART).map(contour_part);
    let mut extraction = Extraction::new(parts.collect());

    if keep_outlines {
        for cell in cells {
            let min = cell.map(|index| index as f64);
            let max = min.map(|index| index + 1.0);
            let outline = Outline::of(rules.frame, Bounds { min, max }, true);
            extraction.outlines.push(outline);
        }
    }
    extraction
}

/// Links some of a tile's segments, but for those in `overruled` cells.
fn link(
    rules: &CellRules,
    first_cell: [usize; 2],
    segments: &[SegmentRecord],
    overruled: &Claimed,
) -> Pieces {
    let mut linker = LinkerById::default();
    for segment in segments {
        let cell = cell_in_lattice(first_cell, segment.owner.cell());
        if !overruled.contains(&cell) {
            let level = segment.level();
            let [from, to] = segment.ends().map(|end| vertex(rules, cell, level, end));
            linker.segment(from, to);
        }
    }
    let linker = linker.end_part();
    rules.revise_irregular_cells(linker);
    linker.finish()
}

#[inline(always)]
fn vertex(rules: &CellRules, cell: [usize; 2], level: u32, end: SegmentEnd) -> Vertex {
    let edge = EdgeId::of_cell(cell, end.edge);
    let is_tie = || end.fraction == 0.0 || end.fraction == 1.0;
    // The rise only tells whether levels crowd on the edge, and the shaders flag such cells.
    let rise = 0.0;
    Vertex {
        point: rules.point_on(edge, end.fraction),
        edge,
        level,
        marks: rules.clearance.marks(end.fraction, rise, is_tie) | Marks::FROM_SHADER,
    }
}
