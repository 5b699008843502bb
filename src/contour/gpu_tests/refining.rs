//! Formulas and smooth grids that the shaders refine, against the CPU and against closed forms.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::{assert_alike, compare, device, lines, random_grid, tiny_device};
use crate::contour::device::Device;
use crate::contour::{Backend, Comparison, Contourer};
use crate::extract::Interpolation;
use crate::field::{Field, Function, Grid};
use crate::formula::Formula;
use crate::geometry::Lines;
use crate::levels::Levels;
use crate::math::{Point, cross, lerp};
use crate::notice::NoticeKind;

const WAVES: &str = "cos(x) sin(y) + 0.1x";
const WAVE_LEVELS: [f64; 4] = [-0.8, -0.3, 0.2, 0.7];
/// The least share of the points that the shaders must place on an ordinary field.
const ORDINARY_SHARE: f64 = 0.9;

fn function(text: &str, [x, y]: [[f64; 2]; 2]) -> Function<'static> {
    Function::new(Formula::parse(text).unwrap(), x[0]..=x[1], y[0]..=y[1]).unwrap()
}

fn square(text: &str, half_side: f64) -> Function<'static> {
    function(text, [[-half_side, half_side]; 2])
}

fn share_from_shaders(lines: &Lines) -> f64 {
    lines.report().gpu_points as f64 / lines.points().len() as f64
}

/// Each processor is within the tolerance of the curves, and so within twice that of the other.
#[track_caller]
fn assert_refined_alike<'a>(
    device: &Device,
    contourer: Contourer,
    field: impl Into<Field<'a>>,
    levels: &[f64],
    tolerance: f64,
) -> Comparison {
    let field = field.into();
    let contourer = contourer.tolerance(tolerance);
    let found = compare(device, &contourer, field, levels);
    assert_alike(&found, 2.0 * tolerance, &format!("{field:?} {contourer:?}"));
    found
}

#[track_caller]
fn assert_shaders_did_the_work(found: &Comparison) {
    let share = share_from_shaders(&found.gpu);
    assert!(share >= ORDINARY_SHARE, "shaders placed {share}");
    let [left, whole] = [&found.gpu, &found.cpu].map(|lines| lines.report().cpu_evaluations);
    assert!(5 * left <= whole, "the CPU kept {left} of {whole}");
}

/// The vertices of all lines, and points along their chords, each with its level.
fn along_chords(lines: &Lines) -> Vec<(f64, Point)> {
    let mut found = Vec::new();
    for line in lines.iter() {
        for &[from, to] in line.points().array_windows() {
            for share in [0.0, 0.25, 0.5, 0.75] {
                found.push((line.level(), lerp(from, to, share)));
            }
        }
    }
    found
}

#[test]
fn shaders_do_the_work_on_a_formula_with_few_more_points_than_the_cpu() {
    let waves = square(WAVES, 4.0);
    let found = assert_refined_alike(
        &device(|_| {}),
        Contourer::new(),
        &waves,
        &WAVE_LEVELS,
        1e-3,
    );
    assert_shaders_did_the_work(&found);
    assert!(found.gpu.points().len() < 2 * found.cpu.points().len());
    assert!(found.gpu.report().evaluations > found.gpu.report().cpu_evaluations);
}

#[test]
fn circles_keep_the_tolerance_from_any_starting_grid() {
    let device = device(|_| {});
    let bowl = square("(x - 0.013)^2 + (y + 0.007)^2", 2.0);
    for (cells, tolerance) in [(1, 1e-2), (3, 5e-4), (40, 1e-3)] {
        let contourer = Contourer::new().cells(cells, cells).tolerance(tolerance);
        let found = lines(&device, &contourer, (&bowl).into(), &[0.01, 1.1, 3.3]).unwrap();
        assert_eq!(found.len(), 3);
        assert!(share_from_shaders(&found) > ORDINARY_SHARE, "{cells} cells");
        for (level, [x, y]) in along_chords(&found) {
            let error = ((x - 0.013).hypot(y + 0.007) - level.sqrt()).abs();
            assert!(error <= tolerance, "{error} off, from {cells} cells");
        }
    }
}

#[test]
fn the_size_place_and_units_of_a_domain_do_not_matter() {
    let device = device(|_| {});
    // The scale of each axis, the centre, and whether f32 can tell the points apart.
    for ([x_unit, y_unit], centre, suits_f32) in [
        ([1e-9, 1e-9], 0.0, true),
        ([1e12, 1e12], 0.0, true),
        ([1e-6, 1e5], 0.0, true),
        ([1.0, 1.0], 30.0, true),
        ([1.0, 1.0], 1e7, false),
        ([1e-45, 1e-45], 0.0, false),
        ([1e40, 1e40], 0.0, false),
    ] {
        let text = format!("((x - {centre})/{x_unit:e})^2 + ((y - {centre})/{y_unit:e})^2");
        let domain = [x_unit, y_unit].map(|unit| [centre - 2.0 * unit, centre + 2.1 * unit]);
        let bowl = function(&text, domain);
        let tolerance = 4e-3 * x_unit.max(y_unit);
        let found = assert_refined_alike(&device, Contourer::new(), &bowl, &[0.7, 2.3], tolerance);
        assert_eq!(share_from_shaders(&found.gpu) > 0.5, suits_f32, "{text}");
    }
}

