//! Which colour each band and each line gets, and in which ink a label can be read on them.

use std::ops::{Range, RangeInclusive};

use super::colormap::Colormap;
use super::options::{Plot, Style};
use super::scene::{Color, Dashes, Pen};
use crate::levels::level_spacing;

const DARK_INK: Color = Color::from_hex(0x1a1a1a);
const LIGHT_INK: Color = Color::from_hex(0xffffff);
/// Of a single curve, which needs no colour map.
const CURVE_COLOR: Color = Color::from_hex(0x1f5fa8);

// Contrast ratios, as `Color::contrast` measures them.
/// The least of a line from a colour map with the paper. More would hide the map's light end.
const LINE_CONTRAST: f64 = 1.8;
const CURVE_CONTRAST: f64 = 3.0;
/// The least of a label in its line's colour with the paper.
const LABEL_CONTRAST: f64 = 4.0;
/// Text with less than this gets a halo.
const LEGIBLE_CONTRAST: f64 = 3.0;
/// A black line cannot be seen on a fill with less than this.
const NEARLY_BLACK: f64 = 1.35;
/// On mid tones the ratio favours dark ink more than the eye does, by about this factor.
const LIGHT_INK_BONUS: f64 = 1.25;
/// A colour is moved toward the ink in this many steps, until it has enough contrast.
const STRENGTHENING_STEPS: u32 = 20;

// Lines over fills are translucent, so that they take on the fills' hue.
const DARK_LINE_OPACITY: f32 = 0.5;
const LIGHT_LINE_OPACITY: f32 = 0.3;
const HALO_OPACITY: f32 = 0.75;
/// Strong enough to be seen at once, and faint enough that the region's border stands out.
const REGION_OPACITY: f32 = 0.25;
/// The share of a plot that lines over fills may cover at full strength.
const MOST_COVER: f32 = 0.1;
/// However dense they are, they keep this share of their strength.
const LEAST_STRENGTH: f32 = 0.3;

// In points. The more a line has to carry the picture alone, the wider it is.
const WIDTH_OVER_FILLS: f32 = 0.8;
const WIDTH_OF_LINES: f32 = 1.4;
const WIDTH_OF_A_CURVE: f32 = 2.2;
// In multiples of the usual width.
const INDEX_WEIGHT: f32 = 2.0;
const INTERMEDIATE_WEIGHT: f32 = 0.75;
const DASH_LENGTH: f32 = 3.5;
const GAP_LENGTH: f32 = 3.0;

/// A level this share of a step from a multiple of it is off by rounding alone.
const MULTIPLE_SLACK: f64 = 1e-6;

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

/// Whether the band below all the levels, and the one above them, hold anything.
#[derive(Clone, Copy)]
pub(super) struct OpenEnds {
    pub below: bool,
    pub above: bool,
}

pub(super) struct LabelInk {
    pub text: Color,
    pub halo: Option<Color>,
}

impl Palette {
    /// The plot's list of colours, if it has one, must be of the right length.
    pub(super) fn new(
        plot: &Plot,
        style: Style,
        levels: &[f64],
        open_ends: OpenEnds,
        unit: f32,
    ) -> Self {
        let mut shown = 0..levels.len() + 1;
        if levels.len() > 1 {
            shown.start += usize::from(!open_ends.below);
            shown.end -= usize::from(!open_ends.above);
        }
        let fills = match &plot.colors {
            _ if style == Style::Lines => Vec::new(),
            Some(colors) => colors.clone(),
            None => band_colors(plot.colormap.unwrap_or_default(), levels, &shown),
        };
        let mut palette = Self {
            fills,
            pens: Vec::new(),
            shown,
            labelled: match plot.index_every {
                Some(every) => index_levels(levels, every),
                None => vec![true; levels.len()],
            },
            paper: plot.background.over(Color::WHITE),
        };
        if style != Style::Filled {
            let pen = |level| palette.pen(plot, levels, level, unit);
            palette.pens = (0..levels.len()).map(pen).collect();
        }
        palette
    }

