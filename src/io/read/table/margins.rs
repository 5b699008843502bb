//! Tells a matrix's axes, in its first row and column, from its samples.

use std::ops::Range;

use super::body::Table;
use super::dates::is_date_or_time;
use super::labels::{LabelledAxis, is_monotonic};
use super::records::Row;
use super::shape;
use crate::io::read::TableLayout;
use crate::io::read::cause::{Outcome, refuse};
use crate::io::read::meaning::either;
use crate::notice::Setting;

/// Steps that differ by less than this share are even, as rounded axes are.
const EVEN_STEPS: f64 = 0.01;
/// A margin carries on from the samples if it is no further from them than this many times the
/// step from one row or column of them to the next.
const GREATEST_STEP_RATIO: f64 = 3.0;
/// Fewer columns under labels such as `T1` and `T2` are more likely to be separate quantities.
const FEWEST_LABELS: usize = 3;

/// Which of a table's cells are samples, and the axes that the others give.
pub(super) struct Margins<'a> {
    pub rows: &'a [Row<'a>],
    pub columns: Range<usize>,
    pub x: Option<LabelledAxis>,
    pub y: Option<LabelledAxis>,
    /// What the first column is called, if that is not a label for both axes.
    pub y_name: Option<&'a str>,
    /// Whether the first row and column are taken for samples, though they could be axes.
    pub may_be_axes: bool,
}

/// How a first row or column of numbers stands to the samples beside it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum MarginFit {
    /// It is unlike them.
    Apart,
    Near,
    /// It is just what they lead to.
    InLine,
}

impl<'a> Margins<'a> {
    /// `layout` is what the user says that the table is.
    pub fn of(table: &'a Table<'a>, layout: Option<TableLayout>) -> Outcome<Self> {
        let bare = Self::bare(table);
        if table.columns.len() < 2 {
            return Ok(bare);
        }
        if layout == Some(TableLayout::Axes) {
            return bare.declared(table);
        }
        let in_first_row = bare.in_first_row(table, layout)?;
        if in_first_row.are_axes() || !table.has_header() {
            return Ok(in_first_row);
        }
        Ok(in_first_row.under_header(table))
    }

    pub fn are_axes(&self) -> bool {
        self.x.is_some() || self.y.is_some()
    }

    /// All the table, less any column that names the rows.
    fn bare(table: &'a Table<'a>) -> Self {
        let mut columns = table.columns.clone();
        // A first column with no name, under a header that names the others, holds the rows' names.
        let is_unnamed = table.has_header() && table.name(columns.start).is_none();
        if !table.is_numeric(columns.start) || is_unnamed {
            columns.start += 1;
        }
        Self {
            rows: table.rows,
            columns,
            x: None,
            y: None,
            y_name: None,
            may_be_axes: false,
        }
    }

    fn declared(mut self, table: &'a Table<'a>) -> Outcome<Self> {
        self.columns = after_first(table);
        self.x = header_axis(table, self.columns.clone());
        if self.x.is_none() {
            let cells = self.columns.clone().map(|k| table.value(&self.rows[0], k));
            self.x = Some(LabelledAxis::of_numbers(cells.collect::<Outcome<_>>()?));
            self.rows = &self.rows[1..];
        }
        self.y = column_axis(table, self.rows);
        for (axis, margin) in [(&self.x, "row"), (&self.y, "column")] {
            if !axis
                .as_ref()
                .is_some_and(|axis| is_monotonic(&axis.positions))
            {
                refuse!("the first {margin} is not an axis: it must rise or fall throughout");
            }
        }
        Ok(self)
    }

    /// With axes, if the body's first row and column are those.
    fn in_first_row(mut self, table: &'a Table<'a>, layout: Option<TableLayout>) -> Outcome<Self> {
        let corner = table.rows[0].cell(table.columns.start);
        let x = row_numbers(table, 0);
        let y = column_axis(table, &table.rows[1..]);
        let has_row_names = !table.is_numeric(table.columns.start);
        if !is_monotonic(&x) || (y.is_none() && !has_row_names) {
            return Ok(self);
        }

        let are_axes = if has_row_names {
            // The corner is one more name, unless the row beside it is plainly not samples.
            let has_corner = column_axis(table, table.rows).is_none() && y.is_some();
            let stands_apart = fit_of_first_row(table) == MarginFit::Apart;
            !table.has_header() && (has_corner || corner.is_empty() || stands_apart)
        } else if corner.is_empty() || table.is_label(corner) {
            !corner_is_sample(table, corner, layout)?
        } else {
            let fit = fit_of_first_row(table).min(fit_of_first_column(table));
            self.may_be_axes = fit == MarginFit::Apart;
            false
        };
        if are_axes {
            self.rows = &table.rows[1..];
            self.columns = after_first(table);
            self.x = Some(LabelledAxis::of_numbers(x));
            self.y = y.filter(|axis| !axis.only_counts);
        }
        Ok(self)
    }

