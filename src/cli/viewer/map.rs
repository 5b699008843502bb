//! The map: input moves its camera, and it shows the best picture there is of the present view.

use egui::emath::GuiRounding;
use egui::{Rect, Response, Sense, Ui};

use super::backdrop::{self, Backdrop};
use super::camera::Camera;
use super::draft::Drafter;
use super::exact::{ExactPicture, ExactRenderer, PictureKey, PictureRequest, Rasteriser};
use super::mailbox::Mailbox;
use super::overlay::MapOverlay;
use super::state::ViewerState;
use super::steering;
use super::surface::Graphics;
use super::viewed::ViewedField;
use super::worker::{Meanwhile, PictureWorker};
use crate::contour::Backend;
use crate::error::{Error, Result};
use crate::math::Point;
use crate::plot::Color;
use crate::report::Report;

/// Which picture a frame showed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ShownPicture {
    Nothing,
    Exact,
    Draft {
        cells: usize,
    },
    /// An earlier exact one, moved to fit.
    Stale,
}

/// What this frame's keys are meant for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum KeyboardOwner {
    Map,
    TextBox,
}

/// An exact picture whose pixels are on the device.
struct UploadedPicture {
    picture: Box<ExactPicture>,
    texture: wgpu::TextureView,
}

/// The value under the pointer, which can take a search of every cell to find.
struct PointerValue {
    key: PictureKey,
    point: Point,
    value: f64,
}

/// It holds all that the window keeps on the device, other than the surface. A new one, given the
/// same state, comes to show the same.
pub(super) struct MapView<'a> {
    graphics: &'a Graphics,
    /// `None` if the GPU is not to contour.
    drafter: Option<Drafter<'a>>,
    worker: PictureWorker,
    requested: Option<PictureKey>,
    latest: Option<UploadedPicture>,
    /// Why the picture after that one failed.
    error: Option<Error>,
    shown: ShownPicture,
    pointer_value: Option<PointerValue>,
}

impl<'a> MapView<'a> {
    pub fn new(graphics: &'a Graphics, backend: Backend, mailbox: Mailbox) -> Self {
        // Our own rasteriser is quicker than a software adapter, and leaves that free for drafts.
        let rasteriser = if graphics.gpu.adapter.is_software && backend != Backend::Gpu {
            Rasteriser::Software
        } else {
            Rasteriser::Gpu(graphics.clone())
        };
        Self {
            graphics,
            drafter: (backend != Backend::Cpu).then(|| Drafter::new(graphics)),
            worker: PictureWorker::start(ExactRenderer::new(rasteriser), mailbox),
            requested: None,
            latest: None,
            error: None,
            shown: ShownPicture::Nothing,
            pointer_value: None,
        }
    }

    /// Takes what the worker made. After an error, the picture before it stays.
    pub fn receive(&mut self, drawn: Result<Box<ExactPicture>>) {
        match drawn {
            Ok(mut picture) => {
                let pixels = std::mem::take(&mut picture.pixels);
                let texture = backdrop::upload(&self.graphics.gpu, picture.key.size, &pixels);
                self.latest = Some(UploadedPicture { picture, texture });
                self.error = None;
            }
            Err(error) => self.error = Some(error),
        }
    }

    fn latest_picture(&self) -> Option<&ExactPicture> {
        Some(&self.latest.as_ref()?.picture)
    }

    /// Those on screen.
    pub fn levels(&self) -> &[f64] {
        self.latest_picture().map_or(&[], |picture| &picture.levels)
    }

    pub fn report(&self) -> Option<&Report> {
        Some(&self.latest_picture()?.report)
    }

    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    pub fn shown(&self) -> ShownPicture {
        self.shown
    }

