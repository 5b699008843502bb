//! Smooth patches on grids.

use isopleth::{Contourer, Grid, Interpolation, Levels};

use crate::invariants::{assert_levels_never_cross, check_bands};
use crate::{at, greatest_residual, sampled, total_length};

/// Each kind of patch, and the degree of the polynomials that it reproduces.
const PATCHES: [(Interpolation, i32); 3] = [
    (Interpolation::Bilinear, 1),
    (Interpolation::Cubic, 3),
    (Interpolation::Quintic, 5),
];

fn smooth(interpolation: Interpolation, tolerance: f64) -> Contourer {
    Contourer::new()
        .interpolation(interpolation)
        .tolerance(tolerance)
}

#[test]
fn each_patch_reproduces_its_degree_on_uneven_axes() {
    let axis: Vec<f64> = (0..12).map(|k| (f64::from(k) / 11.0).powf(1.3)).collect();
    for (interpolation, degree) in PATCHES {
        let field = |x: f64, y: f64| (x - 0.3).powi(degree) * (y + 0.5).powi(degree) + x - 0.7 * y;
        let values = sampled(12, 12, |column, row| {
            field(axis[column as usize], axis[row as usize])
        });
        let grid = Grid::new(&values, 12, 12).unwrap();
        let grid = grid.with_axes(&axis, &axis).unwrap();
        let lines = smooth(interpolation, 1e-7).lines(&grid, &at([-0.2, 0.1, 0.6]));
        let residual = greatest_residual(&lines.unwrap(), field);
        assert!(residual < 1e-9, "{interpolation:?}: {residual}");
    }
}

/// The error for a wave on the unit square, with `side` samples each way.
fn error_on_a_wave(interpolation: Interpolation, side: usize) -> f64 {
    let wave = |x: f64, y: f64| (3.0 * x).sin() * (2.0 * y + 0.3).cos();
    let step = 1.0 / (side - 1) as f64;
    let values = sampled(side, side, |column, row| wave(column * step, row * step));
    let grid = Grid::new(&values, side, side).unwrap();
    let grid = grid
        .with_transform([0.0; 2], [step, 0.0], [0.0, step])
        .unwrap();
    let lines = smooth(interpolation, 1e-7).lines(&grid, &Levels::count(8));
    greatest_residual(&lines.unwrap(), wave)
}

#[test]
fn errors_fall_at_the_order_of_each_patch() {
    for (interpolation, degree) in PATCHES {
        let gain = error_on_a_wave(interpolation, 11) / error_on_a_wave(interpolation, 21);
        let order = gain.log2();
        assert!(
            order > f64::from(degree + 1) - 0.7,
            "{interpolation:?}: {order}"
        );
    }
}

#[test]
fn a_patch_shows_a_loop_inside_one_cell() {
    let bowl = |x: f64, y: f64| (x - 2.5).powi(2) + (y - 2.4).powi(2);
    let grid = Grid::from_vec(sampled(6, 6, bowl), 6, 6).unwrap();
    let contourer = Contourer::new().interpolation(Interpolation::Cubic);
    let lines = contourer.lines(&grid, &at([0.01])).unwrap();
    assert_eq!(lines.len(), 1);
    assert!(lines.get(0).unwrap().encloses_depression());
    assert!(greatest_residual(&lines, bowl) < 1e-6);
}

#[test]
fn a_crop_has_the_same_patches_as_the_whole() {
    let mut rng = fastrand::Rng::with_seed(2);
    let whole = Grid::from_vec(sampled(24, 8, |_, _| rng.f64()), 24, 8).unwrap();
    let left = whole.clone().crop(0.0..=11.0, 0.0..=7.0).unwrap();
    let right = whole.clone().crop(11.0..=23.0, 0.0..=7.0).unwrap();
    let contourer = smooth(Interpolation::Quintic, 1e-4);
    let length_in = |grid: &Grid| total_length(&contourer.lines(grid, &at([0.5])).unwrap());
    assert!((length_in(&left) + length_in(&right) - length_in(&whole)).abs() < 1e-6);
}

#[test]
fn patches_tile_the_domain_beside_holes_and_cliffs() {
    for (seed, (interpolation, _)) in (0..9).zip(PATCHES.into_iter().cycle()) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let values = sampled(7, 7, |x, y| {
            if [x, y] == [2.0, 4.0] {
                return f64::NAN;
            }
            let cliff = if x > 4.0 { 9.0 } else { 0.0 };
            cliff + f64::from(rng.u8(..3))
        });
        let grid = Grid::new(&values, 7, 7).unwrap();
        let contourer = smooth(interpolation, 0.02);

        // The hole takes half of each of its four cells.
        let bands = contourer.bands(&grid, &at([1.0, 2.0, 5.0])).unwrap();
        check_bands(&bands, 36.0 - 2.0, []);
        let lines = contourer.lines(&grid, &Levels::stepped(0.5, 0.5, 10.0));
        assert_levels_never_cross(&lines.unwrap());
    }
}
