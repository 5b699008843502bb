//! Cuts a row of samples into runs that stay in one band, sixteen samples at a time.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, f64x8};

use super::cell::CrossingNumbers;
use crate::field::Lattice;
use crate::levels::{MISSING, round_up};

/// A cache line of f32.
const LANES: usize = 16;

/// A type in which rows are compared with levels.
pub(super) trait RowValue: Copy + PartialOrd + Into<f64> + Send + Sync {
    const LOWEST: Self;
    const INFINITY: Self;

    /// The least value that is not below `level`.
    fn threshold(level: f64) -> Self;

    /// Part of a row, either borrowed from the lattice or written to `buffer`.
    fn row<'a>(
        lattice: &'a dyn Lattice,
        row: usize,
        columns: Range<usize>,
        buffer: &'a mut Vec<Self>,
    ) -> &'a [Self];

    /// A bit for each sample that is in `lower..upper`.
    fn within<S: Simd>(simd: S, samples: &[Self; LANES], lower: Self, upper: Self) -> u16;
}

impl RowValue for f32 {
    const LOWEST: Self = Self::MIN;
    const INFINITY: Self = Self::INFINITY;

    fn threshold(level: f64) -> Self {
        round_up(level)
    }

    fn row<'a>(
        lattice: &'a dyn Lattice,
        row: usize,
        columns: Range<usize>,
        buffer: &'a mut Vec<Self>,
    ) -> &'a [Self] {
        lattice.row_as_f32(row, columns, buffer)
    }

    #[inline(always)]
    fn within<S: Simd>(simd: S, samples: &[Self; LANES], lower: Self, upper: Self) -> u16 {
        let samples = f32x16::from_slice(simd, samples);
        (samples.simd_ge(lower) & samples.simd_lt(upper)).to_bitmask() as u16
    }
}

impl RowValue for f64 {
    const LOWEST: Self = Self::MIN;
    const INFINITY: Self = Self::INFINITY;

    fn threshold(level: f64) -> Self {
        level
    }

    fn row<'a>(
        lattice: &'a dyn Lattice,
        row: usize,
        columns: Range<usize>,
        buffer: &'a mut Vec<Self>,
    ) -> &'a [Self] {
        buffer.resize(columns.len(), 0.0);
        lattice.fill(row, columns.start, buffer);
        buffer
    }

    #[inline(always)]
    fn within<S: Simd>(simd: S, samples: &[Self; LANES], lower: Self, upper: Self) -> u16 {
        let first = f64x8::from_slice(simd, &samples[..8]);
        let second = f64x8::from_slice(simd, &samples[8..]);
        let first_bits = (first.simd_ge(lower) & first.simd_lt(upper)).to_bitmask();
        let second_bits = (second.simd_ge(lower) & second.simd_lt(upper)).to_bitmask();
        (first_bits | second_bits << 8) as u16
    }
}

/// Consecutive samples in one band, or all missing.
#[derive(Clone, Copy)]
pub(super) struct Run {
    /// The position after its last sample.
    pub end: u32,
    pub band: u32,
    /// Those between this run and the next, once the scan has added them.
    pub crossings: CrossingNumbers,
}

/// The bands' limits: band `b` is `limits[b]..limits[b + 1]`.
pub(super) struct Classifier<T> {
    limits: Vec<T>,
}

impl<T: RowValue> Classifier<T> {
    pub fn new(levels: &[f64]) -> Self {
        let mut limits = vec![T::LOWEST];
        limits.extend(levels.iter().map(|&level| T::threshold(level)));
        limits.push(T::INFINITY);
        Self { limits }
    }

    /// `previous` is the band of the sample before, which is usually next to this one's.
    #[inline(always)]
    fn band(&self, value: T, previous: u32) -> u32 {
        if let Some(&lower_limit) = self.limits.get(previous as usize) {
            let guess = if value < lower_limit {
                previous.wrapping_sub(1)
            } else {
                previous + 1
            };
            let limits = self
                .limits
                .get(guess as usize..)
                .and_then(<[T]>::first_chunk);
            if let Some(&[lower, upper]) = limits
                && (lower <= value) & (value < upper)
            {
                return guess;
            }
        }
        let reached = self.limits.partition_point(|&limit| limit <= value);
        // Infinity reaches every limit. NaN and minus infinity reach none, which wraps round.
        if reached == self.limits.len() {
            MISSING
        } else {
            (reached as u32).wrapping_sub(1)
        }
    }

    /// The memory `ahead` bytes beyond the row is fetched meanwhile. The end of each run is a
    /// mispredicted branch, which stops the processor reading ahead by itself.
    #[inline(always)]
    pub fn cut_into_runs<S: Simd>(&self, simd: S, row: &[T], ahead: usize, runs: &mut Vec<Run>) {
        runs.clear();
        let mut at = 0;
        let mut band = MISSING;
        while at < row.len() {
            band = self.band(row[at], band);
            at = if band == MISSING {
                let finite = T::LOWEST..T::INFINITY;
                skip_while(simd, row, at + 1, ahead, finite, false)
            } else {
                let limits = self.limits[band as usize]..self.limits[band as usize + 1];
                skip_while(simd, row, at + 1, ahead, limits, true)
            };
            runs.push(Run {
                end: at as u32,
                band,
                crossings: CrossingNumbers::default(),
            });
        }
    }
}

/// The first position from `at` at which `range.contains(sample)` is not `inside`.
#[inline(always)]
fn skip_while<S: Simd, T: RowValue>(
    simd: S,
    row: &[T],
    mut at: usize,
    ahead: usize,
    range: Range<T>,
    inside: bool,
) -> usize {
    while let Some(samples) = row[at..].first_chunk() {
        prefetch(simd, samples.as_ptr().wrapping_byte_add(ahead).cast());
        let within = T::within(simd, samples, range.start, range.end);
        let stops = if inside { !within } else { within };
        if stops != 0 {
            return at + stops.trailing_zeros() as usize;
        }
        at += LANES;
    }
    at + row[at..]
        .iter()
        .take_while(|sample| range.contains(sample) == inside)
        .count()
}

/// Asks for memory that will soon be read. Any address will do, since it is only a hint.
#[inline(always)]
fn prefetch<S: Simd>(_simd: S, _address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = _simd.level().as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn hint(sse2: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T0>(address);
            }
        );
        hint(sse2, _address);
    }
}
