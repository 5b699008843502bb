//! From a field and a plot's options to a scene.

use std::time::Instant;

use glam::Vec2;
use rayon::prelude::*;

use super::colorbar::ColorBar;
use super::labels;
use super::labels::Label;
use super::layout::{Layout, unit_of};
use super::numbers::level_names;
use super::overlay;
use super::palette::Palette;
use super::paths::{Path, Paths};
use super::reduce::reduced;
use super::scene::{Anchor, Color, Layer, Pen, Regions, Scene, Stroke, Text, View};
use super::{Plot, Style};
use crate::contour::{Contourer, Device, Goal, Request, Traced};
use crate::error::Result;
use crate::field::{EvaluationCounter, Field};
use crate::levels::Levels;
use crate::math::Bounds;
use crate::report::Report;

const LABEL_TYPE: f32 = 13.0;
/// Longer formulas are not used as titles.
const LONGEST_TITLE: usize = 100;

/// A part of the plane that fills a whole picture, with no axes, colour bar or title.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viewport {
    /// What the picture shows, which may be more or less than the field covers.
    pub domain: Bounds,
    /// Pixels to a point, which sets the size of type and lines.
    pub density: f32,
    /// Kept clear of labels.
    pub margins: Margins,
    pub color_range: ColorRange,
}

/// Widths along the sides of a picture, in points.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Margins {
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

/// Which bands the colour map is spread over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ColorRange {
    /// The band below the levels and the one above them count only if the field reaches them.
    Fitted,
    /// All of them, so that colours do not depend on what is in sight.
    Fixed,
}

/// A plot whose levels are chosen and whose place in the picture is fixed.
pub(crate) struct Figure<'a> {
    pub plot: &'a Plot,
    pub field: Field<'a>,
    pub style: Style,
    pub levels: Vec<f64>,
    names: Vec<String>,
    pub view: View,
    pub unit: f32,
    labelled: bool,
    margins: Margins,
    color_range: ColorRange,
    /// `None` if the picture is bare.
    layout: Option<Layout<'a>>,
    pub evaluations: EvaluationCounter,
}

/// A scene, and how it came about.
pub(crate) struct Drawing {
    pub scene: Scene,
    #[cfg_attr(
        not(feature = "viewer"),
        expect(dead_code, reason = "only the window draws drafts in the same colours")
    )]
    pub palette: Palette,
    pub report: Report,
}

impl<'a> Figure<'a> {
    pub fn new(plot: &'a Plot, field: Field<'a>, levels: &Levels) -> Result<Self> {
        plot.check()?;
        let evaluations = EvaluationCounter::default();
        let levels = levels.resolve(field.is_equation(), || field.range(&evaluations))?;
        let style = plot.style.unwrap_or(if field.is_equation() {
            Style::Lines
        } else {
            Style::Both
        });
        let view = View {
            domain: field.bounds(),
            area: [Vec2::ZERO, Vec2::from(plot.size.map(|side| side as f32))],
        };
        let labelled = plot.labels && !plot.bare && !(field.is_equation() && levels == [0.0]);
        let mut figure = Self {
            plot,
            field,
            style,
            names: level_names(&levels),
            levels,
            view,
            unit: unit_of(plot.size),
            labelled,
            margins: Margins::default(),
            color_range: ColorRange::Fitted,
            layout: None,
            evaluations,
        };
        // A list of colours of the wrong length is refused before any work is done.
        figure.palette([true; 2])?;
        if !plot.bare {
            let formula = field.formula();
            let title = plot.title.as_deref().or(formula
                .map(|formula| formula.text())
                .filter(|text| text.len() <= LONGEST_TITLE));
            let layout = Layout::new(
                plot,
                title.filter(|title| !title.is_empty()),
                view.domain,
                figure.color_bar().as_ref(),
            )?;
            (figure.view, figure.layout) = (layout.view, Some(layout));
        }
        Ok(figure)
    }

