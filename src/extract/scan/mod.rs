//! Contours a lattice in one visit for all levels.
//!
//! Each row is cut into runs that stay in one band. Two rows' runs are merged, so the work after the first
//! read follows the number of crossings. Tiles run in parallel. They are chosen by the data alone, so the
//! result does not depend on the number of threads.

pub(super) mod cell;
mod runs;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use self::cell::{CellRules, edge_name};
use self::runs::{Classifier, Real, Run};
use super::options::Method;
use crate::error::Result;
use crate::geometry::{Linker, Pieces, ShapeKind, Store, Vertex, collect};
use crate::levels::MISSING;

const TILE_ROWS: usize = 64;
const NARROWEST_TILE: usize = 8;
/// Tiles are made narrow enough to have about this many crossings, so that following them stays in cache.
const TILE_CROSSINGS: usize = 1 << 16;
/// A tile that has many more than its first row promised is cut short here.
const MOST_CROSSINGS: u32 = 1 << 20;

/// Where lines or polygons go that are finished within a tile.
pub(crate) struct Harvest<'a> {
    pub product: ShapeKind,
    pub store: &'a mut Store,
}

/// The columns and rows of a tile's cells.
type Tile = [Range<usize>; 2];

pub(crate) fn scan(
    rules: &CellRules,
    method: &Method,
    harvest: Option<Harvest>,
) -> Result<Vec<Pieces>> {
    if rules.lattice.fits_f32() {
        scan_as::<f32>(rules, method, harvest)
    } else {
        scan_as::<f64>(rules, method, harvest)
    }
}

/// Cuts the frame into tiles. Also returns an estimate of all its crossings.
fn plan_tiles<T: Real>(rules: &CellRules, classifier: &Classifier<T>) -> (Vec<Tile>, usize) {
    let (columns, rows) = (rules.frame.cell_range(0), rules.frame.cell_range(1));
    if let Some(index) = rules.lattice.index() {
        return (index.busy(&[columns, rows], rules.levels), 0);
    }
    let strip = |first: usize| {
        let (rows, mut buffer, mut runs) = (
            first..rows.end.min(first + TILE_ROWS),
            Vec::new(),
            Vec::new(),
        );
        let samples = T::row(
            rules.lattice,
            rows.start.midpoint(rows.end),
            rules.frame.window[0].clone(),
            &mut buffer,
        );
        dispatch!(Level::new(), simd => classifier.runs(simd, samples, 0, &mut runs));
        let along_row = runs
            .windows(2)
            .filter(|pair| pair[0].band.max(pair[1].band) != MISSING)
            .map(|pair| pair[0].band.abs_diff(pair[1].band) as usize);
        (2 * rows.len() * along_row.sum::<usize>(), rows)
    };
    let strips: Vec<(usize, Range<usize>)> = rows
        .clone()
        .into_par_iter()
        .step_by(TILE_ROWS)
        .map(strip)
        .collect();
    let tiles = strips.iter().flat_map(|(crossings, rows)| {
        let width = columns
            .len()
            .div_ceil(crossings / TILE_CROSSINGS + 1)
            .max(NARROWEST_TILE);
        columns
            .clone()
            .step_by(width)
            .map(move |first| [first..columns.end.min(first + width), rows.clone()])
    });
    (
        tiles.collect(),
        strips.iter().map(|(crossings, _)| crossings).sum(),
    )
}

fn scan_as<T: Real>(
    rules: &CellRules,
    method: &Method,
    harvest: Option<Harvest>,
) -> Result<Vec<Pieces>> {
    let classifier = Classifier::<T>::new(rules.levels);
    let (tiles, crossings) = plan_tiles(rules, &classifier);
    let (product, store) = harvest
        .map(|harvest| (harvest.product, harvest.store))
        .unzip();
    let points = match product {
        Some(ShapeKind::Lines) if crossings > 8 * TILE_CROSSINGS => 2 * crossings.min(1 << 26),
        Some(ShapeKind::Bands) if crossings > 8 * TILE_CROSSINGS => 3 * crossings.min(1 << 26),
        _ => 0,
    };
    let waiting = Mutex::new(tiles.iter().enumerate());
    let next = || {
        waiting
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .next()
    };
    collect(
        store.unwrap_or(&mut Store::default()),
        points,
        |collector| {
            // Each thread keeps one scanner, and takes tiles in order so that few results have to wait.
            (0..rayon::current_num_threads().min(tiles.len()))
                .into_par_iter()
                .try_for_each(|_| {
                    let mut scanner = Scanner {
                        rules,
                        classifier: &classifier,
                        product,
                        linker: Linker::default(),
                        finished: Store::default(),
                        columns: 0..0,
                    };
                    while let Some((index, tile)) = next() {
                        let parts = dispatch!(Level::new(), simd => scanner.tile(simd, tile));
                        scanner.finished =
                            collector.add(index, parts, std::mem::take(&mut scanner.finished));
                        method.reached(0.8 * (index + 1) as f64 / tiles.len() as f64)?;
                    }
                    Ok(())
                })
        },
    )
}

