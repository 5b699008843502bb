//! Numbers as they are printed on a plot.

use std::ops::Range;

use crate::levels::{decimal, multiples, round_step};

/// A level whose significant digits make a number below this is always printed in full.
const SHORT: i128 = 100_000;
/// A longer one may be rounded by this share of the gap to its neighbours.
const ROUNDING_SHARE: f64 = 0.01;
/// A level this much smaller than the gap is what is left of zero after adding up steps.
const RESIDUE_SHARE: f64 = 1e-9;
/// From three significant digits to all that an f64 has.
const MANTISSA_PLACES: Range<usize> = 2..17;

/// Steps that differ by less than this share look even.
const EVEN_WITHIN: f64 = 0.1;
/// Numbers of this size need no exponent.
const PLAIN_SIZES: Range<f64> = 1e-3..1e6;
/// Nor do these, such as coordinates, unless they end in [`MANY_ZEROS`].
const LARGE_SIZES: Range<f64> = 1e6..1e15;
const MANY_ZEROS: i32 = 6;
const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Steps that divide a circle well, and the rough steps that they are used for.
const DEGREE_STEPS: [f64; 6] = [10.0, 15.0, 20.0, 30.0, 60.0, 90.0];
const ROUGH_DEGREES: Range<f64> = 10.0..120.0;
/// A step is at most two thirds of an axis, so that it has a tick.
const LEAST_TICK_COUNT: f64 = 1.5;
/// A tick that rounding puts this share of an axis beyond its end still counts.
const END_SLACK: f64 = 1e-6;

/// A marked position on an axis.
pub(crate) struct Tick {
    pub position: f64,
    pub name: String,
}

/// The letters after degrees.
#[derive(Clone, Copy)]
pub(crate) struct Compass {
    positive: char,
    negative: char,
}

impl Compass {
    pub const LONGITUDE: Self = Self {
        positive: 'E',
        negative: 'W',
    };
    pub const LATITUDE: Self = Self {
        positive: 'N',
        negative: 'S',
    };

    /// The position as an angle, to as many places as its name as a `number` has.
    fn name(self, position: f64, number: &str) -> String {
        let mut angle = position;
        if angle.abs() > 180.0 {
            angle -= 360.0 * (angle / 360.0).round();
        }
        let places = number
            .split_once('.')
            .map_or(0, |(_, fraction)| fraction.len());
        let mut name = format!("{:.places$}°", angle.abs());
        if angle != 0.0 && angle.abs() != 180.0 {
            name.push(if angle < 0.0 {
                self.negative
            } else {
                self.positive
            });
        }
        name
    }
}

/// About `count` round positions from `min` to `max`. With a compass, they are degrees.
pub(crate) fn ticks(min: f64, max: f64, count: f64, compass: Option<Compass>) -> Vec<Tick> {
    let rough = (max - min) / count.max(LEAST_TICK_COUNT);
    let step = if compass.is_some() && ROUGH_DEGREES.contains(&rough) {
        let misfit = |step: &f64| (step / rough).ln().abs();
        let nearest = DEGREE_STEPS
            .into_iter()
            .min_by(|a, b| misfit(a).total_cmp(&misfit(b)));
        nearest.unwrap_or(rough)
    } else {
        round_step(rough)
    };
    let slack = END_SLACK * (max - min);
    let positions = multiples(step, 0.0, min - slack, max + slack).unwrap_or_default();
    let tick = |(&position, number): (&f64, String)| Tick {
        position,
        name: match compass {
            Some(compass) => compass.name(position, &number),
            None => number,
        },
    };
    positions
        .iter()
        .zip(printed(&positions))
        .map(tick)
        .collect()
}

/// Each level with just enough digits to tell it from its neighbours.
pub(crate) fn level_names(levels: &[f64]) -> Vec<String> {
    let shortened: Vec<f64> = (0..levels.len())
        .map(|index| shortened(levels, index))
        .collect();
    printed(&shortened)
}

