//! What every extractor returns.

use crate::field::Frame;
use crate::geometry::{Pieces, Shapes};
use crate::math::{Bounds, Point};
use crate::report::Report;

/// What was found in a field, or in part of one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extraction {
    pub parts: Vec<Pieces>,
    /// Lines or polygons that need no stitching.
    pub finished: Shapes,
    /// The work that it took, and where it fell short.
    pub report: Report,
    /// Cells that were flagged or subdivided, if they were asked for.
    pub outlines: Vec<Outline>,
}

/// A cell, for drawing. A triangle repeats its last corner.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(
    not(feature = "plot"),
    expect(dead_code, reason = "only pictures show cells")
)]
pub(crate) struct Outline {
    pub corners: [Point; 4],
    pub troublesome: bool,
}

impl Outline {
    pub fn of(frame: &Frame, indices: Bounds, troublesome: bool) -> Self {
        let corners = indices.corners().map(|corner| frame.point(corner));
        Self {
            corners,
            troublesome,
        }
    }
}

impl Extraction {
    pub fn new(parts: Vec<Pieces>) -> Self {
        Self {
            parts,
            ..Self::default()
        }
    }

    /// Takes in what was found in another part of the same field.
    pub fn absorb(&mut self, other: Self) {
        self.parts.extend(other.parts);
        self.finished.append(other.finished);
        self.report.absorb(other.report);
        self.outlines.extend(other.outlines);
    }
}