    /// Fills what is left of `ui`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        state: &mut ViewerState,
        backdrop: &mut Backdrop,
        keyboard: KeyboardOwner,
    ) -> Result<()> {
        let (response, painter) =
            ui.allocate_painter(ui.available_size(), Sense::CLICK | Sense::DRAG);
        // On whole pixels, so that the exact picture is shown pixel for pixel.
        let map = response.rect.round_to_pixels(ui.pixels_per_point());
        steer(ui, &response, map, &mut state.camera, keyboard);

        let paper = state.picture.background.unwrap_or(Color::WHITE);
        backdrop.start_frame(paper.over(Color::WHITE));
        let Some(field) = &state.field else {
            return Ok(());
        };
        let key = PictureKey::of(state, map.size().into(), ui.pixels_per_point());
        let overlay = MapOverlay {
            painter: &painter,
            camera: &state.camera,
            map,
        };
        self.shown = self.show_best_picture(field, &key, &overlay, backdrop)?;

        if let Some(picture) = self.latest_picture()
            && !picture.is_region
        {
            overlay.draw_color_key(&picture.levels, &picture.palette);
        }
        overlay.draw_axes(state.is_geographic());
        if let Some(pointer) = steering::pointer_on(map, &response) {
            let point = state.camera.point_at(pointer).into();
            let value = self.value_at(field, &key, point);
            overlay.draw_readout(field.axis_names(), point, value, self.levels());
        }
        self.request_exact_picture(state, field, key);
        Ok(())
    }

    fn show_best_picture(
        &mut self,
        field: &ViewedField,
        key: &PictureKey,
        overlay: &MapOverlay<'_>,
        backdrop: &mut Backdrop,
    ) -> Result<ShownPicture> {
        let map = overlay.map;
        let Some(UploadedPicture { picture, texture }) = &self.latest else {
            return Ok(ShownPicture::Nothing);
        };
        if picture.key == *key {
            backdrop.add(texture, map, map);
            return Ok(ShownPicture::Exact);
        }
        // A draft borrows the picture's levels and colours, which are those of its edition.
        if picture.key.edition == key.edition
            && let Some(drafter) = &mut self.drafter
            && let Some(draft) = drafter.draw(field, key, picture)?
        {
            for layer in &draft.layers {
                backdrop.add(layer, map, map);
            }
            return Ok(ShownPicture::Draft { cells: draft.cells });
        }
        let old_view = picture.key.domain;
        let [from, to] = [old_view.min, old_view.max].map(|corner| overlay.position_of(corner));
        backdrop.add(texture, Rect::from_two_pos(from, to), map);
        Ok(ShownPicture::Stale)
    }

    /// Looks the value up only if the pointer or the picture has changed.
    fn value_at(&mut self, field: &ViewedField, key: &PictureKey, point: Point) -> f64 {
        self.pointer_value
            .take_if(|known| known.point != point || known.key != *key);
        let look_up = || PointerValue {
            key: key.clone(),
            point,
            value: field.value_at(point),
        };
        self.pointer_value.get_or_insert_with(look_up).value
    }

    /// Asks once for each picture.
    fn request_exact_picture(&mut self, state: &ViewerState, field: &ViewedField, key: PictureKey) {
        if self.requested.as_ref() == Some(&key) {
            return;
        }
        self.requested = Some(key.clone());
        let request = PictureRequest {
            key,
            field: field.clone(),
            job: state.job.clone(),
            picture: state.picture.clone(),
        };
        let meanwhile = match self.shown {
            ShownPicture::Draft { .. } => Meanwhile::Drafts,
            _ => Meanwhile::NothingCurrent,
        };
        self.worker.request(request, meanwhile);
    }
}

fn steer(ui: &Ui, response: &Response, map: Rect, camera: &mut Camera, keyboard: KeyboardOwner) {
    camera.resize(steering::to_dvec2(map.size()));
    // A response reads egui's input, so it cannot be asked while that is locked.
    let drag = response.drag_delta();
    let pointer = steering::pointer_on(map, response);
    ui.input(|input| {
        steering::follow_pointer(camera, input, drag, pointer);
        if keyboard == KeyboardOwner::Map {
            steering::follow_keys(camera, input, map);
        }
    });
}
