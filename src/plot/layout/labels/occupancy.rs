//! Which line passes through each small square of the plot.

use glam::Vec2;

use super::Label;
use crate::plot::paths::Paths;
use crate::plot::scene::Rect;

/// Squares to the height of the type: enough to tell a line through a label from one beside it.
const SQUARES_A_TYPE_SIZE: f32 = 6.0;
/// Labels keep this share of the type size away from the frame.
const INSET: f32 = 0.4;
/// A segment is marked at this many points to a square, so that it skips few.
const MARKS_A_SQUARE: f32 = 1.5;
/// Bounds the work on a segment that runs far outside a view that is zoomed in.
const MOST_MARKS: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Occupant(u32);

impl Occupant {
    const NOBODY: Self = Self(0);
    /// More than one line, or the edge of the data.
    const SEVERAL: Self = Self(u32::MAX);

    pub fn line(index: usize) -> Self {
        Self(index as u32 + 1)
    }

    fn leaves_room_for(self, other: Self) -> bool {
        self == Self::NOBODY || self == other
    }
}

pub(super) struct Occupancy {
    origin: Vec2,
    square_side: f32,
    columns: usize,
    rows: usize,
    occupants: Vec<Occupant>,
}

impl Occupancy {
    pub fn new(paths: &Paths, type_size: f32, area: Rect) -> Self {
        let origin = area.min + INSET * type_size;
        let square_side = type_size / SQUARES_A_TYPE_SIZE;
        let squares = (area.max - origin - INSET * type_size) / square_side;
        let [columns, rows] = squares.to_array().map(|count| count as usize);
        let mut occupancy = Self {
            origin,
            square_side,
            columns,
            rows,
            occupants: vec![Occupant::NOBODY; columns * rows],
        };
        for (index, line) in paths.lines.iter().enumerate() {
            occupancy.mark(&line.points, Occupant::line(index));
        }
        for boundary in paths.boundaries.iter().flatten() {
            occupancy.mark(boundary, Occupant::SEVERAL);
        }
        occupancy
    }

    fn index(&self, point: Vec2) -> Option<usize> {
        let square = (point - self.origin) / self.square_side;
        let column = square.x as usize;
        let row = square.y as usize;
        let is_inside = square.min_element() >= 0.0 && column < self.columns && row < self.rows;
        is_inside.then(|| row * self.columns + column)
    }

    fn mark(&mut self, points: &[Vec2], newcomer: Occupant) {
        for &[from, to] in points.array_windows() {
            let wanted = from.distance(to) / self.square_side * MARKS_A_SQUARE;
            let marks = (wanted as usize).min(MOST_MARKS) + 1;
            for mark in 0..marks {
                let Some(index) = self.index(from.lerp(to, mark as f32 / marks as f32)) else {
                    continue;
                };
                let occupant = &mut self.occupants[index];
                *occupant = if occupant.leaves_room_for(newcomer) {
                    newcomer
                } else {
                    Occupant::SEVERAL
                };
            }
        }
    }

    /// The share of a label that lines other than its own cross. `None` if that is above `limit`,
    /// or the label is not all inside the plot.
    pub fn clutter(&self, label: &Label, own_line: Occupant, limit: f32) -> Option<f32> {
        let steps = (2.0 * label.half / self.square_side).ceil();
        let share_of_each = (steps + 1.0).element_product().recip();
        let mut share = 0.0;
        for row in 0..=steps.y as usize {
            for column in 0..=steps.x as usize {
                let local = (2.0 * Vec2::new(column as f32, row as f32) / steps - 1.0) * label.half;
                let occupant = self.occupants[self.index(label.pixel(local))?];
                if !occupant.leaves_room_for(own_line) {
                    share += share_of_each;
                }
            }
            if share > limit {
                return None;
            }
        }
        Some(share)
    }
}
