//! A cubic triangle, or a part of one that halving has made.

use super::edge_cubic::{CubicEnd, EdgeCubic};
use super::polynomial::{CENTROID, CORNERS, TriangleCubic};
use super::side::{CrossedSide, SideCrossing};
use crate::extract::polygon::join_polygon;
use crate::geometry::{EdgeId, Marks, Vertex};
use crate::levels::band_of;
use crate::math::Point;

pub(super) struct Subtriangle {
    /// The surface, less `base`.
    pub cubic: TriangleCubic,
    pub base: f64,
    /// Counter-clockwise; side `k` leaves corner `k`.
    pub sides: [CrossedSide; 3],
}

/// Where an arc enters a subtriangle and where it leaves, with higher values on its left.
pub(super) struct ArcEnds {
    pub vertices: [Vertex; 2],
    /// Both are on one side.
    pub returns: bool,
}

impl ArcEnds {
    pub fn level(&self) -> u32 {
        self.vertices[0].level
    }

    pub fn marked(&self, marks: [Marks; 2]) -> [Vertex; 2] {
        [0, 1].map(|end| Vertex {
            marks: marks[end],
            ..self.vertices[end]
        })
    }
}

impl Subtriangle {
    pub fn corners(&self) -> [Point; 3] {
        self.sides.each_ref().map(|side| side.ends[0])
    }

    pub fn longest_side(&self) -> &CrossedSide {
        &self.sides[self.longest_side_index()]
    }

    fn longest_side_index(&self) -> usize {
        let lengths = self.sides.each_ref().map(CrossedSide::length);
        let longest = (0..3).max_by(|&a, &b| lengths[a].total_cmp(&lengths[b]));
        longest.unwrap_or_default()
    }

    pub fn is_within_one_band(&self, levels: &[f64]) -> bool {
        let range = self.cubic.range();
        self.sides.iter().all(|side| side.crossings.is_empty())
            && band_of(levels, self.base + range.lo) == band_of(levels, self.base + range.hi)
    }

    /// Cuts from the middle of the longest side to the opposite corner, along an edge with this id.
    pub fn halves(&self, id: EdgeId, levels: &[f64]) -> [Self; 2] {
        // The longest side runs from corner a to corner b.
        let a = self.longest_side_index();
        let b = (a + 1) % 3;
        let c = (a + 2) % 3;
        let middle = [0, 1, 2].map(|k| CORNERS[a][k].midpoint(CORNERS[b][k]));
        let cubic_at_a = self.cubic.on([middle, CORNERS[c], CORNERS[a]]);
        let cubic_at_b = self.cubic.on([CORNERS[c], middle, CORNERS[b]]);
        let [a_to_middle, middle_to_b] = self.sides[a].halves();

        let coefficients = cubic_at_a.along_first_side();
        let start_of = |side: &CrossedSide, coefficient: f64| CubicEnd {
            point: side.ends[0],
            value: self.base + coefficient,
            band: side.first_band,
        };
        let ends = [
            start_of(&middle_to_b, coefficients[0]),
            start_of(&self.sides[c], coefficients[3]),
        ];
        let new_edge = EdgeCubic::new(id, ends, self.base, coefficients, levels);
        let middle_to_c = new_edge.crossed_by(levels);
        let c_to_middle = middle_to_c.reversed();
        [
            Self {
                cubic: cubic_at_a,
                base: self.base,
                sides: [middle_to_c, self.sides[c].clone(), a_to_middle],
            },
            Self {
                cubic: cubic_at_b,
                base: self.base,
                sides: [c_to_middle, middle_to_b, self.sides[b].clone()],
            },
        ]
    }

    /// The crossings paired up, lowest level first. The centre decides between more than two.
    pub fn arcs(&self, levels: &[f64]) -> Vec<ArcEnds> {
        let mut crossings = Vec::new();
        for side in 0..3 {
            for crossing in &self.sides[side].crossings {
                crossings.push(OutlineCrossing { side, crossing });
            }
        }
        // Pairing each level apart keeps the work in step with the number of levels. The sort is
        // stable, so a level's crossings stay in order round the outline.
        crossings.sort_by_key(OutlineCrossing::level);

        let mut arcs = Vec::with_capacity(crossings.len() / 2);
        let mut bands = Vec::new();
        for of_level in crossings.chunk_by(|a, b| a.level() == b.level()) {
            // The stretches between them are the corners of a polygon with one crossing a side.
            bands.clear();
            bands.extend(of_level.iter().map(|found| found.crossing.band_after));
            bands.rotate_right(1);

            let centre_above =
                |level: u32| self.base + self.cubic.value(CENTROID) >= levels[level as usize];
            join_polygon(&bands, centre_above, |_, entry, exit| {
                let [from, to] = [&of_level[entry], &of_level[exit]];
                arcs.push(ArcEnds {
                    vertices: [from.crossing.vertex, to.crossing.vertex],
                    returns: from.side == to.side,
                });
            });
        }
        arcs
    }
}

/// A crossing, and which of the three sides it is on.
struct OutlineCrossing<'a> {
    side: usize,
    crossing: &'a SideCrossing,
}

impl OutlineCrossing<'_> {
    fn level(&self) -> u32 {
        self.crossing.vertex.level
    }
}
