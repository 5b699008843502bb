//! Looks into a box in which a formula may have a pole, a jump or an edge to its domain.
//!
//! One interval spans both sides of a jump, and so holds values that the formula never takes. Here
//! the tape is run once for each side of each break, which leaves those values out.

use super::{Number, step};
use crate::formula::op::{Binary, Op, Slot, Unary, WIDEST_MARGIN};
use crate::formula::tape::Tape;
use crate::math::{Bounds, Flaws, Interval};

/// The most runs of the tape for one box: enough for five breaks through one point.
const MOST_RUNS: usize = 32;
/// Within this distance of one of its poles, gamma only grows toward it, as does the tangent.
const POLE_REACH: f64 = 0.1;
/// Bounds may put a pole in an interval that it misses by this share of its position.
const POLE_SLACK: f64 = 32.0 * f64::EPSILON;
/// A negative power differs from the reciprocal of a positive one by less than this.
const POWER_ULPS: f64 = 4.0;

/// What is known of the breaks in a box.
#[derive(Clone, Debug, Default)]
pub(crate) struct Breaks {
    /// Ranges that hold every finite value. One that is marked as jumping was not taken apart.
    pub branches: Vec<Interval>,
    /// For x and y, whether the places of the breaks may depend on it.
    pub depends_on: [bool; 2],
    /// There may be a 0/0 or the like, whose bounds say nothing of its limit.
    pub is_indeterminate: bool,
    /// The formula may swing without end, as `sin(1/x)` does.
    pub is_endless: bool,
}

impl Breaks {
    /// The one axis that the breaks depend on, if they are all lines square to it.
    pub fn sole_axis(&self) -> Option<usize> {
        match self.depends_on {
            [true, false] => Some(0),
            [false, true] => Some(1),
            _ => None,
        }
    }
}

pub(in crate::formula) fn find_breaks(tape: &Tape, area: Bounds, parameters: &[f64]) -> Breaks {
    let mut search = BranchSearch {
        tape,
        variables: [0, 1].map(|axis| Interval::new(area.min[axis], area.max[axis])),
        parameters,
        slots: Vec::with_capacity(tape.ops.len()),
        runs: 1,
        has_endless_steps: false,
        found: Breaks::default(),
    };
    search.run_rest();
    // `mod(1/x, 2)` takes endless steps from something unbounded.
    search.found.is_endless |= search.has_endless_steps && search.found.is_indeterminate;
    search.found
}

/// The ranges of one operation on each side of its break.
type Sides = [Option<Interval>; 3];

/// The result of one operation.
#[derive(Clone, Copy)]
struct Outcome {
    range: Interval,
    /// For x and y.
    varies_with: [bool; 2],
}

struct BranchSearch<'a> {
    tape: &'a Tape,
    variables: [Interval; 2],
    parameters: &'a [f64],
    slots: Vec<Outcome>,
    runs: usize,
    has_endless_steps: bool,
    found: Breaks,
}

