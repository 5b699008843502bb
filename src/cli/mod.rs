//! The command line: its grammar, and the commands that need no window.

pub(crate) mod args;
pub(crate) mod commands;
pub(crate) mod info;
pub(crate) mod launch;
pub(crate) mod setup;
pub(crate) mod stats;
pub(crate) mod terminal;
pub(crate) mod values;
#[cfg(feature = "viewer")]
mod viewer;
