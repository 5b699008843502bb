// Elementary functions on intervals.
//
// WGSL promises `sin` only to 2^-11 on [-pi, pi] and `atan` to 4096 ulps, so those are series here. A
// monotone function is the hull of its values at the two ends.

fn i_sqrt(a: Interval) -> Interval {
    let inside = restricted(a, 0.0, BOUND);
    let image = loose(sqrt(max(inside.lo, TINY)), sqrt(max(inside.hi, TINY)), 8.0 * ULP, 0.0, inside.flags);
    return Interval(select(image.lo, 0.0, inside.lo <= TINY), image.hi, image.flags);
}

fn i_exp(a: Interval) -> Interval {
    let x = clamp(vec2f(a.lo, a.hi), vec2f(-87.0), vec2f(42.0));
    let ends = exp(x) * (1.0 + vec2f(-ULP, ULP) * (4.0 + 2.0 * abs(x)));
    let image = rounded(ends.x, ends.y, a.flags);
    return Interval(max(image.lo, 0.0), image.hi, image.flags);
}

fn i_ln(a: Interval) -> Interval {
    let inside = restricted(a, 0.0, BOUND);
    return loose(log(max(inside.lo, TINY)), log(max(inside.hi, TINY)), 4.0 * ULP, 4.8e-7, inside.flags | u32(inside.lo < TINY));
}

fn i_log2(a: Interval) -> Interval {
    return i_mul(i_ln(a), nearly(1.44269504089));
}

fn i_log10(a: Interval) -> Interval {
    return i_mul(i_ln(a), nearly(0.434294481903));
}

fn i_pow(a: Interval, b: Interval) -> Interval {
    if b.lo == b.hi && b.lo == floor(b.lo) && abs(b.lo) <= 1024.0 {
        let power = marked(i_power(a, u32(abs(b.lo))), b.flags);
        if b.lo < 0.0 {
            return i_div(exactly(1.0), power);
        }
        return power;
    }
    // A negative base has a power wherever the exponent is whole, so it is void only if none can be.
    if a.lo < 0.0 && (ceil(b.lo) <= b.hi || (b.flags & UNSURE) != 0u) {
        return unknown(a.flags | b.flags);
    }
    return i_exp(i_mul(i_ln(a), b));
}

fn cbrt_at(x: f32) -> Interval {
    let root = i_exp(i_mul(i_ln(exactly(max(abs(x), 1e-36))), nearly(1.0 / 3.0)));
    return i_mul(loose(root.lo, root.hi, 0.0, 2e-12, 0u), exactly(sign(x)));
}

fn i_cbrt(a: Interval) -> Interval {
    return marked(hull(cbrt_at(a.lo), cbrt_at(a.hi)), a.flags);
}

// The sine of two angles given in turns, to 1e-6.
fn sine_of_turns(turns: vec2f) -> vec2f {
    let reduced = turns - round(turns);
    let x = 2.0 * PI * select(reduced, 0.5 * sign(reduced) - reduced, abs(reduced) > vec2f(0.25));
    let s = x * x;
    return x * (1.0 - s * (1.0 / 6.0 - s * (1.0 / 120.0 - s * (1.0 / 5040.0 - s * (1.0 / 362880.0 - s * (1.0 / 39916800.0))))));
}

fn wave(a: Interval, phase: f32) -> Interval {
    let turns = loose(a.lo * (0.5 / PI) + phase, a.hi * (0.5 / PI) + phase, 2.0 * ULP, ULP, a.flags);
    let ends = sine_of_turns(vec2f(turns.lo, turns.hi));
    let lo = select(min(ends.x, ends.y) - 1e-6, -1.0, ceil(turns.lo - 0.75) <= turns.hi - 0.75);
    let hi = select(max(ends.x, ends.y) + 1e-6, 1.0, ceil(turns.lo - 0.25) <= turns.hi - 0.25);
    return Interval(max(lo, -1.0), min(hi, 1.0), turns.flags);
}

fn i_sin(a: Interval) -> Interval {
    return wave(a, 0.0);
}

fn i_cos(a: Interval) -> Interval {
    return wave(a, 0.25);
}

fn i_tan(a: Interval) -> Interval {
    return i_div(i_sin(a), i_cos(a));
}

fn i_atan(a: Interval) -> Interval {
    let size = abs(vec2f(a.lo, a.hi));
    // Two reflections bring the argument below tan(pi / 8).
    let inverted = min(size, 1.0 / max(size, vec2f(1.0)));
    let shifted = inverted > vec2f(0.41421356);
    let x = select(inverted, (inverted - 1.0) / (inverted + 1.0), shifted);
    let s = x * x;
    let series = x * (1.0 - s * (1.0 / 3.0 - s * (0.2 - s * (1.0 / 7.0 - s * (1.0 / 9.0 - s * (1.0 / 11.0 - s * (1.0 / 13.0 - s * (1.0 / 15.0))))))));
    let octant = series + select(vec2f(), vec2f(0.25 * PI), shifted);
    let ends = sign(vec2f(a.lo, a.hi)) * select(octant, 0.5 * PI - octant, size > vec2f(1.0));
    return loose(ends.x, ends.y, 16.0 * ULP, TINY, a.flags);
}

