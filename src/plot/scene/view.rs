//! Geometry in pixels, with y down, and the map to it from a field's plane.

use glam::{DVec2, Vec2};

use crate::math::{Bounds, Point};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rect {
    /// The top left corner.
    pub min: Vec2,
    /// The bottom right corner.
    pub max: Vec2,
}

impl Rect {
    /// The whole of a picture.
    pub fn of_size(size: [u32; 2]) -> Self {
        Self {
            min: Vec2::ZERO,
            max: Vec2::from(size.map(|side| side as f32)),
        }
    }

    pub fn around(points: &[Vec2]) -> Self {
        Self {
            min: points.iter().copied().fold(Vec2::MAX, Vec2::min),
            max: points.iter().copied().fold(Vec2::MIN, Vec2::max),
        }
    }

    pub fn size(self) -> Vec2 {
        self.max - self.min
    }

    pub fn centre(self) -> Vec2 {
        self.min.midpoint(self.max)
    }

    pub fn pixel_count(self) -> f32 {
        self.size().element_product()
    }
}

/// A rectangle of the field's plane, and the pixels that show it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    pub domain: Bounds,
    pub area: Rect,
}

impl View {
    /// The domain over the whole of a picture.
    pub fn filling(domain: Bounds, size: [u32; 2]) -> Self {
        Self {
            domain,
            area: Rect::of_size(size),
        }
    }

    /// Pixels to a unit of x and of y.
    pub fn scale(&self) -> [f64; 2] {
        (self.area.size().as_dvec2() / DVec2::from(self.domain.size())).into()
    }

    /// The origin is subtracted in f64, so a field far from it looks as it does at zero.
    #[inline]
    pub fn pixel(&self, [x, y]: Point) -> Vec2 {
        let from_top_left = DVec2::new(x - self.domain.min[0], self.domain.max[1] - y);
        (from_top_left * DVec2::from(self.scale()) + self.area.min.as_dvec2()).as_vec2()
    }
}

/// A segment that is ready to have many points measured from it.
pub(crate) struct Segment {
    start: Vec2,
    step: Vec2,
    inverse_squared_length: f32,
}

impl Segment {
    /// Stands for zero, so that a segment with no length is a point.
    const LEAST_SQUARED_LENGTH: f32 = 1e-12;

    #[inline]
    pub fn new(start: Vec2, end: Vec2) -> Self {
        let step = end - start;
        Self {
            start,
            step,
            inverse_squared_length: step
                .length_squared()
                .max(Self::LEAST_SQUARED_LENGTH)
                .recip(),
        }
    }

    /// The step to a point from the nearest one of the segment.
    #[inline]
    pub fn offset_of(&self, point: Vec2) -> Vec2 {
        let from_start = point - self.start;
        let along = from_start.dot(self.step) * self.inverse_squared_length;
        from_start - self.step * along.clamp(0.0, 1.0)
    }
}
