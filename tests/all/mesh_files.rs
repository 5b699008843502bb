//! VTK and Gmsh files, all of one mesh: a quad and a triangle, with t = x at the nodes.

use std::io::Write;

use base64::Engine;
use isopleth::Reader;

use crate::*;

const POINTS: [f64; 15] = [
    0.0, 0.0, 7.0, 2.0, 0.0, 7.0, 2.0, 2.0, 9.0, 0.0, 2.0, 9.0, 4.0, 0.0, 7.0,
];
const T: [f64; 5] = [0.0, 2.0, 2.0, 0.0, 4.0];

fn text(values: &[f64]) -> Vec<u8> {
    (values
        .iter()
        .map(f64::to_string)
        .collect::<Vec<_>>()
        .join(" ")
        + "\n")
        .into_bytes()
}

pub fn legacy(binary: bool, version_5: bool) -> Vec<u8> {
    let numbers = |values: &[f64], bytes: fn(f64) -> [u8; 4]| {
        if binary {
            values
                .iter()
                .flat_map(|&v| bytes(v))
                .chain(*b"\n")
                .collect()
        } else {
            text(values)
        }
    };
    let (ints, floats) = (
        |values: &[f64]| numbers(values, |v| (v as i32).to_be_bytes()),
        |values: &[f64]| numbers(values, |v| (v as f32).to_be_bytes()),
    );
    let line = |text: &str| format!("{text}\n").into_bytes();
    let cells = match version_5 {
        true => [
            line("CELLS 3 7\nOFFSETS vtktypeint32"),
            ints(&[0.0, 4.0, 7.0]),
            line("CONNECTIVITY vtktypeint32"),
            ints(&[0.0, 1.0, 2.0, 3.0, 1.0, 4.0, 2.0]),
        ]
        .concat(),
        false => [
            line("CELLS 2 9"),
            ints(&[4.0, 0.0, 1.0, 2.0, 3.0, 3.0, 1.0, 4.0, 2.0]),
        ]
        .concat(),
    };
    let head = line(&format!(
        "# vtk DataFile Version 3.0\n\n{}\nDATASET UNSTRUCTURED_GRID\nPOINTS 5 float",
        if binary { "BINARY" } else { "ASCII" }
    ));
    let per_cell = [
        line("CELL_DATA 2\nSCALARS zone int\nLOOKUP_TABLE default"),
        ints(&[1.0, 2.0]),
    ]
    .concat();
    let per_node = [
        line("POINT_DATA 5\nVECTORS u float"),
        floats(&POINTS),
        line("METADATA\nINFORMATION 0\n\nFIELD data 1\nmy%20t 1 5 float"),
        floats(&T),
    ]
    .concat();
    [
        head,
        floats(&POINTS),
        cells,
        line("CELL_TYPES 2"),
        ints(&[9.0, 5.0]),
        per_cell,
        per_node,
    ]
    .concat()
}

