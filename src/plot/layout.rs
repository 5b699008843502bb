//! Divides a picture among the plot, its axes, its colour bar and its title, and draws the axes.

use glam::Vec2;

use super::Plot;
use super::colorbar::ColorBar;
use super::numbers::ticks;
use super::scene::{Anchor, Color, Pen, Stroke, Text, View, font};
use crate::error::{Result, require};
use crate::math::Bounds;

/// Lengths at a unit of one, which is a picture of 1200 by 900.
pub(super) const TICK_TYPE: f32 = 16.0;
pub(super) const CAPTION_TYPE: f32 = 18.0;
pub(super) const TICK: f32 = 6.0;
pub(super) const GAP: f32 = 6.0;
const TITLE_TYPE: f32 = 22.0;
const MARGIN: f32 = 22.0;
/// A domain longer than this many times its breadth is stretched.
const MOST_ELONGATED: f64 = 5.0;

/// How much larger than at 1200 by 900 type and lines are.
pub(crate) fn unit_of([width, height]: [u32; 2]) -> f32 {
    ((width as f32 * height as f32).sqrt() / 1039.23)
        .min(width.min(height) as f32 / 500.0)
        .max(0.62)
}

/// The domain's width over its height, unless that is so extreme that it should be stretched.
pub(crate) fn true_aspect(domain: Bounds, geographic: bool) -> Option<f64> {
    let [width, height] = domain.size();
    let foreshortening = if geographic {
        domain.centre()[1].clamp(-85.0, 85.0).to_radians().cos()
    } else {
        1.0
    };
    Some(width * foreshortening / height)
        .filter(|aspect| aspect.max(aspect.recip()) <= MOST_ELONGATED)
}

pub(super) struct Layout<'a> {
    plot: &'a Plot,
    title: Option<&'a str>,
    pub view: View,
    pub unit: f32,
    ticks: [Vec<(f64, String)>; 2],
}

impl<'a> Layout<'a> {
    pub fn new(
        plot: &'a Plot,
        title: Option<&'a str>,
        domain: Bounds,
        bar: Option<&ColorBar>,
    ) -> Result<Self> {
        let (size, unit) = (
            Vec2::from(plot.size.map(|side| side as f32)),
            unit_of(plot.size),
        );
        let mut layout = Self {
            plot,
            title,
            view: View {
                domain,
                area: [Vec2::ZERO, size],
            },
            unit,
            ticks: Default::default(),
        };
        // Margins depend on the ticks' names, and ticks on the room between the margins.
        for _ in 0..2 {
            layout.ticks = [0, 1].map(|axis| layout.choose_ticks(axis));
            let caption = |axis: usize| {
                if plot.captions[axis].is_some() {
                    (CAPTION_TYPE + 2.0 * GAP) * unit
                } else {
                    0.0
                }
            };
            let before = MARGIN * unit
                + Vec2::new(
                    layout.tick_room(1) + caption(1),
                    title.map_or(GAP, |_| TITLE_TYPE + 2.0 * GAP) * unit,
                );
            let overhang = 0.5 * layout.widest(0) - 0.5 * MARGIN * unit;
            let after = MARGIN * unit
                + Vec2::new(
                    bar.map_or(overhang.max(0.0), |bar| bar.room(unit)),
                    layout.tick_room(0) + caption(0),
                );
            let room = size - before - after;
            require!(
                room.min_element() >= 24.0,
                "{}x{} pixels leave no room inside the axes; use a larger size, or draw it bare",
                size.x,
                size.y
            );
            let fitted = true_aspect(domain, plot.geographic).map_or(room, |aspect| {
                room.min(Vec2::new(room.y * aspect as f32, room.x / aspect as f32))
            });
            let corner = (before + 0.5 * (room - fitted)).round();
            layout.view.area = [corner, corner + fitted.round()];
        }
        layout.ticks = [0, 1].map(|axis| layout.choose_ticks(axis));
        Ok(layout)
    }

    fn widest(&self, axis: usize) -> f32 {
        widest(self.ticks[axis].iter().map(|(_, name)| name), self.unit)
    }

    /// How far an axis's ticks and their names reach from the frame.
    fn tick_room(&self, axis: usize) -> f32 {
        (TICK + GAP) * self.unit
            + if axis == 0 {
                font::DIGIT_HEIGHT * TICK_TYPE * self.unit
            } else {
                self.widest(1)
            }
    }

