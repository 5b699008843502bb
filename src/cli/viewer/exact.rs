//! The exact picture of a view: the figure that `render` draws, in a viewport.

use std::ops::ControlFlow;
use std::time::Instant;

use super::state::ViewerState;
use super::surface::Graphics;
use super::viewed::ViewedField;
use crate::cli::command::args::{JobArgs, PictureArgs};
use crate::contour::Device;
use crate::error::Result;
use crate::field::{EvaluationCounter, Field};
use crate::levels::{Levels, ValueRange};
use crate::math::Bounds;
use crate::plot::Plot;
use crate::plot::figure::{ColorRange, Figure, Margins, Viewport};
use crate::plot::palette::Palette;
use crate::plot::render::{canvas, software};
use crate::plot::scene::Scene;
use crate::report::Report;

/// The ticks are written over this much of the map, so labels keep out of it.
const TICK_MARGINS: Margins = Margins {
    left: 40.0,
    top: 0.0,
    right: 0.0,
    bottom: 20.0,
};
/// A view with less than this share of a file's range would have only a few of its levels.
const NARROW_RANGE: f64 = 1.0 / 3.0;

/// Everything that a picture depends on, in a form that is cheap to compare.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PictureKey {
    /// Stands for the field and the options: see [`ViewerState::edition`].
    pub edition: u64,
    parameters: Vec<f64>,
    pub domain: Bounds,
    /// In pixels.
    pub size: [u32; 2],
    /// Pixels to a point.
    density: f32,
}

impl PictureKey {
    /// `map_size` is in points.
    pub fn of(state: &ViewerState, map_size: [f32; 2], density: f32) -> Self {
        let parameters = state.job.field.param.iter().map(|&(_, value)| value);
        Self {
            edition: state.edition,
            parameters: parameters.collect(),
            domain: state.camera.domain(),
            size: map_size.map(|side| ((side * density).round() as u32).max(1)),
            density,
        }
    }
}

/// All that it takes to draw a picture on another thread.
pub(super) struct PictureRequest {
    pub key: PictureKey,
    pub field: ViewedField,
    pub job: JobArgs,
    pub picture: PictureArgs,
}

pub(super) struct ExactPicture {
    pub key: PictureKey,
    /// Premultiplied.
    pub pixels: Vec<[u8; 4]>,
    pub levels: Vec<f64>,
    pub palette: Palette,
    /// Whether it shows where a condition holds, and not its values.
    pub is_region: bool,
    pub report: Report,
}

/// What turns a scene into pixels.
pub(super) enum Rasteriser {
    Software,
    /// The window's own device.
    Gpu(Graphics),
}

impl Rasteriser {
    fn render(&self, scene: &Scene) -> Result<Vec<[u8; 4]>> {
        match self {
            Self::Software => Ok(software::render(scene)),
            Self::Gpu(graphics) => canvas::render(&graphics.gpu, &graphics.painter, scene),
        }
    }
}

/// The range of a whole file, which takes a pass over it to find.
#[derive(Clone, Copy)]
struct FileRange {
    edition: u64,
    range: Option<ValueRange>,
}

/// Contours on the CPU, and draws with its rasteriser. It knows nothing of threads.
pub(super) struct ExactRenderer {
    rasteriser: Rasteriser,
    file_range: Option<FileRange>,
}

impl ExactRenderer {
    pub fn new(rasteriser: Rasteriser) -> Self {
        Self {
            rasteriser,
            file_range: None,
        }
    }

