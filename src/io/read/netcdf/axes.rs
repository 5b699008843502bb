//! Decides which of a NetCDF field's dimensions are x and y, and which variables give positions.

use netcdf_reader::NcDimension;

use super::file::NetCdfFile;
use super::variable::{MapAxis, NetCdfVariable};
use crate::io::read::cause::{Outcome, refuse};

/// The two dimensions of a field that lie in the map.
pub(super) struct MapAxes<'a> {
    field: &'a NetCdfVariable<'a>,
    /// Places among the field's dimensions.
    x: usize,
    y: usize,
}

/// The variables that hold the samples' positions.
pub(super) struct Coordinates<'a> {
    pub x: Option<&'a NetCdfVariable<'a>>,
    pub y: Option<&'a NetCdfVariable<'a>>,
    /// Whether they have a value for each sample, and not for each column or row.
    pub are_curvilinear: bool,
}

impl<'a> MapAxes<'a> {
    /// The dimensions that are marked as x and y, or else the last two long ones.
    pub fn of(file: &NetCdfFile, field: &'a NetCdfVariable) -> Self {
        let dimensions = field.dimensions();
        let long_from_last = || {
            (0..dimensions.len())
                .rev()
                .filter(|&k| dimensions[k].size > 1)
        };
        let marked = |axis: MapAxis| {
            long_from_last().find(|&k| axis_of(file, field, &dimensions[k]) == Some(axis))
        };
        let last_but = |taken: Option<usize>| long_from_last().find(|&k| Some(k) != taken);

        let marked_y = marked(MapAxis::Y);
        // A field has two long dimensions, so the last resorts are never needed.
        let x = marked(MapAxis::X).or(last_but(marked_y)).unwrap_or(1);
        let y = marked_y.or(last_but(Some(x))).unwrap_or(0);
        Self { field, x, y }
    }

    fn dimensions(&self) -> [&'a NcDimension; 2] {
        [self.x, self.y].map(|k| &self.field.dimensions()[k])
    }

    /// Columns and rows.
    pub fn size(&self) -> [usize; 2] {
        self.dimensions()
            .map(|dimension| usize::try_from(dimension.size).unwrap_or(usize::MAX))
    }

    /// The field's other dimensions, which must be sliced.
    pub fn further_dimensions(&self) -> impl Iterator<Item = &NcDimension> {
        let all = self.field.dimensions().iter().enumerate();
        all.filter(|&(k, _)| k != self.x && k != self.y)
            .map(|(_, dimension)| dimension)
    }

    /// Whether a variable runs along both, and is not one list for a square field's two sides.
    pub fn are_dimensions_of(&self, variable: &NetCdfVariable) -> bool {
        let runs_along = |dimension: &NcDimension| variable.position_of(&dimension.name).is_some();
        variable.dimensions().len() > 1 && self.dimensions().into_iter().all(runs_along)
    }

    /// Puts one slice of a variable in rows, if it is stored in columns.
    pub fn in_rows(&self, variable: &NetCdfVariable, values: Vec<f64>) -> Outcome<Vec<f64>> {
        let [width, height] = self.size();
        if values.len() != width * height {
            refuse!(
                "'{}' has {} values for a grid of {width} by {height}",
                variable.path,
                values.len()
            );
        }
        let [x, y] = self
            .dimensions()
            .map(|dimension| variable.position_of(&dimension.name));
        if x >= y {
            return Ok(values);
        }
        let mut rows = Vec::with_capacity(values.len());
        for row in 0..height {
            rows.extend(values[row..].iter().step_by(height));
        }
        Ok(rows)
    }
}

impl<'a> Coordinates<'a> {
    pub fn of(file: &'a NetCdfFile, axes: &MapAxes) -> Self {
        let [x, y] = axes
            .dimensions()
            .map(|along| coordinate_along(file, axes.field, along));
        let curvilinear = Self {
            x: auxiliary_coordinate(file, axes, MapAxis::X),
            y: auxiliary_coordinate(file, axes, MapAxis::Y),
            are_curvilinear: true,
        };
        // Coordinates that only count the rows and columns say less than longitudes and latitudes.
        let has_units =
            |own: Option<&NetCdfVariable>| own.is_some_and(|own| own.text("units").is_some());
        let are_measured = has_units(x) && has_units(y);
        if !are_measured && curvilinear.x.is_some() && curvilinear.y.is_some() {
            return curvilinear;
        }
        Self {
            x,
            y,
            are_curvilinear: false,
        }
    }

    pub fn are_degrees(&self) -> bool {
        [self.x, self.y]
            .iter()
            .all(|own| own.is_some_and(NetCdfVariable::is_in_degrees))
    }
}

/// What a dimension's coordinate says that it is, or its name if it has no coordinate.
fn axis_of(file: &NetCdfFile, field: &NetCdfVariable, dimension: &NcDimension) -> Option<MapAxis> {
    match coordinate_along(file, field, dimension) {
        Some(coordinate) => coordinate.axis(),
        None => MapAxis::named(&dimension.name),
    }
}

/// The list of positions along a dimension: its namesake, or else any x or y that runs along it.
fn coordinate_along<'a>(
    file: &'a NetCdfFile,
    field: &NetCdfVariable,
    dimension: &NcDimension,
) -> Option<&'a NetCdfVariable<'a>> {
    let runs_along = |other: &&NetCdfVariable| {
        other.is_numeric() && matches!(other.dimensions(), [only] if only.name == dimension.name)
    };
    let namesake = file.near(field, &dimension.name).filter(runs_along);
    namesake.or_else(|| {
        file.variables
            .iter()
            .filter(runs_along)
            .find(|other| other.axis().is_some())
    })
}

/// The variable among the field's `coordinates` that gives each sample its x, or its y.
fn auxiliary_coordinate<'a>(
    file: &'a NetCdfFile,
    axes: &MapAxes,
    axis: MapAxis,
) -> Option<&'a NetCdfVariable<'a>> {
    let names = axes.field.names_in("coordinates");
    names
        .iter()
        .filter_map(|name| file.near(axes.field, name))
        .find(|other| other.axis() == Some(axis) && axes.are_dimensions_of(other))
}
