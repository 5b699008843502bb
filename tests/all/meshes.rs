//! Meshes that are given, or made from scattered points or curvilinear grids.

use std::f64::consts::TAU;

use isopleth::{Backend, Contourer, Interpolation, Mesh, Trace};

use crate::invariants::{check_bands, check_lines, on_border};
use crate::{BACKENDS, Point, at, near_tie, on, sampled};

pub const TRACERS: [Trace; 4] = [Trace::Intercept, Trace::Sode, Trace::Odea, Trace::Aodea];

/// The point for each column and row, row by row.
pub fn lattice(width: usize, height: usize, place: impl FnMut(Point) -> Point) -> Vec<Point> {
    let indices = (0..width * height).map(|k| [(k % width) as f64, (k / width) as f64]);
    indices.map(place).collect()
}

/// `side` by `side` points on the unit square. The inner ones are moved at random, by up to `reach`
/// of a step each way.
pub fn jittered(side: usize, reach: f64, seed: u64) -> Vec<Point> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let last = (side - 1) as f64;
    let mut place = |index: f64| {
        let is_inner = 0.0 < index && index < last;
        let shift = if is_inner {
            2.0 * reach * (rng.f64() - 0.5)
        } else {
            0.0
        };
        (index + shift) / last
    };
    lattice(side, side, |[column, row]| [place(column), place(row)])
}

#[test]
fn a_mesh_takes_either_winding_and_leaves_out_missing_values() {
    let points = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [8.0, 0.0]];
    let values = [0.0, 4.0, 4.0, 0.0, f64::NAN];
    let mesh = Mesh::new(&points, &values, &[[0, 1, 2], [0, 3, 2], [1, 4, 2]]).unwrap();
    for backend in BACKENDS {
        let lines = on(backend).lines(&mesh, &at([1.0])).unwrap();
        assert_eq!(lines.points(), [[1.0, 4.0], [1.0, 1.0], [1.0, 0.0]]);
        let bands = on(backend).bands(&mesh, &at([1.0])).unwrap();
        check_bands(&bands, 16.0, [([0.5, 2.0], 0.5)]);
    }
}

#[track_caller]
fn assert_refused(mesh: isopleth::Result<Mesh>, expected: &str) {
    let cause = mesh.unwrap_err().to_string();
    assert!(cause.contains(expected), "{cause}");
}

#[test]
fn impossible_meshes_are_refused_by_cause() {
    let square = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    assert_refused(
        Mesh::new(&square, &[0.0; 4], &[[0, 1, 2], [0, 1, 3]]),
        "folds",
    );
    assert_refused(Mesh::new(&square, &[0.0; 4], &[[0, 1, 9]]), "node 9");
    let in_line = [[0.0, 0.0], [1.0, 2.0], [2.0, 4.0]];
    assert_refused(Mesh::from_points(&in_line, &[0.0; 3]), "one line");
    let too_far = [[0.0, 0.0], [1e60, 0.0], [0.0, 1.0]];
    assert_refused(Mesh::from_points(&too_far, &[0.0; 3]), "below 1e50");
}

#[test]
fn repeated_points_are_averaged_and_long_edges_can_be_dropped() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 0.0], [9.0, 9.0]];
    let mesh = Mesh::from_points(&points, &[0.0, 1.0, 0.0, 3.0, 0.0]).unwrap();
    let mesh = mesh.with_max_edge(2.0).unwrap();
    let lines = isopleth::lines(&mesh, &at([1.0])).unwrap();
    assert_eq!(lines.points(), [[0.5, 0.5], [0.5, 0.0]]);
}

#[test]
fn a_curvilinear_annulus_closes_across_its_seam() {
    let points = lattice(33, 3, |[spoke, ring]| {
        let angle = (spoke % 32.0) * TAU / 32.0;
        let radius = 1.0 + ring;
        [radius * angle.cos(), radius * angle.sin()]
    });
    let mesh = Mesh::from_curvilinear(&points, &sampled(33, 3, |_, ring| ring), 33, 3).unwrap();
    let bands = isopleth::bands(&mesh, &at([0.5])).unwrap();
    let area_at_radius_1 = 16.0 * (TAU / 32.0).sin();
    check_bands(&bands, (9.0 - 1.0) * area_at_radius_1, []);
    assert_eq!(bands.len(), 2);
    assert!(bands.iter().all(|polygon| polygon.holes().len() == 1));
}

#[test]
fn a_convex_cell_is_cut_from_its_first_corner() {
    let square = lattice(2, 2, |point| point);
    let mesh = Mesh::from_curvilinear(&square, &[4.0, 0.0, 0.0, 0.0], 2, 2).unwrap();
    let lines = isopleth::lines(&mesh, &at([2.0])).unwrap();
    assert_eq!(lines.points(), [[0.5, 0.0], [0.5, 0.5], [0.0, 0.5]]);
}

