//! Decides which sides of the leaves may hide crossings from their corners, and has them searched.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cell::Side;
use super::leaf::{Contents, Leaf, Shortfall};
use super::sampler::Sampler;
use super::stretch::{Findings, Quarry, SideSearch};
use super::task::Task;
use super::vertices::Sample;
use crate::error::Result;
use crate::math::point_key;

/// Nearly every side is settled in this many halvings.
const FIRST_ALLOWANCE: usize = 4;
/// The most halvings on one side: enough to follow several breaks down to the spacing of doubles.
const GREATEST_ALLOWANCE: usize = 512;
/// The sides that need more than the first allowance share this many times the budget of cells.
const BUDGET_FACTOR: usize = 2;
/// The share of a run's work that is done after the first search.
const DONE_AT_FIRST_SEARCH: f64 = 0.55;

/// The points that cut the leaves' sides into edges which each level crosses at most once. Any leaf
/// for which that cannot be done is marked.
pub(super) fn search_sides(
    task: &Task,
    sampler: &Sampler,
    leaves: &mut [Leaf],
) -> Result<Vec<Sample>> {
    // Neighbours of one size share a search.
    let mut searches = Vec::new();
    let mut positions = FxHashMap::default();
    let mut owners = Vec::new();
    for (number, leaf) in leaves.iter().enumerate() {
        for side in Side::ALL {
            let Some(quarry) = quarry_on(leaf, side) else {
                continue;
            };
            let key = (leaf.cell.ends_of(side).map(point_key), quarry);
            let position = *positions.entry(key).or_insert_with(|| {
                searches.push(SideSearch::new(task, sampler, leaf.cell, side, quarry));
                searches.len() - 1
            });
            owners.push((number, position));
        }
    }
    drop(positions);

    let first_try = |search: &SideSearch| search.run(FIRST_ALLOWANCE);
    let mut findings: Vec<Findings> = searches.par_iter().map(first_try).collect();
    task.progress.reached(DONE_AT_FIRST_SEARCH)?;

    let unfinished = findings.iter().filter(|found| found.is_cut_short).count();
    let share = task.budget.saturating_mul(BUDGET_FACTOR) / unfinished.max(1);
    let allowance = share.clamp(FIRST_ALLOWANCE, GREATEST_ALLOWANCE);
    let try_again = |(search, found): (&SideSearch, &mut Findings)| {
        if found.is_cut_short {
            *found = search.run_to_the_end(allowance);
        }
    };
    searches.par_iter().zip(&mut findings).for_each(try_again);

    for (number, position) in owners {
        let found = &findings[position];
        if found.is_cut_short {
            leaves[number].shortfall = Some(Shortfall::Unresolved);
        } else if found.has_lost_curve {
            leaves[number].shortfall = Some(Shortfall::BeyondPrecision);
        }
    }
    Ok(findings
        .into_iter()
        .flat_map(|found| found.samples)
        .collect())
}

/// What there may be on a side, besides what its ends show.
fn quarry_on(leaf: &Leaf, side: Side) -> Option<Quarry> {
    match leaf.contents {
        Contents::Simple(shape) if shape.along == side.along() && !shape.slope.keeps_sign() => {
            Some(Quarry::Turns)
        }
        Contents::Broken(shape) if shape.has_curves => Some(Quarry::CurvesBesideBreak {
            is_straight: shape.is_straight,
        }),
        Contents::Broken(shape) if shape.is_straight => Some(Quarry::EdgeOfDomain),
        _ => None,
    }
}
