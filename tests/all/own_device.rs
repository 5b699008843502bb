//! Contouring on a caller's own wgpu device, through the public API alone.

use std::sync::mpsc;

use isopleth::wgpu_30::{GridContours, wgpu};
use isopleth::{Error, Grid, Levels};
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, TextureUsages};

/// Of the target. Its rows are then the 256 bytes that a copy needs.
const PIXELS: usize = 64;
const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];
const BLUE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];
const MAGENTA: [u8; 4] = [255, 0, 255, 255];

struct Program {
    device: wgpu::Device,
    queue: wgpu::Queue,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Segment {
    level: f64,
    ends: [[f64; 2]; 2],
}

impl Segment {
    fn is_near(&self, other: &Self) -> bool {
        let mut coordinates = self.ends.iter().flatten().zip(other.ends.iter().flatten());
        self.level == other.level && coordinates.all(|(a, b)| (a - b).abs() < 1e-4)
    }
}

impl Program {
    fn new() -> Self {
        let instance = wgpu::Instance::default();
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()));
        let adapter = adapter.expect("a GPU adapter is needed");
        let opened = pollster::block_on(adapter.request_device(&Default::default()));
        let (device, queue) = opened.unwrap();
        Self { device, queue }
    }

    fn contours(&self, size: [u32; 2], capacity: u32) -> isopleth::Result<GridContours> {
        GridContours::new(&self.device, &self.queue, size, capacity)
    }

    fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    fn buffer(&self, samples: &[f32], usage: BufferUsages) -> wgpu::Buffer {
        self.device
            .create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents: bytemuck::cast_slice(samples),
                usage,
            })
    }

    fn readback(&self, bytes: usize) -> wgpu::Buffer {
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        self.buffer(&vec![0.0; bytes / 4], usage)
    }

    fn finish<T: bytemuck::Pod>(
        &self,
        encoder: wgpu::CommandEncoder,
        read: &wgpu::Buffer,
    ) -> Vec<T> {
        encoder.map_buffer_on_submit(read, wgpu::MapMode::Read, .., Result::unwrap);
        self.queue.submit([encoder.finish()]);
        self.device
            .poll(wgpu::PollType::wait_indefinitely())
            .unwrap();
        bytemuck::pod_collect_to_vec(&read.get_mapped_range(..).unwrap())
    }

    fn words_of(&self, buffer: &wgpu::Buffer) -> Vec<u32> {
        let readback = self.readback(buffer.size() as usize);
        let mut encoder = self.encoder();
        encoder.copy_buffer_to_buffer(buffer, 0, &readback, 0, buffer.size());
        self.finish(encoder, &readback)
    }

    fn segments(
        &self,
        contours: &mut GridContours,
        samples: &[f32],
        levels: &[f64],
    ) -> Vec<Segment> {
        let mut encoder = self.encoder();
        let samples = self.buffer(samples, BufferUsages::STORAGE);
        contours.record(&mut encoder, &samples, levels).unwrap();
        self.queue.submit([encoder.finish()]);

        let arguments = self.words_of(contours.draw_arguments());
        assert_eq!(arguments[1..4], [1, 0, 0]);
        let words = self.words_of(contours.vertices());
        let coordinate = |bits: u32| f64::from(f32::from_bits(bits));
        let segment = |&[x0, y0, level, x1, y1, _]: &[u32; 6]| Segment {
            level: levels[level as usize],
            ends: [[x0, y0].map(coordinate), [x1, y1].map(coordinate)],
        };
        let used = &words[..3 * arguments[0] as usize];
        used.as_chunks().0.iter().map(segment).collect()
    }

    fn target(&self, format: wgpu::TextureFormat) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d {
                width: PIXELS as u32,
                height: PIXELS as u32,
                depth_or_array_layers: 1,
            },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
            view_formats: &[],
        })
    }

    /// A slope that rises with the row and lacks its first sample, cut at a quarter of its height.
    /// Returns the pixels from the top, and what the check of the capacity said.
    fn draw_slope(&self, capacity: u32) -> (Vec<[u8; 4]>, isopleth::Result<()>) {
        let mut samples: Vec<f32> = (0..81).map(|index| (index / 9) as f32).collect();
        samples[0] = f32::NAN;
        let samples = self.buffer(&samples, BufferUsages::STORAGE);
        let target = self.target(wgpu::TextureFormat::Rgba8Unorm);
        let mut contours = self.contours([9, 9], capacity).unwrap();

        let mut encoder = self.encoder();
        contours.record(&mut encoder, &samples, &[2.0]).unwrap();
        contours
            .draw_bands(&mut encoder, &target, &[RED, GREEN])
            .unwrap();
        contours
            .draw_lines(&mut encoder, &target, BLUE, 2.0)
            .unwrap();
        let (sender, receiver) = mpsc::channel();
        contours.check_capacity(&mut encoder, move |fitted| sender.send(fitted).unwrap());

        let readback = self.readback(4 * PIXELS * PIXELS);
        let destination = wgpu::TexelCopyBufferInfo {
            buffer: &readback,
            layout: wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(4 * PIXELS as u32),
                ..Default::default()
            },
        };
        encoder.copy_texture_to_buffer(target.as_image_copy(), destination, target.size());
        let pixels = self.finish(encoder, &readback);
        (pixels, receiver.try_recv().unwrap())
    }
}

