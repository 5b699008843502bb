//! Patches on grids, meshes, scattered points and cubic triangles.

use isopleth::{Interpolation, Mesh, Trace};

use crate::invariants::{assert_levels_never_cross, check_bands, check_lines, on_border};
use crate::*;

const PATCHES: [Interpolation; 3] = [
    Interpolation::Bilinear,
    Interpolation::Cubic,
    Interpolation::Quintic,
];

fn cubic() -> Contourer {
    Contourer::new().interpolation(Interpolation::Cubic)
}

/// The greatest difference between a level and the true field on its lines' vertices.
fn residual(lines: &Lines, field: impl Fn(f64, f64) -> f64) -> f64 {
    assert!(!lines.is_empty());
    lines
        .iter()
        .flat_map(|line| {
            line.points()
                .iter()
                .map(move |&point| (point, line.level()))
        })
        .map(|([x, y], level)| (field(x, y) - level).abs())
        .fold(0.0, f64::max)
}

/// `n` by `n` points on the unit square, the inner ones moved at random.
fn jittered(n: usize) -> Vec<Point> {
    let mut rng = fastrand::Rng::with_seed(n as u64);
    let mut place = |i: usize| {
        (i as f64
            + if i.is_multiple_of(n - 1) {
                0.0
            } else {
                0.6 * (rng.f64() - 0.5)
            })
            / (n - 1) as f64
    };
    (0..n * n).map(|i| [place(i % n), place(i / n)]).collect()
}

fn mesh_of(points: &[Point], field: impl Fn(f64, f64) -> f64) -> Mesh {
    Mesh::from_points(
        points,
        &points.iter().map(|&[x, y]| field(x, y)).collect::<Vec<_>>(),
    )
    .unwrap()
}

#[test]
fn each_patch_reproduces_its_degree_on_uneven_axes() {
    let axis: Vec<f64> = (0..12).map(|i| (f64::from(i) / 11.0).powf(1.3)).collect();
    for (interpolation, degree) in PATCHES.into_iter().zip([1, 3, 5]) {
        let field = |x: f64, y: f64| (x - 0.3).powi(degree) * (y + 0.5).powi(degree) + x - 0.7 * y;
        let samples = Grid::from_vec(
            sampled(12, 12, |i, j| field(axis[i as usize], axis[j as usize])),
            12,
            12,
        )
        .unwrap()
        .with_axes(&axis, &axis)
        .unwrap();
        let lines = Contourer::new()
            .interpolation(interpolation)
            .tolerance(1e-7)
            .lines(&samples, &at([-0.2, 0.1, 0.6]))
            .unwrap();
        assert!(
            residual(&lines, field) < 1e-9,
            "{interpolation:?}: {}",
            residual(&lines, field)
        );
    }
}

#[test]
fn errors_fall_at_the_order_of_each_surface() {
    let field = |x: f64, y: f64| (3.0 * x).sin() * (2.0 * y + 0.3).cos();
    let on_grid = |interpolation, n: usize| {
        let step = 1.0 / (n - 1) as f64;
        let samples = Grid::from_vec(sampled(n, n, |i, j| field(i * step, j * step)), n, n)
            .unwrap()
            .with_transform([0.0; 2], [step, 0.0], [0.0, step])
            .unwrap();
        residual(
            &Contourer::new()
                .interpolation(interpolation)
                .tolerance(1e-7)
                .lines(&samples, &Levels::count(8))
                .unwrap(),
            field,
        )
    };
    for (interpolation, order) in PATCHES.into_iter().zip([2.0, 4.0, 6.0]) {
        let observed = (on_grid(interpolation, 11) / on_grid(interpolation, 21)).log2();
        assert!(observed > order - 0.7, "{interpolation:?}: {observed}");
    }
    let on_mesh = |n: usize| {
        residual(
            &cubic()
                .tolerance(1e-6)
                .lines(&mesh_of(&jittered(n), field), &Levels::count(8))
                .unwrap(),
            field,
        )
    };
    assert!((on_mesh(11) / on_mesh(41)).log2() / 2.0 > 2.7);
}

#[test]
fn a_patch_shows_a_loop_inside_one_cell() {
    let bowl = |x: f64, y: f64| (x - 2.5).powi(2) + (y - 2.4).powi(2);
    let lines = cubic()
        .lines(
            &Grid::from_vec(sampled(6, 6, bowl), 6, 6).unwrap(),
            &at([0.01]),
        )
        .unwrap();
    assert!(
        lines.len() == 1
            && lines.get(0).unwrap().encloses_depression()
            && residual(&lines, bowl) < 1e-6
    );
}

