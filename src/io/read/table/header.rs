//! Finds the names of a table's columns, in a row or a comment above its body.

use super::delimiter::WHITE_SPACE;
use super::number;
use super::records::{Records, Row};
use crate::io::read::meaning::{Evidence, position_pair};

/// What a header must fit.
#[derive(Clone, Copy)]
pub(super) struct BodyOutline {
    /// The cells in a row.
    pub width: usize,
    /// How many of those ever hold something.
    pub used: usize,
    /// Whether the first column could hold the names of rows.
    pub may_name_rows: bool,
}

/// The row or comment that names x and y, or else the last row that fits the body, or else a last
/// comment that is laid out as the body is.
pub(super) fn find_header(
    records: &Records,
    above: &[Row],
    body: BodyOutline,
) -> Option<Vec<String>> {
    let in_rows = above.iter().filter_map(|row| names_in(records, row, body));
    let in_rows: Vec<Vec<String>> = in_rows.collect();
    let comments = records.comments.iter().rev();
    let in_comments = comments.flat_map(|comment| readings_of(comment, records.delimiter));
    let in_comments = in_comments.filter(|names| names.len() == body.used);

    let mut all = in_rows.iter().cloned().chain(in_comments);
    let naming_positions = all.find(|names| names_positions(names));
    // Units are often given in a row of their own, under the names.
    let last_row = || in_rows.iter().rfind(|names| !are_units(names)).cloned();
    let laid_out_comment = || {
        let names = spaced_names(records.comments.last()?, records.delimiter);
        let are_words = !names.iter().any(|name| number::is_number(name));
        (names.len() == body.used && are_words).then_some(names)
    };
    naming_positions
        .or_else(last_row)
        .or_else(|| in_rows.last().cloned())
        .or_else(laid_out_comment)
}

/// Whether some of the names are an x and a y.
pub(super) fn names_positions(names: &[impl AsRef<str>]) -> bool {
    let evidence = names.iter().map(|name| Evidence::named(name.as_ref()));
    let meanings: Vec<_> = evidence.map(|evidence| evidence.meaning()).collect();
    !matches!(position_pair(&meanings), Ok(None))
}

fn are_units(names: &[String]) -> bool {
    let is_unit = |name: &String| name.is_empty() || name.starts_with(['(', '[']);
    names.iter().all(is_unit)
}

/// A name for each cell of the body's rows, if this row gives that.
fn names_in(records: &Records, row: &Row, body: BodyOutline) -> Option<Vec<String>> {
    let filled = row.cells().filter(|cell| !cell.is_empty()).count();
    if row.len + 1 < body.used || filled < 2 {
        return None;
    }
    let mut names: Vec<String> = row.cells().map(str::to_owned).collect();
    if records.delimiter == WHITE_SPACE && row.len > body.width {
        // Some names have spaces in them. To guess which would put names on the wrong columns.
        let mut readings = readings_of(records.opening_line(row.line)?, WHITE_SPACE).into_iter();
        return readings.find(|names| names.len() == body.width);
    }
    // R's write.table leaves out the name of its first column.
    if row.len + 1 == body.width && body.used == body.width && body.may_name_rows {
        names.insert(0, String::new());
    }
    Some(names)
}

/// The ways to cut a line into names, with and without an opening such as `Columns:`.
fn readings_of(line: &str, delimiter: u8) -> Vec<Vec<String>> {
    let after_opening = line.split_once([':', '=']).map(|(_, rest)| rest);
    let texts = std::iter::once(line).chain(after_opening);
    texts
        .flat_map(|text| [spaced_names(text, delimiter), words_with_units(text)])
        .collect()
}

/// Names between the table's delimiters, or else between tabs or runs of spaces.
fn spaced_names(line: &str, delimiter: u8) -> Vec<String> {
    let marked = match delimiter {
        WHITE_SPACE => line.replace("  ", "\t"),
        _ => line.replace(char::from(delimiter), "\t"),
    };
    let names = marked.split('\t').map(|name| name.trim_matches([' ', '"']));
    let names = names.filter(|name| !name.is_empty());
    names.map(str::to_owned).collect()
}

/// Each word is a name, but for a unit in brackets, which belongs to the word before.
fn words_with_units(line: &str) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    let words = line.split([',', ';', '\t', ' ']);
    for word in words.filter(|word| !word.is_empty()) {
        let is_open =
            |name: &str| name.matches(['(', '[']).count() > name.matches([')', ']']).count();
        match names.last_mut() {
            Some(name) if word.starts_with(['(', '[']) || is_open(name) => {
                name.push(' ');
                name.push_str(word);
            }
            _ => names.push(word.trim_matches('"').to_owned()),
        }
    }
    names
}
