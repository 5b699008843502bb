//! What a curvilinear grid needs beyond the scan, which treats every cell as a square.
//!
//! In a convex cell that is right as it is. The few other cells are put right afterwards, so the
//! scan and the shaders need not know of them.

use rustc_hash::FxHashMap;

use super::cell::{CellRules, Coverage};
use crate::extract::Extraction;
use crate::field::{CellShape, Curvilinear, indices_in};
use crate::geometry::{CellEdge, EdgeId, Linker, Pieces, Revision, Vertex};
use crate::math::digits::point_in;
use crate::math::{Bounds, Point, cross, distance, lerp, step_between};
use crate::notice::{Notice, NoticeKind};

/// Segments that would pass outside a concave cell are bent through this first share of its inner
/// diagonal. It is small, so that few segments which are inside have to bend to keep their order.
const DETOUR_SHARE: f64 = 1.0 / 16.0;

impl CellRules<'_> {
    /// The frame's positions, if some cell of it is not regular.
    fn irregular_positions(&self) -> Option<&Curvilinear> {
        self.frame
            .curvilinear()
            .filter(|positions| !positions.is_all_regular())
    }

    pub fn has_irregular_cells(&self) -> bool {
        self.irregular_positions().is_some()
    }

    pub(super) fn is_irregular(&self, cell: [usize; 2]) -> bool {
        self.irregular_positions()
            .is_some_and(|cells| cells.shape(cell) != CellShape::Regular)
    }

    /// Removes the segments of folded and cropped cells, keeps those of concave cells inside them,
    /// and has all that are not in regular cells tested exactly.
    pub fn revise_irregular_cells(&self, linker: &mut Linker) {
        let Some(positions) = self.irregular_positions() else {
            return;
        };
        linker.revise(|from, to| {
            // Each id is held by the segment's cell, or by the next one across or up.
            let cell = [0, 1].map(|axis| from.edge.cell()[axis].min(to.edge.cell()[axis]));
            match positions.shape(cell) {
                CellShape::Regular => Revision::Keep,
                CellShape::Folded | CellShape::Cropped if self.is_complete(cell) => {
                    Revision::Remove
                }
                CellShape::Concave { inward_corner }
                    if self.options.split.is_none() && self.is_complete(cell) =>
                {
                    let dart = Dart::new(positions, cell, inward_corner.into());
                    Revision::Fragile {
                        through: dart.detour([from, to]),
                    }
                }
                _ => Revision::Fragile { through: None },
            }
        });
    }

    fn is_complete(&self, cell: [usize; 2]) -> bool {
        self.lattice
            .corners(cell)
            .iter()
            .all(|value| value.is_finite())
    }

    /// Adds what no single tile can: the holes that left-out cells make, and the joins at seams.
    pub fn complete(&self, extraction: &mut Extraction) {
        if let Some(positions) = self.irregular_positions() {
            self.leave_out_cells(positions, extraction);
        }
        if let Some(positions) = self.frame.curvilinear() {
            self.meet_self(positions, extraction);
        }
    }

    /// Adds the boundary round the cells whose segments were removed, and reports the folded ones.
    fn leave_out_cells(&self, positions: &Curvilinear, extraction: &mut Extraction) {
        let mut boundary = FxHashMap::default();
        let mut folded = Vec::new();
        for cell in indices_in(&self.frame.cell_ranges()) {
            let shape = positions.shape(cell);
            if !matches!(shape, CellShape::Folded | CellShape::Cropped) || !self.is_complete(cell) {
                continue;
            }
            // Cancelling at once keeps the memory to the outline of a large crop.
            self.boundary_of_cell(cell, self.bands_of(cell), Coverage::Nothing, |edge| {
                if boundary.remove(&edge.edge).is_none() {
                    boundary.insert(edge.edge, edge);
                }
            });
            if shape == CellShape::Folded {
                folded.push(Bounds::around(positions.corners(cell)));
            }
        }
        extraction
            .parts
            .push(Pieces::of_boundary(boundary.into_values().collect()));
        if !folded.is_empty() {
            extraction
                .report
                .add_notice(folded_notice(&folded, self.frame.bounds()));
        }
    }
}

fn folded_notice(cells: &[Bounds], domain: Bounds) -> Notice {
    let first = point_in(domain, cells[0].centre());
    let sentence = match cells.len() {
        1 => format!("the cell near {first} folds over its neighbours, and was left out"),
        count => {
            format!("{count} cells fold over their neighbours, one near {first}, and were left out")
        }
    };
    let place = cells.iter().copied().fold(Bounds::EMPTY, Bounds::union);
    Notice::new(NoticeKind::Omitted, sentence).at(place)
}

/// A concave cell, seen from the corner that points inward.
///
/// ```text
///            2                Each flank runs from corner 0 to corner 2, by way of 1 or of 3.
///          / | \              A segment from one flank to the other must cross the inner
///        /   0   \            diagonal, 0 to 2. Drawn straight it may pass beyond corner 0
///      /  /     \  \          instead, through the neighbouring cells.
///     3             1
/// ```
struct Dart {
    /// Counter-clockwise in indices, from the inward corner.
    corners: [Point; 4],
    /// Side `k` leaves corner `k`.
    sides: [EdgeId; 4],
}

impl Dart {
    fn new(positions: &Curvilinear, cell: [usize; 2], inward_corner: usize) -> Self {
        let mut corners = positions.corners(cell);
        let mut sides = CellEdge::SIDES.map(|side| EdgeId::of_cell(cell, side));
        corners.rotate_left(inward_corner);
        sides.rotate_left(inward_corner);
        Self { corners, sides }
    }

    /// A point on the inner diagonal for a segment to pass through, if it needs one.
    ///
    /// Segments from flank to flank lie one within another. Both where they would cross the
    /// diagonal and how far along the flanks they end grow outward, so the greater of the two keeps
    /// them in order, with no need to know of any other level.
    fn detour(&self, ends: [Vertex; 2]) -> Option<Point> {
        let [inward, _, outward, _] = self.corners;
        let sides = ends.map(|end| self.sides.iter().position(|&side| side == end.edge));
        let sides = [sides[0]?, sides[1]?];
        let is_on_one_flank = sides[0] / 2 == sides[1] / 2;
        if is_on_one_flank || ends.iter().any(|end| end.point == inward) {
            return None;
        }

        let [start, end] = ends.map(|end| end.point);
        let along_flanks =
            self.share_of_flank(sides[0], start) + self.share_of_flank(sides[1], end);
        let nearest_allowed = DETOUR_SHARE * along_flanks / 2.0;
        let segment = step_between(start, end);
        let diagonal = step_between(inward, outward);
        let crosses_at = cross(step_between(inward, start), segment) / cross(diagonal, segment);
        (crosses_at < nearest_allowed).then(|| lerp(inward, outward, nearest_allowed))
    }

    /// How far along its flank a point on a side lies, from 0 to 1.
    fn share_of_flank(&self, side: usize, point: Point) -> f64 {
        let [from, to] = [self.corners[side], self.corners[(side + 1) % 4]];
        let sides_passed = side as f64 + distance(from, point) / distance(from, to);
        sides_passed.min(4.0 - sides_passed) / 2.0
    }
}
