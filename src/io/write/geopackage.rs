//! GeoPackage 1.3: an SQLite database with one feature table, `contours`.

use std::path::Path;

use rusqlite::{Connection, params};

use super::{Features, Progress};
use crate::geometry::{Bounds, Point};
use crate::io::Crs;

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

pub(super) fn write(features: Features, path: &Path, crs: Option<&Crs>, progress: Progress) -> rusqlite::Result<()> {
    let database = Connection::open_with_flags(path, rusqlite::OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    database.execute_batch(SCHEMA)?;
    add_system(&database, &Crs::from_epsg(4326))?;
    let system = crs.map_or(Ok(UNDEFINED), |crs| add_system(&database, crs))?;
    let (kind, columns) = match features {
        Features::Lines(_) => ("LINESTRING", "level REAL, depression BOOLEAN"),
        Features::Bands(_) => ("POLYGON", "lower REAL, upper REAL"),
    };
    database.execute(
        &format!("CREATE TABLE contours (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {kind}, {columns})"),
        [],
    )?;

    let mut insert = database.prepare("INSERT INTO contours VALUES (NULL, ?, ?, ?)")?;
    let (mut blob, mut extent, total) = (Vec::new(), Bounds::EMPTY, features.points_before(features.len()));
    for index in 0..features.len() {
        match features {
            Features::Lines(lines) => {
                let line = lines.line(index);
                extent = extent.union(encode(&mut blob, system, None, std::iter::once(line.points())));
                insert.execute(params![blob, line.level(), line.is_closed().then(|| line.encloses_depression())])?;
            }
            Features::Bands(bands) => {
                let polygon = bands.polygon(index);
                extent = extent.union(encode(&mut blob, system, Some(polygon.rings().len()), polygon.rings()));
                insert.execute(params![blob, polygon.lower(), polygon.upper()])?;
            }
        }
        if index % 256 == 0 {
            progress(features.points_before(index) as f64 / total as f64);
        }
    }
    // The time of change is fixed, so that the same input always gives the same bytes.
    let [x0, y0, x1, y1] =
        [extent.min[0], extent.min[1], extent.max[0], extent.max[1]].map(|limit| limit.is_finite().then_some(limit));
    database.execute("INSERT INTO gpkg_contents VALUES ('contours', 'features', 'contours', '', '1970-01-01T00:00:00.000Z', ?, ?, ?, ?, ?)", params![x0, y0, x1, y1, system])?;
    database
        .execute("INSERT INTO gpkg_geometry_columns VALUES ('contours', 'geom', ?, ?, 0, 0)", params![kind, system])?;
    database.execute_batch("COMMIT")
}

fn add_system(database: &Connection, crs: &Crs) -> rusqlite::Result<i32> {
    let (organization, id) =
        crs.epsg().and_then(|code| code.try_into().ok()).map_or(("NONE", CUSTOM), |code| ("EPSG", code));
    let row = params![crs.name().unwrap_or("unnamed"), id, organization, id, crs.wkt().unwrap_or("undefined")];
    database.execute("INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", row).map(|_| id)
}

/// Puts a header and well-known binary in `blob`: a polygon of `rings` rings, or else a line. Returns its box.
fn encode<'a>(
    blob: &mut Vec<u8>,
    system: i32,
    rings: Option<usize>,
    paths: impl Iterator<Item = &'a [Point]>,
) -> Bounds {
    let mut paths = paths.peekable();
    let bounds = Bounds::around(paths.peek().into_iter().flat_map(|outer| outer.iter().copied()));
    // Both parts say which byte order they are in, so points are copied as they lie in memory.
    let little_endian = u8::from(cfg!(target_endian = "little"));
    let has_envelope = 2;
    blob.clear();
    blob.extend([b'G', b'P', 0, has_envelope | little_endian]);
    blob.extend(system.to_ne_bytes());
    blob.extend_from_slice(bytemuck::cast_slice(&[bounds.min[0], bounds.max[0], bounds.min[1], bounds.max[1]]));
    blob.push(little_endian);
    blob.extend(if rings.is_some() { 3u32 } else { 2 }.to_ne_bytes());
    blob.extend(rings.into_iter().flat_map(|count| (count as u32).to_ne_bytes()));
    for path in paths {
        blob.extend((path.len() as u32).to_ne_bytes());
        blob.extend_from_slice(bytemuck::cast_slice(path));
    }
    bounds
}
