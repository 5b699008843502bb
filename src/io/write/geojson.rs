//! GeoJSON, formatted in parallel. Each number has the fewest digits that read back the same.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::encoder::{BatchProgress, Encoder, Features};
use crate::geometry::{Line, Polygon};
use crate::io::Crs;
use crate::math::Point;

/// Points that one thread formats at a time: some 300 kB of text, which stays in its cache.
/// A block may begin and end inside a feature.
const BLOCK_POINTS: usize = 1 << 13;
/// More than one, so that others can take over the share of the thread that is writing.
const BLOCKS_A_THREAD: usize = 2;
/// The one system that RFC 7946 knows, and so the one that goes unnamed.
const WGS_84: u32 = 4326;

pub(super) struct GeoJson {
    /// Held back until there is more to write, so that a run that fails prints nothing.
    header: Option<String>,
    has_features: bool,
}

impl GeoJson {
    pub fn new(crs: Option<&Crs>) -> Self {
        let mut header = r#"{"type":"FeatureCollection","name":"contours","#.to_owned();
        if let Some(name) = crs.and_then(crs_name) {
            // This is the member of the 2008 specification, which GDAL reads.
            let name = serde_json::Value::from(name);
            header += &format!(r#""crs":{{"type":"name","properties":{{"name":{name}}}}},"#);
        }
        header += r#""features":["#;
        Self {
            header: Some(header),
            has_features: false,
        }
    }

    fn write_header(&mut self, out: &mut dyn Write) -> io::Result<()> {
        match self.header.take() {
            Some(header) => out.write_all(header.as_bytes()),
            None => Ok(()),
        }
    }
}

fn crs_name(crs: &Crs) -> Option<String> {
    match crs.epsg() {
        Some(WGS_84) => None,
        Some(code) => Some(format!("urn:ogc:def:crs:EPSG::{code}")),
        None => crs.wkt().map(str::to_owned),
    }
}

impl Encoder for GeoJson {
    fn add(
        &mut self,
        features: Features,
        out: &mut dyn Write,
        progress: BatchProgress,
    ) -> io::Result<()> {
        self.write_header(out)?;
        let total = features.points().len();
        if total == 0 {
            return Ok(());
        }
        if self.has_features {
            out.write_all(b",")?;
        }
        self.has_features = true;

        // The pool formats the next wave of blocks while this thread writes the one before.
        let blocks = BLOCKS_A_THREAD * rayon::current_num_threads();
        let mut ready = vec![Vec::new(); blocks];
        let mut next = vec![Vec::new(); blocks];
        for first in (0..total).step_by(BLOCK_POINTS * blocks) {
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| format_wave(features, first, &mut next));
                write_wave(&ready, out)
            })?;
            std::mem::swap(&mut ready, &mut next);
            progress(first as f64 / total as f64);
        }
        write_wave(&ready, out)?;
        progress(1.0);
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.write_header(out)?;
        out.write_all(b"\n]}\n")?;
        out.flush()
    }
}

fn write_wave(blocks: &[Vec<u8>], out: &mut dyn Write) -> io::Result<()> {
    for text in blocks {
        out.write_all(text)?;
    }
    Ok(())
}

/// Fills each block with the text of the next points, from `first` on.
fn format_wave(features: Features, first: usize, blocks: &mut [Vec<u8>]) {
    blocks.par_iter_mut().enumerate().for_each(|(block, text)| {
        let start = first + block * BLOCK_POINTS;
        let end = features.points().len().min(start + BLOCK_POINTS);
        text.clear();
        format_points(features, start..end, text);
    });
}

/// Formats a range of all the points, with whatever opens or closes at each.
fn format_points(features: Features, range: Range<usize>, text: &mut Vec<u8>) {
    let points = features.points();
    let path_offsets = features.path_offsets();
    let feature_closing: &[u8] = match features {
        Features::Lines(_) => b"}}",
        Features::Bands(_) => b"]}}",
    };
    let mut point = range.start;
    let mut path = features.path_of_point(point);
    let mut feature = features.feature_of_path(path);
    while point < range.end {
        if point == features.points_before(feature) {
            open_feature(features, feature, text);
        } else if point == path_offsets[path] {
            text.extend_from_slice(b",[");
        }
        let end = range.end.min(path_offsets[path + 1]);
        push_points(&points[point..end], text);
        point = end;
        if point == path_offsets[path + 1] {
            // The bracket takes the place of the last point's comma.
            text.pop();
            text.push(b']');
            path += 1;
        }
        if point == features.points_before(feature + 1) {
            text.extend_from_slice(feature_closing);
            feature += 1;
        }
    }
}

/// Everything up to a feature's first point.
fn open_feature(features: Features, index: usize, text: &mut Vec<u8>) {
    if index > 0 {
        text.push(b',');
    }
    text.extend_from_slice(b"\n{\"type\":\"Feature\",\"properties\":{");
    match features {
        Features::Lines(lines) => open_line(lines.line(index), text),
        Features::Bands(bands) => open_polygon(bands.polygon(index), text),
    }
}

fn open_line(line: Line, text: &mut Vec<u8>) {
    let depression: &[u8] = if !line.is_closed() {
        b"null"
    } else if line.encloses_depression() {
        b"true"
    } else {
        b"false"
    };
    text.extend_from_slice(br#""level":"#);
    push_number(Some(line.level()), text);
    text.extend_from_slice(br#","depression":"#);
    text.extend_from_slice(depression);
    text.extend_from_slice(br#"},"geometry":{"type":"LineString","coordinates":["#);
}

fn open_polygon(polygon: Polygon, text: &mut Vec<u8>) {
    text.extend_from_slice(br#""lower":"#);
    push_number(polygon.lower(), text);
    text.extend_from_slice(br#","upper":"#);
    push_number(polygon.upper(), text);
    text.extend_from_slice(br#"},"geometry":{"type":"Polygon","coordinates":[["#);
}

fn push_number(number: Option<f64>, text: &mut Vec<u8>) {
    let mut digits = zmij::Buffer::new();
    let word = number.map_or("null", |number| digits.format_finite(number));
    text.extend_from_slice(word.as_bytes());
}

/// Each point is followed by a comma.
fn push_points(points: &[Point], text: &mut Vec<u8>) {
    let mut digits = zmij::Buffer::new();
    for &[x, y] in points {
        text.push(b'[');
        text.extend_from_slice(digits.format_finite(x).as_bytes());
        text.push(b',');
        text.extend_from_slice(digits.format_finite(y).as_bytes());
        text.extend_from_slice(b"],");
    }
}
