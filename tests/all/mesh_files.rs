//! VTK and Gmsh files, all of one mesh: a quad and a triangle, with t = x at the nodes.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use isopleth::Reader;

use crate::files::{deflated, refusal, stored};
use crate::*;

const POINTS: [f64; 15] = [
    0.0, 0.0, 7.0, 2.0, 0.0, 7.0, 2.0, 2.0, 9.0, 0.0, 2.0, 9.0, 4.0, 0.0, 7.0,
];
const T: [f64; 5] = [0.0, 2.0, 2.0, 0.0, 4.0];
const CONNECTIVITY: [f64; 7] = [0.0, 1.0, 2.0, 3.0, 1.0, 4.0, 2.0];
const VTK_QUAD_AND_TRIANGLE: [f64; 2] = [9.0, 5.0];
const GMSH_TAGS: [f64; 5] = [10.0, 20.0, 30.0, 40.0, 50.0];
/// The line t = 0.5. The quad is split from its node 0 to its node 2.
const LINE_IN_QUAD: [Point; 3] = [[0.5, 2.0], [0.5, 0.5], [0.5, 0.0]];

#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Text,
    Binary,
}

fn as_text(values: &[f64]) -> String {
    let words: Vec<String> = values.iter().map(f64::to_string).collect();
    words.join(" ")
}

/// A file in which lines of text and records of numbers are mixed.
struct MixedFile {
    notation: Notation,
    bytes: Vec<u8>,
}

impl MixedFile {
    fn new(notation: Notation) -> Self {
        Self {
            notation,
            bytes: Vec::new(),
        }
    }

    fn line(&mut self, text: &str) {
        self.bytes.extend(text.as_bytes());
        self.bytes.push(b'\n');
    }

    fn vtk_section(&mut self, heading: &str, values: &[f64], encode: fn(f64) -> [u8; 4]) {
        self.line(heading);
        if self.notation == Notation::Text {
            return self.line(&as_text(values));
        }
        self.bytes.extend(stored(values, encode));
        self.line("");
    }

    /// Each letter of `types`, over and over, is a value's type: an int, a size or a double.
    fn gmsh_record(&mut self, types: &str, values: &[f64]) {
        if self.notation == Notation::Text {
            return self.line(&as_text(values));
        }
        for (letter, &value) in types.chars().cycle().zip(values) {
            match letter {
                'i' => self.bytes.extend((value as i32).to_le_bytes()),
                's' => self.bytes.extend((value as u64).to_le_bytes()),
                _ => self.bytes.extend(value.to_le_bytes()),
            }
        }
    }

    fn gmsh_2_mesh(&mut self) {
        self.line("$Nodes\n5");
        for (tag, point) in GMSH_TAGS.into_iter().zip(POINTS.chunks(3)) {
            self.gmsh_record("iddd", &[&[tag], point].concat());
        }
        self.line("\n$EndNodes\n$Elements\n2");
        for (number, kind, nodes) in [(1.0, 3.0, &GMSH_TAGS[..4]), (2.0, 2.0, &[20.0, 50.0, 30.0])]
        {
            match self.notation {
                Notation::Text => self.gmsh_record("i", &[number, kind, 1.0, 9.0]),
                Notation::Binary => self.gmsh_record("i", &[kind, 1.0, 1.0, number, 9.0]),
            }
            self.gmsh_record("i", nodes);
        }
    }

    fn gmsh_4_mesh(&mut self) {
        self.line("$Nodes");
        self.gmsh_record("ssssiiis", &[1.0, 5.0, 10.0, 50.0, 2.0, 1.0, 0.0, 5.0]);
        self.gmsh_record("s", &GMSH_TAGS);
        self.gmsh_record("d", &POINTS);
        self.line("\n$EndNodes\n$Elements");
        self.gmsh_record("s", &[2.0, 2.0, 1.0, 2.0]);
        self.gmsh_record("iiis", &[2.0, 1.0, 3.0, 1.0]);
        self.gmsh_record("s", &[1.0, 10.0, 20.0, 30.0, 40.0]);
        self.gmsh_record("iiis", &[2.0, 1.0, 2.0, 1.0]);
        self.gmsh_record("s", &[2.0, 20.0, 50.0, 30.0]);
    }
}

