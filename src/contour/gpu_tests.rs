//! The shaders against the CPU reference. These fail, and are not skipped, with no adapter.

mod grid_options;
mod refining;
mod whole_lines;

use std::collections::HashSet;
use std::sync::Arc;

use fastrand::Rng;

use super::device::Device;
use super::pipeline::{Goal, Request};
use super::results::Wanted;
use super::{Comparison, Contourer};
use crate::error::{Error, Result};
use crate::extract::gpu::probes;
use crate::extract::{CellTest, Refine, Saddle, Split};
use crate::field::{EvaluationCounter, Field, Function, Grid, Mesh};
use crate::formula::Formula;
use crate::formula::tests::every_function;
use crate::geometry::{Lines, ShapeKind};
use crate::gpu::{Gpu, instance, ranked_adapters};

/// The most that a crossing may be off, in a cell whose sides are 1.
const CELL_ERROR: f64 = 1e-3;

/// A device of the test's own, which it may limit or break.
pub(crate) fn device(change: impl FnOnce(&mut Gpu)) -> Device {
    let adapters = ranked_adapters(&instance());
    let adapter = adapters
        .first()
        .expect("a GPU adapter is needed; .ci/test installs a software one");
    let mut gpu = Gpu::open(adapter).unwrap();
    change(&mut gpu);
    Device {
        gpu: Some(Arc::new(gpu)),
        ..Device::default()
    }
}

fn tiny_device() -> Device {
    device(|gpu| {
        gpu.limits.tile_cells = 13;
        gpu.limits.binding_bytes = 2048;
        gpu.limits.first_output_bytes = 64;
    })
}

fn lines(device: &Device, contourer: &Contourer, field: Field, levels: &[f64]) -> Result<Lines> {
    let request = Request {
        field,
        levels,
        contourer,
        device,
        evaluations: &EvaluationCounter::default(),
        goal: Goal::Shapes(ShapeKind::Lines),
    };
    let (shapes, report) = request.trace()?.into_shapes(Wanted::All(ShapeKind::Lines));
    Ok(Lines::new(shapes, levels.to_vec(), report))
}

fn compare<'a>(
    device: &Device,
    contourer: &Contourer,
    field: impl Into<Field<'a>>,
    levels: &[f64],
) -> Comparison {
    let field = field.into();
    let gpu = lines(device, contourer, field, levels).unwrap();
    let cpu = lines(&Device::default(), contourer, field, levels).unwrap();
    assert!(gpu.report().adapter.is_some());
    assert!(!cpu.is_empty());
    Comparison::new(gpu, cpu, 0.0)
}

#[track_caller]
fn assert_alike(found: &Comparison, allowed_distance: f64, case: &str) {
    assert_eq!(found.mismatches, [], "{case}");
    let distance = found.distance;
    assert!(distance < allowed_distance, "{case}: {distance} apart");
}

/// Agreement would mean little if the CPU had made both sides.
#[track_caller]
fn assert_left_to_cpu(found: &Comparison, allowed_share: f64, case: &str) {
    let report = found.gpu.report();
    let share = report.troublesome_cells as f64 / report.cells as f64;
    assert!(share < allowed_share, "{case}: the CPU took {share}");
}

fn random_values(count: usize, mut value: impl FnMut(&mut Rng) -> f64) -> Vec<f64> {
    let mut rng = Rng::with_seed(count as u64);
    (0..count).map(|_| value(&mut rng)).collect()
}

fn random_grid([width, height]: [usize; 2], value: impl FnMut(&mut Rng) -> f64) -> Grid<'static> {
    Grid::from_vec(random_values(width * height, value), width, height).unwrap()
}

/// Random samples from 0 to 4, of the kinds that take different ways through the shaders.
#[derive(Clone, Copy, Debug)]
enum Noise {
    Singles,
    Doubles,
    TiesAndHoles,
    /// Some are the least f32, as an undeclared nodata value often is.
    Outliers,
}

impl Noise {
    const ALL: [Self; 4] = [
        Self::Singles,
        Self::Doubles,
        Self::TiesAndHoles,
        Self::Outliers,
    ];
    const LEVELS: [f64; 3] = [1.0, 2.0, 2.7];

