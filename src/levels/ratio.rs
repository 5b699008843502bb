//! Levels spaced by ratio, at round numbers where those are dense enough.

use super::decimal::from_decimal;
use super::range::ValueRange;
use super::round::round_levels;
use crate::error::{Result, require};

/// Mantissas have two decimal places, and are written as whole hundredths.
const MANTISSA_PLACES: i32 = 2;
/// A mantissa of one.
const ONE: i128 = 100;
/// Two places cannot tell more levels than this apart in one decade.
const MOST_PER_DECADE: f64 = 100.0;
/// Over fewer decades than this, even spacing is much the same as spacing by ratio.
const NEARLY_LINEAR_DECADES: f64 = 0.1;

/// About `count` levels among the positive values of `range`, strictly inside it.
pub(super) fn ratio_levels(range: ValueRange, count: usize) -> Result<Vec<f64>> {
    let ValueRange {
        min,
        max,
        least_positive,
    } = range;
    require!(
        max > 0.0,
        "logarithmic levels need positive values, but the data runs from {min} to {max}"
    );
    let decades = max.log10() - least_positive.log10();
    let per_decade = count as f64 / decades;
    Ok(if per_decade < MOST_PER_DECADE {
        round_ratio_levels(range, per_decade)
    } else if decades < NEARLY_LINEAR_DECADES {
        round_levels(least_positive, max, count)
    } else {
        let exponent = |k: usize| decades * k as f64 / (count + 1) as f64;
        let level = |k| least_positive * 10f64.powf(exponent(k));
        (1..=count).map(level).collect()
    })
}

/// The same mantissas in each decade, or with few levels, powers of ten some decades apart.
fn round_ratio_levels(range: ValueRange, per_decade: f64) -> Vec<f64> {
    let mantissas = mantissas(per_decade);
    let decades_apart = (1.0 / per_decade).round().max(1.0) as i32;
    let first_power = range.least_positive.log10().floor() as i32;
    let last_power = range.max.log10().ceil() as i32;
    let mut levels = Vec::new();
    for power in (first_power..=last_power).filter(|power| power % decades_apart == 0) {
        for &mantissa in &mantissas {
            levels.push(from_decimal(mantissa, power - MANTISSA_PLACES));
        }
    }
    levels.retain(|&level| range.least_positive <= level && range.min < level && level < range.max);
    levels
}

/// About `per_decade` mantissas. Each customary series serves until the next is nearer in length.
fn mantissas(per_decade: f64) -> Vec<i128> {
    match per_decade {
        ..1.5 => vec![ONE],
        ..2.5 => vec![ONE, 300],
        ..4.5 => vec![ONE, 200, 500],
        ..8.0 => vec![ONE, 150, 200, 300, 500, 700],
        _ => {
            let count = per_decade as u32;
            let ratio = |k| 10f64.powf(f64::from(k) / f64::from(count));
            (0..count)
                .map(|k| (ONE as f64 * ratio(k)).round() as i128)
                .collect()
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::levels::Levels;

    #[test]
    fn logarithmic_levels_are_round() {
        let sparse = Levels::logarithmic(4).within(0.5, 2e3).unwrap();
        assert_eq!(sparse, [1.0, 10.0, 100.0, 1000.0]);
        let dense = Levels::logarithmic(6).within(1.0, 100.0).unwrap();
        assert_eq!(dense, [2.0, 5.0, 10.0, 20.0, 50.0]);
    }

    #[test]
    fn logarithmic_levels_need_positive_values() {
        assert!(Levels::logarithmic(6).within(-2.0, -1.0).is_err());
    }
}
