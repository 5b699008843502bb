//! Samples in the type they were stored in.

use std::borrow::Cow;
use std::ops::Range;

/// A type of sample that a [`Grid`](crate::Grid) can hold: `f32`, `f64`, or an integer of 8 to 64 bits.
pub trait Sample: sealed::Stored {}

mod sealed {
    pub trait Stored: Copy + 'static {
        fn wrap(samples: std::borrow::Cow<'_, [Self]>) -> super::Samples<'_>;
    }
}

macro_rules! sample_types {
    ($($variant:ident $type:ident $single:literal),+) => {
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
                match self { $(Self::$variant(samples) => samples.len()),+ }
            }

            pub(crate) fn type_name(&self) -> &'static str {
                match self { $(Self::$variant(_) => stringify!($type)),+ }
            }

            /// Whether f32 holds every value of the type exactly.
            pub(crate) fn fit_single(&self) -> bool {
                match self { $(Self::$variant(_) => $single),+ }
            }

            #[cfg(feature = "viewer")]
            pub(crate) fn borrowed(&self) -> Samples<'_> {
                match self { $(Self::$variant(samples) => Samples::$variant(Cow::Borrowed(samples))),+ }
            }

            #[cfg(feature = "io")]
            pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
                match self { $(Self::$variant(samples) => bytemuck::cast_slice_mut(samples.to_mut())),+ }
            }

            pub(crate) fn copy_doubles(&self, start: usize, out: &mut [f64]) {
                match self {
                    $(Self::$variant(samples) => out.iter_mut().zip(&samples[start..]).for_each(|(to, &v)| *to = v as f64)),+
                }
            }

            pub(crate) fn copy_singles(&self, range: Range<usize>, out: &mut Vec<f32>) {
                out.clear();
                match self { $(Self::$variant(samples) => out.extend(samples[range].iter().map(|&v| v as f32))),+ }
            }
        }
    };
}

sample_types!(
    U8 u8 true, I8 i8 true, U16 u16 true, I16 i16 true, U32 u32 false, I32 i32 false, U64 u64 false, I64 i64 false,
    F32 f32 true, F64 f64 false
);

impl<'a> Samples<'a> {
    pub(crate) fn new<T: Sample>(samples: impl Into<Cow<'a, [T]>>) -> Self {
        T::wrap(samples.into())
    }
}

impl std::fmt::Debug for Samples<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "[{}; {}]", self.type_name(), self.len())
    }
}
