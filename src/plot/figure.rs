//! From a field and a plot's options to a scene.

use std::time::Instant;

use glam::Vec2;

use super::layout::PageLayout;
use super::layout::colorbar::ColorBar;
use super::layout::metrics::unit_of;
use super::numbers::level_names;
use super::options::{Plot, Style};
use super::palette::{OpenEnds, Palette};
use super::paths::Paths;
use super::scene::{Color, Rect, Scene, View};
use super::{cells, detail};
use crate::contour::{Device, Goal, Request, Traced};
use crate::error::Result;
use crate::field::{EvaluationCounter, Field};
use crate::levels::Levels;
use crate::math::Bounds;
use crate::report::Report;

/// A formula of more bytes than this would not fit as a title.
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
    #[cfg_attr(
        not(feature = "viewer"),
        expect(dead_code, reason = "only the window pans")
    )]
    Fixed,
}

/// A plot whose levels are chosen and whose place in the picture is fixed.
pub(crate) struct Figure<'a> {
    plot: &'a Plot,
    pub(super) field: Field<'a>,
    pub style: Style,
    pub levels: Vec<f64>,
    /// Of the levels.
    pub(super) names: Vec<String>,
    pub view: View,
    /// Pixels to a point.
    pub unit: f32,
    /// Where labels may go, if there are any.
    pub(super) label_area: Option<Rect>,
    color_range: ColorRange,
    /// `None` if nothing stands round the plot.
    pub(super) layout: Option<PageLayout<'a>>,
    evaluations: EvaluationCounter,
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
    /// A figure of the whole field.
    pub fn new(plot: &'a Plot, field: Field<'a>, levels: &Levels) -> Result<Self> {
        let mut figure = Self::bare(plot, field, levels)?;
        if !plot.bare {
            let color_bar = figure.color_bar();
            let layout = PageLayout::new(plot, figure.title(), field.bounds(), color_bar.as_ref())?;
            figure.view = layout.view;
            figure.label_area = figure.wants_labels().then_some(layout.view.area);
            figure.layout = Some(layout);
        }
        Ok(figure)
    }

    /// A figure of what the viewport shows. It has labels, unless the plot turns them off.
    #[cfg_attr(
        not(feature = "viewer"),
        expect(dead_code, reason = "files show the whole field")
    )]
    pub fn in_viewport(
        plot: &'a Plot,
        field: Field<'a>,
        levels: &Levels,
        viewport: Viewport,
    ) -> Result<Self> {
        let figure = Self::bare(plot, field, levels)?;
        let view = View::filling(viewport.domain, plot.size);
        let Margins {
            left,
            top,
            right,
            bottom,
        } = viewport.margins;
        let within_margins = Rect {
            min: view.area.min + Vec2::new(left, top) * viewport.density,
            max: view.area.max - Vec2::new(right, bottom) * viewport.density,
        };
        Ok(Self {
            view,
            unit: viewport.density,
            label_area: figure.wants_labels().then_some(within_margins),
            color_range: viewport.color_range,
            ..figure
        })
    }

    /// The field over the whole picture, and nothing else.
    fn bare(plot: &'a Plot, field: Field<'a>, levels: &Levels) -> Result<Self> {
        plot.check()?;
        let evaluations = EvaluationCounter::default();
        let field = field.at_levels(levels);
        let levels = levels.resolve(field.is_equation(), || field.range(&evaluations))?;
        let style = match plot.style {
            Some(style) => style,
            None if field.is_equation() && !field.is_region() => Style::Lines,
            None => Style::Both,
        };
        // A region has one colour, that of its border.
        let colored = if field.is_region() {
            Style::Lines
        } else {
            style
        };
        plot.check_colors(colored, levels.len())?;
        Ok(Self {
            plot,
            field,
            style,
            names: level_names(&levels),
            levels,
            view: View::filling(field.bounds(), plot.size),
            unit: unit_of(plot.size),
            label_area: None,
            color_range: ColorRange::Fitted,
            layout: None,
            evaluations,
        })
    }

    pub fn is_region(&self) -> bool {
        self.field.is_region()
    }

    fn title(&self) -> Option<&'a str> {
        let formula = self.field.formula().map(|formula| formula.text());
        let default = formula.filter(|text| text.len() <= LONGEST_TITLE);
        let title = self.plot.title.as_deref().or(default);
        title.filter(|title| !title.is_empty())
    }

    fn wants_labels(&self) -> bool {
        let is_one_curve = self.field.is_equation() && self.levels == [0.0];
        self.plot.labels && self.style != Style::Filled && !is_one_curve
    }

    pub(super) fn color_bar(&self) -> Option<ColorBar<'_>> {
        let has_colors = match self.style {
            _ if self.is_region() => false,
            Style::Lines => self.levels.len() > 1 && self.plot.line_color.is_none(),
            Style::Filled | Style::Both => !self.levels.is_empty(),
        };
        has_colors.then(|| ColorBar {
            levels: &self.levels,
            names: &self.names,
            caption: self.plot.captions.value.as_deref(),
        })
    }

    pub fn draw(&self, device: &Device) -> Result<Drawing> {
        let traced = self.trace(device)?;
        let paths = self.paths(&traced);
        let palette = self.palette(&paths);

        let mut report = traced.report;
        report.lines = paths.drawn_lines().count() as u64;
        report.points = paths
            .drawn_lines()
            .map(|line| line.points.len() as u64)
            .sum();
        let too_fine = detail::too_fine_notice();
        if paths.omits_specks && !report.typed_notices().contains(&too_fine) {
            report.add_notice(too_fine);
        }

        let mut cell_layers = Vec::new();
        if let Some((cells, outlines)) = &traced.cells {
            let ink = if palette.is_filled() {
                Color::BLACK
            } else {
                palette.ink()
            };
            cell_layers =
                cells::layers(cells, outlines, &self.view, ink, self.unit, &mut report).into();
        }
        self.plot.contourer.progress().reached(1.0)?;
        let scene = Scene {
            size: self.plot.size,
            background: self.plot.background,
            layers: self.layers(&paths, &palette, cell_layers),
        };
        Ok(Drawing {
            scene,
            palette,
            report,
        })
    }

    pub(super) fn trace(&self, device: &Device) -> Result<Traced> {
        let start = Instant::now();
        let request = Request {
            field: self.field,
            levels: &self.levels,
            contourer: &self.plot.contourer,
            device,
            evaluations: &self.evaluations,
            goal: Goal::Picture {
                pixels_per_unit: self.view.scale(),
                show_cells: self.plot.show_cells,
            },
        };
        let mut traced = detail::trace(request, &self.view)?;
        let compiling_time = traced.report.device_time - device.opening_time;
        traced.report.contour_time = start.elapsed().saturating_sub(compiling_time);
        Ok(traced)
    }

    pub(super) fn paths(&self, traced: &Traced) -> Paths {
        let region = self.field.formula().filter(|formula| formula.is_region());
        Paths::new(&traced.network, &self.view, region)
    }

    /// The colours of a viewport, as far as they are known before any contouring.
    #[cfg(feature = "viewer")]
    pub fn draft_palette(&self) -> Palette {
        if self.is_region() {
            return Palette::of_region(self.plot, self.style, self.unit);
        }
        let open_ends = OpenEnds {
            below: true,
            above: true,
        };
        Palette::new(self.plot, self.style, &self.levels, open_ends, self.unit)
    }

    pub(super) fn palette(&self, paths: &Paths) -> Palette {
        if self.is_region() {
            return Palette::of_region(self.plot, self.style, self.unit);
        }
        let open_ends = match self.color_range {
            ColorRange::Fitted => paths.open_ends(),
            ColorRange::Fixed => OpenEnds {
                below: true,
                above: true,
            },
        };
        let mut palette = Palette::new(self.plot, self.style, &self.levels, open_ends, self.unit);
        if self.style == Style::Both && self.plot.line_color.is_none() {
            palette.fade_lines(paths.length() / self.view.area.pixel_count());
        }
        palette
    }
}
