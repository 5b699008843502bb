//! `isopleth view`: a window on a formula or a file.
//!
//! While the view moves, the GPU contours it afresh for each frame, as a draft. Once it rests,
//! another thread makes the exact picture, with the code that `render` runs, and that replaces the
//! draft. Nothing is drawn unless something has changed.
//!
//! | Files | Job |
//! |---|---|
//! | `state`, `viewed`, `camera`, `slider`, `gallery` | What is shown |
//! | `event_loop`, `app`, `mailbox` | Events, frames, and news from other threads |
//! | `panel/`, `controls`, `wording` | The controls, and the notices and errors under them |
//! | `map`, `steering`, `overlay` | The map: its input, its choice of picture, its ticks and key |
//! | `draft`, `frames` | Drafts, and what they cost |
//! | `exact`, `worker` | Exact pictures, and the thread that makes them |
//! | `surface`, `backdrop` | The device, and putting a frame on the screen |
//! | `export`, `render_command` | Saved files and the copied command |

mod app;
mod backdrop;
mod camera;
mod controls;
mod draft;
mod event_loop;
mod exact;
mod export;
#[cfg(test)]
mod fixtures;
mod frames;
mod gallery;
mod mailbox;
mod map;
mod overlay;
mod panel;
mod render_command;
mod slider;
mod state;
mod steering;
mod surface;
mod viewed;
mod wording;
mod worker;

use std::time::Duration;

use serde_json::Value;

use self::event_loop::WindowRecord;
use self::state::ViewerState;
use super::command::args::{JobArgs, PictureArgs};
use super::command::setup::Subject;
use super::command::stats::{self, StatsFile};
use super::command::terminal;
use crate::error::Result;
use crate::plot::Plot;

/// No file is too large to be held in memory, since each view reads it again.
const NEVER_STREAM: usize = usize::MAX;

/// Returns when the window closes.
pub(crate) fn run(job: JobArgs, picture: PictureArgs) -> Result<()> {
    let stats_file = job.stats.as_deref().map(StatsFile::create).transpose()?;
    let record = event_loop::run(first_state(job, picture)?)?;
    match stats_file {
        Some(file) => file.commit(&describe(record)),
        None => Ok(()),
    }
}

/// A fault in the command line ends the command, before any window opens.
fn first_state(job: JobArgs, picture: PictureArgs) -> Result<ViewerState> {
    let options = job.field.clone();
    let names_a_field = options.file.is_some() || options.expr.is_some();
    let subject = names_a_field
        .then(|| options.open(NEVER_STREAM))
        .transpose()?;
    picture.plot(Plot::new(), job.method.contourer()).check()?;

    let mut state = ViewerState::new(job, picture);
    if let Some(Subject::Dataset(dataset)) = subject {
        terminal::notify(dataset.typed_notices());
        state.show_dataset(options, dataset.into());
    }
    Ok(state)
}

/// What `--stats` writes.
fn describe(record: WindowRecord) -> Value {
    let mut stats = stats::describe(&record.last_report, Duration::ZERO, Duration::ZERO);
    stats["draft_frames"] = record.frames.describe();
    stats
}
