//! What the window shows, as the options of the command that would draw it. Nothing here knows of
//! winit or egui.

use std::sync::Arc;

use super::camera::{Camera, Roaming};
use super::gallery::Example;
use super::slider::ParameterSlider;
use super::viewed::ViewedField;
use crate::cli::command::args::{FieldArgs, JobArgs, LevelArgs, MethodArgs, PictureArgs};
use crate::cli::command::setup::DEFAULT_RANGE;
use crate::error::Error;
use crate::field::Field;
use crate::formula::Formula;
use crate::io::Dataset;
use crate::math::Bounds;
use crate::plot::layout::true_aspect;

/// As a factor or a power, it changes nothing.
const NEW_PARAMETER_VALUE: f64 = 1.0;

pub(super) struct ViewerState {
    pub job: JobArgs,
    pub picture: PictureArgs,
    /// The last good formula or file.
    pub field: Option<ViewedField>,
    pub camera: Camera,
    /// One for each of the job's parameters.
    pub sliders: Vec<ParameterSlider>,
    /// What is in the formula's box.
    pub typed_formula: String,
    /// Why that is not what is shown.
    pub formula_error: Option<Error>,
    /// Counts all changes but those of the camera and of the parameters' values.
    pub edition: u64,
    /// Counts the changes of `field`, other than of its parameters' values.
    pub field_serial: u64,
}

impl ViewerState {
    /// A file that the options name is not read: see [`show_dataset`](Self::show_dataset).
    pub fn new(job: JobArgs, picture: PictureArgs) -> Self {
        let values = job.field.param.iter().map(|&(_, value)| value);
        let mut state = Self {
            field: None,
            camera: formula_camera(&job.field),
            sliders: values.map(ParameterSlider::around).collect(),
            typed_formula: job.field.expr.clone().unwrap_or_default(),
            formula_error: None,
            edition: 0,
            field_serial: 0,
            job,
            picture,
        };
        state.parse_typed_formula();
        state
    }

    /// Starts over with an example's options, keeping the backend and the adapter.
    pub fn show_example(&mut self, example: Example) {
        let Some((mut job, picture)) = example.options() else {
            return;
        };
        job.method.backend = self.job.method.backend;
        job.method.adapter = self.job.method.adapter.take();
        *self = Self {
            edition: self.edition + 1,
            field_serial: self.field_serial + 1,
            ..Self::new(job, picture)
        };
    }

    /// Shows a file that has been read with `options`. One with the same bounds keeps the view.
    pub fn show_dataset(&mut self, options: FieldArgs, dataset: Arc<Dataset>) {
        let home = Field::from(dataset.as_ref()).bounds();
        let old_home = self.dataset().map(|old| Field::from(old).bounds());
        if old_home != Some(home) {
            let aspect = true_aspect(home, dataset.is_geographic());
            self.camera = Camera::new(home, aspect, Roaming::OverData);
        }
        if self.field.is_some() {
            self.forget_choices_unsuited_to(&options);
        }
        self.job.field = options;
        self.field = Some(ViewedField::Dataset(dataset));
        self.sliders.clear();
        self.typed_formula.clear();
        self.formula_error = None;
        self.edition += 1;
        self.field_serial += 1;
    }

    /// Levels, colours and methods chosen for one field seldom suit another.
    fn forget_choices_unsuited_to(&mut self, next: &FieldArgs) {
        let is_other_file = next.file != self.job.field.file;
        if is_other_file || next.var != self.job.field.var {
            self.job.levels = LevelArgs::default();
            self.picture.colors = None;
            self.picture.title = None;
        }
        if is_other_file {
            self.job.method = MethodArgs {
                backend: self.job.method.backend,
                adapter: self.job.method.adapter.take(),
                ..MethodArgs::default()
            };
        }
    }

    /// Shows the typed formula if it parses. Otherwise the last good field stays.
    pub fn parse_typed_formula(&mut self) {
        self.formula_error = None;
        if self.typed_formula.trim().is_empty() {
            return;
        }
        match self.job.field.formula(&self.typed_formula) {
            Ok(formula) => self.show_formula(formula),
            Err(error) => self.formula_error = Some(error),
        }
    }

