//! Which band a value is in, and about how often a grid's values change band.

use rayon::prelude::*;

use crate::contour::Ties;
use crate::field::{Grid, Lattice};

/// Enough for an estimate that decides only how fast a picture is drawn.
const SAMPLED_ROWS: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct BandFinder<'a> {
    levels: &'a [f64],
    ties: Ties,
}

impl<'a> BandFinder<'a> {
    pub fn new(levels: &'a [f64], ties: Ties) -> Self {
        Self { levels, ties }
    }

    #[inline]
    fn is_above(&self, value: f64, level: f64) -> bool {
        value > level || (value == level && self.ties == Ties::Above)
    }

    #[inline]
    pub fn band_of(&self, value: f64) -> usize {
        self.levels
            .partition_point(|&level| self.is_above(value, level))
    }

    /// Whether all the values from `min` to `max` are in `band`.
    #[inline]
    pub fn holds(&self, band: usize, min: f64, max: f64) -> bool {
        let reaches_below = band > 0 && !self.is_above(min, self.levels[band - 1]);
        let reaches_above = band < self.levels.len() && self.is_above(max, self.levels[band]);
        !reaches_below && !reaches_above
    }

    /// About how many times levels cross the sides of the grid's cells, from a few of its rows.
    pub fn estimate_crossings(&self, grid: &Grid) -> f64 {
        let rows = grid.frame.cell_range(1);
        let stride = rows.len().div_ceil(SAMPLED_ROWS);
        let sampled = rows.clone().into_par_iter().step_by(stride);
        let rows_for_each = rows.len() as f64 / sampled.len() as f64;
        let crossings: usize = sampled.map(|row| self.crossings_in_row(grid, row)).sum();
        crossings as f64 * rows_for_each
    }

    /// Those on the first two sides of each cell in a row.
    fn crossings_in_row(&self, grid: &Grid, row: usize) -> usize {
        let [lower, upper] = [row, row + 1].map(|row| self.bands_in_row(grid, row));
        let along = lower.iter().zip(&lower[1..]);
        let across = lower.iter().zip(&upper);
        along
            .chain(across)
            .filter_map(|(&from, &to)| Some(from?.abs_diff(to?)))
            .sum()
    }

    fn bands_in_row(&self, grid: &Grid, row: usize) -> Vec<Option<usize>> {
        let mut values = vec![0.0; grid.width()];
        grid.fill(row, grid.frame.window[0].start, &mut values);
        let band = |value: f64| value.is_finite().then(|| self.band_of(value));
        values.into_iter().map(band).collect()
    }
}
