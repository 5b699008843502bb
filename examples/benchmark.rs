//! Times the library on fields of its own making, and prints the first tables of `docs/benchmarks.md`.
//! The GPU table is for the best adapter present. `examples/peers.py` compares with other tools.

use std::hint::black_box;
use std::time::{Duration, Instant};

use isopleth::{Backend, Contourer, Grid, Levels, Report, Result};
use rayon::prelude::*;

#[path = "../src/bin/isopleth/allocator.rs"]
mod allocator;

const SIDE: usize = 4096;
const RUNS: usize = 9;

fn sampled(side: usize, value: impl Fn(usize, usize) -> f32 + Sync) -> Vec<f32> {
    (0..side * side)
        .into_par_iter()
        .map(|index| value(index % side, index / side))
        .collect()
}

fn waves(side: usize) -> Vec<f32> {
    let place = |k: usize| 16.0 * k as f32 / (side - 1) as f32 - 8.0;
    sampled(side, |column, row| place(column).cos() * place(row).sin())
}

/// So many separate spikes on a plain: one polygon with that many holes.
fn spikes(count: usize) -> Result<Grid<'static>> {
    let side = 2 * count.isqrt() + 1;
    Grid::from_vec(
        sampled(side, |column, row| (column & row & 1) as f32),
        side,
        side,
    )
}

fn levels(count: u32) -> Levels {
    Levels::list((1..=count).map(|k| 2.0 * f64::from(k) / f64::from(count + 1) - 1.0))
}

fn ms(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

fn median(run: impl Fn() -> Result<Report>) -> Result<Report> {
    let mut reports = (0..RUNS).map(|_| run()).collect::<Result<Vec<_>>>()?;
    reports.sort_by_key(|report| report.contour_time);
    Ok(reports.swap_remove(RUNS / 2))
}

fn row(name: &str, grid: &Grid, levels: &Levels) -> Result<()> {
    let lines = median(|| Ok(isopleth::lines(grid, levels)?.report().clone()))?;
    let bands = median(|| Ok(isopleth::bands(grid, levels)?.report().clone()))?;
    let times = [&lines, &bands].map(|report| ms(report.contour_time));
    println!(
        "| {name} | {} | {} | {:.1} | {:.1} |",
        lines.cells, lines.points, times[0], times[1]
    );
    Ok(())
}

fn one_read(samples: &[f32]) -> Duration {
    let start = Instant::now();
    let bits = |chunk: &[f32]| chunk.iter().fold(0, |bits, value| bits | value.to_bits());
    black_box(samples.par_chunks(1 << 18).map(bits).max());
    start.elapsed()
}

fn main() -> Result<()> {
    let samples = waves(SIDE);
    let grid = Grid::new(&samples, SIDE, SIDE)?;
    let mut reads = [(); RUNS].map(|()| one_read(&samples));
    reads.sort();
    println!(
        "One read of the samples on {} threads: {:.1} ms\n",
        rayon::current_num_threads(),
        ms(reads[RUNS / 2])
    );

    println!("| Work | Cells | Points | Lines, ms | Bands, ms |\n|---|--:|--:|--:|--:|");
    for count in [10, 20, 100, 1000] {
        row(&format!("{count} levels"), &grid, &levels(count))?;
    }
    let large = (10 * SIDE * SIDE).isqrt();
    let large = Grid::from_vec(waves(large), large, large)?;
    row("20 levels, ten times the cells", &large, &levels(20))?;
    row("1 level, ten times the cells", &large, &Levels::list([0.5]))?;
    row(
        "The same, with `Grid::indexed`",
        &large.indexed(),
        &Levels::list([0.5]),
    )?;
    for count in [100_000, 1_000_000] {
        row(
            &format!("{count} holes in one polygon"),
            &spikes(count)?,
            &Levels::list([0.5]),
        )?;
    }

    let gpu = median(|| {
        Ok(Contourer::new()
            .backend(Backend::Gpu)
            .lines(&grid, &levels(20))?
            .report()
            .clone())
    })?;
    println!(
        "\n| 20 levels on {} | |\n|---|--:|",
        gpu.adapter.unwrap_or_default()
    );
    println!(
        "| Samples in memory to whole lines | {:.1} ms |",
        ms(gpu.contour_time)
    );
    for (stage, time) in gpu.gpu_stages {
        println!("| Stage `{stage}` | {:.1} ms |", ms(time));
    }
    for (name, bytes) in [
        ("Uploaded", gpu.gpu_bytes_uploaded),
        ("Read back", gpu.gpu_bytes_read),
    ] {
        println!(
            "| {name} | {:.2} bytes a cell |",
            bytes as f64 / gpu.cells as f64
        );
    }
    Ok(())
}
