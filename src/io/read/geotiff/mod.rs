//! TIFF and GeoTIFF.
//!
//! The `tiff` crate reads the directory. The chunks are decoded here, because a raster must come
//! out as stored whatever its photometric tag says, in parallel, and only where it is needed.

mod chunks;
mod codec;
mod directory;
mod geokeys;
mod image;
mod metadata;
mod raster;
mod row;
mod wkt;

use tiff::tags::Tag;

use self::directory::Directory;
use self::geokeys::GeoKeys;
use self::image::TiffImage;
use self::metadata::BandMetadata;
use self::raster::{Raster, TiffBand};
use super::cause::Outcome;
use super::{Input, Reader};
use crate::field::{Frame, Placement, check_size};
use crate::io::dataset::{About, Data, Dataset, FileFormat};

/// The bits of an image's NewSubfileType.
const OVERVIEW: u64 = 1;
const MASK: u64 = 4;
/// The ExtraSamples that are alpha: premultiplied, and not.
const ALPHAS: [u64; 2] = [1, 2];
/// A mask is looked for among this many further images, which is enough for any pyramid.
const MOST_IMAGES: usize = 64;

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let mut directory = Directory::open(input)?;
    skip_overviews_and_masks(&mut directory)?;
    let image = TiffImage::new(&mut directory, input)?;
    check_size(image.size)?;

    let mut about = About::new(FileFormat::GeoTiff);
    about.variables = (1..=image.bands).map(|band| band.to_string()).collect();
    let index = reader.choose(&mut about, "band", 0)?;

    let placement = georeference(&mut directory, input, &mut about)?;
    let placement = placement.unwrap_or(Placement::of_image(image.size[1]));
    let mut frame = Frame::new(placement, image.size);
    frame.check()?;
    // Wrapping needs the whole grid in memory, and comes before any crop.
    if let Some(area) = reader.crop.filter(|_| !reader.wrap) {
        frame = frame.cropped(area)?;
    }
    let stream_above = reader.stream_above.filter(|_| !reader.wrap);

    let metadata = BandMetadata::read(&mut directory, index)?;
    about.value_label.clone_from(&metadata.label);
    let band = TiffBand { image, index };
    let raster = Raster {
        input: input.clone(),
        mask: find_mask(directory, input, &band)?,
        band,
        frame,
        metadata,
        user_nodata: reader.nodata,
        memory_limit: stream_above.unwrap_or(usize::MAX),
    };
    if raster.fits_in_memory() {
        return Ok(about.with_grid(raster.whole()?));
    }
    let data = Data::Streamed(Box::new(raster));
    Ok(Dataset { data, about })
}

fn skip_overviews_and_masks(directory: &mut Directory) -> Outcome<()> {
    while directory.integer(Tag::NewSubfileType, 0)? & (OVERVIEW | MASK) != 0 {
        if !directory.next_image()? {
            break;
        }
    }
    Ok(())
}

/// Where the image lies, by its own tags or else by a world file. Sets the CRS if it lies anywhere.
fn georeference(
    directory: &mut Directory,
    input: &Input,
    about: &mut About,
) -> Outcome<Option<Placement>> {
    let keys = GeoKeys::new(directory)?;
    let mut placement = keys.placement(directory, about)?;
    if placement.is_none() {
        placement = input.world_file(&["tfw", "tifw", "tiffw", "wld"])?;
    }
    if placement.is_some() {
        about.crs = keys.crs(about).or_else(|| input.crs_beside(about));
    }
    Ok(placement)
}

/// The alpha band, or else the mask among the images that follow.
fn find_mask(
    mut directory: Directory,
    input: &Input,
    band: &TiffBand,
) -> Outcome<Option<TiffBand>> {
    // The extra samples are the last bands.
    let extras = directory.integers(Tag::ExtraSamples)?;
    let from_last = extras.iter().rev().position(|extra| ALPHAS.contains(extra));
    let alpha = from_last.and_then(|back| band.image.bands.checked_sub(back + 1));
    if let Some(index) = alpha.filter(|&alpha| alpha != band.index) {
        let image = band.image.clone();
        return Ok(Some(TiffBand { image, index }));
    }
    for _ in 0..MOST_IMAGES {
        // Damage after the main image does not spoil it.
        if !directory.next_image().unwrap_or(false) {
            break;
        }
        if directory.integer(Tag::NewSubfileType, 0)? == MASK {
            let image = TiffImage::new(&mut directory, input)?;
            let fits = image.size == band.image.size;
            return Ok(fits.then_some(TiffBand { image, index: 0 }));
        }
    }
    Ok(None)
}
