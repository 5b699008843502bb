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
// The 16 bits of depth hold the coverage, and below it a rank.
const COVERAGE_STEPS = 255.0;
const RANKS = 256u;
const GREATEST_DEPTH = 65535.0;
// The place of a cell that follows its four corners.
const CENTRE_PLACE = 4u;

struct Capsule {
    start: vec2f,
    end: vec2f,
    width: f32,
    // Premultiplied.
    color: u32,
}

struct Pen {
    width: f32,
    color: u32,
}

// As the contouring stages write it.
struct Segment {
    // The column in the low 16 bits, and the row in the high.
    cell: u32,
    // The level in the low 16 bits, and then 4 bits each for the edges that it starts and ends on.
    code: u32,
    // How far along those edges.
    t: vec2f,
}

// A sample's position is its column's plus its row's.
struct AxisEntry {
    of_column: vec2f,
    of_row: vec2f,
}

@group(0) @binding(1) var<storage, read> capsules: array<Capsule>;
@group(0) @binding(2) var<storage, read> segments: array<Segment>;
@group(0) @binding(3) var<storage, read> axes: array<AxisEntry>;
// One for each level.
@group(0) @binding(4) var<storage, read> pens: array<Pen>;

struct Varyings {
    @builtin(position) position: vec4f,
    // From the corner of the canvas.
    @location(0) @interpolate(flat, either) start: vec2f,
    @location(1) @interpolate(flat, either) end: vec2f,
    @location(2) @interpolate(flat, either) width: f32,
    @location(3) @interpolate(flat, either) color: u32,
    // Settles equal coverage, since the contouring stages write their segments in no fixed order.
    @location(4) @interpolate(flat, either) rank: u32,
}

struct Fragment {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

fn box_corner(vertex: u32, capsule: Capsule, rank: u32) -> Varyings {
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
    return Varyings(to_clip(position), start, end, capsule.width, capsule.color, rank);
}

// Draws `capsules`.
@vertex
fn listed(@builtin(vertex_index) vertex: u32) -> Varyings {
    return box_corner(vertex, capsules[vertex / VERTICES_A_CAPSULE], 0u);
}

// Where a place of a cell lies in it: its corners, counter-clockwise, and then its centre.
fn in_cell(place: u32) -> vec2f {
    let corner = vec2f(f32(place == 1u || place == 2u), f32(place >= 2u));
    return select(corner, vec2f(0.5), place == CENTRE_PLACE);
}

fn on_edge(cell: vec2u, edge: u32, t: f32) -> vec2f {
    let places = edge_places(edge);
    let at = mix(in_cell(places.x), in_cell(places.y), t);
    let of_column = mix(axes[cell.x].of_column, axes[cell.x + 1u].of_column, at.x);
    let of_row = mix(axes[cell.y].of_row, axes[cell.y + 1u].of_row, at.y);
    return of_column + of_row;
}

// Draws `segments`.
@vertex
fn contoured(@builtin(vertex_index) vertex: u32) -> Varyings {
    let segment = segments[vertex / VERTICES_A_CAPSULE];
    let cell = vec2u(segment.cell & 0xffffu, segment.cell >> 16u);
    let level = segment.code & 0xffffu;
    let start = on_edge(cell, (segment.code >> 16u) & 15u, segment.t.x);
    let end = on_edge(cell, (segment.code >> 20u) & 15u, segment.t.y);
    let pen = pens[level];
    return box_corner(vertex, Capsule(start, end, pen.width, pen.color), level % RANKS);
}

@fragment
fn cover(in: Varyings) -> Fragment {
    let step = in.end - in.start;
    let offset = in.position.xy - in.start;
    let along = saturate(dot(offset, step) / max(dot(step, step), LEAST_LENGTH * LEAST_LENGTH));
    let away = length(offset - step * along);
    let coverage = saturate(min(0.5 * in.width + 0.5 - away, in.width));

    let steps = round(COVERAGE_STEPS * coverage);
    let depth = (f32(RANKS) * (COVERAGE_STEPS - steps) + f32(in.rank)) / GREATEST_DEPTH;
    return Fragment(unpack4x8unorm(in.color) * (steps / COVERAGE_STEPS), depth);
}
