// Draws a grid's bands and lines over the whole of a caller's texture, with row 0 at the bottom.

// It has a twin in src/extract/gpu/embedded/paint.rs.
struct Paint {
    line_color: vec4f,
    cells: vec2u,
    pixels: vec2f,
    level_count: u32,
    line_width: f32,
}

struct Level {
    key: i32,
    high: f32,
    low: f32,
}

// It has the name by which `bands.wgsl` finds the number of levels.
@group(0) @binding(0) var<uniform> tile: Paint;
@group(0) @binding(1) var<storage, read> levels: array<Level>;
@group(0) @binding(2) var<storage, read> samples: array<u32>;
// One for each band.
@group(0) @binding(3) var<storage, read> colors: array<vec4f>;
// Indexed by TOTAL_*.
@group(0) @binding(4) var<storage, read> totals: array<u32>;

// A segment's box reaches this far beyond its stroke, so as to hold every pixel that is tinted.
const FRINGE = 0.75;
// A segment shorter than this is a dot, and has no direction.
const LEAST_LENGTH = 1e-6;
const STRIPE_PIXELS = 8u;
const STRIPE_COLOR = vec4f(1.0, 0.0, 1.0, 1.0);

fn premultiplied(color: vec4f) -> vec4f {
    return vec4f(color.rgb * color.a, color.a);
}

fn corner_of_strip(vertex: u32) -> vec2f {
    return vec2f(vec2u(vertex % 2u, vertex / 2u)) * 2.0 - 1.0;
}

@vertex
fn whole_target(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return vec4f(corner_of_strip(vertex), 0.0, 1.0);
}

// The corners are 0 to 3, counter-clockwise.
fn band_in_cell(bits: vec4u, within: vec2f) -> u32 {
    let are_missing = (bits & vec4u(MAGNITUDE_BITS)) >= vec4u(u32(INFINITE_KEY));
    let valid = bitcast<vec4f>(select(bits, vec4u(), are_missing));
    let known = clamp(valid, vec4f(-LARGEST), vec4f(LARGEST));

    // Without one corner, what is left is the plane over the triangle of the other three.
    let across = abs(within.x - vec4f(0.0, 1.0, 1.0, 0.0));
    let up = abs(within.y - vec4f(0.0, 0.0, 1.0, 1.0));
    let is_near = across + up < vec4f(1.0);
    if dot(vec4u(are_missing), vec4u(1u)) > 1u || any(are_missing & is_near) {
        return MISSING;
    }
    let corners = select(known, known.yzwx - known.zwxy + known.wxyz, are_missing);
    // Unlike `mix`, this form keeps a plateau on a level exactly on it.
    let rows = corners.xw + within.x * (corners.yz - corners.xw);
    return band_of_value(rows.x + within.y * (rows.y - rows.x));
}

@fragment
fn bands(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let position = vec2f(pixel.x, tile.pixels.y - pixel.y) / tile.pixels * vec2f(tile.cells);
    let cell = min(vec2u(position), tile.cells - 1u);
    let width = tile.cells.x + 1u;
    let at = cell.y * width + cell.x + vec4u(0u, 1u, width + 1u, width);
    let bits = vec4u(samples[at.x], samples[at.y], samples[at.z], samples[at.w]);
    let band = band_in_cell(bits, position - vec2f(cell));
    if band == MISSING {
        return vec4f();
    }
    return premultiplied(colors[band]);
}

// Covers the target only if the segments did not fit.
@fragment
fn stripes(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let is_on_stripe = u32(pixel.x + pixel.y) / STRIPE_PIXELS % 2u == 0u;
    return select(vec4f(), STRIPE_COLOR, is_on_stripe && totals[TOTAL_NEEDED] != 0u);
}

struct Stroke {
    @builtin(position) position: vec4f,
    // In pixels from the top left.
    @location(0) @interpolate(flat, either) start: vec2f,
    @location(1) @interpolate(flat, either) end: vec2f,
}

fn pixel_of(position: vec2f) -> vec2f {
    let share = position / vec2f(tile.cells);
    return vec2f(share.x, 1.0 - share.y) * tile.pixels;
}

@vertex
fn segment_box(
    @builtin(vertex_index) vertex: u32,
    @location(0) first: vec2f,
    @location(1) second: vec2f,
) -> Stroke {
    let start = pixel_of(first);
    let end = pixel_of(second);
    let span = distance(start, end);
    let unit = (end - start) / max(span, LEAST_LENGTH);
    let direction = select(unit, vec2f(1.0, 0.0), span < LEAST_LENGTH);
    let reach = direction * (0.5 * tile.line_width + FRINGE);

    let corner = corner_of_strip(vertex);
    let tip = select(start, end, corner.x > 0.0) + corner.x * reach;
    let share = (tip + corner.y * vec2f(-reach.y, reach.x)) / tile.pixels;
    return Stroke(vec4f(2.0 * share.x - 1.0, 1.0 - 2.0 * share.y, 0.0, 1.0), start, end);
}

@fragment
fn stroke(in: Stroke) -> @location(0) vec4f {
    let step = in.end - in.start;
    let offset = in.position.xy - in.start;
    let along = saturate(dot(offset, step) / max(dot(step, step), LEAST_LENGTH * LEAST_LENGTH));
    let away = length(offset - step * along);
    let coverage = saturate(min(0.5 * tile.line_width + 0.5 - away, tile.line_width));
    return premultiplied(tile.line_color) * coverage;
}