/// `format` is ascii, binary, or raw or base64 for appended data.
pub fn vtu(format: &str, compressed: bool) -> Vec<u8> {
    let mut appended = Vec::new();
    let mut array = |name: &str, components: usize, values: &[f64]| {
        let (mut body, mut header): (Vec<u8>, _) = (
            values.iter().flat_map(|v| v.to_le_bytes()).collect(),
            vec![8 * values.len()],
        );
        if compressed {
            let mut encoder =
                flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
            body = encoder
                .write_all(&body)
                .and_then(|()| encoder.finish())
                .unwrap();
            header = vec![1, 32768, header[0], body.len()];
        }
        let parts = [
            header
                .iter()
                .flat_map(|&count| (count as u32).to_le_bytes())
                .collect(),
            body,
        ];
        let encoded = parts
            .each_ref()
            .map(|part| base64::engine::general_purpose::STANDARD.encode(part))
            .concat();
        let (place, content) = match format {
            "ascii" => (
                "ascii\"".to_owned(),
                String::from_utf8(text(values)).unwrap(),
            ),
            "binary" => ("binary\"".to_owned(), encoded.clone()),
            _ => (
                format!("appended\" offset=\"{}\"", appended.len()),
                String::new(),
            ),
        };
        appended.extend(if format == "raw" {
            parts.concat()
        } else {
            encoded.into_bytes()
        });
        format!(
            r#"<DataArray type="Float64" Name="{name}" NumberOfComponents="{components}" format="{place}>{content}</DataArray>"#
        )
    };
    let (points, data) = (
        array("Points", 3, &POINTS),
        array("u", 3, &POINTS) + &array("my t", 1, &T),
    );
    let cells = array("connectivity", 1, &[0.0, 1.0, 2.0, 3.0, 1.0, 4.0, 2.0])
        + &array("offsets", 1, &[4.0, 7.0])
        + &array("types", 1, &[9.0, 5.0]);
    let compressor = if compressed {
        "vtkZLibDataCompressor"
    } else {
        ""
    };
    let piece = format!(
        r#"<Piece NumberOfPoints="5" NumberOfCells="2"><Points>{points}</Points><Cells>{cells}</Cells><PointData>{data}</PointData></Piece>"#
    );
    let head = format!(
        r#"<VTKFile type="UnstructuredGrid" compressor="{compressor}"><UnstructuredGrid>{piece}</UnstructuredGrid><AppendedData encoding="{format}">_"#
    );
    [head.as_bytes(), &appended, b"</AppendedData></VTKFile>"].concat()
}

pub fn gmsh(version_4: bool, binary: bool) -> Vec<u8> {
    // Each letter is a type: an int, a size or a double.
    let record = |types: &str, values: &[f64]| -> Vec<u8> {
        let bytes = |(kind, &v): (char, &f64)| match kind {
            'i' => (v as i32).to_le_bytes().to_vec(),
            's' => (v as u64).to_le_bytes().to_vec(),
            _ => v.to_le_bytes().to_vec(),
        };
        if binary {
            types.chars().cycle().zip(values).flat_map(bytes).collect()
        } else {
            text(values)
        }
    };
    let section = |name: &str, body: Vec<Vec<u8>>| {
        [
            format!("${name}\n").into_bytes(),
            body.concat(),
            format!("\n$End{name}\n").into_bytes(),
        ]
        .concat()
    };
    let tags = [10.0, 20.0, 30.0, 40.0, 50.0];
    let format = format!(
        "{} {} 8\n",
        if version_4 { "4.1" } else { "2.2" },
        u8::from(binary)
    )
    .into_bytes();
    let (nodes, elements) = if version_4 {
        let nodes = vec![
            record("ssssiiis", &[1.0, 5.0, 10.0, 50.0, 2.0, 1.0, 0.0, 5.0]),
            record("s", &tags),
            record("d", &POINTS),
        ];
        let blocks = [
            record(
                "iiisssssss",
                &[2.0, 1.0, 3.0, 1.0, 1.0, 10.0, 20.0, 30.0, 40.0],
            ),
            record("iiisssss", &[2.0, 1.0, 2.0, 1.0, 2.0, 20.0, 50.0, 30.0]),
        ];
        (
            nodes,
            vec![record("s", &[2.0, 2.0, 1.0, 2.0]), blocks.concat()],
        )
    } else {
        let nodes = tags
            .iter()
            .zip(POINTS.chunks(3))
            .flat_map(|(tag, point)| record("iddd", &[&[*tag], point].concat()))
            .collect();
        let head = |number: f64, kind: f64| {
            if binary {
                record("i", &[kind, 1.0, 1.0, number, 9.0])
            } else {
                record("i", &[number, kind, 1.0, 9.0])
            }
        };
        (
            vec![text(&[5.0]), nodes],
            vec![
                text(&[2.0]),
                head(1.0, 3.0),
                record("i", &tags[..4]),
                head(2.0, 2.0),
                record("i", &[20.0, 50.0, 30.0]),
            ],
        )
    };
    let data = vec![
        b"1\n\"my t\"\n1\n0.0\n3\n0\n1\n5\n".to_vec(),
        tags.iter()
            .zip(T)
            .flat_map(|(&tag, t)| record("id", &[tag, t]))
            .collect(),
    ];
    let format = vec![
        format,
        if binary {
            record("i", &[1.0])
        } else {
            Vec::new()
        },
    ];
    [
        section("MeshFormat", format),
        section("Comments", vec![b"a $ sign".to_vec()]),
        section("Nodes", nodes),
        section("Elements", elements),
        section("NodeData", data),
    ]
    .concat()
}

