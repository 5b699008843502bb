//! The shape of one cell of a curvilinear grid.

use super::frame::blurred_area;
use crate::math::{Point, cross, step_between};

/// A turn within this many times its rounding error of zero has no sure direction.
const TURN_NOISE: f64 = 4.0;

/// What a cell's four positions make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CellShape {
    /// Convex, and far wider than rounding. It is contoured just as a rectangle is.
    Regular,
    /// Convex, but with a corner so flat or a side so short that rounding matters, as at a pole.
    Thin,
    /// Simple, but with one corner that points inward.
    Concave { inward_corner: u8 },
    /// Twisted or inside out, so that it lies over other cells.
    Folded,
    /// A corner has no position.
    Unplaced,
    /// Left out by a crop.
    Cropped,
}

/// How a cell's outline turns at each corner.
pub(super) struct Turns {
    /// Twice the area of the triangle at each corner; positive for a left turn.
    areas: [f64; 4],
    /// How much of that rounding the corners could account for.
    blur: f64,
}

impl Turns {
    #[inline(always)]
    pub fn new(corners: [Point; 4], ulp: [f64; 2]) -> Self {
        let sides = [0, 1, 2, 3].map(|k| step_between(corners[k], corners[(k + 1) % 4]));
        Self {
            areas: [0, 1, 2, 3].map(|k| cross(sides[(k + 3) % 4], sides[k])),
            blur: sides
                .map(|side| blurred_area(side, ulp))
                .into_iter()
                .sum::<f64>()
                / 2.0,
        }
    }

    /// Twice the cell's area, positive if its corners run counter-clockwise. NaN if it is unplaced.
    #[inline(always)]
    pub fn twice_area(&self) -> f64 {
        self.areas[0] + self.areas[2]
    }

    #[inline(always)]
    pub fn blur(&self) -> f64 {
        self.blur
    }

    /// The shape, in a grid whose cells run clockwise if `mirrored`. In a regular cell, rounding
    /// moves a point by at most the share `rounding` of its width.
    #[inline(always)]
    pub fn shape(&self, mirrored: bool, rounding: f64) -> CellShape {
        let turns = self.areas.map(|area| if mirrored { -area } else { area });
        if turns.iter().all(|&turn| turn * rounding > self.blur) {
            return CellShape::Regular;
        }
        if self.twice_area().is_nan() {
            return CellShape::Unplaced;
        }
        let noise = TURN_NOISE * self.blur;
        let Some(inward) = (0..4).find(|&corner| turns[corner] < -noise) else {
            return CellShape::Thin;
        };
        if (1..4).all(|step| turns[(inward + step) % 4] > 0.0) {
            CellShape::Concave {
                inward_corner: inward as u8,
            }
        } else {
            CellShape::Folded
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The unit square with its third corner moved.
    fn shape_with(third: Point, mirrored: bool) -> CellShape {
        let corners = [[0.0, 0.0], [1.0, 0.0], third, [0.0, 1.0]];
        Turns::new(corners, [f64::EPSILON; 2]).shape(mirrored, 1e-12)
    }

    #[test]
    fn a_corner_pushed_across_its_cell_flattens_dents_and_then_folds_it() {
        assert_eq!(shape_with([1.0, 1.0], false), CellShape::Regular);
        assert_eq!(shape_with([0.5, 0.5], false), CellShape::Thin);
        assert_eq!(shape_with([0.0, 1.0], false), CellShape::Thin);
        assert_eq!(
            shape_with([0.2, 0.2], false),
            CellShape::Concave { inward_corner: 2 }
        );
        assert_eq!(shape_with([-0.5, 0.5], false), CellShape::Folded);
        assert_eq!(shape_with([1.0, 1.0], true), CellShape::Folded);
        assert_eq!(shape_with([f64::NAN, 1.0], false), CellShape::Unplaced);
    }
}
