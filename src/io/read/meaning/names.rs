//! What a name says about its series.

use super::Positions::{Cartesian, Geographic, Projected, Rotated};
use super::{Role, SPATIAL_UNITS, Weight};

/// Where a word may stand in a name that has other words of substance, and still give its role.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Anywhere,
    /// `x_local` is a position, but `flux_x` is not.
    First,
    Last,
    Alone,
}

#[rustfmt::skip]
const KEYWORDS: [(Role, Standing, &[&str]); 17] = [
    (Role::X(Geographic), Standing::Anywhere, &["longitude", "longitudes", "lon", "lons", "long",
                                                "lng", "xlong", "xlon", "longitud", "longitudine"]),
    (Role::Y(Geographic), Standing::Anywhere, &["latitude", "latitudes", "lat", "lats", "xlat",
                                                "latitud", "latitudine"]),
    (Role::X(Rotated),    Standing::Alone,    &["rlon"]),
    (Role::Y(Rotated),    Standing::Alone,    &["rlat"]),
    (Role::X(Projected),  Standing::Anywhere, &["easting", "eastings", "rechtswert", "utme"]),
    (Role::Y(Projected),  Standing::Anywhere, &["northing", "northings", "hochwert", "utmn"]),
    (Role::X(Projected),  Standing::First,    &["east", "este", "ost"]),
    (Role::Y(Projected),  Standing::First,    &["north", "norte", "nord"]),
    (Role::X(Cartesian),  Standing::First,    &["x", "xcoord", "xpos", "xloc", "xutm", "utmx",
                                                "coordx", "posx", "xlocation"]),
    (Role::Y(Cartesian),  Standing::First,    &["y", "ycoord", "ypos", "yloc", "yutm", "utmy",
                                                "coordy", "posy", "ylocation"]),
    (Role::Time,          Standing::Alone,    &["time", "times", "date", "datetime", "timestamp",
                                                "year", "month", "day", "hour"]),
    (Role::Vertical,      Standing::First,    &["z", "zcoord", "elevation", "elev", "height",
                                                "depth", "altitude"]),
    (Role::Value,         Standing::First,    &["value"]),
    (Role::Identifier,    Standing::Last,     &["id", "ids", "fid", "objectid", "no", "nr"]),
    (Role::Identifier,    Standing::First,    &["id", "unnamed"]),
    (Role::Identifier,    Standing::Alone,    &["index", "idx", "number", "num", "nodenumber",
                                                "cellnumber", "row", "rownames", "record", "code"]),
    (Role::Identifier,    Standing::Alone,    &["pt", "pnt", "gid", "uid", "zip", "fips"]),
];

/// Words that say whose position it is, or that it is one, and so add nothing to `x`. A name that
/// has only these, such as `Station`, numbers the things.
#[rustfmt::skip]
const PLACE_WORDS: [&str; 31] = [
    "coord", "coords", "coordinate", "coordinates", "pos", "position", "loc", "location",
    "point", "points", "node", "nodes", "vertex", "cell", "face", "element", "station", "site",
    "well", "sample", "centre", "center", "centers", "centroid", "grid", "mesh", "map", "utm",
    "proj", "projection", "decimal",
];

/// Words that make a quantity of a direction, as in `x_velocity` and `lat_error`.
#[rustfmt::skip]
const DERIVED_WORDS: [&str; 34] = [
    "velocity", "vel", "speed", "wind", "current", "displacement", "disp", "force", "stress",
    "strain", "shear", "flux", "momentum", "vorticity", "acceleration", "gradient", "grad",
    "component", "normal", "error", "err", "sigma", "std", "sd", "uncertainty", "delta", "diff",
    "offset", "shift", "bnds", "bounds", "vertices", "wave", "term",
];

/// Arrays of positions, whose components ParaView and others export as `Points:0` and so on.
const POSITION_ARRAYS: [&str; 4] = ["points", "coordinates", "coords", "centers"];

/// A name, cut into words in lower case.
pub(super) struct Name {
    words: Vec<String>,
    pub unit: Option<String>,
}

/// What a name says.
pub(super) struct NameReading {
    pub role: Role,
    pub weight: Weight,
    pub qualifier: String,
}

impl Name {
    pub fn new(name: &str) -> Self {
        let (stem, bracketed) = match name.split_once(['(', '[']) {
            Some((stem, rest)) if !stem.is_empty() => (stem, rest.split([')', ']']).next()),
            _ => (name, None),
        };
        let mut words = words_of(stem);
        let has_more_words = words.len() > 1;
        let last = words.pop_if(|word| has_more_words && SPATIAL_UNITS.contains(&word.as_str()));
        let unit = bracketed.map(|unit| unit.trim().to_lowercase()).or(last);
        Self { words, unit }
    }

