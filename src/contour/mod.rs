//! The entry point for geometry: a set of options, and `lines` and `bands`.

#[cfg(feature = "cli")]
pub(crate) mod compare;
#[cfg(all(test, feature = "cli"))]
pub(crate) mod gpu_tests;
pub(crate) mod job;
pub(crate) mod notices;

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use self::job::{Device, Job, Outlet};
use crate::error::Result;
use crate::extract::options::{Backend, Interpolation, Method, Refine, Saddle, Split, Trace};
use crate::field::{EvaluationCounter, Field, FieldKind};
use crate::geometry::{Bands, Contours, Lines, ShapeKind, Store};
use crate::levels::Levels;
use crate::report::Report;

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

/// Options for contouring. One that does not apply to a field is noted in the [`Report`].
///
/// Work runs in the current rayon pool, and the result does not depend on its size.
///
/// ```
/// use isopleth::{Contourer, Function, Levels};
///
/// let circle = Function::new("x^2 + y^2 = 1".parse()?, -2.0..=2.0, -2.0..=2.0)?;
/// let lines = Contourer::new().tolerance(1e-6).lines(&circle, &Levels::automatic())?;
/// assert!(lines.points().iter().all(|[x, y]| (x.hypot(*y) - 1.0).abs() < 1e-6));
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Contourer {
    pub(crate) backend: Backend,
    pub(crate) method: Method,
}

