//! Mutates small files of every format. `FUZZ_ROUNDS=1000000 cargo test fuzz` looks further.

use std::panic::{AssertUnwindSafe, catch_unwind};

use image::ExtendedColorType;
use isopleth::{Decode, Formula, Function, Reader};
use rayon::prelude::*;

use crate::geotiff::Storage;
use crate::*;

/// Pieces that parsers tend to trip on.
#[rustfmt::skip]
const SPLINTERS: [&[u8]; 20] = [
    b"0", b"-1", b"1e308", b"nan", b"4294967295", b"99999999999999999", b"\n", b" ", b",", b";",
    b"\"", b"\0", b"\xff\xff\xff\x7f", b"\xc3\xa9", b"(", b"^", b"/0", b"#", b"$", b"1e-320",
];

fn rounds() -> u64 {
    std::env::var("FUZZ_ROUNDS").map_or(600, |rounds| rounds.parse().unwrap())
}

/// Cuts, repeats and replaces a few pieces.
fn mutated(mut bytes: Vec<u8>, seed: u64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..=bytes.len());
        let splinter = SPLINTERS[rng.usize(..SPLINTERS.len())];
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

/// Changes a few bytes in place, so that a binary file's offsets still lead somewhere. They are at
/// or near bytes that are not zero, since the others are mostly padding.
fn overwritten(mut bytes: Vec<u8>, seed: u64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    for _ in 0..rng.usize(1..4) {
        let mut places = std::iter::repeat_with(|| rng.usize(..bytes.len()));
        let used = places.find(|&at| bytes[at] != 0).unwrap();
        let at = (used + rng.usize(..8))
            .saturating_sub(3)
            .min(bytes.len() - 1);
        let choices = [0, 1, 0x7f, 0xff, bytes[at] ^ 1, rng.u8(..)];
        bytes[at] = choices[rng.usize(..choices.len())];
    }
    bytes
}

/// Gives each chunk of a PNG its right checksum, so that the decoder looks inside.
fn with_checksums(mut png: Vec<u8>) -> Vec<u8> {
    let mut rest = &mut png[8..];
    while let Some((length, after)) = rest.split_first_chunk_mut() {
        let tagged_length = 4 + u32::from_be_bytes(*length) as usize;
        let Some((chunk, after)) = after.split_at_mut_checked(tagged_length + 4) else {
            break;
        };
        let mut checksum = flate2::Crc::new();
        checksum.update(&chunk[..tagged_length]);
        chunk[tagged_length..].copy_from_slice(&checksum.sum().to_be_bytes());
        rest = after;
    }
    png
}

/// Whether a file is read and contoured, and not refused. Nothing else may happen to it.
fn is_contoured(reader: &Reader, name: &str, bytes: Vec<u8>) -> bool {
    match reader.from_bytes(name, bytes) {
        Ok(dataset) => {
            let contour = AssertUnwindSafe(|| isopleth::bands(&dataset, &Levels::count(3)).is_ok());
            catch_unwind(contour).unwrap_or_else(|_| panic!("contouring {name}: {dataset:?}"))
        }
        Err(error) => {
            // The reader turns a panic into this error, and no parser should need that.
            assert!(!error.to_string().contains("did not expect"), "{error}");
            false
        }
    }
}

fn fuzz(reader: &Reader, name: &str, mutant: impl Fn(u64) -> Vec<u8> + Sync) {
    let survives =
        |&seed: &u64| is_contoured(reader, &format!("{name}, seed {seed}"), mutant(seed));
    let survivors = (0..rounds()).into_par_iter().filter(survives).count();
    assert!(survivors > 0, "no mutant of {name} could be read");
}

#[test]
fn damaged_files_are_read_or_refused_but_never_panic() {
    let tiled = Storage {
        tiled: true,
        compression: 8,
        predictor: 2,
        ..Storage::default()
    };
    let mut examples = vec![
        tables::CLEAN.into(),
        b"title\nid;x;y;z\n\"a\";0;0;1,5\nb;1;0;2\nc;0;1;NA\nd;2;3;4\ne;1;1;0\n".to_vec(),
        files::ESRI.into(),
        files::npy("<i2", "True", "(2, 3)", &[1; 12]),
        geotiff::example(tiled),
    ];
    examples.extend(files::surfer());
    examples.extend(mesh_files::every_encoding());
    for (index, file) in examples.iter().enumerate() {
        fuzz(&Reader::new(), &format!("file {index}"), |seed| {
            mutated(file.clone(), seed)
        });
    }
}

