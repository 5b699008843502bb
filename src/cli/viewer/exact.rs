//! The exact picture of a view: the figure that `render` draws, in a viewport.

use std::ops::ControlFlow;
use std::time::Instant;

use super::state::ViewerState;
use super::viewed::{FieldPart, ViewedField};
use crate::cli::command::args::{JobArgs, PictureArgs};
use crate::contour::{Backend, Contourer, Device};
use crate::error::{Error, Result};
use crate::field::{EvaluationCounter, Field};
use crate::gpu::Adapter;
use crate::levels::{Levels, ValueRange};
use crate::math::Bounds;
use crate::plot::Plot;
use crate::plot::figure::{ColorRange, Figure, Margins, Viewport};
use crate::plot::output::rasterise;
use crate::plot::palette::Palette;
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
    pub field_serial: u64,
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
            field_serial: state.field_serial,
            parameters: parameters.collect(),
            domain: state.camera.domain(),
            size: map_size.map(|side| ((side * density).round() as u32).max(1)),
            density,
        }
    }

    /// With fewer pixels, if it has more along a side than a texture can.
    pub fn within(mut self, largest_side: u32) -> Self {
        let scale = largest_side as f32 / self.size[0].max(self.size[1]) as f32;
        if scale < 1.0 {
            let scaled = |side: u32| ((side as f32 * scale) as u32).clamp(1, largest_side);
            self.size = self.size.map(scaled);
            self.density *= scale;
        }
        self
    }

    fn viewport(&self) -> Viewport {
        Viewport {
            domain: self.domain,
            density: self.density,
            margins: TICK_MARGINS,
            color_range: ColorRange::Fixed,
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

impl PictureRequest {
    fn plot(&self, contourer: Contourer) -> Plot {
        let [width, height] = self.key.size;
        let plot = self.picture.plot(Plot::new(), contourer);
        plot.size(width, height).bare(true)
    }

    /// Its levels and colours, without contouring and without a pass over a file. `None` if the
    /// options are at fault, or need a range that the `earlier` picture of the field did not.
    pub fn legend_after(&self, earlier: &ExactPicture) -> Option<Legend> {
        let mut levels = self.job.levels.levels();
        let part = match self.field.dataset() {
            None => self.field.covering(self.key.domain).ok()?,
            Some(dataset) => {
                let known_range = || earlier.file_range.map(Some).ok_or(Error::Cancelled);
                let is_equation = false;
                levels = Levels::list(levels.resolve(is_equation, known_range).ok()?);
                FieldPart::Whole(dataset.into())
            }
        };
        let plot = self.plot(Contourer::new());
        let figure = Figure::in_viewport(&plot, part.field(), &levels, self.key.viewport()).ok()?;
        Some(Legend::of(&figure, figure.draft_palette()))
    }
}

/// What a picture's colours stand for.
#[derive(Clone)]
pub(super) struct Legend {
    pub levels: Vec<f64>,
    pub palette: Palette,
    /// Whether it shows where a condition holds, and not its values.
    pub is_region: bool,
}

impl Legend {
    fn of(figure: &Figure, palette: Palette) -> Self {
        Self {
            levels: figure.levels.clone(),
            palette,
            is_region: figure.is_region(),
        }
    }
}

pub(super) struct ExactPicture {
    pub key: PictureKey,
    /// Premultiplied.
    pub pixels: Vec<[u8; 4]>,
    pub legend: Legend,
    /// What a file's levels were chosen for, if they needed a range.
    file_range: Option<ValueRange>,
    pub report: Report,
}

/// The range of a whole file, which takes a pass over it to find.
#[derive(Clone, Copy)]
struct FileRange {
    field_serial: u64,
    range: Option<ValueRange>,
}

/// Makes exact pictures. It knows nothing of threads.
///
/// It never uses the window's device, on which no other thread may submit work while the surface
/// is being configured. Under `Auto` it opens one of its own if the window's is hardware, since
/// that cost is paid once for all the pictures.
pub(super) struct ExactRenderer {
    has_hardware: bool,
    file_range: Option<FileRange>,
    /// What the latest levels of a file were chosen for.
    range_of_levels: Option<ValueRange>,
}

impl ExactRenderer {
    pub fn beside(window_adapter: &Adapter) -> Self {
        Self::new(!window_adapter.is_software)
    }

    fn new(has_hardware: bool) -> Self {
        Self {
            has_hardware,
            file_range: None,
            range_of_levels: None,
        }
    }

    /// Whether it may call a driver for a job.
    pub fn uses_gpu(&self, job: &JobArgs) -> bool {
        match job.method.contourer().chosen_backend() {
            Backend::Auto => self.has_hardware,
            Backend::Gpu => true,
            Backend::Cpu => false,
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
        let plot = request.plot(request.job.method.contourer().on_progress(on_progress));
        let in_view = request.field.covering(key.domain)?;
        let levels = self.levels(request, in_view.field())?;
        let figure = Figure::in_viewport(&plot, in_view.field(), &levels, key.viewport())?;
        let draw_on = |device: &Device| {
            let drawing = figure.draw(device)?;
            let pixels = rasterise(&drawing.scene, device)?;
            Ok(((pixels, drawing.palette), drawing.report))
        };
        let ((pixels, palette), mut report) = if self.uses_gpu(&request.job) {
            match plot.on_device(draw_on) {
                // A device that was lost is opened afresh.
                Err(Error::Gpu(_)) => plot.on_device(draw_on),
                drawn => drawn,
            }
        } else {
            draw_on(&Device::default())
        }?;

        report.contour_time = start.elapsed();
        Ok(ExactPicture {
            key: key.clone(),
            pixels,
            legend: Legend::of(&figure, palette),
            file_range: self.range_of_levels.take(),
            report,
        })
    }

    /// A formula's levels follow the view. A file's do only when it is zoomed well in, and no
    /// interval is set.
    fn levels(&mut self, request: &PictureRequest, in_view: Field<'_>) -> Result<Levels> {
        self.range_of_levels = None;
        let rule = request.job.levels.levels();
        let Some(dataset) = request.field.dataset() else {
            return Ok(rule);
        };
        let find_range = || {
            let Some(whole) = self.range_of_file(dataset.into(), request.key.field_serial)? else {
                return Ok(None);
            };
            let seen = match request.job.levels.interval {
                Some(_) => None,
                None => in_view.range(&EvaluationCounter::default())?,
            };
            self.range_of_levels = Some(range_for_levels(whole, seen));
            Ok(self.range_of_levels)
        };
        let is_equation = false;
        rule.resolve(is_equation, find_range).map(Levels::list)
    }

    fn range_of_file(&mut self, whole: Field<'_>, field_serial: u64) -> Result<Option<ValueRange>> {
        if let Some(known) = self.file_range
            && known.field_serial == field_serial
        {
            return Ok(known.range);
        }
        let range = whole.range(&EvaluationCounter::default())?;
        self.file_range = Some(FileRange {
            field_serial,
            range,
        });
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

    fn request(state: &ViewerState) -> PictureRequest {
        PictureRequest {
            key: PictureKey::of(state, [MAP_SIDE as f32; 2], 1.0),
            field: state.field.clone().unwrap(),
            job: state.job.clone(),
            picture: state.picture.clone(),
        }
    }

    fn exact_picture(state: &ViewerState) -> ExactPicture {
        let has_hardware = false;
        ExactRenderer::new(has_hardware)
            .draw(&request(state), |_| ControlFlow::Continue(()))
            .unwrap()
    }

    #[test]
    fn a_draft_has_the_new_levels_and_fills_that_the_exact_picture_will() {
        let mut state = FanFile::curvilinear().first_view();
        let earlier = exact_picture(&state);
        state.job.levels.count = Some(30);
        let drafted = request(&state).legend_after(&earlier).unwrap();
        let exact = exact_picture(&state).legend;
        assert_ne!(drafted.levels, earlier.legend.levels);
        assert_eq!(drafted.levels, exact.levels);
        assert_eq!(drafted.palette.fills, exact.palette.fills);
    }

    #[test]
    fn a_map_wider_than_a_texture_has_fewer_pixels() {
        let state = FanFile::curvilinear().first_view();
        let key = PictureKey::of(&state, [8192.0, 100.0], 2.0);
        assert_eq!(key.clone().within(16384), key);
        assert_eq!(
            key.within(8192),
            PictureKey::of(&state, [8192.0, 100.0], 1.0)
        );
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
