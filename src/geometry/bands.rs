//! Filled bands: polygons with their holes, in flat arrays.

use rayon::prelude::*;

use super::nesting::assign_holes;
use super::rings::{Ring, Rings};
use super::{Network, Point, noding, split_by_lengths};
use crate::report::Report;

/// The polygons between the levels, ordered by band.
///
/// `n` levels give `n + 1` bands, `lower <= z < upper`, which tile the valid domain. Every polygon is valid
/// by the OGC's rules. Shells run counter-clockwise and holes clockwise, and each ring repeats its first point.
#[derive(Clone, Debug)]
pub struct Bands {
    levels: Vec<f64>,
    points: Vec<Point>,
    ring_offsets: Vec<usize>,
    polygon_offsets: Vec<usize>,
    /// Where each band starts among the polygons, and the total.
    band_offsets: Vec<usize>,
    pub(crate) report: Report,
}

/// One connected piece of a band.
#[derive(Clone, Copy, Debug)]
pub struct Polygon<'a> {
    bands: &'a Bands,
    band: usize,
    index: usize,
}

impl Bands {
    pub(crate) fn new(network: Network, report: Report) -> Self {
        let network = noding::mend(network);
        let layouts: Vec<Layout> =
            (0..=network.levels.len()).into_par_iter().map(|band| Layout::new(&network, band)).collect();

        let (mut ring_offsets, mut polygon_offsets, mut band_offsets) = (vec![0], vec![0], vec![0]);
        for layout in &layouts {
            let (points, rings) = (ring_offsets[ring_offsets.len() - 1], ring_offsets.len() - 1);
            ring_offsets.extend(layout.ring_ends.iter().map(|end| points + end));
            polygon_offsets.extend(layout.polygon_ends.iter().map(|end| rings + end));
            band_offsets.push(polygon_offsets.len() - 1);
        }
        let mut points = vec![[0.0; 2]; ring_offsets[ring_offsets.len() - 1]];
        let shares =
            split_by_lengths(&mut points, layouts.iter().map(|layout| layout.ring_ends.last().map_or(0, |&end| end)));
        (layouts, shares).into_par_iter().for_each(|(layout, share)| layout.write(&network, share));
        let report = Report { lines: ring_offsets.len() as u64 - 1, points: points.len() as u64, ..report };
        Self { levels: network.levels, points, ring_offsets, polygon_offsets, band_offsets, report }
    }

    /// The levels between the bands, ascending.
    pub fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// The number of polygons.
    pub fn len(&self) -> usize {
        self.polygon_offsets.len() - 1
    }

    /// Whether there is no polygon, which means that the field has no valid cell.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The polygon at `index`.
    pub fn get(&self, index: usize) -> Option<Polygon<'_>> {
        (index < self.len()).then(|| self.polygon(index))
    }

    /// The polygons, lowest band first.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Polygon<'_>> {
        (0..self.len()).map(|index| self.polygon(index))
    }

    pub(crate) fn polygon(&self, index: usize) -> Polygon<'_> {
        Polygon { bands: self, band: self.band_offsets.partition_point(|&start| start <= index) - 1, index }
    }

    /// The points of all rings, one ring after another.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// Ring `i` is `points()[ring_offsets()[i]..ring_offsets()[i + 1]]`.
    pub fn ring_offsets(&self) -> &[usize] {
        &self.ring_offsets
    }

    /// Polygon `i` has the rings `polygon_offsets()[i]..polygon_offsets()[i + 1]`, its shell first.
    pub fn polygon_offsets(&self) -> &[usize] {
        &self.polygon_offsets
    }

    /// What the run did, and where it fell short.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

impl<'a> Polygon<'a> {
    /// The band's position, from 0 for the one below all levels.
    pub fn band(&self) -> usize {
        self.band
    }

    /// The level below, which belongs to the band; `None` for the lowest band.
    pub fn lower(&self) -> Option<f64> {
        self.band.checked_sub(1).map(|level| self.bands.levels[level])
    }

    /// The level above, which does not belong to the band; `None` for the highest band.
    pub fn upper(&self) -> Option<f64> {
        self.bands.levels.get(self.band).copied()
    }

    /// The shell, then the holes.
    pub fn rings(&self) -> impl ExactSizeIterator<Item = &'a [[f64; 2]]> + use<'a> {
        let Bands { points, ring_offsets, polygon_offsets, .. } = self.bands;
        let ends = &ring_offsets[polygon_offsets[self.index]..=polygon_offsets[self.index + 1]];
        ends.windows(2).map(|ends| &points[ends[0]..ends[1]])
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
        Self::new(polygon.shell().to_vec().into(), polygon.holes().map(|hole| hole.to_vec().into()).collect())
    }
}

/// One band's rings in the order of output.
struct Layout {
    rings: Rings,
    holes_by_shell: Vec<(u32, u32)>,
    ring_ends: Vec<usize>,
    polygon_ends: Vec<usize>,
}

impl Layout {
    fn new(network: &Network, band: usize) -> Self {
        let rings = Rings::of_band(network, band);
        let holes_by_shell = assign_holes(network, &rings);
        let mut layout = Self { rings, holes_by_shell, ring_ends: Vec::new(), polygon_ends: Vec::new() };
        let (mut ring_ends, mut polygon_ends, mut total) = (Vec::new(), Vec::new(), 0);
        layout.for_each_ring(|ring, ends_polygon| {
            total += ring.len;
            ring_ends.push(total);
            polygon_ends.extend(ends_polygon.then_some(ring_ends.len()));
        });
        (layout.ring_ends, layout.polygon_ends) = (ring_ends, polygon_ends);
        layout
    }

    /// Visits each shell and then its holes, saying which ring is the last of its polygon.
    fn for_each_ring(&self, mut visit: impl FnMut(&Ring, bool)) {
        let mut holes = self.holes_by_shell.iter().peekable();
        for (position, shell) in self.rings.shells.iter().enumerate() {
            let mut ring = shell;
            while let Some(&(_, hole)) = holes.next_if(|pair| pair.0 as usize == position) {
                visit(ring, false);
                ring = &self.rings.holes[hole as usize];
            }
            visit(ring, true);
        }
    }

    fn write(&self, network: &Network, out: &mut [Point]) {
        let mut at = 0;
        self.for_each_ring(|ring, _| {
            for arc in self.rings.arcs(ring) {
                let points = arc.points(network);
                let target = &mut out[at..at + points.len()];
                if arc.from < arc.to {
                    target.copy_from_slice(points);
                } else {
                    target.iter_mut().zip(points.iter().rev()).for_each(|(to, from)| *to = *from);
                }
                at += points.len() - 1;
            }
            at += 1;
        });
    }
}
