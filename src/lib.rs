//! Contour lines and filled bands from formulas, grids and meshes, on the GPU or the CPU.
//!
//! Describe a field, choose [`Levels`], and call [`lines`] or [`bands`]:
//!
//! ```
//! use isopleth::{Grid, Levels};
//!
//! let heights = [0, 0, 0, 0, 4, 0, 0, 0, 0];
//! let grid = Grid::new(&heights, 3, 3)?;
//! let levels = Levels::list([2.0]);
//!
//! let lines = isopleth::lines(&grid, &levels)?;
//! assert!(lines.len() == 1 && lines.iter().all(|line| line.is_closed()));
//!
//! // The band below the level has a hole, which the band above it fills.
//! let bands = isopleth::bands(&grid, &levels)?;
//! assert_eq!(bands.iter().map(|polygon| polygon.holes().len()).sum::<usize>(), 1);
//! # Ok::<(), isopleth::Error>(())
//! ```
//!
//! | To contour | Make a |
//! |---|---|
//! | Samples in columns and rows, straight or curvilinear, of any number type | [`Grid`] |
//! | A [`Formula`] or a closure, to a tolerance | [`FormulaField`] or [`Function`] |
//! | Triangles or scattered points | [`Mesh`] |
//! | A file (feature `io`) | `Dataset`, or `Reader` for options |
//! | A grid in blocks, on many threads or machines | [`Partial`] for each block |
//!
//! A [`Contourer`] holds the options: backend, smoothing, tolerance, progress and cancellation.
//! Every result has a [`Report`], whose [`Notice`]s say why it is empty or where it falls short.
//! `Plot` (feature `plot`) draws PNG and SVG.
//!
//! # Conventions
//!
//! - A sample equal to a level is above it, so a band is `lower <= value < upper`, unless [`Ties`]
//!   says otherwise. `n` levels make `n + 1` bands.
//! - Higher values lie on a line's left, with x to the right and y up. A closed line repeats its
//!   first point.
//! - Polygons are valid, with counter-clockwise shells and clockwise holes, and tile the domain.
//! - NaN and infinities are missing data.
//! - The result does not depend on the number of threads.
//!
//! # Features
//!
//! With `default-features = false`, only the CPU core is built.
//!
//! | Feature | Adds |
//! |---|---|
//! | `gpu` | [`Backend::Gpu`], through wgpu |
//! | `wgpu-30` (default) | `wgpu_30`, for samples that are on your own device, with `gpu` |
//! | `io` | Reading files, streaming, and writing GeoJSON and GeoPackage |
//! | `plot` | Pictures |
//! | `geo-types` (default) | Conversions of [`Line`] and [`Polygon`] |
//! | `cli` | The `isopleth` command, with `gpu`, `io` and `plot` |
//! | `viewer` (default) | Its window, with `cli` |

#![forbid(unsafe_code)]

// The commands name the library as any other program would.
#[cfg(feature = "cli")]
extern crate self as isopleth;

#[cfg(feature = "cli")]
mod cli;
mod contour;
mod error;
mod extract;
mod field;
mod formula;
mod geometry;
#[cfg(feature = "gpu")]
mod gpu;
#[cfg(any(feature = "io", feature = "plot"))]
mod io;
mod levels;
mod math;
mod notice;
#[cfg(feature = "plot")]
mod plot;
mod report;

#[cfg(feature = "cli")]
pub use cli::run_command_line;

pub use contour::{Backend, Contourer, Contours, Partial, Ties, bands, lines};
#[cfg(feature = "gpu")]
pub use contour::{Comparison, LevelMismatch, LineCounts};
pub use error::{Error, Result};
pub use extract::{CellTest, Interpolation, Refine, Saddle, Split, Trace};
pub use field::{Field, FieldSize, FormulaField, Function, Grid, Jet, Mesh, Sample, Summary};
pub use formula::Formula;
pub use geometry::{BandArrays, Bands, Line, LineArrays, Lines, Polygon};
#[cfg(feature = "gpu")]
pub use gpu::{Adapter, adapters};

#[cfg(any(feature = "io", feature = "plot"))]
pub use io::AtomicFile;
#[cfg(feature = "io")]
pub use io::{Crs, Dataset, Decimal, Decode, Dimension, FeatureWriter, Reader, TableLayout};

pub use levels::Levels;
pub use math::Bounds;
pub use notice::{Notice, NoticeKind, Setting};

#[cfg(feature = "plot")]
pub use plot::{Color, Colormap, Image, PictureFormat, Plot, Style};

pub use report::Report;

/// Contouring inside a program that has its own device, from version 30 of wgpu.
///
/// This is the only module with wgpu's types in it. A later version of wgpu will have a module and
/// a feature of its own.
#[cfg(feature = "wgpu-30")]
pub mod wgpu_30 {
    pub use wgpu;

    pub use crate::extract::gpu::GridContours;
}
