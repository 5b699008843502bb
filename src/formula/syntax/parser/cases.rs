//! The rules for brackets, and for the piecewise functions that Desmos and LaTeX write in braces.

use super::{Comparing, FormulaParser, RuleResult};
use crate::formula::syntax::error::SyntaxResult;
use crate::formula::syntax::token::{PlacedToken, Symbol, TextSpan, Token};
use crate::formula::syntax::tree::{Expression, ExpressionId, Operator};

/// One piece of a piecewise function.
struct Case {
    /// The piece that applies where no other does has none.
    condition: Option<ExpressionId>,
    value: ExpressionId,
}

impl<'a> FormulaParser<'a> {
    /// What follows an opening bracket.
    pub(super) fn bracketed(&mut self, opening: PlacedToken<'a>) -> RuleResult {
        let is_desmos_brace = opening.token == Token::Symbol(Symbol::OpenBrace);
        let comparing = if is_desmos_brace {
            Comparing::Both
        } else {
            Comparing::Double
        };
        let written = opening.span.of(self.tokens.text());
        let inner = self.in_brackets(comparing, Self::restricted)?;
        let has_value = written == "{" && self.tokens.is_next(Symbol::Colon);
        if self.tree.is_condition(inner) && (is_desmos_brace || has_value) {
            return self.list_of_cases(inner, opening.span);
        }
        self.expect_closing(written)?;
        Ok(self.add(Expression::Bracketed(inner), opening.span))
    }

    /// The rest of Desmos's `{x < 0: a, x < 1: b, c}`, whose first condition has been read.
    fn list_of_cases(&mut self, first: ExpressionId, opening: TextSpan) -> RuleResult {
        let mut cases = vec![self.listed_case(first)?];
        while cases.last().is_some_and(|last| last.condition.is_some())
            && self.tokens.take(Symbol::Comma)
        {
            let next = self.in_brackets(Comparing::Both, Self::conditional)?;
            cases.push(self.listed_case(next)?);
        }
        self.expect_closing("{")?;
        Ok(self.first_that_holds(&cases, opening))
    }

    /// A condition with no value has the value 1, so that `{x > 0}` restricts what it multiplies.
    fn listed_case(&mut self, start: ExpressionId) -> SyntaxResult<Case> {
        if !self.tree.is_condition(start) {
            return Ok(Case {
                condition: None,
                value: start,
            });
        }
        let value = if self.tokens.take(Symbol::Colon) {
            self.in_brackets(Comparing::Double, Self::conditional)?
        } else {
            self.add(Expression::Number(1.0), self.tree.span(start))
        };
        Ok(Case {
            condition: Some(start),
            value,
        })
    }

    /// What follows `\begin{cases}`.
    pub(super) fn rows_of_cases(&mut self, opening: TextSpan) -> RuleResult {
        let mut cases = Vec::new();
        loop {
            let case = self.row_of_cases()?;
            let is_last = case.condition.is_none();
            cases.push(case);
            let has_break = self.tokens.take(Symbol::NewRow);
            if is_last || !has_break || self.tokens.is_next(Symbol::CloseCases) {
                break;
            }
        }
        self.expect(Symbol::CloseCases, "\\end{cases}")?;
        Ok(self.first_that_holds(&cases, opening))
    }

    /// `a, & \text{if } x < 0`, or `b & \text{otherwise}`.
    fn row_of_cases(&mut self) -> SyntaxResult<Case> {
        let value = self.in_brackets(Comparing::Double, Self::sum)?;
        self.tokens.take(Symbol::Comma);
        self.expect(Symbol::And, "&")?;
        let mut condition = None;
        if !self.tokens.take(Symbol::Else) {
            self.tokens.take(Symbol::Where);
            let test = self.in_brackets(Comparing::Both, Self::disjunction)?;
            self.require_condition(test, "a case")?;
            condition = Some(test);
        }
        self.tokens.take(Symbol::Comma);
        Ok(Case { condition, value })
    }

    /// The value of the first case that holds. It is undefined where none does.
    fn first_that_holds(&mut self, cases: &[Case], opening: TextSpan) -> ExpressionId {
        let mut later = None;
        for &Case { condition, value } in cases.iter().rev() {
            let expression = match (condition, later) {
                (None, _) => Expression::Bracketed(value),
                (Some(condition), None) => Expression::Infix(Operator::Where, value, condition),
                (Some(condition), Some(otherwise)) => Expression::Conditional {
                    condition,
                    then: value,
                    otherwise,
                },
            };
            later = Some(self.add(expression, opening));
        }
        self.tree.root()
    }
}
