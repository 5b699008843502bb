//! Drafts against the fields that they show.

use wgpu::{BufferUsages, TextureUsages};

use super::*;
use crate::field::{Grid, Mesh, indices_in};
use crate::formula::Formula;
use crate::formula::tests::every_function;
use crate::gpu::{AdapterChoice, instance};
use crate::math::Point;

/// Rows of this many pixels are copied with no padding.
const SIDE: u32 = 64;
const LOW: [u8; 4] = [0, 0, 255, 255];
const HIGH: [u8; 4] = [0, 255, 0, 255];
const LINE: [u8; 4] = [255, 0, 0, 255];

/// A device whose traffic is the test's alone.
fn own_gpu() -> Gpu {
    let adapters = AdapterChoice::Any.candidates(&instance()).unwrap();
    Gpu::open_first(adapters).unwrap().0
}

fn square(min: f64, max: f64) -> Bounds {
    Bounds {
        min: [min; 2],
        max: [max; 2],
    }
}

/// Each pixel's centre and colour. Drawing must not wait, and must send only a few settings.
fn drawn(
    gpu: &Gpu,
    domain: Bounds,
    level: f64,
    draw: impl FnOnce(&DraftView) -> bool,
) -> Vec<(Point, [u8; 4])> {
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width: SIDE,
            height: SIDE,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
        view_formats: &[],
    });
    let view = DraftView {
        domain,
        levels: &[level],
        inks: &[LOW, HIGH].map(|fill| BandInk {
            fill,
            pen_color: LINE,
            pen_width: 2.0,
        }),
        target: &texture.create_view(&Default::default()),
    };
    let before = *gpu.traffic.lock();
    assert!(draw(&view));
    let traffic = *gpu.traffic.lock() - before;
    assert!(traffic.waits == 0 && traffic.uploaded_bytes < 2048 && traffic.passes <= 2);

    let [width, height] = view.pixel_size();
    let centres = indices_in(&[0..SIDE as usize, 0..SIDE as usize]).map(|[column, row]| {
        let x = domain.min[0] + width * (column as f64 + 0.5);
        [x, domain.max[1] - height * (row as f64 + 0.5)]
    });
    centres.zip(read(gpu, &texture)).collect()
}

fn read(gpu: &Gpu, texture: &wgpu::Texture) -> Vec<[u8; 4]> {
    let bytes = (4 * SIDE * SIDE) as usize;
    let buffer = gpu.buffer(bytes, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
    let destination = wgpu::TexelCopyBufferInfo {
        buffer: &buffer,
        layout: wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(4 * SIDE),
            rows_per_image: None,
        },
    };
    let mut encoder = gpu.encoder();
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    let pixels = |bytes: &[u8]| bytes.as_chunks().0.to_vec();
    gpu.finish_and_read(encoder, &buffer, bytes, pixels)
        .unwrap()
}

/// `offset_of` gives a point's distance above the line, in pixels.
#[track_caller]
fn assert_line(pixels: &[(Point, [u8; 4])], offset_of: impl Fn(Point) -> f64) {
    assert!(pixels.iter().any(|&(_, color)| color == LINE));
    for &(point, color) in pixels {
        let wanted = match offset_of(point) {
            ..-1.8 => LOW,
            -0.25..0.25 => LINE,
            1.8.. => HIGH,
            _ => continue,
        };
        assert_eq!(color, wanted, "at {point:?}");
    }
}

#[test]
fn a_draft_of_a_formula_follows_its_parameter() {
    let gpu = own_gpu();
    let mut formula = Formula::with_parameters("(x - a)^2 + (y - 5)^2", &[("a", 0.0)]).unwrap();
    let mut resident = ResidentFormula::new(&gpu, &formula);
    for a in [0.0, 7.3] {
        formula.set_parameter("a", a).unwrap();
        let draw = |view: &DraftView| resident.draw(&gpu, &formula, view, 2);
        let pixels = drawn(&gpu, square(-32.0, 32.0), 400.0, draw);
        assert_line(&pixels, |[x, y]| (x - a).hypot(y - 5.0) - 20.0);
    }
}