    fn sample(self, rng: &mut Rng) -> f64 {
        match self {
            Self::TiesAndHoles if rng.u8(..10) == 0 => f64::NAN,
            Self::TiesAndHoles => rng.u8(..5).into(),
            Self::Outliers if rng.u8(..40) == 0 => f32::MIN.into(),
            Self::Outliers | Self::Singles => (4.0 * rng.f32()).into(),
            Self::Doubles => 4.0 * rng.f64(),
        }
    }

    fn share_left_to_cpu(self) -> f64 {
        match self {
            Self::Singles | Self::Doubles => 0.02,
            Self::TiesAndHoles => 0.4,
            Self::Outliers => 0.3,
        }
    }
}

fn every_cell_rule() -> [Contourer; 4] {
    [
        Contourer::new(),
        Contourer::new().saddle(Saddle::Asymptote),
        Contourer::new().split(Split::Two),
        Contourer::new().split(Split::Four),
    ]
}

#[test]
fn grids_agree_under_every_rule_with_holes_ties_and_odd_sizes() {
    let device = device(|_| {});
    for contourer in every_cell_rule() {
        for noise in Noise::ALL {
            for size in [[2, 19], [65, 17], [67, 35]] {
                let grid = random_grid(size, |rng| noise.sample(rng));
                let found = compare(&device, &contourer, &grid, &Noise::LEVELS);
                let case = format!("{contourer:?}, {noise:?}, {size:?}");
                assert_alike(&found, CELL_ERROR, &case);
                assert_left_to_cpu(&found, noise.share_left_to_cpu(), &case);
            }
        }
    }
}

#[test]
fn the_report_counts_only_the_points_that_shaders_placed() {
    let device = device(|_| {});
    let share_from_shaders = |noise: Noise| {
        let grid = random_grid([40, 40], |rng| noise.sample(rng));
        let found = compare(&device, &Contourer::new(), &grid, &[1.3]);
        assert_eq!(found.cpu.report().gpu_points, 0);
        found.gpu.report().gpu_points as f64 / found.gpu.points().len() as f64
    };
    assert!((0.99..=1.0).contains(&share_from_shaders(Noise::Singles)));
    assert!((0.5..0.99).contains(&share_from_shaders(Noise::Outliers)));
}

#[test]
fn offset_and_tiny_values_stay_on_the_gpu() {
    let device = device(|_| {});
    for (scale, shift) in [(1e-200, 0.0), (1.0, 1e9), (1e300, 0.0)] {
        let grid = random_grid([30, 30], |rng| rng.f64() * scale + shift);
        let found = compare(&device, &Contourer::new(), &grid, &[0.5 * scale + shift]);
        let case = format!("{scale:e} z + {shift:e}");
        assert_alike(&found, CELL_ERROR, &case);
        assert_left_to_cpu(&found, 0.02, &case);
    }
}

#[test]
fn tiny_limits_tile_and_overflow_without_losing_anything() {
    let values = random_values(41 * 29, Rng::f64);
    let grid = Grid::new(&values, 41, 29).unwrap();
    let coordinates = random_values(2 * 300, Rng::f64);
    let mesh = Mesh::from_points(coordinates.as_chunks::<2>().0, &values[..300]).unwrap();
    let formula = Formula::parse("sin(3x) cos(2y)").unwrap();
    let function = Function::new(formula, -2.0..=2.0, -2.0..=2.0).unwrap();

    let device = tiny_device();
    let tolerance = 0.02;
    let contourer = Contourer::new().cells(40, 40).tolerance(tolerance);
    for field in [
        Field::from(&grid),
        Field::from(&mesh),
        Field::from(&function),
    ] {
        let found = compare(&device, &contourer, field, &[0.2, 0.4, 0.6, 0.8]);
        assert_alike(&found, 2.0 * tolerance, &format!("{field:?}"));
    }
}

#[test]
fn a_cell_with_more_segments_than_a_buffer_holds_is_an_error() {
    let grid = random_grid([41, 29], Rng::f64);
    let levels: Vec<f64> = (1..1000).map(|step| f64::from(step) / 1000.0).collect();
    let outcome = lines(&tiny_device(), &Contourer::new(), (&grid).into(), &levels);
    assert!(matches!(outcome, Err(Error::Gpu(_))));
}

