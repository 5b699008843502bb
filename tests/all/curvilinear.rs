//! Grids whose every sample has its own position.

use std::f64::consts::TAU;
use std::panic::{AssertUnwindSafe, catch_unwind};

use isopleth::{
    Contourer, Field, Grid, Interpolation, Lines, Mesh, Notice, NoticeKind, Partial, Split, Ties,
};

use crate::invariants::{assert_levels_never_cross, check_bands, check_lines, on_border};
use crate::outlines::{area_by_band, rough_terrain};
use crate::*;

fn placed(
    values: Vec<f64>,
    width: usize,
    position: impl FnMut(f64, f64) -> Point,
) -> Grid<'static> {
    let height = values.len() / width;
    let points = positions(width, height, position);
    let [x, y] = [0, 1].map(|axis| points.iter().map(|point| point[axis]).collect::<Vec<_>>());
    Grid::from_vec(values, width, height)
        .unwrap()
        .with_coordinates(&x, &y)
        .unwrap()
}

fn positions(width: usize, height: usize, mut at: impl FnMut(f64, f64) -> Point) -> Vec<Point> {
    (0..width * height)
        .map(|index| at((index % width) as f64, (index / width) as f64))
        .collect()
}

/// Inner samples moved so far that many cells are concave, but none folds.
fn jittered(values: Vec<f64>, side: usize, rng: &mut fastrand::Rng) -> Grid<'static> {
    let last = (side - 1) as f64;
    placed(values, side, |column, row| {
        let is_inner = [column, row]
            .iter()
            .all(|&index| 0.0 < index && index < last);
        [column, row].map(|index| {
            index
                + if is_inner {
                    0.98 * (rng.f64() - 0.5)
                } else {
                    0.0
                }
        })
    })
}

/// A regular polygon of `sectors` sides, or a ring of one, whose last column repeats its first.
fn wheel(sectors: usize, hub: f64, value: impl Fn(f64, f64) -> f64) -> Grid<'static> {
    let position = |column: f64, row: f64| {
        let angle = TAU * (column % sectors as f64) / sectors as f64;
        [(hub + row) * angle.cos(), (hub + row) * angle.sin()]
    };
    let values = positions(sectors + 1, 4, position)
        .iter()
        .map(|&[x, y]| value(x, y))
        .collect();
    placed(values, sectors + 1, position)
}

fn polygon_area(sectors: usize, radius: f64) -> f64 {
    0.5 * sectors as f64 * radius * radius * (TAU / sectors as f64).sin()
}

#[test]
fn straight_coordinates_give_the_lines_of_a_plain_grid() {
    let values = rough_terrain(1, 70, 66);
    let levels = at([0.5, 1.0, 2.5]);
    let plain = Grid::new(&values, 70, 66).unwrap().flip_y();
    let curvilinear = placed(values.clone(), 70, |column, row| [column, row]).flip_y();
    for contourer in [Contourer::new(), Contourer::new().split(Split::Four)] {
        let [expected, found] =
            [&plain, &curvilinear].map(|g| contourer.lines(g, &levels).unwrap());
        assert_eq!(found.offsets(), expected.offsets());
        for (found, expected) in found.points().iter().zip(expected.points()) {
            assert!(length(&[*found, *expected]) < 1e-12);
        }
    }
}

#[test]
fn concave_cells_keep_the_saddles_of_squares_and_their_bands_tile() {
    let mut rng = fastrand::Rng::with_seed(2);
    let levels = at([0.3, 1.0, 1.1, 1.2, 2.0, 2.6]);
    let mut extra_points = 0;
    for round in 0..60 {
        let has_ties = round % 2 == 0;
        let values = sampled(9, 9, |_, _| {
            if has_ties {
                rng.u8(..4).into()
            } else {
                3.0 * rng.f64()
            }
        });
        let grid = jittered(values.clone(), 9, &mut rng);
        for contourer in [Contourer::new(), Contourer::new().split(Split::Four)] {
            let lines = contourer.lines(&grid, &levels).unwrap();
            check_lines(&lines, on_border(grid.bounds()));
            assert_levels_never_cross(&lines);
            let square = contourer
                .lines(&Grid::new(&values, 9, 9).unwrap(), &levels)
                .unwrap();
            assert_eq!(lines.len(), square.len());
            extra_points += lines.points().len() - square.points().len();

            let samples = (0..81).map(|at| (grid.position(at % 9, at / 9).unwrap(), values[at]));
            check_bands(&contourer.bands(&grid, &levels).unwrap(), 64.0, samples);
        }
    }
    assert!(
        extra_points > 100,
        "few segments had to bend, so few cells were concave"
    );
}

