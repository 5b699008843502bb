//! Blocks of a grid that are contoured apart, and merged.

use std::ops::Range;

use isopleth::{
    Bands, Contourer, Contours, Grid, Interpolation, Levels, Lines, Partial, Split, Ties,
};

use crate::invariants::check_bands;
use crate::outlines::{area_by_band, band_borders, rough_terrain};
use crate::*;

const WIDTH: usize = 41;
const HEIGHT: usize = 29;

/// The ways in which a grid can be placed.
#[derive(Clone, Copy, Debug)]
enum Placing {
    Transform,
    Axes,
    Coordinates,
}

/// A copy of some samples of the whole, placed as they are in it.
fn block(values: &[f64], [columns, rows]: [Range<usize>; 2], placing: Placing) -> Grid<'static> {
    let each = |of: &dyn Fn(usize, usize) -> f64| {
        sampled(columns.len(), rows.len(), |column, row| {
            of(columns.start + column as usize, rows.start + row as usize)
        })
    };
    let samples = each(&|column, row| values[row * WIDTH + column]);
    let grid = Grid::from_vec(samples, columns.len(), rows.len()).unwrap();
    let grid = grid.block_at(columns.start, rows.start).unwrap();
    let placed = match placing {
        Placing::Transform => grid.with_transform([5e5 + 0.1, 5e6], [0.3, 0.1], [0.1, -0.7]),
        Placing::Axes => {
            let x: Vec<f64> = columns
                .map(|column| (column as f64 + 0.3).powf(1.3))
                .collect();
            let y: Vec<f64> = rows.map(|row| 0.1 * row as f64).collect();
            grid.with_axes(&x, &y)
        }
        Placing::Coordinates => {
            let x = each(&|column, row| (9.0 + row as f64) * (0.1 * column as f64).cos());
            let y = each(&|column, row| (9.0 + row as f64) * (0.1 * column as f64).sin());
            grid.with_coordinates(&x, &y)
        }
    };
    placed.unwrap()
}

/// Blocks of uneven size, one only a cell wide, in a random order.
fn blocks(values: &[f64], placing: Placing, rng: &mut fastrand::Rng) -> Vec<Grid<'static>> {
    let mut blocks = Vec::new();
    for columns in [0..13, 12..14, 13..WIDTH] {
        for rows in [0..9, 8..20, 19..HEIGHT] {
            blocks.push(block(values, [columns.clone(), rows], placing));
        }
    }
    rng.shuffle(&mut blocks);
    blocks
}

/// Merges by way of bytes, as workers would.
fn merged<T: Contours>(partials: impl Iterator<Item = Partial<T>>) -> Partial<T> {
    let received = partials.map(|partial| Partial::from_bytes(&partial.to_bytes()).unwrap());
    received
        .reduce(|whole, next| whole.merge(next).unwrap())
        .unwrap()
}

#[test]
fn merged_blocks_have_the_segments_of_the_whole() {
    let mut rng = fastrand::Rng::with_seed(1);
    let levels = at([1.0, 1.5, 2.0]);
    let plain = Contourer::new();
    let contourers = [
        plain.clone(),
        plain.clone().ties(Ties::Below).corner_triangles(false),
        plain.split(Split::Four),
    ];
    for placing in [Placing::Transform, Placing::Axes, Placing::Coordinates] {
        for contourer in &contourers {
            let values = rough_terrain(rng.u64(..), WIDTH, HEIGHT);
            let whole = block(&values, [0..WIDTH, 0..HEIGHT], placing);
            let blocks = blocks(&values, placing, &mut rng);

            let partials = blocks
                .iter()
                .map(|b| contourer.partial_lines(b, &levels).unwrap());
            let lines = merged(partials).finish();
            let expected = contourer.lines(&whole, &levels).unwrap();
            assert_eq!(lines.len(), expected.len(), "{placing:?}");
            assert_eq!(segments(&lines), segments(&expected), "{placing:?}");
            assert_eq!(lines.report().cells, expected.report().cells);

            let partials = blocks
                .iter()
                .map(|b| contourer.partial_bands(b, &levels).unwrap());
            let bands = merged(partials).finish();
            let expected = contourer.bands(&whole, &levels).unwrap();
            assert_eq!(bands.len(), expected.len(), "{placing:?}");
            assert_eq!(band_borders(&bands), band_borders(&expected), "{placing:?}");
        }
    }
}

