//! Numbers with only as many digits as a reader needs.

use std::ops::Range;

use super::{Bounds, Point};

/// A number to about six significant digits.
pub(crate) fn brief(value: f64) -> String {
    let rounded = format!("{value:.5e}").parse().unwrap_or(value);
    plain_within(rounded, 1e-4..1e9)
}

/// A coordinate, rounded to a ten-thousandth of `extent` or finer.
pub(crate) fn coordinate(value: f64, extent: f64) -> String {
    // No double has digits worth reading beyond this place.
    const MOST_PLACES: f64 = 300.0;
    let places = (4.0 - extent.log10().floor()).clamp(0.0, MOST_PLACES) as usize;
    let rounded = format!("{value:.places$}").parse().unwrap_or(value);
    plain_within(rounded, 1e-5..1e15)
}

/// Writes an exponent only for a magnitude outside `plain`.
fn plain_within(value: f64, plain: Range<f64>) -> String {
    if value == 0.0 || plain.contains(&value.abs()) {
        // Adding zero turns -0 into +0.
        format!("{}", value + 0.0)
    } else {
        format!("{value:e}")
    }
}

/// `(x, y)`, with digits to suit the domain that the point is in.
pub(crate) fn point_in(domain: Bounds, point: Point) -> String {
    let [x, y] = [0, 1].map(|axis| coordinate(point[axis], domain.size()[axis]));
    format!("({x}, {y})")
}

/// `x A:B, y C:D`, likewise.
pub(crate) fn span_in(domain: Bounds, area: Bounds) -> String {
    let [x, y] = [0, 1].map(|axis| {
        let ends = [area.min[axis], area.max[axis]];
        ends.map(|end| coordinate(end, domain.size()[axis]))
            .join(":")
    });
    format!("x {x}, y {y}")
}