#[test]
fn concave_cells_beside_holes_give_valid_bands_that_do_not_overlap() {
    let mut rng = fastrand::Rng::with_seed(3);
    for round in 0..100 {
        let grid = jittered(rough_terrain(round, 8, 8), 8, &mut rng);
        let bands = isopleth::bands(&grid, &at([1.0, 1.5, 2.0])).unwrap();
        let polygons: Vec<geo::Polygon> = bands.iter().map(Into::into).collect();
        let covered = geo::Area::unsigned_area(&geo::unary_union(&polygons));
        let total: f64 = area_by_band(&bands).iter().sum();
        check_bands(&bands, total, []);
        assert!(
            (total - covered).abs() < 1e-5,
            "round {round}: {total} in {covered}"
        );
    }
}

#[test]
fn lines_and_bands_pass_across_the_seam_of_a_ring() {
    let ring = wheel(24, 1.0, f64::hypot);
    for contourer in [Contourer::new(), Contourer::new().ties(Ties::Below)] {
        let lines = contourer.lines(&ring, &at([2.5])).unwrap();
        assert!(lines.len() == 1 && lines.iter().all(|line| line.is_closed()));
        let bands = contourer.bands(&ring, &at([2.5])).unwrap();
        assert!(bands.len() == 2 && bands.iter().all(|polygon| polygon.holes().len() == 1));
        check_bands(&bands, polygon_area(24, 4.0) - polygon_area(24, 1.0), []);
    }
}

#[test]
fn a_seam_that_closes_only_to_rounding_still_gives_valid_bands() {
    let position = |column: f64, row: f64| {
        let angle = 0.3 + TAU * column / 24.0;
        [(1.0 + row) * angle.cos(), (1.0 + row) * angle.sin()]
    };
    let ring = placed(sampled(25, 4, |_, row| row), 25, position);
    let bands = isopleth::bands(&ring, &at([0.2, 0.5, 0.7, 2.0])).unwrap();
    check_bands(&bands, polygon_area(24, 4.0) - polygon_area(24, 1.0), []);
}

#[test]
fn a_ring_that_goes_round_more_than_once_gets_a_notice_even_from_another_worker() {
    for (columns_a_turn, overlaps) in [(24.0, false), (22.0, true), (22.4, true), (30.0, false)] {
        let position = |column: f64, row: f64| {
            let angle = 0.3 + TAU * column / columns_a_turn;
            [(1.0 + row) * angle.cos(), (1.0 + row) * angle.sin()]
        };
        let ring = placed(sampled(25, 4, |_, row| row), 25, position);
        let bytes = Contourer::new()
            .partial_lines(&ring, &at([1.5]))
            .unwrap()
            .to_bytes();
        let lines = Partial::<Lines>::from_bytes(&bytes).unwrap().finish();
        let kinds: Vec<_> = lines
            .report()
            .typed_notices()
            .iter()
            .map(Notice::kind)
            .collect();
        assert_eq!(kinds, Vec::from_iter(overlaps.then_some(NoticeKind::Doubt)));
    }
}

/// Any breach of the library's own checks would panic.
#[test]
fn wild_positions_are_refused_or_contoured_but_break_nothing() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut contoured = 0;
    for round in 0..3000 {
        let scale = [1.0, 1e-9, 1e12, 1e-90, 1e-315][round % 5];
        let mut coordinate = |index: f64| match rng.u8(..24) {
            0 => 10f64.powi(rng.i32(-320..40)),
            1 => f64::from(rng.u8(..4)),
            2 => 4.0 * rng.f64(),
            _ => index,
        };
        let points = positions(4, 3, |column, row| {
            [coordinate(column), scale * coordinate(row)]
        });
        let [x, y] = [0, 1].map(|axis| points.iter().map(|point| point[axis]).collect::<Vec<_>>());
        let values = rough_terrain(round as u64, 4, 3);
        let levels = at([0.5, 1.0, 2.2]);
        let grid = Grid::new(&values, 4, 3).unwrap().with_coordinates(&x, &y);
        let mesh = Mesh::from_curvilinear(&points, &values, 4, 3);
        for field in grid
            .iter()
            .map(Field::from)
            .chain(mesh.iter().map(Field::from))
        {
            let bands = catch_unwind(AssertUnwindSafe(|| isopleth::bands(field, &levels)));
            let bands = bands.unwrap_or_else(|_| panic!("{field:?} at {points:?}: {values:?}"));
            contoured += usize::from(bands.is_ok_and(|bands| !bands.is_empty()));
        }
    }
    assert!(contoured > 2000, "{contoured}");
}

