// Special functions on intervals: the error function, gamma and digamma.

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
