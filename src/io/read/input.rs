//! A file's bytes: on disk or in memory, unzipped if need be, and decoded if they are text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::cause::{Cause, Outcome, refuse};
use super::text::decode_text;

/// Enough of a file to tell its format by.
const HEAD_BYTES: usize = 4096;
/// The most that a gzipped file may grow to, since it is unzipped into memory.
const MAX_UNZIPPED: u64 = 1 << 31;
const DOS_END_OF_FILE: char = '\x1a';

pub(super) trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

#[derive(Clone, Debug)]
pub(super) struct Input {
    pub path: PathBuf,
    /// In bytes, after unzipping.
    pub len: u64,
    /// Whether `path` is a real place, so that other files may lie beside it.
    pub has_folder: bool,
    /// The whole file, or only its head if the rest is still on disk.
    held: Arc<Vec<u8>>,
}

impl Input {
    pub fn open(path: &Path) -> Outcome<Self> {
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        let mut held = Vec::new();
        file.by_ref()
            .take(HEAD_BYTES as u64)
            .read_to_end(&mut held)?;
        if metadata.is_file() && !is_gzip(&held) {
            return Ok(Self {
                path: path.to_owned(),
                len: metadata.len().max(held.len() as u64),
                has_folder: true,
                held: held.into(),
            });
        }
        // Neither a pipe nor a zipped file can be read out of order.
        file.read_to_end(&mut held)?;
        Ok(Self {
            has_folder: true,
            ..Self::in_memory(path, held)?
        })
    }

    pub fn in_memory(name: &Path, bytes: Vec<u8>) -> Outcome<Self> {
        let bytes = if is_gzip(&bytes) {
            unzip(&bytes)?
        } else {
            bytes
        };
        Ok(Self {
            path: name.to_owned(),
            len: bytes.len() as u64,
            has_folder: false,
            held: bytes.into(),
        })
    }

    pub fn head(&self) -> &[u8] {
        &self.held[..self.held.len().min(HEAD_BYTES)]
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

    /// The bytes of a format that may be text or binary. Text that was saved as UTF-16, or with
    /// bare carriage returns, is made plain.
    pub fn text_or_bytes(&self) -> Outcome<Cow<'_, [u8]>> {
        let head = self.head();
        let is_utf_16 = matches!(
            head,
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, ..] | [_, 0, ..]
        );
        let first_break = head.iter().position(|byte| b"\r\n".contains(byte));
        let has_bare_returns =
            first_break.is_some_and(|at| matches!(head[at..], [b'\r', next, ..] if next != b'\n'));
        if is_utf_16 || has_bare_returns {
            return Ok(self.text()?.into_bytes().into());
        }
        self.bytes()
    }

    /// A reader of its own, so that threads need not share one.
    pub fn source(&self) -> Outcome<Box<dyn ReadSeek + '_>> {
        Ok(if self.is_in_memory() {
            Box::new(std::io::Cursor::new(&self.held[..]))
        } else {
            Box::new(BufReader::new(File::open(&self.path)?))
        })
    }

    /// The file as text, with every line ending in `\n` alone.
    pub fn text(&self) -> Outcome<String> {
        let bytes = self.bytes()?;
        let text = decode_text(&bytes);
        let text = text.trim_end_matches(DOS_END_OF_FILE);
        if !text.contains('\r') {
            return Ok(text.to_owned());
        }
        // The first is what comes of writing "\r\n" to a file in text mode on Windows.
        Ok(text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n"))
    }

    /// The path without any `.gz`.
    pub fn plain_path(&self) -> PathBuf {
        if ends_in(&self.path, "gz") {
            self.path.with_extension("")
        } else {
            self.path.clone()
        }
    }

    pub fn has_extension(&self, extension: &str) -> bool {
        ends_in(&self.plain_path(), extension)
    }
}

fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|end| end.eq_ignore_ascii_case(extension))
}

fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1f\x8b\x08")
}

fn unzip(zipped: &[u8]) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    flate2::read::MultiGzDecoder::new(zipped)
        .take(MAX_UNZIPPED + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| Cause::because("the gzip stream is damaged or cut short", error))?;
    if bytes.len() as u64 > MAX_UNZIPPED {
        let gibibytes = MAX_UNZIPPED >> 30;
        refuse!("it unzips to more than {gibibytes} GiB; unzip it first");
    }
    Ok(bytes)
}
