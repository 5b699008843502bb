//! Conditions that are taken for numbers, and the symbols that join them.

use super::Review;
use crate::formula::syntax::tree::{Expression, ExpressionId, Operator};

impl Review<'_> {
    /// `x^2 + y^2 = 4 and y > 0`, or `x and y > 0`.
    pub(super) fn number_joined_to_condition(&self, id: ExpressionId) -> Option<String> {
        let (function, left, right) = match *self.tree.get(id) {
            Expression::Infix(Operator::And, left, right) => ("min", left, right),
            Expression::Infix(Operator::Or, left, right) => ("max", left, right),
            _ => return None,
        };
        let condition = match (self.tree.is_condition(left), self.tree.is_condition(right)) {
            (true, false) => left,
            (false, true) => right,
            _ => return None,
        };
        let remedy = if self.tree.is_equation() {
            let condition = self.quoted(condition);
            format!("to keep part of a curve, end its equation with 'where {condition}'")
        } else {
            "to join conditions, write a comparison on each side".to_owned()
        };
        Some(format!(
            "'{}' was read as {function}({}, {}), with the condition as 1 or 0; {remedy}",
            self.quoted(id),
            self.quoted(left),
            self.quoted(right),
        ))
    }

    /// `y = x > 0`.
    pub(super) fn condition_as_side(&self, id: ExpressionId) -> Option<String> {
        let (left, right) = self.tree.operands(id, Operator::Equation)?;
        let is_bare_condition = |&side: &ExpressionId| {
            self.tree.is_condition(side) && matches!(self.tree.get(side), Expression::Infix(..))
        };
        let side = self.quoted([left, right].into_iter().find(is_bare_condition)?);
        Some(format!(
            "'{side}' was read as one side of the equation, with the value 1 or 0; write \
             '({side})' if that is meant, or 'where' before a condition that restricts the curve"
        ))
    }

    /// `(x^2 + y^2 == 4) & (y > 0)`.
    pub(super) fn equality_as_region(&self, id: ExpressionId) -> Option<String> {
        let (left, right) = self.tree.operands(id, Operator::Equal)?;
        let is_region = self.tree.is_condition(self.tree.root());
        is_region.then(|| {
            format!(
                "'{}' was read as a condition, which has no area if it holds only on a curve; for \
                 the curve, write '{} = {}', and any other condition after 'where'",
                self.quoted(id),
                self.quoted(left),
                self.quoted(right),
            )
        })
    }

    /// `x == 0 ? 1 : sin(x)/x`.
    pub(super) fn equality_as_test(&self, id: ExpressionId) -> Option<String> {
        let (left, right) = self.tree.operands(id, Operator::Equation)?;
        let &Expression::Conditional { condition, .. } = self.tree.get(right) else {
            return None;
        };
        let is_doubled = self.between(left, right).contains("==");
        (is_doubled && !self.tree.is_condition(condition)).then(|| {
            let left = self.quoted(left);
            format!(
                "'{}' was read as the equation {left} = ({}); for a test, write '({left} == {})'",
                self.quoted(id),
                self.quoted(right),
                self.quoted(condition),
            )
        })
    }

    /// `y = x^2 {0 < x < 2}`, or the same with round brackets at the end of an equation.
    pub(super) fn restriction_as_factor(&self, id: ExpressionId) -> Option<String> {
        let (left, right) = self.tree.operands(id, Operator::Juxtapose)?;
        let &Expression::Bracketed(condition) = self.tree.get(right) else {
            return None;
        };
        if !self.tree.is_condition(condition) {
            return None;
        }
        let start = self.tree.span(right).start;
        let is_afterthought = self.tree.span(right).end == self.tree.span(self.tree.root()).end
            && self.tree.is_equation()
            && !self.touch(left, right)
            && !self.text[..start].contains(['<', '>', '≤', '≥']);
        (self.written(right).starts_with('{') || is_afterthought).then(|| {
            format!(
                "'{}' was read as a factor of 1 or 0; to restrict the formula, write 'where {}'",
                self.quoted(right),
                self.quoted(condition),
            )
        })
    }

    /// `|x||y|`.
    pub(super) fn touching_bars(&self, id: ExpressionId) -> Option<String> {
        let inner = self.tree.inside_bars(id)?;
        let (left, right) = self.tree.operands(inner, Operator::Or)?;
        let is_doubtful = self.written(id).starts_with('|')
            && self.between(left, right).contains("||")
            && !self.tree.is_condition(inner);
        is_doubtful.then(|| {
            let left = self.quoted(left);
            let right = self.quoted(right);
            format!(
                "'{}' was read as abs(max({left}, {right})), since '||' is 'or'; for a product, \
                 write '|{left}| |{right}|'",
                self.quoted(id)
            )
        })
    }

    /// `(x > 0) | (y > 0) | (x < -1)`.
    pub(super) fn bars_for_or(&self, id: ExpressionId) -> Option<String> {
        let (_, right) = self.tree.operands(id, Operator::Juxtapose)?;
        let inner = self.tree.inside_bars(right)?;
        (self.written(right).starts_with('|') && self.tree.is_condition(inner)).then(|| {
            format!(
                "'{}' was read as an absolute value; to join conditions, write 'or'",
                self.quoted(right)
            )
        })
    }
}
