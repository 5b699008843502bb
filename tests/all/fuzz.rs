//! Mutates small files of every format. `FUZZ_ROUNDS=1000000 cargo test fuzz` looks further.

use isopleth::{Formula, Function, Reader};
use rayon::prelude::*;

use crate::geotiff::Storage;
use crate::*;

#[rustfmt::skip]
const SPLINTERS: [&[u8]; 20] = [
    b"0", b"-1", b"1e308", b"nan", b"4294967295", b"99999999999999999", b"\n", b" ", b",", b";", b"\"", b"\0", b"\xff\xff\xff\x7f",
    b"\xc3\xa9", b"(", b"^", b"/0", b"#", b"$", b"1e-320",
];

fn rounds() -> u64 {
    std::env::var("FUZZ_ROUNDS").map_or(600, |rounds| rounds.parse().unwrap())
}

fn mutated(mut bytes: Vec<u8>, seed: u64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    for _ in 0..rng.usize(1..4) {
        let (at, splinter) = (
            rng.usize(..=bytes.len()),
            SPLINTERS[rng.usize(..SPLINTERS.len())],
        );
        let (new, replaced) = match rng.u8(..8) {
            0 => (Vec::new(), rng.usize(..40)),
            1 => (bytes[rng.usize(..=at)..at].to_vec(), 0),
            2 | 3 => (vec![rng.u8(..)], 1),
            4 => (splinter.to_vec(), splinter.len()),
            _ => (splinter.to_vec(), rng.usize(..3)),
        };
        bytes.splice(at..bytes.len().min(at + replaced), new);
    }
    bytes
}

#[test]
fn damaged_files_are_read_or_refused_but_never_panic() {
    let mut files = vec![
        tables::CLEAN.into(),
        b"title\nid;x;y;z\n\"a\";0;0;1,5\nb;1;0;2\nc;0;1;NA\nd;2;3;4\ne;1;1;0\n".to_vec(),
        files::ESRI.into(),
    ];
    files.extend(files::surfer());
    files.extend([
        files::npy("<i2", true, "(2, 3)", vec![1; 12]),
        mesh_files::vtu("binary", true),
        mesh_files::vtu("raw", false),
        mesh_files::vtu("ascii", false),
    ]);
    files.extend([false, true].into_iter().flat_map(|a| {
        [false, true]
            .into_iter()
            .flat_map(move |b| [mesh_files::legacy(a, b), mesh_files::gmsh(a, b)])
    }));
    files.push(geotiff::example(Storage {
        tiled: true,
        compression: 8,
        predictor: 2,
        ..Storage::default()
    }));
    for (index, file) in files.iter().enumerate() {
        let is_read = |&seed: &u64| {
            let bytes = mutated(file.clone(), seed);
            let context = format!(
                "file {index}, seed {seed}: {}",
                String::from_utf8_lossy(&bytes[..bytes.len().min(600)])
            );
            match Reader::new().from_bytes("fuzz", bytes) {
                Ok(dataset) => isopleth::bands(&dataset, &Levels::count(3)).is_ok(),
                // The reader turns a panic into this error, and none of our own parsers may need that.
                Err(error) if error.to_string().contains("did not expect") => panic!("{context}"),
                Err(_) => false,
            }
        };
        assert!(
            (0..rounds()).into_par_iter().filter(is_read).count() > 0,
            "no mutant of file {index} could be read"
        );
    }
}

#[test]
fn damaged_formulas_are_contoured_or_refused_but_never_panic() {
    let contourer = Contourer::new().cells(2, 2).tolerance(0.2).budget(200);
    let is_contoured = |&seed: &u64| {
        let text = [
            "if(x < 1, gamma(y)/x, 2^-x) = |y|",
            "atan2(y, ln(x))^3 - mod(x, 2y)",
        ][seed as usize % 2];
        let formula = Formula::parse(&String::from_utf8_lossy(&mutated(text.into(), seed)));
        formula.is_ok_and(|formula| {
            contourer
                .bands(
                    &Function::new(formula, -2.0..=2.0, -2.0..=2.0).unwrap(),
                    &Levels::count(2),
                )
                .is_ok()
        })
    };
    assert!((0..rounds()).into_par_iter().filter(is_contoured).count() > 10);
}
