//! What must hold of any lines and bands. Validity is judged by the `geo` crate.

use std::collections::{HashMap, HashSet};

use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{Area, Intersects, Validation, Winding};
use isopleth::{Bands, Bounds, Lines};

use crate::Point;

/// Areas may differ by this share, which allows for rounding far from the origin.
const AREA_TOLERANCE: f64 = 1e-7;
/// A sample this close to a level may be on either side of its rounded line.
const TIE_TOLERANCE: f64 = 1e-6;
/// A point this close to a border is on it.
const BORDER_TOLERANCE: f64 = 1e-9;

/// Equal exactly when two points are. Adding zero turns -0 into +0.
fn key(point: &Point) -> [u64; 2] {
    point.map(|coordinate| (coordinate + 0.0).to_bits())
}

/// Valid, rightly wound polygons whose areas sum to `area`, with each of `samples` in its own band.
pub fn check_bands(bands: &Bands, area: f64, samples: impl IntoIterator<Item = (Point, f64)>) {
    let shapes: Vec<geo::Polygon> = bands.iter().map(Into::into).collect();
    for (polygon, shape) in bands.iter().zip(&shapes) {
        assert_valid_and_rightly_wound(shape);
        assert_interior_is_connected(polygon.rings());
    }

    let total: f64 = shapes.iter().map(Area::unsigned_area).sum();
    assert!(
        (total - area).abs() <= AREA_TOLERANCE * area.max(1.0),
        "the bands cover {total}, not {area}"
    );

    let levels = bands.levels();
    for (point, value) in samples {
        let is_clear = |level: &f64| (level - value).abs() > TIE_TOLERANCE;
        if !levels.iter().all(is_clear) {
            continue;
        }
        let band = levels.partition_point(|&level| level <= value);
        let is_covered = bands.iter().zip(&shapes).any(|(polygon, shape)| {
            polygon.band() == band && shape.intersects(&geo::Point::from(point))
        });
        assert!(is_covered, "{point:?} is not in band {band}");
    }
}

fn assert_valid_and_rightly_wound(shape: &geo::Polygon) {
    assert!(
        shape.is_valid(),
        "{:?} in {shape:?}",
        shape.validation_errors()
    );
    assert!(
        shape.exterior().is_ccw() && shape.interiors().iter().all(Winding::is_cw),
        "wrongly wound: {shape:?}"
    );
}

/// Rings that touch must not form a cycle, which would cut the polygon in two. `geo` does not check
/// this.
fn assert_interior_is_connected<'a>(rings: impl ExactSizeIterator<Item = &'a [Point]>) {
    // Rings that touch, directly or through others, are in one group.
    let mut group_of: Vec<usize> = (0..rings.len()).collect();
    let mut ring_through = HashMap::new();
    for (ring, points) in rings.enumerate() {
        for point in &points[1..] {
            let Some(other_ring) = ring_through.insert(key(point), ring) else {
                continue;
            };
            let own_group = group_of[ring];
            let other_group = group_of[other_ring];
            assert_ne!(
                own_group, other_group,
                "rings touch in a cycle at {point:?}"
            );
            for group in &mut group_of {
                if *group == own_group {
                    *group = other_group;
                }
            }
        }
    }
}

/// No line repeats a point, and each closes or has both ends where `may_end` allows.
pub fn check_lines(lines: &Lines, may_end: impl Fn(Point) -> bool) {
    for line in lines.iter() {
        let points = line.points();
        let &[first, .., last] = points else {
            panic!("a line has no length: {points:?}");
        };
        assert!(
            points.array_windows().all(|[from, to]| from != to),
            "a point repeats in {points:?}"
        );
        assert!(
            line.is_closed() || (may_end(first) && may_end(last)),
            "a loose end: {first:?} to {last:?}"
        );
    }
}

pub fn on_border(Bounds { min, max }: Bounds) -> impl Fn(Point) -> bool {
    move |[x, y]| {
        let gaps = [x - min[0], x - max[0], y - min[1], y - max[1]];
        gaps.iter().any(|gap| gap.abs() < BORDER_TOLERANCE)
    }
}

/// A segment of a line, from left to right.
struct SweptSegment {
    level: f64,
    line: geo::Line,
}

pub fn assert_levels_never_cross(lines: &Lines) {
    let mut segments = Vec::new();
    for (level, from, to) in crate::segments(lines) {
        let [left, right] = if from[0] <= to[0] {
            [from, to]
        } else {
            [to, from]
        };
        let line = geo::Line::new(left, right);
        segments.push(SweptSegment { level, line });
    }
    segments.sort_by(|a, b| a.line.start.x.total_cmp(&b.line.start.x));

    for (position, segment) in segments.iter().enumerate() {
        let later = segments[position + 1..].iter();
        for other in later.take_while(|other| other.line.start.x <= segment.line.end.x) {
            assert!(
                other.level == segment.level || !cross(segment.line, other.line),
                "levels cross near {:?}",
                segment.line.start
            );
        }
    }
}

/// Segments that only touch or overlap do not cross.
fn cross(a: geo::Line, b: geo::Line) -> bool {
    match line_intersection(a, b) {
        Some(LineIntersection::SinglePoint { is_proper, .. }) => is_proper,
        _ => false,
    }
}

/// Every vertex of a line is a vertex of the bands on both its sides.
pub fn assert_borders_are_the_lines(lines: &Lines, bands: &Bands) {
    let mut band_vertices = HashSet::new();
    for polygon in bands.iter() {
        for point in polygon.rings().flatten() {
            band_vertices.insert((polygon.band(), key(point)));
        }
    }
    for line in lines.iter() {
        let below = bands
            .levels()
            .partition_point(|&level| level < line.level());
        for point in line.points() {
            for band in [below, below + 1] {
                let is_shared = band_vertices.contains(&(band, key(point)));
                assert!(is_shared, "{point:?} is not a vertex of band {band}");
            }
        }
    }
}
