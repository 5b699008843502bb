//! The options as a caller gives them, before they are checked against a field.

use crate::extract::{Interpolation, Refine, Saddle, Split, Trace};

/// Which processor does the contouring.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Geometry comes from the CPU, in f64. Pictures use a hardware GPU where an estimate says
    /// that it is quicker, and the CPU if it fails.
    #[default]
    Auto,
    /// Any adapter, a software one too. It is an error if there is none.
    Gpu,
    /// The CPU. No graphics driver is loaded.
    Cpu,
}

/// Which side of a level a value exactly equal to it is on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ties {
    /// Above, so that a band is `lower <= value < upper`.
    #[default]
    Above,
    /// Below, so that a band is `lower < value <= upper`, as in contourpy and matplotlib.
    Below,
}

/// The options that apply to some fields only. Each is `None` while it is at its default.
#[derive(Clone, Debug, Default)]
pub(crate) struct MethodOptions {
    pub saddle: Option<Saddle>,
    pub split: Option<Split>,
    pub upsample: Option<u32>,
    pub corner_triangles: Option<bool>,
    pub interpolation: Option<Interpolation>,
    pub trace: Option<Trace>,
    pub tolerance: Option<f64>,
    pub refine: Option<Refine>,
    pub cells: Option<[usize; 2]>,
    pub max_depth: Option<u32>,
    pub threshold: Option<f64>,
    pub budget: Option<usize>,
}
