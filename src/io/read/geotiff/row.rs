//! One decompressed row of a chunk, from its bytes to samples: bit packing, predictors, byte order.

use crate::io::read::scalar::{ByteOrder, StoredType, bit_at};

/// What was done to a row to make it compress better.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Predictor {
    None,
    /// Each sample is its difference from the one a pixel before, as integers.
    Horizontal,
    /// The samples' bytes are sorted into planes, most significant first, and then differenced.
    FloatingPoint,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct RowFormat {
    /// The least type that holds a sample.
    pub stored: StoredType,
    /// Of a sample in the file. They may be fewer than its type has.
    pub bits: usize,
    /// Samples to a pixel: 1 if each band has chunks of its own.
    pub interleaved: usize,
    pub predictor: Predictor,
    pub byte_order: ByteOrder,
}

impl Predictor {
    pub fn from_code(code: u64) -> Self {
        match code {
            2 => Self::Horizontal,
            3 => Self::FloatingPoint,
            _ => Self::None,
        }
    }
}

impl RowFormat {
    /// Fills `out` with the sample at index `first` and the same band's in the pixels after it, in
    /// this machine's byte order. `row` is spoiled.
    pub fn copy_samples(&self, row: &mut [u8], first: usize, out: &mut [u8]) {
        if self.bits != 8 * self.stored.size {
            self.copy_from_bits(row, first, out);
        } else if self.predictor == Predictor::FloatingPoint {
            self.copy_from_planes(row, first, out);
        } else {
            self.copy_from_words(row, first, out);
        }
    }

    /// Each sample of `out`, with its index in the row.
    fn targets<'a>(
        &self,
        first: usize,
        out: &'a mut [u8],
    ) -> impl Iterator<Item = (&'a mut [u8], usize)> {
        let indices = (first..).step_by(self.interleaved);
        out.chunks_exact_mut(self.stored.size).zip(indices)
    }

    fn copy_from_bits(&self, row: &[u8], first: usize, out: &mut [u8]) {
        for (target, index) in self.targets(first, out) {
            let mut value = 0u32;
            for bit in index * self.bits..(index + 1) * self.bits {
                value = value << 1 | u32::from(bit_at(row, bit));
            }
            target.copy_from_slice(&value.to_be_bytes()[size_of::<u32>() - self.stored.size..]);
        }
        self.stored.to_native(out, ByteOrder::Big);
    }

    fn copy_from_planes(&self, row: &mut [u8], first: usize, out: &mut [u8]) {
        accumulate::<1>(row, self.interleaved);
        let plane_length = row.len() / self.stored.size;
        for (target, index) in self.targets(first, out) {
            for (plane, byte) in target.iter_mut().enumerate() {
                *byte = row[plane * plane_length + index];
            }
        }
        self.stored.to_native(out, ByteOrder::Big);
    }

    fn copy_from_words(&self, row: &mut [u8], first: usize, out: &mut [u8]) {
        let size = self.stored.size;
        if self.byte_order == ByteOrder::Big {
            self.stored.swap_bytes(row);
        }
        if self.predictor == Predictor::Horizontal {
            match size {
                1 => accumulate::<1>(row, self.interleaved),
                2 => accumulate::<2>(row, self.interleaved),
                4 => accumulate::<4>(row, self.interleaved),
                _ => accumulate::<8>(row, self.interleaved),
            }
        }
        if self.interleaved == 1 {
            out.copy_from_slice(&row[first * size..][..out.len()]);
        } else {
            for (target, index) in self.targets(first, out) {
                target.copy_from_slice(&row[index * size..][..size]);
            }
        }
        self.stored.to_native(out, ByteOrder::Little);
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
