//! Dates and times of day in a table's cells, as positions along an axis.

use jiff::civil::{Date, Time};

use crate::io::read::cause::{Outcome, quoted, refuse};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const SECONDS_AN_HOUR: f64 = 3600.0;
const SECONDS_A_DAY: f64 = 86400.0;
/// Years of two digits are of the 1900s from this one, as in POSIX.
const FIRST_SHORT_YEAR: i16 = 69;

/// Which comes first in a date such as `3/4/2020`.
#[derive(Clone, Copy)]
enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// A date, a time of day, or both.
#[derive(Clone, Copy, PartialEq)]
struct Moment {
    date: Option<Date>,
    /// From the date's midnight, in UTC if the cell gives an offset.
    seconds: f64,
}

/// Cells as numbers along an axis; NaN for those that are empty.
pub(super) struct TimeAxis {
    pub positions: Vec<f64>,
    /// Such as `days since 2023-04-01`.
    pub unit: String,
}

pub(super) fn is_date_or_time(cell: &str) -> bool {
    let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
    orders.iter().any(|&order| moment(cell, order).is_some())
}

pub(super) fn is_time_of_day(cell: &str) -> bool {
    seconds_of_day(cell).is_some()
}

/// From 1, for an English month's name or its first three or more letters.
pub(super) fn month_number(word: &str) -> Option<i8> {
    let word = word.to_lowercase();
    let is_meant = |month: &&str| word.len() >= 3 && month.starts_with(&word);
    MONTHS.iter().position(is_meant).map(|k| k as i8 + 1)
}

/// Days from the midnight before the earliest, or hours if there are only times of day.
pub(super) fn time_axis(cells: &[impl AsRef<str>]) -> Outcome<TimeAxis> {
    let day_first = moments(cells, DateOrder::DayFirst);
    let month_first = moments(cells, DateOrder::MonthFirst);
    let moments = match (day_first, month_first) {
        (Ok(one), Ok(other)) => {
            if let Some(k) = std::iter::zip(&one, &other).position(|(a, b)| a != b) {
                refuse!(
                    "the date {} could have its day or its month first; write the dates as \
                     YYYY-MM-DD",
                    quoted(cells[k].as_ref())
                );
            }
            one
        }
        (Ok(moments), Err(_)) | (Err(_), Ok(moments)) => moments,
        (Err(one), Err(other)) => {
            refuse!("{} is not a date", quoted(cells[one.max(other)].as_ref()))
        }
    };

    let earliest = moments.iter().filter_map(|moment| (*moment)?.date).min();
    let position = |moment: Moment| match earliest {
        Some(earliest) => {
            let whole_days = moment.date?.duration_since(earliest).as_secs_f64();
            Some((whole_days + moment.seconds) / SECONDS_A_DAY)
        }
        None => Some(moment.seconds / SECONDS_AN_HOUR),
    };
    let positions = moments.into_iter().map(|moment| moment.and_then(position));
    Ok(TimeAxis {
        positions: positions.map(|at| at.unwrap_or(f64::NAN)).collect(),
        unit: earliest.map_or("hours".into(), |date| format!("days since {date}")),
    })
}

/// A moment for each cell that has digits, or else the index of the first that cannot be read.
fn moments(cells: &[impl AsRef<str>], order: DateOrder) -> Result<Vec<Option<Moment>>, usize> {
    let read = |(index, cell): (usize, &str)| {
        if cell.contains(|c: char| c.is_ascii_digit()) {
            moment(cell, order).map(Some).ok_or(index)
        } else {
            Ok(None)
        }
    };
    let cells = cells.iter().map(AsRef::as_ref);
    cells.enumerate().map(read).collect()
}

fn moment(cell: &str, order: DateOrder) -> Option<Moment> {
    let Some(colon) = cell.find(':') else {
        return Some(Moment {
            date: Some(date(cell, order)?),
            seconds: 0.0,
        });
    };
    let before_hour = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let date = match before_hour.trim_end_matches([' ', 'T', '_']) {
        "" => None,
        text => Some(date(text, order)?),
    };
    let seconds = seconds_of_day(&cell[before_hour.len()..])?;
    Some(Moment { date, seconds })
}

fn date(text: &str, order: DateOrder) -> Option<Date> {
    let parts = text.split(['-', '/', '.', ' ', ',']);
    let parts: Vec<&str> = parts.filter(|part| !part.is_empty()).take(4).collect();
    let is_year = |part: &str| part.len() == 4 && part.parse::<u16>().is_ok();
    let is_month = |part: &str| month_number(part).is_some();
    let [year, month, day] = match (&parts[..], order) {
        (&[year, month, day], _) if is_year(year) => [year, month, day],
        (&[month, day, year], _) if is_month(month) => [year, month, day],
        // No custom puts the month first between dots.
        (&[day, month, year], _) if is_month(month) || text.contains('.') => [year, month, day],
        (&[day, month, year], DateOrder::DayFirst) => [year, month, day],
        (&[month, day, year], DateOrder::MonthFirst) => [year, month, day],
        (&[year, month], _) if is_year(year) && !text.contains(['.', ',']) => [year, month, "1"],
        (&[month, year], _) if is_month(month) && is_year(year) => [year, month, "1"],
        _ => return None,
    };
    let year = match (year.len(), year.parse().ok()?) {
        (4, year) => year,
        (2, year @ FIRST_SHORT_YEAR..) => 1900 + year,
        (2, year) => 2000 + year,
        _ => return None,
    };
    let month = month_number(month).or_else(|| month.parse().ok())?;
    Date::new(year, month, day.parse().ok()?).ok()
}

/// Of `14:30`, `2:30:15 PM` or `14:30:15.5+02:00`.
fn seconds_of_day(text: &str) -> Option<f64> {
    let is_of_clock = |c: char| c.is_ascii_digit() || c == ':' || c == '.';
    let (clock, suffix) = text.split_at(text.find(|c| !is_of_clock(c)).unwrap_or(text.len()));
    let (hour, rest) = clock.split_once(':')?;
    let hour: u8 = hour.parse().ok()?;
    let past_hour: Time = format!("00:{rest}").parse().ok()?;
    let hours = match suffix.trim().to_lowercase().as_str() {
        "" | "z" | "utc" | "gmt" => f64::from(hour),
        "am" => f64::from(hour % 12),
        "pm" => f64::from(hour % 12 + 12),
        offset => f64::from(hour) - offset_hours(offset)?,
    };
    Some(hours * SECONDS_AN_HOUR + past_hour.duration_since(Time::MIN).as_secs_f64())
}

/// Of `+02`, `-0330` or `+02:00`.
fn offset_hours(text: &str) -> Option<f64> {
    let size: Time = text.strip_prefix(['+', '-'])?.parse().ok()?;
    let hours = size.duration_since(Time::MIN).as_secs_f64() / SECONDS_AN_HOUR;
    Some(if text.starts_with('-') { -hours } else { hours })
}
