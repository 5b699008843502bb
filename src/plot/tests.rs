use super::figure::Figure;
use super::paths::Paths;
use super::*;
use crate::contour::Device;
use crate::{Grid, Levels};

fn waves(seed: u64) -> Grid<'static> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let terms: Vec<[f64; 3]> = (0..5)
        .map(|_| [(); 3].map(|()| (rng.f64() - 0.5) * 0.5))
        .collect();
    let value = |i: usize| {
        terms
            .iter()
            .map(|[a, b, phase]| {
                100.0 * (a * (i % 60) as f64 + b * (i / 60) as f64 + 9.0 * phase).sin()
            })
            .sum::<f64>()
    };
    Grid::from_vec((0..60 * 50).map(value).collect(), 60, 50).unwrap()
}

#[test]
fn labels_stay_upright_inside_the_frame_and_clear_of_each_other() {
    for seed in 0..12 {
        let (plot, grid) = (Plot::new().size(500 + 90 * seed as u32, 600), waves(seed));
        let figure =
            Figure::new(&plot, (&grid).into(), &Levels::count(4 + 2 * seed as usize)).unwrap();
        let paths = Paths::new(
            &figure.trace(&Device::default()).unwrap().network,
            &figure.view,
        );
        let labels = figure.place_labels(&paths, &figure.palette([true; 2]).unwrap());
        let shape = |label: &labels::Label| {
            geo::Polygon::new(
                label
                    .corners()
                    .map(|corner| corner.to_array())
                    .to_vec()
                    .into(),
                Vec::new(),
            )
        };
        assert!(labels.len() > 5);
        for (index, label) in labels.iter().enumerate() {
            assert!(
                label.direction.x > -1e-3
                    && label
                        .corners()
                        .iter()
                        .all(|corner| *corner
                            == corner.clamp(figure.view.area[0], figure.view.area[1]))
            );
            assert!(
                labels[..index]
                    .iter()
                    .all(|other| !geo::Intersects::intersects(&shape(label), &shape(other)))
            );
            let inner = shape(&labels::Label {
                half: label.half - 0.01,
                ..*label
            });
            let mut drawn = paths
                .lines
                .iter()
                .flat_map(|line| labels::uncovered(&line.points, &labels[index..=index]));
            assert!(drawn.all(|part| !geo::Intersects::intersects(
                &inner,
                &geo::LineString::from_iter(part.iter().map(|point| point.to_array()))
            )));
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
        let [min, max] = Figure::new(&plot, (&grid).into(), &Levels::automatic())
            .unwrap()
            .view
            .area;
        (max.x - min.x) / (max.y - min.y)
    };
    assert!(
        (aspect(Plot::new(), [4.0, 2.0]) - 2.0).abs() < 0.01
            && (aspect(Plot::new().geographic(true), [4.0, 2.0]) - 1.0).abs() < 0.01
    );
    assert!((1.0..1.5).contains(&aspect(Plot::new(), [4000.0, 2.0])));
}

#[cfg(feature = "cli")]
#[test]
fn a_picture_drawn_in_tiles_is_the_same_picture() {
    let grid = waves(1);
    for plot in [
        Plot::new().size(330, 250),
        Plot::new().size(330, 250).bare(true).style(Style::Lines),
    ] {
        let figure = Figure::new(&plot, (&grid).into(), &Levels::count(5)).unwrap();
        let [whole, tiled] = [2048, 97].map(|side| {
            figure
                .pixels(&crate::contour::gpu_tests::device(|gpu| {
                    gpu.limits.tile_pixels = side
                }))
                .unwrap()
                .0
        });
        let different = whole
            .iter()
            .zip(&tiled)
            .filter(|(a, b)| (0..4).any(|k| a[k].abs_diff(b[k]) > 2))
            .count();
        assert!(
            different < 20 && whole.iter().any(|pixel| *pixel != whole[0]),
            "{different}"
        );
    }
}

#[test]
fn under_auto_a_failing_gpu_gives_way_to_the_cpu_with_a_notice() {
    let run = |backend| {
        let failed = std::cell::Cell::new(false);
        let work = |_: &Device| {
            if failed.replace(true) {
                Ok(((), crate::Report::default()))
            } else {
                Err(crate::Error::Gpu("out of memory".into()))
            }
        };
        Plot::new()
            .contourer(Contourer::new().backend(backend))
            .on_device(work)
    };
    assert!(
        run(crate::Backend::Auto).unwrap().1.notices[0].contains("out of memory")
            && run(crate::Backend::Gpu).is_err()
    );
}
