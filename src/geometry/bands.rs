//! Filled bands: polygons with their holes, in flat arrays.

use rayon::prelude::*;

use super::nesting::assign_holes;
use super::rings::{Ring, Rings};
use super::store::copy_path;
use super::{Contours, Network, ShapeKind, Store, noding, split_by_lengths};
use crate::math::Point;
use crate::report::Report;

/// The polygons between the levels. The same input always gives them in the same order, which is not that of
/// their bands.
///
/// `n` levels give `n + 1` bands, `lower <= z < upper`, which tile the valid domain. Every polygon is valid
/// by the OGC's rules. Shells run counter-clockwise and holes clockwise, and each ring repeats its first point.
#[derive(Clone, Debug)]
pub struct Bands {
    levels: Vec<f64>,
    store: Store,
    report: Report,
}

/// One connected piece of a band.
#[derive(Clone, Copy, Debug)]
pub struct Polygon<'a> {
    bands: &'a Bands,
    band: usize,
    index: usize,
}

impl Contours for Bands {
    const PRODUCT: ShapeKind = ShapeKind::Bands;

    /// `store` has the polygons that were finished early.
    fn new(mut store: Store, network: Network, report: Report) -> Self {
        let network = noding::mend(network);
        let mut layouts: Vec<Layout> = (0..=network.levels.len())
            .into_par_iter()
            .map(|band| Layout::new(&network, band))
            .collect();
        let lengths = || layouts.iter().map(|layout| layout.index.used());
        let shares = split_by_lengths(store.room(lengths().sum()), lengths());
        (&layouts, shares)
            .into_par_iter()
            .for_each(|(layout, share)| layout.write(&network, share));
        layouts
            .iter_mut()
            .for_each(|layout| store.take_index_from(&mut layout.index));
        Self::finished(store, network.levels, report)
    }

    fn finished(store: Store, levels: Vec<f64>, report: Report) -> Self {
        let report = Report {
            lines: store.offsets.len() as u64 - 1,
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
}

impl Bands {
    /// The levels between the bands, ascending.
    pub fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// The number of polygons.
    pub fn len(&self) -> usize {
        self.store.classes.len()
    }

    /// Whether there is no polygon, which means that the field has no valid cell.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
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
        Polygon {
            bands: self,
            band: self.store.classes[index].into(),
            index,
        }
    }

    /// The points of all rings, one ring after another.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.store.points
    }

    /// Ring `i` is `points()[ring_offsets()[i]..ring_offsets()[i + 1]]`.
    pub fn ring_offsets(&self) -> &[usize] {
        &self.store.offsets
    }

    /// Polygon `i` has the rings `polygon_offsets()[i]..polygon_offsets()[i + 1]`, its shell first.
    pub fn polygon_offsets(&self) -> &[usize] {
        &self.store.polygon_offsets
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
        self.band
            .checked_sub(1)
            .map(|level| self.bands.levels[level])
    }

    /// The level above, which does not belong to the band; `None` for the highest band.
    pub fn upper(&self) -> Option<f64> {
        self.bands.levels.get(self.band).copied()
    }

    /// The shell, then the holes.
    pub fn rings(&self) -> impl ExactSizeIterator<Item = &'a [[f64; 2]]> + use<'a> {
        let Store {
            points,
            offsets,
            polygon_offsets,
            ..
        } = &self.bands.store;
        let ends = &offsets[polygon_offsets[self.index]..=polygon_offsets[self.index + 1]];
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
        Self::new(
            polygon.shell().to_vec().into(),
            polygon.holes().map(|hole| hole.to_vec().into()).collect(),
        )
    }
}

/// One band's rings in the order of output.
struct Layout {
    rings: Rings,
    holes_by_shell: Vec<(u32, u32)>,
    /// Its offsets, without points.
    index: Store,
}

impl Layout {
    fn new(network: &Network, band: usize) -> Self {
        let rings = Rings::of_band(network, band);
        let holes_by_shell = assign_holes(network, &rings);
        let (layout, mut index) = (
            Self {
                rings,
                holes_by_shell,
                index: Store::default(),
            },
            Store::default(),
        );
        layout.for_each_ring(|ring, ends_polygon| {
            index.offsets.push(index.used() + ring.len);
            if ends_polygon {
                index.end_polygon(band as u32);
            }
        });
        Self { index, ..layout }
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
                copy_path(points, &mut out[at..at + points.len()], arc.from > arc.to);
                at += points.len() - 1;
            }
            at += 1;
        });
    }
}
