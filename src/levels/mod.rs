//! Choosing levels, and finding the band that a value lies in.

mod bands;
mod decimal;
mod range;
mod ratio;
mod round;
mod rules;
mod spacing;

pub(crate) use bands::{MISSING, band_of, levels_between, round_up};
#[cfg(feature = "plot")]
pub(crate) use decimal::{decimal, multiples};
pub(crate) use range::ValueRange;
#[cfg(feature = "plot")]
pub(crate) use round::round_step;
pub use rules::Levels;
pub(crate) use spacing::{least_gap, level_spacing};

/// Level indices travel as 16 bits, on the GPU too.
pub(crate) const MAX_LEVELS: usize = 50_000;
