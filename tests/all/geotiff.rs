//! GeoTIFF: layouts, codecs, georeferencing and streaming.

use std::io::Write;

use isopleth::{Dataset, Field, Reader};

use crate::files::assert_close;
use crate::*;

const SIZE: usize = 40;

/// How to store two bands of 16-bit integers, or of f32 with predictor 3. The second band holds the heights.
#[derive(Clone, Copy, Debug, Default)]
pub struct Storage {
    pub big_endian: bool,
    pub tiled: bool,
    pub planar: bool,
    pub compression: u16,
    pub predictor: u16,
}

enum Tag {
    Shorts(Vec<u16>),
    Longs(Vec<u32>),
    Doubles(Vec<f64>),
    Text(&'static str),
}

fn height(column: usize, row: usize) -> i16 {
    (300.0 * (column as f64 / 3.0).sin() * (row as f64 / 4.0).cos()) as i16
}

fn compress(bytes: Vec<u8>, compression: u16) -> Vec<u8> {
    match compression {
        5 => weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8)
            .encode(&bytes)
            .unwrap(),
        8 => {
            let mut encoder =
                flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
            encoder
                .write_all(&bytes)
                .and_then(|()| encoder.finish())
                .unwrap()
        }
        32773 => bytes
            .chunks(4)
            .flat_map(|run| {
                if run.iter().all(|&byte| byte == run[0]) {
                    vec![253, run[0]]
                } else {
                    [&[3], run].concat()
                }
            })
            .collect(),
        50000 => zstd::encode_all(&bytes[..], 1).unwrap(),
        _ => bytes,
    }
}

fn tiff(storage: Storage, extra: Vec<(u16, Tag)>) -> Vec<u8> {
    let Storage {
        big_endian,
        tiled,
        planar,
        compression,
        predictor,
    } = storage;
    let ordered = |bytes: &[u8]| {
        if big_endian {
            bytes.to_vec()
        } else {
            bytes.iter().rev().copied().collect()
        }
    };
    let (width, rows, stride) = (
        if tiled { 16 } else { SIZE },
        if tiled { 16 } else { 7 },
        if planar { 1 } else { 2 },
    );
    let encode_row = |values: Vec<i16>| -> Vec<u8> {
        if predictor == 3 {
            let planes: Vec<u8> = (0..4)
                .flat_map(|plane| {
                    values
                        .iter()
                        .map(move |&v| f32::from(v).to_be_bytes()[plane])
                })
                .collect();
            return (0..planes.len())
                .map(|k| planes[k].wrapping_sub(if k < stride { 0 } else { planes[k - stride] }))
                .collect();
        }
        (0..values.len())
            .flat_map(|k| {
                ordered(
                    &(values[k]
                        - if predictor == 2 && k >= stride {
                            values[k - stride]
                        } else {
                            0
                        })
                    .to_be_bytes(),
                )
            })
            .collect()
    };
    let (mut body, mut offsets, mut counts) = (Vec::new(), Vec::new(), Vec::new());
    for bands in if planar {
        vec![vec![0], vec![1]]
    } else {
        vec![vec![0, 1]]
    } {
        for (top, left) in (0..SIZE)
            .step_by(rows)
            .flat_map(|top| (0..SIZE).step_by(width).map(move |left| (top, left)))
        {
            let row = |row| {
                encode_row(
                    (left..left + width)
                        .flat_map(|column| bands.iter().map(move |band| band * height(column, row)))
                        .collect(),
                )
            };
            let chunk = compress(
                (top..if tiled {
                    top + rows
                } else {
                    SIZE.min(top + rows)
                })
                    .flat_map(row)
                    .collect(),
                compression,
            );
            offsets.push(8 + body.len() as u32);
            counts.push(chunk.len() as u32);
            body.extend(chunk);
        }
    }
    let short = |value: usize| Tag::Shorts(vec![value as u16]);
    let [bits, format] =
        if predictor == 3 { [32, 3] } else { [16, 2] }.map(|value| Tag::Shorts(vec![value; 2]));
    // White is zero, which must not invert the samples.
    let mut tags = vec![
        (256, short(SIZE)),
        (257, short(SIZE)),
        (258, bits),
        (259, short(compression.max(1).into())),
        (262, short(0)),
        (277, short(2)),
    ];
    tags.extend([
        (284, short(3 - stride)),
        (317, short(predictor.max(1).into())),
        (338, short(0)),
        (339, format),
    ]);
    let [offsets, counts] = [offsets, counts].map(Tag::Longs);
    tags.extend(if tiled {
        vec![
            (322, short(width)),
            (323, short(rows)),
            (324, offsets),
            (325, counts),
        ]
    } else {
        vec![(273, offsets), (278, short(rows)), (279, counts)]
    });
    tags.retain(|(code, _)| extra.iter().all(|(replaced, _)| replaced != code));
    tags.extend(extra);
    tags.sort_by_key(|(code, _)| *code);

    let mut directory = ordered(&(tags.len() as u16).to_be_bytes());
    for (code, tag) in tags {
        let (kind, count, mut bytes): (u16, usize, Vec<u8>) = match tag {
            Tag::Shorts(values) => (
                3,
                values.len(),
                values
                    .iter()
                    .flat_map(|v| ordered(&v.to_be_bytes()))
                    .collect(),
            ),
            Tag::Longs(values) => (
                4,
                values.len(),
                values
                    .iter()
                    .flat_map(|v| ordered(&v.to_be_bytes()))
                    .collect(),
            ),
            Tag::Doubles(values) => (
                12,
                values.len(),
                values
                    .iter()
                    .flat_map(|v| ordered(&v.to_be_bytes()))
                    .collect(),
            ),
            Tag::Text(text) => (2, text.len() + 1, [text.as_bytes(), &[0]].concat()),
        };
        if bytes.len() > 4 {
            let offset = 8 + body.len() as u32;
            body.append(&mut bytes);
            bytes = ordered(&offset.to_be_bytes());
        }
        bytes.resize(4, 0);
        directory.extend(
            [
                ordered(&code.to_be_bytes()),
                ordered(&kind.to_be_bytes()),
                ordered(&(count as u32).to_be_bytes()),
                bytes,
            ]
            .concat(),
        );
    }
    let magic = if big_endian { b"MM\0*" } else { b"II*\0" };
    [
        magic.to_vec(),
        ordered(&(8 + body.len() as u32).to_be_bytes()),
        body,
        directory,
        vec![0; 4],
    ]
    .concat()
}

