//! A formula as it was written, with its names resolved and nothing simplified.

use super::builtin::Builtin;
use super::token::TextSpan;

/// Expressions are kept in one list, each after its operands. A walk over them is then a loop, and
/// a sum of thousands of terms needs no deep stack.
#[derive(Clone, Default)]
pub(crate) struct SyntaxTree {
    nodes: Vec<SyntaxNode>,
}

#[derive(Clone)]
struct SyntaxNode {
    expression: Expression,
    span: TextSpan,
    is_condition: bool,
}

/// A position in a [`SyntaxTree`].
#[derive(Clone, Copy)]
pub(crate) struct ExpressionId(pub usize);

#[derive(Clone)]
pub(crate) enum Expression {
    Number(f64),
    /// By its position in the scope.
    Variable(u32),
    /// By its position in the scope.
    Parameter(u32),
    /// The use of a named part.
    Part(ExpressionId),
    Bracketed(ExpressionId),
    Negation(ExpressionId),
    /// Of a condition.
    Not(ExpressionId),
    Infix(Operator, ExpressionId, ExpressionId),
    /// The function takes this many arguments.
    Call(Builtin, Vec<ExpressionId>),
    Conditional {
        condition: ExpressionId,
        then: ExpressionId,
        otherwise: ExpressionId,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    /// The left operand where the right, a condition, holds. Elsewhere it is undefined.
    Where,
    /// Outside all brackets. It is not a comparison.
    Equation,
    Or,
    And,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    Add,
    Subtract,
    Multiply,
    /// A product with no sign.
    Juxtapose,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}

impl SyntaxTree {
    /// The whole formula, which is added last.
    pub fn root(&self) -> ExpressionId {
        ExpressionId(self.nodes.len() - 1)
    }

    /// Every expression, each after its operands.
    pub fn ids(&self) -> impl Iterator<Item = ExpressionId> + use<> {
        (0..self.nodes.len()).map(ExpressionId)
    }

    pub fn get(&self, id: ExpressionId) -> &Expression {
        &self.nodes[id.0].expression
    }

    /// Whether it is made of comparisons, and so is true or false.
    pub fn is_condition(&self, id: ExpressionId) -> bool {
        self.nodes[id.0].is_condition
    }

    pub fn is_equation(&self) -> bool {
        let mut id = self.root();
        while let Some((value, _)) = self.operands(id, Operator::Where) {
            id = value;
        }
        self.operands(id, Operator::Equation).is_some()
    }
}

/// What only the reading of a text needs.
impl SyntaxTree {
    pub(super) fn add(&mut self, expression: Expression, span: TextSpan) -> ExpressionId {
        self.nodes.push(SyntaxNode {
            is_condition: self.makes_condition(&expression),
            expression,
            span,
        });
        self.root()
    }

    /// Puts one number in the place of another.
    pub(super) fn replace(&mut self, id: ExpressionId, expression: Expression) {
        self.nodes[id.0].expression = expression;
    }

    pub(super) fn span(&self, id: ExpressionId) -> TextSpan {
        self.nodes[id.0].span
    }

    /// The left and right operands, if `id` applies this operator.
    pub(super) fn operands(
        &self,
        id: ExpressionId,
        wanted: Operator,
    ) -> Option<(ExpressionId, ExpressionId)> {
        match *self.get(id) {
            Expression::Infix(operator, left, right) if operator == wanted => Some((left, right)),
            _ => None,
        }
    }

    /// The value of a literal or a named constant.
    pub(super) fn number(&self, id: ExpressionId) -> Option<f64> {
        match *self.get(id) {
            Expression::Number(value) => Some(value),
            _ => None,
        }
    }

    /// What is inside any brackets and minus signs.
    pub(super) fn without_brackets_or_sign(&self, mut id: ExpressionId) -> ExpressionId {
        while let Expression::Bracketed(inner) | Expression::Negation(inner) = *self.get(id) {
            id = inner;
        }
        id
    }

    /// The argument, if `id` is an absolute value.
    pub(super) fn inside_bars(&self, id: ExpressionId) -> Option<ExpressionId> {
        match self.get(id) {
            Expression::Call(Builtin::ABS, arguments) => Some(arguments[0]),
            _ => None,
        }
    }

    pub(super) fn has_condition_in_bars(&self) -> bool {
        let mut arguments = self.ids().filter_map(|id| self.inside_bars(id));
        arguments.any(|argument| self.is_condition(argument))
    }

    fn makes_condition(&self, expression: &Expression) -> bool {
        use Operator::*;
        match *expression {
            Expression::Part(inner) | Expression::Bracketed(inner) | Expression::Not(inner) => {
                self.is_condition(inner)
            }
            Expression::Infix(And | Or | Where, left, right) => {
                self.is_condition(left) && self.is_condition(right)
            }
            Expression::Infix(operator, ..) => matches!(
                operator,
                Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual
            ),
            _ => false,
        }
    }
}
