//! What the window shows, as the options of the command that would draw it. Nothing here knows of winit.

use std::sync::Arc;

use clap::Parser;

use super::camera::Camera;
use crate::cli::command::args::{Cli, Command, FieldArgs, JobArgs, PictureArgs};
use crate::cli::command::setup::DEFAULT_RANGE;
use crate::error::Error;
use crate::math::Bounds;
use crate::plot::layout::true_aspect;
use crate::{Dataset, Field, Formula};

/// Seconds for a playing parameter to cross its slider.
const SWEEP: f64 = 6.0;

#[derive(Clone)]
pub(super) enum Source {
    Formula(Formula),
    Data(Arc<Dataset>),
}

pub(super) struct Slider {
    pub range: [f64; 2],
    /// The way it is moving, if it is playing.
    pub playing: Option<f64>,
}

/// A fault in the formula being typed.
pub(super) struct Fault {
    pub message: String,
    /// In characters.
    pub position: usize,
    /// An unknown letter there, which could be made a parameter.
    pub parameter: Option<char>,
}

pub(super) struct State {
    pub job: JobArgs,
    pub picture: PictureArgs,
    /// The last good formula or file.
    pub source: Option<Source>,
    pub camera: Camera,
    /// One for each of the job's parameters.
    pub sliders: Vec<Slider>,
    pub typed: String,
    pub fault: Option<Fault>,
    /// Counts changes of anything but the camera and the parameters' values, which a draft can follow.
    pub edition: u64,
}

/// The examples: each one's title and options.
pub(super) fn gallery()
-> impl Iterator<Item = (&'static str, impl Fn() -> Option<(JobArgs, PictureArgs)>)> {
    include_str!("gallery.tsv").lines().map(|line| {
        let options = move || match Cli::try_parse_from(
            ["isopleth", "view"]
                .into_iter()
                .chain(line.split('\t').skip(2)),
        )
        .ok()?
        .command
        {
            Command::View { job, picture } => Some((job, picture)),
            _ => None,
        };
        (line.split('\t').nth(1).unwrap_or_default(), options)
    })
}

impl Slider {
    fn around(value: f64) -> Self {
        let reach = if value == 0.0 {
            1.0
        } else {
            crate::levels::round_step(3.0 * value.abs())
        };
        Self {
            range: [-reach, reach],
            playing: None,
        }
    }
}

fn formula_camera(field: &FieldArgs) -> Camera {
    let [[x0, x1], [y0, y1]] = [field.x, field.y].map(|range| range.unwrap_or(DEFAULT_RANGE));
    let home = Bounds {
        min: [x0, y0],
        max: [x1, y1],
    };
    Camera::new(home, true_aspect(home, false), false)
}

impl State {
    pub fn new(job: JobArgs, picture: PictureArgs) -> Self {
        let (camera, sliders) = (
            formula_camera(&job.field),
            job.field
                .param
                .iter()
                .map(|(_, value)| Slider::around(*value))
                .collect(),
        );
        let mut state = Self {
            typed: job.field.expr.clone().unwrap_or_default(),
            job,
            picture,
            source: None,
            camera,
            sliders,
            fault: None,
            edition: 0,
        };
        state.retype();
        state
    }

    /// Starts over with an example's options, keeping the backend.
    pub fn open_example(&mut self, (mut job, picture): (JobArgs, PictureArgs)) {
        job.method.backend = self.job.method.backend;
        *self = Self {
            edition: self.edition + 1,
            ..Self::new(job, picture)
        };
    }

    /// Shows a file that has been read with these options. Another variable of the same file keeps the view.
    pub fn open_data(&mut self, field: FieldArgs, dataset: Arc<Dataset>) {
        let home = Field::from(dataset.as_ref()).bounds();
        if !matches!(&self.source, Some(Source::Data(old)) if Field::from(old.as_ref()).bounds() == home)
        {
            self.camera = Camera::new(home, true_aspect(home, dataset.is_geographic()), true);
        }
        // Levels, colours and methods chosen for one field seldom suit another.
        if self.source.is_some()
            && (&field.file, &field.var) != (&self.job.field.file, &self.job.field.var)
        {
            (self.job.levels, self.picture.colors, self.picture.title) = Default::default();
        }
        if self.source.is_some() && field.file != self.job.field.file {
            self.job.method = crate::cli::command::args::MethodArgs {
                backend: self.job.method.backend,
                ..Default::default()
            };
        }
        (self.job.field, self.source, self.fault) = (field, Some(Source::Data(dataset)), None);
        (self.typed, self.sliders) = Default::default();
        self.edition += 1;
    }

