//! What every extractor returns.

use crate::field::{Frame, Mesh};
use crate::geometry::{Network, Pieces, Store, close_lines, stitch};
use crate::math::{Bounds, Point};
use crate::report::Report;

/// The pieces of one field, with what is needed to stitch them.
pub(crate) struct Extraction {
    pub parts: Vec<Pieces>,
    bounds: Bounds,
    mirrored: bool,
    pub report: Report,
    /// Cells that were flagged or subdivided, if they were asked for.
    pub outlines: Vec<Outline>,
}

/// A cell, for drawing. A triangle repeats its last corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    pub corners: [Point; 4],
    pub troublesome: bool,
}

impl Outline {
    pub fn of(frame: &Frame, indices: Bounds, troublesome: bool) -> Self {
        Self {
            corners: indices.corners().map(|corner| frame.point(corner)),
            troublesome,
        }
    }
}

impl Extraction {
    pub fn on_frame(frame: &Frame, parts: Vec<Pieces>) -> Self {
        let report = Report {
            cells: frame.cells(),
            ..Report::default()
        };
        Self {
            parts,
            bounds: frame.bounds(),
            mirrored: frame.is_mirrored(),
            report,
            outlines: Vec::new(),
        }
    }

    pub fn on_mesh(mesh: &Mesh, parts: Vec<Pieces>) -> Self {
        let report = Report {
            cells: mesh.triangles.len() as u64,
            ..Report::default()
        };
        Self {
            parts,
            bounds: mesh.bounds(),
            mirrored: false,
            report,
            outlines: Vec::new(),
        }
    }

    /// Takes in what was found in another part of the same field.
    pub fn absorb(&mut self, part: Self) {
        self.parts.extend(part.parts);
        self.outlines.extend(part.outlines);
        self.report.absorb(part.report);
    }

    /// Joins the pieces, and frees them. The network continues the points of `finished`.
    pub fn stitch(&mut self, levels: &[f64], finished: &mut Store) -> Network {
        stitch(
            &std::mem::take(&mut self.parts),
            levels,
            self.bounds,
            self.mirrored,
            finished,
        )
    }

    /// Moves the lines that have closed so far to `finished`.
    pub fn close_lines(&mut self, levels: &[f64], finished: &mut Store) {
        self.parts = vec![close_lines(
            std::mem::take(&mut self.parts),
            levels.len(),
            self.mirrored,
            finished,
        )];
    }
}
