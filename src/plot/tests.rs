//! Tests of what a finished picture does not show: labels' boxes, the frame, tiles and failures.

use geo::Intersects;

use super::Plot;
use super::figure::Figure;
use super::layout::labels::{Label, uncovered};
use crate::contour::{Backend, Contourer, Device};
use crate::error::Error;
use crate::field::Grid;
use crate::levels::Levels;
use crate::report::Report;

fn waves(seed: u64) -> Grid<'static> {
    let [width, height] = [60, 50];
    let mut rng = fastrand::Rng::with_seed(seed);
    let terms = [(); 5].map(|()| [(); 3].map(|()| (rng.f64() - 0.5) * 0.5));
    let value = |index: usize| {
        let x = (index % width) as f64;
        let y = (index / width) as f64;
        let wave = |[a, b, phase]: &[f64; 3]| 100.0 * (a * x + b * y + 9.0 * phase).sin();
        terms.iter().map(wave).sum::<f64>()
    };
    Grid::from_vec((0..width * height).map(value).collect(), width, height).unwrap()
}

fn line_string(points: &[glam::Vec2]) -> geo::LineString<f32> {
    points.iter().map(|point| point.to_array()).collect()
}

fn polygon(label: &Label) -> geo::Polygon<f32> {
    geo::Polygon::new(line_string(&label.corners()), Vec::new())
}

#[test]
fn labels_stay_upright_inside_the_frame_and_clear_of_each_other() {
    for seed in 0..12 {
        let plot = Plot::new().size(500 + 90 * seed as u32, 600);
        let grid = waves(seed);
        let levels = Levels::count(4 + 2 * seed as usize);
        let figure = Figure::new(&plot, (&grid).into(), &levels).unwrap();
        let traced = figure.trace(&Device::default()).unwrap();
        let paths = figure.paths(&traced);
        let labels = figure.place_labels(&paths, &figure.palette(&paths));

        assert!(labels.len() > 5);
        let area = figure.view.area;
        for (index, label) in labels.iter().enumerate() {
            assert!(label.direction.x > -1e-3);
            for corner in label.corners() {
                assert_eq!(corner, corner.clamp(area.min, area.max));
            }
            for other in &labels[..index] {
                assert!(!polygon(label).intersects(&polygon(other)));
            }
            let inside = polygon(&Label {
                half: label.half - 0.01,
                ..*label
            });
            for part in paths
                .lines
                .iter()
                .flat_map(|line| uncovered(&line.points, &[*label]))
            {
                assert!(!inside.intersects(&line_string(&part)));
            }
        }
    }
}

#[test]
fn the_frame_has_the_domains_shape_unless_that_is_extreme() {
    let aspect = |plot: Plot, step: [f64; 2]| {
        let grid = Grid::new(&[0, 1, 2, 3], 2, 2)
            .unwrap()
            .with_transform([0.0, 59.0], [step[0], 0.0], [0.0, step[1]])
            .unwrap();
        let figure = Figure::new(&plot, (&grid).into(), &Levels::automatic()).unwrap();
        let size = figure.view.area.size();
        size.x / size.y
    };
    assert!((aspect(Plot::new(), [4.0, 2.0]) - 2.0).abs() < 0.01);
    assert!((aspect(Plot::new().geographic(true), [4.0, 2.0]) - 1.0).abs() < 0.01);
    assert!((1.0..1.5).contains(&aspect(Plot::new(), [4000.0, 2.0])));
}

#[cfg(feature = "gpu")]
#[test]
fn a_picture_drawn_in_tiles_is_the_same_picture() {
    let grid = waves(1);
    let framed = Plot::new().size(330, 250);
    for plot in [framed.clone(), framed.bare(true).style(super::Style::Lines)] {
        let figure = Figure::new(&plot, (&grid).into(), &Levels::count(5)).unwrap();
        let [whole, tiled] = [2048, 97].map(|side| {
            let device = crate::contour::gpu_tests::device(|gpu| gpu.limits.tile_pixels = side);
            figure.pixels(&device).unwrap().0
        });
        let differ = |(a, b): &(&[u8; 4], &[u8; 4])| (0..4).any(|k| a[k].abs_diff(b[k]) > 2);
        let different = whole.iter().zip(&tiled).filter(differ).count();
        assert!(different < 20, "{different}");
        assert!(whole.iter().any(|pixel| *pixel != whole[0]));
    }
}

#[test]
fn under_auto_a_failing_gpu_gives_way_to_the_cpu_with_a_notice() {
    let run = |backend| {
        let has_failed = std::cell::Cell::new(false);
        let work = |_: &Device| {
            if has_failed.replace(true) {
                Ok(((), Report::default()))
            } else {
                Err(Error::Gpu("out of memory".into()))
            }
        };
        Plot::new()
            .contourer(Contourer::new().backend(backend))
            .on_device(work)
    };
    let ((), report) = run(Backend::Auto).unwrap();
    assert!(report.notices[0].contains("out of memory"));
    assert!(run(Backend::Gpu).is_err());
}