fn segments_on_cpu(grid: &Grid, levels: &[f64]) -> Vec<Segment> {
    let lines = isopleth::lines(grid, &Levels::list(levels.iter().copied())).unwrap();
    let mut segments = Vec::new();
    for line in lines.iter() {
        let level = line.level();
        segments.extend(
            line.points()
                .array_windows()
                .map(|&ends| Segment { level, ends }),
        );
    }
    segments
}

#[test]
fn segments_on_a_callers_device_are_the_cpus() {
    let program = Program::new();
    let mut rng = fastrand::Rng::with_seed(15);
    let mut contours = program.contours([23, 19], 4000).unwrap();
    // The second step has ties, and the last crosses nothing.
    for (rounding, levels) in [(1e6, &[0.3, 0.55, 0.7][..]), (4.0, &[0.5]), (1e6, &[])] {
        let sample = |_| match rng.u8(..20) {
            0 => f32::NAN,
            _ => (rng.f32() * rounding).round() / rounding,
        };
        let samples: Vec<f32> = (0..23 * 19).map(sample).collect();
        let mut found = program.segments(&mut contours, &samples, levels);
        assert_eq!(found, program.segments(&mut contours, &samples, levels));
        if levels.is_empty() {
            assert_eq!(found, []);
            continue;
        }

        found.retain(|segment| segment.ends[0] != segment.ends[1]);
        let expected = segments_on_cpu(&Grid::new(&samples, 23, 19).unwrap(), levels);
        assert!(expected.len() > 100);
        assert_eq!(found.len(), expected.len());
        for segment in expected {
            assert!(
                found.iter().any(|near| near.is_near(&segment)),
                "{segment:?}"
            );
        }
    }
}

#[test]
fn bands_and_lines_are_drawn_where_they_lie() {
    let (pixels, fitted) = Program::new().draw_slope(100);
    fitted.unwrap();
    let at = |x: usize, y: usize| pixels[y * PIXELS + x];
    assert_eq!(at(30, 46), [0, 255, 0, 255]);
    assert_eq!([at(30, 47), at(30, 48)], [[0, 0, 255, 255]; 2]);
    assert_eq!(at(30, 49), [255, 0, 0, 255]);
    // The cell with a missing corner keeps its other half.
    assert_eq!([at(1, 62), at(6, 57)], [[0; 4], [255, 0, 0, 255]]);
    assert!(!pixels.contains(&MAGENTA));
}

#[test]
fn too_little_capacity_is_reported_and_shows() {
    let (pixels, fitted) = Program::new().draw_slope(5);
    assert!(fitted.unwrap_err().to_string().contains("at least"));
    let striped = pixels.iter().filter(|&&pixel| pixel == MAGENTA).count();
    assert_eq!(striped, pixels.len() / 2);
}

#[test]
fn mistakes_are_errors_before_they_reach_the_device() {
    #[track_caller]
    fn assert_refused<T>(outcome: isopleth::Result<T>) {
        assert!(matches!(outcome, Err(Error::Argument(_))));
    }

    let program = Program::new();
    assert_refused(program.contours([1, 5], 10));
    assert_refused(program.contours([60_000, 60_000], 10));
    assert_refused(program.contours([2, 2], 0));

    let mut contours = program.contours([2, 2], 10).unwrap();
    let encoder = &mut program.encoder();
    let samples = program.buffer(&[0.0; 4], BufferUsages::STORAGE);
    let target = program.target(wgpu::TextureFormat::Rgba8Unorm);
    assert_refused(contours.draw_lines(encoder, &target, BLUE, 1.0));
    assert_refused(contours.record(
        encoder,
        &program.buffer(&[0.0; 3], BufferUsages::STORAGE),
        &[0.5],
    ));
    assert_refused(contours.record(
        encoder,
        &program.buffer(&[0.0; 4], BufferUsages::VERTEX),
        &[0.5],
    ));
    assert_refused(contours.record(encoder, &samples, &[0.5, 0.5]));
    assert_refused(contours.record(encoder, &samples, &[f64::NAN]));

    contours.record(encoder, &samples, &[0.5]).unwrap();
    assert_refused(contours.draw_bands(encoder, &target, &[RED]));
    assert_refused(contours.draw_lines(encoder, &target, BLUE, 0.0));
    let integers = program.target(wgpu::TextureFormat::R32Uint);
    assert_refused(contours.draw_bands(encoder, &integers, &[RED, GREEN]));
}
