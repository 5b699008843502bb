//! Runs a wave simulation in a compute shader, and contours and draws every step on the same
//! device. No sample or segment comes back to the CPU: only the last frame does, as `waves.png`.

use std::error::Error;

use isopleth::wgpu_30::{GridContours, wgpu};
use wgpu::BufferUsages;
use wgpu::util::DeviceExt;

/// Samples along a side of the tank.
const SIDE: u32 = 256;
/// As in `waves.wgsl`.
const WORKGROUP_SIDE: u32 = 8;
/// Enough for the wave to pass the slits.
const STEPS: usize = 260;
/// A row of the picture is then a multiple of the 256 bytes that a copy needs.
const PIXELS: u32 = 768;
const MOST_SEGMENTS: u32 = 100_000;

const LEVELS: [f64; 6] = [-0.1, -0.04, -0.01, 0.01, 0.04, 0.1];
const BAND_COLORS: [[f32; 4]; 7] = [
    [0.15, 0.35, 0.65, 1.0],
    [0.40, 0.62, 0.82, 1.0],
    [0.75, 0.86, 0.93, 1.0],
    [0.97, 0.97, 0.97, 1.0],
    [0.98, 0.82, 0.72, 1.0],
    [0.90, 0.52, 0.40, 1.0],
    [0.70, 0.15, 0.18, 1.0],
];
const LINE_COLOR: [f32; 4] = [0.1, 0.1, 0.1, 1.0];

fn main() -> Result<(), Box<dyn Error>> {
    let instance = wgpu::Instance::default();
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;

    let mut tank = Tank::new(&device);
    let target = new_target(&device);
    let mut contours = GridContours::new(&device, &queue, [SIDE, SIDE], MOST_SEGMENTS)?;
    for step in 0..STEPS {
        let mut encoder = device.create_command_encoder(&Default::default());
        let heights = tank.advance(&device, &mut encoder);
        contours.record(&mut encoder, heights, &LEVELS)?;
        contours.draw_bands(&mut encoder, &target, &BAND_COLORS)?;
        contours.draw_lines(&mut encoder, &target, LINE_COLOR, 1.0)?;
        contours.check_capacity(&mut encoder, move |fitted| {
            if let Err(error) = fitted {
                eprintln!("step {step}: {error}");
            }
        });
        queue.submit([encoder.finish()]);
    }
    save(&device, &queue, &target, "waves.png")
}

struct Tank {
    pipeline: wgpu::ComputePipeline,
    /// The present step, and the one before.
    heights: [wgpu::Buffer; 2],
}

impl Tank {
    fn new(device: &wgpu::Device) -> Self {
        let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some("waves"),
            layout: None,
            module: &device.create_shader_module(wgpu::include_wgsl!("waves.wgsl")),
            entry_point: None,
            compilation_options: wgpu::PipelineCompilationOptions {
                constants: &[("SIDE", SIDE.into())],
                ..Default::default()
            },
            cache: None,
        });
        let at_rest: Vec<f32> = (0..SIDE * SIDE).map(hump).collect();
        let descriptor = wgpu::util::BufferInitDescriptor {
            label: Some("heights"),
            contents: bytemuck::cast_slice(&at_rest),
            usage: BufferUsages::STORAGE,
        };
        Self {
            pipeline,
            heights: std::array::from_fn(|_| device.create_buffer_init(&descriptor)),
        }
    }

    /// Records one step, and returns the buffer that it writes.
    fn advance(
        &mut self,
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
    ) -> &wgpu::Buffer {
        let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.pipeline.get_bind_group_layout(0),
            entries: &[0, 1].map(|binding| wgpu::BindGroupEntry {
                binding,
                resource: self.heights[binding as usize].as_entire_binding(),
            }),
        });
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(SIDE / WORKGROUP_SIDE, SIDE / WORKGROUP_SIDE, 1);

        self.heights.reverse();
        &self.heights[0]
    }
}

/// The water at the start: one narrow hump, left of the wall.
fn hump(sample: u32) -> f32 {
    let [x, y] = [sample % SIDE, sample / SIDE].map(|index| index as f32 / SIDE as f32);
    let radii_away = (x - 0.25).hypot(y - 0.5) / 0.025;
    2.0 * (-radii_away.powi(2)).exp()
}

/// A program with a window would draw into its surface's texture.
fn new_target(device: &wgpu::Device) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: Some("frame"),
        size: wgpu::Extent3d {
            width: PIXELS,
            height: PIXELS,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
    })
}

fn save(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    frame: &wgpu::Texture,
    path: &str,
) -> Result<(), Box<dyn Error>> {
    let row_bytes = 4 * PIXELS;
    let readback = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: (row_bytes * PIXELS).into(),
        usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let destination = wgpu::TexelCopyBufferInfo {
        buffer: &readback,
        layout: wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(row_bytes),
            ..Default::default()
        },
    };
    let mut encoder = device.create_command_encoder(&Default::default());
    encoder.copy_texture_to_buffer(frame.as_image_copy(), destination, frame.size());
    // If the mapping fails, so does the reading of it.
    encoder.map_buffer_on_submit(&readback, wgpu::MapMode::Read, .., drop);
    queue.submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely())?;

    let pixels = readback.get_mapped_range(..)?;
    image::save_buffer(path, &pixels, PIXELS, PIXELS, image::ColorType::Rgba8)?;
    println!("wrote {path}");
    Ok(())
}
