//! Contours a field with no more work than a picture can show.
//!
//! Only a grid with far more cells than the picture has pixels is treated specially:
//!
//! - A smooth or upsampled surface would look like the linear one, which is drawn in its place.
//! - Where its lines would be denser than pixels it is averaged down first, and what averaging
//!   would erase (a narrow peak, pit, ridge or hole) is put back.
//!
//! The report speaks of the field and the options that the caller gave.

mod average;
mod bands;
mod coarsening;
mod restore;

use self::bands::BandFinder;
use self::coarsening::Coarsening;
use super::scene::View;
use crate::contour::{Contourer, Device, Goal, Request, Traced};
use crate::error::Result;
use crate::extract::{Interpolation, Saddle};
use crate::field::{Field, FieldKind, Frame, Grid, StreamedGrid, upsampled_frame};
use crate::notice::{Notice, NoticeKind, Setting, message};

/// Averaging takes as long as scanning, so it pays only if it saves about this many crossings for
/// each pixel.
const DENSE_CROSSINGS: f64 = 0.5;

/// A grid whose columns and rows are straight.
#[derive(Clone, Copy)]
enum StraightGrid<'a> {
    Held(&'a Grid<'a>),
    Streamed(&'a dyn StreamedGrid),
}

impl<'a> StraightGrid<'a> {
    fn of(field: Field<'a>) -> Option<Self> {
        let grid = match field.kind {
            FieldKind::Grid(grid) => Self::Held(grid),
            FieldKind::Streamed(grid) => Self::Streamed(grid),
            _ => return None,
        };
        grid.frame().curvilinear().is_none().then_some(grid)
    }

    fn frame(self) -> &'a Frame {
        match self {
            Self::Held(grid) => &grid.frame,
            Self::Streamed(grid) => grid.frame(),
        }
    }
}

/// Runs the pipeline for a picture that shows `view`.
pub(super) fn trace(request: Request, view: &View) -> Result<Traced> {
    let Some(grid) = StraightGrid::of(request.field) else {
        return request.trace();
    };
    let Some(coarsening) = Coarsening::for_view(grid.frame(), view) else {
        return request.trace();
    };
    let finer_surface = finer_surface(request.contourer);
    if finer_surface.is_some() && !coarsening.is_on_both_axes() {
        // Along the other axis, the surface between samples can be seen.
        return request.trace();
    }

    let mut notices = check_options(request, grid.frame())?;
    if let Some(setting) = finer_surface {
        let message = message![
            setting,
            " has no effect at this size, since the grid's cells are smaller than pixels"
        ];
        notices.push(Notice::new(NoticeKind::NoEffect, message));
    }
    let linear = Request {
        contourer: &linear_options(request.contourer),
        ..request
    };
    let mut traced = trace_linear(linear, grid, &coarsening, view)?;
    for notice in notices {
        traced.report.add_notice(notice);
    }
    Ok(traced)
}

/// Says that the picture leaves out part of what is in the field.
pub(super) fn too_fine_notice() -> Notice {
    let sentence = "in places the field is rougher than this size can show, so its finest detail \
                    is left out";
    Notice::new(NoticeKind::Omitted, sentence)
}

fn trace_linear(
    request: Request,
    grid: StraightGrid,
    coarsening: &Coarsening,
    view: &View,
) -> Result<Traced> {
    let bands = BandFinder::new(request.levels, request.contourer.ties);
    // A streamed grid is always averaged, since looking at it first would mean reading it twice.
    if let StraightGrid::Held(grid) = grid
        && bands.estimate_crossings(grid) < DENSE_CROSSINGS * f64::from(view.area.pixel_count())
    {
        return request.trace();
    }

    let mut averages = average::average(grid, coarsening, bands)?;
    let restoration = restore::restore(&mut averages, bands);
    let [width, height] = coarsening.size();
    let coarse = Grid::from_vec(averages.values, width, height)?
        .placed(coarsening.placement(grid.frame()))?;
    let coarse_request = Request {
        field: Field::from(&coarse),
        ..request
    };
    let mut traced = coarse_request.trace()?;
    if !traced.network.has_lines() {
        // Only the grid itself can tell whether it crosses no level, and why.
        return request.trace();
    }
    traced.report.cells = grid.frame().cells();
    if restoration == restore::Restoration::Partial {
        traced.report.add_notice(too_fine_notice());
    }
    Ok(traced)
}

/// The setting that asks for more than linear cells between the samples, if there is one.
fn finer_surface(contourer: &Contourer) -> Option<Setting> {
    let method = &contourer.method;
    if method.interpolation.is_some() {
        Some(Setting::Interpolation)
    } else if method.upsample.is_some_and(|factor| factor != 1) {
        Some(Setting::Upsample)
    } else {
        None
    }
}

/// Refuses the options that the grid would refuse, and notes those that it would not use.
///
/// Preparing a smooth surface copies the samples, so one cell of the same extent stands in.
fn check_options(request: Request, frame: &Frame) -> Result<Vec<Notice>> {
    let method = &request.contourer.method;
    if let (Some(factor), None) = (method.upsample, method.interpolation) {
        upsampled_frame(frame, factor)?;
    }
    let bounds = frame.bounds();
    let [x, y] = [0, 1].map(|axis| [bounds.min[axis], bounds.max[axis]]);
    let one_cell = Grid::new(&[0.0; 4], 2, 2)?.with_axes(&x, &y)?;
    let mut without_progress = Contourer::new();
    without_progress.method = method.clone();
    let trial = Request {
        field: Field::from(&one_cell),
        levels: &[1.0],
        contourer: &without_progress,
        device: &Device::default(),
        goal: Goal::Picture {
            pixels_per_unit: [1.0; 2],
            show_cells: false,
        },
        ..request
    };
    let mut notices = trial.trace()?.report.typed_notices;
    notices.retain(|notice| notice.kind() == NoticeKind::NoEffect);
    Ok(notices)
}

/// Just the options that a linear grid uses, so that no other is noted a second time.
fn linear_options(contourer: &Contourer) -> Contourer {
    let given = &contourer.method;
    let mut linear = contourer.clone();
    linear.method = Default::default();
    if given.interpolation.unwrap_or_default() == Interpolation::Linear {
        linear.method.split = given.split;
        linear.method.corner_triangles = given.corner_triangles;
    }
    if linear.method.split.is_none() {
        linear.method.saddle = given.saddle.filter(|rule| *rule != Saddle::Probe);
    }
    linear
}
