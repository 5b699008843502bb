//! Judges cells by samples alone: the published tests, and the default for closures.
//!
//! Each test returns `None` while it waits for a value.

use super::Task;
use super::cell::{Cell, Kind, Reason, Verdict};
use super::sampler::Questions;
use crate::extract::polygon::{corner_mean, join_polygon};
use crate::extract::{CellTest, ChosenTest};
use crate::geometry::CellEdge;
use crate::levels::band_of;
use crate::levels::level_spacing;
use crate::math::{Point, fraction, lerp};

const KEEP: Verdict = Verdict::Keep(Kind::Rough { may_jump: true });

/// A cell with its corners evaluated.
struct Probe<'a> {
    task: &'a Task<'a>,
    ask: &'a Questions<'a>,
    cell: Cell,
    corners: [Point; 4],
    z: [f64; 4],
    bands: [u32; 4],
}

impl Task<'_> {
    /// Lets `troublesome` decide a cell whose corners are all defined.
    fn judge_by_samples(
        &self,
        cell: Cell,
        ask: &Questions,
        reason: Reason,
        troublesome: impl FnOnce(&Probe) -> Option<bool>,
    ) -> Option<Verdict> {
        let corners = cell.area().corners();
        let z = ask.at_all(corners)?;
        let split = match z.iter().filter(|value| value.is_nan()).count() {
            0 => troublesome(&Probe {
                task: self,
                ask,
                cell,
                corners,
                z,
                bands: z.map(|value| band_of(self.levels, value)),
            })?,
            undefined => undefined < 4 && self.surface.is_whole(cell.root()),
        };
        Some(if split { Verdict::Split(reason) } else { KEEP })
    }

    pub(super) fn judge_by_tests(
        &self,
        tests: &[ChosenTest],
        cell: Cell,
        ask: &Questions,
    ) -> Option<Verdict> {
        if cell.depth >= self.max_depth {
            return Some(KEEP);
        }
        let fails = |probe: &Probe, chosen: ChosenTest| probe.fails(chosen.test, chosen.threshold);
        self.judge_by_samples(cell, ask, Reason::Test, |probe| {
            tests
                .iter()
                .try_fold(false, |failed, &test| Some(failed || fails(probe, test)?))
        })
    }

    /// Splits until the bilinear model of a cell that may hold a level is good to the tolerance, as judged
    /// at the five points that would be its children's corners.
    pub(super) fn judge_by_model(&self, cell: Cell, ask: &Questions) -> Option<Verdict> {
        self.judge_by_samples(cell, ask, Reason::Break, |Probe { corners, z, .. }| {
            let middles =
                ask.at_all([0, 1, 2, 3].map(|k| lerp(corners[k], corners[(k + 1) % 4], 0.5)))?;
            let centre = ask.at(cell.area().centre())?;
            let misses = (0..4)
                .map(|k| middles[k] - z[k].midpoint(z[(k + 1) % 4]))
                .chain([centre - corner_mean(*z)]);
            if misses.clone().any(f64::is_nan) {
                return Some(true);
            }
            // A chord leaves out the model's twist as well.
            let error = misses.fold(0.0, |worst: f64, miss| worst.max(miss.abs()))
                + (z[0] - z[1] + z[2] - z[3]).abs() / 4.0;
            let (least, greatest) = extremes(z);
            let [width, height] = self.size(cell);
            let steepness =
                ((middles[1] - middles[3]) / width).hypot((middles[2] - middles[0]) / height);
            Some(
                band_of(self.levels, least - 2.0 * error)
                    != band_of(self.levels, greatest + 2.0 * error)
                    && 1.5 * error > self.tolerance * steepness,
            )
        })
    }
}

fn extremes(z: &[f64; 4]) -> (f64, f64) {
    (
        z[0].min(z[1]).min(z[2].min(z[3])),
        z[0].max(z[1]).max(z[2].max(z[3])),
    )
}