    /// A figure of what the viewport shows. It has labels, unless the plot turns them off.
    #[cfg_attr(
        not(feature = "viewer"),
        allow(dead_code, reason = "files show the whole field")
    )]
    pub fn in_viewport(
        plot: &'a Plot,
        field: Field<'a>,
        levels: &Levels,
        viewport: Viewport,
    ) -> Result<Self> {
        let figure = Self::new(plot, field, levels)?;
        Ok(Self {
            view: View {
                domain: viewport.domain,
                area: [Vec2::ZERO, Vec2::from(plot.size.map(|side| side as f32))],
            },
            unit: viewport.density,
            labelled: plot.labels && !(field.is_equation() && figure.levels == [0.0]),
            margins: viewport.margins,
            color_range: viewport.color_range,
            layout: None,
            ..figure
        })
    }

    pub fn palette(&self, open_ends: [bool; 2]) -> Result<Palette> {
        Palette::new(self.plot, self.style, &self.levels, open_ends, self.unit)
    }

    fn color_bar(&self) -> Option<ColorBar<'_>> {
        let has_colors = if self.style == Style::Lines {
            self.levels.len() > 1 && self.plot.line_color.is_none()
        } else {
            !self.levels.is_empty()
        };
        has_colors.then(|| ColorBar {
            levels: &self.levels,
            names: &self.names,
            caption: self.plot.captions[2].as_deref(),
        })
    }

    pub(super) fn trace(&self, device: &Device) -> Result<Traced> {
        let start = Instant::now();
        let coarser = reduced(self.field, &self.view)?;
        let mut contourer: Contourer = self.plot.contourer.clone();
        if coarser.is_some() {
            // Between samples that are closer than pixels, no other surface would look different.
            contourer.method.interpolation = None;
            contourer.method.upsample = None;
        }
        let request = Request {
            field: coarser.as_ref().map_or(self.field, Field::from),
            levels: &self.levels,
            contourer: &contourer,
            device,
            evaluations: &self.evaluations,
            goal: Goal::Picture {
                pixels_per_unit: self.view.scale(),
                show_cells: self.plot.show_cells,
            },
        };
        let mut traced = request.trace()?;
        let compiling_time = traced.report.device_time - device.opening_time;
        traced.report.contour_time = start.elapsed().saturating_sub(compiling_time);
        Ok(traced)
    }

    pub fn draw(&self, device: &Device) -> Result<Drawing> {
        let Traced {
            network,
            mut report,
            cells,
            ..
        } = self.trace(device)?;
        let paths = Paths::new(&network, &self.view);
        (report.lines, report.points) = paths
            .lines
            .iter()
            .filter(|line| !line.seam)
            .fold((0, 0), |(lines, points), line| {
                (lines + 1, points + line.points.len() as u64)
            });
        let mut palette = self.palette(
            paths
                .open_ends()
                .map(|open| open || self.color_range == ColorRange::Fixed),
        )?;
        if self.style == Style::Both && self.plot.line_color.is_none() {
            palette.fade_lines(
                paths.length() / (self.view.area[1] - self.view.area[0]).element_product(),
            );
        }
        let mut layers = Vec::new();
        layers.extend((self.style != Style::Lines).then(|| {
            Layer::Regions(Regions {
                colors: palette.fills.clone(),
                borders: paths.borders(),
            })
        }));
        if let Some((cells, outlines)) = cells {
            let ink = if self.style == Style::Lines {
                palette.ink()
            } else {
                Color::BLACK
            };
            layers.extend(overlay::layers(
                &cells,
                &outlines,
                &self.view,
                ink,
                self.unit,
                &mut report,
            ));
        }
        self.plot.contourer.progress().reached(1.0)?;
        layers.extend(self.lines_and_text(&paths, &palette));
        Ok(Drawing {
            scene: Scene {
                size: self.plot.size,
                background: self.plot.background,
                layers,
            },
            palette,
            report,
        })
    }

    pub(super) fn place_labels(&self, paths: &Paths, palette: &Palette) -> Vec<Label> {
        if !self.labelled || self.style == Style::Filled {
            return Vec::new();
        }
        let names: Vec<Option<&str>> = self
            .names
            .iter()
            .zip(&palette.labelled)
            .map(|(name, &labelled)| labelled.then_some(name.as_str()))
            .collect();
        let [mut top_left, mut bottom_right] = self.view.area;
        top_left += Vec2::new(self.margins.left, self.margins.top) * self.unit;
        bottom_right -= Vec2::new(self.margins.right, self.margins.bottom) * self.unit;
        labels::place(
            paths,
            &names,
            LABEL_TYPE * self.unit,
            [top_left, bottom_right],
        )
    }

    /// The lines and their labels, the axes and the colour bar.
    fn lines_and_text(&self, paths: &Paths, palette: &Palette) -> Vec<Layer> {
        let labels = self.place_labels(paths, palette);
        let strokes_of = |line: &Path| {
            labels::uncovered(&line.points, &labels)
                .into_iter()
                .map(|points| Stroke {
                    points,
                    pen: palette.pens[line.level],
                })
                .collect::<Vec<_>>()
        };
        let lines = paths
            .lines
            .par_iter()
            .filter(|line| !line.seam && self.style != Style::Filled)
            .flat_map_iter(strokes_of)
            .collect();
        let text_of = |label: &Label| {
            let (ink, halo) = palette.label_ink(label.level);
            let text = Text::new(
                &self.names[label.level],
                label.centre,
                Anchor::Middle,
                LABEL_TYPE * self.unit,
                ink,
            );
            Text {
                direction: label.direction,
                halo: halo.map(|color| Pen::solid(color, 2.2 * self.unit)),
                ..text
            }
        };
        let mut texts: Vec<Text> = labels.iter().map(text_of).collect();
        let mut layers = vec![Layer::Strokes(lines)];
        if let Some(layout) = &self.layout {
            let mut rules = Vec::new();
            layout.draw(palette.ink(), &mut rules, &mut texts);
            let mut key = Vec::new();
            layers.extend(self.color_bar().map(|bar| {
                Layer::Regions(bar.draw(palette, self.view.area, self.unit, &mut key, &mut texts))
            }));
            // The bar's own lines go under its frame.
            let (frame, key_lines): (Vec<Stroke>, Vec<Stroke>) = key
                .into_iter()
                .partition(|stroke| stroke.pen == rules[0].pen);
            rules.extend(frame);
            layers.extend([Layer::Strokes(key_lines), Layer::Strokes(rules)]);
        }
        layers.push(Layer::Texts(texts));
        layers
    }
}
