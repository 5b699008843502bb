//! The controls beside the map.

use egui::{Color32, ComboBox, DragValue, RichText, TextEdit, Ui};

use super::export::name_of;
use super::state::{Slider, State, gallery};
use crate::cli::command::args::{FieldArgs, LevelArgs};
use crate::cli::command::values;
use crate::cli::command::values::Names;
use crate::field::{Field, FieldKind};
use crate::{Colormap, Style};

const ALARM: Color32 = Color32::from_rgb(190, 30, 30);

/// What the controls ask of the application.
pub(super) enum Action {
    Read(Box<FieldArgs>),
    Save(&'static str),
    CopyCommand,
    Quit,
}

/// What the controls remember.
#[derive(Default)]
pub(super) struct Panel {
    /// The list of levels as it is being typed, and what is wrong with it.
    list: Option<(String, Option<String>)>,
    pub show_keys: bool,
    pub actions: Vec<Action>,
}

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    Automatic,
    Count,
    Logarithmic,
    Interval,
    List,
}

const RULES: Names<Rule> = &[
    ("automatic", Rule::Automatic),
    ("count", Rule::Count),
    ("logarithmic", Rule::Logarithmic),
    ("interval", Rule::Interval),
    ("list", Rule::List),
];

pub(super) fn alarm(ui: &mut Ui, message: &str) {
    ui.label(RichText::new(message).color(ALARM));
}

/// A drop-down list. Returns the choice, if one was made.
fn choose<T: Copy + PartialEq>(
    ui: &mut Ui,
    id: &str,
    shown: &str,
    options: impl Iterator<Item = (String, T)>,
) -> Option<T> {
    let mut chosen = None;
    ComboBox::from_id_salt(id)
        .selected_text(shown)
        .truncate()
        .width(130.0)
        .height(600.0)
        .show_ui(ui, |ui| {
            for (name, value) in options {
                chosen = ui
                    .selectable_label(name == shown, name)
                    .clicked()
                    .then_some(value)
                    .or(chosen);
            }
        });
    chosen
}

fn choose_named<T: Copy + PartialEq>(
    ui: &mut Ui,
    id: &str,
    names: Names<T>,
    current: T,
) -> Option<T> {
    choose(
        ui,
        id,
        name_of(names, current),
        names.iter().map(|&(name, value)| (name.to_owned(), value)),
    )
}

pub(super) fn examples(ui: &mut Ui, state: &mut State) {
    for (title, options) in gallery() {
        if let Some(options) = ui.button(title).clicked().then(options).flatten() {
            state.open_example(options);
        }
    }
}

impl Panel {
    /// `levels` are those on screen.
    pub fn show(&mut self, ui: &mut Ui, state: &mut State, levels: &[f64]) {
        ui.horizontal(|ui| {
            ui.heading("Isopleth");
            ui.menu_button("Examples", |ui| examples(ui, state));
            ui.toggle_value(&mut self.show_keys, "Keys");
        });
        ui.separator();
        formula(ui, state);
        let before = (
            state.job.levels.clone(),
            state.picture.clone(),
            state.job.method.interp,
        );
        egui::Grid::new("options")
            .num_columns(2)
            .spacing([10.0, 7.0])
            .show(ui, |ui| {
                self.file(ui, state);
                self.levels(ui, &mut state.job.levels, levels);
                appearance(ui, state);
            });
        state.edition += u64::from(
            before
                != (
                    state.job.levels.clone(),
                    state.picture.clone(),
                    state.job.method.interp,
                ),
        );
        self.list
            .iter()
            .filter_map(|(_, fault)| fault.as_deref())
            .for_each(|fault| alarm(ui, fault));
        ui.separator();
        ui.add_enabled_ui(state.source.is_some(), |ui| {
            ui.horizontal(|ui| {
                ui.label("Save");
                for (name, extension) in [("PNG", "png"), ("SVG", "svg"), ("GeoJSON", "geojson")] {
                    self.actions
                        .extend(ui.button(name).clicked().then_some(Action::Save(extension)));
                }
            });
            self.actions.extend(
                ui.button("Copy the render command")
                    .clicked()
                    .then_some(Action::CopyCommand),
            );
        });
        ui.separator();
    }

