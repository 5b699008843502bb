//! What is drawn over the map: ticks along its edges, the key to its colours, and the readout.
//!
//! Lengths are in egui's points.

use std::sync::Arc;

use egui::{Align2, Color32, FontId, Galley, Pos2, Rect, Stroke, Vec2, pos2, vec2};
use glam::DVec2;

use super::camera::Camera;
use crate::math::Point;
use crate::math::digits::{brief, coordinate};
use crate::plot::numbers::{Compass, level_names, ticks};
use crate::plot::palette::Palette;
use crate::plot::scene::Color;

/// White that lets a little of the map through.
const CARD_COLOR: Color32 = Color32::from_rgba_premultiplied(225, 225, 225, 225);
const INK: Color32 = Color32::from_gray(25);
const TEXT_SIZE: f32 = 12.0;
const CARD_PADDING: Vec2 = vec2(3.0, 1.0);
const CARD_ROUNDING: f32 = 2.0;
/// Between the map's edge and the key or the readout.
const MARGIN: f32 = 10.0;

/// Leaves room for the longest numbers.
const TICK_SPACING: f64 = 150.0;
const TICK_LENGTH: f32 = 6.0;
/// A tick nearer a corner than this would be cut off, or run into the other axis's.
const CORNER_CLEARANCE: f32 = 30.0;

/// Room for one line of text.
const KEY_ROW_HEIGHT: f32 = 17.0;
/// The key's rows shrink so that it takes no more of the map's height than this.
const KEY_HEIGHT_SHARE: f32 = 0.45;
const KEY_PADDING: Vec2 = vec2(6.5, 8.0);
const KEY_ROUNDING: f32 = 3.0;
const SWATCH_WIDTH: f32 = 16.0;
/// From the left of a swatch to the left of its level's name.
const NAME_INDENT: f32 = SWATCH_WIDTH + 5.0;
/// Thicker than on the map, so that a short line's colour can be told.
const SWATCH_LINE_WIDTH: f32 = 2.0;

/// Levels that span less than this share of a value differ mostly in digits that `brief` drops.
const NARROW_LEVELS: f64 = 1e-3;

/// Draws on one frame's map.
pub(super) struct MapOverlay<'a> {
    pub painter: &'a egui::Painter,
    pub camera: &'a Camera,
    /// The map's place in the window.
    pub map: Rect,
}

