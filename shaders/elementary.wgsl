// Elementary functions on intervals.
//
// WGSL promises `sin` only to 2^-11 on [-pi, pi] and `atan` to 4096 ulps, so those are series here.
// A monotone function is the hull of its values at the two ends.

const PI = 3.14159265359;
const LOG2_E = 1.44269504089;
const LOG10_E = 0.434294481903;
const TAN_PI_OVER_8 = 0.41421356;

// WGSL allows `sqrt` the errors of `inverseSqrt` and a division, 4.5 ulps in all.
const SQRT_ERROR = 8.0 * ULP;
// It allows `log` 3 ulps, or 2^-21 near 1.
const LOG_ERROR = 4.0 * ULP;
const LOG_ERROR_NEAR_ONE = 4.8e-7;
// `exp` of the first is below TINY, and of the second above BOUND.
const LEAST_EXPONENT = -87.0;
const MOST_EXPONENT = 42.0;
// The error of a power by squaring grows with the exponent, so greater ones go by logarithms.
const MOST_SQUARED_EXPONENT = 1024.0;
// The least number whose cube root is taken, and twice that root, which covers all below it.
const LEAST_CUBE = 1e-36;
const CUBE_ROOT_ERROR = 2e-12;
// The errors of the series, with their rounding.
const SINE_ERROR = 1e-6;
const ATAN_ERROR = 16.0 * ULP;
// Beyond half of this, tanh is 1 in f32. Its exponential is still within BOUND.
const TANH_SATURATION = 40.0;

fn i_sqrt(a: Interval) -> Interval {
    let inside = restricted(a, 0.0, BOUND);
    let roots = sqrt(max(ends_of(inside), vec2f(TINY)));
    let image = widened(roots.x, roots.y, SQRT_ERROR, 0.0, inside.flags);
    return Interval(select(image.lo, 0.0, inside.lo <= TINY), image.hi, image.flags);
}

fn i_exp(a: Interval) -> Interval {
    let x = clamp(ends_of(a), vec2f(LEAST_EXPONENT), vec2f(MOST_EXPONENT));
    // WGSL allows 3 + 2|x| ulps. One more is for the product.
    let ulps = 4.0 + 2.0 * abs(x);
    let ends = exp(x) * (1.0 + vec2f(-ULP, ULP) * ulps);
    let image = rounded(ends.x, ends.y, a.flags);
    return Interval(max(image.lo, 0.0), image.hi, image.flags);
}

fn i_ln(a: Interval) -> Interval {
    let inside = restricted(a, 0.0, BOUND);
    let ends = log(max(ends_of(inside), vec2f(TINY)));
    let flags = inside.flags | unsure_if(inside.lo < TINY);
    return widened(ends.x, ends.y, LOG_ERROR, LOG_ERROR_NEAR_ONE, flags);
}

fn i_log2(a: Interval) -> Interval {
    return i_mul(i_ln(a), nearly(LOG2_E));
}

fn i_log10(a: Interval) -> Interval {
    return i_mul(i_ln(a), nearly(LOG10_E));
}

fn i_pow(base: Interval, exponent: Interval) -> Interval {
    let is_whole = exponent.lo == exponent.hi && exponent.lo == floor(exponent.lo);
    if is_whole && abs(exponent.lo) <= MOST_SQUARED_EXPONENT {
        let power = marked(i_power(base, u32(abs(exponent.lo))), exponent.flags);
        if exponent.lo < 0.0 {
            return i_div(exactly(1.0), power);
        }
        return power;
    }
    // A negative base has a power wherever the exponent is whole, so it is void only if none is.
    let may_be_whole = ceil(exponent.lo) <= exponent.hi || (exponent.flags & UNSURE) != 0u;
    if base.lo < 0.0 && may_be_whole {
        return unknown(base.flags | exponent.flags);
    }
    return i_exp(i_mul(i_ln(base), exponent));
}

fn cbrt_at(x: f32) -> Interval {
    let size = exactly(max(abs(x), LEAST_CUBE));
    let root = i_exp(i_mul(i_ln(size), nearly(1.0 / 3.0)));
    return i_mul(widened(root.lo, root.hi, 0.0, CUBE_ROOT_ERROR, 0u), exactly(sign(x)));
}

fn i_cbrt(a: Interval) -> Interval {
    return marked(hull(cbrt_at(a.lo), cbrt_at(a.hi)), a.flags);
}

// Where a sine has its crest and its trough, in turns.
const CREST = 0.25;
const TROUGH = 0.75;

// The sines of two angles given in turns, by Taylor's series.
fn sine_of_turns(turns: vec2f) -> vec2f {
    let reduced = turns - round(turns);
    let mirrored = 0.5 * sign(reduced) - reduced;
    let x = 2.0 * PI * select(reduced, mirrored, abs(reduced) > vec2f(CREST));
    let square = x * x;
    var series = 1.0 / 362880.0 - square * (1.0 / 39916800.0);
    series = 1.0 / 5040.0 - square * series;
    series = 1.0 / 120.0 - square * series;
    series = 1.0 / 6.0 - square * series;
    return x * (1.0 - square * series);
}

// Whether some angle in `turns` is a whole number of turns from `phase`.
fn passes_phase(turns: Interval, phase: f32) -> bool {
    return ceil(turns.lo - phase) <= turns.hi - phase;
}

