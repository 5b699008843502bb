//! Contours a mesh that is linear on each triangle.

use rayon::prelude::*;

use super::polygon::{Clearance, join_triangle};
use super::{Extraction, Progress};
use crate::error::Result;
use crate::field::Mesh;
use crate::geometry::{BoundaryEdge, EdgeId, LinkerById, Marks, Pieces, Vertex};
use crate::levels::{band_of, least_gap};
use crate::math::fraction;
use crate::math::{Point, lerp};

pub(crate) const TRIANGLES_A_PART: usize = 1 << 14;

pub(crate) fn contour(mesh: &Mesh, levels: &[f64], progress: Progress) -> Result<Extraction> {
    let parts = TriangleRules::new(mesh, levels).contour(progress)?;
    Ok(Extraction::new(parts))
}

pub(crate) struct TriangleRules<'a> {
    pub mesh: &'a Mesh,
    levels: &'a [f64],
    least_gap: f64,
    ulp: f64,
}

impl<'a> TriangleRules<'a> {
    pub fn new(mesh: &'a Mesh, levels: &'a [f64]) -> Self {
        let [x, y] = mesh.bounds().ulp();
        Self {
            mesh,
            levels,
            least_gap: least_gap(levels),
            ulp: x + y,
        }
    }

    fn band(&self, node: u32) -> u32 {
        band_of(self.levels, self.mesh.values[node as usize])
    }

    /// The thinner a triangle, the further from its corners a crossing must be to be safe from rounding.
    pub fn clearance(&self, triangle: usize) -> Clearance {
        let [a, b, c] = self.mesh.corners(triangle);
        let [u, v] = [b, c].map(|corner: Point| [corner[0] - a[0], corner[1] - a[1]]);
        let longest = u[0].abs() + u[1].abs() + v[0].abs() + v[1].abs();
        Clearance::new(
            self.ulp * longest / (u[0] * v[1] - u[1] * v[0]).abs(),
            self.least_gap,
        )
    }

    /// The crossing a fraction `t` of the way from one node to another.
    #[inline(always)]
    pub fn vertex(&self, nodes: [u32; 2], level: u32, t: f64, clearance: Clearance) -> Vertex {
        let ([a, b], height) = (
            nodes.map(|node| self.mesh.values[node as usize]),
            self.levels[level as usize],
        );
        let point = lerp(
            self.mesh.points[nodes[0] as usize],
            self.mesh.points[nodes[1] as usize],
            t,
        );
        Vertex {
            point,
            edge: EdgeId::between_nodes(nodes[0], nodes[1]),
            level,
            marks: clearance.marks(t, b - a, || a == height || b == height),
        }
    }

    /// Contours one triangle whose nodes are in `bands`.
    fn join(&self, linker: &mut LinkerById, triangle: usize, bands: [u32; 3]) {
        let (nodes, clearance) = (self.mesh.triangles[triangle], self.clearance(triangle));
        join_triangle(bands, |level, from, to| {
            let [from, to] = [
                self.crossing(nodes, from, level, clearance),
                self.crossing(nodes, to, level, clearance),
            ];
            linker.segment(from, to);
        });
    }

    #[inline(always)]
    fn crossing(&self, nodes: [u32; 3], side: usize, level: u32, clearance: Clearance) -> Vertex {
        // From the lesser node, so that both triangles of an edge get the same bits.
        let (a, b) = (nodes[side], nodes[(side + 1) % 3]);
        let (a, b, values) = (a.min(b), a.max(b), &self.mesh.values);
        let t = fraction(
            values[a as usize],
            values[b as usize],
            self.levels[level as usize],
        );
        self.vertex([a, b], level, t, clearance)
    }

    #[cfg(feature = "gpu")]
    pub fn settle(&self, linker: &mut LinkerById, triangle: usize) {
        self.join(
            linker,
            triangle,
            self.mesh.triangles[triangle].map(|node| self.band(node)),
        );
    }

    /// Boundaries of a given mesh may touch or run along each other, so all of the rim is fragile.
    pub fn boundary(&self) -> Pieces {
        let edge = |&nodes: &[u32; 2]| BoundaryEdge {
            edge: EdgeId::between_nodes(nodes[0], nodes[1]),
            ends: nodes.map(|node| self.mesh.points[node as usize]),
            bands: nodes.map(|node| self.band(node)),
            marks: Marks::FRAGILE,
        };
        Pieces::of_boundary(self.mesh.boundary.iter().map(edge).collect())
    }

    fn contour(&self, progress: Progress) -> Result<Vec<Pieces>> {
        // Sixteen bits a node keep the lookups below in cache.
        let bands: Vec<u16> = (0..self.mesh.points.len() as u32)
            .into_par_iter()
            .with_min_len(4096)
            .map(|node| self.band(node) as u16)
            .collect();
        let part = |linker: &mut LinkerById, (part, triangles): (usize, &[[u32; 3]])| {
            for (triangle, nodes) in (part * TRIANGLES_A_PART..).zip(triangles) {
                let [a, b, c] = nodes.map(|node| u32::from(bands[node as usize]));
                if a != b || a != c {
                    self.join(linker, triangle, [a, b, c]);
                }
            }
            progress.reached(0.5).map(|()| linker.finish())
        };
        let parts = self
            .mesh
            .triangles
            .par_chunks(TRIANGLES_A_PART)
            .enumerate()
            .map_init(LinkerById::default, part);
        parts.chain([Ok(self.boundary())]).collect()
    }
}
