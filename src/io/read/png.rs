//! PNG images as heights: grey levels, one channel, or heights packed in colours. Clear pixels are
//! missing.

use image::codecs::png::PngDecoder;
use image::{DynamicImage, ImageDecoder};

use super::cause::{Cause, Outcome, refuse};
use super::{Decode, Input, Reader};
use crate::field::{Grid, Placement};
use crate::io::dataset::{About, Dataset, FileFormat};
use crate::notice::{Setting, message};

/// Deflate gains at most about 1,032 times, and one bit of a palette image becomes four bytes.
const GREATEST_GAIN: u64 = 1032 * 32;
/// The whole image is decoded into memory.
const MAX_BYTES: u64 = 1 << 31;
/// Channels that differ by no more than this, out of 255, are a dithered grey.
const DITHER: f64 = 4.0;
/// One step of an 8-bit channel, in steps of a 16-bit one.
const STEP_IN_16_BITS: f64 = 257.0;

/// A decoded image: grey or red, green and blue, and then perhaps alpha.
struct Pixels {
    image: DynamicImage,
    channels: usize,
    has_16_bits: bool,
}

/// Where a pixel's value comes from.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Channel(usize),
    Packed(Decode),
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let pixels = Pixels::decode(input)?;
    let mut about = About::new(FileFormat::Png);
    let meaning = choose_meaning(&pixels, reader, &mut about)?;

    let width = pixels.image.width() as usize;
    let height = pixels.image.height() as usize;
    let grid = Grid::from_vec(pixels.values(meaning), width, height)?;

    let placement = input.world_file(&["pgw", "pngw", "wld"])?;
    about.crs = input.crs_beside(&mut about).filter(|_| placement.is_some());
    let grid = grid.placed(placement.unwrap_or(Placement::of_image(height)))?;
    Ok(about.with_grid(reader.with_user_nodata(grid)))
}

fn choose_meaning(pixels: &Pixels, reader: &Reader, about: &mut About) -> Outcome<Meaning> {
    if let Some(decode) = reader.decode {
        if !pixels.has_colour() || pixels.has_16_bits {
            return Err(Cause(message![
                Setting::Decode,
                " needs an image with 8-bit red, green and blue",
            ]));
        }
        about.value_label = Some("Elevation (m)".into());
        return Ok(Meaning::Packed(decode));
    }
    if reader.variable.is_none() {
        let tint = pixels.tint();
        if tint == 0.0 {
            return Ok(Meaning::Channel(0));
        }
        if tint > DITHER {
            return Err(Cause(message![
                "it is in colour; if the colours pack heights, add ",
                Setting::Decode.set_to("terrain-rgb"),
                " or ",
                Setting::Decode.set_to("terrarium"),
                ", or take one channel (1, 2 or 3) with ",
                Setting::Variable,
            ]));
        }
    }
    about.variables = (1..=pixels.channels).map(|band| band.to_string()).collect();
    Ok(Meaning::Channel(reader.choose(about, "band", 0)?))
}

impl Pixels {
    fn decode(input: &Input) -> Outcome<Self> {
        let bytes = input.bytes()?;
        let decoder = PngDecoder::new(std::io::Cursor::new(&bytes[..]))?;
        if decoder.total_bytes() > (GREATEST_GAIN * input.len).min(MAX_BYTES) {
            let (width, height) = decoder.dimensions();
            refuse!(
                "its header gives {width} by {height} pixels, which is more than the file can \
                 hold or the limit of 2 GiB"
            );
        }
        let image = DynamicImage::from_decoder(decoder)?;
        let colour = image.color();
        Ok(Self {
            image,
            channels: colour.channel_count().into(),
            has_16_bits: colour.bytes_per_pixel() > colour.channel_count(),
        })
    }

    fn has_colour(&self) -> bool {
        self.channels >= 3
    }

    /// The bytes of each pixel, row by row from the top.
    fn each(&self) -> impl Iterator<Item = &[u8]> {
        let size = self.image.color().bytes_per_pixel();
        self.image.as_bytes().chunks_exact(size.into())
    }

    fn channel(&self, pixel: &[u8], channel: usize) -> f64 {
        if self.has_16_bits {
            u16::from_ne_bytes([pixel[2 * channel], pixel[2 * channel + 1]]).into()
        } else {
            pixel[channel].into()
        }
    }

    fn colour(&self, pixel: &[u8]) -> [f64; 3] {
        [0, 1, 2].map(|channel| self.channel(pixel, channel))
    }

    /// The most that green or blue differs from red in any pixel, out of 255.
    fn tint(&self) -> f64 {
        if !self.has_colour() {
            return 0.0;
        }
        let mut tint: f64 = 0.0;
        for pixel in self.each() {
            let [red, green, blue] = self.colour(pixel);
            tint = tint.max((green - red).abs()).max((blue - red).abs());
        }
        if self.has_16_bits {
            tint / STEP_IN_16_BITS
        } else {
            tint
        }
    }

    fn values(&self, meaning: Meaning) -> Vec<f64> {
        // Alpha hides nothing when it is itself what is read.
        let last = self.channels - 1;
        let alpha_hides = self.image.color().has_alpha() && meaning != Meaning::Channel(last);
        let value = |pixel: &[u8]| match meaning {
            _ if alpha_hides && self.channel(pixel, last) == 0.0 => f64::NAN,
            Meaning::Channel(channel) => self.channel(pixel, channel),
            Meaning::Packed(decode) => unpacked_height(self.colour(pixel), decode),
        };
        self.each().map(value).collect()
    }
}

/// The formulas that [`Decode`] gives, arranged to round only once.
fn unpacked_height([red, green, blue]: [f64; 3], decode: Decode) -> f64 {
    let packed = (red * 256.0 + green) * 256.0 + blue;
    match decode {
        Decode::TerrainRgb => (packed - 100_000.0) / 10.0,
        Decode::Terrarium => packed / 256.0 - 32768.0,
    }
}
