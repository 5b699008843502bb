//! Files in and out, one module a format.

mod crs;
mod dataset;
mod read;
mod write;

pub use crs::Crs;
#[cfg(feature = "cli")]
pub(crate) use dataset::Data;
pub use dataset::{Dataset, Dimension};
pub use read::{Decimal, Decode, Reader, TableLayout};
#[cfg(feature = "cli")]
pub(crate) use write::{Features, Format, GeoJson, Writer};
