//! Puts notices and errors in the window's words. A setting is called by the name of its control
//! if the panel has one, and otherwise by its flag.

use super::controls::Control;
use super::state::ViewerState;
use crate::cli::command::wording::as_typed;
use crate::error::Error;
use crate::notice::{Notice, NoticeKind, Setting};

pub(super) struct Wording<'a> {
    /// Says which controls there are.
    panel_state: Option<&'a ViewerState>,
}

impl<'a> Wording<'a> {
    /// For what the controls have no say in.
    pub const FLAGS_ONLY: Self = Self { panel_state: None };

    pub fn beside_panel(state: &'a ViewerState) -> Self {
        Self {
            panel_state: Some(state),
        }
    }

    pub fn notice(&self, notice: &Notice) -> String {
        notice.worded(|setting, value| self.setting(setting, value))
    }

    pub fn error(&self, error: &Error) -> String {
        error.worded(|setting, value| self.setting(setting, value))
    }

    /// Leaves out the excerpt, since the formula's box marks the fault in place.
    pub fn formula_error(&self, error: &Error) -> String {
        match error {
            Error::Formula { wording, .. } => {
                wording.worded(|setting, value| self.setting(setting, value))
            }
            _ => self.error(error),
        }
    }

    /// Whether it only tells of a choice that the panel already shows, with its alternatives.
    pub fn is_redundant(&self, notice: &Notice) -> bool {
        let has_control = |(setting, value)| self.control_for(setting, value).is_some();
        notice.kind() == NoticeKind::Choice
            && notice.settings().next().is_some()
            && notice.mentions().all(has_control)
    }

    fn control_for(&self, setting: Setting, value: Option<&str>) -> Option<Control> {
        let state = self.panel_state?;
        let control = Control::of(setting).filter(|control| control.is_shown(state))?;
        // The list has whole variables, but not their components.
        if let (Control::Variable, Some(name)) = (control, value) {
            let is_listed = state.dataset()?.variables().iter().any(|each| each == name);
            return is_listed.then_some(control);
        }
        Some(control)
    }

    fn setting(&self, setting: Setting, value: Option<&str>) -> String {
        match (self.control_for(setting, value), value) {
            (Some(control), Some(value)) => format!("{} ({value})", control.name()),
            (Some(control), None) => control.name().to_owned(),
            (None, _) => as_typed(setting, value),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixtures::FanFile;
    use super::*;
    use crate::cli::command::args::{JobArgs, PictureArgs};
    use crate::notice::message;

    fn empty_window() -> ViewerState {
        ViewerState::new(JobArgs::default(), PictureArgs::default())
    }

    #[test]
    fn a_setting_is_called_by_its_control_if_the_panel_has_it_and_else_by_its_flag() {
        let surface = Setting::Interpolation.set_to("cubic");
        let message = message![surface, ", ", Setting::Colormap, ", ", Setting::Budget];
        let notice = Notice::new(NoticeKind::NoEffect, message);
        let worded = |state: &ViewerState| Wording::beside_panel(state).notice(&notice);

        let with_file = FanFile::scattered().first_view();
        assert_eq!(worded(&with_file), "Surface (cubic), Colours, --budget");
        assert_eq!(worded(&empty_window()), "--interp cubic, Colours, --budget");
    }

    #[test]
    fn the_choice_of_a_variable_is_told_only_if_the_panel_cannot_show_it() {
        let mut state = FanFile::scattered().first_view();
        let notice = state.dataset().unwrap().typed_notices()[0].clone();
        assert!(notice.settings().eq([Setting::Variable]));
        assert!(Wording::beside_panel(&state).is_redundant(&notice));

        let component = Notice::new(NoticeKind::Choice, Setting::Variable.set_to("plane:0"));
        let wording = Wording::beside_panel(&state);
        assert!(!wording.is_redundant(&component));
        assert_eq!(wording.notice(&component), "--var plane:0");

        state.job.field.file = Some("-".into());
        assert!(!Wording::beside_panel(&state).is_redundant(&notice));
    }
}
