//! Places levels' names along their lines.
//!
//! Every line offers spots a few pixels apart. Each is scored by how straight and level the line is
//! there and how clear of other lines, and the best are taken first, as far as they keep their
//! distance.

mod label;
mod occupancy;
mod spots;

use glam::Vec2;
use rayon::prelude::*;

pub(crate) use self::label::{Label, uncovered};
use self::occupancy::Occupancy;
use self::spots::{Spot, SpotFinder};
use crate::plot::paths::{Paths, PixelLine};
use crate::plot::scene::{Rect, font};

// Lengths in multiples of the type size, chosen by eye.
const SPACING_ON_A_LINE: f32 = 30.0;
const SPACING_IN_A_LEVEL: f32 = 11.0;
const SPACING_OF_ANY: f32 = 4.2;
/// Between the text and the cut ends of its line.
const PADDING: f32 = 0.22;
const HALF_HEIGHT: f32 = 0.47;

/// Where no clear spot is left for a level, other lines may cross this share of a label.
const MOST_CLUTTER: f32 = 0.3;

/// `names` has `None` for a level that is not to be labelled. Labels stay inside `area`.
pub(in crate::plot) fn place(
    paths: &Paths,
    names: &[Option<&str>],
    type_size: f32,
    area: Rect,
) -> Vec<Label> {
    let occupancy = Occupancy::new(paths, type_size, area);
    let half_size = |name: &str| {
        let half_width = 0.5 * font::width(name, type_size) + PADDING * type_size;
        Vec2::new(half_width, HALF_HEIGHT * type_size)
    };
    let halves: Vec<Option<Vec2>> = names.iter().map(|name| name.map(half_size)).collect();

    let mut taken: Vec<Spot> = Vec::new();
    let mut has_label = vec![false; names.len()];
    for most_clutter in [0.0, MOST_CLUTTER] {
        let finder = SpotFinder {
            occupancy: &occupancy,
            type_size,
            most_clutter,
        };
        let spots_on = |(index, line): (usize, &PixelLine)| match halves[line.level] {
            Some(half) if !line.is_seam && !has_label[line.level] => {
                finder.along(line, index, half)
            }
            _ => Vec::new(),
        };
        let lines = paths.lines.par_iter().enumerate();
        let mut spots: Vec<Spot> = lines.flat_map_iter(spots_on).collect();
        spots.sort_by(|a, b| a.cost.total_cmp(&b.cost));

        for spot in spots {
            let level = spot.label.level;
            let is_wanted = spot.clutter == 0.0 || !has_label[level];
            let is_clear_of = |other: &Spot| are_apart(&spot, other, type_size);
            if is_wanted && taken.iter().rev().all(is_clear_of) {
                has_label[level] = true;
                taken.push(spot);
            }
        }
    }
    taken.into_iter().map(|spot| spot.label).collect()
}

fn are_apart(a: &Spot, b: &Spot, type_size: f32) -> bool {
    let spacing = if a.line == b.line {
        SPACING_ON_A_LINE
    } else if a.label.level == b.label.level {
        SPACING_IN_A_LEVEL
    } else {
        SPACING_OF_ANY
    };
    a.label.centre.distance(b.label.centre) > spacing * type_size && !a.label.overlaps(&b.label)
}
