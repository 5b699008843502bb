//! Finishes the loops that close within one tile of a grid, while they are still in cache.
//!
//! Such a loop needs no stitching. If nothing touches it or the loops directly inside it, they are
//! already a valid polygon, and the order of the scan says which those are. Everything else goes
//! on as pieces.

use super::linker::{AlongRow, Chain, Linker, NONE};
use super::pieces::Pieces;
use crate::geometry::shapes::copy_path;
use crate::geometry::{Marks, ShapeKind, Shapes};

/// A chain's place in the tree of loops within loops.
#[derive(Clone, Copy)]
struct Nesting {
    /// The loop directly round it.
    parent: u32,
    /// The loops directly inside it are a list, from this one through `previous_sibling`.
    last_child: u32,
    previous_sibling: u32,
    /// Whether it and all its children are loops that nothing touches.
    is_polygon: bool,
}

impl Chain {
    fn is_finished_line(&self) -> bool {
        // `&` spares the branches, which would be unpredictable on noise.
        self.piece.closed & !self.marks.contains(Marks::FRAGILE) & (self.piece.len > 1)
    }

    /// Going along a row, a loop's first crossing leads into it.
    fn band_inside(&self) -> u32 {
        self.piece.level + u32::from(self.along_row.contains(AlongRow::RISES))
    }

    fn band_outside(&self) -> u32 {
        self.piece.level + u32::from(!self.along_row.contains(AlongRow::RISES))
    }
}

impl Linker {
    /// Like [`finish`](Self::finish), but adds what is complete to `finished`. `mirrored` says that
    /// left and right are swapped between indices and output.
    ///
    /// For bands, each loop's first crossing must be on a row of samples, and directly follow the
    /// one to its left; and no boundary may lie inside a loop.
    pub fn finish_loops(
        &mut self,
        kind: ShapeKind,
        mirrored: bool,
        finished: &mut Shapes,
    ) -> Pieces {
        self.follow_all();
        match kind {
            ShapeKind::Lines => self.finish_lines(mirrored, finished),
            ShapeKind::Bands => self.finish_polygons(mirrored, finished),
        }
        self.take_pieces()
    }

    fn finish_lines(&mut self, mirrored: bool, finished: &mut Shapes) {
        // Chains lie end to end, so a run of short loops is copied at once.
        let runs = self
            .chains
            .chunk_by_mut(|a, b| a.is_finished_line() == b.is_finished_line());
        for run in runs.filter(|run| run[0].is_finished_line()) {
            let start = run[0].piece.range().start;
            let end = run[run.len() - 1].piece.range().end;
            copy_path(
                &self.points[start..end],
                finished.room(end - start),
                mirrored,
            );
            if mirrored {
                run.reverse();
            }

            let mut offset = finished.point_count();
            finished.path_offsets.extend(run.iter().map(|chain| {
                offset += chain.piece.len as usize;
                offset
            }));
            let levels = run.iter().map(|chain| chain.piece.level as u16);
            finished.level_or_band.extend(levels);
        }
        self.chains.retain(|chain| !chain.is_finished_line());
    }

    fn finish_polygons(&mut self, mirrored: bool, finished: &mut Shapes) {
        let tree = self.nest_loops();
        for (shell, nesting) in tree.iter().enumerate() {
            if !nesting.is_polygon {
                continue;
            }
            let band = self.chains[shell].band_inside();
            self.write_ring(shell, band, mirrored, finished);
            let mut hole = nesting.last_child;
            while hole != NONE {
                self.write_ring(hole as usize, band, mirrored, finished);
                hole = tree[hole as usize].previous_sibling;
            }
            finished.end_polygon(band);
        }
    }

    #[inline(always)]
    fn write_ring(&mut self, chain: usize, band: u32, mirrored: bool, finished: &mut Shapes) {
        let chain = &mut self.chains[chain];
        let band_is_above = band > chain.piece.level;
        // A ring has its band on its left, and a line has the band above there.
        let reversed = band_is_above == mirrored;
        finished.push_path(&self.points[chain.piece.range()], reversed);
        chain.used |= if band_is_above {
            Marks::USED_ABOVE
        } else {
            Marks::USED_BELOW
        };
    }

    /// Loops come in the order of their first crossings, so a parent precedes its children.
    fn nest_loops(&self) -> Vec<Nesting> {
        let mut tree: Vec<Nesting> = Vec::with_capacity(self.chains.len());
        for (number, chain) in (0..).zip(&self.chains) {
            let untouched = chain.piece.closed && chain.marks.is_empty();
            let parent = self.parent_of(chain, &tree);
            let mut previous_sibling = NONE;
            if let Some(parent) = tree.get_mut(parent as usize) {
                parent.is_polygon &= untouched;
                previous_sibling = std::mem::replace(&mut parent.last_child, number);
            }
            tree.push(Nesting {
                parent,
                last_child: NONE,
                previous_sibling,
                is_polygon: untouched,
            });
        }
        tree
    }

    /// Just left of a loop's first crossing is either the inside of its parent, or the outside of
    /// a sibling.
    #[inline(always)]
    fn parent_of(&self, chain: &Chain, tree: &[Nesting]) -> u32 {
        let first_node = chain.first_node as usize;
        if !chain.piece.closed || first_node == 0 || chain.along_row.contains(AlongRow::FIRST) {
            return NONE;
        }
        let to_the_left = self.nodes[first_node - 1].chain;
        match self.chains.get(to_the_left as usize) {
            Some(other) if other.piece.closed => {
                if other.band_inside() == chain.band_outside() {
                    to_the_left
                } else {
                    tree[to_the_left as usize].parent
                }
            }
            _ => NONE,
        }
    }
}
