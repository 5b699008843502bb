//! Chooses the two series that go across and up, and says so.

use std::cmp::Reverse;

use super::{Meaning, Positions, Role, Weight};
use crate::io::dataset::About;
use crate::io::read::Reader;
use crate::io::read::cause::{Cause, Outcome, refuse};
use crate::io::read::choose::find_name;
use crate::notice::{Message, NoticeKind, Setting, message};

/// Two series that are an x and its y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::io::read) struct PositionPair {
    /// Their places in the list that was weighed.
    pub indices: [usize; 2],
    pub positions: Positions,
    /// That of the weaker.
    pub weight: Weight,
    /// Whether a lesser pair was passed over, so that the choice deserves a note.
    pub has_rival: bool,
}

impl Reader {
    /// The places among `names` of the axes that the user chose, if any. `noun` is what the format
    /// calls them. Where `are_numbered`, a number from 1 will do for a name.
    pub(in crate::io::read) fn given_axes(
        &self,
        names: &[String],
        noun: &str,
        are_numbered: bool,
    ) -> Outcome<Option<[usize; 2]>> {
        let Some([x_name, y_name]) = &self.axes else {
            return Ok(None);
        };
        let find = |name: &str| {
            let number = name.parse::<usize>().ok();
            let number = number.filter(|k| are_numbered && (1..=names.len()).contains(k));
            find_name(names, name, noun).or_else(|cause| number.map(|k| k - 1).ok_or(cause))
        };
        let x = find(x_name)?;
        let y = find(y_name)?;
        if x == y {
            refuse!("the {noun} '{}' cannot be both axes", names[x]);
        }
        Ok(Some([x, y]))
    }
}

/// The x and y with the best evidence, if any two series are such a pair.
///
/// # Errors
/// If another pair is just as likely.
pub(in crate::io::read) fn position_pair(series: &[Meaning]) -> Outcome<Option<PositionPair>> {
    let mut pairs: Vec<PositionPair> = (0..series.len())
        .filter_map(|x| pair_with_x(series, x))
        .collect();
    let rank = |pair: &PositionPair| {
        let is_qualified = !series[pair.indices[0]].qualifier.is_empty();
        (Reverse(pair.weight), is_qualified, pair.positions)
    };
    pairs.sort_by_key(rank);
    let Some((&best, others)) = pairs.split_first() else {
        return Ok(None);
    };
    // Pairs that differ only in unit or spelling, as `x_m` and `x_ft` do, are the same places.
    let qualifier = |pair: &PositionPair| &series[pair.indices[0]].qualifier;
    let is_equal = |other: &&PositionPair| {
        rank(other) == rank(&best)
            && qualifier(other) != qualifier(&best)
            && other.indices[1] != best.indices[1]
    };
    if let Some(other) = others.iter().find(is_equal) {
        let [first, second] = [&best, other].map(|pair| {
            let [x, y] = pair.indices.map(|index| &series[index].name);
            Setting::Axes.set_to(both(x, y))
        });
        return Err(either("two pairs could be x and y", first, second));
    }
    Ok(Some(PositionPair {
        has_rival: others.iter().any(|other| other.weight > Weight::Hint),
        ..best
    }))
}

/// The series at `x` with the y that suits it best, if it is an x.
fn pair_with_x(series: &[Meaning], x: usize) -> Option<PositionPair> {
    let across = &series[x];
    let Role::X(positions) = across.role else {
        return None;
    };
    let suits = |&y: &usize| {
        let up = &series[y];
        // Initials are a surveyor's only if they stand together and are written alike.
        let is_capital = |meaning: &Meaning| meaning.name.starts_with(char::is_uppercase);
        let are_alike = x.abs_diff(y) == 1 && is_capital(across) == is_capital(up);
        up.role == Role::Y(positions) && (across.weight.min(up.weight) > Weight::Hint || are_alike)
    };
    let likeness = |&y: &usize| {
        let up = &series[y];
        let shares_qualifier = up.qualifier == across.qualifier;
        let shares_unit = up.unit == across.unit;
        (shares_qualifier, up.weight, shares_unit, Reverse(y))
    };
    let y = (0..series.len()).filter(suits).max_by_key(likeness)?;
    Some(PositionPair {
        indices: [x, y],
        positions,
        weight: across.weight.min(series[y].weight),
        has_rival: false,
    })
}

/// Which of two axes goes across and which up, as 0 and 1 in some order. Time goes across and the
/// vertical up; otherwise an x goes across or a y up, or they stay as they are.
pub(in crate::io::read) fn section_order(axes: [&Meaning; 2]) -> [usize; 2] {
    let [first, second] = axes.map(|axis| match axis.role {
        Role::Time => 0,
        Role::X(_) if axis.is_horizontal() => 1,
        Role::Y(_) if axis.is_horizontal() => 3,
        Role::Vertical => 4,
        _ => 2,
    });
    if first <= second { [0, 1] } else { [1, 0] }
}

/// Tells the user which were taken for x and y. `nouns` is what the format calls them.
pub(in crate::io::read) fn note_axes(about: &mut About, nouns: &str, [x, y]: [&str; 2]) {
    let message = message![
        format!("taking the {nouns} '{x}' and '{y}' for x and y; "),
        Setting::Axes,
        " chooses others",
    ];
    about.note(NoticeKind::Choice, message);
}

/// The refusal of a file that could be read in two ways, each given as the settings that choose it.
pub(in crate::io::read) fn either(doubt: &str, first: Message, second: Message) -> Cause {
    Cause(message![doubt, "; add ", first, " or ", second])
}

/// Two names as the value of [`Setting::Axes`], in quotes if they would not be one word.
fn both(x: &str, y: &str) -> String {
    let names = format!("{x},{y}");
    if names.contains([' ', '(', '[']) {
        format!("'{names}'")
    } else {
        names
    }
}
