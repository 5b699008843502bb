//! The strips or tiles of a TIFF image, from stored bytes to samples.

use std::io::{Read, SeekFrom};
use std::ops::Range;

use rayon::prelude::*;
use tiff::tags::Tag;

use super::Directory;
use crate::field::Samples;
use crate::geometry::split_by_lengths;
use crate::io::read::Input;
use crate::io::read::cause::{Cause, Outcome, refuse};
use crate::io::read::input::ReadSeek;
use crate::io::read::scalar::{Class, Scalar};

/// Uncompressed strips are read in pieces of about this size, however the file cuts them.
const PIECE_BYTES: usize = 1 << 20;

type Window = [Range<usize>; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Codec {
    None,
    Lzw,
    Deflate,
    PackBits,
    Zstd,
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub size: [usize; 2],
    pub bands: usize,
    pub scalar: Scalar,
    /// The columns and rows of a strip or tile.
    pub chunk: [usize; 2],
    /// Samples to a pixel within one chunk: 1 if each band has its own.
    interleaved: usize,
    bits: usize,
    codec: Codec,
    predictor: u64,
    big_endian: bool,
    /// Each chunk's offset and length.
    extents: Vec<(u64, u64)>,
}

/// The part of a window that one chunk fills.
struct Share<'a> {
    chunk: usize,
    /// The chunk's columns and rows that come before it.
    skip: [usize; 2],
    rows: Vec<&'a mut [u8]>,
}

impl Layout {
    pub fn new(directory: &mut Directory, input: &Input) -> Outcome<Self> {
        let mut size_of = |tag, default| {
            directory
                .integer(tag, default)
                .map(|value| value.min(u32::MAX.into()) as usize)
        };
        let size = [size_of(Tag::ImageWidth, 0)?, size_of(Tag::ImageLength, 0)?];
        let (bands, bits) = (
            size_of(Tag::SamplesPerPixel, 1)?,
            size_of(Tag::BitsPerSample, 1)?,
        );
        let tile = [size_of(Tag::TileWidth, 0)?, size_of(Tag::TileLength, 0)?];
        let chunk = if tile[0] > 0 {
            tile
        } else {
            [size[0], size_of(Tag::RowsPerStrip, u64::MAX)?.min(size[1])]
        };
        let interleaved = if size_of(Tag::PlanarConfiguration, 1)? == 2 {
            1
        } else {
            bands
        };
        let class = match size_of(Tag::SampleFormat, 1)? {
            1 | 4 => Class::Unsigned,
            2 => Class::Signed,
            3 => Class::Float,
            _ => {
                refuse!("its samples are complex numbers; contour their magnitude or phase instead")
            }
        };
        let bytes = bits.div_ceil(8).next_power_of_two();
        let Some(scalar) = Scalar::new(class, bytes)
            .filter(|_| bits == 8 * bytes || class == Class::Unsigned && (1..32).contains(&bits))
        else {
            refuse!("its samples of {bits} bits are not of a known type");
        };
        // With each, the most that it can shrink data.
        let (codec, gain) = match size_of(Tag::Compression, 1)? {
            1 => (Codec::None, 1),
            5 => (Codec::Lzw, 4096),
            8 | 32946 => (Codec::Deflate, 1100),
            32773 => (Codec::PackBits, 64),
            50000 => (Codec::Zstd, 1 << 16),
            other => {
                let names = [
                    (7, "JPEG"),
                    (6, "JPEG"),
                    (34887, "LERC"),
                    (34925, "LZMA"),
                    (50001, "WebP"),
                    (50002, "JPEG XL"),
                ];
                let name = names
                    .iter()
                    .find(|(code, _)| *code == other)
                    .map_or(format!("scheme {other}"), |(_, name)| name.to_string());
                refuse!(
                    "it is compressed with {name}; the schemes read are LZW, Deflate, PackBits and ZSTD"
                );
            }
        };
        let tags = if tile[0] > 0 {
            [Tag::TileOffsets, Tag::TileByteCounts]
        } else {
            [Tag::StripOffsets, Tag::StripByteCounts]
        };
        let extents = directory
            .integers(tags[0])?
            .into_iter()
            .zip(directory.integers(tags[1])?)
            .collect();
        // libtiff applies a predictor only with the codecs that gain by one.
        let predictor = if matches!(codec, Codec::None | Codec::PackBits) {
            1
        } else {
            directory.integer(Tag::Predictor, 1)?
        };
        let mut layout = Self {
            size,
            bands,
            scalar,
            chunk,
            interleaved,
            bits,
            codec,
            predictor,
            big_endian: input.head()[0] == b'M',
            extents,
        };
        layout.check(input.len, gain)?;
        if codec == Codec::None && tile[0] == 0 {
            layout.cut_strips();
        }
        Ok(layout)
    }

    fn counts(&self) -> [usize; 2] {
        [0, 1].map(|k| self.size[k].div_ceil(self.chunk[k]))
    }

    fn row_bytes(&self) -> usize {
        (self.chunk[0].saturating_mul(self.interleaved * self.bits)).div_ceil(8)
    }

