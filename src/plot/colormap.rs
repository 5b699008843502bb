//! Named colour maps.

use std::str::FromStr;

use super::scene::Color;
use crate::error::{Error, Result};

#[derive(Clone, Copy)]
enum Ramp {
    Published(colorous::Gradient),
    /// A published ramp whose high end belongs at low values.
    Backward(colorous::Gradient),
    /// Evenly spaced colours.
    Stops(&'static [u32]),
}

use Ramp::{Backward, Published, Stops};

/// Each map's name, its colours, and whether it is centred on zero.
#[rustfmt::skip]
const MAPS: &[(&str, Ramp, bool)] = &[
    ("viridis", Published(colorous::VIRIDIS), false), ("plasma", Published(colorous::PLASMA), false),
    ("inferno", Published(colorous::INFERNO), false), ("magma", Published(colorous::MAGMA), false),
    ("cividis", Published(colorous::CIVIDIS), false), ("turbo", Published(colorous::TURBO), false),
    ("blues", Published(colorous::BLUES), false), ("greens", Published(colorous::GREENS), false),
    ("greys", Published(colorous::GREYS), false), ("oranges", Published(colorous::ORANGES), false),
    ("purples", Published(colorous::PURPLES), false), ("reds", Published(colorous::REDS), false),
    ("ylgnbu", Published(colorous::YELLOW_GREEN_BLUE), false), ("ylorrd", Published(colorous::YELLOW_ORANGE_RED), false),
    ("gray", Stops(&[0x000000, 0xffffff]), false),
    ("coolwarm", Stops(&[0x3b4cc0, 0x6282ea, 0x8db0fe, 0xb8d0f9, 0xdddddd, 0xf5c4ad, 0xf49a7b, 0xde604d, 0xb40426]), true),
    ("burd", Backward(colorous::RED_BLUE), true), ("rdbu", Published(colorous::RED_BLUE), true),
    ("rdylbu", Published(colorous::RED_YELLOW_BLUE), true), ("brbg", Published(colorous::BROWN_GREEN), true),
    ("piyg", Published(colorous::PINK_GREEN), true), ("puor", Backward(colorous::PURPLE_ORANGE), true),
    ("terrain", Stops(&[0x4d8b5c, 0x86b06b, 0xc5cf8c, 0xe9d99b, 0xd2a970, 0xa97c55, 0xb5a094, 0xf4f1ee]), false),
    // The sea's last colour and the land's first lie either side of the centre.
    ("relief", Stops(&[0x0b2545, 0x17457a, 0x2f6fa8, 0x62a0cb, 0xa5cde3, 0xd4ebf2, 0x5d9a62, 0xa9c27f, 0xe9d99b, 0xc79a66, 0xa3836f, 0xf4f1ee]), true),
    ("spectral", Stops(&[0x0000ff, 0x00ffff, 0x00ff00, 0xffff00, 0xff0000]), false),
    ("high-contrast", Stops(&[0x0032ff, 0xff3200]), false),
];

/// A colour map, parsed from its name. `_r` after a name reverses it. The default is viridis.
///
/// ```
/// let map: isopleth::Colormap = "RdBu_r".parse()?;
/// assert_eq!(map.to_string(), "rdbu_r");
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Colormap {
    index: usize,
    reversed: bool,
}

impl Colormap {
    /// Every map, without its reverse.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..MAPS.len()).map(|index| Self {
            index,
            reversed: false,
        })
    }

    /// The same colours in the opposite order.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self {
            reversed: !self.reversed,
            ..self
        }
    }

    pub(crate) fn is_centred(self) -> bool {
        MAPS[self.index].2
    }

    /// The colour a share of the way from the low end to the high.
    pub(crate) fn at(self, share: f64) -> Color {
        let share = (if self.reversed { 1.0 - share } else { share }).clamp(0.0, 1.0);
        let published = |gradient: colorous::Gradient, share: f64| {
            let [r, g, b] = gradient.eval_continuous(share).into_array();
            Color::from_rgba([r, g, b, 255])
        };
        let between = |stops: &[u32], share: f64| {
            let position = share * (stops.len() - 1) as f64;
            let low = (position as usize).min(stops.len() - 2);
            Color::from_hex(stops[low]).mix(Color::from_hex(stops[low + 1]), position - low as f64)
        };
        match MAPS[self.index] {
            (_, Published(gradient), _) => published(gradient, share),
            (_, Backward(gradient), _) => published(gradient, 1.0 - share),
            (_, Stops(stops), true) if stops.len() % 2 == 0 => {
                let (below, above) = stops.split_at(stops.len() / 2);
                if share < 0.5 {
                    between(below, 2.0 * share)
                } else {
                    between(above, 2.0 * share - 1.0)
                }
            }
            (_, Stops(stops), _) => between(stops, share),
        }
    }
}

impl FromStr for Colormap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.to_lowercase();
        let (name, reversed) = lower
            .strip_suffix("_r")
            .or(lower.strip_suffix("-r"))
            .map_or((&lower[..], false), |name| (name, true));
        let names = || MAPS.iter().map(|map| map.0);
        let unknown = || {
            Error::Argument(format!(
                "there is no colour map '{text}'; there are {}, and each with _r for its reverse",
                names().collect::<Vec<_>>().join(", ")
            ))
        };
        Ok(Self {
            index: names()
                .position(|known| known == name)
                .ok_or_else(unknown)?,
            reversed,
        })
    }
}

impl std::fmt::Display for Colormap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{}{}",
            MAPS[self.index].0,
            if self.reversed { "_r" } else { "" }
        )
    }
}
