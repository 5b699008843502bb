//! A side of a subtriangle, and the crossings on it.

use crate::geometry::Vertex;
use crate::math::{Point, distance, lerp};

/// Where a level crosses a side.
#[derive(Clone, Copy)]
pub(super) struct SideCrossing {
    /// How far along the side it is, from 0 to 1.
    pub share: f64,
    pub vertex: Vertex,
    /// The band that the side is in just after it.
    pub band_after: u32,
}

/// A directed side and its crossings, in order.
#[derive(Clone)]
pub(super) struct CrossedSide {
    pub ends: [Point; 2],
    pub first_band: u32,
    pub crossings: Vec<SideCrossing>,
}

impl CrossedSide {
    pub fn length(&self) -> f64 {
        distance(self.ends[0], self.ends[1])
    }

    /// The band that the side is in once it has passed `count` crossings.
    fn band_after(&self, count: usize) -> u32 {
        let last_passed = self.crossings[..count].last();
        last_passed.map_or(self.first_band, |crossing| crossing.band_after)
    }

    pub fn reversed(&self) -> Self {
        let reverse = |(position, crossing): (usize, &SideCrossing)| SideCrossing {
            share: 1.0 - crossing.share,
            vertex: crossing.vertex,
            band_after: self.band_after(position),
        };
        Self {
            ends: [self.ends[1], self.ends[0]],
            first_band: self.band_after(self.crossings.len()),
            crossings: self
                .crossings
                .iter()
                .enumerate()
                .rev()
                .map(reverse)
                .collect(),
        }
    }

    /// The halves share out the crossings, and the band between them follows from those alone. So a
    /// split can never disagree with the triangle on the other side.
    pub fn halves(&self) -> [Self; 2] {
        let [start, end] = self.ends;
        let middle = lerp(start, end, 0.5);
        let count = self
            .crossings
            .partition_point(|crossing| crossing.share < 0.5);
        let (before, after) = self.crossings.split_at(count);
        [
            Self {
                ends: [start, middle],
                first_band: self.first_band,
                crossings: on_half(before, 0.0),
            },
            Self {
                ends: [middle, end],
                first_band: self.band_after(count),
                crossings: on_half(after, 0.5),
            },
        ]
    }
}

/// The crossings with their shares of the half that begins at `start`.
fn on_half(crossings: &[SideCrossing], start: f64) -> Vec<SideCrossing> {
    let stretch = |crossing: &SideCrossing| SideCrossing {
        share: 2.0 * (crossing.share - start),
        ..*crossing
    };
    crossings.iter().map(stretch).collect()
}
