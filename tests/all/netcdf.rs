//! NetCDF, classic and 4. Each test writes its own files.

use isopleth::{Field, Reader};

use crate::files::{assert_close, placed, refusal};
use crate::hdf5::{Chunk, ChunkedVariable, Hdf5Writer, number_attribute, text_attribute};
use crate::tables::geometry;
use crate::*;

// The tags of the lists in a classic header.
const DIMENSIONS: usize = 10;
const VARIABLES: usize = 11;
const ATTRIBUTES: usize = 12;

/// The values of a classic attribute or variable.
enum Values<'a> {
    Bytes(&'a [u8]),
    Text(&'a str),
    Doubles(&'a [f64]),
}
use Values::{Bytes, Doubles, Text};

struct Variable<'a> {
    name: &'a str,
    /// Places in the file's list of dimensions.
    dimensions: &'a [usize],
    attributes: &'a [(&'a str, Values<'a>)],
    values: Values<'a>,
}

fn word(number: usize) -> Vec<u8> {
    (number as u32).to_be_bytes().to_vec()
}

fn padded(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes
}

fn name(text: &str) -> Vec<u8> {
    [word(text.len()), padded(text.as_bytes())].concat()
}

fn list(tag: usize, items: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    let items: Vec<_> = items.into_iter().collect();
    let tag = if items.is_empty() { 0 } else { tag };
    [word(tag), word(items.len()), items.concat()].concat()
}

impl Values<'_> {
    fn type_code(&self) -> Vec<u8> {
        word(match self {
            Bytes(_) => 1,
            Text(_) => 2,
            Doubles(_) => 6,
        })
    }

    fn count(&self) -> Vec<u8> {
        word(match self {
            Bytes(bytes) => bytes.len(),
            Text(text) => text.len(),
            Doubles(doubles) => doubles.len(),
        })
    }

    fn stored(&self) -> Vec<u8> {
        match self {
            Bytes(bytes) => padded(bytes),
            Text(text) => padded(text.as_bytes()),
            Doubles(doubles) => doubles
                .iter()
                .flat_map(|value| value.to_be_bytes())
                .collect(),
        }
    }
}

impl Variable<'_> {
    fn heading(&self, offset: usize) -> Vec<u8> {
        let attribute = |(key, values): &(&str, Values)| {
            [
                name(key),
                values.type_code(),
                values.count(),
                values.stored(),
            ]
            .concat()
        };
        let mut bytes = name(self.name);
        bytes.extend(word(self.dimensions.len()));
        bytes.extend(self.dimensions.iter().copied().flat_map(word));
        bytes.extend(list(ATTRIBUTES, self.attributes.iter().map(attribute)));
        bytes.extend(self.values.type_code());
        bytes.extend(word(self.values.stored().len()));
        bytes.extend(word(offset));
        bytes
    }
}

fn classic(dimensions: &[(&str, usize)], variables: &[Variable]) -> Vec<u8> {
    let header = |mut offset: usize| {
        let mut headings = Vec::new();
        for variable in variables {
            headings.push(variable.heading(offset));
            offset += variable.values.stored().len();
        }
        let sizes = dimensions
            .iter()
            .map(|&(key, size)| [name(key), word(size)].concat());
        let mut bytes = b"CDF\x01\0\0\0\0".to_vec();
        bytes.extend(list(DIMENSIONS, sizes));
        bytes.extend(list(ATTRIBUTES, []));
        bytes.extend(list(VARIABLES, headings));
        bytes
    };
    let mut file = header(header(0).len());
    file.extend(
        variables
            .iter()
            .flat_map(|variable| variable.values.stored()),
    );
    file
}

