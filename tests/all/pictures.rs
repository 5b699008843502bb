//! What can be measured in a picture.

use isopleth::{
    Color, Function, Image, Interpolation, NoticeKind, PictureFormat, Plot, Setting, Style, Ties,
};

use crate::*;

fn hills(side: usize) -> Grid<'static> {
    let step = 8.0 / side as f64;
    Grid::from_vec(
        sampled(side, side, |x, y| {
            (x * step).sin() * (y * step * 0.8).cos() + 0.1 * x * step
        }),
        side,
        side,
    )
    .unwrap()
}

fn colors(list: &str) -> Vec<Color> {
    list.split(',')
        .map(|color| color.parse().unwrap())
        .collect()
}

fn bare(backend: Backend, style: Style) -> Plot {
    Plot::new()
        .contourer(on(backend))
        .size(200, 150)
        .bare(true)
        .style(style)
}

/// The mean and the greatest difference in any channel.
fn difference(a: &[[u8; 4]], b: &[[u8; 4]]) -> (f64, u8) {
    assert_eq!(a.len(), b.len());
    let channels = a.as_flattened().iter().zip(b.as_flattened());
    let differences: Vec<u8> = channels.map(|(a, b)| a.abs_diff(*b)).collect();
    let total: f64 = differences.iter().copied().map(f64::from).sum();
    (
        total / differences.len() as f64,
        differences.into_iter().max().unwrap(),
    )
}

fn pixel(image: &Image, x: u32, y: u32) -> [u8; 4] {
    image.pixels()[(y * image.width() + x) as usize]
}

#[test]
fn bands_take_their_colours_the_right_way_up_with_antialiased_borders() {
    for backend in BACKENDS {
        let image = bare(backend, Style::Filled)
            .colors(colors("red,lime,blue"))
            .image(&grid(&[[0.0; 2], [150.0; 2]]), &at([50.0, 100.5]))
            .unwrap();
        assert_eq!(
            [125, 75, 25].map(|y| pixel(&image, 9, y)),
            [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]]
        );
        assert!(difference(&[pixel(&image, 9, 49)], &[[0, 128, 128, 255]]).1 <= 1);
    }
}

#[test]
fn no_background_shows_between_bands_and_holes_are_clear() {
    let values = sampled(20, 20, |x, y| {
        if (x - 10.0).abs() + (y - 10.0).abs() < 3.0 {
            f64::NAN
        } else {
            (x * y).sin()
        }
    });
    for backend in BACKENDS {
        let image = bare(backend, Style::Filled)
            .background(Color::TRANSPARENT)
            .image(&Grid::new(&values, 20, 20).unwrap(), &Levels::count(12))
            .unwrap();
        assert!(
            image.pixels()[..200 * 40]
                .iter()
                .all(|pixel| pixel[3] == 255)
                && pixel(&image, 105, 71) == [0; 4]
        );
    }
}

#[test]
fn a_translucent_line_has_its_width_and_no_beads() {
    let circle = Function::new("x^2 + y^2 = 1".parse().unwrap(), -2.0..=2.0, -1.5..=1.5).unwrap();
    for backend in BACKENDS {
        let plot = bare(backend, Style::Lines)
            .line_color("#0008".parse().unwrap())
            .line_width(3.0)
            .background(Color::TRANSPARENT);
        let image = plot.image(&circle, &Levels::automatic()).unwrap();
        let ink: f64 = image
            .pixels()
            .iter()
            .map(|pixel| f64::from(pixel[3]) / 136.0)
            .sum();
        assert!(
            image.pixels().iter().all(|pixel| pixel[3] <= 136)
                && (ink / (3.0 * std::f64::consts::TAU * 50.0) - 1.0).abs() < 0.02,
            "{ink}"
        );
    }
}

#[test]
fn gpu_and_software_pictures_agree() {
    let plots = [
        Plot::new()
            .size(480, 360)
            .title("Hills")
            .value_label("Height (m)"),
        Plot::new().size(300, 200).style(Style::Lines).bare(true),
    ];
    for plot in plots {
        let [software, gpu] = BACKENDS.map(|backend| {
            plot.clone()
                .contourer(on(backend))
                .image(&hills(40), &Levels::automatic())
                .unwrap()
        });
        let (mean, _) = difference(software.pixels(), gpu.pixels());
        assert!(
            mean < 0.3 && gpu.report().adapter.is_some() && software.report().adapter.is_none(),
            "{mean}"
        );
    }
}

