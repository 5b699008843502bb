//! Why a file was refused. The reader adds the file's name.

pub(super) struct Cause(pub String);

pub(super) type Outcome<T> = Result<T, Cause>;

impl<E: std::error::Error> From<E> for Cause {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::io::read::cause::Cause(format!($($message)+)))
    };
}
pub(super) use refuse;

/// A piece of a file, short and printable, for quoting in a message.
pub(super) fn quoted(text: &str) -> String {
    let shown: String = text
        .chars()
        .take(40)
        .map(|c| if c.is_control() { '?' } else { c })
        .collect();
    format!(
        "'{shown}{}'",
        if text.chars().nth(40).is_some() {
            "…"
        } else {
            ""
        }
    )
}
