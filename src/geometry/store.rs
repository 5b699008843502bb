//! Finished lines or polygons, in the flat arrays that the caller will get.
//!
//! First touching a page of memory costs more than computing the points that fill it, so results are
//! written once, in place, as they are finished.

use crate::math::Point;

/// What a run is to produce.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ShapeKind {
    Lines,
    Bands,
}

#[derive(Clone, Debug)]
pub(crate) struct Store {
    /// Longer than what is used. Zeroed memory is mapped lazily, so the rest costs nothing.
    pub(super) points: Vec<Point>,
    /// Where each line or ring starts, and the total.
    pub(super) offsets: Vec<usize>,
    /// Where each polygon starts among the rings, and the total.
    pub(super) polygon_offsets: Vec<usize>,
    /// Each line's level, or each polygon's band.
    pub(super) classes: Vec<u16>,
}

impl Default for Store {
    fn default() -> Self {
        Self {
            points: Vec::new(),
            offsets: vec![0],
            polygon_offsets: vec![0],
            classes: Vec::new(),
        }
    }
}

impl Store {
    pub fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    pub(super) fn used(&self) -> usize {
        self.offsets[self.offsets.len() - 1]
    }

    /// Makes room for `more` points after those in use, and returns it.
    pub fn room(&mut self, more: usize) -> &mut [Point] {
        let used = self.used();
        if self.points.len() < used + more {
            let mut points = vec![[0.0; 2]; used + more.max(used)];
            points[..used].copy_from_slice(&self.points[..used]);
            self.points = points;
        }
        &mut self.points[used..used + more]
    }

    pub(super) fn push_path(&mut self, points: &[Point], reversed: bool) {
        copy_path(points, self.room(points.len()), reversed);
        self.offsets.push(self.used() + points.len());
    }

    /// Ends a polygon with the last ring pushed.
    pub(super) fn end_polygon(&mut self, band: u32) {
        self.polygon_offsets.push(self.offsets.len() - 1);
        self.classes.push(band as u16);
    }

    /// Moves everything from `other` to the end. `other` keeps its memory.
    pub fn take_from(&mut self, other: &mut Self) {
        self.room(other.used())
            .copy_from_slice(&other.points[..other.used()]);
        self.take_index_from(other);
    }

    /// The same for everything but the points, which have been written in place.
    pub(super) fn take_index_from(&mut self, other: &mut Self) {
        let (points, paths) = (self.used(), self.offsets.len() - 1);
        self.offsets
            .extend(other.offsets.drain(1..).map(|end| points + end));
        self.polygon_offsets
            .extend(other.polygon_offsets.drain(1..).map(|end| paths + end));
        self.classes.append(&mut other.classes);
    }

    pub(super) fn trimmed(mut self) -> Self {
        self.points.truncate(self.used());
        self
    }
}

#[inline]
pub(super) fn copy_path(from: &[Point], to: &mut [Point], reversed: bool) {
    if reversed {
        to.iter_mut()
            .zip(from.iter().rev())
            .for_each(|(to, from)| *to = *from);
    } else {
        to.copy_from_slice(from);
    }
}
