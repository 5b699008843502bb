//! A cubic on a triangle, in Bernstein form and as a polynomial in plane coordinates.

use crate::math::{Bounds, Interval, Point};

/// Barycentric coordinates of a point, or of a direction if they sum to zero.
pub(super) type Weights = [f64; 3];

pub(super) const CORNERS: [Weights; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
pub(super) const CENTROID: Weights = [1.0 / 3.0; 3];

/// Coefficient `[j][k]` belongs to corner 1 to the power j and corner 2 to the power k; j + k is at most 3.
#[derive(Clone, Copy, Default)]
pub(super) struct Net(pub [[f64; 4]; 4]);

impl Net {
    /// The polar form: with one point thrice it is the value, and with a direction it gives a derivative.
    pub fn blossom(&self, arguments: [Weights; 3]) -> f64 {
        let mut b = self.0;
        for (degree, [u, v, w]) in [2, 1, 0].into_iter().zip(arguments) {
            for j in 0..=degree {
                (0..=degree - j)
                    .for_each(|k| b[j][k] = u * b[j][k] + v * b[j + 1][k] + w * b[j][k + 1]);
            }
        }
        b[0][0]
    }

    /// The same cubic on another triangle.
    pub fn on(&self, corners: [Weights; 3]) -> Self {
        let coefficient = |j: usize, k: usize| {
            self.blossom([0, 1, 2].map(|slot| {
                corners[if slot < j {
                    1
                } else {
                    2 * usize::from(slot < j + k)
                }]
            }))
        };
        Self(std::array::from_fn(|j| {
            std::array::from_fn(|k| if j + k <= 3 { coefficient(j, k) } else { 0.0 })
        }))
    }

    /// The cubic lies within the range of its coefficients.
    pub fn range(&self) -> Interval {
        let coefficients = (0..4).flat_map(|j| self.0[j][..4 - j].iter().copied());
        Interval::new(
            coefficients.clone().fold(f64::INFINITY, f64::min),
            coefficients.fold(f64::NEG_INFINITY, f64::max),
        )
    }

    /// The coefficients of the derivative in a direction, which likewise bound it.
    pub fn derivative(&self, [u, v, w]: Weights) -> [f64; 6] {
        let b = &self.0;
        [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
            .map(|(j, k)| 3.0 * (u * b[j][k] + v * b[j + 1][k] + w * b[j][k + 1]))
    }

    /// Taylor's expansion about a point, in two directions.
    pub fn expand(&self, about: Weights, directions: [Weights; 2]) -> Polynomial {
        const MULTINOMIALS: [[f64; 4]; 4] = [
            [1.0, 3.0, 3.0, 1.0],
            [3.0, 6.0, 3.0, 0.0],
            [3.0, 3.0, 0.0, 0.0],
            [1.0, 0.0, 0.0, 0.0],
        ];
        let polar = self.on([about, directions[0], directions[1]]).0;
        Polynomial(std::array::from_fn(|i| {
            std::array::from_fn(|j| MULTINOMIALS[i][j] * polar[i][j])
        }))
    }
}

/// The weights of a step in the plane, in a triangle.
pub(super) fn direction([a, b, c]: [Point; 3], step: Point) -> Weights {
    let cross = |p: Point, q: Point| p[0] * q[1] - p[1] * q[0];
    let [u, v] = [b, c].map(|corner| [corner[0] - a[0], corner[1] - a[1]]);
    let [second, third] = [cross(step, v), cross(u, step)].map(|area| area / cross(u, v));
    [-second - third, second, third]
}

/// Coefficient `[i][j]` belongs to s^i t^j.
#[derive(Clone, Copy)]
pub(super) struct Polynomial(pub [[f64; 4]; 4]);

impl Polynomial {
    pub fn value(&self, [s, t]: Point) -> f64 {
        self.0.iter().rev().fold(0.0, |sum, c| {
            sum * s + (c[0] + t * (c[1] + t * (c[2] + t * c[3])))
        })
    }

    pub fn gradient(&self, [s, t]: Point) -> [f64; 2] {
        let c = &self.0;
        [
            c[1][0]
                + s * (2.0 * c[2][0] + 3.0 * c[3][0] * s + 2.0 * c[2][1] * t)
                + t * (c[1][1] + c[1][2] * t),
            c[0][1]
                + t * (2.0 * c[0][2] + 3.0 * c[0][3] * t + 2.0 * c[1][2] * s)
                + s * (c[1][1] + c[2][1] * s),
        ]
    }

    /// Bounds on the gradient in a box. It is bilinear but for a square term each way, so it strays from
    /// its values at the corners by no more than those terms sag.
    pub fn gradient_over(&self, area: Bounds) -> [Interval; 2] {
        let (corners, [width, height], c) = (
            area.corners().map(|corner| self.gradient(corner)),
            area.size(),
            &self.0,
        );
        let sag = |ss: f64, tt: f64| (ss.abs() * width * width + tt.abs() * height * height) / 4.0;
        let Bounds { min, max } = Bounds::around(corners);
        let sags = [sag(3.0 * c[3][0], c[1][2]), sag(c[2][1], 3.0 * c[0][3])];
        [0, 1].map(|k| Interval::new(min[k] - sags[k], max[k] + sags[k]))
    }
}
