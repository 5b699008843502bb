//! Makes pieces of the arcs and the boundary in the roots that the GPU keeps.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::findings::{Findings, FoundLeaf};
use crate::extract::Outline;
use crate::extract::crowding::{Crowding, common_marks};
use crate::extract::quadtree::Claimed;
use crate::field::Frame;
use crate::geometry::{BoundaryEdge, CellEdge, EdgeId, LinkerById, Marks, Pieces, Vertex};
use crate::math::{Bounds, Point};

/// Enough leaves for a thread to outweigh the cost of stitching its part to the others.
const LEAVES_A_PART: usize = 4096;

/// The findings, less the roots that the CPU has claimed.
pub(super) struct KeptFindings<'a> {
    pub findings: &'a Findings,
    pub frame: &'a Frame,
    pub claimed: &'a Claimed,
}

impl KeptFindings<'_> {
    fn is_kept(&self, leaf: &FoundLeaf) -> bool {
        !self.claimed.contains(&leaf.root)
    }

    /// `ids` has those of each arc's ends.
    pub fn lines(&self, ids: &[[EdgeId; 2]]) -> Vec<Pieces> {
        let rounding = self.frame.rounding();
        let link_part = |leaves: &[FoundLeaf]| {
            let mut linker = LinkerById::default();
            for leaf in leaves {
                if !leaf.arcs.is_empty() && self.is_kept(leaf) {
                    self.link(leaf, ids, rounding, &mut linker);
                }
            }
            linker.finish()
        };
        let parts = self.findings.leaves.par_chunks(LEAVES_A_PART);
        parts.map(link_part).collect()
    }

    fn link(&self, leaf: &FoundLeaf, ids: &[[EdgeId; 2]], rounding: f64, linker: &mut LinkerById) {
        let Findings { arcs, points, .. } = self.findings;
        let arcs = &arcs[leaf.arcs.clone()];
        let area = leaf.area();
        let outline = area.corners();
        let crowding = Crowding::new(&outline, rounding);
        let marks_inside = |point: &[f32; 2]| {
            let is_near = |corner: Point| {
                (0..2).any(|axis| crowding.is_close(f64::from(point[axis]) - corner[axis], axis))
            };
            if is_near(area.min) || is_near(area.max) {
                Marks::FRAGILE
            } else {
                Marks::empty()
            }
        };
        let end_marks = crowding.of_ends(arcs.iter().flat_map(|arc| leaf.ends_of(arc)));
        let inner_points = arcs.iter().flat_map(|arc| &points[arc.points.clone()]);
        let all_marks = inner_points.map(marks_inside).chain(end_marks.clone());
        let common = common_marks(all_marks) | Marks::FROM_SHADER;

        let place = |point: Point| self.frame.point(leaf.index_at(point));
        for (number, arc) in arcs.iter().enumerate() {
            let ends = leaf.ends_of(arc);
            let [from, to] = [0, 1].map(|end| Vertex {
                point: place(ends[end]),
                edge: ids[leaf.arcs.start + number][end],
                level: arc.level,
                marks: end_marks[2 * number + end] | common,
            });
            let between = points[arc.points.clone()]
                .iter()
                .map(|point| (place(point.map(f64::from)), marks_inside(point) | common));
            linker.arc(from, between, to);
        }
    }

    /// The sides of the frame, but for roots in which the field is undefined.
    pub fn boundary(&self) -> Pieces {
        let bands = self.bands_round_frame();
        let mut boundary = Vec::new();
        let [columns, rows] = self.frame.cell_ranges();
        let mut add_side = |root: [usize; 2], side: usize| {
            let ends = [side, (side + 1) % 4].map(|corner| sample_at(root, corner));
            if let [Some(&first), Some(&last)] = ends.map(|end| bands.get(&end))
                && !self.claimed.contains(&root)
            {
                boundary.push(BoundaryEdge {
                    edge: EdgeId::of_cell(root, CellEdge::SIDES[side]),
                    ends: ends.map(|end| self.frame.sample(end)),
                    bands: [first, last],
                    marks: Marks::TOUCH,
                });
            }
        };
        for column in columns.clone() {
            add_side([column, rows.start], 0);
            add_side([column, rows.end - 1], 2);
        }
        for row in rows {
            add_side([columns.end - 1, row], 1);
            add_side([columns.start, row], 3);
        }
        Pieces::of_boundary(boundary)
    }

    /// The band of each sample on the sides of the frame that is a corner of a leaf.
    fn bands_round_frame(&self) -> FxHashMap<[usize; 2], u32> {
        let Bounds { min, max } = self.frame.indices();
        let mut bands = FxHashMap::default();
        for leaf in &self.findings.leaves {
            for (corner, point) in leaf.area().corners().into_iter().enumerate() {
                let index = leaf.index_at(point);
                let is_outer = (0..2).any(|axis| [min[axis], max[axis]].contains(&index[axis]));
                if is_outer && point == CellEdge::PLACES[corner] {
                    bands.insert(sample_at(leaf.root, corner), leaf.bands[corner]);
                }
            }
        }
        bands
    }

    /// The leaves of the roots that were split, for drawing.
    pub fn outlines(&self) -> impl Iterator<Item = Outline> {
        let is_shown = |leaf: &&FoundLeaf| leaf.area().size() != [1.0; 2] && self.is_kept(leaf);
        self.findings.leaves.iter().filter(is_shown).map(|leaf| {
            let indices = Bounds::around(leaf.area().corners().map(|at| leaf.index_at(at)));
            Outline::of(self.frame, indices, !leaf.arcs.is_empty())
        })
    }
}

/// The column and row of one of a root's corners.
fn sample_at(root: [usize; 2], corner: usize) -> [usize; 2] {
    [0, 1].map(|axis| root[axis] + CellEdge::PLACES[corner][axis] as usize)
}
