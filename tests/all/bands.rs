//! Filled bands on grids.

use isopleth::{Bands, Contourer, Grid, Levels, Saddle, Split};
use rayon::prelude::*;

use crate::invariants::{assert_borders_are_the_lines, check_bands};
use crate::{BACKENDS, Point, at, length, near_tie, on, sampled};

/// Where a grid lies. Its cells have an area of 1.
#[derive(Clone, Copy, PartialEq)]
enum Placing {
    /// x is the column and y the row.
    Plain,
    /// Far from the origin, turned and mirrored.
    Turned,
}

fn placed(values: &[f64], width: usize, placing: Placing) -> Grid<'_> {
    let [origin, across, up] = match placing {
        Placing::Plain => [[0.0; 2], [1.0, 0.0], [0.0, 1.0]],
        Placing::Turned => [[5e5, 5e6], [0.8, 0.6], [0.6, -0.8]],
    };
    let grid = Grid::new(values, width, values.len() / width).unwrap();
    grid.with_transform(origin, across, up).unwrap()
}

/// The cells that have four values, and the triangles of those that have three.
#[derive(Default)]
struct ValidDomain {
    area: f64,
    /// Their corners, as a column and row and a value.
    samples: Vec<(Point, f64)>,
}

impl ValidDomain {
    fn of(values: &[f64], width: usize) -> Self {
        let mut domain = Self::default();
        for first in (0..values.len() - width).filter(|first| first % width + 1 < width) {
            let mut corners = vec![first, first + 1, first + width, first + width + 1];
            corners.retain(|&corner| values[corner].is_finite());
            domain.area += match corners.len() {
                4 => 1.0,
                3 => 0.5,
                _ => continue,
            };
            for corner in corners {
                let point = [(corner % width) as f64, (corner / width) as f64];
                domain.samples.push((point, values[corner]));
            }
        }
        domain
    }
}

/// Checks a grid's bands, and returns them.
fn checked(
    contourer: &Contourer,
    values: &[f64],
    width: usize,
    levels: &Levels,
    placing: Placing,
) -> Bands {
    let grid = placed(values, width, placing);
    let bands = contourer.bands(&grid, levels).unwrap();
    let mut domain = ValidDomain::of(values, width);

    // Beside a huge value, a sample's own band is thinner than an ulp.
    let has_huge_value = values.iter().any(|value| value.abs() > 1e4);
    let is_slow_to_search = values.len() >= 1000;
    if has_huge_value || is_slow_to_search || placing != Placing::Plain {
        domain.samples.clear();
    }
    check_bands(&bands, domain.area, domain.samples);
    bands
}

/// Likewise, with the default options.
fn plain_bands(values: &[f64], width: usize, levels: &Levels) -> Bands {
    checked(&Contourer::new(), values, width, levels, Placing::Plain)
}

/// Each polygon's band and number of holes, sorted.
fn bands_and_holes(bands: &Bands) -> Vec<(usize, usize)> {
    let mut found: Vec<_> = bands
        .iter()
        .map(|polygon| (polygon.band(), polygon.holes().len()))
        .collect();
    found.sort_unstable();
    found
}

#[test]
fn two_values_give_two_polygons() {
    let bands = plain_bands(&[0.0, 0.0, 4.0, 0.0, 0.0, 4.0], 3, &at([1.0]));
    let described: Vec<_> = bands
        .iter()
        .map(|polygon| (polygon.lower(), polygon.upper(), length(polygon.shell())))
        .collect();
    assert_eq!(described, [(None, Some(1.0), 4.5), (Some(1.0), None, 3.5)]);
}

#[test]
fn a_checkerboard_is_one_polygon_round_islands() {
    let board = sampled(5, 5, |x, y| (x + y) % 2.0);
    let bands = plain_bands(&board, 5, &at([0.25]));
    let expected = [vec![(0, 0); 13], vec![(1, 5)]].concat();
    assert_eq!(bands_and_holes(&bands), expected);
}

#[test]
fn a_field_inside_one_band_is_one_polygon() {
    let bands = plain_bands(&[7.0; 6], 3, &at([7.0, 9.0]));
    assert_eq!(bands_and_holes(&bands), [(1, 0)]);
}

