//! Filled bands on grids.

use isopleth::{Bands, Grid, Saddle, Split};
use rayon::prelude::*;

use crate::invariants::{assert_borders_are_the_lines, check_bands};
use crate::*;

const IDENTITY: [Point; 3] = [[0.0; 2], [1.0, 0.0], [0.0, 1.0]];
/// Far from the origin, turned and mirrored, with cells of area 1.
const TURNED: [Point; 3] = [[5e5, 5e6], [0.8, 0.6], [0.6, -0.8]];

/// Checks a grid's bands, and returns them.
fn checked(
    contourer: &Contourer,
    values: &[f64],
    width: usize,
    levels: &Levels,
    [origin, across, up]: [Point; 3],
) -> Bands {
    let height = values.len() / width;
    let field = Grid::new(values, width, height)
        .unwrap()
        .with_transform(origin, across, up)
        .unwrap();
    let (mut area, mut samples) = (0.0, Vec::new());
    for first in (0..values.len() - width).filter(|first| first % width + 1 < width) {
        let valid: Vec<usize> = [first, first + 1, first + width, first + width + 1]
            .into_iter()
            .filter(|&i| values[i].is_finite())
            .collect();
        if valid.len() > 2 {
            area += valid.len() as f64 / 2.0 - 1.0;
            samples.extend(
                valid
                    .into_iter()
                    .map(|i| ([(i % width) as f64, (i / width) as f64], values[i])),
            );
        }
    }
    let bands = contourer.bands(&field, levels).unwrap();
    // Beside a huge value, a sample's own band is thinner than an ulp.
    let moderate =
        origin == [0.0; 2] && values.len() < 1000 && !values.iter().any(|value| value.abs() > 1e4);
    check_bands(&bands, area, samples.into_iter().filter(|_| moderate));
    bands
}

fn shapes(bands: &Bands) -> Vec<(usize, usize)> {
    let mut shapes: Vec<_> = bands
        .iter()
        .map(|polygon| (polygon.band(), polygon.holes().len()))
        .collect();
    shapes.sort_unstable();
    shapes
}

#[test]
fn two_values_give_two_polygons() {
    let bands = checked(
        &Contourer::new(),
        &[0.0, 0.0, 4.0, 0.0, 0.0, 4.0],
        3,
        &at([1.0]),
        IDENTITY,
    );
    let described: Vec<_> = bands
        .iter()
        .map(|polygon| (polygon.lower(), polygon.upper(), length(polygon.shell())))
        .collect();
    assert_eq!(described, [(None, Some(1.0), 4.5), (Some(1.0), None, 3.5)]);
}

#[test]
fn a_checkerboard_is_one_polygon_round_islands() {
    let board = sampled(5, 5, |x, y| (x + y) % 2.0);
    let bands = checked(&Contourer::new(), &board, 5, &at([0.25]), IDENTITY);
    assert_eq!(shapes(&bands), [vec![(0, 0); 13], vec![(1, 5)]].concat());
}

#[test]
fn a_field_inside_one_band_is_one_polygon() {
    assert_eq!(
        shapes(&checked(
            &Contourer::new(),
            &[7.0; 6],
            3,
            &at([7.0, 9.0]),
            IDENTITY
        )),
        [(1, 0)]
    );
}

#[test]
fn one_cell_takes_any_number_of_levels() {
    assert_eq!(
        checked(
            &Contourer::new(),
            &[0.0, 60.0, 40.0, 100.0],
            2,
            &Levels::stepped(0.5, 1.0, 99.5),
            IDENTITY
        )
        .len(),
        101
    );
}

#[test]
fn every_small_grid_of_below_on_above_and_missing_is_valid() {
    let (contourer, levels) = (Contourer::new(), at([1.0]));
    let check = |code: usize| {
        drop(checked(
            &contourer,
            &std::array::from_fn::<_, 9, _>(|k| [0.0, 1.0, 2.0, f64::NAN][code >> (2 * k) & 3]),
            3,
            &levels,
            IDENTITY,
        ))
    };
    (0..1 << 18).into_par_iter().for_each(check);
}

#[test]
fn ties_near_ties_holes_and_huge_values_are_valid_under_every_rule() {
    let rules: [fn(Contourer) -> Contourer; 5] = [
        |c| c,
        |c| c.saddle(Saddle::Asymptote),
        |c| c.split(Split::Two),
        |c| c.split(Split::Four),
        |c| c.upsample(2),
    ];
    for seed in 0..400 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (width, height) = (rng.usize(4..13), rng.usize(4..13));
        let values = sampled(width, height, |_, _| match (seed % 4, rng.u8(..12)) {
            (_, 0) if seed % 3 == 0 => f64::NAN,
            (0, _) => f64::from(rng.u8(..5)),
            (1, _) => {
                f64::from(rng.u8(..5)) + f64::from(rng.i8(-2..3)) * 2f64.powi(-rng.i32(25..53))
            }
            (2, 1) => -3.4e38,
            (3, 1 | 2) => 10f64.powf(5.0 + 13.0 * rng.f64()) * if rng.bool() { 1.0 } else { -1.0 },
            _ => 4.0 * rng.f64(),
        });
        let contourer = rules[rng.usize(..rules.len())](on(BACKENDS[usize::from(seed % 5 < 2)]));
        checked(
            &contourer,
            &values,
            width,
            &at([1.0, 1.0_f64.next_up(), 1.5, 2.0, 3.0]),
            if rng.bool() { IDENTITY } else { TURNED },
        );
    }
}

#[test]
fn islands_in_holes_keep_their_own_holes() {
    // Within one tile, and across several.
    for side in [41, 141] {
        let middle = (side / 2) as f64;
        let rings = sampled(side, side, |x, y| {
            (((x - middle).hypot(y - middle) / middle).min(0.95) * 13.0).cos()
        });
        let bands = checked(&Contourer::new(), &rings, side, &at([0.01]), IDENTITY);
        assert_eq!(shapes(&bands), [(0, 1), (0, 1), (1, 0), (1, 1), (1, 1)]);
    }
}

#[test]
fn a_shell_takes_thousands_of_holes() {
    let dots = sampled(201, 201, |x, y| 1.0 - (x % 2.0) * (y % 2.0));
    let bands = isopleth::bands(&Grid::new(&dots, 201, 201).unwrap(), &at([0.5])).unwrap();
    assert_eq!(
        shapes(&bands),
        [vec![(0, 0); 10_000], vec![(1, 10_000)]].concat()
    );
}

#[test]
fn borders_are_the_lines_bit_for_bit() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (values, levels) = (sampled(30, 70, |_, _| rng.f64()), at([0.15, 0.3, 0.85]));
    for placing @ [origin, across, up] in [IDENTITY, TURNED] {
        let field = Grid::new(&values, 30, 70)
            .unwrap()
            .with_transform(origin, across, up)
            .unwrap();
        assert_borders_are_the_lines(
            &isopleth::lines(&field, &levels).unwrap(),
            &checked(&Contourer::new(), &values, 30, &levels, placing),
        );
    }
}
