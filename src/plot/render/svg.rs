//! A scene as SVG. Text stays text.

use std::fmt::{self, Display, Formatter};

use glam::Vec2;

use crate::plot::scene::{Anchor, Color, Dashes, Layer, Regions, Scene, Stroke, Text, chains};

/// Positions are written to a hundredth of a pixel.
const SUBPIXELS: f32 = 100.0;
/// Text is measured in the first font, without kerning. The second has much the same widths.
const TEXT_STYLE: &str =
    r#"font-family="'DejaVu Sans', Verdana, sans-serif" style="font-kerning:none""#;
const STROKE_STYLE: &str = r#"stroke-linecap="round" stroke-linejoin="round""#;

pub(crate) fn render(scene: &Scene) -> String {
    fmt::from_fn(|out| write_scene(out, scene)).to_string()
}

fn write_scene(out: &mut Formatter, scene: &Scene) -> fmt::Result {
    let [width, height] = scene.size;
    let size = format!(r#"width="{width}" height="{height}""#);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" {size} "#)?;
    writeln!(
        out,
        r#"viewBox="0 0 {width} {height}" {TEXT_STYLE} {STROKE_STYLE}>"#
    )?;
    if scene.background.opacity() > 0.0 {
        writeln!(out, "<rect {size} {}/>", paint("fill", scene.background))?;
    }
    for layer in &scene.layers {
        writeln!(out, "<g>")?;
        match layer {
            Layer::Regions(regions) => write_regions(out, regions)?,
            Layer::Strokes(strokes) => {
                for alike in strokes.chunk_by(|a, b| a.pen == b.pen) {
                    write_strokes(out, alike)?;
                }
            }
            Layer::Texts(texts) => {
                for text in texts {
                    write_text(out, text)?;
                }
            }
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}

/// The attributes that give a fill or a stroke its colour.
fn paint(property: &str, color: Color) -> impl Display {
    fmt::from_fn(move |out| {
        write!(out, r#"{property}="{}""#, color.with_opacity(1.0))?;
        if !color.is_opaque() {
            write!(out, r#" {property}-opacity="{:.3}""#, color.opacity())?;
        }
        Ok(())
    })
}

/// Steps are between rounded positions, so their errors do not add up.
fn write_path(out: &mut Formatter, points: &[Vec2]) -> fmt::Result {
    let rounded = |point: Vec2| {
        point
            .to_array()
            .map(|side| (side * SUBPIXELS).round() as i64)
    };
    let pixels = |subpixels: i64| subpixels as f64 / f64::from(SUBPIXELS);
    let mut last = rounded(points[0]);
    write!(out, "M{} {}l", pixels(last[0]), pixels(last[1]))?;
    for (index, &point) in points[1..].iter().enumerate() {
        let next = rounded(point);
        let is_first = index == 0;
        // A dot needs its one step, though it goes nowhere.
        if next == last && !is_first {
            continue;
        }
        let [x, y] = [0, 1].map(|axis| pixels(next[axis] - last[axis]));
        // A minus sign parts numbers as well as a space does.
        let before_x = if x < 0.0 || is_first { "" } else { " " };
        let before_y = if y < 0.0 { "" } else { " " };
        write!(out, "{before_x}{x}{before_y}{y}")?;
        last = next;
    }
    Ok(())
}

/// A border as part of a shape's outline, which has the shape on its left.
#[derive(Clone, Copy)]
struct OutlinePart<'a> {
    points: &'a [Vec2],
    is_reversed: bool,
}

impl OutlinePart<'_> {
    fn to_path(self) -> Vec<Vec2> {
        let mut path = self.points.to_vec();
        if self.is_reversed {
            path.reverse();
        }
        path
    }
}

/// Viewers antialias each shape alone, so abutting shapes let the background through. Opaque
/// regions are therefore stacked.
fn write_regions(out: &mut Formatter, regions: &Regions) -> fmt::Result {
    let outlines = if regions.colors.iter().all(|color| color.is_opaque()) {
        stacked_outlines(regions)
    } else {
        abutting_outlines(regions)
    };
    for (&color, outline) in regions.colors.iter().zip(outlines) {
        if color.opacity() == 0.0 || outline.is_empty() {
            continue;
        }
        write!(out, r#"<path {} d=""#, paint("fill", color))?;
        for ring in chains(outline.into_iter().map(OutlinePart::to_path).collect()) {
            write_path(out, &ring)?;
            write!(out, "z")?;
        }
        writeln!(out, r#""/>"#)?;
    }
    Ok(())
}

/// For each region, its own outline.
fn abutting_outlines(regions: &Regions) -> Vec<Vec<OutlinePart<'_>>> {
    let mut outlines = vec![Vec::new(); regions.colors.len()];
    for border in &regions.borders {
        for (side, is_reversed) in [(border.left, false), (border.right, true)] {
            if let Some(region) = side {
                outlines[region].push(OutlinePart {
                    points: &border.points,
                    is_reversed,
                });
            }
        }
    }
    outlines
}

/// For each region that has any area, the outline of it and all the later ones together.
fn stacked_outlines(regions: &Regions) -> Vec<Vec<OutlinePart<'_>>> {
    let mut is_present = vec![false; regions.colors.len()];
    let sides = regions
        .borders
        .iter()
        .flat_map(|border| [border.left, border.right]);
    for region in sides.flatten() {
        is_present[region] = true;
    }

    let mut outlines = vec![Vec::new(); regions.colors.len()];
    let stack_height = |side: Option<usize>| side.map_or(0, |region| region + 1);
    for border in &regions.borders {
        let left = stack_height(border.left);
        let right = stack_height(border.right);
        let part = OutlinePart {
            points: &border.points,
            is_reversed: left < right,
        };
        for region in (left.min(right)..left.max(right)).filter(|&region| is_present[region]) {
            outlines[region].push(part);
        }
    }
    outlines
}

/// Strokes with one pen are one path, so that where they overlap a translucent pen does not darken.
fn write_strokes(out: &mut Formatter, strokes: &[Stroke]) -> fmt::Result {
    let pen = strokes[0].pen;
    write!(out, r#"<path fill="none" {}"#, paint("stroke", pen.color))?;
    write!(out, r#" stroke-width="{:.2}""#, pen.width)?;
    if let Some(Dashes { dash, gap }) = pen.dashes {
        write!(out, r#" stroke-dasharray="{dash:.2} {gap:.2}""#)?;
    }
    write!(out, r#" d=""#)?;
    for stroke in strokes {
        write_path(out, &stroke.points)?;
    }
    writeln!(out, r#""/>"#)
}

fn write_text(out: &mut Formatter, text: &Text) -> fmt::Result {
    let Vec2 { x, y } = text.baseline();
    write!(out, r#"<text transform="translate({x:.2} {y:.2})"#)?;
    if text.direction != Vec2::X {
        write!(
            out,
            " rotate({:.2})",
            text.direction.to_angle().to_degrees()
        )?;
    }
    write!(out, r#"" font-size="{:.2}""#, text.size)?;
    write!(
        out,
        r#" {} xml:space="preserve""#,
        paint("fill", text.color)
    )?;
    match text.anchor {
        Anchor::Start => {}
        Anchor::Middle => write!(out, r#" text-anchor="middle""#)?,
        Anchor::End => write!(out, r#" text-anchor="end""#)?,
    }
    if let Some(halo) = text.halo {
        write!(out, " {}", paint("stroke", halo.color))?;
        write!(
            out,
            r#" stroke-width="{:.2}" paint-order="stroke""#,
            halo.width
        )?;
    }
    writeln!(out, ">{}</text>", escaped(&text.content))
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