/// Longitude comes before latitude, and latitude falls.
pub fn packed_classic() -> Vec<u8> {
    let latitude = Variable {
        name: "lat",
        dimensions: &[2],
        attributes: &[("units", Text("degrees_north"))],
        values: Doubles(&[23.0, 20.0]),
    };
    let longitude = Variable {
        name: "lon",
        dimensions: &[1],
        attributes: &[("units", Text("degrees_east"))],
        values: Doubles(&[0.0, 120.0, 240.0]),
    };
    let heat = Variable {
        name: "heat",
        dimensions: &[0, 1, 2],
        attributes: &[
            ("_Unsigned", Text("true")),
            ("scale_factor", Doubles(&[0.5])),
            ("add_offset", Doubles(&[-100.0])),
            ("_FillValue", Bytes(&[200])),
            ("units", Text("K")),
        ],
        values: Bytes(&[0, 0, 0, 0, 0, 0, 206, 202, 212, 204, 200, 210]),
    };
    classic(
        &[("time", 2), ("lon", 3), ("lat", 2)],
        &[latitude, longitude, heat],
    )
}

/// It straddles the antimeridian.
pub fn curvilinear_classic() -> Vec<u8> {
    let longitude = Variable {
        name: "nav_lon",
        dimensions: &[0, 1],
        attributes: &[("units", Text("degrees_east"))],
        values: Doubles(&[179.0, -180.0, -179.0, 179.5, -179.5, -178.5]),
    };
    let latitude = Variable {
        name: "nav_lat",
        dimensions: &[0, 1],
        attributes: &[("units", Text("degrees_north"))],
        values: Doubles(&[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]),
    };
    let field = Variable {
        name: "z",
        dimensions: &[0, 1],
        attributes: &[("coordinates", Text("nav_lon nav_lat"))],
        values: Doubles(&[0.0, 1.0, 2.0, 0.0, 1.0, 2.0]),
    };
    classic(&[("j", 2), ("i", 3)], &[longitude, latitude, field])
}

#[test]
fn a_classic_file_is_unpacked_sliced_turned_and_wrapped() {
    let reader = Reader::new().slice("time", 1);
    let dataset = reader.from_bytes("a.grd", packed_classic()).unwrap();
    let expected = placed([0.0, 20.0], [120.0, 3.0]).with_nodata(0.0);
    assert_close(&geometry(&dataset), &geometry(&expected));
    assert_eq!(dataset.variable(), Some("heat"));
    assert_eq!(dataset.dimensions()[0].len, 2);
    assert!(dataset.crs().unwrap().is_geographic());

    let wrapped = reader
        .wrap_longitude(true)
        .from_bytes("a.nc", packed_classic());
    assert_eq!(Field::from(&wrapped.unwrap()).bounds().max, [360.0, 23.0]);
    assert!(refusal(Reader::new().slice("time", 2), packed_classic()).contains("2 slices"));
}

#[test]
fn two_dimensional_coordinates_place_each_sample() {
    let dataset = Reader::new()
        .from_bytes("a.nc", curvilinear_classic())
        .unwrap();
    let lines = isopleth::lines(&dataset, &at([1.5])).unwrap();
    assert_eq!(lines.points().first(), Some(&[181.0, 1.0]));
    assert_eq!(lines.points().last(), Some(&[180.5, 0.0]));
}

#[test]
fn a_curvilinear_file_is_a_grid_until_an_option_needs_triangles() {
    let open = |reader: Reader| reader.from_bytes("a.nc", curvilinear_classic()).unwrap();
    assert!(open(Reader::new()).grid().unwrap().is_curvilinear());
    let cropped = open(Reader::new().crop(180.0..=190.0, -1.0..=2.0));
    assert_eq!(cropped.grid().unwrap().width(), 2);
    assert_eq!(cropped.notices(), [""; 0]);

    let triangles = |dataset: isopleth::Dataset| dataset.mesh().unwrap().triangle_count();
    assert_eq!(triangles(open(Reader::new().max_edge(2.0))), 4);
    let solved = open(Reader::new()).with_pde_text("uxx + uyy = 0", &[]);
    assert_eq!(triangles(solved.unwrap()), 4);
}

