//! Contours on the GPU in f32, and leaves to the CPU the cells that f32 cannot decide.
//!
//! A field goes through the compute stages a tile at a time. Each stage is a file of `shaders/`.
//!
//! ```text
//!  grid or mesh -> classify -> place -> link -> rank -> order -> lines, flagged cells
//!
//!  formula -> evaluate -> inspect -> emit -> segments, flagged cells
//! ```
//!
//! A segment's end is a fraction along an edge of its cell. The host gives it a position in f64,
//! and joins it to others by the edge's id, so the shaders need not know where a cell lies.
//!
//! | File | Job |
//! |---|---|
//! | `lines` | Makes whole lines of a grid or a mesh |
//! | `lattice` | Joins the segments with what the CPU makes of the flagged cells |
//! | `embedded` | Leaves a grid's segments on a caller's own device, and draws them |
//! | `refine` | Traces formulas and smooth grids to a tolerance, by stages of its own |
//! | `draft` | Keeps a field on the GPU, and paints the window's drafts of it |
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
#[cfg(feature = "wgpu-30")]
mod embedded;
mod formula;
mod lattice;
mod lines;
mod pipelines;
mod records;
mod refine;
mod runner;
mod samples;
mod tiles;
mod timer;
mod wgsl;
mod workspace;

#[cfg(feature = "viewer")]
pub(crate) use draft::{
    BandInk, DraftView, GridSurface, ResidentFormula, ResidentGrid, ResidentMesh,
};
#[cfg(feature = "wgpu-30")]
pub use embedded::GridContours;
pub(crate) use lattice::contour_lattice;
pub(crate) use lines::{contour_grid, contour_mesh};
#[cfg(test)]
pub(crate) use pipelines::probes;
pub(crate) use refine::{SmoothField, refine};
pub(crate) use tiles::{LatticeJob, LatticeValues};

/// The segments that one thread links at a time: enough that few lines are left to stitch, and few
/// enough to share out well.
const SEGMENTS_PER_PART: usize = 1 << 15;
