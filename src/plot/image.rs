//! A picture as pixels, and as a PNG.

use std::io::Write;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};
use rayon::prelude::*;

use crate::report::Report;

/// Fewer pixels than this are not worth handing to another thread.
const PIXELS_A_TASK: usize = 1 << 16;

/// A rendered plot.
#[derive(Clone)]
pub struct Image {
    size: [u32; 2],
    pixels: Vec<[u8; 4]>,
    report: Report,
}

impl Image {
    pub(super) fn from_premultiplied(
        size: [u32; 2],
        mut pixels: Vec<[u8; 4]>,
        report: Report,
    ) -> Self {
        pixels
            .par_iter_mut()
            .with_min_len(PIXELS_A_TASK)
            .for_each(unpremultiply);
        Self {
            size,
            pixels,
            report,
        }
    }

    /// Its width in pixels.
    pub fn width(&self) -> u32 {
        self.size[0]
    }

    /// Its height in pixels.
    pub fn height(&self) -> u32 {
        self.size[1]
    }

    /// Red, green, blue and opacity, not premultiplied, in rows from the top.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// What the contouring did, and where it fell short.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Encodes it as a PNG.
    ///
    /// # Errors
    /// Whatever `out` returns.
    pub fn write_png(&self, mut out: impl Write) -> std::io::Result<()> {
        out.write_all(&self.png())
    }

    pub(super) fn png(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let encoder =
            PngEncoder::new_with_quality(&mut bytes, CompressionType::Fast, FilterType::Up);
        encoder
            .write_image(
                self.pixels.as_flattened(),
                self.size[0],
                self.size[1],
                ExtendedColorType::Rgba8,
            )
            .expect("the size is within PNG's limits, and writing to memory cannot fail");
        bytes
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Image")
            .field("size", &self.size)
            .finish_non_exhaustive()
    }
}

fn unpremultiply(pixel: &mut [u8; 4]) {
    let [channels @ .., alpha] = pixel;
    if matches!(alpha, 0 | 255) {
        return;
    }
    let alpha = u32::from(*alpha);
    for channel in channels {
        *channel = ((u32::from(*channel) * 255 + alpha / 2) / alpha).min(255) as u8;
    }
}