#[test]
fn steep_flat_and_offset_values_agree() {
    let device = device(|_| {});
    let contourer = Contourer::new().cells(23, 19);
    for (scale, shift) in [
        (1e15, 0.0),
        (1e25, 0.0),
        (1e-20, 0.0),
        (1e-40, 0.0),
        (1.0, 1e6),
    ] {
        let waves = square(&format!("{scale:e} ({WAVES}) + {shift}"), 3.0);
        let levels = WAVE_LEVELS.map(|level| level * scale + shift);
        assert_refined_alike(&device, contourer.clone(), &waves, &levels, 5e-3);
    }
    let cliff = square("tanh(20(y - sin(x)))", 3.0);
    assert_refined_alike(&device, contourer, &cliff, &[-0.9, 0.1, 0.9], 5e-3);
}

#[test]
fn curves_through_round_numbers_stay_on_the_gpu() {
    let device = device(|_| {});
    for text in ["y = x", "x = 1", "y = 0", "y = x^2", "x^2 + y^2 = 25/4"] {
        let curve = square(text, 5.0);
        let found = assert_refined_alike(&device, Contourer::new(), &curve, &[0.0], 2e-3);
        assert!(share_from_shaders(&found.gpu) > ORDINARY_SHARE, "{text}");
    }
}

#[test]
fn curves_through_corners_and_along_sides_agree() {
    let device = device(|_| {});
    for text in [
        "y = x",
        "y = 0",
        "y = x^2",
        "y = 0.001 sin(9x)",
        "y = abs(x)",
    ] {
        let contourer = Contourer::new().cells(8, 8);
        assert_refined_alike(&device, contourer, &square(text, 4.0), &[0.0], 2e-3);
    }
}

#[test]
fn levels_far_closer_than_the_tolerance_never_cross() {
    let levels: Vec<f64> = (0..60).map(|step| 1.0 + 2e-3 * f64::from(step)).collect();
    let bowl = square("x^2 + y^2", 1.3);
    let contourer = Contourer::new().cells(5, 7).tolerance(0.05);
    let found = lines(&device(|_| {}), &contourer, (&bowl).into(), &levels).unwrap();
    assert_eq!(found.len(), levels.len());
    assert!(share_from_shaders(&found) > 0.3);
    for line in found.iter().filter(|line| line.level() > levels[0]) {
        let radius = |&[x, y]: &Point| x.hypot(y);
        let inner = found.iter().filter(|other| other.level() < line.level());
        let inner_points = inner.flat_map(|other| other.points().iter());
        // The innermost vertex of a ring is outside every vertex of those within it.
        let least = line.points().iter().map(radius).fold(f64::MAX, f64::min);
        assert!(inner_points.map(radius).all(|inner| inner < least));
    }
}

#[test]
fn a_formula_that_is_all_rounding_noise_is_handed_over_with_a_notice() {
    let noise = function(
        "y = x^3 - 3x^2 + 3x - 1",
        [[0.9999, 1.0001], [-1e-12, 1e-12]],
    );
    let found = lines(&device(|_| {}), &Contourer::new(), (&noise).into(), &[0.0]).unwrap();
    assert_eq!(found.report().gpu_points, 0);
    let notices = found.report().typed_notices();
    assert!(notices.iter().any(|n| n.kind() == NoticeKind::Substituted));
}

#[test]
fn a_long_formula_is_refined_in_the_shaders() {
    let terms: Vec<String> = (1..=40)
        .map(|k| format!("sin({k}x/20 + y/{k}.5)/{k}"))
        .collect();
    let sum = square(&terms.join(" + "), 3.0);
    let contourer = Contourer::new().cells(13, 11);
    let found = assert_refined_alike(&device(|_| {}), contourer, &sum, &[-0.4, 0.9], 5e-3);
    assert_shaders_did_the_work(&found);
}

#[test]
fn true_crossings_are_reported_and_near_misses_are_joined_rightly() {
    let device = device(|_| {});
    let saddle = square("(x - 0.31)^2 - (y + 0.17)^2", 2.0);
    let crossing = lines(&device, &Contourer::new(), (&saddle).into(), &[0.0]).unwrap();
    assert!(!crossing.report().unresolved.is_empty());
    for level in [-1e-13, 1e-13] {
        let found = lines(&device, &Contourer::new(), (&saddle).into(), &[level]).unwrap();
        assert!(found.report().unresolved.is_empty());
        // Above the saddle, each branch keeps to one side of it in x. Below, each passes it.
        let passes = |points: &[Point]| (points[0][0] < 0.31) != (points.last().unwrap()[0] < 0.31);
        assert!(
            found
                .iter()
                .all(|line| passes(line.points()) == (level < 0.0))
        );
    }
}

