//! Contours on the GPU in f32, and leaves to the CPU the cells that f32 cannot decide.
//!
//! A field goes through the compute stages a tile at a time. Each stage is a file of `shaders/`.
//!
//! ```text
//!  samples -----------------> classify -+
//!  resident grid -> resample -> classify +-> cells to visit -> emit -+-> segments
//!  formula -> evaluate -------> inspect -+                           +-> flagged cells
//!  mesh ------------------------------------------------> triangles -+
//! ```
//!
//! A segment's end is a fraction along an edge of its cell. The host gives it a position in f64,
//! and joins it to others by the edge's id, so the shaders need not know where a cell lies.
//!
//! | File | Job |
//! |---|---|
//! | `lattice`, `mesh` | Join the segments with what the CPU makes of the flagged cells |
//! | `draft` | Leaves the segments on the GPU, for the window to draw |
//! | `tiles` | Covers a lattice with tiles that fit the device |
//! | `samples`, `formula` | Load one tile |
//! | `runner` | Runs the stages on it, and reads their results |
//! | `timer` | Times the stages |
//! | `workspace`, `pipelines` | Keep buffers and compiled stages from run to run |
//! | `wgsl` | Assembles the stages' sources |
//! | `records`, `constants` | What Rust and the shaders must agree on |

mod constants;
#[cfg(feature = "viewer")]
mod draft;
mod formula;
mod lattice;
mod mesh;
mod pipelines;
mod records;
mod runner;
mod samples;
mod tiles;
mod timer;
mod wgsl;
mod workspace;

#[cfg(feature = "viewer")]
pub(crate) use draft::{DraftContours, ResidentGrid, SegmentBuffers};
pub(crate) use lattice::contour_lattice;
pub(crate) use mesh::contour_mesh;
#[cfg(test)]
pub(crate) use pipelines::probes;
pub(crate) use tiles::{LatticeJob, LatticeValues};

/// The segments that one thread links at a time: enough that few lines are left to stitch, and few
/// enough to share out well.
const SEGMENTS_PER_PART: usize = 1 << 15;
