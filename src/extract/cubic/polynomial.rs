//! A cubic of two variables: in Bernstein form on a triangle, and in powers of plane coordinates.

use std::array::from_fn;

use crate::math::{Bounds, Interval, Point, cross, step_between};

/// The weights of a triangle's corners that make a point, or a step if they sum to zero.
pub(super) type Barycentric = [f64; 3];

pub(super) const CORNERS: [Barycentric; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
pub(super) const CENTROID: Barycentric = [1.0 / 3.0; 3];
/// A unit step in x, and one in y.
pub(super) const PLANE_AXES: [Point; 2] = [[1.0, 0.0], [0.0, 1.0]];

/// A step in the plane, in the terms of a triangle.
pub(super) fn barycentric_step([a, b, c]: [Point; 3], step: Point) -> Barycentric {
    let to_b = step_between(a, b);
    let to_c = step_between(a, c);
    let twice_area = cross(to_b, to_c);
    let of_b = cross(step, to_c) / twice_area;
    let of_c = cross(to_b, step) / twice_area;
    [-of_b - of_c, of_b, of_c]
}

/// A cubic in Bernstein form on a triangle.
#[derive(Clone, Copy)]
pub(super) struct TriangleCubic {
    /// `[j][k]` belongs to the point `j` thirds of the way toward corner 1 and `k` toward corner 2.
    /// Only the ten with `j + k <= 3` are used.
    pub coefficients: [[f64; 4]; 4],
}

impl TriangleCubic {
    pub fn value(&self, at: Barycentric) -> f64 {
        self.blossom([at; 3])
    }

    /// The polar form, by de Casteljau's algorithm: with one point thrice it is the value, and with
    /// a step it gives a derivative.
    fn blossom(&self, arguments: [Barycentric; 3]) -> f64 {
        let mut b = self.coefficients;
        for (degree, [u, v, w]) in [2, 1, 0].into_iter().zip(arguments) {
            for j in 0..=degree {
                for k in 0..degree - j + 1 {
                    b[j][k] = u * b[j][k] + v * b[j + 1][k] + w * b[j][k + 1];
                }
            }
        }
        b[0][0]
    }

    /// The same cubic on another triangle.
    pub fn on(&self, corners: [Barycentric; 3]) -> Self {
        let coefficient = |j: usize, k: usize| {
            if j + k > 3 {
                return 0.0;
            }
            let mut arguments = [corners[0]; 3];
            arguments[..j].fill(corners[1]);
            arguments[j..j + k].fill(corners[2]);
            self.blossom(arguments)
        };
        Self {
            coefficients: from_fn(|j| from_fn(|k| coefficient(j, k))),
        }
    }

    /// The Bernstein coefficients along the side from corner 0 to corner 1.
    pub fn along_first_side(&self) -> [f64; 4] {
        self.coefficients.map(|row| row[0])
    }

    /// The cubic lies within the range of its coefficients.
    pub fn range(&self) -> Interval {
        let used = (0..4).flat_map(|j| self.coefficients[j][..4 - j].iter().copied());
        let least = used.clone().fold(f64::INFINITY, f64::min);
        let greatest = used.fold(f64::NEG_INFINITY, f64::max);
        Interval::new(least, greatest)
    }

    /// The Bernstein coefficients of the gradient on a triangle with these corners. Every gradient
    /// in the triangle is a weighted mean of them.
    pub fn gradients(&self, corners: [Point; 3]) -> [Point; 6] {
        let axes = PLANE_AXES.map(|axis| barycentric_step(corners, axis));
        let b = &self.coefficients;
        let gradient = |[j, k]: [usize; 2]| {
            axes.map(|[u, v, w]| 3.0 * (u * b[j][k] + v * b[j + 1][k] + w * b[j][k + 1]))
        };
        [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]].map(gradient)
    }

    /// Taylor's expansion about a point, with `steps` as the units of the two coordinates.
    pub fn expand(&self, about: Barycentric, steps: [Barycentric; 2]) -> PlaneCubic {
        /// `[i][j]` is 3! / (i! j! (3 - i - j)!).
        const MULTINOMIALS: [[f64; 4]; 4] = [
            [1.0, 3.0, 3.0, 1.0],
            [3.0, 6.0, 3.0, 0.0],
            [3.0, 3.0, 0.0, 0.0],
            [1.0, 0.0, 0.0, 0.0],
        ];
        let polar = self.on([about, steps[0], steps[1]]).coefficients;
        PlaneCubic {
            coefficients: from_fn(|i| from_fn(|j| MULTINOMIALS[i][j] * polar[i][j])),
        }
    }
}

/// A cubic in powers of two coordinates, s and t.
#[derive(Clone, Copy)]
pub(super) struct PlaneCubic {
    /// `[i][j]` belongs to s^i t^j.
    pub coefficients: [[f64; 4]; 4],
}

impl PlaneCubic {
    pub fn value(&self, [s, t]: Point) -> f64 {
        let mut sum = 0.0;
        for c in self.coefficients.iter().rev() {
            sum = sum * s + (c[0] + t * (c[1] + t * (c[2] + t * c[3])));
        }
        sum
    }

    pub fn gradient(&self, [s, t]: Point) -> [f64; 2] {
        let c = &self.coefficients;
        let in_s = c[1][0]
            + s * (2.0 * c[2][0] + 3.0 * c[3][0] * s + 2.0 * c[2][1] * t)
            + t * (c[1][1] + c[1][2] * t);
        let in_t = c[0][1]
            + t * (2.0 * c[0][2] + 3.0 * c[0][3] * t + 2.0 * c[1][2] * s)
            + s * (c[1][1] + c[2][1] * s);
        [in_s, in_t]
    }

    /// Bounds on the gradient in a box. It is bilinear but for a square term each way, so it strays
    /// from its values at the corners by no more than those terms sag.
    pub fn gradient_over(&self, area: Bounds) -> [Interval; 2] {
        let Bounds { min, max } = Bounds::around(area.corners().map(|at| self.gradient(at)));
        let [width, height] = area.size();
        let sag = |ss: f64, tt: f64| (ss.abs() * width * width + tt.abs() * height * height) / 4.0;
        let c = &self.coefficients;
        let sags = [sag(3.0 * c[3][0], c[1][2]), sag(c[2][1], 3.0 * c[0][3])];
        [0, 1].map(|axis| Interval::new(min[axis] - sags[axis], max[axis] + sags[axis]))
    }
}
