//! Spells out the language's operators and functions in the few operations that a tape has.

use super::builder::TapeBuilder;
use crate::formula::op::{Binary, Op, Slot, Unary};
use crate::formula::syntax::{Builtin, Expression, ExpressionId, Operator, SyntaxTree};

impl TapeBuilder {
    /// Writes the whole tree, and gives the slot of its value.
    pub fn lower(&mut self, tree: &SyntaxTree) -> Slot {
        let mut slots = Vec::with_capacity(tree.expressions.len());
        for expression in &tree.expressions {
            let slot = self.expression(expression, &slots);
            slots.push(slot);
        }
        slots[tree.root.0]
    }

    /// `earlier` has the slot of each expression before this one.
    fn expression(&mut self, expression: &Expression, earlier: &[Slot]) -> Slot {
        let slot = |id: ExpressionId| earlier[id.0];
        match *expression {
            Expression::Number(value) => self.constant(value),
            Expression::Variable(index) => self.push(Op::Variable(index)),
            Expression::Parameter(index) => self.push(Op::Parameter(index)),
            Expression::Negation(operand) => self.unary(Unary::Neg, slot(operand)),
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
            } => self.select(slot(condition), slot(then), slot(otherwise)),
        }
    }

    fn infix(&mut self, operator: Operator, left: Slot, right: Slot) -> Slot {
        match operator {
            Operator::Or => self.binary(Binary::Max, left, right),
            Operator::And => self.binary(Binary::Min, left, right),
            Operator::Less => self.binary(Binary::Less, left, right),
            Operator::LessOrEqual => self.binary(Binary::LessOrEqual, left, right),
            Operator::Greater => self.binary(Binary::Less, right, left),
            Operator::GreaterOrEqual => self.binary(Binary::LessOrEqual, right, left),
            Operator::Add => self.binary(Binary::Add, left, right),
            Operator::Subtract | Operator::Equals => self.binary(Binary::Sub, left, right),
            Operator::Multiply => self.binary(Binary::Mul, left, right),
            Operator::Divide => self.binary(Binary::Div, left, right),
            Operator::Modulo => self.modulo(left, right),
            Operator::Power => self.binary(Binary::Pow, left, right),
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
            Builtin::Binary(function) | Builtin::Fold(function) => self.fold(function, arguments),
            Builtin::Log => self.logarithm(arguments[0], arguments.get(1).copied()),
            Builtin::Hypot => {
                let squares: Vec<Slot> = arguments.iter().map(|&a| self.square(a)).collect();
                let sum = self.fold(Binary::Add, &squares);
                self.unary(Unary::Sqrt, sum)
            }
            Builtin::Mod => self.modulo(arguments[0], arguments[1]),
            Builtin::If => self.select(arguments[0], arguments[1], arguments[2]),
        }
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
        let quotient = self.binary(Binary::Div, a, b);
        let whole = self.unary(Unary::Floor, quotient);
        let taken = self.binary(Binary::Mul, whole, b);
        self.binary(Binary::Sub, a, taken)
    }
}
