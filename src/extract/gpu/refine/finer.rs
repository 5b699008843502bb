//! Starts a formula again from a finer grid, if it has many small places that f32 cannot decide.
//!
//! The CPU takes a whole root for each such place, so smaller roots leave it less. The price is a
//! point on every side of a root that a line crosses.

use rustc_hash::FxHashSet;

use super::dispatch::Dispatcher;
use super::findings::{Findings, Search};
use crate::error::Result;
use crate::extract::Progress;
use crate::field::GriddedFunction;

/// New roots along each side of an old one. An odd number puts no side on an axis of symmetry.
const PARTS: usize = 9;
/// Fewer roots than this cost the CPU too little to matter.
const LEAST_GIVEN_UP: usize = 64;
/// A root round a singular point takes the CPU some 50 points. With more than one for every so
/// many of the shaders' points, it has over a sixth of the output.
const POINTS_A_ROOT: usize = 250;
/// With more than one root given up for every so many arcs, f32 fails along whole curves.
const ARCS_A_ROOT: usize = 8;

/// The function on a finer grid and what the shaders find there, if that leaves the CPU less.
pub(super) fn search_finer_grid<'a>(
    search: &Search,
    function: &GriddedFunction<'a>,
    coarse: &Findings,
    dispatcher: &mut Dispatcher,
    progress: Progress,
) -> Result<Option<(GriddedFunction<'a>, Findings)>> {
    if !has_many_small_failures(coarse) {
        return Ok(None);
    }
    let cells = search.frame.cell_ranges().map(|range| PARTS * range.len());
    // Its cells may be too small for doubles to tell apart.
    let Ok(finer) = GriddedFunction::new(function.function, cells, function.evaluations) else {
        return Ok(None);
    };

    let crossed_leaves = coarse.leaves.iter().filter(|leaf| !leaf.arcs.is_empty());
    let mut crossed: FxHashSet<[usize; 2]> = crossed_leaves.map(|leaf| leaf.root).collect();
    crossed.extend(&coarse.given_up);
    let is_skipped = |root: [usize; 2]| {
        let is_inner = (0..2).all(|axis| (1..cells[axis] - 1).contains(&root[axis]));
        is_inner && !crossed.contains(&root.map(|index| index / PARTS))
    };
    let finer_search = Search {
        field: search.field,
        frame: &finer.frame,
        levels: search.levels,
        refinement: search.refinement,
    };
    let findings = finer_search.run(dispatcher, is_skipped, progress)?;

    // Along a curve, the count would have grown with the grid.
    let is_better = findings.given_up.len() < PARTS * coarse.given_up.len();
    Ok(is_better.then_some((finer, findings)))
}

fn has_many_small_failures(findings: &Findings) -> bool {
    let given_up = findings.given_up.len();
    let arcs = findings.arcs.len();
    findings.broken.is_empty()
        && given_up >= LEAST_GIVEN_UP
        && given_up * POINTS_A_ROOT > arcs + findings.points.len()
        && given_up * ARCS_A_ROOT < arcs
}