    /// The inside is a tint of the border's colour, and the outside is clear.
    pub(super) fn of_region(plot: &Plot, style: Style, unit: f32) -> Self {
        let open_ends = OpenEnds {
            below: false,
            above: true,
        };
        let mut palette = Self::new(plot, Style::Lines, &[0.0], open_ends, unit);
        if style != Style::Lines {
            let given = plot.colors.as_ref().map(|colors| colors[0]);
            let color = given.unwrap_or(palette.pens[0].color);
            let tint = color.with_opacity(REGION_OPACITY * color.opacity());
            palette.fills = vec![Color::TRANSPARENT, tint];
        }
        if style == Style::Filled {
            palette.pens.clear();
        }
        palette
    }

    pub fn is_filled(&self) -> bool {
        !self.fills.is_empty()
    }

    fn pen(&self, plot: &Plot, levels: &[f64], level: usize, unit: f32) -> Pen {
        let usual_width = match (plot.line_width, levels.len()) {
            (Some(pixels), _) => pixels as f32,
            _ if self.is_filled() => WIDTH_OVER_FILLS * unit,
            (_, 1) => WIDTH_OF_A_CURVE * unit,
            _ => WIDTH_OF_LINES * unit,
        };
        let weight = match plot.index_every {
            Some(_) if self.labelled[level] => INDEX_WEIGHT,
            Some(_) if plot.line_width.is_none() => INTERMEDIATE_WEIGHT,
            _ => 1.0,
        };
        let width = weight * usual_width;

        // Where colour cannot tell negative levels from positive ones, dashes do.
        let is_monochrome = !self.is_filled() && plot.line_color.is_some() && levels.len() > 1;
        Pen {
            color: self.line_color(plot, levels, level),
            width,
            dashes: (is_monochrome && levels[level] < 0.0).then(|| dashes_for(width, unit)),
        }
    }

    fn line_color(&self, plot: &Plot, levels: &[f64], level: usize) -> Color {
        if let Some(color) = plot.line_color {
            return color;
        }
        if self.is_filled() {
            let is_dark = |ground: &Color| ground.contrast(Color::BLACK) < NEARLY_BLACK;
            return if self.grounds(level).iter().all(is_dark) {
                LIGHT_INK.with_opacity(LIGHT_LINE_OPACITY)
            } else {
                Color::BLACK.with_opacity(DARK_LINE_OPACITY)
            };
        }
        if let Some(colors) = &plot.colors {
            return colors[level];
        }
        if levels.len() == 1 && plot.colormap.is_none() {
            return self.strengthened(CURVE_COLOR, CURVE_CONTRAST);
        }
        let map = plot.colormap.unwrap_or_default();
        let span = 0.0..=levels.len() as f64 - 1.0;
        self.strengthened(color_at(map, levels, level as f64, span), LINE_CONTRAST)
    }

    /// Thins the ink of lines so dense that they would hide the fills. `density` is their length to
    /// a square pixel.
    pub(super) fn fade_lines(&mut self, density: f32) {
        for pen in &mut self.pens {
            let strength = (MOST_COVER / (density * pen.width)).clamp(LEAST_STRENGTH, 1.0);
            pen.color = pen.color.with_opacity(pen.color.opacity() * strength);
        }
    }

    /// The colour, moved toward the ink until it has this contrast with the paper.
    fn strengthened(&self, color: Color, contrast: f64) -> Color {
        let ink = self.ink();
        (0..STRENGTHENING_STEPS)
            .map(|step| color.mix(ink, f64::from(step) / f64::from(STRENGTHENING_STEPS)))
            .find(|mixed| mixed.contrast(self.paper) >= contrast)
            .unwrap_or(ink)
    }

    /// What lies either side of a level's lines, where bands are filled.
    fn grounds(&self, level: usize) -> [Color; 2] {
        [level, level + 1].map(|band| self.fills[band].over(self.paper))
    }

