//! The rows that choose the levels.

use std::ops::RangeInclusive;

use egui::{DragValue, Slider, SliderClamping, TextEdit, Ui};

use super::widgets::drop_down_of_names;
use crate::cli::command::args::LevelArgs;
use crate::cli::command::values::{self, Names};
use crate::cli::viewer::render_command::comma_separated;
use crate::error::Error;
use crate::levels::{level_spacing, round_step};

/// As on the command line.
const DEFAULT_COUNT: usize = 10;
/// More levels than this are a blur.
const COUNTS: RangeInclusive<usize> = 1..=100;
/// A drag of this many points about doubles the interval.
const POINTS_PER_INTERVAL: f64 = 100.0;
/// Enough for a view that is zoomed far in, without showing a double's rounding.
const INTERVAL_DECIMALS: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum LevelChoice {
    Automatic,
    Count,
    Logarithmic,
    Interval,
    List,
}

const LEVEL_CHOICES: Names<LevelChoice> = &[
    ("automatic", LevelChoice::Automatic),
    ("count", LevelChoice::Count),
    ("logarithmic", LevelChoice::Logarithmic),
    ("interval", LevelChoice::Interval),
    ("list", LevelChoice::List),
];

impl LevelChoice {
    fn of(options: &LevelArgs) -> Self {
        if options.levels.is_some() {
            Self::List
        } else if options.interval.is_some() {
            Self::Interval
        } else if options.log {
            Self::Logarithmic
        } else if options.count.is_some() {
            Self::Count
        } else {
            Self::Automatic
        }
    }

    /// Options of this kind, which start from the levels on screen.
    fn options_like(self, shown: &[f64]) -> LevelArgs {
        let mut options = LevelArgs::default();
        match self {
            Self::Automatic => {}
            Self::Count | Self::Logarithmic => {
                options.count = Some(DEFAULT_COUNT);
                options.log = self == Self::Logarithmic;
            }
            Self::Interval => options.interval = Some(round_step(level_spacing(shown))),
            Self::List => {
                let list = if shown.is_empty() { &[0.0] } else { shown };
                options.levels = values::levels(&comma_separated(list)).ok();
            }
        }
        options
    }
}

#[derive(Default)]
pub(super) struct LevelControls {
    /// The list while its box has the keyboard, when it need not parse.
    typed_list: Option<TypedList>,
}

struct TypedList {
    text: String,
    error: Option<Error>,
}

impl LevelControls {
    /// `shown` are the levels on screen.
    pub fn show(&mut self, ui: &mut Ui, options: &mut LevelArgs, shown: &[f64]) {
        ui.label("Levels");
        let current = LevelChoice::of(options);
        if let Some(choice) = drop_down_of_names(ui, "levels", LEVEL_CHOICES, current) {
            *options = choice.options_like(shown);
        }
        ui.end_row();

        if LevelChoice::of(options) == LevelChoice::Automatic {
            return;
        }
        ui.label("");
        if let Some((text, _)) = options.levels.clone() {
            self.list_box(ui, text, options);
        } else if let Some(interval) = &mut options.interval {
            interval_box(ui, interval);
        } else {
            let count = options.count.get_or_insert(DEFAULT_COUNT);
            let slider = Slider::new(count, COUNTS).logarithmic(true);
            ui.add(slider.clamping(SliderClamping::Edits));
        }
        ui.end_row();
    }

    /// What is wrong with the list that is being typed.
    pub fn error(&self) -> Option<&Error> {
        self.typed_list.as_ref()?.error.as_ref()
    }

    /// `text` is the last list that parsed.
    fn list_box(&mut self, ui: &mut Ui, text: String, options: &mut LevelArgs) {
        let untouched = TypedList { text, error: None };
        let mut typed = self.typed_list.take().unwrap_or(untouched);
        let text_box = TextEdit::singleline(&mut typed.text).hint_text("1,2,5 or 0:10:100");
        let response = ui.add(text_box);
        if response.changed() {
            typed.error = None;
            match values::levels(&typed.text) {
                Ok(levels) => options.levels = Some(levels),
                Err(error) => typed.error = Some(error),
            }
        }
        if response.has_focus() {
            self.typed_list = Some(typed);
        }
    }
}

fn interval_box(ui: &mut Ui, interval: &mut f64) {
    let speed = *interval / POINTS_PER_INTERVAL;
    let control = DragValue::new(interval)
        .speed(speed)
        .range(f64::MIN_POSITIVE..=f64::MAX)
        .max_decimals(INTERVAL_DECIMALS)
        .prefix("every ");
    ui.add(control);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_choice_gives_options_of_its_own_kind() {
        for &(name, choice) in LEVEL_CHOICES {
            for shown in [&[][..], &[20.0, 40.0, 60.0]] {
                let options = choice.options_like(shown);
                assert!(LevelChoice::of(&options) == choice, "{name}");
            }
        }
    }
}
