//! GeoTIFF: layouts, codecs, georeferencing and streaming.

use isopleth::{Crs, Dataset, Field, Reader};

use crate::files::{Segment, assert_close};
pub use crate::tiff_writer::Storage;
use crate::tiff_writer::TagValue::{Doubles, Shorts, Text};
use crate::tiff_writer::*;
use crate::*;

const EXTRA_SAMPLES: u16 = 338;
const PIXEL_SCALE: u16 = 33550;
const TIE_POINT: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const GEO_KEYS: u16 = 34735;
const GEO_DOUBLES: u16 = 34736;
const GDAL_METADATA: u16 = 42112;
const GDAL_NODATA: u16 = 42113;
const PIXEL_IS_AREA: u16 = 1;
const PIXEL_IS_POINT: u16 = 2;
const LEVELS: [f64; 2] = [-100.5, 200.0];
const NORTH_UP: [Point; 2] = [[10.0, 0.0], [0.0, -10.0]];

/// Each key is its number, the tag that holds it, a count, and a value or a place in that tag.
fn geo_keys(keys: &[[u16; 4]]) -> (u16, TagValue) {
    let header = [1, 1, 0, keys.len() as u16];
    (GEO_KEYS, Shorts([&header, keys.as_flattened()].concat()))
}

/// Pixels of 10 m in UTM zone 33.
fn utm(raster_type: u16) -> Vec<(u16, TagValue)> {
    vec![
        (PIXEL_SCALE, Doubles(vec![10.0, 10.0, 0.0])),
        (TIE_POINT, Doubles(vec![0.0, 0.0, 0.0, 5e5, 4e6, 0.0])),
        geo_keys(&[
            [1024, 0, 1, 1],
            [1025, 0, 1, raster_type],
            [3072, 0, 1, 32633],
        ]),
    ]
}

pub fn example(storage: Storage) -> Vec<u8> {
    storage.file(utm(PIXEL_IS_AREA))
}

fn tagged(tags: Vec<(u16, TagValue)>) -> Vec<u8> {
    Storage::default().file(tags)
}

fn strips_and_tiles() -> [Vec<u8>; 2] {
    let tiles = Storage {
        tiled: true,
        compression: DEFLATE,
        ..Storage::default()
    };
    [Storage::default(), tiles].map(example)
}

fn heights(origin: Point, [column_step, row_step]: [Point; 2]) -> Grid<'static> {
    let values = sampled(SIZE, SIZE, |column, row| {
        height(column as usize, row as usize).into()
    });
    let grid = Grid::from_vec(values, SIZE, SIZE).unwrap();
    grid.with_transform(origin, column_step, row_step).unwrap()
}

fn north_up() -> Grid<'static> {
    heights([500_005.0, 3_999_995.0], NORTH_UP)
}

fn read(reader: Reader, file: Vec<u8>) -> Dataset {
    reader.variable("2").from_bytes("a.tif", file).unwrap()
}

fn geometry<'a>(field: impl Into<Field<'a>>) -> Vec<Segment> {
    segments(&isopleth::lines(field, &at(LEVELS)).unwrap())
}

#[test]
fn every_layout_and_codec_gives_the_same_samples() {
    let expected = geometry(&north_up());
    for (compression, predictor) in [
        (UNCOMPRESSED, UNPREDICTED),
        (LZW, UNPREDICTED),
        (LZW, HORIZONTAL),
        (DEFLATE, HORIZONTAL),
        (DEFLATE, FLOATING_POINT),
        (PACK_BITS, UNPREDICTED),
        (ZSTD, HORIZONTAL),
    ] {
        for flags in 0..8 {
            let storage = Storage {
                big_endian: flags & 1 > 0,
                tiled: flags & 2 > 0,
                planar: flags & 4 > 0,
                compression,
                predictor,
            };
            let dataset = read(Reader::new(), example(storage));
            assert!(geometry(&dataset) == expected, "{storage:?}");
            assert_eq!(dataset.crs().unwrap().epsg(), Some(32633));
        }
    }
}

#[test]
fn an_image_is_placed_by_a_tie_point_a_matrix_or_nothing() {
    let matrix = [
        [8.0, 6.0, 0.0, 100.0],
        [6.0, -8.0, 0.0, 200.0],
        [0.0; 4],
        [0.0, 0.0, 0.0, 1.0],
    ];
    let by_matrix = vec![(TRANSFORMATION, Doubles(matrix.concat()))];
    for (tags, expected) in [
        (utm(PIXEL_IS_POINT), heights([5e5, 4e6], NORTH_UP)),
        (
            by_matrix,
            heights([107.0, 199.0], [[8.0, 6.0], [6.0, -8.0]]),
        ),
        (Vec::new(), heights([0.0, 39.0], [[1.0, 0.0], [0.0, -1.0]])),
    ] {
        let dataset = read(Reader::new(), tagged(tags));
        assert_close(&geometry(&dataset), &geometry(&expected));
    }
}

#[test]
fn a_world_file_places_an_image_that_has_no_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.tif");
    std::fs::write(&path, tagged(Vec::new())).unwrap();
    let world = "10\n0\n0\n-10\n500005\n3999995\n";
    std::fs::write(path.with_extension("tfw"), world).unwrap();
    let dataset = Reader::new().variable("2").open(path).unwrap();
    assert_eq!(geometry(&dataset), geometry(&north_up()));
}

