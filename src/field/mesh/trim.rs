//! Leaves out some of a mesh's triangles.

use std::ops::RangeInclusive;

use super::Mesh;
use crate::error::{Error, Result};
use crate::math::{Bounds, Point, distance};

impl Mesh {
    /// Keeps the triangles whose corners are `wanted`. It is an error if none is.
    pub(crate) fn retain_triangles(mut self, wanted: impl Fn([Point; 3]) -> bool) -> Result<Self> {
        self.triangles
            .retain(|nodes| wanted(nodes.map(|node| self.points[node as usize])));
        self.with_boundary()
    }

    /// Drops the triangles that have an edge longer than `length`, as across a bay or a gap in a
    /// survey.
    ///
    /// # Errors
    /// If none is left.
    pub fn with_max_edge(self, length: f64) -> Result<Self> {
        let is_short = |from: Point, to: Point| distance(from, to) <= length;
        self.retain_triangles(|[a, b, c]| is_short(a, b) && is_short(b, c) && is_short(c, a))
            .map_err(|_| {
                Error::Argument(format!("every triangle has an edge longer than {length}"))
            })
    }

    /// Keeps the triangles whose centres are in a rectangle. Crops that share a side share no
    /// triangle and leave no gap.
    ///
    /// # Errors
    /// If none is left.
    pub fn crop(self, x: RangeInclusive<f64>, y: RangeInclusive<f64>) -> Result<Self> {
        let Bounds { min, max } = self.bounds;
        let [x, y] = [x, y].map(|range| *range.start()..*range.end());
        let has_centre_inside = |[a, b, c]: [Point; 3]| {
            let centre = [0, 1].map(|axis| (a[axis] + b[axis] + c[axis]) / 3.0);
            x.contains(&centre[0]) && y.contains(&centre[1])
        };
        self.retain_triangles(has_centre_inside).map_err(|_| {
            Error::Argument(format!(
                "the crop leaves no triangle; the data covers x {}:{}, y {}:{}",
                min[0], max[0], min[1], max[1]
            ))
        })
    }
}
