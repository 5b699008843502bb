//! Writes the well-known text of a system that a GeoTIFF defines key by key.

use std::ops::RangeInclusive;

use super::geokeys::{GEOGRAPHIC_CRS, GeoKey, GeoKeys, PROJECTION_METHOD};
use crate::io::Crs;

const DATUM: GeoKey = 2050;
const PRIME_MERIDIAN: GeoKey = 2051;
const ANGULAR_UNIT: GeoKey = 2054;
const SEMI_MAJOR_AXIS: GeoKey = 2057;
const SEMI_MINOR_AXIS: GeoKey = 2058;
const INVERSE_FLATTENING: GeoKey = 2059;
const PRIME_LONGITUDE: GeoKey = 2061;
const TO_WGS84: GeoKey = 2062;
const PROJECTION: GeoKey = 3074;
const LINEAR_UNIT: GeoKey = 3076;
const FIRST_PARALLEL: GeoKey = 3078;
const SECOND_PARALLEL: GeoKey = 3079;

// A parameter has a key for each kind of origin: natural, false, a centre, and perhaps a pole.
const ORIGIN_LATITUDE: &[GeoKey] = &[3081, 3085, 3089];
const ORIGIN_LONGITUDE: &[GeoKey] = &[3080, 3084, 3088, 3095];
const SCALE_FACTOR: &[GeoKey] = &[3092, 3093];
const FALSE_EASTING: &[GeoKey] = &[3082, 3086, 3090];
const FALSE_NORTHING: &[GeoKey] = &[3083, 3087, 3091];

// Codes in the EPSG registry.
const GREENWICH: u32 = 8901;
const METRE: u32 = 9001;
const FOOT: u32 = 9002;
const US_SURVEY_FOOT: u32 = 9003;
const DEGREES: [u32; 2] = [9102, 9122];
/// The last two digits are the zone.
const UTM_NORTH: RangeInclusive<u32> = 16001..=16060;
const UTM_SOUTH: RangeInclusive<u32> = 16101..=16160;
/// A datum's code is its geographic system's plus this.
const DATUM_CODE_OFFSET: u32 = 2000;

/// What well-known text calls the latitude and longitude of an origin. It depends on the method.
const ORIGIN: [&str; 2] = ["latitude_of_origin", "central_meridian"];
const CENTRE: [&str; 2] = ["latitude_of_center", "longitude_of_center"];

