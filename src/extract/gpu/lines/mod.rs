//! Contours a grid or a mesh into whole lines on the GPU. The host gives their points positions in
//! f64, and stitches only where a line meets a tile's side or a flagged cell.
//!
//! | File | Job |
//! |---|---|
//! | `grid`, `mesh` | Load a tile, place its points, and contour the cells that were flagged |
//! | `tiled` | What those two have in common |
//! | `flight` | Keeps several tiles on the GPU at once |
//! | `stages` | Compiles and records the shaders of `shaders/lines` |
//! | `room`, `buffers` | Size and hold the lists that those work on |
//! | `output` | Reads what they write |

pub(super) mod buffers;
mod flight;
mod grid;
mod mesh;
mod output;
pub(super) mod room;
pub(super) mod stages;
mod tiled;

pub(super) use flight::LineCache;
pub(crate) use grid::contour_grid;
pub(crate) use mesh::contour_mesh;
