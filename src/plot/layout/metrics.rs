//! The sizes and the ink that axes, colour bars and titles share, so that they match.

use glam::Vec2;

use crate::plot::scene::{Anchor, Color, Pen, Rect, Stroke, Text, font};

// In points, chosen by eye.
pub(super) const TICK_TYPE: f32 = 16.0;
pub(super) const CAPTION_TYPE: f32 = 18.0;
pub(super) const TITLE_TYPE: f32 = 22.0;
pub(super) const TICK_LENGTH: f32 = 6.0;
/// Between a tick and its name. Captions stand twice as far off.
pub(super) const GAP: f32 = 6.0;
/// The room that a caption takes, with its gap.
pub(super) const CAPTION_ROOM: f32 = CAPTION_TYPE + 2.0 * GAP;
/// Left blank round the picture.
pub(super) const MARGIN: f32 = 22.0;

/// The side of a square as large as 1200 by 900, the size at which a point is a pixel.
const USUAL_SIDE: f32 = 1039.23;
/// A narrow picture's type is smaller, so that its short side is at least this many points.
const LEAST_SIDE: f32 = 500.0;
/// Smaller type could not be read.
const LEAST_UNIT: f32 = 0.62;

/// Text that is too long shrinks to this share of its size before it is cut short.
const LEAST_SHRINKING: f32 = 0.6;
/// Rounding may leave shrunken text this much wider than its room.
const WIDTH_SLACK: f32 = 1.01;
/// Text is cut to this share of its room, which leaves some for the ellipsis.
const CUT_SHARE: f32 = 0.93;
/// Makes a rule that is halfway between two positions always take the same one.
const ROUNDING_BIAS: f32 = 0.01;

/// Pixels to a point, in a picture of this size.
pub(crate) fn unit_of([width, height]: [u32; 2]) -> f32 {
    let by_area = (width as f32 * height as f32).sqrt() / USUAL_SIDE;
    let by_short_side = width.min(height) as f32 / LEAST_SIDE;
    by_area.min(by_short_side).max(LEAST_UNIT)
}

/// The width of the widest of some ticks' names.
pub(super) fn widest<'a>(names: impl IntoIterator<Item = &'a String>, unit: f32) -> f32 {
    let width = |name: &String| font::width(name, TICK_TYPE * unit);
    names.into_iter().map(width).fold(0.0, f32::max)
}

/// The rules and text round a plot, as they are being drawn.
pub(crate) struct Annotations {
    pub unit: f32,
    ink: Color,
    pub rules: Vec<Stroke>,
    pub texts: Vec<Text>,
}

impl Annotations {
    pub fn new(ink: Color, unit: f32) -> Self {
        Self {
            unit,
            ink,
            rules: Vec::new(),
            texts: Vec::new(),
        }
    }

    /// A whole number of pixels wide.
    fn pen(&self) -> Pen {
        Pen::solid(self.ink, self.unit.round().max(1.0))
    }

    /// The nearest position at which a rule covers whole pixels.
    pub(super) fn crisp(&self, position: f32) -> f32 {
        let half_width = 0.5 * self.pen().width;
        (position - half_width + ROUNDING_BIAS).round() + half_width
    }

    pub(super) fn crisp_rect(&self, rect: Rect) -> Rect {
        Rect {
            min: rect.min.map(|position| self.crisp(position)),
            max: rect.max.map(|position| self.crisp(position)),
        }
    }

    pub(super) fn add_rule(&mut self, points: Vec<Vec2>) {
        let pen = self.pen();
        self.rules.push(Stroke { points, pen });
    }

    /// `outward` is a unit vector.
    pub(super) fn add_tick(&mut self, foot: Vec2, outward: Vec2) {
        self.add_rule(vec![foot, foot + outward * (TICK_LENGTH * self.unit)]);
    }

    pub(super) fn add_tick_name(&mut self, name: &str, at: Vec2, anchor: Anchor) {
        let size = TICK_TYPE * self.unit;
        self.texts.push(Text::new(name, at, anchor, size, self.ink));
    }

    /// Adds centred text that is set smaller, and at last cut short, to fit its slot.
    pub(super) fn add_fitted(&mut self, content: &str, points: f32, slot: TextSlot) {
        let size = points * self.unit;
        let mut text = Text::new(content, slot.centre, Anchor::Middle, size, self.ink);
        text.direction = slot.direction;
        text.size *= (slot.length / font::width(&text.content, size)).clamp(LEAST_SHRINKING, 1.0);
        let width = font::width(&text.content, text.size);
        if width > WIDTH_SLACK * slot.length {
            let kept = text.content.chars().count() as f32 * CUT_SHARE * slot.length / width;
            text.content = text.content.chars().take(kept as usize).collect();
            text.content.push('…');
        }
        self.texts.push(text);
    }
}

/// Where a line of text is to go.
pub(super) struct TextSlot {
    pub centre: Vec2,
    /// A unit vector along it.
    pub direction: Vec2,
    pub length: f32,
}
