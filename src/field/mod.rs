//! What can be contoured: grids, functions and meshes. Nothing here knows of files, devices or windows.

mod function;
mod grid;
mod mesh;
mod surface;

pub use function::Function;
pub(crate) use function::{EvaluationCounter, GriddedFunction};
pub(crate) use grid::{
    BlockIndex, Frame, Lattice, Patches, Placement, Samples, StreamedGrid, Upsampled, bilinear,
    check_size, cropped,
};
pub use grid::{Grid, Sample};
pub use mesh::{Jet, Mesh};
pub(crate) use mesh::{averaged, estimate_gradients};
pub(crate) use surface::Surface;

use crate::error::Result;
use crate::formula::Formula;
use crate::levels::ValueRange;
use crate::math::Bounds;

/// A borrowed [`Grid`], [`Function`] or [`Mesh`]. Whatever takes a field takes a reference to any of them.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a>(pub(crate) FieldKind<'a>);

#[derive(Clone, Copy, Debug)]
pub(crate) enum FieldKind<'a> {
    Grid(&'a Grid<'a>),
    Function(&'a Function<'a>),
    Mesh(&'a Mesh),
    Streamed(&'a dyn StreamedGrid),
}

impl Field<'_> {
    /// The box round the field.
    pub fn bounds(&self) -> Bounds {
        match self.0 {
            FieldKind::Grid(grid) => grid.bounds(),
            FieldKind::Function(function) => function.bounds(),
            FieldKind::Mesh(mesh) => mesh.bounds(),
            FieldKind::Streamed(strips) => strips.frame().bounds(),
        }
    }

    pub(crate) fn is_equation(&self) -> bool {
        matches!(self.0, FieldKind::Function(function) if function.formula().is_some_and(Formula::is_equation))
    }

    /// `None` if the field has no valid value.
    pub(crate) fn range(&self, evaluations: &EvaluationCounter) -> Result<Option<ValueRange>> {
        match self.0 {
            FieldKind::Grid(grid) => {
                let known = grid
                    .index()
                    .and_then(|index| index.range(&[0, 1].map(|axis| grid.frame.cell_range(axis))));
                Ok(known.unwrap_or_else(|| grid.survey().0))
            }
            FieldKind::Function(function) => function::function_range(function, evaluations),
            FieldKind::Mesh(mesh) => Ok(mesh.range()),
            FieldKind::Streamed(strips) => Ok(strips.survey()?.0),
        }
    }
}

impl<'a> From<&'a Grid<'_>> for Field<'a> {
    fn from(grid: &'a Grid<'_>) -> Self {
        Self(FieldKind::Grid(grid))
    }
}

impl<'a> From<&'a Function<'_>> for Field<'a> {
    fn from(function: &'a Function<'_>) -> Self {
        Self(FieldKind::Function(function))
    }
}

impl<'a> From<&'a Mesh> for Field<'a> {
    fn from(mesh: &'a Mesh) -> Self {
        Self(FieldKind::Mesh(mesh))
    }
}
