//! `sin(x) / x` and its first two derivatives, which are smooth through zero.

/// Below this, the closed forms of the derivatives lose digits, and their series are summed.
const SERIES_BELOW: f64 = 1.0;
/// The first term left out of either series is below 1e-19.
const SERIES_TERMS: u32 = 10;

pub(super) fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { x.sin() / x }
}

pub(super) fn sinc_slope(x: f64) -> f64 {
    if x.abs() < SERIES_BELOW {
        x * series(x, |power| power)
    } else {
        (x.cos() - sinc(x)) / x
    }
}

pub(super) fn sinc_curvature(x: f64) -> f64 {
    if x.abs() < SERIES_BELOW {
        series(x, |power| power * (power - 1.0))
    } else {
        -sinc(x) - 2.0 * sinc_slope(x) / x
    }
}

/// The series of `(sinc(x) - 1) / x^2`, with each term weighted by its power in that of sinc.
fn series(x: f64, weight: impl Fn(f64) -> f64) -> f64 {
    let mut sum = 0.0;
    for term in (1..=SERIES_TERMS).rev() {
        let power = f64::from(2 * term);
        sum = -(weight(power) + x * x * sum) / (power * (power + 1.0));
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_values_at_zero_are_the_limits() {
        assert_eq!(sinc(0.0), 1.0);
        assert_eq!(sinc_slope(0.0), 0.0);
        assert_eq!(sinc_curvature(0.0), -1.0 / 3.0);
    }

    #[test]
    fn the_series_meet_the_closed_forms() {
        let just_below = SERIES_BELOW.next_down();
        assert!((sinc_slope(just_below) - sinc_slope(SERIES_BELOW)).abs() < 1e-15);
        assert!((sinc_curvature(just_below) - sinc_curvature(SERIES_BELOW)).abs() < 1e-15);
    }
}
