//! Loops too small to have a shape. One alone shows as a dot, but a crowd would be a blot.

use glam::Vec2;
use rustc_hash::FxHashMap;

use super::PixelLine;

/// A loop that stays within this many pixels of its start is a speck.
const SPECK_REACH: f32 = 0.3;
/// The side, in pixels, of the squares in which specks are counted. Each pixel has a bit of a u128.
const SQUARE: i32 = 11;
/// A square is crowded if more of its pixels have a speck than a string of beads could account for.
const CROWD: u32 = 3 * SQUARE as u32;

pub(super) fn is_speck(points: &[Vec2]) -> bool {
    let is_near_start = |point: &Vec2| point.abs_diff_eq(points[0], SPECK_REACH);
    points.first() == points.last() && points.iter().all(is_near_start)
}

/// Drops the specks that are in crowds, and says whether there were any.
pub(super) fn drop_crowds(lines: &mut Vec<PixelLine>) -> bool {
    let pixel_of = |speck: &PixelLine| speck.points[0].to_array().map(|side| side.floor() as i32);
    let square_of = |pixel: [i32; 2]| pixel.map(|side| side.div_euclid(SQUARE));

    let mut specked_pixels: FxHashMap<[i32; 2], u128> = FxHashMap::default();
    for pixel in lines.iter().filter(|line| line.is_speck).map(pixel_of) {
        let [column, row] = pixel.map(|side| side.rem_euclid(SQUARE));
        *specked_pixels.entry(square_of(pixel)).or_default() |= 1 << (row * SQUARE + column);
    }
    let is_in_crowd =
        |speck: &PixelLine| specked_pixels[&square_of(pixel_of(speck))].count_ones() > CROWD;
    let count = lines.len();
    lines.retain(|line| !(line.is_speck && is_in_crowd(line)));
    lines.len() < count
}
