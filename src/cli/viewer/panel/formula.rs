//! The formula's box, and a slider for each of its parameters.

use egui::text::LayoutJob;
use egui::{Button, Key, Slider, SliderClamping, Stroke, TextEdit, TextFormat, TextStyle, Ui};

use super::widgets::{ERROR_COLOR, error_label};
use crate::cli::viewer::slider::ParameterSlider;
use crate::cli::viewer::state::ViewerState;
use crate::cli::viewer::wording::Wording;
use crate::error::Error;

pub(super) fn show(ui: &mut Ui, state: &mut ViewerState) {
    text_box(ui, state);
    if let Some(name) = state.missing_parameter().map(str::to_owned) {
        error_label(ui, &format!("unknown name '{name}' in the formula"));
        if ui.button(format!("Make {name} a parameter")).clicked() {
            state.add_parameter(name);
        }
    } else if let Some(error) = &state.formula_error {
        error_label(ui, &Wording::beside_panel(state).formula_error(error));
    }
    for ((name, value), slider) in state.job.field.param.iter_mut().zip(&mut state.sliders) {
        ui.horizontal(|ui| parameter_row(ui, name, value, slider));
    }
}

fn text_box(ui: &mut Ui, state: &mut ViewerState) {
    let fault_position = state.formula_error.as_ref().map(|error| match error {
        Error::Formula { position, .. } => *position,
        _ => 0,
    });
    let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
        let job = marked_text(ui, text.as_str(), fault_position, width);
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let text_box = TextEdit::multiline(&mut state.typed_formula)
        .hint_text("a formula in x and y, or an equation")
        .desired_rows(2)
        .desired_width(f32::INFINITY)
        .return_key(None)
        .layouter(&mut layouter);
    let response = ui.add(text_box);
    if response.changed() {
        state.parse_typed_formula();
    }
    if response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        response.surrender_focus();
    }
}

/// Sets the text from the fault on in the colour of errors. The position counts characters.
fn marked_text(ui: &Ui, text: &str, fault_position: Option<usize>, width: f32) -> LayoutJob {
    let fault = fault_position.and_then(|position| text.char_indices().nth(position));
    let (good, faulty) = text.split_at(fault.map_or(text.len(), |(offset, _)| offset));
    let font = TextStyle::Monospace.resolve(ui.style());
    let ink = ui.visuals().strong_text_color();
    let mut job = LayoutJob::simple(good.to_owned(), font.clone(), ink, width);
    let marked = TextFormat {
        underline: Stroke::new(1.0, ERROR_COLOR),
        ..TextFormat::simple(font, ERROR_COLOR)
    };
    job.append(faulty, 0.0, marked);
    job
}

fn parameter_row(ui: &mut Ui, name: &str, value: &mut f64, slider: &mut ParameterSlider) {
    let play = Button::new("▶").selected(slider.is_playing());
    if ui.add(play).on_hover_text("Play or pause").clicked() {
        slider.play_or_pause();
    }
    let mut edited = *value;
    let control = Slider::new(&mut edited, slider.low..=slider.high);
    ui.add(control.clamping(SliderClamping::Never).text(name));
    // A typed value may be infinite, or beyond the slider's ends.
    if edited.is_finite() {
        *value = edited;
        slider.widen_to(edited);
    }
}
