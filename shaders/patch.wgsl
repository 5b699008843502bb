// Bounds a smooth grid. A patch in Bernstein form lies within the range of its coefficients, and
// de Casteljau's algorithm gives those of any part of it.
//
// NET_SIDE, the coefficients each way, is written by src/extract/gpu/refine/field.rs.

// For each root: one of PATCH_*, a base value, and the coefficients less that, column by column.
@group(0) @binding(3) var<storage, read> nets: array<f32>;

const HAS_TIGHT_BOUNDS = true;
// A patch with a missing corner has no better bounds in any part.
const DEEPEST_ROUGH = 0u;
const NET_WORDS = 2u + NET_SIDE * NET_SIDE;
// As a share of the greatest coefficient. For each degree, four cuts round by 2.5 ulps each, and
// two of them are misplaced by 3 ulps, on slopes of up to twice that coefficient.
const NET_ERROR = 24.0 * f32(NET_SIDE) * ULP;

// The coefficients of the value and of its two slopes, along one line.
alias Curves = array<vec3f, NET_SIDE>;

fn coefficient(net: u32, column: u32, row: u32) -> f32 {
    return nets[net + 2u + column * NET_SIDE + row];
}

// The slopes are raised back to the patch's own degree.
fn with_slopes(net: u32, column: u32, row: u32) -> vec3f {
    let at = vec2u(column, row);
    let before = max(at, vec2u(1u)) - 1u;
    let after = min(at + 1u, vec2u(NET_SIDE - 1u));
    let own = coefficient(net, column, row);
    let earlier = vec2f(coefficient(net, before.x, row), coefficient(net, column, before.y));
    let later = vec2f(coefficient(net, after.x, row), coefficient(net, column, after.y));
    return vec3f(own, vec2f(NET_SIDE - 1u - at) * (later - own) + vec2f(at) * (own - earlier));
}

fn part_between(whole: Curves, lo: f32, hi: f32) -> Curves {
    var part = whole;
    for (var first = 1u; first < NET_SIDE; first++) {
        for (var k = NET_SIDE - 1u; k >= first; k--) {
            part[k] = part[k - 1u] + hi * (part[k] - part[k - 1u]);
        }
    }
    let share = lo / max(hi, SMALLEST);
    for (var last = NET_SIDE - 1u; last > 0u; last--) {
        for (var k = 0u; k < last; k++) {
            part[k] += share * (part[k + 1u] - part[k]);
        }
    }
    return part;
}

fn jet_over(box: Box) -> Jet {
    let net = box.root * NET_WORDS;
    if nets[net] != PATCH_WHOLE {
        let nothing = unknown(select(0u, VOID, nets[net] == PATCH_EMPTY));
        return Jet(nothing, nothing, nothing);
    }

    var size = vec3f();
    var rows = array<Curves, NET_SIDE>();
    for (var column = 0u; column < NET_SIDE; column++) {
        var curves = Curves();
        for (var row = 0u; row < NET_SIDE; row++) {
            curves[row] = with_slopes(net, column, row);
            size = max(size, abs(curves[row]));
        }
        curves = part_between(curves, box.lo.y, box.hi.y);
        for (var row = 0u; row < NET_SIDE; row++) {
            rows[row][column] = curves[row];
        }
    }
    var lo = vec3f(BOUND);
    var hi = vec3f(-BOUND);
    for (var row = 0u; row < NET_SIDE; row++) {
        var curves = part_between(rows[row], box.lo.x, box.hi.x);
        for (var column = 0u; column < NET_SIDE; column++) {
            lo = min(lo, curves[column]);
            hi = max(hi, curves[column]);
        }
    }

    // The slopes also have the errors of the values that they are differences of.
    let error = NET_ERROR * (size + vec3f(0.0, size.xx)) + TINY;
    lo -= error;
    hi += error;
    let value = i_add(nearly(nets[net + 1u]), Interval(lo.x, hi.x, 0u));
    return Jet(value, Interval(lo.y, hi.y, 0u), Interval(lo.z, hi.z, 0u));
}
