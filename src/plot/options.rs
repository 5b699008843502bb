//! The builder for a picture's options. The methods that draw it are in `output`.

use super::colormap::Colormap;
use super::scene::Color;
use crate::contour::Contourer;
use crate::error::{Result, require};
use crate::formula::Formula;
#[cfg(feature = "io")]
use crate::io::{Crs, Dataset};
use crate::notice::{Notice, NoticeKind, Setting, message};

/// Positions are f32 and heights are kept to a 256th of a pixel.
const MAX_SIDE: u32 = 1 << 15;
/// A gibibyte of them.
const MAX_PIXELS: u64 = 1 << 28;
/// In pixels. Drawing a line takes time in proportion to its width.
const MAX_LINE_WIDTH: f64 = 256.0;
const DEFAULT_SIZE: [u32; 2] = [1200, 900];

/// What a plot draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// Lines alone. The default for an equation.
    Lines,
    /// Filled bands alone.
    Filled,
    /// Lines over filled bands. The default otherwise.
    Both,
}

/// Options for a picture. With none set, it has axes, a colour bar and labels, at 1200 by 900.
///
/// ```
/// use isopleth::{Backend, Contourer, Function, Levels, Plot};
///
/// let waves = Function::new("cos(x) sin(y)".parse()?, -4.0..=4.0, -4.0..=4.0)?;
/// let on_cpu = Contourer::new().backend(Backend::Cpu);
/// let plot = Plot::new().size(640, 480).title("Waves").contourer(on_cpu);
/// assert_eq!(plot.image(&waves, &Levels::automatic())?.pixels().len(), 640 * 480);
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Plot {
    pub(crate) contourer: Contourer,
    pub(crate) size: [u32; 2],
    pub(crate) style: Option<Style>,
    pub(crate) colormap: Option<Colormap>,
    pub(crate) colors: Option<Vec<Color>>,
    pub(crate) line_color: Option<Color>,
    pub(crate) line_width: Option<f64>,
    pub(crate) background: Color,
    pub(crate) index_every: Option<usize>,
    pub(crate) labels: bool,
    pub(crate) title: Option<String>,
    pub(crate) captions: Captions,
    pub(crate) geographic: bool,
    pub(crate) show_cells: bool,
    pub(crate) bare: bool,
}

/// The names of the axes and the colour bar.
#[derive(Clone, Debug, Default)]
pub(crate) struct Captions {
    pub x: Option<String>,
    pub y: Option<String>,
    pub value: Option<String>,
}

impl Default for Plot {
    fn default() -> Self {
        Self {
            contourer: Contourer::new(),
            size: DEFAULT_SIZE,
            style: None,
            colormap: None,
            colors: None,
            line_color: None,
            line_width: None,
            background: Color::WHITE,
            index_every: None,
            labels: true,
            title: None,
            captions: Captions::default(),
            geographic: false,
            show_cells: false,
            bare: false,
        }
    }
}

impl Plot {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The default options, with the axes named after a formula's variables.
    pub fn for_formula(formula: &Formula) -> Self {
        let [across, up] = formula.variables();
        Self::new().x_label(across).y_label(up)
    }

    /// The default options, with the title, axis names and units that a file gives.
    #[cfg(feature = "io")]
    pub fn for_dataset(dataset: &Dataset) -> Self {
        let mut captions = Captions {
            x: dataset.x_label().map(str::to_owned),
            y: dataset.y_label().map(str::to_owned),
            value: dataset.value_label().map(str::to_owned),
        };
        if !dataset.is_geographic()
            && let Some(unit) = dataset.crs().and_then(Crs::unit)
        {
            captions.x.get_or_insert(format!("Easting ({unit})"));
            captions.y.get_or_insert(format!("Northing ({unit})"));
        }
        Self {
            title: dataset.title().map(str::to_owned),
            captions,
            geographic: dataset.is_geographic(),
            ..Self::default()
        }
    }

    /// Sets the backend and the method of contouring.
    pub fn contourer(mut self, contourer: Contourer) -> Self {
        self.contourer = contourer;
        self
    }

