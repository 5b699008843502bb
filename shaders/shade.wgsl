// The stage that colours each pixel by the band of the samples round it: a quick stand-in for
// filled polygons.

// A pixel's position among the tile's samples is the sum of its column's term and its row's.
struct PixelTerms {
    of_column: vec2f,
    of_row: vec2f,
}

// One for each band.
@group(1) @binding(0) var<storage, read> colors: array<u32>;
@group(1) @binding(1) var<storage, read> pixel_terms: array<PixelTerms>;
@group(1) @binding(2) var picture: texture_storage_2d<rgba8unorm, write>;

const TRANSPARENT = 0u;

fn color_at(position: vec2f) -> u32 {
    let is_inside = all(position >= vec2f()) && all(position <= vec2f(tile.cells));
    let cell = min(vec2u(max(position, vec2f())), tile.cells - 1u);
    let bits = samples_at(corners_of(cell));
    let are_finite = (bits & vec4u(MAGNITUDE_BITS)) < vec4u(u32(INFINITE_KEY));
    if !is_inside || !all(are_finite) {
        return TRANSPARENT;
    }
    let corners = clamp(bitcast<vec4f>(bits), vec4f(-LARGEST), vec4f(LARGEST));
    let within = position - vec2f(cell);
    // Unlike `mix`, this form keeps a plateau on a level exactly on it.
    let rows = corners.xw + within.x * (corners.yz - corners.xw);
    return colors[band_of_value(rows.x + within.y * (rows.y - rows.x))];
}

@compute @workgroup_size(SQUARE_GROUP, SQUARE_GROUP)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    let pixel = id.xy;
    if all(pixel < textureDimensions(picture)) {
        let position = pixel_terms[pixel.x].of_column + pixel_terms[pixel.y].of_row;
        textureStore(picture, pixel, unpack4x8unorm(color_at(position)));
    }
}
