//! Contours a lattice in one visit for all levels.
//!
//! | File | Job |
//! |---|---|
//! | this one | Cuts the lattice into tiles, and shares them among threads |
//! | `runs` | Cuts a row of samples into runs that stay in one band |
//! | `tile` | Merges two rows' runs, which visits only the cells that a level crosses |
//! | `cell` | Links the crossings of one cell |
//! | `boundary` | Finds the edge of the valid domain |
//! | `place` | Gives crossings their positions |
//! | `curvilinear` | Deals with cells that are thin, concave or folded |
//! | `self_contact` | Joins a curvilinear grid across a seam, and notes where it overlaps itself |
//!
//! Tiles are chosen by the data alone, so the result does not depend on the number of threads.

mod boundary;
mod cell;
mod curvilinear;
mod place;
mod runs;
mod self_contact;
mod tile;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

pub(crate) use self::cell::CellRules;
use self::runs::{Classifier, RowValue};
use self::tile::TileScanner;
use super::{Extraction, Progress};
use crate::error::Result;
use crate::field::IndexRanges;
use crate::geometry::{ShapeKind, TileOutput, collect_tiles};
use crate::levels::MISSING;

/// Taller tiles leave fewer lines to stitch, and shorter ones share out better among threads.
const TILE_ROWS: usize = 64;
/// Below this many columns, nearly every line would leave its tile.
const NARROWEST_TILE: usize = 8;
/// Tiles are made narrow enough to have about this many crossings, so that following them stays in
/// the second-level cache.
const TILE_CROSSINGS: usize = 1 << 16;
/// With fewer crossings than this, growing the result costs less than guessing its size.
const FEWEST_TO_RESERVE: usize = 8 * TILE_CROSSINGS;
/// A wild guess reserves no more than a few gibibytes of address space.
const MOST_TO_RESERVE: usize = 1 << 26;
/// The rest of a run is stitching.
const SHARE_OF_WORK: f64 = 0.8;

/// `finish_early` asks for the lines or polygons that are whole within a tile to be finished there.
pub(crate) fn scan(
    rules: &CellRules,
    finish_early: Option<ShapeKind>,
    progress: Progress,
) -> Result<Extraction> {
    let TileOutput { parts, finished } = if rules.lattice.fits_f32() {
        scan_as::<f32>(rules, finish_early, progress)?
    } else {
        scan_as::<f64>(rules, finish_early, progress)?
    };
    let mut extraction = Extraction {
        finished,
        ..Extraction::new(parts)
    };
    rules.complete(&mut extraction);
    Ok(extraction)
}

fn scan_as<T: RowValue>(
    rules: &CellRules,
    finish_early: Option<ShapeKind>,
    progress: Progress,
) -> Result<TileOutput> {
    let classifier = Classifier::<T>::new(rules.levels);
    let tiling = Tiling::new(rules, &classifier);
    let tile_count = tiling.tiles.len();
    // Tiles are taken in order, so that few results have to wait their turn.
    let waiting = Mutex::new(tiling.tiles.iter().enumerate());
    let next_tile = || {
        waiting
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .next()
    };

    collect_tiles(tiling.expected_points(finish_early), |collector| {
        let threads = rayon::current_num_threads().min(tile_count);
        (0..threads).into_par_iter().try_for_each(|_| {
            let mut scanner = TileScanner::new(rules, &classifier, finish_early);
            let mut output = TileOutput::default();
            while let Some((number, tile)) = next_tile() {
                dispatch!(Level::new(), simd => scanner.scan(simd, tile, &mut output));
                output.finished = collector.add(number, std::mem::take(&mut output));
                progress.reached(SHARE_OF_WORK * (number + 1) as f64 / tile_count as f64)?;
            }
            Ok(())
        })
    })
}

struct Tiling {
    /// The cells of each.
    tiles: Vec<IndexRanges>,
    /// An estimate, or zero if there is none.
    crossings: usize,
}

impl Tiling {
    fn new<T: RowValue>(rules: &CellRules, classifier: &Classifier<T>) -> Self {
        let cells = rules.frame.cell_ranges();
        if let Some(index) = rules.lattice.index() {
            let tiles = index.tiles_to_scan(&cells, rules.levels);
            return Self {
                tiles,
                crossings: 0,
            };
        }

        let [columns, rows] = cells;
        let strips: Vec<Range<usize>> = cut(rows, TILE_ROWS).collect();
        let estimate = |rows: &Range<usize>| estimate_crossings(rules, classifier, rows);
        let estimates: Vec<usize> = strips.par_iter().map(estimate).collect();

        let mut tiles = Vec::new();
        for (rows, crossings) in strips.iter().zip(&estimates) {
            let tile_count = crossings / TILE_CROSSINGS + 1;
            let width = columns.len().div_ceil(tile_count).max(NARROWEST_TILE);
            tiles.extend(cut(columns.clone(), width).map(|columns| [columns, rows.clone()]));
        }
        Self {
            tiles,
            crossings: estimates.iter().sum(),
        }
    }

    /// Room that is never written costs nothing, so this errs on the high side.
    fn expected_points(&self, finish_early: Option<ShapeKind>) -> usize {
        let points_a_crossing = match finish_early {
            _ if self.crossings <= FEWEST_TO_RESERVE => 0,
            None => 0,
            Some(ShapeKind::Lines) => 2,
            // Each line is in the bands on both its sides.
            Some(ShapeKind::Bands) => 3,
        };
        points_a_crossing * self.crossings.min(MOST_TO_RESERVE)
    }
}

/// Consecutive ranges of `length`, the last perhaps shorter.
fn cut(range: Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> {
    let end = range.end;
    range
        .step_by(length)
        .map(move |first| first..end.min(first + length))
}

/// The crossings in a strip, if all its rows are like the middle one and as many lie between rows.
fn estimate_crossings<T: RowValue>(
    rules: &CellRules,
    classifier: &Classifier<T>,
    rows: &Range<usize>,
) -> usize {
    let mut buffer = Vec::new();
    let middle_row = rows.start.midpoint(rows.end);
    let samples = T::row(
        rules.lattice,
        middle_row,
        rules.frame.window[0].clone(),
        &mut buffer,
    );
    let mut runs = Vec::new();
    dispatch!(Level::new(), simd => classifier.cut_into_runs(simd, samples, 0, &mut runs));

    let mut along_row = 0;
    for [left, right] in runs.array_windows() {
        if left.band != MISSING && right.band != MISSING {
            along_row += left.band.abs_diff(right.band) as usize;
        }
    }
    2 * rows.len() * along_row
}