fn fuzz_netcdf(name: &str, file: &[u8]) {
    fuzz(&Reader::new(), name, |seed| match seed % 4 {
        0 => mutated(file.to_vec(), seed),
        _ => overwritten(file.to_vec(), seed),
    });
}

#[test]
fn damaged_classic_netcdf_is_read_or_refused_but_never_panics() {
    fuzz_netcdf("packed", &netcdf::packed_classic());
    fuzz_netcdf("curvilinear", &netcdf::curvilinear_classic());
}

#[test]
fn damaged_netcdf_4_is_read_or_refused_but_never_panics() {
    fuzz_netcdf("chunked", &netcdf::chunked_version_4());
}

#[test]
fn damaged_images_are_read_or_refused_but_never_panic() {
    let grey = files::png(ExtendedColorType::L16, |value| (value as u16).to_ne_bytes());
    let colour = files::png(ExtendedColorType::Rgba8, |value| [128, value as u8, 0, 255]);
    for (file, reader) in [
        (grey, Reader::new()),
        (colour, Reader::new().decode(Decode::Terrarium)),
    ] {
        fuzz(&reader, "image", |seed| match seed % 4 {
            0 => mutated(file.clone(), seed),
            _ => with_checksums(overwritten(file.clone(), seed)),
        });
    }
}

#[test]
fn damaged_srtm_tiles_are_read_or_refused_but_never_panic() {
    // A tile is large, and has no structure but its length and its name. So it gets few rounds, and
    // only a corner is contoured.
    let tile = files::srtm_tile();
    let reader = Reader::new().crop(f64::MIN..=-71.9, 44.9..=f64::MAX);
    let survives = |&seed: &u64| match seed % 3 {
        0 => is_contoured(&reader, "N44W072.hgt", mutated(tile.clone(), seed)),
        1 => is_contoured(&reader, "N44W072.hgt", overwritten(tile.clone(), seed)),
        _ => {
            let stem = mutated(b"N44W072".to_vec(), seed);
            let name = format!("{}.hgt", String::from_utf8_lossy(&stem));
            is_contoured(&reader, &name, tile.clone())
        }
    };
    assert!((0..rounds() / 10).into_par_iter().filter(survives).count() > 0);
}

#[test]
fn damaged_formulas_are_contoured_or_refused_but_never_panic() {
    let examples = [
        "if(x < 1, gamma(y)/x, 2^-x) = |y|",
        "atan2(y, ln(x))^3 - mod(x, 2y)",
    ];
    let contourer = Contourer::new().cells(2, 2).tolerance(0.2).budget(200);
    let survives = |&seed: &u64| {
        let text = mutated(examples[seed as usize % 2].into(), seed);
        let Ok(formula) = Formula::parse(&String::from_utf8_lossy(&text)) else {
            return false;
        };
        let function = Function::new(formula, -2.0..=2.0, -2.0..=2.0).unwrap();
        contourer.bands(&function, &Levels::count(2)).is_ok()
    };
    assert!((0..rounds()).into_par_iter().filter(survives).count() > 10);
}

#[test]
fn damaged_pastes_are_read_or_refused_but_never_panic() {
    let examples = [
        "r = hypot(a, b); u(a, b) = sinc(r) where not 1 < r <= 2",
        "f = lambda X, Y: np.where((X > 0) | ~(Y == 0), X // 2, Y!) if X else 1",
        "@(x,y) LOG(x.^2) ./ ArcTan[x, y] ~= 0 & x^(2/3) > y",
        "√(x² + ⌊y⌋⁻¹) – log₂(𝑥) ⋅ eˣ ≥ ½",
        r"$y=\frac12\sqrt[3]{\left|x\right|}\sin^{-1}x\left\{x<0:\log_{2}y,1\right\}$",
        r"\begin{cases} x & \text{if } y \le 0 \\ \operatorname{mod}(x, 2) & y > 1 \end{cases}",
    ];
    for example in examples {
        let survives = |&seed: &u64| {
            let bytes = mutated(example.into(), seed);
            let text = String::from_utf8_lossy(&bytes);
            let read = || {
                Formula::parse(&text)
                    .map(|formula| formula.value(0.5, -1.0))
                    .is_ok()
            };
            catch_unwind(read).unwrap_or_else(|_| panic!("reading {text:?}"))
        };
        assert!((0..rounds()).filter(survives).count() > 0, "{example}");
    }
}
