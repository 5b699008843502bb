//! Grids as other programs hold them, the conventions they may want, and results as arrays.

use isopleth::{
    Contourer, Error, Field, FieldSize, FormulaField, Function, Grid, Interpolation, Levels, Mesh,
    NoticeKind, Setting, Split, Ties,
};

use crate::invariants::check_bands;
use crate::outlines::{area_by_band, band_borders, rough_terrain};
use crate::*;

const WIDTH: usize = 37;
const HEIGHT: usize = 23;

#[test]
fn any_order_in_memory_gives_the_same_lines() {
    let values: Vec<f32> = rough_terrain(1, WIDTH, HEIGHT)
        .iter()
        .map(|&v| v as f32)
        .collect();
    let levels = at([1.0, 2.5]);
    let expected = isopleth::lines(&Grid::new(&values, WIDTH, HEIGHT).unwrap(), &levels).unwrap();

    let [width, height] = [WIDTH as isize, HEIGHT as isize];
    let orders = [
        [height, 1],
        [-1, width],
        [1, -width],
        [-3, -4 * width],
        [1, width + 5],
    ];
    for strides in orders {
        let offset = |index: usize| {
            (index % WIDTH) as isize * strides[0] + (index / WIDTH) as isize * strides[1]
        };
        let first = (0..values.len()).map(offset).min().unwrap();
        let last = (0..values.len()).map(offset).max().unwrap();
        let mut memory = vec![1e9_f32; (last - first + 1) as usize];
        for (index, &value) in values.iter().enumerate() {
            memory[(offset(index) - first) as usize] = value;
        }

        let grid = Grid::from_strided(&memory, WIDTH, HEIGHT, strides).unwrap();
        let lines = isopleth::lines(&grid, &levels).unwrap();
        assert_eq!(lines.points(), expected.points(), "{strides:?}");
        let too_short = Grid::from_strided(&memory[1..], WIDTH, HEIGHT, strides);
        assert!(too_short.unwrap_err().to_string().contains("elements"));
    }
}

#[test]
fn a_stride_of_zero_repeats_a_row() {
    let grid = Grid::from_strided(&[0, 2], 2, 4, [1, 0]).unwrap();
    assert_eq!(
        total_length(&isopleth::lines(&grid, &at([1.0])).unwrap()),
        3.0
    );
    assert!(Grid::from_strided(&[0, 2], 2, 4, [isize::MIN, isize::MAX]).is_err());
}

#[test]
fn a_masked_sample_is_a_hole_like_any_other() {
    let with_holes = rough_terrain(2, WIDTH, HEIGHT);
    let is_missing: Vec<bool> = with_holes.iter().map(|value| value.is_nan()).collect();
    let by_columns: Vec<bool> = (0..WIDTH * HEIGHT)
        .map(|at| is_missing[at % HEIGHT * WIDTH + at / HEIGHT])
        .collect();
    let levels = at([1.0, 2.5]);
    let expected = isopleth::bands(&Grid::new(&with_holes, WIDTH, HEIGHT).unwrap(), &levels);
    let expected = band_borders(&expected.unwrap());

    // A cast makes NaN into 0.
    let bytes: Vec<u8> = with_holes.iter().map(|&value| value as u8).collect();
    let doubles: Vec<f64> = bytes.iter().map(|&value| value.into()).collect();
    for grid in [
        Grid::new(&bytes, WIDTH, HEIGHT),
        Grid::new(&doubles, WIDTH, HEIGHT),
    ] {
        let grid = grid.unwrap();
        for masked in [
            grid.clone().with_mask(&is_missing),
            grid.clone()
                .indexed()
                .with_strided_mask(&by_columns, [HEIGHT as isize, 1]),
        ] {
            let bands = isopleth::bands(&masked.unwrap(), &levels).unwrap();
            assert_eq!(band_borders(&bands), expected);
        }
        assert!(matches!(
            grid.with_mask(&is_missing[1..]),
            Err(Error::Data(_))
        ));
    }
}

