//! Lines on grids.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use geo::Area;
use isopleth::{Backend, Contourer, Error, Grid, Levels, Saddle, Sample};

use crate::invariants::{assert_levels_never_cross, check_lines, on_border};
use crate::{BACKENDS, Point, at, grid, on, sampled, segments, total_length};

const HOLE: f64 = f64::NAN;

/// The points of each line at one level, sorted.
fn paths(contourer: Contourer, grid: &Grid, level: f64) -> Vec<Vec<Point>> {
    let lines = contourer.lines(grid, &at([level])).unwrap();
    let mut paths: Vec<_> = lines.iter().map(|line| line.points().to_vec()).collect();
    paths.sort_by(|a, b| a.partial_cmp(b).unwrap());
    paths
}

fn segments_of(grid: &Grid, levels: &Levels) -> Vec<(f64, Point, Point)> {
    segments(&isopleth::lines(grid, levels).unwrap())
}

fn noise(seed: u64, width: usize, height: usize) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(seed);
    sampled(width, height, |_, _| f64::from(rng.f32()))
}

fn noisy_grid(seed: u64, width: usize, height: usize) -> Grid<'static> {
    Grid::from_vec(noise(seed, width, height), width, height).unwrap()
}

#[test]
fn uniform_data_has_no_lines_and_says_why() {
    let flat = grid(&[[3.0; 3]; 3]);
    for backend in BACKENDS {
        let lines = on(backend).lines(&flat, &at([3.0])).unwrap();
        assert!(lines.is_empty());
        assert!(lines.report().notices[0].contains("flat, 3 everywhere"));
    }
    let missed = isopleth::lines(&grid(&[[0.0, 1.5]; 2]), &at([7.0])).unwrap();
    assert!(missed.report().notices[0].contains("from 0 to 1.5"));
}

#[test]
fn a_gradient_gives_a_straight_line_with_higher_values_on_its_left() {
    let slope = grid(&[[0.0, 4.0, 8.0]; 3]);
    for backend in BACKENDS {
        let expected = [[[1.25, 2.0], [1.25, 1.0], [1.25, 0.0]]];
        assert_eq!(paths(on(backend), &slope, 5.0), expected);
    }
}

/// Checks the two rings round a sample of this height, in a grid and in its mirror image.
fn check_rings_round(height: f64, backend: Backend) {
    let field = grid(&[[0.0; 3], [0.0, height, 0.0], [0.0; 3]]);
    let levels = at([0.25 * height, 0.75 * height]);
    for field in [field.clone(), field.flip_y()] {
        let lines = on(backend).lines(&field, &levels).unwrap();
        for line in lines.iter() {
            assert!(line.is_closed());
            assert_eq!(line.points().len(), 5);
            assert_eq!(line.encloses_depression(), height < 0.0);
        }
        assert!((total_length(&lines) - 4.0 * 2f64.sqrt()).abs() < 1e-12);
    }
}

#[test]
fn a_peak_gives_a_ring_and_a_pit_gives_a_depression() {
    for backend in BACKENDS {
        check_rings_round(4.0, backend);
        check_rings_round(-4.0, backend);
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
            let paths = paths(on(backend).saddle(rule), &saddle, level);
            paths
                .iter()
                .any(|path| path[0][1] == 0.0 && path[1][0] == 1.0)
        };
        assert!(joins_bottom_to_right(Saddle::Mean, 0.95));
        assert!(joins_bottom_to_right(Saddle::Asymptote, 0.9));
        assert!(!joins_bottom_to_right(Saddle::Asymptote, 0.95));
    }
}

#[test]
fn a_sample_on_the_level_counts_as_above() {
    let plateau = grid(&[[0.0, 1.0, 1.0]; 2]);
    let summit = grid(&[[0.0; 3], [0.0, 1.0, 0.0], [0.0; 3]]);
    let ridge = grid(&[[0.0; 4], [0.0, 1.0, 1.0, 0.0], [0.0; 4]]);
    for backend in BACKENDS {
        assert_eq!(
            paths(on(backend), &plateau, 1.0),
            [[[1.0, 1.0], [1.0, 0.0]]]
        );
        // A summit on the level has no length, and a ridge on it is walked out and back.
        assert!(paths(on(backend), &summit, 1.0).is_empty());
        let round_ridge = on(backend).lines(&ridge, &at([1.0])).unwrap();
        assert_eq!(
            segments(&round_ridge),
            [(1.0, [1.0, 1.0], [2.0, 1.0]), (1.0, [2.0, 1.0], [1.0, 1.0])]
        );
    }
}

#[test]
fn a_cell_with_one_missing_corner_keeps_its_triangle() {
    for backend in BACKENDS {
        for hole in [HOLE, f64::INFINITY, -9999.0] {
            let cell = grid(&[[0.0, 4.0], [0.0, hole]]).with_nodata(-9999.0);
            assert_eq!(
                paths(on(backend), &cell, 1.0),
                [[[0.25, 0.75], [0.25, 0.0]]]
            );
        }
        let with_two_holes = grid(&[[0.0, 4.0], [HOLE, HOLE]]);
        assert!(paths(on(backend), &with_two_holes, 1.0).is_empty());
    }
}

