//! The host's part in contouring a grid's samples.

use super::buffers::{LineBuffer, WORD_BYTES};
use super::flight::{Flight, tile_side};
use super::output::{PointRecord, Polyline};
use super::stages::Owners;
use super::tiled::{TileUpload, TiledField};
use crate::error::Result;
use crate::extract::gpu::lattice::{cell_in_lattice, contour_cells};
use crate::extract::gpu::samples::{Singles, cells_in, doubles_of, samples_round};
use crate::extract::gpu::tiles::{LatticeJob, tiles_covering};
use crate::extract::scan::CellRules;
use crate::extract::{Extraction, Progress};
use crate::field::IndexRanges;
use crate::geometry::{
    EdgeId, LinkerById, Marks, PathWriter, Pieces, ShapeKind, TileOutput, Vertex,
};
use crate::gpu::Gpu;
use crate::levels::{MISSING, band_of};

/// An estimate reads one row in so many, and a tile's first and last.
const ROWS_AN_ESTIMATE: usize = 128;
/// All the cells of a block with a hole's border in it are visited, which is this many to a row.
const VISITS_AT_HOLE: u32 = 4;

/// `finish_early` asks for the lines that close within a tile to be finished there.
pub(crate) fn contour_grid(
    gpu: &Gpu,
    job: &LatticeJob,
    finish_early: Option<ShapeKind>,
    progress: Progress,
) -> Result<Extraction> {
    let rules = CellRules::new(job.source.lattice(), job.levels, job.cells);
    let tiles = tiles_covering(rules.frame.cell_ranges(), tile_side(gpu));
    let (mut extraction, flagged) = Flight::new(gpu, &rules, finish_early).run(tiles, progress)?;

    let mut troublesome = Vec::new();
    let mut boundary = rules.boundary_of_frame(|_| true);
    for tile in flagged {
        for entry in tile.entries {
            let cell = cell_in_lattice(tile.first_cell, entry.cell());
            if entry.is_troublesome() {
                troublesome.push(cell);
            } else {
                rules.add_boundary_of_hole(cell, &mut boundary);
            }
        }
    }
    extraction.parts.push(Pieces::of_boundary(boundary));
    extraction.absorb(contour_cells(&rules, &troublesome, job.keep_outlines));
    extraction.report.troublesome_cells = troublesome.len() as u64;
    rules.complete(&mut extraction);
    Ok(extraction)
}

impl TiledField for CellRules<'_> {
    const OWNERS: Owners = Owners::Cells;

    /// Counts the crossings along a few rows. As many lie between rows, unless the change from one
    /// of those rows to the next shows that there are more.
    fn estimate_segments(&self, [columns, rows]: &IndexRanges) -> usize {
        let gaps = rows.len().div_ceil(ROWS_AN_ESTIMATE);
        let mut values = vec![0.0; columns.len() + 1];
        let mut last_bands = Vec::new();
        let mut along_rows = 0;
        let mut between_rows = 0;
        for step in 0..=gaps {
            let row = rows.start + rows.len() * step / gaps;
            self.lattice.fill(row, columns.start, &mut values);
            let bands: Vec<u32> = values.iter().map(|&z| band_of(self.levels, z)).collect();
            along_rows += crossings_between(&bands, &bands[1..]);
            between_rows += crossings_between(&last_bands, &bands);
            last_bands = bands;
        }
        let along_rows = along_rows * rows.len() / (gaps + 1);
        along_rows + along_rows.max(between_rows)
    }

    fn load(&self, tile: &IndexRanges, upload: &mut TileUpload) {
        upload.tile.set_cell_options(self.options);
        let keeps_triangles = self.options.corner_triangles && !self.has_irregular_cells();
        upload.lists.leaves_holes = u32::from(!keeps_triangles);

        let columns = tile[0].start..tile[0].end + 1;
        if let Some(integers) = self.lattice.as_integers() {
            upload.lists.packing_shift = (WORD_BYTES / integers.sample_bytes).ilog2();
            upload.lists.is_signed = integers.is_signed.into();
            upload.lists.nodata = integers.nodata.unwrap_or(i32::MAX);
            write_rows(upload, tile, integers.sample_bytes, |row, mut out| {
                out.copy_from_slice(integers.row(row, columns.clone()));
            });
            upload.write_levels(self.levels);
        } else if self.lattice.fits_f32() {
            let mut scratch = Vec::new();
            write_rows(upload, tile, size_of::<f32>(), |row, mut out| {
                let samples = self.lattice.row_as_f32(row, columns.clone(), &mut scratch);
                out.copy_from_slice(bytemuck::cast_slice(samples));
            });
            upload.write_levels(self.levels);
        } else {
            upload.write_singles(Singles::of(&doubles_of(self.lattice, tile), self.levels));
        }
    }

    fn is_mirrored(&self) -> bool {
        self.frame.is_mirrored()
    }

    fn place<'a>(
        &self,
        tile: &IndexRanges,
        lines: impl Iterator<Item = Polyline<'a>>,
        mut writer: PathWriter,
    ) -> TileOutput {
        let first_cell = [tile[0].start, tile[1].start];
        if self.has_irregular_cells() {
            return revised(self, first_cell, lines);
        }
        for line in lines {
            let vertices = line.points.iter().map(
                #[inline(always)]
                |point| vertex(self, first_cell, line.level, point),
            );
            writer.add(vertices, line.closed);
        }
        writer.into_output()
    }
}