/// Two by two cells, with the middle node moved and a value of x + 2 y. `mirror` multiplies x.
fn with_middle_at(middle: Point, mirror: f64, hole: Option<usize>) -> isopleth::Result<Mesh> {
    let mut points = lattice(3, 3, |point| point);
    points[4] = middle;
    let mut values: Vec<f64> = points.iter().map(|[x, y]| x + 2.0 * y).collect();
    if let Some(node) = hole {
        values[node] = f64::NAN;
    }
    for [x, _] in &mut points {
        *x *= mirror;
    }
    Mesh::from_curvilinear(&points, &values, 3, 3)
}

#[test]
fn a_concave_or_flat_corner_anywhere_in_a_cell_leaves_no_fold_and_no_slit() {
    let dents = [[0.25, 0.25], [1.75, 0.25], [1.75, 1.75], [0.25, 1.75]];
    let flat_corners = [[0.5, 0.5], [1.5, 0.5], [1.5, 1.5], [0.5, 1.5]];
    let levels = at([0.6, 2.4, 3.6, 5.4]);
    for middle in dents.into_iter().chain(flat_corners) {
        for mirror in [1.0, -1.0] {
            let mesh = with_middle_at(middle, mirror, None).unwrap();
            assert_eq!(mesh.triangle_count(), 8);
            check_bands(&isopleth::bands(&mesh, &levels).unwrap(), 4.0, []);
            let lines = isopleth::lines(&mesh, &levels).unwrap();
            assert_eq!(lines.len(), 4);
            check_lines(&lines, on_border(mesh.bounds()));
        }
    }
}

#[test]
fn a_concave_cell_with_a_missing_corner_keeps_only_a_triangle_that_is_inside_it() {
    let assert_area = |hole: usize, area: f64| {
        let mesh = with_middle_at([0.25, 0.25], 1.0, Some(hole)).unwrap();
        check_bands(&isopleth::bands(&mesh, &at([3.0])).unwrap(), area, []);
    };
    // The dented cell has an area of a quarter, and its diagonal runs from node 0 to node 4.
    assert_area(0, 4.0 - 0.25);
    // Each of the three convex cells keeps its outer half.
    assert_area(4, 1.5);
    // Half the dented cell goes, and the triangle of nodes 1, 2 and 4.
    assert_area(1, 4.0 - 0.125 - 0.125);
}

#[test]
fn a_curvilinear_grid_that_overlaps_itself_is_refused() {
    assert_refused(with_middle_at([2.5, 1.0], 1.0, None), "folds");
}

#[test]
fn a_curvilinear_grid_with_many_concave_cells_is_tiled() {
    for seed in 0..20 {
        // Points that move by under half a step can dent a cell, but cannot twist it.
        let points = jittered(8, 0.49, seed);
        let mut rng = fastrand::Rng::with_seed(seed);
        let values = sampled(8, 8, |_, _| rng.f64());
        let mesh = Mesh::from_curvilinear(&points, &values, 8, 8).unwrap();
        let bands = isopleth::bands(&mesh, &at([0.3, 0.6])).unwrap();
        check_bands(&bands, 1.0, points.into_iter().zip(values));
    }
}

#[test]
fn bands_tile_a_turned_lattice_whose_hull_is_all_slivers() {
    for seed in 0..120 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let side = rng.usize(4..9);
        let (sin, cos) = (6.0 * rng.f64()).sin_cos();
        let offset = [0.0, 1e3][rng.usize(..2)];
        let points = lattice(side, side, |indices| {
            let [x, y] = indices.map(|index| index / 10.0);
            [offset + cos * x - sin * y, offset + sin * x + cos * y]
        });
        let values = sampled(side, side, |_, _| match seed % 2 {
            0 => f64::from(rng.u8(..5)),
            _ => near_tie(&mut rng),
        });
        let contourer = match seed % 8 {
            0 | 1 => on(Backend::Gpu),
            2 | 3 => Contourer::new()
                .interpolation(Interpolation::Cubic)
                .tolerance(5e-3)
                .trace(TRACERS[rng.usize(..TRACERS.len())]),
            _ => Contourer::new(),
        };
        let mesh = Mesh::from_points(&points, &values).unwrap();
        let bands = contourer.bands(&mesh, &at([1.0, 2.0, 3.0])).unwrap();
        check_bands(&bands, ((side - 1) as f64 / 10.0).powi(2), []);
    }
}