    /// The rows of the image in a chunk.
    fn rows_in(&self, index: usize) -> usize {
        let [across, down] = self.counts();
        self.chunk[1].min(self.size[1] - index / across % down * self.chunk[1])
    }

    /// Makes sure that the file holds what the directory says, before any memory is given to it.
    fn check(&self, file_len: u64, gain: u64) -> Outcome<()> {
        if self.chunk.contains(&0)
            || self
                .counts()
                .iter()
                .fold(self.bands / self.interleaved, |all, &n| {
                    all.saturating_mul(n)
                })
                != self.extents.len()
        {
            refuse!("its list of strips or tiles does not match its size");
        }
        for (index, &(offset, len)) in self.extents.iter().enumerate() {
            if offset.saturating_add(len) > file_len {
                refuse!(
                    "the file is cut short: it has {file_len} bytes, but strip or tile {index} ends at byte {}",
                    offset.saturating_add(len)
                );
            }
            if len > 0
                && self.row_bytes().saturating_mul(self.rows_in(index)) as u64
                    > len.saturating_mul(gain)
            {
                refuse!(
                    "strip or tile {index} is too small for the {} by {} samples it should hold",
                    self.chunk[0],
                    self.chunk[1]
                );
            }
        }
        Ok(())
    }

    fn cut_strips(&mut self) {
        let rows = (PIECE_BYTES / self.row_bytes()).max(1);
        if self.counts()[1] == 1 && self.extents.iter().all(|extent| extent.1 > 0) {
            let (piece, pieces) = (
                (rows * self.row_bytes()) as u64,
                self.size[1].div_ceil(rows) as u64,
            );
            self.extents = self
                .extents
                .iter()
                .flat_map(|&(offset, len)| {
                    (0..pieces).map(move |k| (offset + k * piece, piece.min(len - k * piece)))
                })
                .collect();
            self.chunk[1] = rows;
        }
    }

    /// One band's samples in a window, and the parts of the window whose chunks are absent.
    /// The samples overwrite `spare`, from an earlier call, if it fits.
    pub fn read(
        &self,
        input: &Input,
        band: usize,
        [columns, rows]: &Window,
        spare: Option<Samples<'static>>,
    ) -> Outcome<(Samples<'static>, Vec<Window>)> {
        let ([across, down], size, width) = (self.counts(), self.scalar.size, columns.len());
        let plane = if self.interleaved == 1 {
            band * across * down
        } else {
            0
        };
        let overlaps = |range: &Range<usize>, side: usize| -> Vec<(usize, Range<usize>)> {
            (range.start / side..range.end.div_ceil(side))
                .map(|k| (k, range.start.max(k * side)..range.end.min((k + 1) * side)))
                .collect()
        };
        let (chunk_columns, chunk_rows) = (
            overlaps(columns, self.chunk[0]),
            overlaps(rows, self.chunk[1]),
        );
        let chunks = chunk_rows.iter().flat_map(|(j, rows)| {
            chunk_columns
                .iter()
                .map(move |(i, columns)| (plane + j * across + i, [columns.clone(), rows.clone()]))
        });
        let absent = chunks
            .filter(|(index, _)| self.extents[*index].1 == 0)
            .map(|(_, window)| window)
            .collect();

        let fill_chunk = |(source, bytes): &mut (Outcome<Box<dyn ReadSeek>>, Vec<u8>),
                          mut share: Share| {
            let (source, index) = (
                source
                    .as_mut()
                    .map_err(|cause| Cause::new(cause.0.clone()))?,
                share.chunk,
            );
            if self.extents[index].1 == 0 {
                share.rows.iter_mut().for_each(|out| out.fill(0));
                return Ok(());
            }
            self.decode(source.as_mut(), index, bytes)
                .map_err(|Cause(cause)| {
                    Cause::new(format!("strip or tile {index} is damaged ({cause})"))
                })?;
            for (stored, out) in bytes
                .chunks_exact_mut(self.row_bytes())
                .skip(share.skip[1])
                .zip(share.rows)
            {
                self.copy_row(
                    stored,
                    share.skip[0] * self.interleaved + band % self.interleaved,
                    out,
                );
            }
            Ok(())
        };
        let fill = |out: &mut [u8]| {
            let (mut shares, mut out_rows) = (Vec::new(), out.chunks_exact_mut(width * size));
            for (j, rows) in &chunk_rows {
                let first = shares.len();
                shares.extend(chunk_columns.iter().map(|(i, columns)| Share {
                    chunk: plane + j * across + i,
                    skip: [
                        columns.start - i * self.chunk[0],
                        rows.start - j * self.chunk[1],
                    ],
                    rows: Vec::with_capacity(rows.len()),
                }));
                for row in out_rows.by_ref().take(rows.len()) {
                    let parts = split_by_lengths(
                        row,
                        chunk_columns
                            .iter()
                            .map(|(_, columns)| columns.len() * size),
                    );
                    shares[first..]
                        .iter_mut()
                        .zip(parts)
                        .for_each(|(share, part)| share.rows.push(part));
                }
            }
            shares
                .into_par_iter()
                .try_for_each_init(|| (input.source(), Vec::new()), fill_chunk)
        };
        Ok((
            self.scalar.samples_over(spare, width * rows.len(), fill)?,
            absent,
        ))
    }