#[test]
fn the_hybrid_agrees_with_the_cpu_on_every_function() {
    let device = device(|_| {});
    let tolerance = 0.01;
    let contourer = Contourer::new().cells(96, 96).tolerance(tolerance);
    let mut tested = HashSet::new();
    for text in every_function() {
        let formula = Formula::parse(&format!("({text}) + 0.37y + 0.11x")).unwrap();
        // Two names for one function need one test.
        let ([tape, _], _) = formula.tapes();
        if !tested.insert(tape.clone()) {
            continue;
        }
        let function = Function::new(formula, -2.1..=2.3, -1.9..=2.2).unwrap();
        let found = compare(&device, &contourer, &function, &[-0.43, 0.61, 1.37, 2.29]);
        let distance = found.distance;
        assert!(distance < 2.0 * tolerance, "{text}: {distance} apart");
        // The CPU takes the cells on a jump and those beside them, and `mod` jumps endlessly.
        let allowed_share = if text.starts_with("mod") { 0.45 } else { 0.35 };
        assert_left_to_cpu(&found, allowed_share, &text);
    }
}

#[test]
fn each_published_test_gives_the_same_curves_on_both_processors() {
    use CellTest::{
        Center, CenterStrict, Curvature, Depth, Edge, Laplacian, Midpoint, SecondOrder,
    };

    let device = device(|_| {});
    let formula = Formula::parse("x^3 - 2x y + y^2").unwrap();
    let function = Function::new(formula, -2.1..=2.3, -1.9..=2.2).unwrap();
    for test in [
        Depth,
        Curvature,
        Laplacian,
        Center,
        CenterStrict,
        Midpoint,
        Edge,
        SecondOrder,
    ] {
        let refine = Refine::Tests(vec![test]);
        let contourer = Contourer::new().cells(12, 12).refine(refine);
        let found = compare(&device, &contourer, &function, &[-0.11, 0.61]);
        // The shaders only estimate a test, so the two may refine different starting cells.
        let cell_side = 4.1 / 12.0;
        assert_alike(&found, cell_side, &format!("{test:?}"));
    }
}

#[test]
fn an_unrefined_formula_agrees_and_a_new_parameter_compiles_nothing() {
    let device = device(|_| {});
    let contourer = Contourer::new().cells(50, 31).refine(Refine::None);
    let text = "sqrt(9 - x^2 - y^2) cos(a x) + y^b";
    let mut formula = Formula::with_parameters(text, &[("a", 1.0), ("b", 2.0)]).unwrap();
    for a in [0.7, 2.3] {
        formula.set_parameter("a", a).unwrap();
        let function = Function::new(formula.clone(), -4.0..=4.0, -3.5..=3.5).unwrap();
        let found = compare(&device, &contourer, &function, &[0.5, 2.5]);
        assert_alike(&found, 1e-4, &format!("a = {a}"));
    }
    assert_eq!(probes::formulas_compiled(&device.gpu.unwrap()), 1);
}

#[test]
fn the_comparison_notices_a_broken_shader() {
    let grid = random_grid([30, 30], |rng| rng.f32().into());
    let with_fault = |right: &str, wrong: &str| {
        let device = device(|gpu| probes::plant_fault(gpu, right, wrong));
        compare(&device, &Contourer::new(), &grid, &[0.5])
    };
    let wrong_saddles = with_fault("centre_band > level", "centre_band <= level");
    assert!(!wrong_saddles.mismatches.is_empty());
    let wrong_crossings = with_fault("level.high - start", "0.99 * level.high - start");
    assert!(wrong_crossings.distance > CELL_ERROR);
}

#[test]
fn a_lost_device_is_an_error() {
    let device = device(|gpu| gpu.device.destroy());
    let grid = Grid::new(&[0, 1, 0, 1], 2, 2).unwrap();
    let outcome = lines(&device, &Contourer::new(), (&grid).into(), &[0.5]);
    assert!(matches!(outcome, Err(Error::Gpu(_))));
}

#[test]
fn the_first_listed_adapter_does_the_work() {
    let grid = Grid::new(&[0, 1, 0, 1], 2, 2).unwrap();
    let contourer = Contourer::new().backend(super::Backend::Gpu);
    let lines = contourer.lines(&grid, &crate::Levels::list([0.5])).unwrap();
    let first = crate::adapters().remove(0);
    assert_eq!(lines.report().adapter, Some(first.name));
}
