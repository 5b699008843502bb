// Interval arithmetic in f32, widened by the errors that WGSL allows each operation.
//
// Nothing here produces an infinity or NaN: ends stay within BOUND. Where a function may be
// undefined, jump or overflow, the result is marked UNSURE and its cell goes to the CPU.
//
// A compiled formula calls the functions whose names start with `i_`.

struct Interval {
    lo: f32,
    hi: f32,
    flags: u32,
}

// It may be undefined, jump or overflow somewhere.
const UNSURE = 1u;
// It is undefined throughout.
const VOID = 2u;

// The relative step between f32s, rounded up.
const ULP = 1.2e-7;
// Covers results that were flushed to zero.
const TINY = 1e-37;
// Clamping to this prevents overflow, and still leaves a value that `widened` will mark.
const PAST_BOUND = 2.0 * BOUND;
// WGSL allows a quotient 2.5 ulps. The rest is for the widening's own rounding.
const DIVISION_ERROR = 4.0 * ULP;

fn unsure_if(condition: bool) -> u32 {
    return select(0u, UNSURE, condition);
}

// Moves each end outward by a share of itself, and by a fixed amount.
fn widened(lo: f32, hi: f32, relative: f32, absolute: f32, flags: u32) -> Interval {
    let ends = vec2f(lo, hi) + vec2f(-1.0, 1.0) * (abs(vec2f(lo, hi)) * relative + absolute);
    let held = clamp(ends, vec2f(-BOUND), vec2f(BOUND));
    return Interval(held.x, held.y, flags | unsure_if(any(held != ends)));
}

// Allows for one rounding in either direction, and for the widening's own.
fn rounded(lo: f32, hi: f32, flags: u32) -> Interval {
    return widened(lo, hi, 2.0 * ULP, TINY, flags);
}

fn exactly(value: f32) -> Interval {
    return Interval(value, value, 0u);
}

// A number that was rounded to f32.
fn nearly(value: f32) -> Interval {
    let held = clamp(value, -PAST_BOUND, PAST_BOUND);
    return rounded(held, held, 0u);
}

fn unknown(flags: u32) -> Interval {
    return Interval(-BOUND, BOUND, flags | UNSURE);
}

fn marked(a: Interval, flags: u32) -> Interval {
    return Interval(a.lo, a.hi, a.flags | flags);
}

fn hull(a: Interval, b: Interval) -> Interval {
    return Interval(min(a.lo, b.lo), max(a.hi, b.hi), a.flags | b.flags);
}

fn ends_of(a: Interval) -> vec2f {
    return vec2f(a.lo, a.hi);
}

fn width_of(a: Interval) -> f32 {
    return a.hi - a.lo;
}

fn middle(a: Interval) -> f32 {
    return 0.5 * (a.lo + a.hi);
}

// The greatest distance from zero.
fn magnitude(a: Interval) -> f32 {
    return max(abs(a.lo), abs(a.hi));
}

// The least distance from zero.
fn mignitude(a: Interval) -> f32 {
    return max(max(a.lo, -a.hi), 0.0);
}

// The part of `a` inside a function's domain.
fn restricted(a: Interval, lo: f32, hi: f32) -> Interval {
    let is_outside = (a.hi < lo || a.lo > hi) && (a.flags & UNSURE) == 0u;
    let flags = select(unsure_if(a.lo < lo || a.hi > hi), VOID, is_outside);
    return Interval(clamp(a.lo, lo, hi), clamp(a.hi, lo, hi), a.flags | flags);
}

fn i_neg(a: Interval) -> Interval {
    return Interval(-a.hi, -a.lo, a.flags);
}

fn i_abs(a: Interval) -> Interval {
    return Interval(mignitude(a), magnitude(a), a.flags);
}

fn i_add(a: Interval, b: Interval) -> Interval {
    return rounded(a.lo + b.lo, a.hi + b.hi, a.flags | b.flags);
}

