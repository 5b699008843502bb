//! Estimates gradients at a mesh's nodes by weighted least squares over the neighbours.
//!
//! The fit is a cubic, so cubics are reproduced. Where the neighbours do not determine one well, it falls
//! back on a quadratic and then a plane.

use rayon::prelude::*;

use crate::field::Mesh;
use crate::math::distance;

/// Terms of the cubic, the quadratic and the plane, without the constant.
const TERMS: [usize; 3] = [9, 5, 2];
/// Rings of neighbours are added until there are this many.
const ENOUGH: usize = 16;
const MOST: usize = 40;
/// A term is undetermined if less than this share of it is independent of the terms before.
const INDEPENDENCE: f64 = 1e-5;

/// The mesh's own gradients where it has them, and estimates elsewhere.
pub(crate) fn estimate_gradients(mesh: &Mesh) -> Vec<[f64; 2]> {
    let both_ways = mesh.boundary.iter().map(|&[a, b]| [b, a]);
    let mut links: Vec<[u32; 2]> = mesh
        .triangles
        .iter()
        .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
        .chain(both_ways)
        .collect();
    links.par_sort_unstable();
    let starts: Vec<usize> = (0..=mesh.points.len() as u32)
        .into_par_iter()
        .map(|node| links.partition_point(|link| link[0] < node))
        .collect();
    let neighbours = |node: u32| {
        links[starts[node as usize]..starts[node as usize + 1]]
            .iter()
            .take(MOST)
            .map(|link| link[1])
    };

    let estimate = |node: u32| {
        let mut near = vec![node];
        let mut ring = 0..1;
        while near.len() <= ENOUGH && !ring.is_empty() {
            for next in ring
                .clone()
                .map(|k| near[k])
                .flat_map(neighbours)
                .collect::<Vec<_>>()
            {
                if near.len() <= MOST && !near.contains(&next) {
                    near.push(next);
                }
            }
            ring = ring.end..near.len();
        }
        fit(mesh, node as usize, &near[1..])
    };
    let given = |node: u32| {
        Some(mesh.gradients.as_ref()?[node as usize])
            .filter(|gradient| gradient.iter().all(|v| v.is_finite()))
    };
    (0..mesh.points.len() as u32)
        .into_par_iter()
        .map(|node| given(node).unwrap_or_else(|| estimate(node)))
        .collect()
}

fn fit(mesh: &Mesh, node: usize, near: &[u32]) -> [f64; 2] {
    let centre = mesh.points[node];
    let reach = near
        .iter()
        .map(|&other| distance(centre, mesh.points[other as usize]))
        .sum::<f64>()
        / near.len() as f64;
    // The normal equations, with their right side as a last column.
    let mut system = [[0.0; 10]; 9];
    for &other in near {
        let [x, y] = [0, 1].map(|k| (mesh.points[other as usize][k] - centre[k]) / reach);
        let row = [
            x,
            y,
            x * x,
            x * y,
            y * y,
            x * x * x,
            x * x * y,
            x * y * y,
            y * y * y,
            mesh.values[other as usize] - mesh.values[node],
        ];
        // What a cubic leaves out grows as the fourth power. The floor keeps two close, noisy points from deciding alone.
        let weight = (x * x + y * y + 0.1).powi(-4);
        for (equation, term) in system.iter_mut().zip(row) {
            equation
                .iter_mut()
                .zip(row)
                .for_each(|(sum, other)| *sum += weight * term * other);
        }
    }
    // Eliminating in order solves each lower degree on the way to the next.
    let diagonal: [f64; 9] = std::array::from_fn(|k| system[k][k]);
    let mut gradient = [0.0; 2];
    for k in 0..near.len().min(9) {
        let pivot = system[k];
        if pivot[k] <= diagonal[k] * if k < 2 { 1e-12 } else { INDEPENDENCE } {
            break;
        }
        for (_, equation) in system.iter_mut().enumerate().filter(|(row, _)| *row != k) {
            let factor = equation[k] / pivot[k];
            equation
                .iter_mut()
                .zip(pivot)
                .for_each(|(entry, above)| *entry -= factor * above);
        }
        if TERMS.contains(&(k + 1)) {
            gradient = [0, 1].map(|row| system[row][9] / system[row][row] / reach);
        }
    }
    if gradient.iter().all(|v| v.is_finite()) {
        gradient
    } else {
        [0.0; 2]
    }
}
