//! The controls beside the map. They edit the state, and ask for anything more by a [`UserAction`].

mod appearance;
mod file;
mod formula;
mod levels;
pub(super) mod status;
mod widgets;

use egui::{Align2, Ui, Vec2, vec2};

use self::levels::LevelControls;
use self::widgets::error_label;
use super::export::ExportFormat;
use super::gallery::Example;
use super::state::ViewerState;
use super::wording::Wording;
use crate::cli::command::args::FieldArgs;

/// In points: the widest row, which is a list and a check box after their label.
pub(super) const PANEL_WIDTH: f32 = 290.0;
const OPTION_SPACING: Vec2 = vec2(10.0, 7.0);
const SPACE_ABOVE_HEADING: f32 = 6.0;
const SPACE_BELOW_FORMULA: f32 = 4.0;
/// From the window's bottom right corner, clear of the map's ticks.
const KEY_LIST_OFFSET: Vec2 = vec2(-12.0, -36.0);

const KEYS: [(&str, &str); 7] = [
    ("drag, arrows", "pan"),
    ("wheel, pinch, + and -", "zoom"),
    ("r", "go back to the first view"),
    ("s", "save a PNG"),
    ("?", "show or hide this list"),
    ("q", "quit"),
    ("drop a file", "open it"),
];

/// What a control or a key asks for, beyond a change of the state.
pub(super) enum UserAction {
    ReadFile(Box<FieldArgs>),
    Save(ExportFormat),
    CopyCommand,
    Quit,
}

/// What the controls remember between frames.
#[derive(Default)]
pub(super) struct ControlPanel {
    levels: LevelControls,
    pub shows_keys: bool,
}

impl ControlPanel {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        state: &mut ViewerState,
        shown_levels: &[f64],
        actions: &mut Vec<UserAction>,
    ) {
        ui.add_space(SPACE_ABOVE_HEADING);
        ui.horizontal(|ui| {
            ui.heading("Isopleth");
            ui.menu_button("Examples", |ui| example_buttons(ui, state));
            ui.toggle_value(&mut self.shows_keys, "Keys");
        });
        ui.separator();
        formula::show(ui, state);
        ui.add_space(SPACE_BELOW_FORMULA);

        let table = egui::Grid::new("options").num_columns(2);
        table.spacing(OPTION_SPACING).show(ui, |ui| {
            if let Some(options) = file::show(ui, state) {
                actions.push(UserAction::ReadFile(Box::new(options)));
            }
            self.picture_rows(ui, state, shown_levels);
        });
        if let Some(error) = self.levels.error() {
            error_label(ui, &Wording::beside_panel(state).error(error));
        }
        ui.separator();
        ui.add_enabled_ui(state.field.is_some(), |ui| export_buttons(ui, actions));
        ui.separator();
    }

    /// The rows that change the picture of the same field. Any change makes a new edition.
    fn picture_rows(&mut self, ui: &mut Ui, state: &mut ViewerState, shown_levels: &[f64]) {
        let old_levels = state.job.levels.clone();
        let old_surface = state.job.method.interp;
        let old_picture = state.picture.clone();
        self.levels.show(ui, &mut state.job.levels, shown_levels);
        appearance::show(ui, state);
        if state.job.levels != old_levels
            || state.job.method.interp != old_surface
            || state.picture != old_picture
        {
            state.edition += 1;
        }
    }

    /// The boxes that float over the map: the examples while it is empty, and the list of keys.
    pub fn show_dialogs(&mut self, context: &egui::Context, state: &mut ViewerState) {
        if state.field.is_none() {
            let to_map_centre = vec2(PANEL_WIDTH / 2.0, 0.0);
            dialog("Examples")
                .anchor(Align2::CENTER_CENTER, to_map_centre)
                .show(context, |ui| welcome(ui, state));
        }
        dialog("Keys")
            .open(&mut self.shows_keys)
            .anchor(Align2::RIGHT_BOTTOM, KEY_LIST_OFFSET)
            .show(context, key_list);
    }
}

fn dialog(title: &str) -> egui::Window<'_> {
    egui::Window::new(title).collapsible(false).resizable(false)
}

fn welcome(ui: &mut Ui, state: &mut ViewerState) {
    ui.vertical_centered_justified(|ui| example_buttons(ui, state));
    ui.separator();
    ui.label("Or type a formula on the left, or drop a file on the window.");
}

fn key_list(ui: &mut Ui) {
    egui::Grid::new("keys").show(ui, |ui| {
        for (key, effect) in KEYS {
            ui.strong(key);
            ui.label(effect);
            ui.end_row();
        }
    });
}

fn example_buttons(ui: &mut Ui, state: &mut ViewerState) {
    for example in Example::all() {
        if ui.button(example.title()).clicked() {
            state.show_example(example);
        }
    }
}

fn export_buttons(ui: &mut Ui, actions: &mut Vec<UserAction>) {
    ui.horizontal(|ui| {
        ui.label("Save");
        for format in ExportFormat::ALL {
            if ui.button(format.name()).clicked() {
                actions.push(UserAction::Save(format));
            }
        }
    });
    if ui.button("Copy the render command").clicked() {
        actions.push(UserAction::CopyCommand);
    }
}
