//! Where a GeoTIFF lies, and in which coordinate reference system. The numbers are the standard's keys.

use crate::io::dataset::About;
use crate::notice::NoticeKind;
use tiff::tags::Tag;

use super::Directory;
use crate::field::Placement;
use crate::io::Crs;
use crate::io::read::cause::Outcome;

const MODEL_TYPE: u64 = 1024;
const RASTER_TYPE: u64 = 1025;
const GEOGRAPHIC_CRS: u64 = 2048;
const DATUM: u64 = 2050;
const PRIME_MERIDIAN: u64 = 2051;
const ANGULAR_UNIT: u64 = 2054;
const SEMI_MAJOR_AXIS: u64 = 2057;
const SEMI_MINOR_AXIS: u64 = 2058;
const INVERSE_FLATTENING: u64 = 2059;
const PRIME_LONGITUDE: u64 = 2061;
const TO_WGS84: u64 = 2062;
const PROJECTED_CRS: u64 = 3072;
const PROJECTION: u64 = 3074;
const METHOD: u64 = 3075;
const LINEAR_UNIT: u64 = 3076;
const FIRST_PARALLEL: u64 = 3078;
const USER_DEFINED: f64 = 32767.0;

/// Each method's code and name, and whether its origin is called a centre.
#[rustfmt::skip]
const METHODS: [(f64, &str, bool); 12] = [
    (1.0, "Transverse_Mercator", false), (7.0, "Mercator_1SP", false), (8.0, "Lambert_Conformal_Conic_2SP", false),
    (9.0, "Lambert_Conformal_Conic_1SP", false), (10.0, "Lambert_Azimuthal_Equal_Area", true),
    (11.0, "Albers_Conic_Equal_Area", true), (12.0, "Azimuthal_Equidistant", true), (14.0, "Stereographic", false),
    (15.0, "Polar_Stereographic", false), (16.0, "Oblique_Stereographic", false), (17.0, "Equirectangular", false),
    (24.0, "Sinusoidal", true),
];

pub(super) struct GeoKeys {
    numbers: Vec<(u64, f64)>,
    citations: String,
}

impl GeoKeys {
    pub fn new(directory: &mut Directory) -> Outcome<Self> {
        let (entries, doubles) = (
            directory.integers(Tag::GeoKeyDirectoryTag)?,
            directory.doubles(Tag::GeoDoubleParamsTag)?,
        );
        let values = |&[key, location, count, value]: &[u64; 4]| match location {
            0 => vec![(key, value as f64)],
            _ if location == u64::from(Tag::GeoDoubleParamsTag.to_u16()) => doubles
                .iter()
                .skip(value as usize)
                .take(count.min(7) as usize)
                .map(|&double| (key, double))
                .collect(),
            _ => Vec::new(),
        };
        Ok(Self {
            numbers: entries
                .as_chunks()
                .0
                .iter()
                .skip(1)
                .flat_map(values)
                .collect(),
            citations: directory.text(Tag::GeoAsciiParamsTag.to_u16())?,
        })
    }

    /// The first of these keys that is present.
    fn any(&self, keys: &[u64]) -> Option<f64> {
        keys.iter()
            .find_map(|key| self.numbers.iter().find(|(known, _)| known == key))
            .map(|&(_, value)| value)
    }

    fn code(&self, key: u64) -> Option<u32> {
        self.any(&[key])
            .filter(|&code| code != USER_DEFINED && code > 0.0)
            .map(|code| code as u32)
    }

    pub fn placement(
        &self,
        directory: &mut Directory,
        about: &mut About,
    ) -> Outcome<Option<Placement>> {
        let (scale, ties) = (
            directory.doubles(Tag::ModelPixelScaleTag)?,
            directory.doubles(Tag::ModelTiepointTag)?,
        );
        let (corner, steps) = match (
            &scale[..],
            &ties[..],
            &directory.doubles(Tag::ModelTransformationTag)?[..],
        ) {
            (&[dx, dy, ..], &[column, row, _, x, y, ..], _) if dx != 0.0 && dy != 0.0 => {
                // By the standard a negative scale means south-up, but those who write one mean north-up.
                if dy < 0.0 {
                    about.note(NoticeKind::Choice, "its pixel scale in y is negative; it is read as north-up, as GDAL reads it");
                }
                (
                    [x - column * dx, y + row * dy.abs()],
                    [[dx, 0.0], [0.0, -dy.abs()]],
                )
            }
            (_, _, &[a, b, _, x, d, e, _, y, ..]) => ([x, y], [[a, d], [b, e]]),
            _ => {
                if !ties.is_empty() {
                    about.note(NoticeKind::Omitted, "it is placed by control points, which are not applied; coordinates are pixels");
                }
                return Ok(None);
            }
        };
        // Unless pixels are points, the model ties a pixel's corner and its sample is at the centre.
        let inset = if self.any(&[RASTER_TYPE]) == Some(2.0) {
            0.0
        } else {
            0.5
        };
        Ok(Some(Placement::Affine {
            origin: [0, 1].map(|k| corner[k] + inset * (steps[0][k] + steps[1][k])),
            steps,
        }))
    }

