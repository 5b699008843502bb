//! The positions of a grid whose every sample has its own x and y.

use std::sync::Arc;

use rayon::prelude::*;

use super::cell_shape::{CellShape, Turns};
use super::frame::IndexRanges;
use crate::math::{Bounds, Point, lerp, orient, step_between};

/// A cell may be this many times thinner than the grid's mean and still count as regular. The
/// thinnest regular cell sets how near a corner every crossing must be to get an exact test.
const THINNEST_REGULAR: f64 = 256.0;
/// Beyond this share of a cell's width, rounding puts a tenth of all crossings that near.
const COARSEST_REGULAR: f64 = 4e-5;

/// Positions and cell shapes. Columns and rows are those of the frame.
#[derive(Clone)]
pub(crate) struct Curvilinear {
    /// In rows. NaN for a sample that has no position.
    points: Arc<Vec<Point>>,
    /// The samples that they are for.
    window: IndexRanges,
    /// In rows of cells.
    shapes: Vec<CellShape>,
    is_all_regular: bool,
    mirrored: bool,
    rounding: f64,
    bounds: Bounds,
    /// The rectangle that the centres of the kept cells are in.
    crop: Option<Bounds>,
}

/// Sums over all the cells that have a position.
#[derive(Default)]
struct CellTotals {
    /// Counter-clockwise cells, less clockwise ones.
    net_direction: i64,
    twice_area: f64,
    blur: f64,
}

impl Curvilinear {
    /// `points` has the rows of `window`. A coordinate that is not finite means no position.
    ///
    /// Files often have nonsense for the position of a missing sample, so only the box round the
    /// valid ones, `of_valid`, counts toward the grid's bounds and precision.
    pub fn new(mut points: Vec<Point>, window: IndexRanges, of_valid: Bounds) -> Self {
        for point in &mut points {
            if !(point[0].is_finite() && point[1].is_finite()) {
                *point = [f64::NAN; 2];
            }
        }
        let mut positions = Self {
            bounds: narrowed(Bounds::around(points.iter().copied()), of_valid),
            points: Arc::new(points),
            window,
            shapes: Vec::new(),
            is_all_regular: false,
            mirrored: false,
            rounding: 0.0,
            crop: None,
        };
        positions.classify_cells();
        positions
    }

    fn classify_cells(&mut self) {
        let totals = self.cell_totals();
        self.mirrored = totals.net_direction < 0;
        let mean_rounding = totals.blur / totals.twice_area;
        self.rounding = (THINNEST_REGULAR * mean_rounding).min(COARSEST_REGULAR);

        let ulp = self.bounds.ulp();
        let [columns, rows] = self.cell_ranges();
        let mut shapes = vec![CellShape::Regular; columns.len() * rows.len()];
        shapes
            .par_chunks_mut(columns.len())
            .zip(rows)
            .for_each(|(shapes, row)| {
                for (shape, corners) in shapes.iter_mut().zip(self.cells_along(row)) {
                    *shape = Turns::new(corners, ulp).shape(self.mirrored, self.rounding);
                }
            });
        self.is_all_regular = shapes.iter().all(|&shape| shape == CellShape::Regular);
        self.shapes = shapes;
    }

    fn cell_totals(&self) -> CellTotals {
        let ulp = self.bounds.ulp();
        let of_row = |row: usize| {
            let mut totals = CellTotals::default();
            for corners in self.cells_along(row) {
                let turns = Turns::new(corners, ulp);
                let is_in_bounds = corners.iter().all(|&corner| self.bounds.contains(corner));
                if !is_in_bounds || !turns.twice_area().is_normal() {
                    continue;
                }
                totals.net_direction += if turns.twice_area() > 0.0 { 1 } else { -1 };
                totals.twice_area += turns.twice_area().abs();
                totals.blur += turns.blur();
            }
            totals
        };
        let [_, rows] = self.cell_ranges();
        // Summed in order, so that the result does not depend on the number of threads.
        let by_row: Vec<CellTotals> = rows.into_par_iter().map(of_row).collect();
        CellTotals {
            net_direction: by_row.iter().map(|row| row.net_direction).sum(),
            twice_area: by_row.iter().map(|row| row.twice_area).sum(),
            blur: by_row.iter().map(|row| row.blur).sum(),
        }
    }

