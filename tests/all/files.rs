//! Grid formats other than GeoTIFF. Each test writes its own files.

use image::ImageEncoder;
use isopleth::{Dataset, Decode, Field, Reader};

use crate::tables::geometry;
use crate::*;

/// Bottom row first.
const ROWS: [[f64; 3]; 2] = [[1.0, 2.0, 5.0], [3.0, 6.0, 0.0]];

fn read(name: &str, bytes: impl Into<Vec<u8>>) -> Dataset {
    Reader::new().from_bytes(name, bytes.into()).unwrap()
}

fn placed(origin: Point, [dx, dy]: Point) -> Grid<'static> {
    grid(&ROWS)
        .with_transform(origin, [dx, 0.0], [0.0, dy])
        .unwrap()
}

pub fn assert_close(got: &[(f64, Point, Point)], want: &[(f64, Point, Point)]) {
    let near = |a: &Point, b: &Point| (a[0] - b[0]).hypot(a[1] - b[1]) < 1e-6;
    assert!(
        !want.is_empty()
            && got.len() == want.len()
            && got.iter().all(|a| want
                .iter()
                .any(|b| a.0 == b.0 && near(&a.1, &b.1) && near(&a.2, &b.2))),
        "{got:?}\n{want:?}"
    );
}

pub fn npy(kind: &str, fortran: bool, shape: &str, data: Vec<u8>) -> Vec<u8> {
    let header = format!(
        "{{'descr': '{kind}', 'fortran_order': {}, 'shape': {shape}, }}\n",
        if fortran { "True" } else { "False" }
    );
    [
        b"\x93NUMPY\x01\x00",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        &data,
    ]
    .concat()
}

#[test]
fn npy_in_any_order_and_type() {
    let (values, by_column) = (ROWS.concat(), [1.0, 3.0, 2.0, 6.0, 5.0, 0.0]);
    let files = [
        npy(
            "<f8",
            false,
            "(2, 3)",
            values.iter().flat_map(|v| v.to_le_bytes()).collect(),
        ),
        npy(
            ">i2",
            true,
            "(2, 3)",
            by_column
                .iter()
                .flat_map(|&v| (v as i16).to_be_bytes())
                .collect(),
        ),
        npy(
            "<f2",
            false,
            "(1, 2, 3)",
            values
                .iter()
                .flat_map(|&v| half::f16::from_f64(v).to_le_bytes())
                .collect(),
        ),
    ];
    files
        .into_iter()
        .for_each(|file| assert_eq!(geometry(&read("a.npy", file)), geometry(&grid(&ROWS))));
    let stack = npy(
        "|u1",
        false,
        "(2, 2, 3)",
        [0.0; 6].iter().chain(&values).map(|&v| v as u8).collect(),
    );
    assert_eq!(
        geometry(
            &Reader::new()
                .slice("axis0", 1)
                .flip_y(true)
                .from_bytes("a.npy", stack)
                .unwrap()
        ),
        geometry(&grid(&ROWS).flip_y())
    );
}

pub const ESRI: &str =
    "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 2\nNODATA_value -9\n3 6 0\n1 2 5\n";

#[test]
fn esri_ascii_by_corner_or_centre_with_its_prj() {
    assert_close(
        &geometry(&read("a.txt", ESRI)),
        &geometry(&placed([11.0, 21.0], [2.0; 2])),
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("a.asc"),
        "DY 3\r\nNROWS 2\r\nYLLCENTER 20\r\nDX 2\r\nXLLCENTER 10\r\nNCOLS 3\r\nnodata_value 0\r\n3 6\r\n0 1 2 5",
    )
    .unwrap();
    std::fs::write(
        folder.path().join("a.prj"),
        r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984"]]"#,
    )
    .unwrap();
    let dataset = Dataset::open(folder.path().join("a.asc")).unwrap();
    assert_close(
        &geometry(&dataset),
        &geometry(&placed([10.0, 20.0], [2.0, 3.0]).with_nodata(0.0)),
    );
    assert_eq!(dataset.crs().unwrap().epsg(), Some(4326));
}

