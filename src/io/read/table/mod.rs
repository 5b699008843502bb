//! Tables of text, as spreadsheets and people save them: a matrix of samples, or a list of points.
//!
//! The text is cut into [`Records`], its body and header are found as a [`Table`], and that is read
//! as a matrix or as points.

mod body;
mod delimiter;
mod matrix;
mod names;
mod number;
mod points;
mod records;

use self::body::Table;
use self::records::Records;
use super::cause::{Cause, Outcome, refuse};
use super::{Input, Reader, TableLayout};
use crate::io::Dataset;
use crate::notice::{Setting, message};

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let records = Records::new(&input.text()?, reader.skip_rows.unwrap_or(0))?;
    let mut rows = records.rows();
    while rows.pop_if(|row| row.is_blank()).is_some() {}
    if rows.is_empty() {
        refuse!("the file is empty, or has only comments");
    }
    let decimal = match reader.decimal {
        Some(decimal) => decimal,
        None => number::decimal_mark(&rows, records.delimiter)?,
    };
    let table = Table::new(&rows, decimal, &records.commented_header)?;

    let mut dataset = match reader.layout {
        Some(TableLayout::Points) => points::read(&table, reader)?,
        None if looks_like_points(&table, input) => read_as_guessed_points(&table, reader)?,
        Some(TableLayout::Matrix) | None => matrix::read(&table, reader)?,
    };
    dataset.about.crs = input.crs_beside(&mut dataset.about);
    Ok(dataset)
}

fn looks_like_points(table: &Table, input: &Input) -> bool {
    let numeric_columns = table
        .columns
        .clone()
        .filter(|&column| table.is_numeric(column));
    table.coordinate_columns().is_some()
        || input.has_extension("xyz")
        || (numeric_columns.count() == 3 && !table.has_margins())
}

/// With no header to go by, a failure may only mean that the guess was wrong.
fn read_as_guessed_points(table: &Table, reader: &Reader) -> Outcome<Dataset> {
    points::read(table, reader).map_err(|cause| {
        if table.has_header() {
            return cause;
        }
        let remedy = message![
            "it was read as x, y and z; if it is a matrix, add ",
            Setting::Layout.set_to("matrix"),
        ];
        Cause::because(cause.0, Cause(remedy))
    })
}