/// Pixels of 10 m in UTM zone 33, with this raster type.
fn utm(raster_type: u16) -> Vec<(u16, Tag)> {
    let keys = vec![
        1,
        1,
        0,
        3,
        1024,
        0,
        1,
        1,
        1025,
        0,
        1,
        raster_type,
        3072,
        0,
        1,
        32633,
    ];
    vec![
        (33550, Tag::Doubles(vec![10.0, 10.0, 0.0])),
        (33922, Tag::Doubles(vec![0.0, 0.0, 0.0, 5e5, 4e6, 0.0])),
        (34735, Tag::Shorts(keys)),
    ]
}

pub fn example(storage: Storage) -> Vec<u8> {
    tiff(storage, utm(1))
}

fn heights(origin: Point, steps: [Point; 2]) -> Grid<'static> {
    Grid::from_vec(
        sampled(SIZE, SIZE, |column, row| {
            height(column as usize, row as usize).into()
        }),
        SIZE,
        SIZE,
    )
    .unwrap()
    .with_transform(origin, steps[0], steps[1])
    .unwrap()
}

fn north_up() -> Grid<'static> {
    heights([500_005.0, 3_999_995.0], [[10.0, 0.0], [0.0, -10.0]])
}

fn read(reader: Reader, file: Vec<u8>) -> Dataset {
    reader.variable("2").from_bytes("a.tif", file).unwrap()
}

fn geometry<'a>(field: impl Into<Field<'a>>) -> Vec<(f64, Point, Point)> {
    segments(&isopleth::lines(field, &at([-100.5, 200.0])).unwrap())
}

#[test]
fn every_layout_and_codec_gives_the_same_samples() {
    for (compression, predictor) in [
        (1, 1),
        (5, 1),
        (5, 2),
        (8, 2),
        (8, 3),
        (32773, 1),
        (50000, 2),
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
            assert!(
                geometry(&dataset) == geometry(&north_up())
                    && dataset.crs().unwrap().epsg() == Some(32633),
                "{storage:?}"
            );
        }
    }
}

#[test]
fn georeferencing_in_each_of_its_forms() {
    let plain = |tags| geometry(&read(Reader::new(), tiff(Storage::default(), tags)));
    assert_close(
        &plain(utm(2)),
        &geometry(&heights([5e5, 4e6], [[10.0, 0.0], [0.0, -10.0]])),
    );
    let matrix = [
        [8.0, 6.0, 0.0, 100.0],
        [6.0, -8.0, 0.0, 200.0],
        [0.0; 4],
        [0.0, 0.0, 0.0, 1.0],
    ]
    .concat();
    assert_close(
        &plain(vec![(34264, Tag::Doubles(matrix))]),
        &geometry(&heights([107.0, 199.0], [[8.0, 6.0], [6.0, -8.0]])),
    );
    assert_close(
        &plain(Vec::new()),
        &geometry(&heights([0.0, 39.0], [[1.0, 0.0], [0.0, -1.0]])),
    );

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("a.tif"),
        tiff(Storage::default(), Vec::new()),
    )
    .unwrap();
    std::fs::write(
        folder.path().join("a.tfw"),
        "10\n0\n0\n-10\n500005\n3999995\n",
    )
    .unwrap();
    assert_eq!(
        geometry(
            &Reader::new()
                .variable("2")
                .open(folder.path().join("a.tif"))
                .unwrap()
        ),
        geometry(&north_up())
    );
}