impl Contourer {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the processor.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
        self
    }

    /// Chooses how a cell with four crossed sides is read.
    pub fn saddle(mut self, saddle: Saddle) -> Self {
        self.method.saddle = Some(saddle);
        self
    }

    /// Contours each cell of a grid as triangles.
    pub fn split(mut self, split: Split) -> Self {
        self.method.split = Some(split);
        self
    }

    /// Resamples a grid of `n` samples a side bilinearly to `(n - 1) * 2^(factor - 1) + 1`.
    pub fn upsample(mut self, factor: u32) -> Self {
        self.method.upsample = Some(factor);
        self
    }

    /// Chooses the surface between samples or nodes.
    pub fn interpolation(mut self, interpolation: Interpolation) -> Self {
        self.method.interpolation = interpolation;
        self
    }

    /// Chooses how arcs are followed inside cubic triangles.
    pub fn trace(mut self, trace: Trace) -> Self {
        self.method.trace = Some(trace);
        self
    }

    /// Sets the greatest distance, in x and y units, between a line and the true curve of a function or a
    /// smooth surface. The default is 1e-4 of the field's diagonal, and a quarter of a pixel in a plot.
    pub fn tolerance(mut self, distance: f64) -> Self {
        self.method.tolerance = Some(distance);
        self
    }

    /// Chooses what makes a cell of a function or a patch troublesome.
    pub fn refine(mut self, refine: Refine) -> Self {
        self.method.refine = refine;
        self
    }

    /// Sets a function's starting grid.
    pub fn cells(mut self, columns: usize, rows: usize) -> Self {
        self.method.cells = Some([columns, rows]);
        self
    }

    /// Limits the halvings of a function's domain, or of one cell of a grid.
    pub fn max_depth(mut self, depth: u32) -> Self {
        self.method.max_depth = Some(depth);
        self
    }

    /// Sets the constant of the chosen [`CellTest`](crate::CellTest)s.
    pub fn threshold(mut self, threshold: f64) -> Self {
        self.method.threshold = Some(threshold);
        self
    }

    /// Limits the cells examined below the starting grid. The default is two million, or eight for each
    /// starting cell if that is more.
    pub fn budget(mut self, cells: usize) -> Self {
        self.method.budget = Some(cells);
        self
    }

    /// Calls `hook`, from any thread, with an estimate from 0 to 1 of the work done. If it breaks, the run
    /// ends with [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn on_progress(
        mut self,
        hook: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.method.progress = Some(Arc::new(hook));
        self
    }

    /// The field's contour lines.
    ///
    /// # Errors
    /// If the levels or an option are out of range, the GPU was asked for and is absent or fails, or the
    /// progress hook cancels.
    pub fn lines<'a>(&self, field: impl Into<Field<'a>>, levels: &Levels) -> Result<Lines> {
        self.run(field.into(), levels, None)
    }

    /// The field's filled bands. Their borders are its lines, bit for bit.
    ///
    /// # Errors
    /// As [`lines`](Self::lines).
    pub fn bands<'a>(&self, field: impl Into<Field<'a>>, levels: &Levels) -> Result<Bands> {
        self.run(field.into(), levels, None)
    }

    /// Gives the field's lines to `take` in batches. From a file that is [streamed](crate::Reader::stream_above),
    /// lines come as they close, so they need not all be in memory. Otherwise there is one batch.
    ///
    /// # Errors
    /// As [`lines`](Self::lines), or whatever `take` returns.
    #[cfg(feature = "io")]
    pub fn stream_lines<'a>(
        &self,
        field: impl Into<Field<'a>>,
        levels: &Levels,
        take: impl FnMut(Lines) -> Result<()>,
    ) -> Result<Report> {
        self.stream(field.into(), levels, take)
    }

    /// Like [`stream_lines`](Self::stream_lines), for bands. Small polygons come early, and the rest at the end.
    ///
    /// # Errors
    /// As [`lines`](Self::lines), or whatever `take` returns.
    #[cfg(feature = "io")]
    pub fn stream_bands<'a>(
        &self,
        field: impl Into<Field<'a>>,
        levels: &Levels,
        take: impl FnMut(Bands) -> Result<()>,
    ) -> Result<Report> {
        self.stream(field.into(), levels, take)
    }

    #[cfg(feature = "io")]
    fn stream<T: Contours>(
        &self,
        field: Field,
        levels: &Levels,
        take: impl FnMut(T) -> Result<()>,
    ) -> Result<Report> {
        let state = RefCell::new((take, Report::default()));
        let early = |mut batch: T| {
            let (start, (take, taken)) = (Instant::now(), &mut *state.borrow_mut());
            (taken.lines, taken.points) = (
                taken.lines + batch.report_mut().lines,
                taken.points + batch.report_mut().points,
            );
            take(batch).map(|()| taken.contour_time += start.elapsed())
        };
        let mut last: T = self.run(field, levels, Some(&early))?;
        let (mut report, (mut take, taken)) = (last.report_mut().clone(), state.into_inner());
        (report.lines, report.points) = (report.lines + taken.lines, report.points + taken.points);
        report.contour_time = report.contour_time.saturating_sub(taken.contour_time);
        take(last).map(|()| report)
    }

    fn run<T: Contours>(
        &self,
        field: Field,
        levels: &Levels,
        early: Option<&dyn Fn(T) -> Result<()>>,
    ) -> Result<T> {
        let (start, evaluations, any_early) = (
            Instant::now(),
            EvaluationCounter::default(),
            Cell::new(false),
        );
        let levels = levels.resolve(field.is_equation(), || field.range(&evaluations))?;
        let device = Device::open(if self.backend == Backend::Auto {
            Backend::Cpu
        } else {
            self.backend
        })?;
        let flush = |store: Store| {
            any_early.set(any_early.get() || !store.is_empty());
            early.map_or(Ok(()), |early| {
                early(T::finished(store, levels.clone(), Report::default()))
            })
        };
        let outlet = Outlet {
            product: T::PRODUCT,
            store: RefCell::default(),
            flush: early.map(|_| &flush as _),
        };
        let job = Job {
            field,
            levels: &levels,
            method: &self.method,
            device: &device,
            evaluations: &evaluations,
            outlet: Some(&outlet),
        };
        let mut extraction = job.extract()?;
        let mut store = outlet.store.take();
        // Lines are stitched in place, after those already finished. For bands they are only a step on the way.
        let network = match T::PRODUCT {
            ShapeKind::Lines => extraction.stitch(&levels, &mut store),
            ShapeKind::Bands => extraction.stitch(&levels, &mut Store::default()),
        };
        if !any_early.get() && store.is_empty() && !network.has_lines() {
            extraction.report.notices.push(notices::nothing_crossed(
                &levels,
                field.range(&evaluations)?,
            ));
        }
        let mut result = T::new(store, network, extraction.report);
        if matches!(field.0, FieldKind::Function(_)) && self.method.refine == Refine::Auto {
            result = result.without_crumbs(self.method.tolerance(field.bounds()));
        }
        self.method.reached(1.0)?;
        let report = result.report_mut();
        report.evaluations = evaluations.total();
        report.contour_time = start.elapsed().saturating_sub(report.device_time);
        Ok(result)
    }
}

impl std::fmt::Debug for Contourer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Method {
            interpolation,
            refine,
            tolerance,
            ..
        } = &self.method;
        let mut fields = f.debug_struct("Contourer");
        fields
            .field("backend", &self.backend)
            .field("interpolation", interpolation)
            .field("refine", refine)
            .field("tolerance", tolerance)
            .finish_non_exhaustive()
    }
}
