//! Turns parsed options into the library's fields, levels and builders.

use std::io::Read;
use std::path::Path;

use super::args::{FieldArgs, LevelArgs, MethodArgs, PictureArgs};
use crate::error::{Error, Result, require};
use crate::{Contourer, Crs, Dataset, Field, Formula, Function, Levels, Plot, Reader};

pub(crate) const DEFAULT_RANGE: [f64; 2] = [-5.0, 5.0];

/// What there is to contour.
pub(crate) enum Subject {
    Function(Function<'static>),
    Dataset(Box<Dataset>),
}

impl Subject {
    pub fn field(&self) -> Field<'_> {
        match self {
            Self::Function(function) => function.into(),
            Self::Dataset(dataset) => dataset.as_ref().into(),
        }
    }

    pub fn dataset(&self) -> Option<&Dataset> {
        match self {
            Self::Function(_) => None,
            Self::Dataset(dataset) => Some(dataset),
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
        Formula::with_parameters(text, &self.parameters())
    }

    /// A notice for each parameter that the formula can do without.
    pub fn unused_parameters(&self) -> Vec<String> {
        let is_unused = |name: &str| {
            let others: Vec<_> = self
                .parameters()
                .into_iter()
                .filter(|(other, _)| *other != name)
                .collect();
            self.expr
                .as_ref()
                .is_some_and(|text| Formula::with_parameters(text, &others).is_ok())
        };
        let unused = self.param.iter().filter(|(name, _)| is_unused(name));
        unused
            .map(|(name, _)| format!("the formula does not use the parameter '{name}'"))
            .collect()
    }

    /// A GeoTIFF of more than `stream_above` bytes is left in its file.
    pub fn open(&self, stream_above: usize) -> Result<Subject> {
        match (&self.expr, &self.file) {
            (Some(text), _) => {
                let [[x0, x1], [y0, y1]] =
                    [self.x, self.y].map(|range| range.unwrap_or(DEFAULT_RANGE));
                Ok(Subject::Function(Function::new(
                    self.formula(text)?,
                    x0..=x1,
                    y0..=y1,
                )?))
            }
            (_, Some(path)) => Ok(Subject::Dataset(Box::new(self.read(path, stream_above)?))),
            _ => Err(Error::Argument("give a file, or a formula with -e".into())),
        }
    }

    pub fn read(&self, path: &Path, stream_above: usize) -> Result<Dataset> {
        require!(
            self.param.is_empty() || self.pde.is_some(),
            "--param applies to a formula (-e) or to --pde"
        );
        let mut reader = Reader::new()
            .flip_y(self.flip_y)
            .wrap_longitude(self.wrap)
            .stream_above(stream_above);
        reader = self
            .slice
            .iter()
            .fold(reader, |reader, (name, index)| reader.slice(name, *index));
        reader = given(reader, self.var.clone(), Reader::variable);
        reader = given(reader, self.nodata, Reader::nodata);
        reader = given(reader, self.layout, Reader::layout);
        reader = given(reader, self.decimal, Reader::decimal);
        reader = given(reader, self.skip_rows, Reader::skip_rows);
        reader = given(reader, self.decode, Reader::decode);
        reader = given(reader, self.max_edge, Reader::max_edge);
        reader = given(reader, self.gradient.clone(), |reader, [x, y]| {
            reader.gradient(x, y)
        });
        if self.x.is_some() || self.y.is_some() {
            let [[x0, x1], [y0, y1]] =
                [self.x, self.y].map(|range| range.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]));
            reader = reader.crop(x0..=x1, y0..=y1);
        }
        let mut dataset = if path == Path::new("-") {
            let (name, mut bytes) = ("standard input", Vec::new());
            std::io::stdin()
                .read_to_end(&mut bytes)
                .map_err(|error| Error::read(name, error.to_string()))?;
            reader.from_bytes(name, bytes)
        } else {
            reader.open(path)
        }?;
        if let Some(equation) = &self.pde {
            require!(
                dataset.mesh().is_some(),
                "--pde applies to meshes and scattered points, but this is a grid"
            );
            dataset = dataset.with_pde_text(equation, &self.parameters())?;
        }
        Ok(dataset)
    }
}

impl LevelArgs {
    pub fn levels(&self) -> Levels {
        match (&self.levels, self.interval, self.count) {
            (Some((_, levels)), ..) => levels.clone(),
            (_, Some(step), _) => Levels::interval(step, self.offset.unwrap_or(0.0)),
            (.., count) if self.log => Levels::logarithmic(count.unwrap_or(10)),
            (.., Some(count)) => Levels::count(count),
            _ => Levels::automatic(),
        }
    }
}

impl MethodArgs {
    pub fn contourer(&self) -> Contourer {
        let mut contourer = Contourer::new()
            .backend(self.backend.unwrap_or_default())
            .interpolation(self.interp.unwrap_or_default());
        contourer = given(
            contourer,
            self.cells
                .or(self.search_depth.map(|depth| [1 << depth; 2])),
            |contourer, [columns, rows]| contourer.cells(columns, rows),
        );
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
    pub fn plot(&self, dataset: Option<&Dataset>, contourer: Contourer) -> Plot {
        let mut plot =
            dataset.map_or_else(|| Plot::new().x_label("x").y_label("y"), Plot::for_dataset);
        plot = plot
            .contourer(contourer)
            .labels(!self.no_labels)
            .show_cells(self.show_cells)
            .bare(self.bare);
        plot = given(plot, self.size, |plot, [width, height]| {
            plot.size(width, height)
        });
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
