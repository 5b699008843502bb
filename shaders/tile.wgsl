// What every contouring stage shares: one tile's settings and buffers.
//
// Upper-case constants that no shader declares come from src/extract/gpu/constants.rs. The records
// have twins in records.rs, beside it.

struct Tile {
    cells: vec2u,
    level_count: u32,
    // How many segments fit in `segments`.
    capacity: u32,
    // 1 if the samples were rounded to f32, so that one beside a level may belong on its other
    // side. It is how many keys they may be off.
    slack: i32,
    // One of SADDLE_*, or any other number for the mean.
    saddle: u32,
    // One of SPLIT_*.
    split: u32,
    // Whether troublesome cells emit their best guess, for a picture that cannot wait for the CPU.
    is_draft: u32,
    // Whether `errors` holds a bound for each sample.
    has_errors: u32,
    // The greatest error allowed in a crossing, as a share of its edge.
    allowed_error: f32,
    // The least step between two levels.
    least_gap: f32,
    // The mean step between levels.
    spacing: f32,
    // A cell's sides, in the formula's units.
    step: vec2f,
    // One for each of TEST_*, four to a vector.
    thresholds: array<vec4f, 2>,
    // Two to a vector: each value, and 1 if it was rounded.
    parameters: array<vec4f, PARAMETER_VECTORS>,
}

// A level is `high + low`. `key` is that of the least f32 not below it.
struct Level {
    key: i32,
    high: f32,
    low: f32,
}

// Its ends are fractions along its cell's edges, so precision does not depend on where that lies.
struct Segment {
    // From `segment_owner`, or the number of a triangle.
    owner: u32,
    // From `segment_code`.
    code: u32,
    fractions: vec2f,
}

@group(0) @binding(0) var<uniform> tile: Tile;
// Ascending.
@group(0) @binding(1) var<storage, read> levels: array<Level>;
// The bits of a formula's x for each column and then y for each row, or of a resident grid.
@group(0) @binding(2) var<storage, read> source: array<u32>;
// In rows. Bits, not floats: WGSL may assume that NaN never occurs, and may flush subnormals.
@group(0) @binding(3) var<storage, read_write> samples: array<u32>;
// For a formula, how far each sample may be off.
@group(0) @binding(4) var<storage, read_write> errors: array<f32>;
// Indexed by COUNT_*.
@group(0) @binding(5) var<storage, read_write> counters: array<atomic<u32>>;
// Entries from `list_entry`, for `emit` to visit.
@group(0) @binding(6) var<storage, read_write> visits: array<u32>;
// The same, for the CPU.
@group(0) @binding(7) var<storage, read_write> flagged: array<u32>;
@group(0) @binding(8) var<storage, read_write> segments: array<Segment>;

// Where a sample is in `samples`.
fn index_of_sample(sample: vec2u) -> u32 {
    return sample.y * (tile.cells.x + 1u) + sample.x;
}

// Where a cell's corners are in `samples`, counter-clockwise.
fn corners_of(cell: vec2u) -> vec4u {
    let width = tile.cells.x + 1u;
    return index_of_sample(cell) + vec4u(0u, 1u, width + 1u, width);
}

fn samples_at(indices: vec4u) -> vec4u {
    return vec4u(samples[indices.x], samples[indices.y], samples[indices.z], samples[indices.w]);
}

//  bit  31           23..12   11..0
//       TROUBLESOME  row      column
fn list_entry(cell: vec2u, is_troublesome: bool) -> u32 {
    return cell.x | (cell.y << CELL_BITS) | select(0u, TROUBLESOME, is_troublesome);
}

fn cell_of_entry(entry: u32) -> vec2u {
    return vec2u(entry, entry >> CELL_BITS) & vec2u((1u << CELL_BITS) - 1u);
}

//  bit  31..16  15..0
//       row     column
fn segment_owner(cell: vec2u) -> u32 {
    return cell.x | (cell.y << 16u);
}

//  bit  23..20    19..16      15..0
//       end edge  start edge  level
fn segment_code(level: u32, start_edge: u32, end_edge: u32) -> u32 {
    return level | (start_edge << 16u) | (end_edge << 20u);
}

fn least_of(v: vec4f) -> f32 {
    return min(min(v.x, v.y), min(v.z, v.w));
}

fn most_of(v: vec4f) -> f32 {
    return max(max(v.x, v.y), max(v.z, v.w));
}
