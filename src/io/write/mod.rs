//! Lines and bands as GeoJSON and GeoPackage.

mod geojson;
mod geopackage;

use std::io::Write;
use std::path::Path;

pub(crate) use self::geojson::GeoJson;
use self::geopackage::GeoPackage;
use super::Crs;
use super::atomic::AtomicFile;
use crate::error::{Error, Result};
use crate::geometry::{Bands, Lines, ShapeKind};

#[derive(Clone, Copy)]
pub(crate) enum Features<'a> {
    Lines(&'a Lines),
    Bands(&'a Bands),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    GeoJson,
    GeoPackage,
}

/// Is told what share of the points has been written.
type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// Takes features a batch at a time.
pub(crate) trait Writer {
    fn add(&mut self, features: Features, progress: Progress) -> std::io::Result<()>;

    fn finish(&mut self) -> std::io::Result<()>;
}

impl Format {
    pub fn writer<'a>(
        self,
        file: &'a mut AtomicFile,
        product: ShapeKind,
        crs: Option<&Crs>,
    ) -> Result<Box<dyn Writer + 'a>> {
        Ok(match self {
            Self::GeoJson => Box::new(GeoJson::new(file.file(), crs)),
            Self::GeoPackage => Box::new(file.open_by_path(|path| {
                GeoPackage::new(path, product, crs).map_err(std::io::Error::other)
            })?),
        })
    }

    pub fn of(path: &Path) -> Result<Self> {
        match path
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()
        {
            Some("geojson" | "json") => Ok(Self::GeoJson),
            Some("gpkg") => Ok(Self::GeoPackage),
            // A device or a pipe.
            _ if path.exists() && !path.is_file() && !path.is_dir() => Ok(Self::GeoJson),
            _ => Err(Error::Argument(format!(
                "geometry is written as .geojson or .gpkg, which {} is not",
                path.display()
            ))),
        }
    }
}

impl Features<'_> {
    fn len(self) -> usize {
        match self {
            Self::Lines(lines) => lines.len(),
            Self::Bands(bands) => bands.len(),
        }
    }

    /// How many points come before a feature.
    fn points_before(self, feature: usize) -> usize {
        match self {
            Self::Lines(lines) => lines.offsets()[feature],
            Self::Bands(bands) => bands.ring_offsets()[bands.polygon_offsets()[feature]],
        }
    }

    fn write_geojson(self, out: &mut dyn Write, crs: Option<&Crs>) -> std::io::Result<()> {
        let mut writer = GeoJson::new(out, crs);
        writer.add(self, &|_| {})?;
        writer.finish()
    }

    fn save(self, path: &Path, crs: Option<&Crs>) -> Result<()> {
        let (format, mut file) = (Format::of(path)?, AtomicFile::new(path)?);
        let mut writer = format.writer(&mut file, self.product(), crs)?;
        writer
            .add(self, &|_| {})
            .and_then(|()| writer.finish())
            .map_err(|cause| Error::Write {
                path: path.to_owned(),
                cause,
            })?;
        drop(writer);
        file.commit()
    }

    fn product(self) -> ShapeKind {
        if matches!(self, Self::Lines(_)) {
            ShapeKind::Lines
        } else {
            ShapeKind::Bands
        }
    }
}

impl Lines {
    /// Saves a LineString for each line, with `level` and, if it is closed, `depression`. The extension,
    /// `.geojson` or `.gpkg`, chooses the format. The file is replaced atomically.
    ///
    /// # Errors
    /// If the extension is another, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>, crs: Option<&Crs>) -> Result<()> {
        Features::Lines(self).save(path.as_ref(), crs)
    }

    /// Writes the lines as a GeoJSON FeatureCollection, in large blocks.
    ///
    /// # Errors
    /// Whatever `out` returns.
    pub fn write_geojson(&self, mut out: impl Write, crs: Option<&Crs>) -> std::io::Result<()> {
        Features::Lines(self).write_geojson(&mut out, crs)
    }
}

impl Bands {
    /// Saves a Polygon for each piece of a band, with `lower` and `upper`. The extension, `.geojson` or
    /// `.gpkg`, chooses the format. The file is replaced atomically.
    ///
    /// # Errors
    /// If the extension is another, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>, crs: Option<&Crs>) -> Result<()> {
        Features::Bands(self).save(path.as_ref(), crs)
    }

    /// Writes the bands as a GeoJSON FeatureCollection, in large blocks.
    ///
    /// # Errors
    /// Whatever `out` returns.
    pub fn write_geojson(&self, mut out: impl Write, crs: Option<&Crs>) -> std::io::Result<()> {
        Features::Bands(self).write_geojson(&mut out, crs)
    }
}
