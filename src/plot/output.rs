//! A plot as pixels, a PNG or an SVG, on whichever processor was chosen.

use std::io::Write;
use std::path::Path;

use image::ImageEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use rayon::prelude::*;

use super::Plot;
use super::figure::{Drawing, Figure};
#[cfg(feature = "gpu")]
use super::render::canvas;
#[cfg(feature = "gpu")]
use super::render::painter::Painter;
use super::render::{software, svg};
use super::scene::{Layer, font};
use crate::contour::Backend;
use crate::contour::Device;
use crate::error::{Error, Result};
use crate::field::Field;
use crate::io::atomic::AtomicFile;
use crate::levels::Levels;
use crate::notice::{Notice, NoticeKind};
use crate::report::Report;

/// A rendered plot.
#[derive(Clone)]
pub struct Image {
    size: [u32; 2],
    pixels: Vec<[u8; 4]>,
    report: Report,
}

impl Image {
    fn new(size: [u32; 2], mut pixels: Vec<[u8; 4]>, report: Report) -> Self {
        pixels
            .par_iter_mut()
            .with_min_len(1 << 16)
            .filter(|pixel| !matches!(pixel[3], 0 | 255))
            .for_each(|pixel| {
                let alpha = u32::from(pixel[3]);
                pixel[..3].iter_mut().for_each(|channel| {
                    *channel = ((u32::from(*channel) * 255 + alpha / 2) / alpha).min(255) as u8
                });
            });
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

    fn png(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let encoder =
            PngEncoder::new_with_quality(&mut bytes, CompressionType::Fast, FilterType::Up);
        encoder
            .write_image(
                self.pixels.as_flattened(),
                self.size[0],
                self.size[1],
                image::ExtendedColorType::Rgba8,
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

/// A kind of file that a plot can be saved as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PictureFormat {
    /// Pixels, with opacity.
    Png,
    /// Paths and text.
    Svg,
}

impl PictureFormat {
    /// The format that a path's extension names, in either case.
    ///
    /// # Errors
    /// If it names none.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        match path
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()
        {
            Some("png") => Ok(Self::Png),
            Some("svg") => Ok(Self::Svg),
            _ => Err(Error::Argument(format!(
                "a picture is written as .png or .svg, which {} is not",
                path.display()
            ))),
        }
    }
}

impl Plot {
    /// Renders the plot, with no window.
    ///
    /// # Errors
    /// As [`Contourer::lines`](crate::Contourer::lines), or if the size or the colours do not suit the plot.
    pub fn image<'a>(&self, field: impl Into<Field<'a>>, levels: &Levels) -> Result<Image> {
        let figure = Figure::new(self, field.into(), levels)?;
        let (pixels, report) = self.on_device(|device| figure.pixels(device))?;
        Ok(Image::new(self.size, pixels, report))
    }

    /// The plot as an SVG document.
    ///
    /// # Errors
    /// As [`image`](Self::image).
    pub fn svg<'a>(
        &self,
        field: impl Into<Field<'a>>,
        levels: &Levels,
    ) -> Result<(String, Report)> {
        let figure = Figure::new(self, field.into(), levels)?;
        self.on_device(|device| {
            figure
                .draw(device)
                .map(|drawing| (svg::render(&drawing.scene), drawing.report))
        })
    }

    /// Saves the plot as `.png` or `.svg`, by the extension. The file is replaced atomically.
    ///
    /// # Errors
    /// As [`image`](Self::image), or if the extension is another or the file cannot be written.
    pub fn save<'a>(
        &self,
        field: impl Into<Field<'a>>,
        levels: &Levels,
        path: impl AsRef<Path>,
    ) -> Result<Report> {
        let format = PictureFormat::of_path(&path)?;
        let mut file = AtomicFile::new(path.as_ref())?;
        let (bytes, report) = self.encode(field, levels, format)?;
        file.write(|out| out.write_all(&bytes))?;
        file.commit()?;
        Ok(report)
    }

    /// The plot as the bytes of a file, for the caller to write or send.
    ///
    /// # Errors
    /// As [`image`](Self::image).
    pub fn encode<'a>(
        &self,
        field: impl Into<Field<'a>>,
        levels: &Levels,
        format: PictureFormat,
    ) -> Result<(Vec<u8>, Report)> {
        match format {
            PictureFormat::Png => {
                let image = self.image(field, levels)?;
                Ok((image.png(), image.report))
            }
            PictureFormat::Svg => {
                let (text, report) = self.svg(field, levels)?;
                Ok((text.into_bytes(), report))
            }
        }
    }

    /// Under `Auto`, work that the GPU fails at is done again on the CPU.
    pub(super) fn on_device<T>(
        &self,
        work: impl Fn(&Device) -> Result<(T, Report)>,
    ) -> Result<(T, Report)> {
        let backend = self.contourer.backend;
        let (result, mut report) = match Device::open(backend).and_then(|device| work(&device)) {
            Err(Error::Gpu(cause)) if backend == Backend::Auto => {
                let (result, mut report) = work(&Device::default())?;
                report.add_notice(Notice::new(
                    NoticeKind::Substituted,
                    format!("the GPU failed ({cause}), so the CPU drew the picture"),
                ));
                (result, report)
            }
            done => done?,
        };
        for notice in self.unused_options() {
            report.add_notice(notice);
        }
        Ok((result, report))
    }
}

impl Figure<'_> {
    /// Premultiplied.
    pub(crate) fn pixels(&self, device: &Device) -> Result<(Vec<[u8; 4]>, Report)> {
        let Drawing {
            scene, mut report, ..
        } = self.draw(device)?;
        let mut texts = scene.layers.iter().flat_map(|layer| {
            if let Layer::Texts(texts) = layer {
                &texts[..]
            } else {
                &[]
            }
        });
        if let Some(c) = texts.find_map(|text| text.content.chars().find(|&c| font::lacks(c))) {
            report.add_notice(Notice::new(
                NoticeKind::Omitted,
                format!(
                    "the embedded font has no '{c}'; an SVG would show it in the viewer's fonts"
                ),
            ));
        }
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &device.gpu {
            return Ok((
                canvas::render(gpu, &Painter::new(&gpu.device), &scene)?,
                report,
            ));
        }
        Ok((software::render(&scene), report))
    }
}
