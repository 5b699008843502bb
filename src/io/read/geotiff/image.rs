//! How a TIFF image is stored: the type of its samples, and its chunks, which are strips or tiles.

use tiff::tags::Tag;

use super::codec::Codec;
use super::directory::Directory;
use super::row::{Predictor, RowFormat};
use crate::io::read::Input;
use crate::io::read::cause::{Outcome, refuse};
use crate::io::read::scalar::{ByteOrder, NumberClass, StoredType};

/// An uncompressed image in one strip is read in pieces of about this size, so that it can be
/// cropped, streamed and shared among threads.
const PIECE_BYTES: usize = 1 << 20;
/// The PlanarConfiguration in which each band has chunks of its own.
const SEPARATE_PLANES: usize = 2;

#[derive(Clone, Debug)]
pub(super) struct TiffImage {
    /// Columns and rows.
    pub size: [usize; 2],
    pub bands: usize,
    /// The columns and rows of a chunk.
    pub chunk_size: [usize; 2],
    pub row_format: RowFormat,
    pub codec: Option<Codec>,
    /// Across, then down, then plane by plane.
    pub chunks: Vec<ChunkBytes>,
}

/// Where a chunk is in the file. One that a sparse file leaves out has no length.
#[derive(Clone, Copy, Debug)]
pub(super) struct ChunkBytes {
    pub offset: u64,
    pub len: u64,
}

impl TiffImage {
    pub fn new(directory: &mut Directory, input: &Input) -> Outcome<Self> {
        let width = directory.count(Tag::ImageWidth, 0)?;
        let height = directory.count(Tag::ImageLength, 0)?;
        let bands = directory.count(Tag::SamplesPerPixel, 1)?;
        let codec = Codec::from_code(directory.count(Tag::Compression, 1)?)?;
        let row_format = row_format(directory, input, bands, codec)?;

        let tile_width = directory.count(Tag::TileWidth, 0)?;
        let is_tiled = tile_width > 0;
        let chunk_size = if is_tiled {
            [tile_width, directory.count(Tag::TileLength, 0)?]
        } else {
            [
                width,
                directory.count(Tag::RowsPerStrip, u64::MAX)?.min(height),
            ]
        };
        let chunks = if is_tiled {
            chunk_list(directory, Tag::TileOffsets, Tag::TileByteCounts)?
        } else {
            chunk_list(directory, Tag::StripOffsets, Tag::StripByteCounts)?
        };

        let mut image = Self {
            size: [width, height],
            bands,
            chunk_size,
            row_format,
            codec,
            chunks,
        };
        image.check_chunk_count()?;
        image.check_chunk_lengths(input.len)?;
        if codec.is_none() && !is_tiled {
            image.cut_lone_strip();
        }
        Ok(image)
    }

