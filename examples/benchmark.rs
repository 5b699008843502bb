//! Times the library on fields of its own making, and prints the first tables of
//! `docs/benchmarks.md`. The GPU table is for the best adapter present. `examples/peers.py`
//! compares with other tools.

use std::hint::black_box;
use std::time::{Duration, Instant};

use isopleth::{Backend, Contourer, Grid, Levels, Report, Result};
use rayon::prelude::*;

#[path = "../src/bin/isopleth/allocator.rs"]
mod allocator;

/// Of the main grid, whose 64 MB of samples outgrow the cache.
const SIDE: usize = 4096;
/// Odd, so that one of them is the median.
const RUNS: usize = 9;
/// Samples that a thread reads at a time: a megabyte, beside which scheduling costs nothing.
const READ_CHUNK: usize = 1 << 18;

fn main() -> Result<()> {
    let samples = waves(SIDE);
    let grid = Grid::new(&samples, SIDE, SIDE)?;
    print_read_time(&samples);
    print_cpu_table(&grid)?;
    print_gpu_table(&grid)
}

/// No contouring can be faster than this.
fn print_read_time(samples: &[f32]) {
    let mut times: Vec<Duration> = (0..RUNS).map(|_| time_one_read(samples)).collect();
    times.sort();
    let threads = rayon::current_num_threads();
    let median = ms(times[RUNS / 2]);
    println!("One read of the samples on {threads} threads: {median:.1} ms\n");
}

fn time_one_read(samples: &[f32]) -> Duration {
    let start = Instant::now();
    let bits = |chunk: &[f32]| chunk.iter().fold(0, |bits, value| bits | value.to_bits());
    black_box(samples.par_chunks(READ_CHUNK).map(bits).max());
    start.elapsed()
}

fn print_cpu_table(grid: &Grid) -> Result<()> {
    println!("| Work | Cells | Points | Lines, ms | Bands, ms |\n|---|--:|--:|--:|--:|");
    for count in [10, 20, 100, 1000] {
        print_row(&format!("{count} levels"), grid, &levels(count))?;
    }
    let one_level = Levels::list([0.5]);
    let large_side = (10 * SIDE * SIDE).isqrt();
    let large = Grid::from_vec(waves(large_side), large_side, large_side)?;
    print_row("20 levels, ten times the cells", &large, &levels(20))?;
    print_row("1 level, ten times the cells", &large, &one_level)?;
    print_row(
        "The same, with `Grid::indexed`",
        &large.indexed(),
        &one_level,
    )?;
    for count in [100_000, 1_000_000] {
        let name = format!("{count} holes in one polygon");
        print_row(&name, &spikes(count)?, &one_level)?;
    }
    Ok(())
}

fn print_row(name: &str, grid: &Grid, levels: &Levels) -> Result<()> {
    let lines = median_run(|| Ok(isopleth::lines(grid, levels)?.report().clone()))?;
    let bands = median_run(|| Ok(isopleth::bands(grid, levels)?.report().clone()))?;
    let Report { cells, points, .. } = lines;
    let lines_ms = ms(lines.contour_time);
    let bands_ms = ms(bands.contour_time);
    println!("| {name} | {cells} | {points} | {lines_ms:.1} | {bands_ms:.1} |");
    Ok(())
}

fn print_gpu_table(grid: &Grid) -> Result<()> {
    let contourer = Contourer::new().backend(Backend::Gpu);
    let report = median_run(|| Ok(contourer.lines(grid, &levels(20))?.report().clone()))?;
    let adapter = report.adapter.unwrap_or_default();
    let total = ms(report.contour_time);
    println!("\n| 20 levels on {adapter} | |\n|---|--:|");
    println!("| Samples in memory to whole lines | {total:.1} ms |");
    for (stage, time) in report.gpu_stages {
        println!("| Stage `{stage}` | {:.1} ms |", ms(time));
    }
    for (name, bytes) in [
        ("Uploaded", report.gpu_bytes_uploaded),
        ("Read back", report.gpu_bytes_read),
    ] {
        let per_cell = bytes as f64 / report.cells as f64;
        println!("| {name} | {per_cell:.2} bytes a cell |");
    }
    Ok(())
}

fn median_run(run: impl Fn() -> Result<Report>) -> Result<Report> {
    let mut reports = (0..RUNS).map(|_| run()).collect::<Result<Vec<_>>>()?;
    reports.sort_by_key(|report| report.contour_time);
    Ok(reports.swap_remove(RUNS / 2))
}

fn ms(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

fn sampled(side: usize, value: impl Fn(usize, usize) -> f32 + Sync) -> Vec<f32> {
    (0..side * side)
        .into_par_iter()
        .map(|index| value(index % side, index / side))
        .collect()
}

/// cos(x) sin(y), from -8 to 8 on each axis.
fn waves(side: usize) -> Vec<f32> {
    let place = |k: usize| 16.0 * k as f32 / (side - 1) as f32 - 8.0;
    sampled(side, |column, row| place(column).cos() * place(row).sin())
}

/// So many separate spikes on a plain: one polygon with that many holes.
fn spikes(count: usize) -> Result<Grid<'static>> {
    let side = 2 * count.isqrt() + 1;
    let samples = sampled(side, |column, row| (column & row & 1) as f32);
    Grid::from_vec(samples, side, side)
}

/// Evenly spaced between -1 and 1.
fn levels(count: u32) -> Levels {
    Levels::list((1..=count).map(|k| 2.0 * f64::from(k) / f64::from(count + 1) - 1.0))
}
