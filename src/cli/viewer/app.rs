//! One frame of the window: news from other threads, the controls, the map, and what they ask for.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Align2, Event, RichText, Ui};

use super::export::Export;
use super::map::{Map, Shown};
use super::overlay::KEYS;
use super::panel;
use super::panel::{Action, Panel};
use super::screen::Screen;
use super::state::State;
use super::{Message, Post};
use crate::cli::command::args::FieldArgs;
use crate::error::Result;

const PANEL_WIDTH: f32 = 290.0;

pub(super) struct App<'a> {
    state: State,
    map: Map<'a>,
    panel: Panel,
    post: Post,
    /// The outcome of the last thing asked for, and why the last picture failed if it did.
    status: Option<Result<String, String>>,
    failure: Option<String>,
    /// Counts files asked for, so that only the last is shown.
    reads: u64,
    last_frame: (Instant, Duration),
    /// How long each frame that showed a draft took.
    pub draft_times: Vec<Duration>,
    pub quit: bool,
}

impl<'a> App<'a> {
    pub fn new(state: State, map: Map<'a>, post: Post) -> Self {
        let last_frame = (Instant::now(), Duration::ZERO);
        Self {
            state,
            map,
            panel: Panel::default(),
            post,
            status: None,
            failure: None,
            reads: 0,
            last_frame,
            draft_times: Vec::new(),
            quit: false,
        }
    }

    pub fn receive(&mut self, message: Message) {
        match message {
            Message::Drawn(drawn) => {
                self.failure = drawn
                    .map(|exact| self.map.accept(exact))
                    .err()
                    .map(|error| error.to_string())
            }
            Message::Read(serial, _) if serial != self.reads => {}
            Message::Read(_, read) => {
                self.status = read
                    .map(|(field, dataset)| self.state.open_data(*field, dataset))
                    .err()
                    .map(|error| Err(error.to_string()))
            }
            Message::Saved(saved) => {
                self.status = Some(
                    saved
                        .map(|path| format!("Saved {}", path.display()))
                        .map_err(|error| error.to_string()),
                )
            }
        }
    }

    pub fn open(&mut self, path: std::path::PathBuf) {
        self.panel.actions.push(Action::Read(Box::new(FieldArgs {
            file: Some(path),
            ..FieldArgs::default()
        })));
    }

    pub fn timed(&mut self, start: Instant) {
        self.last_frame = (start, start.elapsed());
        self.draft_times
            .extend(matches!(self.map.shown, Shown::Draft(_)).then_some(self.last_frame.1));
    }

    pub fn frame(&mut self, ui: &mut Ui, screen: &mut Screen) -> Result<()> {
        screen.backdrop.clear();
        // Keys are read first, so that one which ends typing is not also taken as a command.
        let was_typing = ui.egui_wants_keyboard_input();
        if !was_typing {
            ui.input(|input| input.events.iter().for_each(|event| self.key(event)));
        }
        egui::Panel::left("controls")
            .exact_size(PANEL_WIDTH)
            .resizable(false)
            .show(ui, |ui| {
                egui::ScrollArea::vertical().show(ui, |ui| {
                    ui.add_space(6.0);
                    self.panel.show(ui, &mut self.state, self.map.levels());
                    self.news(ui, &screen.gpu.adapter.name);
                });
            });
        // After a pause, a parameter that starts playing moves by one frame, not by the whole pause.
        if self
            .state
            .advance(self.last_frame.0.elapsed().as_secs_f64().min(0.1))
        {
            ui.request_repaint();
        }
        let (shown, typing) = (self.map.shown, was_typing || ui.egui_wants_keyboard_input());
        egui::CentralPanel::no_frame()
            .show(ui, |ui| self.map.show(ui, &mut self.state, screen, typing))
            .inner?;
        // The panel, drawn first, described the picture before this one.
        if self.map.shown == Shown::Exact && shown != Shown::Exact {
            ui.request_repaint();
        }

        if self.state.source.is_none() {
            egui::Window::new("Examples")
                .collapsible(false)
                .resizable(false)
                .anchor(Align2::CENTER_CENTER, [PANEL_WIDTH / 2.0, 0.0])
                .show(ui.ctx(), |ui| {
                    ui.vertical_centered_justified(|ui| panel::examples(ui, &mut self.state));
                    ui.separator();
                    ui.label("Or type a formula on the left, or drop a file on the window.");
                });
        }
        egui::Window::new("Keys")
            .open(&mut self.panel.show_keys)
            .collapsible(false)
            .resizable(false)
            .anchor(Align2::RIGHT_BOTTOM, [-12.0, -36.0])
            .show(ui.ctx(), |ui| {
                egui::Grid::new("keys").show(ui, |ui| {
                    for (key, effect) in KEYS {
                        ui.strong(key);
                        ui.label(effect);
                        ui.end_row();
                    }
                });
            });
        std::mem::take(&mut self.panel.actions)
            .into_iter()
            .for_each(|action| self.act(ui.ctx(), action));
        Ok(())
    }

