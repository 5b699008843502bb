//! Colours.

use std::str::FromStr;

use crate::error::{Error, Result};

/// How much red, green and blue add to brightness, in sRGB.
const LUMINANCE_WEIGHTS: [f64; 3] = [0.2126, 0.7152, 0.0722];
/// The power that comes closest to sRGB's curve.
const GAMMA: f64 = 2.2;
/// The light that a screen reflects, which the contrast ratio allows for.
const FLARE: f64 = 0.05;

/// An sRGB colour with opacity. It parses from any CSS colour.
///
/// ```
/// assert_eq!("rebeccapurple".parse::<isopleth::Color>()?.rgba(), [102, 51, 153, 255]);
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color([u8; 4]);

impl Color {
    /// Opaque black.
    pub const BLACK: Self = Self([0, 0, 0, 255]);
    /// Opaque white.
    pub const WHITE: Self = Self([255; 4]);
    /// No colour at all.
    pub const TRANSPARENT: Self = Self([0; 4]);

    /// From red, green, blue and opacity.
    pub const fn from_rgba(rgba: [u8; 4]) -> Self {
        Self(rgba)
    }

    /// Red, green, blue and opacity, not premultiplied.
    pub const fn rgba(self) -> [u8; 4] {
        self.0
    }

    pub(crate) const fn from_hex(rgb: u32) -> Self {
        Self((rgb << 8 | 255).to_be_bytes())
    }

    /// From 0 to 1.
    pub(crate) fn opacity(self) -> f32 {
        f32::from(self.0[3]) / 255.0
    }

    pub(crate) fn is_opaque(self) -> bool {
        self.0[3] == 255
    }

    pub(crate) fn with_opacity(self, opacity: f32) -> Self {
        let [r, g, b, _] = self.0;
        Self([r, g, b, (255.0 * opacity).round() as u8])
    }

    pub(crate) fn premultiplied(self) -> [u8; 4] {
        let [r, g, b, alpha] = self.0;
        [r, g, b, 255].map(|channel| ((u32::from(channel) * u32::from(alpha) + 127) / 255) as u8)
    }

    pub(crate) fn mix(self, other: Self, t: f64) -> Self {
        Self(std::array::from_fn(|k| {
            (f64::from(self.0[k]) * (1.0 - t) + f64::from(other.0[k]) * t).round() as u8
        }))
    }

    /// How it looks on an opaque colour.
    pub(crate) fn over(self, under: Self) -> Self {
        under.mix(self.with_opacity(1.0), f64::from(self.0[3]) / 255.0)
    }

    /// The contrast ratio of the Web Content Accessibility Guidelines, from 1 to 21.
    pub(crate) fn contrast(self, other: Self) -> f64 {
        let ratio = (self.luminance() + FLARE) / (other.luminance() + FLARE);
        ratio.max(ratio.recip())
    }

    fn luminance(self) -> f64 {
        let light = self
            .0
            .map(|channel| (f64::from(channel) / 255.0).powf(GAMMA));
        (0..3)
            .map(|channel| LUMINANCE_WEIGHTS[channel] * light[channel])
            .sum()
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parsed = csscolorparser::parse(text).map_err(|_| {
            Error::Argument(format!(
                "'{text}' is not a CSS colour, such as navy, #1f77b4 or transparent"
            ))
        });
        Ok(Self(parsed?.to_rgba8()))
    }
}

/// As `#rrggbb`, or `#rrggbbaa` if it is not opaque.
impl std::fmt::Display for Color {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [red, green, blue, alpha] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")?;
        if !self.is_opaque() {
            write!(f, "{alpha:02x}")?;
        }
        Ok(())
    }
}
