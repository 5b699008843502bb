//! A curvilinear grid to a mesh.

use super::Mesh;
use crate::error::{Error, Result};
use crate::field::check_size;
use crate::math::{Point, orient};

impl Mesh {
    /// A curvilinear grid: `height` rows of `width` nodes, each with its own position. Each cell is
    /// two triangles, and a concave one is cut along the diagonal that lies inside it.
    ///
    /// # Errors
    /// If the lengths do not fit the size, or cells overlap.
    pub fn from_curvilinear(
        points: &[[f64; 2]],
        values: &[f64],
        width: usize,
        height: usize,
    ) -> Result<Self> {
        check_size([width, height])?;
        if width.checked_mul(height) != Some(points.len()) || points.len() != values.len() {
            return Err(Error::Data(format!(
                "{} points and {} values do not make a grid of {width} by {height}",
                points.len(),
                values.len()
            )));
        }

        // A node with no position is a hole.
        let mut placed_points = points.to_vec();
        let mut values = values.to_vec();
        for (point, value) in placed_points.iter_mut().zip(&mut values) {
            if !point.iter().all(|coordinate| coordinate.is_finite()) {
                *point = [0.0; 2];
                *value = f64::NAN;
            }
        }

        let mut triangles = Vec::with_capacity(2 * (width - 1) * (height - 1));
        for row in 0..height - 1 {
            for column in 0..width - 1 {
                let first = row * width + column;
                let nodes = [first, first + 1, first + width + 1, first + width];
                let corners = nodes.map(|node| points[node]);
                let has_value = nodes.map(|node| values[node].is_finite());
                for half in CellDiagonal::choose(corners, has_value).halves() {
                    triangles.push(half.map(|corner| nodes[corner] as u32));
                }
            }
        }
        Self::new(&placed_points, &values, &triangles)
    }
}

/// A way to cut a cell in two.
#[derive(Clone, Copy)]
enum CellDiagonal {
    /// From corner 0 to corner 2.
    Rising,
    /// From corner 1 to corner 3.
    Falling,
}

/// Where a diagonal lies in its cell.
#[derive(Clone, Copy)]
enum DiagonalCourse {
    Inside,
    Outside,
    /// Along the cell's outline, or unknown because a corner has no position.
    Neither,
}

impl CellDiagonal {
    fn choose(corners: [Point; 4], has_value: [bool; 4]) -> Self {
        use DiagonalCourse::{Inside, Neither, Outside};

        match (Self::Rising.course(corners), Self::Falling.course(corners)) {
            // A concave cell leaves no choice.
            (Inside, Outside) => Self::Rising,
            (Outside, Inside) => Self::Falling,
            // Avoiding a missing corner lets the other three keep their triangle.
            _ if !has_value[0] || !has_value[2] => Self::Falling,
            _ if !has_value[1] || !has_value[3] => Self::Rising,
            // A cut past a flat corner would leave a slit there, at which lines would end.
            (Neither, Inside) => Self::Falling,
            _ => Self::Rising,
        }
    }

    /// The corners of the two triangles.
    fn halves(self) -> [[usize; 3]; 2] {
        match self {
            Self::Rising => [[0, 1, 2], [0, 2, 3]],
            Self::Falling => [[1, 2, 3], [1, 3, 0]],
        }
    }

    /// A diagonal is inside if both its triangles are wound the same way.
    fn course(self, corners: [Point; 4]) -> DiagonalCourse {
        let turn = |[a, b, c]: [usize; 3]| orient(corners[a], corners[b], corners[c]);
        let turns = self.halves().map(turn);
        if turns.iter().any(|&turn| turn == 0.0 || !turn.is_finite()) {
            DiagonalCourse::Neither
        } else if (turns[0] > 0.0) == (turns[1] > 0.0) {
            DiagonalCourse::Inside
        } else {
            DiagonalCourse::Outside
        }
    }
}
