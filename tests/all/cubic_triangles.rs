//! Meshes that are cubic on each triangle.

use geo::{Area, ConvexHull};
use isopleth::{Contourer, Interpolation, Levels, Lines, Mesh, Trace};
use rayon::prelude::*;

use crate::invariants::{assert_levels_never_cross, check_bands, check_lines, on_border};
use crate::meshes::{TRACERS, jittered, lattice};
use crate::{Point, along, at, greatest_residual, near_tie};

fn cubic(tolerance: f64) -> Contourer {
    Contourer::new()
        .interpolation(Interpolation::Cubic)
        .tolerance(tolerance)
}

fn mesh_of(points: &[Point], field: impl Fn(f64, f64) -> f64) -> Mesh {
    let values: Vec<f64> = points.iter().map(|&[x, y]| field(x, y)).collect();
    Mesh::from_points(points, &values).unwrap()
}

#[test]
fn errors_fall_with_the_cube_of_the_spacing() {
    let wave = |x: f64, y: f64| (3.0 * x).sin() * (2.0 * y + 0.3).cos();
    let error = |side: usize| {
        let mesh = mesh_of(&jittered(side, 0.3, side as u64), wave);
        let lines = cubic(1e-6).lines(&mesh, &Levels::count(8)).unwrap();
        greatest_residual(&lines, wave)
    };
    let order = (error(11) / error(41)).log(4.0);
    assert!(order > 2.7, "{order}");
}

/// Checks and returns a quadratic's lines in the triangle under x + y = 4.
#[track_caller]
fn in_one_triangle(level: f64, field: fn(f64, f64) -> f64) -> Lines {
    let corners = [[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]];
    // Central differences are exact for a quadratic.
    let gradients = corners.map(|[x, y]| {
        let in_x = (field(x + 1.0, y) - field(x - 1.0, y)) / 2.0;
        let in_y = (field(x, y + 1.0) - field(x, y - 1.0)) / 2.0;
        [in_x, in_y]
    });
    let mesh = mesh_of(&corners, field).with_gradients(&gradients).unwrap();
    let lines = cubic(1e-5).lines(&mesh, &at([level])).unwrap();
    check_lines(&lines, |[x, y]| x.min(y).min(4.0 - x - y).abs() < 1e-9);
    assert!(along(&lines).all(|([x, y], _)| (field(x, y) - level).abs() < 6e-5));
    lines
}

#[test]
fn every_way_of_crossing_one_triangle_is_traced() {
    let no_crossing = in_one_triangle(0.25, |x, y| (x - 1.0).powi(2) + (y - 1.0).powi(2));
    assert_eq!(no_crossing.len(), 1);
    let two_crossings = in_one_triangle(1.0, |x, y| x * x + y * y);
    assert_eq!(two_crossings.len(), 1);
    let two_on_one_side = in_one_triangle(1.5, |x, y| (x - 1.5).powi(2) - y / 4.0);
    assert_eq!(two_on_one_side.len(), 2);
    let two_on_two_sides = in_one_triangle(1.0, |x, y| (x + y - 2.0).powi(2));
    assert_eq!(two_on_two_sides.len(), 2);
    let beside_a_saddle = in_one_triangle(0.01, |x, y| (x - 1.0) * (y - 1.0));
    assert_eq!(beside_a_saddle.len(), 2);
    let through_a_saddle = in_one_triangle(0.0, |x, y| (x - 1.1) * (y - 0.9));
    assert_eq!(through_a_saddle.len(), 2);
    let six_crossings = in_one_triangle(2.0, |x, y| (x - 1.2).powi(2) + (y - 1.2).powi(2));
    assert_eq!(six_crossings.len(), 3);
}

#[test]
fn a_line_that_is_tangent_to_a_side_is_traced() {
    let circle = in_one_triangle(0.25, |x, y| (x - 1.5).powi(2) + (y - 0.5).powi(2));
    let parabola = in_one_triangle(0.0, |x, y| y - (x - 1.0).powi(2) / 2.0);
    // Rounding decides whether it breaks where it touches.
    assert!(matches!(circle.len(), 1 | 2));
    assert!(matches!(parabola.len(), 1 | 2));
}

