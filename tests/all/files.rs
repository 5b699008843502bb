//! The simpler grid formats: .npy, ESRI ASCII, Surfer, SRTM and PNG. Tests write their own files.

use std::io::Write;

use image::{ExtendedColorType, ImageEncoder};
use isopleth::{Dataset, Decode, NoticeKind, Reader, Setting};

use crate::tables::geometry;
use crate::*;

/// Bottom row first.
const ROWS: [[f64; 3]; 2] = [[1.0, 2.0, 5.0], [3.0, 6.0, 0.0]];

/// A level, and the two ends of a piece of its line.
pub type Segment = (f64, Point, Point);

fn read(name: &str, bytes: impl Into<Vec<u8>>) -> Dataset {
    Reader::new().from_bytes(name, bytes.into()).unwrap()
}

/// The message with which a file is refused.
pub fn refusal(reader: Reader, bytes: impl Into<Vec<u8>>) -> String {
    reader
        .from_bytes("file", bytes.into())
        .unwrap_err()
        .to_string()
}

pub fn placed(origin: Point, [dx, dy]: Point) -> Grid<'static> {
    grid(&ROWS)
        .with_transform(origin, [dx, 0.0], [0.0, dy])
        .unwrap()
}

pub fn assert_close(got: &[Segment], want: &[Segment]) {
    let near = |a: Point, b: Point| length(&[a, b]) < 1e-6;
    let same = |a: &Segment, b: &Segment| a.0 == b.0 && near(a.1, b.1) && near(a.2, b.2);
    assert!(!want.is_empty());
    assert_eq!(got.len(), want.len(), "{got:?}\n{want:?}");
    for segment in got {
        assert!(
            want.iter().any(|wanted| same(segment, wanted)),
            "{segment:?}\n{want:?}"
        );
    }
}

/// Each value as `encode` stores it.
pub fn stored<const N: usize>(values: &[f64], encode: fn(f64) -> [u8; N]) -> Vec<u8> {
    values.iter().copied().flat_map(encode).collect()
}

pub fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// `fortran_order` is `True` or `False`.
pub fn npy(dtype: &str, fortran_order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': '{dtype}', 'fortran_order': {fortran_order}, 'shape': {shape}, }}\n");
    let length = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\x00", &length[..], header.as_bytes(), data].concat()
}

#[test]
fn npy_is_read_in_any_order_and_type() {
    let by_row = ROWS.concat();
    let by_column = [1.0, 3.0, 2.0, 6.0, 5.0, 0.0];
    let doubles = stored(&by_row, f64::to_le_bytes);
    let integers = stored(&by_column, |value| (value as i16).to_be_bytes());
    let halves = stored(&by_row, |value| half::f16::from_f64(value).to_le_bytes());
    for file in [
        npy("<f8", "False", "(2, 3)", &doubles),
        npy(">i2", "True", "(2, 3)", &integers),
        npy("<f2", "False", "(1, 2, 3)", &halves),
    ] {
        assert_eq!(geometry(&read("a.npy", file)), geometry(&grid(&ROWS)));
    }
}

#[test]
fn a_stack_of_matrices_is_sliced_and_flipped() {
    let stack = npy(
        "|u1",
        "False",
        "(2, 2, 3)",
        &[0, 0, 0, 0, 0, 0, 1, 2, 5, 3, 6, 0],
    );
    let reader = Reader::new().slice("axis0", 1).flip_y(true);
    let dataset = reader.from_bytes("a.npy", stack).unwrap();
    assert_eq!(geometry(&dataset), geometry(&grid(&ROWS).flip_y()));
}

pub const ESRI: &str =
    "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 2\nNODATA_value -9\n3 6 0\n1 2 5\n";

#[test]
fn esri_ascii_is_placed_by_corner_or_centre_with_its_prj() {
    let by_corner = read("a.txt", ESRI);
    assert_close(
        &geometry(&by_corner),
        &geometry(&placed([11.0, 21.0], [2.0; 2])),
    );

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.asc");
    let text = "DY 3\r\nNROWS 2\r\nYLLCENTER 20\r\nDX 2\r\nXLLCENTER 10\r\nNCOLS 3\r\n\
                nodata_value 0\r\n3 6\r\n0 1 2 5";
    let wkt = r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984"]]"#;
    std::fs::write(&path, text).unwrap();
    std::fs::write(path.with_extension("prj"), wkt).unwrap();
    let by_centre = Dataset::open(path).unwrap();
    let expected = placed([10.0, 20.0], [2.0, 3.0]).with_nodata(0.0);
    assert_close(&geometry(&by_centre), &geometry(&expected));
    assert_eq!(by_centre.crs().unwrap().epsg(), Some(4326));
}