    fn show_formula(&mut self, formula: Formula) {
        if self.dataset().is_some() {
            self.job.field = FieldArgs {
                param: std::mem::take(&mut self.job.field.param),
                ..FieldArgs::default()
            };
            self.job.levels = LevelArgs::default();
            self.job.method.interp = None;
            self.camera = formula_camera(&self.job.field);
        }
        self.job.field.expr = Some(self.typed_formula.clone());
        self.field = Some(ViewedField::Formula(formula));
        self.edition += 1;
        self.field_serial += 1;
    }

    /// The unknown name that keeps the typed formula from parsing, if it may be a parameter.
    pub fn missing_parameter(&self) -> Option<&str> {
        match &self.formula_error {
            Some(Error::Formula {
                missing_parameter, ..
            }) => missing_parameter.as_deref(),
            _ => None,
        }
    }

    pub fn add_parameter(&mut self, name: String) {
        let parameters = &mut self.job.field.param;
        parameters.push((name, NEW_PARAMETER_VALUE));
        // A file's equation may have left parameters that have no slider yet.
        for &(_, value) in &parameters[self.sliders.len()..] {
            self.sliders.push(ParameterSlider::around(value));
        }
        self.parse_typed_formula();
    }

    /// Moves the parameters that are playing, and gives the formula the values of them all.
    pub fn advance_parameters(&mut self, seconds: f64) {
        for ((name, value), slider) in self.job.field.param.iter_mut().zip(&mut self.sliders) {
            slider.advance(value, seconds);
            if let Some(ViewedField::Formula(formula)) = &mut self.field {
                // The last good formula may be older than this parameter.
                let _ = formula.set_parameter(name, *value);
            }
        }
    }

    pub fn is_playing(&self) -> bool {
        self.sliders.iter().any(ParameterSlider::is_playing)
    }

    pub fn dataset(&self) -> Option<&Dataset> {
        self.field.as_ref()?.dataset()
    }

    /// Whether x and y are longitude and latitude.
    pub fn is_geographic(&self) -> bool {
        self.dataset().is_some_and(Dataset::is_geographic)
    }
}

fn formula_camera(options: &FieldArgs) -> Camera {
    let [left, right] = options.x.unwrap_or(DEFAULT_RANGE);
    let [bottom, top] = options.y.unwrap_or(DEFAULT_RANGE);
    let home = Bounds {
        min: [left, bottom],
        max: [right, top],
    };
    Camera::new(home, true_aspect(home, false), Roaming::Anywhere)
}

#[cfg(test)]
mod tests {
    use super::super::slider::SWEEP_SECONDS;
    use super::*;

    fn after_typing(text: &str) -> ViewerState {
        let mut state = ViewerState::new(JobArgs::default(), PictureArgs::default());
        state.typed_formula = text.into();
        state.parse_typed_formula();
        state
    }

    fn value_at_2_3(state: &ViewerState) -> f64 {
        state.field.as_ref().unwrap().value_at([2.0, 3.0])
    }

    #[test]
    fn a_fault_leaves_the_last_good_formula() {
        let mut state = after_typing("x y");
        state.typed_formula += " + cso(x)";
        state.parse_typed_formula();
        let error = state.formula_error.as_ref().unwrap();
        assert!(matches!(error, Error::Formula { position: 6, .. }));
        assert_eq!(value_at_2_3(&state), 6.0);
        assert_eq!(state.edition, 1);
    }

    #[test]
    fn an_unknown_name_is_offered_as_a_parameter_unless_it_looks_like_a_slip() {
        assert_eq!(after_typing("x + k").missing_parameter(), Some("k"));
        assert_eq!(after_typing("omega x").missing_parameter(), Some("omega"));
        assert_eq!(after_typing("cso(x)").missing_parameter(), None);
        assert_eq!(after_typing("parameter(x)").missing_parameter(), None);
        assert_eq!(after_typing("x +").missing_parameter(), None);
    }

    #[test]
    fn a_new_parameter_plays_to_and_fro() {
        let mut state = after_typing("k x");
        state.add_parameter("k".into());
        state.sliders[0].play_or_pause();
        assert!(state.is_playing());

        state.advance_parameters(SWEEP_SECONDS);
        assert_eq!(value_at_2_3(&state), 2.0 * state.sliders[0].high);
        state.advance_parameters(SWEEP_SECONDS / 2.0);
        assert_eq!(value_at_2_3(&state), 0.0);
        assert_eq!(state.edition, 1);
    }

    #[test]
    fn every_example_opens() {
        for example in Example::all() {
            let mut state = after_typing("");
            state.show_example(example);
            assert!(state.field.is_some(), "{}", example.title());
        }
    }
}
