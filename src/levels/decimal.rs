//! Arithmetic in decimal, so that three steps of 0.1 give the double that `0.3` is read as.

use super::MAX_LEVELS;
use crate::error::{Result, require};

/// Multiples tried beyond each end of a range, since the division that finds the ends rounds.
const SPARE_MULTIPLES: usize = 1;

/// The shortest decimal that reads back as `value`, as digits and a power of ten.
pub(crate) fn decimal(value: f64) -> (i128, i32) {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or(("0", "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}").parse().unwrap_or(0);
    let power = exponent.parse().unwrap_or(0) - fraction.len() as i32;
    (digits, power)
}

/// The double nearest to `digits` times ten to the `power`.
pub(super) fn from_decimal(digits: i128, power: i32) -> f64 {
    format!("{digits}e{power}").parse().unwrap_or(f64::NAN)
}

/// Every `offset + k * step` in `min..=max`, each the double nearest to the exact decimal.
pub(crate) fn multiples(step: f64, offset: f64, min: f64, max: f64) -> Result<Vec<f64>> {
    require!(
        step.is_finite() && offset.is_finite(),
        "the step and offset of levels must be finite numbers"
    );
    // Dividing first keeps the widest ranges from overflowing.
    let count = max / step - min / step;
    require!(
        count <= MAX_LEVELS as f64,
        "a step of {step:?} from {min:?} to {max:?} gives {count:.1e} levels; \
         the limit is {MAX_LEVELS}"
    );
    let progression = DecimalProgression::new(step, offset);
    let first = (min / step - offset / step).floor() - SPARE_MULTIPLES as f64;
    // The range can begin part of the way through a step, and so reach into one more.
    let steps = count as usize + 1 + 2 * SPARE_MULTIPLES;
    let mut levels = Vec::new();
    for taken in 0..=steps {
        let k = first + taken as f64;
        let exact = progression.and_then(|progression| progression.term(k as i128));
        let level = exact.unwrap_or(offset + k * step);
        if (min..=max).contains(&level) {
            levels.push(level);
        }
    }
    Ok(levels)
}

/// A step and an offset, as whole numbers of one power of ten.
#[derive(Clone, Copy)]
struct DecimalProgression {
    step: i128,
    offset: i128,
    power: i32,
}

impl DecimalProgression {
    /// None if the two are too unlike in size to share a power.
    fn new(step: f64, offset: f64) -> Option<Self> {
        let (step_digits, step_power) = decimal(step);
        let (offset_digits, offset_power) = decimal(offset);
        let power = if offset == 0.0 {
            step_power
        } else {
            step_power.min(offset_power)
        };
        Some(Self {
            step: append_zeros(step_digits, step_power - power)?,
            offset: append_zeros(offset_digits, offset_power - power)?,
            power,
        })
    }

    /// `offset + k * step`, unless it has too many digits.
    fn term(self, k: i128) -> Option<f64> {
        let digits = self.step.checked_mul(k)?.checked_add(self.offset)?;
        Some(from_decimal(digits, self.power))
    }
}

fn append_zeros(digits: i128, zeros: i32) -> Option<i128> {
    if digits == 0 {
        return Some(0);
    }
    digits.checked_mul(10i128.checked_pow(zeros as u32)?)
}
