//! The key to the colours: a box for each band, and a point for each open end that holds something.

use glam::Vec2;

use super::layout::{CAPTION_TYPE, GAP, TICK, TICK_TYPE, crisp, fitted, rule, widest};
use super::palette::Palette;
use super::scene::{Anchor, Border, Regions, Stroke, Text};
use crate::levels::decimal;

const OFFSET: f32 = 26.0;
const WIDTH: f32 = 24.0;

pub(super) struct ColorBar<'a> {
    pub levels: &'a [f64],
    pub names: &'a [String],
    pub caption: Option<&'a str>,
}

impl ColorBar<'_> {
    /// How far it reaches to the right of the plot.
    pub fn room(&self, unit: f32) -> f32 {
        (OFFSET + WIDTH + TICK + GAP + self.caption.map_or(0.0, |_| CAPTION_TYPE + 2.0 * GAP))
            * unit
            + widest(self.names.iter(), unit)
    }

    /// Adds its rules and text beside the plot's area, and returns its boxes.
    pub fn draw(
        &self,
        palette: &Palette,
        [min, max]: [Vec2; 2],
        unit: f32,
        strokes: &mut Vec<Stroke>,
        texts: &mut Vec<Text>,
    ) -> Regions {
        let (n, ink) = (self.levels.len(), palette.ink());
        let pen = rule(ink, unit);
        let [left, right] =
            [OFFSET, OFFSET + WIDTH].map(|offset| crisp(max.x + offset * unit, pen));
        let [top, bottom] = [min.y, max.y].map(|y| crisp(y, pen));
        let filled = !palette.fills.is_empty();
        let open =
            [palette.shown.start == 0, palette.shown.end == n + 1].map(|open| open || !filled);
        let point = if n > 1 {
            ((bottom - top) / (n + 1) as f32).clamp(0.5 * WIDTH * unit, 1.2 * WIDTH * unit)
        } else {
            0.5 * (bottom - top)
        };
        let [low, high] = [
            bottom - f32::from(open[0]) * point,
            top + f32::from(open[1]) * point,
        ];
        let step = (low - high) / (n.max(2) - 1) as f32;
        let height = |level: usize| {
            if step > 4.0 {
                crisp(low - level as f32 * step, pen)
            } else {
                low - level as f32 * step
            }
        };
        let across = |y: f32| vec![Vec2::new(left, y), Vec2::new(right, y)];

        // Counter-clockwise as seen: each end from one side of the bar to the other.
        let end = |y: f32, tip: f32, sides: [f32; 2]| match filled && n > 1 {
            true => vec![
                Vec2::new(sides[0], y),
                Vec2::new(left.midpoint(right), tip),
                Vec2::new(sides[1], y),
            ],
            false => [
                [sides[0], y],
                [sides[0], tip],
                [sides[1], tip],
                [sides[1], y],
            ]
            .map(Vec2::from)
            .to_vec(),
        };
        let ends = [
            end(height(0), bottom, [left, right]),
            end(height(n - 1), top, [right, left]),
        ];
        let mut regions = Regions {
            colors: palette.fills.clone(),
            borders: Vec::new(),
        };
        if filled {
            let side = |band: usize| palette.shown.contains(&band).then_some(band as u32);
            let mut add = |points: Vec<Vec2>, sides| regions.borders.push(Border { points, sides });
            (0..n).for_each(|level| add(across(height(level)), [side(level + 1), side(level)]));
            for band in 1..n {
                add(
                    vec![
                        Vec2::new(right, height(band - 1)),
                        Vec2::new(right, height(band)),
                    ],
                    [side(band), None],
                );
                add(
                    vec![
                        Vec2::new(left, height(band)),
                        Vec2::new(left, height(band - 1)),
                    ],
                    [side(band), None],
                );
            }
            ends.iter()
                .zip([0, n])
                .for_each(|(end, band)| add(end.clone(), [side(band), None]));
        }
        if step > 4.0 || !filled {
            strokes.extend(palette.pens.iter().enumerate().map(|(level, &pen)| Stroke {
                points: across(height(level)),
                pen,
            }));
        }
        strokes.push(Stroke {
            points: [&ends[0][..], &ends[1], &ends[0][..1]].concat(),
            pen,
        });

        for level in self.named_levels((1.7 * TICK_TYPE * unit / step.max(1e-6)).ceil() as usize) {
            strokes.push(Stroke {
                points: vec![
                    Vec2::new(right, height(level)),
                    Vec2::new(right + TICK * unit, height(level)),
                ],
                pen,
            });
            texts.push(Text::new(
                &self.names[level],
                Vec2::new(right + (TICK + GAP) * unit, height(level)),
                Anchor::Start,
                TICK_TYPE * unit,
                ink,
            ));
        }
        let at = Vec2::new(
            max.x + self.room(unit) - 0.5 * CAPTION_TYPE * unit,
            top.midpoint(bottom),
        );
        texts.extend(self.caption.map(|caption| Text {
            direction: Vec2::NEG_Y,
            ..fitted(
                caption,
                at,
                CAPTION_TYPE * unit,
                (bottom - top).max(top),
                ink,
            )
        }));
        regions
    }

    /// Levels at least `apart` from each other, and as round as can be.
    fn named_levels(&self, apart: usize) -> impl Iterator<Item = usize> {
        let n = self.levels.len();
        let apart = apart.clamp(1, n);
        // The more zeros a number ends in the better, and a five is half a zero.
        let roundness = |level: usize| match decimal(self.levels[level]) {
            (0, _) => None,
            (digits, power) => Some(f64::from(power) + if digits % 5 == 0 { 0.5 } else { 0.0 }),
        };
        let least = |(stride, first): (usize, usize)| {
            (first..n)
                .step_by(stride)
                .take(8)
                .filter_map(roundness)
                .fold(f64::INFINITY, f64::min)
        };
        let choices = (apart..2 * apart)
            .flat_map(|stride| (0..stride).map(move |first| (stride, first)))
            .take(4096);
        let best = choices
            .filter(|&(stride, first)| first + stride < n)
            .map(|choice| (choice, least(choice)))
            .reduce(|best, next| if next.1 > best.1 { next } else { best });
        let (stride, first) = best.map_or((apart, 0), |(choice, _)| choice);
        (first..n).step_by(stride)
    }
}
