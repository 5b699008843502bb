//! The view as the options that select it, and saving it to a file.

use std::path::{Path, PathBuf};

use super::render_command::{RenderCommand, comma_separated};
use super::state::ViewerState;
use super::viewed::ViewedField;
use crate::cli::command::args::{JobArgs, LevelArgs, PictureArgs};
use crate::error::Result;
use crate::field::Field;
use crate::io::Dataset;
use crate::levels::Levels;
use crate::math::Bounds;
use crate::math::digits::coordinate;
use crate::notice::Notice;
use crate::plot::Style;
use crate::report::Report;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ExportFormat {
    Png,
    Svg,
    GeoJson,
}

impl ExportFormat {
    pub const ALL: [Self; 3] = [Self::Png, Self::Svg, Self::GeoJson];

    pub fn name(self) -> &'static str {
        match self {
            Self::Png => "PNG",
            Self::Svg => "SVG",
            Self::GeoJson => "GeoJSON",
        }
    }

    /// The first name of the form `isopleth-N` that the current folder does not have.
    fn free_path(self) -> PathBuf {
        let extension = self.name().to_lowercase();
        (1..)
            .map(|number| PathBuf::from(format!("isopleth-{number}.{extension}")))
            .find(|path| !path.exists())
            .unwrap_or_default()
    }
}

pub(super) struct SavedFile {
    pub path: PathBuf,
    /// Those of the run that made it, which is not the run that made the window's picture.
    pub notices: Vec<Notice>,
}

/// A view, as the options that select it.
pub(super) struct ExportedView {
    field: ViewedField,
    job: JobArgs,
    picture: PictureArgs,
    /// What the job's `-x` and `-y` say, or a rectangle round all the data.
    domain: Bounds,
}

impl ExportedView {
    /// `None` if the window shows nothing.
    pub fn of(state: &ViewerState, shown_levels: &[f64]) -> Option<Self> {
        let mut view = Self {
            field: state.field.clone()?,
            job: state.job.clone(),
            picture: state.picture.clone(),
            domain: with_few_digits(state.camera.domain()),
        };
        match state.dataset() {
            None => view.write_domain_in_options(),
            Some(dataset) if view.domain.encloses(&Field::from(dataset).bounds()) => {}
            Some(_) => {
                view.stay_within_first_crop();
                view.write_domain_in_options();
                view.keep_levels(shown_levels);
            }
        }
        Some(view)
    }

    /// The window has only what was read, but the command would read the file again.
    fn stay_within_first_crop(&mut self) {
        let Bounds { min, max } = &mut self.domain;
        for (axis, crop) in [self.job.field.x, self.job.field.y].into_iter().enumerate() {
            if let Some([from, to]) = crop {
                min[axis] = min[axis].max(from);
                max[axis] = max[axis].min(to);
            }
        }
    }

    fn write_domain_in_options(&mut self) {
        let Bounds { min, max } = self.domain;
        self.job.field.x = Some([min[0], max[0]]);
        self.job.field.y = Some([min[1], max[1]]);
    }

    /// A crop of a file would choose levels of its own.
    fn keep_levels(&mut self, shown: &[f64]) {
        if self.job.levels.levels.is_none() && !shown.is_empty() {
            let levels = Levels::list(shown.iter().copied());
            self.job.levels = LevelArgs {
                levels: Some((comma_separated(shown), levels)),
                ..LevelArgs::default()
            };
        }
    }

    pub fn render_command(&self) -> RenderCommand {
        RenderCommand::new(&self.job, &self.picture)
    }

    /// Writes a new file in the current folder.
    pub fn save(&self, format: ExportFormat) -> Result<SavedFile> {
        let path = format.free_path();
        let report = self.save_as(format, &path)?;
        let notices = report.typed_notices().to_vec();
        Ok(SavedFile { path, notices })
    }

    fn save_as(&self, format: ExportFormat, path: &Path) -> Result<Report> {
        let part = self.field.cropped(self.domain)?;
        let levels = self.job.levels.levels();
        let contourer = self.job.method.contourer();
        let dataset = self.field.dataset();
        let crs = dataset.and_then(Dataset::crs);
        match format {
            ExportFormat::Png | ExportFormat::Svg => {
                let plot = self.picture.plot(self.field.default_plot(), contourer);
                plot.save(part.field(), &levels, path)
            }
            ExportFormat::GeoJson if self.picture.style == Some(Style::Filled) => {
                let bands = contourer.bands(part.field(), &levels)?;
                bands.save(path, crs)?;
                Ok(bands.report().clone())
            }
            ExportFormat::GeoJson => {
                let lines = contourer.lines(part.field(), &levels)?;
                lines.save(path, crs)?;
                Ok(lines.report().clone())
            }
        }
    }
}

