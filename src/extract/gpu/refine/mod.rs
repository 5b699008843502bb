//! Refines a formula or a smooth grid in the shaders, to a tolerance that their bounds prove.
//!
//! ```text
//!  roots -> subdivide -+-> leaves -> trace -+-> arcs ------------+-> pieces
//!             ^        |                    |                    |
//!             `-splits-+-> roots given up <-'  ->  CPU quadtree -'
//! ```
//!
//! A root is a cell of the starting grid. One processor or the other contours all of it.
//!
//! | File | Job |
//! |---|---|
//! | `field`, `program` | Give the shaders a tile's patches, or a formula's instructions |
//! | `stages`, `dispatch` | Compile the two stages, and run them on a tile |
//! | `findings` | Gathers the leaves and arcs of all tiles |
//! | `finer` | Starts again from a finer grid, where that spares the CPU |
//! | `meetings` | Pairs the ends of arcs, and claims for the CPU the roots where that fails |
//! | `saddles` | Tells where the CPU need not look closer than the tolerance |
//! | `pieces` | Makes pieces of what is left |
//! | `records` | What Rust and the shaders must agree on |

mod dispatch;
mod field;
mod findings;
mod finer;
mod meetings;
mod pieces;
mod program;
mod records;
mod saddles;
mod stages;

use self::dispatch::Dispatcher;
use self::field::ShaderField;
use self::findings::{Findings, Search};
use self::finer::search_finer_grid;
use self::meetings::{Meetings, is_in};
use self::pieces::KeptFindings;
use self::program::Program;
use self::saddles::{depth_of_tolerance, is_at_crossing};
pub(super) use self::stages::RefiningCache;
use crate::error::Result;
use crate::extract::quadtree::{self, Claimed};
use crate::extract::{Extraction, Progress, Refinement};
use crate::field::{Frame, GriddedFunction, PatchSurface, Surface};
use crate::gpu::Gpu;
use crate::notice::{Notice, NoticeKind};

/// The share of the work that one search by the shaders is taken for. There are at most two.
const SEARCH_SHARE: f64 = 0.25;
/// If f32 fails in more than one root in so many, it fails in areas and not along curves.
const HOPELESS_ONE_IN: u64 = 4;

/// A field that the shaders can bound anywhere.
pub(crate) enum SmoothField<'a> {
    Formula {
        /// It has a formula.
        function: GriddedFunction<'a>,
        /// The same on the CPU's own starting grid, unless the caller has chosen one.
        on_cpu: Option<Box<GriddedFunction<'a>>>,
    },
    Patches(Box<dyn PatchSurface + 'a>),
}

impl SmoothField<'_> {
    pub fn surface(&self) -> &dyn Surface {
        match self {
            Self::Formula { function, .. } => function,
            Self::Patches(patches) => patches.as_ref(),
        }
    }

    fn for_shaders(&self) -> ShaderField<'_> {
        match self {
            Self::Formula { function, .. } => {
                let formula = function.function.formula();
                ShaderField::Formula(Program::new(
                    formula.expect("closures are kept off the GPU"),
                ))
            }
            Self::Patches(patches) => ShaderField::Patches(patches.as_ref()),
        }
    }
}

/// Contours a field to the tolerance of `refinement`.
pub(crate) fn refine(
    gpu: &Gpu,
    field: &SmoothField,
    levels: &[f64],
    refinement: &Refinement,
    progress: Progress,
) -> Result<Extraction> {
    let surface = field.surface();
    let search = Search {
        field: &field.for_shaders(),
        frame: surface.frame(),
        levels,
        refinement,
    };
    let mut dispatcher = Dispatcher::new(gpu, search.field);
    let findings = search.run(&mut dispatcher, |_| false, progress.part(0.0, SEARCH_SHARE))?;

    let second_search = progress.part(SEARCH_SHARE, SEARCH_SHARE);
    let rest = progress.part(2.0 * SEARCH_SHARE, 1.0 - 2.0 * SEARCH_SHARE);
    let mut extraction = if let SmoothField::Formula {
        function,
        on_cpu: Some(on_cpu),
    } = field
    {
        if findings.given_up.len() as u64 * HOPELESS_ONE_IN > search.frame.cells() {
            leave_to_cpu(&search, on_cpu, rest)?
        } else if let Some((finer, findings)) =
            search_finer_grid(&search, function, &findings, &mut dispatcher, second_search)?
        {
            let finer_search = Search {
                frame: &finer.frame,
                ..search
            };
            complete(&finer_search, &findings, &finer, rest)?
        } else {
            complete(&search, &findings, surface, rest)?
        }
    } else {
        complete(&search, &findings, surface, rest)?
    };
    extraction.report.absorb(dispatcher.costs);
    Ok(extraction)
}