impl BranchSearch<'_> {
    /// Runs the operations that have no slot yet.
    fn run_rest(&mut self) {
        while let Some(&op) = self.tape.ops.get(self.slots.len()) {
            let image = self.image(op, |slot| self.at(slot));
            let varies_with = self.varies_with(op);
            if image.is_void() || !image.may_break() || !self.has_own_break(op) {
                self.push(image, varies_with);
                continue;
            }
            self.note_break(op, varies_with);
            let sides = self.sides(op, image);
            let count = sides.iter().flatten().count();
            if count == 0 || self.runs + count - 1 > MOST_RUNS {
                self.push(image, varies_with);
                continue;
            }
            self.runs += count - 1;
            let done = self.slots.len();
            for side in sides.into_iter().flatten() {
                self.slots.truncate(done);
                self.push(side, varies_with);
                self.run_rest();
            }
            return;
        }
        let branch = self.at(self.tape.outputs[0]);
        if !branch.is_never_finite() && !self.found.branches.contains(&branch) {
            self.found.branches.push(branch);
        }
    }

    fn at(&self, slot: Slot) -> Interval {
        self.slots[slot as usize].range
    }

    fn image(&self, op: Op, at: impl Fn(Slot) -> Interval) -> Interval {
        step(op, &self.variables, self.parameters, at)
    }

    fn push(&mut self, range: Interval, varies_with: [bool; 2]) {
        let varies = !range.is_single_value() && !range.is_void();
        let varies_with = varies_with.map(|axis| axis && varies);
        self.slots.push(Outcome { range, varies_with });
    }

    fn varies_with(&self, mut op: Op) -> [bool; 2] {
        if let Op::Variable(index) = op {
            return [index == 0, index == 1];
        }
        op.operands_mut().fold([false; 2], |[x, y], &mut slot| {
            let operand = self.slots[slot as usize].varies_with;
            [x || operand[0], y || operand[1]]
        })
    }

    /// Whether an operation has a break that it has not just inherited.
    fn has_own_break(&self, mut op: Op) -> bool {
        if let Op::Unary(Unary::Margin, a) = op {
            return !self.at(a).is_defined();
        }
        if let Op::Select(condition, ..) = op {
            return self.at(condition).contains(0.0) && !self.at(condition).is_single_value();
        }
        let image = self.image(op, |slot| self.at(slot).without_flaws());
        if !image.is_continuous() {
            return true;
        }
        let mut operands = op.operands_mut();
        image.is_unbounded() && !operands.any(|&mut slot| self.at(slot).is_unbounded())
    }

    fn note_break(&mut self, op: Op, varies_with: [bool; 2]) {
        use Unary::{Ceil, Cos, Floor, Gamma, Round, Sin, Tan};
        let place_varies_with = match op {
            Op::Select(condition, ..) => self.slots[condition as usize].varies_with,
            Op::Binary(Binary::Div, _, b)
                if self.at(b).contains(0.0) && self.at(b).width() > 0.0 =>
            {
                self.slots[b as usize].varies_with
            }
            Op::Binary(Binary::Pow, base, exponent) if self.at(base).hi < 0.0 => {
                self.slots[exponent as usize].varies_with
            }
            Op::Binary(Binary::Pow, base, exponent) if !has_whole_number(self.at(exponent)) => {
                self.slots[base as usize].varies_with
            }
            _ => varies_with,
        };
        for (depends, varies) in self.found.depends_on.iter_mut().zip(place_varies_with) {
            *depends |= varies;
        }
        match op {
            Op::Unary(Sin | Cos | Tan | Gamma, a) => {
                self.found.is_endless |= self.at(a).is_unbounded();
            }
            Op::Unary(Floor | Ceil | Round, a) => {
                self.has_endless_steps |= self.at(a).is_unbounded();
            }
            Op::Binary(function, a, b) => {
                self.found.is_indeterminate |= is_indeterminate(function, self.at(a), self.at(b));
            }
            _ => {}
        }
    }

    /// None at all if the operation cannot be taken apart.
    fn sides(&self, op: Op, image: Interval) -> Sides {
        use Binary::{Atan2, Div, Less, LessOrEqual, Pow};
        use Unary::{Ceil, Floor, Gamma, Margin, Round, Sign, Tan};
        let mut inherited = Flaws::NONE;
        for &mut slot in op.clone().operands_mut() {
            inherited = inherited | self.at(slot).flaws();
        }
        let sides = match op {
            Op::Unary(Sign | Floor | Ceil | Round, _) | Op::Binary(Less | LessOrEqual, ..) => {
                return steps(image.lo, image.hi).map(|side| Some(side?.with(gap_of(inherited))));
            }
            Op::Unary(Margin, a) => {
                let defined = self.at(a).without_flaws().with(jump_of(inherited));
                let undefined = Interval::exactly(-WIDEST_MARGIN);
                return [
                    Some(Interval::unary(Margin, defined)),
                    Some(undefined),
                    None,
                ];
            }
            Op::Select(_, then, otherwise) => {
                return [Some(self.at(then)), Some(self.at(otherwise)), None];
            }
            Op::Unary(function @ (Tan | Gamma), a) => beside_pole(function, self.at(a)),
            Op::Binary(Div, a, b) => quotients(self.at(a), self.at(b)),
            Op::Binary(Pow, a, b) => negative_powers(self.at(a), self.at(b)),
            Op::Binary(Atan2, y, x) => beside_cut(self.at(y), self.at(x)),
            _ => [None; 3],
        };
        sides.map(|side| Some(side?.with(inherited)))
    }
}

