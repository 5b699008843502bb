//! Writes small TIFF files of two bands, in any layout. The second band holds the heights.

use std::collections::BTreeMap;

use tiff::tags::Tag;

use crate::files::deflated;

/// The columns, and the rows.
pub const SIZE: usize = 40;
const TILE_SIDE: usize = 16;
const STRIP_ROWS: usize = 7;
const HEADER_BYTES: usize = 8;

// Compressions.
pub const UNCOMPRESSED: u16 = 1;
pub const LZW: u16 = 5;
pub const DEFLATE: u16 = 8;
pub const PACK_BITS: u16 = 32773;
pub const ZSTD: u16 = 50000;

// Predictors.
pub const UNPREDICTED: u16 = 1;
pub const HORIZONTAL: u16 = 2;
pub const FLOATING_POINT: u16 = 3;

/// How to store the bands: as 16-bit integers, or as f32 with the floating-point predictor.
#[derive(Clone, Copy, Debug, Default)]
pub struct Storage {
    pub big_endian: bool,
    pub tiled: bool,
    pub planar: bool,
    pub compression: u16,
    pub predictor: u16,
}

pub enum TagValue {
    Shorts(Vec<u16>),
    Longs(Vec<u32>),
    Doubles(Vec<f64>),
    Text(&'static str),
}
use TagValue::{Doubles, Longs, Shorts, Text};

pub fn height(column: usize, row: usize) -> i16 {
    (300.0 * (column as f64 / 3.0).sin() * (row as f64 / 4.0).cos()) as i16
}

fn compress(bytes: Vec<u8>, compression: u16) -> Vec<u8> {
    let pack_four = |run: &[u8]| {
        if run == [run[0]; 4] {
            vec![(-3_i8).cast_unsigned(), run[0]]
        } else {
            [&[3], run].concat()
        }
    };
    match compression {
        LZW => weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8)
            .encode(&bytes)
            .unwrap(),
        DEFLATE => deflated(&bytes),
        PACK_BITS => bytes.chunks(4).flat_map(pack_four).collect(),
        ZSTD => zstd::encode_all(&bytes[..], 1).unwrap(),
        _ => bytes,
    }
}

impl Storage {
    /// The numbers in the file's byte order.
    fn encode<T: Copy, const N: usize>(
        self,
        numbers: &[T],
        big_endian: fn(T) -> [u8; N],
    ) -> Vec<u8> {
        let mut bytes = Vec::new();
        for &number in numbers {
            let mut word = big_endian(number);
            if !self.big_endian {
                word.reverse();
            }
            bytes.extend(word);
        }
        bytes
    }

    fn encode_row(self, mut samples: Vec<i16>) -> Vec<u8> {
        let stride = if self.planar { 1 } else { 2 };
        if self.predictor == FLOATING_POINT {
            let mut planes = Vec::new();
            for plane in 0..4 {
                planes.extend(
                    samples
                        .iter()
                        .map(|&sample| f32::from(sample).to_be_bytes()[plane]),
                );
            }
            for k in (stride..planes.len()).rev() {
                planes[k] = planes[k].wrapping_sub(planes[k - stride]);
            }
            return planes;
        }
        if self.predictor == HORIZONTAL {
            for k in (stride..samples.len()).rev() {
                samples[k] -= samples[k - stride];
            }
        }
        self.encode(&samples, i16::to_be_bytes)
    }

    fn chunk_size(self) -> [usize; 2] {
        if self.tiled {
            [TILE_SIDE; 2]
        } else {
            [SIZE, STRIP_ROWS]
        }
    }

    /// Tiles overhang the image, but strips stop at its last row.
    fn chunk(self, bands: &[i16], left: usize, top: usize) -> Vec<u8> {
        let [columns, rows] = self.chunk_size();
        let mut bytes = Vec::new();
        for row in (top..top + rows).filter(|&row| self.tiled || row < SIZE) {
            let mut samples = Vec::new();
            for column in left..left + columns {
                samples.extend(bands.iter().map(|band| band * height(column, row)));
            }
            bytes.extend(self.encode_row(samples));
        }
        compress(bytes, self.compression)
    }

