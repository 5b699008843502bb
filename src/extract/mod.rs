//! The extractors. Each turns one kind of field into [`Pieces`](crate::geometry::Pieces).
//!
//! | Extractor | Field | Options |
//! |---|---|---|
//! | `scan` | A lattice, linear along the sides of its cells | [`CellOptions`] |
//! | `quadtree` | A function, or smooth patches through a grid | [`Refinement`] |
//! | `triangles` | A mesh, linear on each triangle | None |
//! | `cubic` | A mesh, cubic on each triangle | [`CubicOptions`] |
//! | `gpu` | A lattice, a formula or a linear mesh | Those of its CPU counterpart |
//!
//! The CPU extractors work in f64. They are the reference for the GPU, and take the cells that it
//! flags.

mod choices;
mod crowding;
pub(crate) mod cubic;
mod extraction;
#[cfg(feature = "gpu")]
pub(crate) mod gpu;
mod options;
mod polygon;
mod progress;
pub(crate) mod quadtree;
pub(crate) mod scan;
mod span;
mod tracer;
pub(crate) mod triangles;

pub use choices::{CellTest, Interpolation, Refine, Saddle, Split, Trace};
pub(crate) use extraction::{Extraction, Outline};
pub(crate) use options::{CellOptions, ChosenTest, Criterion, CubicOptions, Refinement, Tolerance};
pub(crate) use progress::{Progress, ProgressHook};
