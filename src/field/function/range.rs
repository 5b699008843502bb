//! The range of a function, for choosing levels: wide enough for a narrow peak, and not ruined by a
//! pole.

use super::{EvaluationCounter, FunctionRef, GriddedFunction};
use crate::error::Result;
use crate::field::Lattice;
use crate::formula::Formula;
use crate::levels::ValueRange;
use crate::math::{Bounds, Point};

/// Cells a side of the grid that is sampled: enough for quantiles, and quick beside contouring.
const CELLS: usize = 64;
/// Boxes examined in the search for each extreme: several dives to the smallest box.
const SEARCH_STEPS: usize = 150;
/// A box this small, as a share of the domain, that still has no bound is a pole or a 0/0.
const SMALLEST_BOX: f64 = 1e-7;
/// Beside a pole, this share of the samples is left beyond the range.
const TAIL: f64 = 0.04;
/// Beside an essential singularity even the rest can be vast. So the range also ends this many
/// interquartile ranges past the quartile, which a pole of low order does not reach.
const FENCE: f64 = 100.0;
/// Where there is no bound, a value this many times the samples' range beyond them has run away.
const RUNAWAY_FACTOR: f64 = 1e3;
/// The values round such a spot are compared at these multiples of its size.
const PROBE_DISTANCES: [f64; 3] = [2.0, 2e2, 2e4];
/// None of these is along an axis or a diagonal, where a pole could lie.
const PROBE_DIRECTIONS: [Point; 4] = [[1.0, 0.7], [-1.0, -0.7], [0.7, -1.0], [-0.7, 1.0]];
/// A change of less than this share of a value is only noise.
const NOISE: f64 = 1e-6;
/// Logarithmic levels span at most this ratio.
const WIDEST_RATIO: f64 = 1e12;

pub(crate) fn function_range(
    function: FunctionRef,
    evaluations: &EvaluationCounter,
) -> Result<Option<ValueRange>> {
    let gridded = GriddedFunction::new(function, [CELLS; 2], evaluations)?;
    let mut values = vec![0.0; (CELLS + 1) * (CELLS + 1)];
    for (row, out) in values.chunks_mut(CELLS + 1).enumerate() {
        gridded.fill(row, 0, out);
    }
    let Some(sampled) = ValueRange::of(values.iter().copied()) else {
        return Ok(None);
    };

    let [min, max] = [-1.0, 1.0].map(|sign| sign * greatest(&gridded, sign, &values));
    Ok(Some(if min < max {
        ValueRange {
            min,
            max,
            least_positive: sampled.least_positive.max(max / WIDEST_RATIO),
        }
    } else {
        sampled
    }))
}

/// The upper end of the range of `sign` times the function. Some of its `samples` are finite.
fn greatest(gridded: &GriddedFunction, sign: f64, samples: &[f64]) -> f64 {
    let mut values: Vec<f64> = samples.iter().map(|value| sign * value).collect();
    let overflows = values.contains(&f64::INFINITY);
    values.retain(|value| value.is_finite());
    values.sort_by(f64::total_cmp);
    let last = values.len() - 1;
    let Some(formula) = gridded.function.formula() else {
        return values[last];
    };

    let mut search = PeakSearch {
        gridded,
        formula,
        sign,
        best: values[last],
        overflows,
    };
    let unbounded_spot = search.run();
    let has_soared = search.best - values[last] > RUNAWAY_FACTOR * (values[last] - values[0]);
    // An unbounded interval alone may be 0/0, as in sin(x)/x. At a pole the values run away too.
    let has_pole = has_soared || samples.iter().any(|value| value.is_infinite());
    let runs_away = unbounded_spot.is_some_and(|spot| has_pole || search.rises_toward(spot));
    if !runs_away && !search.overflows {
        return search.best;
    }

    let below = |share: f64| values[last - (values.len() as f64 * share) as usize];
    let spread = below(0.25) - below(0.75);
    if spread > 0.0 {
        below(TAIL).min(below(0.25) + FENCE * spread)
    } else {
        below(TAIL)
    }
}

/// A best-first search, on the interval bound, for the greatest value of `sign` times a formula.
struct PeakSearch<'a> {
    gridded: &'a GriddedFunction<'a>,
    formula: &'a Formula,
    sign: f64,
    /// The greatest finite value so far.
    best: f64,
    /// Whether any value has been infinite.
    overflows: bool,
}

struct Candidate {
    area: Bounds,
    limit: f64,
}

impl PeakSearch<'_> {
    /// Returns a tiny box in which the formula has no bound, if it finds one.
    fn run(&mut self) -> Option<Bounds> {
        let domain = self.gridded.function.bounds();
        let mut open = vec![self.candidate(domain)];
        let mut unbounded_spot = None;
        for _ in 0..SEARCH_STEPS {
            // The last of equals is the smallest, so the search dives toward a pole.
            let by_limit = |&a: &usize, &b: &usize| open[a].limit.total_cmp(&open[b].limit);
            let Some(next) = (0..open.len()).max_by(by_limit) else {
                break;
            };
            let Candidate { area, limit } = open.remove(next);
            if limit == f64::INFINITY && area.diagonal() < SMALLEST_BOX * domain.diagonal() {
                unbounded_spot = Some(area);
                open.retain(|candidate| candidate.limit.is_finite());
                continue;
            }
            for corner in area.corners() {
                let quarter = Bounds::around([corner, area.centre()]);
                let value = self.value(quarter.centre());
                self.overflows |= value == f64::INFINITY;
                if value.is_finite() {
                    self.best = self.best.max(value);
                }
                open.push(self.candidate(quarter));
            }
            open.retain(|candidate| candidate.limit > self.best);
        }
        unbounded_spot
    }

    fn value(&self, at: Point) -> f64 {
        self.sign * self.gridded.evaluate(at)
    }

    fn candidate(&self, area: Bounds) -> Candidate {
        self.gridded.evaluations.add(1);
        let range = self.formula.range(area);
        let limit = if range.is_never_finite() {
            f64::NEG_INFINITY
        } else {
            (self.sign * range.lo).max(self.sign * range.hi)
        };
        Candidate { area, limit }
    }

    /// Whether the values rise toward a spot at least as a logarithm does.
    fn rises_toward(&self, spot: Bounds) -> bool {
        let [x, y] = spot.centre();
        let [width, height] = spot.size();
        let [near, middle, far] = PROBE_DISTANCES.map(|distance| {
            let around = PROBE_DIRECTIONS.map(|[dx, dy]| {
                self.value([x + dx * distance * width, y + dy * distance * height])
            });
            around.into_iter().fold(f64::MIN, f64::max)
        });
        let rise = near - middle;
        near == f64::INFINITY || (rise > 0.5 * (middle - far).abs() && rise > NOISE * near.abs())
    }
}
