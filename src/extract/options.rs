//! The choices that a caller can make about how a field is contoured.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::math::Bounds;

/// Which processor does the contouring.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Geometry comes from the CPU, in f64. Pictures use a hardware GPU if there is one, and the CPU if it fails.
    #[default]
    Auto,
    /// Any adapter, a software one too. It is an error if there is none.
    Gpu,
    /// The CPU. No graphics driver is loaded.
    Cpu,
}

/// How a cell is read when one level crosses all four of its sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Saddle {
    /// By the mean of the corners. The default for grids.
    Mean,
    /// By the value at the saddle of the bilinear surface through the corners.
    Asymptote,
    /// By the field itself at the cell's centre. The default for functions.
    Probe,
}

/// How a grid cell is cut into triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Split {
    /// Along the diagonal from its least column and row.
    Two,
    /// Round its centre, which takes the mean of the corners.
    Four,
}

/// What makes a cell troublesome, so that it is subdivided.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Refine {
    /// Whatever it takes to find every curve within the tolerance.
    #[default]
    Auto,
    /// Nothing: lines are interpolated linearly on the starting grid.
    None,
    /// Any of these tests, down to the greatest depth.
    Tests(Vec<CellTest>),
}

/// A published test for a troublesome cell. The first two are Suffern's (1990), the rest Aramini's (1981).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CellTest {
    /// A level passes between the corners.
    Depth,
    /// A level does, and the radius of curvature is less than the threshold (6) times the cell's size.
    Curvature,
    /// The centre differs from the corners' mean by more than the threshold (0.02) times the levels' spacing.
    Laplacian,
    /// The centre is outside the corners' range.
    Center,
    /// The centre is outside the range of the middle two corners.
    CenterStrict,
    /// A segment's midpoint misses its level by more than the threshold (0.02) times the corners' range.
    Midpoint,
    /// A crossing misses its level by more than the threshold (0.02) times the difference along its side.
    Edge,
    /// One more step of false position moves a crossing by more than the threshold (0.05) times its side.
    SecondOrder,
}

impl CellTest {
    pub(crate) fn default_threshold(self) -> f64 {
        match self {
            Self::Curvature => 6.0,
            Self::SecondOrder => 0.05,
            _ => 0.02,
        }
    }
}

/// The surface between the samples of a grid or the nodes of a mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interpolation {
    /// One straight segment a cell.
    #[default]
    Linear,
    /// The bilinear patch of each cell. Grids only.
    Bilinear,
    /// Bicubic patches on a grid; the pure cubic interpolant on a mesh.
    Cubic,
    /// Biquintic patches. Grids only.
    Quintic,
}

/// How arcs are followed inside cubic triangles, after Moghaddam and Enright (2007).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Trace {
    /// Every vertex is solved for. It alone promises the tolerance.
    #[default]
    Intercept,
    /// One Hermite cubic from the slopes at the arc's ends.
    Sode,
    /// Two Hermite cubics in arc length, through one solved point.
    Odea,
    /// Hermite cubics in arc length, through as many solved points as the tolerance seems to need.
    Aodea,
}

pub(crate) type Progress = Arc<dyn Fn(f64) -> ControlFlow<()> + Send + Sync>;

/// Every choice, as the extractors read them. `None` leaves a choice to the kind of field.
#[derive(Clone, Default)]
pub(crate) struct Method {
    pub saddle: Option<Saddle>,
    pub split: Option<Split>,
    pub upsample: Option<u32>,
    pub interpolation: Interpolation,
    pub trace: Option<Trace>,
    pub refine: Refine,
    pub cells: Option<[usize; 2]>,
    pub max_depth: Option<u32>,
    pub threshold: Option<f64>,
    pub tolerance: Option<f64>,
    /// What x and y are multiplied by before a distance is compared with the tolerance.
    pub metric: Option<[f64; 2]>,
    pub budget: Option<usize>,
    pub progress: Option<Progress>,
    /// Whether to keep the cells' outlines, for drawing.
    pub keep_cells: bool,
}

impl Method {
    pub fn tolerance(&self, domain: Bounds) -> f64 {
        self.tolerance.unwrap_or(1e-4 * domain.diagonal())
    }

    /// The length of a step, in the tolerance's units.
    pub fn length(&self, step: [f64; 2]) -> f64 {
        let [x, y] = self
            .metric
            .map_or(step, |metric| [step[0] * metric[0], step[1] * metric[1]]);
        (x * x + y * y).sqrt()
    }

    /// The same method for a part of the work, which begins at `start` and is `share` of it.
    pub fn within(&self, start: f64, share: f64) -> Self {
        let progress = self
            .progress
            .clone()
            .map(|hook| Arc::new(move |done: f64| hook(start + share * done)) as Progress);
        Self {
            progress,
            ..self.clone()
        }
    }

    /// Tells the progress hook what share of the work is done, and stops if it says so.
    pub fn reached(&self, share: f64) -> Result<()> {
        if self
            .progress
            .as_ref()
            .is_some_and(|hook| hook(share).is_break())
        {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }
}