#[test]
fn every_sample_type_gives_the_same_line() {
    fn check<T: Sample>(low: T, high: T) {
        let samples = [low, high, low, high];
        let cell = Grid::new(&samples, 2, 2).unwrap();
        for backend in BACKENDS {
            assert_eq!(
                paths(on(backend), &cell, 25.0),
                [[[0.25, 1.0], [0.25, 0.0]]]
            );
        }
    }
    check::<i8>(0, 100);
    check::<i16>(0, 100);
    check::<u16>(0, 100);
    check::<i32>(0, 100);
    check::<u32>(0, 100);
    check::<i64>(0, 100);
    check::<u64>(0, 100);
    check::<f32>(0.0, 100.0);
    check::<f64>(0.0, 100.0);
}

#[test]
fn uneven_and_falling_axes_place_the_line_and_keep_its_direction() {
    let slope = grid(&[[0.0, 4.0, 8.0]; 2]);
    let field = slope.with_axes(&[0.0, 10.0, 50.0], &[7.0, 3.0]).unwrap();
    assert_eq!(
        paths(Contourer::new(), &field, 5.0),
        [[[20.0, 7.0], [20.0, 3.0]]]
    );
}

#[test]
fn an_axis_that_turns_back_is_refused() {
    let refused = grid(&[[0.0; 3]; 2]).with_axes(&[0.0, 2.0, 1.0], &[0.0, 1.0]);
    let cause = refused.unwrap_err().to_string();
    assert!(cause.contains("2 is followed by 1"), "{cause}");
}

#[test]
fn every_line_closes_or_ends_on_the_border_and_levels_never_cross() {
    // The widest is cut into several tiles each way.
    for (seed, width, height) in [(1, 2, 40), (2, 37, 23), (3, 700, 70)] {
        let field = noisy_grid(seed, width, height);
        let lines = isopleth::lines(&field, &at([0.2, 0.4, 0.6, 0.8])).unwrap();
        check_lines(&lines, on_border(field.bounds()));
        assert_levels_never_cross(&lines);
    }
}

#[test]
fn scaling_values_changes_nothing() {
    let values = noise(4, 30, 30);
    let paths_when_scaled = |factor: f64| {
        let scaled = values.iter().map(|value| (2.0 * value - 1.0) * factor);
        let field = Grid::from_vec(scaled.collect(), 30, 30).unwrap();
        paths(Contourer::new(), &field, 0.25 * factor)
    };
    for factor in [2f64.powi(-900), 2f64.powi(1023)] {
        assert_eq!(paths_when_scaled(factor), paths_when_scaled(1.0));
    }
}

#[test]
fn flipping_the_rows_and_the_axis_together_changes_nothing() {
    let rounded = |point: Point| point.map(|coordinate| (coordinate * 1e9).round() as i64);
    let rounded_segments = |field: &Grid| -> BTreeSet<_> {
        let segments = segments_of(field, &at([0.5])).into_iter();
        segments
            .map(|(_, from, to)| [rounded(from), rounded(to)])
            .collect()
    };
    let values = noise(5, 20, 15);
    let reversed: Vec<f64> = values.chunks(20).rev().flatten().copied().collect();
    let upright = Grid::new(&values, 20, 15).unwrap();
    let flipped = Grid::new(&reversed, 20, 15).unwrap().flip_y();
    assert_eq!(rounded_segments(&upright), rounded_segments(&flipped));
}

#[test]
fn neighbouring_crops_make_up_the_whole_bit_for_bit() {
    let whole = noisy_grid(6, 40, 30)
        .with_transform([5e5, 4e6], [0.3, 0.0], [0.0, -0.7])
        .unwrap();
    let levels = at([0.3, 0.6]);
    let mut from_crops = Vec::new();
    for x in [0.0..=500_004.1, 500_004.1..=1e6] {
        let crop = whole.clone().crop(x, 0.0..=1e7).unwrap();
        from_crops.extend(segments_of(&crop, &levels));
    }
    from_crops.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert_eq!(from_crops, segments_of(&whole, &levels));
}

fn area_of_bands(field: &Grid, levels: &Levels) -> f64 {
    let bands = isopleth::bands(field, levels).unwrap();
    let shapes = bands.iter().map(geo::Polygon::from);
    shapes.map(|shape| shape.unsigned_area()).sum()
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
    let levels = Levels::count(3);
    let assert_same = |plain: &Grid, indexed: &Grid| {
        assert_eq!(segments_of(indexed, &levels), segments_of(plain, &levels));
        assert!((area_of_bands(indexed, &levels) - area_of_bands(plain, &levels)).abs() < 1e-6);
    };

    let borrowed = Grid::new(&values, 300, 200).unwrap();
    assert_same(&borrowed, &borrowed.clone().indexed());

    let crop = |field: Grid<'static>| field.crop(45.0..=270.0, 20.0..=150.0).unwrap();
    let owned = Grid::from_vec(values.clone(), 300, 200).unwrap();
    assert_same(&crop(owned.clone()), &crop(owned.indexed()));
}

#[test]
fn the_progress_hook_can_cancel() {
    let field = noisy_grid(7, 50, 200);
    for backend in BACKENDS {
        let contourer = on(backend).on_progress(|_| ControlFlow::Break(()));
        let result = contourer.lines(&field, &at([0.5]));
        assert!(matches!(result, Err(Error::Cancelled)));
    }
}

#[test]
fn an_option_that_does_not_apply_is_noted() {
    let contourer = Contourer::new().tolerance(0.1).cells(4, 4);
    let lines = contourer
        .lines(&grid(&[[0.0, 1.0]; 2]), &at([0.5]))
        .unwrap();
    let notices = lines.report().notices.iter();
    assert_eq!(
        notices
            .filter(|notice| notice.contains("no effect"))
            .count(),
        2
    );
}
