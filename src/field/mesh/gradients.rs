//! Gradients at a mesh's nodes: given, or estimated by weighted least squares over the neighbours.
//!
//! The fit is a cubic, so cubics are reproduced. Where the neighbours do not determine one well, it
//! falls back on a quadratic and then a plane.

use rayon::prelude::*;

use super::topology::sides_of;
use super::{Mesh, averaged};
use crate::error::{Result, require};
use crate::math::{Point, distance, step_between};

/// The terms of a polynomial of each degree, without the constant, which the node's value fixes.
const PLANE_TERMS: usize = 2;
const QUADRATIC_TERMS: usize = 5;
const CUBIC_TERMS: usize = 9;

/// Rings of neighbours are added until there are this many, which is well over a cubic's terms.
const ENOUGH_NEIGHBOURS: usize = 16;
/// Bounds the work at the hub of a fan of triangles.
const MOST_NEIGHBOURS: usize = 40;

/// A term is undetermined if less than this share of it is independent of the terms before.
const INDEPENDENCE: f64 = 1e-5;
/// A plane has nothing to fall back on, so it is given up only when it is lost in rounding.
const PLANE_INDEPENDENCE: f64 = 1e-12;
/// Added to each squared distance, to keep two close, noisy points from deciding alone.
const DISTANCE_FLOOR: f64 = 0.1;

impl Mesh {
    /// Gives cubic interpolation the exact gradient at each node. Where one is not finite, it is
    /// estimated.
    ///
    /// # Errors
    /// If there is not one for each point that the mesh was made from.
    pub fn with_gradients(mut self, gradients: &[[f64; 2]]) -> Result<Self> {
        let point_count = self.node_of.len();
        require!(
            gradients.len() == point_count,
            "there are {} gradients for {point_count} points",
            gradients.len()
        );
        let [in_x, in_y] = [0, 1].map(|axis| {
            let slopes = gradients.iter().map(|gradient| gradient[axis]);
            averaged(&self.node_of, self.points.len(), slopes)
        });
        self.gradients = Some(in_x.into_iter().zip(in_y).map(Into::into).collect());
        Ok(self)
    }
}

/// The mesh's own gradients where it has them, and estimates elsewhere.
pub(crate) fn estimate_gradients(mesh: &Mesh) -> Vec<[f64; 2]> {
    let adjacency = NodeAdjacency::new(mesh);
    let gradient_at = |node: u32| match &mesh.gradients {
        Some(given) if is_finite(given[node as usize]) => given[node as usize],
        _ => fit_gradient(mesh, node, &adjacency.rings_round(node)[1..]),
    };
    let nodes = 0..mesh.points.len() as u32;
    nodes.into_par_iter().map(gradient_at).collect()
}

fn is_finite(gradient: [f64; 2]) -> bool {
    gradient.iter().all(|slope| slope.is_finite())
}

/// Which nodes an edge joins.
struct NodeAdjacency {
    /// Every edge both ways, sorted.
    links: Vec<[u32; 2]>,
    /// Where each node's links start, and where the last node's end.
    starts: Vec<usize>,
}

impl NodeAdjacency {
    fn new(mesh: &Mesh) -> Self {
        let sides = mesh.triangles.iter().flat_map(sides_of);
        let reversed_boundary = mesh.boundary.iter().map(|&[from, to]| [to, from]);
        let mut links: Vec<[u32; 2]> = sides.chain(reversed_boundary).collect();
        links.par_sort_unstable();
        let starts = (0..=mesh.points.len() as u32)
            .into_par_iter()
            .map(|node| links.partition_point(|&[from, _]| from < node))
            .collect();
        Self { links, starts }
    }

    fn neighbours(&self, node: u32) -> impl Iterator<Item = u32> {
        let links = &self.links[self.starts[node as usize]..self.starts[node as usize + 1]];
        links.iter().take(MOST_NEIGHBOURS).map(|&[_, to]| to)
    }

    /// The node itself, then its neighbours, then theirs, until there are enough.
    fn rings_round(&self, node: u32) -> Vec<u32> {
        let mut found = vec![node];
        let mut ring = 0..1;
        while found.len() <= ENOUGH_NEIGHBOURS && !ring.is_empty() {
            for member in ring.clone() {
                for next in self.neighbours(found[member]) {
                    if found.len() <= MOST_NEIGHBOURS && !found.contains(&next) {
                        found.push(next);
                    }
                }
            }
            ring = ring.end..found.len();
        }
        found
    }
}

fn fit_gradient(mesh: &Mesh, node: u32, neighbours: &[u32]) -> [f64; 2] {
    let centre = mesh.point(node);
    let distances = neighbours
        .iter()
        .map(|&other| distance(centre, mesh.point(other)));
    // With this as the unit of length, terms of every degree have a like size.
    let mean_distance = distances.sum::<f64>() / neighbours.len() as f64;

    let mut equations = NormalEquations::default();
    for &other in neighbours {
        let offset = step_between(centre, mesh.point(other)).map(|step| step / mean_distance);
        equations.add(offset, mesh.value(other) - mesh.value(node));
    }
    let slopes = equations.linear_terms(neighbours.len());
    let gradient = slopes.map(|slope| slope / mean_distance);
    if is_finite(gradient) {
        gradient
    } else {
        [0.0; 2]
    }
}

/// The least-squares equations for a cubic's terms, with their right side as a last column.
#[derive(Default)]
struct NormalEquations {
    rows: [[f64; CUBIC_TERMS + 1]; CUBIC_TERMS],
}

impl NormalEquations {
    /// Takes in a neighbour at an offset from the node, where the value is greater by `rise`.
    fn add(&mut self, [x, y]: Point, rise: f64) {
        let [xx, xy, yy] = [x * x, x * y, y * y];
        let sample = [x, y, xx, xy, yy, xx * x, xx * y, xy * y, yy * y, rise];
        // What a cubic leaves out grows as the fourth power of distance.
        let weight = (xx + yy + DISTANCE_FLOOR).powi(-4);
        for (row, term) in self.rows.iter_mut().zip(sample) {
            for (sum, other) in row.iter_mut().zip(sample) {
                *sum += weight * term * other;
            }
        }
    }

    /// The terms in x and y of the fit of the highest degree that the samples determine.
    fn linear_terms(mut self, sample_count: usize) -> [f64; 2] {
        let diagonal: [f64; CUBIC_TERMS] = std::array::from_fn(|term| self.rows[term][term]);
        let mut solution = [0.0; 2];
        // Eliminating in order solves each lower degree on the way to the next.
        for (term, whole) in diagonal.into_iter().enumerate().take(sample_count) {
            let least_share = if term < PLANE_TERMS {
                PLANE_INDEPENDENCE
            } else {
                INDEPENDENCE
            };
            if self.rows[term][term] <= whole * least_share {
                break;
            }
            self.eliminate(term);
            if matches!(term + 1, PLANE_TERMS | QUADRATIC_TERMS | CUBIC_TERMS) {
                solution = [0, 1].map(|row| self.rows[row][CUBIC_TERMS] / self.rows[row][row]);
            }
        }
        solution
    }

    /// Removes a term from every equation but its own.
    fn eliminate(&mut self, term: usize) {
        let pivot_row = self.rows[term];
        for (position, row) in self.rows.iter_mut().enumerate() {
            if position == term {
                continue;
            }
            let factor = row[term] / pivot_row[term];
            for (entry, pivot_entry) in row.iter_mut().zip(pivot_row) {
                *entry -= factor * pivot_entry;
            }
        }
    }
}