    pub fn crs(&self, about: &mut About) -> Option<Crs> {
        let model = self.any(&[MODEL_TYPE]);
        let projected = model == Some(1.0)
            || model != Some(2.0) && self.any(&[PROJECTED_CRS, METHOD]).is_some();
        if let Some(code) = self.code(if projected {
            PROJECTED_CRS
        } else {
            GEOGRAPHIC_CRS
        }) {
            return Some(Crs::from_epsg(code));
        }
        let embedded = self
            .citations
            .split_once("ESRI PE String = ")
            .and_then(|(_, rest)| rest.split('|').next())
            .map(str::to_owned);
        let wkt = embedded.or_else(|| {
            if projected {
                self.projected_wkt()
            } else {
                self.geographic_wkt()
            }
        });
        if wkt.is_none() && (projected || model == Some(2.0)) {
            about.note(NoticeKind::Omitted, "its coordinate reference system is of a kind that cannot be carried over, so the output has none");
        }
        wkt.map(|wkt| Crs::from_wkt(&wkt))
    }

    fn geographic_wkt(&self) -> Option<String> {
        let greenwich = self.code(PRIME_MERIDIAN).is_none_or(|code| code == 8901);
        let meridian = self.any(&[PRIME_LONGITUDE]).or(greenwich.then_some(0.0));
        // In the registry, a datum's code is its geographic system's plus 2000.
        let of_datum = || {
            self.code(DATUM)?
                .checked_sub(2000)
                .filter(|_| meridian == Some(0.0))
        };
        let code = self.code(GEOGRAPHIC_CRS).or_else(of_datum);
        if let Some(wkt) = code.and_then(|code| Crs::from_epsg(code).wkt().map(str::to_owned)) {
            return Some(wkt);
        }
        let meridian =
            meridian.filter(|_| matches!(self.code(ANGULAR_UNIT), None | Some(9102 | 9122)))?;
        let shift = self
            .numbers
            .iter()
            .filter(|(key, _)| *key == TO_WGS84)
            .map(|(_, value)| value.to_string());
        let shift = Some(shift.collect::<Vec<_>>().join(",")).filter(|shift| !shift.is_empty());
        let shift = shift
            .map(|shift| format!(",TOWGS84[{shift}]"))
            .unwrap_or_default();
        let major = self.any(&[SEMI_MAJOR_AXIS])?;
        let from_minor = || {
            self.any(&[SEMI_MINOR_AXIS]).map(|minor| {
                if minor == major {
                    0.0
                } else {
                    major / (major - minor)
                }
            })
        };
        let flattening = self.any(&[INVERSE_FLATTENING]).or_else(from_minor)?;
        Some(format!(
            r#"GEOGCS["unnamed",DATUM["unnamed",SPHEROID["unnamed",{major},{flattening}]{shift}],PRIMEM["unnamed",{meridian}],UNIT["degree",0.0174532925199433]]"#
        ))
    }

    fn projected_wkt(&self) -> Option<String> {
        let (method, parameters) =
            if let Some(code @ (16001..=16060 | 16101..=16160)) = self.code(PROJECTION) {
                let (meridian, northing) = (
                    f64::from(code % 100) * 6.0 - 183.0,
                    if code > 16100 { 1e7 } else { 0.0 },
                );
                (
                    METHODS[0].1,
                    vec![
                        ("central_meridian", meridian),
                        ("scale_factor", 0.9996),
                        ("false_easting", 5e5),
                        ("false_northing", northing),
                    ],
                )
            } else {
                let (_, name, centred) = METHODS
                    .into_iter()
                    .find(|method| Some(method.0) == self.any(&[METHOD]))?;
                let origin = if centred {
                    ["latitude_of_center", "longitude_of_center"]
                } else {
                    ["latitude_of_origin", "central_meridian"]
                };
                let keys: [(&str, &[u64]); 7] = [
                    ("standard_parallel_1", &[FIRST_PARALLEL]),
                    ("standard_parallel_2", &[3079]),
                    (origin[0], &[3081, 3085, 3089]),
                    (origin[1], &[3080, 3084, 3088, 3095]),
                    ("scale_factor", &[3092, 3093]),
                    ("false_easting", &[3082, 3086, 3090]),
                    ("false_northing", &[3083, 3087, 3091]),
                ];
                let name = if name == "Mercator_1SP" && self.any(&[FIRST_PARALLEL]).is_some() {
                    "Mercator_2SP"
                } else {
                    name
                };
                (
                    name,
                    keys.into_iter()
                        .filter_map(|(name, keys)| Some((name, self.any(keys)?)))
                        .collect(),
                )
            };
        let unit = match self.code(LINEAR_UNIT).unwrap_or(9001) {
            9001 => r#""metre",1"#,
            9002 => r#""foot",0.3048"#,
            9003 => r#""US survey foot",0.304800609601219"#,
            _ => return None,
        };
        let parameters: String = parameters
            .iter()
            .map(|(name, value)| format!(r#"PARAMETER["{name}",{value}],"#))
            .collect();
        Some(format!(
            r#"PROJCS["unnamed",{},PROJECTION["{method}"],{parameters}UNIT[{unit}]]"#,
            self.geographic_wkt()?
        ))
    }
}
