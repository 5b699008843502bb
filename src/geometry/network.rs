//! Every border of every band, as paths in one flat array.

use std::ops::Range;

use super::{Marks, Shapes};
use crate::math::{Bounds, Point};

/// The lines of each level, with higher values on their left, and then the boundary of the valid
/// domain in each band, with the domain on its left.
///
/// A path is a range of `points` and `marks`. A group is the paths of one level or one band.
pub(crate) struct Network {
    pub level_count: usize,
    /// The extent of the field.
    pub bounds: Bounds,
    pub points: Vec<Point>,
    pub marks: Vec<Marks>,
    /// Where each path starts among the points, and the total.
    pub(super) path_offsets: Vec<usize>,
    /// Where each group starts among the paths, and the total.
    group_offsets: Vec<usize>,
    /// Lines that needed no stitching. Their points are the first of `points`, ahead of all paths,
    /// so that the result is never copied.
    finished_lines: Shapes,
}

impl Network {
    /// A network with no path yet, which has room for `room` points after the finished lines.
    pub(super) fn after(
        mut finished_lines: Shapes,
        room: usize,
        level_count: usize,
        bounds: Bounds,
    ) -> Self {
        let start = finished_lines.point_count();
        finished_lines.room(room);
        let mut points = std::mem::take(&mut finished_lines.points);
        points.truncate(start + room);
        Self {
            level_count,
            bounds,
            marks: vec![Marks::empty(); points.len()],
            points,
            path_offsets: vec![start],
            group_offsets: vec![0],
            finished_lines,
        }
    }

    /// Where the first path starts.
    pub(super) fn start(&self) -> usize {
        self.path_offsets[0]
    }

    /// Where the last whole path ends.
    pub(super) fn end(&self) -> usize {
        self.path_offsets[self.path_offsets.len() - 1]
    }

    fn group(&self, group: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        let paths = self.group_offsets[group]..=self.group_offsets[group + 1];
        self.path_offsets[paths]
            .windows(2)
            .map(|ends| ends[0]..ends[1])
    }

    pub fn lines(&self, level: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        self.group(level)
    }

    pub fn boundary(&self, band: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        self.group(self.level_count + band)
    }

    /// Adds a vertex to the path being written, unless it repeats the last one.
    pub(super) fn push(&mut self, point: Point, marks: Marks) {
        let path_has_begun = self.points.len() > self.end();
        match self.marks.last_mut() {
            Some(last) if path_has_begun && self.points.last() == Some(&point) => *last |= marks,
            _ => {
                self.points.push(point);
                self.marks.push(marks);
            }
        }
    }

    /// Ends the path being written, and drops it if it has no length.
    pub(super) fn end_path(&mut self) {
        if self.points.len() - self.end() > 1 {
            self.path_offsets.push(self.points.len());
        } else {
            self.drop_unused_points();
        }
    }

    pub(super) fn drop_unused_points(&mut self) {
        self.points.truncate(self.end());
        self.marks.truncate(self.end());
    }

    pub(super) fn end_group(&mut self) {
        self.group_offsets.push(self.path_offsets.len() - 1);
    }

    /// Replaces each path by whatever `rewrite(old, path, new)` pushes in its place.
    pub(super) fn rewritten(
        mut self,
        mut rewrite: impl FnMut(&Self, Range<usize>, &mut Self),
    ) -> Self {
        let mut new = Self {
            level_count: self.level_count,
            bounds: self.bounds,
            points: Vec::with_capacity(self.points.len()),
            marks: vec![Marks::empty(); self.start()],
            path_offsets: vec![self.start()],
            group_offsets: vec![0],
            finished_lines: std::mem::take(&mut self.finished_lines),
        };
        new.points.extend_from_slice(&self.points[..self.start()]);
        for group in 0..self.group_offsets.len() - 1 {
            for path in self.group(group) {
                rewrite(&self, path, &mut new);
                new.end_path();
            }
            new.end_group();
        }
        new
    }

    /// Counts the vertices of lines that have [`Marks::FROM_SHADER`], and takes it off them all.
    pub fn take_shader_marks(&mut self) -> u64 {
        let start = self.start();
        let end_of_lines = self.path_offsets[self.group_offsets[self.level_count]];
        let mut count = 0;
        for marks in &mut self.marks[start..end_of_lines] {
            count += u64::from(*marks & (Marks::FROM_SHADER | Marks::SEAM) == Marks::FROM_SHADER);
            marks.remove(Marks::FROM_SHADER);
        }
        for marks in &mut self.marks[end_of_lines..] {
            marks.remove(Marks::FROM_SHADER);
        }
        count
    }

    /// Whether any vertex has one of the marks.
    pub(super) fn any_marked(&self, marks: Marks) -> bool {
        marks.any_in(&self.marks[self.start()..])
    }

    /// Whether some level is truly crossed, and not only jumped past.
    pub fn has_lines(&self) -> bool {
        let is_line = |ends: &[Marks]| !ends.iter().any(|end| end.is_only_seam());
        let mut paths = (0..self.level_count).flat_map(|level| self.lines(level));
        !self.finished_lines.is_empty()
            || paths.any(|path| self.marks[path].windows(2).any(is_line))
    }

    /// The lines alone, cut wherever they run along a pole or a jump.
    pub fn into_lines(mut self) -> Shapes {
        if self.any_marked(Marks::SEAM) {
            self = self.rewritten(Self::cut_at_seams);
        }
        let mut lines = std::mem::take(&mut self.finished_lines);
        for level in 0..self.level_count {
            lines
                .path_offsets
                .extend(self.lines(level).map(|line| line.end));
            lines.level_or_band.resize(lines.path_count(), level as u16);
        }
        lines.points = self.points;
        lines
    }

    fn cut_at_seams(&self, path: Range<usize>, new: &mut Self) {
        let is_seam = |vertex: usize| self.marks[vertex].is_only_seam();
        // A closed line is read from a seam round to it again, so that no stretch is cut in two.
        let closed = self.points[path.start] == self.points[path.end - 1];
        let first_seam = path.clone().find(|&vertex| closed && is_seam(vertex));
        let first = first_seam.unwrap_or(path.start);
        for vertex in (first..path.end).chain(path.start..first) {
            if is_seam(vertex) {
                new.end_path();
            } else {
                new.push(self.points[vertex], self.marks[vertex]);
            }
        }
    }
}