#[test]
fn bare_lines_on_the_gpu_are_stitched_like_any_others() {
    let field =
        Grid::from_vec(sampled(40, 40, |x, y| f64::from(x.hypot(y) as f32)), 40, 40).unwrap();
    let image = bare(Backend::Gpu, Style::Lines)
        .image(&field, &at([10.3, 20.3]))
        .unwrap();
    assert!(
        image.report().lines == 2
            && image
                .pixels()
                .iter()
                .filter(|pixel| **pixel != [255; 4])
                .count()
                > 200
    );
}

#[test]
fn far_from_the_origin_looks_the_same() {
    for (backend, style) in BACKENDS
        .into_iter()
        .flat_map(|backend| [(backend, Style::Both), (backend, Style::Lines)])
    {
        let [near, far] = [0.0, 14e6].map(|at| {
            bare(backend, style)
                .image(
                    &hills(30)
                        .with_transform([at; 2], [0.1, 0.0], [0.0, -0.1])
                        .unwrap(),
                    &Levels::automatic(),
                )
                .unwrap()
        });
        assert!(difference(near.pixels(), far.pixels()).0 < 0.02);
    }
}

#[test]
fn a_huge_grid_is_drawn_at_the_detail_of_the_picture() {
    let plot = bare(Backend::Cpu, Style::Both);
    let [fine, coarse] = [1500, 250].map(|side| {
        let samples = sampled(side + 1, side + 1, |x, y| {
            (8.0 * x / side as f64).sin() + (5.0 * y / side as f64).cos()
        });
        plot.image(
            &Grid::from_vec(samples, side + 1, side + 1).unwrap(),
            &at([-0.9, 0.3, 1.2]),
        )
        .unwrap()
    });
    assert!(
        fine.report().cells == 1500 * 1500
            && fine.report().points < 500
            && difference(fine.pixels(), coarse.pixels()).0 < 0.3
    );
}

/// Samples along the side of a large grid, ten to each pixel of a `thumbnail`.
const LARGE: usize = 601;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Top {
    Calm,
    /// Noise from -100 to 100, whose lines are so dense that the grid is averaged down.
    Noisy,
}

/// A grid of `value`, but for the top third of it.
fn large(top: Top, value: impl Fn(f64, f64) -> f64) -> Grid<'static> {
    let mut rng = fastrand::Rng::with_seed(1);
    let samples = sampled(LARGE, LARGE, |x, y| match top {
        Top::Noisy if y > 440.0 => 200.0 * rng.f64() - 100.0,
        _ => value(x, y),
    });
    Grid::from_vec(samples, LARGE, LARGE).unwrap()
}

fn thumbnail(style: Style) -> Plot {
    bare(Backend::Cpu, style).size(60, 60)
}

fn black_lines() -> Plot {
    thumbnail(Style::Lines).line_color(Color::BLACK)
}

/// The least red in a thumbnail, within a pixel of a column and row of a large grid.
fn darkest_near(image: &Image, column: f64, row: f64) -> u8 {
    let near = |position: f64| (position as u32).saturating_sub(1)..(position as u32 + 2).min(60);
    let in_row = |y| near(column / 10.0).map(move |x| pixel(image, x, y)[0]);
    near(60.0 - row / 10.0).flat_map(in_row).min().unwrap()
}

fn has_notice(image: &Image, kind: NoticeKind) -> bool {
    image
        .report()
        .typed_notices()
        .iter()
        .any(|notice| notice.kind() == kind)
}