/// Has `fill` write each row straight to the queue's staging memory, which spares a copy.
fn write_rows(
    upload: &mut TileUpload,
    tile: &IndexRanges,
    sample_bytes: usize,
    mut fill: impl FnMut(usize, wgpu::WriteOnly<[u8]>),
) {
    let [width, height] = samples_round(cells_in(tile));
    let row_bytes = width * sample_bytes;
    let bytes = (height * row_bytes).next_multiple_of(WORD_BYTES);
    let buffer = upload.buffer_for(LineBuffer::Samples, bytes);
    let staging = wgpu::BufferSize::new(bytes as u64)
        .and_then(|size| upload.queue.write_buffer_with(&buffer, 0, size));
    // Without it the device has failed, which the run then reports.
    let Some(mut staging) = staging else { return };

    for index in 0..height {
        let out = staging.slice(index * row_bytes..(index + 1) * row_bytes);
        fill(tile[1].start + index, out);
    }
}

/// On the edges from each sample of one list to that of another.
fn crossings_between(from: &[u32], to: &[u32]) -> usize {
    let crossings = |(&from, &to): (&u32, &u32)| {
        let is_at_hole = (from == MISSING) != (to == MISSING);
        let count = if is_at_hole {
            VISITS_AT_HOLE
        } else {
            from.abs_diff(to)
        };
        count as usize
    };
    from.iter().zip(to).map(crossings).sum()
}

#[inline(always)]
fn vertex(rules: &CellRules, first_cell: [usize; 2], level: u32, point: &PointRecord) -> Vertex {
    let code = point.edge as usize;
    let cell = cell_in_lattice(first_cell, [(code & 0xffff) >> 3, code >> 16]);
    let edge = EdgeId::held_by(cell, code & 0b111);
    let fraction = f64::from(point.fraction);
    let is_tie = || fraction == 0.0 || fraction == 1.0;
    // The rise only tells whether levels crowd on the edge, and the shaders flag such cells.
    let rise = 0.0;
    Vertex {
        point: rules.point_on(edge, fraction),
        edge,
        level,
        marks: rules.clearance.marks(fraction, rise, is_tie) | Marks::FROM_SHADER,
    }
}

/// Takes lines apart again, so that their segments in concave and folded cells can be put right.
fn revised<'a>(
    rules: &CellRules,
    first_cell: [usize; 2],
    lines: impl Iterator<Item = Polyline<'a>>,
) -> TileOutput {
    let mut linker = LinkerById::default();
    for line in lines {
        let vertex_at = |point| vertex(rules, first_cell, line.level, point);
        let first = vertex_at(&line.points[0]);
        let mut from = first;
        for to in line.points[1..].iter().map(vertex_at) {
            linker.segment(from, to);
            from = to;
        }
        if line.closed {
            linker.segment(from, first);
        }
    }
    let linker = linker.end_part();
    rules.revise_irregular_cells(linker);
    TileOutput {
        parts: vec![linker.finish()],
        ..TileOutput::default()
    }
}