    pub fn reading(&self) -> NameReading {
        let by_keyword = || {
            let readings = (0..self.words.len()).filter_map(|at| self.reading_by_word(at));
            // Of equals the first is kept, but `lon_x` is a longitude, and so is `x_lon`.
            readings.min_by_key(|reading| !is_geographic(reading.role))
        };
        let found = self.component().or_else(by_keyword);
        found.unwrap_or_else(|| self.reading_without_keyword())
    }

    fn component(&self) -> Option<NameReading> {
        let [.., array, component] = &self.words[..] else {
            return None;
        };
        let role = match component.as_str() {
            "0" => Role::X(Cartesian),
            "1" => Role::Y(Cartesian),
            "2" => Role::Vertical,
            _ => return None,
        };
        let is_position = POSITION_ARRAYS.contains(&array.as_str());
        is_position.then(|| self.read_as(role, Weight::Name, self.words.len() - 1))
    }

    fn reading_by_word(&self, at: usize) -> Option<NameReading> {
        let others = || self.words_but(at);
        if others().any(|word| DERIVED_WORDS.contains(&word)) {
            return None;
        }
        let is_alone = others().all(|word| PLACE_WORDS.contains(&word));
        let stands_well = |standing: Standing| match standing {
            Standing::Anywhere => true,
            Standing::First => at == 0,
            Standing::Last => at > 0 && at + 1 == self.words.len(),
            Standing::Alone => false,
        };
        let word = self.words[at].as_str();
        let &(role, ..) = KEYWORDS.iter().find(|(_, standing, spellings)| {
            spellings.contains(&word) && (is_alone || stands_well(*standing))
        })?;
        let weight = if is_alone {
            Weight::Name
        } else {
            Weight::PartOfName
        };
        Some(self.read_as(role, weight, at))
    }

    fn reading_without_keyword(&self) -> NameReading {
        let words: Vec<&str> = self.words.iter().map(String::as_str).collect();
        let is_place = |word: &str| PLACE_WORDS.contains(&word);
        let (role, weight) = match words[..] {
            ["e"] => (Role::X(Projected), Weight::Hint),
            ["n"] => (Role::Y(Projected), Weight::Hint),
            ["utm", "e"] | ["e", "utm"] => (Role::X(Projected), Weight::Name),
            ["utm", "n"] | ["n", "utm"] => (Role::Y(Projected), Weight::Name),
            ["alt" | "lev" | "level" | "levels" | "plev" | "rl"] => (Role::Vertical, Weight::Hint),
            // With a unit, `Position (mm)` is a measurement.
            [word] if is_place(word) && self.unit.is_none() => (Role::Identifier, Weight::Hint),
            _ => (Role::Value, Weight::None),
        };
        NameReading {
            role,
            weight,
            qualifier: String::new(),
        }
    }

    fn read_as(&self, role: Role, weight: Weight, keyword_at: usize) -> NameReading {
        let others: Vec<&str> = self.words_but(keyword_at).collect();
        NameReading {
            role,
            weight,
            qualifier: others.join(" "),
        }
    }

    fn words_but(&self, at: usize) -> impl Iterator<Item = &str> {
        let others = self.words[..at].iter().chain(&self.words[at + 1..]);
        others.map(String::as_str)
    }
}

fn is_geographic(role: Role) -> bool {
    matches!(role, Role::X(Geographic) | Role::Y(Geographic))
}

/// Words end at punctuation, and where a small letter meets a capital. Digits stay with their word,
/// since `x1` and `y1` are more often two of many variables than a position; but they leave a
/// longer one, as in `lon2d` and `latitude83`.
fn words_of(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut word = String::new();
    let mut previous = ' ';
    for character in text.chars() {
        let starts_capital = previous.is_lowercase() && character.is_uppercase();
        let starts_number = previous.is_alphabetic() && character.is_numeric() && word.len() > 1;
        if !word.is_empty() && (!character.is_alphanumeric() || starts_capital || starts_number) {
            words.push(std::mem::take(&mut word));
        }
        if character.is_alphanumeric() {
            word.extend(character.to_lowercase());
        }
        previous = character;
    }
    if !word.is_empty() {
        words.push(word);
    }
    words
}
