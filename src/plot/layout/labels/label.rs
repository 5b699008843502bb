//! A label's rectangle, and the gap that it cuts in lines.

use std::ops::Range;

use glam::Vec2;

use crate::plot::scene::Rect;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    pub level: usize,
    pub centre: Vec2,
    /// A unit vector along it, never pointing left.
    pub direction: Vec2,
    /// Half its width and height.
    pub half: Vec2,
}

impl Label {
    /// A point's distances from the centre, along the label and across it.
    pub(super) fn local(&self, point: Vec2) -> Vec2 {
        let offset = point - self.centre;
        Vec2::new(offset.dot(self.direction), self.direction.perp_dot(offset))
    }

    /// The inverse of [`local`](Self::local).
    pub(super) fn pixel(&self, local: Vec2) -> Vec2 {
        self.centre + self.direction.rotate(local)
    }

    pub fn corners(&self) -> [Vec2; 4] {
        let signs = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]];
        signs.map(|sign| self.pixel(self.half * Vec2::from(sign)))
    }

    /// Two rectangles are apart exactly if all of one is beyond a side of the other.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let is_near =
            self.centre.distance(other.centre) <= self.half.length() + other.half.length();
        is_near && !self.has_beyond_a_side(other) && !other.has_beyond_a_side(self)
    }

    fn has_beyond_a_side(&self, other: &Self) -> bool {
        let extent = Rect::around(&other.corners().map(|corner| self.local(corner)));
        extent.min.cmpgt(self.half).any() || extent.max.cmplt(-self.half).any()
    }

    /// Whether the circle round it reaches into a rectangle.
    fn is_near(&self, rect: Rect) -> bool {
        let nearest = self.centre.clamp(rect.min, rect.max);
        nearest.distance_squared(self.centre) <= self.half.length_squared()
    }

    /// The shares of a segment between which it is inside.
    fn hides(&self, from: Vec2, to: Vec2) -> Option<Range<f32>> {
        let start = self.local(from);
        let step = self.local(to) - start;
        let at_near_sides = (-self.half - start) / step;
        let at_far_sides = (self.half - start) / step;
        let enter = at_near_sides.min(at_far_sides).max_element().max(0.0);
        let leave = at_near_sides.max(at_far_sides).min_element().min(1.0);
        (enter < leave).then_some(enter..leave)
    }
}

/// The parts of a line that no label hides.
pub(crate) fn uncovered(points: &[Vec2], labels: &[Label]) -> Vec<Vec<Vec2>> {
    let extent = Rect::around(points);
    let labels: Vec<&Label> = labels
        .iter()
        .filter(|label| label.is_near(extent))
        .collect();
    if labels.is_empty() {
        return vec![points.to_vec()];
    }

    let mut parts = Vec::new();
    let mut part = vec![points[0]];
    for ends @ &[from, to] in points.array_windows() {
        let near = labels
            .iter()
            .filter(|label| label.is_near(Rect::around(ends)));
        let mut hidden: Vec<Range<f32>> = near.filter_map(|label| label.hides(from, to)).collect();
        hidden.sort_by(|a, b| a.start.total_cmp(&b.start));
        for gap in &hidden {
            if gap.start > 0.0 {
                part.push(from.lerp(to, gap.start));
            }
            parts.push(part);
            part = vec![from.lerp(to, gap.end)];
        }
        if hidden.last().is_none_or(|gap| gap.end < 1.0) {
            part.push(to);
        }
    }
    parts.push(part);
    parts.retain(|part| part.len() > 1);
    parts
}
