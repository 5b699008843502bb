//! Lines that the shaders link and order: long ones, many short ones, and more than were expected.

use fastrand::Rng;

use super::{CELL_ERROR, assert_alike, compare, device, lines, random_grid, random_values};
use crate::contour::Contourer;
use crate::field::{Grid, Mesh, Sample};

fn grid_of(side: usize, value: impl Fn(usize, usize) -> f32) -> Grid<'static> {
    let samples = (0..side * side).map(|index| value(index % side, index / side));
    Grid::from_vec(samples.collect(), side, side).unwrap()
}

/// One ridge that winds from row to row, within a low margin.
fn winding_ridge(side: usize) -> impl Fn(usize, usize) -> f32 {
    move |column, row| {
        let is_inside = column.min(row) > 0 && column.max(row) < side - 1;
        let turn = if row % 4 == 0 { 1 } else { side - 2 };
        f32::from(is_inside && (row % 2 == 1 || column == turn))
    }
}

#[test]
fn a_line_of_many_thousand_segments_comes_back_whole() {
    let device = device(|_| {});
    let side = 131;
    let ridge = winding_ridge(side);
    let opened = |column, row| {
        if [column, row] == [0, 1] {
            1.0
        } else {
            ridge(column, row)
        }
    };
    for (grid, is_closed) in [
        (grid_of(side, &ridge), true),
        (grid_of(side, opened), false),
    ] {
        let found = compare(&device, &Contourer::new(), &grid, &[0.4]);
        assert_alike(&found, CELL_ERROR, "a ridge");
        assert_eq!(found.gpu.len(), 1);
        assert_eq!(found.gpu.get(0).unwrap().is_closed(), is_closed);
        assert_eq!(found.gpu.points().len(), found.cpu.points().len());
        assert_eq!(
            found.gpu.report().gpu_points,
            found.gpu.points().len() as u64
        );
    }
}

#[test]
fn a_tile_with_more_lines_than_its_estimate_is_sent_again() {
    // The rows that an estimate reads are flat.
    let spikes = grid_of(121, |column, row| (column & row & 1) as f32);
    let found = compare(&device(|_| {}), &Contourer::new(), &spikes, &[0.3, 0.6]);
    assert_alike(&found, CELL_ERROR, "spikes");
    assert_eq!(found.gpu.len(), 2 * 60 * 60);
    assert!(found.gpu.report().gpu_waits > 1);
}

#[test]
fn the_same_input_gives_the_same_points_in_the_same_order() {
    let device = device(|gpu| gpu.limits.tile_cells = 50);
    let grid = random_grid([120, 90], Rng::f64);
    let run = || lines(&device, &Contourer::new(), (&grid).into(), &[0.3, 0.5]).unwrap();
    let first = run();
    let second = run();
    assert_eq!(first.points(), second.points());
    assert_eq!(first.offsets(), second.offsets());
}

#[test]
fn a_cliff_through_many_levels_agrees() {
    let cliff = grid_of(20, |column, row| {
        f32::from(column + row / 3 > 12) + 0.01 * row as f32
    });
    let levels: Vec<f64> = (1..60).map(|step| f64::from(step) / 51.3).collect();
    let found = compare(&device(|_| {}), &Contourer::new(), &cliff, &levels);
    assert_alike(&found, CELL_ERROR, "a cliff");
    assert_eq!(found.gpu.report().troublesome_cells, 0);
}

#[test]
fn meshes_agree_in_one_tile_and_in_many_with_ties_and_without() {
    let coordinates = random_values(2 * 900, |rng| 30.0 * rng.f64());
    let points = coordinates.as_chunks::<2>().0;
    for tile_cells in [1024, 16] {
        let device = device(|gpu| gpu.limits.tile_cells = tile_cells);
        for steps in [4.0, 1e12] {
            let values = random_values(points.len(), |rng| (rng.f64() * steps).round() / steps);
            let mesh = Mesh::from_points(points, &values).unwrap();
            let found = compare(&device, &Contourer::new(), &mesh, &[0.25, 0.6]);
            assert_alike(&found, 10.0 * CELL_ERROR, &format!("{tile_cells}, {steps}"));
            let from_shaders = found.gpu.report().gpu_points as f64;
            assert!(from_shaders > 0.9 * found.gpu.points().len() as f64);
        }
    }
}

#[test]
fn small_integers_are_uploaded_as_they_are() {
    fn assert_agrees<T: Sample>(least: f64, greatest: f64, convert: impl Fn(f64) -> T) {
        let span = greatest - least;
        let values = random_values(101 * 67, |rng| least + f64::from(rng.u8(..6)) * span / 5.0);
        let samples: Vec<T> = values.into_iter().map(convert).collect();
        let whole = Grid::new(&samples, 101, 67).unwrap();
        let with_holes = whole.view().with_nodata(least).crop(3.0..=97.0, 1.0..=65.0);
        let device = device(|_| {});
        for grid in [whole.view(), with_holes.unwrap()] {
            let levels = [least + 0.27 * span, least + 0.83 * span];
            let found = compare(&device, &Contourer::new(), &grid, &levels);
            assert_alike(&found, CELL_ERROR, &format!("{least} to {greatest}"));
            let report = found.gpu.report();
            let per_cell = report.gpu_bytes_uploaded / report.gpu_waits / report.cells;
            assert_eq!(per_cell, size_of::<T>() as u64);
        }
    }
    assert_agrees(0.0, 255.0, |value| value as u8);
    assert_agrees(-128.0, 127.0, |value| value as i8);
    assert_agrees(0.0, 65535.0, |value| value as u16);
    assert_agrees(-32768.0, 32767.0, |value| value as i16);
}
