//! GeoJSON, formatted in parallel. Each number has the fewest digits that read back to the same double.

use std::io::Write;
use std::ops::Range;

use rayon::prelude::*;

use super::{Features, Progress, Writer};
use crate::io::Crs;
use crate::math::Point;

/// Points that one thread formats at a time. A block may begin and end inside a feature.
const BLOCK: usize = 1 << 13;
const BLOCKS_A_THREAD: usize = 2;

pub(crate) struct GeoJson<'a> {
    out: &'a mut dyn Write,
    /// Held back until there is more to write, so that a run that fails prints nothing.
    header: String,
    has_features: bool,
}

impl<'a> GeoJson<'a> {
    pub fn new(out: &'a mut dyn Write, crs: Option<&Crs>) -> Self {
        // RFC 7946 knows only WGS 84. Anything else takes the member of the 2008 specification, which GDAL reads.
        let name = crs.filter(|crs| crs.epsg() != Some(4326)).and_then(|crs| {
            crs.epsg()
                .map(|code| format!("urn:ogc:def:crs:EPSG::{code}"))
                .or(crs.wkt().map(str::to_owned))
        });
        let member = name.map_or(String::new(), |name| {
            format!(
                r#""crs":{{"type":"name","properties":{{"name":{}}}}},"#,
                serde_json::Value::from(name)
            )
        });
        Self {
            out,
            header: format!(
                r#"{{"type":"FeatureCollection","name":"contours",{member}"features":["#
            ),
            has_features: false,
        }
    }
}

impl Writer for GeoJson<'_> {
    fn add(&mut self, features: Features, progress: Progress) -> std::io::Result<()> {
        let total = features.points_before(features.len());
        self.out
            .write_all(std::mem::take(&mut self.header).as_bytes())?;
        if total > 0 && std::mem::replace(&mut self.has_features, true) {
            self.out.write_all(b",")?;
        }
        let format_wave = |first: usize, blocks: &mut [Vec<u8>]| {
            blocks.par_iter_mut().enumerate().for_each(|(k, text)| {
                text.clear();
                format_points(
                    features,
                    first + k * BLOCK..total.min(first + (k + 1) * BLOCK),
                    text,
                );
            });
        };
        // The pool formats the next wave while this thread writes the last.
        let blocks = BLOCKS_A_THREAD * rayon::current_num_threads();
        let (mut ready, mut next) = (vec![Vec::new(); blocks], vec![Vec::new(); blocks]);
        for first in (0..total + BLOCK * blocks).step_by(BLOCK * blocks) {
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| format_wave(first, &mut next));
                ready.iter().try_for_each(|text| self.out.write_all(text))
            })?;
            std::mem::swap(&mut ready, &mut next);
            progress(first as f64 / total.max(first).max(1) as f64);
        }
        Ok(())
    }

    fn finish(&mut self) -> std::io::Result<()> {
        self.out
            .write_all((std::mem::take(&mut self.header) + "\n]}\n").as_bytes())?;
        self.out.flush()
    }
}

/// Formats a range of all the points, with whatever opens or closes at each.
fn format_points(features: Features, range: Range<usize>, text: &mut Vec<u8>) {
    let (points, paths) = match features {
        Features::Lines(lines) => (lines.points(), lines.offsets()),
        Features::Bands(bands) => (bands.points(), bands.ring_offsets()),
    };
    let mut at = range.start;
    let mut path = paths
        .partition_point(|&start| start <= at)
        .saturating_sub(1);
    let mut feature = match features {
        Features::Lines(_) => path,
        Features::Bands(bands) => {
            bands
                .polygon_offsets()
                .partition_point(|&start| start <= path)
                - 1
        }
    };
    while at < range.end {
        if at == features.points_before(feature) {
            open_feature(features, feature, text);
        } else if at == paths[path] {
            text.extend_from_slice(b",[");
        }
        let end = range.end.min(paths[path + 1]);
        push_points(&points[at..end], text);
        at = end;
        if at == paths[path + 1] {
            text.pop();
            text.push(b']');
            path += 1;
        }
        if at == features.points_before(feature + 1) {
            text.extend_from_slice(if matches!(features, Features::Lines(_)) {
                b"}}"
            } else {
                b"]}}"
            });
            feature += 1;
        }
    }
}

fn open_feature(features: Features, index: usize, text: &mut Vec<u8>) {
    let mut digits = zmij::Buffer::new();
    let mut property = |text: &mut Vec<u8>, key: &str, value: Option<f64>| {
        text.extend_from_slice(key.as_bytes());
        text.extend_from_slice(
            value
                .map_or("null", |value| digits.format_finite(value))
                .as_bytes(),
        );
    };
    text.extend_from_slice(
        &b",\n{\"type\":\"Feature\",\"properties\":{"[usize::from(index == 0)..],
    );
    match features {
        Features::Lines(lines) => {
            let line = lines.line(index);
            property(text, r#""level":"#, Some(line.level()));
            text.extend_from_slice(br#","depression":"#);
            text.extend_from_slice(
                if !line.is_closed() {
                    "null"
                } else if line.encloses_depression() {
                    "true"
                } else {
                    "false"
                }
                .as_bytes(),
            );
            text.extend_from_slice(br#"},"geometry":{"type":"LineString","coordinates":["#);
        }
        Features::Bands(bands) => {
            let polygon = bands.polygon(index);
            property(text, r#""lower":"#, polygon.lower());
            property(text, r#","upper":"#, polygon.upper());
            text.extend_from_slice(br#"},"geometry":{"type":"Polygon","coordinates":[["#);
        }
    }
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