// The sine of an angle in radians, advanced by `phase` turns.
fn wave(a: Interval, phase: f32) -> Interval {
    let angles = ends_of(a) * (0.5 / PI) + phase;
    let turns = widened(angles.x, angles.y, 2.0 * ULP, ULP, a.flags);
    let ends = sine_of_turns(ends_of(turns));
    let lo = select(min(ends.x, ends.y) - SINE_ERROR, -1.0, passes_phase(turns, TROUGH));
    let hi = select(max(ends.x, ends.y) + SINE_ERROR, 1.0, passes_phase(turns, CREST));
    return Interval(max(lo, -1.0), min(hi, 1.0), turns.flags);
}

fn i_sin(a: Interval) -> Interval {
    return wave(a, 0.0);
}

fn i_cos(a: Interval) -> Interval {
    return wave(a, CREST);
}

fn i_tan(a: Interval) -> Interval {
    return i_div(i_sin(a), i_cos(a));
}

// Taylor's series, for arguments up to tan(pi / 8).
fn small_atan(x: vec2f) -> vec2f {
    let square = x * x;
    var series = 1.0 / 13.0 - square * (1.0 / 15.0);
    series = 1.0 / 11.0 - square * series;
    series = 1.0 / 9.0 - square * series;
    series = 1.0 / 7.0 - square * series;
    series = 1.0 / 5.0 - square * series;
    series = 1.0 / 3.0 - square * series;
    return x * (1.0 - square * series);
}

fn i_atan(a: Interval) -> Interval {
    let size = abs(ends_of(a));
    // Two reflections bring the argument within the series' reach.
    let up_to_one = min(size, 1.0 / max(size, vec2f(1.0)));
    let is_shifted = up_to_one > vec2f(TAN_PI_OVER_8);
    let reduced = select(up_to_one, (up_to_one - 1.0) / (up_to_one + 1.0), is_shifted);
    let in_octant = small_atan(reduced) + select(vec2f(), vec2f(PI / 4.0), is_shifted);
    let in_quadrant = select(in_octant, PI / 2.0 - in_octant, size > vec2f(1.0));
    let ends = sign(ends_of(a)) * in_quadrant;
    return widened(ends.x, ends.y, ATAN_ERROR, TINY, a.flags);
}

fn i_atan2(y: Interval, x: Interval) -> Interval {
    // Dividing by whichever is further from zero keeps the quotient small.
    if x.lo > mignitude(y) {
        return i_atan(i_div(y, x));
    }
    let right_angle = i_mul(i_sign(y), nearly(PI / 2.0));
    return i_sub(right_angle, i_atan(i_div(x, y)));
}

// By the half angle, whose tangent stays finite.
fn asin_at(x: f32) -> Interval {
    let cosine_squared = i_sub(exactly(1.0), i_power(exactly(x), 2u));
    let cosine = i_sqrt(i_max(cosine_squared, exactly(0.0)));
    let half_angle = i_atan(i_div(exactly(x), i_add(exactly(1.0), cosine)));
    return i_mul(exactly(2.0), half_angle);
}

fn i_asin(a: Interval) -> Interval {
    let inside = restricted(a, -1.0, 1.0);
    return marked(hull(asin_at(inside.lo), asin_at(inside.hi)), inside.flags);
}

fn i_acos(a: Interval) -> Interval {
    return i_sub(nearly(PI / 2.0), i_asin(a));
}

fn i_sinh(a: Interval) -> Interval {
    return i_mul(exactly(0.5), i_sub(i_exp(a), i_exp(i_neg(a))));
}

// The square root of a^2 + 1.
fn hypot_with_one(a: Interval) -> Interval {
    return i_sqrt(i_add(i_power(a, 2u), exactly(1.0)));
}

fn i_cosh(a: Interval) -> Interval {
    return hypot_with_one(i_sinh(a));
}

// The argument occurs once in this form, so the bounds are tight.
fn i_tanh(a: Interval) -> Interval {
    let twice = clamp(2.0 * ends_of(a), vec2f(-TANH_SATURATION), vec2f(TANH_SATURATION));
    let growth = i_exp(Interval(twice.x, twice.y, a.flags));
    return i_sub(exactly(1.0), i_div(exactly(2.0), i_add(growth, exactly(1.0))));
}

fn asinh_at(x: f32) -> Interval {
    let size = exactly(abs(x));
    return i_mul(exactly(sign(x)), i_ln(i_add(size, hypot_with_one(size))));
}

fn i_asinh(a: Interval) -> Interval {
    return marked(hull(asinh_at(a.lo), asinh_at(a.hi)), a.flags);
}

fn i_acosh(a: Interval) -> Interval {
    let x = restricted(a, 1.0, BOUND);
    let root = i_sqrt(i_sub(i_power(x, 2u), exactly(1.0)));
    return i_ln(i_add(x, root));
}

fn i_atanh(a: Interval) -> Interval {
    let x = restricted(a, -1.0, 1.0);
    let twice = i_sub(i_ln(i_add(exactly(1.0), x)), i_ln(i_sub(exactly(1.0), x)));
    return i_mul(exactly(0.5), twice);
}
