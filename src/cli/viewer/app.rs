//! One frame of the window: news from other threads, the panel, the map, and what they ask for.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Event, Ui};

use super::NEVER_STREAM;
use super::backdrop::Backdrop;
use super::export::{ExportFormat, ExportedView};
use super::frames::{DraftFrame, FrameLog};
use super::mailbox::{Mailbox, ThreadNews};
use super::map::{KeyboardOwner, MapView, ShownPicture};
use super::panel::status::{ActionStatus, StatusLines};
use super::panel::{ControlPanel, PANEL_WIDTH, UserAction};
use super::state::ViewerState;
use crate::cli::command::args::FieldArgs;
use crate::error::Result;
use crate::gpu::{Gpu, Traffic};
use crate::io::Dataset;
use crate::report::Report;

/// A parameter that starts playing after a pause moves by one slow frame, not by the whole pause.
const LONGEST_ANIMATION_STEP: Duration = Duration::from_millis(100);

pub(super) struct ViewerApp {
    state: ViewerState,
    map: MapView,
    panel: ControlPanel,
    mailbox: Mailbox,
    /// Carried out at the end of the frame.
    actions: Vec<UserAction>,
    last_action: Option<ActionStatus>,
    /// Counts the files asked for, so that only the last is shown.
    latest_read: u64,
    last_frame_start: Instant,
    last_frame_time: Duration,
    log: FrameLog,
    wants_to_quit: bool,
}

impl ViewerApp {
    pub fn new(state: ViewerState, gpu: Arc<Gpu>, mailbox: Mailbox) -> Self {
        Self {
            log: FrameLog {
                adapter_name: gpu.adapter.name.clone(),
                ..FrameLog::default()
            },
            map: MapView::new(gpu, &state.job, mailbox.clone()),
            state,
            panel: ControlPanel::default(),
            mailbox,
            actions: Vec::new(),
            last_action: None,
            latest_read: 0,
            last_frame_start: Instant::now(),
            last_frame_time: Duration::ZERO,
            wants_to_quit: false,
        }
    }

    pub fn wants_to_quit(&self) -> bool {
        self.wants_to_quit
    }

    /// Goes on with a new device, after the one before it failed.
    pub fn move_to(&mut self, gpu: Arc<Gpu>) {
        self.log.devices_lost += 1;
        self.log.adapter_name = gpu.adapter.name.clone();
        self.map.move_to(gpu);
    }

    /// That of the latest exact picture.
    pub fn last_report(&self) -> Option<&Report> {
        self.map.report()
    }

    pub fn frame_log(&self) -> FrameLog {
        FrameLog {
            fields_loaded: self.map.fields_loaded(),
            ..self.log.clone()
        }
    }

    /// The frame that began at `start` is on the screen.
    pub fn record_frame(&mut self, start: Instant, traffic: Traffic) {
        let time = start.elapsed();
        self.last_frame_start = start;
        self.last_frame_time = time;
        if self.map.shown() == ShownPicture::Draft {
            self.log.drafts.push(DraftFrame { time, traffic });
        }
    }

    pub fn open_file(&mut self, path: PathBuf) {
        let options = FieldArgs {
            file: Some(path),
            ..FieldArgs::default()
        };
        self.actions.push(UserAction::ReadFile(Box::new(options)));
    }

    pub fn receive(&mut self, news: ThreadNews) {
        match news {
            ThreadNews::PictureDrawn(picture) => self.map.receive(picture),
            ThreadNews::FileRead { serial, .. } if serial != self.latest_read => {}
            ThreadNews::FileRead {
                options, dataset, ..
            } => self.receive_file(*options, dataset),
            ThreadNews::FileSaved(Ok(file)) => self.last_action = Some(ActionStatus::Saved(file)),
            ThreadNews::FileSaved(Err(error)) => {
                self.last_action = Some(ActionStatus::Failed(error));
            }
        }
    }

    fn receive_file(&mut self, options: FieldArgs, dataset: Result<Arc<Dataset>>) {
        let is_shown_file = options.file == self.state.job.field.file;
        self.last_action = match dataset {
            Ok(dataset) => {
                self.state.show_dataset(options, dataset);
                None
            }
            Err(error) if is_shown_file => Some(ActionStatus::Failed(error)),
            Err(error) => Some(ActionStatus::OtherFileFailed(error)),
        };
    }

