//! Numbers in the tables of `info` and `compare`, with only as many digits as a reader needs.

use std::ops::Range;

/// Magnitudes that read well with no exponent. Projected coordinates run to many digits.
const PLAIN_VALUES: Range<f64> = 1e-4..1e9;
const PLAIN_COORDINATES: Range<f64> = 1e-5..1e15;
/// Enough to tell samples apart on a side of a million.
const DIGITS_OF_EXTENT: f64 = 6.0;
/// No double has digits worth reading beyond this place.
const MOST_PLACES: f64 = 300.0;

/// To six significant digits.
pub(super) fn value(number: f64) -> String {
    tidy(format!("{number:.5e}"), PLAIN_VALUES)
}

/// `A to B`, with digits to suit the distance between them.
pub(super) fn span(from: f64, to: f64) -> String {
    let places = DIGITS_OF_EXTENT - (to - from).log10().floor();
    let places = places.clamp(0.0, MOST_PLACES) as usize;
    let [from, to] = [from, to].map(|end| tidy(format!("{end:.places$}"), PLAIN_COORDINATES));
    format!("{from} to {to}")
}

/// Drops a rounded number's needless zeros.
fn tidy(rounded: String, plain: Range<f64>) -> String {
    match rounded.parse::<f64>() {
        Ok(0.0) => "0".to_owned(),
        Ok(number) if plain.contains(&number.abs()) => number.to_string(),
        Ok(number) => format!("{number:e}"),
        Err(_) => rounded,
    }
}
