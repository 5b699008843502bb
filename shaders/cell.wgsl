// How levels cross one cell or triangle.
//
// A polygon is its places and its edges, a hexadecimal digit each.

// Magnitudes beyond these could overflow or be flushed to zero.
const LARGEST = 1e30;
const SMALLEST = 1e-30;
// An f32 is within this share of the number it was rounded from.
const ROUNDING = 6e-8;

var<private> z: array<f32, 5>;
var<private> keys: array<i32, 5>;
var<private> bands: array<u32, 5>;
// Bounds the error of every `z`.
var<private> z_error: f32;
// Whether f32 cannot be trusted here.
var<private> in_doubt: bool;

fn load_place(place: u32, position: u32) {
    let bits = samples[position];
    let key = key_of(bits);
    keys[place] = key;
    bands[place] = MISSING;
    if !is_missing(key) {
        let band = band_of(key);
        let value = bitcast<f32>(bits);
        bands[place] = band;
        z[place] = clamp(value, -LARGEST, LARGEST);
        z_error = max(z_error, f32(tile.slack) * ROUNDING * abs(z[place]));
        in_doubt |= abs(value) >= LARGEST;
        if tile.slack != 0 {
            in_doubt |= band_of(key - 1) != band_of(key + 1);
        }
        if tile.has_errors != 0u {
            z_error = max(z_error, errors[position]);
        }
    }
}

// Counts a polygon's segments, and notes whether their ends can be placed well enough.
fn count_segments(places: u32, n: u32) -> u32 {
    var crossings = 0u;
    for (var k = 0u; k < n; k++) {
        let a = digit(places, k);
        let b = digit(places, select(k + 1u, 0u, k + 1u == n));
        if bands[a] != bands[b] {
            crossings += max(bands[a], bands[b]) - min(bands[a], bands[b]);
            let rise = abs(z[a] - z[b]);
            // The last test keeps two levels on one edge in order, whichever processor places each.
            in_doubt |= rise < SMALLEST || z_error > tile.coarsest * rise || rise * 1e-3 > tile.least_gap;
        }
    }
    return crossings / 2u;
}

// How far along an edge a level lies. Only a sample exactly on the level gives 0 or 1.
fn crossing(edge: u32, level: Level) -> f32 {
    let a = edge_places(edge).x;
    let b = edge_places(edge).y;
    let rise = z[b] - z[a];
    // The clamp keeps a compiler that reorders sums from adding `low` to `high`, which would lose it.
    let t = (clamp(level.high - z[a], -1e38, 1e38) + level.low) / select(rise, SMALLEST, abs(rise) < SMALLEST);
    let exact = level.low == 0.0 && z_error == 0.0;
    return select(select(clamp(t, 1e-9, 0.99999994), 0.0, exact && keys[a] == level.key), 1.0, exact && keys[b] == level.key);
}

// Writes a polygon's segments from `first` on, and returns the slot after them.
fn write_segments(cell: u32, places: u32, edges: u32, n: u32, first: u32) -> u32 {
    let corner = vec4u(bands[digit(places, 0u)], bands[digit(places, 1u)], bands[digit(places, 2u)], bands[digit(places, n - 1u)]);
    let all_sides = (1u << n) - 1u;
    var slot = first;
    for (var level = min(min(corner.x, corner.y), min(corner.z, corner.w)); any(corner > vec4u(level)); level++) {
        let above = dot(vec4u(corner > vec4u(level)), vec4u(1u, 2u, 4u, 8u)) & all_sides;
        let next_above = ((above >> 1u) | (above << (n - 1u))) & all_sides;
        // With higher values on its left, a line enters on a side that falls and leaves on one that rises.
        let rising = ~above & next_above;
        for (var falling = above & ~next_above; falling != 0u; falling &= falling - 1u) {
            let entry = firstTrailingBit(falling);
            let turned = (entry + select(3u, 1u, bands[4] > level)) % 4u;
            let exit = select(firstTrailingBit(rising), turned, countOneBits(rising) == 2u);
            let ends = vec2u(digit(edges, entry), digit(edges, exit));
            // On overflow the tile is run again with more room.
            if slot < tile.capacity {
                let t = vec2f(crossing(ends.x, levels[level]), crossing(ends.y, levels[level]));
                segments[slot] = Segment(cell, level | (ends.x << 16u) | (ends.y << 20u), t);
            }
            slot++;
        }
    }
    return slot;
}