    /// Decompresses a chunk's rows of the image into `out`.
    fn decode(&self, source: &mut dyn ReadSeek, index: usize, out: &mut Vec<u8>) -> Outcome<()> {
        let (offset, len) = self.extents[index];
        out.resize(self.row_bytes() * self.rows_in(index), 0);
        source.seek(SeekFrom::Start(offset))?;
        if self.codec == Codec::None {
            return Ok(source.read_exact(out)?);
        }
        let mut packed = vec![0; len as usize];
        source.read_exact(&mut packed)?;
        match self.codec {
            Codec::Deflate => Ok(flate2::bufread::ZlibDecoder::new(&packed[..]).read_exact(out)?),
            Codec::Zstd => Ok(zstd::Decoder::with_buffer(&packed[..])?.read_exact(out)?),
            Codec::Lzw => unpack_lzw(&packed, out),
            _ => unpack_bits(&packed, out),
        }
    }

    /// Undoes a stored row's predictor and byte order, and copies out every pixel's sample from `first` on.
    fn copy_row(&self, row: &mut [u8], first: usize, out: &mut [u8]) {
        let (size, stride) = (self.scalar.size, self.interleaved);
        let targets = out.chunks_exact_mut(size).zip((first..).step_by(stride));
        if self.bits != 8 * size {
            for (target, k) in targets {
                let value = (k * self.bits..(k + 1) * self.bits).fold(0u32, |value, bit| {
                    value << 1 | u32::from(row[bit / 8] >> (7 - bit % 8) & 1)
                });
                target.copy_from_slice(&value.to_be_bytes()[4 - size..]);
            }
            return self.scalar.to_native(out, true);
        }
        if self.predictor == 3 {
            // Bytes are differenced, and stored in planes with the most significant first.
            accumulate::<1>(row, stride);
            let count = row.len() / size;
            targets.for_each(|(target, k)| {
                target
                    .iter_mut()
                    .enumerate()
                    .for_each(|(plane, byte)| *byte = row[plane * count + k])
            });
            return self.scalar.to_native(out, true);
        }
        if self.big_endian {
            row.chunks_exact_mut(size).for_each(<[u8]>::reverse);
        }
        if self.predictor == 2 {
            [
                accumulate::<1>,
                accumulate::<2>,
                accumulate::<4>,
                accumulate::<8>,
            ][size.ilog2() as usize](row, stride);
        }
        if stride == 1 {
            out.copy_from_slice(&row[first * size..][..out.len()]);
        } else {
            targets.for_each(|(target, k)| target.copy_from_slice(&row[k * size..][..size]));
        }
        self.scalar.to_native(out, false);
    }
}

/// Turns differences of little-endian integers, `stride` apart, back into the integers.
fn accumulate<const SIZE: usize>(row: &mut [u8], stride: usize) {
    let (words, _) = row.as_chunks_mut::<SIZE>();
    let widen = |word: [u8; SIZE]| {
        u64::from_le_bytes(std::array::from_fn(|k| if k < SIZE { word[k] } else { 0 }))
    };
    for k in stride..words.len() {
        let sum = widen(words[k]).wrapping_add(widen(words[k - stride]));
        words[k].copy_from_slice(&sum.to_le_bytes()[..SIZE]);
    }
}

fn unpack_lzw(mut packed: &[u8], mut out: &mut [u8]) -> Outcome<()> {
    let mut decoder = weezl::decode::Configuration::with_tiff_size_switch(weezl::BitOrder::Msb, 8)
        .with_yield_on_full_buffer(true)
        .build();
    while !out.is_empty() {
        let step = decoder.decode_bytes(packed, out);
        (packed, out) = (&packed[step.consumed_in..], &mut out[step.consumed_out..]);
        if !out.is_empty() && !matches!(step.status?, weezl::LzwStatus::Ok) {
            refuse!("it ends early");
        }
    }
    Ok(())
}

fn unpack_bits(mut packed: &[u8], mut out: &mut [u8]) -> Outcome<()> {
    while !out.is_empty() {
        let (code, rest) = packed.split_first().map_or((0, &[][..]), |(&code, rest)| {
            (isize::from(code as i8), rest)
        });
        let (count, used) = match code {
            0.. => (code as usize + 1, code as usize + 1),
            -128 => (0, 0),
            _ => ((1 - code) as usize, 1),
        };
        let Some((run, rest)) = rest.split_at_checked(used) else {
            refuse!("it ends early")
        };
        let (filled, unfilled) = out.split_at_mut(count.min(out.len()));
        filled
            .iter_mut()
            .zip(run.iter().cycle())
            .for_each(|(to, from)| *to = *from);
        (packed, out) = (rest, unfilled);
    }
    Ok(())
}
