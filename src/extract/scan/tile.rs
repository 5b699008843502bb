//! Scans one tile, a pair of rows at a time.
//!
//! Two rows' runs are merged like sorted lists, so after the first read of the samples, the work
//! follows the number of crossings. Each crossing is numbered when it is first met, and its number
//! is at hand when the cell on its other side comes, so nothing is looked up.

use std::ops::Range;

use fearless_simd::Simd;

use super::cell::CellRules;
use super::runs::{Classifier, RowValue, Run};
use crate::field::IndexRanges;
use crate::geometry::{CellEdge, DeferredLinker, EdgeId, ShapeKind, TileOutput, UnplacedCrossing};
use crate::levels::MISSING;

/// A tile that has many more crossings than was estimated is cut short here, to bound its memory.
const MOST_CROSSINGS: u32 = 1 << 20;

/// One thread's memory, kept from tile to tile.
pub(super) struct TileScanner<'a, T> {
    rules: &'a CellRules<'a>,
    classifier: &'a Classifier<T>,
    finish_early: Option<ShapeKind>,
    linker: DeferredLinker,
    /// The columns of the current tile's cells.
    columns: Range<usize>,
}

/// A row's samples within the tile, and their runs.
#[derive(Clone, Copy)]
struct Row<'a, T> {
    samples: &'a [T],
    runs: &'a [Run],
}

/// The memory behind a [`Row`].
struct RowMemory<T> {
    /// Empty if the samples are borrowed from the lattice, and so are free to ask for again.
    buffer: Vec<T>,
    runs: Vec<Run>,
}

impl<T> RowMemory<T> {
    fn new() -> Self {
        Self {
            buffer: Vec::new(),
            runs: Vec::new(),
        }
    }
}

impl<'a, T: RowValue> TileScanner<'a, T> {
    pub fn new(
        rules: &'a CellRules<'a>,
        classifier: &'a Classifier<T>,
        finish_early: Option<ShapeKind>,
    ) -> Self {
        Self {
            rules,
            classifier,
            finish_early,
            linker: DeferredLinker::default(),
            columns: 0..0,
        }
    }

    /// Everything here is inlined, so that it is all compiled for the instructions of `simd`.
    #[inline(always)]
    pub fn scan<S: Simd>(&mut self, simd: S, [columns, rows]: &IndexRanges, out: &mut TileOutput) {
        self.columns = columns.clone();
        let lattice = self.rules.lattice;
        let sample_columns = columns.start..columns.end + 1;
        let mut lower = RowMemory::new();
        let mut upper = RowMemory::new();
        let mut has_holes = false;
        let mut last_address = None;

        for row in rows.start..=rows.end {
            let samples = T::row(lattice, row, sample_columns.clone(), &mut upper.buffer);
            // The next row will be as far from this one as this is from the last.
            let address = samples.as_ptr().addr();
            let row_stride = address.wrapping_sub(last_address.replace(address).unwrap_or(address));
            self.classifier
                .cut_into_runs(simd, samples, row_stride, &mut upper.runs);
            has_holes |= upper.runs.iter().any(|run| run.band == MISSING);
            self.cross_row(row, samples, &mut upper.runs);

            if row > rows.start {
                let lower_samples = if lower.buffer.is_empty() {
                    T::row(lattice, row - 1, sample_columns.clone(), &mut lower.buffer)
                } else {
                    &lower.buffer
                };
                let lower_row = Row {
                    samples: lower_samples,
                    runs: &lower.runs,
                };
                self.join_rows(
                    row - 1,
                    lower_row,
                    Row {
                        samples,
                        runs: &upper.runs,
                    },
                );
                self.add_frame_sides(row - 1, &lower.runs, &upper.runs);

                if row == rows.end || self.linker.next_number() > MOST_CROSSINGS {
                    self.end_part(has_holes, out);
                    // The next part begins with this row, and needs its crossings too.
                    if row < rows.end {
                        self.cross_row(row, samples, &mut upper.runs);
                    }
                }
            }
            std::mem::swap(&mut lower, &mut upper);
        }
    }

    /// Places and follows the crossings so far.
    #[inline(always)]
    fn end_part(&mut self, has_holes: bool, out: &mut TileOutput) {
        let rules = self.rules;
        // Holes and the centres of split cells can lie inside a loop without showing on a row.
        let rows_show_nesting =
            !has_holes && rules.options.split.is_none() && !rules.has_irregular_cells();
        let linker = rules.place(&mut self.linker);
        out.parts.push(match self.finish_early {
            Some(kind) if kind == ShapeKind::Lines || rows_show_nesting => {
                linker.finish_loops(kind, rules.mirrored, &mut out.finished)
            }
            _ => linker.finish(),
        });
    }

    /// Adds the crossings between the runs of one row.
    #[inline(always)]
    fn cross_row(&mut self, row: usize, samples: &[T], runs: &mut [Run]) {
        let first_crossing = self.linker.next_number();
        for next in 1..runs.len() {
            let at = runs[next - 1].end as usize - 1;
            let edge = EdgeId::of_cell([self.columns.start + at, row], CellEdge::Bottom);
            let values = [samples[at].into(), samples[at + 1].into()];
            let bands = [runs[next - 1].band, runs[next].band];
            runs[next - 1].crossings = CellRules::cross(&mut self.linker, edge, values, bands);
        }
        self.linker.begin_row(first_crossing);
    }

