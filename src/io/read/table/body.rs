//! Finds a table's body and header among its rows, past any title and empty rows and columns.

use std::ops::Range;

use super::records::Row;
use super::{names, number};
use crate::io::read::Decimal;
use crate::io::read::cause::{Outcome, quoted, refuse};

/// Rows looked at to tell which columns hold numbers.
const SAMPLE_ROWS: usize = 500;

/// A table's body, and the names of its columns.
pub(super) struct Table<'a> {
    pub rows: &'a [Row<'a>],
    pub columns: Range<usize>,
    /// A name for each cell of a row, if there is a header.
    header: Option<Vec<String>>,
    pattern: RowPattern,
}

/// What the rows of the body are usually like.
struct RowPattern {
    /// For each cell of a row, whether it is a number and not text.
    numeric: Vec<bool>,
    decimal: Decimal,
}

impl<'a> Table<'a> {
    pub fn new(
        rows: &'a [Row<'a>],
        decimal: Decimal,
        commented_header: &[String],
    ) -> Outcome<Self> {
        let pattern = RowPattern::of(rows, decimal)?;
        let width = pattern.width();
        let rows_above = rows
            .iter()
            .take_while(|row| pattern.is_above_body(row))
            .count();
        let (above, body) = rows.split_at(rows_above);
        let Some(used) = body.iter().map(Row::used).max() else {
            refuse!("it has no row of numbers");
        };
        let is_ragged =
            |row: &&Row| row.used() > width || (row.len < used.min(width) && !row.is_blank());
        if let Some(Row { line, len, .. }) = body.iter().find(is_ragged) {
            refuse!("line {line} has {len} cells, but the other rows have {width}");
        }

        let header = find_header(above, commented_header, used, width);
        let names = header.as_deref().unwrap_or_default();
        Ok(Self {
            rows: body,
            columns: occupied_columns(body, names, used, width),
            header,
            pattern,
        })
    }

    pub fn has_header(&self) -> bool {
        self.header.is_some()
    }

    /// Whether a column usually holds numbers, and not text.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.pattern.numeric[column]
    }

    pub fn name(&self, column: usize) -> Option<&str> {
        let name = self.header.as_ref()?.get(column)?;
        (!name.is_empty()).then_some(name)
    }

    /// The columns that the header names as x and y.
    pub fn coordinate_columns(&self) -> Option<[usize; 2]> {
        names::coordinate_columns(self.header.as_ref()?)
    }

    /// Whether the first cell is empty or a label, so that the first row and column are axes.
    pub fn has_margins(&self) -> bool {
        let corner = self.rows[0].cell(self.columns.start);
        let is_label = corner.starts_with(char::is_alphabetic)
            && number::parse(corner, self.pattern.decimal).is_none();
        self.is_numeric(self.columns.start) && (corner.is_empty() || is_label)
    }

    /// A cell's number; NaN for a gap.
    pub fn value(&self, row: &Row, column: usize) -> Outcome<f64> {
        let cell = row.cell(column);
        match number::parse(cell, self.pattern.decimal) {
            Some(value) => Ok(value),
            None => refuse!(
                "line {}, column {}: {} is not a number",
                row.line,
                column + 1,
                quoted(cell)
            ),
        }
    }
}

impl RowPattern {
    fn of(rows: &[Row], decimal: Decimal) -> Outcome<Self> {
        let spread = rows.iter().rev().step_by(rows.len().div_ceil(SAMPLE_ROWS));
        let sample: Vec<&Row> = spread.filter(|row| numbers_in(row, decimal) > 1).collect();

        let rows_of_length = |len: usize| sample.iter().filter(|row| row.len == len).count();
        let lengths = sample.iter().map(|row| row.len);
        let Some(width) = lengths.max_by_key(|&len| (rows_of_length(len), len)) else {
            let last = rows[rows.len() - 1];
            let cells = last.cells().collect::<Vec<_>>().join(" | ");
            refuse!(
                "no row has two numbers; line {} has {}",
                last.line,
                quoted(&cells)
            );
        };

        let is_numeric = |column: usize| {
            let cells = || {
                sample
                    .iter()
                    .map(|row| number::parse(row.cell(column), decimal))
            };
            let numbers = cells().flatten().filter(|value| value.is_finite()).count();
            let words = cells().filter(Option::is_none).count();
            numbers >= words
        };
        Ok(Self {
            numeric: (0..width).map(is_numeric).collect(),
            decimal,
        })
    }

    fn width(&self) -> usize {
        self.numeric.len()
    }

    /// A row above the body has words where the body has numbers.
    fn is_above_body(&self, row: &Row) -> bool {
        let numbers = numbers_in(row, self.decimal);
        let used = row.used();
        let is_lone_label = used == 1 && numbers == 0 && self.width() > 2;
        if used == 0 || is_lone_label {
            return true;
        }
        let words: Vec<&str> = (0..row.len)
            .filter(|&column| self.numeric.get(column) != Some(&false))
            .map(|column| row.cell(column))
            .filter(|cell| number::parse(cell, self.decimal).is_none())
            .collect();
        // Slips such as "1..5" must be reported, and not skipped as a header.
        let has_only_slips = 2 * numbers >= used
            && !words
                .iter()
                .any(|word| word.starts_with(char::is_alphabetic));
        // One word in a full row of numbers is a corner label, or else a fault to report.
        let has_one_stray_word =
            words.len() == 1 && row.len == self.width() && numbers + 1 == used && used > 2;
        !words.is_empty() && !has_only_slips && !has_one_stray_word
    }
}

fn numbers_in(row: &Row, decimal: Decimal) -> usize {
    let values = row.cells().filter_map(|cell| number::parse(cell, decimal));
    values.filter(|value| value.is_finite()).count()
}

/// The row above the body that names x and y, or else the last that is wide enough to be a header.
/// The body's rows have `width` cells, of which the first `used` ever hold something.
fn find_header(
    above: &[Row],
    commented: &[String],
    used: usize,
    width: usize,
) -> Option<Vec<String>> {
    let mut candidates: Vec<Vec<String>> = Vec::new();
    for row in above {
        let filled = row.cells().filter(|cell| !cell.is_empty()).count();
        if row.len + 1 < used || filled < 2 {
            continue;
        }
        let mut names: Vec<String> = row.cells().map(str::to_owned).collect();
        // R's write.table leaves out the name of its first column.
        if row.len + 1 == width && used == width {
            names.insert(0, String::new());
        }
        candidates.push(names);
    }
    let names_x_and_y = |names: &[String]| names::coordinate_columns(names).is_some();
    if commented.len() == used && names_x_and_y(commented) {
        candidates.push(commented.to_vec());
    }
    let best = candidates.iter().find(|names| names_x_and_y(names));
    best.or(candidates.last()).cloned()
}

/// The columns without those at either side that have neither a name nor a value.
fn occupied_columns(body: &[Row], names: &[String], used: usize, width: usize) -> Range<usize> {
    let is_vacant = |&column: &usize| {
        names.get(column).is_none_or(String::is_empty)
            && body.iter().all(|row| row.cell(column).is_empty())
    };
    let first = (0..used).take_while(is_vacant).count();

    let last_named = names.iter().rposition(|name| !name.is_empty());
    let named = last_named.map_or(0, |last| last + 1);
    let rows_reach_all_names = body.iter().all(|row| row.len >= named || row.is_blank());
    let end = if rows_reach_all_names {
        used.max(named).min(width)
    } else {
        used
    };
    first..end
}
