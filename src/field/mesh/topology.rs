//! How a mesh's triangles fit together: their winding, their edges and their boundary.

use rayon::prelude::*;

use super::Mesh;
use crate::error::{Error, Result};
use crate::math::{Bounds, Point, orient};

/// A triangle's sides, each from one node to the next.
pub(super) fn sides_of(&[a, b, c]: &[u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// A triangle's side, packed so that the two ways along an edge sort next to each other.
/// From high bits to low: the lesser node (32), the greater (31), and whether that comes first (1).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PackedSide(u64);

impl PackedSide {
    fn new([from, to]: [u32; 2]) -> Self {
        Self(u64::from(from.min(to)) << 32 | u64::from(from.max(to)) << 1 | u64::from(from > to))
    }

    fn lesser_node(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn nodes(self) -> [u32; 2] {
        let greater_node = self.0 as u32 >> 1;
        if self.0 & 1 == 0 {
            [self.lesser_node(), greater_node]
        } else {
            [greater_node, self.lesser_node()]
        }
    }

    fn is_on_same_edge(&self, other: &Self) -> bool {
        self.0 >> 1 == other.0 >> 1
    }
}

impl Mesh {
    /// A mesh of the distinct triangles that have an area and a value at each corner.
    pub(super) fn assemble(
        points: Vec<Point>,
        values: Vec<f64>,
        mut triangles: Vec<[u32; 3]>,
        node_of: Vec<u32>,
    ) -> Result<Self> {
        triangles.retain_mut(|nodes| {
            let [a, b, c] = nodes.map(|node| points[node as usize]);
            let turn = orient(a, b, c);
            if turn < 0.0 {
                nodes.swap(1, 2);
            }
            // Starting from the least node makes repeated triangles equal.
            let least = (0..3).min_by_key(|&corner| nodes[corner]).unwrap_or(0);
            nodes.rotate_left(least);
            turn != 0.0 && nodes.iter().all(|&node| values[node as usize].is_finite())
        });
        triangles.par_sort_unstable();
        triangles.dedup();
        let mesh = Self {
            points,
            values,
            triangles,
            boundary: Vec::new(),
            gradients: None,
            pde: None,
            node_of,
            bounds: Bounds::EMPTY,
        };
        mesh.with_boundary()
    }

    /// Finds the boundary and the bounds of the triangles, and checks that there is no fold.
    pub(super) fn with_boundary(mut self) -> Result<Self> {
        if self.triangles.is_empty() {
            let cause = "no triangle is left that has an area and a value at each corner";
            return Err(Error::Data(cause.into()));
        }
        let sides = self.triangles.iter().flat_map(sides_of);
        let mut sides: Vec<PackedSide> = sides.map(PackedSide::new).collect();
        sides.par_sort_unstable();

        // Two triangles that run the same way along an edge lie on the same side of it.
        if let Some([repeated, _]) = sides.array_windows().find(|[a, b]| a == b) {
            let [x, y] = self.point(repeated.lesser_node());
            return Err(Error::Data(format!(
                "the mesh folds over itself near x = {x}, y = {y}, \
                 so it has more than one value at a point"
            )));
        }

        self.boundary = sides
            .chunk_by(PackedSide::is_on_same_edge)
            .filter(|on_edge| on_edge.len() == 1)
            .map(|on_edge| on_edge[0].nodes())
            .collect();
        self.bounds = Bounds::around(self.boundary.iter().map(|&[from, _]| self.point(from)));
        Ok(self)
    }

    /// Each edge, once.
    pub(crate) fn edges(&self) -> Vec<[Point; 2]> {
        // An inner edge comes once each way, and one on the boundary only one way.
        let sides = self.triangles.iter().flat_map(sides_of);
        let rising = sides.filter(|[from, to]| from < to);
        let falling = self.boundary.iter().copied().filter(|[from, to]| from > to);
        let ends = |nodes: [u32; 2]| nodes.map(|node| self.point(node));
        rising.chain(falling).map(ends).collect()
    }
}
