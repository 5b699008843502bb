//! The tags of a TIFF file's images, one image at a time.

use tiff::decoder::Decoder;
use tiff::tags::Tag;

use crate::io::read::cause::{Cause, Outcome};
use crate::io::read::input::{Input, ReadSeek};
use crate::io::read::text::decode_text;

/// Far more than any real tag's text, and little enough to allocate on a header's word.
const LONGEST_TEXT: u64 = 1 << 24;

/// A tag that is absent reads as empty.
pub(super) struct Directory<'a>(Decoder<Box<dyn ReadSeek + 'a>>);

fn damaged(error: tiff::TiffError) -> Cause {
    Cause::because(
        "its TIFF directory is damaged, cut short or of an unknown kind",
        error,
    )
}

impl<'a> Directory<'a> {
    pub fn open(input: &'a Input) -> Outcome<Self> {
        Decoder::new(input.source()?).map(Self).map_err(damaged)
    }

    /// Moves to the next image, and says whether there was one.
    pub fn next_image(&mut self) -> Outcome<bool> {
        if !self.0.more_images() {
            return Ok(false);
        }
        self.0.next_image().map_err(damaged)?;
        Ok(true)
    }

    pub fn integers(&mut self, tag: Tag) -> Outcome<Vec<u64>> {
        let values = self.0.find_tag_unsigned_vec(tag).map_err(damaged)?;
        Ok(values.unwrap_or_default())
    }

    pub fn integer(&mut self, tag: Tag, default: u64) -> Outcome<u64> {
        Ok(self.integers(tag)?.first().copied().unwrap_or(default))
    }

    /// An integer that is kept to 32 bits, so that the product of two cannot overflow.
    pub fn count(&mut self, tag: Tag, default: u64) -> Outcome<usize> {
        Ok(self.integer(tag, default)?.min(u32::MAX.into()) as usize)
    }

    pub fn doubles(&mut self, tag: Tag) -> Outcome<Vec<f64>> {
        match self.0.find_tag(tag).map_err(damaged)? {
            Some(value) => value.into_f64_vec().map_err(damaged),
            None => Ok(Vec::new()),
        }
    }

    /// Text is often in a legacy code page, whatever the standard says.
    pub fn text(&mut self, code: u16) -> Outcome<String> {
        let tag = Tag::from_u16_exhaustive(code);
        let mut image = self.0.image_ifd();
        let Some(entry) = image.find_entry(tag) else {
            return Ok(String::new());
        };
        let mut bytes = vec![0; entry.count().min(LONGEST_TEXT) as usize];
        image.find_tag_bytes(tag, &mut bytes, 0).map_err(damaged)?;
        let before_nul = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
        Ok(decode_text(before_nul).into_owned())
    }
}