#[test]
fn nodata_is_compared_before_scale_and_offset() {
    let metadata = r#"<GDALMetadata>
        <Item sample="1" role="scale">2</Item><Item sample="1" role="offset">1</Item>
        </GDALMetadata>"#;
    let mut tags = utm(PIXEL_IS_AREA);
    tags.extend([(GDAL_METADATA, Text(metadata)), (GDAL_NODATA, Text("0"))]);
    let packed = isopleth::lines(&read(Reader::new(), tagged(tags)), &at([21.0])).unwrap();
    let plain = isopleth::lines(&north_up().with_nodata(0.0), &at([10.0])).unwrap();
    assert_eq!(packed.points(), plain.points());
}

#[test]
fn a_crop_of_the_file_is_a_crop_of_the_grid() {
    let x = 500_170.0..=500_333.0;
    let y = 3_999_700.0..=3_999_830.0;
    let reader = Reader::new().crop(x.clone(), y.clone());
    let expected = geometry(&north_up().crop(x, y).unwrap());
    for file in strips_and_tiles() {
        assert_eq!(geometry(&read(reader.clone(), file)), expected);
    }
}

#[test]
fn a_stream_gives_the_geometry_of_the_whole() {
    let whole = isopleth::lines(&north_up(), &at(LEVELS)).unwrap();
    for file in strips_and_tiles() {
        let streamed = read(Reader::new().stream_above(100), file);
        assert!(streamed.is_streamed() && streamed.grid().is_none());
        let mut all = Vec::new();
        let mut batches = 0;
        let take = |batch: Lines| {
            batches += usize::from(!batch.is_empty());
            all.extend(segments(&batch));
            Ok(())
        };
        let report = Contourer::new().stream_lines(&streamed, &at(LEVELS), take);
        all.sort_by(|a, b| a.partial_cmp(b).unwrap());
        assert!(batches > 1, "{batches}");
        assert_eq!(all, segments(&whole));
        assert_eq!(report.unwrap().lines, whole.len() as u64);
        for backend in BACKENDS {
            let bands = on(backend).bands(&streamed, &Levels::count(3)).unwrap();
            invariants::check_bands(&bands, 390.0 * 390.0, []);
        }
    }
}

#[test]
fn an_undeclared_marker_is_noted_in_a_streamed_file_too() {
    let has_hint = |reader: Reader, file: &[u8]| {
        let dataset = read(reader.stream_above(100), file.to_vec());
        dataset
            .notices()
            .concat()
            .contains("`Reader::nodata` (-9999)")
    };
    let mut file = example(Storage::default());
    assert!(!has_hint(Reader::new(), &file));
    // The first height, after the header and the other band's sample.
    file[10..12].copy_from_slice(&(-9999_i16).to_le_bytes());
    assert!(has_hint(Reader::new(), &file));
    assert!(!has_hint(Reader::new().nodata(-9999.0), &file));
}

#[test]
fn a_file_cut_anywhere_is_an_error() {
    let file = example(Storage {
        compression: LZW,
        ..Storage::default()
    });
    for len in (4..file.len() - 4).step_by(97) {
        let outcome = Reader::new().from_bytes("a.tif", file[..len].to_vec());
        assert!(outcome.is_err(), "cut at {len}");
    }
}

#[test]
fn systems_are_in_the_first_version_of_well_known_text_as_geopackage_requires() {
    assert!(Crs::from_epsg(4326).wkt().unwrap().starts_with("GEOGCS["));
    assert!(Crs::from_epsg(32633).wkt().unwrap().starts_with("PROJCS["));
}

#[test]
fn an_alpha_band_hides_samples() {
    // The first band is all zero. The heights serve as its alpha, and are zero in the first column.
    let file = tagged(vec![(EXTRA_SAMPLES, Shorts(vec![2]))]);
    let dataset = Reader::new().from_bytes("a.tif", file).unwrap();
    let bands = isopleth::bands(&dataset, &at([1.0])).unwrap();
    let least_x = bands.points().iter().map(|[x, _]| *x).reduce(f64::min);
    assert_eq!(least_x, Some(1.0));
}

#[test]
fn a_custom_system_keeps_its_prime_meridian_and_datum_shift() {
    let geographic = [1024, 0, 1, 2];
    let semi_major_axis = [2057, GEO_DOUBLES, 1, 0];
    let flattening = [2059, GEO_DOUBLES, 1, 1];
    let meridian = [2061, GEO_DOUBLES, 1, 2];
    let shift = [2062, GEO_DOUBLES, 3, 3];
    let file = tagged(vec![
        (PIXEL_SCALE, Doubles(vec![1.0, 1.0, 0.0])),
        (TIE_POINT, Doubles(vec![0.0; 6])),
        geo_keys(&[geographic, semi_major_axis, flattening, meridian, shift]),
        (
            GEO_DOUBLES,
            Doubles(vec![6378388.0, 297.0, -9.13, 598.1, 73.7, 418.2]),
        ),
    ]);
    let dataset = read(Reader::new(), file);
    let wkt = dataset.crs().unwrap().wkt().unwrap();
    assert!(wkt.contains(r#"TOWGS84[598.1,73.7,418.2]],PRIMEM["unnamed",-9.13]"#));
}
