//! Adaptive contouring of a field that can be evaluated anywhere.
//!
//! `grow` subdivides the starting cells, as `bounded` or `sampled` judges them. `edges` finds the crossings
//! on the leaves' sides, and `ring` and `arcs` join them up.

mod arcs;
mod bounded;
mod cell;
mod edges;
mod grow;
mod ring;
mod sampled;
mod sampler;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::cell::{Beyond, Cell, FRACTION_BITS, Kind, Leaf, Place, index_of};
use self::edges::{Crossings, Placed, Vertices};
use self::grow::Growth;
use self::ring::Assembler;
use self::sampler::Sampler;
use super::{Criterion, Extraction, Outline, Progress, Refinement};
use crate::error::Result;
use crate::field::{Frame, Surface};
use crate::geometry::{BoundaryEdge, EdgeId, LinkerById, Marks, Pieces};
use crate::levels::MISSING;

/// Cells that may be examined below the starting grid: a few seconds' work.
const DEFAULT_BUDGET: usize = 2_000_000;
/// Halvings of a starting cell that the published tests go down to by default.
const DEFAULT_TEST_DEPTH: u32 = 5;
const LEAVES_A_PART: usize = 1024;

/// The cells of a frame that the quadtree contours when the GPU's segments stand for the others.
pub(crate) type Claimed = FxHashSet<[usize; 2]>;

/// What stays the same throughout one run.
struct Task<'a> {
    surface: &'a dyn Surface,
    frame: &'a Frame,
    levels: &'a [f64],
    refinement: &'a Refinement,
    progress: Progress<'a>,
    tolerance: f64,
    /// The frame's rounding.
    rounding: f64,
    /// Halvings below a cell of the frame.
    max_depth: u32,
    budget: usize,
}

/// Contours every cell of the surface, or only the `claimed` ones. A neighbour is claimed too if it turns
/// out to have crossings that its corners do not show. `refinement.max_depth` counts from the frame's cells.
pub(crate) fn refine(
    surface: &dyn Surface,
    levels: &[f64],
    refinement: &Refinement,
    progress: Progress,
    mut claimed: Option<&mut Claimed>,
) -> Result<Extraction> {
    let task = Task::new(surface, levels, refinement, progress);
    let mut sampler = Sampler::new(surface);
    let Growth {
        leaves,
        troublesome,
        ..
    } = task.grow(&mut sampler, claimed.as_deref())?;
    let (clear, mut leaves): (Vec<Leaf>, Vec<Leaf>) = leaves
        .into_iter()
        .partition(|leaf| matches!(leaf.kind, Kind::Clear(_)));

    let mut places: Vec<Place> = leaves
        .par_iter_mut()
        .flat_map_iter(|leaf| task.places(leaf))
        .collect();
    let (vertices, placed) = loop {
        let vertices = Vertices::new(std::mem::take(&mut places), &sampler, levels);
        let place = |&leaf: &Leaf| Placed {
            leaf,
            sides: [0, 1, 2, 3].map(|side| vertices.on_side(leaf.cell, side)),
        };
        let placed: Vec<Placed> = leaves.par_iter().map(place).collect();
        let joining = claimed
            .as_deref_mut()
            .map(|claimed| task.claim_neighbours(&vertices, &placed, claimed))
            .unwrap_or_default();
        if joining.is_empty() {
            break (vertices, placed);
        }
        sampler.remember(
            vertices.0[0]
                .iter()
                .map(|sample| (index_of(sample.place), sample.value)),
        );
        places = vertices.0[0]
            .iter()
            .map(|sample| sample.place)
            .chain(joining.iter().flat_map(|cell| cell.corners()))
            .collect();
        leaves.extend(joining.into_iter().map(|cell| grow::rough(cell, false)));
    };
    progress.reached(0.6)?;
    let crossings = Crossings::find(&task, &sampler, &vertices, &placed);

    let on_gpu = |cell| {
        claimed
            .as_ref()
            .is_some_and(|claimed| !claimed.contains(&cell))
    };
    let assemble = |(part, (placed, leaves)): (usize, (&[Placed], &mut [Leaf]))| {
        let mut assembler = Assembler {
            task: &task,
            sampler: &sampler,
            vertices: &vertices,
            crossings: &crossings,
            on_gpu: &on_gpu,
            out: LinkerById::default(),
        };
        for (k, (placed, leaf)) in placed.iter().zip(leaves).enumerate() {
            leaf.unresolved |= !assembler.leaf(part * LEAVES_A_PART + k, placed);
        }
        progress.reached(0.8).map(|()| assembler.out.finish())
    };
    let parts = placed
        .par_chunks(LEAVES_A_PART)
        .zip(leaves.par_chunks_mut(LEAVES_A_PART))
        .enumerate()
        .map(assemble);
    let mut extraction = Extraction::new(parts.collect::<Result<_>>()?);
    extraction
        .parts
        .push(task.rim_of_clear(&clear, leaves.len()));
    extraction.report.troublesome_cells = troublesome;
    extraction.report.unresolved = leaves
        .iter()
        .filter(|leaf| leaf.unresolved)
        .map(|leaf| task.frame.bounds_of(leaf.cell.area()))
        .collect();
    if refinement.keep_outlines {
        let outline = |leaf: &Leaf| {
            Outline::of(
                task.frame,
                leaf.cell.area(),
                !matches!(leaf.kind, Kind::Clear(_)),
            )
        };
        extraction.outlines = clear
            .iter()
            .chain(&leaves)
            .filter(|leaf| leaf.cell.depth > 0 || claimed.is_some())
            .map(outline)
            .collect();
    }
    Ok(extraction)
}

