// Fills regions by exact area coverage.
//
// Each edge adds the change of colour across it to the pixels it passes, and a running sum along each row
// gives the colours. Two regions share one edge, so no background can show between them. The sums are
// integers, so they do not drift along a row and do not depend on the order of the edges.

struct Edge {
    ends: vec4f,
    // The premultiplied colours on its left and right.
    left: u32,
    right: u32,
}

@group(0) @binding(1) var<storage, read> edges: array<Edge>;
// Four channels a pixel, column by column, so that `resolve` reads neighbouring words for neighbouring rows.
@group(0) @binding(2) var<storage, read_write> changes: array<atomic<i32>>;
// The same buffer.
@group(0) @binding(3) var<storage, read_write> settled: array<vec4i>;
@group(0) @binding(4) var layer: texture_storage_2d<rgba8unorm, write>;

fn channels(color: u32) -> vec4i {
    return vec4i((vec4u(color) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u));
}

// The share of a pixel that is to the right of an edge, given how far its right side is from the edge's ends.
fn share(near: f32, far: f32) -> f32 {
    if far - near < 0.01 {
        return saturate(0.5 * (near + far));
    }
    let ends = vec2f(near, far);
    let integrals = 0.5 * saturate(ends) * saturate(ends) + max(ends - 1.0, vec2f());
    return (integrals.y - integrals.x) / (far - near);
}

@compute @workgroup_size(64)
fn accumulate(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&edges) {
        return;
    }
    let edge = edges[id.x];
    let downward = edge.ends.y < edge.ends.w;
    let ends = select(edge.ends.zwxy, edge.ends, downward);
    let change = (channels(edge.left) - channels(edge.right)) * select(-1, 1, downward);
    // Heights are in 256ths of a pixel.
    let limits = vec2f(vec2i(canvas.origin.y, canvas.origin.y + canvas.size.y));
    let heights = vec2i(floor(clamp(ends.yw, limits.xx, limits.yy) * 256.0 + 0.5));
    for (var top = heights.x; top < heights.y; top = (top / 256 + 1) * 256) {
        let bottom = min((top / 256 + 1) * 256, heights.y);
        let along = saturate((vec2f(vec2i(top, bottom)) / 256.0 - ends.y) / (ends.w - ends.y));
        let x = ends.x + along * (ends.z - ends.x) - f32(canvas.origin.x);
        let span = vec2f(min(x.x, x.y), max(x.x, x.y));
        let columns = vec2i(clamp(floor(span) + vec2f(0.0, 1.0), vec2f(), vec2f(f32(canvas.size.x))));
        var before = 0;
        for (var column = columns.x; column <= min(columns.y, canvas.size.x - 1); column++) {
            let side = f32(column + 1);
            let whole = select(i32(share(side - span.y, side - span.x) * 256.0 + 0.5), 256, column == columns.y);
            let area = (whole - before) * (bottom - top);
            let pixel = column * canvas.size.y + top / 256 - canvas.origin.y;
            for (var k = 0; k < 4; k++) {
                atomicAdd(&changes[4 * pixel + k], change[k] * area);
            }
            before = whole;
        }
    }
}

@compute @workgroup_size(64)
fn resolve(@builtin(global_invocation_id) id: vec3u) {
    let row = i32(id.x);
    if row >= canvas.size.y {
        return;
    }
    var sum = vec4i();
    for (var column = 0; column < canvas.size.x; column++) {
        sum += settled[column * canvas.size.y + row];
        let color = max(vec4f(sum) / (255.0 * 65536.0), vec4f());
        // Where shapes overlap, as glyphs can, the colour stays and the coverage stops at one.
        textureStore(layer, vec2i(column, row), min(color, color.aaaa) / max(color.a, 1.0));
    }
}