    fn chunks(self) -> Vec<Vec<u8>> {
        let [columns, rows] = self.chunk_size();
        let mut chunks = Vec::new();
        for bands in [0, 1].chunks(if self.planar { 1 } else { 2 }) {
            for top in (0..SIZE).step_by(rows) {
                chunks.extend(
                    (0..SIZE)
                        .step_by(columns)
                        .map(|left| self.chunk(bands, left, top)),
                );
            }
        }
        chunks
    }

    fn tags(self, offsets: Vec<u32>, lengths: Vec<u32>) -> BTreeMap<u16, TagValue> {
        let short = |value: usize| Shorts(vec![value as u16]);
        let [bits, format] = if self.predictor == FLOATING_POINT {
            [32, 3]
        } else {
            [16, 2]
        };
        let mut tags = vec![
            (Tag::ImageWidth, short(SIZE)),
            (Tag::ImageLength, short(SIZE)),
            (Tag::BitsPerSample, Shorts(vec![bits; 2])),
            (Tag::SampleFormat, Shorts(vec![format; 2])),
            (
                Tag::Compression,
                Shorts(vec![self.compression.max(UNCOMPRESSED)]),
            ),
            (
                Tag::Predictor,
                Shorts(vec![self.predictor.max(UNPREDICTED)]),
            ),
            // White is zero, which must not invert the samples.
            (Tag::PhotometricInterpretation, short(0)),
            (Tag::SamplesPerPixel, short(2)),
            (
                Tag::PlanarConfiguration,
                short(if self.planar { 2 } else { 1 }),
            ),
            (Tag::ExtraSamples, short(0)),
        ];
        if self.tiled {
            tags.push((Tag::TileWidth, short(TILE_SIDE)));
            tags.push((Tag::TileLength, short(TILE_SIDE)));
            tags.push((Tag::TileOffsets, Longs(offsets)));
            tags.push((Tag::TileByteCounts, Longs(lengths)));
        } else {
            tags.push((Tag::RowsPerStrip, short(STRIP_ROWS)));
            tags.push((Tag::StripOffsets, Longs(offsets)));
            tags.push((Tag::StripByteCounts, Longs(lengths)));
        }
        tags.into_iter()
            .map(|(tag, value)| (tag.to_u16(), value))
            .collect()
    }

    /// A directory's entry. A value too long to stand in it goes at the end of `file`.
    fn entry(self, code: u16, value: TagValue, file: &mut Vec<u8>) -> Vec<u8> {
        let (type_code, count, mut bytes) = match value {
            Text(text) => (2, text.len() + 1, format!("{text}\0").into_bytes()),
            Shorts(values) => (3, values.len(), self.encode(&values, u16::to_be_bytes)),
            Longs(values) => (4, values.len(), self.encode(&values, u32::to_be_bytes)),
            Doubles(values) => (12, values.len(), self.encode(&values, f64::to_be_bytes)),
        };
        if bytes.len() > 4 {
            let offset = self.long(file.len());
            file.extend(std::mem::replace(&mut bytes, offset));
        }
        bytes.resize(4, 0);
        [
            self.encode(&[code, type_code], u16::to_be_bytes),
            self.long(count),
            bytes,
        ]
        .concat()
    }

    fn long(self, number: usize) -> Vec<u8> {
        self.encode(&[number as u32], u32::to_be_bytes)
    }

    /// The file, with `extra` tags added to its own or replacing them.
    pub fn file(self, extra: Vec<(u16, TagValue)>) -> Vec<u8> {
        let mut file = vec![0; HEADER_BYTES];
        let mut offsets = Vec::new();
        let mut lengths = Vec::new();
        for chunk in self.chunks() {
            offsets.push(file.len() as u32);
            lengths.push(chunk.len() as u32);
            file.extend(chunk);
        }
        let mut tags = self.tags(offsets, lengths);
        tags.extend(extra);

        let mut directory = self.encode(&[tags.len() as u16], u16::to_be_bytes);
        for (code, value) in tags {
            directory.extend(self.entry(code, value, &mut file));
        }
        let no_next_directory = self.long(0);
        let signature = if self.big_endian { b"MM\0*" } else { b"II*\0" };
        let header = [signature.to_vec(), self.long(file.len())].concat();
        file[..HEADER_BYTES].copy_from_slice(&header);
        [file, directory, no_next_directory].concat()
    }
}