impl<'a> Task<'a> {
    fn new(
        surface: &'a dyn Surface,
        levels: &'a [f64],
        refinement: &'a Refinement,
        progress: Progress<'a>,
    ) -> Self {
        let frame = surface.frame();
        let (tolerance, rounding) = (refinement.tolerance.distance, frame.rounding());
        // Below this depth, a cell's corners would be too close for doubles to tell apart.
        let deepest = ((1.0 / 64.0 / rounding).log2().max(0.0) as u32).min(FRACTION_BITS - 4);
        let default_depth = if refinement.criterion == Criterion::Tolerance {
            deepest
        } else {
            DEFAULT_TEST_DEPTH
        };
        let max_depth = refinement.max_depth.unwrap_or(default_depth).min(deepest);
        let budget = refinement
            .budget
            .unwrap_or(DEFAULT_BUDGET.max(8 * frame.cells() as usize));
        Self {
            surface,
            frame,
            levels,
            refinement,
            progress,
            tolerance,
            rounding,
            max_depth,
            budget,
        }
    }

    /// The length of one unit of each index at a cell, in the tolerance's units.
    fn scale(&self, cell: Cell) -> [f64; 2] {
        self.frame
            .steps(cell.root())
            .map(|step| self.refinement.tolerance.length(step))
    }

    fn size(&self, cell: Cell) -> [f64; 2] {
        self.scale(cell)
            .map(|length| length / (1u64 << cell.depth) as f64)
    }

    fn grow(&self, sampler: &mut Sampler, claimed: Option<&Claimed>) -> Result<Growth> {
        let start: Box<dyn Iterator<Item = [usize; 2]>> = match claimed {
            Some(claimed) => {
                let mut cells: Vec<[usize; 2]> = claimed.iter().copied().collect();
                cells.sort_unstable_by_key(|&[column, row]| (row, column));
                Box::new(cells.into_iter())
            }
            None => Box::new(
                self.frame
                    .cell_range(1)
                    .flat_map(|row| self.frame.cell_range(0).map(move |column| [column, row])),
            ),
        };
        let start = start.map(Cell::whole);
        if let Criterion::Tests(tests) = &self.refinement.criterion {
            return Growth::grow(self, start, |cells| {
                sampler.judge(cells, |cell, ask| self.judge_by_tests(tests, cell, ask))
            });
        }
        if !self.surface.has_bounds() {
            return Growth::grow(self, start, |cells| {
                sampler.judge(cells, |cell, ask| self.judge_by_model(cell, ask))
            });
        }
        let mut growth = Growth::grow(self, start, |cells| {
            cells
                .par_iter()
                .with_min_len(32)
                .map(|&cell| self.judge_by_bounds(cell))
                .collect()
        })?;
        growth.untangle(self, |cell| self.judge_by_bounds(cell))?;
        Ok(growth)
    }

    /// A leaf's corners and, where a curve could cross one side twice, points that part the crossings.
    fn places(&self, leaf: &mut Leaf) -> Vec<Place> {
        let mut places = leaf.cell.corners().to_vec();
        if let Kind::Simple(graph) = leaf.kind
            && !graph.slope.keeps_sign()
        {
            for side in [graph.along, graph.along + 2] {
                leaf.unresolved |= !self.part_crossings(leaf.cell, side, &mut places);
            }
        }
        places
    }

    /// Claims the GPU's cells whose segments cannot be trusted to meet ours, and returns them.
    fn claim_neighbours(
        &self,
        vertices: &Vertices,
        leaves: &[Placed],
        claimed: &mut Claimed,
    ) -> Vec<Cell> {
        let bands = |side: usize, range: std::ops::Range<usize>| {
            vertices.0[side % 2][range].iter().map(|sample| sample.band)
        };
        let (mut joining, mut checked) = (Vec::new(), FxHashSet::default());
        for Placed { leaf, sides } in leaves {
            for side in 0..4 {
                let Beyond::Root(other) = leaf.cell.beyond(side, self.frame) else {
                    continue;
                };
                if claimed.contains(&other) {
                    continue;
                }
                let root = Cell::whole(leaf.cell.root());
                let undefined =
                    (0..4).any(|side| bands(side, sides[side].clone()).any(|band| band == MISSING));
                let turns = checked.insert((root.min, side)) && {
                    let along = bands(side, vertices.on_side(root, side));
                    !along.clone().is_sorted() && !along.rev().is_sorted()
                };
                if undefined || turns {
                    claimed.insert(other);
                    joining.push(Cell::whole(other));
                }
            }
        }
        joining
    }

    /// The rim along clear leaves, which are numbered from `first`.
    fn rim_of_clear(&self, leaves: &[Leaf], first: usize) -> Pieces {
        let mut boundary = Vec::new();
        for (number, Leaf { cell, kind, .. }) in (first..).zip(leaves) {
            let (&Kind::Clear(band), corners) = (kind, cell.area().corners()) else {
                continue;
            };
            let outer = (0..4).filter(|&side| cell.beyond(side, self.frame) == Beyond::Outside);
            let ends = |side: usize| [side, (side + 1) % 4].map(|k| self.frame.point(corners[k]));
            boundary.extend(outer.map(|side| BoundaryEdge {
                edge: EdgeId::inside_leaf(number, side),
                ends: ends(side),
                bands: [band; 2],
                marks: Marks::TOUCH,
            }));
        }
        Pieces::of_boundary(boundary)
    }
}
