//! Joins the GPU's segments with what the CPU makes of the cells that the GPU flags.

#[cfg(feature = "viewer")]
mod draft;
mod layout;
mod mesh;
pub(crate) mod pipelines;
mod run;
mod tiles;
pub(crate) mod wgsl;
mod workspace;

#[cfg(feature = "viewer")]
pub(crate) use draft::{DraftContours, ResidentGrid, SegmentBuffers};
pub(crate) use mesh::contour_mesh;
use run::Runner;
pub(crate) use tiles::LatticeValues;
use tiles::Window;

use rayon::prelude::*;

use super::quadtree::{self, Claimed};
use super::scan::CellRules;
use super::{CellOptions, Extraction, Outline, Progress, Refinement};
use crate::error::Result;
use crate::geometry::{CellEdge, DeferredLinker, EdgeId, LinkerById, Pieces, Vertex};
use crate::gpu::Gpu;
use crate::math::Bounds;
use layout::{CELL_BITS, Segment, TROUBLESOME};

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

/// Segments or cells that one thread links at a time.
pub(super) const PART: usize = 1 << 15;

/// The cells that the GPU listed for the CPU.
#[derive(Default)]
struct Flagged {
    troublesome: Vec<[usize; 2]>,
    /// Cells with missing corners, whose segments the GPU has made.
    beside_holes: Vec<[usize; 2]>,
}

impl Flagged {
    /// Adds those of the tile that has just run.
    pub fn read(&mut self, runner: &mut Runner, window: &Window) -> Result<()> {
        for entry in runner.flagged()? {
            let cell = [0, 1].map(|k| {
                window[k].start
                    + (entry >> (k as u32 * CELL_BITS) & ((1 << CELL_BITS) - 1)) as usize
            });
            if entry & TROUBLESOME != 0 {
                &mut self.troublesome
            } else {
                &mut self.beside_holes
            }
            .push(cell);
        }
        Ok(())
    }

    /// Contours the troublesome cells. Also returns those that went to the quadtree, which may be more.
    fn settle(
        &self,
        job: &LatticeJob,
        rules: &CellRules,
        progress: Progress,
    ) -> Result<(Extraction, Claimed)> {
        let mut claimed = Claimed::default();
        let mut extraction = match (job.source, job.refinement) {
            (LatticeValues::Formula(function), Some(refinement)) => {
                claimed.extend(&self.troublesome);
                quadtree::refine(
                    function,
                    job.levels,
                    refinement,
                    progress,
                    Some(&mut claimed),
                )?
            }
            _ => contour_cells(rules, &self.troublesome, job.keep_outlines),
        };
        extraction.report.troublesome_cells = self.troublesome.len() as u64;
        Ok((extraction, claimed))
    }
}

fn contour_cells(rules: &CellRules, cells: &[[usize; 2]], keep_outlines: bool) -> Extraction {
    let part = |cells: &[[usize; 2]]| {
        let mut linker = DeferredLinker::default();
        for &cell in cells {
            rules.contour_cell(&mut linker, cell);
        }
        rules.place(&mut linker).finish()
    };
    let mut extraction = Extraction::new(cells.par_chunks(PART / 16).map(part).collect());
    if keep_outlines {
        let outline = |cell: &[usize; 2]| {
            let min = cell.map(|index| index as f64);
            let max = min.map(|index| index + 1.0);
            Outline::of(rules.frame, Bounds { min, max }, true)
        };
        extraction.outlines = cells.iter().map(outline).collect();
    }
    extraction
}

pub(crate) fn contour_lattice(
    gpu: &Gpu,
    job: &LatticeJob,
    progress: Progress,
) -> Result<Extraction> {
    let (mut flagged, mut tiles) = (Flagged::default(), Vec::new());
    let mut runner = Runner::for_cells(gpu, job.cells);
    runner.for_each_tile(job, progress, |runner, window| {
        tiles.push((window.clone(), runner.segments()?));
        flagged.read(runner, window)
    })?;
    let costs = runner.finish();

    let rules = CellRules::new(job.source.lattice(), job.levels, job.cells);
    let (mut extraction, mut overruled) = flagged.settle(job, &rules, progress)?;
    // The quadtree has made the boundary of its own cells.
    let mut boundary = rules.boundary_of_frame(|cell| !overruled.contains(&cell));
    for &cell in &flagged.beside_holes {
        // The shaders give every cell with three corners its triangle.
        if !rules.add_boundary_of_hole(cell, &mut boundary) {
            overruled.insert(cell);
        }
    }
    extraction.parts.push(Pieces::of_boundary(boundary));
    for (window, segments) in tiles {
        let link = |segments| link(&rules, &window, segments, &overruled);
        extraction
            .parts
            .par_extend(segments.par_chunks(PART).map(link));
    }
    rules.complete(&mut extraction);
    extraction.report.absorb(costs);
    Ok(extraction)
}

fn link(rules: &CellRules, window: &Window, segments: &[Segment], overruled: &Claimed) -> Pieces {
    let mut linker = LinkerById::default();
    for segment in segments {
        let cell = [
            window[0].start + (segment.cell & 0xffff) as usize,
            window[1].start + (segment.cell >> 16) as usize,
        ];
        if !overruled.contains(&cell) {
            let [from, to] = segment.ends().map(|(edge, t)| {
                let edge = EdgeId::of_cell(cell, CellEdge::ALL[edge]);
                // The shader has flagged every edge on which levels crowd, and gives 0 or 1 only for a tie.
                let marks = rules.clearance.marks(t, 0.0, || t == 0.0 || t == 1.0);
                Vertex {
                    point: rules.point_on(edge, t),
                    edge,
                    level: segment.level(),
                    marks,
                }
            });
            linker.segment(from, to);
        }
    }
    let linker = linker.end_part();
    rules.revise_irregular_cells(linker);
    linker.finish()
}