    /// The colour of axes and their text.
    pub fn ink(&self) -> Color {
        ink_on(&[self.paper])
    }

    pub(super) fn label_ink(&self, level: usize) -> LabelInk {
        if !self.is_filled() {
            let line_color = self.pens[level].color.with_opacity(1.0);
            return LabelInk {
                text: self.strengthened(line_color, LABEL_CONTRAST),
                halo: None,
            };
        }
        let grounds = self.grounds(level);
        let text = ink_on(&grounds);
        let needs_halo = least_contrast(text, &grounds) < LEGIBLE_CONTRAST;
        LabelInk {
            text,
            halo: needs_halo.then(|| ink_on(&[text]).with_opacity(HALO_OPACITY)),
        }
    }
}

/// The dashes of a line that is `width` pixels wide.
pub(super) fn dashes_for(width: f32, unit: f32) -> Dashes {
    Dashes {
        dash: DASH_LENGTH * width.max(unit),
        gap: GAP_LENGTH * width.max(unit),
    }
}

fn least_contrast(ink: Color, grounds: &[Color]) -> f64 {
    let contrasts = grounds.iter().map(|ground| ground.contrast(ink));
    contrasts.fold(f64::INFINITY, f64::min)
}

/// Whichever ink stands out more from the worst of these colours.
fn ink_on(grounds: &[Color]) -> Color {
    let light = least_contrast(LIGHT_INK, grounds) * LIGHT_INK_BONUS;
    if light > least_contrast(DARK_INK, grounds) {
        LIGHT_INK
    } else {
        DARK_INK
    }
}

/// For each level, whether it is an index line. As on a map, those fall on multiples of their own
/// interval, if the levels are multiples of theirs.
fn index_levels(levels: &[f64], every: usize) -> Vec<bool> {
    let step = level_spacing(levels);
    let steps_to = |level: f64| (level / step).round();
    let is_multiple = |&level: &f64| (steps_to(level) * step - level).abs() < MULTIPLE_SLACK * step;
    if levels.iter().all(is_multiple) {
        let is_index = |&level: &f64| steps_to(level) % every as f64 == 0.0;
        levels.iter().map(is_index).collect()
    } else {
        (0..levels.len()).map(|index| index % every == 0).collect()
    }
}

/// A colour for every band, with the map spread over those that are `shown`.
fn band_colors(map: Colormap, levels: &[f64], shown: &Range<usize>) -> Vec<Color> {
    let rank_of = |band: usize| band as f64 - 0.5;
    let span = rank_of(shown.start)..=rank_of(shown.end - 1);
    let color = |band| color_at(map, levels, rank_of(band), span.clone());
    (0..=levels.len()).map(color).collect()
}

/// The colour at `rank`, with the map spread over `span`. Ranks count levels, so that uneven levels
/// still get evenly spaced colours.
fn color_at(map: Colormap, levels: &[f64], rank: f64, span: RangeInclusive<f64>) -> Color {
    let (first, last) = span.into_inner();
    let share = if map.is_centred() {
        let zero = rank_of_zero(levels);
        let reach = (first - zero).abs().max((last - zero).abs()).max(0.5);
        0.5 + 0.5 * (rank - zero) / reach
    } else if last > first {
        (rank - first) / (last - first)
    } else {
        0.5
    };
    map.at(share)
}

/// Between the levels either side of zero, or continued from the nearest two.
fn rank_of_zero(levels: &[f64]) -> f64 {
    match levels {
        [_, _, ..] => {
            let first_positive = levels.partition_point(|&level| level <= 0.0);
            let below = first_positive.clamp(1, levels.len() - 1) - 1;
            below as f64 - levels[below] / (levels[below + 1] - levels[below])
        }
        // In the middle of the band that holds it.
        [level] if *level != 0.0 => -level.signum() / 2.0,
        _ => 0.0,
    }
}
