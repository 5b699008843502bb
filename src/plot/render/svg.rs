//! A scene as SVG. Text stays text.

use std::fmt::Write;

use glam::Vec2;

use crate::plot::scene::{Anchor, Color, Layer, Regions, Scene, Stroke, Text, chains};

/// Writing to a `String` cannot fail.
macro_rules! put {
    ($($arguments:tt)+) => { write!($($arguments)+).unwrap_or_default() };
}

pub(crate) fn render(scene: &Scene) -> String {
    let [width, height] = scene.size;
    let mut svg = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    put!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" "#
    );
    put!(
        svg,
        "font-family=\"'DejaVu Sans', Verdana, sans-serif\" style=\"font-kerning:none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n"
    );
    if scene.background.rgba()[3] > 0 {
        put!(
            svg,
            "<rect width=\"{width}\" height=\"{height}\"{}/>\n",
            paint("fill", scene.background)
        );
    }
    for layer in &scene.layers {
        svg += "<g>\n";
        match layer {
            Layer::Regions(regions) => add_regions(&mut svg, regions),
            Layer::Strokes(strokes) => strokes
                .chunk_by(|a, b| a.pen == b.pen)
                .for_each(|strokes| add_strokes(&mut svg, strokes)),
            Layer::Texts(texts) => texts.iter().for_each(|text| add_text(&mut svg, text)),
        }
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}

fn paint(property: &str, color: Color) -> String {
    let [r, g, b, alpha] = color.rgba();
    let opacity = if alpha < 255 {
        format!(" {property}-opacity=\"{:.3}\"", f32::from(alpha) / 255.0)
    } else {
        String::new()
    };
    format!(" {property}=\"#{r:02x}{g:02x}{b:02x}\"{opacity}")
}

/// Steps are between rounded positions, so their errors do not add up.
fn add_path(svg: &mut String, points: impl Iterator<Item = Vec2>) {
    let mut last: Option<[i64; 2]> = None;
    for (k, point) in points
        .map(|point| point.to_array().map(|v| (v * 100.0).round() as i64))
        .enumerate()
    {
        let [x, y] = [0, 1].map(|k| (point[k] - last.map_or(0, |last| last[k])) as f64 / 100.0);
        match k {
            0 => put!(svg, "M{x} {y}l"),
            _ if last == Some(point) && k > 1 => {}
            _ => put!(
                svg,
                "{}{x}{}{y}",
                if x < 0.0 || k == 1 { "" } else { " " },
                if y < 0.0 { "" } else { " " }
            ),
        }
        last = Some(point);
    }
}

/// Viewers antialias each shape alone, so abutting shapes let the background through. Opaque regions are
/// therefore stacked: each shape covers its own region and all the later ones.
fn add_regions(svg: &mut String, regions: &Regions) {
    let stacked = regions.colors.iter().all(|color| color.rgba()[3] == 255);
    let mut outlines: Vec<Vec<(&[Vec2], bool)>> = vec![Vec::new(); regions.colors.len()];
    let mut present = vec![false; regions.colors.len()];
    regions
        .borders
        .iter()
        .flat_map(|border| border.sides)
        .flatten()
        .for_each(|region| present[region as usize] = true);
    for border in &regions.borders {
        let [left, right] = border.sides.map(|side| side.map(|region| region as usize));
        if stacked {
            let [left, right] = [left, right].map(|side| side.map_or(0, |region| region + 1));
            (left.min(right)..left.max(right))
                .filter(|&region| present[region])
                .for_each(|region| outlines[region].push((&border.points, left < right)));
        } else {
            [(left, false), (right, true)]
                .into_iter()
                .for_each(|(side, reversed)| {
                    side.into_iter()
                        .for_each(|region| outlines[region].push((&border.points, reversed)))
                });
        }
    }
    for (color, outline) in regions
        .colors
        .iter()
        .zip(outlines)
        .filter(|(color, outline)| color.rgba()[3] > 0 && !outline.is_empty())
    {
        put!(svg, "<path{} d=\"", paint("fill", *color));
        let directed = |&(points, reversed): &(&[Vec2], bool)| {
            if reversed {
                points.iter().rev().copied().collect()
            } else {
                points.to_vec()
            }
        };
        for ring in chains(outline.iter().map(directed).collect()) {
            add_path(svg, ring.into_iter());
            svg.push('z');
        }
        *svg += "\"/>\n";
    }
}

/// Strokes with one pen are one path, so that where they overlap a translucent pen does not darken.
fn add_strokes(svg: &mut String, strokes: &[Stroke]) {
    let pen = strokes[0].pen;
    put!(
        svg,
        "<path fill=\"none\"{} stroke-width=\"{:.2}\"",
        paint("stroke", pen.color),
        pen.width
    );
    pen.dash
        .into_iter()
        .for_each(|[on, off]| put!(svg, " stroke-dasharray=\"{on:.2} {off:.2}\""));
    *svg += " d=\"";
    strokes
        .iter()
        .for_each(|stroke| add_path(svg, stroke.points.iter().copied()));
    *svg += "\"/>\n";
}

fn add_text(svg: &mut String, text: &Text) {
    let Vec2 { x, y } = text.baseline();
    put!(svg, "<text transform=\"translate({x:.2} {y:.2})");
    if text.direction != Vec2::X {
        put!(
            svg,
            " rotate({:.2})",
            text.direction.to_angle().to_degrees()
        );
    }
    put!(
        svg,
        "\" font-size=\"{:.2}\"{} xml:space=\"preserve\"",
        text.size,
        paint("fill", text.color)
    );
    match text.anchor {
        Anchor::Start => {}
        Anchor::Middle => *svg += " text-anchor=\"middle\"",
        Anchor::End => *svg += " text-anchor=\"end\"",
    }
    text.halo.into_iter().for_each(|halo| {
        put!(
            svg,
            "{} stroke-width=\"{:.2}\" paint-order=\"stroke\"",
            paint("stroke", halo.color),
            halo.width
        )
    });
    put!(
        svg,
        ">{}</text>\n",
        text.content
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
    );
}
