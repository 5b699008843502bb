//! Reads a window of one band from the chunks that it overlaps, in parallel.

use std::io::SeekFrom;
use std::ops::Range;

use rayon::prelude::*;

use super::raster::TiffBand;
use crate::field::Samples;
use crate::io::read::cause::{Cause, Outcome};
use crate::io::read::input::{Input, ReadSeek};

/// Columns and rows of the image.
pub(super) type PixelWindow = [Range<usize>; 2];

/// The part of a window that one chunk fills.
struct ChunkPart {
    /// The chunk's place in the image's list.
    chunk: usize,
    window: PixelWindow,
}

/// What each thread keeps from one chunk to the next.
struct ChunkReader<'a> {
    source: Outcome<Box<dyn ReadSeek + 'a>>,
    unpacked: Vec<u8>,
}

impl TiffBand {
    /// The samples in a window, with zero where a chunk is absent. They overwrite `spare`, from an
    /// earlier call, if it fits.
    pub fn read(
        &self,
        input: &Input,
        window: &PixelWindow,
        spare: Option<Samples<'static>>,
    ) -> Outcome<Samples<'static>> {
        let [columns, rows] = window;
        let new_reader = || ChunkReader {
            source: input.source(),
            unpacked: Vec::new(),
        };
        let stored = self.image.row_format.stored;
        stored.samples_over(spare, columns.len() * rows.len(), |out| {
            let parts = self.parts(window);
            let outputs = share_out(out, &parts, stored.size);
            let tasks = parts.par_iter().zip(outputs);
            tasks.try_for_each_init(new_reader, |reader, (part, rows)| {
                self.fill(reader, part, rows)
            })
        })
    }

    /// The parts of a window whose chunks a sparse file leaves out.
    pub fn absent_parts(&self, window: &PixelWindow) -> Vec<PixelWindow> {
        let parts = self.parts(window).into_iter();
        parts
            .filter(|part| self.is_absent(part))
            .map(|part| part.window)
            .collect()
    }

    fn is_absent(&self, part: &ChunkPart) -> bool {
        self.image.chunks[part.chunk].len == 0
    }

    /// Cuts a window at the sides of the chunks. The parts run across, and then down.
    fn parts(&self, [columns, rows]: &PixelWindow) -> Vec<ChunkPart> {
        let [across, down] = self.image.chunk_counts();
        let [chunk_width, chunk_height] = self.image.chunk_size;
        let plane = self.index / self.image.row_format.interleaved;
        let mut parts = Vec::new();
        for rows in cut_at_multiples(rows, chunk_height) {
            let chunk_row = plane * down + rows.start / chunk_height;
            for columns in cut_at_multiples(columns, chunk_width) {
                parts.push(ChunkPart {
                    chunk: chunk_row * across + columns.start / chunk_width,
                    window: [columns, rows.clone()],
                });
            }
        }
        parts
    }

    fn fill(&self, reader: &mut ChunkReader, part: &ChunkPart, out: Vec<&mut [u8]>) -> Outcome<()> {
        let source = reader
            .source
            .as_mut()
            .map_err(|cause| Cause(cause.0.clone()))?;
        if self.is_absent(part) {
            for row in out {
                row.fill(0);
            }
            return Ok(());
        }
        self.unpack(source.as_mut(), part.chunk, &mut reader.unpacked)
            .map_err(|cause| {
                Cause::because(format!("strip or tile {} is damaged", part.chunk), cause)
            })?;

        let format = &self.image.row_format;
        let [columns_before, rows_before] =
            [0, 1].map(|axis| part.window[axis].start % self.image.chunk_size[axis]);
        let first_sample = columns_before * format.interleaved + self.index % format.interleaved;
        let stored_rows = reader
            .unpacked
            .chunks_exact_mut(self.image.chunk_row_bytes());
        for (stored, row) in stored_rows.skip(rows_before).zip(out) {
            format.copy_samples(stored, first_sample, row);
        }
        Ok(())
    }

    /// Decompresses a chunk's rows of the image into `out`.
    fn unpack(&self, source: &mut dyn ReadSeek, chunk: usize, out: &mut Vec<u8>) -> Outcome<()> {
        let place = self.image.chunks[chunk];
        out.resize(self.image.unpacked_len(chunk), 0);
        source.seek(SeekFrom::Start(place.offset))?;
        let Some(codec) = self.image.codec else {
            return Ok(source.read_exact(out)?);
        };
        let mut packed = vec![0; place.len as usize];
        source.read_exact(&mut packed)?;
        codec.unpack(&packed, out)
    }
}

fn cut_at_multiples(range: &Range<usize>, step: usize) -> impl Iterator<Item = Range<usize>> {
    let pieces = range.start / step..range.end.div_ceil(step);
    pieces.map(move |k| range.start.max(k * step)..range.end.min((k + 1) * step))
}

/// Gives each part its own piece of each of its rows in `out`, so that threads can fill them.
fn share_out<'a>(
    mut out: &'a mut [u8],
    parts: &[ChunkPart],
    sample_size: usize,
) -> Vec<Vec<&'a mut [u8]>> {
    let mut shares = Vec::with_capacity(parts.len());
    for side_by_side in parts.chunk_by(|a, b| a.window[1] == b.window[1]) {
        let row_count = side_by_side[0].window[1].len();
        let first = shares.len();
        shares.resize_with(first + side_by_side.len(), || Vec::with_capacity(row_count));
        for _ in 0..row_count {
            for (share, part) in shares[first..].iter_mut().zip(side_by_side) {
                let (piece, rest) = out.split_at_mut(part.window[0].len() * sample_size);
                share.push(piece);
                out = rest;
            }
        }
    }
    shares
}
