//! Small controls that several parts of the panel use.

use egui::{Color32, ComboBox, RichText, Ui};

use crate::cli::command::values::Names;
use crate::cli::viewer::render_command::name_of;

pub(super) const ERROR_COLOR: Color32 = Color32::from_rgb(190, 30, 30);
/// Leaves room for a check box beside a list.
const LIST_WIDTH: f32 = 130.0;
/// Enough to show all the colour maps without scrolling.
const LIST_HEIGHT: f32 = 600.0;

pub(super) fn error_label(ui: &mut Ui, message: &str) {
    ui.label(RichText::new(message).color(ERROR_COLOR));
}

/// A drop-down list that shows `current`. Returns the choice, if one was made in this frame.
pub(super) fn drop_down<T>(
    ui: &mut Ui,
    id: &str,
    current: &str,
    options: impl IntoIterator<Item = (impl AsRef<str>, T)>,
) -> Option<T> {
    let list = ComboBox::from_id_salt(id)
        .selected_text(current)
        .truncate()
        .width(LIST_WIDTH)
        .height(LIST_HEIGHT);
    let mut chosen = None;
    list.show_ui(ui, |ui| {
        for (name, value) in options {
            let name = name.as_ref();
            if ui.selectable_label(name == current, name).clicked() {
                chosen = Some(value);
            }
        }
    });
    chosen
}

/// A [`drop_down`] of all the values in a table of names.
pub(super) fn drop_down_of_names<T: Copy + PartialEq>(
    ui: &mut Ui,
    id: &str,
    names: Names<T>,
    current: T,
) -> Option<T> {
    drop_down(ui, id, name_of(names, current), names.iter().copied())
}
