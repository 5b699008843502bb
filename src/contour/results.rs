//! Running a [`Contourer`] for lines or bands.

use std::time::{Duration, Instant};

use super::device::Device;
use super::pipeline::{BatchSink, Goal, Request, Traced};
use super::{Contourer, notices};
use crate::error::{Result, require};
use crate::field::{EvaluationCounter, Field};
use crate::geometry::{Bands, Lines, ShapeKind, Shapes, add_polygons, join_fragments};
use crate::levels::Levels;
use crate::report::Report;

/// The band of a region's signed field that lies above its one level.
const INSIDE: usize = 1;

/// The contour lines of a field, with the default options.
///
/// # Errors
/// As [`Contourer::lines`].
pub fn lines<'a>(field: impl Into<Field<'a>>, levels: &Levels) -> Result<Lines> {
    Contourer::new().lines(field, levels)
}

/// The filled bands of a field, with the default options.
///
/// # Errors
/// As [`Contourer::bands`].
pub fn bands<'a>(field: impl Into<Field<'a>>, levels: &Levels) -> Result<Bands> {
    Contourer::new().bands(field, levels)
}

/// [`Lines`] or [`Bands`]. No other type can implement it.
#[expect(private_bounds, reason = "the private supertrait seals it")]
pub trait Contours: FromShapes {}

impl Contours for Lines {}
impl Contours for Bands {}

pub(crate) trait FromShapes: Sized {
    const KIND: ShapeKind;

    fn from_shapes(shapes: Shapes, levels: Vec<f64>, report: Report) -> Self;
}

impl FromShapes for Lines {
    const KIND: ShapeKind = ShapeKind::Lines;

    fn from_shapes(shapes: Shapes, levels: Vec<f64>, report: Report) -> Self {
        let report = with_counts(report, &shapes);
        Self::new(shapes, levels, report)
    }
}

impl FromShapes for Bands {
    const KIND: ShapeKind = ShapeKind::Bands;

    fn from_shapes(shapes: Shapes, levels: Vec<f64>, report: Report) -> Self {
        let report = with_counts(report, &shapes);
        Self::new(shapes, levels, report)
    }
}

fn with_counts(mut report: Report, shapes: &Shapes) -> Report {
    report.lines = shapes.path_count() as u64;
    report.points = shapes.point_count() as u64;
    report
}

/// Which shapes to make of a network.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    All(ShapeKind),
    OneBand(usize),
}

impl Wanted {
    fn kind(self) -> ShapeKind {
        match self {
            Self::All(kind) => kind,
            Self::OneBand(_) => ShapeKind::Bands,
        }
    }
}

impl Traced {
    pub(super) fn into_shapes(self, wanted: Wanted) -> (Shapes, Report) {
        let Self {
            network,
            finished_polygons,
            mut report,
            ..
        } = self;
        let (mut polygons, bands) = match wanted {
            Wanted::All(ShapeKind::Lines) => {
                let mut lines = network.into_lines();
                if let Some(size) = self.fragment_size {
                    lines = join_fragments(lines, size);
                }
                return (lines, report);
            }
            Wanted::All(ShapeKind::Bands) => (finished_polygons, 0..network.level_count + 1),
            Wanted::OneBand(band) => (finished_polygons.only_band(band as u32), band..band + 1),
        };
        let mut breaches = Vec::new();
        add_polygons(&network, bands, &mut polygons, &mut breaches);
        if let Wanted::All(_) = wanted {
            // Each line is in the bands on both its sides.
            report.gpu_points *= 2;
        }
        // Borders that run along each other cancel, and are in no polygon.
        report.gpu_points = report.gpu_points.min(polygons.point_count() as u64);
        notices::report_breaches(breaches, network.bounds, &mut report);
        (polygons, report)
    }
}

/// A field and its levels, from the moment that a caller asked for its contours.
struct Run<'a> {
    contourer: &'a Contourer,
    field: Field<'a>,
    levels: Vec<f64>,
    evaluations: EvaluationCounter,
    start: Instant,
}

impl<'a> Run<'a> {
    fn new(contourer: &'a Contourer, field: Field<'a>, levels: &Levels) -> Result<Self> {
        let start = Instant::now();
        let evaluations = EvaluationCounter::default();
        let field = field.at_levels(levels);
        let levels = levels.resolve(field.is_equation(), || field.range(&evaluations))?;
        Ok(Self {
            contourer,
            field,
            levels,
            evaluations,
            start,
        })
    }

