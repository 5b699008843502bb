// Bounds a formula by interpreting its tape, so that no formula's length adds to compiling.
//
// `apply` and REGISTER_COUNT are written by src/extract/gpu/refine/program.rs.

// The constants, each as two ends and flags, and the instructions. The first entry says where
// those start and end, and the entry after them has the operands of the value and its slopes.
//
//  x                                     y, z, w
//  bits 31..16 register, 15..0 function  operands: a register, or REGISTER_COUNT + an entry
@group(0) @binding(3) var<storage, read> program: array<vec4u>;

// An interval grows with its box, where a variable occurs more than once.
const HAS_TIGHT_BOUNDS = false;
// Loose bounds can show a pole or a kink that is not there. One that outlasts these splits is.
const DEEPEST_ROUGH = 3u;
// Covers the rounding of a strip's ends to f32, and of a position between them.
const POSITION_ERROR = 3.0 * ULP;

// The first two start as x and y.
var<private> registers: array<Interval, REGISTER_COUNT>;

fn operand(code: u32) -> Interval {
    if code < REGISTER_COUNT {
        return registers[code];
    }
    let entry = program[code - REGISTER_COUNT];
    return Interval(bitcast<f32>(entry.x), bitcast<f32>(entry.y), entry.z);
}

fn positions_in(strip: Strip, lo: f32, hi: f32) -> Interval {
    let ends = strip.start + vec2f(lo, hi) * strip.length;
    let error = POSITION_ERROR * max(max(abs(strip.start), abs(strip.end)), strip.length) + TINY;
    return widened(ends.x, ends.y, 0.0, error, 0u);
}

fn jet_over(box: Box) -> Jet {
    let column = column_of(box.root);
    let row = row_of(box.root);
    registers[0] = positions_in(column, box.lo.x, box.hi.x);
    registers[1] = positions_in(row, box.lo.y, box.hi.y);

    let span = program[0].xy;
    var next = span.x;
    for (; next < span.y; next++) {
        let instruction = program[next];
        registers[instruction.x >> 16u] = apply(instruction.x & 0xffffu, instruction.yzw);
    }
    // Mesa's software adapter ends all loops once an invocation has run 65,535 turns of them.
    if next != span.y {
        return Jet(unknown(0u), unknown(0u), unknown(0u));
    }
    let outputs = program[span.y];
    let dx = i_mul(operand(outputs.y), nearly(column.length));
    let dy = i_mul(operand(outputs.z), nearly(row.length));
    return Jet(operand(outputs.x), dx, dy);
}
