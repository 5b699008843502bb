//! Faults in a formula's text, and the excerpt that points at them.

use crate::error::Error;
use crate::notice::Message;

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

    /// Says that giving this parameter a value may mend the fault.
    pub fn for_want_of(mut self, parameter: Option<String>) -> Self {
        self.missing_parameter = parameter;
        self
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
