//! What is drawn over the map: ticks along its edges, the key to its colours, the readout and the keys.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Vec2, pos2, vec2};
use glam::DVec2;

use super::camera::Camera;
use super::worker::Exact;
use crate::math::digits::{brief, coordinate};
use crate::plot::numbers::{Compass, Tick, level_names, ticks};
use crate::plot::scene::Color;

const PAPER: Color32 = Color32::from_rgba_premultiplied(225, 225, 225, 225);
const INK: Color32 = Color32::from_gray(25);

pub(super) const KEYS: [(&str, &str); 7] = [
    ("drag, arrows", "pan"),
    ("wheel, pinch, + and -", "zoom"),
    ("r", "go back to the first view"),
    ("s", "save a PNG"),
    ("?", "show or hide this list"),
    ("q", "quit"),
    ("drop a file", "open it"),
];

pub(super) fn color32(color: Color) -> Color32 {
    let [r, g, b, a] = color.premultiplied();
    Color32::from_rgba_premultiplied(r, g, b, a)
}

pub(super) fn on_screen(camera: &Camera, map: Rect, point: [f64; 2]) -> Pos2 {
    map.min
        + Vec2::from(<[f32; 2]>::from(
            camera.position_of(DVec2::from(point)).as_vec2(),
        ))
}

/// Text on a card, so that it can be read on any fill.
fn card(painter: &Painter, at: Pos2, anchor: Align2, text: String) {
    let galley = painter.layout_no_wrap(text, FontId::proportional(12.0), INK);
    let rect = anchor.anchor_size(at, galley.size() + vec2(6.0, 2.0));
    painter.rect_filled(rect, 2.0, PAPER);
    painter.galley(rect.min + vec2(3.0, 1.0), galley, INK);
}

pub(super) fn axes(painter: &Painter, camera: &Camera, map: Rect, geographic: bool) {
    let (domain, rule) = (camera.domain(), egui::Stroke::new(1.0, INK));
    for (axis, compass) in [Compass::LONGITUDE, Compass::LATITUDE]
        .into_iter()
        .enumerate()
    {
        let count = f64::from(map.size()[axis]) / 150.0;
        for Tick {
            position: value,
            name,
        } in ticks(
            domain.min[axis],
            domain.max[axis],
            count,
            geographic.then_some(compass),
        ) {
            let position = on_screen(camera, map, [value; 2]);
            let (edge, inward, anchor) = [
                (
                    pos2(position.x, map.bottom()),
                    vec2(0.0, -6.0),
                    Align2::CENTER_BOTTOM,
                ),
                (
                    pos2(map.left(), position.y),
                    vec2(6.0, 0.0),
                    Align2::LEFT_CENTER,
                ),
            ][axis];
            if (map.min[axis] + 30.0..map.max[axis] - 30.0).contains(&position[axis]) {
                painter.line_segment([edge, edge + inward], rule);
                card(painter, edge + inward, anchor, name);
            }
        }
    }
}

pub(super) fn color_key(
    painter: &Painter,
    map: Rect,
    Exact {
        levels, palette, ..
    }: &Exact,
) {
    const ROW: f32 = 17.0;
    if palette.fills.is_empty()
        && palette
            .pens
            .windows(2)
            .all(|pair| pair[0].color == pair[1].color)
        || levels.is_empty()
    {
        return;
    }
    let step = ROW.min(0.45 * map.height() / (levels.len() + 1) as f32);
    let names = level_names(levels)
        .into_iter()
        .enumerate()
        .step_by((ROW / step).ceil() as usize);
    let names: Vec<_> = names
        .map(|(level, name)| {
            (
                level,
                painter.layout_no_wrap(name, FontId::proportional(12.0), INK),
            )
        })
        .collect();
    let size = vec2(
        34.0 + names
            .iter()
            .map(|(_, name)| name.size().x)
            .fold(0.0, f32::max),
        step * (levels.len() + 1) as f32 + 16.0,
    );
    let rect = Align2::RIGHT_TOP.anchor_size(map.right_top() + vec2(-10.0, 10.0), size);
    let at = |boundary: usize| rect.left_bottom() + vec2(7.0, -8.0 - step * boundary as f32);
    painter.rect_filled(rect, 3.0, PAPER);
    for (band, &color) in palette.fills.iter().enumerate() {
        painter.rect_filled(
            Rect::from_two_pos(at(band), at(band + 1) + vec2(16.0, 0.0)),
            0.0,
            color32(color),
        );
    }
    for (level, pen) in palette
        .pens
        .iter()
        .enumerate()
        .filter(|_| palette.fills.is_empty())
    {
        painter.line_segment(
            [at(level + 1), at(level + 1) + vec2(16.0, 0.0)],
            (2.0, color32(pen.color)),
        );
    }
    for (level, name) in names {
        painter.galley(at(level + 1) + vec2(21.0, -name.size().y / 2.0), name, INK);
    }
}

pub(super) fn readout(
    painter: &Painter,
    camera: &Camera,
    map: Rect,
    point: [f64; 2],
    value: f64,
    levels: &[f64],
) {
    let [x, y] = [0, 1].map(|k| coordinate(point[k], camera.domain().size()[k]));
    let value = match levels {
        _ if value.is_nan() => "none".into(),
        // Far in, the levels differ only in digits that `brief` drops.
        [first, .., last] if last - first < 1e-3 * value.abs() => coordinate(value, last - first),
        _ => brief(value),
    };
    card(
        painter,
        map.center_top() + vec2(0.0, 10.0),
        Align2::CENTER_TOP,
        format!("x  {x}      y  {y}      value  {value}"),
    );
}
