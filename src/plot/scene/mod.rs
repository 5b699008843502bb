//! A picture as fills, strokes and text, in pixels with y down. Renderers only draw it.

mod chains;
mod color;
pub(crate) mod font;
mod view;

use glam::Vec2;

pub(crate) use self::chains::chains;
pub use self::color::Color;
pub(crate) use self::view::{Rect, Segment, View};

pub(crate) struct Scene {
    pub size: [u32; 2],
    pub background: Color,
    /// Bottom first.
    pub layers: Vec<Layer>,
}

impl Scene {
    pub fn texts(&self) -> impl Iterator<Item = &Text> {
        self.layers.iter().flat_map(|layer| match layer {
            Layer::Texts(texts) => texts.as_slice(),
            _ => &[],
        })
    }
}

pub(crate) enum Layer {
    Regions(Regions),
    /// Where strokes of one layer overlap, they do not add up.
    Strokes(Vec<Stroke>),
    Texts(Vec<Text>),
}

/// Areas that do not overlap, given by the borders between them.
#[derive(Default)]
pub(crate) struct Regions {
    pub colors: Vec<Color>,
    pub borders: Vec<Border>,
}

pub(crate) struct Border {
    pub points: Vec<Vec2>,
    /// The region on its left, as the picture is seen, if there is one.
    pub left: Option<usize>,
    pub right: Option<usize>,
}

impl Border {
    /// With `region` on its left, and nothing on its right.
    pub fn around(region: usize, points: Vec<Vec2>) -> Self {
        Self {
            points,
            left: Some(region),
            right: None,
        }
    }
}

impl Regions {
    pub fn color(&self, region: Option<usize>) -> Color {
        region.map_or(Color::TRANSPARENT, |region| self.colors[region])
    }
}

/// A path with round ends and joins. One with no length is a dot.
pub(crate) struct Stroke {
    pub points: Vec<Vec2>,
    pub pen: Pen,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pen {
    pub color: Color,
    pub width: f32,
    pub dashes: Option<Dashes>,
}

/// Lengths along a dashed line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dashes {
    pub dash: f32,
    pub gap: f32,
}

impl Pen {
    pub fn solid(color: Color, width: f32) -> Self {
        Self {
            color,
            width,
            dashes: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// One line of text.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub content: String,
    /// Where its anchor lies, halfway up its digits.
    pub at: Vec2,
    pub anchor: Anchor,
    /// A unit vector along it.
    pub direction: Vec2,
    pub size: f32,
    pub color: Color,
    pub halo: Option<Pen>,
}

impl Text {
    /// Level text. Characters that XML forbids, and line breaks, become spaces.
    pub fn new(content: &str, at: Vec2, anchor: Anchor, size: f32, color: Color) -> Self {
        let content = content.replace(
            |c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}',
            " ",
        );
        Self {
            content,
            at,
            anchor,
            direction: Vec2::X,
            size,
            color,
            halo: None,
        }
    }

    /// Where its anchor meets its baseline. Level text sits on a pixel boundary, which keeps it
    /// sharp.
    pub fn baseline(&self) -> Vec2 {
        let exact = self.at + self.direction.perp() * (0.5 * font::DIGIT_HEIGHT * self.size);
        if self.direction == Vec2::X {
            exact.with_y(exact.y.round())
        } else {
            exact
        }
    }
}
