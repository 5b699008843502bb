//! The one way from a field to its contours, for geometry, pictures and the window alike.
//!
//! ```text
//! Contourer + Field --planner--> Plan --extractor--> Extracted --stitch, repair--> Traced
//!                                                        |                           |
//!                                                     Partial           Lines, Bands, or a picture
//! ```

#[cfg(feature = "gpu")]
mod compare;
mod contourer;
mod device;
#[cfg(feature = "plot")]
mod estimate;
#[cfg(all(test, feature = "gpu"))]
pub(crate) mod gpu_tests;
mod notices;
mod options;
mod packet;
mod partial;
mod pipeline;
mod plan;
mod planner;
mod results;
mod unresolved;

#[cfg(feature = "gpu")]
pub use compare::{Comparison, LevelMismatch, LineCounts};
pub use contourer::Contourer;
#[cfg(feature = "plot")]
pub(crate) use device::Device;
#[cfg(feature = "plot")]
pub(crate) use estimate::Workload;
pub use options::{Backend, Ties};
pub use partial::Partial;
#[cfg(feature = "plot")]
pub(crate) use pipeline::{Goal, Request, StartingCells, Traced};
pub use results::{Contours, bands, lines};
