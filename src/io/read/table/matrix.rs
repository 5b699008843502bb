//! A table whose cells are the samples of a grid, perhaps with its axes in the margins.

use super::Table;
use crate::field::Grid;
use crate::io::read::cause::{Cause, Outcome};
use crate::io::read::{About, Dataset, FileFormat, Reader};
use crate::notice::{NoticeKind, Setting, message};

impl Table<'_> {
    pub(super) fn matrix(&self, reader: &Reader) -> Outcome<Dataset> {
        let mut about = About::new(FileFormat::MatrixTable);
        let (first, margins) = (self.columns.start, self.has_margins());
        // A first column with no name, under a header that names the others, holds the rows' names.
        let labelled = margins
            || !self.numeric[first]
            || (self.header.is_some() && self.name(first).is_none());
        let (rows, columns) = (
            &self.rows[usize::from(margins)..],
            first + usize::from(labelled)..self.columns.end,
        );
        if let Some(column) = columns.clone().find(|&column| !self.numeric[column]) {
            return Err(Cause(message![
                format!("column {} holds text; ", column + 1),
                "if the rows are points, name the columns x and y in a header, or add ",
                Setting::Layout.set_to("points")
            ]));
        }
        let cells = rows
            .iter()
            .flat_map(|row| columns.clone().map(move |column| self.value(row, column)));
        let values: Vec<f64> = cells.collect::<Outcome<_>>()?;
        let counts_up = |from: f64| {
            values
                .iter()
                .take(columns.len())
                .zip(0..)
                .all(|(&value, k)| value == from + f64::from(k))
        };
        if !margins
            && self.header.is_none()
            && reader.skip_rows.is_none()
            && (counts_up(0.0) || counts_up(1.0))
        {
            about.note(NoticeKind::Doubt, message!["the first row counts the columns, and is read as data; if it is a header, add ", Setting::SkipRows.set_to(1)]);
        }
        let mut grid = Grid::from_vec(values, columns.len(), rows.len())?;
        if margins {
            let x: Vec<f64> = columns
                .map(|column| self.value(&self.rows[0], column))
                .collect::<Outcome<_>>()?;
            let y: Vec<f64> = rows
                .iter()
                .map(|row| self.value(row, first))
                .collect::<Outcome<_>>()?;
            let remedy = "the first cell is not a number, so the first row and column were read as axes; if it is only a gap, write NaN there";
            grid = grid
                .with_axes(&x, &y)
                .map_err(|error| Cause::new(format!("{error} ({remedy})")))?;
            about.note(
                NoticeKind::Choice,
                "the first cell is not a number, so the first row and column are the x and y axes",
            );
        }
        about.bare = !margins;
        Ok(about.with_grid(reader.with_user_nodata(grid)))
    }
}
