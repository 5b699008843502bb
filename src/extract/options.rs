//! What each extractor is told: only the options that it uses, with the defaults filled in.

use super::{CellTest, Saddle, Split, Trace};
use crate::math::Point;

/// How the cells of a lattice are contoured from their corners alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CellOptions {
    pub saddle: Saddle,
    pub split: Option<Split>,
    /// Whether a cell with one missing corner keeps the triangle of the other three.
    pub corner_triangles: bool,
}

impl CellOptions {
    /// No cell is split, but for those with a missing corner.
    pub fn whole_cells(saddle: Saddle) -> Self {
        Self {
            saddle,
            split: None,
            corner_triangles: true,
        }
    }
}

/// The greatest distance between a line and the true curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    pub distance: f64,
    /// The length of a unit of x and of y, in the units of `distance`. In a picture those are
    /// pixels.
    pub scale: [f64; 2],
}

impl Tolerance {
    /// A step in the plane that is within the tolerance in any direction.
    pub fn least_step(self) -> f64 {
        self.distance / self.scale[0].max(self.scale[1])
    }

    /// The length of a step in the plane, in the units of `distance`.
    pub fn length(&self, step: Point) -> f64 {
        let x = step[0] * self.scale[0];
        let y = step[1] * self.scale[1];
        (x * x + y * y).sqrt()
    }
}

/// How the quadtree subdivides.
#[derive(Clone, Debug)]
pub(crate) struct Refinement {
    pub criterion: Criterion,
    pub tolerance: Tolerance,
    pub saddle: Saddle,
    /// The most halvings of a starting cell. The default depends on the criterion and on rounding.
    pub max_depth: Option<u32>,
    /// The most cells to examine below the starting grid. The default depends on that grid.
    pub budget: Option<usize>,
    /// Whether to return the cells, for drawing.
    pub keep_outlines: bool,
}

/// What makes a cell troublesome.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Criterion {
    /// Its curves cannot yet be traced to the tolerance.
    Tolerance,
    /// It fails any of these published tests.
    Tests(Vec<ChosenTest>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ChosenTest {
    pub test: CellTest,
    pub threshold: f64,
}

impl ChosenTest {
    /// A test that has no constant ignores the threshold.
    pub fn new(test: CellTest, threshold: Option<f64>) -> Self {
        let threshold = threshold.or(test.default_threshold()).unwrap_or_default();
        Self { test, threshold }
    }
}

/// How arcs are found in cubic triangles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CubicOptions {
    pub trace: Trace,
    pub tolerance: Tolerance,
    /// Whether to return the pieces of split triangles, for drawing.
    pub keep_outlines: bool,
}