    /// The account of the latest exact picture.
    pub fn last_report(&self) -> crate::Report {
        self.map
            .exact
            .as_ref()
            .map(|(exact, _)| exact.report.clone())
            .unwrap_or_default()
    }

    fn key(&mut self, event: &Event) {
        let Event::Text(text) = event else { return };
        match text.as_str() {
            "q" | "Q" => self.panel.actions.push(Action::Quit),
            "s" | "S" => self.panel.actions.push(Action::Save("png")),
            "?" => self.panel.show_keys ^= true,
            _ => {}
        }
    }

    fn act(&mut self, context: &egui::Context, action: Action) {
        let post = self.post.clone();
        match (action, Export::of(&self.state, self.map.levels())) {
            (Action::Quit, _) => self.quit = true,
            (Action::Read(field), _) => {
                self.reads += 1;
                self.status = Some(Ok("Reading…".into()));
                let (serial, path) = (self.reads, field.file.clone().unwrap_or_default());
                std::thread::spawn(move || {
                    post.send(Message::Read(
                        serial,
                        field
                            .read(&path, usize::MAX)
                            .map(|dataset| (field, Arc::new(dataset))),
                    ))
                });
            }
            (Action::Save(extension), Some(export)) => {
                self.status = Some(Ok("Saving…".into()));
                post.clone().spawn_and_await_at_exit(move || {
                    post.send(Message::Saved(export.save(extension)))
                });
            }
            (Action::CopyCommand, Some(export)) => {
                context.copy_text(export.command());
                self.status = Some(Ok(format!("Copied: {}", export.command())));
            }
            (_, None) => {}
        }
        context.request_repaint();
    }

    /// Timings, counts, notices and errors.
    fn news(&self, ui: &mut Ui, adapter: &str) {
        let milliseconds = |time: Duration| format!("{:.0} ms", time.as_secs_f64() * 1e3);
        let mut lines = vec![format!(
            "Frame: {} on {adapter}",
            milliseconds(self.last_frame.1)
        )];
        if let Some((exact, _)) = &self.map.exact {
            let report = &exact.report;
            lines.push(match self.map.shown {
                Shown::Draft(cells) => format!("Draft: {cells} cells on the GPU"),
                Shown::Exact => {
                    let plural = if report.lines == 1 { "" } else { "s" };
                    format!(
                        "Exact: {} line{plural} in {}",
                        report.lines,
                        milliseconds(report.contour_time)
                    )
                }
                _ => "Contouring…".into(),
            });
            lines.push(format!(
                "Cells: {}, {} troublesome",
                report.cells, report.troublesome_cells
            ));
        }
        lines.into_iter().for_each(|line| {
            drop(
                ui.add(
                    egui::Label::new(RichText::new(line).color(egui::Color32::from_gray(110)))
                        .truncate(),
                ),
            )
        });
        self.failure
            .iter()
            .for_each(|failure| panel::alarm(ui, failure));
        match &self.status {
            Some(Ok(message)) => drop(ui.label(message)),
            Some(Err(message)) => panel::alarm(ui, message),
            None => {}
        }
        let about_file = self
            .state
            .dataset()
            .map_or(&[][..], |dataset| dataset.notices());
        // The controls above already offer the other variables and slices.
        let notices = about_file
            .iter()
            .filter(|notice| !notice.starts_with("taking"))
            .chain(
                self.map
                    .exact
                    .iter()
                    .flat_map(|(exact, _)| &exact.report.notices),
            );
        notices.for_each(|notice| drop(ui.label(format!("Note: {notice}"))));
    }
}
