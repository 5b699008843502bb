//! Tells what separates the cells of a table.

use super::number::is_number;

/// As a delimiter, a space stands for any run of white space.
pub(super) const WHITE_SPACE: u8 = b' ';
/// Lines looked at. They are the last, since the first may be a title.
const SAMPLE_LINES: usize = 200;

/// The delimiter that a line such as `sep=;` declares, as Excel reads it.
pub(super) fn declared_by(line: &str) -> Option<u8> {
    match line.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
        &[delimiter] => Some(delimiter),
        _ => None,
    }
}

/// The first of the usual delimiters that most lines with digits have.
pub(super) fn guess(lines: &[&str]) -> u8 {
    let with_digits = lines
        .iter()
        .copied()
        .filter(|line| line.contains(|c: char| c.is_ascii_digit()));
    let sample: Vec<&str> = with_digits.rev().take(SAMPLE_LINES).collect();
    // A tab after each comma is padding.
    let candidates: &[u8] = if mostly(&sample, |line| line.contains(",\t")) {
        b";|,"
    } else {
        b";|\t,"
    };
    let mut candidates = candidates.iter().copied();
    let found = candidates.find(|&delimiter| mostly(&sample, |line| is_cut_by(line, delimiter)));
    found.unwrap_or(WHITE_SPACE)
}

fn mostly(lines: &[&str], holds: impl Fn(&str) -> bool) -> bool {
    2 * lines.iter().filter(|line| holds(line)).count() > lines.len()
}

fn is_cut_by(line: &str, delimiter: u8) -> bool {
    let mut outside_quotes = line.split('"').step_by(2);
    outside_quotes.any(|part| part.contains(char::from(delimiter)))
        && !(delimiter == b',' && has_decimal_commas(line))
}

/// In `1,5 2,25` the commas are decimal marks: cut at them, a cell would hold two numbers.
fn has_decimal_commas(line: &str) -> bool {
    let keeps_commas_in_numbers = |word: &str| {
        !word.starts_with(',') && !word.ends_with(',') && (is_number(word) || !word.contains(','))
    };
    let words = || line.split_whitespace();
    words().all(keeps_commas_in_numbers) && words().filter(|word| is_number(word)).count() > 1
}
