//! Triangles with a value at each node.

mod delaunay;
mod gradients;

pub(crate) use gradients::estimate_gradients;

use std::ops::RangeInclusive;
use std::sync::Arc;

use rayon::prelude::*;

use super::check_size;
use crate::error::{Error, Result, require};
use crate::formula::Formula;
use crate::levels::ValueRange;
use crate::math::{Bounds, Point, distance, orient, point_key};

/// An edge's name packs the numbers of its two nodes.
pub(super) const MAX_NODES: usize = 1 << 30;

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

pub(crate) type Residual = dyn Fn(&Jet) -> f64 + Send + Sync;

/// A surface `u` and its derivatives at a point, as a partial differential equation reads them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are the symbols of the equation")]
pub struct Jet {
    pub x: f64,
    pub y: f64,
    pub u: f64,
    pub ux: f64,
    pub uy: f64,
    pub uxx: f64,
    pub uxy: f64,
    pub uyy: f64,
}

impl Mesh {
    /// A mesh of the given triangles, which may be wound either way. Those with no area are dropped, and
    /// nodes with the same position and value become one.
    ///
    /// # Errors
    /// If the lengths differ, a node does not exist or is not finite, or neighbouring triangles overlap.
    pub fn new(points: &[[f64; 2]], values: &[f64], triangles: &[[u32; 3]]) -> Result<Self> {
        check_nodes(points, values)?;
        if let Some(node) = triangles
            .iter()
            .flatten()
            .find(|&&node| node as usize >= points.len())
        {
            return Err(Error::Data(format!(
                "a triangle uses node {node}, but there are only {} nodes",
                points.len()
            )));
        }
        let (nodes, node_of) = number_nodes(points, |point| values[point].to_bits());
        let triangles = triangles
            .iter()
            .map(|corners| corners.map(|point| node_of[point as usize]))
            .collect();
        Self::assemble(
            nodes.iter().map(|&point| points[point]).collect(),
            nodes.iter().map(|&point| values[point]).collect(),
            triangles,
            node_of,
        )
    }

    /// A curvilinear grid: `height` rows of `width` nodes, each with its own position. Each cell is two triangles.
    ///
    /// # Errors
    /// If the lengths do not fit the size, or cells overlap.
    pub fn from_curvilinear(
        points: &[[f64; 2]],
        values: &[f64],
        width: usize,
        height: usize,
    ) -> Result<Self> {
        check_size([width, height])?;
        if width.checked_mul(height) != Some(points.len()) || points.len() != values.len() {
            return Err(Error::Data(format!(
                "{} points and {} values do not make a grid of {width} by {height}",
                points.len(),
                values.len()
            )));
        }
        // A node with no position is a hole.
        let placed = |(point, &value): (&Point, &f64)| {
            if point.iter().all(|v| v.is_finite()) {
                (*point, value)
            } else {
                ([0.0; 2], f64::NAN)
            }
        };
        let (points, values): (Vec<Point>, Vec<f64>) =
            points.iter().zip(values).map(placed).unzip();
        let cells =
            (0..height - 1).flat_map(|row| (0..width - 1).map(move |column| row * width + column));
        let halves = |at: usize| {
            let nodes = [at, at + 1, at + width + 1, at + width];
            // The diagonal avoids a missing corner, so that the other three keep their triangle.
            let turn = usize::from(!values[nodes[0]].is_finite() || !values[nodes[2]].is_finite());
            [[0, 1, 2], [0, 2, 3]].map(|corners| corners.map(|k| nodes[(k + turn) % 4] as u32))
        };
        Self::new(
            &points,
            &values,
            &cells.flat_map(halves).collect::<Vec<_>>(),
        )
    }

    pub(super) fn assemble(
        points: Vec<Point>,
        values: Vec<f64>,
        mut triangles: Vec<[u32; 3]>,
        node_of: Vec<u32>,
    ) -> Result<Self> {
        triangles.retain_mut(|nodes| {
            let [a, b, c] = nodes.map(|node| points[node as usize]);
            let side = orient(a, b, c);
            if side < 0.0 {
                nodes.swap(1, 2);
            }
            // Starting from the least node makes repeated triangles equal.
            let least = (0..3).min_by_key(|&k| nodes[k]).unwrap_or(0);
            nodes.rotate_left(least);
            side != 0.0 && nodes.iter().all(|&node| values[node as usize].is_finite())
        });
        triangles.par_sort_unstable();
        triangles.dedup();
        Self {
            points,
            values,
            triangles,
            boundary: Vec::new(),
            gradients: None,
            pde: None,
            node_of,
            bounds: Bounds::EMPTY,
        }
        .with_boundary()
    }

