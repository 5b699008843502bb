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

struct NamedMap {
    name: &'static str,
    ramp: Ramp,
    /// Whether its middle belongs at zero.
    is_centred: bool,
}

const fn sequential(name: &'static str, ramp: Ramp) -> NamedMap {
    NamedMap {
        name,
        ramp,
        is_centred: false,
    }
}

const fn diverging(name: &'static str, ramp: Ramp) -> NamedMap {
    NamedMap {
        name,
        ramp,
        is_centred: true,
    }
}

/// The default is first.
const MAPS: &[NamedMap] = &[
    sequential("viridis", Published(colorous::VIRIDIS)),
    sequential("plasma", Published(colorous::PLASMA)),
    sequential("inferno", Published(colorous::INFERNO)),
    sequential("magma", Published(colorous::MAGMA)),
    sequential("cividis", Published(colorous::CIVIDIS)),
    sequential("turbo", Published(colorous::TURBO)),
    sequential("blues", Published(colorous::BLUES)),
    sequential("greens", Published(colorous::GREENS)),
    sequential("greys", Published(colorous::GREYS)),
    sequential("oranges", Published(colorous::ORANGES)),
    sequential("purples", Published(colorous::PURPLES)),
    sequential("reds", Published(colorous::REDS)),
    sequential("ylgnbu", Published(colorous::YELLOW_GREEN_BLUE)),
    sequential("ylorrd", Published(colorous::YELLOW_ORANGE_RED)),
    sequential("gray", Stops(&[0x000000, 0xffffff])),
    diverging(
        "coolwarm",
        Stops(&[
            0x3b4cc0, 0x6282ea, 0x8db0fe, 0xb8d0f9, 0xdddddd, 0xf5c4ad, 0xf49a7b, 0xde604d,
            0xb40426,
        ]),
    ),
    diverging("burd", Backward(colorous::RED_BLUE)),
    diverging("rdbu", Published(colorous::RED_BLUE)),
    diverging("rdylbu", Published(colorous::RED_YELLOW_BLUE)),
    diverging("brbg", Published(colorous::BROWN_GREEN)),
    diverging("piyg", Published(colorous::PINK_GREEN)),
    diverging("puor", Backward(colorous::PURPLE_ORANGE)),
    sequential(
        "terrain",
        Stops(&[
            0x4d8b5c, 0x86b06b, 0xc5cf8c, 0xe9d99b, 0xd2a970, 0xa97c55, 0xb5a094, 0xf4f1ee,
        ]),
    ),
    // The sea's last colour and the land's first lie either side of the centre.
    diverging(
        "relief",
        Stops(&[
            0x0b2545, 0x17457a, 0x2f6fa8, 0x62a0cb, 0xa5cde3, 0xd4ebf2, 0x5d9a62, 0xa9c27f,
            0xe9d99b, 0xc79a66, 0xa3836f, 0xf4f1ee,
        ]),
    ),
    sequential(
        "spectral",
        Stops(&[0x0000ff, 0x00ffff, 0x00ff00, 0xffff00, 0xff0000]),
    ),
    sequential("high-contrast", Stops(&[0x0032ff, 0xff3200])),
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
        MAPS[self.index].is_centred
    }

    /// The colour a share of the way from the low end to the high.
    pub(crate) fn at(self, share: f64) -> Color {
        let share = if self.reversed { 1.0 - share } else { share };
        let share = share.clamp(0.0, 1.0);
        match MAPS[self.index].ramp {
            Published(gradient) => on_gradient(gradient, share),
            Backward(gradient) => on_gradient(gradient, 1.0 - share),
            // With no stop at its centre, a centred map jumps there.
            Stops(stops) if self.is_centred() && stops.len() % 2 == 0 => {
                let (below, above) = stops.split_at(stops.len() / 2);
                if share < 0.5 {
                    between_stops(below, 2.0 * share)
                } else {
                    between_stops(above, 2.0 * share - 1.0)
                }
            }
            Stops(stops) => between_stops(stops, share),
        }
    }
}

fn on_gradient(gradient: colorous::Gradient, share: f64) -> Color {
    let [red, green, blue] = gradient.eval_continuous(share).into_array();
    Color::from_rgba([red, green, blue, 255])
}

fn between_stops(stops: &[u32], share: f64) -> Color {
    let position = share * (stops.len() - 1) as f64;
    let low = (position as usize).min(stops.len() - 2);
    Color::from_hex(stops[low]).mix(Color::from_hex(stops[low + 1]), position - low as f64)
}

impl FromStr for Colormap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.to_lowercase();
        let stem = lower.strip_suffix("_r").or(lower.strip_suffix("-r"));
        let name = stem.unwrap_or(&lower);
        let Some(index) = MAPS.iter().position(|map| map.name == name) else {
            let names: Vec<&str> = MAPS.iter().map(|map| map.name).collect();
            return Err(Error::Argument(format!(
                "there is no colour map '{text}'; there are {}, and each with _r for its reverse",
                names.join(", ")
            )));
        };
        Ok(Self {
            index,
            reversed: stem.is_some(),
        })
    }
}

impl std::fmt::Display for Colormap {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let suffix = if self.reversed { "_r" } else { "" };
        write!(formatter, "{}{suffix}", MAPS[self.index].name)
    }
}
