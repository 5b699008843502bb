// How levels cross one cell or triangle.

// An f32 is within this share of the number it was rounded from.
const ROUNDING = 6e-8;
// Just short of the greatest f32.
const NEARLY_INFINITE = 1e38;
// The fractions nearest to 0 and to 1 that do not say "on the sample".
const LEAST_FRACTION = 1e-9;
const MOST_FRACTION = 0.99999994;
// Two levels closer than this share of an edge could swap places, if one were placed here and the
// other on the CPU. It is four times the finer `allowed_error`.
const CROWDED_SHARE = 1e-3;

// A cell, or a triangle of it. Its places go counter-clockwise, and edge k leaves place k.
struct Polygon {
    // A digit for each.
    places: u32,
    edges: u32,
    sides: u32,
}

const WHOLE_CELL = Polygon(0x3210u, 0x3210u, 4u);
// On either side of the rising diagonal.
const LOWER_HALF = Polygon(0x210u, 0x410u, 3u);
const UPPER_HALF = Polygon(0x032u, 0x432u, 3u);

// The value, key and band at each place of this invocation's cell.
var<private> z: array<f32, 5>;
var<private> keys: array<i32, 5>;
var<private> bands: array<u32, 5>;
// Bounds the error of every `z`.
var<private> z_error: f32;
// Whether f32 cannot be trusted in this cell.
var<private> in_doubt: bool;

fn load_place(place: u32, index: u32) {
    let bits = samples[index];
    let key = key_of(bits);
    keys[place] = key;
    bands[place] = MISSING;
    if is_missing(key) {
        return;
    }
    let value = bitcast<f32>(bits);
    bands[place] = band_of(key);
    z[place] = clamp(value, -LARGEST, LARGEST);
    in_doubt |= abs(value) >= LARGEST;
    if tile.slack != 0 {
        z_error = max(z_error, ROUNDING * abs(z[place]));
        in_doubt |= band_of(key - 1) != band_of(key + 1);
    }
    if tile.has_errors != 0u {
        z_error = max(z_error, errors[index]);
    }
}

// `rise`, unless that is too small to divide by.
fn divisor(rise: f32) -> f32 {
    return select(rise, SMALLEST, abs(rise) < SMALLEST);
}

// Whether the crossings of an edge that rises or falls by so much cannot be placed well enough.
fn is_hard_to_place(rise: f32) -> bool {
    let is_too_flat = rise < SMALLEST || z_error > tile.allowed_error * rise;
    let is_crowded = rise * CROWDED_SHARE > tile.least_gap;
    return is_too_flat || is_crowded;
}

// Counts a polygon's segments, and notes any doubt about their ends.
fn count_segments(polygon: Polygon) -> u32 {
    var crossings = 0u;
    for (var side = 0u; side < polygon.sides; side++) {
        let next = select(side + 1u, 0u, side + 1u == polygon.sides);
        let start = digit(polygon.places, side);
        let end = digit(polygon.places, next);
        if bands[start] != bands[end] {
            crossings += max(bands[start], bands[end]) - min(bands[start], bands[end]);
            in_doubt |= is_hard_to_place(abs(z[start] - z[end]));
        }
    }
    return crossings / 2u;
}

// How far along an edge a level lies. Only a sample exactly on the level gives 0 or 1.
fn crossing(edge: u32, level: Level) -> f32 {
    let places = edge_places(edge);
    let start = places.x;
    let end = places.y;
    // The clamp keeps a compiler that reorders sums from adding `low` to `high`, and losing it.
    let climb = clamp(level.high - z[start], -NEARLY_INFINITE, NEARLY_INFINITE) + level.low;
    var fraction = clamp(climb / divisor(z[end] - z[start]), LEAST_FRACTION, MOST_FRACTION);

    let is_exact = level.low == 0.0 && z_error == 0.0;
    fraction = select(fraction, 0.0, is_exact && keys[start] == level.key);
    return select(fraction, 1.0, is_exact && keys[end] == level.key);
}

// The side that a segment ends on, given the one that it starts on and a bit for each that rises.
fn end_side(start_side: u32, rising: u32, level: u32) -> u32 {
    // At a saddle, the next side cuts off a low corner, and the one before cuts off a high one.
    let connects_high = bands[CENTRE] > level;
    let at_saddle = (start_side + select(3u, 1u, connects_high)) % 4u;
    return select(firstTrailingBit(rising), at_saddle, countOneBits(rising) == 2u);
}

fn write_segment(slot: u32, owner: u32, level: u32, start_edge: u32, end_edge: u32) {
    // On overflow the tile is run again with more room.
    if slot < tile.capacity {
        let start = crossing(start_edge, levels[level]);
        let end = crossing(end_edge, levels[level]);
        let code = segment_code(level, start_edge, end_edge);
        segments[slot] = Segment(owner, code, vec2f(start, end));
    }
}

// Writes a polygon's segments from `first_slot` on, and returns the slot after them.
fn write_segments(owner: u32, polygon: Polygon, first_slot: u32) -> u32 {
    let last = polygon.sides - 1u;
    // A triangle repeats its last corner.
    let corner_bands = vec4u(
        bands[digit(polygon.places, 0u)],
        bands[digit(polygon.places, 1u)],
        bands[digit(polygon.places, 2u)],
        bands[digit(polygon.places, last)],
    );
    let lowest = min(min(corner_bands.x, corner_bands.y), min(corner_bands.z, corner_bands.w));
    let all_sides = (1u << polygon.sides) - 1u;

    var slot = first_slot;
    for (var level = lowest; any(corner_bands > vec4u(level)); level++) {
        // Each of these has a bit for each side.
        let are_above = vec4u(corner_bands > vec4u(level));
        let starts_above = dot(are_above, vec4u(1u, 2u, 4u, 8u)) & all_sides;
        let ends_above = ((starts_above >> 1u) | (starts_above << last)) & all_sides;
        let rising = ~starts_above & ends_above;
        // With higher values on its left, a segment runs from a side that falls to one that rises.
        for (var falling = starts_above & ~ends_above; falling != 0u; falling &= falling - 1u) {
            let start_side = firstTrailingBit(falling);
            let start_edge = digit(polygon.edges, start_side);
            let end_edge = digit(polygon.edges, end_side(start_side, rising, level));
            write_segment(slot, owner, level, start_edge, end_edge);
            slot++;
        }
    }
    return slot;
}
