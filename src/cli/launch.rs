//! Runs one command, and turns its outcome into a message and an exit code.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use super::args::{Cli, Command};
use super::{commands, info, terminal};
use crate::Backend;
use crate::error::{Error, Result};

const WRONG_COMMAND_LINE: u8 = 2;

/// The whole of the binary. It is not part of the library's interface.
#[doc(hidden)]
pub fn run_command_line(words: Vec<OsString>) -> ExitCode {
    let (message, code) = match terminal::catching(|| run(Cli::parse_from(words).command)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        // Whoever was reading has all that they want.
        Ok(Err(Error::Write { cause, .. })) if cause.kind() == std::io::ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Ok(Err(error @ (Error::Argument(_) | Error::Formula { .. }))) => {
            (error.to_string(), WRONG_COMMAND_LINE)
        }
        Ok(Err(error)) => (error.worded(terminal::flag), 1),
        Err(panic) => (
            format!("this is a fault in isopleth, and worth reporting: {panic}"),
            1,
        ),
    };
    terminal::say("error", message);
    ExitCode::from(code)
}

impl Command {
    fn loads_drivers(&self) -> bool {
        match self {
            Self::Render { job, .. } => job.method.backend != Some(Backend::Cpu),
            Self::Extract { job, .. } => job.method.backend == Some(Backend::Gpu),
            Self::Info { field, .. } => field.file.is_none(),
            Self::View { .. } | Self::Compare { .. } => true,
            Self::Completions { .. } => false,
        }
    }
}

fn run(command: Command) -> Result<()> {
    if command.loads_drivers() {
        terminal::quiet_drivers();
    }
    if let Command::Render { job, .. }
    | Command::Extract { job, .. }
    | Command::View { job, .. }
    | Command::Compare { job } = &command
    {
        let pool = |threads: u16| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads.into())
                .build_global()
        };
        job.method
            .threads
            .map_or(Ok(()), pool)
            .map_err(|error| Error::Data(format!("cannot start threads: {error}")))?;
    }
    match command {
        Command::Render {
            output,
            job,
            picture,
        } => commands::render(&job, &picture, &output),
        Command::Extract { output, bands, job } => {
            commands::extract(&job, bands, output.as_deref())
        }
        Command::Compare { job } => commands::compare(&job),
        Command::Info { json, field } => info::info(&field, json),
        #[cfg(feature = "viewer")]
        Command::View { job, picture } => crate::cli::viewer::run(job, picture),
        #[cfg(not(feature = "viewer"))]
        Command::View { .. } => Err(Error::Window(
            "isopleth was built without its `viewer` feature".into(),
        )),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "isopleth", &mut script);
            commands::to_stdout(|out| out.write_all(&script))
        }
    }
}