#[test]
fn a_narrow_peak_or_pit_of_a_large_grid_shows_as_a_dot() {
    let peaks = [[203.0, 104.0], [2.0, 301.0], [598.0, 2.0]];
    let pit = [405.0, 206.0];
    let value = |x, y| match [x, y] {
        point if peaks.contains(&point) => 100.0,
        point if point == pit => -100.0,
        _ => 0.0,
    };
    for top in [Top::Calm, Top::Noisy] {
        let image = black_lines()
            .image(&large(top, value), &at([-90.0, 90.0]))
            .unwrap();
        for [x, y] in peaks.into_iter().chain([pit]) {
            assert!(darkest_near(&image, x, y) < 200, "{top:?} at {x}, {y}");
        }
        assert_eq!(darkest_near(&image, 300.0, 300.0), 255);
        assert!(!has_notice(&image, NoticeKind::NothingCrossed));
        assert_eq!(has_notice(&image, NoticeKind::Omitted), top == Top::Noisy);
    }
}

#[test]
fn a_narrow_ridge_of_a_large_grid_shows_all_along() {
    for top in [Top::Calm, Top::Noisy] {
        let ridge = large(top, |x, y| if x == y + 100.0 { 100.0 } else { 0.0 });
        let image = black_lines().image(&ridge, &at([60.0])).unwrap();
        for y in (0..380).step_by(10).map(f64::from) {
            assert!(darkest_near(&image, y + 100.0, y) < 128, "{top:?} at {y}");
        }
    }
}

#[test]
fn a_peak_that_stands_out_of_noise_shows() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut samples = sampled(LARGE, LARGE, |_, _| rng.f64());
    samples[200 * LARGE + 300] = 10.0;
    let noise = Grid::from_vec(samples, LARGE, LARGE).unwrap();
    let image = black_lines().image(&noise, &at([0.9, 5.0])).unwrap();
    assert!(darkest_near(&image, 300.0, 200.0) < 128);
    assert!(image.report().lines < 50);
    assert!(has_notice(&image, NoticeKind::Omitted));
}

#[test]
fn a_small_hole_in_a_large_grid_shows() {
    let is_hole = |x: f64, y: f64| (x - 203.0).abs().max((y - 105.0).abs()) < 2.0;
    for top in [Top::Calm, Top::Noisy] {
        let holed = large(top, |x, y| if is_hole(x, y) { f64::NAN } else { 1.0 });
        let plot = thumbnail(Style::Filled)
            .colors(colors("white,white"))
            .background(Color::BLACK);
        let image = plot.image(&holed, &at([0.0])).unwrap();
        assert!(darkest_near(&image, 203.0, 105.0) < 235, "{top:?}");
        assert_eq!(darkest_near(&image, 300.0, 300.0), 255);
    }
}

#[test]
fn a_large_plateau_on_a_level_keeps_its_band_under_either_tie_rule() {
    let sides = [
        (Ties::Above, [0, 0, 255, 255]),
        (Ties::Below, [255, 0, 0, 255]),
    ];
    for (top, level) in [
        (Top::Calm, 0.3),
        (Top::Noisy, 0.3),
        (Top::Noisy, -1.0 / 3.0),
    ] {
        let plateau = large(top, |_, _| level);
        for (ties, color) in sides {
            let plot = thumbnail(Style::Filled).contourer(on(Backend::Cpu).ties(ties));
            let image = plot
                .colors(colors("red,blue"))
                .image(&plateau, &at([level]))
                .unwrap();
            let lower_half = &image.pixels()[30 * 60..];
            assert!(
                lower_half.iter().all(|&pixel| pixel == color),
                "{top:?}, {ties:?}"
            );
        }
    }
}

#[test]
fn options_are_checked_against_a_large_grid_and_noted_if_they_cannot_show() {
    let cpu = || on(Backend::Cpu);
    for top in [Top::Calm, Top::Noisy] {
        let slope = large(top, |x, _| x);
        let noted = |contourer: Contourer| {
            let image = black_lines()
                .contourer(contourer)
                .image(&slope, &at([50.0]))?;
            let notices = image.report().typed_notices().iter();
            Ok::<_, isopleth::Error>(
                notices
                    .flat_map(|notice| notice.settings())
                    .collect::<Vec<_>>(),
            )
        };
        let cubic = cpu().interpolation(Interpolation::Cubic);
        assert_eq!(
            noted(cubic.tolerance(0.1)).unwrap(),
            [Setting::Interpolation]
        );
        assert_eq!(noted(cpu().upsample(2)).unwrap(), [Setting::Upsample]);
        assert_eq!(noted(cpu().tolerance(0.1)).unwrap(), [Setting::Tolerance]);
        assert!(noted(cpu().upsample(99)).is_err());
    }
}

