//! The lines under the controls: timings, counts, errors and notices.

use std::time::Duration;

use egui::{Color32, Label, RichText, Ui};

use super::widgets::error_label;
use crate::cli::viewer::export::SavedFile;
use crate::cli::viewer::map::{MapView, ShownPicture};
use crate::cli::viewer::state::ViewerState;
use crate::cli::viewer::wording::Wording;
use crate::error::Error;
use crate::notice::Notice;

/// Fainter than the controls, since these lines change all the time.
const MEASUREMENT_COLOR: Color32 = Color32::from_gray(110);

/// How the last thing that was asked for stands.
pub(in crate::cli::viewer) enum ActionStatus {
    Reading,
    Saving,
    Saved(SavedFile),
    Copied(String),
    Failed(Error),
    /// A file other than the one that the controls are for could not be read.
    OtherFileFailed(Error),
}

/// What one frame has to tell.
pub(in crate::cli::viewer) struct StatusLines<'a> {
    pub state: &'a ViewerState,
    pub map: &'a MapView,
    pub last_action: Option<&'a ActionStatus>,
    pub frame_time: Duration,
    pub adapter_name: &'a str,
}

impl StatusLines<'_> {
    pub fn show(&self, ui: &mut Ui) {
        let wording = Wording::beside_panel(self.state);
        self.show_measurements(ui);
        if let Some(error) = self.map.error() {
            error_label(ui, &wording.error(error));
        }
        if let Some(status) = self.last_action {
            show_action_status(ui, status, &wording);
        }
        for notice in self.notices() {
            if !wording.is_redundant(notice) {
                ui.label(format!("Note: {}", wording.notice(notice)));
            }
        }
    }

    fn show_measurements(&self, ui: &mut Ui) {
        let frame_time = milliseconds(self.frame_time);
        measurement(ui, format!("Frame: {frame_time} on {}", self.adapter_name));
        let Some(report) = self.map.report() else {
            return;
        };
        let picture = match self.map.shown() {
            ShownPicture::Draft => "Draft on the GPU".into(),
            ShownPicture::Exact => {
                let noun = if report.lines == 1 { "line" } else { "lines" };
                let time = milliseconds(report.contour_time);
                format!("Exact: {} {noun} in {time}", report.lines)
            }
            ShownPicture::Nothing | ShownPicture::Stale => "Contouring…".into(),
        };
        measurement(ui, picture);
        let troublesome = report.troublesome_cells;
        let cells = format!("Cells: {}, {troublesome} troublesome", report.cells);
        measurement(ui, cells);
    }

    /// Those of the file, of the picture and of what was last saved, each once.
    fn notices(&self) -> Vec<&Notice> {
        let mut notices = Vec::new();
        if let Some(dataset) = self.state.dataset() {
            notices.extend(dataset.typed_notices());
        }
        if let Some(report) = self.map.report() {
            notices.extend(report.typed_notices());
        }
        if let Some(ActionStatus::Saved(file)) = self.last_action {
            for notice in &file.notices {
                if !notices.contains(&notice) {
                    notices.push(notice);
                }
            }
        }
        notices
    }
}

fn show_action_status(ui: &mut Ui, status: &ActionStatus, wording: &Wording<'_>) {
    let text = match status {
        ActionStatus::Reading => "Reading…".into(),
        ActionStatus::Saving => "Saving…".into(),
        ActionStatus::Saved(file) => format!("Saved {}", file.path.display()),
        ActionStatus::Copied(command) => format!("Copied: {command}"),
        ActionStatus::Failed(error) => return error_label(ui, &wording.error(error)),
        ActionStatus::OtherFileFailed(error) => {
            return error_label(ui, &Wording::FLAGS_ONLY.error(error));
        }
    };
    ui.label(text);
}

fn measurement(ui: &mut Ui, text: String) {
    ui.add(Label::new(RichText::new(text).color(MEASUREMENT_COLOR)).truncate());
}

fn milliseconds(time: Duration) -> String {
    format!("{:.0} ms", time.as_secs_f64() * 1e3)
}
