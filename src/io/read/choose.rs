//! Picks the variable and the slices to read, and tells the user where there were others.

use super::Reader;
use super::cause::{Outcome, refuse};
use crate::io::dataset::{About, Dimension};
use crate::notice::{NoticeKind, Setting, message};

/// More names than this would bury the rest of a message.
const MOST_LISTED: usize = 24;

impl Reader {
    /// The position in `about.variables` of the one to read: the one named, or else `default`.
    /// `noun` is what the format calls a variable.
    pub(super) fn choose(&self, about: &mut About, noun: &str, default: usize) -> Outcome<usize> {
        let chosen = match &self.variable {
            Some(name) => find_name(&about.variables, name, noun)?,
            None if about.variables.is_empty() => {
                refuse!("there is no {noun} of numbers to contour")
            }
            None => default,
        };
        let name = about.variables[chosen].clone();
        if self.variable.is_none() && about.variables.len() > 1 {
            let message = message![
                format!("taking the {noun} '{name}'; "),
                Setting::Variable,
                format!(" chooses among {}", listed(&about.variables)),
            ];
            about.note(NoticeKind::Choice, message);
        }
        about.variable = Some(name);
        Ok(chosen)
    }

    /// The index to read on a further dimension, which is added to `about.dimensions`.
    pub(super) fn index_on(&self, about: &mut About, name: &str, len: usize) -> Outcome<usize> {
        let given = self.slices.iter().find(|(dimension, _)| dimension == name);
        let index = given.map_or(0, |&(_, index)| index);
        if index >= len {
            refuse!("'{name}' has {len} slices, counted from 0, so there is no slice {index}");
        }
        if given.is_none() && len > 1 {
            let message = message![
                format!("taking the first of {len} slices on '{name}'; "),
                Setting::Slice.set_to(format!("{name}=N")),
                " chooses another",
            ];
            about.note(NoticeKind::Choice, message);
        }
        about.dimensions.push(Dimension {
            name: name.to_owned(),
            len,
            index,
        });
        Ok(index)
    }
}

/// The position of `name`, in its own case if that is there and otherwise in any.
pub(super) fn find_name(names: &[String], name: &str, noun: &str) -> Outcome<usize> {
    let exact = names.iter().position(|known| known == name);
    let in_any_case = names
        .iter()
        .position(|known| known.eq_ignore_ascii_case(name));
    match exact.or(in_any_case) {
        Some(position) => Ok(position),
        None => refuse!("there is no {noun} '{name}'; there are {}", listed(names)),
    }
}

pub(super) fn listed(names: &[String]) -> String {
    let shown = names.iter().take(MOST_LISTED);
    let shown: Vec<String> = shown.map(|name| format!("'{name}'")).collect();
    match names.len() {
        0 => "none".into(),
        1..=MOST_LISTED => shown.join(", "),
        count => format!("{} and {} more", shown.join(", "), count - MOST_LISTED),
    }
}
