//! A packed R-tree over rectangles.

use static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use super::Bounds;

/// Built once, and then only searched.
pub(crate) struct RTree(StaticAABB2DIndex<f64>);

impl RTree {
    /// The boxes must be finite.
    pub fn new(boxes: impl ExactSizeIterator<Item = Bounds>) -> Self {
        let mut builder = StaticAABB2DIndexBuilder::new(boxes.len());
        for Bounds { min, max } in boxes {
            builder.add(min[0], min[1], max[0], max[1]);
        }
        let index = builder.build();
        Self(index.expect("as many finite boxes were added as announced"))
    }

    /// Calls `found` with the position of each box that meets `query`. `stack` is scratch space.
    pub fn visit(&self, query: Bounds, stack: &mut Vec<usize>, mut found: impl FnMut(usize)) {
        let Bounds { min, max } = query;
        self.0
            .visit_query_with_stack(min[0], min[1], max[0], max[1], &mut found, stack);
    }
}