impl MapOverlay<'_> {
    /// Where a point of the field is in the window.
    pub fn position_of(&self, point: Point) -> Pos2 {
        let on_map = self.camera.position_of(DVec2::from(point)).as_vec2();
        self.map.min + vec2(on_map.x, on_map.y)
    }

    pub fn draw_axes(&self, is_geographic: bool) {
        for (x, name) in self.ticks_along(0, is_geographic.then_some(Compass::LONGITUDE)) {
            let foot = pos2(x, self.map.bottom());
            self.draw_tick(foot, Vec2::UP, Align2::CENTER_BOTTOM, name);
        }
        for (y, name) in self.ticks_along(1, is_geographic.then_some(Compass::LATITUDE)) {
            let foot = pos2(self.map.left(), y);
            self.draw_tick(foot, Vec2::RIGHT, Align2::LEFT_CENTER, name);
        }
    }

    /// Each tick's coordinate in the window, and its name.
    fn ticks_along(&self, axis: usize, compass: Option<Compass>) -> Vec<(f32, String)> {
        let domain = self.camera.domain();
        let count = f64::from(self.map.size()[axis]) / TICK_SPACING;
        let clear = self.map.min[axis] + CORNER_CLEARANCE..self.map.max[axis] - CORNER_CLEARANCE;
        ticks(domain.min[axis], domain.max[axis], count, compass)
            .into_iter()
            .map(|tick| (self.position_of([tick.position; 2])[axis], tick.name))
            .filter(|(position, _)| clear.contains(position))
            .collect()
    }

    fn draw_tick(&self, foot: Pos2, inward: Vec2, anchor: Align2, name: String) {
        let tip = foot + inward * TICK_LENGTH;
        self.painter
            .line_segment([foot, tip], Stroke::new(1.0, INK));
        self.draw_card(tip, anchor, name);
    }

    /// Draws nothing if colours do not tell the levels apart.
    pub fn draw_color_key(&self, levels: &[f64], palette: &Palette) {
        let pens_differ = palette
            .pens
            .array_windows()
            .any(|[pen, next]| pen.color != next.color);
        if levels.is_empty() || (palette.fills.is_empty() && !pens_differ) {
            return;
        }
        let bands = (levels.len() + 1) as f32;
        let band_height = KEY_ROW_HEIGHT.min(KEY_HEIGHT_SHARE * self.map.height() / bands);
        let names = self.names_that_fit(levels, band_height);
        let name_widths = names.iter().map(|(_, name)| name.size().x);
        let width = NAME_INDENT + name_widths.fold(0.0, f32::max);

        let size = vec2(width, band_height * bands) + 2.0 * KEY_PADDING;
        let top_right = self.map.right_top() + vec2(-MARGIN, MARGIN);
        let card = Align2::RIGHT_TOP.anchor_size(top_right, size);
        self.painter.rect_filled(card, KEY_ROUNDING, CARD_COLOR);

        let bottom_left = card.shrink2(KEY_PADDING).left_bottom();
        // Band k lies under level k.
        let top_left_of = |band: usize| bottom_left - vec2(0.0, band_height * (band + 1) as f32);
        for (band, &color) in palette.fills.iter().enumerate() {
            let swatch = Rect::from_min_size(top_left_of(band), vec2(SWATCH_WIDTH, band_height));
            self.painter.rect_filled(swatch, 0.0, to_color32(color));
        }
        if palette.fills.is_empty() {
            for (level, pen) in palette.pens.iter().enumerate() {
                let start = top_left_of(level);
                let end = start + vec2(SWATCH_WIDTH, 0.0);
                let stroke = Stroke::new(SWATCH_LINE_WIDTH, to_color32(pen.color));
                self.painter.line_segment([start, end], stroke);
            }
        }
        for (level, name) in names {
            let corner = top_left_of(level) + vec2(NAME_INDENT, -name.size().y / 2.0);
            self.painter.galley(corner, name, INK);
        }
    }

    /// The index and the name of every so many levels, such that names do not overlap.
    fn names_that_fit(&self, levels: &[f64], band_height: f32) -> Vec<(usize, Arc<Galley>)> {
        let levels_per_name = (KEY_ROW_HEIGHT / band_height).ceil() as usize;
        level_names(levels)
            .into_iter()
            .enumerate()
            .step_by(levels_per_name)
            .map(|(level, name)| (level, self.lay_out(name)))
            .collect()
    }

    /// Writes a point and the field's value there.
    pub fn draw_readout(&self, [across, up]: [&str; 2], point: Point, value: f64, levels: &[f64]) {
        let extent = self.camera.domain().size();
        let [x, y] = [0, 1].map(|axis| coordinate(point[axis], extent[axis]));
        let value = value_text(value, levels);
        let text = format!("{across}  {x}      {up}  {y}      value  {value}");
        let top = self.map.center_top() + vec2(0.0, MARGIN);
        self.draw_card(top, Align2::CENTER_TOP, text);
    }

    /// Text on a card can be read on any fill.
    fn draw_card(&self, position: Pos2, anchor: Align2, text: String) {
        let galley = self.lay_out(text);
        let card = anchor.anchor_size(position, galley.size() + 2.0 * CARD_PADDING);
        self.painter.rect_filled(card, CARD_ROUNDING, CARD_COLOR);
        self.painter.galley(card.min + CARD_PADDING, galley, INK);
    }

    fn lay_out(&self, text: String) -> Arc<Galley> {
        let font = FontId::proportional(TEXT_SIZE);
        self.painter.layout_no_wrap(text, font, INK)
    }
}

/// A value, with enough digits to place it among the levels.
fn value_text(value: f64, levels: &[f64]) -> String {
    match levels {
        _ if value.is_nan() => "none".into(),
        [first, .., last] if last - first < NARROW_LEVELS * value.abs() => {
            coordinate(value, last - first)
        }
        _ => brief(value),
    }
}

fn to_color32(color: Color) -> Color32 {
    let [red, green, blue, alpha] = color.premultiplied();
    Color32::from_rgba_premultiplied(red, green, blue, alpha)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_gains_digits_where_the_levels_are_close() {
        let value = 1.000_000_123_456;
        assert_eq!(value_text(value, &[0.0, 2.0]), "1");
        assert_eq!(value_text(value, &[1.0, 1.000_002]), "1.0000001235");
        assert_eq!(value_text(f64::NAN, &[0.0, 2.0]), "none");
    }
}
