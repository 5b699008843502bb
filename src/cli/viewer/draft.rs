//! The picture that the GPU makes within a frame, while the exact one is on its way.

use std::sync::Arc;
use std::thread::JoinHandle;

use wgpu::TextureUsages;

use super::exact::{Legend, PictureKey, PictureRequest};
use super::viewed::ViewedField;
use crate::error::Result;
use crate::extract::Interpolation;
use crate::extract::gpu::{
    BandInk, DraftView, GridSurface, ResidentFormula, ResidentGrid, ResidentMesh,
};
use crate::gpu::Gpu;
use crate::plot::palette::Palette;
use crate::plot::render::canvas::texture;
use crate::plot::render::painter::COLOR;

/// The sizes of a draft's parts.
#[derive(Clone, Copy)]
struct Coarseness {
    /// The window's pixels along the side of one of the draft's.
    pixel: u32,
    /// The draft's pixels along the side of one of a formula's cells.
    cell: u32,
}

impl Coarseness {
    /// Hard to tell from the exact picture.
    const ON_HARDWARE: Self = Self { pixel: 1, cell: 2 };
    /// A quarter of the pixels and a ninth of the cells, so that a drag can still be followed.
    const ON_SOFTWARE: Self = Self { pixel: 2, cell: 3 };
}

enum ResidentField {
    Formula(ResidentFormula),
    Grid(Box<ResidentGrid>),
    Mesh(ResidentMesh),
}

/// Which field is resident, or on its way.
#[derive(Clone, Copy, PartialEq)]
struct ResidentKey {
    field_serial: u64,
    is_region: bool,
}

/// Keeps a field on the window's device, and draws views of it.
pub(super) struct Drafter {
    gpu: Arc<Gpu>,
    coarseness: Coarseness,
    key: Option<ResidentKey>,
    /// Compiling and uploading would stall the window, so this thread does them. It submits
    /// nothing, since no thread may do so while the window configures its surface.
    loading: Option<JoinHandle<Result<Option<ResidentField>>>>,
    resident: Option<ResidentField>,
    target: Option<wgpu::TextureView>,
    pub fields_loaded: u64,
}

impl Drafter {
    pub fn new(gpu: Arc<Gpu>) -> Self {
        Self {
            coarseness: if gpu.adapter.is_software {
                Coarseness::ON_SOFTWARE
            } else {
                Coarseness::ON_HARDWARE
            },
            gpu,
            key: None,
            loading: None,
            resident: None,
            target: None,
            fields_loaded: 0,
        }
    }

    /// Sees to it that the request's field becomes resident, and says whether it is. It never
    /// waits.
    pub fn prepare(&mut self, request: &PictureRequest, legend: &Legend) -> bool {
        if let Some(thread) = self.loading.take_if(|thread| thread.is_finished()) {
            // A failed device is noticed at the end of the frame.
            self.resident = thread.join().ok().and_then(Result::ok).flatten();
        }
        let key = Some(ResidentKey {
            field_serial: request.key.field_serial,
            is_region: legend.is_region,
        });
        if self.key != key && self.loading.is_none() {
            self.key = key;
            self.resident = None;
            self.fields_loaded += 1;
            let gpu = self.gpu.clone();
            let field = drafted_field(request, legend);
            let pixel_size = pixel_size(&request.key);
            let load = move || gpu.guard(|| load(&gpu, &field, pixel_size));
            self.loading = Some(std::thread::spawn(load));
        }
        self.key == key && self.resident.is_some()
    }

    /// A picture that fills the map, and lasts until the next. `None` if the field is not resident
    /// yet, or if the GPU cannot draw this view well.
    pub fn draw(&mut self, request: &PictureRequest, legend: &Legend) -> Option<wgpu::TextureView> {
        if !self.prepare(request, legend) {
            return None;
        }
        let Coarseness { pixel, cell } = self.coarseness;
        let target = self.target_of_size(request.key.size.map(|side| side.div_ceil(pixel)));
        let view = DraftView {
            domain: request.key.domain,
            levels: &legend.levels,
            inks: &inks(&legend.palette, legend.levels.len(), pixel),
            target: &target,
        };
        let gpu = &self.gpu;
        let has_drawn = match (self.resident.as_mut()?, drafted_field(request, legend)) {
            (ResidentField::Formula(resident), ViewedField::Formula(formula)) => {
                resident.draw(gpu, &formula, &view, cell)
            }
            (ResidentField::Formula(_), ViewedField::Dataset(_)) => false,
            (ResidentField::Grid(grid), _) => grid.draw(gpu, surface_of(request), &view),
            (ResidentField::Mesh(mesh), _) => mesh.draw(gpu, &view),
        };
        has_drawn.then_some(target)
    }

    fn target_of_size(&mut self, size: [u32; 2]) -> wgpu::TextureView {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        self.target
            .take_if(|old| [old.texture().width(), old.texture().height()] != size);
        let create = || texture(&self.gpu, size, COLOR, usage);
        self.target.get_or_insert_with(create).clone()
    }
}

impl Drop for Drafter {
    /// A driver may crash if the process ends while it is compiling.
    fn drop(&mut self) {
        if let Some(thread) = self.loading.take() {
            let _ = thread.join();
        }
    }
}

fn drafted_field(request: &PictureRequest, legend: &Legend) -> ViewedField {
    match &request.field {
        ViewedField::Formula(formula) if legend.is_region => {
            ViewedField::Formula(formula.region().unwrap_or(formula).clone())
        }
        field => field.clone(),
    }
}

/// `None` if it is too large.
fn load(gpu: &Gpu, field: &ViewedField, pixel_size: [f64; 2]) -> Result<Option<ResidentField>> {
    let dataset = match field {
        ViewedField::Formula(formula) => {
            let resident = ResidentFormula::new(gpu, formula);
            return Ok(Some(ResidentField::Formula(resident)));
        }
        ViewedField::Dataset(dataset) => dataset,
    };
    let mesh = match dataset.grid() {
        Some(grid) if grid.is_curvilinear() => ResidentMesh::new(gpu, &grid.to_mesh()?),
        Some(grid) => {
            let resident = ResidentGrid::new(gpu, grid, pixel_size);
            return Ok(Some(ResidentField::Grid(Box::new(resident))));
        }
        None => dataset.mesh().and_then(|mesh| ResidentMesh::new(gpu, mesh)),
    };
    Ok(mesh.map(ResidentField::Mesh))
}

fn pixel_size(key: &PictureKey) -> [f64; 2] {
    [0, 1].map(|axis| key.domain.size()[axis] / f64::from(key.size[axis]))
}

fn surface_of(request: &PictureRequest) -> GridSurface {
    match request.job.method.interp.unwrap_or_default() {
        Interpolation::Linear | Interpolation::Bilinear => GridSurface::Bilinear,
        Interpolation::Cubic | Interpolation::Quintic => GridSurface::Cubic,
    }
}

fn inks(palette: &Palette, level_count: usize, pixel: u32) -> Vec<BandInk> {
    let mut inks = vec![BandInk::default(); level_count + 1];
    for (ink, fill) in inks.iter_mut().zip(&palette.fills) {
        ink.fill = fill.premultiplied();
    }
    for (ink, pen) in inks.iter_mut().zip(&palette.pens) {
        ink.pen_color = pen.color.premultiplied();
        ink.pen_width = pen.width / pixel as f32;
    }
    inks
}