/// Text, version 6 and version 7, each with its last node blanked.
pub fn surfer() -> [Vec<u8>; 3] {
    let values = [1.0, 2.0, 5.0, 3.0, 6.0, 1.701_41e38];
    let doubles = |values: &[f64]| {
        values
            .iter()
            .flat_map(|v| v.to_le_bytes())
            .collect::<Vec<u8>>()
    };
    let section =
        |tag: &[u8], body: Vec<u8>| [tag, &(body.len() as u32).to_le_bytes(), &body].concat();
    let head = [
        &[2, 0, 0, 0, 3, 0, 0, 0][..],
        &doubles(&[10.0, 20.0, 2.0, 3.0, 1.0, 6.0, 0.0, values[5]]),
    ]
    .concat();
    [
        b"DSAA\n3 2\n10 14\n20 23\n1 6\n1 2 5\n\n3 6\n1.70141e38\n".to_vec(),
        [
            &b"DSBB\x03\0\x02\0"[..],
            &doubles(&[10.0, 14.0, 20.0, 23.0, 1.0, 6.0]),
            &values.map(|v| (v as f32).to_le_bytes()).concat(),
        ]
        .concat(),
        [
            section(b"DSRB", vec![1, 0, 0, 0]),
            section(b"GRID", head),
            section(b"DATA", doubles(&values)),
        ]
        .concat(),
    ]
}

#[test]
fn surfer_in_all_three_forms() {
    surfer().into_iter().for_each(|file| {
        assert_close(
            &geometry(&read("a.grd", file)),
            &geometry(&placed([10.0, 20.0], [2.0, 3.0]).with_nodata(0.0)),
        )
    });
}

#[test]
fn an_srtm_tile_lies_where_its_name_says() {
    let tile: Vec<u8> = (0..1201 * 1201)
        .flat_map(|i: i32| (i / 1201).to_be_bytes()[2..].to_vec())
        .collect();
    let lines = isopleth::lines(&read("s05w072.SRTMGL3.hgt", tile), &at([300.0])).unwrap();
    assert_eq!(
        [lines.points()[0], lines.points()[1200]],
        [[-71.0, -4.25], [-72.0, -4.25]]
    );
}

#[test]
fn png_as_grey_or_packed_heights_with_its_first_row_on_top() {
    let encode = |kind, pixel: fn(f64) -> Vec<u8>| {
        let mut bytes = Vec::new();
        let pixels: Vec<u8> = ROWS
            .iter()
            .rev()
            .flatten()
            .flat_map(|&value| pixel(value))
            .collect();
        image::codecs::png::PngEncoder::new(&mut bytes)
            .write_image(&pixels, 3, 2, kind)
            .unwrap();
        bytes
    };
    let want = geometry(&grid(&ROWS));
    assert_close(
        &geometry(&read(
            "a.png",
            encode(image::ExtendedColorType::L16, |v| {
                (v as u16).to_ne_bytes().to_vec()
            }),
        )),
        &want,
    );
    let mapbox = encode(image::ExtendedColorType::Rgb8, |v| {
        ((v as u32 + 10_000) * 10).to_be_bytes()[1..].to_vec()
    });
    let mapzen = encode(image::ExtendedColorType::Rgb8, |v| vec![128, v as u8, 0]);
    assert!(
        Reader::new()
            .from_bytes("a.png", mapbox.clone())
            .unwrap_err()
            .to_string()
            .contains("`Reader::decode` (terrarium)")
    );
    for (file, decode) in [(mapbox, Decode::TerrainRgb), (mapzen, Decode::Terrarium)] {
        assert_close(
            &geometry(
                &Reader::new()
                    .decode(decode)
                    .from_bytes("a.png", file)
                    .unwrap(),
            ),
            &want,
        );
    }
}