struct MapProjection {
    method: &'static str,
    parameters: Vec<(&'static str, f64)>,
}

pub(super) fn geographic(keys: &GeoKeys) -> Option<String> {
    let is_greenwich = keys
        .code(PRIME_MERIDIAN)
        .is_none_or(|code| code == GREENWICH);
    let meridian = keys.number(PRIME_LONGITUDE).or(is_greenwich.then_some(0.0));

    let datum = keys.code(DATUM).filter(|_| meridian == Some(0.0));
    let system_of_datum = datum.and_then(|datum| datum.checked_sub(DATUM_CODE_OFFSET));
    let registered = keys
        .code(GEOGRAPHIC_CRS)
        .or(system_of_datum)
        .map(Crs::from_epsg);
    if let Some(wkt) = registered.as_ref().and_then(Crs::wkt) {
        return Some(wkt.to_owned());
    }

    if keys
        .code(ANGULAR_UNIT)
        .is_some_and(|unit| !DEGREES.contains(&unit))
    {
        return None;
    }
    let datum = format!(
        r#"DATUM["unnamed",{}{}]"#,
        spheroid(keys)?,
        datum_shift(keys)
    );
    let meridian = format!(r#"PRIMEM["unnamed",{}]"#, meridian?);
    let unit = r#"UNIT["degree",0.0174532925199433]"#;
    Some(format!(r#"GEOGCS["unnamed",{datum},{meridian},{unit}]"#))
}

fn spheroid(keys: &GeoKeys) -> Option<String> {
    let major = keys.number(SEMI_MAJOR_AXIS)?;
    let inverse_flattening = keys.number(INVERSE_FLATTENING).or_else(|| {
        let minor = keys.number(SEMI_MINOR_AXIS)?;
        // Zero stands for a sphere.
        Some(if minor == major {
            0.0
        } else {
            major / (major - minor)
        })
    })?;
    Some(format!(
        r#"SPHEROID["unnamed",{major},{inverse_flattening}]"#
    ))
}

/// With its leading comma, or empty.
fn datum_shift(keys: &GeoKeys) -> String {
    let terms: Vec<String> = keys
        .numbers(TO_WGS84)
        .map(|term| term.to_string())
        .collect();
    if terms.is_empty() {
        return String::new();
    }
    format!(",TOWGS84[{}]", terms.join(","))
}

pub(super) fn projected(keys: &GeoKeys) -> Option<String> {
    let MapProjection { method, parameters } = utm_zone(keys).or_else(|| by_parameters(keys))?;
    let parameters: String = parameters
        .iter()
        .map(|(name, value)| format!(r#"PARAMETER["{name}",{value}],"#))
        .collect();
    let unit = match keys.code(LINEAR_UNIT).unwrap_or(METRE) {
        METRE => r#""metre",1"#,
        FOOT => r#""foot",0.3048"#,
        US_SURVEY_FOOT => r#""US survey foot",0.304800609601219"#,
        _ => return None,
    };
    let base = geographic(keys)?;
    Some(format!(
        r#"PROJCS["unnamed",{base},PROJECTION["{method}"],{parameters}UNIT[{unit}]]"#
    ))
}

fn utm_zone(keys: &GeoKeys) -> Option<MapProjection> {
    let code = keys.code(PROJECTION)?;
    let false_northing = if UTM_NORTH.contains(&code) {
        0.0
    } else if UTM_SOUTH.contains(&code) {
        10_000_000.0
    } else {
        return None;
    };
    // Zones are six degrees wide, and the first begins at 180 west.
    let zone = f64::from(code % 100);
    Some(MapProjection {
        method: "Transverse_Mercator",
        parameters: vec![
            ("central_meridian", zone * 6.0 - 183.0),
            ("scale_factor", 0.9996),
            ("false_easting", 500_000.0),
            ("false_northing", false_northing),
        ],
    })
}

fn by_parameters(keys: &GeoKeys) -> Option<MapProjection> {
    let (method, [latitude, longitude]) = match keys.code(PROJECTION_METHOD)? {
        1 => ("Transverse_Mercator", ORIGIN),
        7 if keys.number(FIRST_PARALLEL).is_some() => ("Mercator_2SP", ORIGIN),
        7 => ("Mercator_1SP", ORIGIN),
        8 => ("Lambert_Conformal_Conic_2SP", ORIGIN),
        9 => ("Lambert_Conformal_Conic_1SP", ORIGIN),
        10 => ("Lambert_Azimuthal_Equal_Area", CENTRE),
        11 => ("Albers_Conic_Equal_Area", CENTRE),
        12 => ("Azimuthal_Equidistant", CENTRE),
        14 => ("Stereographic", ORIGIN),
        15 => ("Polar_Stereographic", ORIGIN),
        16 => ("Oblique_Stereographic", ORIGIN),
        17 => ("Equirectangular", ORIGIN),
        24 => ("Sinusoidal", CENTRE),
        _ => return None,
    };
    let possible: [(&str, &[GeoKey]); 7] = [
        ("standard_parallel_1", &[FIRST_PARALLEL]),
        ("standard_parallel_2", &[SECOND_PARALLEL]),
        (latitude, ORIGIN_LATITUDE),
        (longitude, ORIGIN_LONGITUDE),
        ("scale_factor", SCALE_FACTOR),
        ("false_easting", FALSE_EASTING),
        ("false_northing", FALSE_NORTHING),
    ];
    let mut parameters = Vec::new();
    for (name, its_keys) in possible {
        if let Some(value) = its_keys.iter().find_map(|&key| keys.number(key)) {
            parameters.push((name, value));
        }
    }
    Some(MapProjection { method, parameters })
}
