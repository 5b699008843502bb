//! Finds what is well formed but probably not what the writer meant, and says how it was read.

mod conditions;
mod products;

use super::dialect::Dialect;
use super::scope::Scope;
use super::token::TextSpan;
use super::tree::{Expression, ExpressionId, Operator, SyntaxTree};
use crate::notice::{Notice, NoticeKind};

/// A notice for the first misreading of each kind.
pub(super) fn doubts(
    text: &str,
    tree: &SyntaxTree,
    scope: &Scope,
    dialect: Dialect,
) -> Vec<Notice> {
    let review = Review {
        text,
        tree,
        scope,
        dialect,
    };
    let checks = [
        Review::number_joined_to_condition,
        Review::condition_as_side,
        Review::equality_as_region,
        Review::equality_as_test,
        Review::restriction_as_factor,
        Review::index_as_factor,
        Review::argument_as_factor,
        Review::touching_bars,
        Review::bars_for_or,
        Review::product_after_slash,
        Review::product_after_exponent,
        Review::fraction_after_caret,
        Review::mixed_number,
        Review::per_cent,
        Review::amplitude_as_inverse,
        Review::power_in_spreadsheet,
    ];
    let first_found = |check: &fn(&_, _) -> _| tree.ids().find_map(|id| check(&review, id));
    let mut sentences: Vec<String> = checks.iter().filter_map(first_found).collect();
    sentences.extend(review.variable_in_two_cases());
    let as_notice = |sentence| Notice::new(NoticeKind::Doubt, sentence);
    sentences.into_iter().map(as_notice).collect()
}

/// Each of its checks gives a sentence if the expression `id` is its kind of misreading.
struct Review<'a> {
    text: &'a str,
    tree: &'a SyntaxTree,
    scope: &'a Scope,
    dialect: Dialect,
}

/// What the checks share.
impl Review<'_> {
    fn written(&self, id: ExpressionId) -> &str {
        self.tree.span(id).of(self.text)
    }

    fn quoted(&self, id: ExpressionId) -> String {
        self.tree.span(id).quoted(self.text)
    }

    fn between(&self, left: ExpressionId, right: ExpressionId) -> &str {
        let start = self.tree.span(left).end;
        let end = self.tree.span(right).start.max(start);
        TextSpan { start, end }.of(self.text)
    }

    fn touch(&self, left: ExpressionId, right: ExpressionId) -> bool {
        self.between(left, right).is_empty()
    }

    /// The `x^2` of `3 x^2` or of `-x^2`.
    fn last_factor(&self, mut id: ExpressionId) -> ExpressionId {
        use Operator::{Divide, Juxtapose, Multiply};
        while let Expression::Infix(Multiply | Juxtapose | Divide, _, last)
        | Expression::Negation(last) = *self.tree.get(id)
        {
            id = last;
        }
        id
    }

    /// The name and what is in the brackets, if `id` is a product that ends as `x(...)` does.
    fn name_before_bracket(&self, id: ExpressionId) -> Option<(ExpressionId, ExpressionId)> {
        let (left, right) = self.tree.operands(id, Operator::Juxtapose)?;
        let name = self.last_factor(left);
        let is_name = matches!(
            self.tree.get(name),
            Expression::Variable(_) | Expression::Parameter(_) | Expression::Part(_)
        ) || self.written(right).starts_with('[');
        let bracket = match self.tree.operands(right, Operator::Power) {
            Some((base, _)) => base,
            None => right,
        };
        match *self.tree.get(bracket) {
            Expression::Bracketed(inner) if is_name && self.touch(name, right) => {
                Some((name, inner))
            }
            _ => None,
        }
    }
}
