//! Weighs the evidence for what each series of numbers in a file is: a position, a time, an
//! identifier or a value. All readers share this step.
//!
//! A reader describes each column, variable or dimension as [`Evidence`], and gets its [`Meaning`].
//! From those, [`position_pair`] finds x and y, [`section_order`] orders any other two axes, and
//! [`likeliest_value`] finds what to contour. [`Reader::given_axes`] overrules the first two.
//!
//! [`Reader::given_axes`]: super::Reader::given_axes

mod axes;
mod longitudes;
mod names;
mod scattered;
#[cfg(test)]
mod tests;

pub(super) use self::axes::{PositionPair, either, note_axes, position_pair, section_order};
pub(super) use self::longitudes::{are_on_the_globe, gather_longitudes};
use self::names::Name;
pub(super) use self::scattered::AxisUnits;

/// Fewer numbers than this could count up by chance.
const SHORTEST_COUNT: usize = 4;
/// Units of length and of angle, which say that two series can be measured with one ruler.
#[rustfmt::skip]
const SPATIAL_UNITS: [&str; 25] = [
    "m", "km", "cm", "mm", "um", "µm", "nm", "ft", "feet", "foot", "usft", "in", "inch", "mi",
    "meter", "meters", "metre", "metres", "deg", "degree", "degrees", "°", "dd", "px", "pixels",
];

/// What a file says about one series. Whatever it does not say is left as the default.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Evidence<'a> {
    /// It may end in a unit, as `Depth (m)` does.
    pub name: &'a str,
    /// CF's attributes of these names.
    pub units: Option<&'a str>,
    pub standard_name: Option<&'a str>,
    pub axis: Option<&'a str>,
    pub positive: Option<&'a str>,
    pub cf_role: Option<&'a str>,
    /// Whether it is written as dates or times of day.
    pub holds_dates: bool,
    /// Its first numbers, in order, if they are at hand.
    pub values: &'a [f64],
}

/// What a series stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The first of two horizontal coordinates.
    X(Positions),
    /// The second.
    Y(Positions),
    /// Height, depth or pressure. Beside x and y in a table, it is what to contour.
    Vertical,
    Time,
    /// It numbers things, or says how they are joined.
    Identifier,
    /// A measurement, or anything of which nothing is known.
    Value,
}

/// What horizontal coordinates are measured in. Where a table has several, the first is preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Positions {
    /// Plain x and y.
    Cartesian,
    /// Eastings and northings.
    Projected,
    /// Longitude and latitude.
    Geographic,
    /// Longitude and latitude about another pole.
    Rotated,
}

/// How good the evidence is, from the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Weight {
    None,
    /// The run of the numbers, or an initial such as `N`.
    Hint,
    /// One word of a longer name, as in `pickup_longitude`.
    PartOfName,
    /// The name, with at most a unit and words such as `coordinate`.
    Name,
    /// An attribute or a form that can mean nothing else.
    Declared,
}

/// What a series is taken for, and on what grounds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Meaning {
    pub role: Role,
    pub weight: Weight,
    /// As the file spells it.
    pub name: String,
    /// In lower case, from an attribute or the end of the name.
    pub unit: Option<String>,
    /// The name's other words, which an x shares with its own y: `pickup` of `pickup_longitude`.
    qualifier: String,
}

impl<'a> Evidence<'a> {
    pub fn named(name: &'a str) -> Self {
        Self {
            name,
            ..Self::default()
        }
    }

    pub fn meaning(&self) -> Meaning {
        let name = Name::new(self.name);
        let reading = name.reading();
        let (role, weight) = match self.declared_role(reading.role) {
            Some(role) => (role, Weight::Declared),
            None if reading.weight == Weight::None && counts_up(self.values) => {
                (Role::Identifier, Weight::Hint)
            }
            None if reading.role == Role::Identifier && self.has_fractions() => {
                (Role::Value, Weight::None)
            }
            None => (reading.role, reading.weight),
        };
        Meaning {
            role,
            weight,
            name: self.name.to_owned(),
            unit: self.units.map(str::to_lowercase).or(name.unit),
            qualifier: reading.qualifier,
        }
    }

    fn has_fractions(&self) -> bool {
        self.values.iter().any(|value| value.fract().abs() > 0.0)
    }

