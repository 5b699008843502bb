//! What a table's cell holds: a number as people and spreadsheets write one, a gap, or text.

use super::records::Row;
use crate::io::read::Decimal;
use crate::io::read::cause::{Cause, Outcome, quoted};
use crate::io::read::text::parse_number;
use crate::notice::{Setting, message};

/// How people and programs write a missing value, in any case.
const GAPS: &[&str] = &[
    "", "na", "n/a", "#n/a", "#na", "<na>", "null", "none", "nil", "missing", "-", "--", "—", "–",
    "?", "#div/0!", "#value!", "#num!", "#nv",
];
/// What groups thousands whichever the decimal mark is: spaces of three widths, and apostrophes.
const GROUPING_MARKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];
/// This many cells that can be read only one way settle the decimal mark.
const ENOUGH_VOTES: usize = 1000;

/// NaN for a gap; `None` for text.
pub(super) fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    let may_be_plain = decimal == Decimal::Point || !cell.contains(['.', ',']);
    if may_be_plain && let Ok(value) = fast_float2::parse(cell) {
        return Some(value);
    }
    if GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(cell)) {
        return Some(f64::NAN);
    }
    let (decimal_mark, other_mark) = match decimal {
        Decimal::Point => ('.', ','),
        Decimal::Comma => (',', '.'),
    };
    let plain = match cell.split_once(decimal_mark) {
        Some((whole, fraction)) => ungrouped(whole, other_mark)? + "." + fraction,
        None => ungrouped(cell, other_mark)?,
    };
    parse_number(plain.as_bytes())
}

/// The whole part of a number without its grouping marks, unless they do not group thousands.
fn ungrouped(whole: &str, mark: char) -> Option<String> {
    let groups: Vec<&str> = whole
        .split(|c| c == mark || GROUPING_MARKS.contains(&c))
        .collect();
    let (leading, others) = groups.split_first()?;
    let leading = leading.trim_start_matches(['-', '+', '−']);
    let is_triple =
        |group: &&str| group.len() == 3 && group.bytes().all(|digit| digit.is_ascii_digit());
    let are_thousands = (1..=3).contains(&leading.len())
        && !leading.starts_with('0')
        && others.iter().all(is_triple);
    (others.is_empty() || are_thousands).then(|| groups.concat())
}

/// Whether a cell is a number with either decimal mark, and not a gap.
pub(super) fn is_number(cell: &str) -> bool {
    let is_number_with = |decimal| parse(cell, decimal).is_some_and(|value| !value.is_nan());
    is_number_with(Decimal::Point) || is_number_with(Decimal::Comma)
}

/// The mark that most cells can only be read with. `1,234` can be read with either, so it decides
/// nothing.
pub(super) fn decimal_mark(rows: &[Row], delimiter: u8) -> Outcome<Decimal> {
    let mut points = 0;
    let mut commas = 0;
    let mut first_doubtful = None;
    'rows: for row in rows {
        for cell in row.cells().filter(|cell| cell.contains(['.', ','])) {
            match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
                (Some(_), None) => points += 1,
                (None, Some(_)) => commas += 1,
                (Some(_), Some(_)) if cell.contains(',') => {
                    first_doubtful.get_or_insert((row.line, cell));
                }
                _ => {}
            }
            if points + commas == ENOUGH_VOTES {
                break 'rows;
            }
        }
    }
    if commas > points {
        return Ok(Decimal::Comma);
    }
    let Some((line, cell)) = first_doubtful.filter(|_| points == 0) else {
        return Ok(Decimal::Point);
    };
    // Semicolons are what spreadsheets use where the comma is taken.
    if delimiter == b';' {
        return Ok(Decimal::Comma);
    }
    Err(Cause(message![
        format!("line {line}: the comma in {} ", quoted(cell)),
        "could be a decimal mark or group thousands; add ",
        Setting::Decimal.set_to("comma"),
        " or ",
        Setting::Decimal.set_to("point"),
    ]))
}
