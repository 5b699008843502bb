//! Values on a mesh's cells to values at its nodes.

use rustc_hash::FxHashMap;

use crate::math::{Point, distance, point_key};

/// A weighted mean, as it is gathered.
#[derive(Clone, Copy, Default)]
struct RunningMean {
    mean: f64,
    weight: f64,
}

/// For each point, the mean of the cells that meet there, each weighted by the nearness of its
/// centre, which reproduces a slope across cells of unequal width. Points at one position share
/// their cells.
///
/// Each cell is its nodes, which must all be among `points`, and its value. One with no value
/// counts for nothing, and a point that has no other is NaN; the caller leaves such cells out of
/// the mesh, so that they are holes.
pub(crate) fn cells_to_nodes<'a>(
    points: &[Point],
    cells: impl IntoIterator<Item = (&'a [u32], f64)>,
) -> Vec<f64> {
    let mut first_at = FxHashMap::default();
    let mut first_of = Vec::with_capacity(points.len());
    for (index, &point) in points.iter().enumerate() {
        first_of.push(*first_at.entry(point_key(point)).or_insert(index));
    }

    let mut means = vec![RunningMean::default(); points.len()];
    for (nodes, value) in cells {
        let corners = || nodes.iter().map(|&node| points[node as usize]);
        let sum = |axis: usize| corners().map(|corner| corner[axis]).sum::<f64>();
        let centre = [0, 1].map(|axis| sum(axis) / nodes.len() as f64);
        for (&node, corner) in nodes.iter().zip(corners()) {
            let weight = distance(corner, centre).recip();
            if value.is_finite() && weight.is_finite() && weight > 0.0 {
                means[first_of[node as usize]].add(value, weight);
            }
        }
    }
    first_of.iter().map(|&first| means[first].value()).collect()
}

impl RunningMean {
    /// Equal values stay exactly as they are.
    fn add(&mut self, value: f64, weight: f64) {
        self.weight += weight;
        self.mean += (value - self.mean) * (weight / self.weight);
    }

    fn value(self) -> f64 {
        if self.weight > 0.0 {
            self.mean
        } else {
            f64::NAN
        }
    }
}
