//! From the points that a caller gives to a mesh's nodes: checked, merged and put in order.

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::math::{Bounds, Point, point_key};

/// An edge's id packs the numbers of its two nodes.
const MAX_NODES: usize = 1 << 30;
/// The exact predicates multiply several coordinates together, and must not overflow.
const MAX_COORDINATE: f64 = 1e50;

pub(super) fn check_nodes(points: &[Point], values: &[f64]) -> Result<()> {
    let is_usable = |point: &Point| point.iter().all(|v| v.abs() < MAX_COORDINATE);
    let cause = if points.len() != values.len() {
        format!(
            "there are {} values for {} points",
            values.len(),
            points.len()
        )
    } else if points.len() > MAX_NODES {
        format!("a mesh can have at most {MAX_NODES} nodes")
    } else if let Some(point) = points.iter().position(|point| !is_usable(point)) {
        format!("the coordinates of point {point} are not finite numbers below {MAX_COORDINATE:e}")
    } else {
        return Ok(());
    };
    Err(Error::Data(cause))
}

/// Which points became which nodes. Nodes that are close mostly have numbers that are close.
pub(super) struct NodeNumbers {
    /// For each node, the first of its points.
    first_point: Vec<usize>,
    /// For each point, its node.
    pub node_of: Vec<u32>,
}

/// What nodes are sorted by. Points with the same rank are one node.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NodeRank {
    z_order: u32,
    position: [u64; 2],
    key: u64,
}

impl NodeNumbers {
    /// Makes one node of the points with the same position and the same `key`.
    pub fn new(points: &[Point], key: impl Fn(usize) -> u64 + Sync) -> Self {
        let bounds = Bounds::around(points.iter().copied());
        let rank = |point: usize| NodeRank {
            z_order: z_order(points[point], bounds),
            position: point_key(points[point]),
            key: key(point),
        };
        let mut ranked: Vec<(NodeRank, usize)> = (0..points.len())
            .into_par_iter()
            .map(|point| (rank(point), point))
            .collect();
        ranked.par_sort_unstable();

        let mut first_point = Vec::new();
        let mut node_of = vec![0; points.len()];
        for same in ranked.chunk_by(|(a, _), (b, _)| a == b) {
            for &(_, point) in same {
                node_of[point] = first_point.len() as u32;
            }
            let (_, first) = same[0];
            first_point.push(first);
        }
        Self {
            first_point,
            node_of,
        }
    }

    /// From an item for each point, one for each node.
    pub fn select<T: Copy>(&self, items: &[T]) -> Vec<T> {
        self.first_point.iter().map(|&point| items[point]).collect()
    }
}

/// A point's place along a Z-shaped curve through 2^16 by 2^16 cells.
fn z_order(point: Point, bounds: Bounds) -> u32 {
    let [column, row] = [0, 1].map(|axis| {
        let share = (point[axis] - bounds.min[axis]) / bounds.size()[axis];
        (share * f64::from(u16::MAX)) as u16
    });
    spread_bits(column) | spread_bits(row) << 1
}

/// Moves bit `k` to bit `2 k`.
fn spread_bits(bits: u16) -> u32 {
    let bits = u32::from(bits);
    let bytes = (bits | bits << 8) & 0x00ff_00ff;
    let nibbles = (bytes | bytes << 4) & 0x0f0f_0f0f;
    let pairs = (nibbles | nibbles << 2) & 0x3333_3333;
    (pairs | pairs << 1) & 0x5555_5555
}

/// For each of `count` nodes, the mean of the finite values of its points; NaN if there are none.
pub(crate) fn averaged(
    node_of: &[u32],
    count: usize,
    values: impl Iterator<Item = f64>,
) -> Vec<f64> {
    let mut means = vec![f64::NAN; count];
    let mut counts = vec![0_u32; count];
    for (&node, value) in node_of.iter().zip(values) {
        if !value.is_finite() {
            continue;
        }
        let node = node as usize;
        counts[node] += 1;
        if counts[node] == 1 {
            means[node] = value;
        } else {
            // A running mean leaves equal values exactly as they are.
            means[node] += (value - means[node]) / f64::from(counts[node]);
        }
    }
    means
}
