//! Choosing levels, and finding the band that a value lies in.

use std::str::FromStr;

use crate::error::{Error, Result, require};

/// Level indices travel as 16 bits, on the GPU too.
pub(crate) const MAX_LEVELS: usize = 50_000;

/// The band of a missing sample.
pub(crate) const MISSING: u32 = u32::MAX;

/// Which values to contour.
///
/// ```
/// use isopleth::Levels;
///
/// assert_eq!(Levels::stepped(0.1, 0.1, 0.3).within(0.0, 1.0)?, [0.1, 0.2, 0.3]);
/// assert_eq!(Levels::interval(20.0, 5.0).within(0.0, 50.0)?, [5.0, 25.0, 45.0]);
/// assert_eq!(Levels::count(4).within(3.0, 97.0)?, [20.0, 40.0, 60.0, 80.0]);
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Levels(Rule);

#[derive(Clone, Debug, Default, PartialEq)]
enum Rule {
    #[default]
    Automatic,
    List(Vec<f64>),
    Stepped([f64; 3]),
    Interval {
        step: f64,
        offset: f64,
    },
    Count(usize),
    Logarithmic(usize),
}

impl Levels {
    /// Level 0 for an equation, and about ten round levels for anything else. The default.
    pub fn automatic() -> Self {
        Self(Rule::Automatic)
    }

    /// Exactly these values, in any order. Repeats count once.
    pub fn list(values: impl IntoIterator<Item = f64>) -> Self {
        Self(Rule::List(values.into_iter().collect()))
    }

    /// From `start` to `stop` inclusive, stepping in decimal so that 0.1 + 0.2 is 0.3.
    pub fn stepped(start: f64, step: f64, stop: f64) -> Self {
        Self(Rule::Stepped([start, step, stop]))
    }

    /// Every `offset + k * step` within the data.
    pub fn interval(step: f64, offset: f64) -> Self {
        Self(Rule::Interval { step, offset })
    }

    /// About `count` round, evenly spaced levels within the data.
    pub fn count(count: usize) -> Self {
        Self(Rule::Count(count))
    }

    /// About `count` round levels, spaced by ratio, within the positive data.
    pub fn logarithmic(count: usize) -> Self {
        Self(Rule::Logarithmic(count))
    }

    /// The levels, ascending, for data that runs from `min` to `max`.
    ///
    /// # Errors
    /// If a number is not finite, a step is zero, or there would be more than 50,000 levels.
    pub fn within(&self, min: f64, max: f64) -> Result<Vec<f64>> {
        let least_positive = if min > 0.0 { min } else { max * 1e-6 };
        self.resolve(false, || {
            Ok(Some(ValueRange {
                min,
                max,
                least_positive,
            }))
        })
    }

    /// `range` costs a pass over the data, so it is called only by the rules that need it.
    pub(crate) fn resolve(
        &self,
        equation: bool,
        range: impl FnOnce() -> Result<Option<ValueRange>>,
    ) -> Result<Vec<f64>> {
        let from_data = |choose: &dyn Fn(ValueRange) -> Result<Vec<f64>>| {
            range()?.map_or(Ok(Vec::new()), choose)
        };
        let mut levels = match self.0 {
            Rule::Automatic if equation => vec![0.0],
            Rule::Automatic => from_data(&|r| Ok(round_levels(r.min, r.max, 10)))?,
            Rule::List(ref values) => values.clone(),
            Rule::Stepped([start, step, stop]) => {
                require!(
                    step != 0.0 && (stop - start) / step >= 0.0,
                    "levels from {start} in steps of {step} never reach {stop}"
                );
                multiples(step.abs(), start, start.min(stop), start.max(stop))?
            }
            Rule::Interval { step, offset } => {
                require!(
                    step > 0.0,
                    "the interval between levels must be positive, not {step}"
                );
                from_data(&|r| multiples(step, offset, r.min, r.max))?
            }
            Rule::Count(count) | Rule::Logarithmic(count) => {
                require!(
                    (1..=MAX_LEVELS).contains(&count),
                    "the number of levels must be from 1 to {MAX_LEVELS}"
                );
                match self.0 {
                    Rule::Count(_) => from_data(&|r| Ok(round_levels(r.min, r.max, count)))?,
                    _ => from_data(&|r| ratio_levels(r, count))?,
                }
            }
        };
        require!(
            levels.iter().all(|v| v.is_finite()),
            "levels must be finite numbers"
        );
        levels.iter_mut().for_each(|v| *v += 0.0);
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        require!(
            levels.len() <= MAX_LEVELS,
            "{} levels are too many; the limit is {MAX_LEVELS}",
            levels.len()
        );
        Ok(levels)
    }
}

