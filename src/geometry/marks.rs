//! What is known about a vertex, beyond its position.

use serde::{Deserialize, Serialize};

/// One byte for each vertex, so that long runs of them can be searched at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Marks(u8);

bitflags::bitflags! {
    impl Marks: u8 {
        /// Another vertex may have the same position: a sample on a level, or a point of the
        /// boundary.
        const TOUCH = 1;
        /// So close to other geometry that rounding may have made its segments overlap or cross.
        const FRAGILE = 1 << 1;
        /// Found on its level by the root finder, so preferred to the GPU's estimate of the same
        /// crossing.
        const PRECISE = 1 << 2;
        /// On a pole or a jump. Its segments part bands, but are not lines.
        const SEAM = 1 << 3;
        /// Already moved to the snapping lattice.
        const SNAPPED = 1 << 4;
        /// Starts a loop that is already a ring of a finished polygon of the band above it.
        const USED_ABOVE = 1 << 5;
        /// Likewise for the band below.
        const USED_BELOW = 1 << 6;
        /// A shader computed its position. Once lines are whole, this is counted and taken off.
        const FROM_SHADER = 1 << 7;
    }
}

impl Marks {
    /// Where paths can meet. Every vertex that shares its position with another has one of these.
    pub const CONTACT: Self = Self::TOUCH.union(Self::FRAGILE);

    pub fn of_seam_or_line(is_seam: bool) -> Self {
        if is_seam { Self::SEAM } else { Self::PRECISE }
    }

    /// Whether the segments at a vertex are seams. Where a line ends exactly on a seam, the vertex
    /// has the marks of both, and the line needs it.
    pub fn is_only_seam(self) -> bool {
        self & (Self::SEAM | Self::PRECISE) == Self::SEAM
    }

    /// Whether any of `vertices` has one of these marks.
    pub fn any_in(self, vertices: &[Self]) -> bool {
        // Without an early exit the loop vectorises.
        let all = vertices.iter().fold(0, |all, marks| all | marks.0);
        all & self.0 != 0
    }
}
