//! Saves the view to a file, and spells the command that would draw it.

use std::fmt::Display;
use std::path::PathBuf;

use super::state::{Source, State};
use crate::cli::command::args::{JobArgs, PictureArgs};
use crate::cli::command::values;
use crate::cli::command::values::Names;
use crate::error::Result;
use crate::math::Bounds;
use crate::math::digits::coordinate;
use crate::{Field, Levels, Refine, Style};

/// A view, as the options that select it.
pub(super) struct Export {
    source: Source,
    job: JobArgs,
    picture: PictureArgs,
    domain: Bounds,
}

impl Export {
    /// `levels` are those on screen. A crop of a file would choose its own, so it is given them.
    pub fn of(state: &State, levels: &[f64]) -> Option<Self> {
        let (source, mut job, mut domain) = (
            state.source.clone()?,
            state.job.clone(),
            state.camera.domain(),
        );
        let [x, y] = [0, 1].map(|k| {
            [domain.min[k], domain.max[k]]
                .map(|end| coordinate(end, domain.size()[k]).parse().unwrap_or(end))
        });
        domain = Bounds {
            min: [x[0], y[0]],
            max: [x[1], y[1]],
        };
        if !state
            .dataset()
            .is_some_and(|dataset| domain.encloses(&Field::from(dataset).bounds()))
        {
            (job.field.x, job.field.y) = (Some(x), Some(y));
            if state.dataset().is_some() && job.levels.levels.is_none() && !levels.is_empty() {
                job.levels = Default::default();
                job.levels.levels = Some((joined(levels), Levels::list(levels.iter().copied())));
            }
        }
        Some(Self {
            source,
            job,
            picture: state.picture.clone(),
            domain,
        })
    }

    /// Writes a new file in the current folder, and returns its name.
    pub fn save(&self, extension: &str) -> Result<PathBuf> {
        let path = (1..)
            .map(|k| PathBuf::from(format!("isopleth-{k}.{extension}")))
            .find(|path| !path.exists())
            .unwrap_or_default();
        let (visible, levels, contourer) = (
            self.source.cropped(self.domain)?,
            self.job.levels.levels(),
            self.job.method.contourer(),
        );
        let dataset = if let Source::Data(dataset) = &self.source {
            Some(dataset.as_ref())
        } else {
            None
        };
        let crs = dataset.and_then(|dataset| dataset.crs());
        match extension {
            "geojson" if self.picture.style == Some(Style::Filled) => {
                contourer.bands(visible.field(), &levels)?.save(&path, crs)
            }
            "geojson" => contourer.lines(visible.field(), &levels)?.save(&path, crs),
            _ => self
                .picture
                .plot(dataset, contourer)
                .save(visible.field(), &levels, &path)
                .map(drop),
        }
        .map(|()| path)
    }

