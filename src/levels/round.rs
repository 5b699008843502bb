//! Evenly spaced levels at round numbers.

use super::decimal::{from_decimal, multiples};

/// The round steps of one decade, in tenths of its first.
const ROUND_TENTHS: [i128; 5] = [10, 20, QUARTER_TENTHS, 50, 100];
const QUARTER_TENTHS: i128 = 25;
/// Quarters need one more digit, so they must fit better by this much, in the log of a ratio.
const QUARTER_HANDICAP: f64 = 0.15;

/// A round step can fall outside a narrow range. It is halved twice at most, by when one is inside.
const ATTEMPTS: usize = 3;
/// A level within this share of a step from an extreme would draw only the noise there.
const CLEARANCE: f64 = 1e-3;

/// The step of 1, 2, 2.5 or 5 times a power of ten that is nearest, by ratio, to `rough`.
pub(crate) fn round_step(rough: f64) -> f64 {
    let power_of_tenth = rough.log10().floor() as i32 - 1;
    let step = |tenths| from_decimal(tenths, power_of_tenth);
    let misfit = |tenths| {
        let handicap = if tenths == QUARTER_TENTHS {
            QUARTER_HANDICAP
        } else {
            0.0
        };
        (step(tenths) / rough).ln().abs() + handicap
    };
    let best = ROUND_TENTHS
        .into_iter()
        .min_by(|&a, &b| misfit(a).total_cmp(&misfit(b)));
    step(best.expect("there are steps to choose from"))
}

/// About `count` multiples of a round step, strictly between `min` and `max`.
pub(super) fn round_levels(min: f64, max: f64, count: usize) -> Vec<f64> {
    let mut parts = count as f64 + 1.0;
    for _ in 0..ATTEMPTS {
        // Dividing first keeps the widest ranges from overflowing.
        let rough = max / parts - min / parts;
        if rough < f64::MIN_POSITIVE {
            break;
        }
        let levels = multiples_inside(round_step(rough), min, max);
        if !levels.is_empty() {
            return levels;
        }
        parts *= 2.0;
    }
    Vec::new()
}

fn multiples_inside(step: f64, min: f64, max: f64) -> Vec<f64> {
    // A step that was rounded down can give more levels than are allowed.
    let mut levels = multiples(step, 0.0, min, max)
        .or_else(|_| multiples(2.0 * step, 0.0, min, max))
        .unwrap_or_default();
    let clearance = CLEARANCE * step;
    levels.retain(|&level| min + clearance < level && level < max - clearance);
    levels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn round_levels_lie_strictly_inside_any_range() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let scale = 10f64.powi(rng.i32(-200..200));
            let min = (rng.f64() - 0.5) * scale;
            let max = min + rng.f64().powi(3).max(1e-6) * scale;
            let count = rng.usize(1..30);
            let levels = round_levels(min, max, count);
            assert!(
                (1..=2 * count + 2).contains(&levels.len()),
                "{count} in {min}..{max}: {levels:?}"
            );
            assert!(levels.iter().all(|&level| min < level && level < max));
        }
    }

    #[test]
    fn a_single_value_has_no_levels() {
        assert!(round_levels(3.0, 3.0, 10).is_empty());
    }

    #[test]
    fn the_widest_range_has_levels() {
        assert!(!round_levels(f64::MIN, f64::MAX, 10).is_empty());
    }
}
