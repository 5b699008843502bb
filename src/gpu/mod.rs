//! The GPU extractor: compute shaders classify cells and emit segments, a tile at a time.

mod buffers;
mod device;
#[cfg(feature = "viewer")]
mod draft;
mod hybrid;
mod layout;
mod mesh;
mod pipelines;
mod run;
#[cfg(all(test, feature = "cli"))]
pub(crate) mod tests;
mod tiles;
mod wgsl;

pub(crate) use buffers::Role;
pub(crate) use device::{Gpu, adapters, instance, is_software, lock};
#[cfg(feature = "viewer")]
pub(crate) use draft::Resident;
pub(crate) use hybrid::{Flagged, contour_lattice};
pub(crate) use layout::{COUNT_SEGMENTS, COUNT_VERTICES};
pub(crate) use mesh::contour_mesh;
pub(crate) use pipelines::{compute, module};
pub(crate) use run::Runner;
pub(crate) use tiles::{Source, Window};
pub(crate) use wgsl::shaders;
#[cfg(test)]
pub(crate) use wgsl::validate;
