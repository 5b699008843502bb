// Drafts a mesh, by drawing its triangles.

struct Node {
    x: f32,
    y: f32,
    value: f32,
}

// Takes a node's position to clip space.
struct MeshView {
    centre: vec2f,
    scale: vec2f,
}

@group(0) @binding(2) var<uniform> view: MeshView;
@group(0) @binding(3) var<storage, read> nodes: array<Node>;
// Three nodes for each triangle.
@group(0) @binding(4) var<storage, read> corners: array<u32>;

struct Varyings {
    @builtin(position) position: vec4f,
    // Interpolating only the difference from the first corner keeps a plateau exactly level.
    @location(0) @interpolate(flat, either) base: f32,
    @location(1) rise: f32,
}

@vertex
fn place(@builtin(vertex_index) vertex: u32) -> Varyings {
    let node = nodes[corners[vertex]];
    let base = nodes[corners[vertex - vertex % 3u]].value;
    let position = (vec2f(node.x, node.y) - view.centre) * view.scale;
    return Varyings(vec4f(position, 0.0, 1.0), base, node.value - base);
}

@fragment
fn paint(in: Varyings) -> @location(0) vec4f {
    let reading = Reading(in.base + in.rise, vec2f(dpdx(in.rise), dpdy(in.rise)), CONTINUOUS);
    let band = band_of(reading.value);
    let line = nearest_line(reading, band);
    return select(fill_of(band), color_near(line), is_in_reach(line));
}
