//! Repeats Tables 1 to 4 of Moghaddam and Enright (2007), and prints the table in `docs/methods.md`.

use isopleth::{Contourer, Field, Grid, Interpolation, Jet, Levels, Mesh, Result, Trace};

const SIDES: [usize; 3] = [30, 40, 50];

fn bump(t: f64) -> f64 {
    (-(5.0 - 10.0 * t).powi(2) / 2.0).exp()
}

fn solution([x, y]: [f64; 2]) -> f64 {
    bump(x) + 0.75 * bump(y) * (1.0 + bump(x))
}

fn gradient([x, y]: [f64; 2]) -> [f64; 2] {
    [
        (50.0 - 100.0 * x) * bump(x) * (1.0 + 0.75 * bump(y)),
        (50.0 - 100.0 * y) * 0.75 * bump(y) * (1.0 + bump(x)),
    ]
}

fn residual(jet: &Jet) -> f64 {
    let source = gradient([jet.x, jet.y])[1] + 100.0 * bump(jet.x) * (1.0 + 0.75 * bump(jet.y));
    jet.uy - jet.uxx - source + (50.0 - 100.0 * jet.x) * jet.ux
}

/// A square lattice whose inner points are moved at random by up to `jitter` of a step.
fn nodes(side: usize, jitter: f64) -> Vec<[f64; 2]> {
    let mut rng = fastrand::Rng::with_seed(side as u64);
    let mut place = |k: usize| {
        let shift = if k == 0 || k == side - 1 {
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

/// The mean of |u - level| along the lines, weighted by length, and the time taken.
fn measure<'a>(contourer: Contourer, field: impl Into<Field<'a>>) -> Result<String> {
    let levels = Levels::list((1..=10).map(|k| 2.5 * f64::from(k) / 11.0));
    let lines = contourer.lines(field, &levels)?;
    let (mut error, mut length) = (0.0, 0.0);
    for line in lines.iter() {
        for &[a, b] in line.points().array_windows() {
            let step = (b[0] - a[0]).hypot(b[1] - a[1]);
            for t in [1.0 / 6.0, 0.5, 5.0 / 6.0] {
                error += step / 3.0
                    * (solution([0, 1].map(|k| a[k] + t * (b[k] - a[k]))) - line.level()).abs();
            }
            length += step;
        }
    }
    Ok(format!(
        "{:.2e} ({:.1} ms)",
        error / length,
        lines.report().contour_time.as_secs_f64() * 1e3
    ))
}

fn row(name: &str, cell: impl Fn(usize) -> Result<String>) -> Result<()> {
    println!(
        "| {name} | {} |",
        SIDES
            .into_iter()
            .map(cell)
            .collect::<Result<Vec<_>>>()?
            .join(" | ")
    );
    Ok(())
}

fn main() -> Result<()> {
    let surface = |interpolation| {
        Contourer::new()
            .interpolation(interpolation)
            .tolerance(2e-8)
    };
    let values = |points: &[[f64; 2]]| points.iter().copied().map(solution).collect::<Vec<_>>();
    let plain =
        |side, jitter| Mesh::from_points(&nodes(side, jitter), &values(&nodes(side, jitter)));
    let sloped = |side, jitter| {
        plain(side, jitter)?.with_gradients(
            &nodes(side, jitter)
                .into_iter()
                .map(gradient)
                .collect::<Vec<_>>(),
        )
    };
    println!("| Data and method | 900 points | 1,600 | 2,500 |\n|---|--:|--:|--:|");
    for interpolation in [
        Interpolation::Linear,
        Interpolation::Bilinear,
        Interpolation::Cubic,
        Interpolation::Quintic,
    ] {
        row(&format!("Grid, values, {interpolation:?}"), |side| {
            let step = 1.0 / (side - 1) as f64;
            let grid = Grid::from_vec(values(&nodes(side, 0.0)), side, side)?;
            measure(
                surface(interpolation),
                &grid.with_transform([0.0; 2], [step, 0.0], [0.0, step])?,
            )
        })?;
    }
    let cubic = || surface(Interpolation::Cubic);
    row("Grid's triangles, PDE", |side| {
        measure(cubic(), &sloped(side, 0.0)?.with_pde(residual))
    })?;
    row("Mesh, values, Linear", |side| {
        measure(Contourer::new(), &plain(side, 0.35)?)
    })?;
    row("Mesh, values, Cubic", |side| {
        measure(cubic(), &plain(side, 0.35)?)
    })?;
    row("Mesh, gradients", |side| {
        measure(cubic(), &sloped(side, 0.35)?)
    })?;
    for trace in [Trace::Intercept, Trace::Sode, Trace::Odea, Trace::Aodea] {
        row(&format!("Mesh, PDE, {trace:?}"), |side| {
            measure(
                cubic().trace(trace),
                &sloped(side, 0.35)?.with_pde(residual),
            )
        })?;
    }
    Ok(())
}
