//! Cuts text into rows of cells, passing over comments.

use std::ops::Range;

use super::delimiter::{self, WHITE_SPACE};
use super::number;
use crate::io::read::Decimal;
use crate::io::read::cause::{Outcome, refuse};

const COMMENT_MARKERS: [&str; 4] = ["#", "%", "//", "!"];
/// What may separate the words of a comment, before the table's own delimiter is known.
const ANY_DELIMITER: [char; 4] = [',', ';', '\t', ' '];
/// A byte-order mark and a zero-width space, which pasted cells bring with them.
const INVISIBLE: [char; 2] = ['\u{feff}', '\u{200b}'];

/// The cells of all rows, in one string.
#[derive(Default)]
pub(super) struct Records {
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<usize>,
    rows: Vec<RowSpan>,
    pub delimiter: u8,
    /// The words of the last comment above the first row, which may name the columns.
    pub commented_header: Vec<String>,
}

struct RowSpan {
    line: u64,
    /// Among `Records::ends`.
    cells: Range<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    records: &'a Records,
    /// In the file, from 1.
    pub line: u64,
    first_cell: usize,
    pub len: usize,
}

impl<'a> Row<'a> {
    /// Empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &'a str {
        if column >= self.len {
            return "";
        }
        let Records { text, ends, .. } = self.records;
        let cell = self.first_cell + column;
        let start = cell.checked_sub(1).map_or(0, |before| ends[before]);
        &text[start..ends[cell]]
    }

    pub fn cells(self) -> impl DoubleEndedIterator<Item = &'a str> + ExactSizeIterator {
        (0..self.len).map(move |column| self.cell(column))
    }

    /// The number of cells up to the last that holds something.
    pub fn used(&self) -> usize {
        let last = self.cells().rposition(|cell| !cell.is_empty());
        last.map_or(0, |last| last + 1)
    }

    pub fn is_blank(&self) -> bool {
        self.used() == 0
    }
}

impl Records {
    pub fn new(text: &str, skipped_lines: usize) -> Outcome<Self> {
        let mut records = Self::default();
        let mut lines: Vec<&str> = text.lines().collect();
        let declared = records.blank_all_but_rows(&mut lines, skipped_lines);
        records.delimiter = declared.unwrap_or_else(|| delimiter::guess(&lines));

        let mut numbered = (1..).zip(lines);
        while let Some((number, line)) = numbered.next() {
            let first_cell = records.ends.len();
            if line.contains('"') {
                let following = numbered.by_ref().map(|(_, line)| line);
                let Some(record) = whole_record(line, following, records.delimiter) else {
                    refuse!("line {number}: a quotation mark is never closed")
                };
                records.push_quoted_cells(&record)?;
            } else {
                records.push_plain_cells(line);
            }
            let cells = first_cell..records.ends.len();
            if !cells.is_empty() {
                records.rows.push(RowSpan {
                    line: number,
                    cells,
                });
            }
        }
        Ok(records)
    }

    pub fn rows(&self) -> Vec<Row<'_>> {
        let row = |span: &RowSpan| Row {
            records: self,
            line: span.line,
            first_cell: span.cells.start,
            len: span.cells.len(),
        };
        self.rows.iter().map(row).collect()
    }

    /// Lines are blanked, not removed, so that the others keep their numbers. Gives the delimiter
    /// if one of them declares it.
    fn blank_all_but_rows(&mut self, lines: &mut [&str], skipped_lines: usize) -> Option<u8> {
        let mut declared = None;
        let mut is_above_rows = true;
        for (index, line) in lines.iter_mut().enumerate() {
            if index < skipped_lines || line.trim_matches(' ').is_empty() {
                *line = "";
            } else if is_above_rows && let Some(delimiter) = delimiter::declared_by(line) {
                declared = Some(delimiter);
                *line = "";
            } else if let Some(comment) = comment_in(line) {
                if is_above_rows {
                    let words = comment.split(ANY_DELIMITER).filter(|word| !word.is_empty());
                    self.commented_header = words.map(str::to_owned).collect();
                }
                *line = "";
            } else {
                is_above_rows = false;
            }
        }
        declared
    }

    fn push_plain_cells(&mut self, line: &str) {
        if self.delimiter == WHITE_SPACE {
            for cell in line.split_ascii_whitespace() {
                self.push(cell);
            }
        } else if !line.is_empty() {
            for cell in line.split(char::from(self.delimiter)) {
                self.push(cell);
            }
        }
    }

    fn push_quoted_cells(&mut self, record: &str) -> Outcome<()> {
        let mut cells = csv::StringRecord::new();
        csv::ReaderBuilder::new()
            .delimiter(self.delimiter)
            .has_headers(false)
            .from_reader(record.as_bytes())
            .read_record(&mut cells)?;
        for cell in &cells {
            let is_between_spaces = self.delimiter == WHITE_SPACE && cell.is_empty();
            if !is_between_spaces {
                self.push(cell);
            }
        }
        Ok(())
    }

    fn push(&mut self, cell: &str) {
        let is_padding = |c: char| c.is_whitespace() || INVISIBLE.contains(&c);
        self.text.push_str(cell.trim_matches(is_padding));
        self.ends.push(self.text.len());
    }
}

/// The text after a comment's marker, if the line is a comment.
fn comment_in(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let comment = COMMENT_MARKERS
        .iter()
        .find_map(|marker| line.strip_prefix(marker))?;
    // A spreadsheet's error values begin like comments.
    let first_cell = line.split(ANY_DELIMITER).next()?;
    number::parse(first_cell, Decimal::Point)
        .is_none()
        .then_some(comment)
}

/// A line with quotes, ready for the CSV parser, and joined to those that follow while a quoted
/// cell is open. `None` if it never closes.
fn whole_record<'a>(
    line: &str,
    mut following: impl Iterator<Item = &'a str>,
    delimiter: u8,
) -> Option<String> {
    let mark = char::from(delimiter);
    let mut record = match delimiter {
        WHITE_SPACE => line.replace('\t', " "),
        // The parser sees a quote only at the very start of a cell.
        _ => line.replace(&format!("{mark} \""), &format!("{mark}\"")),
    };
    let has_odd_quotes = |text: &str| text.matches('"').count() % 2 == 1;
    // An odd quote that does not begin its cell is an inch mark.
    let opens_quote = |cell: &str| cell.starts_with('"') && has_odd_quotes(cell);
    let mut is_open = has_odd_quotes(line) && line.split(mark).any(opens_quote);
    while is_open {
        let more = following.next()?;
        record.push(' ');
        record.push_str(more);
        is_open = !has_odd_quotes(more);
    }
    Some(record)
}
