//! Remembers the points at which a field has been evaluated, so that none is evaluated twice.

use std::cell::RefCell;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cell::{Cell, Verdict};
use crate::field::Surface;
use crate::math::{Point, point_key};

pub(super) struct Sampler<'a> {
    surface: &'a dyn Surface,
    known: FxHashMap<[u64; 2], f64>,
}

/// Lets a test ask for values. A question that the sampler cannot answer yet is noted.
pub(super) struct Questions<'a> {
    known: &'a FxHashMap<[u64; 2], f64>,
    open: RefCell<Vec<Point>>,
}

impl Questions<'_> {
    pub fn at(&self, point: Point) -> Option<f64> {
        let value = self.known.get(&point_key(point)).copied();
        if value.is_none() {
            self.open.borrow_mut().push(point);
        }
        value
    }

    pub fn at_all<const N: usize>(&self, points: [Point; N]) -> Option<[f64; N]> {
        let values = points.map(|point| self.at(point));
        values
            .iter()
            .all(Option::is_some)
            .then(|| values.map(Option::unwrap_or_default))
    }
}

impl<'a> Sampler<'a> {
    pub fn new(surface: &'a dyn Surface) -> Self {
        Self {
            surface,
            known: FxHashMap::default(),
        }
    }

    /// The value at a point that is asked for once at most, apart from by tests.
    #[inline]
    pub fn value(&self, point: Point) -> f64 {
        self.known
            .get(&point_key(point))
            .copied()
            .unwrap_or_else(|| self.surface.value(point))
    }

    pub fn remember(&mut self, values: impl Iterator<Item = (Point, f64)>) {
        self.known
            .extend(values.map(|(point, value)| (point_key(point), value)));
    }

    /// Runs `test` on each cell until it has its answers. Between rounds, the open questions of all cells
    /// are evaluated together, so that neighbours share them without a lock round the user's closure.
    pub fn judge(
        &mut self,
        cells: &[Cell],
        test: impl Fn(Cell, &Questions) -> Option<Verdict> + Sync,
    ) -> Vec<Verdict> {
        let mut verdicts = vec![None; cells.len()];
        loop {
            let ask = |(cell, verdict): (&Cell, &mut Option<Verdict>)| {
                let questions = Questions {
                    known: &self.known,
                    open: RefCell::default(),
                };
                *verdict = verdict.or_else(|| test(*cell, &questions));
                if verdict.is_some() {
                    Vec::new()
                } else {
                    questions.open.into_inner()
                }
            };
            let mut open: Vec<Point> = cells
                .par_iter()
                .zip(&mut verdicts)
                .flat_map_iter(ask)
                .collect();
            if open.is_empty() {
                return verdicts
                    .into_iter()
                    .map(|verdict| verdict.expect("a test that asks nothing gives a verdict"))
                    .collect();
            }
            open.par_sort_unstable_by_key(|&point| point_key(point));
            open.dedup();
            let values: Vec<f64> = open
                .par_iter()
                .map(|&point| self.surface.value(point))
                .collect();
            self.remember(open.into_iter().zip(values));
        }
    }
}