#[test]
fn cells_that_meet_at_a_pole_are_contoured() {
    let disc = wheel(16, 0.0, |x, y| x + 0.3 * y);
    let levels = at([-1.0, 0.0, 0.01, 2.0]);
    let lines = isopleth::lines(&disc, &levels).unwrap();
    assert!(lines.report().notices.is_empty());
    assert!(along(&lines).all(|([x, y], level)| (x + 0.3 * y - level).abs() < 1e-12));
    check_bands(
        &isopleth::bands(&disc, &levels).unwrap(),
        polygon_area(16, 3.0),
        [],
    );
}

#[test]
fn a_folded_cell_is_left_out_with_a_notice_of_its_place() {
    // The last two samples of the top row have changed places, which twists the last cell.
    let swapped = |column: f64, row: f64| match [column, row] {
        [4.0, 1.0] => [3.5, 1.0],
        [3.0, 1.0] => [4.0, 1.0],
        _ => [column, row],
    };
    let grid = placed(sampled(5, 2, |_, row| row), 5, swapped);
    let bands = isopleth::bands(&grid, &at([0.5])).unwrap();
    check_bands(&bands, 3.5, []);
    let [notice] = bands.report().typed_notices() else {
        panic!("not one notice")
    };
    assert_eq!(notice.kind(), NoticeKind::Omitted);
    assert_eq!(notice.place().unwrap().min, [3.0, 0.0]);
}

#[test]
fn a_sample_with_no_position_is_a_hole() {
    let position = |x: f64, y: f64| {
        if [x, y] == [1.0, 1.0] {
            [f64::INFINITY, y]
        } else {
            [x, y]
        }
    };
    let grid = placed(sampled(4, 3, |x, _| x), 4, position);
    assert_eq!((grid.value(1, 1), grid.position(1, 1)), (None, None));
    check_bands(&isopleth::bands(&grid, &at([0.5, 1.5])).unwrap(), 4.0, []);

    let nowhere = [f64::NAN; 4];
    assert!(
        Grid::new(&[0; 4], 2, 2)
            .unwrap()
            .with_coordinates(&nowhere, &nowhere)
            .is_err()
    );
}

#[test]
fn nonsense_positions_of_missing_samples_do_not_count() {
    let values = sampled(5, 4, |x, y| if [x, y] == [0.0, 0.0] { f64::NAN } else { x });
    let grid = placed(values, 5, |x, y| {
        if [x, y] == [0.0, 0.0] {
            [9.97e36; 2]
        } else {
            [x, y]
        }
    });
    assert_eq!(
        [grid.bounds().min, grid.bounds().max],
        [[0.0, 0.0], [4.0, 3.0]]
    );
    let bands = isopleth::bands(&grid, &at([0.5, 2.0])).unwrap();
    check_bands(&bands, 11.5, []);
    assert!(bands.report().notices.is_empty());
}

#[test]
fn crops_that_share_a_side_share_out_the_cells() {
    let ring = wheel(24, 1.0, |x, y| x * y);
    let levels = at([-1.0, 0.5]);
    let areas = |x| {
        let bands = isopleth::bands(&ring.view().crop(x, -9.0..=9.0).unwrap(), &levels).unwrap();
        check_bands(&bands, area_by_band(&bands).iter().sum(), []);
        area_by_band(&bands)
    };
    let [left, right, whole] = [-9.0..=0.7, 0.7..=9.0, -9.0..=9.0].map(areas);
    assert!(right.iter().sum::<f64>() < left.iter().sum::<f64>());
    for band in 0..3 {
        assert!((left[band] + right[band] - whole[band]).abs() < 1e-12);
    }
    assert!(
        ring.view()
            .crop(2.0..=9.0, -9.0..=9.0)
            .unwrap()
            .bounds()
            .min[0]
            > 1.4
    );
    assert!(ring.crop(-0.1..=0.1, -0.1..=0.1).is_err());
}

#[test]
fn options_for_triangles_still_apply() {
    let ring = wheel(24, 1.0, f64::hypot);
    let cubic = Contourer::new().interpolation(Interpolation::Cubic);
    for contourer in [cubic, Contourer::new().split(Split::Two)] {
        let lines = contourer.lines(&ring, &at([2.5])).unwrap();
        assert_eq!((lines.len(), lines.report().cells), (1, 2 * 24 * 3));
        assert!(lines.report().notices.is_empty());
    }
}
