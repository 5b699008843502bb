// Special functions on intervals: the error function, gamma, digamma and sinc.

// Beyond this, erf is 1 in f32.
const ERF_SATURATION = 6.0;
// The approximation is good to 1.5e-7. The rest is for rounding, and for WGSL's `exp`.
const ERF_ERROR = 3e-6;

// Nearer to the pole at zero than this, gamma and digamma are left to the CPU.
const NEAREST_TO_POLE = 1e-12;
// Gamma of this is above BOUND.
const MOST_GAMMA_ARGUMENT = 21.0;
// Where gamma is least, among positive numbers.
const GAMMA_MINIMUM_AT = 1.46163214;
const HALF_LN_TAU = 0.918938533205;
// For each unit of the shifted argument, since the exponent and its rounding grow with that.
const GAMMA_ERROR = 5e-6;

// Its square is BOUND.
const MOST_DIGAMMA_ARGUMENT = 1e9;
const DIGAMMA_RELATIVE_ERROR = 16.0 * ULP;
// Covers the series' next term, and the cancellation near digamma's zero.
const DIGAMMA_ABSOLUTE_ERROR = 1e-5;

// Sinc falls from zero to here, and its slope from as far on the other side.
const SINC_FALLS_TO = 2.0;
// The terms left out of the series are below 2e-8. The rest is for rounding.
const SINC_ERROR = 2e-6;

// Abramowitz and Stegun, 7.1.26.
fn i_erf(a: Interval) -> Interval {
    let x = min(abs(ends_of(a)), vec2f(ERF_SATURATION));
    let t = 1.0 / (1.0 + 0.3275911 * x);
    var polynomial = -1.453152027 + t * 1.061405429;
    polynomial = 1.421413741 + t * polynomial;
    polynomial = -0.284496736 + t * polynomial;
    polynomial = 0.254829592 + t * polynomial;
    let tail = t * polynomial * exp(-x * x);
    let ends = sign(ends_of(a)) * (1.0 - tail);
    return widened(ends.x, ends.y, 0.0, ERF_ERROR, a.flags);
}

// For a positive argument: Stirling's series six further on, brought back by the recurrence.
fn gamma_at(argument: f32) -> Interval {
    let x = clamp(argument, NEAREST_TO_POLE, MOST_GAMMA_ARGUMENT);
    let shifted = x + 6.0;
    let correction = (1.0 / 12.0 - 1.0 / (360.0 * shifted * shifted)) / shifted;
    let logarithm = (shifted - 0.5) * log(shifted) - shifted + HALF_LN_TAU + correction;
    let recurrence = x * (x + 1.0) * (x + 2.0) * (x + 3.0) * (x + 4.0) * (x + 5.0);
    let value = exp(logarithm) / recurrence;
    return widened(value, value, GAMMA_ERROR * shifted, 0.0, unsure_if(x != argument));
}

fn positive_gamma(a: Interval) -> Interval {
    let at_ends = hull(gamma_at(a.lo), gamma_at(a.hi));
    let least = gamma_at(clamp(GAMMA_MINIMUM_AT, a.lo, a.hi));
    return marked(hull(at_ends, least), a.flags);
}

fn i_gamma(a: Interval) -> Interval {
    if a.lo > 0.0 {
        return positive_gamma(a);
    }
    // Euler's reflection formula.
    let reflected = positive_gamma(i_sub(exactly(1.0), a));
    let sine = i_sin(i_mul(a, nearly(PI)));
    return i_div(nearly(PI), i_mul(sine, reflected));
}

// The asymptotic series four further on, brought back by the recurrence. Digamma only rises here.
fn positive_digamma(a: Interval) -> Interval {
    let x = clamp(ends_of(a), vec2f(NEAREST_TO_POLE), vec2f(MOST_DIGAMMA_ARGUMENT));
    let shifted = x + 4.0;
    let correction = (1.0 / 12.0 - 1.0 / (120.0 * shifted * shifted)) / (shifted * shifted);
    let series = log(shifted) - 0.5 / shifted - correction;
    let ends = series - 1.0 / x - 1.0 / (x + 1.0) - 1.0 / (x + 2.0) - 1.0 / (x + 3.0);
    let flags = a.flags | unsure_if(any(x != ends_of(a)));
    return widened(ends.x, ends.y, DIGAMMA_RELATIVE_ERROR, DIGAMMA_ABSOLUTE_ERROR, flags);
}

fn i_digamma(a: Interval) -> Interval {
    if a.lo > 0.0 {
        return positive_digamma(a);
    }
    // The reflection formula.
    let reflected = positive_digamma(i_sub(exactly(1.0), a));
    let angle = i_mul(a, nearly(PI));
    let cotangent = i_div(i_cos(angle), i_sin(angle));
    return i_sub(reflected, i_mul(nearly(PI), cotangent));
}

// The series of sinc(x), to the term in x^12.
fn sinc_series(x: vec2f) -> vec2f {
    var sum = vec2f(1.0);
    for (var power = 12.0; power > 0.0; power -= 2.0) {
        sum = 1.0 - x * x * sum / (power * (power + 1.0));
    }
    return sum;
}

// The series of its slope, to the term in x^13.
fn sinc_slope_series(x: vec2f) -> vec2f {
    var sum = vec2f(1.0);
    for (var power = 12.0; power > 0.0; power -= 2.0) {
        sum = 1.0 - x * x * sum / (power * (power + 3.0));
    }
    return -x * sum / 3.0;
}

// The ends of the part of `a` that the series cover.
fn sinc_near_ends(a: Interval) -> vec2f {
    return clamp(ends_of(a), vec2f(-SINC_FALLS_TO), vec2f(SINC_FALLS_TO));
}

// The distances from zero of the rest of `a`, where the closed forms are safe.
fn sinc_far_part(a: Interval) -> Interval {
    return i_max(i_abs(a), exactly(SINC_FALLS_TO));
}

// Joins a function's values at the near ends with its bounds over the far part.
fn near_and_far(a: Interval, at_near_ends: vec2f, far: Interval) -> Interval {
    let near = widened(at_near_ends.y, at_near_ends.x, 0.0, SINC_ERROR, a.flags);
    if magnitude(a) <= SINC_FALLS_TO {
        return near;
    }
    if mignitude(a) >= SINC_FALLS_TO {
        return far;
    }
    return hull(near, far);
}

fn i_sinc(a: Interval) -> Interval {
    let far = sinc_far_part(a);
    return near_and_far(a, sinc_series(sinc_near_ends(i_abs(a))), i_div(i_sin(far), far));
}

fn i_sincslope(a: Interval) -> Interval {
    let far = sinc_far_part(a);
    let on_right = i_div(i_sub(i_cos(far), i_div(i_sin(far), far)), far);
    // The slope is odd.
    var on_far_sides = hull(on_right, i_neg(on_right));
    if a.lo >= -SINC_FALLS_TO {
        on_far_sides = on_right;
    } else if a.hi <= SINC_FALLS_TO {
        on_far_sides = i_neg(on_right);
    }
    return near_and_far(a, sinc_slope_series(sinc_near_ends(a)), on_far_sides);
}
