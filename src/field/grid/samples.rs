//! Samples in the type they were stored in.

use std::borrow::Cow;

use super::strides::zip_strided;

/// A type of sample that a [`Grid`](crate::Grid) can hold: `f32`, `f64`, or an integer of 8 to 64
/// bits.
pub trait Sample: sealed::Stored {}

mod sealed {
    pub trait Stored: Copy + 'static {
        fn wrap(samples: std::borrow::Cow<'_, [Self]>) -> super::Samples<'_>;
    }
}

macro_rules! sample_types {
    ($($variant:ident($type:ident)),+) => {
        #[derive(Clone)]
        pub enum Samples<'a> {
            $($variant(Cow<'a, [$type]>)),+
        }

        $(
            impl Sample for $type {}

            impl sealed::Stored for $type {
                fn wrap(samples: Cow<'_, [Self]>) -> Samples<'_> {
                    Samples::$variant(samples)
                }
            }
        )+

        impl Samples<'_> {
            pub(crate) fn len(&self) -> usize {
                match self {
                    $(Self::$variant(samples) => samples.len()),+
                }
            }

            pub(crate) fn type_name(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => stringify!($type)),+
                }
            }

            pub(super) fn borrowed(&self) -> Samples<'_> {
                match self {
                    $(Self::$variant(samples) => Samples::$variant(Cow::Borrowed(samples))),+
                }
            }

            #[cfg(feature = "io")]
            pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
                match self {
                    $(Self::$variant(samples) => bytemuck::cast_slice_mut(samples.to_mut())),+
                }
            }

            /// Fills `out` with the samples from `start` on that are `step` apart.
            pub(crate) fn copy_as_f64(&self, start: usize, step: isize, out: &mut [f64]) {
                match self {
                    $(Self::$variant(samples) => {
                        zip_strided(out, samples, start, step, |out, sample| *out = sample as f64)
                    })+
                }
            }

            pub(super) fn copy_as_f32(&self, start: usize, step: isize, out: &mut [f32]) {
                match self {
                    $(Self::$variant(samples) => {
                        zip_strided(out, samples, start, step, |out, sample| *out = sample as f32)
                    })+
                }
            }
        }
    };
}

sample_types! {
    U8(u8), I8(i8), U16(u16), I16(i16), U32(u32), I32(i32), U64(u64), I64(i64), F32(f32), F64(f64)
}

impl<'a> Samples<'a> {
    pub(crate) fn new<T: Sample>(samples: impl Into<Cow<'a, [T]>>) -> Self {
        T::wrap(samples.into())
    }

    /// Whether f32 holds every value of the type exactly.
    pub(super) fn fit_f32(&self) -> bool {
        matches!(
            self,
            Self::U8(_) | Self::I8(_) | Self::U16(_) | Self::I16(_) | Self::F32(_)
        )
    }
}

impl std::fmt::Debug for Samples<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "[{}; {}]", self.type_name(), self.len())
    }
}
