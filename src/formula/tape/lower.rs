//! Spells out the language's operators and functions in the few operations that a tape has.

use super::builder::TapeBuilder;
use super::region::Verdict;
use crate::formula::op::{Binary, Op, Slot, Unary};
use crate::formula::syntax::{self, Builtin, Expression, ExpressionId, Operator, SyntaxTree};

/// An expression on the tape.
#[derive(Clone, Copy)]
pub(super) struct Lowered {
    pub value: Slot,
    /// If it is a condition.
    pub verdict: Option<Verdict>,
}

impl TapeBuilder {
    /// Writes the whole tree. If it defines a function, its variables stand for `arguments`.
    pub fn lower(&mut self, tree: &SyntaxTree, arguments: Option<&[Slot]>) -> Lowered {
        let mut lowered = Vec::new();
        for id in tree.ids() {
            let expression = tree.get(id);
            let value = match (expression, arguments) {
                (&Expression::Variable(index), Some(arguments)) => arguments[index as usize],
                _ => self.expression(expression, &lowered),
            };
            let verdict = self.verdict(expression, &lowered);
            lowered.push(Lowered { value, verdict });
        }
        lowered[tree.root().0]
    }

    /// `earlier` has each expression before this one.
    fn expression(&mut self, expression: &Expression, earlier: &[Lowered]) -> Slot {
        let slot = |id: ExpressionId| earlier[id.0].value;
        match *expression {
            Expression::Number(value) => self.constant(value),
            Expression::Variable(index) => self.push(Op::Variable(index)),
            Expression::Parameter(index) => self.push(Op::Parameter(index)),
            Expression::Part(inner) | Expression::Bracketed(inner) => slot(inner),
            Expression::Negation(operand) => self.unary(Unary::Neg, slot(operand)),
            Expression::Not(operand) => self.complement(slot(operand)),
            Expression::Infix(Operator::Where, value, condition) => {
                let holds = self.surely_holds(earlier[condition.0]);
                self.infix(Operator::Where, slot(value), holds)
            }
            Expression::Infix(operator, left, right) => {
                self.infix(operator, slot(left), slot(right))
            }
            Expression::Call(function, ref arguments) => {
                let arguments: Vec<Slot> = arguments.iter().copied().map(slot).collect();
                self.call(function, &arguments)
            }
            Expression::Conditional {
                condition,
                then,
                otherwise,
            } => self.choice(slot(condition), slot(then), slot(otherwise)),
        }
    }

    fn verdict(&mut self, expression: &Expression, earlier: &[Lowered]) -> Option<Verdict> {
        match *expression {
            Expression::Part(inner) | Expression::Bracketed(inner) => earlier[inner.0].verdict,
            Expression::Not(operand) => earlier[operand.0].verdict.map(Verdict::denied),
            Expression::Infix(operator, left, right) => {
                let left = earlier[left.0];
                let right = earlier[right.0];
                self.compared(operator, left.value, right.value)
                    .or_else(|| self.joined(operator, left.verdict?, right.verdict?))
            }
            _ => None,
        }
    }

    /// Not zero just where the condition's region is, even if part of it is undefined there.
    fn surely_holds(&mut self, condition: Lowered) -> Slot {
        let Some(verdict) = condition.verdict else {
            return condition.value;
        };
        let zero = self.constant(0.0);
        self.binary(Binary::LessOrEqual, zero, verdict.holds.margin)
    }

    fn infix(&mut self, operator: Operator, left: Slot, right: Slot) -> Slot {
        match operator {
            Operator::Where => {
                let undefined = self.constant(f64::NAN);
                self.select(right, left, undefined)
            }
            Operator::Or => self.binary(Binary::Max, left, right),
            Operator::And => self.binary(Binary::Min, left, right),
            Operator::Less => self.binary(Binary::Less, left, right),
            Operator::LessOrEqual => self.binary(Binary::LessOrEqual, left, right),
            Operator::Greater => self.binary(Binary::Less, right, left),
            Operator::GreaterOrEqual => self.binary(Binary::LessOrEqual, right, left),
            Operator::Equal => self.equality(left, right),
            Operator::NotEqual => {
                let is_equal = self.equality(left, right);
                self.complement(is_equal)
            }
            Operator::Add => self.binary(Binary::Add, left, right),
            Operator::Subtract | Operator::Equation => self.binary(Binary::Sub, left, right),
            Operator::Multiply | Operator::Juxtapose => self.binary(Binary::Mul, left, right),
            Operator::Divide => self.binary(Binary::Div, left, right),
            Operator::FloorDivide => self.whole_quotient(left, right),
            Operator::Modulo => self.modulo(left, right),
            Operator::Power => self.power(left, right),
        }
    }

