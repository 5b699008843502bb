//! Streamed batches, written to one file and read back.

use std::io::Cursor;
use std::path::Path;

use isopleth::{Bands, Contourer, Dataset, FeatureWriter, Grid, Levels, Lines, Reader, Ties};
use serde_json::Value;
use tiff::encoder::{TiffEncoder, colortype::Gray32Float};

type Point = [f64; 2];

const WIDTH: usize = 48;
const HEIGHT: usize = 96;
/// Enough for whole lines and polygons to close within one block.
const BLOCK_ROWS: usize = 16;

/// A line or a polygon, in a form that does not depend on where its loops start.
#[derive(Debug, PartialEq, PartialOrd)]
struct Feature {
    /// `level` and `depression` (as 0 or 1), or `lower` and `upper`.
    properties: [Option<f64>; 2],
    paths: Vec<Vec<Point>>,
}

impl Feature {
    fn new(properties: [Option<f64>; 2], mut paths: Vec<Vec<Point>>) -> Self {
        for path in paths.iter_mut().filter(|path| path.first() == path.last()) {
            path.pop();
            // A line may pass through its least point twice, so whole rotations are compared.
            let rotations = (0..path.len()).map(|k| [&path[k..], &path[..k]].concat());
            *path = rotations.min_by(|a, b| a.partial_cmp(b).unwrap()).unwrap();
            path.push(path[0]);
        }
        paths[1..].sort_by(|a, b| a.partial_cmp(b).unwrap());
        Self { properties, paths }
    }
}

fn sorted(features: impl Iterator<Item = Feature>) -> Vec<Feature> {
    let mut features: Vec<_> = features.collect();
    features.sort_by(|a, b| a.partial_cmp(b).unwrap());
    features
}

fn of_lines(lines: &Lines) -> Vec<Feature> {
    sorted(lines.iter().map(|line| {
        let depression = line.is_closed().then(|| line.encloses_depression().into());
        Feature::new(
            [Some(line.level()), depression],
            vec![line.points().to_vec()],
        )
    }))
}

fn of_bands(bands: &Bands) -> Vec<Feature> {
    sorted(bands.iter().map(|polygon| {
        let rings = polygon.rings().map(<[Point]>::to_vec).collect();
        Feature::new([polygon.lower(), polygon.upper()], rings)
    }))
}

fn read_geojson(path: &Path) -> Vec<Feature> {
    let collection: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    sorted(
        collection["features"]
            .as_array()
            .unwrap()
            .iter()
            .map(|feature| {
                let properties = &feature["properties"];
                let paths = paths_of(&feature["geometry"]["coordinates"]);
                if feature["geometry"]["type"] == "Polygon" {
                    Feature::new(
                        ["lower", "upper"].map(|key| properties[key].as_f64()),
                        paths,
                    )
                } else {
                    let depression = properties["depression"].as_bool().map(f64::from);
                    Feature::new([properties["level"].as_f64(), depression], paths)
                }
            }),
    )
}

fn paths_of(coordinates: &Value) -> Vec<Vec<Point>> {
    match serde_json::from_value(coordinates.clone()) {
        Ok(line) => vec![line],
        Err(_) => serde_json::from_value(coordinates.clone()).unwrap(),
    }
}

fn read_geopackage(path: &Path) -> Vec<Feature> {
    let database = rusqlite::Connection::open(path).unwrap();
    let mut query = database.prepare("SELECT * FROM contours").unwrap();
    let rows = query.query_map([], |row| {
        let geometry: Vec<u8> = row.get("geom")?;
        Ok(Feature::new([row.get(2)?, row.get(3)?], decode(&geometry)))
    });
    sorted(rows.unwrap().map(Result::unwrap))
}

fn decode(blob: &[u8]) -> Vec<Vec<Point>> {
    /// GeoPackage's header and envelope, and the byte order.
    const BEFORE_TYPE: usize = 41;
    const POLYGON: u32 = 3;
    fn take<const N: usize>(bytes: &mut &[u8]) -> [u8; N] {
        bytes.split_off(..N).unwrap().try_into().unwrap()
    }
    let bytes = &mut &blob[BEFORE_TYPE..];
    let path_count = match u32::from_ne_bytes(take(bytes)) {
        POLYGON => u32::from_ne_bytes(take(bytes)),
        _ => 1,
    };
    let mut paths = vec![Vec::new(); path_count as usize];
    for path in &mut paths {
        for _ in 0..u32::from_ne_bytes(take(bytes)) {
            path.push([take(bytes), take(bytes)].map(f64::from_ne_bytes));
        }
    }
    assert!(bytes.is_empty());
    paths
}

/// Small hills and pits of whole numbers, so that samples lie on levels.
fn hills() -> Vec<f32> {
    let wave = |index: usize| (index as f32 * 0.7).sin();
    let height = |index| (10.0 * wave(index % WIDTH) * wave(index / WIDTH)).round();
    (0..WIDTH * HEIGHT).map(height).collect()
}