    /// Takes the typed formula if it parses. Otherwise the last good one stays.
    pub fn retype(&mut self) {
        self.fault = None;
        if self.typed.trim().is_empty() {
            return;
        }
        match self.job.field.formula(&self.typed) {
            Ok(formula) => {
                if matches!(self.source, Some(Source::Data(_))) {
                    self.job.field = FieldArgs {
                        param: std::mem::take(&mut self.job.field.param),
                        ..FieldArgs::default()
                    };
                    (self.camera, self.job.levels, self.job.method.interp) =
                        (formula_camera(&self.job.field), Default::default(), None);
                }
                (self.job.field.expr, self.source) =
                    (Some(self.typed.clone()), Some(Source::Formula(formula)));
                self.edition += 1;
            }
            Err(Error::Formula {
                message, position, ..
            }) => {
                let parameter = self.typed.chars().nth(position).filter(|c| {
                    c.is_alphabetic() && !"xy".contains(*c) && message.contains("parameter")
                });
                // The remedy in the message is the command line's.
                let message = parameter
                    .and(message.split_once(';'))
                    .map_or(&message[..], |(cause, _)| cause)
                    .to_owned();
                self.fault = Some(Fault {
                    message,
                    position,
                    parameter,
                });
            }
            Err(other) => {
                self.fault = Some(Fault {
                    message: other.to_string(),
                    position: 0,
                    parameter: None,
                })
            }
        }
    }

    pub fn add_parameter(&mut self, name: char) {
        if self
            .job
            .field
            .param
            .iter()
            .all(|(known, _)| *known != name.to_string())
        {
            self.job.field.param.push((name.into(), 1.0));
            self.sliders
                .resize_with(self.job.field.param.len(), || Slider::around(1.0));
        }
        self.retype();
    }

    /// Moves the playing parameters, which turn back at their ends, and gives the formula all their values.
    /// Returns whether any is playing.
    pub fn advance(&mut self, seconds: f64) -> bool {
        for (
            (name, value),
            Slider {
                range: [low, high],
                playing,
            },
        ) in self.job.field.param.iter_mut().zip(&mut self.sliders)
        {
            if let Some(direction) = playing {
                *value =
                    (*value + *direction * (*high - *low) * seconds / SWEEP).clamp(*low, *high);
                *direction = if *value == *high {
                    -1.0
                } else if *value == *low {
                    1.0
                } else {
                    *direction
                };
            }
            if let Some(Source::Formula(formula)) = &mut self.source {
                // The last good formula may be older than this parameter.
                let _ = formula.set_parameter(name, *value);
            }
        }
        self.sliders.iter().any(|slider| slider.playing.is_some())
    }

    pub fn dataset(&self) -> Option<&Dataset> {
        if let Some(Source::Data(dataset)) = &self.source {
            Some(dataset)
        } else {
            None
        }
    }

    pub fn is_geographic(&self) -> bool {
        self.dataset()
            .is_some_and(|dataset| dataset.is_geographic())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn typed(text: &str) -> State {
        let mut state = State::new(JobArgs::default(), PictureArgs::default());
        state.typed = text.into();
        state.retype();
        state
    }

    fn value_at_2_3(state: &State) -> f64 {
        let Some(Source::Formula(formula)) = &state.source else {
            panic!("no formula")
        };
        formula.value(2.0, 3.0)
    }

    #[test]
    fn a_fault_leaves_the_last_good_formula() {
        let mut state = typed("x y");
        state.typed += " + cso(x)";
        state.retype();
        assert_eq!(
            (
                state.fault.as_ref().unwrap().position,
                value_at_2_3(&state),
                state.edition
            ),
            (6, 6.0, 1)
        );
    }

    #[test]
    fn an_unknown_letter_can_become_a_parameter_that_plays_to_and_fro() {
        let mut state = typed("k x");
        state.add_parameter(state.fault.as_ref().unwrap().parameter.unwrap());
        state.sliders[0].playing = Some(1.0);
        let [_, high] = state.sliders[0].range;
        assert!(state.advance(SWEEP));
        assert_eq!(value_at_2_3(&state), 2.0 * high);
        state.advance(SWEEP / 2.0);
        assert_eq!((value_at_2_3(&state), state.edition), (0.0, 1));
    }

    #[test]
    fn every_example_opens() {
        for (title, options) in gallery() {
            let (job, picture) = options().unwrap_or_else(|| panic!("{title}"));
            assert!(State::new(job, picture).source.is_some(), "{title}");
        }
    }
}
