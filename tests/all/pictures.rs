//! What can be measured in a picture.

use isopleth::{Color, Function, Image, Plot, Style};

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
    let all = a
        .as_flattened()
        .iter()
        .zip(b.as_flattened())
        .map(|(a, b)| a.abs_diff(*b));
    assert_eq!(a.len(), b.len());
    (
        all.clone().map(f64::from).sum::<f64>() / all.len() as f64,
        all.max().unwrap(),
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
        fine.report().cells < 100_000
            && fine.report().points < 500
            && difference(fine.pixels(), coarse.pixels()).0 < 0.3
    );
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
        let (image, path) = (
            plot.image(&hills(24), &Levels::count(5)).unwrap(),
            format!("{}/tests/snapshots/{name}.png", env!("CARGO_MANIFEST_DIR")),
        );
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            image
                .write_png(std::fs::File::create(&path).unwrap())
                .unwrap();
        }
        let (mean, _) = difference(
            image.pixels(),
            image::open(&path)
                .unwrap()
                .into_rgba8()
                .as_raw()
                .as_chunks()
                .0,
        );
        assert!(mean < 0.25, "{name} differs by {mean}");
    }
}
