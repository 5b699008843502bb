//! Takes a field through the stages a tile at a time, and gathers their leaves and arcs.

use std::ops::Range;

use super::dispatch::{Dispatcher, LoadedTile, Subdivision};
use super::field::{ShaderField, strips_of};
use super::records::{
    ARC_FAILED, ArcRecord, LeafRecord, ROOT_BROKEN, ROOT_SKIPPED, ROOT_UNITS, RefinedTileRecord,
};
use crate::error::Result;
use crate::extract::polygon::{Clearance, join_polygon};
use crate::extract::quadtree::Claimed;
use crate::extract::{Progress, Refinement};
use crate::field::{Frame, IndexRanges, indices_in};
use crate::math::{Bounds, Point};

/// The most times that a root is split. Few leaves are smaller, and f32 could decide few of them.
const DEEPEST: u32 = 8;

/// All that the shaders have found in a frame.
#[derive(Default)]
pub(super) struct Findings {
    pub leaves: Vec<FoundLeaf>,
    /// Leaf by leaf.
    pub arcs: Vec<FoundArc>,
    /// Those between the ends of arcs, as shares of their roots.
    pub points: Vec<[f32; 2]>,
    /// The roots that are left to the CPU. None of the leaves is in one.
    pub given_up: Claimed,
    /// Those of them that may hold a pole, a jump or an undefined value.
    pub broken: Vec<[usize; 2]>,
}

pub(super) struct FoundLeaf {
    pub root: [usize; 2],
    /// Its least and greatest corner, in units of the root.
    pub corners: [[u16; 2]; 2],
    pub bands: [u32; 4],
    pub arcs: Range<usize>,
}

/// One level's passage through a leaf, with higher values on its left.
pub(super) struct FoundArc {
    pub level: u32,
    /// The sides that it enters and leaves by, counter-clockwise from the bottom.
    pub sides: [u8; 2],
    /// Where it does, along the axis of each.
    pub ends: [f32; 2],
    pub points: Range<usize>,
}

impl FoundLeaf {
    /// As shares of its root.
    pub fn area(&self) -> Bounds {
        let share = |units: u16| f64::from(units) / f64::from(ROOT_UNITS);
        let [min, max] = self.corners.map(|corner| corner.map(share));
        Bounds { min, max }
    }

    /// Where an arc enters and leaves, likewise.
    pub fn ends_of(&self, arc: &FoundArc) -> [Point; 2] {
        let corners = self.area().corners();
        [0, 1].map(|end| {
            let side = usize::from(arc.sides[end]);
            let mut point = corners[side];
            point[side % 2] = arc.ends[end].into();
            point
        })
    }

    /// The frame's indices at a point that is given as shares of the root.
    pub fn index_at(&self, point: Point) -> Point {
        [0, 1].map(|axis| self.root[axis] as f64 + point[axis])
    }
}

/// What the shaders are to refine.
pub(super) struct Search<'a> {
    pub field: &'a ShaderField<'a>,
    pub frame: &'a Frame,
    pub levels: &'a [f64],
    pub refinement: &'a Refinement,
}

impl Search<'_> {
    /// A root may be skipped if it holds no level, and is not on a side of the frame.
    pub fn run(
        &self,
        dispatcher: &mut Dispatcher,
        is_skipped: impl Fn([usize; 2]) -> bool,
        progress: Progress,
    ) -> Result<Findings> {
        let side = dispatcher.capacity.tile_side;
        let whole = self.frame.cell_ranges();
        let tile_counts = whole.clone().map(|range| 0..range.len().div_ceil(side));
        let clearance = (Clearance::SAFETY * self.frame.rounding()) as f32;

        let mut findings = Findings::default();
        let mut roots_done = 0;
        for place in indices_in(&tile_counts) {
            let tile = [0, 1].map(|axis| {
                let start = whole[axis].start + place[axis] * side;
                start..whole[axis].end.min(start + side)
            });
            let loaded = self.load(dispatcher, &tile, clearance);
            let first_word = |root| if is_skipped(root) { ROOT_SKIPPED } else { 0 };
            let words: Vec<u32> = indices_in(&tile).map(first_word).collect();
            let found = dispatcher.subdivide(&loaded, &words)?;
            findings.add_tile(dispatcher, &tile, &loaded, found)?;
            roots_done += tile[0].len() * tile[1].len();
            progress.reached(roots_done as f64 / self.frame.cells() as f64)?;
        }
        Ok(findings)
    }

    fn load(&self, dispatcher: &mut Dispatcher, tile: &IndexRanges, clearance: f32) -> LoadedTile {
        let [columns, rows] = self.frame.cell_ranges();
        let are_outer = [
            tile[1].start == rows.start,
            tile[0].end == columns.end,
            tile[1].end == rows.end,
            tile[0].start == columns.start,
        ];
        let boxes = dispatcher.capacity.boxes as u32;
        let settings = RefinedTileRecord {
            roots: tile.each_ref().map(|range| range.len() as u32),
            level_count: self.levels.len() as u32,
            deepest: self.refinement.max_depth.unwrap_or(DEEPEST).min(DEEPEST),
            split_capacity: boxes / 4,
            leaf_capacity: boxes,
            outer_sides: (0..4).map(|side| u32::from(are_outer[side]) << side).sum(),
            clearance,
        };
        let strips = strips_of(self.frame, tile, self.refinement.tolerance);
        dispatcher.load(settings, &strips, &self.field.values_in(tile, self.levels))
    }
}

