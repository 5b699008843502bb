//! Failures of the checks that every run makes on its own geometry.

use crate::math::{Bounds, Point};

/// A place where geometry is missing or wrong. It is always a fault in Isopleth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Breach {
    pub kind: BreachKind,
    pub place: Bounds,
}

/// In the order of the steps that find them, so that a cause comes before its effects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum BreachKind {
    /// A line neither closes nor ends on the boundary.
    LooseEnd,
    /// A level crosses the boundary, but no line ends there.
    MissingLine,
    /// Segments still cross or overlap after the last round of repair.
    Crossing,
    /// The border of a band does not close into a ring.
    OpenRing,
    /// No shell of its band surrounds a hole.
    StrayHole,
    /// The polygons' areas do not add up to the valid domain's, or a polygon's holes exceed it.
    WrongArea,
}

impl Breach {
    pub fn around(kind: BreachKind, points: impl IntoIterator<Item = Point>) -> Self {
        Self {
            kind,
            place: Bounds::around(points),
        }
    }
}