fn legacy_vtk(version: u8, notation: Notation) -> Vec<u8> {
    let int = |value: f64| (value as i32).to_be_bytes();
    let float = |value: f64| (value as f32).to_be_bytes();
    let mut file = MixedFile::new(notation);
    file.line(&format!("# vtk DataFile Version {version}.0\n"));
    file.line(if notation == Notation::Text {
        "ASCII"
    } else {
        "BINARY"
    });
    file.line("DATASET UNSTRUCTURED_GRID");
    file.vtk_section("POINTS 5 float", &POINTS, float);
    if version == 5 {
        file.vtk_section("CELLS 3 7\nOFFSETS vtktypeint32", &[0.0, 4.0, 7.0], int);
        file.vtk_section("CONNECTIVITY vtktypeint32", &CONNECTIVITY, int);
    } else {
        let counted = [4.0, 0.0, 1.0, 2.0, 3.0, 3.0, 1.0, 4.0, 2.0];
        file.vtk_section("CELLS 2 9", &counted, int);
    }
    file.vtk_section("CELL_TYPES 2", &VTK_QUAD_AND_TRIANGLE, int);
    file.line("CELL_DATA 2");
    file.vtk_section("SCALARS zone int\nLOOKUP_TABLE default", &[1.0, 2.0], int);
    file.line("POINT_DATA 5");
    file.vtk_section("VECTORS u float", &POINTS, float);
    file.line("METADATA\nINFORMATION 0\n");
    file.vtk_section("FIELD data 1\nmy%20t 1 5 float", &T, float);
    file.bytes
}

fn gmsh(version: &str, notation: Notation) -> Vec<u8> {
    let mut file = MixedFile::new(notation);
    let is_binary = notation == Notation::Binary;
    file.line(&format!("$MeshFormat\n{version} {} 8", u8::from(is_binary)));
    if is_binary {
        file.gmsh_record("i", &[1.0]);
    }
    file.line("\n$EndMeshFormat\n$Comments\na $ sign\n$EndComments");
    match version {
        "2.2" => file.gmsh_2_mesh(),
        _ => file.gmsh_4_mesh(),
    }
    file.line("\n$EndElements\n$NodeData\n1\n\"my t\"\n1\n0.0\n3\n0\n1\n5");
    for (tag, t) in GMSH_TAGS.into_iter().zip(T) {
        file.gmsh_record("id", &[tag, t]);
    }
    file.line("\n$EndNodeData");
    file.bytes
}

struct VtuArrays<'a> {
    /// ascii, binary, or raw or base64 for appended data.
    format: &'a str,
    /// Empty for none.
    compressor: &'a str,
    appended: Vec<u8>,
}

