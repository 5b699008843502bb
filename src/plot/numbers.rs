//! Numbers as they are printed on a plot.

use crate::levels::{decimal, multiples, round_step};

/// A level with this few significant digits is always printed in full.
const SHORT: i128 = 100_000;

/// Prints each value exactly. Evenly spaced values get the same number of places.
fn printed(values: &[f64]) -> Vec<String> {
    let decimals: Vec<(i128, i32)> = values.iter().map(|&value| decimal(value)).collect();
    let finest = decimals
        .iter()
        .filter(|(digits, _)| *digits != 0)
        .map(|&(_, power)| power)
        .min()
        .unwrap_or(0);
    let even = values
        .windows(3)
        .all(|three| ((three[2] - three[1]) / (three[1] - three[0]) - 1.0).abs() < 0.1);
    let largest = values
        .iter()
        .fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let print = |(&value, &(digits, power)): (&f64, &(i128, i32))| {
        let size = if even { largest } else { value.abs() };
        // Coordinates in the millions are read more easily in full.
        let plain = (1e-3..1e6).contains(&size)
            || (1e6..1e15).contains(&size) && (if even { finest } else { power }) < 6;
        if value == 0.0 && !(plain && even) {
            "0".to_owned()
        } else if plain {
            format!(
                "{:.*}",
                (-(if even { finest } else { power })).max(0) as usize,
                value + 0.0
            )
        } else {
            let text = format!("{value:e}");
            let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
            let raised: String = exponent
                .chars()
                .map(|c| {
                    c.to_digit(10)
                        .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
                        .unwrap_or('⁻')
                })
                .collect();
            if digits == 1 && !even {
                format!("10{raised}")
            } else {
                format!("{mantissa}×10{raised}")
            }
        }
    };
    values
        .iter()
        .zip(&decimals)
        .map(print)
        .map(|text| text.replace('-', "−"))
        .collect()
}

/// Each level with just enough digits to tell it from its neighbours.
pub(crate) fn level_names(levels: &[f64]) -> Vec<String> {
    let shorten = |(k, &level): (usize, &f64)| {
        let neighbours = [k.wrapping_sub(1), k + 1]
            .into_iter()
            .filter_map(|k| levels.get(k));
        let gap = neighbours
            .map(|other| (other - level).abs())
            .reduce(f64::min)
            .unwrap_or(0.01 * level.abs());
        let rounded = (2..17)
            .filter_map(|digits| format!("{level:.digits$e}").parse().ok())
            .find(|rounded: &f64| (rounded - level).abs() <= 0.01 * gap);
        match rounded {
            _ if decimal(level).0.abs() < SHORT => level,
            // What is left of zero after adding up steps.
            _ if level.abs() < 1e-9 * gap => 0.0,
            rounded => rounded.unwrap_or(level),
        }
    };
    printed(&levels.iter().enumerate().map(shorten).collect::<Vec<_>>())
}

/// About `count` round positions from `min` to `max`, with their names. `compass` has the letters for
/// positive and negative degrees, if the axis is a longitude or a latitude.
pub(crate) fn ticks(
    min: f64,
    max: f64,
    count: f64,
    compass: Option<[char; 2]>,
) -> Vec<(f64, String)> {
    let rough = (max - min) / count.max(1.5);
    let misfit = |step: &f64| (step / rough).ln().abs();
    let degrees = [10.0, 15.0, 20.0, 30.0, 60.0, 90.0]
        .into_iter()
        .min_by(|a, b| misfit(a).total_cmp(&misfit(b)));
    let step = degrees
        .filter(|_| compass.is_some() && (10.0..120.0).contains(&rough))
        .unwrap_or_else(|| round_step(rough));
    let slack = 1e-6 * (max - min);
    let positions = multiples(step, 0.0, min - slack, max + slack).unwrap_or_default();
    let name = |(position, text): (f64, String)| match compass {
        Some(letters) => {
            let angle = if position.abs() > 180.0 {
                position - 360.0 * (position / 360.0).round()
            } else {
                position
            };
            let letter =
                (angle != 0.0 && angle.abs() != 180.0).then_some(letters[usize::from(angle < 0.0)]);
            let places = text
                .split_once('.')
                .map_or(0, |(_, fraction)| fraction.len());
            (
                position,
                format!(
                    "{:.places$}°{}",
                    angle.abs(),
                    letter.map_or(String::new(), String::from)
                ),
            )
        }
        None => (position, text),
    };
    positions
        .iter()
        .copied()
        .zip(printed(&positions))
        .map(name)
        .collect()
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
        let names =
            |ticks: Vec<(f64, String)>| ticks.into_iter().map(|(_, name)| name).collect::<Vec<_>>();
        assert_eq!(
            names(ticks(677_575.0, 687_525.0, 3.0, None)),
            ["680000", "685000"]
        );
        assert_eq!(
            names(ticks(0.0, 358.0, 4.0, Some(['E', 'W']))),
            ["0°", "90°E", "180°", "90°W"]
        );
        assert_eq!(
            names(ticks(-0.25, 0.25, 2.5, Some(['N', 'S']))),
            ["0.2°S", "0.0°", "0.2°N"]
        );
    }
}
