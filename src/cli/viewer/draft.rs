//! The picture that the GPU makes within a frame, while the exact one is on its way.

use std::sync::{Arc, Weak};

use wgpu::TextureUsages;

use super::direct::{axes_buffer, draw_segments, upload_pens};
use super::state::Source;
use super::visible::{Visible, indices_of};
use super::worker::{Exact, Shot};
use crate::Dataset;
use crate::error::Result;
use crate::extract::gpu::{DraftContours, ResidentGrid};
use crate::field::{EvaluationCounter, Field, FieldKind, GriddedFunction};
use crate::gpu::Gpu;
use crate::plot::render::canvas::{Canvas, PictureTile, texture};
use crate::plot::render::painter::{COLOR, Painter};
use crate::plot::scene::{Color, View};

/// Pixels to a cell, and to a shaded pixel: on hardware, and on a software adapter.
const COARSENESS: [[u32; 2]; 2] = [[2, 1], [6, 3]];

pub(super) struct Drafter<'a> {
    gpu: &'a Gpu,
    painter: &'a Painter,
    resident: Option<(Weak<Dataset>, ResidentGrid)>,
    /// For the size they were made at: the strokes, and the fills under them.
    targets: Option<([u32; 2], Canvas<'a>, wgpu::TextureView)>,
}

/// A draft's layers, bottom first, and its number of cells.
pub(super) struct Draft {
    pub layers: Vec<wgpu::TextureView>,
    pub cells: usize,
}

impl<'a> Drafter<'a> {
    pub fn new(gpu: &'a Gpu, painter: &'a Painter) -> Self {
        Self {
            gpu,
            painter,
            resident: None,
            targets: None,
        }
    }

    /// Contours the shot with the levels and colours of an earlier picture. `None` if the GPU cannot do so well.
    pub fn draw(&mut self, source: &Source, shot: &Shot, like: &Exact) -> Result<Option<Draft>> {
        let (gpu, [cell_side, _]) = (
            self.gpu,
            COARSENESS[usize::from(self.gpu.adapter.is_software)],
        );
        let cells = shot
            .size
            .map(|side| (side.div_ceil(cell_side) as usize).min(gpu.limits.tile_cells / 2));
        let dataset = match (source, source.covering(shot.domain)) {
            (Source::Formula(_), Ok(Visible::Function(function))) => {
                let tally = EvaluationCounter::default();
                let Ok(sampled) = GriddedFunction::new(function.borrowed(), cells, &tally) else {
                    return Ok(None);
                };
                let contours = DraftContours::of_formula(gpu, &sampled, &like.levels)?;
                return Ok(contours.map(|contours| self.paint(contours, shot, like)));
            }
            (Source::Data(dataset), _) => dataset,
            _ => return Ok(None),
        };
        let FieldKind::Grid(grid) = Field::from(dataset.as_ref()).kind else {
            return Ok(None);
        };
        let held = self
            .resident
            .take()
            .filter(|(owner, _)| owner.ptr_eq(&Arc::downgrade(dataset)));
        let upload = || Some((Arc::downgrade(dataset), ResidentGrid::new(gpu, grid)?));
        let Some((owner, resident)) = held.or_else(upload) else {
            return Ok(None);
        };
        // Strides are powers of two, so asking for half as many again gives the wanted number on average.
        let most_cells = cells[0].max(cells[1]) * 3 / 2;
        let indices = indices_of(&grid.frame, shot.domain);
        let draft = DraftContours::of_grid(gpu, &resident, indices, most_cells, &like.levels)?
            .map(|contours| self.paint(contours, shot, like));
        self.resident = Some((owner, resident));
        Ok(draft)
    }

    fn paint(&mut self, mut contours: DraftContours, shot: &Shot, like: &Exact) -> Draft {
        let cells = contours.cells();
        let (gpu, palette) = (self.gpu, &like.palette);
        let shaded = shot
            .size
            .map(|side| side.div_ceil(COARSENESS[usize::from(gpu.adapter.is_software)][1]));
        self.targets.take_if(|(size, ..)| *size != shot.size);
        let (_, canvas, fills) = self.targets.get_or_insert_with(|| {
            let fills = texture(
                gpu,
                shaded,
                COLOR,
                TextureUsages::STORAGE_BINDING | TextureUsages::TEXTURE_BINDING,
            );
            (
                shot.size,
                Canvas::new(
                    gpu,
                    self.painter,
                    PictureTile {
                        origin: [0; 2],
                        size: shot.size,
                    },
                    Color::TRANSPARENT,
                ),
                fills,
            )
        });
        let mut layers = Vec::new();
        if !palette.fills.is_empty() {
            let colors: Vec<[u8; 4]> = palette
                .fills
                .iter()
                .map(|color| color.premultiplied())
                .collect();
            contours.shade(&colors, shot.domain, fills);
            layers.push(fills.clone());
        }
        if !palette.pens.is_empty() {
            let view = View::filling(shot.domain, shot.size);
            let (axes, pens) = (
                axes_buffer(canvas, cells[0].max(cells[1]) + 1, &view, |i, j| {
                    contours.sample([i, j])
                }),
                upload_pens(canvas, &palette.pens),
            );
            draw_segments(canvas, &contours.segments(), &axes, &pens);
            layers.push(canvas.take_strokes());
        }
        Draft {
            layers,
            cells: cells[0] * cells[1],
        }
    }
}
