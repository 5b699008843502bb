//! Finds where a triangulation bridges gaps that are much wider than its points' spacing.

use super::Mesh;
use crate::math::{distance, orient};

/// A few triangles have no usual size.
const FEWEST_TRIANGLES: usize = 40;
/// An edge is long if it is this many times the longest edge of three quarters of the triangles.
const LONG_EDGE: f64 = 4.0;
/// The slivers along the hull of evenly scattered points take up less of the area than this.
const NOTABLE_SHARE: f64 = 0.08;

/// The triangles with an unusually long edge.
pub(crate) struct WideGaps {
    /// A round length that their longest edges exceed.
    pub edge: f64,
    /// Their share of the area.
    pub share: f64,
}

impl Mesh {
    /// `None` unless they take up a notable share of the area.
    pub(crate) fn wide_gaps(&self) -> Option<WideGaps> {
        let count = self.triangles.len();
        if count < FEWEST_TRIANGLES {
            return None;
        }
        let longest_edge = |triangle: usize| {
            let [a, b, c] = self.corners(triangle);
            distance(a, b).max(distance(b, c)).max(distance(c, a))
        };
        let mut edges: Vec<f64> = (0..count).map(longest_edge).collect();
        let (_, usual, _) = edges.select_nth_unstable_by(3 * count / 4, f64::total_cmp);
        let edge: f64 = format!("{:.1e}", LONG_EDGE * *usual).parse().ok()?;

        let double_area = |triangle: usize| {
            let [a, b, c] = self.corners(triangle);
            orient(a, b, c)
        };
        let bridges = (0..count).filter(|&triangle| longest_edge(triangle) > edge);
        let share =
            bridges.map(double_area).sum::<f64>() / (0..count).map(double_area).sum::<f64>();
        (share >= NOTABLE_SHARE).then_some(WideGaps { edge, share })
    }
}