impl Findings {
    fn add_tile(
        &mut self,
        dispatcher: &mut Dispatcher,
        tile: &IndexRanges,
        loaded: &LoadedTile,
        mut found: Subdivision,
    ) -> Result<()> {
        let is_kept = |roots: &[u32], leaf: &LeafRecord| roots[leaf.place.root as usize] == 0;
        found.leaves.retain(|leaf| is_kept(&found.roots, leaf));

        let mut arcs = arcs_to_trace(&found.leaves);
        let mut traced = Vec::with_capacity(arcs.len());
        for batch in arcs.chunks_mut(dispatcher.capacity.arcs) {
            let points = dispatcher.trace(loaded, batch)?;
            for arc in batch.iter() {
                if arc.point_count == ARC_FAILED {
                    found.roots[arc.place.root as usize] = 1;
                }
                traced.push(self.take_arc(arc, &points));
            }
        }

        let roots: Vec<[usize; 2]> = indices_in(tile).collect();
        let mut traced = arcs.iter().zip(traced).peekable();
        for leaf in &found.leaves {
            let first_arc = self.arcs.len();
            while let Some((_, arc)) = traced.next_if(|(record, _)| record.place == leaf.place) {
                self.arcs.push(arc);
            }
            if is_kept(&found.roots, leaf) {
                self.leaves.push(FoundLeaf {
                    root: roots[leaf.place.root as usize],
                    corners: [leaf.place.lo, leaf.place.hi],
                    bands: leaf.bands,
                    arcs: first_arc..self.arcs.len(),
                });
            } else {
                self.arcs.truncate(first_arc);
            }
        }
        for (&root, &flags) in roots.iter().zip(&found.roots) {
            if flags & !ROOT_SKIPPED != 0 {
                self.given_up.insert(root);
            }
            if flags & ROOT_BROKEN != 0 {
                self.broken.push(root);
            }
        }
        Ok(())
    }

    /// Copies an arc's points from those of its batch.
    fn take_arc(&mut self, arc: &ArcRecord, points: &[[f32; 2]]) -> FoundArc {
        let first_point = self.points.len();
        if arc.point_count != ARC_FAILED {
            let own = &points[arc.first_point as usize..][..arc.point_count as usize];
            self.points.extend_from_slice(own);
        }
        FoundArc {
            level: arc.level,
            sides: arc.sides.map(|side| side as u8),
            ends: arc.ends,
            points: first_point..self.points.len(),
        }
    }
}

fn arcs_to_trace(leaves: &[LeafRecord]) -> Vec<ArcRecord> {
    let mut arcs = Vec::new();
    for leaf in leaves {
        // The field only rises or only falls across a leaf, so none is a saddle.
        let centre_above = |_| true;
        join_polygon(&leaf.bands, centre_above, |level, entry, exit| {
            arcs.push(ArcRecord {
                place: leaf.place,
                graph: leaf.graph,
                level,
                sides: [entry as u32, exit as u32],
                ends: [0.0; 2],
                first_point: 0,
                point_count: ARC_FAILED,
            });
        });
    }
    arcs
}
