//! Where the samples of a lattice lie: the map from column and row to output coordinates.

use std::ops::Range;
use std::sync::Arc;

use super::curvilinear::Curvilinear;
use crate::error::{Error, Result, require};
use crate::math::{Bounds, Point, cross, step_between};

/// Edge ids pack a column and a row, and the quadtree needs the bits below them.
pub(crate) const MAX_SIDE: usize = 1 << 27;
/// Areas are products of coordinates, and must not overflow.
const MAX_COORDINATE: f64 = 1e150;
/// If rounding can move a point further than this share of a cell, cells lose their shape.
const COARSEST_ROUNDING: f64 = 1.0 / 16.0;

/// The columns and the rows of a rectangle of samples, or of cells.
pub(crate) type IndexRanges = [Range<usize>; 2];

#[derive(Clone, Debug)]
pub(crate) enum Placement {
    /// `origin + column * steps[0] + row * steps[1]`.
    Affine { origin: Point, steps: [Point; 2] },
    /// The x of each column and the y of each row, strictly rising or falling.
    Axes([Arc<[f64]>; 2]),
    /// A position for each sample.
    Curvilinear(Arc<Curvilinear>),
}

impl Placement {
    /// x is the column, and y the row.
    pub const INDICES: Self = Self::Affine {
        origin: [0.0; 2],
        steps: [[1.0, 0.0], [0.0, 1.0]],
    };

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
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub placement: Placement,
    /// Its samples.
    pub window: IndexRanges,
    /// Steps of the placement to one of this frame: less than one after upsampling.
    pub pitch: f64,
    /// The column and row at which the placement's axes or positions begin. In a block of a larger
    /// grid they are the block's own.
    pub first_listed: [usize; 2],
}

impl Frame {
    pub fn new(placement: Placement, size: [usize; 2]) -> Self {
        Self {
            placement,
            window: size.map(|samples| 0..samples),
            pitch: 1.0,
            first_listed: [0; 2],
        }
    }

    /// `cells` equal cells across `domain`, ending exactly on its sides.
    pub fn across(domain: Bounds, cells: [usize; 2]) -> Self {
        let axes = [0, 1].map(|axis| {
            let length = domain.size()[axis];
            let starts = (0..cells[axis])
                .map(|cell| domain.min[axis] + length * cell as f64 / cells[axis] as f64);
            starts.chain([domain.max[axis]]).collect()
        });
        Self::new(Placement::Axes(axes), cells.map(|count| count + 1))
    }

    /// Samples along each axis.
    pub fn size(&self) -> [usize; 2] {
        [self.window[0].len(), self.window[1].len()]
    }

    /// The columns or rows at which cells start.
    pub fn cell_range(&self, axis: usize) -> Range<usize> {
        self.window[axis].start..self.window[axis].end - 1
    }

    pub fn cell_ranges(&self) -> IndexRanges {
        [self.cell_range(0), self.cell_range(1)]
    }

    pub fn cells(&self) -> u64 {
        self.cell_range(0).len() as u64 * self.cell_range(1).len() as u64
    }

    /// Its positions, if each sample has its own. Columns and rows are then not straight.
    #[inline(always)]
    pub fn curvilinear(&self) -> Option<&Curvilinear> {
        match &self.placement {
            Placement::Curvilinear(positions) => Some(positions),
            _ => None,
        }
    }

    /// The position at a column and row, which need not be whole.
    #[inline(always)]
    pub fn point(&self, index: Point) -> Point {
        let [column, row] = index.map(|index| index * self.pitch);
        match &self.placement {
            Placement::Affine { origin, steps } => {
                [0, 1].map(|axis| origin[axis] + (column * steps[0][axis] + row * steps[1][axis]))
            }
            Placement::Axes([x, y]) => {
                let [first_column, first_row] = self.first_listed.map(|index| index as i64 as f64);
                [
                    along_axis(x, column - first_column),
                    along_axis(y, row - first_row),
                ]
            }
            Placement::Curvilinear(positions) => positions.point([column, row]),
        }
    }

