//! A picture as fills, strokes and text, in pixels with y down. Layout makes one; renderers only draw it.

mod color;
pub(crate) mod font;

use glam::{DVec2, Vec2};
use rustc_hash::FxHashMap;

pub use self::color::Color;
use crate::math::{Bounds, Point};

pub(crate) struct Scene {
    pub size: [u32; 2],
    pub background: Color,
    /// Bottom first.
    pub layers: Vec<Layer>,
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
    /// The regions on its left and right, as the picture is seen.
    pub sides: [Option<u32>; 2],
}

impl Regions {
    pub fn color(&self, region: Option<u32>) -> Color {
        region.map_or(Color::TRANSPARENT, |region| self.colors[region as usize])
    }
}

pub(crate) struct Stroke {
    pub points: Vec<Vec2>,
    pub pen: Pen,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pen {
    pub color: Color,
    pub width: f32,
    /// The lengths of a dash and of a gap.
    pub dash: Option<[f32; 2]>,
}

impl Pen {
    pub fn solid(color: Color, width: f32) -> Self {
        Self {
            color,
            width,
            dash: None,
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

    /// Where its anchor meets its baseline. Level text sits on a pixel boundary, which keeps it sharp.
    pub fn baseline(&self) -> Vec2 {
        let exact = self.at + self.direction.perp() * (0.5 * font::DIGIT_HEIGHT * self.size);
        if self.direction == Vec2::X {
            exact.with_y(exact.y.round())
        } else {
            exact
        }
    }
}

/// A rectangle of the field's plane, and the pixels that show it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    pub domain: Bounds,
    /// The top left and bottom right corners.
    pub area: [Vec2; 2],
}

impl View {
    /// Pixels to a unit of x and of y.
    pub fn scale(&self) -> [f64; 2] {
        ((self.area[1] - self.area[0]).as_dvec2() / DVec2::from(self.domain.size())).into()
    }

    /// The origin is subtracted in f64, so a field far from it looks as it does at zero.
    #[inline]
    pub fn pixel(&self, [x, y]: Point) -> Vec2 {
        (DVec2::new(x - self.domain.min[0], self.domain.max[1] - y) * DVec2::from(self.scale())
            + self.area[0].as_dvec2())
        .as_vec2()
    }
}

/// Joins paths wherever one ends exactly where another starts.
pub(crate) fn chains(mut paths: Vec<Vec<Vec2>>) -> Vec<Vec<Vec2>> {
    let key = |point: Option<&Vec2>| point.map(|point| (*point + 0.0).to_array().map(f32::to_bits));
    let mut starting: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    let mut surplus: FxHashMap<_, isize> = FxHashMap::default();
    for (index, path) in paths.iter().enumerate() {
        starting.entry(key(path.first())).or_default().push(index);
        *surplus.entry(key(path.first())).or_default() += 1;
        *surplus.entry(key(path.last())).or_default() -= 1;
    }
    // Open chains first, so that none is begun in its middle.
    let mut starts: Vec<_> = paths.iter().map(|path| key(path.first())).collect();
    starts.sort_by_key(|start| surplus[start] <= 0);
    let mut joined = Vec::new();
    for mut end in starts {
        let mut chain: Vec<Vec2> = Vec::new();
        while let Some(next) = starting.get_mut(&end).and_then(Vec::pop) {
            chain.pop();
            chain.append(&mut paths[next]);
            end = key(chain.last());
        }
        joined.extend((!chain.is_empty()).then_some(chain));
    }
    joined
}
