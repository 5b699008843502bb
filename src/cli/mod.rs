//! The `isopleth` program: its commands, and the window that one of them opens.
//!
//! The window builds on the commands' arguments and set-up. The commands know nothing of the
//! window but the entry point that [`run_command_line`] hands them.

mod command;
#[cfg(test)]
mod tests;
#[cfg(feature = "viewer")]
mod viewer;

use std::ffi::OsString;
use std::process::ExitCode;

/// The whole of the binary. It is not part of the library's interface.
#[doc(hidden)]
pub fn run_command_line(words: Vec<OsString>) -> ExitCode {
    #[cfg(feature = "viewer")]
    let open_window: Option<command::OpenWindow> = Some(viewer::run);
    #[cfg(not(feature = "viewer"))]
    let open_window = None;
    command::main(words, open_window)
}
