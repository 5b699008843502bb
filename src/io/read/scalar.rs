//! The types of number that binary files store.

use std::borrow::Cow;

use super::cause::{Outcome, refuse};
use crate::field::Samples;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NumberClass {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

/// How finely numbers were stored, which decides whether a nodata value must be rounded to match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Precision {
    Single,
    Double,
}

/// The type of a stored number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StoredType {
    class: NumberClass,
    /// In bytes.
    pub size: usize,
}

impl ByteOrder {
    const NATIVE: Self = if cfg!(target_endian = "big") {
        Self::Big
    } else {
        Self::Little
    };
}

impl StoredType {
    pub const I8: Self = Self::of(NumberClass::Signed, 1);
    pub const I16: Self = Self::of(NumberClass::Signed, 2);
    pub const I32: Self = Self::of(NumberClass::Signed, 4);
    pub const I64: Self = Self::of(NumberClass::Signed, 8);
    pub const U8: Self = Self::of(NumberClass::Unsigned, 1);
    pub const U16: Self = Self::of(NumberClass::Unsigned, 2);
    pub const U32: Self = Self::of(NumberClass::Unsigned, 4);
    pub const U64: Self = Self::of(NumberClass::Unsigned, 8);
    pub const F16: Self = Self::of(NumberClass::Float, 2);
    pub const F32: Self = Self::of(NumberClass::Float, 4);
    pub const F64: Self = Self::of(NumberClass::Float, 8);

    const fn of(class: NumberClass, size: usize) -> Self {
        Self { class, size }
    }

    /// `None` if there is no such type.
    pub fn new(class: NumberClass, size: usize) -> Option<Self> {
        let exists = matches!(size, 2 | 4 | 8) || (size == 1 && class != NumberClass::Float);
        exists.then_some(Self { class, size })
    }

    pub fn precision(self) -> Precision {
        if self == Self::F32 {
            Precision::Single
        } else {
            Precision::Double
        }
    }

    /// `count` samples, whose bytes in this machine's order are written by `fill`.
    pub fn samples(
        self,
        count: usize,
        fill: impl FnOnce(&mut [u8]) -> Outcome<()>,
    ) -> Outcome<Samples<'static>> {
        Ok(match self {
            Self::U8 => Samples::U8(filled(count, fill)?),
            Self::U16 => Samples::U16(filled(count, fill)?),
            Self::U32 => Samples::U32(filled(count, fill)?),
            Self::U64 => Samples::U64(filled(count, fill)?),
            Self::I8 => Samples::I8(filled(count, fill)?),
            Self::I16 => Samples::I16(filled(count, fill)?),
            Self::I32 => Samples::I32(filled(count, fill)?),
            Self::I64 => Samples::I64(filled(count, fill)?),
            Self::F16 => {
                let halves = filled::<u16>(count, fill)?;
                let widened = halves
                    .iter()
                    .map(|&bits| half::f16::from_bits(bits).to_f32());
                Samples::F32(widened.collect())
            }
            Self::F32 => Samples::F32(filled(count, fill)?),
            _ => Samples::F64(filled(count, fill)?),
        })
    }

    /// Like [`samples`](Self::samples), but in the memory of `spare` if that has the same type and
    /// count.
    pub fn samples_over(
        self,
        spare: Option<Samples<'static>>,
        count: usize,
        fill: impl FnOnce(&mut [u8]) -> Outcome<()>,
    ) -> Outcome<Samples<'static>> {
        match spare {
            Some(mut samples) if samples.len() == count && self.is_type_of(&samples) => {
                fill(samples.bytes_mut())?;
                Ok(samples)
            }
            _ => self.samples(count, fill),
        }
    }

    fn is_type_of(self, samples: &Samples) -> bool {
        // Halves are widened, so no samples hold them as they are stored.
        let own = self.samples(0, |_| Ok(()));
        self != Self::F16 && own.is_ok_and(|own| own.type_name() == samples.type_name())
    }

    /// Puts stored numbers into this machine's byte order.
    pub fn to_native(self, bytes: &mut [u8], order: ByteOrder) {
        if order != ByteOrder::NATIVE {
            self.swap_bytes(bytes);
        }
    }

    pub fn swap_bytes(self, bytes: &mut [u8]) {
        for number in bytes.chunks_exact_mut(self.size) {
            number.reverse();
        }
    }

    pub fn decode(self, bytes: &[u8], order: ByteOrder) -> Outcome<Samples<'static>> {
        self.samples(bytes.len() / self.size, |out| {
            out.copy_from_slice(&bytes[..out.len()]);
            self.to_native(out, order);
            Ok(())
        })
    }

    pub fn doubles(self, bytes: &[u8], order: ByteOrder) -> Outcome<Vec<f64>> {
        let mut values = vec![0.0; bytes.len() / self.size];
        self.decode(bytes, order)?.copy_as_f64(0, 1, &mut values);
        Ok(values)
    }
}

fn filled<T: bytemuck::Pod>(
    count: usize,
    fill: impl FnOnce(&mut [u8]) -> Outcome<()>,
) -> Outcome<Cow<'static, [T]>> {
    let Ok(mut samples) = bytemuck::try_zeroed_vec(count) else {
        refuse!("there is not enough memory for {count} samples");
    };
    fill(bytemuck::cast_slice_mut(&mut samples))?;
    Ok(Cow::Owned(samples))
}

/// The bit at `index`, counting from the most significant bit of the first byte.
pub(super) fn bit_at(bytes: &[u8], index: usize) -> u8 {
    (bytes[index / 8] >> (7 - index % 8)) & 1
}
