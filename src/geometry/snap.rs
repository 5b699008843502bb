//! Snap rounding, in exact integers.
//!
//! A pixel is the half-open unit square round a lattice point. It is hot if it holds an end or a crossing.
//! Bending each segment through the centres of the hot pixels it meets leaves no two crossing.

use crate::math::RTree;
use crate::math::{Bounds, Point};

/// Coordinates in units of the lattice. They stay within 2^53, so cross products fit.
type Pixel = [i128; 2];

/// Points whose coordinates are multiples of `unit`, all of which are doubles.
pub(super) struct Lattice {
    pub unit: [f64; 2],
}

impl Lattice {
    fn pixel(&self, point: Point) -> Pixel {
        [0, 1].map(|k| (point[k] / self.unit[k]).round() as i128)
    }

    fn point(&self, pixel: Pixel) -> Point {
        [0, 1].map(|k| pixel[k] as f64 * self.unit[k])
    }

    pub fn round(&self, point: Point) -> Point {
        self.point(self.pixel(point))
    }

    /// For each segment, the points to pass through between its rounded ends.
    pub fn route(&self, segments: &[[Point; 2]]) -> Vec<Vec<Point>> {
        let segments: Vec<[Pixel; 2]> = segments
            .iter()
            .map(|ends| ends.map(|end| self.pixel(end)))
            .collect();
        let around =
            |pixels: &[Pixel]| Bounds::around(pixels.iter().map(|pixel| pixel.map(|v| v as f64)));
        let mut stack = Vec::new();

        let mut hot: Vec<Pixel> = segments.concat();
        let index = RTree::new(segments.iter().map(|ends| around(ends)));
        for (i, ends) in segments.iter().enumerate() {
            index.visit(around(ends), &mut stack, |k| {
                hot.extend((k < i).then(|| crossing(*ends, segments[k])).flatten())
            });
        }
        hot.sort_unstable();
        hot.dedup();

        let index = RTree::new(hot.iter().map(|&pixel| around(&[pixel])));
        let route = |&[a, b]: &[Pixel; 2]| {
            let mut met = Vec::new();
            index.visit(around(&[a, b]), &mut stack, |k| {
                if hot[k] != a && hot[k] != b && meets([a, b], hot[k]) {
                    met.push(hot[k]);
                }
            });
            met.sort_by_key(|pixel| (pixel[0] - a[0]).abs() + (pixel[1] - a[1]).abs());
            met.into_iter().map(|pixel| self.point(pixel)).collect()
        };
        segments.iter().map(route).collect()
    }
}

fn side(a: Pixel, b: Pixel, c: Pixel) -> i128 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Whether the line through `a` and `b` meets the pixel, of whose corners only the lower left belongs to it.
fn meets([a, b]: [Pixel; 2], pixel: Pixel) -> bool {
    let (dx, dy, twice) = (b[0] - a[0], b[1] - a[1], 2 * side(a, b, pixel));
    twice.abs() < dx.abs() + dy.abs() || twice == dx - dy
}

/// The pixel in which two segments properly cross.
fn crossing([a, b]: [Pixel; 2], [c, d]: [Pixel; 2]) -> Option<Pixel> {
    let (from, to) = (side(c, d, a), side(c, d, b));
    let cross =
        from.signum() * to.signum() < 0 && side(a, b, c).signum() * side(a, b, d).signum() < 0;
    cross.then(|| {
        [0, 1].map(|k| a[k] + rounded_share(b[k] - a[k], from.abs(), from.abs() + to.abs()))
    })
}

/// `length * part / whole` to the nearest integer, halves up. The product needs more than 128 bits.
fn rounded_share(length: i128, part: i128, whole: i128) -> i128 {
    let (mut quotient, mut remainder) = (0, 0);
    for bit in (0..64).rev() {
        remainder = 2 * remainder + (length.abs() >> bit & 1) * part;
        quotient = 2 * quotient + remainder / whole;
        remainder %= whole;
    }
    if length < 0 {
        -quotient - i128::from(2 * remainder > whole)
    } else {
        quotient + i128::from(2 * remainder >= whole)
    }
}
