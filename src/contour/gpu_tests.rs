//! The shaders against the CPU reference. These fail, and are not skipped, where there is no adapter.

use std::sync::Arc;

use super::Comparison;
use super::device::Device;
use super::pipeline::{Goal, Request};
use super::results::Wanted;
use crate::extract::gpu::{pipelines::Pipelines, wgsl};
use crate::field::{EvaluationCounter, Field};
use crate::formula::tests::every_function;
use crate::geometry::ShapeKind;
use crate::gpu::{Gpu, instance, ranked_adapters};
use crate::{
    Contourer, Error, Formula, Function, Grid, Lines, Mesh, Refine, Result, Saddle, Split,
};

/// A device of the test's own, which it may limit or break.
pub(crate) fn device(change: impl FnOnce(&mut Gpu)) -> Device {
    let mut gpu = Gpu::open(
        ranked_adapters(&instance())
            .first()
            .expect("a GPU adapter is needed; .ci/test installs a software one"),
    )
    .unwrap();
    change(&mut gpu);
    Device {
        gpu: Some(Arc::new(gpu)),
        ..Device::default()
    }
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

/// How the GPU's lines differ from the CPU's, and the share of cells that it left to the CPU.
fn difference<'a>(
    device: &Device,
    contourer: &Contourer,
    field: impl Into<Field<'a>>,
    levels: &[f64],
) -> (Comparison, f64) {
    let field = field.into();
    let [gpu, cpu] =
        [device, &Device::default()].map(|device| lines(device, contourer, field, levels).unwrap());
    assert!(gpu.report().adapter.is_some() && !cpu.is_empty());
    let left = gpu.report().troublesome_cells as f64 / gpu.report().cells as f64;
    (Comparison::new(gpu, cpu, 0.0), left)
}

fn random(
    width: usize,
    height: usize,
    mut value: impl FnMut(&mut fastrand::Rng) -> f64,
) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed((width * height) as u64);
    (0..width * height).map(|_| value(&mut rng)).collect()
}

#[test]
fn grids_agree_under_every_rule_with_holes_ties_and_odd_sizes() {
    let (device, plain) = (device(|_| {}), Contourer::new());
    let rules = [
        plain.clone(),
        plain.clone().saddle(Saddle::Asymptote),
        plain.clone().split(Split::Two),
        plain.split(Split::Four),
    ];
    let kinds: [fn(&mut fastrand::Rng) -> f64; 4] = [
        |rng| f64::from(4.0 * rng.f32()),
        |rng| 4.0 * rng.f64(),
        |rng| {
            if rng.u8(..10) == 0 {
                f64::NAN
            } else {
                f64::from(rng.u8(..5))
            }
        },
        |rng| {
            if rng.u8(..40) == 0 {
                f64::from(f32::MIN)
            } else {
                f64::from(4.0 * rng.f32())
            }
        },
    ];
    for (contourer, (kind, value)) in rules
        .iter()
        .flat_map(|rule| kinds.into_iter().enumerate().map(move |kind| (rule, kind)))
    {
        for (width, height) in [(2, 19), (65, 17), (67, 35)] {
            let grid = Grid::from_vec(random(width, height, value), width, height).unwrap();
            let (found, left) = difference(&device, contourer, &grid, &[1.0, 2.0, 2.7]);
            assert!(
                found.mismatches.is_empty()
                    && found.distance < 1e-3
                    && left < [0.02, 0.02, 0.4, 0.3][kind],
                "{contourer:?} {kind}: {found:?} {left}"
            );
        }
    }
}

#[test]
fn offset_and_tiny_values_stay_on_the_gpu() {
    let device = device(|_| {});
    for (scale, shift) in [(1e-200, 0.0), (1.0, 1e9), (1e300, 0.0)] {
        let grid = Grid::from_vec(random(30, 30, |rng| rng.f64() * scale + shift), 30, 30).unwrap();
        let (found, left) = difference(&device, &Contourer::new(), &grid, &[0.5 * scale + shift]);
        assert!(
            found.mismatches.is_empty() && found.distance < 1e-3 && left < 0.02,
            "{found:?} {left}"
        );
    }
}

