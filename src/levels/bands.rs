//! The band that a value lies in. Band `k` is below level `k`, and at or above level `k - 1`.

/// The band of a missing sample.
pub(crate) const MISSING: u32 = u32::MAX;

/// How many of the ascending `levels` are at or below `value`: a tie counts as above the level.
#[inline]
pub(crate) fn band_of(levels: &[f64], value: f64) -> u32 {
    if value.is_finite() {
        levels.partition_point(|&level| level <= value) as u32
    } else {
        MISSING
    }
}

/// The indices of the levels met on the way from one band to another, in that order.
pub(crate) fn levels_between(from: u32, to: u32) -> impl Iterator<Item = u32> {
    let is_rising = from < to;
    (0..from.abs_diff(to)).map(move |met| {
        if is_rising {
            from + met
        } else {
            from - 1 - met
        }
    })
}

/// The least f32 that is not below `level`, so that comparing f32 samples with it is exact.
pub(crate) fn round_up(level: f64) -> f32 {
    let nearest = level as f32;
    if f64::from(nearest) < level {
        nearest.next_up()
    } else {
        nearest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_on_a_level_is_in_the_band_above() {
        let values = [0.9, 1.0, 2.0, f64::NAN, f64::INFINITY];
        let bands = values.map(|value| band_of(&[1.0, 2.0], value));
        assert_eq!(bands, [0, 1, 2, MISSING, MISSING]);
    }

    #[test]
    fn levels_are_met_in_the_order_of_travel() {
        assert!(levels_between(1, 4).eq([1, 2, 3]));
        assert!(levels_between(4, 1).eq([3, 2, 1]));
    }

    #[test]
    fn a_level_rounds_up_to_the_next_single() {
        let single = round_up(0.7);
        assert!(f64::from(single) >= 0.7);
        assert!(f64::from(single.next_down()) < 0.7);
    }
}
