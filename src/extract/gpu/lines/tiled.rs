//! What a field must do to go through the GPU in tiles.

use bytemuck::Pod;

use super::buffers::{LineBuffer, LineBuffers};
use super::output::Polyline;
use super::room::ListsUniform;
use super::stages::Owners;
use crate::extract::gpu::records::TileUniform;
use crate::extract::gpu::samples::Singles;
use crate::field::IndexRanges;
use crate::geometry::{PathWriter, TileOutput};

/// A grid or a mesh. A mesh's triangles are one row of cells.
pub(super) trait TiledField: Sync {
    const OWNERS: Owners;

    /// About how many segments a tile has.
    fn estimate_segments(&self, tile: &IndexRanges) -> usize;

    /// Uploads a tile's samples and levels, and fills in its settings.
    fn load(&self, tile: &IndexRanges, upload: &mut TileUpload);

    /// Whether left and right are swapped between its indices and the plane.
    fn is_mirrored(&self) -> bool;

    /// Gives positions to the points of some of a tile's lines.
    fn place<'a>(
        &self,
        tile: &IndexRanges,
        lines: impl Iterator<Item = Polyline<'a>>,
        writer: PathWriter,
    ) -> TileOutput;
}

/// A tile on its way to the GPU.
pub(super) struct TileUpload<'a> {
    pub queue: &'a wgpu::Queue,
    pub buffers: &'a mut LineBuffers,
    pub bytes_uploaded: &'a mut u64,
    pub tile: TileUniform,
    pub lists: ListsUniform,
}

impl TileUpload<'_> {
    /// A buffer to which the caller will write `bytes`.
    pub fn buffer_for(&mut self, which: LineBuffer, bytes: usize) -> wgpu::Buffer {
        *self.bytes_uploaded += bytes as u64;
        self.buffers.reserve(which, bytes).clone()
    }

    pub fn write<T: Pod>(&mut self, which: LineBuffer, data: &[T]) {
        let buffer = self.buffer_for(which, size_of_val(data));
        self.queue
            .write_buffer(&buffer, 0, bytemuck::cast_slice(data));
    }

    /// `levels` must be in the units of the uploaded samples.
    pub fn write_levels(&mut self, levels: &[f64]) {
        let records = self.tile.set_levels(levels);
        self.write(LineBuffer::Levels, &records);
    }

    pub fn write_singles(&mut self, singles: Singles) {
        self.tile.slack = i32::from(singles.are_rounded);
        self.write(LineBuffer::Samples, &singles.samples);
        self.write_levels(&singles.levels);
    }
}
