//! The rows that choose what is read from a file.

use egui::{Label, Slider, Ui};

use super::widgets::drop_down;
use crate::cli::command::args::FieldArgs;
use crate::cli::viewer::controls::Control;
use crate::cli::viewer::state::ViewerState;
use crate::io::{Dataset, Dimension};

/// Returns the options to read the file with again, if any was changed.
pub(super) fn show(ui: &mut Ui, state: &ViewerState) -> Option<FieldArgs> {
    let current = &state.job.field;
    let dataset = state.dataset()?;
    let name = current.file.as_ref()?.file_name().unwrap_or_default();
    ui.label("File");
    ui.add(Label::new(name.to_string_lossy()).truncate());
    ui.end_row();

    let mut edited = current.clone();
    if Control::Variable.is_shown(state) {
        variable_row(ui, dataset, &mut edited);
    }
    if Control::Slices.is_shown(state) {
        for dimension in dataset.dimensions() {
            if dimension.len > 1 {
                slice_row(ui, dimension, &mut edited);
            }
        }
    }
    let has_changed = edited.var != current.var || edited.slice != current.slice;
    has_changed.then_some(edited)
}

fn variable_row(ui: &mut Ui, dataset: &Dataset, options: &mut FieldArgs) {
    ui.label(Control::Variable.name());
    let current = dataset.variable().unwrap_or_default();
    let names = dataset.variables().iter().map(|name| (name, name));
    if let Some(name) = drop_down(ui, "variable", current, names) {
        options.var = Some(name.clone());
        // Another variable may have other dimensions.
        options.slice.clear();
    }
    ui.end_row();
}

fn slice_row(ui: &mut Ui, dimension: &Dimension, options: &mut FieldArgs) {
    ui.label(&dimension.name);
    let mut index = dimension.index;
    let slider = Slider::new(&mut index, 0..=dimension.len - 1);
    if ui.add(slider).changed() {
        options.slice.retain(|(name, _)| *name != dimension.name);
        options.slice.push((dimension.name.clone(), index));
    }
    ui.end_row();
}
