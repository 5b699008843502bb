//! All the integration tests, in one binary so that it is linked once.

mod arrays;
mod bands;
mod blocks;
mod cli;
mod curvilinear;
mod files;
mod formulas;
mod fuzz;
mod geotiff;
mod hdf5;
mod invariants;
mod lines;
mod mesh_files;
mod netcdf;
mod outlines;
mod pictures;
mod smooth;
mod tables;
mod tiff_writer;
#[cfg(target_os = "linux")]
#[cfg(target_os = "linux")]
mod viewer;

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

fn sampled(width: usize, height: usize, mut value: impl FnMut(f64, f64) -> f64) -> Vec<f64> {
    (0..width * height)
        .map(|i| value((i % width) as f64, (i / width) as f64))
        .collect()
}

fn length(points: &[Point]) -> f64 {
    points
        .windows(2)
        .map(|pair| (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]))
        .sum()
}

fn total_length(lines: &Lines) -> f64 {
    lines.iter().map(|line| length(line.points())).sum()
}

/// Every vertex and every segment's midpoint, with its level.
fn along(lines: &Lines) -> impl Iterator<Item = (Point, f64)> {
    let middle = |pair: &[Point]| [0, 1].map(|k| pair[0][k].midpoint(pair[1][k]));
    lines.iter().flat_map(move |line| {
        line.points()
            .iter()
            .copied()
            .chain(line.points().windows(2).map(middle))
            .map(move |point| (point, line.level()))
    })
}

/// Each directed segment with its level, sorted: what two results must share to be the same geometry.
fn segments(lines: &Lines) -> Vec<(f64, Point, Point)> {
    let mut all: Vec<_> = lines
        .iter()
        .flat_map(|line| {
            line.points()
                .windows(2)
                .map(move |pair| (line.level(), pair[0], pair[1]))
        })
        .collect();
    all.sort_by(|a, b| a.partial_cmp(b).unwrap());
    all
}
