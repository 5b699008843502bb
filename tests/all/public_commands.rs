//! The commands, compiled outside the library, where they can use only its public interface.

#[path = "../../src/cli/command/mod.rs"]
#[allow(
    dead_code,
    unused_imports,
    reason = "parts serve only the binary and the window"
)]
mod command;

use std::ffi::OsString;

use clap::Parser;

#[test]
fn a_command_runs_on_the_public_interface_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("circle.geojson");
    let words = ["isopleth", "extract", "-e", "x^2 + y^2 = 1", "-o"].map(OsString::from);
    let parsed = command::args::Cli::parse_from(words.into_iter().chain([path.clone().into()]));
    command::run(parsed.command, None).unwrap();

    let written = std::fs::read_to_string(path).unwrap();
    assert_eq!(written.matches("LineString").count(), 1);
}