    /// The parser has checked the number of arguments.
    fn call(&mut self, function: Builtin, arguments: &[Slot]) -> Slot {
        match function {
            Builtin::Unary(function) => self.unary(function, arguments[0]),
            Builtin::Reciprocal(function) => {
                let value = self.unary(function, arguments[0]);
                self.reciprocal(value)
            }
            Builtin::Binary(Binary::Pow) => self.power(arguments[0], arguments[1]),
            Builtin::Binary(function) | Builtin::Fold(function) => self.fold(function, arguments),
            Builtin::Log => self.logarithm(arguments[0], arguments.get(1).copied()),
            Builtin::Hypot => {
                let sum = self.sum_of_squares(arguments);
                self.unary(Unary::Sqrt, sum)
            }
            Builtin::SumOfSquares => self.sum_of_squares(arguments),
            Builtin::Mod => self.modulo(arguments[0], arguments[1]),
            Builtin::If => self.choice(arguments[0], arguments[1], arguments[2]),
            Builtin::Defined(_, body) => {
                let tree = syntax::definition(body);
                self.lower(&tree, Some(arguments)).value
            }
            Builtin::Join(_) | Builtin::Not => unreachable!("the parser makes them operators"),
        }
    }

    /// Just one of the branches, if the condition is a constant.
    fn choice(&mut self, condition: Slot, then: Slot, otherwise: Slot) -> Slot {
        match self.as_constant(condition) {
            Some(0.0) => otherwise,
            Some(1.0) => then,
            _ => self.select(condition, then, otherwise),
        }
    }

    fn power(&mut self, mut base: Slot, exponent: Slot) -> Slot {
        if self.is_for_region && self.varies_gradually(exponent) {
            let zero = self.constant(0.0);
            let is_not_negative = self.binary(Binary::LessOrEqual, zero, base);
            base = self.infix(Operator::Where, base, is_not_negative);
        }
        self.binary(Binary::Pow, base, exponent)
    }

    /// Whether it depends on a variable other than in steps.
    fn varies_gradually(&self, slot: Slot) -> bool {
        let mut varies: Vec<bool> = Vec::new();
        for mut op in self.ops()[..=slot as usize].iter().copied() {
            varies.push(match op {
                Op::Variable(_) => true,
                Op::Unary(Unary::Sign | Unary::Floor | Unary::Ceil | Unary::Round, _)
                | Op::Binary(Binary::Less | Binary::LessOrEqual, ..) => false,
                _ => op.operands_mut().any(|operand| varies[*operand as usize]),
            });
        }
        varies[slot as usize]
    }

    fn equality(&mut self, a: Slot, b: Slot) -> Slot {
        let at_most = self.binary(Binary::LessOrEqual, a, b);
        let at_least = self.binary(Binary::LessOrEqual, b, a);
        self.binary(Binary::Min, at_most, at_least)
    }

    /// 1 for 0, and 0 for 1.
    fn complement(&mut self, truth: Slot) -> Slot {
        let one = self.constant(1.0);
        self.binary(Binary::Sub, one, truth)
    }

    fn sum_of_squares(&mut self, operands: &[Slot]) -> Slot {
        let squares: Vec<Slot> = operands.iter().map(|&a| self.square(a)).collect();
        self.fold(Binary::Add, &squares)
    }

    fn whole_quotient(&mut self, a: Slot, b: Slot) -> Slot {
        let quotient = self.binary(Binary::Div, a, b);
        self.unary(Unary::Floor, quotient)
    }

    fn fold(&mut self, function: Binary, operands: &[Slot]) -> Slot {
        let mut result = operands[0];
        for &operand in &operands[1..] {
            result = self.binary(function, result, operand);
        }
        result
    }

    fn logarithm(&mut self, a: Slot, base: Option<Slot>) -> Slot {
        let natural = self.unary(Unary::Ln, a);
        let Some(base) = base else {
            return natural;
        };
        let of_base = self.unary(Unary::Ln, base);
        self.binary(Binary::Div, natural, of_base)
    }

    /// `a - b floor(a / b)`, which has the sign of `b`.
    fn modulo(&mut self, a: Slot, b: Slot) -> Slot {
        let whole = self.whole_quotient(a, b);
        let taken = self.binary(Binary::Mul, whole, b);
        self.binary(Binary::Sub, a, taken)
    }
}
