//! TIFF and GeoTIFF. The `tiff` crate reads the directory. The chunks are decoded here, because a raster
//! must come out as stored whatever its photometric tag says, in parallel, and only where it is needed.

mod chunks;
mod geokeys;

use std::ops::Range;

use tiff::decoder::Decoder;
use tiff::tags::Tag;

use self::chunks::Layout;
use self::geokeys::GeoKeys;
use super::cause::{Cause, Outcome};
use super::input::ReadSeek;
use super::{About, Data, Dataset, FileFormat, Input, Reader};
use crate::error::{Error, Result};
use crate::field::{Frame, Grid, Lattice, Placement, Samples, StreamedGrid, check_size};

/// Samples read round a crop, which is as far as a smooth patch looks.
const HALO: usize = 9;
/// Larger blocks are no faster.
const LARGEST_BLOCK: usize = 8 << 20;
/// A mask is looked for among this many further images, which is enough for any pyramid.
const MOST_IMAGES: usize = 64;
const GDAL_METADATA: u16 = 42112;
const GDAL_NODATA: u16 = 42113;

/// The first image of a file that is not an overview or a mask.
struct Directory<'a>(Decoder<Box<dyn ReadSeek + 'a>>);

fn damaged(error: tiff::TiffError) -> Cause {
    Cause::because(
        "its TIFF directory is damaged, cut short or of an unknown kind",
        error,
    )
}

impl Directory<'_> {
    fn integers(&mut self, tag: Tag) -> Outcome<Vec<u64>> {
        Ok(self
            .0
            .find_tag_unsigned_vec(tag)
            .map_err(damaged)?
            .unwrap_or_default())
    }

    fn integer(&mut self, tag: Tag, default: u64) -> Outcome<u64> {
        Ok(self.integers(tag)?.first().copied().unwrap_or(default))
    }

    fn doubles(&mut self, tag: Tag) -> Outcome<Vec<f64>> {
        self.0
            .find_tag(tag)
            .and_then(|value| value.map_or(Ok(Vec::new()), |value| value.into_f64_vec()))
            .map_err(damaged)
    }

    /// Text is often in a legacy code page, whatever the standard says.
    fn text(&mut self, code: u16) -> Outcome<String> {
        let (tag, mut image) = (Tag::from_u16_exhaustive(code), self.0.image_ifd());
        let Some(entry) = image.find_entry(tag) else {
            return Ok(String::new());
        };
        let mut bytes = vec![0; entry.count().min(1 << 24) as usize];
        image.find_tag_bytes(tag, &mut bytes, 0).map_err(damaged)?;
        let end = bytes
            .iter()
            .position(|&byte| byte == 0)
            .unwrap_or(bytes.len());
        Ok(super::text::decode_text(&bytes[..end]).into_owned())
    }
}

/// One band of a file, ready to be read in windows.
#[derive(Debug)]
struct Raster {
    input: Input,
    layout: Layout,
    band: usize,
    /// An image and its band that are zero where samples are missing.
    mask: Option<(Layout, usize)>,
    frame: Frame,
    /// The file's own marker, then the user's.
    nodata: [Option<f64>; 2],
    packing: [f64; 2],
    block_bytes: usize,
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let mut directory = Directory(Decoder::new(input.source()?).map_err(damaged)?);
    while directory.integer(Tag::NewSubfileType, 0)? & 5 != 0 && directory.0.more_images() {
        directory.0.next_image().map_err(damaged)?;
    }
    let layout = Layout::new(&mut directory, input)?;
    check_size(layout.size)?;
    let mut about = About::new(FileFormat::GeoTiff);
    about.variables = (1..=layout.bands).map(|band| band.to_string()).collect();
    let band = reader.choose(&mut about, "band", 0)?;

    let keys = GeoKeys::new(&mut directory)?;
    let placement = match keys.placement(&mut directory, &mut about)? {
        None => input.world_file(&["tfw", "tifw", "tiffw", "wld"])?,
        placed => placed,
    };
    if placement.is_some() {
        about.crs = keys
            .crs(&mut about)
            .or_else(|| input.crs_beside(&mut about));
    }
    let mut frame = Frame::new(
        placement.unwrap_or(Placement::of_image(layout.size[1])),
        layout.size,
    );
    frame.check()?;
    if let Some(area) = reader.crop.filter(|_| !reader.wrap) {
        frame = frame.cropped(area)?;
    }

    let metadata = directory.text(GDAL_METADATA)?;
    let document = roxmltree::Document::parse(if metadata.trim().is_empty() {
        "<none/>"
    } else {
        metadata.trim()
    });
    let document = document.map_err(|error| {
        Cause::new(format!(
            "its GDAL metadata, which may hold a scale, is damaged ({error})"
        ))
    })?;
    let item = |role: &str| {
        let mut items = document
            .descendants()
            .filter(|node| node.attribute("role") == Some(role));
        items
            .find(|node| {
                node.attribute("sample")
                    .and_then(|sample| sample.parse().ok())
                    == Some(band)
            })?
            .text()
            .map(str::trim)
    };
    let number = |text: Option<&str>, what: &str| {
        text.map(|text| {
            super::text::parse_number(text.as_bytes())
                .ok_or_else(|| Cause::new(format!("its {what} is not a number")))
        })
        .transpose()
    };
    let packing = [
        number(item("scale"), "scale")?.unwrap_or(1.0),
        number(item("offset"), "offset")?.unwrap_or(0.0),
    ];
    let declared = number(
        Some(directory.text(GDAL_NODATA)?.trim()).filter(|text| !text.is_empty()),
        "nodata value",
    )?;
    about.value_label = super::label(item("description"), item("unittype"));

