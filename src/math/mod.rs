//! Numbers and plane geometry that know nothing of contours.

mod bounds;
pub(crate) mod digits;
mod interval;
mod point;
mod rtree;

pub use bounds::Bounds;
pub(crate) use interval::{Flaws, Interval};
pub(crate) use point::{Point, distance, lerp, orient, point_key};
pub(crate) use rtree::RTree;
