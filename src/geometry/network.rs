//! Every border of every band, as paths in one flat array.

use std::ops::Range;

use crate::math::{Bounds, Point};

/// What an extractor knows about a vertex, as bits.
pub(crate) mod mark {
    /// Another vertex may have the same position: a sample on a level, or a point of the rim.
    pub const TOUCH: u8 = 1;
    /// So close to other geometry that rounding may have made its segments overlap or cross.
    pub const FRAGILE: u8 = 2;
    /// Found by the root finder, so preferred to the GPU's estimate of the same crossing.
    pub const PRECISE: u8 = 4;
    /// On a pole or a jump. Its segments part bands but are not lines.
    pub const SEAM: u8 = 8;
    /// Already moved to the snapping lattice.
    pub const SNAPPED: u8 = 16;
    /// On a closed line: the band above it, on its left, already has it as a ring.
    pub const LEFT_DONE: u8 = 32;
    /// Likewise for the band below.
    pub const RIGHT_DONE: u8 = 64;
    /// Where paths can meet. Every vertex that shares its position with another has one of these.
    pub const CONTACT: u8 = TOUCH | FRAGILE;
}

/// The lines of each level, with higher values on their left, then the rim of the valid domain in each
/// band, with the domain on its left.
#[derive(Clone, Debug)]
pub(crate) struct Network {
    pub levels: Vec<f64>,
    /// The extent of the field.
    pub bounds: Bounds,
    pub points: Vec<Point>,
    pub marks: Vec<u8>,
    /// Where each path starts in `points`, and the total. Points before the first are finished lines.
    pub offsets: Vec<usize>,
    /// Where each level's lines and then each band's rim start among the paths, and the total.
    pub groups: Vec<usize>,
}

impl Network {
    pub fn empty(levels: Vec<f64>, bounds: Bounds) -> Self {
        Self {
            levels,
            bounds,
            points: Vec::new(),
            marks: Vec::new(),
            offsets: vec![0],
            groups: vec![0],
        }
    }

    fn group(&self, group: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        self.offsets[self.groups[group]..=self.groups[group + 1]]
            .windows(2)
            .map(|ends| ends[0]..ends[1])
    }

    pub fn lines(&self, level: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        self.group(level)
    }

    pub fn rim(&self, band: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        self.group(self.levels.len() + band)
    }

    /// Adds a vertex to the path being written, unless it repeats the last one.
    pub fn push(&mut self, point: Point, mark: u8) {
        let started = self.offsets.last() < Some(&self.points.len());
        match self.marks.last_mut() {
            Some(last) if started && self.points.last() == Some(&point) => *last |= mark,
            _ => {
                self.points.push(point);
                self.marks.push(mark);
            }
        }
    }

    /// Ends the path being written, and drops it if it has no length.
    pub fn end_path(&mut self) {
        let start = self.offsets[self.offsets.len() - 1];
        if self.points.len() - start > 1 {
            self.offsets.push(self.points.len());
        } else {
            self.points.truncate(start);
            self.marks.truncate(start);
        }
    }

    pub fn end_group(&mut self) {
        self.groups.push(self.offsets.len() - 1);
    }

    /// A copy in which `rewrite` has pushed whatever should stand for each path.
    pub fn rewritten(&self, mut rewrite: impl FnMut(Range<usize>, &mut Self)) -> Self {
        let mut copy = Self::empty(self.levels.clone(), self.bounds);
        copy.points.reserve(self.points.len());
        copy.points
            .extend_from_slice(&self.points[..self.offsets[0]]);
        copy.marks.resize(self.offsets[0], 0);
        copy.offsets[0] = self.offsets[0];
        for group in 0..self.groups.len() - 1 {
            for path in self.group(group) {
                rewrite(path, &mut copy);
                copy.end_path();
            }
            copy.end_group();
        }
        copy
    }

    /// Whether any vertex has one of the bits.
    pub fn any_marked(&self, bits: u8) -> bool {
        any_marked(&self.marks[self.offsets[0]..], bits)
    }

    /// Whether some level is truly crossed, and not only jumped past.
    pub fn has_lines(&self) -> bool {
        let has_segment = |path: Range<usize>| {
            self.marks[path]
                .windows(2)
                .any(|pair| (pair[0] | pair[1]) & mark::SEAM == 0)
        };
        (0..self.levels.len()).any(|level| self.lines(level).any(has_segment))
    }

    /// The same lines, cut wherever they run along a pole or a jump.
    pub fn without_seams(&self) -> Self {
        self.rewritten(|path, out| {
            let is_seam = |i: usize| self.marks[i] & mark::SEAM != 0;
            // A closed line is read from a seam round to it again, so that no stretch is cut in two.
            let closed = self.points[path.start] == self.points[path.end - 1];
            let first = path
                .clone()
                .find(|&i| closed && is_seam(i))
                .unwrap_or(path.start);
            for i in (first..path.end).chain(path.start..first) {
                if is_seam(i) {
                    out.end_path()
                } else {
                    out.push(self.points[i], self.marks[i])
                }
            }
        })
    }
}

pub(super) fn any_marked(marks: &[u8], bits: u8) -> bool {
    // Without an early exit the loop vectorises.
    marks.iter().fold(0, |all, mark| all | mark) & bits != 0
}
