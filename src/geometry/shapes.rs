//! Finished lines or polygons, in the flat arrays that the caller will get.
//!
//! First touching a page of memory costs more than computing the points that fill it, so results
//! are written once, in place, as they are finished.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::math::Point;

/// What a run is to produce.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ShapeKind {
    Lines,
    Bands,
}

/// Lines, or polygons. A path is one line or one ring.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Shapes {
    /// Longer than what is used. Zeroed memory is mapped lazily, so the rest costs nothing.
    pub(super) points: Vec<Point>,
    /// Where each path starts among the points, and the total.
    pub(super) path_offsets: Vec<usize>,
    /// Where each polygon starts among the paths, and the total.
    pub(super) polygon_offsets: Vec<usize>,
    /// The index of each line's level, or of each polygon's band.
    pub(super) level_or_band: Vec<u16>,
}

impl Default for Shapes {
    fn default() -> Self {
        Self {
            points: Vec::new(),
            path_offsets: vec![0],
            polygon_offsets: vec![0],
            level_or_band: Vec::new(),
        }
    }
}

/// Copies only the points in use, since reading the rest would map its pages.
impl Clone for Shapes {
    fn clone(&self) -> Self {
        Self {
            points: self.points[..self.point_count()].to_vec(),
            path_offsets: self.path_offsets.clone(),
            polygon_offsets: self.polygon_offsets.clone(),
            level_or_band: self.level_or_band.clone(),
        }
    }
}

impl Shapes {
    /// The number of lines or polygons.
    pub fn len(&self) -> usize {
        self.level_or_band.len()
    }

    pub fn is_empty(&self) -> bool {
        self.level_or_band.is_empty()
    }

    pub fn path_count(&self) -> usize {
        self.path_offsets.len() - 1
    }

    pub fn point_count(&self) -> usize {
        self.path_offsets[self.path_count()]
    }

    pub(super) fn path(&self, path: usize) -> &[Point] {
        &self.points[self.path_offsets[path]..self.path_offsets[path + 1]]
    }

    /// The paths that are a polygon's rings, its shell first.
    pub(super) fn rings(&self, polygon: usize) -> Range<usize> {
        self.polygon_offsets[polygon]..self.polygon_offsets[polygon + 1]
    }

    /// Makes room for `more` points after those in use, and returns it.
    pub(super) fn room(&mut self, more: usize) -> &mut [Point] {
        let used = self.point_count();
        if self.points.len() < used + more {
            // Doubling keeps the copying linear, and `resize` would touch every new page.
            let mut points = vec![[0.0; 2]; used + more.max(used)];
            points[..used].copy_from_slice(&self.points[..used]);
            self.points = points;
        }
        &mut self.points[used..used + more]
    }

    pub(super) fn push_path(&mut self, points: &[Point], reversed: bool) {
        copy_path(points, self.room(points.len()), reversed);
        self.path_offsets.push(self.point_count() + points.len());
    }

    pub(super) fn push_line(&mut self, level: u32, points: &[Point], reversed: bool) {
        self.push_path(points, reversed);
        self.level_or_band.push(level as u16);
    }

    /// Ends a polygon with the last ring pushed.
    pub(super) fn end_polygon(&mut self, band: u32) {
        self.polygon_offsets.push(self.path_count());
        self.level_or_band.push(band as u16);
    }

    /// Moves everything from `other` to the end.
    pub fn append(&mut self, mut other: Self) {
        if self.is_empty() && self.points.len() <= other.points.len() {
            *self = other;
        } else {
            self.copy_and_clear(&mut other);
        }
    }

    /// Like [`append`](Self::append), but `other` keeps its memory for use again.
    pub(super) fn copy_and_clear(&mut self, other: &mut Self) {
        let points = &other.points[..other.point_count()];
        self.room(points.len()).copy_from_slice(points);
        self.take_offsets_from(other);
    }

    /// The same for everything but the points, which are written in place by the caller.
    pub(super) fn take_offsets_from(&mut self, other: &mut Self) {
        let points_before = self.point_count();
        let paths_before = self.path_count();
        let path_ends = other.path_offsets.drain(1..);
        self.path_offsets
            .extend(path_ends.map(|end| points_before + end));
        let polygon_ends = other.polygon_offsets.drain(1..);
        self.polygon_offsets
            .extend(polygon_ends.map(|end| paths_before + end));
        self.level_or_band.append(&mut other.level_or_band);
    }

    /// Only the polygons of one band.
    pub fn only_band(&self, band: u32) -> Self {
        let mut kept = Self::default();
        for polygon in 0..self.len() {
            if u32::from(self.level_or_band[polygon]) == band {
                for ring in self.rings(polygon) {
                    kept.push_path(self.path(ring), false);
                }
                kept.end_polygon(band);
            }
        }
        kept
    }

    /// Makes the shapes of a field into those of its negation: levels and bands count from the
    /// other end, and lines turn round to keep higher values on their left.
    pub fn negate(&mut self, kind: ShapeKind, level_count: usize) {
        let count = level_count + usize::from(kind == ShapeKind::Bands);
        for index in &mut self.level_or_band {
            *index = (count - 1) as u16 - *index;
        }
        if kind == ShapeKind::Lines {
            for ends in self.path_offsets.windows(2) {
                self.points[ends[0]..ends[1]].reverse();
            }
        }
    }

    /// Without the room that was not needed.
    pub fn trimmed(mut self) -> Self {
        self.points.truncate(self.point_count());
        self
    }
}

#[inline]
pub(super) fn copy_path(from: &[Point], to: &mut [Point], reversed: bool) {
    if reversed {
        for (to, from) in to.iter_mut().zip(from.iter().rev()) {
            *to = *from;
        }
    } else {
        to.copy_from_slice(from);
    }
}

/// Cuts `slice` into consecutive parts of the given lengths, for filling in parallel.
pub(crate) fn split_by_lengths<T>(
    mut slice: &mut [T],
    lengths: impl Iterator<Item = usize>,
) -> Vec<&mut [T]> {
    lengths
        .map(|length| {
            slice
                .split_off_mut(..length)
                .expect("the lengths fit the slice")
        })
        .collect()
}
