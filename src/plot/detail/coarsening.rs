//! Where the samples of a coarser grid lie, and which of the fine grid's each one stands for.

use std::ops::Range;

use crate::field::{Frame, Placement};
use crate::plot::scene::View;

/// Coarse cells to a pixel, along each axis.
const CELLS_A_PIXEL: f64 = 1.5;
/// A grid is not worth coarsening unless that divides its cells by this much.
const LEAST_SAVING: u64 = 4;

/// A coarser grid over the same extent as a fine one.
pub(super) struct Coarsening {
    /// Coarse cells along each axis.
    cells: [usize; 2],
    /// Fine cells to a coarse one.
    pitch: [f64; 2],
}

/// The consecutive fine columns or rows that a coarse one stands for.
pub(super) struct Footprint {
    pub first: usize,
    /// They add up to one.
    pub weights: Vec<f64>,
}

impl Footprint {
    pub fn indices(&self) -> Range<usize> {
        self.first..self.first + self.weights.len()
    }
}

impl Coarsening {
    /// `None` unless the frame has far more cells than the view has pixels.
    pub fn for_view(fine: &Frame, view: &View) -> Option<Self> {
        let fine_cells = fine.cell_ranges().map(|cells| cells.len() as f64);
        let cells = [0, 1].map(|axis| {
            let share = (widest_cell(fine, axis, view) * CELLS_A_PIXEL).min(1.0);
            ((fine_cells[axis] * share).ceil() as usize).max(1)
        });
        let pitch = [0, 1].map(|axis| fine_cells[axis] / cells[axis] as f64);
        let pays = LEAST_SAVING * cells[0] as u64 * cells[1] as u64 <= fine.cells();
        pays.then_some(Self { cells, pitch })
    }

    /// Whether the fine cells are smaller than pixels both ways.
    pub fn is_on_both_axes(&self) -> bool {
        self.pitch.iter().all(|&pitch| pitch > 1.0)
    }

    /// Coarse samples along each axis.
    pub fn size(&self) -> [usize; 2] {
        self.cells.map(|cells| cells + 1)
    }

    pub fn placement(&self, fine: &Frame) -> Placement {
        let first = fine.indices().min;
        let point = |index: [usize; 2]| {
            fine.point([0, 1].map(|axis| first[axis] + index[axis] as f64 * self.pitch[axis]))
        };
        if let Placement::Affine { steps, .. } = &fine.placement {
            return Placement::Affine {
                origin: point([0, 0]),
                steps: [0, 1].map(|axis| steps[axis].map(|length| length * self.pitch[axis])),
            };
        }
        let x = (0..=self.cells[0]).map(|column| point([column, 0])[0]);
        let y = (0..=self.cells[1]).map(|row| point([0, row])[1]);
        Placement::Axes([x.collect(), y.collect()])
    }

    /// One for each coarse column or row. Together they cover every fine one.
    pub fn footprints(&self, fine: &Frame, axis: usize) -> Vec<Footprint> {
        let samples = &fine.window[axis];
        let pitch = self.pitch[axis];
        let mut footprints: Vec<Footprint> = (0..=self.cells[axis])
            .map(|index| centred_box(samples, index as f64 * pitch, pitch))
            .collect();

        // The boxes at the ends are one sample wide, and leave a gap before the next. A peak in the
        // gap must be seen, though it has no weight in the mean.
        let last = self.cells[axis];
        let after_first = footprints[1].first;
        let head = &mut footprints[0];
        let head_length = head.weights.len().max(after_first - head.first);
        head.weights.resize(head_length, 0.0);
        let before_last = footprints[last - 1].indices().end;
        let tail = &mut footprints[last];
        let gap = tail.first.saturating_sub(before_last);
        tail.first -= gap;
        tail.weights.splice(..0, vec![0.0; gap]);
        footprints
    }
}

/// The longest step along an axis, in pixels.
fn widest_cell(frame: &Frame, axis: usize, view: &View) -> f64 {
    let [x_scale, y_scale] = view.scale();
    let pixels = |index: usize| {
        let [x, y] = frame.steps([index; 2])[axis];
        (x * x_scale).hypot(y * y_scale)
    };
    frame.cell_range(axis).map(pixels).fold(0.0, f64::max)
}

/// A box `width` samples wide round `centre`, which counts from the first of `samples`. It narrows
/// at their ends, so as to stay centred.
fn centred_box(samples: &Range<usize>, centre: f64, width: f64) -> Footprint {
    // Sample i covers the span from i to i + 1.
    let length = samples.len() as f64;
    let middle = centre + 0.5;
    let half = (0.5 * width).min(middle).min(length - middle);
    let from = (middle - half).max(0.0);
    let to = (middle + half).min(length);
    let overlap = |sample: usize| to.min(sample as f64 + 1.0) - from.max(sample as f64);
    let covered = from as usize..to.ceil() as usize;
    Footprint {
        first: samples.start + covered.start,
        weights: covered
            .map(|sample| overlap(sample) / (to - from))
            .collect(),
    }
}