    fn shapes(&self, wanted: Wanted, sink: Option<BatchSink>) -> Result<(Shapes, Report)> {
        let wanted = match wanted {
            Wanted::All(ShapeKind::Bands) if self.field.is_region() => Wanted::OneBand(INSIDE),
            _ => wanted,
        };
        let request = Request {
            field: self.field,
            levels: &self.levels,
            contourer: self.contourer,
            device: &Device::for_geometry(self.contourer)?,
            evaluations: &self.evaluations,
            goal: Goal::Shapes(wanted.kind()),
        };
        let (shapes, mut report) = request.trace_in_batches(sink)?.into_shapes(wanted);
        self.contourer.progress().reached(1.0)?;
        report.contour_time = self.start.elapsed().saturating_sub(report.device_time);
        Ok((shapes, report))
    }

    fn whole<T: FromShapes>(self, wanted: Wanted) -> Result<T> {
        let (shapes, report) = self.shapes(wanted, None)?;
        Ok(T::from_shapes(shapes, self.levels, report))
    }

    fn in_batches<T: FromShapes>(self, mut take: impl FnMut(T) -> Result<()>) -> Result<Report> {
        let mut early_lines = 0;
        let mut early_points = 0;
        let mut time_in_take = Duration::ZERO;
        let mut take_early = |shapes: Shapes| {
            early_lines += shapes.path_count() as u64;
            early_points += shapes.point_count() as u64;
            let start = Instant::now();
            take(T::from_shapes(
                shapes,
                self.levels.clone(),
                Report::default(),
            ))?;
            time_in_take += start.elapsed();
            Ok(())
        };
        let (last, mut report) = self.shapes(Wanted::All(T::KIND), Some(&mut take_early))?;
        report.contour_time = report.contour_time.saturating_sub(time_in_take);

        let mut total = with_counts(report.clone(), &last);
        total.lines += early_lines;
        total.points += early_points;
        take(T::from_shapes(last, self.levels, report))?;
        Ok(total)
    }
}

impl Contourer {
    /// The field's contour lines.
    ///
    /// # Errors
    /// If the levels or an option are out of range, the GPU was asked for and is absent or fails,
    /// or the progress hook cancels.
    pub fn lines<'a>(&self, field: impl Into<Field<'a>>, levels: &Levels) -> Result<Lines> {
        Run::new(self, field.into(), levels)?.whole(Wanted::All(ShapeKind::Lines))
    }

    /// The field's filled bands. Their borders are its lines, bit for bit.
    ///
    /// # Errors
    /// As [`lines`](Self::lines).
    pub fn bands<'a>(&self, field: impl Into<Field<'a>>, levels: &Levels) -> Result<Bands> {
        Run::new(self, field.into(), levels)?.whole(Wanted::All(ShapeKind::Bands))
    }

    /// The polygons of the one band from `lower` to `upper`. An infinite limit leaves that end
    /// open.
    ///
    /// ```
    /// # use isopleth::{Contourer, Grid};
    /// let grid = Grid::new(&[0, 0, 0, 0, 4, 0, 0, 0, 0], 3, 3)?;
    /// let ring = Contourer::new().band(&grid, 1.0, 2.0)?;
    /// assert!(ring.len() == 1 && ring.iter().all(|polygon| polygon.holes().len() == 1));
    /// # Ok::<(), isopleth::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`lines`](Self::lines), or if `lower` is not less than `upper`.
    pub fn band<'a>(&self, field: impl Into<Field<'a>>, lower: f64, upper: f64) -> Result<Bands> {
        require!(
            lower < upper,
            "a band's lower limit must be less than its upper one"
        );
        let levels = Levels::list([lower, upper].into_iter().filter(|limit| limit.is_finite()));
        let band = usize::from(lower.is_finite());
        Run::new(self, field.into(), &levels)?.whole(Wanted::OneBand(band))
    }

    /// Gives the field's lines to `take` in batches. From a file that is streamed, lines come as
    /// they close, so they need not all be in memory. Otherwise there is one batch.
    ///
    /// # Errors
    /// As [`lines`](Self::lines), or whatever `take` returns.
    pub fn stream_lines<'a>(
        &self,
        field: impl Into<Field<'a>>,
        levels: &Levels,
        take: impl FnMut(Lines) -> Result<()>,
    ) -> Result<Report> {
        Run::new(self, field.into(), levels)?.in_batches(take)
    }

    /// Like [`stream_lines`](Self::stream_lines), for bands. Small polygons come early, and the
    /// rest at the end.
    ///
    /// # Errors
    /// As [`lines`](Self::lines), or whatever `take` returns.
    pub fn stream_bands<'a>(
        &self,
        field: impl Into<Field<'a>>,
        levels: &Levels,
        take: impl FnMut(Bands) -> Result<()>,
    ) -> Result<Report> {
        Run::new(self, field.into(), levels)?.in_batches(take)
    }
}
