//! The crate's one error type.

use std::path::PathBuf;

use crate::notice::{Message, Setting};

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something failed. Each message names the cause and, where there is one, the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A formula could not be parsed.
    #[error("{message}\n{excerpt}")]
    #[non_exhaustive]
    Formula {
        /// What is wrong.
        message: String,
        /// Where, in characters from the start of the formula.
        position: usize,
        /// Two lines: the text around the fault, and a caret under it.
        excerpt: String,
        /// The message, with the settings that it mentions kept apart.
        #[doc(hidden)]
        wording: Message,
        /// The unknown name that is there, if it is more likely a parameter than a slip.
        missing_parameter: Option<String>,
    },
    /// An argument is out of range, or does not apply to this kind of field.
    #[error("{0}")]
    Argument(String),
    /// The samples, axes or triangles cannot be contoured.
    #[error("{0}")]
    Data(String),
    /// A file could not be opened or understood.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
        /// The cause, with the settings that it mentions kept apart.
        #[doc(hidden)]
        message: Message,
    },
    /// A file could not be written. Whatever was at the path before is still there.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system reported.
        cause: std::io::Error,
    },
    /// No graphics adapter was found.
    #[error(
        "no GPU adapter was found; install a Vulkan, Metal or DirectX 12 driver, \
         or use the CPU backend"
    )]
    NoAdapter,
    /// The GPU was lost, ran out of memory or refused the work.
    #[error("the GPU failed: {0}; the CPU backend does not need it")]
    Gpu(String),
    /// The window could not be opened.
    #[cfg(feature = "cli")]
    #[doc(hidden)]
    #[error("cannot open the window: {0}; `isopleth render` draws the same picture without one")]
    Window(String),
    /// The progress hook asked to stop.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    #[cfg(feature = "io")]
    pub(crate) fn read(path: impl Into<PathBuf>, message: impl Into<Message>) -> Self {
        let message = message.into();
        Self::Read {
            path: path.into(),
            cause: message.to_string(),
            message,
        }
    }

    #[cfg(any(feature = "io", feature = "plot"))]
    pub(crate) fn write(path: impl Into<PathBuf>, cause: std::io::Error) -> Self {
        Self::Write {
            path: path.into(),
            cause,
        }
    }

    /// The message, with `name` giving the words for each setting, as in
    /// [`Notice::worded`](crate::Notice::worded).
    pub fn worded(&self, name: impl Fn(Setting, Option<&str>) -> String) -> String {
        match self {
            Self::Formula {
                wording, excerpt, ..
            } => format!("{}\n{excerpt}", wording.worded(name)),
            Self::Read { path, message, .. } => {
                format!("cannot read {}: {}", path.display(), message.worded(name))
            }
            Self::NoAdapter | Self::Gpu(_) => {
                format!("{self} ({})", name(Setting::Backend, Some("cpu")))
            }
            _ => self.to_string(),
        }
    }
}

/// Returns [`Error::Argument`] with the formatted message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::Argument(format!($($message)+)));
        }
    };
}
pub(crate) use require;
