//! Contours a GeoTIFF of any size into a GeoPackage, a block of rows at a time.
//!
//! `cargo run --release --example stream -- dem.tif lines.gpkg`

use isopleth::{Contourer, FeatureWriter, Levels, Reader};

/// A file with more bytes of samples than this is left on disk.
const STREAM_ABOVE: usize = 64 << 20;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    let [input, output] = &words[..] else {
        return Err("give an input and an output, as in: dem.tif lines.gpkg".into());
    };
    let dem = Reader::new().stream_above(STREAM_ABOVE).open(input)?;
    let levels = Levels::interval(20.0, 0.0);

    let mut writer = FeatureWriter::create(output)?.crs(dem.crs());
    let report = Contourer::new().stream_lines(&dem, &levels, |batch| writer.add_lines(&batch))?;
    writer.finish()?;

    for notice in dem.typed_notices().iter().chain(report.typed_notices()) {
        eprintln!("note: {notice}");
    }
    println!("{} lines", report.lines);
    Ok(())
}
