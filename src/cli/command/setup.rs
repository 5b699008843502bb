//! Turns parsed options into the library's fields, levels and builders.

use std::io::Read;
use std::ops::RangeInclusive;
use std::path::Path;

use isopleth::{
    Contourer, Crs, Dataset, Error, Field, Formula, FormulaField, Levels, Plot, Reader, Result,
};

use super::args::{FieldArgs, LevelArgs, MethodArgs, PictureArgs};

/// A formula's domain on each axis, unless it is given one.
pub(crate) const DEFAULT_RANGE: [f64; 2] = [-5.0, 5.0];
/// A crop that leaves an axis whole.
const WHOLE_AXIS: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
/// For `--log` alone: as many levels as the library aims for by itself.
const DEFAULT_LEVEL_COUNT: usize = 10;

/// What there is to contour.
pub(crate) enum Subject {
    Formula(FormulaField),
    Dataset(Box<Dataset>),
}

impl Subject {
    pub fn field(&self) -> Field<'_> {
        match self {
            Self::Formula(field) => field.into(),
            Self::Dataset(dataset) => dataset.as_ref().into(),
        }
    }

    pub fn dataset(&self) -> Option<&Dataset> {
        match self {
            Self::Formula(_) => None,
            Self::Dataset(dataset) => Some(dataset),
        }
    }

    pub fn formula(&self) -> Option<&Formula> {
        match self {
            Self::Formula(field) => Some(field.formula()),
            Self::Dataset(_) => None,
        }
    }

    pub fn default_plot(&self) -> Plot {
        match self {
            Self::Formula(field) => Plot::for_formula(field.formula()),
            Self::Dataset(dataset) => Plot::for_dataset(dataset),
        }
    }

    pub fn crs(&self) -> Option<&Crs> {
        self.dataset()?.crs()
    }
}

/// Applies `set` if the option was given.
fn given<B, T>(builder: B, option: Option<T>, set: impl FnOnce(B, T) -> B) -> B {
    match option {
        Some(value) => set(builder, value),
        None => builder,
    }
}

impl FieldArgs {
    fn parameters(&self) -> Vec<(&str, f64)> {
        self.param
            .iter()
            .map(|(name, value)| (name.as_str(), *value))
            .collect()
    }

    pub fn formula(&self, text: &str) -> Result<Formula> {
        match &self.axes {
            Some([across, up]) => Formula::with_variables(text, [across, up], &self.parameters()),
            None => Formula::with_parameters(text, &self.parameters()),
        }
    }

    /// A note for each parameter that the formula can do without.
    pub fn unused_parameters(&self, formula: &Formula) -> Vec<String> {
        let mut notes = Vec::new();
        for (name, _) in &self.param {
            if !formula.uses_parameter(name) {
                notes.push(format!("the formula does not use the parameter '{name}'"));
            }
        }
        notes
    }

    /// A GeoTIFF of more than `stream_above` bytes is left in its file.
    pub fn open(&self, stream_above: usize) -> Result<Subject> {
        if let Some(text) = &self.expr {
            let [x, y] = self.ranges_or(DEFAULT_RANGE);
            Ok(Subject::Formula(FormulaField::new(
                self.formula(text)?,
                x,
                y,
            )?))
        } else if let Some(path) = &self.file {
            Ok(Subject::Dataset(Box::new(self.read(path, stream_above)?)))
        } else {
            Err(Error::Argument("give a file, or a formula with -e".into()))
        }
    }

    pub fn read(&self, path: &Path, stream_above: usize) -> Result<Dataset> {
        if !self.param.is_empty() && self.pde.is_none() {
            let message = "--param applies to a formula (-e) or to --pde";
            return Err(Error::Argument(message.into()));
        }
        if self.axes.is_some() {
            let message = "--axes names a formula's variables (-e), and does not apply to files";
            return Err(Error::Argument(message.into()));
        }
        let reader = self.reader().stream_above(stream_above);
        let dataset = if path == "-" {
            reader.from_bytes("standard input", read_standard_input()?)?
        } else {
            reader.open(path)?
        };
        match &self.pde {
            Some(equation) => dataset.with_pde_text(equation, &self.parameters()),
            None => Ok(dataset),
        }
    }