    fn file(&mut self, ui: &mut Ui, state: &State) {
        let Some((dataset, path)) = state.dataset().zip(state.job.field.file.as_ref()) else {
            return;
        };
        let mut field = state.job.field.clone();
        ui.label("File");
        ui.add(egui::Label::new(path.file_name().unwrap_or_default().to_string_lossy()).truncate());
        ui.end_row();
        // Standard input cannot be read a second time.
        if path.as_os_str() == "-" {
            return;
        }
        if dataset.variables().len() > 1 {
            ui.label("Variable");
            let names = dataset.variables().iter().map(|name| (name.clone(), name));
            if let Some(name) = choose(
                ui,
                "variable",
                dataset.variable().unwrap_or_default(),
                names,
            ) {
                (field.var, field.slice) = (Some(name.clone()), Vec::new());
            }
            ui.end_row();
        }
        for dimension in dataset
            .dimensions()
            .iter()
            .filter(|dimension| dimension.len > 1)
        {
            let mut index = dimension.index;
            ui.label(&dimension.name);
            if ui
                .add(egui::Slider::new(&mut index, 0..=dimension.len - 1))
                .changed()
            {
                field.slice.retain(|(name, _)| *name != dimension.name);
                field.slice.push((dimension.name.clone(), index));
            }
            ui.end_row();
        }
        if (&field.var, &field.slice) != (&state.job.field.var, &state.job.field.slice) {
            self.actions.push(Action::Read(Box::new(field)));
        }
    }

    fn levels(&mut self, ui: &mut Ui, args: &mut LevelArgs, shown: &[f64]) {
        let rule = match args {
            LevelArgs {
                levels: Some(_), ..
            } => Rule::List,
            LevelArgs {
                interval: Some(_), ..
            } => Rule::Interval,
            LevelArgs { log: true, .. } => Rule::Logarithmic,
            LevelArgs { count: Some(_), .. } => Rule::Count,
            _ => Rule::Automatic,
        };
        ui.label("Levels");
        if let Some(rule) = choose_named(ui, "rule", RULES, rule) {
            // The new rule starts from what is on screen.
            let list = if shown.is_empty() {
                "0".into()
            } else {
                shown
                    .iter()
                    .map(f64::to_string)
                    .collect::<Vec<_>>()
                    .join(",")
            };
            *args = LevelArgs {
                levels: values::levels(&list).ok().filter(|_| rule == Rule::List),
                interval: (rule == Rule::Interval)
                    .then(|| crate::levels::round_step(crate::levels::level_spacing(shown))),
                offset: None,
                count: matches!(rule, Rule::Count | Rule::Logarithmic).then_some(10),
                log: rule == Rule::Logarithmic,
            };
        }
        ui.end_row();
        if let Some((text, _)) = &args.levels {
            let (mut typed, mut fault) = self.list.take().unwrap_or((text.clone(), None));
            ui.label("");
            let response = ui.add(TextEdit::singleline(&mut typed).hint_text("1,2,5 or 0:10:100"));
            if response.changed() {
                fault = values::levels(&typed)
                    .map(|parsed| args.levels = Some(parsed))
                    .err()
                    .map(|error| error.to_string());
            }
            self.list = response.has_focus().then_some((typed, fault));
        } else if let Some(step) = &mut args.interval {
            ui.label("");
            let speed = *step / 100.0;
            ui.add(
                DragValue::new(step)
                    .speed(speed)
                    .range(f64::MIN_POSITIVE..=f64::MAX)
                    .max_decimals(12)
                    .prefix("every "),
            );
        } else if args.count.is_some() || args.log {
            ui.label("");
            ui.add(
                egui::Slider::new(args.count.get_or_insert(10), 1..=100)
                    .logarithmic(true)
                    .clamping(egui::SliderClamping::Edits),
            );
        } else {
            return;
        }
        ui.end_row();
    }
}

