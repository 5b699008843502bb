// Drafts a grid, from whichever tier of its pyramid suits each pixel.

struct Tier {
    size: vec2u,
    // The grid's samples to one of the tier's.
    stride: vec2f,
    // Where it starts in `samples`.
    first: u32,
    is_last: u32,
}

// A pixel's position among the grid's samples is the sum of its column's term and its row's.
struct PixelTerms {
    of_column: vec2f,
    of_row: vec2f,
}

// A position among a tier's samples, and how it changes for a pixel to the right and one down.
struct Spot {
    tier: Tier,
    position: vec2f,
    across: vec2f,
    down: vec2f,
    is_inside: bool,
}

// A tier's cells span at least this many pixels, so that every sample has a pixel of its own.
const LEAST_CELL_PIXELS = 1.0;
// A sample that is missing has this value. It is finite, since WGSL may assume that all are.
const HOLE = 2.0 * LARGEST;

// The index of the grid's last sample.
@group(0) @binding(2) var<storage, read> last_index: vec2f;
@group(0) @binding(3) var<storage, read> tiers: array<Tier>;
@group(0) @binding(4) var<storage, read> samples: array<f32>;
@group(0) @binding(5) var<storage, read> pixel_terms: array<PixelTerms>;

fn spot_at(pixel: vec2f) -> Spot {
    let whole = vec2u(max(pixel, vec2f()));
    let of_column = pixel_terms[whole.x].of_column;
    let of_row = pixel_terms[whole.y].of_row;
    let across = pixel_terms[whole.x + 1u].of_column - of_column;
    let down = pixel_terms[whole.y + 1u].of_row - of_row;
    let within = pixel - vec2f(whole);
    let index = of_column + of_row + within.x * across + within.y * down;

    let least_stride = LEAST_CELL_PIXELS * (abs(across) + abs(down));
    var rank = 0u;
    while tiers[rank].is_last == 0u && any(tiers[rank].stride < least_stride) {
        rank++;
    }
    let tier = tiers[rank];
    let position = clamp((index + 0.5) / tier.stride - 0.5, vec2f(), vec2f(tier.size - 1u));
    let is_inside = all(index >= vec2f()) && all(index <= last_index);
    return Spot(tier, position, across / tier.stride, down / tier.stride, is_inside);
}

fn sample_of(tier: Tier, index: vec2i) -> f32 {
    let held = min(vec2u(index), tier.size - 1u);
    let value = samples[tier.first + held.y * tier.size.x + held.x];
    return select(HOLE, value, all(held == vec2u(index)));
}

// The derivative at `centre`, from as many of the two samples on each side as there are.
fn derivative(before: vec2f, centre: f32, after: vec2f) -> f32 {
    let back = (centre - before) * vec2f(before < vec2f(HOLE));
    let forth = (after - centre) * vec2f(after < vec2f(HOLE));
    if before.x >= HOLE || after.x >= HOLE {
        return back.x + forth.x;
    }
    let across = back + forth;
    let is_whole = before.y < HOLE && after.y < HOLE;
    return select(0.5 * across.x, (8.0 * across.x - across.y) / 12.0, is_whole);
}

// The value and the slope of the cubic between the middle two of six samples.
fn hermite(z: array<f32, 6>, t: f32) -> vec2f {
    if max(z[2], z[3]) >= HOLE {
        return vec2f(HOLE);
    }
    let start = derivative(vec2f(z[1], z[0]), z[2], vec2f(z[3], z[4]));
    let end = derivative(vec2f(z[2], z[1]), z[3], vec2f(z[4], z[5]));
    let rise = z[3] - z[2];
    let square = 3.0 * rise - 2.0 * start - end;
    let cube = start + end - 2.0 * rise;
    let value = z[2] + t * (start + t * (square + t * cube));
    return vec2f(value, start + t * (2.0 * square + 3.0 * t * cube));
}

fn bicubic(tier: Tier, cell: vec2i, within: vec2f) -> Reading {
    var values: array<f32, 6>;
    var slopes: array<f32, 6>;
    for (var row = 0; row < 6; row++) {
        var along: array<f32, 6>;
        for (var column = 0; column < 6; column++) {
            along[column] = sample_of(tier, cell + vec2i(column, row) - 2);
        }
        let in_row = hermite(along, within.x);
        values[row] = in_row.x;
        slopes[row] = in_row.y;
    }
    let in_column = hermite(values, within.y);
    return Reading(in_column.x, vec2f(hermite(slopes, within.y).x, in_column.y), CONTINUOUS);
}

fn reading_at(pixel: vec2f) -> Reading {
    let spot = spot_at(pixel);
    let cell = vec2i(min(vec2u(spot.position), spot.tier.size - 2u));
    let within = spot.position - vec2f(cell);
    let corners = vec4f(
        sample_of(spot.tier, cell),
        sample_of(spot.tier, cell + vec2i(1, 0)),
        sample_of(spot.tier, cell + vec2i(0, 1)),
        sample_of(spot.tier, cell + vec2i(1, 1)),
    );
    if !spot.is_inside || most_of(corners) >= HOLE {
        return Reading(0.0, vec2f(), ABSENT);
    }
    var reading = bilinear(corners, within);
    if IS_CUBIC && spot.tier.first == 0u {
        reading = bicubic(spot.tier, cell, within);
    }
    reading.slope = vec2f(dot(reading.slope, spot.across), dot(reading.slope, spot.down));
    return reading;
}

// The band of the sample that lies in a pixel, if one does.
fn band_of_sample_in(pixel: vec2f, otherwise: u32) -> u32 {
    let spot = spot_at(pixel);
    let nearest = round(spot.position);
    if any(2.0 * abs(nearest - spot.position) > abs(spot.across) + abs(spot.down)) {
        return otherwise;
    }
    return band_of(sample_of(spot.tier, vec2i(nearest)));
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
    // A loop that is smaller than a pixel is a dot.
    let sampled = band_of_sample_in(pixel.xy, band);
    if sampled != band {
        return color_near(NearestLine(select(sampled, sampled - 1u, sampled > band), 0.0));
    }
    return fill_of(band);
}