#[test]
fn a_draft_has_no_line_at_a_pole_or_a_jump() {
    let gpu = own_gpu();
    for text in [
        "1/(x - 0.3y)",
        "tan(x/4 + 1.5)",
        "floor(x + y)",
        "1/x^2 + 1",
    ] {
        let formula = Formula::parse(text).unwrap();
        let mut resident = ResidentFormula::new(&gpu, &formula);
        for shift in [0.0, 0.013, 0.031] {
            let draw = |view: &DraftView| resident.draw(&gpu, &formula, view, 2);
            let pixels = drawn(&gpu, square(shift - 1.0, shift + 1.0), 0.25, draw);
            assert!(pixels.iter().any(|&(_, color)| color == HIGH), "{text}");
            assert!(pixels.iter().all(|&(_, color)| color[0] == 0), "{text}");
            assert!(pixels.iter().all(|&(_, color)| color[3] == 255), "{text}");
        }
    }
}

#[test]
fn a_draft_compiles_with_every_function() {
    let gpu = own_gpu();
    let formula = Formula::parse(&every_function().join(" + ")).unwrap();
    ResidentFormula::new(&gpu, &formula);
    gpu.check().unwrap();
}

#[test]
fn a_draft_of_a_smooth_grid_curves_between_its_samples() {
    let gpu = own_gpu();
    let bowl = |[column, row]: [usize; 2]| {
        1e9 + (column as f64 - 4.0).powi(2) + (row as f64 - 4.25).powi(2)
    };
    let values: Vec<f64> = indices_in(&[0..9, 0..9]).map(bowl).collect();
    let resident = ResidentGrid::new(&gpu, &Grid::new(&values, 9, 9).unwrap(), [1.0; 2]);
    let draw = |view: &DraftView| resident.draw(&gpu, GridSurface::Cubic, view);
    let pixels = drawn(&gpu, square(2.0, 6.0), 1e9 + 1.0, draw);
    assert_line(&pixels, |[x, y]| 16.0 * ((x - 4.0).hypot(y - 4.25) - 1.0));
}

#[test]
fn a_peak_or_a_pit_of_one_sample_is_in_every_draft() {
    let gpu = own_gpu();
    for sign in [1.0, -1.0] {
        let mut values = vec![0.0; 700 * 700];
        values[333 * 700 + 411] = sign;
        let resident = ResidentGrid::new(&gpu, &Grid::new(&values, 700, 700).unwrap(), [1.0; 2]);
        for step in 0..20 {
            let domain = square(f64::from(step) * 1.7, 500.0 + f64::from(step) * 41.0);
            let draw = |view: &DraftView| resident.draw(&gpu, GridSurface::Bilinear, view);
            let mut pixels = drawn(&gpu, domain, 0.95 * sign, draw);
            pixels.retain(|&(_, color)| color[0] > 128);
            assert!(!pixels.is_empty(), "{domain:?}");
            let is_near = |[x, y]: Point| (x - 411.0).hypot(y - 333.0) < domain.size()[0] / 16.0;
            assert!(pixels.iter().all(|&(point, _)| is_near(point)));
        }
    }
}

#[test]
fn a_draft_of_a_mesh_far_from_the_origin_has_its_line() {
    let gpu = own_gpu();
    let domain = square(5e6, 5e6 + 64.0);
    let offset_of = |[x, y]: Point| 0.6 * (x - 5e6) + 0.8 * (y - 5e6) - 40.0;
    let corners = domain.corners();
    let mesh = Mesh::from_points(&corners, &corners.map(offset_of)).unwrap();
    let resident = ResidentMesh::new(&gpu, &mesh).unwrap();
    let pixels = drawn(&gpu, domain, 0.0, |view| resident.draw(&gpu, view));
    assert_line(&pixels, offset_of);
}
