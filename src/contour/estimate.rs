//! Whether a picture would be ready sooner with a GPU than without.
//!
//! A GPU saves part of the time that the CPU spends following curves, and costs the time to open it
//! and to compile its shaders. Linear grids and meshes have no curves to follow: sending a sample
//! takes as long as scanning it, so for a single picture the GPU never wins.
//!
//! The CPU's times are rounded from the benchmarks. The GPU's are assumed, and on the high side,
//! so that a close case goes to the CPU, whose geometry is in f64.

use super::Contourer;
use crate::extract::Refine;
use crate::field::{Field, FieldKind, Grid, Lattice};
use crate::formula::Formula;
use crate::math::Bounds;

/// Seconds to load a driver, open a device and compile the stages that every picture needs.
const OPENING_SECONDS: f64 = 0.3;
/// Seconds to compile a formula's stages, for each of its operations.
const COMPILING_SECONDS_AN_OPERATION: f64 = 0.01;
/// The share of the CPU's time that the shaders take over. Stitching and repair are the rest.
const SHARE_SAVED: f64 = 0.5;

/// Seconds of one thread for each point of a curve, whatever the field.
const SECONDS_A_POINT: f64 = 3e-6;
/// What each operation of a formula adds to that.
const SECONDS_AN_OPERATION: f64 = 2e-7;
/// The usual distance between the points of a formula's curves.
const PIXELS_A_POINT: f64 = 4.0;
/// The usual number of points in a cell of a smooth grid that a curve crosses.
const POINTS_A_CELL: f64 = 2.0;

/// The rows along which crossings are counted. So few take well under a millisecond.
const PROBED_ROWS: usize = 8;
/// The samples of a formula along each of them.
const PROBED_COLUMNS: usize = 256;
/// Curves cross columns as often as they cross rows.
const DIRECTIONS: f64 = 2.0;

/// What the time for a picture depends on.
#[derive(Clone, Copy)]
pub(crate) struct Workload<'a> {
    pub field: Field<'a>,
    /// Ascending.
    pub levels: &'a [f64],
    pub contourer: &'a Contourer,
    pub height_in_pixels: u32,
    pub threads: usize,
}

impl Workload<'_> {
    pub fn is_quicker_on_gpu(&self) -> bool {
        let operations = self.field.formula().map_or(0.0, operations_in);
        let seconds_a_point = SECONDS_A_POINT + SECONDS_AN_OPERATION * operations;
        let cpu_seconds = self.refined_points() * seconds_a_point / self.threads as f64;
        SHARE_SAVED * cpu_seconds > OPENING_SECONDS + COMPILING_SECONDS_AN_OPERATION * operations
    }

    /// About how many points the shaders would place in the quadtree's stead.
    fn refined_points(&self) -> f64 {
        let method = &self.contourer.method;
        if method.refine == Some(Refine::None) {
            return 0.0;
        }
        if let Some(formula) = self.field.formula() {
            let rows_of_points = f64::from(self.height_in_pixels) / PIXELS_A_POINT;
            return DIRECTIONS * rows_of_points * self.crossings_a_row_of_formula(formula);
        }
        match self.field.kind {
            FieldKind::Grid(grid) if method.interpolation.is_some() && !grid.is_curvilinear() => {
                let rows = grid.frame.size()[1] as f64;
                DIRECTIONS * POINTS_A_CELL * rows * self.crossings_a_row_of_grid(grid)
            }
            _ => 0.0,
        }
    }

    fn crossings_a_row_of_formula(&self, formula: &Formula) -> f64 {
        let bounds @ Bounds { min, .. } = self.field.bounds();
        let [width, height] = bounds.size();
        self.mean_crossings(|share| {
            let y = min[1] + share * height;
            let x = |column: usize| min[0] + width * column as f64 / PROBED_COLUMNS as f64;
            (0..=PROBED_COLUMNS)
                .map(|column| formula.value(x(column), y))
                .collect()
        })
    }

    fn crossings_a_row_of_grid(&self, grid: &Grid) -> f64 {
        let [columns, rows] = &grid.frame.window;
        self.mean_crossings(|share| {
            let row = rows.start + (share * rows.len() as f64) as usize;
            let mut values = vec![0.0; columns.len()];
            grid.fill(row, columns.start, &mut values);
            values
        })
    }

    /// `row_at` gives the values along the row at a share of the field's height.
    fn mean_crossings(&self, row_at: impl Fn(f64) -> Vec<f64>) -> f64 {
        let band_of = |value: f64| self.levels.partition_point(|&level| level <= value);
        let mut crossings = 0;
        for row in 0..PROBED_ROWS {
            for &[left, right] in row_at((row as f64 + 0.5) / PROBED_ROWS as f64).array_windows() {
                if left.is_finite() && right.is_finite() {
                    crossings += band_of(left).abs_diff(band_of(right));
                }
            }
        }
        crossings as f64 / PROBED_ROWS as f64
    }
}

fn operations_in(formula: &Formula) -> f64 {
    let ([value, _], _) = formula.tapes();
    value.ops.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extract::Interpolation;
    use crate::field::Function;

    fn prefers_gpu(field: Field, contourer: &Contourer, level_count: u32, threads: usize) -> bool {
        let level = |index: u32| f64::from(index) / f64::from(level_count);
        let levels: Vec<f64> = (0..level_count).map(level).collect();
        let workload = Workload {
            field,
            levels: &levels,
            contourer,
            height_in_pixels: 900,
            threads,
        };
        workload.is_quicker_on_gpu()
    }

    #[test]
    fn a_formula_goes_to_the_gpu_only_with_many_curves_and_few_threads() {
        let formula = Formula::parse("sin(9x) cos(9y)").unwrap();
        let function = Function::new(formula, -5.0..=5.0, -5.0..=5.0).unwrap();
        let field = Field::from(&function);
        assert!(!prefers_gpu(field, &Contourer::new(), 10, 2));
        assert!(prefers_gpu(field, &Contourer::new(), 200, 2));
        assert!(!prefers_gpu(field, &Contourer::new(), 200, 64));
    }

    #[test]
    fn a_grid_goes_to_the_gpu_only_if_it_is_smooth_and_has_many_curves() {
        let mut rng = fastrand::Rng::with_seed(1);
        let noise: Vec<f64> = (0..400 * 400).map(|_| rng.f64()).collect();
        let large = Grid::new(&noise, 400, 400).unwrap();
        let small = Grid::new(&noise[..40 * 40], 40, 40).unwrap();
        let cubic = Contourer::new().interpolation(Interpolation::Cubic);
        assert!(prefers_gpu((&large).into(), &cubic, 10, 2));
        assert!(!prefers_gpu((&small).into(), &cubic, 10, 2));
        assert!(!prefers_gpu((&large).into(), &Contourer::new(), 1000, 2));
    }
}
