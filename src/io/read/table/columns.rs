//! A table's columns of numbers and dates, and what each is taken to mean.

use rayon::prelude::*;

use super::body::Table;
use super::dates::{is_date_or_time, is_time_of_day, time_axis};
use crate::io::read::cause::Outcome;
use crate::io::read::meaning::{Evidence, Meaning, Role, Weight};
use crate::io::read::text::label;

/// Rows looked at to tell what a column holds.
const SAMPLE_ROWS: usize = 32;

/// The columns that could place a point or give its value.
pub(super) struct Columns<'a> {
    pub table: &'a Table<'a>,
    pub list: Vec<Column>,
}

pub(super) struct Column {
    /// Among the cells of a row.
    pub index: usize,
    /// From the header, or else its number from 1.
    pub name: String,
    pub meaning: Meaning,
    pub holds_dates: bool,
}

/// A column's numbers, and what to call them in a picture.
pub(super) struct ColumnValues {
    pub values: Vec<f64>,
    pub label: Option<String>,
}

impl<'a> Columns<'a> {
    pub fn of(table: &'a Table<'a>) -> Self {
        let all = table.columns.clone();
        let list = all.filter_map(|index| Column::of(table, index)).collect();
        Self { table, list }
    }

    pub fn meanings(&self) -> Vec<Meaning> {
        let columns = self.list.iter();
        columns.map(|column| column.meaning.clone()).collect()
    }

    /// The columns of numbers. One with no name at the start of a header is the rows' own.
    pub fn numeric(&self) -> impl Iterator<Item = &Column> {
        let table = self.table;
        let is_named = |column: &Column| !table.has_header() || table.name(column.index).is_some();
        let columns = self.list.iter();
        columns.filter(move |column| !column.holds_dates && is_named(column))
    }

    /// The columns of numbers that are neither identifiers nor constant.
    pub fn measured(&self) -> impl Iterator<Item = &Column> {
        let is_measured = |column: &&Column| !self.identifies_rows(column) && self.varies(column);
        self.numeric().filter(is_measured)
    }

    pub fn identifies_rows(&self, column: &Column) -> bool {
        let is_first = column.index == self.table.columns.start;
        if column.meaning.role == Role::Identifier {
            return is_first || self.table.has_header();
        }
        // A surveyor's numbers for points rise, but may skip.
        let numbers = || self.numbers(column);
        let is_unnamed_first = is_first && !self.table.has_header();
        is_unnamed_first
            && numbers().all(|number| number.fract() == 0.0)
            && numbers().is_sorted_by(|a, b| a < b)
    }

    pub fn varies(&self, column: &Column) -> bool {
        let mut numbers = self.numbers(column).filter(|number| number.is_finite());
        let first = numbers.next();
        numbers.any(|number| Some(number) != first)
    }

    /// NaN for whatever is not a number.
    pub fn numbers(&self, column: &Column) -> impl Iterator<Item = f64> + use<'a> {
        let table = self.table;
        let index = column.index;
        table.rows.iter().map(move |row| table.number(row, index))
    }

    pub fn values(&self, column: &Column) -> Outcome<ColumnValues> {
        let table = self.table;
        let name = table.name(column.index);
        if column.holds_dates {
            let axis = time_axis(&self.date_cells(column))?;
            return Ok(ColumnValues {
                values: axis.positions,
                label: label(name, Some(&axis.unit)),
            });
        }
        // Collected in two steps, so that the fault reported is the first and not the fastest.
        let rows = table.rows.par_iter();
        let cells: Vec<Outcome<f64>> = rows.map(|row| table.value(row, column.index)).collect();
        Ok(ColumnValues {
            values: cells.into_iter().collect::<Outcome<_>>()?,
            label: name.map(str::to_owned),
        })
    }

    /// A column's dates, each with the time of day if the next column holds that.
    pub fn date_cells(&self, column: &Column) -> Vec<String> {
        let cells = self.table.rows.iter().map(|row| {
            let date = row.cell(column.index);
            let next = row.cell(column.index + 1);
            if is_time_of_day(next) && !date.contains(':') {
                format!("{date} {next}")
            } else {
                date.to_owned()
            }
        });
        cells.collect()
    }
}

impl Column {
    /// `None` for text.
    fn of(table: &Table, index: usize) -> Option<Self> {
        let sample = || table.rows.iter().take(SAMPLE_ROWS);
        let holds_dates = !table.is_numeric(index);
        if holds_dates {
            let dates = sample().filter(|row| is_date_or_time(row.cell(index)));
            if 2 * dates.count() <= sample().count() {
                return None;
            }
        }

        let mut values: Vec<f64> = sample().map(|row| table.number(row, index)).collect();
        let evidence = Evidence {
            holds_dates,
            ..Evidence::named(table.name(index).unwrap_or_default())
        };
        let weigh = |values: &[f64]| Evidence { values, ..evidence }.meaning();
        let mut meaning = weigh(&values);
        // The x of a lattice counts up too, until its first row ends.
        if meaning.role == Role::Identifier && meaning.weight == Weight::Hint {
            values = table
                .rows
                .iter()
                .map(|row| table.number(row, index))
                .collect();
            meaning = weigh(&values);
        }
        Some(Self {
            index,
            name: table.name_or_number(index),
            meaning,
            holds_dates,
        })
    }
}
