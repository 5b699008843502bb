//! The map: input moves its camera, and it shows the best picture there is of the present view.

use std::sync::Arc;

use egui::{Event, Key, Rect, Sense, Ui};
use glam::DVec2;

use super::Post;
use super::backdrop::upload;
use super::camera::Camera;
use super::draft::Drafter;
use super::overlay;
use super::overlay::on_screen;
use super::screen::Screen;
use super::state::State;
use super::worker::{Exact, Shot, Worker};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::plot::render::painter::Painter;
use crate::{Backend, Color};

const ZOOM_A_NOTCH: f64 = 1.25;
const POINTS_A_NOTCH: f64 = 50.0;
const POINTS_A_KEY: f64 = 60.0;

/// Which picture a frame showed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shown {
    Nothing,
    Exact,
    /// The GPU's, of this many cells.
    Draft(usize),
    /// An earlier exact one, moved to fit.
    Stale,
}

pub(super) struct Map<'a> {
    gpu: &'a Gpu,
    drafter: Option<Drafter<'a>>,
    worker: Worker,
    requested: Option<Shot>,
    pub exact: Option<(Box<Exact>, wgpu::TextureView)>,
    pub shown: Shown,
}

fn vector(v: egui::Vec2) -> DVec2 {
    DVec2::new(v.x.into(), v.y.into())
}

impl<'a> Map<'a> {
    pub fn new(gpu: &'a Arc<Gpu>, painter: &'a Arc<Painter>, backend: Backend, post: Post) -> Self {
        // On a software adapter our own rasteriser is the quicker, and leaves the adapter free for drafts.
        let draws = backend == Backend::Gpu || !gpu.adapter.is_software;
        let worker = Worker::start(draws.then(|| (gpu.clone(), painter.clone())), post);
        Self {
            gpu,
            drafter: (backend != Backend::Cpu).then(|| Drafter::new(gpu, painter)),
            worker,
            requested: None,
            exact: None,
            shown: Shown::Nothing,
        }
    }

    pub fn accept(&mut self, mut exact: Box<Exact>) {
        let picture = upload(
            self.gpu,
            exact.shot.size,
            &std::mem::take(&mut exact.pixels),
        );
        self.exact = Some((exact, picture));
    }

    pub fn levels(&self) -> &[f64] {
        self.exact.as_ref().map_or(&[], |(exact, _)| &exact.levels)
    }

    /// `typing` says that this frame's keys were meant for a text box.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        state: &mut State,
        screen: &mut Screen,
        typing: bool,
    ) -> Result<()> {
        let (response, painter) =
            ui.allocate_painter(ui.available_size(), Sense::CLICK | Sense::DRAG);
        // On whole pixels, so that the exact picture is shown pixel for pixel.
        let (density, rect) = (
            ui.pixels_per_point(),
            egui::emath::GuiRounding::round_to_pixels(response.rect, ui.pixels_per_point()),
        );
        state.camera.resize(vector(rect.size()));
        steer(ui, &response, rect, &mut state.camera, typing);
        let Some(source) = &state.source else {
            return Ok(());
        };
        let size =
            [rect.width(), rect.height()].map(|side| ((side * density).round() as u32).max(1));
        let shot = Shot {
            edition: state.edition,
            parameters: state
                .job
                .field
                .param
                .iter()
                .map(|(_, value)| *value)
                .collect(),
            domain: state.camera.domain(),
            size,
            density,
        };

        let paper = state
            .picture
            .background
            .unwrap_or(Color::WHITE)
            .over(Color::WHITE);
        screen.background = paper;
        self.shown = Shown::Nothing;
        if let Some((exact, picture)) = &self.exact {
            let drafter = self
                .drafter
                .as_mut()
                .filter(|_| exact.shot != shot && exact.shot.edition == shot.edition);
            if let Some(draft) = drafter
                .map(|drafter| drafter.draw(source, &shot, exact))
                .transpose()?
                .flatten()
            {
                draft
                    .layers
                    .iter()
                    .for_each(|layer| screen.backdrop.add(layer, rect, rect));
                self.shown = Shown::Draft(draft.cells);
            } else if exact.shot == shot {
                screen.backdrop.add(picture, rect, rect);
                self.shown = Shown::Exact;
            } else {
                let [a, b] = [exact.shot.domain.min, exact.shot.domain.max]
                    .map(|p| on_screen(&state.camera, rect, p));
                screen.backdrop.add(picture, Rect::from_two_pos(a, b), rect);
                self.shown = Shown::Stale;
            }
            overlay::color_key(&painter, rect, exact);
        }
        overlay::axes(&painter, &state.camera, rect, state.is_geographic());
        if let Some(pointer) = response.hover_pos() {
            let point = state.camera.point_at(vector(pointer - rect.min)).into();
            overlay::readout(
                &painter,
                &state.camera,
                rect,
                point,
                source.value_at(point),
                self.levels(),
            );
        }
        if self.requested.as_ref() != Some(&shot) {
            self.worker
                .request(state, shot.clone(), matches!(self.shown, Shown::Draft(_)));
            self.requested = Some(shot);
        }
        Ok(())
    }
}

fn steer(ui: &Ui, response: &egui::Response, rect: Rect, camera: &mut Camera, typing: bool) {
    camera.pan(vector(response.drag_delta()));
    let (pointer, centre) = (
        response
            .hover_pos()
            .map(|pointer| vector(pointer - rect.min)),
        vector(rect.size()) / 2.0,
    );
    ui.input(|input| {
        if let (Some(touch), Some(pointer)) = (input.multi_touch(), pointer) {
            camera.zoom_about(pointer, touch.zoom_delta.into());
        }
        for event in &input.events {
            match (event, pointer) {
                (Event::MouseWheel { unit, delta, .. }, Some(pointer)) => {
                    let notches = f64::from(delta.y)
                        / if *unit == egui::MouseWheelUnit::Point {
                            POINTS_A_NOTCH
                        } else {
                            1.0
                        };
                    camera.zoom_about(pointer, ZOOM_A_NOTCH.powf(notches));
                }
                (Event::Zoom(factor), Some(pointer)) => {
                    camera.zoom_about(pointer, f64::from(*factor))
                }
                (
                    Event::Key {
                        key, pressed: true, ..
                    },
                    _,
                ) if !typing => {
                    let arrows = [
                        (Key::ArrowLeft, DVec2::X),
                        (Key::ArrowRight, DVec2::NEG_X),
                        (Key::ArrowUp, DVec2::Y),
                        (Key::ArrowDown, DVec2::NEG_Y),
                    ];
                    arrows
                        .iter()
                        .filter(|(arrow, _)| arrow == key)
                        .for_each(|(_, way)| camera.pan(*way * POINTS_A_KEY));
                }
                (Event::Text(text), _) if !typing => match text.as_str() {
                    "+" | "=" => camera.zoom_about(centre, ZOOM_A_NOTCH.powi(2)),
                    "-" => camera.zoom_about(centre, ZOOM_A_NOTCH.powi(-2)),
                    "r" | "R" => camera.reset(),
                    _ => {}
                },
                _ => {}
            }
        }
    });
}
