//! A file's bytes: unzipped if need be, decoded if they are text, and the files that lie beside it.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::cause::{Cause, Outcome, refuse};
use crate::field::Placement;
use crate::io::Crs;

const HEAD: usize = 4096;
/// The most that a gzipped file may grow to.
const MAX_UNZIPPED: u64 = 1 << 31;

pub(super) trait Source: Read + Seek {}

impl<T: Read + Seek> Source for T {}

#[derive(Clone, Debug)]
pub(super) struct Input {
    pub path: PathBuf,
    pub len: u64,
    /// The whole file, or only its head if the rest is still on disk.
    held: Arc<Vec<u8>>,
    has_neighbours: bool,
}

impl Input {
    pub fn open(path: &Path) -> Outcome<Self> {
        let mut file = File::open(path)?;
        let (metadata, mut held) = (file.metadata()?, Vec::new());
        file.by_ref().take(HEAD as u64).read_to_end(&mut held)?;
        if metadata.is_file() && !is_gzip(&held) {
            return Ok(Self {
                path: path.to_owned(),
                len: metadata.len().max(held.len() as u64),
                held: held.into(),
                has_neighbours: true,
            });
        }
        file.read_to_end(&mut held)?;
        Ok(Self {
            has_neighbours: true,
            ..Self::in_memory(path, held)?
        })
    }

    pub fn in_memory(name: &Path, mut bytes: Vec<u8>) -> Outcome<Self> {
        if is_gzip(&bytes) {
            let mut unzipped = Vec::new();
            let read = flate2::read::MultiGzDecoder::new(&bytes[..])
                .take(MAX_UNZIPPED + 1)
                .read_to_end(&mut unzipped);
            if read.map_err(|error| {
                Cause(format!("the gzip stream is damaged or cut short ({error})"))
            })? as u64
                > MAX_UNZIPPED
            {
                refuse!(
                    "it unzips to more than {} GiB; unzip it first",
                    MAX_UNZIPPED >> 30
                );
            }
            bytes = unzipped;
        }
        Ok(Self {
            path: name.to_owned(),
            len: bytes.len() as u64,
            held: bytes.into(),
            has_neighbours: false,
        })
    }

    pub fn head(&self) -> &[u8] {
        &self.held[..self.held.len().min(HEAD)]
    }

    pub fn is_in_memory(&self) -> bool {
        self.held.len() as u64 == self.len
    }

