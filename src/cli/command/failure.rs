//! Why a command failed, and the exit code that says so.

use std::io;
use std::process::ExitCode;

use isopleth::Error;

use super::wording;

/// The code that clap, too, gives a command line that it cannot parse.
const WRONG_COMMAND_LINE: u8 = 2;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("{}", wording::error(.0))]
    Library(#[from] Error),
    #[error("cannot write standard output: {0}")]
    StandardOutput(io::Error),
    #[error("cannot start threads: {0}")]
    Threads(rayon::ThreadPoolBuildError),
    #[error("the GPU and the CPU disagree")]
    BackendsDisagree,
    #[error(
        "cannot open the window: isopleth was built without its `viewer` feature; \
         `isopleth render` draws the same picture without one"
    )]
    NoViewer,
    #[error("this is a fault in isopleth, and worth reporting: {0}")]
    Panic(String),
}

impl Failure {
    pub fn is_broken_pipe(&self) -> bool {
        match self {
            Self::Library(Error::Write { cause, .. }) | Self::StandardOutput(cause) => {
                cause.kind() == io::ErrorKind::BrokenPipe
            }
            _ => false,
        }
    }

    pub fn exit_code(&self) -> ExitCode {
        match self {
            Self::Library(Error::Argument(_) | Error::Formula { .. }) => WRONG_COMMAND_LINE.into(),
            _ => ExitCode::FAILURE,
        }
    }
}
