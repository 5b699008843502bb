//! The entry point for geometry: a set of options, and `lines` and `bands`.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use crate::error::Result;
use crate::field::{Field, Tally};
use crate::geometry::{Bands, Lines, Network};
use crate::job::{Device, Job};
use crate::levels::Levels;
use crate::notices;
use crate::options::{Backend, Interpolation, Method, Refine, Saddle, Split, Trace};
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
    pub fn on_progress(mut self, hook: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        self.method.progress = Some(Arc::new(hook));
        self
    }

    /// The field's contour lines.
    ///
    /// # Errors
    /// If the levels or an option are out of range, the GPU was asked for and is absent or fails, or the
    /// progress hook cancels.
    pub fn lines<'a>(&self, field: impl Into<Field<'a>>, levels: &Levels) -> Result<Lines> {
        self.run(field.into(), levels, Lines::new, |lines| &mut lines.report)
    }

    /// The field's filled bands. Their borders are its lines, bit for bit.
    ///
    /// # Errors
    /// As [`lines`](Self::lines).
    pub fn bands<'a>(&self, field: impl Into<Field<'a>>, levels: &Levels) -> Result<Bands> {
        self.run(field.into(), levels, Bands::new, |bands| &mut bands.report)
    }

    fn run<T>(
        &self,
        field: Field,
        levels: &Levels,
        build: fn(Network, Report) -> T,
        report: fn(&mut T) -> &mut Report,
    ) -> Result<T> {
        let (start, evaluations) = (Instant::now(), Tally::default());
        let levels = levels.resolve(field.is_equation(), || field.range(&evaluations))?;
        let device = Device::open(if self.backend == Backend::Auto { Backend::Cpu } else { self.backend })?;
        let mut extraction =
            Job { field, levels: &levels, method: &self.method, device: &device, evaluations: &evaluations }
                .extract()?;
        let network = extraction.stitch(&levels);
        if !network.has_lines() {
            extraction.report.notices.push(notices::nothing_crossed(&levels, field.range(&evaluations)?));
        }
        let mut result = build(network, extraction.report);
        self.method.reached(1.0)?;
        let report = report(&mut result);
        report.evaluations = evaluations.total();
        report.contour_time = start.elapsed().saturating_sub(report.device_time);
        Ok(result)
    }
}

impl std::fmt::Debug for Contourer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Method { interpolation, refine, tolerance, .. } = &self.method;
        let mut fields = f.debug_struct("Contourer");
        fields
            .field("backend", &self.backend)
            .field("interpolation", interpolation)
            .field("refine", refine)
            .field("tolerance", tolerance)
            .finish_non_exhaustive()
    }
}
