//! Three ways to draw a [`Scene`](super::scene::Scene): wgpu, a software rasteriser, and SVG.
//!
//! The two rasterisers take the same primitives and use the same arithmetic, so their pictures
//! agree.

#[cfg(feature = "gpu")]
pub(crate) mod canvas;
#[cfg(feature = "gpu")]
pub(crate) mod painter;
mod primitives;
pub(crate) mod software;
pub(crate) mod svg;
