//! PNG images as heights: grey levels, one channel, or heights packed in colours. Clear pixels are missing.

use super::cause::Cause;
use crate::notice::{Setting, message};
use image::{DynamicImage, ImageDecoder};

use super::cause::{Outcome, refuse};
use super::{About, Dataset, Decode, FileFormat, Input, Reader};
use crate::field::{Grid, Placement};

/// Deflate gains at most about 1,032 times, and one bit of a palette image becomes four bytes.
const GREATEST_GAIN: u64 = 1032 * 32;
/// Channels that differ by no more than this, out of 255, are a dithered grey.
const DITHER: f64 = 4.0;
const MAX_BYTES: u64 = 1 << 31;

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let bytes = input.bytes()?;
    let decoder = image::codecs::png::PngDecoder::new(std::io::Cursor::new(&bytes[..]))?;
    let (width, height) = decoder.dimensions();
    if decoder.total_bytes() > (GREATEST_GAIN * input.len).min(MAX_BYTES) {
        refuse!(
            "its header gives {width} by {height} pixels, which is more than the file can hold or the limit of 2 GiB"
        );
    }
    let image = DynamicImage::from_decoder(decoder)?;
    let (channels, deep) = (
        usize::from(image.color().channel_count()),
        image.color().bits_per_pixel() > 8 * u16::from(image.color().channel_count()),
    );
    let stored = image.as_bytes();
    let channel = |pixel: usize, k: usize| {
        let at = pixel * channels + k;
        if deep {
            f64::from(u16::from_ne_bytes([stored[2 * at], stored[2 * at + 1]]))
        } else {
            f64::from(stored[at])
        }
    };
    let pixels = 0..width as usize * height as usize;
    let spread = |pixel: usize| {
        (1..3)
            .map(|k| (channel(pixel, k) - channel(pixel, 0)).abs())
            .fold(0.0, f64::max)
    };
    let tint = if channels >= 3 {
        pixels.clone().map(spread).fold(0.0, f64::max)
    } else {
        0.0
    };

    let mut about = About::new(FileFormat::Png);
    let mut band = 0;
    if reader.decode.is_some() {
        if channels < 3 || deep {
            return Err(Cause(message![
                Setting::Decode,
                " needs an image with 8-bit red, green and blue"
            ]));
        }
        about.value_label = Some("Elevation (m)".into());
    } else if tint > 0.0 || reader.variable.is_some() {
        if reader.variable.is_none() && tint > DITHER * if deep { 257.0 } else { 1.0 } {
            return Err(Cause(message![
                "it is in colour; if the colours pack heights, add ",
                Setting::Decode.set_to("terrain-rgb"),
                " or ",
                Setting::Decode.set_to("terrarium"),
                ", or take one channel (1, 2 or 3) with ",
                Setting::Variable
            ]));
        }
        about.variables = (1..=channels).map(|band| band.to_string()).collect();
        band = reader.choose(&mut about, "band", 0)?;
    }
    let value = |pixel: usize| {
        let packed = || (channel(pixel, 0) * 256.0 + channel(pixel, 1)) * 256.0 + channel(pixel, 2);
        match reader.decode {
            _ if channels % 2 == 0
                && band + 1 != channels
                && channel(pixel, channels - 1) == 0.0 =>
            {
                f64::NAN
            }
            Some(Decode::TerrainRgb) => (packed() - 100_000.0) / 10.0,
            Some(Decode::Terrarium) => packed() / 256.0 - 32768.0,
            None => channel(pixel, band),
        }
    };
    let grid = Grid::from_vec(pixels.map(value).collect(), width as usize, height as usize)?;
    let placement = input.world_file(&["pgw", "pngw", "wld"])?;
    about.crs = input.crs_beside(&mut about).filter(|_| placement.is_some());
    Ok(about.with_grid(
        reader.with_user_nodata(
            grid.placed(placement.unwrap_or(Placement::of_image(height as usize)))?,
        ),
    ))
}
