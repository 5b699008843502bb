// Colours each pixel by the band of the samples round it: a quick stand-in for filled polygons.

@group(1) @binding(0) var<storage, read> colors: array<u32>;
// A pixel's position among the tile's cells is its column's entry plus its row's. The two are interleaved.
@group(1) @binding(1) var<storage, read> positions: array<vec4f>;
@group(1) @binding(2) var picture: texture_storage_2d<rgba8unorm, write>;

@compute @workgroup_size(FORMULA_GROUP, FORMULA_GROUP)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(picture)) {
        return;
    }
    let at = positions[id.x].xy + positions[id.y].zw;
    let cell = min(vec2u(max(at, vec2f())), tile.cells - 1u);
    let p = corners_of(cell);
    let bits = vec4u(samples[p.x], samples[p.y], samples[p.z], samples[p.w]);
    var color = 0u;
    if all(at >= vec2f()) && all(at <= vec2f(tile.cells)) && all((bits & vec4u(0x7fffffffu)) < vec4u(u32(INFINITE_KEY))) {
        let z = clamp(bitcast<vec4f>(bits), vec4f(-LARGEST), vec4f(LARGEST));
        let t = at - vec2f(cell);
        // Written so that a plateau on a level stays exactly on it.
        let rows = z.xw + t.x * (z.yz - z.xw);
        color = colors[band_of_value(rows.x + t.y * (rows.y - rows.x))];
    }
    textureStore(picture, id.xy, unpack4x8unorm(color));
}