struct Scanner<'a, T> {
    rules: &'a CellRules<'a>,
    classifier: &'a Classifier<T>,
    product: Option<ShapeKind>,
    linker: Linker,
    finished: Store,
    /// The current tile's.
    columns: Range<usize>,
}

/// A row's samples and runs.
#[derive(Clone, Copy)]
struct Row<'a, T> {
    samples: &'a [T],
    runs: &'a [Run],
}

impl<T: Real> Scanner<'_, T> {
    #[inline(always)]
    fn tile<S: Simd>(&mut self, simd: S, [columns, rows]: &Tile) -> Vec<Pieces> {
        self.columns = columns.clone();
        let (lattice, columns) = (self.rules.lattice, columns.start..columns.end + 1);
        let mut has_holes = false;
        let (mut parts, mut buffers, mut runs) = (
            Vec::new(),
            [Vec::new(), Vec::new()],
            [Vec::new(), Vec::new()],
        );
        // Whether a row came in its buffer. Otherwise it is borrowed from the grid, and free to ask for again.
        let mut buffered = false;
        let mut last_address = None;
        for row in rows.start..=rows.end {
            let ([lower_buffer, upper_buffer], [lower_runs, upper_runs]) =
                (&mut buffers, &mut runs);
            let samples = T::row(lattice, row, columns.clone(), upper_buffer);
            let address = samples.as_ptr().addr();
            let stride = last_address
                .replace(address)
                .map_or(0, |last: usize| address.wrapping_sub(last));
            self.classifier.runs(simd, samples, stride, upper_runs);
            has_holes |= upper_runs.iter().any(|run| run.band == MISSING);
            self.cross_row(row, samples, upper_runs);
            if row > rows.start {
                let lower = if buffered {
                    &lower_buffer[..]
                } else {
                    T::row(lattice, row - 1, columns.clone(), lower_buffer)
                };
                self.join_rows(
                    row - 1,
                    Row {
                        samples: lower,
                        runs: lower_runs,
                    },
                    Row {
                        samples,
                        runs: upper_runs,
                    },
                );
                self.add_borders(row - 1, lower_runs, upper_runs);
                if row == rows.end || self.linker.len() > MOST_CROSSINGS {
                    self.rules.place(&mut self.linker);
                    // Holes and the centres of split cells can lie inside a loop without showing on a row.
                    let plain = !has_holes && self.rules.split.is_none();
                    parts.push(
                        match self
                            .product
                            .filter(|&product| product == ShapeKind::Lines || plain)
                        {
                            Some(product) => self.linker.harvest(
                                product,
                                self.rules.frame.is_mirrored(),
                                &mut self.finished,
                            ),
                            None => self.linker.finish(),
                        },
                    );
                    if row < rows.end {
                        self.cross_row(row, samples, upper_runs);
                    }
                }
            }
            buffered = !upper_buffer.is_empty();
            buffers.swap(0, 1);
            runs.swap(0, 1);
        }
        parts
    }

    /// Adds the crossings between the runs of one row.
    #[inline(always)]
    fn cross_row(&mut self, row: usize, samples: &[T], runs: &mut [Run]) {
        let (first, first_crossing) = (self.columns.start, self.linker.len());
        for i in 1..runs.len() {
            let at = runs[i - 1].end as usize - 1;
            let z = [samples[at].into(), samples[at + 1].into()];
            runs[i - 1].crossings = self.rules.cross(
                &mut self.linker,
                [first + at, row],
                0,
                z,
                [runs[i - 1].band, runs[i].band],
            );
        }
        self.linker.begin_row(first_crossing);
    }

    /// Visits the cells between two rows whose corners are not all in one band.
    #[inline(always)]
    fn join_rows(&mut self, row: usize, lower: Row<T>, upper: Row<T>) {
        let (rules, first, last) = (self.rules, self.columns.start, lower.samples.len() - 1);
        let z = |at: usize| [lower.samples[at].into(), upper.samples[at].into()];
        let (mut at, mut i, mut j) = (0, 0, 0);
        let mut left = rules.cross(
            &mut self.linker,
            [first, row],
            3,
            z(0),
            [lower.runs[0].band, upper.runs[0].band],
        );
        loop {
            let (below, above) = (lower.runs[i], upper.runs[j]);
            if below.band == above.band {
                if let ([_, next_below, ..], [_, next_above, ..]) =
                    (&lower.runs[i..], &upper.runs[j..])
                    && (next_below.band == next_above.band)
                        & (next_below.band.abs_diff(below.band) == 1)
                        & (below.end.max(above.end) < next_below.end.min(next_above.end))
                        & rules.split.is_none()
                {
                    self.join_lone_line(row, [below, above], next_below.band, z);
                    (i, j) = (i + 1, j + 1);
                    continue;
                }
                at = below.end.min(above.end) as usize - 1;
            }
            if at == last {
                break;
            }
            i += usize::from(below.end as usize == at + 1);
            j += usize::from(above.end as usize == at + 1);
            let (cell, bands) = (
                [first + at, row],
                [
                    below.band,
                    lower.runs[i].band,
                    upper.runs[j].band,
                    above.band,
                ],
            );
            let right = rules.cross(&mut self.linker, cell, 1, z(at + 1), [bands[1], bands[2]]);
            let corners = || [z(at)[0], z(at + 1)[0], z(at + 1)[1], z(at)[1]];
            rules.join(
                &mut self.linker,
                cell,
                bands,
                [below.crossings, right, above.crossings, left],
                corners,
            );
            (left, at) = (right, at + 1);
        }
    }

    /// The commonest case, which needs no look at single cells: both rows step from `runs` to the band `next`,
    /// and nothing else happens between the two steps. One line joins them, across the edges in between.
    #[inline(always)]
    fn join_lone_line(
        &mut self,
        row: usize,
        runs: [Run; 2],
        next: u32,
        z: impl Fn(usize) -> [f64; 2],
    ) {
        let (first, level, rises) = (
            self.columns.start,
            runs[0].band.min(next),
            runs[0].band < next,
        );
        // Higher values are on the left of a line.
        let (from, to) = (runs[usize::from(rises)], runs[usize::from(!rises)]);
        let edges = (0..from.end.abs_diff(to.end)).map(|k| {
            let at = if from.end < to.end {
                from.end + k
            } else {
                from.end - 1 - k
            } as usize;
            Vertex {
                point: z(at),
                edge: edge_name([first + at, row], 3),
                level,
                mark: 0,
            }
        });
        self.linker
            .link_through(from.crossings.of(level), edges, to.crossings.of(level));
    }

    /// Adds the rim where a row of cells meets the sides of the frame.
    fn add_borders(&mut self, row: usize, lower: &[Run], upper: &[Run]) {
        let (columns, frame) = (self.columns.clone(), self.rules.frame);
        let rows = frame.cell_range(1);
        if columns.start == frame.cell_range(0).start {
            self.rules.add_border(
                &mut self.linker,
                3,
                std::iter::once(([columns.start, row], [lower[0].band, upper[0].band])),
            );
        }
        if columns.end == frame.cell_range(0).end {
            let bands = [lower[lower.len() - 1].band, upper[upper.len() - 1].band];
            self.rules.add_border(
                &mut self.linker,
                1,
                std::iter::once(([columns.end - 1, row], bands)),
            );
        }
        for (side, runs, on_border) in [
            (0, lower, row == rows.start),
            (2, upper, row + 1 == rows.end),
        ] {
            if on_border {
                let mut bands = Vec::new();
                runs.iter()
                    .for_each(|run| bands.resize(run.end as usize, run.band));
                let cells = columns
                    .clone()
                    .zip(bands.windows(2))
                    .map(|(column, ends)| ([column, row], [ends[0], ends[1]]));
                self.rules.add_border(&mut self.linker, side, cells);
            }
        }
    }
}
