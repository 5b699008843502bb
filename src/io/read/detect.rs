//! Tells a file's format from its first bytes, and only where they cannot tell, from its name.

use super::cause::{Outcome, refuse};
use super::input::Input;
use super::text::decode_text;
use super::{Reader, esri, geotiff, gmsh, hgt, netcdf, npy, png, surfer, table, vtk, vtu};
use crate::io::Dataset;

type ReadFormat = fn(&Input, &Reader) -> Outcome<Dataset>;

/// How binary files begin.
const SIGNATURES: [(&[u8], ReadFormat); 12] = [
    (b"II*\0", geotiff::read),
    (b"MM\0*", geotiff::read),
    (b"II+\0", geotiff::read),
    (b"MM\0+", geotiff::read),
    (b"\x93NUMPY", npy::read),
    (b"\x89PNG", png::read),
    (b"CDF\x01", netcdf::read),
    (b"CDF\x02", netcdf::read),
    (b"CDF\x05", netcdf::read),
    (b"\x89HDF", netcdf::read),
    (b"DSBB", surfer::read_version_6),
    (b"DSRB", surfer::read_version_7),
];

/// How files begin that users may try but that are not read, and what to say of each.
#[rustfmt::skip]
const UNREAD_SIGNATURES: [(&[u8], &str); 9] = [
    (b"PK\x03\x04",       "a zip archive (or .xlsx or .npz); unpack it, or save it as CSV or .npy"),
    (b"\xd0\xcf\x11\xe0", "an old Excel workbook; save it as CSV"),
    (b"\xff\xd8\xff",     "a JPEG image, which does not keep exact values"),
    (b"GRIB",             "a GRIB file; convert it to NetCDF"),
    (b"\x0e\x03\x13\x01", "an HDF4 file; convert it to NetCDF"),
    (b"SQLite format",    "a GeoPackage or other database; export the raster as GeoTIFF"),
    (b"LASF",             "a LAS point cloud; export its points as x, y, z text"),
    (b"{",                "JSON, not a grid, a mesh or a table"),
    (b"<",                "XML or HTML, but not a VTK file"),
];

/// Text may have a stray control character, such as an end-of-file mark. Binary files have many.
const MOST_CONTROL_CHARACTERS: usize = 2;

/// The function that reads this file.
pub(super) fn reader_for(input: &Input) -> Outcome<ReadFormat> {
    let head = input.head();
    if head.is_empty() {
        refuse!("the file is empty");
    }
    // A tile of heights has no signature, and could begin with any.
    if input.has_extension("hgt") {
        return Ok(hgt::read);
    }
    if let Some(read) = look_up(&SIGNATURES, head) {
        return Ok(read);
    }
    let text = decode_text(head);
    if let Some(read) = reader_for_text(&text) {
        return Ok(read);
    }
    if let Some(description) = look_up(&UNREAD_SIGNATURES, head) {
        refuse!("this is {description}");
    }
    let controls = text
        .chars()
        .filter(|c| c.is_control() && !c.is_whitespace());
    if controls.count() > MOST_CONTROL_CHARACTERS {
        refuse!(
            "its format is not known; the formats are GeoTIFF, NetCDF, ESRI ASCII, Surfer, .hgt, \
             .npy, PNG, VTK, VTU, Gmsh and tables of text"
        );
    }
    Ok(table::read)
}

fn look_up<T: Copy>(signatures: &[(&[u8], T)], head: &[u8]) -> Option<T> {
    let found = signatures.iter().find(|(start, _)| head.starts_with(start));
    found.map(|&(_, meaning)| meaning)
}

/// The formats that begin with text that says what they are.
fn reader_for_text(head: &str) -> Option<ReadFormat> {
    let start = head.trim_start().to_lowercase();
    if start.split_whitespace().next() == Some("dsaa") {
        Some(surfer::read_text)
    } else if start.starts_with("# vtk datafile") {
        Some(vtk::read)
    } else if start.starts_with('<') && head.contains("<VTKFile") {
        Some(vtu::read)
    } else if start.starts_with('$') && head.contains("$MeshFormat") {
        Some(gmsh::read)
    } else if esri::is_header(head) {
        Some(esri::read)
    } else {
        None
    }
}
