//! Makes the exact picture of a view on another thread, and drops work that has gone stale.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::state::{Source, State};
use super::{Message, Post};
use crate::cli::command::args::{JobArgs, PictureArgs};
use crate::contour::Device;
use crate::error::{Error, Result};
use crate::field::EvaluationCounter;
use crate::gpu::Gpu;
use crate::levels::ValueRange;
use crate::math::Bounds;
use crate::plot::figure::{ColorRange, Drawing, Figure, Margins, Viewport};
use crate::plot::palette::Palette;
use crate::plot::render::painter::Painter;
use crate::plot::render::{canvas, software};
use crate::{Field, Levels, Report};

/// While drafts are being drawn, work waits for this long a pause, so as not to slow them.
const SETTLE: Duration = Duration::from_millis(120);
/// With no draft to show, stale work younger than this is finished: a late picture is better than none.
const GRACE: Duration = Duration::from_millis(300);
/// The ticks are written over this much of the map.
const TICK_MARGINS: Margins = Margins {
    left: 40.0,
    top: 0.0,
    right: 0.0,
    bottom: 20.0,
};

/// Everything that a picture depends on, in a form that is cheap to compare.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Shot {
    pub edition: u64,
    pub parameters: Vec<f64>,
    pub domain: Bounds,
    /// In pixels.
    pub size: [u32; 2],
    /// Pixels to a point.
    pub density: f32,
}

/// The exact picture of a shot.
pub(super) struct Exact {
    pub shot: Shot,
    pub pixels: Vec<[u8; 4]>,
    pub levels: Vec<f64>,
    pub palette: Palette,
    pub report: Report,
}

struct Request {
    serial: u64,
    shot: Shot,
    source: Source,
    job: JobArgs,
    picture: PictureArgs,
    drafted: bool,
}

pub(super) struct Worker {
    requests: mpsc::Sender<Request>,
    latest: Arc<AtomicU64>,
}

struct Studio {
    /// Draws the scene, unless the software rasteriser is to.
    gpu: Option<(Arc<Gpu>, Arc<Painter>)>,
    latest: Arc<AtomicU64>,
    /// A file's range, and the edition it was found for.
    range: Option<(u64, Option<ValueRange>)>,
}

impl Worker {
    pub fn start(gpu: Option<(Arc<Gpu>, Arc<Painter>)>, post: Post) -> Self {
        let ((requests, inbox), latest) = (mpsc::channel::<Request>(), Arc::new(AtomicU64::new(0)));
        let mut studio = Studio {
            gpu,
            latest: latest.clone(),
            range: None,
        };
        std::thread::spawn(move || {
            while let Ok(mut request) = inbox.recv() {
                while let Ok(newer) = inbox.recv_timeout(if request.drafted {
                    SETTLE
                } else {
                    Duration::ZERO
                }) {
                    request = newer;
                }
                match studio.draw(&request) {
                    Err(Error::Cancelled) => {}
                    drawn => post.send(Message::Drawn(drawn.map(Box::new))),
                }
            }
        });
        Self { requests, latest }
    }

    /// `drafted` says that the window has a draft of this shot to show meanwhile.
    pub fn request(&self, state: &State, shot: Shot, drafted: bool) {
        let serial = self.latest.fetch_add(1, Ordering::Relaxed) + 1;
        if let Some(source) = state.source.clone() {
            // The thread ends only when this sender is dropped.
            let _ = self.requests.send(Request {
                serial,
                shot,
                source,
                job: state.job.clone(),
                picture: state.picture.clone(),
                drafted,
            });
        }
    }
}

impl Studio {
    /// A formula's levels follow the view. A file's do only when it is zoomed well in, and no interval is set.
    fn levels(&mut self, request: &Request, visible: Field) -> Result<Levels> {
        let Source::Data(dataset) = &request.source else {
            return Ok(request.job.levels.levels());
        };
        let (edition, tally) = (request.shot.edition, EvaluationCounter::default());
        let range = || {
            let whole = match self.range {
                Some((known, range)) if known == edition => range,
                _ => {
                    self.range
                        .insert((edition, Field::from(dataset.as_ref()).range(&tally)?))
                        .1
                }
            };
            let seen = request
                .job
                .levels
                .interval
                .is_none()
                .then(|| visible.range(&tally))
                .transpose()?
                .flatten();
            Ok(whole.map(|whole| range_to_show(whole, seen)))
        };
        request
            .job
            .levels
            .levels()
            .resolve(false, range)
            .map(Levels::list)
    }

    fn draw(&mut self, request: &Request) -> Result<Exact> {
        let (serial, drafted, shot) = (request.serial, request.drafted, request.shot.clone());
        let (latest, start) = (self.latest.clone(), Instant::now());
        let hook = move |_| {
            if latest.load(Ordering::Relaxed) != serial && (drafted || start.elapsed() > GRACE) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let plot = request
            .picture
            .plot(None, request.job.method.contourer().on_progress(hook))
            .size(shot.size[0], shot.size[1])
            .bare(true);
        let visible = request.source.covering(shot.domain)?;
        let levels = self.levels(request, visible.field())?;
        let viewport = Viewport {
            domain: shot.domain,
            density: shot.density,
            margins: TICK_MARGINS,
            color_range: ColorRange::Fixed,
        };
        let figure = Figure::in_viewport(&plot, visible.field(), &levels, viewport)?;
        let Drawing {
            scene,
            palette,
            mut report,
        } = figure.draw(&Device::default())?;
        let pixels = match &self.gpu {
            Some((gpu, painter)) => canvas::render(gpu, painter, &scene)?,
            None => software::render(&scene),
        };
        report.contour_time = start.elapsed();
        Ok(Exact {
            shot,
            pixels,
            levels: figure.levels,
            palette,
            report,
        })
    }
}

/// The whole file's range, so that colours stay as it is panned, until that would leave the view nearly blank.
fn range_to_show(whole: ValueRange, seen: Option<ValueRange>) -> ValueRange {
    seen.filter(|seen| seen.min < seen.max && 3.0 * (seen.max - seen.min) < whole.max - whole.min)
        .unwrap_or(whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_follow_the_view_only_where_it_holds_little_of_the_range() {
        let (whole, plain) = (
            ValueRange::of([400.0, 850.0]).unwrap(),
            ValueRange::of([402.0, 412.0]),
        );
        assert_eq!(Some(range_to_show(whole, plain)), plain);
        for seen in [
            ValueRange::of([400.0, 700.0]),
            ValueRange::of([406.0]),
            None,
        ] {
            assert_eq!(range_to_show(whole, seen), whole);
        }
    }
}
