//! What GDAL's own tags say of a band: its scale and offset, its nodata value and its name.

use roxmltree::Document;

use super::directory::Directory;
use crate::field::Packing;
use crate::io::read::cause::{Cause, Outcome, refuse};
use crate::io::read::text::{label, parse_number};

const GDAL_METADATA: u16 = 42112;
const GDAL_NODATA: u16 = 42113;

#[derive(Debug)]
pub(super) struct BandMetadata {
    pub packing: Packing,
    /// As it is stored, before the scale and offset.
    pub nodata: Option<f64>,
    pub label: Option<String>,
}

impl BandMetadata {
    pub fn read(directory: &mut Directory, band: usize) -> Outcome<Self> {
        let xml = directory.text(GDAL_METADATA)?;
        let xml = match xml.trim() {
            "" => "<none/>",
            xml => xml,
        };
        let document = Document::parse(xml).map_err(|error| {
            Cause::because(
                "its GDAL metadata, which may hold a scale, is damaged",
                error,
            )
        })?;
        let item = |role: &str| item_of_band(&document, band, role);

        let nodata = directory.text(GDAL_NODATA)?;
        let nodata = Some(nodata.trim()).filter(|text| !text.is_empty());
        Ok(Self {
            packing: Packing {
                scale: number(item("scale"), "scale")?.unwrap_or(1.0),
                offset: number(item("offset"), "offset")?.unwrap_or(0.0),
            },
            nodata: number(nodata, "nodata value")?,
            label: label(item("description"), item("unittype")),
        })
    }
}

fn item_of_band<'a>(document: &'a Document, band: usize, role: &str) -> Option<&'a str> {
    let item = document.descendants().find(|node| {
        let its_band = node.attribute("sample").and_then(|text| text.parse().ok());
        node.attribute("role") == Some(role) && its_band == Some(band)
    })?;
    item.text().map(str::trim)
}

fn number(text: Option<&str>, what: &str) -> Outcome<Option<f64>> {
    match text.map(|text| parse_number(text.as_bytes())) {
        Some(None) => refuse!("its {what} is not a number"),
        parsed => Ok(parsed.flatten()),
    }
}
