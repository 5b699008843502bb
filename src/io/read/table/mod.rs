//! Tables of text, as spreadsheets and people save them: a matrix of samples, or a list of points.

mod matrix;
mod number;
mod points;
mod records;

use crate::notice::{Setting, message};
use std::ops::Range;

use self::records::{Records, Row};
use super::cause::{Cause, Outcome, quoted, refuse};
use super::{Dataset, Decimal, Input, Reader, TableLayout};

/// Rows looked at to tell which columns hold numbers.
const SAMPLE_ROWS: usize = 500;

/// A table's body, without its title, header, and the empty rows and columns round it.
struct Table<'a> {
    rows: &'a [Row<'a>],
    columns: Range<usize>,
    /// A name for each cell of a row, if there is a header.
    header: Option<Vec<String>>,
    /// For each cell of a row, whether it is usually a number and not text.
    numeric: Vec<bool>,
    decimal: Decimal,
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let records = Records::new(&input.text()?, reader.skip_rows.unwrap_or(0))?;
    let mut rows = records.rows();
    rows.truncate(
        rows.iter()
            .rposition(|row| row.used() > 0)
            .map_or(0, |last| last + 1),
    );
    if rows.is_empty() {
        refuse!("the file is empty, or has only comments");
    }
    let cells = rows
        .iter()
        .flat_map(|row| row.cells().map(|cell| (row.line, cell)));
    let decimal = reader
        .decimal
        .map_or_else(|| number::decimal_mark(cells, records.delimiter), Ok)?;
    let table = Table::new(&rows, decimal, &records.commented_header)?;

    let numeric_columns = table
        .columns
        .clone()
        .filter(|&column| table.numeric[column])
        .count();
    let looks_like_points = table.coordinate_columns().is_some()
        || input.has_extension("xyz")
        || (numeric_columns == 3 && !table.has_margins());
    let mut dataset = match reader.layout {
        Some(TableLayout::Points) => table.points(reader),
        None if looks_like_points => table.points(reader).map_err(|Cause(cause)| {
            Cause::new(if table.header.is_none() {
                message![
                    cause,
                    " (it was read as x, y and z; if it is a matrix, add ",
                    Setting::Layout.set_to("matrix"),
                    ")"
                ]
            } else {
                cause
            })
        }),
        _ => table.matrix(reader),
    }?;
    dataset.about.crs = input.crs_beside(&mut dataset.about).or(dataset.about.crs);
    Ok(dataset)
}

