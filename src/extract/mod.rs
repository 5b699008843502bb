//! The CPU extractors, in f64: the reference for the GPU, and the refiner of the cells that it flags.

pub(crate) mod cubic;
pub(crate) mod extraction;
#[cfg(feature = "gpu")]
pub(crate) mod gpu;
pub(crate) mod options;
pub(crate) mod polygon;
pub(crate) mod quadtree;
mod root;
mod scan;
mod tracer;
pub(crate) mod triangles;

pub(crate) use scan::cell::{CellRules, EDGES, edge_name};
pub(crate) use scan::{Harvest, scan};
