// What every contouring stage shares: one tile's buffers, and the lookup of bands.
// Upper-case constants that are not declared here come from the Rust side.

struct Tile {
    cells: vec2u,
    level_count: u32,
    // How many segments fit in `segments`.
    capacity: u32,
    // 1 if the samples were rounded to f32, so that one beside a level may belong on its other side.
    slack: i32,
    saddle: u32,
    // Triangles to a cell, or 0.
    split: u32,
    // Whether troublesome cells emit their best guess too, for a picture that will not wait for the CPU.
    draft: u32,
    // Whether `errors` holds a bound for each sample.
    has_errors: u32,
    // The greatest error allowed in a crossing, as a share of its edge.
    coarsest: f32,
    // The least step between two levels.
    least_gap: f32,
    tolerance: f32,
    // A cell's sides, in the formula's units.
    step: vec2f,
    // The mean step between levels.
    spacing: f32,
    // For a resident grid: its width, the first sample of the view, and the samples to a step.
    source_width: u32,
    source_first: vec2u,
    source_last: vec2u,
    source_stride: vec2u,
    // The formula's units to one of the tolerance's.
    metric: vec2f,
    thresholds: array<vec4f, 2>,
    parameters: array<vec4f, PARAMETER_VECTORS>,
}

// A level is `high + low`. `key` is that of the least f32 not below it.
struct Level {
    key: i32,
    high: f32,
    low: f32,
}

// An end is a fraction along one of the cell's edges, so precision does not depend on where the cell lies.
struct Segment {
    // Column and row, 16 bits each.
    cell: u32,
    // The level in 16 bits, then the edges it starts and ends on in 4 bits each.
    code: u32,
    t: vec2f,
}

@group(0) @binding(0) var<uniform> tile: Tile;
@group(0) @binding(1) var<storage, read> levels: array<Level>;
// A formula's x for each column and then y for each row, or a resident grid's samples.
@group(0) @binding(2) var<storage, read> source: array<u32>;
// Bits, not floats: WGSL may assume that NaN never occurs and may flush subnormals.
@group(0) @binding(3) var<storage, read_write> samples: array<u32>;
@group(0) @binding(4) var<storage, read_write> errors: array<f32>;
@group(0) @binding(5) var<storage, read_write> counters: array<atomic<u32>>;
// Cells as column, row and flags, for `emit` to visit.
@group(0) @binding(6) var<storage, read_write> visits: array<u32>;
// The same, for the CPU.
@group(0) @binding(7) var<storage, read_write> flagged: array<u32>;
@group(0) @binding(8) var<storage, read_write> segments: array<Segment>;

const MISSING = 0xffffffffu;
const NAN_BITS = 0x7fc00000u;
const INFINITE_KEY = 0x7f800000i;

// An integer that orders as the float does, with both zeros equal.
fn key_of(bits: u32) -> i32 {
    let magnitude = i32(bits & 0x7fffffffu);
    return select(magnitude, -magnitude, bits > 0x7fffffffu);
}

fn is_missing(key: i32) -> bool {
    return abs(key) >= INFINITE_KEY;
}

// How many levels are at or below `key`, given that the answer is from `least` to `most`.
fn band_within(key: i32, least: u32, most: u32) -> u32 {
    var lo = least;
    var hi = most;
    while lo < hi {
        let middle = (lo + hi) / 2u;
        if levels[middle].key <= key {
            lo = middle + 1u;
        } else {
            hi = middle;
        }
    }
    return lo;
}

fn band_of(key: i32) -> u32 {
    return band_within(key, 0u, tile.level_count);
}

fn band_of_value(value: f32) -> u32 {
    return band_of(key_of(bitcast<u32>(value)));
}

fn holds_level(lo: f32, hi: f32) -> bool {
    let band = band_within(key_of(bitcast<u32>(lo)), 0u, tile.level_count);
    return band < tile.level_count && levels[min(band, tile.level_count - 1u)].key <= key_of(bitcast<u32>(hi));
}

// The positions in `samples` of a cell's corners, counter-clockwise.
fn corners_of(cell: vec2u) -> vec4u {
    let width = tile.cells.x + 1u;
    return cell.y * width + cell.x + vec4u(0u, 1u, width + 1u, width);
}

fn pack_cell(cell: vec2u) -> u32 {
    return cell.x | (cell.y << CELL_BITS);
}

fn unpack_cell(entry: u32) -> vec2u {
    return vec2u(entry, entry >> CELL_BITS) & vec2u((1u << CELL_BITS) - 1u);
}