    /// Lays out the whole window, with the map's pictures going to `backdrop`.
    pub fn show_frame(&mut self, ui: &mut Ui, backdrop: &mut Backdrop) {
        // Asked before the panel, so that a key which ends typing is not also taken as a command.
        let was_typing = ui.egui_wants_keyboard_input();
        if !was_typing {
            ui.input(|input| self.read_keys(&input.events));
        }
        egui::Panel::left("controls")
            .exact_size(PANEL_WIDTH)
            .resizable(false)
            .show(ui, |ui| {
                egui::ScrollArea::vertical().show(ui, |ui| self.show_panel(ui));
            });
        self.animate(ui);

        let keyboard = if was_typing || ui.egui_wants_keyboard_input() {
            KeyboardOwner::TextBox
        } else {
            KeyboardOwner::Map
        };
        self.show_map(ui, backdrop, keyboard);
        self.panel.show_dialogs(ui.ctx(), &mut self.state);

        for action in std::mem::take(&mut self.actions) {
            self.carry_out(action, ui.ctx());
            ui.request_repaint();
        }
    }

    /// Those that do not move the camera.
    fn read_keys(&mut self, events: &[Event]) {
        for event in events {
            let Event::Text(text) = event else { continue };
            match text.as_str() {
                "q" | "Q" => self.actions.push(UserAction::Quit),
                "s" | "S" => self.actions.push(UserAction::Save(ExportFormat::Png)),
                "?" => self.panel.shows_keys = !self.panel.shows_keys,
                _ => {}
            }
        }
    }

    fn show_panel(&mut self, ui: &mut Ui) {
        self.panel
            .show(ui, &mut self.state, self.map.levels(), &mut self.actions);
        let status = StatusLines {
            state: &self.state,
            map: &self.map,
            last_action: self.last_action.as_ref(),
            frame_time: self.last_frame_time,
            adapter_name: &self.log.adapter_name,
        };
        status.show(ui);
    }

    fn animate(&mut self, ui: &Ui) {
        let step = self.last_frame_start.elapsed().min(LONGEST_ANIMATION_STEP);
        self.state.advance_parameters(step.as_secs_f64());
        if self.state.is_playing() {
            ui.request_repaint();
        }
    }

    fn show_map(&mut self, ui: &mut Ui, backdrop: &mut Backdrop, keyboard: KeyboardOwner) {
        let was_exact = self.map.shown() == ShownPicture::Exact;
        egui::CentralPanel::no_frame().show(ui, |ui| {
            self.map.show(ui, &mut self.state, backdrop, keyboard)
        });
        // The panel, which was laid out first, describes the picture before this one.
        if !was_exact && self.map.shown() == ShownPicture::Exact {
            ui.request_repaint();
        }
    }

    fn carry_out(&mut self, action: UserAction, context: &egui::Context) {
        match action {
            UserAction::ReadFile(options) => self.start_reading(options),
            UserAction::Save(format) => self.start_saving(format),
            UserAction::CopyCommand => self.copy_command(context),
            UserAction::Quit => self.wants_to_quit = true,
        }
    }

    fn start_reading(&mut self, options: Box<FieldArgs>) {
        self.latest_read += 1;
        self.last_action = Some(ActionStatus::Reading);
        let serial = self.latest_read;
        let path = options.file.clone().unwrap_or_default();
        self.mailbox.spawn(move || ThreadNews::FileRead {
            serial,
            dataset: options.read(&path, NEVER_STREAM).map(Arc::new),
            options,
        });
    }

    fn start_saving(&mut self, format: ExportFormat) {
        if let Some(view) = ExportedView::of(&self.state, self.map.levels()) {
            self.last_action = Some(ActionStatus::Saving);
            self.mailbox
                .spawn_awaited(move || ThreadNews::FileSaved(view.save(format)));
        }
    }

    fn copy_command(&mut self, context: &egui::Context) {
        if let Some(view) = ExportedView::of(&self.state, self.map.levels()) {
            let command = view.render_command().to_string();
            context.copy_text(command.clone());
            self.last_action = Some(ActionStatus::Copied(command));
        }
    }
}
