//! A formula as it was written, with its names resolved and nothing simplified.

use super::builtin::Builtin;

/// Expressions are kept in one list, each after its operands. A walk over them is then a loop, and
/// a sum of thousands of terms needs no deep stack.
pub(crate) struct SyntaxTree {
    pub expressions: Vec<Expression>,
    pub root: ExpressionId,
}

impl SyntaxTree {
    pub fn is_equation(&self) -> bool {
        let root = &self.expressions[self.root.0];
        matches!(root, Expression::Infix(Operator::Equals, ..))
    }
}

/// A position in [`SyntaxTree::expressions`].
#[derive(Clone, Copy)]
pub(crate) struct ExpressionId(pub usize);

pub(crate) enum Expression {
    Number(f64),
    /// By its position in the scope.
    Variable(u32),
    /// By its position in the scope.
    Parameter(u32),
    Negation(ExpressionId),
    Infix(Operator, ExpressionId, ExpressionId),
    /// The function takes this many arguments.
    Call(Builtin, Vec<ExpressionId>),
    Conditional {
        condition: ExpressionId,
        then: ExpressionId,
        otherwise: ExpressionId,
    },
}

#[derive(Clone, Copy)]
pub(crate) enum Operator {
    /// Only at the root. It makes an equation, and is not a comparison.
    Equals,
    Or,
    And,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
}