#[test]
fn without_corner_triangles_only_whole_cells_are_covered() {
    let values = rough_terrain(3, WIDTH, HEIGHT);
    let is_whole = |first: usize| {
        let corners = [first, first + 1, first + WIDTH, first + WIDTH + 1];
        first % WIDTH + 1 < WIDTH && corners.iter().all(|&corner| values[corner].is_finite())
    };
    let whole_cells = (0..values.len() - WIDTH)
        .filter(|&first| is_whole(first))
        .count();
    let grid = Grid::new(&values, WIDTH, HEIGHT).unwrap();
    for backend in BACKENDS {
        let bands = on(backend)
            .corner_triangles(false)
            .bands(&grid, &at([1.0, 2.5]))
            .unwrap();
        check_bands(&bands, whole_cells as f64, []);
    }
}

#[test]
fn a_plateau_on_a_level_changes_band_with_the_tie_rule() {
    let terrace = grid(&[[0.0, 1.0, 1.0, 1.0, 2.0]; 2]);
    for (ties, areas, x) in [
        (Ties::Above, [1.0, 3.0], 1.0),
        (Ties::Below, [3.0, 1.0], 3.0),
    ] {
        for backend in BACKENDS {
            let contourer = on(backend).ties(ties);
            assert_eq!(
                area_by_band(&contourer.bands(&terrace, &at([1.0])).unwrap()),
                areas
            );
            // Higher values are on the left of a line, under either rule.
            let lines = contourer.lines(&terrace, &at([1.0])).unwrap();
            assert_eq!(lines.points(), [[x, 1.0], [x, 0.0]]);
        }
    }
}

/// With ties below, a level acts as one a little higher does with ties above.
#[test]
fn every_kind_of_field_takes_the_other_tie_rule() {
    let values = rough_terrain(4, WIDTH, HEIGHT);
    let grid = Grid::new(&values, WIDTH, HEIGHT).unwrap();
    let indexed = grid.clone().indexed().flip_y();
    let points: Vec<Point> = (0..values.len())
        .map(|at| [(at % WIDTH) as f64, (at / WIDTH) as f64])
        .collect();
    let mesh = Mesh::from_curvilinear(&points, &values, WIDTH, HEIGHT).unwrap();
    let terrace = |x: f64, y: f64| (x + y).clamp(1.0, 2.0);
    let closure = Function::from_fn(terrace, 0.0..=3.0, 0.0..=3.1).unwrap();
    let formula = "min(max(x + y, 1), 2)".parse().unwrap();
    let formula = FormulaField::new(formula, 0.0..=3.0, 0.0..=3.1).unwrap();

    let plain = Contourer::new();
    let cases: [(Field, Contourer); 7] = [
        ((&grid).into(), plain.clone()),
        ((&indexed).into(), plain.clone()),
        ((&grid).into(), plain.clone().split(Split::Four)),
        ((&mesh).into(), plain.clone()),
        (
            (&mesh).into(),
            plain.clone().interpolation(Interpolation::Cubic),
        ),
        ((&closure).into(), plain.clone()),
        ((&formula).into(), plain.clone()),
    ];
    for (field, contourer) in cases {
        let below = contourer
            .clone()
            .ties(Ties::Below)
            .bands(field, &at([1.0, 2.0]))
            .unwrap();
        let nudged = contourer
            .bands(field, &at([1.0 + 1e-9, 2.0 + 1e-9]))
            .unwrap();
        let expected = area_by_band(&nudged);
        check_bands(&below, expected.iter().sum(), []);
        for (found, expected) in area_by_band(&below).into_iter().zip(expected) {
            assert!(
                (found - expected).abs() <= 1e-3 * expected,
                "{field:?}: {found}, {expected}"
            );
        }
    }
}

