//! The writer of batches: where they go, and in which format.

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::encoder::{Encoder, Features};
use super::geojson::GeoJson;
use super::geopackage::GeoPackage;
use crate::error::{Error, Result, require};
use crate::geometry::{Bands, Lines, ShapeKind};
use crate::io::Crs;
use crate::io::atomic::AtomicFile;

/// What errors call a stream, which has no path.
const STREAM_NAME: &str = "the stream";

/// Writes batches of lines, or of bands, as one layer of GeoJSON or GeoPackage.
///
/// A file replaces nothing until [`finish`](Self::finish). Options are set before the first batch.
///
/// ```no_run
/// use isopleth::{Contourer, FeatureWriter, Levels, Reader};
///
/// let dem = Reader::new().stream_above(64 << 20).open("dem.tif")?;
/// let mut writer = FeatureWriter::create("lines.gpkg")?.crs(dem.crs());
/// let levels = Levels::interval(20.0, 0.0);
/// Contourer::new().stream_lines(&dem, &levels, |batch| writer.add_lines(&batch))?;
/// writer.finish()?;
/// # Ok::<(), isopleth::Error>(())
/// ```
#[must_use = "the output is not whole until `finish` is called"]
pub struct FeatureWriter<'a> {
    /// Comes before the destination, so that a database is closed before its file is removed.
    layer: Option<OpenLayer>,
    destination: FeatureDestination<'a>,
    format: FeatureFormat,
    crs: Option<Crs>,
    progress: Box<dyn Fn(f64) + Send + 'a>,
    /// Whether a batch was written only in part.
    is_damaged: bool,
}

struct OpenLayer {
    kind: ShapeKind,
    encoder: Box<dyn Encoder>,
}

enum FeatureDestination<'a> {
    File(AtomicFile),
    Stream(Box<dyn Write + Send + 'a>),
}

enum FeatureFormat {
    GeoJson,
    /// SQLite opens the file itself.
    GeoPackage {
        database: PathBuf,
    },
}

impl<'a> FeatureWriter<'a> {
    /// Begins a file. The extension, `.geojson` or `.gpkg`, chooses the format.
    ///
    /// # Errors
    /// If the extension is another, or the file cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        Self::to_file(AtomicFile::new(path)?)
    }

    /// Like [`create`](Self::create), with an empty file that the caller has begun.
    ///
    /// # Errors
    /// If its extension names no format.
    pub fn to_file(file: AtomicFile) -> Result<Self> {
        let format = FeatureFormat::of_file(&file)?;
        Ok(Self::new(FeatureDestination::File(file), format))
    }

    /// Writes a GeoJSON FeatureCollection to `out`, in large blocks.
    pub fn geojson(out: impl Write + Send + 'a) -> Self {
        let stream = FeatureDestination::Stream(Box::new(out));
        Self::new(stream, FeatureFormat::GeoJson)
    }

    fn new(destination: FeatureDestination<'a>, format: FeatureFormat) -> Self {
        Self {
            layer: None,
            destination,
            format,
            crs: None,
            progress: Box::new(|_| {}),
            is_damaged: false,
        }
    }

    /// Says what the coordinates are. They are not transformed.
    pub fn crs(mut self, crs: Option<&Crs>) -> Self {
        self.crs = crs.cloned();
        self
    }

    /// Calls `hook` now and then with the share, from 0 to 1, that is written of the current batch.
    pub fn on_progress(mut self, hook: impl Fn(f64) + Send + 'a) -> Self {
        self.progress = Box::new(hook);
        self
    }

    /// Adds a LineString for each line, with `level` and, if it is closed, `depression`.
    ///
    /// # Errors
    /// If the layer holds bands, or cannot be written. After that it cannot be finished.
    pub fn add_lines(&mut self, lines: &Lines) -> Result<()> {
        self.add(Features::Lines(lines))
    }

    /// Adds a Polygon for each piece of a band, with `lower` and `upper`.
    ///
    /// # Errors
    /// If the layer holds lines, or cannot be written. After that it cannot be finished.
    pub fn add_bands(&mut self, bands: &Bands) -> Result<()> {
        self.add(Features::Bands(bands))
    }

    /// Ends the layer, and puts a file in its place. With no batch, it is an empty layer of lines.
    ///
    /// # Errors
    /// If it cannot be written, or a batch could not be.
    pub fn finish(self) -> Result<()> {
        match self.finish_uncommitted()? {
            Some(file) => file.commit(),
            None => Ok(()),
        }
    }

    /// Ends the layer, and gives back its file, if it has one, to be committed along with others.
    ///
    /// # Errors
    /// As [`finish`](Self::finish).
    pub fn finish_uncommitted(mut self) -> Result<Option<AtomicFile>> {
        require!(
            !self.is_damaged,
            "the layer cannot be finished, since one of its batches was not written"
        );
        let mut layer = self.take_layer(ShapeKind::Lines)?;
        self.destination.write(|out| layer.encoder.finish(out))?;
        Ok(match self.destination {
            FeatureDestination::File(file) => Some(file),
            FeatureDestination::Stream(_) => None,
        })
    }

    pub(super) fn add(&mut self, features: Features) -> Result<()> {
        require!(!self.is_damaged, "an earlier batch was not written");
        self.is_damaged = true;
        let mut layer = self.take_layer(features.kind())?;
        require!(
            layer.kind == features.kind(),
            "one layer holds lines or bands, not both"
        );
        self.destination
            .write(|out| layer.encoder.add(features, out, &self.progress))?;
        self.layer = Some(layer);
        self.is_damaged = false;
        Ok(())
    }

    /// The open layer, or else a new one of this kind.
    fn take_layer(&mut self, kind: ShapeKind) -> Result<OpenLayer> {
        if let Some(layer) = self.layer.take() {
            return Ok(layer);
        }
        let encoder = self.format.encoder(kind, self.crs.as_ref());
        let encoder = encoder.map_err(|cause| Error::write(self.destination.name(), cause))?;
        Ok(OpenLayer { kind, encoder })
    }
}

impl fmt::Debug for FeatureWriter<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("FeatureWriter")
            .field("destination", &self.destination.name())
            .finish_non_exhaustive()
    }
}

impl FeatureDestination<'_> {
    fn name(&self) -> &Path {
        match self {
            Self::File(file) => file.path(),
            Self::Stream(_) => Path::new(STREAM_NAME),
        }
    }

    fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        match self {
            Self::File(file) => file.write(write),
            Self::Stream(out) => write(out).map_err(|cause| Error::write(STREAM_NAME, cause)),
        }
    }
}

impl FeatureFormat {
    fn of_file(file: &AtomicFile) -> Result<Self> {
        let path = file.path();
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match (extension.to_str(), file.temporary_path()) {
            (Some("gpkg"), Some(database)) => Ok(Self::GeoPackage {
                database: database.to_owned(),
            }),
            (Some("gpkg"), None) => {
                let cause = io::Error::other("this format needs a regular file");
                Err(Error::write(path, cause))
            }
            // A device or a pipe needs no extension.
            (Some("geojson" | "json"), _) | (_, None) => Ok(Self::GeoJson),
            _ => Err(Error::Argument(format!(
                "geometry is written as .geojson or .gpkg, which {} is not",
                path.display()
            ))),
        }
    }

    fn encoder(&self, kind: ShapeKind, crs: Option<&Crs>) -> io::Result<Box<dyn Encoder>> {
        Ok(match self {
            Self::GeoJson => Box::new(GeoJson::new(crs)),
            Self::GeoPackage { database } => {
                Box::new(GeoPackage::new(database, kind, crs).map_err(io::Error::other)?)
            }
        })
    }
}
