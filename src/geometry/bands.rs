//! Filled bands: polygons with their holes, in flat arrays.

use super::Shapes;
use crate::report::Report;

/// The polygons between the levels. The same input always gives them in the same order, which is
/// not that of their bands.
///
/// `n` levels give `n + 1` bands, `lower <= z < upper`, which tile the valid domain. Every polygon
/// is valid by the OGC's rules. Shells run counter-clockwise and holes clockwise, and each ring
/// repeats its first point.
#[derive(Clone, Debug)]
pub struct Bands {
    levels: Vec<f64>,
    shapes: Shapes,
    report: Report,
}

/// One connected piece of a band.
#[derive(Clone, Copy, Debug)]
pub struct Polygon<'a> {
    bands: &'a Bands,
    index: usize,
}

/// The arrays that [`Bands`] are kept in.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BandArrays {
    /// The points of all rings, one ring after another.
    pub points: Vec<[f64; 2]>,
    /// Ring `i` is `points[ring_offsets[i]..ring_offsets[i + 1]]`.
    pub ring_offsets: Vec<usize>,
    /// Polygon `i` has the rings `polygon_offsets[i]..polygon_offsets[i + 1]`, its shell first.
    pub polygon_offsets: Vec<usize>,
    /// The level below each polygon; minus infinity in the lowest band.
    pub lower: Vec<f64>,
    /// The level above each polygon; infinity in the highest band.
    pub upper: Vec<f64>,
}

impl Bands {
    pub(crate) fn new(shapes: Shapes, levels: Vec<f64>, report: Report) -> Self {
        Self {
            levels,
            shapes: shapes.trimmed(),
            report,
        }
    }

    /// The levels between the bands, ascending.
    pub fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// The number of polygons.
    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    /// Whether there is no polygon. Of all a field's bands, that means it has no valid cell.
    pub fn is_empty(&self) -> bool {
        self.shapes.is_empty()
    }

    /// The polygon at `index`.
    pub fn get(&self, index: usize) -> Option<Polygon<'_>> {
        (index < self.len()).then(|| self.polygon(index))
    }

    /// The polygons.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Polygon<'_>> {
        (0..self.len()).map(|index| self.polygon(index))
    }

    pub(crate) fn polygon(&self, index: usize) -> Polygon<'_> {
        Polygon { bands: self, index }
    }

    /// The points of all rings, one ring after another.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.shapes.points
    }

    /// Ring `i` is `points()[ring_offsets()[i]..ring_offsets()[i + 1]]`.
    pub fn ring_offsets(&self) -> &[usize] {
        &self.shapes.path_offsets
    }

    /// Polygon `i` has the rings `polygon_offsets()[i]..polygon_offsets()[i + 1]`, its shell first.
    pub fn polygon_offsets(&self) -> &[usize] {
        &self.shapes.polygon_offsets
    }

    /// What the run did, and where it fell short.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Gives up the arrays, without copying the points or the offsets.
    pub fn into_arrays(self) -> BandArrays {
        let lower = self
            .iter()
            .map(|polygon| polygon.lower().unwrap_or(f64::NEG_INFINITY));
        let upper = self
            .iter()
            .map(|polygon| polygon.upper().unwrap_or(f64::INFINITY));
        BandArrays {
            lower: lower.collect(),
            upper: upper.collect(),
            points: self.shapes.points,
            ring_offsets: self.shapes.path_offsets,
            polygon_offsets: self.shapes.polygon_offsets,
        }
    }
}

impl<'a> Polygon<'a> {
    /// The band's position, from 0 for the one below all levels.
    pub fn band(&self) -> usize {
        self.bands.shapes.level_or_band[self.index].into()
    }

    /// The level below, which by default belongs to the band; `None` for the lowest band.
    pub fn lower(&self) -> Option<f64> {
        self.band()
            .checked_sub(1)
            .map(|level| self.bands.levels[level])
    }

    /// The level above; `None` for the highest band.
    pub fn upper(&self) -> Option<f64> {
        self.bands.levels.get(self.band()).copied()
    }

    /// The shell, then the holes.
    pub fn rings(&self) -> impl ExactSizeIterator<Item = &'a [[f64; 2]]> + use<'a> {
        let shapes = &self.bands.shapes;
        shapes.rings(self.index).map(|ring| shapes.path(ring))
    }

    /// The outer ring.
    pub fn shell(&self) -> &'a [[f64; 2]] {
        self.rings().next().unwrap_or_default()
    }

    /// The inner rings.
    pub fn holes(&self) -> impl ExactSizeIterator<Item = &'a [[f64; 2]]> + use<'a> {
        self.rings().skip(1)
    }
}

#[cfg(feature = "geo-types")]
impl From<Polygon<'_>> for geo_types::Polygon {
    fn from(polygon: Polygon<'_>) -> Self {
        let holes = polygon.holes().map(|hole| hole.to_vec().into()).collect();
        Self::new(polygon.shell().to_vec().into(), holes)
    }
}