fn i_atan2(y: Interval, x: Interval) -> Interval {
    // Dividing by whichever is further from zero keeps the quotient small.
    if x.lo > mignitude(y) {
        return i_atan(i_div(y, x));
    }
    return i_sub(i_mul(i_sign(y), nearly(0.5 * PI)), i_atan(i_div(x, y)));
}

fn asin_at(x: f32) -> Interval {
    let cosine = i_sqrt(i_max(i_sub(exactly(1.0), i_power(exactly(x), 2u)), exactly(0.0)));
    return i_mul(exactly(2.0), i_atan(i_div(exactly(x), i_add(exactly(1.0), cosine))));
}

fn i_asin(a: Interval) -> Interval {
    let inside = restricted(a, -1.0, 1.0);
    return marked(hull(asin_at(inside.lo), asin_at(inside.hi)), inside.flags);
}

fn i_acos(a: Interval) -> Interval {
    return i_sub(nearly(0.5 * PI), i_asin(a));
}

fn i_sinh(a: Interval) -> Interval {
    return i_mul(exactly(0.5), i_sub(i_exp(a), i_exp(i_neg(a))));
}

fn i_cosh(a: Interval) -> Interval {
    return i_sqrt(i_add(i_power(i_sinh(a), 2u), exactly(1.0)));
}

fn i_tanh(a: Interval) -> Interval {
    let twice = Interval(clamp(2.0 * a.lo, -40.0, 40.0), clamp(2.0 * a.hi, -40.0, 40.0), a.flags);
    return i_sub(exactly(1.0), i_div(exactly(2.0), i_add(i_exp(twice), exactly(1.0))));
}

fn asinh_at(x: f32) -> Interval {
    let size = exactly(abs(x));
    return i_mul(exactly(sign(x)), i_ln(i_add(size, i_sqrt(i_add(i_power(size, 2u), exactly(1.0))))));
}

fn i_asinh(a: Interval) -> Interval {
    return marked(hull(asinh_at(a.lo), asinh_at(a.hi)), a.flags);
}

fn i_acosh(a: Interval) -> Interval {
    let x = restricted(a, 1.0, BOUND);
    return i_ln(i_add(x, i_sqrt(i_sub(i_power(x, 2u), exactly(1.0)))));
}

fn i_atanh(a: Interval) -> Interval {
    let x = restricted(a, -1.0, 1.0);
    return i_mul(exactly(0.5), i_sub(i_ln(i_add(exactly(1.0), x)), i_ln(i_sub(exactly(1.0), x))));
}

// Abramowitz and Stegun 7.1.26, which is good to 1.5e-7.
fn i_erf(a: Interval) -> Interval {
    let x = min(abs(vec2f(a.lo, a.hi)), vec2f(6.0));
    let t = 1.0 / (1.0 + 0.3275911 * x);
    let tail = t * (0.254829592 + t * (-0.284496736 + t * (1.421413741 + t * (-1.453152027 + t * 1.061405429)))) * exp(-x * x);
    let ends = sign(vec2f(a.lo, a.hi)) * (1.0 - tail);
    return loose(ends.x, ends.y, 0.0, 3e-6, a.flags);
}

// For positive x: Stirling's series at x + 6, brought back by the recurrence.
fn gamma_at(x: f32) -> Interval {
    let near = clamp(x, 1e-12, 21.0);
    let w = near + 6.0;
    let rising = near * (near + 1.0) * (near + 2.0) * (near + 3.0) * (near + 4.0) * (near + 5.0);
    let value = exp((w - 0.5) * log(w) - w + 0.918938533205 + (1.0 / 12.0 - 1.0 / (360.0 * w * w)) / w) / rising;
    return loose(value, value, 5e-6 * w, 0.0, u32(near != x));
}

fn positive_gamma(a: Interval) -> Interval {
    return marked(hull(hull(gamma_at(a.lo), gamma_at(a.hi)), gamma_at(clamp(1.46163214, a.lo, a.hi))), a.flags);
}

fn i_gamma(a: Interval) -> Interval {
    if a.lo > 0.0 {
        return positive_gamma(a);
    }
    return i_div(nearly(PI), i_mul(i_sin(i_mul(a, nearly(PI))), positive_gamma(i_sub(exactly(1.0), a))));
}

fn positive_digamma(a: Interval) -> Interval {
    let x = clamp(vec2f(a.lo, a.hi), vec2f(1e-12), vec2f(1e9));
    let w = x + 4.0;
    let ends = log(w) - 0.5 / w - (1.0 / 12.0 - 1.0 / (120.0 * w * w)) / (w * w) - 1.0 / x - 1.0 / (x + 1.0) - 1.0 / (x + 2.0) - 1.0 / (x + 3.0);
    return loose(ends.x, ends.y, 16.0 * ULP, 1e-5, a.flags | u32(any(x != vec2f(a.lo, a.hi))));
}

fn i_digamma(a: Interval) -> Interval {
    if a.lo > 0.0 {
        return positive_digamma(a);
    }
    let angle = i_mul(a, nearly(PI));
    return i_sub(positive_digamma(i_sub(exactly(1.0), a)), i_mul(nearly(PI), i_div(i_cos(angle), i_sin(angle))));
}