fn i_sub(a: Interval, b: Interval) -> Interval {
    return i_add(a, i_neg(b));
}

fn i_mul(a: Interval, b: Interval) -> Interval {
    let products = vec4f(a.lo, a.lo, a.hi, a.hi) * vec4f(b.lo, b.hi, b.lo, b.hi);
    let lesser = min(products.xy, products.zw);
    let greater = max(products.xy, products.zw);
    return rounded(min(lesser.x, lesser.y), max(greater.x, greater.y), a.flags | b.flags);
}

fn i_div(a: Interval, b: Interval) -> Interval {
    if mignitude(b) < 1.0 / BOUND {
        return unknown(a.flags | b.flags);
    }
    let reciprocal = widened(1.0 / b.hi, 1.0 / b.lo, DIVISION_ERROR, 0.0, b.flags);
    return i_mul(a, reciprocal);
}

fn i_min(a: Interval, b: Interval) -> Interval {
    return Interval(min(a.lo, b.lo), min(a.hi, b.hi), a.flags | b.flags);
}

fn i_max(a: Interval, b: Interval) -> Interval {
    return Interval(max(a.lo, b.lo), max(a.hi, b.hi), a.flags | b.flags);
}

// A whole power, by squaring. Each end is raised by products, since `pow` is undefined for a
// negative base.
fn i_power(a: Interval, exponent: u32) -> Interval {
    let is_even = exponent % 2u == 0u;
    var base = select(ends_of(a), vec2f(mignitude(a), magnitude(a)), is_even);
    var ends = vec2f(1.0);
    for (var rest = exponent; rest != 0u; rest /= 2u) {
        let factor = select(vec2f(1.0), base, rest % 2u == 1u);
        ends = clamp(ends * factor, vec2f(-PAST_BOUND), vec2f(PAST_BOUND));
        base = min(base * base, vec2f(PAST_BOUND));
    }
    let image = widened(ends.x, ends.y, f32(exponent + 1u) * ULP, TINY, a.flags);
    return Interval(select(image.lo, max(image.lo, 0.0), is_even), image.hi, image.flags);
}

// A function that is constant between its jumps, given its values at the ends.
fn stepped(lo: f32, hi: f32, flags: u32) -> Interval {
    return Interval(lo, hi, flags | unsure_if(lo != hi));
}

fn i_sign(a: Interval) -> Interval {
    return stepped(sign(a.lo), sign(a.hi), a.flags);
}

fn i_floor(a: Interval) -> Interval {
    return stepped(floor(a.lo), floor(a.hi), a.flags);
}

fn i_ceil(a: Interval) -> Interval {
    return stepped(ceil(a.lo), ceil(a.hi), a.flags);
}

// The built-in `round` takes halves to even numbers. Widening makes a half unsure instead.
fn i_round(a: Interval) -> Interval {
    return i_floor(i_add(a, exactly(0.5)));
}

fn i_less(a: Interval, b: Interval) -> Interval {
    return stepped(f32(a.hi < b.lo), f32(a.lo < b.hi), a.flags | b.flags);
}

fn i_lessorequal(a: Interval, b: Interval) -> Interval {
    return stepped(f32(a.hi <= b.lo), f32(a.lo <= b.hi), a.flags | b.flags);
}

fn i_select(condition: Interval, a: Interval, b: Interval) -> Interval {
    if mignitude(condition) > 0.0 {
        return marked(a, condition.flags);
    }
    if magnitude(condition) == 0.0 {
        return marked(b, condition.flags);
    }
    let either = hull(a, b);
    return Interval(either.lo, either.hi, UNSURE | (condition.flags & VOID));
}

// Margins are compared only with each other and with zero, so -BOUND can stand for the least one.
fn i_margin(a: Interval) -> Interval {
    if (a.flags & VOID) != 0u {
        return exactly(-BOUND);
    }
    if a.flags != 0u {
        return unknown(0u);
    }
    return a;
}