    /// What the attributes say. `named` is what the name says, which may be more exact.
    fn declared_role(&self, named: Role) -> Option<Role> {
        if self.holds_dates {
            return Some(Role::Time);
        }
        if self.cf_role.is_some() {
            return Some(Role::Identifier);
        }
        // A rotated pole's axes may claim to be in degrees east, so their standard name is first.
        let by_quantity = self.standard_name.and_then(role_of_standard_name);
        let by_unit = self.units.and_then(role_of_unit);
        let by_axis = self.axis.and_then(|axis| role_of_axis(axis, named));
        let by_direction = self.positive.map(|_| Role::Vertical);
        by_quantity.or(by_unit).or(by_axis).or(by_direction)
    }
}

impl Meaning {
    /// Whether it is an x or a y, on better evidence than a hint.
    pub fn is_horizontal(&self) -> bool {
        matches!(self.role, Role::X(_) | Role::Y(_)) && self.weight > Weight::Hint
    }

    /// Whether it is a length or an angle, by its role or its unit.
    pub fn is_spatial(&self) -> bool {
        let unit = self.unit.as_deref();
        self.is_horizontal() || unit.is_some_and(|unit| SPATIAL_UNITS.contains(&unit))
    }
}

fn role_of_standard_name(name: &str) -> Option<Role> {
    Some(match name {
        "longitude" => Role::X(Positions::Geographic),
        "latitude" => Role::Y(Positions::Geographic),
        "grid_longitude" => Role::X(Positions::Rotated),
        "grid_latitude" => Role::Y(Positions::Rotated),
        "projection_x_coordinate" | "projection_x_angular_coordinate" => {
            Role::X(Positions::Projected)
        }
        "projection_y_coordinate" | "projection_y_angular_coordinate" => {
            Role::Y(Positions::Projected)
        }
        "time" | "forecast_reference_time" | "forecast_period" => Role::Time,
        "depth" | "height" | "altitude" | "model_level_number" => Role::Vertical,
        _ => return None,
    })
}

/// Degrees east or north in any of CF's spellings, and times since a date.
fn role_of_unit(unit: &str) -> Option<Role> {
    let unit = unit.to_lowercase();
    if unit.contains(" since ") {
        return Some(Role::Time);
    }
    let direction = unit.strip_prefix("degree")?;
    match direction.trim_start_matches(['s', '_', ' ', '-']) {
        "e" | "east" => Some(Role::X(Positions::Geographic)),
        "n" | "north" => Some(Role::Y(Positions::Geographic)),
        _ => None,
    }
}

fn role_of_axis(axis: &str, named: Role) -> Option<Role> {
    match (axis.to_lowercase().as_str(), named) {
        ("x", Role::X(_)) | ("y", Role::Y(_)) => Some(named),
        ("x", _) => Some(Role::X(Positions::Cartesian)),
        ("y", _) => Some(Role::Y(Positions::Cartesian)),
        ("z", _) => Some(Role::Vertical),
        ("t", _) => Some(Role::Time),
        _ => None,
    }
}

/// Whether the numbers are whole, and each is one more than the last.
fn counts_up(values: &[f64]) -> bool {
    values.len() >= SHORTEST_COUNT
        && values[0].fract() == 0.0
        && values.array_windows().all(|[a, b]| b - a == 1.0)
}

/// Which of the series that are not axes to contour, if the user does not say: the first height,
/// or else the first measurement. Positions, times and identifiers are a last resort.
pub(super) fn likeliest_value<'a>(series: impl IntoIterator<Item = &'a Meaning>) -> usize {
    let rank = |meaning: &Meaning| match meaning.role {
        // `Points:2` and `z-coordinate` are a solver's positions, beside its results.
        Role::Vertical if meaning.weight == Weight::Name && !meaning.qualifier.is_empty() => 2,
        Role::Vertical | Role::Value if meaning.weight > Weight::Hint => 0,
        Role::Vertical | Role::Value => 1,
        Role::X(_) if meaning.weight == Weight::Hint => 1,
        _ if meaning.weight == Weight::Hint => 2,
        Role::Time => 3,
        Role::X(_) | Role::Y(_) => 4,
        Role::Identifier => 5,
    };
    let ranked = series.into_iter().map(rank).enumerate();
    let best = ranked.min_by_key(|&(_, rank)| rank);
    best.map_or(0, |(index, _)| index)
}
