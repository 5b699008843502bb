//! A linker for extractors that meet each crossing twice, and do not remember its number.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::linker::{AlongRow, Linker};
use super::pieces::{BoundaryEdge, Pieces, Vertex};
use crate::geometry::{EdgeId, Marks};
use crate::math::Point;

/// Knows a crossing again by its edge's id and its level.
#[derive(Default)]
pub(crate) struct LinkerById {
    linker: Linker,
    /// The numbers of the crossings that have been met only once.
    waiting: FxHashMap<(EdgeId, u32), u32>,
}

impl LinkerById {
    #[inline(always)]
    fn number(&mut self, vertex: Vertex) -> u32 {
        match self.waiting.entry((vertex.edge, vertex.level)) {
            Entry::Vacant(entry) => *entry.insert(self.linker.add(vertex, AlongRow::empty())),
            Entry::Occupied(entry) => {
                let number = entry.remove();
                self.linker.nodes[number as usize].marks |= vertex.marks;
                number
            }
        }
    }

    /// Records a segment, which has higher values on its left.
    #[inline(always)]
    pub fn segment(&mut self, from: Vertex, to: Vertex) {
        let start = self.number(from);
        let end = self.number(to);
        self.linker.link(start, end);
    }

    /// Links two crossings through points between them, which need no ids.
    pub fn arc(
        &mut self,
        from: Vertex,
        through: impl IntoIterator<Item = (Point, Marks)>,
        to: Vertex,
    ) {
        let start = self.number(from);
        let end = self.number(to);
        let through = through.into_iter().map(|(point, marks)| Vertex {
            point,
            marks,
            ..from
        });
        self.linker.link_through(start, through, end);
    }

    pub fn add_boundary(&mut self, edge: BoundaryEdge) {
        self.linker.add_boundary(edge);
    }

    /// Ends this part of the field, and gives the linker that holds it.
    pub fn end_part(&mut self) -> &mut Linker {
        self.waiting.clear();
        &mut self.linker
    }

    pub fn finish(&mut self) -> Pieces {
        self.end_part().finish()
    }
}
