//! Joins crossings into pieces, and pieces into whole lines, by the ids of their edges.
//!
//! | Step | Scope | File |
//! |---|---|---|
//! | Follow segments from crossing to crossing | One tile or batch of cells | `linker` |
//! | Write out the loops that close there | One tile of a grid | `loops` |
//! | Or take lines that the GPU has followed | Part of one of its tiles | `paths` |
//! | Put the tiles' results in order | One grid | `collector` |
//! | Decide which piece follows which | One level | `route` |
//! | Write whole lines, and cut the boundary at their ends | The field | `stitch`, `boundary` |

mod boundary;
mod by_id;
mod collector;
mod deferred;
mod linker;
mod loops;
#[cfg(feature = "gpu")]
mod paths;
mod pieces;
mod route;
mod stitch;

pub(crate) use boundary::cancel_shared_boundaries;
pub(crate) use by_id::LinkerById;
pub(crate) use collector::{TileOutput, collect_tiles};
pub(crate) use deferred::{DeferredLinker, UnplacedCrossing};
pub(crate) use linker::{Linker, Revision};
pub(crate) use pieces::{BoundaryEdge, Pieces, Vertex};
pub(crate) use stitch::{finish_closed_lines, stitch};
#[cfg(feature = "gpu")]
pub(crate) use {collector::Collector, paths::PathWriter};
