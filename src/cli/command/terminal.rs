//! What the command line does to its process: notices, the progress bar, Ctrl-C and panics.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Once, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use parking_lot::Mutex;

use isopleth::{Notice, NoticeKind};

use super::failure::Failure;
use super::wording;
use crate::error::Result;
use crate::io::atomic::AtomicFile;

/// The shell's code for a run ended by Ctrl-C.
const INTERRUPTED: i32 = 130;
/// Shorter runs show no bar.
const PATIENCE: Duration = Duration::from_millis(500);

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static PANIC: Mutex<String> = Mutex::new(String::new());

/// A closed standard error is no reason to fail.
pub(crate) fn say(kind: &str, message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

pub(crate) fn notify(notices: &[Notice]) {
    for notice in notices {
        let kind = match notice.kind() {
            NoticeKind::BrokenGeometry => "warning",
            _ => "note",
        };
        say(kind, wording::notice(notice));
    }
}

pub(super) fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let written = std::io::stdout().write_all(text.as_ref());
    written.map_err(Failure::StandardOutput)
}

/// An output file whose unfinished copy is removed if the run is interrupted.
pub(crate) fn stage(path: &Path) -> Result<AtomicFile> {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        // Without a handler an interrupted run leaves a hidden file, and still no partial output.
        let _ = ctrlc::set_handler(|| {
            let unfinished = UNFINISHED.lock();
            unfinished
                .iter()
                .for_each(|path| drop(std::fs::remove_file(path)));
            std::process::exit(INTERRUPTED);
        });
    });
    let mut unfinished = UNFINISHED.lock();
    let file = AtomicFile::new(path)?;
    unfinished.extend(file.temporary_path().map(Path::to_owned));
    Ok(file)
}

/// Mesa's device-selection layer prints "error: XDG_RUNTIME_DIR is invalid" wherever there is no desktop,
/// as in containers and over ssh, though nothing is wrong. Only the environment can turn the layer off,
/// and changing a running process's environment is unsafe, so the process starts over with it set.
pub(crate) fn quiet_drivers() {
    #[cfg(target_os = "linux")]
    if let (None, None, Ok(program)) = (
        std::env::var_os("XDG_RUNTIME_DIR"),
        std::env::var_os("NODEVICE_SELECT"),
        std::env::current_exe(),
    ) {
        use std::os::unix::process::CommandExt;
        // It returns only if it fails, and then the message is merely printed.
        let _ = std::process::Command::new(program)
            .args(std::env::args_os().skip(1))
            .env("NODEVICE_SELECT", "1")
            .exec();
    }
}

/// Runs `work`, and gives a panic's message if it has one. A panic that is caught on the way, as one in a
/// format's decoder is, prints nothing.
pub(crate) fn catching<T>(work: impl FnOnce() -> T + std::panic::UnwindSafe) -> Result<T, String> {
    if std::env::var_os("RUST_BACKTRACE").is_none_or(|setting| setting != "full") {
        std::panic::set_hook(Box::new(|info| *PANIC.lock() = info.to_string()));
    }
    std::panic::catch_unwind(work).map_err(|_| PANIC.lock().clone())
}

/// A bar for each phase of a long run, if standard error is a terminal.
pub(super) struct Progress {
    start: Instant,
    bar: OnceLock<ProgressBar>,
    enabled: bool,
}

impl Progress {
    const STEPS: u64 = 1000;

    pub fn new() -> Self {
        Self {
            start: Instant::now(),
            bar: OnceLock::new(),
            enabled: std::io::stderr().is_terminal(),
        }
    }

    pub fn show(&self, phase: &'static str, share: f64) {
        if self.enabled && self.start.elapsed() > PATIENCE {
            let style = || {
                ProgressStyle::with_template("{msg:10} {wide_bar} {percent:>3}% {elapsed}")
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
            };
            let bar = self.bar.get_or_init(|| {
                ProgressBar::new(Self::STEPS)
                    .with_style(style())
                    .with_elapsed(self.start.elapsed())
            });
            // Threads report out of order, and the bar should not go back within a phase.
            let floor = if bar.message() == phase {
                bar.position()
            } else {
                0
            };
            bar.set_message(phase);
            bar.set_position(floor.max((share * Self::STEPS as f64) as u64));
        }
    }

    pub fn clear(&self) {
        self.bar
            .get()
            .into_iter()
            .for_each(ProgressBar::finish_and_clear);
    }
}
