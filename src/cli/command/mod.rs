//! The commands: their grammar, a file for each, and how an outcome becomes an exit code.
//!
//! This folder uses the library's public interface alone, and so names it `isopleth`. The
//! integration tests compile it outside the crate, where there is nothing else to use.

pub(crate) mod args;
mod claim;
mod compare;
mod extract;
mod failure;
mod info;
mod job;
mod numbers;
mod progress;
mod render;
pub(crate) mod setup;
pub(crate) mod stats;
pub(crate) mod terminal;
pub(crate) mod values;
pub(crate) mod wording;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use isopleth::Backend;

use self::args::{Cli, Command, JobArgs, PictureArgs};
use self::claim::Claim;
use self::failure::Failure;

/// The entry point of `view`. It returns when the window closes.
pub(crate) type OpenWindow = fn(JobArgs, PictureArgs) -> isopleth::Result<()>;

/// Runs a command line as the whole of a process.
pub(crate) fn main(words: Vec<OsString>, open_window: Option<OpenWindow>) -> ExitCode {
    let outcome = terminal::catching(|| {
        let command = Cli::parse_from(words).command;
        prepare_process(&command)?;
        run(command, open_window)
    });
    match outcome.unwrap_or_else(|panic| Err(Failure::Panic(panic))) {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever was reading has all that they want.
        Err(failure) if failure.is_broken_pipe() => ExitCode::SUCCESS,
        Err(failure) => {
            terminal::say("error", &failure);
            failure.exit_code()
        }
    }
}

fn prepare_process(command: &Command) -> Result<(), Failure> {
    if loads_drivers(command) {
        terminal::quiet_drivers();
    }
    if let Some(threads) = command.job().and_then(|job| job.method.threads) {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(Failure::Threads)?;
    }
    Ok(())
}

fn loads_drivers(command: &Command) -> bool {
    match command {
        Command::Render { job, .. } => job.method.backend != Some(Backend::Cpu),
        Command::Extract(args) => {
            args.job.method.backend == Some(Backend::Gpu) || args.job.method.adapter.is_some()
        }
        Command::Info { field, .. } => field.file.is_none(),
        Command::View { .. } | Command::Compare { .. } => true,
        Command::Completions { .. } => false,
    }
}

/// Does what a parsed command asks.
pub(crate) fn run(command: Command, open_window: Option<OpenWindow>) -> Result<(), Failure> {
    match command {
        Command::Render {
            output,
            job,
            picture,
        } => render::run(&job, &picture, &output),
        Command::Extract(args) => extract::run(&args),
        Command::Compare { job } => compare::run(&job),
        Command::Info { json, field } => info::run(&field, json),
        Command::View { job, picture } => {
            let open_window = open_window.ok_or(Failure::NoViewer)?;
            if let Some(stats) = &job.stats {
                Claim::existing(stats).keep_off_input(&job.field)?;
            }
            Ok(open_window(job, picture)?)
        }
        Command::Completions { shell } => print_completions(shell),
    }
}

fn print_completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "isopleth", &mut script);
    terminal::print(script)
}