#[test]
fn one_cell_takes_any_number_of_levels() {
    let levels = Levels::stepped(0.5, 1.0, 99.5);
    let bands = plain_bands(&[0.0, 60.0, 40.0, 100.0], 2, &levels);
    assert_eq!(bands.len(), 101);
}

#[test]
fn every_small_grid_of_below_on_above_and_missing_is_valid() {
    const CHOICES: [f64; 4] = [0.0, 1.0, 2.0, f64::NAN];
    let contourer = Contourer::new();
    let levels = at([1.0]);
    // Two bits of the code choose each of the nine samples.
    (0..1 << 18).into_par_iter().for_each(|code: usize| {
        let values: [f64; 9] = std::array::from_fn(|sample| CHOICES[code >> (2 * sample) & 3]);
        checked(&contourer, &values, 3, &levels, Placing::Plain);
    });
}

/// A value for a grid whose seed decides what makes it awkward.
fn awkward_value(seed: u64, rng: &mut fastrand::Rng) -> f64 {
    let roll = rng.u8(..12);
    if seed.is_multiple_of(3) && roll == 0 {
        return f64::NAN;
    }
    match seed % 4 {
        0 => f64::from(rng.u8(..5)),
        1 => near_tie(rng),
        // A fill value that nobody declared.
        2 if roll == 1 => -3.4e38,
        3 if roll == 1 || roll == 2 => {
            let size = 10f64.powf(5.0 + 13.0 * rng.f64());
            if rng.bool() { size } else { -size }
        }
        _ => 4.0 * rng.f64(),
    }
}

#[test]
fn ties_near_ties_holes_and_huge_values_are_valid_under_every_rule() {
    let levels = at([1.0, 1.0_f64.next_up(), 1.5, 2.0, 3.0]);
    for seed in 0..400 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let width = rng.usize(4..13);
        let height = rng.usize(4..13);
        let values = sampled(width, height, |_, _| awkward_value(seed, &mut rng));
        let contourer = on(BACKENDS[usize::from(seed % 5 < 2)]);
        let contourer = match rng.usize(..5) {
            0 => contourer,
            1 => contourer.saddle(Saddle::Asymptote),
            2 => contourer.split(Split::Two),
            3 => contourer.split(Split::Four),
            _ => contourer.upsample(2),
        };
        let placing = if rng.bool() {
            Placing::Plain
        } else {
            Placing::Turned
        };
        checked(&contourer, &values, width, &levels, placing);
    }
}

#[test]
fn islands_in_holes_keep_their_own_holes() {
    // Within one tile, and across several.
    for side in [41, 141] {
        let middle = (side / 2) as f64;
        let rings = sampled(side, side, |x, y| {
            let radius = (x - middle).hypot(y - middle) / middle;
            (13.0 * radius.min(0.95)).cos()
        });
        let bands = plain_bands(&rings, side, &at([0.01]));
        let expected = [(0, 1), (0, 1), (1, 0), (1, 1), (1, 1)];
        assert_eq!(bands_and_holes(&bands), expected);
    }
}

#[test]
fn a_shell_takes_thousands_of_holes() {
    let dots = sampled(201, 201, |x, y| 1.0 - (x % 2.0) * (y % 2.0));
    let grid = Grid::new(&dots, 201, 201).unwrap();
    let bands = isopleth::bands(&grid, &at([0.5])).unwrap();
    let expected = [vec![(0, 0); 10_000], vec![(1, 10_000)]].concat();
    assert_eq!(bands_and_holes(&bands), expected);
}

#[test]
fn borders_are_the_lines_bit_for_bit() {
    let mut rng = fastrand::Rng::with_seed(1);
    let values = sampled(30, 70, |_, _| rng.f64());
    let levels = at([0.15, 0.3, 0.85]);
    for placing in [Placing::Plain, Placing::Turned] {
        let lines = isopleth::lines(&placed(&values, 30, placing), &levels).unwrap();
        let bands = checked(&Contourer::new(), &values, 30, &levels, placing);
        assert_borders_are_the_lines(&lines, &bands);
    }
}
