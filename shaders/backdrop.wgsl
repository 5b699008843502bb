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
    @location(0) in_picture: vec2f,
}

// A rectangle is two triangles. Bit k of each mask says whether vertex k is on that side.
const ON_RIGHT = 0x32u;  // vertices 1, 4 and 5
const ON_BOTTOM = 0x2cu; // vertices 2, 3 and 5

fn corner_of(rectangle: vec4f, vertex: u32) -> vec2f {
    let bits = (vec2u(ON_RIGHT, ON_BOTTOM) >> vec2u(vertex)) & vec2u(1u);
    return select(rectangle.xy, rectangle.zw, bits == vec2u(1u));
}

@vertex
fn placed(@builtin(vertex_index) vertex: u32) -> Varyings {
    let in_window = corner_of(placement.window, vertex);
    let clip_position = vec4f(2.0 * in_window.x - 1.0, 1.0 - 2.0 * in_window.y, 0.0, 1.0);
    return Varyings(clip_position, corner_of(placement.picture, vertex));
}

@fragment
fn as_stored(in: Varyings) -> @location(0) vec4f {
    return textureSample(picture, filtering, in.in_picture);
}

// The numbers are those that define sRGB.
fn linear_from_srgb(encoded: vec3f) -> vec3f {
    let near_black = encoded / 12.92;
    let elsewhere = pow((encoded + 0.055) / 1.055, vec3f(2.4));
    return select(elsewhere, near_black, encoded <= vec3f(0.04045));
}

// For a surface that encodes to sRGB whatever is written to it.
@fragment
fn decoded(in: Varyings) -> @location(0) vec4f {
    let color = textureSample(picture, filtering, in.in_picture);
    return vec4f(linear_from_srgb(color.rgb), color.a);
}
