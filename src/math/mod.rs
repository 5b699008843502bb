//! Numbers and plane geometry that know nothing of contours.

mod bounds;
pub(crate) mod digits;
mod interval;
mod point;
mod root;
mod rtree;

pub use bounds::Bounds;
pub(crate) use interval::{Flaws, Interval};
pub(crate) use point::{
    Point, cross, distance, dot, lerp, orient, point_key, segment_area, step_between, swept_area,
};
pub(crate) use root::{Bracket, fraction};
pub(crate) use rtree::RTree;
