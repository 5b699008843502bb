//! Scattered points to a mesh.

use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::{averaged, check_nodes, number_nodes};
use crate::error::{Error, Result};
use crate::field::Mesh;

struct Site {
    position: Point2<f64>,
    node: u32,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

impl Mesh {
    /// The Delaunay triangulation of scattered points, by exact predicates. Repeated points are averaged.
    ///
    /// # Errors
    /// If the lengths differ, a coordinate is not finite, or all the points lie on one line.
    pub fn from_points(points: &[[f64; 2]], values: &[f64]) -> Result<Self> {
        check_nodes(points, values)?;
        let positions = points
            .iter()
            .map(|&[x, y]| spade::mitigate_underflow(Point2::new(x, y)));
        let points: Vec<[f64; 2]> = positions.map(|position| [position.x, position.y]).collect();
        let (nodes, node_of) = number_nodes(&points, |_| 0);
        let points: Vec<[f64; 2]> = nodes.into_iter().map(|point| points[point]).collect();
        let sites = (0..)
            .zip(&points)
            .map(|(node, &[x, y])| Site {
                position: Point2::new(x, y),
                node,
            })
            .collect();
        let triangulation = DelaunayTriangulation::<Site>::bulk_load(sites)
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
        let values = averaged(&node_of, points.len(), values.iter().copied());
        Self::assemble(points, values, triangles, node_of)
    }
}
