// Fills regions by exact area coverage.
//
// Each edge adds the change of colour across it to the pixels it passes, and a running sum along
// each row gives the colours. Two regions share one edge, so no background can show between them.
// The sums are integers, so they do not drift along a row and do not depend on the order of the
// edges.

// Heights and widths are counted in this many parts of a pixel.
const SUBPIXELS = 256;
// A channel's sum where it is at its fullest over a whole pixel.
const FULL_SUM = f32(255 * SUBPIXELS * SUBPIXELS);
// An edge that moves less than this across a row is upright, and not divided by.
const UPRIGHT = 0.01;
const WORKGROUP_SIZE = 64;

struct FillEdge {
    start: vec2f,
    end: vec2f,
    // The premultiplied colours on either side.
    left: u32,
    right: u32,
}

@group(0) @binding(1) var<storage, read> edges: array<FillEdge>;
// Four channels a pixel, in the order of `pixel_index`.
@group(0) @binding(2) var<storage, read_write> changes: array<atomic<i32>>;
// The same buffer, once every edge has been added.
@group(0) @binding(3) var<storage, read_write> settled: array<vec4i>;
@group(0) @binding(4) var layer: texture_storage_2d<rgba8unorm, write>;

// Column by column, so that `resolve` reads neighbouring words for neighbouring rows.
fn pixel_index(column: i32, row: i32) -> i32 {
    return column * canvas.size.y + row;
}

fn channels(color: u32) -> vec4i {
    return vec4i((vec4u(color) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u));
}

// The share of a pixel that is to the right of an edge, given how far its right side is from the
// edge's ends.
fn share_beyond(near: f32, far: f32) -> f32 {
    if far - near < UPRIGHT {
        return saturate(0.5 * (near + far));
    }
    let ends = vec2f(near, far);
    let integrals = 0.5 * saturate(ends) * saturate(ends) + max(ends - 1.0, vec2f());
    return (integrals.y - integrals.x) / (far - near);
}

// Shares out a change among the pixels of a row that an edge passes, from `left` to `right`.
fn spread(change: vec4i, left: f32, right: f32, row: i32) {
    let width = f32(canvas.size.x);
    let first = i32(clamp(floor(left), 0.0, width));
    // The first pixel that is wholly beyond the edge.
    let last = i32(clamp(floor(right) + 1.0, 0.0, width));
    var covered_before = 0;
    for (var column = first; column <= min(last, canvas.size.x - 1); column++) {
        let side = f32(column + 1);
        let partly = i32(share_beyond(side - right, side - left) * f32(SUBPIXELS) + 0.5);
        let covered = select(partly, SUBPIXELS, column == last);
        let gain = change * (covered - covered_before);
        for (var channel = 0; channel < 4; channel++) {
            atomicAdd(&changes[4 * pixel_index(column, row) + channel], gain[channel]);
        }
        covered_before = covered;
    }
}

// In subpixels from the top of the picture, and within the canvas.
fn height_of(y: f32) -> i32 {
    let in_canvas = clamp(y, f32(canvas.origin.y), f32(canvas.origin.y + canvas.size.y));
    return i32(floor(in_canvas * f32(SUBPIXELS) + 0.5));
}

// From the left of the canvas.
fn x_at(upper: vec2f, lower: vec2f, height: i32) -> f32 {
    let along = saturate((f32(height) / f32(SUBPIXELS) - upper.y) / (lower.y - upper.y));
    return upper.x + along * (lower.x - upper.x) - f32(canvas.origin.x);
}

// One invocation for each edge.
@compute @workgroup_size(WORKGROUP_SIZE)
fn accumulate(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&edges) {
        return;
    }
    let edge = edges[id.x];
    let is_downward = edge.start.y < edge.end.y;
    let upper = select(edge.end, edge.start, is_downward);
    let lower = select(edge.start, edge.end, is_downward);
    // The left of an edge that runs down the picture is toward greater x.
    let change = (channels(edge.left) - channels(edge.right)) * select(-1, 1, is_downward);

    var top = height_of(upper.y);
    let end = height_of(lower.y);
    while top < end {
        let row = top / SUBPIXELS;
        let bottom = min((row + 1) * SUBPIXELS, end);
        let top_x = x_at(upper, lower, top);
        let bottom_x = x_at(upper, lower, bottom);
        let whole_change = change * (bottom - top);
        spread(whole_change, min(top_x, bottom_x), max(top_x, bottom_x), row - canvas.origin.y);
        top = bottom;
    }
}

// One invocation for each row.
@compute @workgroup_size(WORKGROUP_SIZE)
fn resolve(@builtin(global_invocation_id) id: vec3u) {
    let row = i32(id.x);
    if row >= canvas.size.y {
        return;
    }
    var sum = vec4i();
    for (var column = 0; column < canvas.size.x; column++) {
        sum += settled[pixel_index(column, row)];
        let color = max(vec4f(sum) / FULL_SUM, vec4f());
        // Where shapes overlap, as glyphs can, the colour stays and the coverage stops at one.
        textureStore(layer, vec2i(column, row), min(color, color.aaaa) / max(color.a, 1.0));
    }
}
