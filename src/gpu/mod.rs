//! The GPU extractor: compute shaders classify cells and emit segments, a tile at a time.

pub(crate) mod buffers;
pub(crate) mod device;
pub(crate) mod layout;
mod pipelines;
pub(crate) mod wgsl;

pub(crate) use buffers::Role;
pub(crate) use device::{Gpu, adapters, instance, is_software, lock};
pub(crate) use layout::COUNT_VERTICES;
pub(crate) use pipelines::{compute, module};
pub(crate) use wgsl::shaders;
#[cfg(test)]
pub(crate) use wgsl::validate;
