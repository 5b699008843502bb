//! A plot as pixels, a PNG or an SVG, on whichever processor was chosen.

use std::path::Path;

use super::figure::Figure;
use super::image::Image;
use super::options::Plot;
#[cfg(feature = "gpu")]
use super::render::{canvas, painter::Painter};
use super::render::{software, svg};
use super::scene::{Scene, font};
use crate::contour::{Backend, Device, Workload};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::io::atomic::AtomicFile;
use crate::levels::Levels;
use crate::notice::{Notice, NoticeKind};
use crate::report::Report;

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
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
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
    /// As [`Contourer::lines`](crate::Contourer::lines), or if the size or the colours do not suit
    /// the plot.
    pub fn image<'a>(&self, field: impl Into<Field<'a>>, levels: &Levels) -> Result<Image> {
        let figure = Figure::new(self, field.into(), levels)?;
        let (pixels, report) = self.on_quicker_device(&figure, |device| figure.pixels(device))?;
        Ok(Image::from_premultiplied(self.size, pixels, report))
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
        self.on_quicker_device(&figure, |device| {
            let drawing = figure.draw(device)?;
            Ok((svg::render(&drawing.scene), drawing.report))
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
                Ok((image.png(), image.report().clone()))
            }
            PictureFormat::Svg => {
                let (text, report) = self.svg(field, levels)?;
                Ok((text.into_bytes(), report))
            }
        }
    }

    /// Under `Auto`, no driver is loaded unless the GPU is likely to win.
    fn on_quicker_device<T>(
        &self,
        figure: &Figure,
        work: impl Fn(&Device) -> Result<(T, Report)>,
    ) -> Result<(T, Report)> {
        let workload = Workload {
            field: figure.field,
            levels: &figure.levels,
            contourer: &self.contourer,
            height_in_pixels: self.size[1],
            threads: rayon::current_num_threads(),
        };
        let is_auto = self.contourer.chosen_backend() == Backend::Auto;
        let (result, mut report) = if is_auto && !workload.is_quicker_on_gpu() {
            work(&Device::default())?
        } else {
            self.on_device(work)?
        };
        for notice in self.unused_options() {
            report.add_notice(notice);
        }
        Ok((result, report))
    }

    /// Under `Auto`, work that the GPU fails at is done again on the CPU.
    pub(crate) fn on_device<T>(
        &self,
        work: impl Fn(&Device) -> Result<(T, Report)>,
    ) -> Result<(T, Report)> {
        match Device::open(&self.contourer).and_then(|device| device.guard(|| work(&device))) {
            Err(Error::Gpu(cause)) if self.contourer.chosen_backend() == Backend::Auto => {
                let (result, mut report) = work(&Device::default())?;
                let sentence = format!("the GPU failed ({cause}), so the CPU drew the picture");
                report.add_notice(Notice::new(NoticeKind::Substituted, sentence));
                Ok((result, report))
            }
            done => done,
        }
    }
}

impl Figure<'_> {
    /// Premultiplied.
    pub(crate) fn pixels(&self, device: &Device) -> Result<(Vec<[u8; 4]>, Report)> {
        let drawing = self.draw(device)?;
        let mut report = drawing.report;
        if let Some(lacking) = lacking_character(&drawing.scene) {
            let sentence = format!(
                "the embedded font has no '{lacking}'; an SVG would show it in the viewer's fonts"
            );
            report.add_notice(Notice::new(NoticeKind::Omitted, sentence));
        }
        Ok((rasterise(&drawing.scene, device)?, report))
    }
}

/// A scene's pixels, premultiplied.
#[cfg_attr(
    not(feature = "gpu"),
    expect(unused_variables, reason = "every device is then the CPU")
)]
pub(crate) fn rasterise(scene: &Scene, device: &Device) -> Result<Vec<[u8; 4]>> {
    #[cfg(feature = "gpu")]
    if let Some(gpu) = &device.gpu {
        return canvas::render(gpu, gpu.attachment(|| Painter::new(&gpu.device)), scene);
    }
    Ok(software::render(scene))
}

fn lacking_character(scene: &Scene) -> Option<char> {
    let mut characters = scene.texts().flat_map(|text| text.content.chars());
    characters.find(|&character| font::lacks(character))
}
