//! The picture that the GPU makes within a frame, while the exact one is on its way.

use std::sync::{Arc, Weak};

use glam::Vec2;
use wgpu::TextureUsages;

use super::direct::{axes_buffer, draw_segments, upload_pens};
use super::state::Source;
use super::visible::{Visible, indices_of};
use super::worker::{Exact, Shot};
use crate::Dataset;
use crate::error::Result;
use crate::extract::gpu::{Resident, Runner};
use crate::field::{EvaluationCounter, Field, FieldKind, GriddedFunction};
use crate::gpu::{Gpu, is_software};
use crate::math::Point;
use crate::plot::render::canvas::{Canvas, texture};
use crate::plot::render::painter::{COLOR, Painter};
use crate::plot::scene::{Color, View};

/// Pixels to a cell, and to a shaded pixel: on hardware, and on a software adapter.
const COARSENESS: [[u32; 2]; 2] = [[2, 1], [6, 3]];

pub(super) struct Drafter<'a> {
    gpu: &'a Gpu,
    painter: &'a Painter,
    resident: Option<(Weak<Dataset>, Resident)>,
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
            COARSENESS[usize::from(is_software(&self.gpu.info))],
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
                // An f32 has 29 bits fewer, and must still place a cell's corners well.
                let Some(runner) = (sampled.frame.rounding() * 2f64.powi(29) < 0.1)
                    .then(|| Runner::draft_formula(gpu, &sampled, &like.levels))
                    .transpose()?
                    .flatten()
                else {
                    return Ok(None);
                };
                let frame = &sampled.frame;
                return Ok(Some(self.paint(
                    runner,
                    cells,
                    shot,
                    like,
                    |i, j| frame.sample([i.min(cells[0]), j.min(cells[1])]),
                    |point| frame.index_of(point),
                )));
            }
            (Source::Data(dataset), _) => dataset,
            _ => return Ok(None),
        };
        let FieldKind::Grid(grid) = Field::from(dataset.as_ref()).kind else {
            return Ok(None);
        };
        // The draft shaders draw straight columns and rows only.
        if grid.frame.curvilinear().is_some() {
            return Ok(None);
        }
        let held = self
            .resident
            .take()
            .filter(|(owner, _)| owner.ptr_eq(&Arc::downgrade(dataset)));
        let (owner, resident) =
            held.unwrap_or_else(|| (Arc::downgrade(dataset), Resident::new(gpu, grid)));
        let mut draft = None;
        // Strides are powers of two, so asking for half as many again gives the wanted number on average.
        if let Some(selection) = resident.select(
            indices_of(&grid.frame, shot.domain),
            cells[0].max(cells[1]) * 3 / 2,
        ) && let Some(runner) = Runner::draft_grid(gpu, &resident, &selection, &like.levels)?
        {
            let sample = |i, j| {
                grid.frame.sample([
                    resident.index(&selection, 0, i),
                    resident.index(&selection, 1, j),
                ])
            };
            let position = |point| {
                [0, 1].map(|k| resident.position(&selection, k, grid.frame.index_of(point)[k]))
            };
            draft = Some(self.paint(runner, selection.cells, shot, like, sample, position));
        }
        self.resident = Some((owner, resident));
        Ok(draft)
    }

    /// `sample` places the tile's samples in the plane, and `position` is its inverse.
    fn paint(
        &mut self,
        mut runner: Runner,
        cells: [usize; 2],
        shot: &Shot,
        like: &Exact,
        sample: impl Fn(usize, usize) -> Point,
        position: impl Fn(Point) -> Point,
    ) -> Draft {
        let (gpu, palette) = (self.gpu, &like.palette);
        let shaded = shot
            .size
            .map(|side| side.div_ceil(COARSENESS[usize::from(is_software(&gpu.info))][1]));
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
                Canvas::new(gpu, self.painter, [[0; 2], shot.size], Color::TRANSPARENT),
                fills,
            )
        });
        let mut layers = Vec::new();
        if !palette.fills.is_empty() {
            let ([width, height], domain) = (shot.domain.size(), shot.domain);
            let at = |i: u32, j: u32| {
                position([
                    domain.min[0] + width * (f64::from(i) + 0.5) / f64::from(shaded[0]),
                    domain.max[1] - height * (f64::from(j) + 0.5) / f64::from(shaded[1]),
                ])
            };
            let origin = at(0, 0);
            let entry = |k: u32| {
                [
                    at(k, 0)[0],
                    at(k, 0)[1],
                    at(0, k)[0] - origin[0],
                    at(0, k)[1] - origin[1],
                ]
                .map(|v| v as f32)
            };
            let colors: Vec<[u8; 4]> = palette
                .fills
                .iter()
                .map(|color| color.premultiplied())
                .collect();
            runner.shade(
                &colors,
                &(0..shaded[0].max(shaded[1])).map(entry).collect::<Vec<_>>(),
                fills,
            );
            layers.push(fills.clone());
        }
        if !palette.pens.is_empty() {
            let view = View {
                domain: shot.domain,
                area: [Vec2::ZERO, Vec2::from(shot.size.map(|side| side as f32))],
            };
            let (axes, pens) = (
                axes_buffer(canvas, cells[0].max(cells[1]) + 1, &view, sample),
                upload_pens(canvas, &palette.pens),
            );
            draw_segments(canvas, &mut runner, &axes, &pens);
            layers.push(canvas.take_strokes());
        }
        Draft {
            layers,
            cells: cells[0] * cells[1],
        }
    }
}
