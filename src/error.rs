//! The crate's one error type.

use std::path::PathBuf;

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
        "no GPU adapter was found; install a Vulkan, Metal or DirectX 12 driver, or use the CPU backend (--backend cpu)"
    )]
    NoAdapter,
    /// The GPU was lost, ran out of memory or refused the work.
    #[error("the GPU failed: {0}; the CPU backend (--backend cpu) does not need it")]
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

/// Returns [`Error::Argument`] with the formatted message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::Argument(format!($($message)+)));
        }
    };
}
pub(crate) use require;
