//! Triangles with a value at each node.

mod curvilinear;
mod delaunay;
mod equation;
mod gradients;
mod nodes;
mod topology;
mod trim;

use std::sync::Arc;

use rayon::prelude::*;

pub use self::equation::Jet;
pub(crate) use self::equation::Residual;
pub(crate) use self::gradients::estimate_gradients;
pub(crate) use self::nodes::averaged;
use self::nodes::{NodeNumbers, check_nodes};
use crate::error::{Error, Result};
use crate::levels::ValueRange;
use crate::math::{Bounds, Point};

/// Enough triangles for a thread to outweigh the cost of handing them over.
const TRIANGLES_A_TASK: usize = 1 << 14;

/// A triangle mesh with any boundary and holes. Triangles that touch a missing value are left out.
///
/// ```
/// let points = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
/// let given = isopleth::Mesh::new(&points, &[0.0, 1.0, 2.0, 1.0], &[[0, 1, 2], [0, 2, 3]])?;
/// let scattered = isopleth::Mesh::from_points(&points, &[0.0, 1.0, 2.0, 1.0])?;
/// assert_eq!(given.triangle_count(), scattered.triangle_count());
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Clone)]
pub struct Mesh {
    /// In an order that keeps neighbours close in memory, as the triangles are.
    pub(crate) points: Vec<Point>,
    pub(crate) values: Vec<f64>,
    /// Counter-clockwise.
    pub(crate) triangles: Vec<[u32; 3]>,
    /// The edges that have a triangle on their left only.
    pub(crate) boundary: Vec<[u32; 2]>,
    pub(crate) gradients: Option<Vec<[f64; 2]>>,
    pub(crate) pde: Option<Arc<Residual>>,
    /// The node that each of the given points became.
    node_of: Vec<u32>,
    bounds: Bounds,
}

impl Mesh {
    /// A mesh of the given triangles, which may be wound either way. Those with no area are
    /// dropped, and nodes with the same position and value become one.
    ///
    /// # Errors
    /// If the lengths differ, a node does not exist or is not finite, or neighbouring triangles
    /// overlap.
    pub fn new(points: &[[f64; 2]], values: &[f64], triangles: &[[u32; 3]]) -> Result<Self> {
        check_nodes(points, values)?;
        let count = points.len();
        let mut used = triangles.iter().flatten();
        if let Some(node) = used.find(|&&node| node as usize >= count) {
            let cause = format!("a triangle uses node {node}, but there are only {count} nodes");
            return Err(Error::Data(cause));
        }

        let numbers = NodeNumbers::new(points, |point| values[point].to_bits());
        let triangles = triangles
            .iter()
            .map(|corners| corners.map(|point| numbers.node_of[point as usize]))
            .collect();
        Self::assemble(
            numbers.select(points),
            numbers.select(values),
            triangles,
            numbers.node_of,
        )
    }

    /// The number of triangles.
    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    /// The box round the triangles.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    #[inline(always)]
    pub(crate) fn point(&self, node: u32) -> Point {
        self.points[node as usize]
    }

    #[inline(always)]
    pub(crate) fn value(&self, node: u32) -> f64 {
        self.values[node as usize]
    }

    pub(crate) fn corners(&self, triangle: usize) -> [Point; 3] {
        self.triangles[triangle].map(|node| self.point(node))
    }

    /// How many of the given points repeat an earlier one.
    #[cfg(feature = "io")]
    pub(crate) fn repeated_points(&self) -> usize {
        self.node_of.len() - self.points.len()
    }

    /// The range of the values at the nodes that are in a triangle.
    pub(crate) fn range(&self) -> Option<ValueRange> {
        let range_of = |triangles: &[[u32; 3]]| {
            let nodes = triangles.iter().flatten();
            ValueRange::of(nodes.map(|&node| self.value(node)))
        };
        self.triangles
            .par_chunks(TRIANGLES_A_TASK)
            .filter_map(range_of)
            .reduce_with(ValueRange::union)
    }

    /// The same mesh with the sign of every value changed.
    pub(super) fn negated(&self) -> Self {
        let mut mesh = self.clone();
        let derivatives = mesh.gradients.iter_mut().flatten().flatten();
        for value in mesh.values.iter_mut().chain(derivatives) {
            *value = -*value;
        }
        match mesh.pde.take() {
            Some(residual) => mesh.with_pde(move |jet| residual(&jet.negated())),
            None => mesh,
        }
    }
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Mesh")
            .field("nodes", &self.points.len())
            .field("triangles", &self.triangles.len())
            .finish_non_exhaustive()
    }
}
