//! Why a file was refused. The reader adds the file's name.

use std::path::Path;

use crate::error::Error;
use crate::notice::{Message, message};

/// Enough of a cell or a line to find it by, in characters.
const LONGEST_QUOTE: usize = 40;

pub(super) struct Cause(pub Message);

pub(super) type Outcome<T> = Result<T, Cause>;

impl Cause {
    pub fn new(message: impl Into<Message>) -> Self {
        Self(message.into())
    }

    /// `summary`, and then the detail that a lower layer gave, in brackets.
    pub fn because(summary: impl Into<Message>, detail: impl Into<Self>) -> Self {
        Self(message![summary, " (", detail.into().0, ")"])
    }

    pub fn in_file(self, path: &Path) -> Error {
        Error::read(path, self.0)
    }
}

impl<E: std::error::Error> From<E> for Cause {
    fn from(error: E) -> Self {
        Self::new(error.to_string())
    }
}

/// Returns a [`Cause`] with the formatted message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::io::read::cause::Cause::new(format!($($message)+)))
    };
}
pub(super) use refuse;

/// A piece of a file, short and printable, for quoting in a message.
pub(super) fn quoted(text: &str) -> String {
    let mut characters = text.chars();
    let shown: String = characters
        .by_ref()
        .take(LONGEST_QUOTE)
        .map(|c| if c.is_control() { '?' } else { c })
        .collect();
    let ellipsis = if characters.next().is_some() {
        "…"
    } else {
        ""
    };
    format!("'{shown}{ellipsis}'")
}