    let mask = find_mask(&mut directory, input, &layout, band)?;
    let block_bytes = reader
        .stream_above
        .filter(|_| !reader.wrap)
        .unwrap_or(usize::MAX);
    let raster = Raster {
        input: input.clone(),
        layout,
        band,
        mask,
        frame,
        nodata: [declared, reader.nodata],
        packing,
        block_bytes,
    };
    if raster.row_bytes().saturating_mul(raster.frame.size()[1]) > block_bytes {
        return Ok(Dataset {
            data: Data::Streamed(Box::new(raster)),
            about,
        });
    }
    Ok(about.with_grid(raster.window(raster.frame.window[1].clone(), None)?))
}

/// The alpha band, or else the mask among the images that follow. It leaves the directory at a later image.
fn find_mask(
    directory: &mut Directory,
    input: &Input,
    image: &Layout,
    band: usize,
) -> Outcome<Option<(Layout, usize)>> {
    let from_last = directory
        .integers(Tag::ExtraSamples)?
        .iter()
        .rev()
        .position(|kind| matches!(kind, 1 | 2));
    if let Some(alpha) = from_last
        .and_then(|back| image.bands.checked_sub(back + 1))
        .filter(|&alpha| alpha != band)
    {
        return Ok(Some((image.clone(), alpha)));
    }
    for _ in 0..MOST_IMAGES {
        if !directory.0.more_images() || directory.0.next_image().is_err() {
            break;
        }
        if directory.integer(Tag::NewSubfileType, 0)? == 4 {
            return Ok(Some((Layout::new(directory, input)?, 0))
                .filter(|(mask, _)| mask.size == image.size));
        }
    }
    Ok(None)
}

impl Raster {
    fn row_bytes(&self) -> usize {
        self.frame.size()[0] * self.layout.scalar.size
    }

    fn window(
        &self,
        rows: Range<usize>,
        spare: Option<Samples<'static>>,
    ) -> Outcome<Grid<'static>> {
        let halo = if rows == self.frame.window[1] {
            HALO
        } else {
            0
        };
        let frame = Frame {
            window: [self.frame.window[0].clone(), rows],
            ..self.frame.clone()
        };
        let stored = [0, 1].map(|k| {
            frame.window[k].start.saturating_sub(halo)
                ..(frame.window[k].end + halo).min(self.layout.size[k])
        });
        let (samples, absent) = self.layout.read(&self.input, self.band, &stored, spare)?;
        let mut grid = self
            .nodata
            .iter()
            .flatten()
            .fold(Grid::in_frame(samples, stored, frame), |grid, &nodata| {
                grid.with_nodata(nodata)
            });
        grid.packing = crate::field::Packing {
            scale: self.packing[0],
            offset: self.packing[1],
        };
        // A sparse file leaves out chunks that are all nodata, or all zero if it has no nodata.
        if self.nodata[0].is_some() && !absent.is_empty() {
            grid = with_holes(&grid, |row, first, values| {
                for [columns, _] in absent.iter().filter(|[_, rows]| rows.contains(&row)) {
                    values[columns.start - first..columns.end - first].fill(f64::NAN);
                }
            });
        }
        if let Some((layout, band)) = &self.mask {
            let (mask, _) = layout.read(&self.input, *band, &grid.stored, None)?;
            let mut opacities = vec![0.0; grid.stored[0].len()];
            grid = with_holes(&grid, |row, _, values| {
                mask.copy_as_f64(
                    (row - grid.stored[1].start) * values.len(),
                    1,
                    &mut opacities,
                );
                values
                    .iter_mut()
                    .zip(&opacities)
                    .filter(|(_, opacity)| **opacity == 0.0)
                    .for_each(|(value, _)| *value = f64::NAN);
            });
        }
        Ok(grid)
    }
}

/// A copy of a grid in which `punch` has made holes. It is given each row, its first column and its values.
fn with_holes(grid: &Grid, mut punch: impl FnMut(usize, usize, &mut [f64])) -> Grid<'static> {
    let [columns, rows] = grid.stored.clone();
    let mut values = vec![0.0; columns.len() * rows.len()];
    for (row, out) in rows.zip(values.chunks_mut(columns.len())) {
        grid.fill(row, columns.start, out);
        punch(row, columns.start, out);
    }
    Grid::in_frame(
        Samples::new(values),
        grid.stored.clone(),
        grid.frame.clone(),
    )
}

impl StreamedGrid for Raster {
    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn block_rows(&self) -> usize {
        (self.block_bytes.min(LARGEST_BLOCK) / self.row_bytes() / self.layout.chunk[1]).max(1)
            * self.layout.chunk[1]
    }

    fn read(&self, rows: Range<usize>, spare: Option<Samples<'static>>) -> Result<Grid<'static>> {
        self.window(rows, spare)
            .map_err(|Cause(cause)| Error::read(&self.input.path, cause))
    }
}
