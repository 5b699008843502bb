//! The map: input moves its camera, and it shows the best picture there is of the present view.

use std::sync::Arc;

use egui::emath::GuiRounding;
use egui::{Rect, Response, Sense, Ui};

use super::backdrop::{self, Backdrop};
use super::camera::Camera;
use super::draft::Drafter;
use super::exact::{ExactPicture, ExactRenderer, Legend, PictureKey, PictureRequest};
use super::mailbox::Mailbox;
use super::overlay::MapOverlay;
use super::state::ViewerState;
use super::steering;
use super::viewed::ViewedField;
use super::worker::{Meanwhile, PictureWorker};
use crate::cli::command::args::JobArgs;
use crate::contour::Backend;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::math::Point;
use crate::plot::Color;
use crate::report::Report;

/// Which picture a frame showed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ShownPicture {
    Nothing,
    Exact,
    Draft,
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

/// The levels and colours of an edition that has no exact picture yet.
struct DraftLegend {
    edition: u64,
    legend: Option<Legend>,
}

/// It holds all that the window keeps on the device, other than the surface.
pub(super) struct MapView {
    gpu: Arc<Gpu>,
    /// `None` if the GPU is not to contour.
    drafter: Option<Drafter>,
    worker: PictureWorker,
    requested: Option<PictureKey>,
    latest: Option<UploadedPicture>,
    draft_legend: Option<DraftLegend>,
    /// Why the picture after that one failed.
    error: Option<Error>,
    shown: ShownPicture,
    pointer_value: Option<PointerValue>,
}

impl MapView {
    pub fn new(gpu: Arc<Gpu>, job: &JobArgs, mailbox: Mailbox) -> Self {
        let has_drafts = job.method.backend != Some(Backend::Cpu);
        Self {
            drafter: has_drafts.then(|| Drafter::new(gpu.clone())),
            worker: PictureWorker::start(ExactRenderer::beside(&gpu.adapter), job, mailbox),
            gpu,
            draft_legend: None,
            requested: None,
            latest: None,
            error: None,
            shown: ShownPicture::Nothing,
            pointer_value: None,
        }
    }

    /// Forgets all that was on the device before this one, and so comes to make it again.
    pub fn move_to(&mut self, gpu: Arc<Gpu>) {
        if let Some(drafter) = &mut self.drafter {
            let fields_loaded = drafter.fields_loaded;
            *drafter = Drafter::new(gpu.clone());
            drafter.fields_loaded = fields_loaded;
        }
        self.gpu = gpu;
        self.requested = None;
        self.latest = None;
    }

    pub fn fields_loaded(&self) -> u64 {
        self.drafter
            .as_ref()
            .map_or(0, |drafter| drafter.fields_loaded)
    }

    /// Takes what the worker made. After an error, the picture before it stays.
    pub fn receive(&mut self, drawn: Result<Box<ExactPicture>>) {
        match drawn {
            Ok(mut picture) => {
                let pixels = std::mem::take(&mut picture.pixels);
                let texture = backdrop::upload(&self.gpu, picture.key.size, &pixels);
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
        self.latest_picture()
            .map_or(&[], |picture| &picture.legend.levels)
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
    ) {
        let (response, painter) =
            ui.allocate_painter(ui.available_size(), Sense::CLICK | Sense::DRAG);
        // On whole pixels, so that the exact picture is shown pixel for pixel.
        let map = response.rect.round_to_pixels(ui.pixels_per_point());
        steer(ui, &response, map, &mut state.camera, keyboard);

        let paper = state.picture.background.unwrap_or(Color::WHITE);
        backdrop.start_frame(paper.over(Color::WHITE));
        let Some(field) = &state.field else {
            return;
        };
        let key = PictureKey::of(state, map.size().into(), ui.pixels_per_point());
        let request = PictureRequest {
            key: key.within(self.gpu.device.limits().max_texture_dimension_2d),
            field: field.clone(),
            job: state.job.clone(),
            picture: state.picture.clone(),
        };
        let overlay = MapOverlay {
            painter: &painter,
            camera: &state.camera,
            map,
        };
        self.shown = self.show_best_picture(&request, &overlay, backdrop);

        if let Some(legend) = self.shown_legend(&request.key)
            && !legend.is_region
        {
            overlay.draw_color_key(&legend.levels, &legend.palette);
        }
        overlay.draw_axes(state.is_geographic());
        if let Some(pointer) = steering::pointer_on(map, &response) {
            let point = state.camera.point_at(pointer).into();
            let value = self.value_at(field, &request.key, point);
            overlay.draw_readout(field.axis_names(), point, value, self.levels());
        }
        self.request_exact_picture(request);
    }

    fn shown_legend(&self, key: &PictureKey) -> Option<&Legend> {
        match &self.draft_legend {
            Some(drafted)
                if self.shown == ShownPicture::Draft && drafted.edition == key.edition =>
            {
                drafted.legend.as_ref()
            }
            _ => Some(&self.latest_picture()?.legend),
        }
    }

    /// A draft takes its levels and colours from the latest exact picture, which must be of the
    /// same field. So a formula is not compiled for each letter that is typed.
    fn draft(&mut self, request: &PictureRequest) -> Option<wgpu::TextureView> {
        let drafter = self.drafter.as_mut()?;
        let picture = &self.latest.as_ref()?.picture;
        let edition = request.key.edition;
        if picture.key.field_serial != request.key.field_serial {
            return None;
        }
        if picture.key == request.key {
            drafter.prepare(request, &picture.legend);
            return None;
        }
        if picture.key.edition == edition {
            self.draft_legend = None;
            return drafter.draw(request, &picture.legend);
        }
        self.draft_legend.take_if(|old| old.edition != edition);
        let drafted = self.draft_legend.get_or_insert_with(|| DraftLegend {
            edition,
            legend: request.legend_after(picture),
        });
        drafter.draw(request, drafted.legend.as_ref()?)
    }

    fn show_best_picture(
        &mut self,
        request: &PictureRequest,
        overlay: &MapOverlay<'_>,
        backdrop: &mut Backdrop,
    ) -> ShownPicture {
        let map = overlay.map;
        if let Some(draft) = self.draft(request) {
            backdrop.add(&draft, map, map);
            return ShownPicture::Draft;
        }
        let Some(UploadedPicture { picture, texture }) = &self.latest else {
            return ShownPicture::Nothing;
        };
        if picture.key == request.key {
            backdrop.add(texture, map, map);
            return ShownPicture::Exact;
        }
        let old_view = picture.key.domain;
        let [from, to] = [old_view.min, old_view.max].map(|corner| overlay.position_of(corner));
        backdrop.add(texture, Rect::from_two_pos(from, to), map);
        ShownPicture::Stale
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
    fn request_exact_picture(&mut self, request: PictureRequest) {
        if self.requested.as_ref() == Some(&request.key) {
            return;
        }
        self.requested = Some(request.key.clone());
        let meanwhile = match self.shown {
            ShownPicture::Draft => Meanwhile::Drafts,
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
