//! Translates every shader to the languages of DirectX 12 and Metal.
//!
//! Isopleth assembles its shaders as it runs. So its unit tests leave each source that they compile
//! in the folder that `SHADER_SOURCES` names, and these tests read them there.

#![cfg(test)]

use std::fs;
use std::path::{Path, PathBuf};

use naga::back::{hlsl, msl};
use naga::valid::{Capabilities, ValidationFlags, Validator};

/// That of macOS 10.15.
const METAL_VERSION: (u8, u8) = (2, 2);

/// The path and the text of each file, however deep.
fn files_in(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_in(&path));
        } else {
            let text = fs::read_to_string(&path).unwrap();
            files.push((path, text));
        }
    }
    assert!(!files.is_empty(), "{} is empty", folder.display());
    files
}

fn sources() -> Vec<(PathBuf, String)> {
    let folder = std::env::var_os("SHADER_SOURCES").expect(".ci/drivers sets SHADER_SOURCES");
    files_in(Path::new(&folder))
}

fn translate(source: &str) -> Result<(), Box<dyn std::error::Error>> {
    let module = naga::front::wgsl::parse_str(source)?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module)?;

    let mut text = String::new();
    let reflection = hlsl::Writer::new(&mut text, &Default::default(), &Default::default())
        .write(&module, &info, None)?;
    for entry_point in reflection.entry_point_names {
        entry_point?;
    }

    let options = msl::Options {
        lang_version: METAL_VERSION,
        ..Default::default()
    };
    let (_, reflection) = msl::write_string(&module, &info, &options, &Default::default())?;
    for entry_point in reflection.entry_point_names {
        entry_point?;
    }
    Ok(())
}

#[test]
fn every_file_of_shaders_is_in_some_source() {
    let sources = sources();
    for (path, text) in files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shaders")) {
        let is_used = sources.iter().any(|(_, source)| source.contains(&text));
        assert!(is_used, "no unit test compiles {}", path.display());
    }
}

#[test]
fn every_source_translates_to_hlsl_and_msl() {
    for (path, source) in sources() {
        if let Err(error) = translate(&source) {
            panic!("{}: {error:?}", path.display());
        }
    }
}
