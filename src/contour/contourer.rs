//! The builder for options. The methods that run it are in `results`, `partial` and `compare`.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::options::{Backend, MethodOptions, Ties};
use crate::extract::{Interpolation, Progress, ProgressHook, Refine, Saddle, Split, Trace};

/// Options for contouring. One that does not apply to a field is noted in the
/// [`Report`](crate::Report).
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
    pub(crate) adapter: Option<String>,
    pub(crate) ties: Ties,
    pub(crate) method: MethodOptions,
    progress_hook: Option<Arc<ProgressHook>>,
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

    /// Chooses the adapter that has `text` in its name, in either case.
    ///
    /// [`Backend::Auto`] then means [`Backend::Gpu`], and it is an error if no adapter has such a
    /// name. [`Backend::Cpu`] uses no adapter.
    pub fn adapter(mut self, text: impl Into<String>) -> Self {
        self.adapter = Some(text.into());
        self
    }

    /// The backend, given that to name an adapter is to ask for it.
    pub(crate) fn chosen_backend(&self) -> Backend {
        match self.backend {
            Backend::Auto if self.adapter.is_some() => Backend::Gpu,
            backend => backend,
        }
    }

    /// Chooses which side of a level a value equal to it is on.
    pub fn ties(mut self, ties: Ties) -> Self {
        self.ties = ties;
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

    /// Chooses whether a cell with one missing corner keeps the triangle of the other three, as it
    /// does by default, or is left out whole.
    pub fn corner_triangles(mut self, keep: bool) -> Self {
        self.method.corner_triangles = (!keep).then_some(keep);
        self
    }

    /// Resamples a grid of `n` samples a side bilinearly to `(n - 1) * 2^(factor - 1) + 1`.
    pub fn upsample(mut self, factor: u32) -> Self {
        self.method.upsample = Some(factor);
        self
    }

    /// Chooses the surface between samples or nodes.
    pub fn interpolation(mut self, interpolation: Interpolation) -> Self {
        self.method.interpolation = unless_default(interpolation);
        self
    }

    /// Chooses how arcs are followed inside cubic triangles.
    pub fn trace(mut self, trace: Trace) -> Self {
        self.method.trace = Some(trace);
        self
    }

    /// Sets the greatest distance, in x and y units, between a line and the true curve of a
    /// function or a smooth surface. The default is 1e-4 of the field's diagonal, and a quarter of
    /// a pixel in a plot. For a function it is also at most 1.42e-4 of each axis, along that axis.
    pub fn tolerance(mut self, distance: f64) -> Self {
        self.method.tolerance = Some(distance);
        self
    }

    /// Chooses what makes a cell of a function or a patch troublesome.
    pub fn refine(mut self, refine: Refine) -> Self {
        self.method.refine = unless_default(refine);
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

    /// Limits the cells examined below the starting grid. The default is two million, or eight for
    /// each starting cell if that is more.
    pub fn budget(mut self, cells: usize) -> Self {
        self.method.budget = Some(cells);
        self
    }

    /// Calls `hook`, from any thread, with an estimate from 0 to 1 of the work done. If it breaks,
    /// the run ends with [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn on_progress(
        mut self,
        hook: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.progress_hook = Some(Arc::new(hook));
        self
    }

    pub(crate) fn progress(&self) -> Progress<'_> {
        Progress::new(self.progress_hook.as_deref())
    }
}

fn unless_default<T: Default + PartialEq>(choice: T) -> Option<T> {
    (choice != T::default()).then_some(choice)
}

impl std::fmt::Debug for Contourer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Contourer")
            .field("backend", &self.backend)
            .field("adapter", &self.adapter)
            .field("ties", &self.ties)
            .field("method", &self.method)
            .finish_non_exhaustive()
    }
}
