//! Variables, notes and regions, as the command line shows them.

use std::process::Output;

use crate::cli::isopleth;

struct Outcome {
    output: Output,
    /// Empty unless the command wrote `a.svg`.
    svg: String,
}

/// Runs in an empty folder.
fn run(words: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let output = isopleth(folder.path(), words).output().unwrap();
    let svg = std::fs::read_to_string(folder.path().join("a.svg")).unwrap_or_default();
    Outcome { output, svg }
}

fn stderr(words: &str) -> String {
    String::from_utf8(run(words).output.stderr).unwrap()
}

#[test]
fn the_variables_label_the_axes() {
    for formula in ["P*V=1 --axes V,P", "u(V,P)=P*V"] {
        let svg = run(&format!("render -o a.svg -e {formula}")).svg;
        assert!(svg.contains(">V<") && svg.contains(">P<") && !svg.contains(">x<"));
    }
}

#[test]
fn a_file_cannot_be_given_axes() {
    let output = run("extract a.csv --axes a,b").output;
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("does not apply to files"));
}

#[test]
fn lines_and_pictures_both_note_a_misreading() {
    for command in ["extract", "render -o a.svg"] {
        assert!(stderr(&format!("{command} -e y=x^(1/3)")).contains("'cbrt(x)'"));
    }
}

#[test]
fn a_parameter_is_used_even_if_the_text_could_be_read_without_it() {
    assert_eq!(stderr("extract -e a=x -p a=1"), "");
    assert!(stderr("extract -e y=x -p a=1").contains("does not use"));
}

#[test]
fn a_region_is_dashed_only_where_it_is_strict() {
    let dashed = |formula: &str| {
        let svg = run(&format!("render -o a.svg -e {formula}")).svg;
        svg.matches("stroke-dasharray").count()
    };
    assert_eq!(dashed("1<=hypot(x,y)<=2"), 0);
    assert_eq!(dashed("!(hypot(x,y)<2)"), 0);
    assert_eq!(dashed("1<hypot(x,y)<=2"), 1);
}

#[test]
fn a_region_is_shaded_inside_only() {
    let folder = tempfile::tempdir().unwrap();
    let words = "render -e x<0 -o a.png --size 400x300";
    assert!(isopleth(folder.path(), words).status().unwrap().success());
    let picture = image::open(folder.path().join("a.png")).unwrap().to_rgb8();
    let is_blue = |x: &u32| {
        let [red, _, blue] = picture.get_pixel(*x, 140).0;
        blue > red.saturating_add(20)
    };
    let shaded: Vec<u32> = (0..picture.width()).filter(is_blue).collect();
    // A colour bar would be a second run, on the right.
    assert!(shaded.len() > 80 && shaded.len() < 150, "{shaded:?}");
    assert!(shaded.windows(2).all(|pair| pair[1] == pair[0] + 1));
}
