//! Repeats Tables 1 to 4 of Moghaddam and Enright (2007), and prints the table in
//! `docs/methods.md`.

use isopleth::{Contourer, Field, Grid, Interpolation, Jet, Levels, Lines, Mesh, Result, Trace};

type Point = [f64; 2];

/// Points a side, in each column of the table.
const SIDES: [usize; 3] = [30, 40, 50];
/// How far a mesh's nodes stray from the lattice, in steps. Below a half, none can meet.
const JITTER: f64 = 0.35;
/// Far below the error of any surface, so that tracing adds nothing to it.
const TOLERANCE: f64 = 2e-8;
/// The levels divide the range from 0 to the solution's peak evenly.
const PEAK: f64 = 2.5;
const LEVEL_COUNT: u32 = 10;

fn main() -> Result<()> {
    use Interpolation::{Bilinear, Cubic, Linear, Quintic};

    println!("| Data and method | 900 points | 1,600 | 2,500 |\n|---|--:|--:|--:|");
    for interpolation in [Linear, Bilinear, Cubic, Quintic] {
        let name = format!("Grid, values, {interpolation:?}");
        print_row(&name, &surface(interpolation), grid)?;
    }
    let cubic = surface(Cubic);
    print_row("Grid's triangles, PDE", &cubic, |side| with_pde(side, 0.0))?;
    print_row("Mesh, values, Linear", &Contourer::new(), |side| {
        mesh(side, JITTER)
    })?;
    print_row("Mesh, values, Cubic", &cubic, |side| mesh(side, JITTER))?;
    print_row("Mesh, gradients", &cubic, |side| {
        with_gradients(side, JITTER)
    })?;
    for trace in [Trace::Intercept, Trace::Sode, Trace::Odea, Trace::Aodea] {
        let name = format!("Mesh, PDE, {trace:?}");
        print_row(&name, &surface(Cubic).trace(trace), |side| {
            with_pde(side, JITTER)
        })?;
    }
    Ok(())
}

fn surface(interpolation: Interpolation) -> Contourer {
    Contourer::new()
        .interpolation(interpolation)
        .tolerance(TOLERANCE)
}

fn print_row<T>(name: &str, contourer: &Contourer, field: impl Fn(usize) -> Result<T>) -> Result<()>
where
    for<'a> &'a T: Into<Field<'a>>,
{
    let level = |k| PEAK * f64::from(k) / f64::from(LEVEL_COUNT + 1);
    let levels = Levels::list((1..=LEVEL_COUNT).map(level));
    print!("| {name} |");
    for side in SIDES {
        let lines = contourer.lines(&field(side)?, &levels)?;
        let milliseconds = lines.report().contour_time.as_secs_f64() * 1e3;
        print!(" {:.2e} ({milliseconds:.1} ms) |", mean_error(&lines));
    }
    println!();
    Ok(())
}

/// The mean of |u - level| along the lines, weighted by length.
fn mean_error(lines: &Lines) -> f64 {
    let mut error = 0.0;
    let mut length = 0.0;
    for line in lines.iter() {
        for &[a, b] in line.points().array_windows() {
            let step = (b[0] - a[0]).hypot(b[1] - a[1]);
            // The middle of each third of the segment.
            for t in [1.0 / 6.0, 0.5, 5.0 / 6.0] {
                let point = [0, 1].map(|axis| a[axis] + t * (b[axis] - a[axis]));
                error += step / 3.0 * (solution(point) - line.level()).abs();
            }
            length += step;
        }
    }
    error / length
}

fn grid(side: usize) -> Result<Grid<'static>> {
    let step = 1.0 / (side - 1) as f64;
    let values = nodes(side, 0.0).into_iter().map(solution).collect();
    Grid::from_vec(values, side, side)?.with_transform([0.0; 2], [step, 0.0], [0.0, step])
}

fn mesh(side: usize, jitter: f64) -> Result<Mesh> {
    let points = nodes(side, jitter);
    let values: Vec<f64> = points.iter().copied().map(solution).collect();
    Mesh::from_points(&points, &values)
}

fn with_gradients(side: usize, jitter: f64) -> Result<Mesh> {
    let gradients: Vec<_> = nodes(side, jitter).into_iter().map(gradient).collect();
    mesh(side, jitter)?.with_gradients(&gradients)
}

fn with_pde(side: usize, jitter: f64) -> Result<Mesh> {
    Ok(with_gradients(side, jitter)?.with_pde(residual))
}

/// A square lattice whose inner points are moved at random by up to `jitter` of a step.
fn nodes(side: usize, jitter: f64) -> Vec<Point> {
    let mut rng = fastrand::Rng::with_seed(side as u64);
    let mut place = |k: usize| {
        let is_on_border = k == 0 || k == side - 1;
        let shift = if is_on_border {
            0.0
        } else {
            jitter * (2.0 * rng.f64() - 1.0)
        };
        (k as f64 + shift) / (side - 1) as f64
    };
    (0..side * side)
        .map(|index| [place(index % side), place(index / side)])
        .collect()
}

fn bump(t: f64) -> f64 {
    (-(5.0 - 10.0 * t).powi(2) / 2.0).exp()
}

/// The paper's test function, on the unit square.
fn solution([x, y]: Point) -> f64 {
    bump(x) + 0.75 * bump(y) * (1.0 + bump(x))
}

fn gradient([x, y]: Point) -> [f64; 2] {
    [
        (50.0 - 100.0 * x) * bump(x) * (1.0 + 0.75 * bump(y)),
        (50.0 - 100.0 * y) * 0.75 * bump(y) * (1.0 + bump(x)),
    ]
}

/// Of the parabolic equation that the test function solves.
fn residual(jet: &Jet) -> f64 {
    let source = gradient([jet.x, jet.y])[1] + 100.0 * bump(jet.x) * (1.0 + 0.75 * bump(jet.y));
    jet.uy - jet.uxx - source + (50.0 - 100.0 * jet.x) * jet.ux
}