/// With voids inside a block, on both sides of a seam between blocks, and on the border.
fn hills_with_holes() -> Vec<f32> {
    let mut samples = hills();
    for [column, row] in [[9, 7], [20, 15], [20, 16], [30, 16], [0, 20], [35, 31]] {
        samples[row * WIDTH + column] = f32::NAN;
    }
    samples
}

fn as_tiff(samples: &[f32], reader: Reader) -> Dataset {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    let image = encoder.new_image::<Gray32Float>(WIDTH as u32, HEIGHT as u32);
    let mut image = image.unwrap();
    image.rows_per_strip(BLOCK_ROWS as u32).unwrap();
    image.write_data(samples).unwrap();
    reader.from_bytes("hills.tif", file.into_inner()).unwrap()
}

/// Writes the batches to both formats, and expects `whole` in each.
fn check_files<T>(
    batches: &[T],
    add: impl Fn(&mut FeatureWriter, &T) -> isopleth::Result<()>,
    whole: &[Feature],
) {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["out.geojson", "out.gpkg"].map(|name| folder.path().join(name));
    for path in &paths {
        let mut writer = FeatureWriter::create(path).unwrap();
        for batch in batches {
            add(&mut writer, batch).unwrap();
        }
        assert!(!path.exists());
        writer.finish().unwrap();
    }
    let [geojson, geopackage] = paths;
    assert!(read_geopackage(&geopackage) == whole);
    assert!(read_geojson(&geojson) == sorted(whole.iter().map(through_json)));
}

/// The parser of JSON may be out in a number's last bit, so what is expected goes through it too.
fn through_json(feature: &Feature) -> Feature {
    let text = serde_json::to_string(&feature.paths).unwrap();
    Feature::new(feature.properties, serde_json::from_str(&text).unwrap())
}

fn check_streaming(contourer: &Contourer, samples: &[f32]) {
    // Loops that touch a sample wait for the last batch, so the outer levels touch none.
    let levels = Levels::list([-7.3, -2.0, 4.0, 7.3]);
    let whole = as_tiff(samples, Reader::new());
    let streamed = as_tiff(samples, Reader::new().stream_above(1));
    assert!(streamed.is_streamed());

    let mut lines = Vec::new();
    let keep = |batch| {
        lines.push(batch);
        Ok(())
    };
    contourer.stream_lines(&streamed, &levels, keep).unwrap();
    assert!(lines.iter().filter(|batch| !batch.is_empty()).count() > 2);
    let expected = of_lines(&contourer.lines(&whole, &levels).unwrap());
    check_files(&lines, |writer, batch| writer.add_lines(batch), &expected);

    let mut bands = Vec::new();
    let keep = |batch| {
        bands.push(batch);
        Ok(())
    };
    contourer.stream_bands(&streamed, &levels, keep).unwrap();
    assert!(bands.iter().filter(|batch| !batch.is_empty()).count() > 2);
    let expected = of_bands(&contourer.bands(&whole, &levels).unwrap());
    assert!(expected.iter().any(|polygon| polygon.paths.len() > 1));
    check_files(&bands, |writer, batch| writer.add_bands(batch), &expected);
}

#[test]
fn streamed_batches_add_up_to_the_whole() {
    check_streaming(&Contourer::new(), &hills());
}

#[test]
fn streamed_batches_add_up_around_holes() {
    check_streaming(&Contourer::new(), &hills_with_holes());
}

#[test]
fn streamed_batches_add_up_under_the_other_tie_rule() {
    check_streaming(&Contourer::new().ties(Ties::Below), &hills_with_holes());
}

#[test]
fn streamed_batches_add_up_when_upsampled() {
    for ties in [Ties::Above, Ties::Below] {
        check_streaming(
            &Contourer::new().upsample(2).ties(ties),
            &hills_with_holes(),
        );
    }
}

#[test]
fn a_writer_that_is_dropped_or_has_failed_replaces_nothing() {
    let grid = Grid::new(&[0, 1, 2, 3], 2, 2).unwrap();
    let lines = isopleth::lines(&grid, &Levels::list([1.5])).unwrap();
    let bands = isopleth::bands(&grid, &Levels::list([1.5])).unwrap();
    for name in ["out.geojson", "out.gpkg"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, "old").unwrap();

        let mut dropped = FeatureWriter::create(&path).unwrap();
        dropped.add_lines(&lines).unwrap();
        drop(dropped);

        let mut mixed = FeatureWriter::create(&path).unwrap();
        mixed.add_lines(&lines).unwrap();
        assert!(mixed.add_bands(&bands).is_err());
        assert!(mixed.finish().is_err());

        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

#[test]
fn a_writer_with_no_batch_makes_an_empty_layer() {
    check_files::<Lines>(&[], |writer, batch| writer.add_lines(batch), &[]);

    let mut text = Vec::new();
    FeatureWriter::geojson(&mut text).finish().unwrap();
    let collection: Value = serde_json::from_slice(&text).unwrap();
    assert_eq!(collection["features"], serde_json::json!([]));
}