    /// Sets the size in pixels. Type and lines grow with it.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.size = [width, height];
        self
    }

    /// Chooses lines, filled bands or both.
    pub fn style(mut self, style: Style) -> Self {
        self.style = Some(style);
        self
    }

    /// Chooses the colour map.
    pub fn colormap(mut self, colormap: Colormap) -> Self {
        self.colormap = Some(colormap);
        self
    }

    /// Gives a colour for each band, or for each line if only lines are drawn.
    pub fn colors(mut self, colors: impl IntoIterator<Item = Color>) -> Self {
        self.colors = Some(colors.into_iter().collect());
        self
    }

    /// Draws all lines in one colour. If only lines are drawn, negative levels are then dashed.
    pub fn line_color(mut self, color: Color) -> Self {
        self.line_color = Some(color);
        self
    }

    /// Sets the width of lines, in pixels.
    pub fn line_width(mut self, pixels: f64) -> Self {
        self.line_width = Some(pixels);
        self
    }

    /// Sets the background, which also shows where data is missing. It may be transparent.
    pub fn background(mut self, color: Color) -> Self {
        self.background = color;
        self
    }

    /// Draws every `k`-th line heavier, and labels only those.
    pub fn index_every(mut self, k: usize) -> Self {
        self.index_every = Some(k);
        self
    }

    /// Turns the labels along the lines on or off.
    pub fn labels(mut self, labels: bool) -> Self {
        self.labels = labels;
        self
    }

    /// Sets the title. A formula's default is its own text; an empty title is none.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into());
        self
    }

    /// Names the x axis.
    pub fn x_label(mut self, text: impl Into<String>) -> Self {
        self.captions.x = unless_empty(text.into());
        self
    }

    /// Names the y axis.
    pub fn y_label(mut self, text: impl Into<String>) -> Self {
        self.captions.y = unless_empty(text.into());
        self
    }

    /// Names the colour bar.
    pub fn value_label(mut self, text: impl Into<String>) -> Self {
        self.captions.value = unless_empty(text.into());
        self
    }

    /// Says that x and y are longitude and latitude, which corrects the aspect and names ticks in
    /// degrees.
    pub fn geographic(mut self, geographic: bool) -> Self {
        self.geographic = geographic;
        self
    }

    /// Draws the grid, quadtree or triangles, with the troublesome cells marked.
    pub fn show_cells(mut self, show: bool) -> Self {
        self.show_cells = show;
        self
    }

    /// Fills the picture exactly with the field: no axes, colour bar, title or labels.
    pub fn bare(mut self, bare: bool) -> Self {
        self.bare = bare;
        self
    }

    pub(crate) fn check(&self) -> Result<()> {
        let [width, height] = self.size;
        let fits = self.size.iter().all(|side| (1..=MAX_SIDE).contains(side))
            && u64::from(width) * u64::from(height) <= MAX_PIXELS;
        require!(
            fits,
            "a size of {width}x{height} is out of range; the limit is {MAX_PIXELS} pixels, and \
             1 to {MAX_SIDE} a side"
        );
        require!(
            self.line_width
                .is_none_or(|width| width > 0.0 && width <= MAX_LINE_WIDTH),
            "the line width must be above 0 and at most {MAX_LINE_WIDTH} pixels"
        );
        require!(
            self.index_every != Some(0),
            "index lines must be every 1 or more lines"
        );
        Ok(())
    }

    /// Refuses a list of colours of the wrong length.
    pub(super) fn check_colors(&self, style: Style, level_count: usize) -> Result<()> {
        let Some(colors) = &self.colors else {
            return Ok(());
        };
        let (wanted, item) = match style {
            Style::Lines => (level_count, "line"),
            Style::Filled | Style::Both => (level_count + 1, "band"),
        };
        require!(
            colors.len() == wanted,
            "{level_count} levels need {wanted} colours, one for each {item}, but {} were given",
            colors.len()
        );
        Ok(())
    }

    pub(super) fn unused_options(&self) -> Vec<Notice> {
        let mut notices = Vec::new();
        let has_styled_lines =
            self.line_color.is_some() || self.line_width.is_some() || self.index_every.is_some();
        if self.style == Some(Style::Filled) && has_styled_lines {
            let message = message![
                Setting::Style.set_to("filled"),
                " draws no lines, so options for lines have no effect"
            ];
            notices.push(Notice::new(NoticeKind::NoEffect, message));
        }
        let has_one_color = self.style == Some(Style::Lines) && self.line_color.is_some();
        if self.colormap.is_some() && (self.colors.is_some() || has_one_color) {
            let message = message![Setting::Colormap, " has no effect where colours are given"];
            notices.push(Notice::new(NoticeKind::NoEffect, message));
        }
        notices
    }
}

fn unless_empty(text: String) -> Option<String> {
    (!text.is_empty()).then_some(text)
}
