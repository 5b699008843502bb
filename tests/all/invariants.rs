//! What must hold of any lines and bands. Validity is judged by the `geo` crate.

use std::collections::{HashMap, HashSet};

use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{Area, Intersects, Validation, Winding};
use isopleth::{Bands, Bounds, Lines};

use crate::Point;

fn key(point: &Point) -> [u64; 2] {
    point.map(|v| (v + 0.0).to_bits())
}

/// Valid, rightly wound polygons whose areas sum to `area`, with each of `samples` in its own band.
pub fn check_bands(bands: &Bands, area: f64, samples: impl IntoIterator<Item = (Point, f64)>) {
    let polygons: Vec<(usize, geo::Polygon)> = bands
        .iter()
        .map(|polygon| (polygon.band(), polygon.into()))
        .collect();
    for (polygon, (_, shape)) in bands.iter().zip(&polygons) {
        assert!(
            shape.is_valid(),
            "{:?} in {shape:?}",
            shape.validation_errors()
        );
        assert!(
            shape.exterior().is_ccw() && shape.interiors().iter().all(Winding::is_cw),
            "wrongly wound: {shape:?}"
        );
        assert_interior_is_connected(polygon.rings());
    }
    let total: f64 = polygons
        .iter()
        .map(|(_, shape)| shape.unsigned_area())
        .sum();
    assert!(
        (total - area).abs() <= 1e-7 * area.max(1.0),
        "the bands cover {total}, not {area}"
    );
    for (point, value) in samples.into_iter().filter(|(_, value)| {
        bands
            .levels()
            .iter()
            .all(|level| (level - value).abs() > 1e-6)
    }) {
        let own = bands.levels().partition_point(|&level| level <= value);
        assert!(
            polygons
                .iter()
                .any(|(band, shape)| *band == own && shape.intersects(&geo::Point::from(point))),
            "{point:?} is not in band {own}"
        );
    }
}

/// Rings that touch must not form a cycle, which would cut the polygon in two. `geo` does not check this.
fn assert_interior_is_connected<'a>(rings: impl ExactSizeIterator<Item = &'a [Point]>) {
    let (mut group, mut first_at): (Vec<usize>, _) = ((0..rings.len()).collect(), HashMap::new());
    for (index, ring) in rings.enumerate() {
        for point in &ring[1..] {
            if let Some(other) = first_at.insert(key(point), index) {
                let (own, others) = (group[index], group[other]);
                assert_ne!(own, others, "rings touch in a cycle at {point:?}");
                group
                    .iter_mut()
                    .filter(|group| **group == own)
                    .for_each(|group| *group = others);
            }
        }
    }
}

/// No line repeats a point, and each closes or has both ends where `may_end` allows.
pub fn check_lines(lines: &Lines, may_end: impl Fn(Point) -> bool) {
    for line in lines.iter() {
        let points = line.points();
        assert!(
            points.len() > 1 && points.windows(2).all(|pair| pair[0] != pair[1]),
            "a point repeats in {points:?}"
        );
        assert!(
            line.is_closed() || may_end(points[0]) && may_end(points[points.len() - 1]),
            "a loose end: {:?} to {:?}",
            points[0],
            points.last()
        );
    }
}

pub fn on_border(Bounds { min, max }: Bounds) -> impl Fn(Point) -> bool {
    move |point| (0..2).any(|k| (point[k] - min[k]).abs().min((point[k] - max[k]).abs()) < 1e-9)
}

pub fn assert_levels_never_cross(lines: &Lines) {
    let mut all = crate::segments(lines);
    all.iter_mut()
        .filter(|(_, a, b)| a[0] > b[0])
        .for_each(|(_, a, b)| std::mem::swap(a, b));
    all.sort_by(|s, t| s.1[0].total_cmp(&t.1[0]));
    for (i, &(level, a, b)) in all.iter().enumerate() {
        for &(_, c, d) in all[i + 1..]
            .iter()
            .take_while(|other| other.1[0] <= b[0])
            .filter(|other| other.0 != level)
        {
            let met = line_intersection(geo::Line::new(a, b), geo::Line::new(c, d));
            assert!(
                !matches!(
                    met,
                    Some(LineIntersection::SinglePoint {
                        is_proper: true,
                        ..
                    })
                ),
                "levels cross near {a:?}"
            );
        }
    }
}

/// Every vertex of a line is a vertex of the bands on both its sides.
pub fn assert_borders_are_the_lines(lines: &Lines, bands: &Bands) {
    let vertices: HashSet<_> = bands
        .iter()
        .flat_map(|polygon| {
            polygon
                .rings()
                .flatten()
                .map(move |point| (polygon.band(), key(point)))
        })
        .collect();
    for line in lines.iter() {
        let below = bands
            .levels()
            .partition_point(|&level| level < line.level());
        assert!(
            line.points()
                .iter()
                .all(|point| vertices.contains(&(below, key(point)))
                    && vertices.contains(&(below + 1, key(point))))
        );
    }
}
