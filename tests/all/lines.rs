//! Lines on grids.

use std::ops::ControlFlow;

use isopleth::{Error, Grid, Levels, Saddle};

use crate::invariants::{assert_levels_never_cross, check_lines, on_border};
use crate::*;

const HOLE: f64 = f64::NAN;

fn paths(contourer: Contourer, grid: &Grid, level: f64) -> Vec<Vec<Point>> {
    let mut paths: Vec<_> = contourer
        .lines(grid, &at([level]))
        .unwrap()
        .iter()
        .map(|line| line.points().to_vec())
        .collect();
    paths.sort_by(|a, b| a.partial_cmp(b).unwrap());
    paths
}

fn noise(seed: u64, width: usize, height: usize) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(seed);
    sampled(width, height, |_, _| f64::from(rng.f32()))
}

#[test]
fn uniform_data_has_no_lines_and_says_why() {
    for backend in BACKENDS {
        let lines = on(backend)
            .lines(&grid(&[[3.0; 3]; 3]), &at([3.0]))
            .unwrap();
        assert!(lines.is_empty() && lines.report().notices[0].contains("flat, 3 everywhere"));
    }
    let missed = isopleth::lines(&grid(&[[0.0, 1.5]; 2]), &at([7.0])).unwrap();
    assert!(missed.report().notices[0].contains("from 0 to 1.5"));
}

#[test]
fn a_gradient_gives_a_straight_line_with_higher_values_on_its_left() {
    for backend in BACKENDS {
        assert_eq!(
            paths(on(backend), &grid(&[[0.0, 4.0, 8.0]; 3]), 5.0),
            [[[1.25, 2.0], [1.25, 1.0], [1.25, 0.0]]]
        );
    }
}

#[test]
fn a_peak_gives_a_ring_and_a_pit_gives_a_depression() {
    for (backend, sign) in BACKENDS
        .into_iter()
        .flat_map(|backend| [(backend, 1.0), (backend, -1.0)])
    {
        let field = grid(&[[0.0; 3], [0.0, 4.0 * sign, 0.0], [0.0; 3]]);
        for field in [field.clone(), field.flip_y()] {
            let lines = on(backend).lines(&field, &at([sign, 3.0 * sign])).unwrap();
            assert!(lines.iter().all(|line| line.is_closed()
                && line.points().len() == 5
                && line.encloses_depression() == (sign < 0.0)));
            assert!((total_length(&lines) - 4.0 * 2f64.sqrt()).abs() < 1e-12);
        }
    }
}

#[test]
fn at_a_saddle_the_corners_on_the_centres_side_stay_connected() {
    let saddle = grid(&[[4.0, 0.0], [0.0, 4.0]]);
    for backend in BACKENDS {
        assert_eq!(
            paths(on(backend), &saddle, 1.0),
            [[[0.25, 1.0], [0.0, 0.75]], [[0.75, 0.0], [1.0, 0.25]]]
        );
        assert_eq!(
            paths(on(backend), &saddle, 3.0),
            [[[0.25, 0.0], [0.0, 0.25]], [[0.75, 1.0], [1.0, 0.75]]]
        );
        // A centre on the level counts as above it.
        assert_eq!(
            paths(on(backend), &saddle, 2.0),
            [[[0.5, 0.0], [1.0, 0.5]], [[0.5, 1.0], [0.0, 0.5]]]
        );
    }
}

#[test]
fn the_asymptote_rule_goes_by_the_bilinear_saddle() {
    // The mean is 2.75, and the bilinear saddle's value is 10/11.
    let saddle = grid(&[[10.0, 0.0], [0.0, 1.0]]);
    for backend in BACKENDS {
        let joins_bottom_to_right = |rule, level| {
            paths(on(backend).saddle(rule), &saddle, level)
                .iter()
                .any(|path| path[0][1] == 0.0 && path[1][0] == 1.0)
        };
        assert!(
            joins_bottom_to_right(Saddle::Mean, 0.95)
                && joins_bottom_to_right(Saddle::Asymptote, 0.9)
        );
        assert!(!joins_bottom_to_right(Saddle::Asymptote, 0.95));
    }
}

#[test]
fn a_sample_on_the_level_counts_as_above() {
    for backend in BACKENDS {
        assert_eq!(
            paths(on(backend), &grid(&[[0.0, 1.0, 1.0]; 2]), 1.0),
            [[[1.0, 1.0], [1.0, 0.0]]]
        );
        // A summit on the level has no length, and a ridge on it is walked out and back.
        assert!(
            paths(
                on(backend),
                &grid(&[[0.0; 3], [0.0, 1.0, 0.0], [0.0; 3]]),
                1.0
            )
            .is_empty()
        );
        let ridge = on(backend)
            .lines(
                &grid(&[[0.0; 4], [0.0, 1.0, 1.0, 0.0], [0.0; 4]]),
                &at([1.0]),
            )
            .unwrap();
        assert_eq!(
            segments(&ridge),
            [(1.0, [1.0, 1.0], [2.0, 1.0]), (1.0, [2.0, 1.0], [1.0, 1.0])]
        );
    }
}

#[test]
fn a_cell_with_one_missing_corner_keeps_its_triangle() {
    for backend in BACKENDS {
        for hole in [HOLE, f64::INFINITY, -9999.0] {
            assert_eq!(
                paths(
                    on(backend),
                    &grid(&[[0.0, 4.0], [0.0, hole]]).with_nodata(-9999.0),
                    1.0
                ),
                [[[0.25, 0.75], [0.25, 0.0]]]
            );
        }
        assert!(paths(on(backend), &grid(&[[0.0, 4.0], [HOLE, HOLE]]), 1.0).is_empty());
    }
}

