//! The ways to ask for levels, and how each becomes a list of values.

use std::str::FromStr;

use super::MAX_LEVELS;
use super::decimal::multiples;
use super::range::ValueRange;
use super::ratio::ratio_levels;
use super::round::round_levels;
use crate::error::{Error, Result, require};

/// Enough levels to show a field's shape, and few enough to label.
const AUTOMATIC_COUNT: usize = 10;
/// Two ends do not say how near zero the positive values come, so six decades are assumed.
const ASSUMED_LEAST_RATIO: f64 = 1e-6;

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
pub struct Levels(LevelRule);

#[derive(Clone, Debug, Default, PartialEq)]
enum LevelRule {
    #[default]
    Automatic,
    List(Vec<f64>),
    Stepped {
        start: f64,
        step: f64,
        stop: f64,
    },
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
        Self(LevelRule::Automatic)
    }

    /// Exactly these values, in any order. Repeats count once.
    pub fn list(values: impl IntoIterator<Item = f64>) -> Self {
        Self(LevelRule::List(values.into_iter().collect()))
    }

    /// From `start` to `stop` inclusive, stepping in decimal so that 0.1 + 0.2 is 0.3.
    pub fn stepped(start: f64, step: f64, stop: f64) -> Self {
        Self(LevelRule::Stepped { start, step, stop })
    }

    /// Every `offset + k * step` within the data.
    pub fn interval(step: f64, offset: f64) -> Self {
        Self(LevelRule::Interval { step, offset })
    }

    /// About `count` round, evenly spaced levels within the data.
    pub fn count(count: usize) -> Self {
        Self(LevelRule::Count(count))
    }

    /// About `count` round levels, spaced by ratio, within the positive data.
    pub fn logarithmic(count: usize) -> Self {
        Self(LevelRule::Logarithmic(count))
    }

    /// The levels, ascending, for data that runs from `min` to `max`.
    ///
    /// # Errors
    /// If a number is not finite, a step is zero, or there would be more than 50,000 levels.
    pub fn within(&self, min: f64, max: f64) -> Result<Vec<f64>> {
        let least_positive = if min > 0.0 {
            min
        } else {
            max * ASSUMED_LEAST_RATIO
        };
        let range = ValueRange {
            min,
            max,
            least_positive,
        };
        self.resolve(false, || Ok(Some(range)))
    }

    /// The levels, ascending, for a field whose valid values, if it has any, span `range`.
    ///
    /// `range` costs a pass over the data, so it is called only by the rules that need it.
    pub(crate) fn resolve(
        &self,
        is_equation: bool,
        range: impl FnOnce() -> Result<Option<ValueRange>>,
    ) -> Result<Vec<f64>> {
        let from_range = |choose: &dyn Fn(ValueRange) -> Result<Vec<f64>>| match range()? {
            Some(range) => choose(range),
            None => Ok(Vec::new()),
        };
        let levels = match self.0 {
            LevelRule::Automatic if is_equation => vec![0.0],
            LevelRule::Automatic => {
                from_range(&|range| Ok(round_levels(range.min, range.max, AUTOMATIC_COUNT)))?
            }
            LevelRule::List(ref values) => values.clone(),
            LevelRule::Stepped { start, step, stop } => stepped_levels(start, step, stop)?,
            LevelRule::Interval { step, offset } => {
                require!(
                    step > 0.0,
                    "the interval between levels must be positive, not {step}"
                );
                from_range(&|range| multiples(step, offset, range.min, range.max))?
            }
            LevelRule::Count(count) => {
                check_count(count)?;
                from_range(&|range| Ok(round_levels(range.min, range.max, count)))?
            }
            LevelRule::Logarithmic(count) => {
                check_count(count)?;
                from_range(&|range| ratio_levels(range, count))?
            }
        };
        ascending_and_distinct(levels)
    }
}

fn stepped_levels(start: f64, step: f64, stop: f64) -> Result<Vec<f64>> {
    require!(
        step != 0.0 && (stop - start) / step >= 0.0,
        "levels from {start} in steps of {step} never reach {stop}"
    );
    multiples(step.abs(), start, start.min(stop), start.max(stop))
}

fn check_count(count: usize) -> Result<()> {
    require!(
        (1..=MAX_LEVELS).contains(&count),
        "the number of levels must be from 1 to {MAX_LEVELS}"
    );
    Ok(())
}

fn ascending_and_distinct(mut levels: Vec<f64>) -> Result<Vec<f64>> {
    for level in &mut levels {
        require!(level.is_finite(), "levels must be finite numbers");
        // Adding zero turns -0 into +0.
        *level += 0.0;
    }
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    require!(
        levels.len() <= MAX_LEVELS,
        "{} levels are too many; the limit is {MAX_LEVELS}",
        levels.len()
    );
    Ok(levels)
}

/// Parses `1,2,5` or `START:STEP:STOP`.
impl FromStr for Levels {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if !text.contains(':') {
            return Ok(Self::list(parse_numbers(text, ',')?));
        }
        match parse_numbers(text, ':')?[..] {
            [start, step, stop] => Ok(Self::stepped(start, step, stop)),
            _ => Err(Error::Argument(
                "a range of levels is written START:STEP:STOP".into(),
            )),
        }
    }
}

fn parse_numbers(text: &str, separator: char) -> Result<Vec<f64>> {
    let words = text.split(separator).map(str::trim);
    words.map(parse_number).collect()
}

fn parse_number(word: &str) -> Result<f64> {
    match word.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ => Err(Error::Argument(format!(
            "'{word}' in the levels is not a number"
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Result<Vec<f64>> {
        text.parse::<Levels>()?.within(0.0, 1.0)
    }

    #[test]
    fn a_stepped_range_gives_the_decimals_typed() {
        let tenths = [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3];
        assert_eq!(parsed("-0.3:0.1:0.3").unwrap(), tenths);
        assert_eq!(parsed("3:-1.5:0").unwrap(), [0.0, 1.5, 3.0]);
        assert_eq!(parsed("1e-7:1e-7:3e-7").unwrap(), [1e-7, 2e-7, 3e-7]);
        assert_eq!(parsed("0:1e-60:3e-60").unwrap(), [0.0, 1e-60, 2e-60, 3e-60]);
    }

    #[test]
    fn a_list_is_sorted_and_repeats_count_once() {
        assert_eq!(parsed("5, 1,-0,0,1").unwrap(), [0.0, 1.0, 5.0]);
    }

    #[test]
    fn impossible_levels_are_refused_by_cause() {
        let cases = [
            ("1:0:2", "never"),
            ("1:-1:2", "never"),
            ("1:2", "START"),
            ("1,x", "'x'"),
            ("0:1e-9:1", "limit"),
            ("inf", "'inf'"),
        ];
        for (text, cause) in cases {
            let message = parsed(text).unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
