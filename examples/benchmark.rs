//! Times the library on fields of its own making, and prints tables for `docs/benchmarks.md`. The
//! GPU's are for the best adapter present, and the argument `gpu` asks for those alone.
//! `examples/peers.py` compares with other tools.

use std::hint::black_box;
use std::time::{Duration, Instant};

use isopleth::{
    Backend, Contourer, Field, Formula, Function, Grid, Interpolation, Levels, Mesh, Report, Result,
};
use rayon::prelude::*;

#[path = "../src/bin/isopleth/allocator.rs"]
mod allocator;

/// Of the main grid, whose 64 MB of samples outgrow the cache.
const SIDE: usize = 4096;
/// Of the grid that is smoothed.
const COARSE_SIDE: usize = 128;
/// They make a million triangles.
const MESH_NODES: usize = 500_000;
const PEAKS: &str = "3(1-x)^2 exp(-x^2-(y+1)^2) - 10(x/5-x^3-y^5) exp(-x^2-y^2) \
                     - exp(-(x+1)^2-y^2)/3";
const LACE: &str = "sin(x^2 + y^2) = cos(x y)";
/// Odd, so that one of them is the median.
const RUNS: usize = 9;
/// Samples that a thread reads at a time: a megabyte, beside which scheduling costs nothing.
const READ_CHUNK: usize = 1 << 18;

fn main() -> Result<()> {
    let samples = waves(SIDE);
    let grid = Grid::new(&samples, SIDE, SIDE)?;
    if std::env::args().nth(1).as_deref() != Some("gpu") {
        print_read_time(&samples);
        print_cpu_table(&grid)?;
        println!();
    }
    print_gpu_tables(&grid)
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

/// One piece of work, done on each processor.
struct Contest {
    name: &'static str,
    cpu: Report,
    gpu: Report,
}

impl Contest {
    fn run<'a>(
        name: &'static str,
        contourer: Contourer,
        field: impl Into<Field<'a>>,
        levels: &Levels,
    ) -> Result<Self> {
        let field = field.into();
        let on = |backend: Backend| {
            let contourer = contourer.clone().backend(backend);
            median_run(|| Ok(contourer.lines(field, levels)?.report().clone()))
        };
        Ok(Self {
            name,
            cpu: on(Backend::Cpu)?,
            gpu: on(Backend::Gpu)?,
        })
    }

    fn print_work(&self) {
        let Self { name, cpu, gpu } = self;
        let points = gpu.points;
        let from_shaders = percent(gpu.gpu_points, points);
        let evaluations_kept = percent(gpu.cpu_evaluations, cpu.evaluations);
        let [uploaded, read] = [gpu.gpu_bytes_uploaded, gpu.gpu_bytes_read].map(megabytes);
        println!(
            "| {name} | {points} | {from_shaders} | {evaluations_kept} | {} | {} | {uploaded:.2} | \
             {read:.2} |",
            gpu.gpu_passes, gpu.gpu_waits
        );
    }

    fn print_times(&self) {
        let Self { name, cpu, gpu } = self;
        let on_cpu = ms(cpu.contour_time);
        let on_gpu = ms(gpu.contour_time);
        let host = ms(gpu.contour_time.saturating_sub(gpu.gpu_wait_time));
        let in_stages: Duration = gpu.gpu_stages.iter().map(|&(_, time)| time).sum();
        let outside = ms(gpu.contour_time.saturating_sub(in_stages));
        let describe = |&(stage, time): &(&str, Duration)| format!("`{stage}` {:.1}", ms(time));
        let stages: Vec<String> = gpu.gpu_stages.iter().map(describe).collect();
        let stages = stages.join(", ");
        println!("| {name} | {on_cpu:.1} | {on_gpu:.1} | {host:.1} | {outside:.1} | {stages} |");
    }
}

fn run_contests(grid: &Grid) -> Result<Vec<Contest>> {
    let plain = Contourer::new;
    let smooth = |interpolation| Contourer::new().interpolation(interpolation);
    let peaks = Function::new(Formula::parse(PEAKS)?, -3.0..=3.0, -3.0..=3.0)?;
    let lace = Function::new(Formula::parse(LACE)?, -5.0..=5.0, -5.0..=5.0)?;
    let coarse = Grid::from_vec(waves(COARSE_SIDE), COARSE_SIDE, COARSE_SIDE)?;
    let mesh = scattered_waves()?;
    let peak_levels = Levels::list((-7..8).map(|level| f64::from(level) + 0.5));
    let twenty = levels(20);
    Ok(vec![
        Contest::run("Grid, 20 levels", plain(), grid, &twenty)?,
        Contest::run("Grid, 100 levels", plain(), grid, &levels(100))?,
        Contest::run("Formula, `peaks`", plain(), &peaks, &peak_levels)?,
        Contest::run("Formula, lace", plain(), &lace, &Levels::list([0.0]))?,
        Contest::run(
            "Bilinear grid",
            smooth(Interpolation::Bilinear),
            &coarse,
            &twenty,
        )?,
        Contest::run("Cubic grid", smooth(Interpolation::Cubic), &coarse, &twenty)?,
        Contest::run("Mesh", plain(), &mesh, &twenty)?,
    ])
}

fn print_gpu_tables(grid: &Grid) -> Result<()> {
    let contests = run_contests(grid)?;
    println!(
        "| Work | Points | From shaders | CPU's evaluations kept | Passes | Waits | Uploaded, MB | \
         Read back, MB |\n|---|--:|--:|--:|--:|--:|--:|--:|"
    );
    for contest in &contests {
        contest.print_work();
    }

    let adapter = contests[0].gpu.adapter.as_deref().unwrap_or_default();
    println!(
        "\n| Milliseconds on {adapter} | CPU path | GPU path | Host, not waiting | \
         Outside the stages | Stages |\n|---|--:|--:|--:|--:|---|"
    );
    for contest in &contests {
        contest.print_times();
    }
    Ok(())
}

/// Empty if there is no whole to have a part of.
fn percent(part: u64, whole: u64) -> String {
    match whole {
        0 => String::new(),
        _ => format!("{:.1}%", 100.0 * part as f64 / whole as f64),
    }
}

fn megabytes(bytes: u64) -> f64 {
    bytes as f64 / 1e6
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

/// The same at random places, triangulated.
fn scattered_waves() -> Result<Mesh> {
    let mut rng = fastrand::Rng::with_seed(1);
    let place = |_| [rng.f64(), rng.f64()].map(|share| 16.0 * share - 8.0);
    let points: Vec<[f64; 2]> = (0..MESH_NODES).map(place).collect();
    let values: Vec<f64> = points.iter().map(|[x, y]| x.cos() * y.sin()).collect();
    Mesh::from_points(&points, &values)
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