/// Rounded by much less than a pixel, so that the command is short.
fn with_few_digits(domain: Bounds) -> Bounds {
    let rounded = |corner: [f64; 2]| {
        [0, 1].map(|axis| {
            let text = coordinate(corner[axis], domain.size()[axis]);
            text.parse().unwrap_or(corner[axis])
        })
    };
    Bounds {
        min: rounded(domain.min),
        max: rounded(domain.max),
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::super::fixtures::{FanFile, MAP_SIDE};
    use super::super::gallery::Example;
    use super::*;
    use crate::cli::command::args::{Cli, Command, FieldArgs};

    const MAP_CENTRE: [f64; 2] = [MAP_SIDE as f64 / 2.0; 2];

    /// The options that the copied command has, when it is parsed.
    fn copied_options(state: &ViewerState, shown_levels: &[f64]) -> (JobArgs, PictureArgs) {
        let view = ExportedView::of(state, shown_levels).unwrap();
        let command = view.render_command();
        match Cli::try_parse_from(command.words()).unwrap().command {
            Command::Render { job, picture, .. } => (job, picture),
            _ => panic!("{command}"),
        }
    }

    #[test]
    fn the_command_parses_back_to_the_same_view() {
        for example in Example::all() {
            let title = example.title();
            let (job, picture) = example.options().unwrap();
            let mut state = ViewerState::new(job, picture);
            state.camera.zoom_about([0.3, 0.8].into(), 1e6);

            let (job, picture) = copied_options(&state, &[]);
            assert!(picture == state.picture, "{title}");
            assert!(job.levels == state.job.levels, "{title}");
            assert_eq!(job.field.param, state.job.field.param, "{title}");
            let shown = state.camera.domain();
            let [from, to] = job.field.x.unwrap();
            let error = (from - shown.min[0]).abs().max((to - shown.max[0]).abs());
            assert!(error < 1e-4 * shown.size()[0], "{title}");
        }
    }

    #[test]
    fn the_first_view_of_a_file_needs_no_crop_and_no_levels() {
        let state = FanFile::curvilinear().first_view();
        let (job, _) = copied_options(&state, &[20.0, 30.0]);
        assert_eq!(job.field.file, state.job.field.file);
        assert_eq!([job.field.x, job.field.y], [None, None]);
        assert!(job.levels == LevelArgs::default());
    }

    /// Saves the view of `file`, runs the copied command, and compares what they write.
    fn assert_command_draws_saved_picture(file: &FanFile, state: &ViewerState) {
        let shown_levels = [28.0, 31.0];
        let saved = file.folder.path().join("saved.svg");
        let view = ExportedView::of(state, &shown_levels).unwrap();
        let report = view.save_as(ExportFormat::Svg, &saved).unwrap();
        assert!(report.lines >= shown_levels.len() as u64);

        let (job, picture) = copied_options(state, &shown_levels);
        assert!(job.field.x.is_some());
        let rendered = file.folder.path().join("rendered.svg");
        let command = Command::Render {
            output: rendered.clone(),
            job,
            picture,
        };
        crate::cli::command::run(command, None).unwrap();
        assert!(std::fs::read(saved).unwrap() == std::fs::read(rendered).unwrap());
    }

    #[test]
    fn the_command_draws_the_saved_picture_of_part_of_a_file() {
        for file in [FanFile::curvilinear(), FanFile::scattered()] {
            let mut state = file.first_view();
            state.camera.zoom_about(MAP_CENTRE.into(), 4.0);
            assert_command_draws_saved_picture(&file, &state);
        }
    }

    #[test]
    fn the_command_reads_no_more_of_a_file_than_the_window_did() {
        let file = FanFile::curvilinear();
        let mut state = file.first_view_with(FieldArgs {
            x: Some([8.0, 12.0]),
            ..FieldArgs::default()
        });
        state.camera.zoom_about(MAP_CENTRE.into(), 1.2);
        assert!(state.camera.domain().min[0] < 7.0);
        assert_command_draws_saved_picture(&file, &state);
    }
}
