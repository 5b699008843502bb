//! What comes back from one tile. `shaders/lines/order.wgsl` writes it.

use bytemuck::{Pod, Zeroable};

use super::room::{CLOSED_LINE, LINE_WORDS, Totals};
use crate::extract::gpu::records::FlaggedEntry;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LineRecord {
    /// Perhaps with [`CLOSED_LINE`].
    level: u32,
    first_point: u32,
    point_count: u32,
}

/// Where a line crosses an edge.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct PointRecord {
    /// From `edge_for_host` in the shaders.
    pub edge: u32,
    /// It is 0 or 1 only where a sample is exactly on the level.
    pub fraction: f32,
}

/// All of a line that is in one tile, with higher values on its left.
pub(super) struct Polyline<'a> {
    pub level: u32,
    pub closed: bool,
    /// At least two. A loop does not repeat its first.
    pub points: &'a [PointRecord],
}

pub(super) struct TileLines<'a> {
    /// In no fixed order.
    pub flagged: &'a [FlaggedEntry],
    lines: &'a [LineRecord],
    points: &'a [PointRecord],
}

impl<'a> TileLines<'a> {
    pub fn new(totals: &Totals, words: &'a [u32]) -> Self {
        let (flagged, rest) = words.split_at(totals.flagged as usize);
        let (lines, points) = rest.split_at((LINE_WORDS * totals.lines) as usize);
        Self {
            flagged: bytemuck::cast_slice(flagged),
            lines: bytemuck::cast_slice(lines),
            points: bytemuck::cast_slice(points.as_chunks::<2>().0),
        }
    }

    /// Divides the lines into parts of about `points` each.
    pub fn parts(&self, points: u32) -> Vec<&'a [LineRecord]> {
        let mut parts = Vec::new();
        let mut rest = self.lines;
        while let Some(first) = rest.first() {
            let count = rest.partition_point(|line| line.first_point < first.first_point + points);
            parts.push(&rest[..count]);
            rest = &rest[count..];
        }
        parts
    }

    #[inline(always)]
    pub fn polyline(&self, line: &LineRecord) -> Polyline<'a> {
        Polyline {
            level: line.level & !CLOSED_LINE,
            closed: line.level & CLOSED_LINE != 0,
            points: &self.points[line.first_point as usize..][..line.point_count as usize],
        }
    }
}

/// The points of these lines, with the repeated one of each loop.
pub(super) fn most_points_in(lines: &[LineRecord]) -> usize {
    lines.iter().map(|line| line.point_count as usize + 1).sum()
}