    pub fn sample(&self, [column, row]: [usize; 2]) -> Point {
        self.point([column as f64, row as f64])
    }

    /// The inverse of [`point`](Self::point). Beyond the samples it is continued linearly, or on a
    /// curvilinear frame is NaN.
    #[cfg(feature = "viewer")]
    pub fn index_of(&self, point: Point) -> Point {
        match self.curvilinear() {
            Some(positions) => positions.index_of(point, &self.cell_ranges()),
            None => self.straight_index_of(point),
        }
    }

    /// The inverse of [`point`](Self::point), on a frame whose columns and rows are straight.
    pub fn straight_index_of(&self, point: Point) -> Point {
        let index = match &self.placement {
            Placement::Affine {
                origin,
                steps: [column_step, row_step],
            } => {
                let offset = step_between(*origin, point);
                let cell_area = cross(*column_step, *row_step);
                [
                    cross(offset, *row_step) / cell_area,
                    cross(*column_step, offset) / cell_area,
                ]
            }
            Placement::Axes(axes) => [0, 1].map(|axis| {
                self.first_listed[axis] as f64 + index_on_axis(&axes[axis], point[axis])
            }),
            Placement::Curvilinear(_) => [f64::NAN; 2],
        };
        index.map(|index| index / self.pitch)
    }

    /// The box round the corners of a rectangle of indices.
    pub fn bounds_of(&self, indices: Bounds) -> Bounds {
        Bounds::around(indices.corners().map(|corner| self.point(corner)))
    }

    /// The window, as a rectangle of indices.
    pub fn indices(&self) -> Bounds {
        Bounds {
            min: [0, 1].map(|axis| self.window[axis].start as f64),
            max: [0, 1].map(|axis| (self.window[axis].end - 1) as f64),
        }
    }

    pub fn bounds(&self) -> Bounds {
        match self.curvilinear() {
            Some(positions) => positions.bounds_of(&self.window),
            None => self.bounds_of(self.indices()),
        }
    }

    /// The change of position from a cell's column to the next, and from its row to the next.
    pub fn steps(&self, cell: [usize; 2]) -> [Point; 2] {
        let steps = match &self.placement {
            Placement::Affine { steps, .. } => *steps,
            Placement::Axes(axes) => {
                let [width, height] = [0, 1].map(|axis| {
                    let index = (cell[axis] as f64 * self.pitch) as usize;
                    let listed = index.saturating_sub(self.first_listed[axis]);
                    let first = listed.min(axes[axis].len() - 2);
                    axes[axis][first + 1] - axes[axis][first]
                });
                [[width, 0.0], [0.0, height]]
            }
            Placement::Curvilinear(positions) => positions.steps(cell),
        };
        steps.map(|step| step.map(|length| length * self.pitch))
    }

    /// Whether left and right are swapped between indices and output.
    pub fn is_mirrored(&self) -> bool {
        if let Some(positions) = self.curvilinear() {
            return positions.is_mirrored();
        }
        // Scaled to about 1, the steps' product cannot underflow.
        let scaled = |step: Point| step.map(|length| length / step[0].abs().max(step[1].abs()));
        let [column_step, row_step] = self.steps([0, 0]).map(scaled);
        cross(column_step, row_step) < 0.0
    }

    /// The most that rounding a position can move it, in cells.
    pub fn rounding(&self) -> f64 {
        let of_positions = match &self.placement {
            Placement::Affine {
                origin,
                steps: [column_step, row_step],
            } => {
                // A sum is as coarse as its largest term, even where the terms cancel.
                let ulp = self.bounds().including(*origin).ulp();
                let blur = blurred_area(*column_step, ulp).max(blurred_area(*row_step, ulp));
                blur / cross(*column_step, *row_step).abs()
            }
            Placement::Axes([x, y]) => {
                let ulp = self.bounds().ulp();
                (ulp[0] / least_step(x)).max(ulp[1] / least_step(y))
            }
            Placement::Curvilinear(positions) => positions.rounding(),
        };
        let [of_columns, of_rows] = self.indices().ulp();
        of_positions / self.pitch + of_columns.max(of_rows)
    }

