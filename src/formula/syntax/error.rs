//! Faults in a formula's text, and the excerpt that points at them.

use crate::error::Error;
use crate::notice::{Message, Setting, message};

/// Characters shown on each side of a fault, so that an indented excerpt fits 80 columns.
const CONTEXT: usize = 36;

pub(super) struct SyntaxError {
    /// In bytes from the start of the text.
    offset: usize,
    message: Message,
    missing_parameter: Option<String>,
}

pub(super) type SyntaxResult<T> = Result<T, SyntaxError>;

impl SyntaxError {
    pub fn new(offset: usize, message: impl Into<Message>) -> Self {
        Self {
            offset,
            message: message.into(),
            missing_parameter: None,
        }
    }

    pub fn unknown_name(offset: usize, name: &str, remedy: Message) -> Self {
        let may_be_parameter = remedy
            .mentions()
            .any(|(setting, _)| setting == Setting::Parameter);
        Self {
            offset,
            message: message![format!("unknown name '{name}' in the formula; "), remedy],
            missing_parameter: may_be_parameter.then(|| name.to_owned()),
        }
    }

    /// The public error, with a caret under the fault in an excerpt of `text`.
    pub fn shown_in(self, text: &str) -> Error {
        let position = text[..self.offset].chars().count();
        let skipped = position.saturating_sub(CONTEXT);
        let shown: String = text
            .chars()
            .skip(skipped)
            .take(2 * CONTEXT)
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        let indent = " ".repeat(position - skipped);
        Error::Formula {
            message: self.message.to_string(),
            position,
            excerpt: format!("    {shown}\n    {indent}^"),
            wording: self.message,
            missing_parameter: self.missing_parameter,
        }
    }
}
