//! Contours in pixels, with no more vertices than the picture can show.

mod simplify;
mod specks;

use std::ops::Range;

use glam::Vec2;
use rayon::prelude::*;

use self::simplify::simplified;
use super::palette::OpenEnds;
use super::scene::{Border, View, chains};
use crate::formula::Formula;
use crate::geometry::{Marks, Network};

/// A contour line, or a stretch of one.
pub(super) struct PixelLine {
    pub level: usize,
    pub points: Vec<Vec2>,
    /// It follows a pole or a jump, so it parts bands but is not drawn.
    pub is_seam: bool,
    /// It is a region's border, and not part of the region.
    pub is_strict: bool,
    /// It is a loop of sampled data too small to have a shape, which may be only noise.
    is_speck: bool,
}

pub(super) struct Paths {
    /// Lowest level first.
    pub lines: Vec<PixelLine>,
    /// For each band, the paths along the edge of the data, with the band on their left.
    pub boundaries: Vec<Vec<Vec<Vec2>>>,
    /// Whether some loops were left out, for being tiny and crowded.
    pub omits_specks: bool,
}

impl Paths {
    /// `region` is the formula that was contoured, if that is one.
    pub fn new(network: &Network, view: &View, region: Option<&Formula>) -> Self {
        let levels = (0..network.level_count).into_par_iter();
        let mut lines = levels
            .flat_map_iter(|level| lines_of_level(network, level, view, region))
            .collect();
        let omits_specks = specks::drop_crowds(&mut lines);
        let bands = (0..=network.level_count).into_par_iter();
        Self {
            lines,
            boundaries: bands.map(|band| boundary(network, band, view)).collect(),
            omits_specks,
        }
    }

    /// The lines that are not seams.
    pub fn drawn_lines(&self) -> impl Iterator<Item = &PixelLine> {
        self.lines.iter().filter(|line| !line.is_seam)
    }

    pub fn open_ends(&self) -> OpenEnds {
        let top_band = self.boundaries.len() - 1;
        let has_first_level = self.lines.first().is_some_and(|line| line.level == 0);
        let has_last_level = self
            .lines
            .last()
            .is_some_and(|line| line.level + 1 == top_band);
        OpenEnds {
            below: has_first_level || !self.boundaries[0].is_empty(),
            above: has_last_level || !self.boundaries[top_band].is_empty(),
        }
    }

    /// The length of all the lines that are drawn.
    pub fn length(&self) -> f32 {
        let segments = self.drawn_lines().flat_map(|line| line.points.windows(2));
        let lengths = segments.map(|ends| f64::from(ends[0].distance(ends[1])));
        lengths.sum::<f64>() as f32
    }

    /// Every border between bands, and between a band and no data.
    pub fn borders(&self) -> Vec<Border> {
        let between_bands = |line: &PixelLine| Border {
            points: line.points.clone(),
            left: Some(line.level + 1),
            right: Some(line.level),
        };
        let mut borders: Vec<Border> = self.lines.iter().map(between_bands).collect();
        for (band, paths) in self.boundaries.iter().enumerate() {
            borders.extend(
                paths
                    .iter()
                    .map(|points| Border::around(band, points.clone())),
            );
        }
        borders
    }
}

fn in_pixels(network: &Network, path: Range<usize>, view: &View) -> Vec<Vec2> {
    let points = &network.points[path];
    points.iter().map(|&point| view.pixel(point)).collect()
}

/// A level's lines, cut wherever a seam or a strict border begins or ends.
fn lines_of_level(
    network: &Network,
    level: usize,
    view: &View,
    region: Option<&Formula>,
) -> Vec<PixelLine> {
    let starts_seam = |vertex: usize| {
        let ends = &network.marks[vertex..=vertex + 1];
        ends.iter().copied().any(Marks::is_only_seam)
    };
    // A vertex may be a corner, where two comparisons meet.
    let midpoint = |vertex: usize| {
        [0, 1].map(|axis| network.points[vertex][axis].midpoint(network.points[vertex + 1][axis]))
    };
    let starts_strict = |vertex| region.is_some_and(|region| region.is_strict_at(midpoint(vertex)));
    let mut lines = Vec::new();
    for path in network.lines(level) {
        let last = path.end - 1;
        let mut start = path.start;
        while start < last {
            let is_seam = starts_seam(start);
            let is_strict = starts_strict(start);
            let change = (start..last).find(|&vertex| {
                starts_seam(vertex) != is_seam || starts_strict(vertex) != is_strict
            });
            let end = change.unwrap_or(last);
            let points = simplified(&in_pixels(network, start..end + 1, view));
            // A formula's loop is real however small it is.
            let is_precise = network.marks[start].contains(Marks::PRECISE);
            lines.push(PixelLine {
                level,
                is_seam,
                is_strict,
                is_speck: !is_precise && specks::is_speck(&points),
                points,
            });
            start = end;
        }
    }
    lines
}

fn boundary(network: &Network, band: usize, view: &View) -> Vec<Vec<Vec2>> {
    let pieces = network
        .boundary(band)
        .map(|path| in_pixels(network, path, view));
    let joined = chains(pieces.collect());
    joined.iter().map(|chain| simplified(chain)).collect()
}