    pub fn check(&self) -> Result<()> {
        let Bounds { min, max } = self.bounds();
        if !min
            .iter()
            .chain(&max)
            .all(|coordinate| coordinate.abs() < MAX_COORDINATE)
        {
            let cause = format!("coordinates must be finite numbers below {MAX_COORDINATE:e}");
            return Err(Error::Data(cause));
        }
        if self.rounding() < COARSEST_ROUNDING {
            return Ok(());
        }
        let cause = "the cells have no area, or are too small to tell apart at these coordinates \
                     in double precision";
        Err(Error::Data(cause.into()))
    }

    /// The part in a rectangle, as [`Grid::crop`](super::Grid::crop) describes it.
    pub fn cropped(&self, area: Bounds) -> Result<Self> {
        require!(
            area.min[0] < area.max[0] && area.min[1] < area.max[1],
            "a crop must run from a lesser to a greater coordinate"
        );
        let mut frame = self.clone();
        if let Some(positions) = self.curvilinear() {
            let cropped = positions.cropped(area);
            frame.window = cropped.window_of_kept_cells(&self.cell_ranges());
            frame.placement = Placement::Curvilinear(Arc::new(cropped));
        } else {
            let wanted = self.indices_within(area);
            frame.window = [0, 1].map(|axis| {
                wanted.min[axis].round() as usize..wanted.max[axis].round() as usize + 1
            });
        }
        let Bounds { min, max } = self.bounds();
        require!(
            frame.cells() > 0,
            "the crop leaves no cell; the data covers x {}:{}, y {}:{}",
            min[0],
            max[0],
            min[1],
            max[1]
        );
        Ok(frame)
    }

    /// A window with every cell that reaches into `area`, and at least one cell.
    #[cfg(feature = "viewer")]
    pub fn window_covering(&self, area: Bounds) -> IndexRanges {
        if let Some(positions) = self.curvilinear() {
            return positions.window_covering(area, &self.cell_ranges());
        }
        let wanted = self.indices_within(area);
        [0, 1].map(|axis| {
            let first = (wanted.min[axis] as usize).min(self.cell_range(axis).end - 1);
            let last = (wanted.max[axis].ceil() as usize).max(first + 1);
            first..last + 1
        })
    }

    /// The indices round the part of `area` that is in a frame whose columns and rows are straight.
    fn indices_within(&self, area: Bounds) -> Bounds {
        let clamp = |point: Point, Bounds { min, max }: Bounds| {
            [0, 1].map(|axis| point[axis].clamp(min[axis], max[axis]))
        };
        Bounds::around(area.corners().map(|corner| {
            let index = self.straight_index_of(clamp(corner, self.bounds()));
            clamp(index, self.indices())
        }))
    }
}

/// The area that a step sweeps when it is moved by an ulp on each axis.
#[inline(always)]
pub(super) fn blurred_area(step: Point, ulp: [f64; 2]) -> f64 {
    ulp[0] * step[1].abs() + ulp[1] * step[0].abs()
}

fn least_step(axis: &[f64]) -> f64 {
    axis.windows(2)
        .map(|pair| (pair[1] - pair[0]).abs())
        .fold(f64::INFINITY, f64::min)
}

/// Linear between an axis's values, and never past the next one however it rounds.
#[inline]
fn along_axis(axis: &[f64], index: f64) -> f64 {
    let first = (index as usize).min(axis.len() - 2);
    let [from, to] = [axis[first], axis[first + 1]];
    let t = index - first as f64;
    let value = from + t * (to - from);
    let overshoots = (value > to) == (from < to);
    if t == 1.0 || overshoots { to } else { value }
}

fn index_on_axis(axis: &[f64], value: f64) -> f64 {
    let rises = axis[0] < axis[1];
    let passed = axis.partition_point(|&other| (other <= value) == rises);
    let first = passed.clamp(1, axis.len() - 1) - 1;
    first as f64 + (value - axis[first]) / (axis[first + 1] - axis[first])
}
