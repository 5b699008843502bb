//! Any field with the sign of every value changed, which is exact.

use super::grid::NegatedStream;
use super::{Field, FieldKind, Function, Grid, Mesh};

/// Owns what little must be made anew.
pub(crate) enum NegatedField<'a> {
    Grid(Grid<'a>),
    Streamed(NegatedStream<'a>),
    Function(Function<'a>),
    Mesh(Mesh),
}

impl<'a> NegatedField<'a> {
    pub fn new(field: Field<'a>) -> Self {
        match field.kind {
            FieldKind::Grid(grid) => Self::Grid(grid.view().negated()),
            FieldKind::Streamed(grid) => Self::Streamed(NegatedStream(grid)),
            FieldKind::Function(function) => Self::Function(function.negated()),
            FieldKind::Mesh(mesh) => Self::Mesh(mesh.negated()),
        }
    }

    pub fn field(&self) -> Field<'_> {
        match self {
            Self::Grid(grid) => grid.into(),
            Self::Streamed(grid) => Field::new(FieldKind::Streamed(grid)),
            Self::Function(function) => function.into(),
            Self::Mesh(mesh) => mesh.into(),
        }
    }
}
