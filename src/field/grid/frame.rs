//! Where the samples of a lattice lie: the map from (column, row) to output coordinates.

use std::ops::Range;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::math::{Bounds, Point};

/// Edge names pack a column and a row, and the quadtree needs the bits below them.
pub(crate) const MAX_SIDE: usize = 1 << 27;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Placement {
    /// `origin + column * steps[0] + row * steps[1]`.
    Affine { origin: Point, steps: [Point; 2] },
    /// The x of each column and the y of each row, strictly rising or falling.
    Axes([Arc<[f64]>; 2]),
}

impl Placement {
    /// For an image with no position: its first row is at the top.
    #[cfg(feature = "io")]
    pub fn of_image(height: usize) -> Self {
        Self::Affine {
            origin: [0.0, height as f64 - 1.0],
            steps: [[1.0, 0.0], [0.0, -1.0]],
        }
    }
}

/// A window of a lattice. Indices are always those of the whole, so a window gives the same bits.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Frame {
    pub placement: Placement,
    /// The columns and the rows.
    pub window: [Range<usize>; 2],
    /// Steps of the placement to one of this frame: less than one after upsampling.
    pub pitch: f64,
}

impl Frame {
    pub fn new(placement: Placement, size: [usize; 2]) -> Self {
        Self {
            placement,
            window: size.map(|n| 0..n),
            pitch: 1.0,
        }
    }

    /// `cells` equal cells across `domain`, ending exactly on its sides.
    pub fn across(domain: Bounds, cells: [usize; 2]) -> Self {
        let axis = |k: usize| {
            let (n, min, max) = (cells[k], domain.min[k], domain.max[k]);
            (0..=n)
                .map(|i| {
                    if i == n {
                        max
                    } else {
                        min + (max - min) * i as f64 / n as f64
                    }
                })
                .collect()
        };
        Self::new(Placement::Axes([axis(0), axis(1)]), cells.map(|n| n + 1))
    }

    /// Samples along each axis.
    pub fn size(&self) -> [usize; 2] {
        [self.window[0].len(), self.window[1].len()]
    }

    /// The columns or rows at which cells start.
    pub fn cell_range(&self, axis: usize) -> Range<usize> {
        self.window[axis].start..self.window[axis].end - 1
    }

    pub fn cells(&self) -> u64 {
        self.cell_range(0).len() as u64 * self.cell_range(1).len() as u64
    }

    #[inline(always)]
    pub fn point(&self, index: Point) -> Point {
        let [u, v] = index.map(|i| i * self.pitch);
        match &self.placement {
            Placement::Affine { origin, steps } => {
                [0, 1].map(|k| origin[k] + (u * steps[0][k] + v * steps[1][k]))
            }
            Placement::Axes([x, y]) => [along(x, u), along(y, v)],
        }
    }

    pub fn sample(&self, [column, row]: [usize; 2]) -> Point {
        self.point([column as f64, row as f64])
    }

    /// The inverse of [`point`](Self::point), continued linearly beyond the samples.
    pub fn index_of(&self, point: Point) -> Point {
        match &self.placement {
            Placement::Affine {
                origin,
                steps: [a, b],
            } => {
                let [x, y] = [point[0] - origin[0], point[1] - origin[1]];
                [x * b[1] - y * b[0], y * a[0] - x * a[1]]
                    .map(|cross| cross / (a[0] * b[1] - a[1] * b[0]))
            }
            Placement::Axes(axes) => [0, 1].map(|k| {
                let (axis, value) = (&axes[k], point[k]);
                let i = axis
                    .partition_point(|&v| (v <= value) == (axis[0] < axis[1]))
                    .clamp(1, axis.len() - 1)
                    - 1;
                i as f64 + (value - axis[i]) / (axis[i + 1] - axis[i])
            }),
        }
        .map(|i| i / self.pitch)
    }

    /// The box round a rectangle of indices.
    pub fn bounds_of(&self, indices: Bounds) -> Bounds {
        Bounds::around(indices.corners().map(|corner| self.point(corner)))
    }

    pub fn indices(&self) -> Bounds {
        Bounds {
            min: [0, 1].map(|k| self.window[k].start as f64),
            max: [0, 1].map(|k| (self.window[k].end - 1) as f64),
        }
    }

    pub fn bounds(&self) -> Bounds {
        self.bounds_of(self.indices())
    }

    /// The change of position from one column, and from one row, to the next.
    pub fn steps(&self, cell: [usize; 2]) -> [Point; 2] {
        match &self.placement {
            Placement::Affine { steps, .. } => *steps,
            Placement::Axes(axes) => {
                let [dx, dy] = [0, 1].map(|k| {
                    let i = ((cell[k] as f64 * self.pitch) as usize).min(axes[k].len() - 2);
                    axes[k][i + 1] - axes[k][i]
                });
                [[dx, 0.0], [0.0, dy]]
            }
        }
        .map(|step| step.map(|v| v * self.pitch))
    }

    /// Whether left and right are swapped between indices and output.
    pub fn is_mirrored(&self) -> bool {
        let [a, b] = self
            .steps([0, 0])
            .map(|step| step.map(|v| v / step[0].abs().max(step[1].abs())));
        a[0] * b[1] < a[1] * b[0]
    }

    /// The most that rounding a position can move it, in cells.
    pub fn rounding(&self) -> f64 {
        let ulp = match &self.placement {
            // A sum is as coarse as its largest term, even where the terms cancel.
            Placement::Affine { origin, .. } => self.bounds().including(*origin).ulp(),
            Placement::Axes(_) => self.bounds().ulp(),
        };
        let in_cells = match &self.placement {
            Placement::Affine { steps: [a, b], .. } => {
                let across = |step: &Point| ulp[0] * step[1].abs() + ulp[1] * step[0].abs();
                across(a).max(across(b)) / (a[0] * b[1] - a[1] * b[0]).abs()
            }
            Placement::Axes(axes) => {
                let finest = |k: usize| {
                    axes[k]
                        .windows(2)
                        .map(|pair| ulp[k] / (pair[1] - pair[0]).abs())
                        .fold(0.0, f64::max)
                };
                finest(0).max(finest(1))
            }
        };
        let [columns, rows] = self.indices().ulp();
        in_cells / self.pitch + columns.max(rows)
    }

    pub fn check(&self) -> Result<()> {
        let Bounds { min, max } = self.bounds();
        if !min.iter().chain(&max).all(|v| v.abs() < 1e150) {
            return Err(Error::Data(
                "coordinates must be finite numbers below 1e150".into(),
            ));
        }
        if self.rounding() < 1.0 / 16.0 {
            return Ok(());
        }
        Err(Error::Data(
            "the cells have no area, or are too small to tell apart at these coordinates in double precision".into(),
        ))
    }
}

#[inline]
fn along(axis: &[f64], index: f64) -> f64 {
    let i = (index as usize).min(axis.len() - 2);
    let (a, b, t) = (axis[i], axis[i + 1], index - i as f64);
    let value = a + t * (b - a);
    if t == 1.0 || (value > b) == (a < b) {
        b
    } else {
        value
    }
}
