//! What a table's cell holds: a number as people and spreadsheets write one, a gap, or text.

use crate::io::read::Decimal;
use crate::io::read::cause::{Cause, Outcome, quoted};
use crate::io::read::text::parse_number;
use crate::notice::{Setting, message};

#[rustfmt::skip]
const GAPS: [&str; 19] = [
    "", "na", "n/a", "#n/a", "#na", "<na>", "null", "none", "nil", "missing", "-", "--", "—", "–", "?", "#div/0!", "#value!",
    "#num!", "#nv",
];

/// NaN for a gap; `None` for text.
pub(super) fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    let (mark, grouping) = if decimal == Decimal::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    if (decimal == Decimal::Point || !cell.contains([mark, grouping]))
        && let Ok(value) = fast_float2::parse(cell)
    {
        return Some(value);
    }
    if GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(cell)) {
        return Some(f64::NAN);
    }
    let (whole, fraction) = cell
        .split_once(mark)
        .map_or((cell, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole
        .split([grouping, ' ', '\'', '’', '\u{a0}', '\u{202f}'])
        .collect();
    let leading = groups[0].trim_start_matches(['-', '+', '−']);
    let is_triple =
        |group: &&str| group.len() == 3 && group.bytes().all(|digit| digit.is_ascii_digit());
    if groups.len() > 1
        && !((1..=3).contains(&leading.len())
            && !leading.starts_with('0')
            && groups[1..].iter().all(is_triple))
    {
        return None;
    }
    parse_number(
        (groups.concat() + &fraction.map_or(String::new(), |fraction| format!(".{fraction}")))
            .as_bytes(),
    )
}

pub(super) fn is_number(cell: &str) -> bool {
    [Decimal::Point, Decimal::Comma]
        .into_iter()
        .any(|decimal| parse(cell, decimal).is_some_and(|value| !value.is_nan()))
}

/// The mark that most cells can only be read with. `1,234` can be read with either, so it decides nothing.
pub(super) fn decimal_mark<'a>(
    cells: impl Iterator<Item = (u64, &'a str)>,
    delimiter: u8,
) -> Outcome<Decimal> {
    const ENOUGH: usize = 1000;
    let (mut points, mut commas, mut doubtful) = (0, 0, None);
    for (line, cell) in cells.filter(|(_, cell)| cell.contains(['.', ','])) {
        match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
            (Some(_), None) => points += 1,
            (None, Some(_)) => commas += 1,
            (Some(_), Some(_)) if cell.contains(',') => doubtful = doubtful.or(Some((line, cell))),
            _ => {}
        }
        if points + commas == ENOUGH {
            break;
        }
    }
    match doubtful {
        _ if commas > points => Ok(Decimal::Comma),
        // Semicolons are what spreadsheets use where the comma is taken.
        Some(_) if points == 0 && delimiter == b';' => Ok(Decimal::Comma),
        Some((line, cell)) if points == 0 => Err(Cause(message![
            format!("line {line}: the comma in {} ", quoted(cell)),
            "could be a decimal mark or group thousands; add ",
            Setting::Decimal.set_to("comma"),
            " or ",
            Setting::Decimal.set_to("point")
        ])),
        _ => Ok(Decimal::Point),
    }
}