#[test]
fn shaders_place_most_points_of_curves_that_cross_often() {
    let lace = square("sin(x^2 + y^2) = cos(x y)", 5.0);
    let found = lines(&device(|_| {}), &Contourer::new(), (&lace).into(), &[0.0]).unwrap();
    let share = share_from_shaders(&found);
    assert!(share >= ORDINARY_SHARE, "shaders placed {share}");
    // The curves are the ellipses on which x^2 + y^2 +- xy is a quarter turn past a whole one.
    let tolerance = 1e-4 * lace.bounds().diagonal();
    for (_, [x, y]) in along_chords(&found) {
        let distance = |sign: f64| {
            let turns = (x * x + y * y + sign * x * y) / TAU - 0.25;
            TAU * (turns - turns.round()).abs() / (2.0 * x + sign * y).hypot(2.0 * y + sign * x)
        };
        assert!(
            distance(1.0).min(distance(-1.0)) <= tolerance,
            "at {x}, {y}"
        );
    }
}

fn hills(rng: &mut Rng, [width, height]: [usize; 2], offset: f64) -> Vec<f64> {
    let phase = rng.f64();
    let sample = |index: usize| {
        let [x, y] = [index % width, index / width].map(|at| at as f64);
        offset + (0.5 * x + phase).sin() * (0.4 * y).cos() + 0.2 * rng.f64()
    };
    (0..width * height).map(sample).collect()
}

fn signed_area(ring: &[Point]) -> f64 {
    ring.array_windows().map(|&[a, b]| cross(a, b) / 2.0).sum()
}

const SMOOTH: [Interpolation; 2] = [Interpolation::Bilinear, Interpolation::Cubic];

#[test]
fn shaders_do_the_work_on_smooth_grids_whatever_their_offset() {
    let device = device(|_| {});
    let mut rng = Rng::with_seed(1);
    for interpolation in SMOOTH.into_iter().chain([Interpolation::Quintic]) {
        for offset in [0.0, 1e8] {
            let grid = Grid::from_vec(hills(&mut rng, [17, 13], offset), 17, 13).unwrap();
            let contourer = Contourer::new().interpolation(interpolation);
            let levels = WAVE_LEVELS.map(|level| level + offset);
            let found = assert_refined_alike(&device, contourer, &grid, &levels, 0.02);
            if interpolation == Interpolation::Quintic {
                // Its bounds are the widest, and each cell given up is 4% of so small a grid.
                assert!(share_from_shaders(&found.gpu) > 0.75);
            } else {
                assert_shaders_did_the_work(&found);
            }
            assert_eq!(found.gpu.report().notices, found.cpu.report().notices);
        }
    }
}

#[test]
fn smooth_grids_agree_with_holes_on_uneven_and_mirrored_axes() {
    let device = device(|_| {});
    let mut rng = Rng::with_seed(2);
    for interpolation in SMOOTH {
        let mut values = hills(&mut rng, [23, 19], 0.0);
        for hole in [0, 47, 48, 70, 71, 200, 333] {
            values[hole] = f64::NAN;
        }
        let x: Vec<f64> = (0..23).map(|k| 5e5 + f64::from(k).powf(1.3)).collect();
        let y: Vec<f64> = (0..19).map(|k| -f64::from(k).powf(0.8)).collect();
        let grid = Grid::from_vec(values, 23, 19).unwrap();
        let grid = grid.with_axes(&x, &y).unwrap();
        let contourer = Contourer::new().interpolation(interpolation);
        let found = assert_refined_alike(&device, contourer, &grid, &WAVE_LEVELS, 0.02);
        assert!(share_from_shaders(&found.gpu) > 0.6);
    }
}

#[test]
fn the_bands_of_a_rough_grid_with_ties_and_holes_have_the_cpus_areas() {
    let grid = random_grid([14, 12], |rng| match rng.u8(..30) {
        0 => f64::NAN,
        1..6 => rng.u8(..4).into(),
        _ => 4.0 * rng.f64(),
    });
    let levels = Levels::list([1.0, 2.0, 2.7]);
    for interpolation in SMOOTH {
        let contourer = Contourer::new().interpolation(interpolation);
        let areas = [Backend::Gpu, Backend::Cpu].map(|backend| {
            let bands = contourer.clone().backend(backend).bands(&grid, &levels);
            let mut areas = [0.0; 4];
            for polygon in bands.unwrap().iter() {
                areas[polygon.band()] += polygon.rings().map(signed_area).sum::<f64>();
            }
            areas
        });
        for (on_gpu, on_cpu) in areas[0].into_iter().zip(areas[1]) {
            assert!((on_gpu - on_cpu).abs() < 0.1, "{areas:?}");
        }
    }
}

#[test]
fn tiny_limits_refine_in_many_tiles_without_losing_anything() {
    let device = tiny_device();
    let contourer = Contourer::new().cells(11, 9);
    let found = assert_refined_alike(&device, contourer, &square(WAVES, 3.0), &WAVE_LEVELS, 5e-3);
    assert!(found.gpu.report().gpu_points > 0);

    let grid = random_grid([9, 11], Rng::f64);
    let contourer = Contourer::new().interpolation(Interpolation::Cubic);
    assert_refined_alike(&device, contourer, &grid, &[0.3, 0.6], 0.02);
}