#[test]
fn with_its_equation_a_cubic_is_reproduced_and_each_tracer_follows_it() {
    let field = |x: f64, y: f64| x.powi(3) + 2.0 * x * y * y - y;
    let gradient = |&[x, y]: &Point| [3.0 * x * x + 2.0 * y * y, 4.0 * x * y - 1.0];
    let error = |mesh: &Mesh, trace| {
        let contourer = cubic(1e-7).trace(trace);
        let lines = contourer.lines(mesh, &at([-0.4, 0.1, 0.8])).unwrap();
        check_lines(&lines, on_border(mesh.bounds()));
        greatest_residual(&lines, field)
    };

    let points = jittered(5, 0.3, 5);
    let gradients: Vec<Point> = points.iter().map(gradient).collect();
    let plain = mesh_of(&points, field).with_gradients(&gradients).unwrap();
    let plain_error = error(&plain, Trace::Intercept);
    assert!(plain_error > 1e-5);

    let solved = plain
        .clone()
        .with_pde_text("uxx + uyy = k x", &[("k", 10.0)])
        .unwrap();
    assert!(error(&solved, Trace::Intercept) < 1e-9);
    assert!(error(&solved, Trace::Sode) < 5e-3);
    assert!(error(&solved, Trace::Odea) < 5e-4);
    assert!(error(&solved, Trace::Aodea) < 2e-6);

    // An equation that says nothing of the surface leaves the usual choice.
    let uninformed = plain.with_pde(|jet| jet.x);
    assert_eq!(error(&uninformed, Trace::Intercept), plain_error);
}

/// Points in the unit square that make regular triangles, thin ones, or some of each.
fn awkward_points(rng: &mut fastrand::Rng) -> Vec<Point> {
    let side = rng.usize(2..5);
    let reach = [0.0, 1e-13, 1e-7, 0.45][rng.usize(..4)];
    let mut points = jittered(side, reach, rng.u64(..));
    for _ in 0..rng.usize(..3) {
        // A point beside another, or beside the line between two.
        let [a, b] = [0; 2].map(|_| points[rng.usize(..points.len())]);
        let share = [0.0, 0.5, rng.f64()][rng.usize(..3)];
        let gap = 10f64.powi(-rng.i32(2..16));
        points.push([0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]) + gap * rng.f64()));
    }
    points
}

/// Values from about 0 to 4, with ties, plateaus, or lines that follow or touch the edges.
fn awkward_values(points: &[Point], rng: &mut fastrand::Rng) -> Vec<f64> {
    let kind = rng.u8(..7);
    let value = |&[x, y]: &Point| match kind {
        0 => f64::from(rng.u8(..5)),
        1 => near_tie(rng),
        2 => f64::from(rng.u8(1..3)),
        3 => 2.0 * (x + y),
        4 => 1.0 + 4.0 * ((x - 0.5).powi(2) + (y - 0.5).powi(2)),
        5 => 1.0 + 2.0 * y - 4.0 * (x - 0.25).powi(2),
        _ => 4.0 * rng.f64(),
    };
    points.iter().map(value).collect()
}

/// The whole numbers, some of them with other levels a few ulps or a little more away.
fn crowded_levels(rng: &mut fastrand::Rng) -> Levels {
    let mut levels = vec![1.0, 2.0, 3.0, 4.0 * rng.f64()];
    for _ in 0..rng.usize(..4) {
        let beside = levels[rng.usize(..levels.len())];
        let gap = 2f64.powi(-rng.i32(20..53));
        levels.push(if rng.bool() {
            beside + gap
        } else {
            beside - gap
        });
    }
    Levels::list(levels)
}

/// Turns the points, and moves them to where rounding is coarser.
fn displace(points: &mut [Point], rng: &mut fastrand::Rng) {
    let angle = if rng.bool() { 0.0 } else { 6.0 * rng.f64() };
    let (sin, cos) = angle.sin_cos();
    let offset = [0.0, 1e3, 5e6][rng.usize(..3)];
    for point in points {
        let [x, y] = *point;
        *point = [offset + cos * x - sin * y, offset + sin * x + cos * y];
    }
}

fn area_of_hull(points: &[Point]) -> f64 {
    let points = geo::MultiPoint::from(points.to_vec());
    points.convex_hull().unsigned_area()
}

/// Repair examines only the vertices that are marked, so this fails if a mark is missing.
#[test]
fn ties_thin_triangles_and_crowded_levels_give_valid_lines_and_bands() {
    (0..150).into_par_iter().for_each(|seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut points = awkward_points(&mut rng);
        let values = awkward_values(&points, &mut rng);
        displace(&mut points, &mut rng);
        let mesh = Mesh::from_points(&points, &values).unwrap();
        let levels = crowded_levels(&mut rng);
        let tolerance = [0.3, 0.02, 0.003][rng.usize(..3)];
        let contourer = cubic(tolerance).trace(TRACERS[rng.usize(..TRACERS.len())]);

        let lines = contourer.lines(&mesh, &levels).unwrap();
        assert_levels_never_cross(&lines);
        let bands = contourer.bands(&mesh, &levels).unwrap();
        check_bands(&bands, area_of_hull(&points), []);
    });
}

#[test]
fn a_triangle_takes_thousands_of_levels() {
    let mesh = mesh_of(&lattice(2, 2, |point| point), |x, y| x + y);
    let levels = Levels::stepped(0.0005, 0.0005, 1.9995);
    let bands = cubic(1e-3).bands(&mesh, &levels).unwrap();
    assert_eq!(bands.len(), 4000);
    check_bands(&bands, 1.0, []);
}