fn points(reader: Reader, file: Vec<u8>, level: f64) -> Vec<Point> {
    isopleth::lines(&reader.from_bytes("mesh", file).unwrap(), &at([level]))
        .unwrap()
        .points()
        .to_vec()
}

#[test]
fn every_encoding_gives_the_same_mesh() {
    let both = [false, true];
    let files = both.into_iter().flat_map(|a| {
        both.into_iter()
            .flat_map(move |b| [legacy(a, b), gmsh(a, b)])
    });
    for file in files.chain(
        ["ascii", "binary", "raw", "base64"]
            .into_iter()
            .flat_map(|format| both.map(|compressed| vtu(format, compressed))),
    ) {
        // The quad is split from its node 0 to its node 2.
        assert_eq!(
            points(Reader::new(), file.clone(), 0.5),
            [[0.5, 2.0], [0.5, 0.5], [0.5, 0.0]]
        );
        assert_eq!(
            points(Reader::new().variable("my t"), file.clone(), 3.0),
            [[3.0, 1.0], [3.0, 0.0]]
        );
        assert_eq!(
            points(Reader::new().variable("z"), file, 8.0).last(),
            Some(&[3.0, 1.0])
        );
    }
    assert_eq!(
        points(Reader::new().variable("u:1"), vtu("raw", true), 1.0).last(),
        Some(&[3.0, 1.0])
    );
}

#[test]
fn a_quadratic_triangle_uses_its_middle_nodes() {
    let file = "# vtk DataFile Version 2.0\nt\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 6 float\n0 0 0 2 0 0 0 2 0 1 0 4 1 1 0 0 1 0\nCELLS 1 7\n6 0 1 2 3 4 5\nCELL_TYPES 1\n22\n";
    assert_eq!(
        points(Reader::new(), file.into(), 2.0),
        [[1.5, 0.0], [1.0, 0.5], [0.5, 0.5], [0.5, 0.0]]
    );
}

#[test]
fn solids_and_cell_data_are_refused_by_name() {
    let file = String::from_utf8(legacy(false, false)).unwrap();
    assert!(
        Reader::new()
            .from_bytes("a.vtk", file.replace("9 5\n", "10 5\n").into())
            .unwrap_err()
            .to_string()
            .contains("tetrahedra")
    );
    assert!(
        Reader::new()
            .variable("zone")
            .from_bytes("a.vtk", file.into())
            .unwrap_err()
            .to_string()
            .contains("for each cell")
    );
}

#[test]
fn text_may_be_utf_16_or_have_bare_carriage_returns() {
    for file in [legacy(false, false), gmsh(true, false)] {
        let wide = [0xff, 0xfe]
            .into_iter()
            .chain(file.iter().flat_map(|&byte| [byte, 0]))
            .collect();
        let old_mac = file
            .iter()
            .map(|&byte| if byte == b'\n' { b'\r' } else { byte })
            .collect();
        for variant in [wide, old_mac] {
            assert_eq!(
                points(Reader::new(), variant, 0.5),
                [[0.5, 2.0], [0.5, 0.5], [0.5, 0.0]]
            );
        }
    }
}
