//! Contours a lattice in one visit for all levels.
//!
//! Each row is cut into runs that stay in one band. Two rows' runs are merged, so the work after the first
//! read follows the number of crossings. Strips of a fixed height run in parallel, which makes the result
//! independent of the number of threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;

use super::cell::CellRules;
use super::runs::{Classifier, Real, Run};
use crate::error::Result;
use crate::geometry::{Linker, Pieces};
use crate::options::Method;

const STRIP_ROWS: usize = 64;

/// A strip is cut short at this many crossings, so that following its links stays in cache.
const PART_CROSSINGS: u32 = 1 << 18;

pub(crate) fn scan(rules: &CellRules, method: &Method) -> Result<Vec<Pieces>> {
    if rules.lattice.is_single() { scan_as::<f32>(rules, method) } else { scan_as::<f64>(rules, method) }
}

fn scan_as<T: Real>(rules: &CellRules, method: &Method) -> Result<Vec<Pieces>> {
    let classifier = Classifier::<T>::new(rules.levels);
    let rows = rules.frame.cell_range(1);
    let (strips, done) = (rows.len().div_ceil(STRIP_ROWS), AtomicUsize::new(0));
    let simd = Level::new();
    let scan_strip = |linker: &mut Linker, strip: usize| {
        let first = rows.start + strip * STRIP_ROWS;
        let mut scanner = Scanner { rules, classifier: &classifier, linker };
        let parts = dispatch!(simd, simd => scanner.strip(simd, first..rows.end.min(first + STRIP_ROWS)));
        method.reached((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / strips as f64).map(|()| parts)
    };
    let parts: Vec<Vec<Pieces>> =
        (0..strips).into_par_iter().map_init(Linker::default, scan_strip).collect::<Result<_>>()?;
    Ok(parts.into_iter().flatten().collect())
}

struct Scanner<'a, T> {
    rules: &'a CellRules<'a>,
    classifier: &'a Classifier<T>,
    linker: &'a mut Linker,
}

/// A row's samples and runs.
#[derive(Clone, Copy)]
struct Row<'a, T> {
    samples: &'a [T],
    runs: &'a [Run],
}

impl<T: Real> Scanner<'_, T> {
    #[inline(always)]
    fn strip<S: Simd>(&mut self, simd: S, rows: Range<usize>) -> Vec<Pieces> {
        let (lattice, columns) = (self.rules.lattice, self.rules.frame.window[0].clone());
        let (mut parts, mut buffers, mut runs) = (Vec::new(), [Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
        // Whether a row came in its buffer. Otherwise it is borrowed from the grid, and free to ask for again.
        let mut buffered = false;
        for row in rows.start..=rows.end {
            let ([lower_buffer, upper_buffer], [lower_runs, upper_runs]) = (&mut buffers, &mut runs);
            let samples = T::row(lattice, row, columns.clone(), upper_buffer);
            self.classifier.runs(simd, samples, upper_runs);
            self.cross_row(row, samples, upper_runs);
            if row > rows.start {
                let lower =
                    if buffered { &lower_buffer[..] } else { T::row(lattice, row - 1, columns.clone(), lower_buffer) };
                self.join_rows(row - 1, Row { samples: lower, runs: lower_runs }, Row { samples, runs: upper_runs });
                self.add_borders(row - 1, lower_runs, upper_runs);
                if row == rows.end || self.linker.len() > PART_CROSSINGS {
                    parts.push(self.linker.finish());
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
        let first = self.rules.frame.window[0].start;
        for i in 1..runs.len() {
            let at = runs[i - 1].end as usize - 1;
            let z = [samples[at].into(), samples[at + 1].into()];
            runs[i - 1].crossings =
                self.rules.cross(self.linker, [first + at, row], 0, z, [runs[i - 1].band, runs[i].band]);
        }
    }

    /// Visits the cells between two rows whose corners are not all in one band.
    #[inline(always)]
    fn join_rows(&mut self, row: usize, lower: Row<T>, upper: Row<T>) {
        let (rules, first, last) = (self.rules, self.rules.frame.window[0].start, lower.samples.len() - 1);
        let z = |at: usize| [lower.samples[at].into(), upper.samples[at].into()];
        let (mut at, mut i, mut j) = (0, 0, 0);
        let mut left = rules.cross(self.linker, [first, row], 3, z(0), [lower.runs[0].band, upper.runs[0].band]);
        loop {
            let (below, above) = (lower.runs[i], upper.runs[j]);
            if below.band == above.band {
                at = below.end.min(above.end) as usize - 1;
            }
            if at == last {
                break;
            }
            i += usize::from(below.end as usize == at + 1);
            j += usize::from(above.end as usize == at + 1);
            let (cell, bands) = ([first + at, row], [below.band, lower.runs[i].band, upper.runs[j].band, above.band]);
            let right = rules.cross(self.linker, cell, 1, z(at + 1), [bands[1], bands[2]]);
            let corners = || [z(at)[0], z(at + 1)[0], z(at + 1)[1], z(at)[1]];
            rules.join(self.linker, cell, bands, [below.crossings, right, above.crossings, left], corners);
            (left, at) = (right, at + 1);
        }
    }

    /// Adds the rim where a row of cells meets the sides of the frame.
    fn add_borders(&mut self, row: usize, lower: &[Run], upper: &[Run]) {
        let (columns, rows) = (self.rules.frame.cell_range(0), self.rules.frame.cell_range(1));
        let (left, right) =
            ([lower[0].band, upper[0].band], [lower[lower.len() - 1].band, upper[upper.len() - 1].band]);
        self.rules.add_border(self.linker, 3, std::iter::once(([columns.start, row], left)));
        self.rules.add_border(self.linker, 1, std::iter::once(([columns.end - 1, row], right)));
        for (side, runs, on_border) in [(0, lower, row == rows.start), (2, upper, row + 1 == rows.end)] {
            if on_border {
                let mut bands = Vec::new();
                runs.iter().for_each(|run| bands.resize(run.end as usize, run.band));
                let cells =
                    columns.clone().zip(bands.windows(2)).map(|(column, ends)| ([column, row], [ends[0], ends[1]]));
                self.rules.add_border(self.linker, side, cells);
            }
        }
    }
}
