//! A table whose cells are the samples of a grid, perhaps with its axes in the margins.

use super::body::Table;
use super::labels::{LabelledAxis, counts_from_start};
use super::margins::Margins;
use crate::field::Grid;
use crate::io::dataset::{About, Dataset};
use crate::io::read::cause::{Cause, Outcome};
use crate::io::read::text::label;
use crate::io::read::{Reader, TableLayout};
use crate::notice::{Notice, NoticeKind, Setting, message};

pub(super) fn read(
    table: &Table,
    margins: Margins,
    reader: &Reader,
    mut about: About,
) -> Outcome<Dataset> {
    let values = samples(table, &margins)?;
    let width = margins.columns.len();
    let height = margins.rows.len();
    about.bare = !margins.are_axes();
    if about.bare {
        note_doubts(table, &margins, &values[..width], reader, &mut about);
    } else if reader.layout != Some(TableLayout::Axes) {
        note_margins(&margins, &mut about);
    }
    if reader.axes.is_some() {
        about.add_notice(Notice::no_effect(Setting::Axes, "tables of points"));
    }

    let mut grid = Grid::from_vec(values, width, height)?;
    if !about.bare {
        let unit = |axis: &Option<LabelledAxis>| axis.as_ref()?.unit.clone();
        about.x_label = unit(&margins.x);
        about.y_label = label(margins.y_name, unit(&margins.y).as_deref());
        grid = grid.with_axes(&positions(margins.x, width), &positions(margins.y, height))?;
    }
    Ok(about.with_grid(reader.with_user_nodata(grid)))
}

fn samples(table: &Table, margins: &Margins) -> Outcome<Vec<f64>> {
    if let Some(column) = margins.columns.clone().find(|&k| !table.is_numeric(k)) {
        return Err(Cause(message![
            format!("column {} holds text; ", column + 1),
            "if the rows are points, name the columns of x and y with ",
            Setting::Axes,
        ]));
    }
    let mut values = Vec::with_capacity(margins.rows.len() * margins.columns.len());
    for row in margins.rows {
        for column in margins.columns.clone() {
            match table.value(row, column) {
                Ok(value) => values.push(value),
                Err(cause) if values.is_empty() && table.is_label(row.cell(column)) => {
                    let reason = "nor is it the corner of two axes, which would rise or fall \
                                  throughout and be unlike the samples";
                    return Err(Cause::because(cause.0, Cause::new(reason)));
                }
                Err(cause) => return Err(cause),
            }
        }
    }
    Ok(values)
}

/// An axis's positions, or else the numbers of its samples.
fn positions(axis: Option<LabelledAxis>, count: usize) -> Vec<f64> {
    match axis {
        Some(axis) => axis.positions,
        None => (0..count).map(|index| index as f64).collect(),
    }
}

fn note_margins(margins: &Margins, about: &mut About) {
    let message = match (&margins.x, &margins.y) {
        (Some(_), Some(_)) => "the first row and column are taken for the x and y axes",
        (Some(_), None) => "the first row is taken for the x axis, and y counts the rows",
        (None, _) => "the first column is taken for the y axis, and x counts the other columns",
    };
    about.note(NoticeKind::Choice, message);
}

/// Says where a bare matrix's first row or column may not be samples.
fn note_doubts(
    table: &Table,
    margins: &Margins,
    first_row: &[f64],
    reader: &Reader,
    about: &mut About,
) {
    let has_empty_corner = margins.rows[0].cell(table.columns.start).is_empty();
    let may_be_header = !table.has_header() && reader.skip_rows.is_none();
    let message = if margins.may_be_axes && reader.layout.is_none() {
        message![
            "the first row and column look like axes, but are read as samples; if they are axes, \
             add ",
            Setting::Layout.set_to("axes"),
        ]
    } else if may_be_header && counts_from_start(first_row) {
        message![
            "the first row counts the columns, and is read as data; if it is a header, add ",
            Setting::SkipRows.set_to(1),
        ]
    } else if may_be_header && has_empty_corner && reader.layout.is_none() {
        message![
            "the empty first cell is read as a gap; if the first row and column are axes, add ",
            Setting::Layout.set_to("axes"),
        ]
    } else {
        return;
    };
    about.note(NoticeKind::Doubt, message);
}
