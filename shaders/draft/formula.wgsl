// Drafts a formula: samples it on a lattice over the view, and then paints each pixel.
//
// `formula` is written for each formula by src/extract/gpu/wgsl.rs.

struct FormulaView {
    // The position of the top left sample, and the step to the next each way.
    origin: vec2f,
    step: vec2f,
    samples: vec2u,
    cell_pixels: f32,
    // Two to a vector: each value, and 1 if it was rounded.
    parameters: array<vec4f, PARAMETER_VECTORS>,
}

struct Sample {
    value: f32,
    // How far that may be off, or one of the two below.
    error: f32,
    // Whether the formula is surely continuous in the cell to its right and below.
    is_continuous: u32,
}

const UNDEFINED = -1.0;
// It is right on a pole or a jump, as samples at round numbers often are.
const ON_BREAK = -2.0;
// Bounds that are wider than this share of their size are not from rounding alone.
const BREAK_SHARE = 1e-3;

@group(0) @binding(2) var<uniform> view: FormulaView;
@group(0) @binding(3) var<storage, read> samples: array<Sample>;
@group(0) @binding(4) var<storage, read_write> new_samples: array<Sample>;

fn parameter(index: u32) -> Interval {
    let pair = view.parameters[index / 2u];
    let record = select(pair.xy, pair.zw, index % 2u == 1u);
    if record.y != 0.0 {
        return nearly(record.x);
    }
    return exactly(record.x);
}

@compute @workgroup_size(SQUARE_GROUP, SQUARE_GROUP)
fn sample_formula(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= view.samples) {
        return;
    }
    // At the sample, and over its cell. A loop keeps the formula from being compiled twice.
    var bounds: array<Interval, 2>;
    let near = view.origin + vec2f(id.xy) * view.step;
    for (var size = 0u; size < 2u; size++) {
        let far = view.origin + vec2f(id.xy + size) * view.step;
        let lo = min(near, far);
        let hi = max(near, far);
        bounds[size] = formula(rounded(lo.x, hi.x, 0u), rounded(lo.y, hi.y, 0u));
    }
    let value = bounds[0];
    var error = width_of(value);
    if (value.flags & VOID) != 0u {
        error = UNDEFINED;
    } else if value.flags != 0u && error > BREAK_SHARE * magnitude(value) {
        error = ON_BREAK;
    }
    let sample = Sample(middle(value), error, u32(bounds[1].flags == 0u));
    new_samples[id.y * view.samples.x + id.x] = sample;
}

fn reading_at(pixel: vec2f) -> Reading {
    let position = pixel / view.cell_pixels;
    let cell = min(vec2u(max(position, vec2f())), view.samples - 2u);
    let within = position - vec2f(cell);
    let first = cell.y * view.samples.x + cell.x;
    let below = first + view.samples.x;
    let a = samples[first];
    let b = samples[first + 1u];
    let c = samples[below];
    let d = samples[below + 1u];
    let values = vec4f(a.value, b.value, c.value, d.value);
    let errors = vec4f(a.error, b.error, c.error, d.error);

    // Where rounding outweighs the change across a cell, lines would be noise.
    let is_resolved = a.error <= most_of(values) - least_of(values);
    if a.is_continuous != 0u && least_of(errors) >= 0.0 && is_resolved {
        let reading = bilinear(values, within);
        return Reading(reading.value, reading.slope / view.cell_pixels, CONTINUOUS);
    }
    let nearest = u32(within.x > 0.5) + 2u * u32(within.y > 0.5);
    var corner = nearest;
    for (var flipped = 1u; flipped < 4u && errors[corner] == ON_BREAK; flipped++) {
        corner = nearest ^ flipped;
    }
    return Reading(values[corner], vec2f(), select(BROKEN, ABSENT, errors[corner] < 0.0));
}

@fragment
fn paint(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let reading = reading_at(pixel.xy);
    if reading.state == ABSENT {
        return vec4f();
    }
    let band = band_of(reading.value);
    let line = nearest_line(reading, band);
    if is_in_reach(line) && is_confirmed(line, pixel.xy, reading) {
        return color_near(line);
    }
    return fill_of(band);
}
