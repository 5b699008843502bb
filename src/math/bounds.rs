//! Axis-aligned rectangles.

use super::Point;

/// An axis-aligned rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least x and y.
    pub min: [f64; 2],
    /// The greatest x and y.
    pub max: [f64; 2],
}

impl Bounds {
    /// Holds no point, and adds nothing to a union.
    pub(crate) const EMPTY: Self = Self {
        min: [f64::INFINITY; 2],
        max: [f64::NEG_INFINITY; 2],
    };

    /// The least rectangle that holds the points.
    pub(crate) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::including)
    }

    #[inline]
    pub(crate) fn including(self, point: Point) -> Self {
        self.union(Self {
            min: point,
            max: point,
        })
    }

    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        // Plain comparisons compile to one instruction; `f64::min` pays for its treatment of NaN.
        let lesser = |own: f64, new: f64| if new < own { new } else { own };
        let greater = |own: f64, new: f64| if new > own { new } else { own };
        Self {
            min: [0, 1].map(|axis| lesser(self.min[axis], other.min[axis])),
            max: [0, 1].map(|axis| greater(self.max[axis], other.max[axis])),
        }
    }

    /// The width and height.
    pub(crate) fn size(&self) -> [f64; 2] {
        [self.max[0] - self.min[0], self.max[1] - self.min[1]]
    }

    pub(crate) fn diagonal(&self) -> f64 {
        super::distance(self.min, self.max)
    }

    pub(crate) fn centre(&self) -> Point {
        super::lerp(self.min, self.max, 0.5)
    }

    /// Counter-clockwise from `min`.
    pub(crate) fn corners(&self) -> [Point; 4] {
        [
            self.min,
            [self.max[0], self.min[1]],
            self.max,
            [self.min[0], self.max[1]],
        ]
    }

    /// The border counts as inside.
    pub(crate) fn contains(&self, point: Point) -> bool {
        (0..2).all(|axis| self.min[axis] <= point[axis] && point[axis] <= self.max[axis])
    }

    pub(crate) fn encloses(&self, other: &Self) -> bool {
        self.contains(other.min) && self.contains(other.max)
    }

    /// The widest spacing of doubles inside the rectangle, on each axis: a power of two.
    pub(crate) fn ulp(&self) -> [f64; 2] {
        [0, 1].map(|axis| {
            let largest = self.min[axis].abs().max(self.max[axis].abs());
            largest.next_up() - largest
        })
    }
}
