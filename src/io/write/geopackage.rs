//! GeoPackage 1.3: an SQLite database with one feature table, `contours`.

use std::path::Path;

use rusqlite::{Connection, params};

use super::{Features, Progress, Writer};
use crate::geometry::ShapeKind;
use crate::io::Crs;
use crate::math::{Bounds, Point};

/// The standard's identifier for an undefined Cartesian system.
const UNDEFINED: i32 = -1;
/// Ours for a system that has no EPSG code.
const CUSTOM: i32 = 100_000;

/// The file is new and is renamed into place only when whole, so it needs no journal.
const SCHEMA: &str = "
    PRAGMA page_size = 16384; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
    PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10300;
    BEGIN;
    CREATE TABLE gpkg_spatial_ref_sys (
        srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
        organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
    CREATE TABLE gpkg_contents (
        table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
        last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER,
        CONSTRAINT fk_gc_r_srs_id FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id));
    CREATE TABLE gpkg_geometry_columns (
        table_name TEXT NOT NULL, column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL,
        z TINYINT NOT NULL, m TINYINT NOT NULL,
        CONSTRAINT pk_geom_cols PRIMARY KEY (table_name, column_name), CONSTRAINT uk_gc_table_name UNIQUE (table_name),
        CONSTRAINT fk_gc_tn FOREIGN KEY (table_name) REFERENCES gpkg_contents(table_name),
        CONSTRAINT fk_gc_srs FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id));
    INSERT INTO gpkg_spatial_ref_sys VALUES
        ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL), ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);";

pub(super) struct GeoPackage {
    database: Connection,
    system: i32,
    extent: Bounds,
}

impl GeoPackage {
    pub fn new(path: &Path, product: ShapeKind, crs: Option<&Crs>) -> rusqlite::Result<Self> {
        let database =
            Connection::open_with_flags(path, rusqlite::OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        database.execute_batch(SCHEMA)?;
        add_system(&database, &Crs::from_epsg(4326))?;
        let system = crs.map_or(Ok(UNDEFINED), |crs| add_system(&database, crs))?;
        let (kind, columns) = match product {
            ShapeKind::Lines => ("LINESTRING", "level REAL, depression BOOLEAN"),
            ShapeKind::Bands => ("POLYGON", "lower REAL, upper REAL"),
        };
        database.execute(
            &format!("CREATE TABLE contours (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {kind}, {columns})"),
            [],
        )?;
        // The time of change is fixed, so that the same input always gives the same bytes.
        let contents =
            "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, srs_id)
                        VALUES ('contours', 'features', 'contours', '1970-01-01T00:00:00.000Z', ?)";
        database.execute(contents, [system])?;
        database.execute(
            "INSERT INTO gpkg_geometry_columns VALUES ('contours', 'geom', ?, ?, 0, 0)",
            params![kind, system],
        )?;
        Ok(Self {
            database,
            system,
            extent: Bounds::EMPTY,
        })
    }

    fn insert(&mut self, features: Features, progress: Progress) -> rusqlite::Result<()> {
        let mut insert = self
            .database
            .prepare("INSERT INTO contours VALUES (NULL, ?, ?, ?)")?;
        let (mut blob, total) = (Vec::new(), features.points_before(features.len()));
        for index in 0..features.len() {
            match features {
                Features::Lines(lines) => {
                    let line = lines.line(index);
                    self.extent = self.extent.union(encode(
                        &mut blob,
                        self.system,
                        None,
                        std::iter::once(line.points()),
                    ));
                    insert.execute(params![
                        blob,
                        line.level(),
                        line.is_closed().then(|| line.encloses_depression())
                    ])?;
                }
                Features::Bands(bands) => {
                    let polygon = bands.polygon(index);
                    self.extent = self.extent.union(encode(
                        &mut blob,
                        self.system,
                        Some(polygon.rings().len()),
                        polygon.rings(),
                    ));
                    insert.execute(params![blob, polygon.lower(), polygon.upper()])?;
                }
            }
            if index % 256 == 0 {
                progress(features.points_before(index) as f64 / total as f64);
            }
        }
        Ok(())
    }
}

impl Writer for GeoPackage {
    fn add(&mut self, features: Features, progress: Progress) -> std::io::Result<()> {
        self.insert(features, progress)
            .map_err(std::io::Error::other)
    }

    fn finish(&mut self) -> std::io::Result<()> {
        let Bounds { min, max } = self.extent;
        let limits =
            [min[0], min[1], max[0], max[1]].map(|limit| limit.is_finite().then_some(limit));
        let updated = self.database.execute(
            "UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?",
            limits,
        );
        updated
            .and_then(|_| self.database.execute_batch("COMMIT"))
            .map_err(std::io::Error::other)
    }
}

fn add_system(database: &Connection, crs: &Crs) -> rusqlite::Result<i32> {
    let (organization, id) = crs
        .epsg()
        .and_then(|code| code.try_into().ok())
        .map_or(("NONE", CUSTOM), |code| ("EPSG", code));
    let row = params![
        crs.name().unwrap_or("unnamed"),
        id,
        organization,
        id,
        crs.wkt().unwrap_or("undefined")
    ];
    database
        .execute(
            "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)",
            row,
        )
        .map(|_| id)
}

/// Puts a header and well-known binary in `blob`: a polygon of `rings` rings, or else a line. Returns its box.
fn encode<'a>(
    blob: &mut Vec<u8>,
    system: i32,
    rings: Option<usize>,
    paths: impl Iterator<Item = &'a [Point]>,
) -> Bounds {
    let mut paths = paths.peekable();
    let bounds = Bounds::around(
        paths
            .peek()
            .into_iter()
            .flat_map(|outer| outer.iter().copied()),
    );
    // Both parts say which byte order they are in, so points are copied as they lie in memory.
    let little_endian = u8::from(cfg!(target_endian = "little"));
    let has_envelope = 2;
    blob.clear();
    blob.extend([b'G', b'P', 0, has_envelope | little_endian]);
    blob.extend(system.to_ne_bytes());
    blob.extend_from_slice(bytemuck::cast_slice(&[
        bounds.min[0],
        bounds.max[0],
        bounds.min[1],
        bounds.max[1],
    ]));
    blob.push(little_endian);
    blob.extend(if rings.is_some() { 3u32 } else { 2 }.to_ne_bytes());
    blob.extend(
        rings
            .into_iter()
            .flat_map(|count| (count as u32).to_ne_bytes()),
    );
    for path in paths {
        blob.extend((path.len() as u32).to_ne_bytes());
        blob.extend_from_slice(bytemuck::cast_slice(path));
    }
    bounds
}