    pub fn words(&self) -> Vec<String> {
        let (
            JobArgs {
                field,
                levels,
                method,
                ..
            },
            picture,
        ) = (&self.job, &self.picture);
        let mut words = Words(vec!["isopleth".into(), "render".into()]);
        words
            .0
            .extend(field.file.iter().map(|path| path.display().to_string()));
        words.value("-e", field.expr.as_ref());
        [("-x", field.x), ("-y", field.y)]
            .into_iter()
            .for_each(|(flag, range)| {
                words.value(flag, range.map(|[from, to]| format!("{from}:{to}")))
            });
        field
            .param
            .iter()
            .for_each(|(name, value)| words.value("-p", Some(format!("{name}={value}"))));
        field
            .slice
            .iter()
            .for_each(|(name, index)| words.value("--slice", Some(format!("{name}={index}"))));
        words.value(
            "--gradient",
            field.gradient.as_ref().map(|names| names.join(",")),
        );
        words.value("-l", levels.levels.as_ref().map(|(text, _)| text));
        words.value("--colors", picture.colors.as_deref().map(joined));
        words.value("--colormap", picture.colormap);
        words.value(
            "--cells",
            method
                .cells
                .map(|[columns, rows]| format!("{columns}x{rows}")),
        );
        words.value(
            "--size",
            picture
                .size
                .map(|[width, height]| format!("{width}x{height}")),
        );
        let refine = |refine: &Refine| match refine {
            Refine::Auto => "auto".to_owned(),
            Refine::None => "none".to_owned(),
            Refine::Tests(tests) => joined(
                &tests
                    .iter()
                    .map(|&test| name_of(values::TESTS, test))
                    .collect::<Vec<_>>(),
            ),
        };
        words.value("--refine", method.refine.as_ref().map(refine));
        words.named("--as", values::LAYOUTS, field.layout);
        words.named("--decimal", values::DECIMALS, field.decimal);
        words.named("--decode", values::DECODINGS, field.decode);
        words.named("--backend", values::BACKENDS, method.backend);
        words.named("--interp", values::INTERPOLATIONS, method.interp);
        words.named("--saddle", values::SADDLES, method.saddle);
        words.named("--split", values::SPLITS, method.split);
        words.named("--trace", values::TRACES, method.trace);
        words.named("--style", values::STYLES, picture.style);
        words.all([
            ("--var", &field.var),
            ("--pde", &field.pde),
            ("--title", &picture.title),
        ]);
        words.all([
            ("--x-label", &picture.x_label),
            ("--y-label", &picture.y_label),
            ("--value-label", &picture.value_label),
        ]);
        words.all([
            ("--nodata", &field.nodata),
            ("--max-edge", &field.max_edge),
            ("-i", &levels.interval),
            ("--offset", &levels.offset),
        ]);
        words.all([
            ("--tolerance", &method.tolerance),
            ("--threshold", &method.threshold),
            ("--line-width", &picture.line_width),
        ]);
        words.all([
            ("--skip-rows", &field.skip_rows),
            ("-n", &levels.count),
            ("--budget", &method.budget),
            ("--index-every", &picture.index_every),
        ]);
        words.all([
            ("--search-depth", &method.search_depth),
            ("--max-depth", &method.max_depth),
            ("--upsample", &method.upsample),
        ]);
        words.all([
            ("--line-color", &picture.line_color),
            ("--background", &picture.background),
        ]);
        let switches = [
            ("--flip-y", field.flip_y),
            ("--wrap", field.wrap),
            ("--log", levels.log),
            ("--no-labels", picture.no_labels),
            ("--show-cells", picture.show_cells),
            ("--bare", picture.bare),
        ];
        words.0.extend(
            switches
                .into_iter()
                .filter(|(_, on)| *on)
                .map(|(flag, _)| flag.into()),
        );
        words.value("-o", Some("plot.png"));
        words.0
    }

    /// Quoted for this platform's usual shell.
    pub fn command(&self) -> String {
        let quote = |word: String| match word
            .chars()
            .all(|c| c.is_alphanumeric() || "-_.,:=/".contains(c))
            && !word.is_empty()
        {
            true => word,
            false => format!(
                "'{}'",
                word.replace('\'', if cfg!(windows) { "''" } else { r"'\''" })
            ),
        };
        self.words()
            .into_iter()
            .map(quote)
            .collect::<Vec<_>>()
            .join(" ")
    }
}

fn joined<T: Display>(items: &[T]) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join(",")
}

pub(super) fn name_of<T: PartialEq>(names: Names<T>, value: T) -> &'static str {
    names
        .iter()
        .find(|(_, known)| *known == value)
        .map_or("", |(name, _)| name)
}

struct Words(Vec<String>);

impl Words {
    fn value(&mut self, flag: &str, value: Option<impl Display>) {
        self.0.extend(
            value
                .into_iter()
                .flat_map(|value| [flag.to_owned(), value.to_string()]),
        );
    }

    fn named<T: PartialEq>(&mut self, flag: &str, names: Names<T>, value: Option<T>) {
        self.value(flag, value.map(|value| name_of(names, value)));
    }

    fn all<T: Display, const N: usize>(&mut self, options: [(&str, &Option<T>); N]) {
        options
            .into_iter()
            .for_each(|(flag, value)| self.value(flag, value.as_ref()));
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::cli::command::args::{Cli, Command};

    #[test]
    fn the_command_parses_back_to_the_same_view() {
        for (title, options) in crate::cli::viewer::state::gallery() {
            let (job, picture) = options().unwrap();
            let mut state = State::new(job, picture);
            state.camera.zoom_about([0.3, 0.8].into(), 1e6);
            let export = Export::of(&state, &[]).unwrap();
            let Command::Render { job, picture, .. } =
                Cli::try_parse_from(export.words()).unwrap().command
            else {
                panic!("{title}")
            };
            assert!(
                picture == state.picture
                    && job.levels == state.job.levels
                    && job.field.param == state.job.field.param,
                "{title}"
            );
            let (shown, [from, to]) = (state.camera.domain(), job.field.x.unwrap());
            assert!(
                (from - shown.min[0]).abs().max((to - shown.max[0]).abs()) < 1e-4 * shown.size()[0],
                "{title}"
            );
        }
    }
}