#[test]
fn a_slice_that_the_file_cannot_hold_is_refused_before_it_is_allocated() {
    let field = Variable {
        name: "z",
        dimensions: &[0, 1],
        attributes: &[],
        values: Doubles(&[0.0; 4]),
    };
    let file = classic(&[("y", 30_000), ("x", 30_000)], &[field]);
    assert!(refusal(Reader::new(), file).contains("cut short"));
}

/// Time and latitude have the same length, so only their scales tell them apart.
const TIMES: [f64; 3] = [0.0, 6.0, 12.0];
const LATITUDES: [f64; 3] = [50.0, 45.0, 30.0];
const LONGITUDES: [f64; 5] = [10.0, 11.0, 13.0, 16.0, 20.0];
const FILL: i16 = -999;

/// One sample is written as the fill value, and the chunk of the last is never written.
fn stored_sample(time: u64, row: u64, column: u64) -> i16 {
    match (row, column) {
        (0, 0) | (2, 4) => FILL,
        _ => (100 * time + 170 * row + 110 * column) as i16,
    }
}

/// Its chunks of two rows and two columns overhang the grid both ways.
pub fn chunked_version_4() -> Vec<u8> {
    let mut chunks = Vec::new();
    for time in 0..3 {
        for [row, column] in [[0, 0], [0, 2], [0, 4], [2, 0], [2, 2]] {
            let samples = (0..4).map(|k| stored_sample(time, row + k / 2, column + k % 2));
            chunks.push(Chunk {
                start: vec![time, row, column],
                samples: samples.collect(),
            });
        }
    }
    let mut file = Hdf5Writer::new();
    let lat = file.dimension_scale("lat", "degrees_north", &LATITUDES);
    let lon = file.dimension_scale("lon", "degrees_east", &LONGITUDES);
    let time = file.dimension_scale("time", "hours since 2000-01-01", &TIMES);
    let rain = file.variable(ChunkedVariable {
        scales: &[time, lat, lon],
        shape: &[3, 3, 5],
        chunk_shape: &[1, 2, 2],
        chunks,
        fill: FILL,
        attributes: vec![
            number_attribute("scale_factor", 1.0 / 128.0),
            number_attribute("add_offset", -1.0),
            text_attribute("units", "mm"),
        ],
    });
    let members = [("lat", lat), ("lon", lon), ("time", time), ("rain", rain)];
    file.finish(&members, vec![text_attribute("title", "Showers")])
}

#[test]
fn version_4_is_read_from_shuffled_and_deflated_chunks_with_its_fill_value() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.nc");
    std::fs::write(&path, chunked_version_4()).unwrap();
    for time in 0..TIMES.len() {
        let values = sampled(5, 3, |column, row| {
            match stored_sample(time as u64, row as u64, column as u64) {
                FILL => f64::NAN,
                stored => f64::from(stored) / 128.0 - 1.0,
            }
        });
        let expected = Grid::from_vec(values, 5, 3).unwrap();
        let expected = expected.with_axes(&LONGITUDES, &LATITUDES).unwrap();
        let bands = |field: Field| isopleth::bands(field, &at([1.7, 4.2])).unwrap();

        let reader = Reader::new().slice("time", time);
        for dataset in [
            reader.open(&path),
            reader.from_bytes("a.nc", chunked_version_4()),
        ] {
            let dataset = dataset.unwrap();
            assert_close(&geometry(&dataset), &geometry(&expected));
            assert_eq!(
                bands((&dataset).into()).points(),
                bands((&expected).into()).points()
            );
        }
    }
}

#[test]
fn version_4_gives_its_title_units_and_dimensions() {
    let dataset = Reader::new()
        .from_bytes("a.nc", chunked_version_4())
        .unwrap();
    assert_eq!(dataset.title(), Some("Showers"));
    assert_eq!(dataset.variables(), ["rain"]);
    assert_eq!(dataset.value_label(), Some("rain (mm)"));
    assert_eq!(dataset.dimensions()[0].name, "time");
    assert!(dataset.is_geographic());
    assert_eq!(dataset.into_grid().unwrap().width(), LONGITUDES.len());
}
