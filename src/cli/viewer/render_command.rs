//! Spells the `render` command that has given options.

use std::fmt::{self, Display};

use crate::cli::command::args::{FieldArgs, JobArgs, LevelArgs, MethodArgs, PictureArgs};
use crate::cli::command::values::{self, Names};
use crate::extract::Refine;

/// Besides letters and digits, the characters that no shell gives a meaning within a word.
const PLAIN_PUNCTUATION: &str = "-_.,:=/";

/// It displays quoted for this platform's usual shell.
pub(super) struct RenderCommand {
    words: Vec<String>,
}

impl RenderCommand {
    pub fn new(job: &JobArgs, picture: &PictureArgs) -> Self {
        let mut command = Self {
            words: vec!["isopleth".into(), "render".into()],
        };
        command.add_field(&job.field);
        command.add_levels(&job.levels);
        command.add_method(&job.method);
        command.add_picture(picture);
        command.option("-o", Some("plot.png"));
        command
    }

    #[cfg(test)]
    pub fn words(&self) -> &[String] {
        &self.words
    }

    fn add_field(&mut self, field: &FieldArgs) {
        let range = |[from, to]: [f64; 2]| format!("{from}:{to}");
        if let Some(path) = &field.file {
            self.words.push(path.display().to_string());
        }
        self.option("-e", field.expr.as_ref());
        self.option("--axes", field.axes.as_ref().map(|names| names.join(",")));
        self.option("-x", field.x.map(range));
        self.option("-y", field.y.map(range));
        self.assignments("-p", &field.param);
        self.option("--var", field.var.as_ref());
        self.assignments("--slice", &field.slice);
        self.option("--nodata", field.nodata);
        self.choice("--as", values::LAYOUTS, field.layout);
        self.choice("--decimal", values::DECIMALS, field.decimal);
        self.option("--skip-rows", field.skip_rows);
        self.choice("--decode", values::DECODINGS, field.decode);
        self.switch("--flip-y", field.flip_y);
        self.switch("--wrap", field.wrap);
        self.option("--max-edge", field.max_edge);
        let gradient = field.gradient.as_ref().map(|names| names.join(","));
        self.option("--gradient", gradient);
        self.option("--pde", field.pde.as_ref());
    }

    fn add_levels(&mut self, levels: &LevelArgs) {
        self.option("-l", levels.levels.as_ref().map(|(text, _)| text));
        self.option("-i", levels.interval);
        self.option("--offset", levels.offset);
        self.option("-n", levels.count);
        self.switch("--log", levels.log);
    }

    fn add_method(&mut self, method: &MethodArgs) {
        self.choice("--backend", values::BACKENDS, method.backend);
        self.option("--adapter", method.adapter.as_ref());
        self.choice("--interp", values::INTERPOLATIONS, method.interp);
        self.option("--tolerance", method.tolerance);
        self.option("--cells", method.cells.map(dimensions));
        self.option("--refine", method.refine.as_ref().map(refinement_name));
        self.option("--search-depth", method.search_depth);
        self.option("--max-depth", method.max_depth);
        self.option("--threshold", method.threshold);
        self.option("--budget", method.budget);
        self.choice("--saddle", values::SADDLES, method.saddle);
        self.choice("--split", values::SPLITS, method.split);
        self.option("--upsample", method.upsample);
        self.choice("--trace", values::TRACES, method.trace);
    }

    fn add_picture(&mut self, picture: &PictureArgs) {
        self.option("--size", picture.size.map(dimensions));
        self.choice("--style", values::STYLES, picture.style);
        self.option("--colormap", picture.colormap);
        self.option("--colors", picture.colors.as_deref().map(comma_separated));
        self.option("--line-color", picture.line_color);
        self.option("--line-width", picture.line_width);
        self.option("--background", picture.background);
        self.option("--index-every", picture.index_every);
        self.switch("--no-labels", picture.no_labels);
        self.option("--title", picture.title.as_ref());
        self.option("--x-label", picture.x_label.as_ref());
        self.option("--y-label", picture.y_label.as_ref());
        self.option("--value-label", picture.value_label.as_ref());
        self.switch("--show-cells", picture.show_cells);
        self.switch("--bare", picture.bare);
    }

    fn option(&mut self, flag: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.words.push(flag.into());
            self.words.push(value.to_string());
        }
    }

    fn choice<T: PartialEq>(&mut self, flag: &str, names: Names<T>, value: Option<T>) {
        self.option(flag, value.map(|value| name_of(names, value)));
    }

    fn assignments(&mut self, flag: &str, assignments: &[(String, impl Display)]) {
        for (name, value) in assignments {
            self.option(flag, Some(format!("{name}={value}")));
        }
    }

    fn switch(&mut self, flag: &str, is_on: bool) {
        if is_on {
            self.words.push(flag.into());
        }
    }
}

impl Display for RenderCommand {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words: Vec<String> = self.words.iter().map(|word| quoted(word)).collect();
        formatter.write_str(&words.join(" "))
    }
}

fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || PLAIN_PUNCTUATION.contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    // PowerShell doubles a quote. A POSIX shell must leave the quotes to escape one.
    let escaped_quote = if cfg!(windows) { "''" } else { r"'\''" };
    format!("'{}'", word.replace('\'', escaped_quote))
}

fn dimensions([across, up]: [impl Display; 2]) -> String {
    format!("{across}x{up}")
}

fn refinement_name(refine: &Refine) -> String {
    match refine {
        Refine::Auto => "auto".into(),
        Refine::None => "none".into(),
        Refine::Tests(tests) => {
            let names = tests.iter().map(|&test| name_of(values::TESTS, test));
            names.collect::<Vec<_>>().join(",")
        }
    }
}

pub(super) fn comma_separated<T: Display>(items: &[T]) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join(",")
}

/// What the command line calls `value`.
pub(super) fn name_of<T: PartialEq>(names: Names<T>, value: T) -> &'static str {
    let entry = names.iter().find(|(_, known)| *known == value);
    entry.map_or("", |(name, _)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(unix)]
    fn only_words_that_a_shell_would_change_are_quoted() {
        assert_eq!(quoted("-4:4.5"), "-4:4.5");
        assert_eq!(quoted(""), "''");
        assert_eq!(quoted("it's $x"), r"'it'\''s $x'");
    }
}
