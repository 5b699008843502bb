//! Measures and outlines text in the embedded typeface, DejaVu Sans.

use std::sync::LazyLock;

use glam::{Affine2, Vec2};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::{Anchor, Text};

/// The height of digits and capitals, as a share of the size.
pub(crate) const DIGIT_HEIGHT: f32 = 0.73;

static FONT: LazyLock<FontRef> =
    LazyLock::new(|| FontRef::new(dejavu::sans::regular()).expect("the embedded font is valid"));

/// Each character's glyph and advance.
fn glyphs(content: &str, size: f32) -> impl Iterator<Item = (GlyphId, f32)> {
    let (map, metrics) = (
        FONT.charmap(),
        FONT.glyph_metrics(Size::new(size), LocationRef::default()),
    );
    content
        .chars()
        .map(move |c| map.map(c).unwrap_or_default())
        .map(move |glyph| (glyph, metrics.advance_width(glyph).unwrap_or_default()))
}

pub(crate) fn width(content: &str, size: f32) -> f32 {
    glyphs(content, size).map(|(_, advance)| advance).sum()
}

pub(crate) fn lacks(c: char) -> bool {
    FONT.charmap().map(c).is_none()
}

/// The closed outlines of a text's glyphs, in pixels.
pub(crate) fn outlines(text: &Text) -> Vec<Vec<Vec2>> {
    let before = match text.anchor {
        Anchor::Start => 0.0,
        Anchor::Middle => 0.5,
        Anchor::End => 1.0,
    };
    let start = text.baseline() - text.direction * (before * width(&text.content, text.size));
    let mut pen = Flattener {
        transform: Affine2::from_cols(text.direction, -text.direction.perp(), start),
        outlines: Vec::new(),
    };
    let shapes = FONT.outline_glyphs();
    for (glyph, advance) in glyphs(&text.content, text.size) {
        // A glyph that cannot be drawn leaves a space.
        let _ = shapes
            .get(glyph)
            .map(|shape| shape.draw(Size::new(text.size), &mut pen));
        pen.transform.translation += text.direction * advance;
    }
    pen.outlines
}

struct Flattener {
    transform: Affine2,
    outlines: Vec<Vec<Vec2>>,
}

impl Flattener {
    fn place(&self, x: f32, y: f32) -> Vec2 {
        self.transform.transform_point2(Vec2::new(x, y))
    }

    /// Adds a Bézier curve from the last point, to within a few hundredths of a pixel.
    fn curve(&mut self, controls: [Vec2; 3]) {
        let Some(outline) = self.outlines.last_mut() else {
            return;
        };
        let (a, [b, c, d]) = (outline[outline.len() - 1], controls);
        let steps = (5.0
            * (a - 2.0 * b + c)
                .length()
                .max((b - 2.0 * c + d).length())
                .sqrt())
        .ceil()
        .max(1.0);
        let point = |t: f32| {
            a.lerp(b, t)
                .lerp(b.lerp(c, t), t)
                .lerp(b.lerp(c, t).lerp(c.lerp(d, t), t), t)
        };
        outline.extend(
            (1..steps as u32)
                .map(|k| point(k as f32 / steps))
                .chain([d]),
        );
    }
}

impl OutlinePen for Flattener {
    fn move_to(&mut self, x: f32, y: f32) {
        self.outlines.push(vec![self.place(x, y)]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let point = self.place(x, y);
        self.outlines
            .last_mut()
            .into_iter()
            .for_each(|outline| outline.push(point));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        let (control, end) = (self.place(cx, cy), self.place(x, y));
        let start = self
            .outlines
            .last()
            .and_then(|outline| outline.last())
            .map_or(control, |start| *start);
        self.curve([
            start.lerp(control, 2.0 / 3.0),
            end.lerp(control, 2.0 / 3.0),
            end,
        ]);
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        self.curve([self.place(cx0, cy0), self.place(cx1, cy1), self.place(x, y)]);
    }

    fn close(&mut self) {
        self.outlines
            .last_mut()
            .into_iter()
            .for_each(|outline| outline.push(outline[0]));
    }
}
