//! What can be decided about a cell.
//!
//! A *break* is a pole, a jump or the edge of the field's domain. A *seam* is where the field
//! passes a level by a pole or a jump: a border between bands that is not a line.

use super::cell::{Cell, Halving};
use crate::math::Interval;

/// A cell that is not subdivided.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leaf {
    pub cell: Cell,
    pub contents: Contents,
    pub shortfall: Option<Shortfall>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Contents {
    /// Every value that can be computed in it is in this band.
    Clear { band: u32 },
    /// Its slopes keep it in one band, but rounding noise could put a vertex in another.
    ClearBySlopes,
    /// Its curves neither close nor meet inside it.
    Simple(ArcShape),
    /// It may hold a break. It is within the tolerance, at least across the break.
    Broken(BreakShape),
    /// Only samples tell what is in it.
    Sampled { may_jump: bool },
}

/// Curves that give one coordinate as a function of the other.
#[derive(Clone, Copy, Debug)]
pub(super) struct ArcShape {
    /// The axis they are graphs over.
    pub along: usize,
    /// Bounds on their slope, in indices. Only in a cell within the tolerance can it be unbounded.
    pub slope: Interval,
    /// Whether the field rises along the other axis.
    pub rising: bool,
    /// Whether its slope that way is nowhere zero or next to it, so that no plateau can be there.
    pub is_strict: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct BreakShape {
    /// Whether the field may take a level here. If not, every crossing is a seam.
    pub has_curves: bool,
    /// Whether the break is parallel to an axis. Few cells then lie along it, so it is worth
    /// placing exactly.
    pub is_straight: bool,
}

/// Why a leaf's curves are not assured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shortfall {
    /// It has a singular point, or more detail than the depth or the budget allows.
    Unresolved,
    /// Its values underflow, or a curve is closer to a break than doubles can tell.
    BeyondPrecision,
}

/// What to do with a cell.
#[derive(Clone, Copy, Debug)]
pub(super) enum Verdict {
    /// The field is undefined in all of it.
    Void,
    Keep(Contents),
    /// Keep it and report it.
    GiveUp(Contents, Shortfall),
    Split(Halving),
    /// It is within the tolerance, but may hold a tiny loop or a meeting of curves. Such cells are
    /// split after all others, so that a curve of them cannot starve the rest.
    Magnify(Halving),
}

impl Contents {
    /// Nothing is known.
    pub const UNKNOWN: Self = Self::Sampled { may_jump: true };

    pub fn is_one_band(self) -> bool {
        matches!(self, Self::Clear { .. } | Self::ClearBySlopes)
    }
}

impl Verdict {
    pub const UNRESOLVED: Self = Self::GiveUp(Contents::UNKNOWN, Shortfall::Unresolved);
}
