//! A linker for the grid scan, which links crossings first and works out their positions later.
//!
//! In a loop of their own the divisions overlap, which they cannot do among the scan's
//! unpredictable branches.

use super::linker::{AlongRow, Linker};
use super::pieces::{BoundaryEdge, Vertex};
use crate::geometry::{EdgeId, Marks};
use crate::math::Point;

/// A crossing whose position is still to be found.
#[derive(Clone, Copy)]
pub(crate) struct UnplacedCrossing {
    pub edge: EdgeId,
    pub level: u32,
    /// The field at the ends of the edge.
    pub values: [f64; 2],
}

impl UnplacedCrossing {
    /// To keep nodes small, the two values wait where the two coordinates will go. No other type
    /// can see a node until [`DeferredLinker::place`] has replaced them.
    #[inline(always)]
    fn stored(self) -> Vertex {
        Vertex {
            point: self.values,
            edge: self.edge,
            level: self.level,
            marks: Marks::empty(),
        }
    }
}

#[derive(Default)]
pub(crate) struct DeferredLinker {
    linker: Linker,
}

impl DeferredLinker {
    /// The number that the next crossing will get.
    #[inline(always)]
    pub fn next_number(&self) -> u32 {
        self.linker.nodes.len() as u32
    }

    /// `rises` says whether the field does so along the edge.
    #[inline(always)]
    pub fn add(&mut self, crossing: UnplacedCrossing, rises: bool) {
        let along_row = if rises {
            AlongRow::RISES
        } else {
            AlongRow::empty()
        };
        self.linker.add(crossing.stored(), along_row);
    }

    /// Notes that the crossing with this number, if there is one, is the first on its row.
    #[inline(always)]
    pub fn begin_row(&mut self, number: u32) {
        if let Some(node) = self.linker.nodes.get_mut(number as usize) {
            node.along_row |= AlongRow::FIRST;
        }
    }

    /// Records a segment, which has higher values on its left.
    #[inline(always)]
    pub fn link(&mut self, from: u32, to: u32) {
        self.linker.link(from, to);
    }

    /// Links two crossings through new ones, given in the order of travel.
    #[inline(always)]
    pub fn link_through(
        &mut self,
        from: u32,
        through: impl Iterator<Item = UnplacedCrossing>,
        to: u32,
    ) {
        self.linker
            .link_through(from, through.map(UnplacedCrossing::stored), to);
    }

    pub fn add_boundary(&mut self, edge: BoundaryEdge) {
        self.linker.add_boundary(edge);
    }

    /// Gives every crossing its position and marks. The linker that is returned must be finished
    /// before more crossings are added.
    #[inline(always)]
    pub fn place(&mut self, place: impl Fn(UnplacedCrossing) -> (Point, Marks)) -> &mut Linker {
        for node in &mut self.linker.nodes {
            (node.point, node.marks) = place(UnplacedCrossing {
                edge: node.edge,
                level: node.level.into(),
                values: node.point,
            });
        }
        &mut self.linker
    }
}
