//! GeoPackage 1.3: an SQLite database with one feature table, `contours`.

use std::io::{self, Write};
use std::path::Path;

use rusqlite::{Connection, OpenFlags, params};

use super::encoder::{BatchProgress, Encoder, Features};
use crate::geometry::{Line, Polygon, ShapeKind};
use crate::io::Crs;
use crate::math::{Bounds, Point};

/// The standard's identifier for an undefined Cartesian system.
const UNDEFINED_SYSTEM: i32 = -1;
/// The standard has every file list WGS 84.
const REQUIRED_SYSTEM: u32 = 4326;
/// Ours for a system that has no EPSG code, clear of the codes that it might be taken for.
const CUSTOM_SYSTEM: i32 = 100_000;
/// Few enough for a smooth bar, and enough that reporting costs nothing.
const FEATURES_A_REPORT: usize = 256;

/// Begins the transaction that [`GeoPackage::commit`] ends.
const SCHEMA: &str = include_str!("geopackage.sql");

pub(super) struct GeoPackage {
    database: Connection,
    system: i32,
    extent: Bounds,
}

impl GeoPackage {
    /// `path` is an empty file.
    pub fn new(path: &Path, kind: ShapeKind, crs: Option<&Crs>) -> rusqlite::Result<Self> {
        let database = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        database.execute_batch(SCHEMA)?;
        add_system(&database, &Crs::from_epsg(REQUIRED_SYSTEM))?;
        let system = match crs {
            Some(crs) => add_system(&database, crs)?,
            None => UNDEFINED_SYSTEM,
        };
        add_layer(&database, kind, system)?;
        Ok(Self {
            database,
            system,
            extent: Bounds::EMPTY,
        })
    }

    fn insert(&mut self, features: Features, progress: BatchProgress) -> rusqlite::Result<()> {
        let mut insert = self
            .database
            .prepare("INSERT INTO contours VALUES (NULL, ?, ?, ?)")?;
        let mut blob = GeometryBlob::new(self.system);
        for index in 0..features.len() {
            match features {
                Features::Lines(lines) => {
                    let line = lines.line(index);
                    let depression = line.is_closed().then(|| line.encloses_depression());
                    blob.set_line(line);
                    insert.execute(params![blob.bytes, line.level(), depression])?;
                }
                Features::Bands(bands) => {
                    let polygon = bands.polygon(index);
                    blob.set_polygon(polygon);
                    insert.execute(params![blob.bytes, polygon.lower(), polygon.upper()])?;
                }
            }
            self.extent = self.extent.union(blob.envelope);
            if index % FEATURES_A_REPORT == 0 {
                progress(features.points_before(index) as f64 / features.points().len() as f64);
            }
        }
        Ok(())
    }

    fn commit(&self) -> rusqlite::Result<()> {
        let Bounds { min, max } = self.extent;
        // An empty layer has infinite limits, which are stored as null.
        let limits = [min[0], min[1], max[0], max[1]];
        self.database.execute(
            "UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?",
            limits.map(|limit| limit.is_finite().then_some(limit)),
        )?;
        self.database.execute_batch("COMMIT")
    }
}

impl Encoder for GeoPackage {
    fn add(
        &mut self,
        features: Features,
        _out: &mut dyn Write,
        progress: BatchProgress,
    ) -> io::Result<()> {
        self.insert(features, progress).map_err(io::Error::other)
    }

    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        self.commit().map_err(io::Error::other)
    }
}

/// Returns the system's identifier.
fn add_system(database: &Connection, crs: &Crs) -> rusqlite::Result<i32> {
    let (organization, id) = match crs.epsg().map(i32::try_from) {
        Some(Ok(code)) => ("EPSG", code),
        _ => ("NONE", CUSTOM_SYSTEM),
    };
    let name = crs.name().unwrap_or("unnamed");
    let definition = crs.wkt().unwrap_or("undefined");
    database.execute(
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)",
        params![name, id, organization, id, definition],
    )?;
    Ok(id)
}

fn add_layer(database: &Connection, kind: ShapeKind, system: i32) -> rusqlite::Result<()> {
    let (geometry_type, columns) = match kind {
        ShapeKind::Lines => ("LINESTRING", "level REAL, depression BOOLEAN"),
        ShapeKind::Bands => ("POLYGON", "lower REAL, upper REAL"),
    };
    database.execute_batch(&format!(
        "CREATE TABLE contours \
         (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {geometry_type}, {columns})"
    ))?;
    // The time of change is fixed, so that the same input always gives the same bytes.
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, srs_id)
         VALUES ('contours', 'features', 'contours', '1970-01-01T00:00:00.000Z', ?)",
        [system],
    )?;
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES ('contours', 'geom', ?, ?, 0, 0)",
        params![geometry_type, system],
    )?;
    Ok(())
}

/// A feature's geometry: GeoPackage's header, and then well-known binary.
///
/// Both parts say which byte order they are in, so points are copied as they lie in memory.
struct GeometryBlob {
    bytes: Vec<u8>,
    system: i32,
    envelope: Bounds,
}

impl GeometryBlob {
    const VERSION: u8 = 0;
    /// The header's flag for an envelope in x and y.
    const HAS_ENVELOPE: u8 = 0b10;
    const IS_LITTLE_ENDIAN: u8 = cfg!(target_endian = "little") as u8;
    /// Well-known binary's codes for types.
    const LINE_STRING: u32 = 2;
    const POLYGON: u32 = 3;

    fn new(system: i32) -> Self {
        Self {
            bytes: Vec::new(),
            system,
            envelope: Bounds::EMPTY,
        }
    }

    fn set_line(&mut self, line: Line) {
        self.begin(Self::LINE_STRING, line.points());
        self.push_path(line.points());
    }

    fn set_polygon(&mut self, polygon: Polygon) {
        self.begin(Self::POLYGON, polygon.shell());
        self.push_count(polygon.rings().len());
        for ring in polygon.rings() {
            self.push_path(ring);
        }
    }

    fn begin(&mut self, geometry_type: u32, outline: &[Point]) {
        self.envelope = Bounds::around(outline.iter().copied());
        let Bounds { min, max } = self.envelope;
        let limits = [min[0], max[0], min[1], max[1]];
        let flags = Self::HAS_ENVELOPE | Self::IS_LITTLE_ENDIAN;

        self.bytes.clear();
        self.bytes.extend([b'G', b'P', Self::VERSION, flags]);
        self.bytes.extend(self.system.to_ne_bytes());
        self.bytes.extend_from_slice(bytemuck::cast_slice(&limits));
        self.bytes.push(Self::IS_LITTLE_ENDIAN);
        self.bytes.extend(geometry_type.to_ne_bytes());
    }

    fn push_count(&mut self, count: usize) {
        self.bytes.extend((count as u32).to_ne_bytes());
    }

    fn push_path(&mut self, points: &[Point]) {
        self.push_count(points.len());
        self.bytes.extend_from_slice(bytemuck::cast_slice(points));
    }
}
