//! The key to the colours: a box for each band, and a point for each open end that holds something.

use glam::Vec2;

use super::metrics::{
    Annotations, CAPTION_ROOM, CAPTION_TYPE, GAP, TICK_LENGTH, TICK_TYPE, TextSlot, widest,
};
use crate::levels::decimal;
use crate::plot::palette::Palette;
use crate::plot::scene::{Anchor, Border, Rect, Regions, Stroke};

/// From the plot to the bar, in points.
const OFFSET: f32 = 26.0;
/// Of the bar, in points.
const WIDTH: f32 = 24.0;
/// An open end is as long as a box, within these shares of the bar's width.
const SHORTEST_END: f32 = 0.5;
const LONGEST_END: f32 = 1.2;
/// Levels closer than this many pixels are not ruled off, since the rules would hide the colours.
const LEAST_RULED_STEP: f32 = 4.0;
/// Between the names of levels, in multiples of the type size.
const NAME_SPACING: f32 = 1.7;
/// These bound the search for round names among thousands of levels.
const MOST_NAMINGS_TRIED: usize = 4096;
const MOST_NAMES_JUDGED: usize = 8;

pub(crate) struct ColorBar<'a> {
    pub levels: &'a [f64],
    pub names: &'a [String],
    pub caption: Option<&'a str>,
}

/// The parts of a bar that are in the plot's own colours.
pub(crate) struct Swatches {
    pub boxes: Regions,
    pub lines: Vec<Stroke>,
}

/// Where a bar and its levels lie.
struct BarShape {
    rect: Rect,
    /// The y of each level.
    heights: Vec<f32>,
    /// From one level to the next.
    step: f32,
    has_pointed_ends: bool,
}

impl ColorBar<'_> {
    /// How far it reaches to the right of the plot.
    pub fn room(&self, unit: f32) -> f32 {
        let caption = self.caption.map_or(0.0, |_| CAPTION_ROOM);
        (OFFSET + WIDTH + TICK_LENGTH + GAP + caption) * unit + widest(self.names, unit)
    }

    /// Adds its outline and text beside the plot's area, and returns what goes under them.
    pub fn draw(&self, palette: &Palette, area: Rect, out: &mut Annotations) -> Swatches {
        let shape = BarShape::new(self.levels.len(), palette, area, out);
        let lower_end = shape.lower_end();
        out.add_rule([&lower_end[..], &shape.upper_end(), &lower_end[..1]].concat());
        self.draw_names(&shape, out);
        if let Some(caption) = self.caption {
            let x = area.max.x + self.room(out.unit) - 0.5 * CAPTION_TYPE * out.unit;
            let slot = TextSlot {
                centre: shape.rect.centre().with_x(x),
                direction: Vec2::NEG_Y,
                // Beside a squat plot, it may run into the blank above and below.
                length: shape.rect.size().y.max(shape.rect.min.y),
            };
            out.add_fitted(caption, CAPTION_TYPE, slot);
        }
        Swatches {
            boxes: shape.boxes(palette),
            lines: shape.lines(palette),
        }
    }

    fn draw_names(&self, shape: &BarShape, out: &mut Annotations) {
        let least_stride = (NAME_SPACING * TICK_TYPE * out.unit / shape.step).ceil() as usize;
        let naming = Naming::roundest(self.levels, least_stride);
        for level in naming.levels(self.levels.len()) {
            let foot = Vec2::new(shape.rect.max.x, shape.heights[level]);
            let at = foot + Vec2::X * ((TICK_LENGTH + GAP) * out.unit);
            out.add_tick(foot, Vec2::X);
            out.add_tick_name(&self.names[level], at, Anchor::Start);
        }
    }
}

impl BarShape {
    fn new(level_count: usize, palette: &Palette, area: Rect, out: &Annotations) -> Self {
        let unit = out.unit;
        let rect = out.crisp_rect(Rect {
            min: Vec2::new(area.max.x + OFFSET * unit, area.min.y),
            max: Vec2::new(area.max.x + (OFFSET + WIDTH) * unit, area.max.y),
        });
        let box_length = rect.size().y / (level_count + 1) as f32;
        let end_length = match level_count {
            1 => box_length,
            _ => box_length.clamp(SHORTEST_END * WIDTH * unit, LONGEST_END * WIDTH * unit),
        };
        // A bar of lines alone has both ends, so that no line lies on its outline.
        let room_for_end = |band: usize| {
            let is_shown = !palette.is_filled() || palette.shown.contains(&band);
            if is_shown { end_length } else { 0.0 }
        };
        let lowest = rect.max.y - room_for_end(0);
        let highest = rect.min.y + room_for_end(level_count);
        let step = (lowest - highest) / (level_count.max(2) - 1) as f32;
        let height = |level: usize| {
            let exact = lowest - level as f32 * step;
            if step > LEAST_RULED_STEP {
                out.crisp(exact)
            } else {
                exact
            }
        };
        Self {
            rect,
            heights: (0..level_count).map(height).collect(),
            step,
            has_pointed_ends: palette.is_filled() && level_count > 1,
        }
    }

