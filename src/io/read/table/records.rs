//! Cuts text into rows of cells, whatever separates them.

use super::number::is_number;
use crate::io::read::cause::{Outcome, refuse};

/// Lines looked at to tell the delimiter. They are the last, since the first may be a title.
const SAMPLE_LINES: usize = 200;

/// The cells of all rows, in one string.
#[derive(Default)]
pub(super) struct Records {
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<usize>,
    /// Each row's line in the file, and its cells among `ends`.
    rows: Vec<(u64, std::ops::Range<usize>)>,
    pub delimiter: u8,
    /// The words of the last comment above the first row, which may name the columns.
    pub commented_header: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    records: &'a Records,
    pub line: u64,
    first: usize,
    pub len: usize,
}

impl<'a> Row<'a> {
    /// Empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &'a str {
        let (ends, at) = (&self.records.ends, self.first + column);
        if column < self.len {
            &self.records.text[at.checked_sub(1).map_or(0, |before| ends[before])..ends[at]]
        } else {
            ""
        }
    }

    pub fn cells(self) -> impl DoubleEndedIterator<Item = &'a str> + ExactSizeIterator {
        (0..self.len).map(move |column| self.cell(column))
    }

    /// The number of cells up to the last that holds something.
    pub fn used(&self) -> usize {
        self.cells()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }
}

fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    // A spreadsheet's error values begin like comments.
    let is_gap = || {
        super::number::parse(
            line.split([',', ';', '\t', ' ']).next().unwrap_or_default(),
            super::Decimal::Point,
        )
        .is_some()
    };
    ["#", "%", "//", "!"]
        .iter()
        .find_map(|marker| line.strip_prefix(marker))
        .filter(|_| !is_gap())
}

fn unquoted(line: &str) -> impl Iterator<Item = &str> {
    line.split('"').step_by(2)
}

fn delimiter_of(lines: &[&str]) -> u8 {
    let sample: Vec<&str> = lines
        .iter()
        .rev()
        .copied()
        .filter(|line| line.contains(|c: char| c.is_ascii_digit()))
        .take(SAMPLE_LINES)
        .collect();
    let mostly = |holds: &dyn Fn(&str) -> bool| {
        2 * sample.iter().filter(|line| holds(line)).count() > sample.len()
    };
    // In "1,5 2,25" the commas are decimal marks: cut at them, a cell would hold two numbers.
    let decimal_commas = |line: &str| {
        line.split_whitespace().nth(1).is_some()
            && line.split_whitespace().all(|word| {
                !word.ends_with(',')
                    && !word.starts_with(',')
                    && (is_number(word) || !word.contains(','))
            })
            && line
                .split_whitespace()
                .filter(|word| is_number(word))
                .count()
                > 1
    };
    let parts_cells = |&delimiter: &u8| {
        mostly(&|line| {
            unquoted(line).any(|part| part.contains(char::from(delimiter)))
                && !(delimiter == b',' && decimal_commas(line))
        })
    };
    // A tab after each comma is padding.
    let padded = mostly(&|line| line.contains(",\t"));
    [b';', b'|', if padded { b',' } else { b'\t' }, b',']
        .into_iter()
        .find(parts_cells)
        .unwrap_or(b' ')
}

impl Records {
    pub fn new(text: &str, skip: usize) -> Outcome<Self> {
        let mut lines: Vec<&str> = text.lines().collect();
        let mut records = Self::default();
        let (mut declared, mut started) = (None, false);
        // Lines are blanked, not removed, so that the others keep their numbers.
        for (index, line) in lines.iter_mut().enumerate() {
            if index < skip || line.trim_matches(' ').is_empty() {
                *line = "";
            } else if let Some(&[b's', b'e', b'p', b'=', delimiter]) =
                Some(line.trim_matches('"').as_bytes()).filter(|_| !started)
            {
                (declared, *line) = (Some(delimiter), "");
            } else if let Some(words) = comment(line) {
                if !started {
                    records.commented_header = words
                        .split([',', ';', '\t', ' '])
                        .filter(|word| !word.is_empty())
                        .map(str::to_owned)
                        .collect();
                }
                *line = "";
            } else {
                started = true;
            }
        }
        records.delimiter = declared.unwrap_or_else(|| delimiter_of(&lines));
        let mut parser = csv::ReaderBuilder::new();
        parser
            .delimiter(records.delimiter)
            .has_headers(false)
            .flexible(true);
        let (mut numbered, mut record) = ((1..).zip(lines), csv::StringRecord::new());
        while let Some((number, line)) = numbered.next() {
            let first = records.ends.len();
            if line.contains('"') {
                // A quoted cell may hold line breaks. A quote that never closes is an inch mark.
                let mut joined = if records.delimiter == b' ' {
                    line.replace('\t', " ")
                } else {
                    line.replace(
                        &format!("{} \"", char::from(records.delimiter)),
                        &format!("{}\"", char::from(records.delimiter)),
                    )
                };
                let opens = |text: &str| text.matches('"').count() % 2 == 1;
                let mut open = opens(line)
                    && line
                        .split(char::from(records.delimiter))
                        .any(|cell| cell.starts_with('"') && opens(cell));
                while open {
                    let Some((_, more)) = numbered.next() else {
                        refuse!("line {number}: a quotation mark is never closed")
                    };
                    joined.extend([" ", more]);
                    open = !opens(more);
                }
                parser
                    .from_reader(joined.as_bytes())
                    .read_record(&mut record)?;
                record
                    .iter()
                    .filter(|cell| records.delimiter != b' ' || !cell.is_empty())
                    .collect::<Vec<_>>()
                    .into_iter()
                    .for_each(|cell| records.push(cell));
            } else if records.delimiter == b' ' {
                line.split_ascii_whitespace()
                    .for_each(|cell| records.push(cell));
            } else if !line.is_empty() {
                line.split(char::from(records.delimiter))
                    .for_each(|cell| records.push(cell));
            }
            if records.ends.len() > first {
                records.rows.push((number, first..records.ends.len()));
            }
        }
        Ok(records)
    }

    fn push(&mut self, cell: &str) {
        self.text.push_str(
            cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}'),
        );
        self.ends.push(self.text.len());
    }

    pub fn rows(&self) -> Vec<Row<'_>> {
        self.rows
            .iter()
            .map(|(line, cells)| Row {
                records: self,
                line: *line,
                first: cells.start,
                len: cells.len(),
            })
            .collect()
    }
}
