//! Contours a mesh that is linear on each triangle.

use rayon::prelude::*;

use super::polygon::{Clearance, join_triangle};
use super::{Extraction, Progress};
use crate::error::Result;
use crate::field::Mesh;
use crate::geometry::{BoundaryEdge, EdgeId, LinkerById, Marks, Pieces, Vertex};
use crate::levels::{band_of, least_gap};
use crate::math::{cross, fraction, lerp, step_between};

/// Enough that few lines need stitching between parts, and few enough to share out among threads.
const TRIANGLES_A_PART: usize = 1 << 14;
/// Enough nodes for a thread to outweigh the cost of handing them over.
const NODES_A_TASK: usize = 4096;
/// Parts end in any order, so each reports the same progress, for the chance to be cancelled.
pub(super) const UNDER_WAY: f64 = 0.5;

pub(crate) fn contour(mesh: &Mesh, levels: &[f64], progress: Progress) -> Result<Extraction> {
    let rules = TriangleRules::new(mesh, levels);
    let node_bands = rules.node_bands();
    let contour_part = |linker: &mut LinkerById, (part, triangles): (usize, &[[u32; 3]])| {
        for (triangle, nodes) in (part * TRIANGLES_A_PART..).zip(triangles) {
            let [a, b, c] = nodes.map(|node| u32::from(node_bands[node as usize]));
            if a != b || a != c {
                rules.join(linker, triangle, [a, b, c]);
            }
        }
        progress.reached(UNDER_WAY)?;
        Ok(linker.finish())
    };
    let parts = mesh
        .triangles
        .par_chunks(TRIANGLES_A_PART)
        .enumerate()
        .map_init(LinkerById::default, contour_part)
        .chain([Ok(rules.boundary())])
        .collect::<Result<_>>()?;
    Ok(Extraction::new(parts))
}

/// How far rounding can move a point of the mesh.
pub(super) fn rounding_in(mesh: &Mesh) -> f64 {
    let [x_ulp, y_ulp] = mesh.bounds().ulp();
    x_ulp + y_ulp
}

/// How a triangle is contoured, on the CPU and from what the GPU finds.
pub(crate) struct TriangleRules<'a> {
    mesh: &'a Mesh,
    levels: &'a [f64],
    least_gap: f64,
    rounding: f64,
}

impl<'a> TriangleRules<'a> {
    pub fn new(mesh: &'a Mesh, levels: &'a [f64]) -> Self {
        Self {
            mesh,
            levels,
            least_gap: least_gap(levels),
            rounding: rounding_in(mesh),
        }
    }

    fn band(&self, node: u32) -> u32 {
        band_of(self.levels, self.mesh.value(node))
    }

    /// Every node's band. Sixteen bits a node keep the lookups in cache.
    fn node_bands(&self) -> Vec<u16> {
        (0..self.mesh.points.len() as u32)
            .into_par_iter()
            .with_min_len(NODES_A_TASK)
            .map(|node| self.band(node) as u16)
            .collect()
    }

    /// The thinner a triangle, the further from its corners a crossing must be to be safe from
    /// rounding.
    pub fn clearance(&self, triangle: usize) -> Clearance {
        let [a, b, c] = self.mesh.corners(triangle);
        let to_b = step_between(a, b);
        let to_c = step_between(a, c);
        // No side is longer than this, so twice the area over it is at most the triangle's width.
        let longest = to_b[0].abs() + to_b[1].abs() + to_c[0].abs() + to_c[1].abs();
        let share = self.rounding * longest / cross(to_b, to_c).abs();
        Clearance::new(share, self.least_gap)
    }

    /// The crossing a fraction `t` of the way from one node to another.
    #[inline(always)]
    pub fn vertex(&self, [from, to]: [u32; 2], level: u32, t: f64, clearance: Clearance) -> Vertex {
        let start = self.mesh.value(from);
        let end = self.mesh.value(to);
        let height = self.levels[level as usize];
        Vertex {
            point: lerp(self.mesh.point(from), self.mesh.point(to), t),
            edge: EdgeId::between_nodes(from, to),
            level,
            marks: clearance.marks(t, end - start, || start == height || end == height),
        }
    }

    /// Contours one triangle whose nodes are in `bands`.
    fn join(&self, linker: &mut LinkerById, triangle: usize, bands: [u32; 3]) {
        let nodes = self.mesh.triangles[triangle];
        let clearance = self.clearance(triangle);
        join_triangle(bands, |level, entry, exit| {
            let from = self.crossing(nodes, entry, level, clearance);
            let to = self.crossing(nodes, exit, level, clearance);
            linker.segment(from, to);
        });
    }

    #[inline(always)]
    fn crossing(&self, nodes: [u32; 3], side: usize, level: u32, clearance: Clearance) -> Vertex {
        // From the lesser node, so that both triangles of an edge get the same bits.
        let [a, b] = [nodes[side], nodes[(side + 1) % 3]];
        let from = a.min(b);
        let to = a.max(b);
        let height = self.levels[level as usize];
        let t = fraction(self.mesh.value(from), self.mesh.value(to), height);
        self.vertex([from, to], level, t, clearance)
    }

    /// Contours a triangle that the GPU left to the CPU.
    #[cfg(feature = "gpu")]
    pub fn settle(&self, linker: &mut LinkerById, triangle: usize) {
        let bands = self.mesh.triangles[triangle].map(|node| self.band(node));
        self.join(linker, triangle, bands);
    }

    /// A given mesh's boundaries may touch or run along each other, so all of them are fragile.
    pub fn boundary(&self) -> Pieces {
        let boundary_edge = |&nodes: &[u32; 2]| BoundaryEdge {
            edge: EdgeId::between_nodes(nodes[0], nodes[1]),
            ends: nodes.map(|node| self.mesh.point(node)),
            bands: nodes.map(|node| self.band(node)),
            marks: Marks::FRAGILE,
        };
        Pieces::of_boundary(self.mesh.boundary.iter().map(boundary_edge).collect())
    }
}
