// Finds the band of a value: the number of levels at or below it.
//
// Values are compared by integer keys, so that no GPU's handling of NaN or subnormals matters.

// The band of a sample that is NaN or infinite.
const MISSING = 0xffffffffu;

const MAGNITUDE_BITS = 0x7fffffffu;
const NAN_BITS = 0x7fc00000u;
const INFINITE_KEY = 0x7f800000i;

// An integer that orders as the float with these bits does, with both zeros equal.
fn key_of(bits: u32) -> i32 {
    let magnitude = i32(bits & MAGNITUDE_BITS);
    let is_negative = bits > MAGNITUDE_BITS;
    return select(magnitude, -magnitude, is_negative);
}

fn is_missing(key: i32) -> bool {
    return abs(key) >= INFINITE_KEY;
}

// The band of `key`, given that it is from `least` to `most`.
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

// Whether `key` is in a higher band than `band`, given that it is in none higher than `most`.
fn is_above_band(key: i32, band: u32, most: u32) -> bool {
    return band < most && levels[min(band, most - 1u)].key <= key;
}

// Whether some level is above `lo`, and at or below `hi`.
fn holds_level(lo: f32, hi: f32) -> bool {
    return is_above_band(key_of(bitcast<u32>(hi)), band_of_value(lo), tile.level_count);
}
