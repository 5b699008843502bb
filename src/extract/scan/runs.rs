//! Cuts a row of samples into runs that stay in one band, sixteen samples at a time.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, f64x8};

use super::cell::Numbers;
use crate::field::Lattice;
use crate::levels::{MISSING, round_up};

const LANES: usize = 16;

/// A type in which rows are compared with levels.
pub(super) trait Real: Copy + PartialOrd + Into<f64> + Send + Sync {
    const LOWEST: Self;
    const INFINITY: Self;

    /// The least value that is not below `level`.
    fn threshold(level: f64) -> Self;

    fn row<'a>(
        lattice: &'a dyn Lattice,
        row: usize,
        columns: Range<usize>,
        buffer: &'a mut Vec<Self>,
    ) -> &'a [Self];

    /// A bit for each sample in `lo..hi`.
    fn inside<S: Simd>(simd: S, samples: &[Self; LANES], lo: Self, hi: Self) -> u64;
}

impl Real for f32 {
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
        lattice
            .row_as_f32(row, columns, buffer)
            .expect("f32 rows are asked only of a lattice that has them")
    }

    #[inline(always)]
    fn inside<S: Simd>(simd: S, samples: &[Self; LANES], lo: Self, hi: Self) -> u64 {
        let samples = f32x16::from_slice(simd, samples);
        (samples.simd_ge(lo) & samples.simd_lt(hi)).to_bitmask()
    }
}

impl Real for f64 {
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
    fn inside<S: Simd>(simd: S, samples: &[Self; LANES], lo: Self, hi: Self) -> u64 {
        let (a, b) = (
            f64x8::from_slice(simd, &samples[..8]),
            f64x8::from_slice(simd, &samples[8..]),
        );
        (a.simd_ge(lo) & a.simd_lt(hi)).to_bitmask()
            | (b.simd_ge(lo) & b.simd_lt(hi)).to_bitmask() << 8
    }
}

/// Consecutive samples in one band.
#[derive(Clone, Copy)]
pub(super) struct Run {
    /// The position after its last sample.
    pub end: u32,
    pub band: u32,
    /// For the scan to note the crossings between this run and the next.
    pub crossings: Numbers,
}

/// The bands' limits: band `b` is `limits[b]..limits[b + 1]`.
pub(super) struct Classifier<T> {
    limits: Vec<T>,
}

impl<T: Real> Classifier<T> {
    pub fn new(levels: &[f64]) -> Self {
        let thresholds = levels.iter().map(|&level| T::threshold(level));
        Self {
            limits: std::iter::once(T::LOWEST)
                .chain(thresholds)
                .chain([T::INFINITY])
                .collect(),
        }
    }

    /// `near` is the band of the sample before, which is usually next to this one's.
    #[inline(always)]
    fn band(&self, value: T, near: u32) -> u32 {
        if let Some(&limit) = self.limits.get(near as usize) {
            let guess = if value < limit {
                near.wrapping_sub(1)
            } else {
                near + 1
            };
            if let Some(&[lo, hi]) = self
                .limits
                .get(guess as usize..)
                .and_then(<[T]>::first_chunk)
                && (lo <= value) & (value < hi)
            {
                return guess;
            }
        }
        let reached = self.limits.partition_point(|&limit| limit <= value);
        // NaN and minus infinity reach no limit, which wraps round to `MISSING`.
        if reached == self.limits.len() {
            MISSING
        } else {
            (reached as u32).wrapping_sub(1)
        }
    }

    /// The memory `ahead` bytes beyond the row is fetched meanwhile. The end of each run is a mispredicted
    /// branch, which stops the processor reading ahead by itself.
    #[inline(always)]
    pub fn runs<S: Simd>(&self, simd: S, row: &[T], ahead: usize, runs: &mut Vec<Run>) {
        runs.clear();
        let (mut at, mut band) = (0, MISSING);
        while at < row.len() {
            band = self.band(row[at], band);
            let limits = || [self.limits[band as usize], self.limits[band as usize + 1]];
            at = match band {
                MISSING => run_end(simd, row, ahead, at + 1, [T::LOWEST, T::INFINITY], false),
                _ => run_end(simd, row, ahead, at + 1, limits(), true),
            };
            runs.push(Run {
                end: at as u32,
                band,
                crossings: Numbers::default(),
            });
        }
    }
}

/// The first position from `at` whose sample is not, or with `inside` false is, in `lo..hi`.
#[inline(always)]
fn run_end<S: Simd, T: Real>(
    simd: S,
    row: &[T],
    ahead: usize,
    mut at: usize,
    [lo, hi]: [T; 2],
    inside: bool,
) -> usize {
    while let Some(samples) = row[at..].first_chunk() {
        prefetch(simd, samples.as_ptr().wrapping_byte_add(ahead).cast());
        let bits = T::inside(simd, samples, lo, hi) as u16;
        let ends = if inside { !bits } else { bits };
        if ends != 0 {
            return at + ends.trailing_zeros() as usize;
        }
        at += LANES;
    }
    at + row[at..]
        .iter()
        .take_while(|&&value| (lo <= value && value < hi) == inside)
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
