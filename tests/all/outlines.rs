//! Fields and measures for telling whether two ways to the same bands agree.

use geo::Area;
use isopleth::Bands;

use crate::{Point, sampled};

/// Whole numbers from 0 to 3, so that ties are everywhere, with one sample in twelve missing.
pub fn rough_terrain(seed: u64, width: usize, height: usize) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(seed);
    sampled(width, height, |_, _| match rng.u8(..12) {
        0 => f64::NAN,
        other => f64::from(other % 4),
    })
}

pub fn area_by_band(bands: &Bands) -> Vec<f64> {
    let mut areas = vec![0.0; bands.levels().len() + 1];
    for polygon in bands.iter() {
        areas[polygon.band()] += geo::Polygon::from(polygon).signed_area();
    }
    areas
}

/// Each directed segment of each ring, with its band, sorted.
pub fn band_borders(bands: &Bands) -> Vec<(usize, [Point; 2])> {
    let mut borders = Vec::new();
    for polygon in bands.iter() {
        let segments = polygon.rings().flat_map(|ring| ring.array_windows());
        borders.extend(segments.map(|&segment| (polygon.band(), segment)));
    }
    borders.sort_by(|a, b| a.partial_cmp(b).unwrap());
    borders
}
