//! The pure cubic interpolant (PCI) of Moghaddam and Enright (2007).
//!
//! Values and gradients at the corners fix nine coefficients, and the cubic along each edge. The
//! tenth, in the middle, comes from the equation that the data solves or, without one, is the
//! choice that reproduces quadratics.

use super::edge_cubic::{CubicEnd, EdgeCubic};
use super::polynomial::{Barycentric, PLANE_AXES, TriangleCubic, barycentric_step};
use crate::field::{Jet, Mesh, Residual, estimate_gradients};
use crate::geometry::EdgeId;
use crate::levels::band_of;
use crate::math::{Point, step_between};

/// Where the equation is imposed, in least squares. At a single point the middle coefficient can
/// fail to affect the residual at all; it cannot fail at all of these. The nearer the centre, the
/// more accurate.
const COLLOCATION_POINTS: [Barycentric; 3] = [[0.4, 0.3, 0.3], [0.3, 0.4, 0.3], [0.3, 0.3, 0.4]];
/// A linear equation needs one step. The others are for a nonlinear one, from a close start.
const GAUSS_NEWTON_STEPS: usize = 3;
/// The step of a finite difference, as a share of the coefficients' range: far above rounding, and
/// small enough for the residual to be nearly linear.
const PROBE_SHARE: f64 = 1e-3;

/// The cubics on a mesh's triangles and edges.
pub(super) struct Interpolant<'a> {
    mesh: &'a Mesh,
    gradients: Vec<[f64; 2]>,
}

impl<'a> Interpolant<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let gradients = estimate_gradients(mesh);
        Self { mesh, gradients }
    }

    /// How much the value changes, to first order, a third of the way from one node to another.
    fn rise_toward(&self, from: u32, to: u32) -> f64 {
        let step = step_between(self.mesh.point(from), self.mesh.point(to));
        let gradient = self.gradients[from as usize];
        (gradient[0] * step[0] + gradient[1] * step[1]) / 3.0
    }

    /// The cubic between two nodes. It runs from the lesser, so that both its triangles get the
    /// same bits.
    pub fn along_edge(&self, a: u32, b: u32, levels: &[f64]) -> EdgeCubic {
        let from = a.min(b);
        let to = a.max(b);
        let ends = [from, to].map(|node| CubicEnd {
            point: self.mesh.point(node),
            value: self.mesh.value(node),
            band: band_of(levels, self.mesh.value(node)),
        });
        let base = ends[0].value;
        let rise = ends[1].value - base;
        let coefficients = [
            0.0,
            self.rise_toward(from, to),
            rise + self.rise_toward(to, from),
            rise,
        ];
        let id = EdgeId::between_nodes(from, to);
        EdgeCubic::new(id, ends, base, coefficients, levels)
    }

    /// A triangle's cubic, less the value at its first node, which keeps a plateau exactly flat.
    pub fn on_triangle(&self, triangle: usize) -> TriangleCubic {
        let nodes = self.mesh.triangles[triangle];
        let base = self.mesh.value(nodes[0]);
        let at_corners = nodes.map(|node| self.mesh.value(node) - base);
        let on_edges = [[0, 1], [1, 0], [0, 2], [2, 0], [1, 2], [2, 1]]
            .map(|[from, to]| at_corners[from] + self.rise_toward(nodes[from], nodes[to]));
        let middle = on_edges.iter().sum::<f64>() / 4.0 - at_corners.iter().sum::<f64>() / 6.0;

        // `ab` is the coefficient next to corner a, on the way to b.
        let [a, b, c] = at_corners;
        let [ab, ba, ac, ca, bc, cb] = on_edges;
        let cubic = TriangleCubic {
            coefficients: [
                [a, ac, ca, c],
                [ab, middle, cb, 0.0],
                [ba, bc, 0.0, 0.0],
                [b, 0.0, 0.0, 0.0],
            ],
        };
        let Some(residual) = self.mesh.pde.as_deref() else {
            return cubic;
        };
        let corners = self.mesh.corners(triangle);
        let collocation = Collocation {
            residual,
            corners,
            axes: PLANE_AXES.map(|axis| barycentric_step(corners, axis)),
            base,
        };
        collocation.fit(cubic).unwrap_or(cubic)
    }
}

/// The equation, as it is imposed on one triangle.
struct Collocation<'a> {
    residual: &'a Residual,
    corners: [Point; 3],
    /// A unit step in x, and one in y.
    axes: [Barycentric; 2],
    /// What the triangle's cubic is less.
    base: f64,
}

impl Collocation<'_> {
    /// The cubic with the middle coefficient that best satisfies the equation, unless the equation
    /// barely depends on that.
    fn fit(&self, start: TriangleCubic) -> Option<TriangleCubic> {
        let spread = start.range().width();
        let probe = PROBE_SHARE * spread;
        let mut cubic = start;
        for _ in 0..GAUSS_NEWTON_STEPS {
            let residuals = self.residuals(&cubic);
            let probed = self.residuals(&with_middle_raised(cubic, probe));
            let slopes = [0, 1, 2].map(|point| (probed[point] - residuals[point]) / probe);
            cubic = with_middle_raised(cubic, -dot(slopes, residuals) / dot(slopes, slopes));
        }
        // On a thin triangle, or with a near-singular equation, the change would dwarf the data.
        let change = cubic.coefficients[1][1] - start.coefficients[1][1];
        (change.abs() <= spread).then_some(cubic)
    }

    fn residuals(&self, cubic: &TriangleCubic) -> [f64; 3] {
        COLLOCATION_POINTS.map(|at| (self.residual)(&self.jet(cubic, at)))
    }

    fn jet(&self, cubic: &TriangleCubic, at: Barycentric) -> Jet {
        let taylor = cubic.expand(at, self.axes).coefficients;
        Jet {
            x: dot(at, self.corners.map(|[x, _]| x)),
            y: dot(at, self.corners.map(|[_, y]| y)),
            u: self.base + taylor[0][0],
            ux: taylor[1][0],
            uy: taylor[0][1],
            uxx: 2.0 * taylor[2][0],
            uxy: taylor[1][1],
            uyy: 2.0 * taylor[0][2],
        }
    }
}

fn with_middle_raised(mut cubic: TriangleCubic, rise: f64) -> TriangleCubic {
    cubic.coefficients[1][1] += rise;
    cubic
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
