//! What the host adds to the shaders' square cells: curvilinear positions, masks, the other tie
//! rule, and blocks. Each is held to the CPU's lines, and to the areas of its bands.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::{CELL_ERROR, Noise, assert_alike, compare, every_cell_rule};
use super::{random_grid, random_values, tiny_device};
use crate::contour::{Backend, Comparison, Contourer, Ties};
use crate::extract::Split;
use crate::field::Grid;
use crate::geometry::{Bands, Lines};
use crate::levels::Levels;
use crate::math::{Point, cross};
use crate::notice::NoticeKind;

const WIDTH: usize = 17;
const HEIGHT: usize = 12;
const SIZE: [usize; 2] = [WIDTH, HEIGHT];
/// The most that a band's area may be off. A cell's is about 1, so none can be lost.
const AREA_ERROR: f64 = 1e-3;

fn levels() -> Levels {
    Levels::list(Noise::LEVELS)
}

fn on(backend: Backend, contourer: &Contourer) -> Contourer {
    contourer.clone().backend(backend)
}

/// Positive if it runs counter-clockwise.
fn ring_area(ring: &[Point]) -> f64 {
    let twice: f64 = ring.windows(2).map(|side| cross(side[0], side[1])).sum();
    twice / 2.0
}

fn band_areas(bands: &Bands) -> Vec<f64> {
    let mut areas = vec![0.0; bands.levels().len() + 1];
    for polygon in bands.iter() {
        areas[polygon.band()] += polygon.rings().map(ring_area).sum::<f64>();
    }
    areas
}

#[track_caller]
fn assert_lines_alike(gpu: Lines, cpu: Lines, case: &str) {
    assert!(gpu.report().adapter.is_some(), "{case}");
    assert!(
        gpu.report().troublesome_cells < gpu.report().cells,
        "{case}"
    );
    assert!(!cpu.is_empty(), "{case}");
    assert_eq!(gpu.report().notices, cpu.report().notices, "{case}");
    assert_alike(&Comparison::new(gpu, cpu, 0.0), CELL_ERROR, case);
}

#[track_caller]
fn assert_bands_alike(gpu: &Bands, cpu: &Bands, case: &str) {
    assert_eq!(gpu.report().notices, cpu.report().notices, "{case}");
    for (found, expected) in band_areas(gpu).into_iter().zip(band_areas(cpu)) {
        let error = (found - expected).abs();
        assert!(error < AREA_ERROR, "{case}: {found}, not {expected}");
    }
}

/// Each rule for cells, as it is, with no corner triangles, and with the other tie rule.
fn every_option() -> Vec<Contourer> {
    let variants = |rule: Contourer| {
        let whole_holes = rule.clone().corner_triangles(false);
        let ties_below = rule.clone().ties(Ties::Below);
        [rule, whole_holes, ties_below]
    };
    every_cell_rule().into_iter().flat_map(variants).collect()
}

/// A curvilinear grid is split in two by way of a mesh, and a mesh that folds is refused.
fn options_that_allow_folds() -> Vec<Contourer> {
    let mut options = every_option();
    options.retain(|contourer| contourer.method.split != Some(Split::Two));
    options
}

fn assert_processors_agree<'a>(grid_of: impl Fn(Noise) -> Grid<'a>) {
    assert_agree_under(&every_option(), grid_of);
}

/// Compares the processors on the grid that is made for each kind of noise.
fn assert_agree_under<'a>(options: &[Contourer], grid_of: impl Fn(Noise) -> Grid<'a>) {
    for noise in [Noise::Singles, Noise::Doubles, Noise::TiesAndHoles] {
        let grid = grid_of(noise);
        for contourer in options {
            let case = format!("{noise:?}, {contourer:?}");
            let both = [Backend::Gpu, Backend::Cpu].map(|backend| on(backend, contourer));
            let [gpu, cpu] = both
                .each_ref()
                .map(|on| on.lines(&grid, &levels()).unwrap());
            assert_lines_alike(gpu, cpu, &case);
            let [gpu, cpu] = both.map(|on| on.bands(&grid, &levels()).unwrap());
            assert_bands_alike(&gpu, &cpu, &case);
        }
    }
}

fn noisy(noise: Noise) -> Grid<'static> {
    random_grid(SIZE, |rng| noise.sample(rng))
}

/// Gives each sample the position of its column and row.
fn placed<'a>(grid: Grid<'a>, position: impl Fn(usize, usize) -> Point) -> Grid<'a> {
    let points = (0..WIDTH * HEIGHT).map(|index| position(index % WIDTH, index / WIDTH));
    let (x, y): (Vec<f64>, Vec<f64>) = points.map(|[x, y]| (x, y)).unzip();
    grid.with_coordinates(&x, &y).unwrap()
}

