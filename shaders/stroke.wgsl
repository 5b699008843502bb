// Draws segments as antialiased capsules of constant pixel width.
//
// Depth is one less the coverage, and nothing is blended, so each pixel keeps the segment that
// covers it most. Joins are then round, and translucent lines have no beads.

// Two triangles make the box round a capsule. Each vertex has a bit in these, lowest first.
const VERTICES_A_CAPSULE = 6u;
const VERTICES_AT_END = 0x32u;
const VERTICES_ON_RIGHT = 0x2cu;
// The box reaches this far beyond the capsule, so as to hold every pixel that is tinted.
const FRINGE = 0.75;
// A segment shorter than this is a dot, and has no direction.
const LEAST_LENGTH = 1e-6;
// Coverage is rounded to what a colour's 8 bits can tell apart.
const COVERAGE_STEPS = 255.0;

struct Capsule {
    start: vec2f,
    end: vec2f,
    width: f32,
    // Premultiplied.
    color: u32,
}

@group(0) @binding(1) var<storage, read> capsules: array<Capsule>;

struct Varyings {
    @builtin(position) position: vec4f,
    // From the corner of the canvas.
    @location(0) @interpolate(flat, either) start: vec2f,
    @location(1) @interpolate(flat, either) end: vec2f,
    @location(2) @interpolate(flat, either) width: f32,
    @location(3) @interpolate(flat, either) color: u32,
}

struct Fragment {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

fn box_corner(vertex: u32, capsule: Capsule) -> Varyings {
    let step = capsule.end - capsule.start;
    let span = length(step);
    let direction = select(step / max(span, LEAST_LENGTH), vec2f(1.0, 0.0), span < LEAST_LENGTH);
    let along = direction * (0.5 * capsule.width + FRINGE);
    let across = vec2f(-along.y, along.x);

    let bit = 1u << (vertex % VERTICES_A_CAPSULE);
    let tip = select(capsule.start - along, capsule.end + along, (VERTICES_AT_END & bit) != 0u);
    let position = tip + select(-across, across, (VERTICES_ON_RIGHT & bit) != 0u);
    let start = capsule.start - vec2f(canvas.origin);
    let end = capsule.end - vec2f(canvas.origin);
    return Varyings(to_clip(position), start, end, capsule.width, capsule.color);
}

// Draws `capsules`.
@vertex
fn listed(@builtin(vertex_index) vertex: u32) -> Varyings {
    return box_corner(vertex, capsules[vertex / VERTICES_A_CAPSULE]);
}

@fragment
fn cover(in: Varyings) -> Fragment {
    let step = in.end - in.start;
    let offset = in.position.xy - in.start;
    let along = saturate(dot(offset, step) / max(dot(step, step), LEAST_LENGTH * LEAST_LENGTH));
    let away = length(offset - step * along);
    let coverage = saturate(min(0.5 * in.width + 0.5 - away, in.width));

    let steps = round(COVERAGE_STEPS * coverage);
    let depth = 1.0 - steps / COVERAGE_STEPS;
    return Fragment(unpack4x8unorm(in.color) * (steps / COVERAGE_STEPS), depth);
}