    fn with_boundary(mut self) -> Result<Self> {
        if self.triangles.is_empty() {
            return Err(Error::Data(
                "no triangle is left that has an area and a value at each corner".into(),
            ));
        }
        let directed = |nodes: &[u32; 3]| {
            [0, 1, 2]
                .map(|k| (nodes[k], nodes[(k + 1) % 3]))
                .map(|(a, b)| {
                    u64::from(a.min(b)) << 32 | u64::from(a.max(b)) << 1 | u64::from(a > b)
                })
        };
        let mut edges: Vec<u64> = self.triangles.iter().flat_map(directed).collect();
        edges.par_sort_unstable();
        let nodes = |edge: u64| [(edge >> 32) as u32, edge as u32 >> 1];
        if let Some(twice) = edges.windows(2).find(|pair| pair[0] == pair[1]) {
            let [x, y] = self.points[nodes(twice[0])[0] as usize];
            return Err(Error::Data(format!(
                "the mesh folds over itself near x = {x}, y = {y}, so it has more than one value at a point"
            )));
        }
        let lone = edges
            .chunk_by(|a, b| a >> 1 == b >> 1)
            .filter(|same| same.len() == 1);
        self.boundary = lone
            .map(|edge| [0, 1].map(|k| nodes(edge[0])[k ^ (edge[0] & 1) as usize]))
            .collect();
        self.bounds = Bounds::around(
            self.boundary
                .iter()
                .map(|edge| self.points[edge[0] as usize]),
        );
        Ok(self)
    }

    /// Keeps the triangles whose corners are `wanted`. It is an error if none is.
    pub(crate) fn retain_triangles(mut self, wanted: impl Fn([Point; 3]) -> bool) -> Result<Self> {
        self.triangles
            .retain(|nodes| wanted(nodes.map(|node| self.points[node as usize])));
        self.with_boundary()
    }

    /// Drops the triangles that have an edge longer than `length`, as across a bay or a gap in a survey.
    ///
    /// # Errors
    /// If none is left.
    pub fn with_max_edge(self, length: f64) -> Result<Self> {
        let kept = self.retain_triangles(|corners| {
            (0..3).all(|k| distance(corners[k], corners[(k + 1) % 3]) <= length)
        });
        kept.map_err(|_| {
            Error::Argument(format!("every triangle has an edge longer than {length}"))
        })
    }

    /// Keeps the triangles whose centres are in a rectangle. Crops that share a side share no triangle and leave no gap.
    ///
    /// # Errors
    /// If none is left.
    pub fn crop(self, x: RangeInclusive<f64>, y: RangeInclusive<f64>) -> Result<Self> {
        let Bounds { min, max } = self.bounds;
        let kept = self.retain_triangles(|[a, b, c]| {
            [&x, &y].iter().enumerate().all(|(k, range)| {
                (*range.start()..*range.end()).contains(&((a[k] + b[k] + c[k]) / 3.0))
            })
        });
        kept.map_err(|_| {
            Error::Argument(format!(
                "the crop leaves no triangle; the data covers x {}:{}, y {}:{}",
                min[0], max[0], min[1], max[1]
            ))
        })
    }

    /// Gives cubic interpolation the exact gradient at each node. Where one is not finite, it is estimated.
    ///
    /// # Errors
    /// If there is not one for each point that the mesh was made from.
    pub fn with_gradients(mut self, gradients: &[[f64; 2]]) -> Result<Self> {
        let given = self.node_of.len();
        require!(
            gradients.len() == given,
            "there are {} gradients for {given} points",
            gradients.len()
        );
        let [x, y] = [0, 1].map(|k| {
            averaged(
                &self.node_of,
                self.points.len(),
                gradients.iter().map(|gradient| gradient[k]),
            )
        });
        self.gradients = Some(x.into_iter().zip(y).map(Into::into).collect());
        Ok(self)
    }

    /// Gives cubic interpolation the equation that the data solves, as a residual that is zero for a solution.
    #[must_use]
    pub fn with_pde(mut self, residual: impl Fn(&Jet) -> f64 + Send + Sync + 'static) -> Self {
        self.pde = Some(Arc::new(residual));
        self
    }

    /// Like [`with_pde`](Self::with_pde), from an equation in x, y, u, ux, uy, uxx, uxy and uyy.
    ///
    /// # Errors
    /// If the equation cannot be parsed.
    pub fn with_pde_text(self, equation: &str, parameters: &[(&str, f64)]) -> Result<Self> {
        let formula = Formula::in_variables(
            equation,
            &["x", "y", "u", "ux", "uy", "uxx", "uxy", "uyy"],
            parameters,
        )?;
        Ok(self
            .with_pde(move |j| formula.value_of(&[j.x, j.y, j.u, j.ux, j.uy, j.uxx, j.uxy, j.uyy])))
    }