impl VtuArrays<'_> {
    fn element(&mut self, name: &str, components: usize, values: &[f64]) -> String {
        let mut body = stored(values, f64::to_le_bytes);
        let mut counts = vec![body.len() as f64];
        if !self.compressor.is_empty() {
            body = deflated(&body);
            counts = vec![1.0, 32768.0, counts[0], body.len() as f64];
        }
        let header = stored(&counts, |count| (count as u32).to_le_bytes());
        let encoded = STANDARD.encode(&header) + &STANDARD.encode(&body);

        let offset = self.appended.len();
        let place_and_content = match self.format {
            "ascii" => format!(r#"format="ascii">{}"#, as_text(values)),
            "binary" => format!(r#"format="binary">{encoded}"#),
            _ => format!(r#"format="appended" offset="{offset}">"#),
        };
        match self.format {
            "raw" => self.appended.extend([header, body].concat()),
            "base64" => self.appended.extend(encoded.as_bytes()),
            _ => {}
        }
        let heading = format!(r#"type="Float64" Name="{name}" NumberOfComponents="{components}""#);
        format!("<DataArray {heading} {place_and_content}</DataArray>")
    }
}

fn vtu(format: &str, compressor: &str) -> Vec<u8> {
    let mut arrays = VtuArrays {
        format,
        compressor,
        appended: Vec::new(),
    };
    let points = arrays.element("Points", 3, &POINTS);
    let u = arrays.element("u", 3, &POINTS);
    let t = arrays.element("my t", 1, &T);
    let nodes = arrays.element("connectivity", 1, &CONNECTIVITY);
    let offsets = arrays.element("offsets", 1, &[4.0, 7.0]);
    let types = arrays.element("types", 1, &VTK_QUAD_AND_TRIANGLE);
    let xml = format!(
        r#"<VTKFile type="UnstructuredGrid" compressor="{compressor}"><UnstructuredGrid>
        <Piece NumberOfPoints="5" NumberOfCells="2"><Points>{points}</Points>
        <Cells>{nodes}{offsets}{types}</Cells><PointData>{u}{t}</PointData></Piece>
        </UnstructuredGrid><AppendedData encoding="{format}">_"#
    );
    [
        xml.as_bytes(),
        &arrays.appended,
        b"</AppendedData></VTKFile>",
    ]
    .concat()
}

pub fn every_encoding() -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for notation in [Notation::Text, Notation::Binary] {
        files.extend([3, 5].map(|version| legacy_vtk(version, notation)));
        files.extend(["2.2", "4.1"].map(|version| gmsh(version, notation)));
    }
    for format in ["ascii", "binary", "raw", "base64"] {
        files.extend(["", "vtkZLibDataCompressor"].map(|compressor| vtu(format, compressor)));
    }
    files
}

fn line_points(reader: Reader, file: &[u8], level: f64) -> Vec<Point> {
    let dataset = reader.from_bytes("mesh", file.to_vec()).unwrap();
    let lines = isopleth::lines(&dataset, &at([level])).unwrap();
    lines.points().to_vec()
}

#[test]
fn every_encoding_gives_the_same_mesh() {
    for file in every_encoding() {
        assert_eq!(line_points(Reader::new(), &file, 0.5), LINE_IN_QUAD);
        let of_t = line_points(Reader::new().variable("my t"), &file, 3.0);
        assert_eq!(of_t, [[3.0, 1.0], [3.0, 0.0]]);
        let of_height = line_points(Reader::new().variable("z"), &file, 8.0);
        assert_eq!(of_height.last(), Some(&[3.0, 1.0]));
    }
    let of_component = line_points(Reader::new().variable("u:1"), &vtu("raw", ""), 1.0);
    assert_eq!(of_component.last(), Some(&[3.0, 1.0]));
}

#[test]
fn a_quadratic_triangle_uses_its_middle_nodes() {
    let file = b"# vtk DataFile Version 2.0\nt\nASCII\nDATASET UNSTRUCTURED_GRID\n\
        POINTS 6 float\n0 0 0 2 0 0 0 2 0 1 0 4 1 1 0 0 1 0\n\
        CELLS 1 7\n6 0 1 2 3 4 5\nCELL_TYPES 1\n22\n";
    let expected = [[1.5, 0.0], [1.0, 0.5], [0.5, 0.5], [0.5, 0.0]];
    assert_eq!(line_points(Reader::new(), file, 2.0), expected);
}

#[test]
fn a_strip_of_triangles_covers_only_its_own_nodes() {
    let file = r#"<VTKFile type="PolyData"><PolyData>
        <Piece NumberOfPoints="5" NumberOfStrips="1">
        <Points><DataArray type="Int8">0 0 0  0 1 1  1 0 2  1 1 3  9 9 4</DataArray></Points>
        <Strips><DataArray type="Int8" Name="connectivity">0 1 2 3</DataArray>
        <DataArray type="Int8" Name="offsets">4</DataArray></Strips>
        </Piece></PolyData></VTKFile>"#;
    let dataset = Reader::new().from_bytes("a.vtp", file.into()).unwrap();
    let mesh = dataset.into_mesh().unwrap();
    assert_eq!(mesh.triangle_count(), 2);
    assert_eq!(mesh.bounds().max, [1.0, 1.0]);
}

#[test]
fn solids_and_cell_data_are_refused_by_name() {
    let file = String::from_utf8(legacy_vtk(3, Notation::Text)).unwrap();
    assert!(refusal(Reader::new(), file.replace("9 5\n", "10 5\n")).contains("tetrahedra"));
    assert!(refusal(Reader::new().variable("zone"), file).contains("for each cell"));
}

#[test]
fn text_may_be_utf_16_or_have_bare_carriage_returns() {
    for file in [legacy_vtk(3, Notation::Text), gmsh("4.1", Notation::Text)] {
        let text = String::from_utf8(file).unwrap();
        let marked = format!("\u{feff}{text}");
        let utf_16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for variant in [utf_16, text.replace('\n', "\r").into_bytes()] {
            assert_eq!(line_points(Reader::new(), &variant, 0.5), LINE_IN_QUAD);
        }
    }
}
