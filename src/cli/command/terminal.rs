//! What the command line does to its process: its streams, Ctrl-C and panics.

use std::fmt::Display;
use std::io::Write;
use std::panic::UnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use isopleth::{AtomicFile, Notice, NoticeKind};

use super::failure::Failure;
use super::wording;

/// The shell's code for a run ended by Ctrl-C.
const INTERRUPTED: i32 = 130;

static UNFINISHED_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

/// Prints on standard error. If that is closed, it is no reason to fail.
pub(crate) fn say(heading: &str, message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{heading}: {message}");
}

pub(crate) fn notify(notices: &[Notice]) {
    for notice in notices {
        let heading = match notice.kind() {
            NoticeKind::BrokenGeometry => "warning",
            _ => "note",
        };
        say(heading, wording::notice(notice));
    }
}

pub(super) fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let written = std::io::stdout().write_all(text.as_ref());
    written.map_err(Failure::StandardOutput)
}

/// An output file whose unfinished copy is removed if the run is interrupted.
pub(crate) fn stage(path: &Path) -> isopleth::Result<AtomicFile> {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        // Without a handler an interrupted run leaves a hidden file, and still no partial output.
        let _ = ctrlc::set_handler(remove_unfinished_files_and_exit);
    });
    // Locked first, so that the handler cannot run between making the file and listing it.
    let mut unfinished = locked(&UNFINISHED_FILES);
    let file = AtomicFile::new(path)?;
    if let Some(temporary) = file.temporary_path() {
        unfinished.push(temporary.to_owned());
    }
    Ok(file)
}

fn remove_unfinished_files_and_exit() {
    let unfinished = locked(&UNFINISHED_FILES);
    for path in unfinished.iter() {
        // One that was committed is gone already.
        let _ = std::fs::remove_file(path);
    }
    std::process::exit(INTERRUPTED);
}

/// Mesa's device-selection layer prints "error: XDG_RUNTIME_DIR is invalid" wherever there is no
/// desktop, as in containers and over ssh, though nothing is wrong. Only the environment can turn
/// the layer off, and changing a running process's environment is unsafe, so the process starts
/// over with it set.
#[cfg(target_os = "linux")]
pub(super) fn quiet_drivers() {
    use std::env;
    use std::os::unix::process::CommandExt;

    if env::var_os("XDG_RUNTIME_DIR").is_none()
        && env::var_os("NODEVICE_SELECT").is_none()
        && let Ok(program) = env::current_exe()
    {
        // It returns only if it fails, and then the message is merely printed.
        let _ = std::process::Command::new(program)
            .args(env::args_os().skip(1))
            .env("NODEVICE_SELECT", "1")
            .exec();
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn quiet_drivers() {}

/// Runs `work`, and gives a panic's message if it has one. A panic that is caught on the way, as
/// one in a format's decoder is, prints nothing.
pub(crate) fn catching<T>(work: impl FnOnce() -> T + UnwindSafe) -> Result<T, String> {
    if std::env::var_os("RUST_BACKTRACE").is_none_or(|setting| setting != "full") {
        std::panic::set_hook(Box::new(|panic| *locked(&LAST_PANIC) = panic.to_string()));
    }
    std::panic::catch_unwind(work).map_err(|_| locked(&LAST_PANIC).clone())
}

/// These locks are needed most after a panic.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