fn shortened(levels: &[f64], index: usize) -> f64 {
    let level = levels[index];
    let (digits, _) = decimal(level);
    if digits.abs() < SHORT {
        return level;
    }
    let with_neighbours = &levels[index.saturating_sub(1)..levels.len().min(index + 2)];
    let gaps = with_neighbours.windows(2).map(|pair| pair[1] - pair[0]);
    let gap = gaps
        .reduce(f64::min)
        .unwrap_or(ROUNDING_SHARE * level.abs());
    if level.abs() < RESIDUE_SHARE * gap {
        return 0.0;
    }
    MANTISSA_PLACES
        .filter_map(|places| format!("{level:.places$e}").parse().ok())
        .find(|rounded: &f64| (rounded - level).abs() <= ROUNDING_SHARE * gap)
        .unwrap_or(level)
}

/// How a number is written.
#[derive(Clone, Copy)]
enum Notation {
    Plain {
        places: usize,
    },
    Scientific,
    /// Scientific, but a power of ten stands alone.
    Powers,
}

impl Notation {
    /// For numbers up to `size` whose last digit stands for 10 to `last_power`, if they need no
    /// exponent.
    fn plain(size: f64, last_power: i32) -> Option<Self> {
        let is_plain =
            PLAIN_SIZES.contains(&size) || (LARGE_SIZES.contains(&size) && last_power < MANY_ZEROS);
        let places = (-last_power).max(0) as usize;
        is_plain.then_some(Self::Plain { places })
    }

    fn print(self, value: f64) -> String {
        if let Self::Plain { places } = self {
            // Adding zero takes the sign off a negative one.
            return format!("{:.places$}", value + 0.0).replace('-', "−");
        }
        if value == 0.0 {
            return "0".to_owned();
        }
        let text = format!("{value:e}");
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let raised: String = exponent.chars().map(superscript).collect();
        match (self, mantissa) {
            (Self::Powers, "1") => format!("10{raised}"),
            _ => format!("{}×10{raised}", mantissa.replace('-', "−")),
        }
    }
}

/// Of a digit or a minus sign.
fn superscript(character: char) -> char {
    character
        .to_digit(10)
        .map_or('⁻', |digit| SUPERSCRIPTS[digit as usize])
}

/// Prints each value exactly. Evenly spaced values are all written alike.
fn printed(values: &[f64]) -> Vec<String> {
    let last_power = |value: &f64| decimal(*value).1;
    let is_even = |[a, b, c]: &[f64; 3]| ((c - b) / (b - a) - 1.0).abs() < EVEN_WITHIN;
    if !values.array_windows().all(is_even) {
        let print_alone = |value: &f64| {
            let plain = Notation::plain(value.abs(), last_power(value));
            plain.unwrap_or(Notation::Powers).print(*value)
        };
        return values.iter().map(print_alone).collect();
    }
    let finest = values
        .iter()
        .filter(|&&value| value != 0.0)
        .map(last_power)
        .min();
    let largest = values.iter().map(|value| value.abs()).fold(0.0, f64::max);
    let notation = Notation::plain(largest, finest.unwrap_or(0)).unwrap_or(Notation::Scientific);
    values.iter().map(|&value| notation.print(value)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_get_just_enough_digits() {
        assert_eq!(
            level_names(&[-0.5, 0.0, 0.5, 1.0]),
            ["−0.5", "0.0", "0.5", "1.0"]
        );
        assert_eq!(
            level_names(&[500.125, 500.15, 500.175]),
            ["500.125", "500.150", "500.175"]
        );
        assert_eq!(level_names(&[1.0 / 3.0, 2.0 / 3.0]), ["0.333", "0.667"]);
        assert_eq!(
            level_names(&[1e-5, 0.01, 10.0, 2e7]),
            ["10⁻⁵", "0.01", "10", "2×10⁷"]
        );
        assert_eq!(
            level_names(&[1.000_000_1, 1.000_000_2]),
            ["1.0000001", "1.0000002"]
        );
    }

    #[test]
    fn ticks_are_round_and_degrees_have_their_compass_points() {
        let names = |ticks: Vec<Tick>| ticks.into_iter().map(|tick| tick.name).collect::<Vec<_>>();
        assert_eq!(
            names(ticks(677_575.0, 687_525.0, 3.0, None)),
            ["680000", "685000"]
        );
        assert_eq!(
            names(ticks(0.0, 358.0, 4.0, Some(Compass::LONGITUDE))),
            ["0°", "90°E", "180°", "90°W"]
        );
        assert_eq!(
            names(ticks(-0.25, 0.25, 2.5, Some(Compass::LATITUDE))),
            ["0.2°S", "0.0°", "0.2°N"]
        );
    }
}
