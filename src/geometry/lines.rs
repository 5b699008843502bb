//! Whole contour lines, in flat arrays.

use super::{Contours, Network, ShapeKind, Store, crumbs, mark, noding};
use crate::math::Point;
use crate::report::Report;

/// Whole contour lines. The same input always gives them in the same order, which is not that of their levels.
///
/// Higher values lie on a line's left, with x to the right and y up. A line is closed, and then repeats its
/// first point, or it ends at the edge of the data, a missing sample, a pole or a jump.
#[derive(Clone, Debug)]
pub struct Lines {
    levels: Vec<f64>,
    store: Store,
    report: Report,
}

/// One contour line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line<'a> {
    level: f64,
    points: &'a [Point],
}

impl Contours for Lines {
    const PRODUCT: ShapeKind = ShapeKind::Lines;

    /// `store` has the lines that were finished early, whose points the network has taken over.
    fn new(mut store: Store, network: Network, report: Report) -> Self {
        let network = noding::mend(if network.any_marked(mark::SEAM) {
            network.without_seams()
        } else {
            network
        });
        for level in 0..network.levels.len() {
            store
                .offsets
                .extend(network.lines(level).map(|line| line.end));
            store.classes.resize(store.offsets.len() - 1, level as u16);
        }
        store.points = network.points;
        Self::finished(store, network.levels, report)
    }

    fn finished(store: Store, levels: Vec<f64>, report: Report) -> Self {
        let report = Report {
            lines: store.classes.len() as u64,
            points: store.used() as u64,
            ..report
        };
        Self {
            levels,
            store: store.trimmed(),
            report,
        }
    }

    fn report_mut(&mut self) -> &mut Report {
        &mut self.report
    }

    fn without_crumbs(self, tolerance: f64) -> Self {
        Self::finished(
            crumbs::gather(self.store, tolerance),
            self.levels,
            self.report,
        )
    }
}

impl Lines {
    /// The levels that were contoured, ascending, with those that no line has.
    pub fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// The number of lines.
    pub fn len(&self) -> usize {
        self.store.classes.len()
    }

    /// Whether there is no line. The [report](Self::report) then says why.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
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
        let Store {
            points,
            offsets,
            classes,
            ..
        } = &self.store;
        Line {
            level: self.levels[usize::from(classes[index])],
            points: &points[offsets[index]..offsets[index + 1]],
        }
    }

    /// The points of all lines, one line after another.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.store.points
    }

    /// Line `i` is `points()[offsets()[i]..offsets()[i + 1]]`.
    pub fn offsets(&self) -> &[usize] {
        &self.store.offsets
    }

    /// What the run did, and where it fell short.
    pub fn report(&self) -> &Report {
        &self.report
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
        let origin = self.points[0];
        let swept = |pair: &[Point]| {
            ((pair[0][0] - origin[0]) + (pair[1][0] - origin[0])) * (pair[1][1] - pair[0][1])
        };
        let (area, scale) = self
            .points
            .windows(2)
            .map(swept)
            .fold((0.0, 0.0), |(sum, scale), v| (sum + v, scale + v.abs()));
        // A ridge exactly on the level is walked out and back, and sums to rounding noise.
        self.is_closed() && area < -1e-12 * scale
    }
}

#[cfg(feature = "geo-types")]
impl From<Line<'_>> for geo_types::LineString {
    fn from(line: Line<'_>) -> Self {
        line.points.to_vec().into()
    }
}