/// Parses `1,2,5` or `START:STEP:STOP`.
impl FromStr for Levels {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = |separator| -> Result<Vec<f64>> {
            let parse = |word: &str| {
                let number = word.trim().parse().ok().filter(|v: &f64| v.is_finite());
                number.ok_or_else(|| {
                    Error::Argument(format!("'{}' in the levels is not a number", word.trim()))
                })
            };
            text.split(separator).map(parse).collect()
        };
        if !text.contains(':') {
            return Ok(Self::list(numbers(',')?));
        }
        match numbers(':')?[..] {
            [start, step, stop] => Ok(Self::stepped(start, step, stop)),
            _ => Err(Error::Argument(
                "a range of levels is written START:STEP:STOP".into(),
            )),
        }
    }
}

/// The extremes of a field's valid values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ValueRange {
    pub min: f64,
    pub max: f64,
    /// Infinite if no value is positive.
    pub least_positive: f64,
}

impl ValueRange {
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let single = |v: f64| Self {
            min: v,
            max: v,
            least_positive: if v > 0.0 { v } else { f64::INFINITY },
        };
        values
            .into_iter()
            .filter(|v| v.is_finite())
            .map(single)
            .reduce(Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            least_positive: self.least_positive.min(other.least_positive),
        }
    }
}

/// How many of the ascending `levels` are at or below `value`: a sample on a level counts as above it.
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
    (0..from.abs_diff(to)).map(move |k| if from < to { from + k } else { from - 1 - k })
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

/// The shortest decimal that reads back as `value`, as digits and a power of ten.
pub(crate) fn decimal(value: f64) -> (i128, i32) {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or(("0", "0"));
    let places = mantissa
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len() as i32);
    (
        mantissa.replace('.', "").parse().unwrap_or(0),
        exponent.parse().unwrap_or(0) - places,
    )
}

fn from_decimal(digits: i128, exponent: i32) -> f64 {
    format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN)
}

/// Every `offset + k * step` in `min..=max`, each the double nearest to the exact decimal.
pub(crate) fn multiples(step: f64, offset: f64, min: f64, max: f64) -> Result<Vec<f64>> {
    require!(
        step.is_finite() && offset.is_finite(),
        "the step and offset of levels must be finite numbers"
    );
    let count = max / step - min / step;
    require!(
        count <= MAX_LEVELS as f64,
        "a step of {step:?} from {min:?} to {max:?} gives {count:.1e} levels; the limit is {MAX_LEVELS}"
    );
    let ((step_digits, step_power), (offset_digits, offset_power)) =
        (decimal(step), decimal(offset));
    let power = if offset == 0.0 {
        step_power
    } else {
        step_power.min(offset_power)
    };
    let scaled = |digits: i128, from: i32| {
        digits.checked_mul(10i128.checked_pow((from - power).max(0) as u32)?)
    };
    let exact = |k: f64| {
        let digits = scaled(step_digits, step_power)?.checked_mul(k as i128)?;
        Some(from_decimal(
            digits.checked_add(scaled(offset_digits, offset_power)?)?,
            power,
        ))
    };
    let first = (min / step - offset / step).floor() - 1.0;
    let candidates = (0..count as usize + 4).map(|i| first + i as f64);
    Ok(candidates
        .map(|k| exact(k).unwrap_or(offset + k * step))
        .filter(|v| (min..=max).contains(v))
        .collect())
}

/// The step of 1, 2, 2.5 or 5 times a power of ten that is nearest, by ratio, to `rough`.
pub(crate) fn round_step(rough: f64) -> f64 {
    let power = rough.log10().floor() as i32 - 1;
    // Quarters need one more digit, so they must fit clearly better.
    let misfit = |digits: i128| {
        (from_decimal(digits, power) / rough).ln().abs() + if digits == 25 { 0.15 } else { 0.0 }
    };
    let best = [10, 20, 25, 50, 100]
        .into_iter()
        .min_by(|&a, &b| misfit(a).total_cmp(&misfit(b)));
    from_decimal(best.unwrap_or(10), power)
}

fn round_levels(min: f64, max: f64, count: usize) -> Vec<f64> {
    let mut parts = count as f64 + 1.0;
    // A round step can fall outside a narrow range; a finer one then falls inside.
    for _ in 0..3 {
        let rough = max / parts - min / parts;
        if rough < f64::MIN_POSITIVE {
            break;
        }
        let step = round_step(rough);
        let mut levels = multiples(step, 0.0, min, max)
            .or_else(|_| multiples(2.0 * step, 0.0, min, max))
            .unwrap_or_default();
        // A level within a hair of an extreme would draw only the noise there.
        let hair = 1e-3 * step;
        levels.retain(|&v| min + hair < v && v < max - hair);
        if !levels.is_empty() {
            return levels;
        }
        parts *= 2.0;
    }
    Vec::new()
}

