//! Contours a function that no formula can express: the potential round the Mandelbrot set.

use isopleth::{Contourer, Function, Levels};

/// A point that has not escaped after so many steps counts as inside the set.
const MOST_STEPS: i32 = 40;
/// The larger the radius of escape, the smaller the jumps between one step count and the next.
const ESCAPE_RADIUS: f64 = 1e6;

fn potential(x: f64, y: f64) -> f64 {
    let mut z = [x, y];
    for step in 0..MOST_STEPS {
        let [real, imaginary] = z;
        let radius = real.hypot(imaginary);
        if radius > ESCAPE_RADIUS {
            return radius.ln() / 2f64.powi(step);
        }
        z = [
            real * real - imaginary * imaginary + x,
            2.0 * real * imaginary + y,
        ];
    }
    0.0
}

fn main() -> isopleth::Result<()> {
    let field = Function::from_fn(potential, -2.5..=1.5, -2.0..=2.0)?;
    let lines = Contourer::new()
        .tolerance(1e-4)
        .lines(&field, &Levels::list([0.01, 0.05, 0.25]))?;
    for line in lines.iter() {
        println!(
            "level {}: {} points, closed: {}",
            line.level(),
            line.points().len(),
            line.is_closed()
        );
    }
    println!("{} evaluations", lines.report().evaluations);
    Ok(())
}
