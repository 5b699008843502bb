//! Contours a function that no formula can express: the potential round the Mandelbrot set.

use isopleth::{Contourer, Function, Levels};

fn potential(x: f64, y: f64) -> f64 {
    let (mut a, mut b) = (x, y);
    for step in 0..40 {
        if a * a + b * b > 1e12 {
            return a.hypot(b).ln() / 2f64.powi(step);
        }
        (a, b) = (a * a - b * b + x, 2.0 * a * b + y);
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
