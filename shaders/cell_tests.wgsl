// The published tests for a troublesome cell, which `CellTest` describes.
//
// CHOSEN_TESTS has a bit for each that was chosen, and the compiler drops the rest. They only pick
// cells for the CPU, which applies them again in f64.

// The gradient is differenced over this share of a cell: far enough to stand out from f32's
// rounding, and still inside the cell.
const DIFFERENCE_SHARE = 0.25;

var<private> extra_evaluations: u32;

fn is_chosen(test: u32) -> bool {
    return ((CHOSEN_TESTS >> test) & 1u) != 0u;
}

fn threshold(test: u32) -> f32 {
    return tile.thresholds[test / 4u][test % 4u];
}

// Whether a test is chosen, and `found` is above its threshold in units of `unit`.
fn exceeds(test: u32, found: f32, unit: f32) -> bool {
    return is_chosen(test) && found > threshold(test) * unit;
}

fn value_in(cell: vec2u, fractions: vec2f) -> f32 {
    let position = position_of(cell) + fractions * tile.step;
    extra_evaluations++;
    return middle(formula(exactly(position.x), exactly(position.y)));
}

// Whether the radius of curvature at the centre is small, by differences of the gradient.
fn is_bent(cell: vec2u) -> bool {
    // At the centre, to its right and above it. In a loop, the formula is inlined only once.
    var gradients: array<vec2f, 3>;
    for (var k = 0u; k < 3u; k++) {
        let offset = DIFFERENCE_SHARE * vec2f(f32(k == 1u), f32(k == 2u));
        let position = position_of(cell) + (0.5 + offset) * tile.step;
        let jet = formula_jet(exactly(position.x), exactly(position.y));
        gradients[k] = vec2f(middle(jet.dx), middle(jet.dy));
    }
    extra_evaluations += 3u;

    let steepness = length(gradients[0]);
    let tangent = vec2f(-gradients[0].y, gradients[0].x) / max(steepness, 1.0 / BOUND);
    let differences = mat2x2f(gradients[1] - gradients[0], gradients[2] - gradients[0]);
    let change_along_tangent = differences * (tangent / (DIFFERENCE_SHARE * tile.step));
    let least_radius = threshold(TEST_CURVATURE) * max(tile.step.x, tile.step.y);
    return steepness <= least_radius * abs(dot(tangent, change_along_tangent));
}

// The tests that compare the centre with the corners.
fn fails_at_centre(cell: vec2u, corners: vec4f) -> bool {
    let centre = value_in(cell, vec2f(0.5));
    let mean = dot(corners, vec4f(1.0 / 4.0));
    let below = dot(vec4u(corners < vec4f(centre)), vec4u(1u));
    let above = dot(vec4u(corners > vec4f(centre)), vec4u(1u));
    let on_one_side = max(below, above);
    return exceeds(TEST_LAPLACIAN, abs(mean - centre), tile.spacing)
        || (is_chosen(TEST_CENTER) && on_one_side == 4u)
        || (is_chosen(TEST_CENTER_STRICT) && on_one_side >= 3u);
}

// The point `t` of the way along a side, counter-clockwise, as fractions of the cell.
fn along_side(side: u32, t: f32) -> vec2f {
    return vec2f(vec4f(t, 1.0, 1.0 - t, 0.0)[side], vec4f(0.0, t, 1.0, 1.0 - t)[side]);
}

// The tests of one crossing, which is `t` of the way from `start` to `end`, where the formula
// gives `found`.
fn misses_crossing(level: f32, start: f32, end: f32, t: f32, found: f32) -> bool {
    let miss = abs(found - level);
    // One more step of false position moves the crossing by `miss / span` of the rest of the side.
    let is_toward_end = (found >= level) == (start >= level);
    let span = abs(found - select(start, end, is_toward_end));
    let rest = select(t, 1.0 - t, is_toward_end);
    return exceeds(TEST_EDGE, miss, abs(end - start))
        || exceeds(TEST_SECOND_ORDER, miss * rest, span);
}

// The tests that look at where one level's segment would lie.
fn misses_level(cell: vec2u, corners: vec4f, level: f32) -> bool {
    var failed = false;
    var crossings = 0u;
    var sum = vec2f();
    for (var side = 0u; side < 4u; side++) {
        let start = corners[side];
        let end = corners[(side + 1u) % 4u];
        if (start >= level) != (end >= level) {
            let t = (level - start) / (end - start);
            let point = along_side(side, t);
            crossings++;
            sum += point;
            if is_chosen(TEST_EDGE) || is_chosen(TEST_SECOND_ORDER) {
                failed |= misses_crossing(level, start, end, t, value_in(cell, point));
            }
        }
    }
    if is_chosen(TEST_MIDPOINT) && crossings == 2u {
        let miss = abs(value_in(cell, 0.5 * sum) - level);
        failed |= exceeds(TEST_MIDPOINT, miss, most_of(corners) - least_of(corners));
    }
    return failed;
}

fn fails_tests(cell: vec2u, corners: vec4f, is_crossed: bool) -> bool {
    var failed = is_crossed && is_chosen(TEST_DEPTH);
    if is_chosen(TEST_CURVATURE) && is_crossed && !failed {
        failed = is_bent(cell);
    }
    if is_chosen(TEST_LAPLACIAN) || is_chosen(TEST_CENTER) || is_chosen(TEST_CENTER_STRICT) {
        failed |= fails_at_centre(cell, corners);
    }
    if is_chosen(TEST_MIDPOINT) || is_chosen(TEST_EDGE) || is_chosen(TEST_SECOND_ORDER) {
        let end = band_of_value(most_of(corners));
        for (var level = band_of_value(least_of(corners)); level < end && !failed; level++) {
            failed = misses_level(cell, corners, levels[level].high);
        }
    }
    if extra_evaluations > 0u {
        atomicAdd(&counters[COUNT_EVALUATIONS], extra_evaluations);
    }
    return failed;
}
