//! Tables as people save them.

use isopleth::{Dataset, Decimal, Field, Notice, NoticeKind, Reader, TableLayout};

use crate::files::{Segment, refusal};
use crate::*;

const ROWS: [[f64; 4]; 4] = [
    [1.5, 2.25, 3.0, 4.5],
    [2.0, 5.5, 6.25, 3.0],
    [1.0, 4.0, 7.5, 2.5],
    [0.5, 2.0, 3.25, 1.0],
];
pub const CLEAN: &str = "1.5,2.25,3,4.5\n2,5.5,6.25,3\n1,4,7.5,2.5\n0.5,2,3.25,1\n";

fn read(reader: Reader, text: impl Into<Vec<u8>>) -> isopleth::Result<Dataset> {
    reader.from_bytes("table.csv", text.into())
}

pub fn geometry<'a>(field: impl Into<Field<'a>>) -> Vec<Segment> {
    segments(&isopleth::lines(field, &at([1.7, 4.2])).unwrap())
}

fn each_line(text: &str, change: impl Fn(usize, &str) -> String) -> String {
    text.lines()
        .enumerate()
        .map(|(index, line)| change(index, line) + "\n")
        .collect()
}

#[test]
fn a_matrix_reads_the_same_however_it_was_saved() {
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{CLEAN}")
            .encode_utf16()
            .flat_map(bytes)
            .collect::<Vec<u8>>()
    };
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut zipped, CLEAN.as_bytes()).unwrap();
    let texts = [
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', ", "),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', " ").replace('.', ","),
        format!("sep=|\n{}", CLEAN.replace(',', "|")),
        each_line(CLEAN, |_, line| {
            format!("\"{}\"", line.replace(',', "\",\"").replace('.', ","))
        }),
        format!("# survey 12\nSurvey 12, north\n\nV1,V2,V3,V4\n{CLEAN}\n\n,,,\n"),
        each_line(CLEAN, |_, line| format!("{line},,")),
        format!(
            "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n{}",
            each_line(CLEAN, |row, line| format!("\"{}\",{line}", row + 1))
        ),
        format!(
            "V1 V2 V3 V4\n{}",
            each_line(CLEAN, |row, line| format!(
                "r{row} {}",
                line.replace(',', " ")
            ))
        ),
    ];
    let encoded = [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
        [b"H\xf6hen\n", CLEAN.as_bytes()].concat(),
        zipped.finish().unwrap(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        let shown = String::from_utf8_lossy(&bytes).into_owned();
        let dataset = read(Reader::new(), bytes).unwrap_or_else(|error| panic!("{shown}{error}"));
        assert_eq!(geometry(&dataset), geometry(&grid(&ROWS)), "{shown}");
    }
}

#[test]
fn a_gap_is_a_hole() {
    let holed = grid(&ROWS).with_nodata(2.0);
    for gap in ["", "NaN", "NA", "#N/A", "null"] {
        assert_eq!(
            geometry(&read(Reader::new(), CLEAN.replace("2,", &format!("{gap},"))).unwrap()),
            geometry(&holed),
            "{gap}"
        );
    }
}

#[test]
fn axes_in_the_margins_place_the_samples() {
    let x = [10.0, 20.0, 40.0, 80.0];
    let y = [5.0, 4.0, 1.0, 0.0];
    for corner in ["", "y\\x"] {
        let text = format!(
            "{corner},10,20,40,80\n{}",
            each_line(CLEAN, |row, line| format!("{},{line}", y[row]))
        );
        assert_eq!(
            geometry(&read(Reader::new(), text).unwrap()),
            geometry(&grid(&ROWS).with_axes(&x, &y).unwrap())
        );
    }
}

#[test]
fn points_that_fill_a_lattice_are_a_grid_whatever_their_order_and_names() {
    // Steps of 7 visit all 16 samples, out of order.
    let rows = |format: fn(usize, usize, f64) -> String| {
        (0..16)
            .map(|k| k * 7 % 16)
            .map(|k| format(k % 4, k / 4, ROWS[k / 4][k % 4]) + "\n")
            .collect::<String>()
    };
    let texts = [
        rows(|x, y, z| format!("{x} {y} {z}")),
        format!("# x y z\n{}", rows(|x, y, z| format!("{x} {y} {z}"))),
        format!(
            "id,Elevation,Y,X\n{}",
            rows(|x, y, z| format!("{},{z},{y},{x}", x + 4 * y))
        ),
        format!(
            "Site;Lon (deg);Lat (deg);T\n;deg;deg;K\n{}",
            rows(|x, y, z| format!("\"Site; {x}\";{x};{y};{z}"))
        ),
    ];
    for text in texts {
        assert_eq!(
            geometry(&read(Reader::new(), text.clone()).unwrap()),
            geometry(&grid(&ROWS)),
            "{text}"
        );
    }
}

#[test]
fn what_is_ambiguous_or_wrong_names_the_cause_and_the_remedy() {
    let thousands = "1,500\t2,250\t3,000\t4,500\n2,000\t5,500\t6,250\t3,000\n";
    let cases = [
        ("1,2,3,4\n1,2\n1,2,3,4\n5,6,7,8\n", "line 2 has 2 cells"),
        (&CLEAN.replace("7.5", "7.5.1"), "line 3, column 3: '7.5.1'"),
        (&CLEAN.replace("1.5", "1..5"), "line 1, column 1"),
        (&CLEAN.replace("2.25", "abc"), "line 1, column 2"),
        ("# nothing\n", "empty"),
        (thousands, "`Reader::decimal` (comma)"),
        ("1,2,3\n2,4,6\n3,6,9\n", "`Reader::layout` (matrix)"),
    ];
    for (text, cause) in cases {
        let error = read(Reader::new(), text).unwrap_err().to_string();
        assert!(
            error.contains(cause) && error.contains("table.csv"),
            "{error}"
        );
    }
    assert_eq!(
        geometry(&read(Reader::new().decimal(Decimal::Comma), thousands).unwrap()),
        geometry(&grid(&ROWS[..2]))
    );
    let matrix = read(Reader::new().layout(TableLayout::Matrix), "1,2,3\n2,4,6\n").unwrap();
    assert_eq!(Field::from(&matrix).bounds().max, [2.0, 1.0]);
}

#[test]
fn choices_and_doubts_are_noted() {
    let text = "x,y,a,b\n0,0,1,2\n1,0,2,3\n0,1,-9999,4\n0,0,3,2\n";
    let dataset = read(Reader::new(), text).unwrap();
    let notices = dataset.notices().join("\n");
    for expected in [
        "taking the column 'a'",
        "1 points repeat",
        "`Reader::nodata` (-9999)",
    ] {
        assert!(notices.contains(expected), "{notices}");
    }
    let kinds: Vec<_> = dataset.typed_notices().iter().map(Notice::kind).collect();
    assert_eq!(
        kinds,
        [NoticeKind::Choice, NoticeKind::Choice, NoticeKind::Doubt]
    );
    assert!(refusal(Reader::new().variable("c"), text).contains("'a', 'b'"));
}