#[test]
fn every_sample_type_gives_the_same_line() {
    macro_rules! check {
        ($($type:ty),+) => {$(
            let samples = [0, 100, 0, 100].map(|value: u8| value as $type);
            for backend in BACKENDS {
                assert_eq!(paths(on(backend), &Grid::new(&samples, 2, 2).unwrap(), 25.0), [[[0.25, 1.0], [0.25, 0.0]]]);
            }
        )+};
    }
    check!(i8, i16, u16, i32, u32, i64, u64, f32, f64);
}

#[test]
fn uneven_and_falling_axes_place_the_line_and_keep_its_direction() {
    let field = grid(&[[0.0, 4.0, 8.0]; 2])
        .with_axes(&[0.0, 10.0, 50.0], &[7.0, 3.0])
        .unwrap();
    assert_eq!(
        paths(Contourer::new(), &field, 5.0),
        [[[20.0, 7.0], [20.0, 3.0]]]
    );
    assert!(
        grid(&[[0.0; 3]; 2])
            .with_axes(&[0.0, 2.0, 1.0], &[0.0, 1.0])
            .unwrap_err()
            .to_string()
            .contains("2 is followed by 1")
    );
}

#[test]
fn every_line_closes_or_ends_on_the_border_and_levels_never_cross() {
    // The widest is cut into several tiles each way.
    for (seed, width, height) in [(1, 2, 40), (2, 37, 23), (3, 700, 70)] {
        let field = Grid::from_vec(noise(seed, width, height), width, height).unwrap();
        let lines = isopleth::lines(&field, &at([0.2, 0.4, 0.6, 0.8])).unwrap();
        check_lines(&lines, on_border(field.bounds()));
        assert_levels_never_cross(&lines);
    }
}

#[test]
fn scaling_values_changes_nothing() {
    let values = noise(4, 30, 30);
    let scaled = |factor: f64| {
        let field = Grid::from_vec(
            values
                .iter()
                .map(|value| (2.0 * value - 1.0) * factor)
                .collect(),
            30,
            30,
        )
        .unwrap();
        segments(&isopleth::lines(&field, &at([0.25 * factor])).unwrap())
            .into_iter()
            .map(|(_, a, b)| (a, b))
            .collect::<Vec<_>>()
    };
    assert!(scaled(1.0) == scaled(2f64.powi(-900)) && scaled(1.0) == scaled(2f64.powi(1023)));
}

#[test]
fn flipping_the_rows_and_the_axis_together_changes_nothing() {
    let values = noise(5, 20, 15);
    let reversed: Vec<f64> = values.chunks(20).rev().flatten().copied().collect();
    let rounded = |field: Grid| {
        let all = segments(&isopleth::lines(&field, &at([0.5])).unwrap());
        all.into_iter()
            .map(|(_, a, b)| [a, b].map(|point| point.map(|v| (v * 1e9).round() as i64)))
            .collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(
        rounded(Grid::new(&values, 20, 15).unwrap()),
        rounded(Grid::new(&reversed, 20, 15).unwrap().flip_y())
    );
}

#[test]
fn neighbouring_crops_make_up_the_whole_bit_for_bit() {
    let field = Grid::from_vec(noise(6, 40, 30), 40, 30)
        .unwrap()
        .with_transform([5e5, 4e6], [0.3, 0.0], [0.0, -0.7])
        .unwrap();
    let of = |field: &Grid| segments(&isopleth::lines(field, &at([0.3, 0.6])).unwrap());
    let mut parts: Vec<_> = [0.0..=500_004.1, 500_004.1..=1e6]
        .into_iter()
        .flat_map(|x| of(&field.clone().crop(x, 0.0..=1e7).unwrap()))
        .collect();
    parts.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert_eq!(parts, of(&field));
}

#[test]
fn an_index_changes_no_geometry() {
    let values = sampled(300, 200, |x, y| {
        if (x - 200.0).hypot(y - 90.0) < 50.0 {
            HOLE
        } else {
            (x / 40.0).sin() + (y / 55.0).cos()
        }
    });
    let (plain, levels) = (Grid::new(&values, 300, 200).unwrap(), Levels::count(3));
    let area = |field: &Grid| {
        isopleth::bands(field, &levels)
            .unwrap()
            .iter()
            .map(|polygon| geo::Area::unsigned_area(&geo::Polygon::from(polygon)))
            .sum::<f64>()
    };
    let crop = |field: Grid<'static>| field.crop(45.0..=270.0, 20.0..=150.0).unwrap();
    let owned = Grid::from_vec(values.clone(), 300, 200).unwrap();
    for (plain, indexed) in [
        (plain.clone(), plain.indexed()),
        (crop(owned.clone()), crop(owned.indexed())),
    ] {
        assert_eq!(
            segments(&isopleth::lines(&indexed, &levels).unwrap()),
            segments(&isopleth::lines(&plain, &levels).unwrap())
        );
        assert!((area(&indexed) - area(&plain)).abs() < 1e-6);
    }
}

#[test]
fn the_progress_hook_can_cancel() {
    let field = Grid::from_vec(noise(7, 50, 200), 50, 200).unwrap();
    for backend in BACKENDS {
        assert!(matches!(
            on(backend)
                .on_progress(|_| ControlFlow::Break(()))
                .lines(&field, &at([0.5])),
            Err(Error::Cancelled)
        ));
    }
}

#[test]
fn an_option_that_does_not_apply_is_noted() {
    let lines = Contourer::new()
        .tolerance(0.1)
        .cells(4, 4)
        .lines(&grid(&[[0.0, 1.0]; 2]), &at([0.5]))
        .unwrap();
    assert_eq!(
        lines
            .report()
            .notices
            .iter()
            .filter(|notice| notice.contains("no effect"))
            .count(),
        2
    );
}