impl Probe<'_> {
    fn fails(&self, test: CellTest, threshold: f64) -> Option<bool> {
        let crossed = self.bands.iter().any(|&band| band != self.bands[0]);
        let centre = || self.ask.at(self.cell.area().centre());
        let mut sorted = self.z;
        sorted.sort_by(f64::total_cmp);
        // On a plane the centre equals a middle corner, give or take rounding.
        let slack = 1e-12 * (sorted[0].abs() + sorted[3].abs());
        let outside = |from: usize, to: usize| {
            Some(!(sorted[from] - slack..=sorted[to] + slack).contains(&centre()?))
        };
        match test {
            CellTest::Depth => Some(crossed),
            CellTest::Curvature => Some(crossed && self.is_bent(threshold)?),
            CellTest::Laplacian => Some(
                (corner_mean(self.z) - centre()?).abs()
                    > threshold * level_spacing(self.task.levels),
            ),
            CellTest::Center => outside(0, 3),
            CellTest::CenterStrict => outside(1, 2),
            CellTest::Midpoint => {
                let mut failed = Vec::new();
                let above = |level: u32| corner_mean(self.z) >= self.task.levels[level as usize];
                join_polygon(&self.bands, above, |level, from, to| {
                    let value = self.ask.at(lerp(
                        self.crossing(from, level),
                        self.crossing(to, level),
                        0.5,
                    ));
                    failed.push(value.map(|value| {
                        (value - self.task.levels[level as usize]).abs()
                            > threshold * (sorted[3] - sorted[0])
                    }));
                });
                any(failed)
            }
            CellTest::Edge => self.any_crossing(|[a, b], level, found| {
                (found - level).abs() > threshold * (b - a).abs()
            }),
            CellTest::SecondOrder => self.any_crossing(|[a, b], level, found| {
                let first = fraction(a, b, level);
                let second = if (found >= level) == (a >= level) {
                    first + (1.0 - first) * fraction(found, b, level)
                } else {
                    first * fraction(a, found, level)
                };
                (second - first).abs() > threshold
            }),
        }
    }

    /// Where linear interpolation puts a level on a side. It is also the root finder's first guess.
    fn crossing(&self, side: usize, level: u32) -> Point {
        let [a, b] = CellEdge::SIDES[side].ends();
        lerp(
            self.corners[a],
            self.corners[b],
            fraction(self.z[a], self.z[b], self.task.levels[level as usize]),
        )
    }

    /// Whether `fails(ends, level, value at the interpolated crossing)` for any crossing of any side.
    fn any_crossing(&self, fails: impl Fn([f64; 2], f64, f64) -> bool) -> Option<bool> {
        let of_side = |side: usize| {
            let [a, b] = CellEdge::SIDES[side].ends();
            crate::levels::levels_between(self.bands[a], self.bands[b])
                .map(move |level| (side, [self.z[a], self.z[b]], level))
        };
        let test = |(side, ends, level)| {
            Some(fails(
                ends,
                self.task.levels[level as usize],
                self.ask.at(self.crossing(side, level))?,
            ))
        };
        any((0..4).flat_map(of_side).map(test).collect())
    }

    /// Whether the radius of curvature at the centre is less than `sizes` times the cell's size.
    fn is_bent(&self, sizes: f64) -> Option<bool> {
        let [fu, fv, fuu, fuv, fvv] = self
            .task
            .surface
            .derivatives(self.cell.area().centre())
            .or_else(|| self.differences())?;
        let [a, b] = self.task.scale(self.cell);
        let (fx, fy, fxx, fxy, fyy) = (fu / a, fv / b, fuu / (a * a), fuv / (a * b), fvv / (b * b));
        let radius =
            fx.hypot(fy).powi(3) / (fy * fy * fxx - 2.0 * fx * fy * fxy + fx * fx * fyy).abs();
        let [width, height] = self.task.size(self.cell);
        // At a saddle or a summit the radius is 0/0.
        Some(radius.is_nan() || radius < sizes * width.max(height))
    }

    /// Central differences over the corners, the centre and the middles of the sides.
    fn differences(&self) -> Option<[f64; 5]> {
        let [south, east, north, west] = self
            .ask
            .at_all([0, 1, 2, 3].map(|k| lerp(self.corners[k], self.corners[(k + 1) % 4], 0.5)))?;
        let (centre, h, z) = (
            self.ask.at(self.cell.area().centre())?,
            self.cell.area().size()[0],
            self.z,
        );
        let second = |a: f64, b: f64| 4.0 * (a - 2.0 * centre + b) / (h * h);
        Some([
            (east - west) / h,
            (north - south) / h,
            second(west, east),
            (z[0] - z[1] + z[2] - z[3]) / (h * h),
            second(south, north),
        ])
    }
}

fn any(results: Vec<Option<bool>>) -> Option<bool> {
    results
        .into_iter()
        .try_fold(false, |failed, result| Some(failed | result?))
}
