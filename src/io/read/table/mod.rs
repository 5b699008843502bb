//! Tables, as spreadsheets and people save them: a matrix of samples, or a list of points.
//!
//! The text is cut into [`Records`], its body and header are found as a [`Table`], and that is read
//! as a matrix or as points.

mod body;
mod columns;
mod coordinates;
mod dates;
mod delimiter;
mod header;
mod labels;
mod margins;
mod matrix;
mod number;
mod points;
mod records;
mod shape;

use self::body::Table;
use self::columns::Columns;
use self::margins::Margins;
use self::records::Records;
use self::shape::Resemblance;
use super::cause::{Cause, Outcome, refuse};
use super::meaning::position_pair;
use super::{Input, Reader, TableLayout};
use crate::io::dataset::{About, Dataset, FileFormat};
use crate::notice::{NoticeKind, Setting, message};

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let records = Records::new(&input.text()?, reader.skip_rows.unwrap_or(0))?;
    read_records(&records, input, reader, About::new(FileFormat::MatrixTable))
}

fn read_records(
    records: &Records,
    input: &Input,
    reader: &Reader,
    mut about: About,
) -> Outcome<Dataset> {
    let mut rows = records.rows();
    while rows.pop_if(|row| row.is_blank()).is_some() {}
    if rows.is_empty() {
        refuse!("the file is empty, or has only comments");
    }
    let decimal = match reader.decimal {
        Some(decimal) => decimal,
        None => number::decimal_mark(&rows, records.delimiter)?,
    };
    let table = Table::new(records, &rows, decimal, &mut about)?;
    about.crs = reader.crs.clone().or_else(|| input.crs_beside(&mut about));

    let columns = Columns::of(&table);
    let read_points = |about| points::read(&columns, input, reader, about);
    match reader.layout {
        Some(TableLayout::Points) => return read_points(about),
        Some(layout) => {
            let margins = Margins::of(&table, Some(layout))?;
            return matrix::read(&table, margins, reader, about);
        }
        None => {}
    }
    if reader.axes.is_some() || position_pair(&columns.meanings())?.is_some() {
        return read_points(about);
    }
    if input.has_extension("xyz") {
        return as_a_guess(read_points(about), &table);
    }

    let margins = Margins::of(&table, None)?;
    if margins.are_axes() {
        return matrix::read(&table, margins, reader, about);
    }
    match shape::resemblance(&columns) {
        Resemblance::Points => return as_a_guess(read_points(about), &table),
        // Only points have columns to choose from.
        _ if reader.variable.is_some() => return read_points(about),
        Resemblance::Matrix => {}
        Resemblance::Neither => {
            let message = message![
                "no columns look like x and y, so the table is read as a matrix; if its rows are \
                 points, name their columns with ",
                Setting::Axes,
            ];
            about.note(NoticeKind::Doubt, message);
        }
    }
    matrix::read(&table, margins, reader, about)
}

/// With no header to go by, a failure to read points may only mean that the guess was wrong.
fn as_a_guess(points: Outcome<Dataset>, table: &Table) -> Outcome<Dataset> {
    points.map_err(|cause| {
        if table.has_header() || cause.0.mentions().next().is_some() {
            return cause;
        }
        let remedy = message![
            "it was read as x, y and z; if it is a matrix, add ",
            Setting::Layout.set_to("matrix"),
        ];
        Cause::because(cause.0, Cause(remedy))
    })
}
