//! Draws a formula to `waves.png` and `waves.svg`, with no window.

use isopleth::{Function, Levels, Plot};

fn main() -> isopleth::Result<()> {
    let waves = Function::new("cos(x) sin(y)".parse()?, -6.0..=6.0, -4.0..=4.0)?;
    let plot = Plot::new()
        .size(900, 600)
        .colormap("coolwarm".parse()?)
        .title("Waves");
    for path in ["waves.png", "waves.svg"] {
        let report = plot.save(&waves, &Levels::interval(0.2, 0.1), path)?;
        println!("{path}: {} lines", report.lines);
    }
    Ok(())
}
