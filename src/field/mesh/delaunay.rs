//! Scattered points to a mesh.

use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::Mesh;
use super::nodes::{NodeNumbers, averaged, check_nodes};
use crate::error::{Error, Result};
use crate::math::Point;

impl Mesh {
    /// The Delaunay triangulation of scattered points, by exact predicates. Repeated points are
    /// averaged.
    ///
    /// # Errors
    /// If the lengths differ, a coordinate is not finite, or all the points lie on one line.
    pub fn from_points(points: &[[f64; 2]], values: &[f64]) -> Result<Self> {
        check_nodes(points, values)?;
        let points: Vec<Point> = points.iter().map(without_underflow).collect();
        // With one key for all, position alone makes points one node.
        let numbers = NodeNumbers::new(&points, |_| 0);
        let points = numbers.select(&points);
        let triangles = triangulate(&points)?;
        let values = averaged(&numbers.node_of, points.len(), values.iter().copied());
        Self::assemble(points, values, triangles, numbers.node_of)
    }
}

/// Coordinates so small that the exact predicates would underflow become zero.
fn without_underflow(&[x, y]: &Point) -> Point {
    let position = spade::mitigate_underflow(Point2::new(x, y));
    [position.x, position.y]
}

/// A node as the triangulation holds it, which is in an order of its own.
struct DelaunaySite {
    position: Point2<f64>,
    node: u32,
}

impl HasPosition for DelaunaySite {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

fn triangulate(points: &[Point]) -> Result<Vec<[u32; 3]>> {
    let sites = (0..).zip(points).map(|(node, &[x, y])| DelaunaySite {
        position: Point2::new(x, y),
        node,
    });
    let triangulation = DelaunayTriangulation::<DelaunaySite>::bulk_load(sites.collect())
        .map_err(|error| Error::Data(format!("the points cannot be triangulated: {error}")))?;
    let triangles: Vec<[u32; 3]> = triangulation
        .inner_faces()
        .map(|face| face.vertices().map(|vertex| vertex.data().node))
        .collect();
    if triangles.is_empty() {
        return Err(Error::Data(format!(
            "the {} distinct points all lie on one line, so they cover no area",
            points.len()
        )));
    }
    Ok(triangles)
}