#[test]
fn tiny_limits_tile_and_overflow_without_losing_anything() {
    let device = device(|gpu| {
        gpu.limits.tile_cells = 13;
        gpu.limits.binding_bytes = 2048;
        gpu.limits.first_output_bytes = 64;
    });
    let (values, levels) = (random(41, 29, |rng| rng.f64()), [0.2, 0.4, 0.6, 0.8]);
    let points: Vec<[f64; 2]> = random(2, 300, |rng| rng.f64()).as_chunks().0.to_vec();
    let (grid, mesh) = (
        Grid::new(&values, 41, 29).unwrap(),
        Mesh::from_points(&points, &values[..300]).unwrap(),
    );
    let function =
        Function::new("sin(3x) cos(2y)".parse().unwrap(), -2.0..=2.0, -2.0..=2.0).unwrap();
    for field in [
        Field::from(&grid),
        Field::from(&mesh),
        Field::from(&function),
    ] {
        let (found, _) = difference(
            &device,
            &Contourer::new().cells(40, 40).tolerance(0.02),
            field,
            &levels,
        );
        assert!(
            found.mismatches.is_empty() && found.distance < 0.04,
            "{field:?}: {found:?}"
        );
    }
    let dense: Vec<f64> = (1..1000).map(|k| f64::from(k) / 1000.0).collect();
    assert!(matches!(
        lines(&device, &Contourer::new(), (&grid).into(), &dense),
        Err(Error::Gpu(_))
    ));
}

#[test]
fn the_hybrid_agrees_with_the_cpu_on_every_function() {
    let device = device(|_| {});
    let mut compiled = std::collections::HashSet::new();
    for text in every_function() {
        let formula = Formula::parse(&format!("({text}) + 0.37y + 0.11x")).unwrap();
        // Two names for one function need one test.
        if compiled.insert(formula.tapes().0[0].clone()) {
            let function = Function::new(formula, -2.1..=2.3, -1.9..=2.2).unwrap();
            let (found, left) = difference(
                &device,
                &Contourer::new().cells(96, 96).tolerance(0.01),
                &function,
                &[-0.43, 0.61, 1.37, 2.29],
            );
            assert!(
                found.distance < 0.02 && left < 0.35,
                "{text}: {found:?} {left}"
            );
        }
    }
}

#[test]
fn an_unrefined_formula_agrees_and_a_new_parameter_compiles_nothing() {
    let (device, contourer) = (
        device(|_| {}),
        Contourer::new().cells(50, 31).refine(Refine::None),
    );
    let mut formula = Formula::with_parameters(
        "sqrt(9 - x^2 - y^2) cos(a x) + y^b",
        &[("a", 1.0), ("b", 2.0)],
    )
    .unwrap();
    for a in [0.7, 2.3] {
        formula.set_parameter("a", a).unwrap();
        let (found, _) = difference(
            &device,
            &contourer,
            &Function::new(formula.clone(), -4.0..=4.0, -3.5..=3.5).unwrap(),
            &[0.5, 2.5],
        );
        assert!(
            found.mismatches.is_empty() && found.distance < 1e-4,
            "{found:?}"
        );
    }
    assert_eq!(Pipelines::of(&device.gpu.unwrap()).formulas_compiled(), 1);
}

#[test]
fn the_comparison_notices_a_broken_shader() {
    let grid = Grid::from_vec(random(30, 30, |rng| rng.f32().into()), 30, 30).unwrap();
    let broken = |right: &str, wrong: &str| {
        assert!(wgsl::sample_stages().contains(right));
        difference(
            &device(|gpu| {
                Pipelines::of(gpu)
                    .replace_sample_stages(&wgsl::sample_stages().replace(right, wrong))
            }),
            &Contourer::new(),
            &grid,
            &[0.5],
        )
        .0
    };
    assert!(
        !broken(
            "select(3u, 1u, bands[4] > level)",
            "select(1u, 3u, bands[4] > level)"
        )
        .mismatches
        .is_empty()
    );
    assert!(broken("clamp(level.high - z[a]", "clamp(0.99 * level.high - z[a]").distance > 1e-3);
}

#[test]
fn a_lost_device_is_an_error() {
    let (device, grid) = (
        device(|gpu| gpu.device.destroy()),
        Grid::new(&[0, 1, 0, 1], 2, 2).unwrap(),
    );
    assert!(matches!(
        lines(&device, &Contourer::new(), (&grid).into(), &[0.5]),
        Err(Error::Gpu(_))
    ));
}
