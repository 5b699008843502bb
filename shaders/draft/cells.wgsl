// What the drafts of grids and formulas share. Each has a `reading_at` for any position.

// A line is looked for this many times further than the slope says, and this many pixels more.
const OVERSHOOT = 1.5;
const LEAST_PROBE = 0.25;

// One triangle covers the target.
@vertex
fn place(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return vec4f(4.0 * f32(vertex & 1u) - 1.0, 2.0 * f32(vertex & 2u) - 1.0, 0.0, 1.0);
}

// The corners are in rows. The slope is for a step of one cell.
fn bilinear(corners: vec4f, within: vec2f) -> Reading {
    // Unlike `mix`, this form keeps a plateau on a level exactly on it.
    let rises = corners.yw - corners.xz;
    let rows = corners.xz + within.x * rises;
    let slope = vec2f(mix(rises.x, rises.y, within.y), rows.y - rows.x);
    return Reading(rows.x + within.y * slope.y, slope, CONTINUOUS);
}

// Whether the field does pass the level. Beside a pole, the slope alone would put every level
// within a pixel.
fn is_confirmed(line: NearestLine, pixel: vec2f, reading: Reading) -> bool {
    let level = bands[line.level].level;
    let is_above = reading.value >= level;
    let uphill = reading.slope / max(steepness(reading.slope), SMALLEST);
    let reach = OVERSHOOT * abs(line.offset) + LEAST_PROBE;
    let half_way = 0.5 * reach * select(uphill, -uphill, is_above);
    for (var halves = 1; halves <= 2; halves++) {
        let probed = reading_at(pixel + f32(halves) * half_way);
        if probed.state != CONTINUOUS {
            return false;
        }
        if (probed.value >= level) != is_above {
            return true;
        }
    }
    return false;
}

fn least_of(v: vec4f) -> f32 {
    return min(min(v.x, v.y), min(v.z, v.w));
}

fn most_of(v: vec4f) -> f32 {
    return max(max(v.x, v.y), max(v.z, v.w));
}
