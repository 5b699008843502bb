//! The simple rings that bound one band.
//!
//! A band is bounded by the lines of its lower level, those of its upper level reversed, and its
//! share of the boundary. All of them then have the band on their left.

use std::ops::Range;

use super::junctions::Junctions;
use crate::geometry::{Breach, BreachKind, Marks, Network};
use crate::math::{Bounds, Point, segment_area, swept_area};

/// Rings thinner than this many ulps are dropped: rounding may have turned them inside out.
const THINNEST: f64 = 2.0;

/// A stretch of a path, from one vertex of the network to another.
#[derive(Clone, Copy)]
pub(super) struct PathArc {
    pub from: usize,
    pub to: usize,
}

impl PathArc {
    fn new(first: usize, last: usize, reversed: bool) -> Self {
        if reversed {
            Self {
                from: last,
                to: first,
            }
        } else {
            Self {
                from: first,
                to: last,
            }
        }
    }

    pub fn is_reversed(self) -> bool {
        self.from > self.to
    }

    /// Its vertices, in the network's order.
    pub fn points(self, network: &Network) -> &[Point] {
        &network.points[self.from.min(self.to)..=self.from.max(self.to)]
    }
}

pub(super) struct Ring {
    arcs: Range<u32>,
    pub bounds: Bounds,
    /// With the repeated first point.
    pub point_count: usize,
    /// Negative for a hole.
    pub area: f64,
}

#[derive(Default)]
pub(super) struct Rings {
    /// Those of all the rings, one ring after another.
    arcs: Vec<PathArc>,
    pub shells: Vec<Ring>,
    pub holes: Vec<Ring>,
    /// The boxes of the rings that were too thin to keep, but might have held a hole.
    pub dropped: Vec<Bounds>,
    /// The signed area of the band's other rings: those dropped, and those of finished polygons.
    pub area_elsewhere: f64,
}

/// One of a band's borders.
struct Border {
    path: Range<usize>,
    reversed: bool,
}

fn borders(network: &Network, band: usize) -> impl Iterator<Item = Border> {
    let forward = |path| Border {
        path,
        reversed: false,
    };
    let backward = |path| Border {
        path,
        reversed: true,
    };
    let lower = band
        .checked_sub(1)
        .map(|level| network.lines(level).map(forward));
    let upper = (band < network.level_count).then(|| network.lines(band).map(backward));
    let lines = lower
        .into_iter()
        .flatten()
        .chain(upper.into_iter().flatten());
    lines.chain(network.boundary(band).map(forward))
}

impl Rings {
    pub fn of_band(network: &Network, band: usize, breaches: &mut Vec<Breach>) -> Self {
        let mut rings = Self::default();
        let ulp = network.bounds.ulp();
        let mut open_arcs = Vec::new();
        for Border { path, reversed } in borders(network, band) {
            let marks = &network.marks[path.clone()];
            let used = if reversed {
                Marks::USED_BELOW
            } else {
                Marks::USED_ABOVE
            };
            if marks[0].contains(used) {
                let area = swept_area(&network.points[path.clone()], network.points[path.start]);
                rings.area_elsewhere += if reversed { -area } else { area };
            } else if Marks::CONTACT.any_in(marks) {
                cut_at_contacts(network, path, reversed, &mut open_arcs);
            } else {
                // The ends of open paths are always marked, so this is a loop that meets nothing.
                rings.add(
                    network,
                    ulp,
                    [PathArc::new(path.start, path.end - 1, reversed)],
                );
            }
        }

        let dead_ends = Junctions::new(network, &open_arcs).walk(|ring| {
            rings.add(
                network,
                ulp,
                ring.iter().map(|&arc| open_arcs[arc as usize]),
            );
        });
        for arc in dead_ends {
            let end = network.points[open_arcs[arc as usize].to];
            breaches.push(Breach::around(BreachKind::OpenRing, [end]));
        }
        rings
    }

    pub fn arcs(&self, ring: &Ring) -> &[PathArc] {
        &self.arcs[ring.arcs.start as usize..ring.arcs.end as usize]
    }

    /// Measures a ring, and keeps it as a shell or a hole.
    fn add(&mut self, network: &Network, ulp: [f64; 2], arcs: impl IntoIterator<Item = PathArc>) {
        let first_arc = self.arcs.len();
        self.arcs.extend(arcs);
        let origin = network.points[self.arcs[first_arc].from];
        let mut ring = Ring {
            arcs: first_arc as u32..self.arcs.len() as u32,
            bounds: Bounds::around([origin]),
            point_count: 1,
            area: 0.0,
        };
        // How far the ring goes along each axis, there and back.
        let mut travel = [0.0; 2];
        for arc in &self.arcs[first_arc..] {
            let points = arc.points(network);
            let mut area = 0.0;
            ring.bounds = ring.bounds.including(points[0]);
            for pair in points.windows(2) {
                area += segment_area(pair[0], pair[1], origin);
                travel[0] += (pair[1][0] - pair[0][0]).abs();
                travel[1] += (pair[1][1] - pair[0][1]).abs();
                ring.bounds = ring.bounds.including(pair[1]);
            }
            ring.area += if arc.is_reversed() { -area } else { area };
            ring.point_count += points.len() - 1;
        }

        if ring.area.abs() <= THINNEST * (travel[0] * ulp[1] + travel[1] * ulp[0]) {
            self.arcs.truncate(first_arc);
            self.area_elsewhere += ring.area;
            // Three points are only a segment, there and back.
            if ring.point_count > 3 {
                self.dropped.push(ring.bounds);
            }
        } else if ring.area > 0.0 {
            self.shells.push(ring);
        } else {
            self.holes.push(ring);
        }
    }
}

/// Cuts a path into arcs that can meet others only at their ends.
fn cut_at_contacts(network: &Network, path: Range<usize>, reversed: bool, arcs: &mut Vec<PathArc>) {
    let mut first = path.start;
    for vertex in path.start + 1..path.end {
        if network.marks[vertex].intersects(Marks::CONTACT) || vertex + 1 == path.end {
            arcs.push(PathArc::new(first, vertex, reversed));
            first = vertex;
        }
    }
}