    /// The corners of each cell in a row.
    fn cells_along(&self, row: usize) -> impl Iterator<Item = [Point; 4]> + '_ {
        let cells = self
            .row(row)
            .array_windows()
            .zip(self.row(row + 1).array_windows());
        cells.map(|(&[a, b], &[d, c])| [a, b, c, d])
    }

    fn cell_ranges(&self) -> IndexRanges {
        self.window
            .clone()
            .map(|samples| samples.start..samples.end - 1)
    }

    fn row(&self, row: usize) -> &[Point] {
        let width = self.window[0].len();
        &self.points[(row - self.window[1].start) * width..][..width]
    }

    /// The same positions, as those of another window of the same size.
    pub fn moved_to(&self, window: IndexRanges) -> Self {
        Self {
            window,
            ..self.clone()
        }
    }

    /// The positions with the rows in reverse order.
    pub fn flipped_points(&self) -> Vec<Point> {
        let rows = self.window[1].clone().rev();
        rows.flat_map(|row| self.row(row)).copied().collect()
    }

    #[inline(always)]
    pub fn sample(&self, [column, row]: [usize; 2]) -> Point {
        let [columns, rows] = &self.window;
        self.points[(row - rows.start) * columns.len() + (column - columns.start)]
    }

    /// Counter-clockwise in indices, from the least column and row.
    #[inline(always)]
    pub fn corners(&self, [column, row]: [usize; 2]) -> [Point; 4] {
        let corners = [
            [column, row],
            [column + 1, row],
            [column + 1, row + 1],
            [column, row + 1],
        ];
        corners.map(|corner| self.sample(corner))
    }

    #[inline(always)]
    pub fn shape(&self, [column, row]: [usize; 2]) -> CellShape {
        let [columns, rows] = &self.window;
        self.shapes[(row - rows.start) * (columns.len() - 1) + (column - columns.start)]
    }

    /// A point inside a cell from which all its corners can be seen.
    pub fn centre(&self, cell: [usize; 2]) -> Point {
        let corners = self.corners(cell);
        let middle_of_diagonal = |from: usize| lerp(corners[from], corners[from + 2], 0.5);
        match self.shape(cell) {
            CellShape::Concave { inward_corner } => {
                middle_of_diagonal(usize::from(inward_corner) % 2)
            }
            _ => lerp(middle_of_diagonal(0), middle_of_diagonal(1), 0.5),
        }
    }

    /// Bilinear between the samples.
    #[inline(never)]
    pub(super) fn point(&self, index: Point) -> Point {
        let [column, row] = index.map(|index| index as usize);
        let across = index[0] - column as f64;
        let up = index[1] - row as f64;
        // The next sample may not exist, or may have no position.
        let along_row = |row: usize| match self.sample([column, row]) {
            start if across == 0.0 => start,
            start => lerp(start, self.sample([column + 1, row]), across),
        };
        if up == 0.0 {
            along_row(row)
        } else {
            lerp(along_row(row), along_row(row + 1), up)
        }
    }

    /// A cell's sides from its first corner. A cell beyond the grid stands for the nearest one.
    pub(super) fn steps(&self, cell: [usize; 2]) -> [Point; 2] {
        let cells = self.cell_ranges();
        let nearest = [0, 1].map(|axis| cell[axis].clamp(cells[axis].start, cells[axis].end - 1));
        let [first, right, _, up] = self.corners(nearest);
        [step_between(first, right), step_between(first, up)]
    }

    pub fn is_all_regular(&self) -> bool {
        self.is_all_regular
    }

    /// Whether most cells run clockwise.
    pub(super) fn is_mirrored(&self) -> bool {
        self.mirrored
    }

    /// The most that rounding can move a position in a regular cell, as a share of its width.
    pub(super) fn rounding(&self) -> f64 {
        self.rounding
    }

    pub(super) fn crop(&self) -> Option<Bounds> {
        self.crop
    }

    pub(super) fn bounds_of(&self, window: &IndexRanges) -> Bounds {
        if *window == self.window {
            return self.bounds;
        }
        let of_window = Bounds::around(indices_in(window).map(|sample| self.sample(sample)));
        narrowed(of_window, self.bounds)
    }

    /// Whether the three corners other than `missing` make a triangle that lies over no other cell.
    pub fn has_triangle(&self, cell: [usize; 2], missing: usize) -> bool {
        let corners = self.corners(cell);
        let triangle = [1, 2, 3].map(|step| corners[(missing + step) % 4]);
        let direction = if self.mirrored { -1.0 } else { 1.0 };
        let turn = |a: Point, b: Point, c: Point| direction * orient(a, b, c);
        match self.shape(cell) {
            CellShape::Regular => true,
            CellShape::Cropped => false,
            _ if turn(triangle[0], triangle[1], triangle[2]) < 0.0 => false,
            // Without its inward corner the cell grows, perhaps over that corner's other
            // neighbours.
            CellShape::Concave { inward_corner } if usize::from(inward_corner) == missing => {
                let is_inside = |point: Point| {
                    (0..3).all(|k| turn(triangle[k], triangle[(k + 1) % 3], point) > 0.0)
                };
                let corner = [
                    cell[0] + usize::from(missing == 1 || missing == 2),
                    cell[1] + missing / 2,
                ];
                !self.neighbours(corner).any(is_inside)
            }
            _ => true,
        }
    }

    /// The positions of the up to eight samples round one.
    fn neighbours(&self, sample: [usize; 2]) -> impl Iterator<Item = Point> + '_ {
        let around = [0, 1].map(|axis| {
            let held = &self.window[axis];
            sample[axis].saturating_sub(1).max(held.start)..(sample[axis] + 2).min(held.end)
        });
        let others = indices_in(&around).filter(move |&other| other != sample);
        others.map(|other| self.sample(other))
    }

    /// Keeps the cells whose centres are in `area`, its lower limits included and its upper ones
    /// not.
    pub(super) fn cropped(&self, area: Bounds) -> Self {
        let mut cropped = self.clone();
        let mut of_kept = Bounds::EMPTY;
        for (shape, cell) in cropped
            .shapes
            .iter_mut()
            .zip(indices_in(&self.cell_ranges()))
        {
            let of_cell = Bounds::around(self.corners(cell));
            let centre = of_cell.centre();
            if !(0..2).all(|axis| (area.min[axis]..area.max[axis]).contains(&centre[axis])) {
                *shape = CellShape::Cropped;
                cropped.is_all_regular = false;
            }
            if *shape != CellShape::Cropped {
                of_kept = of_kept.union(of_cell);
            }
        }
        cropped.bounds = narrowed(of_kept, self.bounds);
        cropped.crop = Some(narrowed(area, self.crop.unwrap_or(area)));
        cropped
    }

    /// The least window with all of `cells` that are not cropped. It may have no cell.
    pub(super) fn window_of_kept_cells(&self, cells: &IndexRanges) -> IndexRanges {
        let kept = indices_in(cells).filter(|&cell| self.shape(cell) != CellShape::Cropped);
        window_around(kept).unwrap_or([0..1, 0..1])
    }
}