/// A classic NetCDF attribute or variable's values: bytes, text or doubles.
enum Values<'a> {
    Bytes(&'a [u8]),
    Text(&'a str),
    Doubles(&'a [f64]),
}

type Variable<'a> = (&'a str, &'a [u32], &'a [(&'a str, Values<'a>)], Values<'a>);

fn netcdf(dimensions: &[(&str, u32)], variables: &[Variable]) -> Vec<u8> {
    let word = |value: usize| (value as u32).to_be_bytes().to_vec();
    let padded = |bytes: &[u8]| {
        [
            bytes,
            &vec![0; bytes.len().next_multiple_of(4) - bytes.len()],
        ]
        .concat()
    };
    let name = |text: &str| [word(text.len()), padded(text.as_bytes())].concat();
    let stored = |values: &Values| match values {
        Values::Bytes(bytes) => (1, bytes.len(), padded(bytes)),
        Values::Text(text) => (2, text.len(), padded(text.as_bytes())),
        Values::Doubles(doubles) => (
            6,
            doubles.len(),
            doubles.iter().flat_map(|v| v.to_be_bytes()).collect(),
        ),
    };
    let list = |tag: usize, items: Vec<Vec<u8>>| {
        [
            word(if items.is_empty() { 0 } else { tag }),
            word(items.len()),
            items.concat(),
        ]
        .concat()
    };
    let header = |mut offset: usize| {
        let described = variables
            .iter()
            .map(|(variable, shape, attributes, values)| {
                let attributes = attributes
                    .iter()
                    .map(|(key, values)| (key, stored(values)))
                    .map(|(key, (kind, count, bytes))| {
                        [name(key), word(kind), word(count), bytes].concat()
                    });
                let ((kind, _, bytes), shape) = (
                    stored(values),
                    [
                        word(shape.len()),
                        shape.iter().flat_map(|id| id.to_be_bytes()).collect(),
                    ]
                    .concat(),
                );
                offset += bytes.len();
                [
                    name(variable),
                    shape,
                    list(12, attributes.collect()),
                    word(kind),
                    word(bytes.len()),
                    word(offset - bytes.len()),
                ]
                .concat()
            });
        let sizes = dimensions
            .iter()
            .map(|&(dimension, size)| [name(dimension), word(size as usize)].concat());
        [
            b"CDF\x01".to_vec(),
            word(0),
            list(10, sizes.collect()),
            list(12, Vec::new()),
            list(11, described.collect()),
        ]
        .concat()
    };
    [
        header(header(0).len()),
        variables
            .iter()
            .flat_map(|variable| stored(&variable.3).2)
            .collect(),
    ]
    .concat()
}

pub fn packed_netcdf() -> Vec<u8> {
    use Values::*;
    let packing = [
        ("_Unsigned", Text("true")),
        ("scale_factor", Doubles(&[0.5])),
        ("add_offset", Doubles(&[-100.0])),
        ("_FillValue", Bytes(&[200])),
        ("units", Text("K")),
    ];
    // Longitude comes before latitude, and latitude falls.
    let samples = [[0; 6], [206, 202, 212, 204, 200, 210]].concat();
    let variables: [Variable; 3] = [
        (
            "lat",
            &[2],
            &[("units", Text("degrees_north"))],
            Doubles(&[23.0, 20.0]),
        ),
        (
            "lon",
            &[1],
            &[("units", Text("degrees_east"))],
            Doubles(&[0.0, 120.0, 240.0]),
        ),
        ("heat", &[0, 1, 2], &packing, Bytes(&samples)),
    ];
    netcdf(&[("time", 2), ("lon", 3), ("lat", 2)], &variables)
}

#[test]
fn netcdf_is_unpacked_sliced_turned_and_wrapped() {
    let reader = Reader::new().slice("time", 1);
    let dataset = reader.from_bytes("a.grd", packed_netcdf()).unwrap();
    assert_close(
        &geometry(&dataset),
        &geometry(&placed([0.0, 20.0], [120.0, 3.0]).with_nodata(0.0)),
    );
    assert_eq!(
        (
            dataset.variable(),
            dataset.dimensions()[0].len,
            dataset.crs().unwrap().is_geographic()
        ),
        (Some("heat"), 2, true)
    );
    assert_eq!(
        Field::from(
            &reader
                .wrap_longitude(true)
                .from_bytes("a.nc", packed_netcdf())
                .unwrap()
        )
        .bounds()
        .max,
        [360.0, 23.0]
    );
    assert!(
        Reader::new()
            .slice("time", 2)
            .from_bytes("a.nc", packed_netcdf())
            .unwrap_err()
            .to_string()
            .contains("2 slices")
    );
}

#[test]
fn netcdf_with_two_dimensional_coordinates_is_a_mesh() {
    use Values::*;
    let variables: [Variable; 3] = [
        (
            "nav_lon",
            &[0, 1],
            &[("units", Text("degrees_east"))],
            Doubles(&[179.0, -180.0, -179.0, 179.5, -179.5, -178.5]),
        ),
        (
            "nav_lat",
            &[0, 1],
            &[("units", Text("degrees_north"))],
            Doubles(&[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]),
        ),
        (
            "z",
            &[0, 1],
            &[("coordinates", Text("nav_lon nav_lat"))],
            Doubles(&[0.0, 1.0, 2.0, 0.0, 1.0, 2.0]),
        ),
    ];
    let lines = isopleth::lines(
        &read("a.nc", netcdf(&[("j", 2), ("i", 3)], &variables)),
        &at([1.5]),
    )
    .unwrap();
    assert_eq!(lines.points(), [[181.0, 1.0], [180.75, 0.5], [180.5, 0.0]]);
}

#[test]
fn a_header_is_not_taken_at_its_word() {
    let huge = [
        b"ncols 100000000\nnrows 100000000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n".to_vec(),
        [&b"DSBB\x00\x7d\x00\x7d"[..], &[0; 48]].concat(),
        npy("<f8", false, "(100000000, 100000000)", vec![0; 64]),
    ];
    for file in huge {
        assert!(
            Reader::new()
                .from_bytes("big", file)
                .unwrap_err()
                .to_string()
                .contains("cut short")
        );
    }
    assert!(
        Reader::new()
            .from_bytes("a.asc", format!("{ESRI}7\n").into())
            .unwrap_err()
            .to_string()
            .contains("line 9: there are more")
    );
}
