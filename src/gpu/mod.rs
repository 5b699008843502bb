//! A thin layer over wgpu, which knows nothing of contours.
//!
//! | File | Job |
//! |---|---|
//! | `adapters` | Lists the machine's adapters, the most capable first |
//! | `device` | Opens one, and turns all that can go wrong with it into an error |
//! | `buffers` | Makes, binds and reads buffers |
//! | `programs` | Includes the files of `shaders/`, and compiles them |
//! | `traffic` | Counts uploads, waits and passes |

mod adapters;
mod buffers;
mod device;
mod programs;
mod traffic;

pub(crate) use adapters::AdapterChoice;
#[cfg(any(test, feature = "viewer"))]
pub(crate) use adapters::instance;
#[cfg(test)]
pub(crate) use adapters::ranked_adapters;
pub use adapters::{Adapter, adapters};
pub(crate) use buffers::compute_buffer_entry;
pub(crate) use device::Gpu;
#[cfg(test)]
pub(crate) use programs::validate;
pub(crate) use programs::{compute, module, shaders};
#[cfg(feature = "viewer")]
pub(crate) use traffic::Traffic;
