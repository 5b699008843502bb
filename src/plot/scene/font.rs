//! Measures and outlines text in the embedded typeface, DejaVu Sans.

use std::sync::LazyLock;

use glam::{Affine2, Vec2};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::{Anchor, Text};

/// The height of digits and capitals, as a share of the size.
pub(crate) const DIGIT_HEIGHT: f32 = 0.73;

/// Times the square root of a curve's bend in pixels, this many steps keep within 0.03 of a pixel.
const STEPS_A_ROOT_BEND: f32 = 5.0;

static FONT: LazyLock<FontRef> =
    LazyLock::new(|| FontRef::new(dejavu::sans::regular()).expect("the embedded font is valid"));

/// Each character's glyph and advance.
fn glyphs(content: &str, size: f32) -> impl Iterator<Item = (GlyphId, f32)> {
    let charmap = FONT.charmap();
    let metrics = FONT.glyph_metrics(Size::new(size), LocationRef::default());
    content.chars().map(move |character| {
        let glyph = charmap.map(character).unwrap_or_default();
        (glyph, metrics.advance_width(glyph).unwrap_or_default())
    })
}

pub(crate) fn width(content: &str, size: f32) -> f32 {
    glyphs(content, size).map(|(_, advance)| advance).sum()
}

pub(crate) fn lacks(character: char) -> bool {
    FONT.charmap().map(character).is_none()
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
        if let Some(shape) = shapes.get(glyph) {
            // A glyph that cannot be drawn leaves a space.
            let _ = shape.draw(Size::new(text.size), &mut pen);
        }
        pen.transform.translation += text.direction * advance;
    }
    pen.outlines
}

/// Turns glyphs into polygons.
struct Flattener {
    transform: Affine2,
    outlines: Vec<Vec<Vec2>>,
}

impl Flattener {
    fn place(&self, x: f32, y: f32) -> Vec2 {
        self.transform.transform_point2(Vec2::new(x, y))
    }

    fn last_point(&self) -> Option<Vec2> {
        self.outlines.last()?.last().copied()
    }

    fn push(&mut self, point: Vec2) {
        if let Some(outline) = self.outlines.last_mut() {
            outline.push(point);
        }
    }

    /// Adds a cubic Bézier curve from the last point.
    fn curve(&mut self, [b, c, end]: [Vec2; 3]) {
        let Some(a) = self.last_point() else { return };
        let bend = (a - 2.0 * b + c).length().max((b - 2.0 * c + end).length());
        let steps = (STEPS_A_ROOT_BEND * bend.sqrt()).ceil().max(1.0);
        for step in 1..steps as u32 {
            // De Casteljau's construction.
            let t = step as f32 / steps;
            let middle = b.lerp(c, t);
            let early = a.lerp(b, t).lerp(middle, t);
            let late = middle.lerp(c.lerp(end, t), t);
            self.push(early.lerp(late, t));
        }
        self.push(end);
    }
}

impl OutlinePen for Flattener {
    fn move_to(&mut self, x: f32, y: f32) {
        self.outlines.push(vec![self.place(x, y)]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.push(self.place(x, y));
    }

    /// As the cubic whose controls are two thirds of the way from each end to this one.
    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        let control = self.place(cx, cy);
        let start = self.last_point().unwrap_or(control);
        let end = self.place(x, y);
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
        if let Some(outline) = self.outlines.last_mut() {
            outline.push(outline[0]);
        }
    }
}