#[test]
fn an_option_for_another_kind_of_file_is_noted_as_having_no_effect() {
    let reader = Reader::new().skip_rows(1).max_edge(2.0);
    let dataset = reader.from_bytes("a.asc", ESRI.into()).unwrap();
    let notices = dataset.typed_notices();
    let settings: Vec<Setting> = notices
        .iter()
        .flat_map(|notice| notice.settings())
        .collect();
    assert_eq!(settings, [Setting::SkipRows, Setting::MaxEdge]);
    assert!(
        notices
            .iter()
            .all(|notice| notice.kind() == NoticeKind::NoEffect)
    );
    assert!(dataset.with_pde_text("uxx + uyy", &[]).is_err());
}

/// Text, version 6 and version 7, each with its last node blanked.
pub fn surfer() -> [Vec<u8>; 3] {
    const BLANK: f64 = 1.701_41e38;
    let values = [1.0, 2.0, 5.0, 3.0, 6.0, BLANK];
    let text = b"DSAA\n3 2\n10 14\n20 23\n1 6\n1 2 5\n\n3 6\n1.70141e38\n".to_vec();

    let mut version_6 = b"DSBB\x03\0\x02\0".to_vec();
    version_6.extend(stored(
        &[10.0, 14.0, 20.0, 23.0, 1.0, 6.0],
        f64::to_le_bytes,
    ));
    version_6.extend(stored(&values, |value| (value as f32).to_le_bytes()));

    let section =
        |tag: &[u8], body: &[u8]| [tag, &(body.len() as u32).to_le_bytes(), body].concat();
    let mut heading = vec![2, 0, 0, 0, 3, 0, 0, 0];
    heading.extend(stored(
        &[10.0, 20.0, 2.0, 3.0, 1.0, 6.0, 0.0, BLANK],
        f64::to_le_bytes,
    ));
    let mut version_7 = section(b"DSRB", &[1, 0, 0, 0]);
    version_7.extend(section(b"GRID", &heading));
    version_7.extend(section(b"DATA", &stored(&values, f64::to_le_bytes)));
    [text, version_6, version_7]
}

#[test]
fn surfer_is_read_in_all_three_forms() {
    let expected = placed([10.0, 20.0], [2.0, 3.0]).with_nodata(0.0);
    for file in surfer() {
        assert_close(&geometry(&read("a.grd", file)), &geometry(&expected));
    }
}

/// Each sample is the number of its row.
pub fn srtm_tile() -> Vec<u8> {
    let rows: Vec<Vec<u8>> = (0..1201_i16)
        .map(|row| row.to_be_bytes().repeat(1201))
        .collect();
    rows.concat()
}

#[test]
fn an_srtm_tile_lies_where_its_name_says() {
    let tile = read("s05w072.SRTMGL3.hgt", srtm_tile());
    let lines = isopleth::lines(&tile, &at([300.0])).unwrap();
    assert_eq!(lines.points()[0], [-71.0, -4.25]);
    assert_eq!(lines.points()[1200], [-72.0, -4.25]);
}

/// An image of `ROWS`, with the bytes that `pixel` gives for each value.
pub fn png<const N: usize>(colour: ExtendedColorType, pixel: fn(f64) -> [u8; N]) -> Vec<u8> {
    let pixels = stored(&[ROWS[1], ROWS[0]].concat(), pixel);
    let mut file = Vec::new();
    let encoder = image::codecs::png::PngEncoder::new(&mut file);
    encoder.write_image(&pixels, 3, 2, colour).unwrap();
    file
}

#[test]
fn png_is_read_as_grey_or_packed_heights_with_its_first_row_on_top() {
    let expected = geometry(&grid(&ROWS));
    let grey = png(ExtendedColorType::L16, |value| (value as u16).to_ne_bytes());
    assert_close(&geometry(&read("a.png", grey)), &expected);

    let mapbox = png(ExtendedColorType::Rgb8, |value| {
        let [_, red, green, blue] = ((value as u32 + 10_000) * 10).to_be_bytes();
        [red, green, blue]
    });
    let mapzen = png(ExtendedColorType::Rgb8, |value| [128, value as u8, 0]);
    assert!(refusal(Reader::new(), mapbox.clone()).contains("`Reader::decode` (terrarium)"));
    for (file, decode) in [(mapbox, Decode::TerrainRgb), (mapzen, Decode::Terrarium)] {
        let dataset = Reader::new()
            .decode(decode)
            .from_bytes("a.png", file)
            .unwrap();
        assert_close(&geometry(&dataset), &expected);
    }
}

#[test]
fn a_header_is_not_taken_at_its_word() {
    let huge = [
        b"ncols 100000000\nnrows 100000000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n".to_vec(),
        [&b"DSBB\x00\x7d\x00\x7d"[..], &[0; 48]].concat(),
        npy("<f8", "False", "(100000000, 100000000)", &[0; 64]),
    ];
    for file in huge {
        assert!(refusal(Reader::new(), file).contains("cut short"));
    }
    assert!(refusal(Reader::new(), format!("{ESRI}7\n")).contains("line 9: there are more"));
}