fn wavy(column: usize, row: usize) -> Point {
    let [x, y] = [column as f64, row as f64];
    [x + 0.4 * (0.7 * y).sin(), y + 0.4 * (0.5 * x).cos()]
}

/// Squares, with one sample in nine moved by `step`.
fn dented(step: Point) -> impl Fn(usize, usize) -> Point {
    move |column, row| {
        let share = f64::from(column % 3 == 1 && row % 3 == 1);
        [
            column as f64 + share * step[0],
            row as f64 + share * step[1],
        ]
    }
}

/// Takes a corner past the diagonal of the cell beyond it.
const TO_CONCAVE: Point = [0.8, 0.7];
/// Takes a corner past the far side of that cell.
const TO_FOLDED: Point = [1.6, 0.3];

/// The last column has the positions of the first.
fn polar(inner_radius: f64) -> impl Fn(usize, usize) -> Point {
    move |column, row| {
        let angle = TAU * (column % (WIDTH - 1)) as f64 / (WIDTH - 1) as f64;
        let radius = inner_radius + 0.5 * row as f64;
        [radius * angle.cos(), radius * angle.sin()]
    }
}

#[test]
fn straight_grids_agree_under_every_option() {
    assert_processors_agree(noisy);
}

#[test]
fn convex_cells_agree() {
    assert_processors_agree(|noise| placed(noisy(noise), wavy));
}

#[test]
fn concave_cells_agree() {
    assert_processors_agree(|noise| placed(noisy(noise), dented(TO_CONCAVE)));
}

#[test]
fn the_bands_of_concave_cells_tile_the_domain() {
    let grid = placed(noisy(Noise::Singles), dented(TO_CONCAVE));
    let gpu = Contourer::new().backend(Backend::Gpu);
    let total: f64 = band_areas(&gpu.bands(&grid, &levels()).unwrap())
        .iter()
        .sum();
    // The last column has moved too, so the outline is not a rectangle.
    let position = dented(TO_CONCAVE);
    let mut outline = vec![position(0, 0)];
    outline.extend((0..HEIGHT).map(|row| position(WIDTH - 1, row)));
    outline.extend([position(0, HEIGHT - 1), position(0, 0)]);
    assert!((total - ring_area(&outline)).abs() < 1e-9, "{total}");
}

#[test]
fn folded_cells_are_left_out_alike() {
    let folded = |noise| placed(noisy(noise), dented(TO_FOLDED));
    assert_agree_under(&options_that_allow_folds(), folded);

    let gpu = Contourer::new().backend(Backend::Gpu);
    let lines = gpu.lines(&folded(Noise::Singles), &levels()).unwrap();
    let mut notices = lines.report().typed_notices().iter();
    assert!(notices.any(|notice| notice.kind() == NoticeKind::Omitted));
}

#[test]
fn cropped_cells_are_left_out_alike() {
    let turned = |column, row| {
        let [x, y] = wavy(column, row);
        [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y]
    };
    assert_processors_agree(|noise| {
        let whole = placed(noisy(noise), turned);
        whole.crop(-1.0..=8.0, 4.0..=13.0).unwrap()
    });
}

#[test]
fn cells_with_no_area_agree() {
    let doubled_column = |column: usize, row| wavy(column - usize::from(column > 6), row);
    assert_processors_agree(|noise| placed(noisy(noise), doubled_column));
}

#[test]
fn cells_that_meet_at_a_pole_agree() {
    assert_processors_agree(|noise| placed(noisy(noise), polar(0.0)));
}

#[test]
fn samples_with_no_position_are_holes_alike() {
    let with_gaps = |column: usize, row: usize| match (column + 5 * row) % 13 {
        0 => [f64::NAN; 2],
        _ => dented(TO_CONCAVE)(column, row),
    };
    // Beside a gap, the triangle that is left of a concave cell can be inside out.
    assert_agree_under(&options_that_allow_folds(), |noise| {
        placed(noisy(noise), with_gaps)
    });
}

#[test]
fn lines_and_bands_pass_through_a_seam_alike() {
    assert_processors_agree(|noise| {
        let mut values = random_values(WIDTH * HEIGHT, |rng| noise.sample(rng));
        for row in values.chunks_mut(WIDTH) {
            row[WIDTH - 1] = row[0];
        }
        placed(Grid::from_vec(values, WIDTH, HEIGHT).unwrap(), polar(2.0))
    });
}