#[test]
fn nodata_is_compared_before_scale_and_offset() {
    let metadata = r#"<GDALMetadata><Item sample="1" role="scale">2</Item><Item sample="1" role="offset">1</Item></GDALMetadata>"#;
    let tags = utm(1)
        .into_iter()
        .chain([(42112, Tag::Text(metadata)), (42113, Tag::Text("0"))])
        .collect();
    let packed = isopleth::lines(
        &read(Reader::new(), tiff(Storage::default(), tags)),
        &at([21.0]),
    )
    .unwrap();
    assert_eq!(
        packed.points(),
        isopleth::lines(&north_up().with_nodata(0.0), &at([10.0]))
            .unwrap()
            .points()
    );
}

#[test]
fn a_crop_and_a_stream_give_the_geometry_of_the_whole() {
    let levels = at([-100.5, 200.0]);
    for storage in [
        Storage::default(),
        Storage {
            tiled: true,
            compression: 8,
            ..Storage::default()
        },
    ] {
        let (x, y) = (500_170.0..=500_333.0, 3_999_700.0..=3_999_830.0);
        assert_eq!(
            geometry(&read(
                Reader::new().crop(x.clone(), y.clone()),
                example(storage)
            )),
            geometry(&north_up().crop(x, y).unwrap())
        );

        let streamed = read(Reader::new().stream_above(100), example(storage));
        let (mut all, mut batches) = (Vec::new(), 0);
        let take = |batch: Lines| {
            batches += usize::from(!batch.is_empty());
            all.extend(segments(&batch));
            Ok(())
        };
        let report = Contourer::new()
            .stream_lines(&streamed, &levels, take)
            .unwrap();
        all.sort_by(|a, b| a.partial_cmp(b).unwrap());
        assert!(batches > 1, "{batches}");
        assert_eq!(all, geometry(&north_up()));
        assert_eq!(
            report.lines,
            isopleth::lines(&north_up(), &levels).unwrap().len() as u64
        );
        for backend in BACKENDS {
            invariants::check_bands(
                &on(backend).bands(&streamed, &Levels::count(3)).unwrap(),
                390.0 * 390.0,
                [],
            );
        }
    }
}

#[test]
fn an_undeclared_marker_is_noted_in_a_streamed_file_too() {
    let mut file = example(Storage::default());
    let hints = |reader: Reader, file: &Vec<u8>| {
        let dataset = read(reader.stream_above(100), file.clone());
        dataset
            .notices()
            .iter()
            .filter(|notice| notice.contains("`Reader::nodata` (-9999)"))
            .count()
    };
    assert_eq!(hints(Reader::new(), &file), 0);
    // The first height, after the header and the other band's sample.
    file[10..12].copy_from_slice(&(-9999_i16).to_le_bytes());
    assert_eq!(hints(Reader::new(), &file), 1);
    assert_eq!(hints(Reader::new().nodata(-9999.0), &file), 0);
}

#[test]
fn a_file_cut_anywhere_is_an_error() {
    let file = example(Storage {
        compression: 5,
        ..Storage::default()
    });
    assert!((4..file.len() - 4).step_by(97).all(|len| {
        Reader::new()
            .from_bytes("a.tif", file[..len].to_vec())
            .is_err()
    }));
}

#[test]
fn systems_are_in_the_first_version_of_well_known_text_as_geopackage_requires() {
    assert!(
        isopleth::Crs::from_epsg(4326)
            .wkt()
            .unwrap()
            .starts_with("GEOGCS[")
    );
    assert!(
        isopleth::Crs::from_epsg(32633)
            .wkt()
            .unwrap()
            .starts_with("PROJCS[")
    );
}

#[test]
fn an_alpha_band_hides_samples() {
    // The first band is all zero, and the heights serve as its alpha. They are zero in the first column.
    let file = tiff(Storage::default(), vec![(338, Tag::Shorts(vec![2]))]);
    let bands = isopleth::bands(
        &Reader::new().from_bytes("a.tif", file).unwrap(),
        &at([1.0]),
    )
    .unwrap();
    assert_eq!(
        bands
            .points()
            .iter()
            .map(|point| point[0])
            .fold(f64::MAX, f64::min),
        1.0
    );
}

#[test]
fn a_custom_system_keeps_its_prime_meridian_and_datum_shift() {
    let keys = vec![
        1, 1, 0, 5, 1024, 0, 1, 2, 2057, 34736, 1, 0, 2059, 34736, 1, 1, 2061, 34736, 1, 2, 2062,
        34736, 3, 3,
    ];
    let tags = vec![
        (33550, Tag::Doubles(vec![1.0, 1.0, 0.0])),
        (33922, Tag::Doubles(vec![0.0; 6])),
        (34735, Tag::Shorts(keys)),
        (
            34736,
            Tag::Doubles(vec![6378388.0, 297.0, -9.13, 598.1, 73.7, 418.2]),
        ),
    ];
    let dataset = Reader::new()
        .from_bytes("a.tif", tiff(Storage::default(), tags))
        .unwrap();
    assert!(
        dataset
            .crs()
            .unwrap()
            .wkt()
            .unwrap()
            .contains(r#"TOWGS84[598.1,73.7,418.2]],PRIMEM["unnamed",-9.13]"#)
    );
}
