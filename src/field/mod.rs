//! What can be contoured: grids, functions and meshes. Nothing here knows of files, devices or windows.

mod blocks;
mod delaunay;
pub(crate) mod formula;
mod frame;
mod function;
mod function_range;
mod gradients;
mod grid;
mod lattice;
mod mesh;
mod patches;
mod samples;
mod stencil;
mod strips;
mod surface;
mod upsample;

pub(crate) use blocks::BlockIndex;
pub use formula::Formula;
pub(crate) use frame::{Frame, Placement};
pub use function::Function;
pub(crate) use function::{Sampled, Tally};
pub(crate) use gradients::estimate_gradients;
pub use grid::Grid;
pub(crate) use grid::{check_size, cropped};
pub(crate) use lattice::{Lattice, bilinear};
pub(crate) use mesh::averaged;
pub use mesh::{Jet, Mesh};
pub(crate) use patches::Patches;
pub use samples::Sample;
pub(crate) use samples::Samples;
pub(crate) use strips::Strips;
pub(crate) use surface::Surface;
pub(crate) use upsample::Upsampled;

use crate::error::Result;
use crate::geometry::Bounds;
use crate::levels::ValueRange;

/// A borrowed [`Grid`], [`Function`] or [`Mesh`]. Whatever takes a field takes a reference to any of them.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a>(pub(crate) Kind<'a>);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind<'a> {
    Grid(&'a Grid<'a>),
    Function(&'a Function<'a>),
    Mesh(&'a Mesh),
    Strips(&'a dyn Strips),
}

impl Field<'_> {
    /// The box round the field.
    pub fn bounds(&self) -> Bounds {
        match self.0 {
            Kind::Grid(grid) => grid.bounds(),
            Kind::Function(function) => function.bounds(),
            Kind::Mesh(mesh) => mesh.bounds(),
            Kind::Strips(strips) => strips.frame().bounds(),
        }
    }

    pub(crate) fn is_equation(&self) -> bool {
        matches!(self.0, Kind::Function(function) if function.formula().is_some_and(Formula::is_equation))
    }

    /// `None` if the field has no valid value.
    pub(crate) fn range(&self, evaluations: &Tally) -> Result<Option<ValueRange>> {
        match self.0 {
            Kind::Grid(grid) => {
                let known = grid.index().and_then(|index| index.range(&[0, 1].map(|axis| grid.frame.cell_range(axis))));
                Ok(known.unwrap_or_else(|| grid.survey().0))
            }
            Kind::Function(function) => function_range::function_range(function, evaluations),
            Kind::Mesh(mesh) => Ok(mesh.range()),
            Kind::Strips(strips) => Ok(strips.survey()?.0),
        }
    }
}

impl<'a> From<&'a Grid<'_>> for Field<'a> {
    fn from(grid: &'a Grid<'_>) -> Self {
        Self(Kind::Grid(grid))
    }
}

impl<'a> From<&'a Function<'_>> for Field<'a> {
    fn from(function: &'a Function<'_>) -> Self {
        Self(Kind::Function(function))
    }
}

impl<'a> From<&'a Mesh> for Field<'a> {
    fn from(mesh: &'a Mesh) -> Self {
        Self(Kind::Mesh(mesh))
    }
}
