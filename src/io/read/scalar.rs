//! The types of number that binary files store.

use std::borrow::Cow;

use super::cause::{Cause, Outcome};
use crate::field::Samples;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Scalar {
    pub class: Class,
    /// In bytes.
    pub size: usize,
}

/// How finely numbers were stored, which decides whether a nodata value must be rounded to match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Precision {
    Single,
    Double,
}

impl Scalar {
    pub const I16: Self = Self {
        class: Class::Signed,
        size: 2,
    };
    pub const I32: Self = Self {
        class: Class::Signed,
        size: 4,
    };
    pub const F32: Self = Self {
        class: Class::Float,
        size: 4,
    };
    pub const F64: Self = Self {
        class: Class::Float,
        size: 8,
    };

    pub fn new(class: Class, size: usize) -> Option<Self> {
        (matches!(size, 2 | 4 | 8) || size == 1 && class != Class::Float)
            .then_some(Self { class, size })
    }

    /// `count` samples, whose bytes in this machine's order are written by `fill`.
    pub fn samples(
        self,
        count: usize,
        fill: impl FnOnce(&mut [u8]) -> Outcome<()>,
    ) -> Outcome<Samples<'static>> {
        fn filled<T: bytemuck::Pod>(
            count: usize,
            fill: impl FnOnce(&mut [u8]) -> Outcome<()>,
        ) -> Outcome<Cow<'static, [T]>> {
            let mut samples = bytemuck::try_zeroed_vec(count).map_err(|()| {
                Cause::new(format!("there is not enough memory for {count} samples"))
            })?;
            fill(bytemuck::cast_slice_mut(&mut samples))?;
            Ok(Cow::Owned(samples))
        }
        Ok(match (self.class, self.size) {
            (Class::Unsigned, 1) => Samples::U8(filled(count, fill)?),
            (Class::Unsigned, 2) => Samples::U16(filled(count, fill)?),
            (Class::Unsigned, 4) => Samples::U32(filled(count, fill)?),
            (Class::Unsigned, _) => Samples::U64(filled(count, fill)?),
            (Class::Signed, 1) => Samples::I8(filled(count, fill)?),
            (Class::Signed, 2) => Samples::I16(filled(count, fill)?),
            (Class::Signed, 4) => Samples::I32(filled(count, fill)?),
            (Class::Signed, _) => Samples::I64(filled(count, fill)?),
            (Class::Float, 2) => Samples::F32(
                filled::<u16>(count, fill)?
                    .iter()
                    .map(|&bits| half::f16::from_bits(bits).to_f32())
                    .collect(),
            ),
            (Class::Float, 4) => Samples::F32(filled(count, fill)?),
            (Class::Float, _) => Samples::F64(filled(count, fill)?),
        })
    }

    /// Like [`samples`](Self::samples), but in the memory of `spare` if that has the same type and count.
    pub fn samples_over(
        self,
        spare: Option<Samples<'static>>,
        count: usize,
        fill: impl FnOnce(&mut [u8]) -> Outcome<()>,
    ) -> Outcome<Samples<'static>> {
        let fits = |spare: &Samples| {
            spare.len() == count
                && (self.class, self.size) != (Class::Float, 2)
                && self
                    .samples(0, |_| Ok(()))
                    .is_ok_and(|empty| empty.type_name() == spare.type_name())
        };
        match spare.filter(fits) {
            Some(mut samples) => fill(samples.bytes_mut()).map(|()| samples),
            None => self.samples(count, fill),
        }
    }

    /// Puts stored numbers into this machine's byte order.
    pub fn to_native(self, bytes: &mut [u8], big_endian: bool) {
        if big_endian != cfg!(target_endian = "big") {
            bytes.chunks_exact_mut(self.size).for_each(<[u8]>::reverse);
        }
    }

    pub fn decode(self, bytes: &[u8], big_endian: bool) -> Outcome<Samples<'static>> {
        self.samples(bytes.len() / self.size, |out| {
            out.copy_from_slice(&bytes[..out.len()]);
            self.to_native(out, big_endian);
            Ok(())
        })
    }

    pub fn doubles(self, bytes: &[u8], big_endian: bool) -> Outcome<Vec<f64>> {
        let mut values = vec![0.0; bytes.len() / self.size];
        self.decode(bytes, big_endian)?
            .copy_as_f64(0, 1, &mut values);
        Ok(values)
    }
}

/// Turns `width` columns of `height` values each into rows.
pub(super) fn transposed<T: Copy>(values: &[T], width: usize, height: usize) -> Vec<T> {
    (0..height)
        .flat_map(|row| (0..width).map(move |column| values[column * height + row]))
        .collect()
}
