// Draws segments as antialiased capsules of constant pixel width.
//
// Depth is one less the coverage, and nothing is blended, so each pixel keeps the segment that covers it
// most. Joins are then round, and translucent lines have no beads.

struct Capsule {
    ends: vec4f,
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
    cell: u32,
    code: u32,
    t: vec2f,
}

@group(0) @binding(1) var<storage, read> capsules: array<Capsule>;
@group(0) @binding(2) var<storage, read> segments: array<Segment>;
// A sample's position is its column's entry plus its row's. The two are interleaved.
@group(0) @binding(3) var<storage, read> axes: array<vec4f>;
// One for each level.
@group(0) @binding(4) var<storage, read> pens: array<Pen>;

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) ends: vec4f,
    @location(1) @interpolate(flat, either) width: f32,
    @location(2) @interpolate(flat, either) color: u32,
    // Settles equal coverage, since the contouring stages write their segments in no fixed order.
    @location(3) @interpolate(flat, either) rank: u32,
}

// One of the six corners of the two triangles round a capsule.
fn corner(index: u32, capsule: Capsule, rank: u32) -> Varyings {
    let step = capsule.ends.zw - capsule.ends.xy;
    let span = length(step);
    let reach = select(step / max(span, 1e-6), vec2f(1.0, 0.0), span < 1e-6) * (0.5 * capsule.width + 0.75);
    let at_end = ((0x32u >> index) & 1u) == 1u;
    let side = select(-1.0, 1.0, ((0x2cu >> index) & 1u) == 1u);
    let position = select(capsule.ends.xy - reach, capsule.ends.zw + reach, at_end) + side * vec2f(-reach.y, reach.x);
    return Varyings(to_clip(position), capsule.ends - vec4f(canvas.origin.xyxy), capsule.width, capsule.color, rank);
}

@vertex
fn listed(@builtin(vertex_index) vertex: u32) -> Varyings {
    return corner(vertex % 6u, capsules[vertex / 6u], 0u);
}

// Where a place of a cell lies in it: its corners, counter-clockwise, and then its centre.
fn place(index: u32) -> vec2f {
    return select(vec2f(f32(index == 1u || index == 2u), f32(index >= 2u)), vec2f(0.5), index == 4u);
}

fn on_edge(cell: vec2u, edge: u32, t: f32) -> vec2f {
    let places = edge_places(edge);
    let at = mix(place(places.x), place(places.y), t);
    return mix(axes[cell.x].xy, axes[cell.x + 1u].xy, at.x) + mix(axes[cell.y].zw, axes[cell.y + 1u].zw, at.y);
}

@vertex
fn contoured(@builtin(vertex_index) vertex: u32) -> Varyings {
    let segment = segments[vertex / 6u];
    let cell = vec2u(segment.cell & 0xffffu, segment.cell >> 16u);
    let ends = vec4f(on_edge(cell, (segment.code >> 16u) & 15u, segment.t.x), on_edge(cell, (segment.code >> 20u) & 15u, segment.t.y));
    let pen = pens[segment.code & 0xffffu];
    return corner(vertex % 6u, Capsule(ends, pen.width, pen.color), segment.code & 0xffu);
}

struct Fragment {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn cover(in: Varyings) -> Fragment {
    let step = in.ends.zw - in.ends.xy;
    let offset = in.position.xy - in.ends.xy;
    let away = length(offset - step * saturate(dot(offset, step) / max(dot(step, step), 1e-12)));
    let coverage = saturate(min(0.5 * in.width + 0.5 - away, in.width));
    let steps = round(255.0 * coverage);
    return Fragment(unpack4x8unorm(in.color) * (steps / 255.0), (256.0 * (255.0 - steps) + f32(in.rank)) / 65535.0);
}
