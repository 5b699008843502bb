//! A coordinate reference system as a user gives one.

use std::path::Path;

use super::text::decode_text;
use crate::error::{Error, Result};
use crate::io::Crs;

/// The codes that the EPSG registry may give to a system.
const EPSG_CODES: std::ops::RangeInclusive<u32> = 1024..=32767;

impl Crs {
    /// The system that a user names: `EPSG:N`, well-known text, or the path of a `.prj` file.
    ///
    /// ```
    /// let utm = isopleth::Crs::from_user_input("EPSG:32633")?;
    /// assert_eq!(utm.epsg(), Some(32633));
    /// # Ok::<(), isopleth::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is none of those, or the file cannot be read.
    pub fn from_user_input(text: &str) -> Result<Self> {
        let text = text.trim();
        if let Some((authority, code)) = text.split_once(':')
            && authority.eq_ignore_ascii_case("epsg")
        {
            return match code.trim().parse() {
                Ok(code) if EPSG_CODES.contains(&code) => Ok(Self::from_epsg(code)),
                _ => Err(Error::Argument(format!("'{code}' is not an EPSG code"))),
            };
        }
        if is_well_known_text(text) {
            return Ok(Self::from_wkt(text));
        }
        let path = Path::new(text);
        if !path.is_file() {
            return Err(Error::Argument(format!(
                "'{text}' is not a CRS: give EPSG:N, well-known text, or a .prj file that exists"
            )));
        }
        let bytes = std::fs::read(path).map_err(|error| Error::read(path, error.to_string()))?;
        let contents = decode_text(&bytes);
        if !is_well_known_text(contents.trim()) {
            return Err(Error::read(path, "it does not hold well-known text"));
        }
        Ok(Self::from_wkt(&contents))
    }
}

/// A keyword, and brackets that all close.
fn is_well_known_text(text: &str) -> bool {
    let Some((keyword, _)) = text.split_once('[') else {
        return false;
    };
    let keyword = keyword.trim_end().to_uppercase();
    (keyword.ends_with("CS") || keyword.ends_with("CRS"))
        && text.ends_with(']')
        && text.matches('[').count() == text.matches(']').count()
}
