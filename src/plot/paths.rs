//! Contours in pixels, with no more vertices than the picture can show.

use glam::Vec2;
use rayon::prelude::*;

use super::scene::{Border, View, chains};
use crate::geometry::{Marks, Network};

/// How far simplifying may move a line, in pixels.
const SLACK: f32 = 0.08;
/// Loops that fit in a square of this many pixels are left out.
const SPECK: f32 = 0.3;

pub(super) struct Path {
    pub level: usize,
    pub points: Vec<Vec2>,
    /// It follows a pole or a jump, so it parts bands but is not drawn.
    pub seam: bool,
}

pub(super) struct Paths {
    /// Lowest level first.
    pub lines: Vec<Path>,
    /// For each band, the edge of the data, with the band on its left.
    pub rims: Vec<Vec<Vec<Vec2>>>,
}

impl Paths {
    pub fn new(network: &Network, view: &View) -> Self {
        let pixels = |range: std::ops::Range<usize>| {
            network.points[range]
                .iter()
                .map(|&point| view.pixel(point))
                .collect::<Vec<_>>()
        };
        let of_level = |level: usize| {
            let mut paths = Vec::new();
            for line in network.lines(level) {
                let is_seam = |i: usize| Marks::SEAM.any_in(&network.marks[i..=i + 1]);
                let mut start = line.start;
                while start + 1 < line.end {
                    let seam = is_seam(start);
                    let end = (start..line.end - 1)
                        .find(|&i| is_seam(i) != seam)
                        .unwrap_or(line.end - 1);
                    let points = simplified(&pixels(start..end + 1));
                    let is_speck = points.first() == points.last()
                        && points
                            .iter()
                            .all(|point| point.abs_diff_eq(points[0], SPECK));
                    // A formula's loop is real however small it is, and shows as a dot.
                    paths.extend(
                        (!is_speck || network.marks[start].contains(Marks::PRECISE)).then_some(
                            Path {
                                level,
                                points,
                                seam,
                            },
                        ),
                    );
                    start = end;
                }
            }
            paths
        };
        let rim = |band: usize| {
            chains(network.boundary(band).map(pixels).collect())
                .iter()
                .map(|chain| simplified(chain))
                .collect()
        };
        let levels = 0..network.level_count;
        Self {
            lines: levels.into_par_iter().flat_map_iter(of_level).collect(),
            rims: (0..=network.level_count).into_par_iter().map(rim).collect(),
        }
    }

    /// Whether the lowest and the highest band hold anything.
    pub fn open_ends(&self) -> [bool; 2] {
        let top = self.rims.len() - 1;
        [
            (0, self.lines.first(), 0),
            (top, self.lines.last(), top.wrapping_sub(1)),
        ]
        .map(|(band, line, level)| {
            !self.rims[band].is_empty() || line.is_some_and(|line| line.level == level)
        })
    }

    /// The length of all the lines that are drawn.
    pub fn length(&self) -> f32 {
        let length = |line: &Path| {
            line.points
                .windows(2)
                .map(|pair| f64::from(pair[0].distance(pair[1])))
                .sum::<f64>()
        };
        self.lines
            .iter()
            .filter(|line| !line.seam)
            .map(length)
            .sum::<f64>() as f32
    }

    pub fn borders(&self) -> Vec<Border> {
        let lines = self.lines.iter().map(|line| Border {
            points: line.points.clone(),
            sides: [Some(line.level as u32 + 1), Some(line.level as u32)],
        });
        let rims = (0..).zip(&self.rims).flat_map(|(band, rim)| {
            rim.iter().map(move |points| Border {
                points: points.clone(),
                sides: [Some(band), None],
            })
        });
        lines.chain(rims).collect()
    }
}

/// Douglas and Peucker's method, on runs short enough to keep its worst case linear.
fn simplified(points: &[Vec2]) -> Vec<Vec2> {
    const RUN: usize = 256;
    let (mut kept, mut from) = (vec![points[0]], 0);
    let mut ends: Vec<usize> = (1..points.len()).rev().step_by(RUN).collect();
    while let Some(&to) = ends.last() {
        let (start, step) = (points[from], points[to] - points[from]);
        let inverse = step.length_squared().max(1e-12).recip();
        let away = |i: usize| {
            (points[i] - start)
                .distance_squared(step * ((points[i] - start).dot(step) * inverse).clamp(0.0, 1.0))
        };
        let (farthest, _) = (from + 1..to).fold((to, SLACK * SLACK), |best, i| {
            Some((i, away(i)))
                .filter(|next| next.1 > best.1)
                .unwrap_or(best)
        });
        if farthest == to {
            kept.push(points[to]);
            from = to;
            ends.pop();
        } else {
            ends.push(farthest);
        }
    }
    kept
}