    /// A level's ends on the left and the right of the bar.
    fn across(&self, level: usize) -> [Vec2; 2] {
        [self.rect.min.x, self.rect.max.x].map(|x| Vec2::new(x, self.heights[level]))
    }

    fn lower_end(&self) -> Vec<Vec2> {
        let [left, right] = self.across(0);
        self.end(left, self.rect.max.y, right)
    }

    fn upper_end(&self) -> Vec<Vec2> {
        let [left, right] = self.across(self.heights.len() - 1);
        self.end(right, self.rect.min.y, left)
    }

    /// The outline of an end, counter-clockwise as seen.
    fn end(&self, from: Vec2, tip_y: f32, to: Vec2) -> Vec<Vec2> {
        if self.has_pointed_ends {
            vec![from, from.midpoint(to).with_y(tip_y), to]
        } else {
            vec![from, from.with_y(tip_y), to.with_y(tip_y), to]
        }
    }

    fn boxes(&self, palette: &Palette) -> Regions {
        if !palette.is_filled() {
            return Regions::default();
        }
        let level_count = self.heights.len();
        let shown = |band: usize| palette.shown.contains(&band).then_some(band);
        let between_bands = |level: usize| Border {
            points: self.across(level).to_vec(),
            left: shown(level + 1),
            right: shown(level),
        };
        let outside = |band: usize, points: Vec<Vec2>| Border {
            points,
            left: shown(band),
            right: None,
        };
        let mut borders: Vec<Border> = (0..level_count).map(between_bands).collect();
        for band in 1..level_count {
            let [bottom_left, bottom_right] = self.across(band - 1);
            let [top_left, top_right] = self.across(band);
            borders.push(outside(band, vec![bottom_right, top_right]));
            borders.push(outside(band, vec![top_left, bottom_left]));
        }
        borders.push(outside(0, self.lower_end()));
        borders.push(outside(level_count, self.upper_end()));
        Regions {
            colors: palette.fills.clone(),
            borders,
        }
    }

    fn lines(&self, palette: &Palette) -> Vec<Stroke> {
        if palette.is_filled() && self.step <= LEAST_RULED_STEP {
            return Vec::new();
        }
        let line = |(level, &pen)| Stroke {
            points: self.across(level).to_vec(),
            pen,
        };
        palette.pens.iter().enumerate().map(line).collect()
    }
}

/// Which levels a bar names.
#[derive(Clone, Copy)]
struct Naming {
    first: usize,
    stride: usize,
}

impl Naming {
    /// The one whose least round level is roundest, with a stride of at least `least_stride`.
    fn roundest(levels: &[f64], least_stride: usize) -> Self {
        let stride = least_stride.clamp(1, levels.len());
        let with_stride = |stride: usize| (0..stride).map(move |first| Self { first, stride });
        let candidates = (stride..2 * stride)
            .flat_map(with_stride)
            .take(MOST_NAMINGS_TRIED)
            .filter(|naming| naming.first + naming.stride < levels.len());

        let mut best = Self { first: 0, stride };
        let mut best_roundness = f64::NEG_INFINITY;
        for naming in candidates {
            let judged = naming.levels(levels.len()).take(MOST_NAMES_JUDGED);
            let least = judged
                .map(|level| roundness(levels[level]))
                .fold(f64::INFINITY, f64::min);
            if least > best_roundness {
                best = naming;
                best_roundness = least;
            }
        }
        best
    }

    fn levels(self, level_count: usize) -> impl Iterator<Item = usize> {
        (self.first..level_count).step_by(self.stride)
    }
}

/// The more zeros a number ends in the better, and a five is half a zero.
fn roundness(level: f64) -> f64 {
    match decimal(level) {
        (0, _) => f64::INFINITY,
        (digits, power) if digits % 5 == 0 => f64::from(power) + 0.5,
        (_, power) => f64::from(power),
    }
}
