//! Lines and bands as files: one writer, and an encoder for each format.

mod encoder;
mod geojson;
mod geopackage;
mod whole;
mod writer;

pub use writer::FeatureWriter;
