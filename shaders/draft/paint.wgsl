// What every draft shares: a pixel's colour, from the field's value and slope there.
//
// Positions are the draft's pixels, with y down.

// Band k lies below level k. The last band's level and pen are not used.
struct Band {
    level: f32,
    // Colours are premultiplied.
    fill: u32,
    pen_color: u32,
    pen_width: f32,
}

struct Reading {
    value: f32,
    // The change of value for each pixel to the right, and for each down.
    slope: vec2f,
    // One of the three below.
    state: u32,
}

const ABSENT = 0u;
// There is a value, but a pole or a jump may be near, so no line is drawn.
const BROKEN = 1u;
const CONTINUOUS = 2u;

// The level that would be met first if the slope held.
struct NearestLine {
    level: u32,
    // In pixels. It is negative below the level.
    offset: f32,
}

// Further than any pen is wide.
const FAR = 1e6;

@group(0) @binding(0) var<storage, read> bands: array<Band>;
@group(0) @binding(1) var<storage, read> level_count: u32;

fn band_of(value: f32) -> u32 {
    var lo = 0u;
    var hi = level_count;
    while lo < hi {
        let middle = (lo + hi) / 2u;
        if bands[middle].level <= value {
            lo = middle + 1u;
        } else {
            hi = middle;
        }
    }
    return lo;
}

// The slope's length, whose square might overflow or vanish.
fn steepness(slope: vec2f) -> f32 {
    let scale = max(max(abs(slope.x), abs(slope.y)), SMALLEST);
    return scale * length(slope / scale);
}

fn nearest_line(reading: Reading, band: u32) -> NearestLine {
    let below = max(band, 1u) - 1u;
    let above = min(band, max(level_count, 1u) - 1u);
    let over_below = reading.value - bands[below].level;
    let over_above = reading.value - bands[above].level;
    let is_above_nearer = abs(over_above) < abs(over_below);
    let excess = select(over_below, over_above, is_above_nearer);
    let rise = steepness(reading.slope);
    if level_count == 0u || reading.state != CONTINUOUS || abs(excess) / FAR >= rise {
        return NearestLine(0u, FAR);
    }
    return NearestLine(select(below, above, is_above_nearer), excess / rise);
}

fn is_in_reach(line: NearestLine) -> bool {
    return abs(line.offset) < 0.5 * bands[line.level].pen_width + 0.5;
}

fn fill_of(band: u32) -> vec4f {
    return unpack4x8unorm(bands[band].fill);
}

// The two bands of a line in reach, with the line over them.
fn color_near(line: NearestLine) -> vec4f {
    let fill = mix(fill_of(line.level), fill_of(line.level + 1u), saturate(0.5 + line.offset));
    let width = bands[line.level].pen_width;
    let coverage = saturate(min(0.5 * width + 0.5 - abs(line.offset), width));
    let ink = unpack4x8unorm(bands[line.level].pen_color) * coverage;
    return ink + fill * (1.0 - ink.a);
}
