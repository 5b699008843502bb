//! The picture that the GPU makes within a frame, while the exact one is on its way.

use std::sync::{Arc, Weak};

use super::draft_painter::{Draft, DraftPainter};
use super::exact::{ExactPicture, PictureKey};
use super::surface::Graphics;
use super::viewed::{ViewedField, formula_over};
use crate::error::Result;
use crate::extract::gpu::{DraftContours, ResidentGrid};
use crate::field::{EvaluationCounter, GriddedFunction};
use crate::formula::Formula;
use crate::gpu::Gpu;
use crate::io::Dataset;
use crate::math::Bounds;

/// Sides of a draft's parts, in the window's pixels.
#[derive(Clone, Copy)]
struct Coarseness {
    cell: u32,
    fill_pixel: u32,
}

impl Coarseness {
    /// Hard to tell from the exact picture.
    const ON_HARDWARE: Self = Self {
        cell: 2,
        fill_pixel: 1,
    };
    /// A ninth of the work, so that a drag can still be followed.
    const ON_SOFTWARE: Self = Self {
        cell: 6,
        fill_pixel: 3,
    };
}

/// Contours views on the GPU, and keeps what their drafts share there.
pub(super) struct Drafter<'a> {
    gpu: &'a Gpu,
    pixels_per_cell: u32,
    uploaded: Option<UploadedGrid>,
    painter: DraftPainter<'a>,
}

struct UploadedGrid {
    /// Weak, so that a file which is not shown any more is freed.
    source: Weak<Dataset>,
    samples: ResidentGrid,
}

impl<'a> Drafter<'a> {
    pub fn new(graphics: &'a Graphics) -> Self {
        let coarseness = if graphics.gpu.adapter.is_software {
            Coarseness::ON_SOFTWARE
        } else {
            Coarseness::ON_HARDWARE
        };
        Self {
            gpu: &graphics.gpu,
            pixels_per_cell: coarseness.cell,
            uploaded: None,
            painter: DraftPainter::new(graphics, coarseness.fill_pixel),
        }
    }

    /// Draws the view that `key` names with the levels and colours of an earlier picture. `None` if
    /// the GPU cannot do so well, as with a mesh or a curvilinear grid.
    pub fn draw(
        &mut self,
        field: &ViewedField,
        key: &PictureKey,
        earlier: &ExactPicture,
    ) -> Result<Option<Draft>> {
        match field {
            ViewedField::Formula(formula) => self.draw_formula(formula, key, earlier),
            ViewedField::Dataset(dataset) => self.draw_dataset(dataset, key, earlier),
        }
    }

    fn wanted_cells(&self, key: &PictureKey) -> [usize; 2] {
        // A draft is one tile, even when a grid's stride gives it more cells than were wanted.
        let most = self.gpu.limits.tile_cells / 2;
        key.size
            .map(|side| (side.div_ceil(self.pixels_per_cell) as usize).min(most))
    }

    fn draw_formula(
        &mut self,
        formula: &Formula,
        key: &PictureKey,
        earlier: &ExactPicture,
    ) -> Result<Option<Draft>> {
        let region = formula.region().filter(|_| earlier.is_region);
        let formula = region.unwrap_or(formula);
        // If the view cannot be sampled, it is for the exact picture to say why.
        let Ok(function) = formula_over(formula, key.domain) else {
            return Ok(None);
        };
        let cells = self.wanted_cells(key);
        let evaluations = EvaluationCounter::default();
        let Ok(gridded) = GriddedFunction::new(function.borrowed(), cells, &evaluations) else {
            return Ok(None);
        };
        let contours = DraftContours::of_formula(self.gpu, &gridded, &earlier.levels)?;
        Ok(contours.map(|contours| self.painter.paint(contours, key, &earlier.palette)))
    }

    fn draw_dataset(
        &mut self,
        dataset: &Arc<Dataset>,
        key: &PictureKey,
        earlier: &ExactPicture,
    ) -> Result<Option<Draft>> {
        self.upload_once(dataset);
        let (Some(grid), Some(uploaded)) = (dataset.grid(), &self.uploaded) else {
            return Ok(None);
        };
        let corners = key.domain.corners();
        let indices = Bounds::around(corners.map(|corner| grid.frame.index_of(corner)));
        let [columns, rows] = self.wanted_cells(key);
        // Strides are powers of two, so half as many again gives the wanted number on average.
        let most_cells = columns.max(rows) * 3 / 2;
        let levels = &earlier.levels;
        let contours =
            DraftContours::of_grid(self.gpu, &uploaded.samples, indices, most_cells, levels)?;
        Ok(contours.map(|contours| self.painter.paint(contours, key, &earlier.palette)))
    }

    /// Leaves nothing uploaded, unless the file has a grid with straight columns and rows.
    fn upload_once(&mut self, dataset: &Arc<Dataset>) {
        let source = Arc::downgrade(dataset);
        self.uploaded.take_if(|old| !old.source.ptr_eq(&source));
        if self.uploaded.is_none()
            && let Some(grid) = dataset.grid()
            && let Some(samples) = ResidentGrid::new(self.gpu, grid)
        {
            self.uploaded = Some(UploadedGrid { source, samples });
        }
    }
}
