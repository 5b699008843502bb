//! The host's part in contouring linear triangles.

use rayon::prelude::*;

use super::buffers::LineBuffer;
use super::flight::{Flight, tile_side};
use super::output::{PointRecord, Polyline};
use super::stages::Owners;
use super::tiled::{TileUpload, TiledField};
use crate::error::Result;
use crate::extract::gpu::SEGMENTS_PER_PART;
use crate::extract::gpu::samples::Singles;
use crate::extract::gpu::tiles::tiles_covering;
use crate::extract::triangles::TriangleRules;
use crate::extract::{Extraction, Progress};
use crate::field::{IndexRanges, Mesh};
use crate::geometry::{CellEdge, LinkerById, Marks, PathWriter, Pieces, ShapeKind, TileOutput};
use crate::gpu::Gpu;
use crate::levels::band_of;

/// An estimate reads one triangle in so many. A prime keeps out of step with a regular mesh.
const TRIANGLES_AN_ESTIMATE: usize = 61;
/// A triangle takes about four times the bytes of a cell, so a tile has that many fewer.
const CELLS_A_TRIANGLE: usize = 4;

struct TiledMesh<'a> {
    mesh: &'a Mesh,
    levels: &'a [f64],
    rules: TriangleRules<'a>,
}

/// `finish_early` asks for the lines that close within a tile to be finished there.
pub(crate) fn contour_mesh(
    gpu: &Gpu,
    mesh: &Mesh,
    levels: &[f64],
    finish_early: Option<ShapeKind>,
    progress: Progress,
) -> Result<Extraction> {
    let tiled = TiledMesh {
        mesh,
        levels,
        rules: TriangleRules::new(mesh, levels),
    };
    let tile_size = tile_side(gpu).pow(2).div_ceil(CELLS_A_TRIANGLE);
    let tiles = tiles_covering([0..mesh.triangle_count(), 0..1], tile_size);
    let (mut extraction, flagged) = Flight::new(gpu, &tiled, finish_early).run(tiles, progress)?;

    let mut troublesome = Vec::new();
    for tile in flagged {
        let in_tile = tile.entries.iter().map(|entry| entry.triangle());
        troublesome.extend(in_tile.map(|triangle| tile.first_cell[0] + triangle));
    }
    let parts = troublesome.par_chunks(SEGMENTS_PER_PART);
    extraction
        .parts
        .par_extend(parts.map(|triangles| tiled.settle(triangles)));
    extraction.parts.push(tiled.rules.boundary());
    extraction.report.troublesome_cells = troublesome.len() as u64;
    Ok(extraction)
}

impl TiledMesh<'_> {
    /// Contours triangles on the CPU.
    fn settle(&self, triangles: &[usize]) -> Pieces {
        let mut linker = LinkerById::default();
        for &triangle in triangles {
            self.rules.settle(&mut linker, triangle);
        }
        linker.finish()
    }

    /// A point is in the triangle that its line enters there, or at a line's end, that it leaves.
    fn add_line(&self, first_triangle: usize, line: &Polyline, writer: &mut PathWriter) {
        let triangle_of = |point: &PointRecord| first_triangle + (point.edge >> 3) as usize;
        let before_first = if line.closed {
            line.points.len() - 1
        } else {
            0
        };
        let mut last_clearance = self
            .rules
            .clearance(triangle_of(&line.points[before_first]));

        let vertices = line.points.iter().map(|point| {
            let triangle = triangle_of(point);
            // The shaders take a triangle for the first three corners of a cell.
            let corners = CellEdge::ALL[point.edge as usize & 0b111].ends();
            let edge = corners.map(|corner| self.mesh.triangles[triangle][corner]);
            let clearance = self.rules.clearance(triangle);
            let of_both = clearance.stricter(last_clearance);
            last_clearance = clearance;

            let mut vertex = self
                .rules
                .vertex(edge, line.level, point.fraction.into(), of_both);
            vertex.marks |= Marks::FROM_SHADER;
            vertex
        });
        writer.add(vertices, line.closed);
    }
}

impl TiledField for TiledMesh<'_> {
    const OWNERS: Owners = Owners::Triangles;

    fn estimate_segments(&self, [triangles, _]: &IndexRanges) -> usize {
        let segments_in = |nodes: &[u32; 3]| {
            let [a, b, c] = nodes.map(|node| band_of(self.levels, self.mesh.value(node)));
            (a.max(b).max(c) - a.min(b).min(c)) as usize
        };
        let read = self.mesh.triangles[triangles.clone()]
            .iter()
            .step_by(TRIANGLES_AN_ESTIMATE);
        let read_count = read.len();
        read.map(segments_in).sum::<usize>() * triangles.len() / read_count
    }

    /// Values go by node, unless the tile's nodes are so scattered that by corner is less.
    fn load(&self, [triangles, _]: &IndexRanges, upload: &mut TileUpload) {
        let nodes = self.mesh.triangles[triangles.clone()].as_flattened();
        upload.write(LineBuffer::Source, nodes);

        let first = nodes.iter().copied().fold(u32::MAX, u32::min);
        let last = nodes.iter().copied().fold(0, u32::max);
        let by_node = &self.mesh.values[first as usize..=last as usize];
        if by_node.len() <= nodes.len() {
            upload.lists.is_indexed = 1;
            upload.lists.first_node = first;
            upload.write_singles(Singles::of(by_node, self.levels));
        } else {
            let by_corner: Vec<f64> = nodes.iter().map(|&node| self.mesh.value(node)).collect();
            upload.write_singles(Singles::of(&by_corner, self.levels));
        }
    }

    fn is_mirrored(&self) -> bool {
        false
    }

    fn place<'a>(
        &self,
        [triangles, _]: &IndexRanges,
        lines: impl Iterator<Item = Polyline<'a>>,
        mut writer: PathWriter,
    ) -> TileOutput {
        for line in lines {
            self.add_line(triangles.start, &line, &mut writer);
        }
        writer.into_output()
    }
}