    /// `on_progress` is the contourer's hook, by which the work can be cancelled.
    pub fn draw(
        &mut self,
        request: &PictureRequest,
        on_progress: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Result<ExactPicture> {
        let start = Instant::now();
        let key = &request.key;
        let contourer = request.job.method.contourer().on_progress(on_progress);
        let plot = request.picture.plot(Plot::new(), contourer);
        let plot = plot.size(key.size[0], key.size[1]).bare(true);
        let viewport = Viewport {
            domain: key.domain,
            density: key.density,
            margins: TICK_MARGINS,
            color_range: ColorRange::Fixed,
        };
        let in_view = request.field.covering(key.domain)?;
        let levels = self.levels(request, in_view.field())?;
        let figure = Figure::in_viewport(&plot, in_view.field(), &levels, viewport)?;
        let drawing = figure.draw(&Device::default())?;
        let pixels = self.rasteriser.render(&drawing.scene)?;

        let mut report = drawing.report;
        report.contour_time = start.elapsed();
        Ok(ExactPicture {
            key: key.clone(),
            pixels,
            is_region: figure.is_region(),
            levels: figure.levels,
            palette: drawing.palette,
            report,
        })
    }

    /// A formula's levels follow the view. A file's do only when it is zoomed well in, and no
    /// interval is set.
    fn levels(&mut self, request: &PictureRequest, in_view: Field<'_>) -> Result<Levels> {
        let rule = request.job.levels.levels();
        let Some(dataset) = request.field.dataset() else {
            return Ok(rule);
        };
        let find_range = || {
            let Some(whole) = self.range_of_file(dataset.into(), request.key.edition)? else {
                return Ok(None);
            };
            let seen = match request.job.levels.interval {
                Some(_) => None,
                None => in_view.range(&EvaluationCounter::default())?,
            };
            Ok(Some(range_for_levels(whole, seen)))
        };
        let is_equation = false;
        rule.resolve(is_equation, find_range).map(Levels::list)
    }

    fn range_of_file(&mut self, whole: Field<'_>, edition: u64) -> Result<Option<ValueRange>> {
        if let Some(known) = self.file_range
            && known.edition == edition
        {
            return Ok(known.range);
        }
        let range = whole.range(&EvaluationCounter::default())?;
        self.file_range = Some(FileRange { edition, range });
        Ok(range)
    }
}

/// The whole file's range, so that colours stay as it is panned, until that would leave the view
/// nearly blank.
fn range_for_levels(whole: ValueRange, seen: Option<ValueRange>) -> ValueRange {
    let width = |range: ValueRange| range.max - range.min;
    match seen {
        Some(seen) if 0.0 < width(seen) && width(seen) < NARROW_RANGE * width(whole) => seen,
        _ => whole,
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixtures::{FanFile, MAP_SIDE};
    use super::*;
    use crate::contour::Backend;

    fn exact_picture(state: &ViewerState) -> ExactPicture {
        let request = PictureRequest {
            key: PictureKey::of(state, [MAP_SIDE as f32; 2], 1.0),
            field: state.field.clone().unwrap(),
            job: state.job.clone(),
            picture: state.picture.clone(),
        };
        ExactRenderer::new(Rasteriser::Software)
            .draw(&request, |_| ControlFlow::Continue(()))
            .unwrap()
    }

    #[test]
    fn levels_follow_the_view_only_where_it_holds_little_of_the_range() {
        let whole = ValueRange::of([400.0, 850.0]).unwrap();
        let plain = ValueRange::of([402.0, 412.0]).unwrap();
        assert_eq!(range_for_levels(whole, Some(plain)), plain);

        let hills = ValueRange::of([400.0, 700.0]);
        let lake = ValueRange::of([406.0]);
        for seen in [hills, lake, None] {
            assert_eq!(range_for_levels(whole, seen), whole);
        }
    }

    #[test]
    fn the_window_has_the_pixels_of_a_bare_render() {
        let mut job = JobArgs::default();
        job.field.expr = Some("sin(x) cos(y) + 0.1x".into());
        job.method.backend = Some(Backend::Cpu);
        let picture = PictureArgs {
            size: Some([MAP_SIDE; 2]),
            // A picture's own lines are thinner when it is small.
            line_width: Some(1.0),
            no_labels: true,
            bare: true,
            ..PictureArgs::default()
        };
        let subject = job.field.open(usize::MAX).unwrap();
        let plot = picture.plot(Plot::new(), job.method.contourer());
        let rendered = plot.image(subject.field(), &job.levels.levels()).unwrap();

        let mut state = ViewerState::new(job, picture);
        state.camera.resize([f64::from(MAP_SIDE); 2].into());
        assert!(exact_picture(&state).pixels == rendered.pixels());
    }

    #[test]
    fn a_curvilinear_grid_is_drawn_where_it_has_values_however_far_it_is_zoomed() {
        const PAPER: [u8; 4] = [255; 4];
        let side = MAP_SIDE as usize;
        // On the fan's outer edge, and in the empty corner beyond it.
        for target in [[14.1, 14.1], [19.5, 19.5]] {
            let mut state = FanFile::curvilinear().first_view();
            state.picture.no_labels = true;
            for _ in 0..4 {
                let pixels = exact_picture(&state).pixels;
                for [column, row] in [[20, 380], [150, 250], [250, 300], [380, 20]] {
                    let position = [column as f64 + 0.5, row as f64 + 0.5];
                    let point = state.camera.point_at(position.into()).into();
                    let is_outside = state.field.as_ref().unwrap().value_at(point).is_nan();
                    assert_eq!(
                        pixels[row * side + column] == PAPER,
                        is_outside,
                        "{point:?}"
                    );
                }
                let position = state.camera.position_of(target.into());
                state.camera.zoom_about(position, 5.0);
            }
        }
    }
}
