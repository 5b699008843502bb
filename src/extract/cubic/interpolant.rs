//! The pure cubic interpolant (PCI) of Moghaddam and Enright (2007).
//!
//! Values and gradients at the corners fix nine coefficients, and the cubic along each edge. The tenth
//! comes from the equation that the data solves or, without one, is the choice that reproduces quadratics.

use super::net::{CORNERS, Net, Weights, direction};
use crate::field::{Jet, Mesh};
use crate::math::Point;

/// Where the equation is imposed, in least squares. At a single point the tenth coefficient can fail to
/// affect the residual at all; it cannot fail at all of these. The nearer the centre, the more accurate.
const COLLOCATION: [Weights; 3] = [[0.4, 0.3, 0.3], [0.3, 0.4, 0.3], [0.3, 0.3, 0.4]];
const GAUSS_NEWTON_STEPS: usize = 3;

/// How much the value changes, to first order, a third of the way from one node to another.
pub(super) fn third_toward(mesh: &Mesh, gradients: &[[f64; 2]], from: u32, to: u32) -> f64 {
    let (a, b, gradient) = (
        mesh.points[from as usize],
        mesh.points[to as usize],
        gradients[from as usize],
    );
    (gradient[0] * (b[0] - a[0]) + gradient[1] * (b[1] - a[1])) / 3.0
}

/// A triangle's cubic, less the value at its first node, which keeps a plateau exactly flat.
pub(super) fn interpolant(mesh: &Mesh, gradients: &[[f64; 2]], triangle: usize) -> Net {
    let nodes = mesh.triangles[triangle];
    let base = mesh.values[nodes[0] as usize];
    let values = nodes.map(|node| mesh.values[node as usize] - base);
    let near = |from: usize, to: usize| {
        values[from] + third_toward(mesh, gradients, nodes[from], nodes[to])
    };
    let on_edges = [
        near(0, 1),
        near(1, 0),
        near(0, 2),
        near(2, 0),
        near(1, 2),
        near(2, 1),
    ];
    let middle = on_edges.iter().sum::<f64>() / 4.0 - values.iter().sum::<f64>() / 6.0;
    let [ab, ba, ac, ca, bc, cb] = on_edges;
    let mut net = Net([
        [values[0], ac, ca, values[2]],
        [ab, middle, cb, 0.0],
        [ba, bc, 0.0, 0.0],
        [values[1], 0.0, 0.0, 0.0],
    ]);
    if let Some(residual) = &mesh.pde {
        net.0[1][1] =
            collocate(net, mesh.corners(triangle), base, residual.as_ref()).unwrap_or(middle);
    }
    net
}

/// The middle coefficient that best satisfies the equation, unless the equation barely depends on it.
fn collocate(
    mut net: Net,
    corners: [Point; 3],
    base: f64,
    residual: &dyn Fn(&Jet) -> f64,
) -> Option<f64> {
    let axes = [[1.0, 0.0], [0.0, 1.0]].map(|step| direction(corners, step));
    let residuals = |net: &Net| {
        COLLOCATION.map(|at| {
            let [x, y] = [0, 1].map(|k| {
                (0..CORNERS.len())
                    .map(|corner| at[corner] * corners[corner][k])
                    .sum()
            });
            let c = net.expand(at, axes).0;
            residual(&Jet {
                x,
                y,
                u: base + c[0][0],
                ux: c[1][0],
                uy: c[0][1],
                uxx: 2.0 * c[2][0],
                uxy: c[1][1],
                uyy: 2.0 * c[0][2],
            })
        })
    };
    let (start, spread) = (net.0[1][1], net.range().width());
    for _ in 0..GAUSS_NEWTON_STEPS {
        let (here, mut moved, step) = (residuals(&net), net, 1e-3 * spread);
        moved.0[1][1] += step;
        let changes: Vec<f64> = residuals(&moved)
            .iter()
            .zip(here)
            .map(|(there, here)| (there - here) / step)
            .collect();
        net.0[1][1] -= changes
            .iter()
            .zip(here)
            .map(|(change, here)| change * here)
            .sum::<f64>()
            / changes.iter().map(|change| change * change).sum::<f64>();
    }
    // On a thin triangle, or with a near-singular equation, the correction would dwarf the data.
    ((net.0[1][1] - start).abs() <= spread).then_some(net.0[1][1])
}
