//! What the quadtree needs of a field: its value anywhere, and sure bounds where they can be had.

use super::Frame;
use crate::formula::Breaks;
use crate::math::{Bounds, Interval, Point};

/// A field over a frame. Positions are the frame's indices, and so are the units of derivatives.
pub(crate) trait Surface: Sync {
    fn frame(&self) -> &Frame;

    /// NaN or infinite where the field is undefined.
    fn value(&self, at: Point) -> f64;

    fn has_bounds(&self) -> bool;

    /// Whether it is a formula, which can be evaluated a little beyond the frame, and may lack a
    /// value at single points.
    fn is_formula(&self) -> bool {
        false
    }

    /// Bounds on the value over an area inside one cell of the frame.
    fn range(&self, area: Bounds) -> Interval;

    /// The poles, jumps and edges that may be in an area. `None` if the field never has any.
    fn breaks(&self, _area: Bounds) -> Option<Breaks> {
        None
    }

    /// Bounds on the value and its two slopes over an area inside one cell of the frame.
    fn enclose(&self, area: Bounds) -> [Interval; 3];

    /// A narrower range for an area on which the field is continuous, at some further cost.
    fn tighten(&self, _area: Bounds, [range, ..]: [Interval; 3]) -> Interval {
        range
    }

    /// Whether the field is known inside a cell of the frame, and not only at some of its corners.
    fn is_whole(&self, _cell: [usize; 2]) -> bool {
        true
    }

    /// The two first and three second derivatives, where they are known exactly.
    fn derivatives(&self, _at: Point) -> Option<[f64; 5]> {
        None
    }
}
