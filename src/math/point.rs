//! Points and steps in the plane.

/// x and y.
pub(crate) type Point = [f64; 2];

/// Exactly positive if `c` is to the left of the line from `a` to `b`, and exactly zero if on it.
pub(crate) fn orient(a: Point, b: Point, c: Point) -> f64 {
    let coord = |[x, y]: Point| robust::Coord { x, y };
    robust::orient2d(coord(a), coord(b), coord(c))
}

/// The point a fraction `t` of the way from `a` to `b`; exactly `a` at 0 and `b` at 1.
#[inline]
pub(crate) fn lerp(a: Point, b: Point, t: f64) -> Point {
    if t == 1.0 {
        b
    } else {
        [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]
    }
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// A key that is equal exactly when two points are.
pub(crate) fn point_key(point: Point) -> [u64; 2] {
    // Adding zero turns -0 into +0.
    point.map(|coordinate| (coordinate + 0.0).to_bits())
}

/// The signed area between a segment and the vertical through `origin`. A nearby origin keeps large
/// coordinates from costing precision.
#[inline(always)]
pub(crate) fn segment_area(from: Point, to: Point, origin: Point) -> f64 {
    0.5 * ((from[0] - origin[0]) + (to[0] - origin[0])) * (to[1] - from[1])
}

/// The sum of [`segment_area`] along a path: for a ring, its area, positive if counter-clockwise.
pub(crate) fn swept_area(path: &[Point], origin: Point) -> f64 {
    path.windows(2)
        .map(|pair| segment_area(pair[0], pair[1], origin))
        .sum()
}

/// The step from `from` to `to`.
#[inline(always)]
pub(crate) fn step_between(from: Point, to: Point) -> Point {
    [to[0] - from[0], to[1] - from[1]]
}

/// Twice the area of the triangle on two steps; positive if `b` turns left from `a`.
#[inline(always)]
pub(crate) fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

#[inline(always)]
pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}
