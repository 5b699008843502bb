//! The rows that choose the surface, the style, the colours and what else is drawn.

use egui::Ui;

use super::widgets::{drop_down, drop_down_of_names};
use crate::cli::command::args::PictureArgs;
use crate::cli::command::values::{INTERPOLATIONS, STYLES};
use crate::cli::viewer::controls::Control;
use crate::cli::viewer::render_command::name_of;
use crate::cli::viewer::state::ViewerState;
use crate::cli::viewer::viewed::ViewedField;
use crate::extract::Interpolation;
use crate::io::Dataset;
use crate::plot::{Colormap, Style};

/// What a reversed colour map's name ends with.
const REVERSED_SUFFIX: &str = "_r";

pub(super) fn show(ui: &mut Ui, state: &mut ViewerState) {
    if Control::Surface.is_shown(state) {
        surface_row(ui, state);
    }
    style_row(ui, state);

    ui.label(Control::Colors.name());
    ui.horizontal(|ui| color_controls(ui, &mut state.picture));
    ui.end_row();

    ui.label("Show");
    ui.horizontal(|ui| check_boxes(ui, &mut state.picture));
    ui.end_row();
}

fn surface_row(ui: &mut Ui, state: &mut ViewerState) {
    let mut surfaces = INTERPOLATIONS.to_vec();
    if !state.dataset().is_some_and(has_straight_rows) {
        surfaces
            .retain(|(_, surface)| matches!(surface, Interpolation::Linear | Interpolation::Cubic));
    }
    ui.label(Control::Surface.name());
    let current = name_of(INTERPOLATIONS, state.job.method.interp.unwrap_or_default());
    if let Some(surface) = drop_down(ui, "surface", current, surfaces) {
        state.job.method.interp = Some(surface);
    }
    ui.end_row();
}

/// Meshes and curvilinear grids are smoothed as triangles, which have fewer kinds of surface.
fn has_straight_rows(dataset: &Dataset) -> bool {
    dataset
        .grid()
        .is_some_and(|grid| grid.frame.curvilinear().is_none())
}

fn style_row(ui: &mut Ui, state: &mut ViewerState) {
    let is_equation = state.field.as_ref().is_some_and(ViewedField::is_equation);
    let default = if is_equation {
        Style::Lines
    } else {
        Style::Both
    };
    let picture = &mut state.picture;
    ui.label(Control::Style.name());
    let current = picture.style.unwrap_or(default);
    if let Some(style) = drop_down_of_names(ui, "style", STYLES, current) {
        picture.style = Some(style);
        // Lines and bands need lists of different lengths.
        picture.colors = None;
    }
    ui.end_row();
}

fn color_controls(ui: &mut Ui, picture: &mut PictureArgs) {
    let current = picture.colormap.unwrap_or_default();
    let name = current.to_string();
    let mut is_reversed = name.ends_with(REVERSED_SUFFIX);
    let shown_name = match picture.colors {
        Some(_) => "your own",
        None => name.trim_end_matches(REVERSED_SUFFIX),
    };
    let colormaps = Colormap::all().map(|colormap| (colormap.to_string(), colormap));
    let mut chosen = drop_down(ui, "colours", shown_name, colormaps);
    if is_reversed {
        chosen = chosen.map(Colormap::reversed);
    }
    if ui.checkbox(&mut is_reversed, "flip").changed() {
        chosen = Some(current.reversed());
    }
    if chosen.is_some() {
        picture.colormap = chosen;
        // These would overrule it.
        picture.colors = None;
        picture.line_color = None;
    }
}

fn check_boxes(ui: &mut Ui, picture: &mut PictureArgs) {
    let mut has_labels = !picture.no_labels;
    ui.checkbox(&mut has_labels, "labels");
    picture.no_labels = !has_labels;
    ui.checkbox(&mut picture.show_cells, "cells");
}