    /// Visits the cells between two rows whose corners are not all in one band.
    #[inline(always)]
    fn join_rows(&mut self, row: usize, lower: Row<T>, upper: Row<T>) {
        let rules = self.rules;
        let first_column = self.columns.start;
        let last = lower.samples.len() - 1;
        let upright_edge = |at: usize| EdgeId::of_cell([first_column + at, row], CellEdge::Left);
        let upright_values = |at: usize| [lower.samples[at].into(), upper.samples[at].into()];

        // The column within the tile, and the run that each row is in there.
        let mut at = 0;
        let mut lower_run = 0;
        let mut upper_run = 0;
        let bands = [lower.runs[0].band, upper.runs[0].band];
        let mut left =
            CellRules::cross(&mut self.linker, upright_edge(0), upright_values(0), bands);
        loop {
            let below = lower.runs[lower_run];
            let above = upper.runs[upper_run];
            if below.band == above.band {
                if let Some(next_band) =
                    lone_step(&lower.runs[lower_run..], &upper.runs[upper_run..])
                    && rules.options.split.is_none()
                {
                    self.join_lone_line([below, above], next_band, upright_edge, upright_values);
                    lower_run += 1;
                    upper_run += 1;
                    continue;
                }
                // Nothing is crossed until one of the two runs ends.
                at = below.end.min(above.end) as usize - 1;
            }
            if at == last {
                break;
            }

            lower_run += usize::from(below.end as usize == at + 1);
            upper_run += usize::from(above.end as usize == at + 1);
            let right_bands = [lower.runs[lower_run].band, upper.runs[upper_run].band];
            let right = CellRules::cross(
                &mut self.linker,
                upright_edge(at + 1),
                upright_values(at + 1),
                right_bands,
            );
            let bands = [below.band, right_bands[0], right_bands[1], above.band];
            let sides = [below.crossings, right, above.crossings, left];
            let values = || {
                let [left, right] = [at, at + 1].map(upright_values);
                [left[0], right[0], right[1], left[1]]
            };
            rules.join(
                &mut self.linker,
                [first_column + at, row],
                bands,
                sides,
                values,
            );
            left = right;
            at += 1;
        }
    }

    /// The commonest case, which needs no look at single cells. One line joins the ends of two
    /// runs, across the upright edges between them.
    #[inline(always)]
    fn join_lone_line(
        &mut self,
        runs: [Run; 2],
        next_band: u32,
        upright_edge: impl Fn(usize) -> EdgeId,
        upright_values: impl Fn(usize) -> [f64; 2],
    ) {
        let level = runs[0].band.min(next_band);
        // Higher values are on a line's left, so where the rows rise it runs from the upper one.
        let rises = runs[0].band < next_band;
        let from = runs[usize::from(rises)];
        let to = runs[usize::from(!rises)];
        let through = (0..from.end.abs_diff(to.end)).map(|step| {
            let at = if from.end < to.end {
                from.end + step
            } else {
                from.end - 1 - step
            } as usize;
            UnplacedCrossing {
                edge: upright_edge(at),
                level,
                values: upright_values(at),
            }
        });
        self.linker
            .link_through(from.crossings.of(level), through, to.crossings.of(level));
    }

    /// Adds the boundary where a row of cells meets the sides of the frame.
    fn add_frame_sides(&mut self, row: usize, lower: &[Run], upper: &[Run]) {
        let rules = self.rules;
        let [all_columns, all_rows] = rules.frame.cell_ranges();
        let columns = self.columns.clone();
        let mut add = |column: usize, side: CellEdge, bands: [u32; 2]| {
            if let Some(edge) = rules.frame_side([column, row], side, bands) {
                self.linker.add_boundary(edge);
            }
        };

        if columns.start == all_columns.start {
            add(
                columns.start,
                CellEdge::Left,
                [lower[0].band, upper[0].band],
            );
        }
        if columns.end == all_columns.end {
            let bands = [lower, upper].map(|runs| runs[runs.len() - 1].band);
            add(columns.end - 1, CellEdge::Right, bands);
        }
        for (side, runs, is_on_frame) in [
            (CellEdge::Bottom, lower, row == all_rows.start),
            (CellEdge::Top, upper, row + 1 == all_rows.end),
        ] {
            if is_on_frame {
                for (column, &bands) in columns.clone().zip(band_of_each(runs).array_windows()) {
                    add(column, side, bands);
                }
            }
        }
    }
}

/// The band that two rows both step to next, if that is one level away and nothing else happens
/// between their two steps.
#[inline(always)]
fn lone_step(lower: &[Run], upper: &[Run]) -> Option<u32> {
    let ([below, next_below, ..], [above, next_above, ..]) = (lower, upper) else {
        return None;
    };
    // `&` makes one branch of what would be three unpredictable ones.
    let is_lone = (next_below.band == next_above.band)
        & (next_below.band.abs_diff(below.band) == 1)
        & (below.end.max(above.end) < next_below.end.min(next_above.end));
    is_lone.then_some(next_below.band)
}

fn band_of_each(runs: &[Run]) -> Vec<u32> {
    let mut bands = Vec::new();
    for run in runs {
        bands.resize(run.end as usize, run.band);
    }
    bands
}
