//! Writing a whole result in one call.

use std::io::{self, Write};
use std::path::Path;

use super::FeatureWriter;
use super::encoder::{Encoder, Features};
use super::geojson::GeoJson;
use crate::error::Result;
use crate::geometry::{Bands, Lines};
use crate::io::Crs;

impl Lines {
    /// Saves a LineString for each line, with `level` and, if it is closed, `depression`. The
    /// extension, `.geojson` or `.gpkg`, chooses the format. The file is replaced atomically.
    ///
    /// # Errors
    /// If the extension is another, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>, crs: Option<&Crs>) -> Result<()> {
        save(Features::Lines(self), path.as_ref(), crs)
    }

    /// Writes the lines as a GeoJSON FeatureCollection, in large blocks.
    ///
    /// # Errors
    /// Whatever `out` returns.
    pub fn write_geojson(&self, mut out: impl Write, crs: Option<&Crs>) -> io::Result<()> {
        write_geojson(Features::Lines(self), &mut out, crs)
    }
}

impl Bands {
    /// Saves a Polygon for each piece of a band, with `lower` and `upper`. The extension,
    /// `.geojson` or `.gpkg`, chooses the format. The file is replaced atomically.
    ///
    /// # Errors
    /// If the extension is another, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>, crs: Option<&Crs>) -> Result<()> {
        save(Features::Bands(self), path.as_ref(), crs)
    }

    /// Writes the bands as a GeoJSON FeatureCollection, in large blocks.
    ///
    /// # Errors
    /// Whatever `out` returns.
    pub fn write_geojson(&self, mut out: impl Write, crs: Option<&Crs>) -> io::Result<()> {
        write_geojson(Features::Bands(self), &mut out, crs)
    }
}

fn save(features: Features, path: &Path, crs: Option<&Crs>) -> Result<()> {
    let mut writer = FeatureWriter::create(path)?.crs(crs);
    writer.add(features)?;
    writer.finish()
}

fn write_geojson(features: Features, out: &mut dyn Write, crs: Option<&Crs>) -> io::Result<()> {
    let mut encoder = GeoJson::new(crs);
    encoder.add(features, out, &|_| {})?;
    encoder.finish(out)
}
