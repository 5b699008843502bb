//! A table whose cells are the samples of a grid, perhaps with its axes in the margins.

use std::ops::Range;

use super::body::Table;
use crate::field::Grid;
use crate::io::dataset::{About, Dataset, FileFormat};
use crate::io::read::Reader;
use crate::io::read::cause::{Cause, Outcome};
use crate::notice::{NoticeKind, Setting, message};

pub(super) fn read(table: &Table, reader: &Reader) -> Outcome<Dataset> {
    let has_margins = table.has_margins();
    let rows = if has_margins {
        &table.rows[1..]
    } else {
        table.rows
    };
    let columns = sample_columns(table)?;
    let mut values = Vec::with_capacity(rows.len() * columns.len());
    for row in rows {
        for column in columns.clone() {
            values.push(table.value(row, column)?);
        }
    }

    let mut about = About::new(FileFormat::MatrixTable);
    about.bare = !has_margins;
    let first_row_may_be_header = !has_margins && !table.has_header() && reader.skip_rows.is_none();
    if first_row_may_be_header && counts_up(&values[..columns.len()]) {
        let message = message![
            "the first row counts the columns, and is read as data; if it is a header, add ",
            Setting::SkipRows.set_to(1),
        ];
        about.note(NoticeKind::Doubt, message);
    }

    let mut grid = Grid::from_vec(values, columns.len(), rows.len())?;
    if has_margins {
        grid = placed_by_margins(grid, table, columns)?;
        about.note(
            NoticeKind::Choice,
            "the first cell is not a number, so the first row and column are the x and y axes",
        );
    }
    Ok(about.with_grid(reader.with_user_nodata(grid)))
}

/// The table's columns, less any that labels the rows.
fn sample_columns(table: &Table) -> Outcome<Range<usize>> {
    let mut columns = table.columns.clone();
    // A first column with no name, under a header that names the others, holds the rows' names.
    let is_unnamed = table.has_header() && table.name(columns.start).is_none();
    if table.has_margins() || !table.is_numeric(columns.start) || is_unnamed {
        columns.start += 1;
    }
    if let Some(column) = columns.clone().find(|&column| !table.is_numeric(column)) {
        return Err(Cause(message![
            format!("column {} holds text; ", column + 1),
            "if the rows are points, name the columns x and y in a header, or add ",
            Setting::Layout.set_to("points"),
        ]));
    }
    Ok(columns)
}

/// Whether a row is 0, 1, 2... or 1, 2, 3..., as data frames name their columns.
fn counts_up(row: &[f64]) -> bool {
    let counts_from = |first: u32| {
        row.iter()
            .zip(first..)
            .all(|(&value, k)| value == f64::from(k))
    };
    counts_from(0) || counts_from(1)
}

fn placed_by_margins(
    grid: Grid<'static>,
    table: &Table,
    columns: Range<usize>,
) -> Outcome<Grid<'static>> {
    let x: Vec<f64> = columns
        .map(|column| table.value(&table.rows[0], column))
        .collect::<Outcome<_>>()?;
    let y: Vec<f64> = table.rows[1..]
        .iter()
        .map(|row| table.value(row, table.columns.start))
        .collect::<Outcome<_>>()?;
    grid.with_axes(&x, &y).map_err(|error| {
        Cause::new(format!(
            "{error} (the first cell is not a number, so the first row and column were read as \
             axes; if it is only a gap, write NaN there)"
        ))
    })
}
