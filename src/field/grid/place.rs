//! Putting a grid in the plane, and taking parts of it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::frame::MAX_SIDE;
use super::{Curvilinear, Grid, Lattice, Placement, check_count, indices_in};
use crate::error::{Error, Result, require};
use crate::field::Mesh;
use crate::math::{Bounds, Point};

impl Grid<'_> {
    /// Puts the sample in a column and row at `origin + column * column_step + row * row_step`.
    ///
    /// # Errors
    /// If a number is not finite, or the steps are parallel.
    pub fn with_transform(
        self,
        origin: [f64; 2],
        column_step: [f64; 2],
        row_step: [f64; 2],
    ) -> Result<Self> {
        let steps = [column_step, row_step];
        self.placed(Placement::Affine { origin, steps })
    }

    /// Gives each column its x and each row its y. They may be uneven, and may fall.
    ///
    /// # Errors
    /// If an axis has the wrong length, or does not strictly rise or strictly fall.
    pub fn with_axes(mut self, x: &[f64], y: &[f64]) -> Result<Self> {
        let [width, height] = self.stored_size();
        check_axis("x", x, width)?;
        check_axis("y", y, height)?;
        self.frame.first_listed = [self.stored[0].start, self.stored[1].start];
        self.placed(Placement::Axes([x.into(), y.into()]))
    }

    /// Gives each sample its own x and y, in rows, which makes the grid curvilinear. A sample whose
    /// position is not finite is a hole. Give nodata and a mask first, so that the positions of
    /// missing samples do not count toward the [bounds](Self::bounds).
    ///
    /// Cells may be concave, or have no area. Those that fold over their neighbours are left out,
    /// with a notice. Where two sides of the grid have the same positions and values, as round a
    /// ring, lines and bands pass from one to the other.
    ///
    /// ```
    /// # use isopleth::{Grid, Levels};
    /// let x = [0.0, 1.0, 2.0, 0.5, 1.0, 1.5];
    /// let y = [0.0, 0.0, 0.0, 1.0, 1.5, 1.0];
    /// let grid = Grid::new(&[0, 0, 0, 2, 2, 2], 3, 2)?.with_coordinates(&x, &y)?;
    /// let lines = isopleth::lines(&grid, &Levels::list([1.0]))?;
    /// assert_eq!(lines.points(), [[0.25, 0.5], [1.0, 0.75], [1.75, 0.5]]);
    /// # Ok::<(), isopleth::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a slice has the wrong length, or no sample has a position.
    pub fn with_coordinates(self, x: &[f64], y: &[f64]) -> Result<Self> {
        check_count(x.len(), "x coordinates", self.stored_size())?;
        check_count(y.len(), "y coordinates", self.stored_size())?;
        let points = x.iter().zip(y).map(|(&x, &y)| [x, y]).collect();
        let positions = self.positions_at(points);
        self.placed(Placement::Curvilinear(Arc::new(positions)))
    }

    fn positions_at(&self, points: Vec<Point>) -> Curvilinear {
        // Whether a sample is valid must not depend on the positions that these replace.
        let mut unplaced = self.view();
        unplaced.frame.placement = Placement::INDICES;
        let [columns, rows] = self.stored.clone();
        let mut values = vec![0.0; columns.len()];
        let mut of_valid = Bounds::EMPTY;
        for (row, points) in rows.zip(points.chunks(columns.len())) {
            unplaced.fill(row, columns.start, &mut values);
            for (&point, value) in points.iter().zip(&values) {
                if value.is_finite() {
                    of_valid = of_valid.including(point);
                }
            }
        }
        Curvilinear::new(points, self.stored.clone(), of_valid)
    }

    pub(crate) fn placed(mut self, placement: Placement) -> Result<Self> {
        let was_curvilinear = self.is_curvilinear();
        self.frame.placement = placement;
        self.frame.check()?;
        // Only a curvilinear placement can make samples missing.
        let holes_may_differ = was_curvilinear || self.is_curvilinear();
        Ok(if holes_may_differ {
            self.reindexed()
        } else {
            self
        })
    }

    /// Reverses the order of the rows in space, so that row 0 of an unplaced grid is at the top.
    #[must_use]
    pub fn flip_y(mut self) -> Self {
        match &mut self.frame.placement {
            Placement::Affine {
                origin,
                steps: [_, row_step],
            } => {
                let last_row = (self.stored[1].end - 1) as f64;
                *origin = [0, 1].map(|axis| origin[axis] + last_row * row_step[axis]);
                *row_step = row_step.map(|length| -length);
            }
            Placement::Axes([_, y]) => *y = y.iter().rev().copied().collect(),
            Placement::Curvilinear(positions) => {
                let old = positions.clone();
                let mut flipped = self.positions_at(old.flipped_points());
                if let Some(area) = old.crop() {
                    flipped = flipped.cropped(area);
                }
                self.frame.placement = Placement::Curvilinear(Arc::new(flipped));
                return self.reindexed();
            }
        }
        self
    }

    /// Keeps the samples in a rectangle, each side of which moves to the nearest column or row.
    /// Crops that share a side therefore share its samples, and their contours meet exactly. Of a
    /// curvilinear grid, it keeps the cells whose centres are in the rectangle. No sample is
    /// copied.
    ///
    /// # Errors
    /// If no cell is left.
    pub fn crop(mut self, x: RangeInclusive<f64>, y: RangeInclusive<f64>) -> Result<Self> {
        let area = Bounds {
            min: [*x.start(), *y.start()],
            max: [*x.end(), *y.end()],
        };
        self.frame = self.frame.cropped(area)?;
        Ok(self)
    }

    /// Says that this is a block of a larger grid, in which its first sample is at `column` and
    /// `row`. Blocks can be contoured apart and merged: see [`Partial`](crate::Partial).
    ///
    /// Columns and rows are then counted as in the larger grid, so a
    /// [transform](Self::with_transform) is that grid's. Axes, coordinates and a mask are the
    /// block's own.
    ///
    /// # Errors
    /// If the larger grid would have more than 2^27 samples a side.
    pub fn block_at(mut self, column: usize, row: usize) -> Result<Self> {
        for (axis, first) in [column, row].into_iter().enumerate() {
            let stored = self.stored[axis].clone();
            require!(
                first <= MAX_SIDE - stored.len(),
                "a block at column {column} and row {row} reaches past {MAX_SIDE} samples a side"
            );
            let window = &mut self.frame.window[axis];
            *window = first + (window.start - stored.start)..first + (window.end - stored.start);
            self.frame.first_listed[axis] = first;
            self.stored[axis] = first..first + stored.len();
        }
        if let Placement::Curvilinear(positions) = &mut self.frame.placement {
            *positions = Arc::new(positions.moved_to(self.stored.clone()));
        }
        self.frame.check()?;
        Ok(self.reindexed())
    }

    /// Two triangles for each cell.
    pub(crate) fn to_mesh(&self) -> Result<Mesh> {
        let samples = || indices_in(&self.frame.window);
        let points: Vec<Point> = samples().map(|sample| self.frame.sample(sample)).collect();
        let values: Vec<f64> = samples().map(|sample| self.sample_value(sample)).collect();
        let mesh = Mesh::from_curvilinear(&points, &values, self.width(), self.height())?;
        match self.frame.curvilinear().and_then(Curvilinear::crop) {
            Some(Bounds { min, max }) => mesh.crop(min[0]..=max[0], min[1]..=max[1]),
            None => Ok(mesh),
        }
    }
}

fn check_axis(name: &str, axis: &[f64], samples: usize) -> Result<()> {
    if axis.len() != samples {
        let cause = format!(
            "the {name} axis has {} values for {samples} samples",
            axis.len()
        );
        return Err(Error::Data(cause));
    }
    let rises = axis[0] < axis[1];
    for &[first, second] in axis.array_windows() {
        let is_in_order = if rises {
            first < second
        } else {
            first > second
        };
        if !is_in_order {
            return Err(Error::Data(format!(
                "the {name} axis must strictly rise or fall, but {first} is followed by {second}"
            )));
        }
    }
    Ok(())
}
