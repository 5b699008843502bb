//! The field's values at points. None that a test has asked for is evaluated twice.

use std::cell::RefCell;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cell::Cell;
use super::leaf::Verdict;
use super::task::Task;
use crate::math::{Point, point_key};

/// A step aside goes this way, which no break of a simple formula runs along.
const ASIDE: Point = [1.0, 0.618];
/// A step of this many roundings surely reaches another point.
const SHORTEST_STEP: f64 = 4.0;
/// Next to a 0/0 the digits cancel, so its limit is read this share of the tolerance away.
const STEP_FOR_LIMIT: f64 = 1.0 / 64.0;

type ValuesByPoint = FxHashMap<[u64; 2], f64>;

pub(super) struct Sampler<'a> {
    task: &'a Task<'a>,
    known: ValuesByPoint,
}

/// The values that a test can have at once. Any other that it wants is noted for the next round.
pub(super) struct KnownValues<'a> {
    known: &'a ValuesByPoint,
    wanted: RefCell<Vec<Point>>,
}

impl KnownValues<'_> {
    pub fn at(&self, point: Point) -> Option<f64> {
        let value = self.known.get(&point_key(point)).copied();
        if value.is_none() {
            self.wanted.borrow_mut().push(point);
        }
        value
    }

    /// Asks for all of them, even if the first is unknown.
    pub fn at_all<const N: usize>(&self, points: [Point; N]) -> Option<[f64; N]> {
        let values = points.map(|point| self.at(point));
        let are_known = values.iter().all(Option::is_some);
        are_known.then(|| values.map(Option::unwrap_or_default))
    }
}

impl<'a> Sampler<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        Self {
            task,
            known: ValuesByPoint::default(),
        }
    }

    /// Finite, or NaN where the field is undefined.
    #[inline]
    pub fn value(&self, at: Point) -> f64 {
        if let Some(&value) = self.known.get(&point_key(at)) {
            return value;
        }
        let value = self.task.surface.value(at);
        if value.is_finite() {
            value
        } else {
            self.value_aside(at, value)
        }
    }

    /// A formula with no value at a point may have one on both sides of it, as `1/x` and `sin(x)/x`
    /// do at 0. That is no hole, so the point takes the value beside it.
    #[cold]
    fn value_aside(&self, at: Point, own_value: f64) -> f64 {
        let Task { surface, .. } = self.task;
        if !surface.is_formula() {
            return f64::NAN;
        }
        let step = |lengths: [f64; 2]| [0, 1].map(|axis| lengths[axis] * ASIDE[axis]);
        let shortest = step([SHORTEST_STEP * self.task.rounding; 2]);
        let [before, after] =
            [-1.0, 1.0].map(|sign| [0, 1].map(|axis| at[axis] + sign * shortest[axis]));
        if !surface.value(before).is_finite() {
            return f64::NAN;
        }
        let nearest = surface.value(after);
        if !nearest.is_finite() {
            return f64::NAN;
        }
        if own_value.is_infinite() {
            return nearest;
        }

        let scale = self.task.scale(Cell::whole([0, 0]));
        let longer = step(scale.map(|scale| STEP_FOR_LIMIT / scale));
        let approach = self.task.approach(at, longer);
        let change = approach.change.abs();
        let is_in_line = (nearest - approach.value).abs() <= change;
        let is_nearest_sound =
            approach.runs_away || (is_in_line && self.task.noise(after) <= change);
        if is_nearest_sound || !approach.limit().is_finite() {
            nearest
        } else {
            approach.limit()
        }
    }

    /// Runs `test` on each cell until it has its values. Between rounds, those that all the cells
    /// want are evaluated together, so that neighbours share them without a lock round a closure.
    pub fn judge(
        &mut self,
        cells: &[Cell],
        test: impl Fn(Cell, &KnownValues) -> Option<Verdict> + Sync,
    ) -> Vec<Verdict> {
        let mut verdicts = vec![None; cells.len()];
        loop {
            let try_cell = |(&cell, verdict): (&Cell, &mut Option<Verdict>)| {
                let values = KnownValues {
                    known: &self.known,
                    wanted: RefCell::default(),
                };
                *verdict = verdict.or_else(|| test(cell, &values));
                match verdict {
                    Some(_) => Vec::new(),
                    None => values.wanted.into_inner(),
                }
            };
            let trials = cells.par_iter().zip(&mut verdicts);
            let wanted: Vec<Point> = trials.flat_map_iter(try_cell).collect();
            if wanted.is_empty() {
                let verdicts: Option<Vec<Verdict>> = verdicts.into_iter().collect();
                return verdicts.expect("a test that asks for nothing gives a verdict");
            }
            self.learn(wanted);
        }
    }

    fn learn(&mut self, mut points: Vec<Point>) {
        points.par_sort_unstable_by_key(|&point| point_key(point));
        points.dedup();
        let evaluate = |&point: &Point| (point_key(point), self.value(point));
        let values: Vec<_> = points.par_iter().map(evaluate).collect();
        self.known.extend(values);
    }
}
