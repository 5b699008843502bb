//! From oriented pieces to whole lines and valid polygons, whichever extractor made the pieces.
//!
//! ```text
//! crossings --link--> Pieces --stitch--> Network --repair--> Network --+--> Lines
//!                                                                      +--polygons--> Bands
//! ```
//!
//! Each step records a [`Breach`] wherever what it is given, or what it makes, is not whole.

mod bands;
mod breach;
mod edge_id;
mod lines;
mod link;
mod marks;
mod network;
mod polygons;
mod repair;
mod shapes;

pub use bands::{BandArrays, Bands, Polygon};
pub(crate) use breach::{Breach, BreachKind};
pub(crate) use edge_id::{CENTRE, CellEdge, EdgeId};
pub use lines::{Line, LineArrays, Lines};
pub(crate) use link::{
    BoundaryEdge, DeferredLinker, Linker, LinkerById, Pieces, Revision, TileOutput,
    UnplacedCrossing, Vertex, cancel_shared_boundaries, collect_tiles, finish_closed_lines, stitch,
};
#[cfg(feature = "gpu")]
pub(crate) use link::{Collector, PathWriter};
pub(crate) use marks::Marks;
pub(crate) use network::Network;
pub(crate) use polygons::add_polygons;
pub(crate) use repair::{join_fragments, repair};
pub(crate) use shapes::{ShapeKind, Shapes};
