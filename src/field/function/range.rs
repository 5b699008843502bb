//! The range of a function, for choosing levels: wide enough for a narrow peak, and not ruined by a pole.

use super::{EvaluationCounter, FunctionRef, GriddedFunction};
use crate::error::Result;
use crate::field::Lattice;
use crate::levels::ValueRange;
use crate::math::Bounds;

const CELLS: usize = 64;
/// Boxes examined in the search for each extreme.
const SEARCH_STEPS: usize = 150;
/// Beside a pole, this share of the samples is left beyond the range.
const TAIL: f64 = 0.04;

pub(crate) fn function_range(
    function: FunctionRef,
    evaluations: &EvaluationCounter,
) -> Result<Option<ValueRange>> {
    let sampled = GriddedFunction::new(function, [CELLS; 2], evaluations)?;
    let mut values = vec![0.0; (CELLS + 1) * (CELLS + 1)];
    values
        .chunks_mut(CELLS + 1)
        .enumerate()
        .for_each(|(row, out)| sampled.fill(row, 0, out));
    values.retain(|value| value.is_finite());
    values.sort_by(f64::total_cmp);
    let Some(mut range) = ValueRange::of(values.iter().copied()) else {
        return Ok(None);
    };

    let tail = (values.len() as f64 * TAIL) as usize;
    let bulk = [values[tail], values[values.len() - 1 - tail]];
    let [min, max] = [(-1.0, range.min, bulk[0]), (1.0, range.max, bulk[1])]
        .map(|(sign, found, bulk)| extreme(&sampled, sign, found).unwrap_or(bulk));
    if min < max {
        range = ValueRange {
            min,
            max,
            least_positive: range.least_positive.max(max * 1e-12),
        };
    }
    Ok(Some(range))
}

/// Best-first search on the interval bound, upward if `sign` is positive. `None` means a pole.
fn extreme(sampled: &GriddedFunction, sign: f64, found: f64) -> Option<f64> {
    let Some(formula) = sampled.function.formula() else {
        return Some(found);
    };
    let bound = |area: Bounds| {
        sampled.evaluations.add(1);
        let range = formula.range(area);
        if range.is_void() {
            f64::NEG_INFINITY
        } else {
            (sign * range.lo).max(sign * range.hi)
        }
    };
    let mut best = sign * found;
    let mut open = vec![(f64::INFINITY, sampled.function.bounds())];
    let mut unbounded = None;
    for _ in 0..SEARCH_STEPS {
        // The last of equals is the smallest, so the search dives toward a pole.
        let Some(next) = (0..open.len()).max_by(|&a, &b| open[a].0.total_cmp(&open[b].0)) else {
            break;
        };
        let (limit, area) = open.remove(next);
        if limit == f64::INFINITY && area.diagonal() < 1e-7 * sampled.function.bounds().diagonal() {
            unbounded = Some(area);
            open.retain(|(limit, _)| limit.is_finite());
            continue;
        }
        for corner in area.corners() {
            let quarter = Bounds::around([corner, area.centre()]);
            let value = sign * sampled.evaluate(quarter.centre());
            best = if value.is_finite() {
                best.max(value)
            } else {
                best
            };
            open.push((bound(quarter), quarter));
        }
        open.retain(|&(limit, _)| limit > best);
    }
    // An unbounded interval alone may be 0/0, as in sin(x)/x. At a true pole the values run away too.
    let Some(spot) = unbounded else {
        return Some(sign * best);
    };
    let beside = |scale: f64| {
        let ([x, y], [width, height]) = (spot.centre(), spot.size());
        let around = [[1.0, 0.7], [-1.0, -0.7], [0.7, -1.0], [-0.7, 1.0]];
        around
            .map(|[dx, dy]| {
                sign * sampled.evaluate([x + dx * scale * width, y + dy * scale * height])
            })
            .into_iter()
            .fold(f64::MIN, f64::max)
    };
    let [near, middle, far] = [2.0, 2e2, 2e4].map(beside);
    let runs_away = near - middle > 0.5 * (middle - far).abs() && near - middle > 1e-6 * near.abs();
    (!runs_away).then_some(sign * best)
}
