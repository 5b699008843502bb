//! Spots values that probably mean missing, in files that do not say so.

use crate::field::{Grid, Lattice, Packing, StreamedGrid};
use crate::io::dataset::Data;
use crate::levels::ValueRange;
use crate::math::digits::brief;
use crate::notice::{Notice, NoticeKind, Setting, message};

/// Values that files use for missing without saying so.
const SENTINELS: [f64; 11] = [
    -32768.0, -32767.0, -9999.0, -9999.9, -99999.0, -999.0, -999.25, -999999.0, 32767.0, 65535.0,
    9999.0,
];
/// Storing a sentinel as an f32, or unpacking it, moves it by less than this.
const SENTINEL_ROUNDING: f64 = 0.01;
/// Anything this large is taken for a sentinel too, such as the limits of f32.
const HUGE: f64 = 1e20;
/// A sentinel is suspect if it lies further from the other values than this share of their range.
const SUSPECT_GAP: f64 = 0.5;
/// About this many samples of a grid are looked at, which costs little beside reading it.
const SAMPLES_LOOKED_AT: usize = 1 << 18;
/// One row of a streamed grid can cost as much to decode as its whole block. So at most this many
/// are looked at, and only one for every so many blocks.
const STREAMED_ROWS: usize = 4;
const BLOCKS_PER_ROW: usize = 4;

/// A notice if the least or the greatest value looks like a marker of missing data.
pub(super) fn undeclared_in(data: &Data) -> Option<Notice> {
    match data {
        Data::Grid(grid) => suspect(&some_rows(grid), grid.packing),
        Data::Mesh(mesh) => suspect(&mesh.values, Packing::NONE),
        Data::Streamed(grid) => suspect_in_stream(grid.as_ref()),
    }
}

fn some_rows(grid: &Grid) -> Vec<f64> {
    let [columns, rows] = grid.frame.window.clone();
    let stride = (grid.frame.cells() as usize / SAMPLES_LOOKED_AT).max(1);
    let mut values = Vec::new();
    for row in rows.step_by(stride) {
        let start = values.len();
        values.resize(start + columns.len(), 0.0);
        grid.fill(row, columns.start, &mut values[start..]);
    }
    values
}

fn suspect_in_stream(grid: &dyn StreamedGrid) -> Option<Notice> {
    let [_, rows] = &grid.frame().window;
    let blocks = rows.len() / grid.block_rows();
    let count = (blocks / BLOCKS_PER_ROW).min(STREAMED_ROWS);
    let mut values = Vec::new();
    let mut packing = Packing::NONE;
    for k in 0..count {
        let row = rows.start + k * (rows.len() - 1) / (count - 1).max(1);
        // Damage is reported when the rows are contoured.
        let one_row = grid.read(row..row + 1, None).ok()?;
        values.extend(some_rows(&one_row));
        packing = one_row.packing;
    }
    suspect(&values, packing)
}

fn suspect(values: &[f64], packing: Packing) -> Option<Notice> {
    let all = ValueRange::of(values.iter().copied())?;
    [all.min, all.max].into_iter().find_map(|extreme| {
        let sentinel = spelled_sentinel((extreme - packing.offset) / packing.scale)?;
        let rest = ValueRange::of(values.iter().copied().filter(|&value| value != extreme))?;
        let gap = (rest.min - extreme).max(extreme - rest.max);
        (gap > SUSPECT_GAP * (rest.max - rest.min)).then(|| doubt(extreme, rest, &sentinel))
    })
}

/// The sentinel that a stored value is, as a user would type it.
fn spelled_sentinel(stored: f64) -> Option<String> {
    if stored.abs() >= HUGE {
        return Some(format!("{stored:e}"));
    }
    let is_near = |sentinel: &f64| (stored - sentinel).abs() < SENTINEL_ROUNDING;
    SENTINELS
        .into_iter()
        .find(is_near)
        .map(|sentinel| sentinel.to_string())
}

fn doubt(extreme: f64, rest: ValueRange, sentinel: &str) -> Notice {
    let [extreme, least, greatest] = [extreme, rest.min, rest.max].map(brief);
    let message = message![
        format!("some samples are {extreme}, far from the rest ({least} to {greatest}); "),
        "if that means missing, add ",
        Setting::Nodata.set_to(sentinel),
    ];
    Notice::new(NoticeKind::Doubt, message)
}
