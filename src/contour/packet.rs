//! A [`Partial`] as bytes, for passing between workers that run one version of Isopleth.
//!
//! ```text
//! "isopleth partial <version>\n"   CRC-32 of the rest (4 bytes, little-endian)   the packet
//! ```

use std::borrow::Cow;
use std::marker::PhantomData;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::pipeline::Extracted;
use super::{Contours, Partial, Ties};
use crate::error::{Error, Result};
use crate::extract::Extraction;
use crate::field::IndexRanges;
use crate::geometry::{Pieces, ShapeKind, Shapes};
use crate::math::{Bounds, Point};
use crate::notice::{Notice, NoticeKind};
use crate::report::Report;

const HEADER: &str = concat!("isopleth partial ", env!("CARGO_PKG_VERSION"), "\n");

/// A partial in private types, so that no public one is tied to the encoding.
#[derive(Serialize, Deserialize)]
struct Packet<'a> {
    has_bands: bool,
    has_ties_below: bool,
    levels: Cow<'a, [f64]>,
    blocks: Cow<'a, [IndexRanges]>,
    bounds: [Point; 2],
    mirrored: bool,
    parts: Cow<'a, [Pieces]>,
    finished: Shapes,

    adapter: Option<String>,
    cells: u64,
    troublesome_cells: u64,
    contour_time: Duration,
    notices: Vec<PackedNotice>,
}

/// The kinds of notice that are about the data, and so must reach whoever finishes the result.
const PASSED_ON: [NoticeKind; 2] = [NoticeKind::Omitted, NoticeKind::Doubt];

#[derive(Serialize, Deserialize)]
struct PackedNotice {
    /// Its position in [`PASSED_ON`].
    kind: usize,
    sentence: String,
    place: [Point; 2],
}

impl PackedNotice {
    fn new(notice: &Notice) -> Option<Self> {
        let Bounds { min, max } = notice.place()?;
        Some(Self {
            kind: PASSED_ON.iter().position(|&kind| kind == notice.kind())?,
            sentence: notice.to_string(),
            place: [min, max],
        })
    }

    fn unpacked(self) -> Notice {
        let [min, max] = self.place;
        Notice::new(PASSED_ON[self.kind], self.sentence).at(Bounds { min, max })
    }
}

impl<T: Contours> Partial<T> {
    /// Encodes it, to be passed to another process.
    ///
    /// **This is not a storage format.** Only the same version of Isopleth can decode it. Notices
    /// about options, and the GPU's timings, stay behind in this one's [report](Self::report).
    pub fn to_bytes(&self) -> Vec<u8> {
        let Extracted {
            extraction,
            bounds,
            mirrored,
            ..
        } = &self.extracted;
        let report = &extraction.report;
        let packet = Packet {
            has_bands: T::KIND == ShapeKind::Bands,
            has_ties_below: self.ties == Ties::Below,
            levels: Cow::Borrowed(&self.levels),
            blocks: Cow::Borrowed(&self.blocks),
            bounds: [bounds.min, bounds.max],
            mirrored: *mirrored,
            parts: Cow::Borrowed(&extraction.parts),
            finished: extraction.finished.clone(),
            adapter: report.adapter.clone(),
            cells: report.cells,
            troublesome_cells: report.troublesome_cells,
            contour_time: report.contour_time,
            notices: report
                .typed_notices()
                .iter()
                .filter_map(PackedNotice::new)
                .collect(),
        };
        let body = postcard::to_extend(&packet, Vec::new()).expect("a vector takes any packet");
        [
            HEADER.as_bytes(),
            &crc32fast::hash(&body).to_le_bytes(),
            &body,
        ]
        .concat()
    }

    /// Decodes what [`to_bytes`](Self::to_bytes) made. The bytes are checked for damage, but must
    /// come from a source that you trust.
    ///
    /// # Errors
    /// If they are damaged, come from another version of Isopleth, or hold the other kind of
    /// result.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let packet = decode(bytes)?;
        if packet.has_bands != (T::KIND == ShapeKind::Bands) {
            let held = if packet.has_bands { "bands" } else { "lines" };
            return Err(Error::Data(format!("this partial result holds {held}")));
        }

        let mut report = Report {
            adapter: packet.adapter,
            cells: packet.cells,
            troublesome_cells: packet.troublesome_cells,
            contour_time: packet.contour_time,
            ..Report::default()
        };
        for notice in packet.notices {
            report.add_notice(notice.unpacked());
        }
        let [min, max] = packet.bounds;
        Ok(Self {
            extracted: Extracted {
                extraction: Extraction {
                    finished: packet.finished,
                    report,
                    ..Extraction::new(packet.parts.into_owned())
                },
                shape_kind: Some(T::KIND),
                level_count: packet.levels.len(),
                bounds: Bounds { min, max },
                mirrored: packet.mirrored,
            },
            levels: packet.levels.into_owned(),
            ties: if packet.has_ties_below {
                Ties::Below
            } else {
                Ties::Above
            },
            blocks: packet.blocks.into_owned(),
            result: PhantomData,
        })
    }
}

fn decode(bytes: &[u8]) -> Result<Packet<'static>> {
    let Some(after_header) = bytes.strip_prefix(HEADER.as_bytes()) else {
        return Err(Error::Data(format!(
            "these bytes are not a partial result of isopleth {}; all workers must run one version",
            env!("CARGO_PKG_VERSION")
        )));
    };
    let intact_body = after_header
        .split_first_chunk()
        .filter(|&(checksum, body)| u32::from_le_bytes(*checksum) == crc32fast::hash(body));
    let packet = intact_body.and_then(|(_, body)| postcard::from_bytes(body).ok());
    packet.ok_or_else(|| Error::Data("this partial result is damaged or cut short".into()))
}
