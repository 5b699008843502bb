//! Contour lines and filled bands.

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod compare;
mod contourer;
mod cpu;
mod error;
mod extraction;
mod field;
mod geometry;
#[cfg(feature = "gpu")]
mod gpu;
#[cfg(feature = "io")]
mod io;
mod job;
mod levels;
mod notices;
mod options;
#[cfg(feature = "plot")]
mod plot;
#[cfg(feature = "plot")]
mod render;
mod report;
#[cfg(feature = "plot")]
mod scene;
#[cfg(any(feature = "io", feature = "plot"))]
mod staged;
#[cfg(feature = "viewer")]
mod viewer;

#[cfg(feature = "cli")]
pub use cli::run_command_line;
pub use contourer::{Contourer, bands, lines};
pub use error::{Error, Result};
pub use field::{Field, Formula, Function, Grid, Jet, Mesh, Sample};
pub use geometry::{Bands, Bounds, Line, Lines, Polygon};
#[cfg(feature = "io")]
pub use io::{Crs, Dataset, Decimal, Decode, Dimension, Reader, TableLayout};
pub use levels::Levels;
pub use options::{Backend, CellTest, Interpolation, Refine, Saddle, Split, Trace};
#[cfg(feature = "plot")]
pub use plot::{Colormap, Image, Plot, Style};
pub use report::Report;
#[cfg(feature = "plot")]
pub use scene::Color;