    /// With axes, if the header's labels or the first column stand for positions.
    fn under_header(mut self, table: &'a Table<'a>) -> Self {
        let others = after_first(table);
        let corner = table.name(table.columns.start);
        if others.len() < FEWEST_LABELS || header_axis(table, table.columns.clone()).is_some() {
            return self;
        }
        let x = header_axis(table, others.clone());
        let y = column_axis(table, table.rows).filter(|axis| !axis.only_counts);
        let has_dates = is_date_or_time(table.rows[0].cell(table.columns.start));
        let is_wide_form = match &x {
            // Rows and columns that are only numbered make a bare matrix.
            Some(x) => !x.only_counts || (corner.is_some() && y.is_some()) || has_dates,
            // Three columns of numbers are points.
            None if others.len() == FEWEST_LABELS && has_dates => false,
            None => corner.is_some() && y.is_some() && shape::are_alike(table, others.clone()),
        };
        if is_wide_form {
            self.columns = others;
            self.x = x;
            self.y = y;
            self.y_name = corner;
        }
        self
    }
}

/// Whether an empty or worded first cell is a fault among samples, and not the corner of axes.
fn corner_is_sample(table: &Table, corner: &str, layout: Option<TableLayout>) -> Outcome<bool> {
    let fit = fit_of_first_row(table).min(fit_of_first_column(table));
    let are_even = is_even(&row_numbers(table, 0)) && is_even(&column_numbers(table, 0));
    if fit == MarginFit::Apart || !are_even {
        return Ok(fit != MarginFit::Apart);
    }
    let is_in_doubt = fit == MarginFit::InLine && corner.is_empty();
    if is_in_doubt && layout.is_none() {
        return Err(either(
            "the first cell is empty, and the first row and column could be axes or samples",
            Setting::Layout.set_to("axes"),
            Setting::Layout.set_to("matrix"),
        ));
    }
    Ok(is_in_doubt)
}

fn after_first(table: &Table) -> Range<usize> {
    table.columns.start + 1..table.columns.end
}

pub(super) fn header_axis(table: &Table, columns: Range<usize>) -> Option<LabelledAxis> {
    let labels: Option<Vec<&str>> = columns.map(|column| table.name(column)).collect();
    LabelledAxis::of(&labels?, table.decimal())
}

/// The positions that the first cells of these rows stand for, if they are in order.
fn column_axis(table: &Table, rows: &[Row]) -> Option<LabelledAxis> {
    let first = table.columns.start;
    if !table.is_numeric(first) {
        let labels: Vec<&str> = rows.iter().map(|row| row.cell(first)).collect();
        return LabelledAxis::of(&labels, table.decimal());
    }
    let numbers: Vec<f64> = rows.iter().map(|row| table.number(row, first)).collect();
    is_monotonic(&numbers).then(|| LabelledAxis::of_numbers(numbers))
}

/// A row of the body without its first cell; nothing if there is no such row.
fn row_numbers(table: &Table, row: usize) -> Vec<f64> {
    let Some(row) = table.rows.get(row) else {
        return Vec::new();
    };
    after_first(table).map(|k| table.number(row, k)).collect()
}

/// Likewise for a column, counted from the table's first.
fn column_numbers(table: &Table, column: usize) -> Vec<f64> {
    let rows = table.rows[1..].iter();
    let column = table.columns.start + column;
    rows.map(|row| table.number(row, column)).collect()
}

fn fit_of_first_row(table: &Table) -> MarginFit {
    MarginFit::of([0, 1, 2].map(|row| row_numbers(table, row)))
}

fn fit_of_first_column(table: &Table) -> MarginFit {
    MarginFit::of([0, 1, 2].map(|column| column_numbers(table, column)))
}

impl MarginFit {
    fn of([margin, first, second]: [Vec<f64>; 3]) -> Self {
        let mut outer_steps = 0.0;
        let mut inner_steps = 0.0;
        let mut bends = 0.0;
        for ((margin, first), second) in margin.iter().zip(first).zip(second) {
            let bend = margin - 2.0 * first + second;
            if bend.is_finite() {
                outer_steps += (margin - first).abs();
                inner_steps += (first - second).abs();
                bends += bend.abs();
            }
        }
        if outer_steps >= GREATEST_STEP_RATIO * inner_steps {
            Self::Apart
        } else if bends <= EVEN_STEPS * inner_steps {
            Self::InLine
        } else {
            Self::Near
        }
    }
}

fn is_even(positions: &[f64]) -> bool {
    let is_even = |[a, b, c]: &[f64; 3]| (a - 2.0 * b + c).abs() <= EVEN_STEPS * (b - a).abs();
    positions.array_windows().all(is_even)
}
