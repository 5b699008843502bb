//! Which colour each band and each line gets, and in which ink a label can be read on them.

use std::ops::Range;

use super::scene::{Color, Pen};
use super::{Colormap, Plot, Style};
use crate::error::{Result, require};

const DARK_INK: Color = Color::from_hex(0x1a1a1a);
const LIGHT_INK: Color = Color::from_hex(0xffffff);
const CURVE: Color = Color::from_hex(0x1f5fa8);
/// The share of a plot that lines over fills may cover at full strength.
const MOST_COVER: f32 = 0.1;
/// Text with less contrast than this gets a halo.
const LEGIBLE: f64 = 3.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Palette {
    /// For each band; empty if bands are not filled.
    pub fills: Vec<Color>,
    /// For each level; empty if lines are not drawn.
    pub pens: Vec<Pen>,
    /// The bands that a colour bar shows: all but the open ends that hold nothing.
    pub shown: Range<usize>,
    /// For each level, whether it may be labelled.
    pub labelled: Vec<bool>,
    /// The background, as it would look on white paper.
    paper: Color,
}

/// Whichever ink stands out more from the worst of these colours, and its contrast there.
fn ink_on(colors: &[Color]) -> (Color, f64) {
    let [dark, light] = [DARK_INK, LIGHT_INK].map(|ink| {
        (
            ink,
            colors
                .iter()
                .map(|color| color.contrast(ink))
                .fold(f64::INFINITY, f64::min),
        )
    });
    // On mid tones the measure favours dark ink more than the eye does.
    if light.1 * 1.25 > dark.1 { light } else { dark }
}

/// Where in a colour map an item at `position` lies, among those from `first` to `last`. Positions count
/// levels, so uneven levels still get evenly spaced colours.
fn share(map: Colormap, levels: &[f64], position: f64, [first, last]: [f64; 2]) -> f64 {
    let zero = match levels {
        [_, _, ..] => {
            let k = levels
                .partition_point(|&level| level <= 0.0)
                .clamp(1, levels.len() - 1)
                - 1;
            k as f64 - levels[k] / (levels[k + 1] - levels[k])
        }
        [level] if *level != 0.0 => -level.signum() / 2.0,
        _ => 0.0,
    };
    if map.is_centred() {
        0.5 + 0.5 * (position - zero) / (first - zero).abs().max((last - zero).abs()).max(0.5)
    } else if last > first {
        (position - first) / (last - first)
    } else {
        0.5
    }
}

impl Palette {
    /// `open_ends` says whether the lowest and the highest band hold anything.
    pub fn new(
        plot: &Plot,
        style: Style,
        levels: &[f64],
        open_ends: [bool; 2],
        unit: f32,
    ) -> Result<Self> {
        let (n, map) = (levels.len(), plot.colormap.unwrap_or_default());
        if let Some(colors) = &plot.colors {
            let (wanted, item) = if style == Style::Lines {
                (n, "line")
            } else {
                (n + 1, "band")
            };
            require!(
                colors.len() == wanted,
                "{n} levels need {wanted} colours, one for each {item}, but {} were given",
                colors.len()
            );
        }
        let shown = if n < 2 {
            0..n + 1
        } else {
            usize::from(!open_ends[0])..n + usize::from(open_ends[1])
        };
        let span = [shown.start as f64 - 0.5, shown.end as f64 - 1.5];
        let fills = match &plot.colors {
            _ if style == Style::Lines => Vec::new(),
            Some(colors) => colors.clone(),
            None => (0..=n)
                .map(|band| map.at(share(map, levels, band as f64 - 0.5, span)))
                .collect(),
        };
        let mut palette = Self {
            fills,
            pens: Vec::new(),
            shown,
            labelled: vec![true; n],
            paper: plot.background.over(Color::WHITE),
        };

        if let Some(every) = plot.index_every {
            // Index lines fall on multiples of their own interval, as on a map.
            let step = crate::levels::level_spacing(levels);
            let on_multiples = levels
                .iter()
                .all(|level| ((level / step).round() * step - level).abs() < 1e-6 * step);
            palette.labelled = (0..n)
                .map(|k| if on_multiples { (levels[k] / step).round() } else { k as f64 } % every as f64 == 0.0)
                .collect();
        }
        if style != Style::Filled {
            palette.pens = (0..n).map(|k| palette.pen(plot, levels, k, unit)).collect();
        }
        Ok(palette)
    }

