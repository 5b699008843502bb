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

// The bits of the value, and the band, at each place of this invocation's cell. Unlike arrays with
// a varying index, vectors stay in registers.
var<private> corner_bits: vec4u;
var<private> corner_bands: vec4u;
var<private> centre_bits: u32;
var<private> centre_band: u32;
// Bounds the error of every value.
var<private> z_error: f32;
// Whether f32 cannot be trusted in this cell.
var<private> in_doubt: bool;
// The least and greatest bands that its corners can be in, if an earlier stage has found them.
var<private> known_bands: vec2u = vec2u(0u, 0xffffu);

fn at_place(corners: vec4u, centre: u32, place: u32) -> u32 {
    let pair = select(corners.xy, corners.zw, (place & 2u) != 0u);
    return select(select(pair.x, pair.y, (place & 1u) != 0u), centre, place == CENTRE);
}

fn band_at(place: u32) -> u32 {
    return at_place(corner_bands, centre_band, place);
}

fn key_at_place(place: u32) -> i32 {
    return key_of(at_place(corner_bits, centre_bits, place));
}

// The place must not be missing.
fn value_at(place: u32) -> f32 {
    return clamp(bitcast<f32>(at_place(corner_bits, centre_bits, place)), -LARGEST, LARGEST);
}

// What an index beyond the levels finds must not be used.
fn level_keys(indices: vec4u) -> vec4i {
    let at = min(indices, vec4u(max(tile.level_count, 1u) - 1u));
    return vec4i(levels[at.x].key, levels[at.y].key, levels[at.z].key, levels[at.w].key);
}

// Four searches in step, within `known_bands`.
fn bands_of(keys: vec4i) -> vec4u {
    var bands = vec4u(known_bands.x);
    // Each key's band is one of so many, from that in `bands` on.
    var choices = min(known_bands.y, tile.level_count) - known_bands.x + 1u;
    while choices > 1u {
        let half = choices / 2u;
        bands += select(vec4u(), vec4u(half), level_keys(bands + half - 1u) <= keys);
        choices -= half;
    }
    return bands;
}

// Takes four samples, and how far each may be off. A triangle repeats its last.
fn set_corners(bits: vec4u, corner_errors: vec4f) {
    corner_bits = bits;
    let magnitudes = vec4i(corner_bits & vec4u(MAGNITUDE_BITS));
    let keys = select(magnitudes, -magnitudes, corner_bits > vec4u(MAGNITUDE_BITS));
    let are_valid = magnitudes < vec4i(INFINITE_KEY);
    let valid_keys = select(vec4i(), keys, are_valid);

    let bands = bands_of(valid_keys);
    if tile.slack != 0 {
        // The levels on either side of each sample.
        let below = level_keys(bands - 1u);
        let above = level_keys(bands);
        let is_near_below = (bands > vec4u(0u)) & (below > valid_keys - tile.slack);
        let is_near_above = (bands < vec4u(tile.level_count)) & (above <= valid_keys + tile.slack);
        in_doubt |= any(are_valid & (is_near_below | is_near_above));
    }
    corner_bands = select(vec4u(MISSING), bands, are_valid);

    let largest = most_of(bitcast<vec4f>(abs(valid_keys)));
    in_doubt |= largest >= LARGEST;
    z_error = select(0.0, ROUNDING * min(largest, LARGEST), tile.slack != 0);
    z_error = max(z_error, most_of(select(vec4f(), corner_errors, are_valid)));
}

// `rise`, unless that is too small to divide by.
fn divisor(rise: f32) -> f32 {
    return select(rise, SMALLEST, abs(rise) < SMALLEST);
}

// Whether the crossings of edges that rise or fall by so much cannot be placed well enough.
fn are_hard_to_place(rises: vec4f) -> vec4<bool> {
    let are_too_flat = (rises < vec4f(SMALLEST)) | (vec4f(z_error) > tile.allowed_error * rises);
    let are_crowded = rises * CROWDED_SHARE > vec4f(tile.least_gap);
    return are_too_flat | are_crowded;
}

// A triangle repeats its first place, which gives it a fourth side that nothing crosses.
fn places_of(polygon: Polygon) -> vec4u {
    let digits = (vec4u(polygon.places) >> vec4u(0u, 4u, 8u, 12u)) & vec4u(0xfu);
    return vec4u(digits.xyz, select(digits.x, digits.w, polygon.sides == 4u));
}

fn bands_at(places: vec4u) -> vec4u {
    return vec4u(band_at(places.x), band_at(places.y), band_at(places.z), band_at(places.w));
}

// Counts a polygon's segments, and notes any doubt about their ends.
fn count_segments(polygon: Polygon) -> u32 {
    let places = places_of(polygon);
    let bands = bands_at(places);
    let z = vec4f(value_at(places.x), value_at(places.y), value_at(places.z), value_at(places.w));
    let crossings = max(bands, bands.yzwx) - min(bands, bands.yzwx);
    in_doubt |= any((crossings != vec4u()) & are_hard_to_place(abs(z - z.yzwx)));
    return dot(crossings, vec4u(1u)) / 2u;
}

// How far along an edge a level lies. Only a sample exactly on the level gives 0 or 1.
fn crossing(edge: u32, level: Level) -> f32 {
    let places = edge_places(edge);
    let start = value_at(places.x);
    let end = value_at(places.y);
    // The clamp keeps a compiler that reorders sums from adding `low` to `high`, and losing it.
    let climb = clamp(level.high - start, -NEARLY_INFINITE, NEARLY_INFINITE) + level.low;
    var fraction = clamp(climb / divisor(end - start), LEAST_FRACTION, MOST_FRACTION);

    let is_exact = level.low == 0.0 && z_error == 0.0;
    fraction = select(fraction, 0.0, is_exact && key_at_place(places.x) == level.key);
    return select(fraction, 1.0, is_exact && key_at_place(places.y) == level.key);
}

// The side that a segment ends on, given the one that it starts on and a bit for each that rises.
fn end_side(start_side: u32, rising: u32, level: u32) -> u32 {
    // At a saddle, the next side cuts off a low corner, and the one before cuts off a high one.
    let connects_high = centre_band > level;
    let at_saddle = (start_side + select(3u, 1u, connects_high)) % 4u;
    return select(firstTrailingBit(rising), at_saddle, countOneBits(rising) == 2u);
}

fn write_segment(slot: u32, owner: u32, level: u32, start_edge: u32, end_edge: u32) {
    // On overflow the tile is run again with more room.
    if slot < tile.capacity {
        let height = levels[level];
        let start = crossing(start_edge, height);
        let end = crossing(end_edge, height);
        let code = segment_code(level, start_edge, end_edge);
        segments[slot] = Segment(owner, code, vec2f(start, end));
    }
}

// Writes a polygon's segments from `first_slot` on, and returns the slot after them.
fn write_segments(owner: u32, polygon: Polygon, first_slot: u32) -> u32 {
    let last = polygon.sides - 1u;
    let bands = bands_at(places_of(polygon));
    let lowest = min(min(bands.x, bands.y), min(bands.z, bands.w));
    let all_sides = (1u << polygon.sides) - 1u;

    var slot = first_slot;
    for (var level = lowest; any(bands > vec4u(level)); level++) {
        // Each of these has a bit for each side.
        let are_above = vec4u(bands > vec4u(level));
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
