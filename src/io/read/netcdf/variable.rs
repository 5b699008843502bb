//! One NetCDF variable, and what its name and attributes say that it is.

use netcdf_reader::{NcAttrValue, NcDimension, NcType, NcVariable};

use crate::io::read::text::label;

const X_NAMES: [&str; 6] = [
    "x",
    "lon",
    "longitude",
    "easting",
    "projection_x_coordinate",
    "grid_longitude",
];
const Y_NAMES: [&str; 6] = [
    "y",
    "lat",
    "latitude",
    "northing",
    "projection_y_coordinate",
    "grid_latitude",
];
/// Coordinates with these names are in degrees, whatever their units say.
const DEGREE_NAMES: [&str; 4] = ["lon", "longitude", "lat", "latitude"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MapAxis {
    X,
    Y,
}

impl MapAxis {
    pub fn named(name: &str) -> Option<Self> {
        if is_among(name, &X_NAMES) {
            Some(Self::X)
        } else {
            is_among(name, &Y_NAMES).then_some(Self::Y)
        }
    }
}

fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

pub(super) struct NetCdfVariable<'a> {
    /// From the root group, such as `forecast/wind`.
    pub path: String,
    pub header: &'a NcVariable,
}

impl NetCdfVariable<'_> {
    pub fn name(&self) -> &str {
        &self.header.name
    }

    pub fn dimensions(&self) -> &[NcDimension] {
        &self.header.dimensions
    }

    /// Where the dimension with this name stands among the variable's.
    pub fn position_of(&self, dimension: &str) -> Option<usize> {
        self.dimensions()
            .iter()
            .position(|own| own.name == dimension)
    }

    fn attribute(&self, key: &str) -> Option<&NcAttrValue> {
        Some(&self.header.attribute(key)?.value)
    }

    /// An attribute's text, unless it is blank.
    pub fn text(&self, key: &str) -> Option<String> {
        let padded = self.attribute(key)?.as_string()?;
        let text = padded.trim_matches(['\0', ' ']);
        (!text.is_empty()).then(|| text.to_owned())
    }

    /// The names that an attribute lists.
    pub fn names_in(&self, key: &str) -> Vec<String> {
        let text = self.text(key).unwrap_or_default();
        text.split_whitespace().map(str::to_owned).collect()
    }

    /// An attribute's numbers. Some writers store a number as text.
    pub fn numbers(&self, key: &str) -> Vec<f64> {
        if let Some(numbers) = self.attribute(key).and_then(NcAttrValue::as_f64_vec) {
            return numbers;
        }
        let written = self.text(key).and_then(|text| text.parse().ok());
        written.into_iter().collect()
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.numbers(key).first().copied()
    }

    pub fn has_real_attribute(&self, key: &str) -> bool {
        matches!(
            self.attribute(key),
            Some(NcAttrValue::Floats(_) | NcAttrValue::Doubles(_))
        )
    }

    pub fn is_numeric(&self) -> bool {
        let stored = &self.header.dtype;
        stored.is_primitive() && !matches!(stored, NcType::Char | NcType::String)
    }

    /// The axis that its units give, if they are degrees east or north in any of CF's spellings.
    fn compass_axis(&self) -> Option<MapAxis> {
        let units = self.text("units")?.to_lowercase();
        match units
            .strip_prefix("degree")?
            .trim_start_matches(['s', '_', ' '])
        {
            "e" | "east" => Some(MapAxis::X),
            "n" | "north" => Some(MapAxis::Y),
            _ => None,
        }
    }

    /// The axis of which it is a coordinate, if any.
    pub fn axis(&self) -> Option<MapAxis> {
        let by_attribute = |key: &str| MapAxis::named(&self.text(key)?);
        self.compass_axis()
            .or_else(|| by_attribute("axis"))
            .or_else(|| by_attribute("standard_name"))
            .or_else(|| MapAxis::named(self.name()))
    }

    pub fn is_in_degrees(&self) -> bool {
        self.compass_axis().is_some() || is_among(self.name(), &DEGREE_NAMES)
    }

    pub fn is_in_kilometres(&self) -> bool {
        self.text("units")
            .is_some_and(|units| units == "km" || units.starts_with("kilomet"))
    }

    pub fn label(&self) -> Option<String> {
        let standard_name = || Some(self.text("standard_name")?.replace('_', " "));
        let name = self.text("long_name").or_else(standard_name);
        let name = name.as_deref().unwrap_or(self.name());
        label(Some(name), self.text("units").as_deref())
    }
}