#[test]
fn a_line_round_a_ring_is_closed() {
    let rows: Vec<f32> = (0..WIDTH * HEIGHT)
        .map(|index| (index / WIDTH) as f32)
        .collect();
    let grid = placed(Grid::new(&rows, WIDTH, HEIGHT).unwrap(), polar(2.0));
    let gpu = Contourer::new().backend(Backend::Gpu);
    let lines = gpu.lines(&grid, &Levels::list([2.7])).unwrap();
    assert_eq!(lines.len(), 1);
    assert!(lines.iter().all(|line| line.is_closed()));
}

#[test]
fn irregular_cells_agree_across_tiles() {
    let device = tiny_device();
    for step in [TO_CONCAVE, TO_FOLDED] {
        let grid = placed(noisy(Noise::TiesAndHoles), dented(step));
        let found = compare(&device, &Contourer::new(), &grid, &Noise::LEVELS);
        assert_alike(&found, CELL_ERROR, &format!("{step:?}"));
    }
}

#[test]
fn strided_and_masked_grids_agree() {
    let count = WIDTH * HEIGHT;
    let doubles = random_values(2 * count, |rng| 4.0 * rng.f64());
    let singles: Vec<f32> = doubles.iter().map(|&value| value as f32).collect();
    let integers: Vec<i16> = doubles.iter().map(|&value| value as i16).collect();
    let chances = random_values(count, Rng::f64);
    let mask: Vec<bool> = chances.iter().map(|&chance| chance < 0.1).collect();

    // Every other element, by columns, with the rows reversed.
    let strides = [2 * HEIGHT as isize, -2];
    assert_processors_agree(|noise| {
        let grid = match noise {
            Noise::Singles => Grid::from_strided(&singles, WIDTH, HEIGHT, strides),
            Noise::Doubles => Grid::from_strided(&doubles, WIDTH, HEIGHT, strides),
            _ => Grid::from_strided(&integers, WIDTH, HEIGHT, strides),
        };
        grid.unwrap().with_mask(&mask).unwrap()
    });
}

/// Columns `first` to `last` of a grid, with their positions if it is to be curvilinear.
fn block(whole: &Grid, [first, last]: [usize; 2], is_curvilinear: bool) -> Grid<'static> {
    let samples = || (0..HEIGHT).flat_map(|row| (first..=last).map(move |column| (column, row)));
    let values = samples().map(|(column, row)| whole.value(column, row).unwrap_or(f64::NAN));
    let mut block = Grid::from_vec(values.collect(), last - first + 1, HEIGHT).unwrap();
    if is_curvilinear {
        let points = samples().map(|(column, row)| whole.position(column, row).unwrap());
        let (x, y): (Vec<f64>, Vec<f64>) = points.map(|[x, y]| (x, y)).unzip();
        block = block.with_coordinates(&x, &y).unwrap();
    }
    block.block_at(first, 0).unwrap()
}

fn assert_blocks_merge(whole: &Grid, is_curvilinear: bool, contourer: &Contourer) {
    let case = format!("curvilinear: {is_curvilinear}, {contourer:?}");
    let gpu = on(Backend::Gpu, contourer);
    let cpu = on(Backend::Cpu, contourer);
    let left = block(whole, [0, 7], is_curvilinear);
    let right = block(whole, [7, WIDTH - 1], is_curvilinear);

    // Workers need not all have a GPU.
    for other in [&gpu, &cpu] {
        let lines = gpu.partial_lines(&right, &levels()).unwrap();
        let lines = lines.merge(other.partial_lines(&left, &levels()).unwrap());
        let expected = cpu.lines(whole, &levels()).unwrap();
        assert_lines_alike(lines.unwrap().finish(), expected, &case);

        let bands = gpu.partial_bands(&right, &levels()).unwrap();
        let bands = bands.merge(other.partial_bands(&left, &levels()).unwrap());
        let expected = cpu.bands(whole, &levels()).unwrap();
        assert_bands_alike(&bands.unwrap().finish(), &expected, &case);
    }
}

#[test]
fn blocks_from_the_gpu_merge_into_the_whole() {
    let contourers = [
        Contourer::new(),
        Contourer::new().corner_triangles(false),
        Contourer::new().ties(Ties::Below),
    ];
    for contourer in &contourers {
        for noise in [Noise::Doubles, Noise::TiesAndHoles] {
            assert_blocks_merge(&noisy(noise), false, contourer);
            assert_blocks_merge(&placed(noisy(noise), dented(TO_CONCAVE)), true, contourer);
        }
    }
}
