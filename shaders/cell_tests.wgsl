// The published tests for a troublesome cell. TESTS has a bit for each that was chosen, and the compiler
// drops the rest. They only pick cells for the CPU, which applies them again in f64.

var<private> extra_evaluations: u32;

fn chosen(test: u32) -> bool {
    return ((TESTS >> test) & 1u) != 0u;
}

fn threshold(test: u32) -> f32 {
    return tile.thresholds[test / 4u][test % 4u];
}

fn value_in(cell: vec2u, fractions: vec2f) -> f32 {
    let at = position_of(cell) + fractions * tile.step;
    extra_evaluations++;
    return middle(formula(exactly(at.x), exactly(at.y)));
}

// Whether the radius of curvature at the centre is small, by differences of the gradient.
fn is_bent(cell: vec2u) -> bool {
    var gradients: array<vec2f, 3>;
    for (var k = 0u; k < 3u; k++) {
        let at = position_of(cell) + (0.5 + 0.25 * vec2f(f32(k == 1u), f32(k == 2u))) * tile.step;
        let jet = formula_jet(exactly(at.x), exactly(at.y));
        gradients[k] = vec2f(middle(jet.dx), middle(jet.dy));
    }
    extra_evaluations += 3u;
    let steepness = length(gradients[0]);
    let tangent = vec2f(-gradients[0].y, gradients[0].x) / max(steepness, 1.0 / BOUND);
    let change = mat2x2f(gradients[1] - gradients[0], gradients[2] - gradients[0]) * (tangent / (0.25 * tile.step));
    return steepness <= threshold(TEST_CURVATURE) * max(tile.step.x, tile.step.y) * abs(dot(tangent, change));
}

// The tests that look at where one level's segment would lie.
fn misses_level(cell: vec2u, corner: vec4f, level: f32) -> bool {
    var failed = false;
    var ends = vec3f();
    for (var side = 0u; side < 4u; side++) {
        let a = corner[side];
        let b = corner[(side + 1u) % 4u];
        if (a >= level) != (b >= level) {
            let t = (level - a) / (b - a);
            let at = vec2f(vec4f(t, 1.0, 1.0 - t, 0.0)[side], vec4f(0.0, t, 1.0, 1.0 - t)[side]);
            ends += vec3f(at, 1.0);
            if chosen(TEST_EDGE) || chosen(TEST_SECOND_ORDER) {
                let found = value_in(cell, at);
                let toward_b = (found >= level) == (a >= level);
                // One more step of false position moves the crossing by `miss / span` of the rest of the side.
                let miss = abs(found - level);
                let span = abs(found - select(a, b, toward_b));
                failed |= chosen(TEST_EDGE) && miss > threshold(TEST_EDGE) * abs(b - a);
                failed |= chosen(TEST_SECOND_ORDER) && miss * select(t, 1.0 - t, toward_b) > threshold(TEST_SECOND_ORDER) * span;
            }
        }
    }
    if chosen(TEST_MIDPOINT) && ends.z == 2.0 {
        failed |= abs(value_in(cell, 0.5 * ends.xy) - level) > threshold(TEST_MIDPOINT) * (most_of(corner) - least_of(corner));
    }
    return failed;
}

fn fails_tests(cell: vec2u, corner: vec4f, crossed: bool) -> bool {
    var failed = crossed && (chosen(TEST_DEPTH) || (chosen(TEST_CURVATURE) && is_bent(cell)));
    if chosen(TEST_LAPLACIAN) || chosen(TEST_CENTER) || chosen(TEST_CENTER_STRICT) {
        let centre = value_in(cell, vec2f(0.5));
        let below = dot(vec4f(corner < vec4f(centre)), vec4f(1.0));
        let above = dot(vec4f(corner > vec4f(centre)), vec4f(1.0));
        failed |= chosen(TEST_LAPLACIAN) && abs(dot(corner, vec4f(0.25)) - centre) > threshold(TEST_LAPLACIAN) * tile.spacing;
        failed |= chosen(TEST_CENTER) && max(below, above) == 4.0;
        failed |= chosen(TEST_CENTER_STRICT) && max(below, above) >= 3.0;
    }
    if chosen(TEST_MIDPOINT) || chosen(TEST_EDGE) || chosen(TEST_SECOND_ORDER) {
        let end = band_of_value(most_of(corner));
        for (var level = band_of_value(least_of(corner)); level < end && !failed; level++) {
            failed = misses_level(cell, corner, levels[level].high);
        }
    }
    if extra_evaluations > 0u {
        atomicAdd(&counters[COUNT_EVALUATIONS], extra_evaluations);
    }
    return failed;
}
