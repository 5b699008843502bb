//! The ways in which a TIFF's chunks are compressed.

use std::io::Read;

use weezl::decode::Configuration;
use weezl::{BitOrder, LzwStatus};

use crate::io::read::cause::{Outcome, refuse};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Codec {
    Lzw,
    Deflate,
    PackBits,
    Zstd,
}

impl Codec {
    /// The codec that a Compression tag names; `None` for no compression.
    pub fn from_code(code: usize) -> Outcome<Option<Self>> {
        let unread = match code {
            1 => return Ok(None),
            5 => return Ok(Some(Self::Lzw)),
            8 | 32946 => return Ok(Some(Self::Deflate)),
            32773 => return Ok(Some(Self::PackBits)),
            50000 => return Ok(Some(Self::Zstd)),
            6 | 7 => "JPEG",
            34887 => "LERC",
            34925 => "LZMA",
            50001 => "WebP",
            50002 => "JPEG XL",
            _ => &format!("scheme {code}"),
        };
        refuse!(
            "it is compressed with {unread}; the schemes read are LZW, Deflate, PackBits and ZSTD"
        );
    }

    /// The most times that it can shrink data, rounded up. A chunk that claims more is damaged.
    pub fn greatest_gain(self) -> u64 {
        match self {
            Self::Lzw => 4096,
            Self::Deflate => 1100,
            Self::PackBits => 64,
            Self::Zstd => 1 << 16,
        }
    }

    /// Fills `out`, and ignores whatever else `packed` holds.
    pub fn unpack(self, packed: &[u8], out: &mut [u8]) -> Outcome<()> {
        match self {
            Self::Lzw => unpack_lzw(packed, out),
            Self::Deflate => Ok(flate2::bufread::ZlibDecoder::new(packed).read_exact(out)?),
            Self::PackBits => unpack_runs(packed, out),
            Self::Zstd => Ok(zstd::Decoder::with_buffer(packed)?.read_exact(out)?),
        }
    }
}

fn unpack_lzw(mut packed: &[u8], mut out: &mut [u8]) -> Outcome<()> {
    let mut decoder = Configuration::with_tiff_size_switch(BitOrder::Msb, u8::BITS as u8)
        .with_yield_on_full_buffer(true)
        .build();
    while !out.is_empty() {
        let step = decoder.decode_bytes(packed, out);
        packed = &packed[step.consumed_in..];
        out = &mut out[step.consumed_out..];
        if !out.is_empty() && !matches!(step.status?, LzwStatus::Ok) {
            refuse!("it ends early");
        }
    }
    Ok(())
}

/// PackBits: a signed byte n, then n + 1 bytes to copy, or else one byte to write 1 - n times.
fn unpack_runs(mut packed: &[u8], mut out: &mut [u8]) -> Outcome<()> {
    while !out.is_empty() {
        let Some(&code) = packed.split_off_first() else {
            refuse!("it ends early")
        };
        let code = code.cast_signed();
        if code == i8::MIN {
            // Padding.
            continue;
        }
        let length = usize::from(code.unsigned_abs()) + 1;
        let stored_length = if code < 0 { 1 } else { length };
        let Some(run) = packed.split_off(..stored_length) else {
            refuse!("it ends early")
        };
        let (filled, unfilled) = out.split_at_mut(length.min(out.len()));
        for (to, from) in filled.iter_mut().zip(run.iter().cycle()) {
            *to = *from;
        }
        out = unfilled;
    }
    Ok(())
}
