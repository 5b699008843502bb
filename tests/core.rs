//! The CPU core on its own. This is a binary apart, so that it can be built with no features:
//! `cargo test --no-default-features --test core`.

use isopleth::{Bands, Contourer, FormulaField, Grid, Interpolation, Levels, Mesh, Partial};

const PEAK: [u8; 9] = [0, 0, 0, 0, 4, 0, 0, 0, 0];

fn area_of_band(bands: &Bands, band: usize) -> f64 {
    let polygons = bands.iter().filter(|polygon| polygon.band() == band);
    let rings = polygons.flat_map(|polygon| polygon.rings());
    let segments = rings.flat_map(|ring| ring.array_windows());
    segments
        .map(|[from, to]| (from[0] * to[1] - to[0] * from[1]) / 2.0)
        .sum()
}

#[test]
fn a_grid_gives_lines_and_bands() {
    let grid = Grid::new(&PEAK, 3, 3).unwrap();
    let levels = Levels::list([2.0]);
    let lines = isopleth::lines(&grid, &levels).unwrap();
    assert_eq!(
        lines.points(),
        [[0.5, 1.0], [1.0, 0.5], [1.5, 1.0], [1.0, 1.5], [0.5, 1.0]]
    );
    let bands = isopleth::bands(&grid, &levels).unwrap();
    assert_eq!([0, 1].map(|band| area_of_band(&bands, band)), [3.5, 0.5]);
}

#[test]
fn a_formula_is_traced_to_its_tolerance() {
    let disc = FormulaField::new("x^2 + y^2 = 1".parse().unwrap(), -2.0..=2.0, -2.0..=2.0).unwrap();
    let bands = Contourer::new()
        .tolerance(1e-6)
        .bands(&disc, &Levels::automatic())
        .unwrap();
    assert!((area_of_band(&bands, 0) - std::f64::consts::PI).abs() < 1e-5);
}

#[test]
fn points_give_a_plane_under_either_interpolation() {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let mesh = Mesh::from_points(&corners, &corners.map(|[x, _]| x)).unwrap();
    for interpolation in [Interpolation::Linear, Interpolation::Cubic] {
        let contourer = Contourer::new().interpolation(interpolation);
        let bands = contourer.bands(&mesh, &Levels::list([0.25])).unwrap();
        assert!((area_of_band(&bands, 0) - 0.25).abs() < 1e-6);
    }
}

#[test]
fn a_partial_result_survives_its_bytes() {
    let grid = Grid::new(&PEAK, 3, 3).unwrap();
    let bytes = Contourer::new()
        .partial_bands(&grid, &Levels::list([2.0]))
        .unwrap()
        .to_bytes();
    let bands = Partial::<Bands>::from_bytes(&bytes).unwrap().finish();
    assert_eq!(area_of_band(&bands, 1), 0.5);
}

#[test]
#[cfg(not(feature = "gpu"))]
fn asking_for_the_gpu_names_the_missing_feature() {
    let contourer = Contourer::new().backend(isopleth::Backend::Gpu);
    let refusal = contourer.lines(&Grid::new(&PEAK, 3, 3).unwrap(), &Levels::list([2.0]));
    assert!(refusal.unwrap_err().to_string().contains("`gpu` feature"));
}