    pub fn bytes(&self) -> Outcome<Cow<'_, [u8]>> {
        Ok(if self.is_in_memory() {
            Cow::Borrowed(&self.held[..])
        } else {
            Cow::Owned(std::fs::read(&self.path)?)
        })
    }

    /// The bytes of a format that may be text or binary. Text that was saved as UTF-16, or with bare carriage
    /// returns, is made plain.
    pub fn text_or_bytes(&self) -> Outcome<Cow<'_, [u8]>> {
        let first_break = self
            .head()
            .iter()
            .position(|byte| b"\r\n".contains(byte))
            .map(|at| &self.head()[at..]);
        let wide = matches!(
            self.head(),
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, ..] | [_, 0, ..]
        );
        if wide || matches!(first_break, Some([b'\r', next, ..]) if *next != b'\n') {
            return Ok(self.text()?.into_bytes().into());
        }
        self.bytes()
    }

    /// A reader of its own, so that threads need not share one.
    pub fn source(&self) -> Outcome<Box<dyn Source + '_>> {
        Ok(if self.is_in_memory() {
            Box::new(Cursor::new(&self.held[..]))
        } else {
            Box::new(BufReader::new(File::open(&self.path)?))
        })
    }

    /// The file as text, with every line ending in `\n` alone.
    pub fn text(&self) -> Outcome<String> {
        let text = decode_text(&self.bytes()?).into_owned();
        // A DOS end-of-file mark.
        let text = text.trim_end_matches('\x1a');
        Ok(if text.contains('\r') {
            text.replace("\r\r\n", "\n")
                .replace("\r\n", "\n")
                .replace('\r', "\n")
        } else {
            text.to_owned()
        })
    }

    /// The path without any `.gz`.
    pub fn plain_path(&self) -> PathBuf {
        if self
            .path
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("gz"))
        {
            self.path.with_extension("")
        } else {
            self.path.clone()
        }
    }

    pub fn has_extension(&self, extension: &str) -> bool {
        self.plain_path()
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case(extension))
    }

    /// The text of a file beside this one, with one of these extensions.
    fn neighbour(&self, extensions: &[&str]) -> Option<String> {
        let paths = extensions
            .iter()
            .flat_map(|end| [end.to_string(), end.to_uppercase()])
            .map(|end| self.plain_path().with_extension(end));
        let bytes = paths
            .filter(|path| self.has_neighbours && path.is_file())
            .find_map(|path| std::fs::read(path).ok())?;
        Some(decode_text(&bytes).into_owned())
    }

    pub fn crs_beside(&self, notices: &mut Vec<String>) -> Option<Crs> {
        let text = self.neighbour(&["prj"])?;
        let is_wkt = text.contains('[');
        notices.extend(
            (!is_wkt).then(|| {
                "the .prj file is not well-known text, so the output has no CRS".to_owned()
            }),
        );
        is_wkt.then(|| Crs::from_wkt(&text))
    }

    /// Where an image's pixel centres lie, by its world file.
    pub fn world_file(&self, extensions: &[&str]) -> Outcome<Option<Placement>> {
        let Some(text) = self.neighbour(extensions) else {
            return Ok(None);
        };
        let numbers: Result<Vec<f64>, _> = text
            .split_whitespace()
            .map(|word| word.replace(',', ".").parse())
            .collect();
        let Ok(&[a, d, b, e, x, y]) = numbers.as_deref() else {
            refuse!("its world file does not hold six numbers")
        };
        Ok(Some(Placement::Affine {
            origin: [x, y],
            steps: [[a, d], [b, e]],
        }))
    }

    /// Says what a file is, if it is plainly not a table. `text` is its head.
    pub fn refuse_other_formats(&self, text: &str) -> Outcome<()> {
        #[rustfmt::skip]
        let known: [(&[u8], &str); 9] = [
            (b"PK\x03\x04", "a zip archive (or .xlsx or .npz); unpack it, or save it as CSV or .npy"),
            (b"\xd0\xcf\x11\xe0", "an old Excel workbook; save it as CSV"),
            (b"\xff\xd8\xff", "a JPEG image, which does not keep exact values"),
            (b"GRIB", "a GRIB file; convert it to NetCDF"),
            (b"\x0e\x03\x13\x01", "an HDF4 file; convert it to NetCDF"),
            (b"SQLite format", "a GeoPackage or other database; export the raster as GeoTIFF"),
            (b"LASF", "a LAS point cloud; export its points as x, y, z text"),
            (b"{", "JSON, not a grid, a mesh or a table"),
            (b"<", "XML or HTML, but not a VTK file"),
        ];
        if let Some((_, what)) = known
            .iter()
            .find(|(magic, _)| self.head().starts_with(magic))
        {
            refuse!("this is {what}");
        }
        if text
            .chars()
            .filter(|&c| c.is_control() && !c.is_whitespace())
            .count()
            > 2
        {
            refuse!(
                "its format is not known; the formats are GeoTIFF, NetCDF, ESRI ASCII, Surfer, .hgt, .npy, PNG, VTK, VTU, Gmsh and tables of text"
            );
        }
        Ok(())
    }
}

fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1f\x8b\x08")
}

/// Decodes by the byte-order mark, else as UTF-16 if every other byte is zero, else as UTF-8, else as
/// Windows-1252. Digits are the same in every legacy code page, so that last guess can only affect names.
pub(super) fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    // A text header before binary numbers has many zeros too, but not at its start.
    let starts_wide = bytes.iter().take(8).any(|&byte| byte == 0);
    let zeros = |parity: usize| {
        let count = bytes
            .iter()
            .take(HEAD)
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count();
        starts_wide && count * 4 > bytes.len().min(HEAD)
    };
    let encoding = match (zeros(0), zeros(1)) {
        (false, true) => encoding_rs::UTF_16LE,
        (true, false) => encoding_rs::UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    encoding.decode(bytes).0
}
