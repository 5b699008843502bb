//! A thin layer over wgpu, which knows nothing of contours.
//!
//! | File | Job |
//! |---|---|
//! | `adapters` | Lists the machine's adapters, the most capable first |
//! | `device` | Opens one, and turns all that can go wrong with it into an error |
//! | `buffers` | Makes, binds and reads buffers |
//! | `programs` | Includes the files of `shaders/`, and compiles them |

mod adapters;
mod buffers;
mod device;
mod programs;

pub use adapters::{Adapter, adapters};
pub(crate) use adapters::{AdapterChoice, instance, ranked_adapters};
pub(crate) use device::Gpu;
#[cfg(test)]
pub(crate) use programs::validate;
pub(crate) use programs::{compute, module, shaders};
