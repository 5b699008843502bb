//! What can be contoured: grids, functions and meshes. Nothing here knows of files, devices or
//! windows.

mod function;
mod grid;
mod mesh;
mod negated;
mod summary;
mod surface;

pub(crate) use self::function::{EvaluationCounter, FunctionRef, GriddedFunction};
pub use self::function::{FormulaField, Function};
pub(crate) use self::grid::{
    CellShape, Curvilinear, Frame, IndexRanges, Lattice, PatchSurface, Patches, Placement,
    StreamedGrid, Survey, Upsampled, bilinear, check_size, indices_in, upsampled_frame,
};
pub use self::grid::{Grid, Sample};
#[cfg(feature = "io")]
pub(crate) use self::grid::{Packing, Samples};
#[cfg(feature = "io")]
pub(crate) use self::mesh::averaged;
pub use self::mesh::{Jet, Mesh};
pub(crate) use self::mesh::{Residual, estimate_gradients};
pub(crate) use self::negated::NegatedField;
pub use self::summary::{FieldSize, Summary};
pub(crate) use self::surface::Surface;
use crate::formula::Formula;
use crate::levels::Levels;
use crate::math::Bounds;

/// A borrowed [`Grid`], [`FormulaField`], [`Function`] or [`Mesh`]. Whatever takes a field takes a
/// reference to any of them.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    pub(crate) kind: FieldKind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum FieldKind<'a> {
    Grid(&'a Grid<'a>),
    Streamed(&'a dyn StreamedGrid),
    Function(FunctionRef<'a>),
    Mesh(&'a Mesh),
}

impl<'a> Field<'a> {
    pub(crate) fn new(kind: FieldKind<'a>) -> Self {
        Self { kind }
    }

    /// The box round the field.
    pub fn bounds(&self) -> Bounds {
        match self.kind {
            FieldKind::Grid(grid) => grid.bounds(),
            FieldKind::Streamed(grid) => grid.frame().bounds(),
            FieldKind::Function(function) => function.bounds(),
            FieldKind::Mesh(mesh) => mesh.bounds(),
        }
    }

    pub(crate) fn formula(&self) -> Option<&'a Formula> {
        match self.kind {
            FieldKind::Function(function) => function.formula(),
            _ => None,
        }
    }

    /// Whether its one natural level is 0, as that of an equation or of a region's border is.
    pub(crate) fn is_equation(&self) -> bool {
        self.formula().is_some_and(Formula::is_equation) || self.is_region()
    }

    /// What is contoured at `levels`: a condition that is given none stands for its region.
    pub(crate) fn at_levels(self, levels: &Levels) -> Self {
        match self.kind {
            FieldKind::Function(function) if *levels == Levels::automatic() => {
                Self::new(FieldKind::Function(function.region().unwrap_or(function)))
            }
            _ => self,
        }
    }

    /// Whether it is the signed field of a condition, whose one band is from 0 up.
    pub(crate) fn is_region(&self) -> bool {
        self.formula().is_some_and(Formula::is_region)
    }
}

impl<'a> From<&'a Grid<'_>> for Field<'a> {
    fn from(grid: &'a Grid<'_>) -> Self {
        Self::new(FieldKind::Grid(grid))
    }
}

impl<'a> From<&'a Function<'_>> for Field<'a> {
    fn from(function: &'a Function<'_>) -> Self {
        Self::new(FieldKind::Function(function.borrowed()))
    }
}

impl<'a> From<&'a FormulaField> for Field<'a> {
    fn from(field: &'a FormulaField) -> Self {
        Self::new(FieldKind::Function(field.borrowed()))
    }
}

impl<'a> From<&'a Mesh> for Field<'a> {
    fn from(mesh: &'a Mesh) -> Self {
        Self::new(FieldKind::Mesh(mesh))
    }
}
