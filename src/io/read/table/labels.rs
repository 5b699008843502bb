//! Rows and columns of labels that stand for positions, such as `240 nm`, `wtr_0.5` or dates.

use super::{dates, number};
use crate::io::read::Decimal;

/// The positions that labels stand for.
pub(super) struct LabelledAxis {
    pub positions: Vec<f64>,
    pub unit: Option<String>,
    /// Whether the labels only count, as `V1`, `V2` and so on do.
    pub only_counts: bool,
}

/// A number with the text on either side of it.
struct NumberInText<'a> {
    before: &'a str,
    number: f64,
    after: &'a str,
}

impl LabelledAxis {
    pub fn of_numbers(positions: Vec<f64>) -> Self {
        Self {
            positions,
            unit: None,
            only_counts: false,
        }
    }

    /// `None` unless the labels are of one kind, and in order.
    pub fn of(labels: &[&str], decimal: Decimal) -> Option<Self> {
        let axis = Self::of_dates(labels)
            .or_else(|| Self::of_months(labels))
            .or_else(|| Self::of_numbers_in_text(labels, decimal))?;
        is_monotonic(&axis.positions).then_some(axis)
    }

    fn of_dates(labels: &[&str]) -> Option<Self> {
        let axis = dates::time_axis(labels).ok()?;
        let are_dates = axis.positions.iter().all(|position| position.is_finite());
        are_dates.then(|| Self {
            unit: Some(axis.unit),
            ..Self::of_numbers(axis.positions)
        })
    }

    fn of_months(labels: &[&str]) -> Option<Self> {
        let months = labels.iter().map(|label| dates::month_number(label));
        let months: Option<Vec<f64>> = months.map(|month| month.map(f64::from)).collect();
        Some(Self {
            unit: Some("month".into()),
            ..Self::of_numbers(months?)
        })
    }

    fn of_numbers_in_text(labels: &[&str], decimal: Decimal) -> Option<Self> {
        let first = NumberInText::of(labels.first()?, decimal)?;
        let mut positions = Vec::with_capacity(labels.len());
        for label in labels {
            let own = NumberInText::of(label, decimal)?;
            if own.before != first.before || own.after != first.after {
                return None;
            }
            positions.push(own.number);
        }
        let unit = first.after.trim_matches([' ', '_', '(', ')', '[', ']']);
        let has_words = !first.before.is_empty() && unit.is_empty();
        Some(Self {
            only_counts: has_words && counts_from_start(&positions),
            unit: (!unit.is_empty()).then(|| unit.to_owned()),
            positions,
        })
    }
}

impl<'a> NumberInText<'a> {
    fn of(label: &'a str, decimal: Decimal) -> Option<Self> {
        let first_digit = label.find(|c: char| c.is_ascii_digit())?;
        // A hyphen straight after a letter joins words, and is no sign.
        let unsigned = label[..first_digit].strip_suffix('-');
        let before = unsigned.filter(|text| !text.ends_with(char::is_alphabetic));
        let before = before.unwrap_or(&label[..first_digit]);
        let is_of_number = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
        let after = label[first_digit..].trim_start_matches(is_of_number);
        let digits = &label[before.len()..label.len() - after.len()];
        let number = number::parse(digits, decimal).or_else(|| digits.parse().ok())?;
        Some(Self {
            before,
            number,
            after,
        })
    }
}

/// Whether there are at least two, and all rise or all fall.
pub(super) fn is_monotonic(positions: &[f64]) -> bool {
    let rise = positions.is_sorted_by(|a, b| a < b);
    positions.len() > 1 && (rise || positions.is_sorted_by(|a, b| a > b))
}

/// Whether the numbers are 0, 1, 2... or 1, 2, 3..., as data frames name their columns.
pub(super) fn counts_from_start(numbers: &[f64]) -> bool {
    let counts_from = |first: u32| {
        let mut pairs = numbers.iter().zip(first..);
        pairs.all(|(&number, k)| number == f64::from(k))
    };
    counts_from(0) || counts_from(1)
}