#[test]
fn one_band_alone_is_that_band_of_them_all() {
    let values = sampled(150, 140, |x, y| (0.3 * x).sin() + (0.23 * y).cos());
    let grid = Grid::new(&values, 150, 140).unwrap();
    let limits = [f64::NEG_INFINITY, -0.5, 0.1, 1.2, f64::INFINITY];
    let all = band_borders(&isopleth::bands(&grid, &at([-0.5, 0.1, 1.2])).unwrap());
    for (band, &[lower, upper]) in limits.array_windows().enumerate() {
        let alone = Contourer::new().band(&grid, lower, upper).unwrap();
        let found = band_borders(&alone).into_iter().map(|border| border.1);
        let expected = all
            .iter()
            .filter(|border| border.0 == band)
            .map(|border| border.1);
        assert!(found.eq(expected), "band {band}");

        let arrays = alone.into_arrays();
        assert!(arrays.lower.iter().all(|&limit| limit == lower));
        assert!(arrays.upper.iter().all(|&limit| limit == upper));
    }
    assert!(Contourer::new().band(&grid, 1.0, 1.0).is_err());
    assert!(Contourer::new().band(&grid, f64::NAN, 1.0).is_err());
}

#[test]
fn results_give_up_their_arrays_without_a_copy() {
    let peak = grid(&[[0.0; 3], [0.0, 4.0, 0.0], [0.0; 3]]);
    let lines = isopleth::lines(&peak, &at([1.0, 2.0])).unwrap();
    let address = lines.points().as_ptr();
    let arrays = lines.into_arrays();
    assert_eq!(arrays.points.as_ptr(), address);
    assert_eq!(arrays.offsets, [0, 5, 10]);
    assert_eq!(arrays.level, [1.0, 2.0]);

    let arrays = isopleth::bands(&peak, &at([2.0])).unwrap().into_arrays();
    assert_eq!(arrays.polygon_offsets.len(), 3);
    assert_eq!(arrays.ring_offsets.last(), Some(&arrays.points.len()));
}

#[test]
fn a_summary_has_the_size_range_and_holes_of_what_is_left_after_a_crop() {
    let grid = Grid::new(&[9_i16, 1, -9999, 9, 3, 2], 3, 2)
        .unwrap()
        .with_nodata(-9999.0);
    let grid = grid.crop(1.0..=2.0, 0.0..=1.0).unwrap();
    let summary = Field::from(&grid).summary().unwrap();
    assert!(matches!(
        summary.size,
        FieldSize::Grid {
            width: 2,
            height: 2,
            sample_type: "i16",
            ..
        }
    ));
    assert_eq!(summary.range, Some([1.0, 3.0]));
    assert_eq!(summary.missing, 1);
    assert_eq!(
        [grid.value(0, 1), grid.value(1, 0), grid.value(2, 0)],
        [Some(3.0), None, None]
    );
    assert_eq!(grid.position(1, 0), Some([2.0, 0.0]));
}

#[test]
fn a_formula_field_moves_to_another_thread() {
    let circle = FormulaField::new("x^2 + y^2 = 1".parse().unwrap(), -2.0..=2.0, -2.0..=2.0);
    let worker = std::thread::spawn(move || isopleth::lines(&circle?, &Levels::automatic()));
    let length = total_length(&worker.join().unwrap().unwrap());
    assert!((length - std::f64::consts::TAU).abs() < 1e-2);
}

#[test]
fn an_option_that_has_no_effect_is_noted_by_its_type_and_names_no_flag() {
    let mesh = Mesh::from_points(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &[0.0, 1.0, 2.0]).unwrap();
    let contourer = Contourer::new()
        .split(Split::Two)
        .corner_triangles(false)
        .budget(5);
    let lines = contourer.lines(&mesh, &at([0.5])).unwrap();
    let notices = lines.report().typed_notices();
    let settings: Vec<Setting> = notices
        .iter()
        .flat_map(|notice| notice.settings())
        .collect();
    assert_eq!(
        settings,
        [Setting::Split, Setting::CornerTriangles, Setting::Budget]
    );
    assert!(
        notices
            .iter()
            .all(|notice| notice.kind() == NoticeKind::NoEffect)
    );
    assert_eq!(lines.report().notices.len(), 3);
    assert!(
        lines
            .report()
            .notices
            .iter()
            .all(|sentence| !sentence.contains("--"))
    );
}