    fn choose_ticks(&self, axis: usize) -> Vec<(f64, String)> {
        let (View { domain, area }, compass) = (
            self.view,
            self.plot
                .geographic
                .then_some([['E', 'W'], ['N', 'S']][axis]),
        );
        let length = (area[1] - area[0])[axis];
        let tries = (0..8).map(|k| {
            ticks(
                domain.min[axis],
                domain.max[axis],
                f64::from(length / (105.0 * self.unit)).max(3.5) * 0.75f64.powi(k),
                compass,
            )
        });
        let fits = |ticks: &Vec<(f64, String)>| {
            let needed = if axis == 0 {
                widest(ticks.iter().map(|(_, name)| name), self.unit)
            } else {
                0.0
            } + 1.3 * TICK_TYPE * self.unit;
            ticks
                .windows(2)
                .all(|pair| ((pair[1].0 - pair[0].0) * self.view.scale()[axis]) as f32 >= needed)
        };
        tries.into_iter().find(fits).unwrap_or_default()
    }

    /// Adds the frame, the ticks, their names, the captions and the title.
    pub fn draw(&self, ink: Color, strokes: &mut Vec<Stroke>, texts: &mut Vec<Text>) {
        let (
            View {
                domain,
                area: [min, max],
            },
            unit,
        ) = (self.view, self.unit);
        let pen = rule(ink, unit);
        let [left, top, right, bottom] =
            [min.x, min.y, max.x, max.y].map(|position| crisp(position, pen));
        strokes.push(Stroke {
            points: [
                [left, top],
                [right, top],
                [right, bottom],
                [left, bottom],
                [left, top],
            ]
            .map(Vec2::from)
            .to_vec(),
            pen,
        });
        for (position, name) in &self.ticks[0] {
            let x = crisp(self.view.pixel([*position, domain.min[1]]).x, pen);
            strokes.push(Stroke {
                points: vec![Vec2::new(x, bottom), Vec2::new(x, bottom + TICK * unit)],
                pen,
            });
            let y = max.y + (TICK + GAP + 0.5 * font::DIGIT_HEIGHT * TICK_TYPE) * unit;
            texts.push(Text::new(
                name,
                Vec2::new(x, y),
                Anchor::Middle,
                TICK_TYPE * unit,
                ink,
            ));
        }
        for (position, name) in &self.ticks[1] {
            let y = crisp(self.view.pixel([domain.min[0], *position]).y, pen);
            strokes.push(Stroke {
                points: vec![Vec2::new(left, y), Vec2::new(left - TICK * unit, y)],
                pen,
            });
            texts.push(Text::new(
                name,
                Vec2::new(min.x - (TICK + GAP) * unit, y),
                Anchor::End,
                TICK_TYPE * unit,
                ink,
            ));
        }

        let (centre, size, beyond) = (
            min.midpoint(max),
            Vec2::from(self.plot.size.map(|side| side as f32)),
            (2.0 * GAP + 0.5 * CAPTION_TYPE) * unit,
        );
        let room = 2.0 * centre.min(size - centre) - MARGIN * unit;
        let [x_caption, y_caption, _] = &self.plot.captions;
        texts.extend(x_caption.as_ref().map(|text| {
            fitted(
                text,
                Vec2::new(centre.x, max.y + self.tick_room(0) + beyond),
                CAPTION_TYPE * unit,
                room.x,
                ink,
            )
        }));
        let upright = |text: &String| Text {
            direction: Vec2::NEG_Y,
            ..fitted(
                text,
                Vec2::new(min.x - self.tick_room(1) - beyond, centre.y),
                CAPTION_TYPE * unit,
                room.y,
                ink,
            )
        };
        texts.extend(y_caption.as_ref().map(upright));
        texts.extend(self.title.map(|title| {
            fitted(
                title,
                Vec2::new(centre.x, min.y - (2.0 * GAP + 0.55 * TITLE_TYPE) * unit),
                TITLE_TYPE * unit,
                room.x,
                ink,
            )
        }));
    }
}

pub(super) fn widest<'n>(names: impl Iterator<Item = &'n String>, unit: f32) -> f32 {
    names
        .map(|name| font::width(name, TICK_TYPE * unit))
        .fold(0.0, f32::max)
}

/// The pen for frames and ticks, a whole number of pixels wide.
pub(super) fn rule(ink: Color, unit: f32) -> Pen {
    Pen::solid(ink, unit.round().max(1.0))
}

/// The nearest position at which a rule covers whole pixels.
pub(super) fn crisp(position: f32, pen: Pen) -> f32 {
    (position - 0.5 * pen.width + 0.01).round() + 0.5 * pen.width
}

/// Centred text that is set smaller, and at last cut short, to fit in `room`.
pub(super) fn fitted(content: &str, at: Vec2, size: f32, room: f32, ink: Color) -> Text {
    let mut text = Text::new(content, at, Anchor::Middle, size, ink);
    text.size *= (room / font::width(&text.content, size)).clamp(0.6, 1.0);
    let width = font::width(&text.content, text.size);
    if width > 1.01 * room {
        text.content = text
            .content
            .chars()
            .take((text.content.chars().count() as f32 * 0.93 * room / width) as usize)
            .chain(['…'])
            .collect();
    }
    text
}