#[test]
fn a_crop_has_the_same_patches_as_the_whole() {
    let mut rng = fastrand::Rng::with_seed(2);
    let (whole, contourer) = (
        Grid::from_vec(sampled(24, 8, |_, _| rng.f64()), 24, 8).unwrap(),
        Contourer::new()
            .interpolation(Interpolation::Quintic)
            .tolerance(1e-4),
    );
    let length_of = |field: &Grid| total_length(&contourer.lines(field, &at([0.5])).unwrap());
    let parts: f64 = [0.0..=11.0, 11.0..=23.0]
        .into_iter()
        .map(|x| length_of(&whole.clone().crop(x, 0.0..=7.0).unwrap()))
        .sum();
    assert!((parts - length_of(&whole)).abs() < 1e-6);
}

#[test]
fn patches_tile_the_domain_beside_holes_and_cliffs() {
    for (seed, interpolation) in (0..9).zip(PATCHES.into_iter().cycle()) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let values = sampled(7, 7, |x, y| {
            if (x, y) == (2.0, 4.0) {
                f64::NAN
            } else {
                f64::from(rng.u8(..3)) + if x > 4.0 { 9.0 } else { 0.0 }
            }
        });
        let (field, contourer) = (
            Grid::new(&values, 7, 7).unwrap(),
            Contourer::new()
                .interpolation(interpolation)
                .tolerance(0.02),
        );
        check_bands(
            &contourer.bands(&field, &at([1.0, 2.0, 5.0])).unwrap(),
            34.0,
            [],
        );
        assert_levels_never_cross(
            &contourer
                .lines(&field, &Levels::stepped(0.5, 0.5, 10.0))
                .unwrap(),
        );
    }
}

#[test]
fn a_mesh_takes_either_winding_and_leaves_out_missing_values() {
    let points = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [8.0, 0.0]];
    let mesh = Mesh::new(
        &points,
        &[0.0, 4.0, 4.0, 0.0, f64::NAN],
        &[[0, 1, 2], [0, 3, 2], [1, 4, 2]],
    )
    .unwrap();
    for backend in BACKENDS {
        assert_eq!(
            on(backend).lines(&mesh, &at([1.0])).unwrap().points(),
            [[1.0, 4.0], [1.0, 1.0], [1.0, 0.0]]
        );
        check_bands(
            &on(backend).bands(&mesh, &at([1.0])).unwrap(),
            16.0,
            [([0.5, 2.0], 0.5)],
        );
    }
}

#[test]
fn impossible_meshes_are_refused_by_cause() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    let cause = |mesh: isopleth::Result<Mesh>| mesh.unwrap_err().to_string();
    assert!(cause(Mesh::new(&points, &[0.0; 4], &[[0, 1, 2], [0, 1, 3]])).contains("folds"));
    assert!(cause(Mesh::new(&points, &[0.0; 4], &[[0, 1, 9]])).contains("node 9"));
    assert!(
        cause(Mesh::from_points(
            &[[0.0, 0.0], [1.0, 2.0], [2.0, 4.0]],
            &[0.0; 3]
        ))
        .contains("one line")
    );
}

#[test]
fn repeated_points_are_averaged_and_long_edges_can_be_dropped() {
    let mesh = Mesh::from_points(
        &[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 0.0], [9.0, 9.0]],
        &[0.0, 1.0, 0.0, 3.0, 0.0],
    )
    .unwrap();
    assert_eq!(
        isopleth::lines(&mesh.with_max_edge(2.0).unwrap(), &at([1.0]))
            .unwrap()
            .points(),
        [[0.5, 0.5], [0.5, 0.0]]
    );
}

#[test]
fn a_curvilinear_annulus_closes_across_its_seam() {
    let points: Vec<Point> = (0..3 * 33)
        .map(|i| {
            (
                1.0 + f64::from(i / 33),
                f64::from(i % 33 % 32) * std::f64::consts::TAU / 32.0,
            )
        })
        .map(|(r, a)| [r * a.cos(), r * a.sin()])
        .collect();
    let mesh = Mesh::from_curvilinear(&points, &sampled(33, 3, |_, ring| ring), 33, 3).unwrap();
    let bands = isopleth::bands(&mesh, &at([0.5])).unwrap();
    check_bands(
        &bands,
        8.0 * 16.0 * (std::f64::consts::TAU / 32.0).sin(),
        [],
    );
    assert!(bands.len() == 2 && bands.iter().all(|polygon| polygon.holes().len() == 1));
}

