//! Where a GeoTIFF lies, and in which coordinate reference system.

use tiff::tags::Tag;

use super::directory::Directory;
use super::wkt;
use crate::field::Placement;
use crate::io::Crs;
use crate::io::dataset::About;
use crate::io::read::cause::Outcome;
use crate::notice::NoticeKind;

/// A key's number in the GeoTIFF standard.
pub(super) type GeoKey = u64;

const MODEL_TYPE: GeoKey = 1024;
const RASTER_TYPE: GeoKey = 1025;
pub(super) const GEOGRAPHIC_CRS: GeoKey = 2048;
const PROJECTED_CRS: GeoKey = 3072;
pub(super) const PROJECTION_METHOD: GeoKey = 3075;

// Values that the standard gives to keys.
const PROJECTED_MODEL: u32 = 1;
const GEOGRAPHIC_MODEL: u32 = 2;
const PIXEL_IS_POINT: u32 = 2;
const USER_DEFINED: f64 = 32767.0;

/// The longest key is a datum shift, of seven numbers.
const MOST_NUMBERS: u64 = 7;
/// ArcGIS writes a system's well-known text in a citation, after this.
const ESRI_CITATION: &str = "ESRI PE String = ";

pub(super) struct GeoKeys {
    /// A key that has several numbers stands once for each.
    numbers: Vec<(GeoKey, f64)>,
    citations: String,
}

impl GeoKeys {
    pub fn new(directory: &mut Directory) -> Outcome<Self> {
        let table = directory.integers(Tag::GeoKeyDirectoryTag)?;
        let doubles = directory.doubles(Tag::GeoDoubleParamsTag)?;
        let (entries, _) = table.as_chunks();
        let mut numbers = Vec::new();
        // The first entry is a header.
        for &[key, holding_tag, count, value] in entries.iter().skip(1) {
            if holding_tag == 0 {
                numbers.push((key, value as f64));
            } else if holding_tag == u64::from(Tag::GeoDoubleParamsTag.to_u16()) {
                let own = doubles
                    .iter()
                    .skip(value as usize)
                    .take(count.min(MOST_NUMBERS) as usize);
                numbers.extend(own.map(|&number| (key, number)));
            }
        }
        let citations = directory.text(Tag::GeoAsciiParamsTag.to_u16())?;
        Ok(Self { numbers, citations })
    }

    pub fn numbers(&self, key: GeoKey) -> impl Iterator<Item = f64> {
        let own = self.numbers.iter().filter(move |(known, _)| *known == key);
        own.map(|&(_, number)| number)
    }

    pub fn number(&self, key: GeoKey) -> Option<f64> {
        self.numbers(key).next()
    }

    /// A key's code, unless it says that other keys define the thing.
    pub fn code(&self, key: GeoKey) -> Option<u32> {
        let code = self.number(key)?;
        (code != USER_DEFINED && code > 0.0).then_some(code as u32)
    }

    /// Where the samples lie, by a scale and a tie point or else by a matrix.
    pub fn placement(
        &self,
        directory: &mut Directory,
        about: &mut About,
    ) -> Outcome<Option<Placement>> {
        let scale = directory.doubles(Tag::ModelPixelScaleTag)?;
        let ties = directory.doubles(Tag::ModelTiepointTag)?;
        let matrix = directory.doubles(Tag::ModelTransformationTag)?;

        if let [dx, dy, ..] = scale[..]
            && let [column, row, _, x, y, ..] = ties[..]
            && dx != 0.0
            && dy != 0.0
        {
            // By the standard a negative scale means south-up, but its writers mean north-up.
            if dy < 0.0 {
                about.note(
                    NoticeKind::Choice,
                    "its pixel scale in y is negative; it is read as north-up, as GDAL reads it",
                );
            }
            let dy = dy.abs();
            let corner = [x - column * dx, y + row * dy];
            return Ok(Some(self.samples_from(corner, [dx, 0.0], [0.0, -dy])));
        }
        if let [column_dx, row_dx, _, x, column_dy, row_dy, _, y, ..] = matrix[..] {
            let column_step = [column_dx, column_dy];
            return Ok(Some(self.samples_from(
                [x, y],
                column_step,
                [row_dx, row_dy],
            )));
        }
        if !ties.is_empty() {
            about.note(
                NoticeKind::Omitted,
                "it is placed by control points, which are not applied; coordinates are pixels",
            );
        }
        Ok(None)
    }

    /// Unless pixels are points, the model ties a pixel's corner, and its sample is at the centre.
    fn samples_from(
        &self,
        corner: [f64; 2],
        column_step: [f64; 2],
        row_step: [f64; 2],
    ) -> Placement {
        let pixels_are_points = self.code(RASTER_TYPE) == Some(PIXEL_IS_POINT);
        let inset = if pixels_are_points { 0.0 } else { 0.5 };
        Placement::Affine {
            origin: [0, 1].map(|k| corner[k] + inset * (column_step[k] + row_step[k])),
            steps: [column_step, row_step],
        }
    }

    pub fn crs(&self, about: &mut About) -> Option<Crs> {
        let model = self.code(MODEL_TYPE);
        let is_projected = match model {
            Some(PROJECTED_MODEL) => true,
            Some(GEOGRAPHIC_MODEL) => false,
            _ => self.number(PROJECTED_CRS).is_some() || self.number(PROJECTION_METHOD).is_some(),
        };
        let system = if is_projected {
            PROJECTED_CRS
        } else {
            GEOGRAPHIC_CRS
        };
        if let Some(code) = self.code(system) {
            return Some(Crs::from_epsg(code));
        }
        if let Some((_, cited)) = self.citations.split_once(ESRI_CITATION) {
            return cited.split('|').next().map(Crs::from_wkt);
        }
        let text = if is_projected {
            wkt::projected(self)
        } else {
            wkt::geographic(self)
        };
        if text.is_none() && (is_projected || model == Some(GEOGRAPHIC_MODEL)) {
            about.note(
                NoticeKind::Omitted,
                "its coordinate reference system is of a kind that cannot be carried over, so the \
                 output has none",
            );
        }
        text.as_deref().map(Crs::from_wkt)
    }
}
