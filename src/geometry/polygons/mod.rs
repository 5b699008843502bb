//! Makes each band's polygons from the lines and the boundary that enclose it.
//!
//! `rings` gathers a band's borders, `junctions` joins them where they meet, and `nesting` gives
//! each hole its shell.

mod junctions;
mod nesting;
mod rings;

use std::ops::Range;

use rayon::prelude::*;

use self::nesting::{HoleInShell, assign_holes};
use self::rings::{Ring, Rings};
use super::shapes::{copy_path, split_by_lengths};
use super::{Breach, BreachKind, Network, Shapes};
use crate::math::{Point, swept_area};

/// The share of the field's box by which the areas may differ. Summing n terms in f64 can be off
/// by about the square root of n times 1e-16, which leaves a wide margin.
const AREA_SLACK: f64 = 1e-9;

/// Adds the polygons of the bands in `wanted` to those that were finished early.
pub(crate) fn add_polygons(
    network: &Network,
    wanted: Range<usize>,
    polygons: &mut Shapes,
    breaches: &mut Vec<Breach>,
) {
    let are_all_wanted = wanted.len() == network.level_count + 1;
    let mut bands: Vec<BandOutline> = wanted
        .into_par_iter()
        .map(|band| BandOutline::new(network, band))
        .collect();

    let lengths = || bands.iter().map(|band| band.offsets.point_count());
    let rooms = split_by_lengths(polygons.room(lengths().sum()), lengths());
    (&bands, rooms)
        .into_par_iter()
        .for_each(|(band, room)| band.write(network, room));

    for band in &mut bands {
        polygons.take_offsets_from(&mut band.offsets);
        breaches.append(&mut band.breaches);
    }
    if are_all_wanted && !areas_add_up(network, &bands) {
        breaches.push(Breach {
            kind: BreachKind::WrongArea,
            place: network.bounds,
        });
    }
}

/// Whether the polygons cover as much as the boundary encloses.
fn areas_add_up(network: &Network, bands: &[BandOutline]) -> bool {
    let boundary = (0..bands.len()).flat_map(|band| network.boundary(band));
    let origin = network.bounds.centre();
    let domain: f64 = boundary
        .map(|path| swept_area(&network.points[path], origin))
        .sum();
    let covered: f64 = bands
        .iter()
        .map(|band| band.area + band.rings.area_elsewhere)
        .sum();
    let [width, height] = network.bounds.size();
    (covered - domain).abs() <= AREA_SLACK * width * height
}

/// One band's rings, in the order of output.
struct BandOutline {
    rings: Rings,
    /// Sorted by shell.
    holes: Vec<HoleInShell>,
    /// Its polygons, without their points.
    offsets: Shapes,
    area: f64,
    breaches: Vec<Breach>,
}

impl BandOutline {
    fn new(network: &Network, band: usize) -> Self {
        let mut breaches = Vec::new();
        let rings = Rings::of_band(network, band, &mut breaches);
        let holes = assign_holes(network, &rings, &mut breaches);

        let mut offsets = Shapes::default();
        let mut area = 0.0;
        for (shell, holes) in polygons(&rings, &holes) {
            let mut polygon_area = 0.0;
            for ring in std::iter::once(shell).chain(holes) {
                offsets
                    .path_offsets
                    .push(offsets.point_count() + ring.point_count);
                polygon_area += ring.area;
            }
            offsets.end_polygon(band as u32);
            area += polygon_area;
            if polygon_area < -AREA_SLACK * shell.area {
                breaches.push(Breach {
                    kind: BreachKind::WrongArea,
                    place: shell.bounds,
                });
            }
        }
        Self {
            rings,
            holes,
            offsets,
            area,
            breaches,
        }
    }

    fn write(&self, network: &Network, out: &mut [Point]) {
        let mut at = 0;
        for (shell, holes) in polygons(&self.rings, &self.holes) {
            for ring in std::iter::once(shell).chain(holes) {
                for arc in self.rings.arcs(ring) {
                    let points = arc.points(network);
                    copy_path(points, &mut out[at..at + points.len()], arc.is_reversed());
                    // The next arc starts on this one's last point.
                    at += points.len() - 1;
                }
                at += 1;
            }
        }
    }
}

/// Each shell, with its holes.
fn polygons<'a>(
    rings: &'a Rings,
    mut holes: &'a [HoleInShell],
) -> impl Iterator<Item = (&'a Ring, impl Iterator<Item = &'a Ring>)> {
    (0..).zip(&rings.shells).map(move |(position, shell)| {
        let count = holes
            .iter()
            .take_while(|pair| pair.shell == position)
            .count();
        let own;
        (own, holes) = holes.split_at(count);
        (
            shell,
            own.iter().map(|pair| &rings.holes[pair.hole as usize]),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Marks;
    use crate::math::Bounds;

    const SQUARE: [Point; 5] = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [0.0, 0.0]];
    const HILL: [Point; 4] = [[1.0, 1.0], [2.0, 1.0], [1.0, 2.0], [1.0, 1.0]];

    /// The breaches in a network of one level, given its line and each band's boundary.
    fn breaches_of(groups: [&[Point]; 3]) -> Vec<Breach> {
        let mut network = Network::after(Shapes::default(), 0, 1, Bounds::around(SQUARE));
        for path in groups {
            for &point in path {
                network.push(point, Marks::TOUCH);
            }
            network.end_path();
            network.end_group();
        }
        let mut breaches = Vec::new();
        add_polygons(&network, 0..2, &mut Shapes::default(), &mut breaches);
        breaches
    }

    #[test]
    fn a_hill_on_a_plain_has_no_breach() {
        assert_eq!(breaches_of([&HILL, &SQUARE, &[]]), []);
    }

    #[test]
    fn a_border_that_does_not_close_is_reported_where_it_stops() {
        let breaches = breaches_of([&HILL[..3], &SQUARE, &[]]);
        assert!(breaches.contains(&Breach::around(BreachKind::OpenRing, [HILL[2]])));
    }

    #[test]
    fn a_hole_in_nothing_is_reported_and_spoils_the_sum_of_areas() {
        // The boundary claims that the plain is in the upper band, like the hill.
        assert_eq!(
            breaches_of([&HILL, &[], &SQUARE]),
            [
                Breach::around(BreachKind::StrayHole, HILL),
                Breach::around(BreachKind::WrongArea, SQUARE)
            ]
        );
    }
}