#[test]
fn the_cells_of_a_curvilinear_grid_bend_and_skip_samples_with_no_position() {
    // The middle column bulges to the right, and the top right sample is nowhere.
    let x = [0.0, 100.0, 200.0, 0.0, 160.0, 200.0, 0.0, 100.0, f64::NAN];
    let y = [0.0, 0.0, 0.0, 75.0, 75.0, 75.0, 150.0, 150.0, f64::NAN];
    let bent = Grid::new(&[0.0; 9], 3, 3)
        .unwrap()
        .with_coordinates(&x, &y)
        .unwrap();
    let plot = bare(Backend::Cpu, Style::Lines).show_cells(true);
    let image = plot.image(&bent, &at([1.0])).unwrap();
    let has_ink = |x: u32, y: u32| (x - 1..=x + 1).any(|x| pixel(&image, x, y)[0] < 240);
    assert!(has_ink(130, 112) && has_ink(130, 37));
    assert!(!has_ink(100, 112));
    assert!(has_ink(198, 112) && !has_ink(198, 37));
}

#[test]
fn a_picture_is_encoded_in_the_format_that_a_path_names() {
    for (path, start) in [("map.PNG", &b"\x89PNG"[..]), ("map.svg", b"<?xml")] {
        let format = PictureFormat::of_path(path).unwrap();
        let (bytes, report) = black_lines().encode(&hills(9), &at([0.5]), format).unwrap();
        assert!(bytes.starts_with(start) && report.lines > 0);
    }
    assert!(PictureFormat::of_path("map.jpg").is_err());
}

#[test]
fn svg_keeps_text_as_text() {
    let title = "Höhe <b>&\"</text>\u{1}";
    let (svg, _) = Plot::new()
        .title(title)
        .contourer(on(Backend::Cpu))
        .style(Style::Lines)
        .line_color(Color::BLACK)
        .svg(&hills(40), &at([-0.25, 0.5]))
        .unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<&str> = document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text())
        .collect();
    assert!(
        texts.contains(&"Höhe <b>&\"</text> ")
            && texts.contains(&"−0.25")
            && texts.contains(&"0.50")
    );
    assert_eq!(svg.matches("stroke-dasharray").count(), 1);
}

#[test]
fn a_diverging_map_is_centred_on_zero() {
    let ramp = grid(&[[-1.5, 4.5]; 2]);
    let image = bare(Backend::Cpu, Style::Filled)
        .colormap("coolwarm".parse().unwrap())
        .image(&ramp, &at([-0.5, 0.5, 1.5, 2.5, 3.5]))
        .unwrap();
    assert_eq!(
        [pixel(&image, 50, 9), pixel(&image, 199, 9)],
        [[221, 221, 221, 255], [180, 4, 38, 255]]
    );
}

#[test]
fn a_list_of_colours_of_the_wrong_length_is_told_the_right_one() {
    let error = Plot::new()
        .colors(colors("red,blue"))
        .image(&hills(4), &at([0.1, 0.2]))
        .unwrap_err();
    assert!(error.to_string().contains("need 3 colours"));
}

/// `UPDATE_SNAPSHOTS=1` writes them anew, to be looked at before they are committed.
#[test]
fn snapshots_match_to_a_mean_of_a_quarter_level_in_255() {
    let plot = Plot::new().contourer(on(Backend::Cpu)).size(320, 240);
    let plots = [
        ("both", plot.clone().title("Hills")),
        (
            "lines",
            plot.clone()
                .style(Style::Lines)
                .line_color(Color::BLACK)
                .index_every(2),
        ),
        ("cells", plot.bare(true).show_cells(true)),
    ];
    for (name, plot) in plots {
        let image = plot.image(&hills(24), &Levels::count(5)).unwrap();
        let path = format!("{}/tests/snapshots/{name}.png", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            image
                .write_png(std::fs::File::create(&path).unwrap())
                .unwrap();
        }
        let snapshot = image::open(&path).unwrap().into_rgba8();
        let (mean, _) = difference(image.pixels(), snapshot.as_raw().as_chunks().0);
        assert!(mean < 0.25, "{name} differs by {mean}");
    }
}
