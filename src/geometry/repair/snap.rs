//! Snap rounding, in exact integers.
//!
//! A pixel is the half-open unit square round a lattice point. It is hot if it holds an end or a
//! crossing. Bending each segment through the centres of the hot pixels that it meets leaves no
//! two crossing.

use crate::math::{Bounds, Point, RTree};

/// Coordinates in units of the lattice. They stay within 2^53, so cross products fit.
type Pixel = [i128; 2];

/// The points whose coordinates are multiples of `unit`, all of which are doubles.
pub(super) struct SnapLattice {
    pub unit: [f64; 2],
}

impl SnapLattice {
    fn pixel(&self, point: Point) -> Pixel {
        [0, 1].map(|axis| (point[axis] / self.unit[axis]).round() as i128)
    }

    fn point(&self, pixel: Pixel) -> Point {
        [0, 1].map(|axis| pixel[axis] as f64 * self.unit[axis])
    }

    pub fn round(&self, point: Point) -> Point {
        self.point(self.pixel(point))
    }

    /// For each segment, the points to pass through between its rounded ends.
    pub fn detours(&self, segments: &[[Point; 2]]) -> Vec<Vec<Point>> {
        let rounded = |ends: &[Point; 2]| ends.map(|end| self.pixel(end));
        let segments: Vec<[Pixel; 2]> = segments.iter().map(rounded).collect();
        let hot = hot_pixels(&segments);
        let tree = RTree::new(hot.iter().map(|&pixel| around(&[pixel])));

        let mut stack = Vec::new();
        let detour = |&[from, to]: &[Pixel; 2]| {
            let mut met = Vec::new();
            tree.visit(around(&[from, to]), &mut stack, |hit| {
                let pixel = hot[hit];
                if pixel != from && pixel != to && meets([from, to], pixel) {
                    met.push(pixel);
                }
            });
            met.sort_by_key(|pixel| (pixel[0] - from[0]).abs() + (pixel[1] - from[1]).abs());
            met.into_iter().map(|pixel| self.point(pixel)).collect()
        };
        segments.iter().map(detour).collect()
    }
}

fn around(pixels: &[Pixel]) -> Bounds {
    Bounds::around(pixels.iter().map(|&[x, y]| [x as f64, y as f64]))
}

fn hot_pixels(segments: &[[Pixel; 2]]) -> Vec<Pixel> {
    let mut hot = segments.concat();
    let tree = RTree::new(segments.iter().map(|ends| around(ends)));
    let mut stack = Vec::new();
    for (position, &ends) in segments.iter().enumerate() {
        tree.visit(around(&ends), &mut stack, |other| {
            if other < position {
                hot.extend(crossing(ends, segments[other]));
            }
        });
    }
    hot.sort_unstable();
    hot.dedup();
    hot
}

/// Positive if `c` is to the left of the line from `a` to `b`.
fn side(a: Pixel, b: Pixel, c: Pixel) -> i128 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Whether the line through `a` and `b` meets the pixel. Of a pixel's corners, only the lower left
/// belongs to it.
fn meets([a, b]: [Pixel; 2], pixel: Pixel) -> bool {
    let dx = b[0] - a[0];
    let dy = b[1] - a[1];
    let twice_side = 2 * side(a, b, pixel);
    let passes_inside = twice_side.abs() < dx.abs() + dy.abs();
    let passes_lower_left_corner = twice_side == dx - dy;
    passes_inside || passes_lower_left_corner
}

/// The pixel in which two segments properly cross.
fn crossing([a, b]: [Pixel; 2], [c, d]: [Pixel; 2]) -> Option<Pixel> {
    let are_opposite = |first: i128, second: i128| first.signum() * second.signum() < 0;
    let side_of_a = side(c, d, a);
    let side_of_b = side(c, d, b);
    if !are_opposite(side_of_a, side_of_b) || !are_opposite(side(a, b, c), side(a, b, d)) {
        return None;
    }
    let whole = side_of_a.abs() + side_of_b.abs();
    Some([0, 1].map(|axis| a[axis] + rounded_share(b[axis] - a[axis], side_of_a.abs(), whole)))
}

/// `length * part / whole` to the nearest integer, halves up. The product needs more than 128 bits,
/// so it is divided as it is formed, a bit of `length` at a time.
fn rounded_share(length: i128, part: i128, whole: i128) -> i128 {
    let mut quotient = 0;
    let mut remainder = 0;
    for bit in (0..u64::BITS).rev() {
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
