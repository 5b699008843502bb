//! Files in and out, one module a format.

pub(crate) mod atomic;
#[cfg(feature = "io")]
mod crs;
#[cfg(feature = "io")]
mod dataset;
#[cfg(feature = "io")]
mod read;
#[cfg(feature = "io")]
mod write;

pub use atomic::AtomicFile;
#[cfg(feature = "io")]
pub use crs::Crs;
#[cfg(feature = "io")]
pub use dataset::{Dataset, Dimension};
#[cfg(feature = "io")]
pub use read::{Decimal, Decode, Reader, TableLayout};
#[cfg(feature = "io")]
pub use write::FeatureWriter;
