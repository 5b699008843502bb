//! What the names of a table's columns say that they hold.

const LONGITUDES: &[&str] = &["longitude", "lon", "long", "lng"];
/// Spellings of x and of y, in order of preference.
const COORDINATES: [(&[&str], &[&str]); 3] = [
    (&["x"], &["y"]),
    (&["easting", "east"], &["northing", "north"]),
    (LONGITUDES, &["latitude", "lat"]),
];
const VALUES: [&str; 7] = [
    "z",
    "value",
    "elevation",
    "elev",
    "height",
    "depth",
    "altitude",
];
const IDENTIFIERS: [&str; 6] = ["id", "fid", "index", "objectid", "no", "n"];

/// A name without its unit: `lon` of `Lon (deg)`.
fn stem(name: &str) -> String {
    let first_word = name.split(|c: char| !c.is_alphanumeric()).next();
    first_word.unwrap_or_default().to_lowercase()
}

/// The columns named for x and y. A whole name is preferred to one that only begins so.
pub(super) fn coordinate_columns(names: &[String]) -> Option<[usize; 2]> {
    coordinates_by(names, str::to_lowercase).or_else(|| coordinates_by(names, stem))
}

fn coordinates_by(names: &[String], simplify: fn(&str) -> String) -> Option<[usize; 2]> {
    let names: Vec<String> = names.iter().map(|name| simplify(name)).collect();
    let find = |spellings: &[&str]| {
        names
            .iter()
            .position(|name| spellings.contains(&name.as_str()))
    };
    COORDINATES
        .into_iter()
        .find_map(|(x, y)| Some([find(x)?, find(y)?]))
}

pub(super) fn is_longitude(name: &str) -> bool {
    LONGITUDES.contains(&stem(name).as_str())
}

/// The first name that stands for a value, or else the first that is not an identifier's.
pub(super) fn likeliest_value(names: &[String]) -> usize {
    let is_among = |name: &str, known: &[&str]| known.contains(&stem(name).as_str());
    let value = names.iter().position(|name| is_among(name, &VALUES));
    let no_identifier = names.iter().position(|name| !is_among(name, &IDENTIFIERS));
    value.or(no_identifier).unwrap_or(0)
}
