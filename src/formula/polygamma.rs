//! The first two derivatives of the logarithm of the gamma function.
//!
//! Each reflects a negative argument, steps a small one up by a recurrence, and then sums an
//! asymptotic series, whose coefficients come from the Bernoulli numbers.

use std::f64::consts::PI;

/// From here up, the first term left out of either series is below 1e-12.
const SERIES_FROM: f64 = 12.0;

pub(super) fn digamma(mut x: f64) -> f64 {
    if x <= 0.0 {
        return digamma(1.0 - x) - PI / (PI * x.fract()).tan();
    }
    let mut steps = 0.0;
    while x < SERIES_FROM {
        steps -= 1.0 / x;
        x += 1.0;
    }
    let s = 1.0 / (x * x);
    let tail = 1.0 / 12.0 - s * (1.0 / 120.0 - s * (1.0 / 252.0 - s * (1.0 / 240.0 - s / 132.0)));
    steps + x.ln() - 0.5 / x - s * tail
}

pub(super) fn trigamma(mut x: f64) -> f64 {
    if x <= 0.0 {
        return (PI / (PI * x.fract()).sin()).powi(2) - trigamma(1.0 - x);
    }
    let mut steps = 0.0;
    while x < SERIES_FROM {
        steps += 1.0 / (x * x);
        x += 1.0;
    }
    let s = 1.0 / (x * x);
    let tail = 1.0 / 6.0 - s * (1.0 / 30.0 - s * (1.0 / 42.0 - s / 30.0));
    steps + 1.0 / x + s / 2.0 + s / x * tail
}