#[test]
fn bands_tile_a_turned_lattice_whose_hull_is_all_slivers() {
    for seed in 0..120 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (n, (sin, cos), offset) = (
            rng.usize(4..9),
            (6.0 * rng.f64()).sin_cos(),
            [0.0, 1e3][rng.usize(..2)],
        );
        let points: Vec<Point> = (0..n * n)
            .map(|i| [i % n, i / n].map(|k| k as f64 / 10.0))
            .map(|[i, j]| [offset + cos * i - sin * j, offset + sin * i + cos * j])
            .collect();
        let values = sampled(n, n, |_, _| {
            f64::from(rng.u8(..5))
                + if seed % 2 == 0 {
                    0.0
                } else {
                    f64::from(rng.i8(-2..3)) * 2f64.powi(-rng.i32(25..53))
                }
        });
        let contourer = match seed % 8 {
            0 | 1 => on(Backend::Gpu),
            2 | 3 => cubic()
                .tolerance(5e-3)
                .trace([Trace::Intercept, Trace::Sode, Trace::Odea, Trace::Aodea][rng.usize(..4)]),
            _ => Contourer::new(),
        };
        check_bands(
            &contourer
                .bands(
                    &Mesh::from_points(&points, &values).unwrap(),
                    &at([1.0, 2.0, 3.0]),
                )
                .unwrap(),
            ((n - 1) as f64 / 10.0).powi(2),
            [],
        );
    }
}

#[test]
fn every_way_of_crossing_one_triangle_is_traced() {
    let corners = [[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]];
    type Case = (&'static str, fn(f64, f64) -> f64, f64, usize);
    #[rustfmt::skip]
    let cases: [Case; 9] = [
        ("no crossing", |x, y| (x - 1.0).powi(2) + (y - 1.0).powi(2), 0.25, 1),
        ("an inner tangent", |x, y| (x - 1.5).powi(2) + (y - 0.5).powi(2), 0.25, 1),
        ("two", |x, y| x * x + y * y, 1.0, 1),
        ("three, one a tangent", |x, y| y - (x - 1.0).powi(2) / 2.0, 0.0, 1),
        ("2-1-1", |x, y| (x - 1.5).powi(2) - y / 4.0, 1.5, 2),
        ("2-2-0", |x, y| (x + y - 2.0).powi(2), 1.0, 2),
        ("4-0-0 by a saddle", |x, y| (x - 1.0) * (y - 1.0), 0.01, 2),
        ("a saddle on the level", |x, y| (x - 1.1) * (y - 0.9), 0.0, 2),
        ("six", |x, y| (x - 1.2).powi(2) + (y - 1.2).powi(2), 2.0, 3),
    ];
    for (name, field, level, count) in cases {
        // Central differences are exact for a quadratic.
        let gradients = corners.map(|[x, y]| {
            [
                (field(x + 1.0, y) - field(x - 1.0, y)) / 2.0,
                (field(x, y + 1.0) - field(x, y - 1.0)) / 2.0,
            ]
        });
        let mesh = mesh_of(&corners, field).with_gradients(&gradients).unwrap();
        let lines = cubic().tolerance(1e-5).lines(&mesh, &at([level])).unwrap();
        check_lines(&lines, |[x, y]| x.min(y).min(4.0 - x - y).abs() < 1e-9);
        assert!(
            lines.len() == count || name.contains("tangent") && lines.len() <= count + 1,
            "{name}: {} lines",
            lines.len()
        );
        assert!(
            along(&lines).all(|([x, y], _)| (field(x, y) - level).abs() < 6e-5),
            "{name}"
        );
    }
}

#[test]
fn with_its_equation_a_cubic_is_reproduced_and_each_tracer_follows_it() {
    let field = |x: f64, y: f64| x.powi(3) + 2.0 * x * y * y - y;
    let points = jittered(5);
    let gradients: Vec<Point> = points
        .iter()
        .map(|&[x, y]| [3.0 * x * x + 2.0 * y * y, 4.0 * x * y - 1.0])
        .collect();
    let plain = mesh_of(&points, field).with_gradients(&gradients).unwrap();
    let solved = plain
        .clone()
        .with_pde_text("uxx + uyy = k x", &[("k", 10.0)])
        .unwrap();
    let error = |mesh: &Mesh, trace| {
        let lines = cubic()
            .trace(trace)
            .tolerance(1e-7)
            .lines(mesh, &at([-0.4, 0.1, 0.8]))
            .unwrap();
        check_lines(&lines, on_border(mesh.bounds()));
        residual(&lines, field)
    };
    assert!(error(&solved, Trace::Intercept) < 1e-9 && error(&plain, Trace::Intercept) > 1e-5);
    assert!(
        error(&solved, Trace::Sode) < 5e-3
            && error(&solved, Trace::Odea) < 5e-4
            && error(&solved, Trace::Aodea) < 2e-6
    );
    // An equation that says nothing of the surface leaves the usual choice.
    assert_eq!(
        error(&plain.clone().with_pde(|jet| jet.x), Trace::Intercept),
        error(&plain, Trace::Intercept)
    );
}
