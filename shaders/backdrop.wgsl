// Stretches part of a picture over part of the window.

// Rectangles, as the top left and bottom right corners in fractions of the whole.
struct Placement {
    window: vec4f,
    picture: vec4f,
}

@group(0) @binding(0) var<uniform> placement: Placement;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var filtering: sampler;

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) source: vec2f,
}

@vertex
fn placed(@builtin(vertex_index) vertex: u32) -> Varyings {
    let far = ((vec2u(0x32u, 0x2cu) >> vec2u(vertex)) & vec2u(1u)) == vec2u(1u);
    let at = select(placement.window.xy, placement.window.zw, far);
    return Varyings(vec4f(2.0 * at.x - 1.0, 1.0 - 2.0 * at.y, 0.0, 1.0), select(placement.picture.xy, placement.picture.zw, far));
}

@fragment
fn as_stored(in: Varyings) -> @location(0) vec4f {
    return textureSample(picture, filtering, in.source);
}

// For a surface that encodes to sRGB whatever is written to it.
@fragment
fn decoded(in: Varyings) -> @location(0) vec4f {
    let color = textureSample(picture, filtering, in.source);
    return vec4f(select(pow((color.rgb + 0.055) / 1.055, vec3f(2.4)), color.rgb / 12.92, color.rgb <= vec3f(0.04045)), color.a);
}