/// Many small roots that are all rounding noise would cost far more than a few large ones.
fn leave_to_cpu(
    search: &Search,
    on_cpu: &GriddedFunction,
    progress: Progress,
) -> Result<Extraction> {
    let mut whole = quadtree::refine(on_cpu, search.levels, search.refinement, progress, None)?;
    let sentence = "single precision cannot resolve this formula over much of its domain, so the \
                    GPU left it to the CPU";
    let report = &mut whole.report;
    report.add_notice(Notice::new(NoticeKind::Substituted, sentence));
    report.troublesome_cells = search.frame.cells();
    Ok(whole)
}

/// Has the quadtree contour the roots that were given up, and adds the shaders' arcs in the others.
fn complete(
    search: &Search,
    findings: &Findings,
    surface: &dyn Surface,
    progress: Progress,
) -> Result<Extraction> {
    let frame = search.frame;
    let meetings = Meetings::new(findings);
    let mut claimed = findings.given_up.clone();
    claim_neighbours(&findings.broken, frame, &mut claimed);

    // The quadtree may claim more roots, but joins only their crossings. Those that have any need
    // tracing, and so it must start again.
    let mut extraction = loop {
        meetings.claim_unmatched(frame, &mut claimed);
        let given = claimed.clone();
        let extraction = refine_on_cpu(search, findings, surface, progress, &mut claimed)?;
        let mut crossed = findings.leaves.iter().filter(|leaf| !leaf.arcs.is_empty());
        if claimed.len() == given.len()
            || crossed.all(|leaf| given.contains(&leaf.root) || !claimed.contains(&leaf.root))
        {
            break extraction;
        }
    };

    let kept = KeptFindings {
        findings,
        frame,
        claimed: &claimed,
    };
    extraction.parts.extend(kept.lines(&meetings.ids()));
    extraction.parts.push(kept.boundary());
    if search.refinement.keep_outlines {
        extraction.outlines.extend(kept.outlines());
    }
    extraction.report.troublesome_cells = claimed.len() as u64;
    Ok(extraction)
}

/// Runs the quadtree on the claimed roots, no deeper than the tolerance if that loses nothing.
fn refine_on_cpu(
    search: &Search,
    findings: &Findings,
    surface: &dyn Surface,
    progress: Progress,
    claimed: &mut Claimed,
) -> Result<Extraction> {
    let &Search {
        levels, refinement, ..
    } = search;
    if findings.broken.is_empty() && refinement.max_depth.is_none() {
        let tolerance = refinement.tolerance;
        let shallow = Refinement {
            max_depth: Some(depth_of_tolerance(search.frame, claimed, tolerance)),
            ..refinement.clone()
        };
        // It may have to be done again, and progress must not go back.
        let unseen = progress.part(0.0, 0.0);
        let extraction = quadtree::refine(surface, levels, &shallow, unseen, Some(claimed))?;
        let mut unresolved = extraction.report.unresolved.iter();
        if unresolved.all(|&cell| is_at_crossing(surface, levels, tolerance, cell)) {
            return Ok(extraction);
        }
    }
    quadtree::refine(surface, levels, refinement, progress, Some(claimed))
}

/// The quadtree needs the neighbours of a root with undefined values, to close the boundary.
fn claim_neighbours(roots: &[[usize; 2]], frame: &Frame, claimed: &mut Claimed) {
    for &[column, row] in roots {
        let neighbours = [
            [column.wrapping_sub(1), row],
            [column + 1, row],
            [column, row.wrapping_sub(1)],
            [column, row + 1],
        ];
        claimed.extend(neighbours.into_iter().filter(|&root| is_in(frame, root)));
    }
}