fn ratio_levels(range: ValueRange, count: usize) -> Result<Vec<f64>> {
    let ValueRange {
        min,
        max,
        least_positive: low,
    } = range;
    require!(
        max > 0.0,
        "logarithmic levels need positive values, but the data runs from {min} to {max}"
    );
    let decades = max.log10() - low.log10();
    let per_decade = count as f64 / decades;
    let (mantissas, stride): (Vec<i128>, i32) = match per_decade {
        n if n < 1.5 => (vec![100], (1.0 / n).round().max(1.0) as i32),
        n if n < 2.5 => (vec![100, 300], 1),
        n if n < 4.5 => (vec![100, 200, 500], 1),
        n if n < 8.0 => (vec![100, 150, 200, 300, 500, 700], 1),
        n if n < 100.0 => (
            (0..n as u32)
                .map(|k| (100.0 * 10f64.powf(f64::from(k) / n.floor())).round() as i128)
                .collect(),
            1,
        ),
        // Over so small a ratio, even spacing is the same thing.
        _ if decades < 0.1 => return Ok(round_levels(low, max, count)),
        _ => {
            return Ok((1..=count)
                .map(|k| low * 10f64.powf(decades * k as f64 / (count + 1) as f64))
                .collect());
        }
    };
    let powers = (low.log10().floor() as i32..=max.log10().ceil() as i32)
        .filter(|power| power % stride == 0);
    let levels = powers.flat_map(|power| {
        mantissas
            .iter()
            .map(move |&digits| from_decimal(digits, power - 2))
    });
    Ok(levels.filter(|&v| low <= v && min < v && v < max).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Result<Vec<f64>> {
        text.parse::<Levels>()?.within(0.0, 1.0)
    }

    #[test]
    fn a_stepped_range_gives_the_decimals_typed() {
        assert_eq!(
            parsed("-0.3:0.1:0.3").unwrap(),
            [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3]
        );
        assert_eq!(parsed("3:-1.5:0").unwrap(), [0.0, 1.5, 3.0]);
        assert_eq!(parsed("1e-7:1e-7:3e-7").unwrap(), [1e-7, 2e-7, 3e-7]);
    }

    #[test]
    fn a_list_is_sorted_and_repeats_count_once() {
        assert_eq!(parsed("5, 1,-0,0,1").unwrap(), [0.0, 1.0, 5.0]);
    }

    #[test]
    fn impossible_levels_are_refused_by_cause() {
        for (text, word) in [
            ("1:0:2", "never"),
            ("1:-1:2", "never"),
            ("1:2", "START"),
            ("1,x", "'x'"),
            ("0:1e-9:1", "limit"),
            ("inf", "'inf'"),
        ] {
            assert!(
                parsed(text).unwrap_err().to_string().contains(word),
                "{text}"
            );
        }
    }

    #[test]
    fn round_levels_lie_strictly_inside_any_range() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let scale = 10f64.powi(rng.i32(-200..200));
            let min = (rng.f64() - 0.5) * scale;
            let max = min + rng.f64().powi(3).max(1e-6) * scale;
            let count = rng.usize(1..30);
            let levels = Levels::count(count).within(min, max).unwrap();
            assert!(
                (1..=2 * count + 2).contains(&levels.len()),
                "{count} in {min}..{max}: {levels:?}"
            );
            assert!(levels.iter().all(|&v| min < v && v < max));
        }
        assert!(Levels::count(10).within(3.0, 3.0).unwrap().is_empty());
        assert!(
            !Levels::count(10)
                .within(f64::MIN, f64::MAX)
                .unwrap()
                .is_empty()
        );
    }

    #[test]
    fn logarithmic_levels_are_round() {
        assert_eq!(
            Levels::logarithmic(4).within(0.5, 2e3).unwrap(),
            [1.0, 10.0, 100.0, 1000.0]
        );
        assert_eq!(
            Levels::logarithmic(6).within(1.0, 100.0).unwrap(),
            [2.0, 5.0, 10.0, 20.0, 50.0]
        );
        assert!(Levels::logarithmic(6).within(-2.0, -1.0).is_err());
    }

    #[test]
    fn a_value_on_a_level_is_in_the_band_above() {
        let bands = [0.9, 1.0, 2.0, f64::NAN, f64::INFINITY].map(|v| band_of(&[1.0, 2.0], v));
        assert_eq!(bands, [0, 1, 2, MISSING, MISSING]);
        assert!(f64::from(round_up(0.7)) >= 0.7 && f64::from(round_up(0.7).next_down()) < 0.7);
    }
}