    /// The chunks across and down.
    pub fn chunk_counts(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.size[axis].div_ceil(self.chunk_size[axis]))
    }

    /// The bytes in one row of a chunk, once it is decompressed.
    pub fn chunk_row_bytes(&self) -> usize {
        let pixel_bits = self.row_format.interleaved * self.row_format.bits;
        self.chunk_size[0].saturating_mul(pixel_bits).div_ceil(8)
    }

    /// The decompressed bytes of a chunk, down to the image's last row.
    pub fn unpacked_len(&self, chunk: usize) -> usize {
        let [across, down] = self.chunk_counts();
        let first_row = chunk / across % down * self.chunk_size[1];
        let rows = self.chunk_size[1].min(self.size[1] - first_row);
        self.chunk_row_bytes().saturating_mul(rows)
    }

    fn check_chunk_count(&self) -> Outcome<()> {
        let expected = || {
            let [across, down] = self.chunk_counts();
            let planes = self.bands / self.row_format.interleaved;
            planes.saturating_mul(across).saturating_mul(down)
        };
        if self.chunk_size.contains(&0) || expected() != self.chunks.len() {
            refuse!("its list of strips or tiles does not match its size");
        }
        Ok(())
    }

    /// Makes sure that the file holds what the directory says, before any memory is given to it.
    fn check_chunk_lengths(&self, file_len: u64) -> Outcome<()> {
        let gain = self.codec.map_or(1, Codec::greatest_gain);
        for (index, chunk) in self.chunks.iter().enumerate() {
            let end = chunk.offset.saturating_add(chunk.len);
            if end > file_len {
                refuse!(
                    "the file is cut short: it has {file_len} bytes, but strip or tile {index} \
                     ends at byte {end}"
                );
            }
            if chunk.len > 0 && self.unpacked_len(index) as u64 > chunk.len.saturating_mul(gain) {
                let [columns, rows] = self.chunk_size;
                refuse!(
                    "strip or tile {index} is too small for the {columns} by {rows} samples it \
                     should hold"
                );
            }
        }
        Ok(())
    }

    /// Treats an image that has one strip for each plane as many smaller strips.
    fn cut_lone_strip(&mut self) {
        let [_, down] = self.chunk_counts();
        if down != 1 || self.chunks.iter().any(|strip| strip.len == 0) {
            return;
        }
        let piece_rows = (PIECE_BYTES / self.chunk_row_bytes()).max(1);
        let piece_len = (piece_rows * self.chunk_row_bytes()) as u64;
        let piece_count = self.size[1].div_ceil(piece_rows) as u64;
        for strip in std::mem::take(&mut self.chunks) {
            for piece in 0..piece_count {
                let before = piece * piece_len;
                self.chunks.push(ChunkBytes {
                    offset: strip.offset + before,
                    len: piece_len.min(strip.len - before),
                });
            }
        }
        self.chunk_size[1] = piece_rows;
    }
}

fn chunk_list(directory: &mut Directory, offsets: Tag, lengths: Tag) -> Outcome<Vec<ChunkBytes>> {
    let offsets = directory.integers(offsets)?;
    let lengths = directory.integers(lengths)?;
    let pairs = offsets.into_iter().zip(lengths);
    Ok(pairs
        .map(|(offset, len)| ChunkBytes { offset, len })
        .collect())
}

fn row_format(
    directory: &mut Directory,
    input: &Input,
    bands: usize,
    codec: Option<Codec>,
) -> Outcome<RowFormat> {
    let bits = directory.count(Tag::BitsPerSample, 1)?;
    let stored = sample_type(directory.count(Tag::SampleFormat, 1)?, bits)?;
    let interleaved = match directory.count(Tag::PlanarConfiguration, 1)? {
        SEPARATE_PLANES => 1,
        _ => bands,
    };
    // libtiff applies a predictor only with the codecs that gain by one.
    let predictor = match codec {
        None | Some(Codec::PackBits) => Predictor::None,
        Some(_) => Predictor::from_code(directory.integer(Tag::Predictor, 1)?),
    };
    let byte_order = if input.head().starts_with(b"MM") {
        ByteOrder::Big
    } else {
        ByteOrder::Little
    };
    Ok(RowFormat {
        stored,
        bits,
        interleaved,
        predictor,
        byte_order,
    })
}

fn sample_type(sample_format: usize, bits: usize) -> Outcome<StoredType> {
    let class = match sample_format {
        // 4 is "undefined", which other readers take for unsigned too.
        1 | 4 => NumberClass::Unsigned,
        2 => NumberClass::Signed,
        3 => NumberClass::Float,
        _ => refuse!("its samples are complex numbers; contour their magnitude or phase instead"),
    };
    let bytes = bits.div_ceil(8).next_power_of_two();
    let fills_its_type = bits == 8 * bytes;
    let is_bit_packed = class == NumberClass::Unsigned && (1..32).contains(&bits);
    match StoredType::new(class, bytes) {
        Some(stored) if fills_its_type || is_bit_packed => Ok(stored),
        _ => refuse!("its samples of {bits} bits are not of a known type"),
    }
}