    /// The number of triangles.
    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    /// The box round the triangles.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    pub(crate) fn corners(&self, triangle: usize) -> [Point; 3] {
        self.triangles[triangle].map(|node| self.points[node as usize])
    }

    /// Each edge, once.
    pub(crate) fn edges(&self) -> Vec<[Point; 2]> {
        let directed = self
            .triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        // An inner edge comes once each way, and one on the boundary only one way.
        let rising = directed.filter(|[from, to]| from < to);
        let falling = self.boundary.iter().copied().filter(|[from, to]| from > to);
        let ends = |nodes: [u32; 2]| nodes.map(|node| self.points[node as usize]);
        rising.chain(falling).map(ends).collect()
    }

    /// The same mesh with the sign of every value changed.
    pub(super) fn negated(&self) -> Self {
        let mut mesh = self.clone();
        let gradients = mesh.gradients.iter_mut().flatten().flatten();
        for value in mesh.values.iter_mut().chain(gradients) {
            *value = -*value;
        }
        match mesh.pde.take() {
            Some(residual) => mesh.with_pde(move |jet| {
                residual(&Jet {
                    u: -jet.u,
                    ux: -jet.ux,
                    uy: -jet.uy,
                    uxx: -jet.uxx,
                    uxy: -jet.uxy,
                    uyy: -jet.uyy,
                    ..*jet
                })
            }),
            None => mesh,
        }
    }

    /// How many of the given points repeat an earlier one.
    #[cfg(feature = "io")]
    pub(crate) fn repeated_points(&self) -> usize {
        self.node_of.len() - self.points.len()
    }

    pub(crate) fn range(&self) -> Option<ValueRange> {
        let of_chunk = |chunk: &[[u32; 3]]| {
            ValueRange::of(
                chunk
                    .iter()
                    .flatten()
                    .map(|&node| self.values[node as usize]),
            )
        };
        self.triangles
            .par_chunks(1 << 14)
            .filter_map(of_chunk)
            .reduce_with(ValueRange::union)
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

pub(super) fn check_nodes(points: &[Point], values: &[f64]) -> Result<()> {
    let cause = match points
        .iter()
        .position(|point| !point.iter().all(|v| v.abs() < 1e50))
    {
        _ if points.len() != values.len() => format!(
            "there are {} values for {} points",
            values.len(),
            points.len()
        ),
        _ if points.len() > MAX_NODES => format!("a mesh can have at most {MAX_NODES} nodes"),
        Some(node) => format!("the coordinates of point {node} are not finite numbers below 1e50"),
        None => return Ok(()),
    };
    Err(Error::Data(cause))
}

/// Makes one node of the points with the same position and key. Returns a point for each node, and the node
/// for each point.
pub(super) fn number_nodes(
    points: &[Point],
    key: impl Fn(usize) -> u64 + Sync,
) -> (Vec<usize>, Vec<u32>) {
    let bounds = Bounds::around(points.iter().copied());
    let mut ranked: Vec<_> = points
        .par_iter()
        .enumerate()
        .map(|(point, &at)| ((z_order(at, bounds), point_key(at), key(point)), point))
        .collect();
    ranked.par_sort_unstable();
    let (mut nodes, mut node_of) = (Vec::new(), vec![0; points.len()]);
    for same in ranked.chunk_by(|a, b| a.0 == b.0) {
        same.iter()
            .for_each(|&(_, point)| node_of[point] = nodes.len() as u32);
        nodes.push(same[0].1);
    }
    (nodes, node_of)
}

/// For each of `count` nodes, the mean of the finite values of its points; NaN if there are none.
pub(crate) fn averaged(
    node_of: &[u32],
    count: usize,
    values: impl Iterator<Item = f64>,
) -> Vec<f64> {
    let mut means = vec![(f64::NAN, 0.0); count];
    for (&into, value) in node_of
        .iter()
        .zip(values)
        .filter(|(_, value)| value.is_finite())
    {
        let (mean, count) = &mut means[into as usize];
        *count += 1.0;
        // A running mean leaves equal values exactly as they are.
        *mean = if *count == 1.0 {
            value
        } else {
            *mean + (value - *mean) / *count
        };
    }
    means.into_iter().map(|(mean, _)| mean).collect()
}

/// A rank that is mostly close for points that are close.
fn z_order(point: Point, bounds: Bounds) -> u32 {
    let spread = |k: usize| {
        let cell = ((point[k] - bounds.min[k]) / bounds.size()[k] * 65535.0) as u32;
        [
            (8, 0x00ff_00ff),
            (4, 0x0f0f_0f0f),
            (2, 0x3333_3333),
            (1, 0x5555_5555),
        ]
        .iter()
        .fold(cell, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    spread(0) | spread(1) << 1
}
