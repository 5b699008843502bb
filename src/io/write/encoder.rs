//! What each format implements, and the features that it is given.

use std::io::{self, Write};

use crate::geometry::{Bands, Lines, ShapeKind};
use crate::math::Point;

/// Is told what share of a batch's points has been written.
pub(super) type BatchProgress<'a> = &'a dyn Fn(f64);

/// Encodes one layer, a batch at a time. `out` is the same at every call.
pub(super) trait Encoder: Send {
    fn add(
        &mut self,
        features: Features,
        out: &mut dyn Write,
        progress: BatchProgress,
    ) -> io::Result<()>;

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()>;
}

/// A batch. A feature is a line or a polygon, and a path is a line or a ring.
#[derive(Clone, Copy)]
pub(super) enum Features<'a> {
    Lines(&'a Lines),
    Bands(&'a Bands),
}

impl<'a> Features<'a> {
    pub fn kind(self) -> ShapeKind {
        match self {
            Self::Lines(_) => ShapeKind::Lines,
            Self::Bands(_) => ShapeKind::Bands,
        }
    }

    pub fn len(self) -> usize {
        match self {
            Self::Lines(lines) => lines.len(),
            Self::Bands(bands) => bands.len(),
        }
    }

    pub fn points(self) -> &'a [Point] {
        match self {
            Self::Lines(lines) => lines.points(),
            Self::Bands(bands) => bands.points(),
        }
    }

    /// Where each path starts among the points, and where the last ends.
    pub fn path_offsets(self) -> &'a [usize] {
        match self {
            Self::Lines(lines) => lines.offsets(),
            Self::Bands(bands) => bands.ring_offsets(),
        }
    }

    pub fn points_before(self, feature: usize) -> usize {
        match self {
            Self::Lines(lines) => lines.offsets()[feature],
            Self::Bands(bands) => bands.ring_offsets()[bands.polygon_offsets()[feature]],
        }
    }

    pub fn path_of_point(self, point: usize) -> usize {
        owner(self.path_offsets(), point)
    }

    pub fn feature_of_path(self, path: usize) -> usize {
        match self {
            Self::Lines(_) => path,
            Self::Bands(bands) => owner(bands.polygon_offsets(), path),
        }
    }
}

/// Which of the runs that start at `offsets` holds an item. The first starts at 0.
fn owner(offsets: &[usize], item: usize) -> usize {
    offsets.partition_point(|&start| start <= item) - 1
}