impl<'a> Table<'a> {
    fn new(rows: &'a [Row<'a>], decimal: Decimal, commented_header: &[String]) -> Outcome<Self> {
        let parse = |cell: &str| number::parse(cell, decimal);
        let numbers_in = |row: &Row| {
            row.cells()
                .filter(|cell| parse(cell).is_some_and(f64::is_finite))
                .count()
        };
        let sample: Vec<&Row> = rows
            .iter()
            .rev()
            .step_by(rows.len().div_ceil(SAMPLE_ROWS))
            .filter(|row| numbers_in(row) > 1)
            .collect();
        let Some(width) = sample
            .iter()
            .map(|row| row.len)
            .max_by_key(|&len| (sample.iter().filter(|row| row.len == len).count(), len))
        else {
            let last = rows[rows.len() - 1];
            refuse!(
                "no row has two numbers; line {} has {}",
                last.line,
                quoted(&last.cells().collect::<Vec<_>>().join(" | "))
            );
        };
        let count = |column: usize, wanted: &dyn Fn(Option<f64>) -> bool| {
            sample
                .iter()
                .filter(|row| wanted(parse(row.cell(column))))
                .count()
        };
        let numeric: Vec<bool> = (0..width)
            .map(|column| {
                count(column, &|cell| cell.is_some_and(f64::is_finite))
                    >= count(column, &|cell| cell.is_none())
            })
            .collect();

        // A row above the body has words where the body has numbers. A slip in a number is not a word.
        let is_above = |row: &Row| {
            let words = || {
                row.cells().enumerate().filter(|&(column, cell)| {
                    numeric.get(column) != Some(&false) && parse(cell).is_none()
                })
            };
            let is_slip = words().all(|(_, cell)| !cell.starts_with(char::is_alphabetic))
                && 2 * numbers_in(row) >= row.used();
            let is_corner = row.len == width
                && words().map(|(column, _)| column).eq([0])
                && numbers_in(row) + 1 == row.used()
                && row.used() > 2;
            let is_stray = row.len == width
                && words().count() == 1
                && numbers_in(row) + 1 == row.used()
                && row.used() > 2;
            row.used() == 0
                || (words().count() > 0 && !is_slip && !is_corner && !is_stray)
                || (row.used() < 2 && width > 2 && numbers_in(row) == 0)
        };
        let (above, body) = rows.split_at(
            rows.iter()
                .position(|row| !is_above(row))
                .unwrap_or(rows.len()),
        );
        let used = body.iter().map(Row::used).max().unwrap_or(0);
        if let Some(row) = body
            .iter()
            .find(|row| row.used() > width || row.len < used.min(width) && row.used() > 0)
        {
            refuse!(
                "line {} has {} cells, but the other rows have {width}",
                row.line,
                row.len
            );
        }
        if body.is_empty() {
            refuse!("it has no row of numbers");
        }

        // R's write.table leaves out the name of its first column.
        let names = |cells: Vec<String>| {
            [
                vec![String::new(); usize::from(cells.len() + 1 == width && used == width)],
                cells,
            ]
            .concat()
        };
        let full = above.iter().filter(|row| {
            row.len + 1 >= used && row.cells().filter(|cell| !cell.is_empty()).count() >= 2
        });
        let mut headers: Vec<Vec<String>> = full
            .map(|row| names(row.cells().map(str::to_owned).collect()))
            .collect();
        headers
            .extend(Some(commented_header.to_vec()).filter(|words| {
                words.len() == used && points::coordinate_columns(words).is_some()
            }));
        let header = headers
            .iter()
            .find(|names| points::coordinate_columns(names).is_some())
            .or(headers.last())
            .cloned();
        let is_blank = |&column: &usize| body.iter().all(|row| row.cell(column).is_empty());
        let named = header.as_ref().map_or(0, |names| {
            names
                .iter()
                .rposition(|name| !name.is_empty())
                .map_or(0, |last| last + 1)
        });
        let first = (0..used)
            .take_while(|column| {
                is_blank(column)
                    && header
                        .as_ref()
                        .is_none_or(|names| names.get(*column).is_none_or(String::is_empty))
            })
            .count();
        let end = if body.iter().all(|row| row.len >= named || row.used() == 0) {
            used.max(named).min(width)
        } else {
            used
        };
        Ok(Self {
            rows: body,
            columns: first..end,
            header,
            numeric,
            decimal,
        })
    }

    fn name(&self, column: usize) -> Option<&str> {
        self.header
            .as_ref()?
            .get(column)
            .map(String::as_str)
            .filter(|name| !name.is_empty())
    }

    fn coordinate_columns(&self) -> Option<[usize; 2]> {
        points::coordinate_columns(self.header.as_ref()?)
    }

    /// Whether the first cell is empty or a label, so that the first row and column are axes.
    fn has_margins(&self) -> bool {
        let corner = self.rows[0].cell(self.columns.start);
        self.numeric[self.columns.start]
            && (corner.is_empty()
                || corner.starts_with(char::is_alphabetic)
                    && number::parse(corner, self.decimal).is_none())
    }

    /// A cell's number; NaN for a gap.
    fn value(&self, row: &Row, column: usize) -> Outcome<f64> {
        let cell = row.cell(column);
        number::parse(cell, self.decimal).ok_or_else(|| {
            Cause::new(format!(
                "line {}, column {}: {} is not a number",
                row.line,
                column + 1,
                quoted(cell)
            ))
        })
    }
}