    fn reader(&self) -> Reader {
        let mut reader = Reader::new().flip_y(self.flip_y).wrap_longitude(self.wrap);
        for (name, index) in &self.slice {
            reader = reader.slice(name, *index);
        }
        reader = given(reader, self.var.clone(), Reader::variable);
        reader = given(reader, self.nodata, Reader::nodata);
        reader = given(reader, self.layout, Reader::layout);
        reader = given(reader, self.decimal, Reader::decimal);
        reader = given(reader, self.skip_rows, Reader::skip_rows);
        reader = given(reader, self.decode, Reader::decode);
        reader = given(reader, self.max_edge, Reader::max_edge);
        if let Some([x, y]) = self.gradient.clone() {
            reader = reader.gradient(x, y);
        }
        if self.x.is_some() || self.y.is_some() {
            let [x, y] = self.ranges_or(WHOLE_AXIS);
            reader = reader.crop(x, y);
        }
        reader
    }

    /// The ranges of x and y.
    fn ranges_or(&self, default: [f64; 2]) -> [RangeInclusive<f64>; 2] {
        [self.x, self.y].map(|range| {
            let [from, to] = range.unwrap_or(default);
            from..=to
        })
    }
}

fn read_standard_input() -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match std::io::stdin().read_to_end(&mut bytes) {
        Ok(_) => Ok(bytes),
        Err(cause) => Err(Error::Data(format!("cannot read standard input: {cause}"))),
    }
}

impl LevelArgs {
    pub fn levels(&self) -> Levels {
        if let Some((_, levels)) = &self.levels {
            levels.clone()
        } else if let Some(step) = self.interval {
            Levels::interval(step, self.offset.unwrap_or(0.0))
        } else if self.log {
            Levels::logarithmic(self.count.unwrap_or(DEFAULT_LEVEL_COUNT))
        } else {
            self.count.map_or_else(Levels::automatic, Levels::count)
        }
    }
}

impl MethodArgs {
    pub fn contourer(&self) -> Contourer {
        let mut contourer = Contourer::new()
            .backend(self.backend.unwrap_or_default())
            .interpolation(self.interp.unwrap_or_default());
        let cells_by_depth = self.search_depth.map(|depth| [1 << depth; 2]);
        if let Some([columns, rows]) = self.cells.or(cells_by_depth) {
            contourer = contourer.cells(columns, rows);
        }
        contourer = given(contourer, self.adapter.clone(), Contourer::adapter);
        contourer = given(contourer, self.tolerance, Contourer::tolerance);
        contourer = given(contourer, self.refine.clone(), Contourer::refine);
        contourer = given(contourer, self.max_depth, Contourer::max_depth);
        contourer = given(contourer, self.threshold, Contourer::threshold);
        contourer = given(contourer, self.budget, Contourer::budget);
        contourer = given(contourer, self.saddle, Contourer::saddle);
        contourer = given(contourer, self.split, Contourer::split);
        contourer = given(contourer, self.upsample, Contourer::upsample);
        given(contourer, self.trace, Contourer::trace)
    }
}

impl PictureArgs {
    /// `plot` has the names and the title that the field gives.
    pub fn plot(&self, mut plot: Plot, contourer: Contourer) -> Plot {
        plot = plot
            .contourer(contourer)
            .labels(!self.no_labels)
            .show_cells(self.show_cells)
            .bare(self.bare);
        if let Some([width, height]) = self.size {
            plot = plot.size(width, height);
        }
        plot = given(plot, self.style, Plot::style);
        plot = given(plot, self.colormap, Plot::colormap);
        plot = given(plot, self.colors.clone(), Plot::colors);
        plot = given(plot, self.line_color, Plot::line_color);
        plot = given(plot, self.line_width, Plot::line_width);
        plot = given(plot, self.background, Plot::background);
        plot = given(plot, self.index_every, Plot::index_every);
        plot = given(plot, self.title.clone(), Plot::title);
        plot = given(plot, self.x_label.clone(), Plot::x_label);
        plot = given(plot, self.y_label.clone(), Plot::y_label);
        given(plot, self.value_label.clone(), Plot::value_label)
    }
}
