// Lays a finished layer over the target, pixel for pixel.

@group(0) @binding(0) var layer: texture_2d<f32>;

// One triangle, twice as wide and high as the target, covers all of it.
@vertex
fn whole_target(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    let corner = vec2f(f32(vertex & 1u), f32(vertex >> 1u));
    return vec4f(4.0 * corner - 1.0, 0.0, 1.0);
}

@fragment
fn copy(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return textureLoad(layer, vec2i(position.xy), 0);
}
