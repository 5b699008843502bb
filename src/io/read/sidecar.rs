//! The small files that lie beside a data file and place it: `.prj` files and world files.

use super::cause::{Outcome, refuse};
use super::input::Input;
use super::text::decode_text;
use crate::field::Placement;
use crate::io::Crs;
use crate::io::dataset::About;
use crate::notice::NoticeKind;

impl Input {
    /// The system in the `.prj` file.
    pub fn crs_beside(&self, about: &mut About) -> Option<Crs> {
        let text = self.sidecar(&["prj"])?;
        if !text.contains('[') {
            about.note(
                NoticeKind::Omitted,
                "the .prj file is not well-known text, so the output has no CRS",
            );
            return None;
        }
        Some(Crs::from_wkt(&text))
    }

    /// Where an image's pixel centres lie, by its world file.
    pub fn world_file(&self, extensions: &[&str]) -> Outcome<Option<Placement>> {
        let Some(text) = self.sidecar(extensions) else {
            return Ok(None);
        };
        let numbers: Result<Vec<f64>, _> = text
            .split_whitespace()
            .map(|word| word.replace(',', ".").parse())
            .collect();
        let Ok(&[column_dx, column_dy, row_dx, row_dy, x, y]) = numbers.as_deref() else {
            refuse!("its world file does not hold six numbers")
        };
        Ok(Some(Placement::Affine {
            origin: [x, y],
            steps: [[column_dx, column_dy], [row_dx, row_dy]],
        }))
    }

    /// The text of the first file beside this one that has one of these extensions.
    fn sidecar(&self, extensions: &[&str]) -> Option<String> {
        if !self.has_folder {
            return None;
        }
        let bytes = extensions
            .iter()
            .flat_map(|extension| [extension.to_string(), extension.to_uppercase()])
            .map(|extension| self.plain_path().with_extension(extension))
            .filter(|path| path.is_file())
            .find_map(|path| std::fs::read(path).ok())?;
        Some(decode_text(&bytes).into_owned())
    }
}
