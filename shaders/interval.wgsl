// Interval arithmetic in f32, widened by the errors that WGSL allows each operation.
//
// Nothing here produces an infinity or NaN. Where a function may be undefined, jump or overflow, the result
// is marked UNSURE and its cell goes to the CPU.

struct Interval {
    lo: f32,
    hi: f32,
    flags: u32,
}

const UNSURE = 1u;
// Undefined throughout.
const VOID = 2u;
// The product of two bounds still fits in an f32.
const BOUND = 1e18;
const ULP = 1.2e-7;
// Covers results flushed to zero.
const TINY = 1e-37;
const PI = 3.14159265359;

fn loose(lo: f32, hi: f32, relative: f32, absolute: f32, flags: u32) -> Interval {
    let ends = vec2f(lo, hi) + vec2f(-1.0, 1.0) * (abs(vec2f(lo, hi)) * relative + absolute);
    let held = clamp(ends, vec2f(-BOUND), vec2f(BOUND));
    return Interval(held.x, held.y, flags | u32(any(held != ends)));
}

// Allows for one rounding in either direction, and for the widening's own.
fn rounded(lo: f32, hi: f32, flags: u32) -> Interval {
    return loose(lo, hi, 2.0 * ULP, TINY, flags);
}

fn exactly(value: f32) -> Interval {
    return Interval(value, value, 0u);
}

// A number that was rounded to f32.
fn nearly(value: f32) -> Interval {
    let held = clamp(value, -2.0 * BOUND, 2.0 * BOUND);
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

fn middle(a: Interval) -> f32 {
    return 0.5 * (a.lo + a.hi);
}

fn magnitude(a: Interval) -> f32 {
    return max(abs(a.lo), abs(a.hi));
}

fn mignitude(a: Interval) -> f32 {
    return max(max(a.lo, -a.hi), 0.0);
}

// The part of `a` inside a function's domain.
fn restricted(a: Interval, lo: f32, hi: f32) -> Interval {
    let outside = (a.hi < lo || a.lo > hi) && (a.flags & UNSURE) == 0u;
    let flags = select(u32(a.lo < lo || a.hi > hi), VOID, outside);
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
    let p = vec4f(a.lo, a.lo, a.hi, a.hi) * vec4f(b.lo, b.hi, b.lo, b.hi);
    return rounded(min(min(p.x, p.y), min(p.z, p.w)), max(max(p.x, p.y), max(p.z, p.w)), a.flags | b.flags);
}

fn i_div(a: Interval, b: Interval) -> Interval {
    if mignitude(b) < 1.0 / BOUND {
        return unknown(a.flags | b.flags);
    }
    return i_mul(a, loose(1.0 / b.hi, 1.0 / b.lo, 4.0 * ULP, 0.0, b.flags));
}

fn i_min(a: Interval, b: Interval) -> Interval {
    return Interval(min(a.lo, b.lo), min(a.hi, b.hi), a.flags | b.flags);
}

fn i_max(a: Interval, b: Interval) -> Interval {
    return Interval(max(a.lo, b.lo), max(a.hi, b.hi), a.flags | b.flags);
}

// A whole power, by squaring. Each end is raised on its own, as `pow` is undefined for a negative base.
fn i_power(a: Interval, exponent: u32) -> Interval {
    let even = exponent % 2u == 0u;
    var base = select(vec2f(a.lo, a.hi), vec2f(mignitude(a), magnitude(a)), even);
    var ends = vec2f(1.0);
    for (var rest = exponent; rest != 0u; rest /= 2u) {
        ends = clamp(ends * select(vec2f(1.0), base, rest % 2u == 1u), vec2f(-2.0 * BOUND), vec2f(2.0 * BOUND));
        base = min(base * base, vec2f(2.0 * BOUND));
    }
    let image = loose(ends.x, ends.y, f32(exponent + 1u) * ULP, TINY, a.flags);
    return Interval(select(image.lo, max(image.lo, 0.0), even), image.hi, image.flags);
}

// A function that is constant between its jumps, given its values at the ends.
fn stepped(lo: f32, hi: f32, flags: u32) -> Interval {
    return Interval(lo, hi, flags | u32(lo != hi));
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