    fn pen(&self, plot: &Plot, levels: &[f64], k: usize, unit: f32) -> Pen {
        let (n, map, filled) = (
            levels.len(),
            plot.colormap.unwrap_or_default(),
            !self.fills.is_empty(),
        );
        let color = match (plot.line_color, &plot.colors) {
            (Some(color), _) => color,
            _ if filled => {
                let on_black = self
                    .grounds(k)
                    .iter()
                    .all(|ground| ground.contrast(Color::BLACK) < 1.35);
                if on_black {
                    LIGHT_INK.with_opacity(0.3)
                } else {
                    Color::BLACK.with_opacity(0.5)
                }
            }
            (_, Some(colors)) => colors[k],
            _ if n == 1 && plot.colormap.is_none() => self.strengthened(CURVE, 3.0),
            _ => self.strengthened(
                map.at(share(map, levels, k as f64, [0.0, n as f64 - 1.0])),
                1.8,
            ),
        };
        let usual = match n {
            _ if filled => 0.8,
            1 => 2.2,
            _ => 1.4,
        };
        let weight = match (plot.index_every, self.labelled[k]) {
            (Some(_), true) => 2.0,
            (Some(_), false) if plot.line_width.is_none() => 0.75,
            _ => 1.0,
        };
        let width = weight * plot.line_width.map_or(usual * unit, |width| width as f32);
        let dashed = !filled && plot.line_color.is_some() && n > 1 && levels[k] < 0.0;
        Pen {
            color,
            width,
            dash: dashed.then(|| [3.5 * width.max(unit), 3.0 * width.max(unit)]),
        }
    }

    /// Thins the ink of lines so dense that they would hide the fills. `density` is their length to a square pixel.
    pub fn fade_lines(&mut self, density: f32) {
        for pen in &mut self.pens {
            let fade = (MOST_COVER / (density * pen.width)).clamp(0.3, 1.0);
            pen.color = pen
                .color
                .with_opacity(f32::from(pen.color.rgba()[3]) / 255.0 * fade);
        }
    }

    /// The colour, moved toward the ink until it has this contrast with the paper.
    fn strengthened(&self, color: Color, contrast: f64) -> Color {
        let mixes = (0..20).map(|step| color.mix(self.ink(), f64::from(step) / 20.0));
        mixes
            .into_iter()
            .find(|mixed| mixed.contrast(self.paper) >= contrast)
            .unwrap_or(self.ink())
    }

    /// What lies either side of a level's lines.
    fn grounds(&self, level: usize) -> [Color; 2] {
        [level, level + 1].map(|band| {
            self.fills
                .get(band)
                .map_or(self.paper, |fill| fill.over(self.paper))
        })
    }

    /// The colour of axes and their text.
    pub fn ink(&self) -> Color {
        ink_on(&[self.paper]).0
    }

    /// The colour of a level's labels, and of their halo if they need one.
    pub fn label_ink(&self, level: usize) -> (Color, Option<Color>) {
        match (self.pens.get(level), ink_on(&self.grounds(level))) {
            (Some(pen), _) if self.fills.is_empty() => {
                (self.strengthened(pen.color.with_opacity(1.0), 4.0), None)
            }
            (_, (ink, contrast)) => (
                ink,
                (contrast < LEGIBLE).then(|| ink_on(&[ink]).0.with_opacity(0.75)),
            ),
        }
    }
}