/// Finding the cells at a place, which takes a search of them all.
#[cfg(feature = "viewer")]
impl Curvilinear {
    fn cells_meeting(&self, area: Bounds, cells: &IndexRanges) -> impl Iterator<Item = [usize; 2]> {
        indices_in(cells).filter(move |&cell| {
            let Bounds { min, max } = Bounds::around(self.corners(cell));
            (0..2).all(|axis| min[axis] <= area.max[axis] && area.min[axis] <= max[axis])
        })
    }

    pub(super) fn window_covering(&self, area: Bounds, cells: &IndexRanges) -> IndexRanges {
        let first_cell = || cells.clone().map(|cells| cells.start..cells.start + 2);
        window_around(self.cells_meeting(area, cells)).unwrap_or_else(first_cell)
    }

    /// Linear on the four triangles round a cell's centre. NaN outside all cells.
    pub(super) fn index_of(&self, point: Point, cells: &IndexRanges) -> Point {
        const CORNER_INDICES: [Point; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        for cell in self.cells_meeting(Bounds::around([point]), cells) {
            if matches!(self.shape(cell), CellShape::Folded | CellShape::Cropped) {
                continue;
            }
            let corners = self.corners(cell);
            let centre = self.centre(cell);
            for from in 0..4 {
                let to = (from + 1) % 4;
                let whole = orient(centre, corners[from], corners[to]);
                let from_weight = orient(centre, point, corners[to]) / whole;
                let to_weight = orient(centre, corners[from], point) / whole;
                if from_weight >= 0.0 && to_weight >= 0.0 && from_weight + to_weight <= 1.0 {
                    return [0, 1].map(|axis| {
                        let toward = |corner: usize| CORNER_INDICES[corner][axis] - 0.5;
                        cell[axis] as f64
                            + 0.5
                            + from_weight * toward(from)
                            + to_weight * toward(to)
                    });
                }
            }
        }
        [f64::NAN; 2]
    }
}

/// The part of `bounds` within `limit`, unless that has no area.
fn narrowed(bounds: Bounds, limit: Bounds) -> Bounds {
    let min = [0, 1].map(|axis| bounds.min[axis].max(limit.min[axis]));
    let max = [0, 1].map(|axis| bounds.max[axis].min(limit.max[axis]));
    if min[0] < max[0] && min[1] < max[1] {
        Bounds { min, max }
    } else {
        bounds
    }
}

/// Each column and row in a rectangle, a row at a time.
pub(crate) fn indices_in(ranges: &IndexRanges) -> impl Iterator<Item = [usize; 2]> + use<> {
    let [columns, rows] = ranges.clone();
    rows.flat_map(move |row| columns.clone().map(move |column| [column, row]))
}

/// The least window of samples that holds all the cells.
fn window_around(cells: impl Iterator<Item = [usize; 2]>) -> Option<IndexRanges> {
    let windows = cells.map(|cell| cell.map(|first| first..first + 2));
    windows.reduce(|a, b| [0, 1].map(|k| a[k].start.min(b[k].start)..a[k].end.max(b[k].end)))
}

impl std::fmt::Debug for Curvilinear {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Curvilinear")
            .field("bounds", &self.bounds)
            .finish_non_exhaustive()
    }
}
