//! Joins the GPU's segments with what the CPU makes of the cells that the GPU flags.

#[cfg(feature = "viewer")]
mod draft;
mod mesh;
mod run;
mod tiles;

#[cfg(feature = "viewer")]
pub(crate) use draft::Resident;
pub(crate) use mesh::contour_mesh;
pub(crate) use run::Runner;
pub(crate) use tiles::{Source, Window};

use rayon::prelude::*;

use super::extraction::{Extraction, Outline};
use super::options::{Method, Refine};
use super::quadtree;
use super::quadtree::Claimed;
use super::{CellRules, EDGES, edge_name};
use crate::error::Result;
use crate::geometry::{Linker, NamedLinker, Pieces, Vertex};
use crate::gpu::Gpu;
use crate::gpu::layout::{CELL_BITS, Segment, TROUBLESOME};
use crate::levels::band_of;
use crate::math::Bounds;

/// Segments or cells that one thread links at a time.
pub(super) const PART: usize = 1 << 15;

/// The cells that the GPU listed for the CPU.
#[derive(Default)]
pub(crate) struct Flagged {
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
    pub fn settle(
        &self,
        source: Source,
        rules: &CellRules,
        method: &Method,
    ) -> Result<(Extraction, Claimed)> {
        let mut claimed = Claimed::default();
        let mut extraction = match source {
            Source::Formula(sampled) if method.refine != Refine::None => {
                claimed.extend(&self.troublesome);
                quadtree::refine(sampled, rules.levels, method, Some(&mut claimed))?
            }
            _ => {
                let mut extraction = Extraction::on_frame(
                    rules.frame,
                    in_parts(rules, &self.troublesome, |linker, cell| {
                        rules.settle(linker, cell)
                    }),
                );
                let area = |cell: &[usize; 2]| Bounds {
                    min: cell.map(|i| i as f64),
                    max: cell.map(|i| i as f64 + 1.0),
                };
                extraction.outlines.extend(
                    self.troublesome
                        .iter()
                        .filter(|_| method.keep_cells)
                        .map(|cell| Outline::of(rules.frame, area(cell), true)),
                );
                extraction
            }
        };
        extraction.report.troublesome_cells = self.troublesome.len() as u64;
        Ok((extraction, claimed))
    }
}

fn in_parts(
    rules: &CellRules,
    cells: &[[usize; 2]],
    each: impl Fn(&mut Linker, [usize; 2]) + Sync,
) -> Vec<Pieces> {
    let part = |cells: &[[usize; 2]]| {
        let mut linker = Linker::default();
        cells.iter().for_each(|&cell| each(&mut linker, cell));
        rules.place(&mut linker);
        linker.finish()
    };
    cells.par_chunks(PART / 16).map(part).collect()
}

pub(crate) fn contour_lattice(
    gpu: &Gpu,
    source: Source,
    levels: &[f64],
    method: &Method,
) -> Result<Extraction> {
    let (mut flagged, mut tiles) = (Flagged::default(), Vec::new());
    let mut runner = Runner::for_cells(gpu, source, method);
    runner.for_each_tile(source, levels, method, |runner, window| {
        tiles.push((window.clone(), runner.segments()?));
        flagged.read(runner, window)
    })?;
    let costs = runner.finish();

    let rules = CellRules::new(source.lattice(), levels, method);
    let (mut extraction, claimed) = flagged.settle(source, &rules, method)?;
    extraction
        .parts
        .extend(in_parts(&rules, &flagged.beside_holes, |linker, cell| {
            rules.add_rim(linker, cell, rules.corners(cell).bands)
        }));
    extraction.parts.push(border(&rules, &claimed));
    for (window, segments) in tiles {
        extraction.parts.par_extend(
            segments
                .par_chunks(PART)
                .map(|segments| link(&rules, &window, segments, &claimed)),
        );
    }
    extraction.report.absorb(costs);
    Ok(extraction)
}

fn link(rules: &CellRules, window: &Window, segments: &[Segment], claimed: &Claimed) -> Pieces {
    let mut linker = NamedLinker::default();
    for segment in segments {
        let cell = [
            window[0].start + (segment.cell & 0xffff) as usize,
            window[1].start + (segment.cell >> 16) as usize,
        ];
        if !claimed.contains(&cell) {
            let [from, to] = segment.ends().map(|(edge, t)| {
                // The shader has flagged every edge on which levels crowd, and gives 0 or 1 only for a tie.
                let mark = rules.clearance.mark(t, 0.0, || t == 0.0 || t == 1.0);
                Vertex {
                    point: rules.point_on(cell, edge, t),
                    edge: edge_name(cell, edge),
                    level: segment.level(),
                    mark,
                }
            });
            linker.segment(from, to);
        }
    }
    linker.finish()
}

/// The rim along the sides of the frame, but for the cells whose rim the quadtree has made.
fn border(rules: &CellRules, claimed: &Claimed) -> Pieces {
    let mut linker = Linker::default();
    for (side, edge) in EDGES.iter().enumerate().take(4) {
        let (along, across) = (side % 2, rules.frame.cell_range(1 - side % 2));
        let far = edge[0] != 0;
        let place = |i: usize, j: usize| if along == 0 { [i, j] } else { [j, i] };
        let band = |i: usize| {
            band_of(
                rules.levels,
                rules
                    .lattice
                    .value(place(i, if far { across.end } else { across.start })),
            )
        };
        let bands: Vec<u32> = rules.frame.window[along].clone().map(band).collect();
        let cells = rules
            .frame
            .cell_range(along)
            .map(|i| place(i, if far { across.end - 1 } else { across.start }));
        rules.add_border(
            &mut linker,
            side,
            cells
                .zip(bands.windows(2).map(|ends| [ends[0], ends[1]]))
                .filter(|(cell, _)| !claimed.contains(cell)),
        );
    }
    linker.finish()
}
