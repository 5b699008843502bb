//! The controls that stand for the library's settings: their names, and when the panel has them.

use std::path::Path;

use super::state::ViewerState;
use crate::io::Dataset;
use crate::notice::Setting;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Control {
    Variable,
    /// A slider for each further dimension, which is labelled with the dimension's name.
    Slices,
    Surface,
    Style,
    Colors,
}

impl Control {
    pub fn of(setting: Setting) -> Option<Self> {
        match setting {
            Setting::Variable => Some(Self::Variable),
            Setting::Slice => Some(Self::Slices),
            Setting::Interpolation => Some(Self::Surface),
            Setting::Style => Some(Self::Style),
            Setting::Colormap => Some(Self::Colors),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Variable => "Variable",
            Self::Slices => "the dimension's slider",
            Self::Surface => "Surface",
            Self::Style => "Style",
            Self::Colors => "Colours",
        }
    }

    pub fn is_shown(self, state: &ViewerState) -> bool {
        let has_variables = |dataset: &Dataset| dataset.variables().len() > 1;
        let has_slices = |dataset: &Dataset| dataset.dimensions().iter().any(|each| each.len > 1);
        // Standard input cannot be read a second time.
        let can_read_again = state.job.field.file.as_deref() != Some(Path::new("-"));
        match self {
            Self::Variable => can_read_again && state.dataset().is_some_and(has_variables),
            Self::Slices => can_read_again && state.dataset().is_some_and(has_slices),
            Self::Surface => state.dataset().is_some(),
            Self::Style | Self::Colors => true,
        }
    }
}