fn formula(ui: &mut Ui, state: &mut State) {
    let (font, ink) = (
        egui::TextStyle::Monospace.resolve(ui.style()),
        ui.visuals().strong_text_color(),
    );
    let position = state.fault.as_ref().map(|fault| fault.position);
    // The text from the fault on is set in the colour of the message.
    let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
        let text = text.as_str();
        let cut = position
            .and_then(|position| text.char_indices().nth(position))
            .map_or(text.len(), |(at, _)| at);
        let mut job =
            egui::text::LayoutJob::simple(text[..cut].to_owned(), font.clone(), ink, width);
        job.append(
            &text[cut..],
            0.0,
            egui::TextFormat {
                underline: egui::Stroke::new(1.0, ALARM),
                ..egui::TextFormat::simple(font.clone(), ALARM)
            },
        );
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let edit = TextEdit::multiline(&mut state.typed)
        .hint_text("a formula in x and y, or an equation")
        .desired_rows(2)
        .desired_width(f32::INFINITY);
    let response = ui.add(edit.return_key(None).layouter(&mut layouter));
    if response.changed() {
        state.retype();
    }
    if response.has_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
        response.surrender_focus();
    }
    if let Some(fault) = &state.fault {
        alarm(ui, &fault.message);
        if let Some(name) = fault
            .parameter
            .filter(|name| ui.button(format!("Make {name} a parameter")).clicked())
        {
            state.add_parameter(name);
        }
    }
    for ((name, value), Slider { range, playing }) in
        state.job.field.param.iter_mut().zip(&mut state.sliders)
    {
        ui.horizontal(|ui| {
            if ui
                .add(egui::Button::new("▶").selected(playing.is_some()))
                .on_hover_text("Play or pause")
                .clicked()
            {
                *playing = playing.xor(Some(1.0));
            }
            let before = *value;
            ui.add(
                egui::Slider::new(value, range[0]..=range[1])
                    .clamping(egui::SliderClamping::Never)
                    .text(name.as_str()),
            );
            *value = if value.is_finite() { *value } else { before };
            // A value typed beyond the slider's ends moves them.
            *range = [range[0].min(*value), range[1].max(*value)];
        });
    }
    ui.add_space(4.0);
}

fn appearance(ui: &mut Ui, state: &mut State) {
    if let Some(dataset) = state.dataset() {
        let is_mesh = matches!(Field::from(dataset).kind, FieldKind::Mesh(_));
        let suits = |(name, _): &&(&str, _)| !is_mesh || ["linear", "cubic"].contains(name);
        let (current, options) = (
            state.job.method.interp,
            values::INTERPOLATIONS
                .iter()
                .filter(suits)
                .map(|&(name, value)| (name.to_owned(), value)),
        );
        ui.label("Surface");
        state.job.method.interp = choose(
            ui,
            "surface",
            name_of(values::INTERPOLATIONS, current.unwrap_or_default()),
            options,
        )
        .or(current);
        ui.end_row();
    }
    let is_equation = matches!(&state.source, Some(super::state::Source::Formula(formula)) if formula.is_equation());
    let picture = &mut state.picture;
    ui.label("Style");
    if let Some(style) = choose_named(
        ui,
        "style",
        values::STYLES,
        picture.style.unwrap_or(if is_equation {
            Style::Lines
        } else {
            Style::Both
        }),
    ) {
        (picture.style, picture.colors) = (Some(style), None);
    }
    ui.end_row();

    ui.label("Colours");
    ui.horizontal(|ui| {
        let (name, current) = (
            picture.colormap.unwrap_or_default().to_string(),
            picture.colormap.unwrap_or_default(),
        );
        let mut reversed = name.ends_with("_r");
        let chosen = choose(
            ui,
            "colours",
            if picture.colors.is_some() {
                "your own"
            } else {
                name.trim_end_matches("_r")
            },
            Colormap::all()
                .map(|map| (map.to_string(), if reversed { map.reversed() } else { map })),
        );
        if let Some(map) = ui
            .checkbox(&mut reversed, "flip")
            .changed()
            .then(|| current.reversed())
            .or(chosen)
        {
            (picture.colormap, picture.colors, picture.line_color) = (Some(map), None, None);
        }
    });
    ui.end_row();

    ui.label("Show");
    ui.horizontal(|ui| {
        let mut labels = !picture.no_labels;
        ui.checkbox(&mut labels, "labels");
        picture.no_labels = !labels;
        ui.checkbox(&mut picture.show_cells, "cells");
    });
    ui.end_row();
}
