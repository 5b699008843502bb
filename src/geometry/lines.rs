//! Whole contour lines, in flat arrays.

use super::Shapes;
use crate::math::{Point, segment_area};
use crate::report::Report;

/// Whole contour lines. The same input always gives them in the same order, which is not that of
/// their levels.
///
/// Higher values lie on a line's left, with x to the right and y up. A line is closed, and then
/// repeats its first point, or it ends at the edge of the data, a missing sample, a pole or a jump.
#[derive(Clone, Debug)]
pub struct Lines {
    levels: Vec<f64>,
    shapes: Shapes,
    report: Report,
}

/// One contour line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line<'a> {
    level: f64,
    points: &'a [Point],
}

/// The arrays that [`Lines`] are kept in.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LineArrays {
    /// The points of all lines, one line after another.
    pub points: Vec<[f64; 2]>,
    /// Line `i` is `points[offsets[i]..offsets[i + 1]]`.
    pub offsets: Vec<usize>,
    /// The level of each line.
    pub level: Vec<f64>,
}

impl Lines {
    pub(crate) fn new(shapes: Shapes, levels: Vec<f64>, report: Report) -> Self {
        Self {
            levels,
            shapes: shapes.trimmed(),
            report,
        }
    }

    /// The levels that were contoured, ascending, with those that no line has.
    pub fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// The number of lines.
    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    /// Whether there is no line. The [report](Self::report) then says why.
    pub fn is_empty(&self) -> bool {
        self.shapes.is_empty()
    }

    /// The line at `index`.
    pub fn get(&self, index: usize) -> Option<Line<'_>> {
        (index < self.len()).then(|| self.line(index))
    }

    /// The lines.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Line<'_>> {
        (0..self.len()).map(|index| self.line(index))
    }

    pub(crate) fn line(&self, index: usize) -> Line<'_> {
        Line {
            level: self.levels[usize::from(self.shapes.level_or_band[index])],
            points: self.shapes.path(index),
        }
    }

    /// The points of all lines, one line after another.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.shapes.points
    }

    /// Line `i` is `points()[offsets()[i]..offsets()[i + 1]]`.
    pub fn offsets(&self) -> &[usize] {
        &self.shapes.path_offsets
    }

    /// What the run did, and where it fell short.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Gives up the arrays, without copying the points or the offsets.
    pub fn into_arrays(self) -> LineArrays {
        LineArrays {
            level: self.iter().map(|line| line.level).collect(),
            points: self.shapes.points,
            offsets: self.shapes.path_offsets,
        }
    }
}

impl<'a> Line<'a> {
    /// The field's value along the line.
    pub fn level(&self) -> f64 {
        self.level
    }

    /// At least two points, none the same as the one before.
    pub fn points(&self) -> &'a [[f64; 2]] {
        self.points
    }

    /// Whether the last point is the first.
    pub fn is_closed(&self) -> bool {
        self.points.first() == self.points.last()
    }

    /// Whether the line is closed round lower values, as round a pit or a crater.
    pub fn encloses_depression(&self) -> bool {
        // A ridge exactly on the level is walked out and back. Its area is only the rounding of
        // the sum, which stays well below this share of the terms.
        const NOISE: f64 = 1e-12;
        let mut area = 0.0;
        let mut size_of_terms = 0.0;
        for &[from, to] in self.points.array_windows() {
            let term = segment_area(from, to, self.points[0]);
            area += term;
            size_of_terms += term.abs();
        }
        self.is_closed() && area < -NOISE * size_of_terms
    }
}

#[cfg(feature = "geo-types")]
impl From<Line<'_>> for geo_types::LineString {
    fn from(line: Line<'_>) -> Self {
        line.points.to_vec().into()
    }
}
