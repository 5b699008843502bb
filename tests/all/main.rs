//! All the integration tests, in one binary so that it is linked once, and what they share.

mod arrays;
mod bands;
mod blocks;
mod cli;
mod cubic_triangles;
mod curves;
mod curvilinear;
mod differential;
mod files;
mod formulas;
mod fuzz;
mod geotiff;
#[cfg(target_os = "linux")]
mod hardware;
mod hdf5;
mod invariants;
mod language;
mod lines;
mod mesh_files;
mod meshes;
mod netcdf;
mod outlines;
mod own_device;
mod pictures;
mod public_commands;
mod smooth;
mod source_tree;
mod tables;
mod tiff_writer;
#[cfg(target_os = "linux")]
mod viewer;
mod writers;

use isopleth::{Backend, Contourer, Grid, Levels, Lines};

const BACKENDS: [Backend; 2] = [Backend::Cpu, Backend::Gpu];

type Point = [f64; 2];

fn on(backend: Backend) -> Contourer {
    Contourer::new().backend(backend)
}

fn at<const N: usize>(levels: [f64; N]) -> Levels {
    Levels::list(levels)
}

/// Row 0 is at the bottom.
fn grid<const W: usize>(rows: &[[f64; W]]) -> Grid<'static> {
    Grid::from_vec(rows.concat(), W, rows.len()).unwrap()
}

/// The value at each column and row, row by row.
fn sampled(width: usize, height: usize, mut value: impl FnMut(f64, f64) -> f64) -> Vec<f64> {
    let mut values = Vec::with_capacity(width * height);
    for row in 0..height {
        for column in 0..width {
            values.push(value(column as f64, row as f64));
        }
    }
    values
}

/// A whole number below 5, or one that misses it by between one and a few million ulps.
fn near_tie(rng: &mut fastrand::Rng) -> f64 {
    let whole = f64::from(rng.u8(..5));
    let miss = f64::from(rng.i8(-2..3)) * 2f64.powi(-rng.i32(25..53));
    whole + miss
}

fn length(points: &[Point]) -> f64 {
    let distance = |[from, to]: &[Point; 2]| (to[0] - from[0]).hypot(to[1] - from[1]);
    points.array_windows().map(distance).sum()
}

fn total_length(lines: &Lines) -> f64 {
    lines.iter().map(|line| length(line.points())).sum()
}

/// Every vertex and every segment's midpoint, with its level.
fn along(lines: &Lines) -> impl Iterator<Item = (Point, f64)> {
    let middle = |[from, to]: &[Point; 2]| [from[0].midpoint(to[0]), from[1].midpoint(to[1])];
    lines.iter().flat_map(move |line| {
        let vertices = line.points().iter().copied();
        let middles = line.points().array_windows().map(middle);
        vertices
            .chain(middles)
            .map(move |point| (point, line.level()))
    })
}

/// Each segment's level, start and end, sorted: what two results share if their geometry is one.
fn segments(lines: &Lines) -> Vec<(f64, Point, Point)> {
    let mut segments = Vec::new();
    for line in lines.iter() {
        for &[from, to] in line.points().array_windows() {
            segments.push((line.level(), from, to));
        }
    }
    segments.sort_by(|a, b| a.partial_cmp(b).unwrap());
    segments
}

/// The greatest difference between a level and the true field on its lines' vertices.
fn greatest_residual(lines: &Lines, field: impl Fn(f64, f64) -> f64) -> f64 {
    assert!(!lines.is_empty());
    let mut greatest: f64 = 0.0;
    for line in lines.iter() {
        for &[x, y] in line.points() {
            greatest = greatest.max((field(x, y) - line.level()).abs());
        }
    }
    greatest
}