fn has_whole_number(a: Interval) -> bool {
    a.lo.ceil() <= a.hi
}

fn gap_of(flaws: Flaws) -> Flaws {
    flaws.without_jump()
}

fn jump_of(flaws: Flaws) -> Flaws {
    Flaws::JUMP.when(flaws != flaws.without_jump())
}

fn is_indeterminate(function: Binary, a: Interval, b: Interval) -> bool {
    let both_vanish = a.contains(0.0) && b.contains(0.0);
    let both_unbounded = a.is_unbounded() && b.is_unbounded();
    match function {
        Binary::Add | Binary::Sub => both_unbounded,
        Binary::Mul => {
            (a.contains(0.0) && b.is_unbounded()) || (b.contains(0.0) && a.is_unbounded())
        }
        Binary::Div => both_vanish || both_unbounded,
        Binary::Pow => both_vanish || b.is_unbounded(),
        Binary::Atan2 => both_vanish,
        _ => false,
    }
}

/// The first and the last of the whole numbers from `lo` to `hi`, and those between.
fn steps(lo: f64, hi: f64) -> Sides {
    let between = Interval::new(lo + 1.0, hi - 1.0);
    let between = between.with(Flaws::JUMP.when(!between.is_single_value()));
    [
        Some(Interval::exactly(lo)),
        (hi - lo > 1.0).then_some(between),
        Some(Interval::exactly(hi)),
    ]
}

/// The image of `a`, which may hold one pole, at which the function changes sign.
fn beside_pole(function: Unary, a: Interval) -> Sides {
    // Reaching further puts a pole that is on an end of `a` between the two.
    let slack = POLE_SLACK * a.magnitude().max(1.0);
    let ends = Interval::between(function.apply(a.lo - slack), function.apply(a.hi + slack));
    if a.width() > POLE_REACH || ends.keeps_sign() || !ends.is_always_finite() {
        return [None; 3];
    }
    [
        Some(Interval::new(f64::NEG_INFINITY, ends.lo)),
        Some(Interval::new(ends.hi, f64::INFINITY)),
        None,
    ]
}

/// The quotient by the negative part of the divisor, and by the rest.
fn quotients(a: Interval, divisor: Interval) -> Sides {
    if !divisor.contains(0.0) {
        return [None; 3];
    }
    let by_up_to = |hi: f64| {
        let quotient = a.without_flaws() / Interval::new(0.0, hi);
        quotient.without_jump()
    };
    [
        (divisor.lo < 0.0).then(|| -by_up_to(-divisor.lo)),
        Some(by_up_to(divisor.hi)),
        None,
    ]
}

fn negative_powers(base: Interval, exponent: Interval) -> Sides {
    if !exponent.is_single_value() || exponent.lo >= 0.0 {
        return [None; 3];
    }
    let power = Interval::binary(Binary::Pow, base, -exponent);
    let widened = |side: Interval| side.widened(POWER_ULPS).with(gap_of(power.flaws()));
    quotients(Interval::exactly(1.0), power).map(|side| side.map(widened))
}

/// `atan2(y, x)` below the negative x axis, and on or above it.
fn beside_cut(y: Interval, x: Interval) -> Sides {
    if x.hi >= 0.0 {
        return [None; 3];
    }
    let above = |hi| Interval::binary(Binary::Atan2, Interval::new(0.0, hi), x.without_flaws());
    [Some(-above(-y.lo)), Some(above(y.hi)), None]
}
