//! The tests for a troublesome cell of Suffern (1990) and Aramini (1981).
//!
//! Each function returns `None` while it waits for a value.

use super::sampled::SampledCell;
use crate::extract::polygon::{corner_mean, join_polygon};
use crate::extract::{CellTest, ChosenTest};
use crate::geometry::CellEdge;
use crate::levels::{band_of, level_spacing, levels_between};
use crate::math::{Point, fraction, lerp};

/// On a plane the centre can equal a corner, give or take this share of the values.
const ROUNDING_SLACK: f64 = 1e-12;

/// Where linear interpolation puts a level on a side, and what the field really is there.
struct FirstGuess {
    /// The values at the side's ends.
    ends: [f64; 2],
    level: f64,
    found: f64,
}

impl FirstGuess {
    /// How far the field is from the level, as a share of its change along the side.
    fn misses_by_over(&self, share: f64) -> bool {
        (self.found - self.level).abs() > share * (self.ends[1] - self.ends[0]).abs()
    }

    /// How far one more step of false position moves the crossing, as a share of the side.
    fn correction(&self) -> f64 {
        let Self { level, found, .. } = *self;
        let [start, end] = self.ends;
        let first = fraction(start, end, level);
        let second = if (found >= level) == (start >= level) {
            first + (1.0 - first) * fraction(found, end, level)
        } else {
            first * fraction(start, found, level)
        };
        (second - first).abs()
    }
}

impl SampledCell<'_> {
    pub(super) fn fails(&self, ChosenTest { test, threshold }: ChosenTest) -> Option<bool> {
        let [least, second, third, greatest] = self.sorted_values();
        let is_crossed = band_of(self.task.levels, least) != band_of(self.task.levels, greatest);
        let slack = ROUNDING_SLACK * (least.abs() + greatest.abs());
        let centre_is_outside =
            |low: f64, high: f64| Some(!(low - slack..=high + slack).contains(&self.centre()?));
        match test {
            CellTest::Depth => Some(is_crossed),
            CellTest::Curvature => Some(is_crossed && self.is_bent(threshold)?),
            CellTest::Laplacian => {
                let laplacian = corner_mean(self.values) - self.centre()?;
                Some(laplacian.abs() > threshold * level_spacing(self.task.levels))
            }
            CellTest::Center => centre_is_outside(least, greatest),
            CellTest::CenterStrict => centre_is_outside(second, third),
            CellTest::Midpoint => self.any_midpoint_misses(threshold * (greatest - least)),
            CellTest::Edge => self.any_first_guess(|guess| guess.misses_by_over(threshold)),
            CellTest::SecondOrder => self.any_first_guess(|guess| guess.correction() > threshold),
        }
    }

    fn bands(&self) -> [u32; 4] {
        self.values.map(|value| band_of(self.task.levels, value))
    }

    /// Where linear interpolation puts a level on a side. It is also the root finder's first guess.
    fn crossing(&self, side: usize, level: f64) -> Point {
        let [from, to] = CellEdge::SIDES[side].ends();
        let share = fraction(self.values[from], self.values[to], level);
        lerp(self.corners[from], self.corners[to], share)
    }

    fn any_midpoint_misses(&self, allowed: f64) -> Option<bool> {
        let levels = self.task.levels;
        let is_centre_above = |level: u32| corner_mean(self.values) >= levels[level as usize];
        let mut misses = Vec::new();
        join_polygon(&self.bands(), is_centre_above, |level, from, to| {
            let level = levels[level as usize];
            let midpoint = lerp(self.crossing(from, level), self.crossing(to, level), 0.5);
            let value = self.known.at(midpoint);
            misses.push(value.map(|value| (value - level).abs() > allowed));
        });
        any_once_all_are_known(misses)
    }

    fn any_first_guess(&self, fails: impl Fn(FirstGuess) -> bool) -> Option<bool> {
        let bands = self.bands();
        let mut failures = Vec::new();
        for (side, edge) in CellEdge::SIDES.into_iter().enumerate() {
            let [from, to] = edge.ends();
            let ends = [self.values[from], self.values[to]];
            for level in levels_between(bands[from], bands[to]) {
                let level = self.task.levels[level as usize];
                let found = self.known.at(self.crossing(side, level));
                failures.push(found.map(|found| fails(FirstGuess { ends, level, found })));
            }
        }
        any_once_all_are_known(failures)
    }

    /// Whether the radius of curvature at the centre is less than `sizes` times the cell's size.
    fn is_bent(&self, sizes: f64) -> Option<bool> {
        let exact = self.task.surface.derivatives(self.cell.area.centre());
        let in_indices = exact.or_else(|| self.differences())?;
        let [dx, dy] = self.task.scale(self.cell);
        let units = [dx, dy, dx * dx, dx * dy, dy * dy];
        let [fx, fy, fxx, fxy, fyy] = std::array::from_fn(|k| in_indices[k] / units[k]);

        let bending = fy * fy * fxx - 2.0 * fx * fy * fxy + fx * fx * fyy;
        let radius = fx.hypot(fy).powi(3) / bending.abs();
        let [width, height] = self.task.size(self.cell);
        // At a saddle or a summit the radius is 0/0.
        Some(radius.is_nan() || radius < sizes * width.max(height))
    }

    /// Central differences over the corners, the centre and the middles of the sides.
    fn differences(&self) -> Option<[f64; 5]> {
        let [bottom, right, top, left] = self.middles()?;
        let centre = self.centre()?;
        let [width, height] = self.cell.area.size();
        Some([
            (right - left) / width,
            (top - bottom) / height,
            4.0 * (left - 2.0 * centre + right) / (width * width),
            self.twist() / (width * height),
            4.0 * (bottom - 2.0 * centre + top) / (height * height),
        ])
    }
}

fn any_once_all_are_known(results: Vec<Option<bool>>) -> Option<bool> {
    let results: Option<Vec<bool>> = results.into_iter().collect();
    Some(results?.contains(&true))
}