#[test]
fn what_is_taken_early_and_what_is_left_make_the_whole() {
    let values = sampled(WIDTH, HEIGHT, |x, y| {
        (0.9 * x).sin() * (0.8 * y + 0.2).cos()
    });
    let whole = block(&values, [0..WIDTH, 0..HEIGHT], Placing::Transform);
    let blocks = blocks(
        &values,
        Placing::Transform,
        &mut fastrand::Rng::with_seed(2),
    );
    let contourer = Contourer::new();
    let levels = at([-0.45, 0.35, 0.65]);

    let mut partial = merged(
        blocks
            .iter()
            .map(|b| contourer.partial_lines(b, &levels).unwrap()),
    );
    let early = partial.take_finished();
    let rest = partial.finish();
    assert!(early.len() > 20 && rest.iter().all(|line| !line.is_closed()));
    let mut found = [segments(&early), segments(&rest)].concat();
    found.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert_eq!(found, segments(&contourer.lines(&whole, &levels).unwrap()));

    let mut partial = merged(
        blocks
            .iter()
            .map(|b| contourer.partial_bands(b, &levels).unwrap()),
    );
    let early = partial.take_finished();
    let mut found = [band_borders(&early), band_borders(&partial.finish())].concat();
    found.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert!(early.len() > 20);
    assert_eq!(
        found,
        band_borders(&contourer.bands(&whole, &levels).unwrap())
    );
}

#[test]
fn crops_of_one_grid_are_blocks_and_an_absent_block_is_a_hole() {
    let grid = Grid::from_vec(sampled(10, 10, |x, y| (x - 4.2).hypot(y - 4.6)), 10, 10).unwrap();
    let ninths = (0..9).filter(|&ninth| ninth != 4).map(|ninth| {
        let [x, y] = [ninth % 3, ninth / 3].map(|third| 3.0 * f64::from(third));
        let crop = grid.view().crop(x..=x + 3.0, y..=y + 3.0).unwrap();
        Contourer::new()
            .partial_bands(&crop, &at([2.0, 4.0]))
            .unwrap()
    });
    let bands = merged(ninths).finish();
    check_bands(&bands, 72.0, []);
    assert!(area_by_band(&bands).iter().all(|&area| area > 0.0));
}

#[test]
fn blocks_that_do_not_belong_together_are_refused_by_cause() {
    let lines = |samples: [i32; 4], column: usize, level: f64| {
        let block = Grid::new(&samples, 2, 2)
            .unwrap()
            .block_at(column, 0)
            .unwrap();
        Contourer::new()
            .partial_lines(&block, &at([level]))
            .unwrap()
    };
    let refusal = |other| {
        lines([0, 0, 0, 4], 0, 2.0)
            .merge(other)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(lines([0, 0, 4, 0], 1, 3.0)).contains("same levels"));
    assert!(refusal(lines([0, 0, 4, 0], 0, 2.0)).contains("both have the cell"));
    assert!(refusal(lines([0, 0, 0, 0], 1, 2.0)).contains("differ"));

    let grid = Grid::new(&[0, 0, 0, 4], 2, 2).unwrap();
    assert!(
        Contourer::new()
            .partial_lines(&grid, &Levels::count(3))
            .is_err()
    );
    let smooth = Contourer::new().interpolation(Interpolation::Cubic);
    assert!(smooth.partial_lines(&grid, &at([1.0])).is_err());
    assert!(grid.block_at(usize::MAX, 0).is_err());
}

#[test]
fn damaged_or_foreign_bytes_are_refused() {
    let grid = Grid::new(&[0, 0, 0, 4], 2, 2).unwrap();
    let bytes = Contourer::new()
        .partial_lines(&grid, &at([1.0]))
        .unwrap()
        .to_bytes();
    assert!(
        Partial::<Bands>::from_bytes(&bytes)
            .unwrap_err()
            .to_string()
            .contains("lines")
    );
    for position in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[position] ^= 0x10;
        assert!(Partial::<Lines>::from_bytes(&damaged).is_err());
        assert!(Partial::<Lines>::from_bytes(&bytes[..position]).is_err());
    }
}
