//! Adaptive contouring of a field that can be evaluated anywhere.
//!
//! | Step | Files |
//! |---|---|
//! | Halve cells until each is a leaf whose contents are known | `grow`, `leaf` |
//! | Judge a cell by bounds, or by samples alone | `bounded`; `sampled`, `published` |
//! | Find the points that part the crossings on each side | `sides`, `stretch`, `limits` |
//! | Put all vertices in order, and find the crossings between them | `vertices`, `crossings` |
//! | Take over the GPU's cells that would not meet ours | `claims` |
//! | Join each leaf's crossings | `ring`, then `arcs`, `strands` or `segments` |
//!
//! Positions are the frame's indices throughout, until a vertex is written out.

mod arcs;
mod bounded;
mod cell;
mod claims;
mod crossings;
mod grow;
mod leaf;
mod limits;
mod published;
mod ring;
mod sampled;
mod sampler;
mod segments;
mod sides;
mod strands;
mod stretch;
mod task;
mod vertices;

use rayon::prelude::*;

use self::cell::{Beyond, Side};
pub(crate) use self::claims::Claimed;
use self::crossings::Crossings;
use self::leaf::{Contents, Leaf, Shortfall};
use self::ring::Assembler;
use self::sampler::Sampler;
use self::task::Task;
use self::vertices::Vertices;
use super::{Extraction, Outline, Progress, Refinement};
use crate::error::Result;
use crate::field::{Frame, Surface};
use crate::geometry::{BoundaryEdge, EdgeId, LinkerById, Marks, Pieces};
use crate::report::Report;

/// Enough leaves for a thread to outweigh the cost of stitching its part to the others.
const LEAVES_A_PART: usize = 1024;
/// The share of the work that is done once the vertices are known, and once the leaves are joined.
const DONE_AT_VERTICES: f64 = 0.6;
const DONE_AT_PIECES: f64 = 0.8;

/// Contours every cell of the surface, or only the `claimed` ones. A neighbour is claimed too if it
/// turns out to have crossings that its corners do not show. `refinement.max_depth` counts from the
/// frame's cells.
pub(crate) fn refine(
    surface: &dyn Surface,
    levels: &[f64],
    refinement: &Refinement,
    progress: Progress,
    mut claimed: Option<&mut Claimed>,
) -> Result<Extraction> {
    let task = Task::new(surface, levels, refinement, progress);
    let mut sampler = Sampler::new(&task);
    let mut tree = grow::grow(&task, &mut sampler, claimed.as_deref())?;

    let on_sides = sides::search_sides(&task, &sampler, &mut tree.leaves)?;
    let mut vertices = Vertices::new(on_sides, &tree.leaves, &sampler, levels);
    if let Some(claimed) = claimed.as_deref_mut() {
        vertices = claims::claim_neighbours(&task, &sampler, vertices, &mut tree.leaves, claimed);
    }
    progress.reached(DONE_AT_VERTICES)?;

    let claimed = claimed.as_deref();
    let mut parts = join_leaves(&task, &sampler, &vertices, &mut tree.leaves, claimed)?;
    parts.push(boundary_along(&tree.clear, tree.leaves.len(), task.frame));

    let mut extraction = Extraction::new(parts);
    extraction.report.troublesome_cells = tree.troublesome;
    report_shortfalls(&task, &tree.leaves, &mut extraction.report);
    if refinement.keep_outlines {
        let all = tree.clear.iter().chain(&tree.leaves);
        extraction.outlines = all
            .filter(|leaf| !leaf.cell.is_root() || claimed.is_some())
            .map(|leaf| Outline::of(task.frame, leaf.cell.area, !leaf.contents.is_one_band()))
            .collect();
    }
    Ok(extraction)
}

/// The pieces of all the leaves. Any leaf that falls short in this step is marked.
fn join_leaves(
    task: &Task,
    sampler: &Sampler,
    vertices: &Vertices,
    leaves: &mut [Leaf],
    claimed: Option<&Claimed>,
) -> Result<Vec<Pieces>> {
    let perimeters = vertices.perimeters(leaves);
    let crossings = Crossings::find(task, sampler, vertices, leaves, &perimeters);
    let join_part = |(part, leaves): (usize, &mut [Leaf])| {
        let mut assembler = Assembler {
            task,
            sampler,
            vertices,
            crossings: &crossings,
            claimed,
            linker: LinkerById::default(),
        };
        for (number, leaf) in (part * LEAVES_A_PART..).zip(leaves) {
            let shortfall = assembler.join(number, leaf, &perimeters[number]);
            leaf.shortfall = leaf.shortfall.or(shortfall);
        }
        task.progress.reached(DONE_AT_PIECES)?;
        Ok(assembler.linker.finish())
    };
    leaves
        .par_chunks_mut(LEAVES_A_PART)
        .enumerate()
        .map(join_part)
        .collect()
}

/// The frame's boundary along the clear leaves, which are numbered from `first`.
fn boundary_along(clear: &[Leaf], first: usize, frame: &Frame) -> Pieces {
    let mut boundary = Vec::new();
    for (number, leaf) in (first..).zip(clear) {
        let Contents::Clear { band } = leaf.contents else {
            continue;
        };
        for side in Side::ALL {
            if leaf.cell.beyond(side, frame) == Beyond::Outside {
                let mut ends = leaf.cell.ends_of(side).map(|end| frame.point(end));
                if !side.runs_forward() {
                    ends.reverse();
                }
                boundary.push(BoundaryEdge {
                    edge: EdgeId::inside_leaf(number, side as usize),
                    ends,
                    bands: [band; 2],
                    marks: Marks::TOUCH,
                });
            }
        }
    }
    Pieces::of_boundary(boundary)
}

fn report_shortfalls(task: &Task, leaves: &[Leaf], report: &mut Report) {
    let places = |shortfall: Shortfall| {
        leaves
            .par_iter()
            .filter(|leaf| leaf.shortfall == Some(shortfall))
            .filter(|leaf| !task.is_beside_indeterminate_form(leaf.cell))
            .map(|leaf| task.frame.bounds_of(leaf.cell.area))
            .collect()
    };
    report.unresolved = places(Shortfall::Unresolved);
    report.beyond_precision = places(Shortfall::BeyondPrecision);
}
