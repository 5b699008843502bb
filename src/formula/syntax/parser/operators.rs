//! The rules for operators, from the loosest binding to the tightest.

use super::{Comparing, FormulaParser, LoneBar, Rule, RuleResult};
use crate::formula::syntax::builtin::Builtin;
use crate::formula::syntax::dialect::Dialect;
use crate::formula::syntax::token::{Symbol, TextSpan, Token};
use crate::formula::syntax::tree::{Expression, ExpressionId, Operator};

const COMPARISONS: &[(Symbol, Operator)] = &[
    (Symbol::Less, Operator::Less),
    (Symbol::LessOrEqual, Operator::LessOrEqual),
    (Symbol::Greater, Operator::Greater),
    (Symbol::GreaterOrEqual, Operator::GreaterOrEqual),
    (Symbol::NotEqual, Operator::NotEqual),
];
const SUM_OPERATORS: &[(Symbol, Operator)] = &[
    (Symbol::Plus, Operator::Add),
    (Symbol::Minus, Operator::Subtract),
];
const PRODUCT_OPERATORS: &[(Symbol, Operator)] = &[
    (Symbol::Times, Operator::Multiply),
    (Symbol::Slash, Operator::Divide),
    (Symbol::DoubleSlash, Operator::FloorDivide),
    (Symbol::Percent, Operator::Modulo),
];
const POSTFIXES: &[(Symbol, Builtin)] = &[
    (Symbol::Bang, Builtin::FACTORIAL),
    (Symbol::Degree, Builtin::RADIANS),
];

impl<'a> FormulaParser<'a> {
    pub(super) fn conditional(&mut self) -> RuleResult {
        let first = self.disjunction()?;
        let expression = if self.tokens.take(Symbol::Question) {
            let then = self.nested(Self::conditional)?;
            self.expect(Symbol::Colon, ":")?;
            Expression::Conditional {
                condition: first,
                then,
                otherwise: self.nested(Self::conditional)?,
            }
        } else if self.tokens.take(Symbol::If) {
            let condition = self.in_brackets(Comparing::Double, Self::disjunction)?;
            self.expect(Symbol::Else, "else")?;
            Expression::Conditional {
                condition,
                then: first,
                otherwise: self.nested(Self::conditional)?,
            }
        } else {
            return Ok(first);
        };
        Ok(self.add(expression, self.tree.span(first)))
    }

    pub(super) fn disjunction(&mut self) -> RuleResult {
        let mut left = self.conjunction()?;
        loop {
            let is_lone_bar = self.bar_means_or() && self.tokens.take(Symbol::Bar);
            if !is_lone_bar && !self.tokens.take(Symbol::Or) && !self.tokens.take(Symbol::DoubleBar)
            {
                return Ok(left);
            }
            let right = self.conjunction()?;
            left = self.add_infix(Operator::Or, left, right);
            if is_lone_bar {
                self.require_condition(left, "'|'")?;
            }
        }
    }

    fn bar_means_or(&self) -> bool {
        self.lone_bar == LoneBar::MeansOr && self.surroundings.open_bars == 0
    }

    fn conjunction(&mut self) -> RuleResult {
        self.joined_from_left(Self::denial, &[(Symbol::And, Operator::And)])
    }

    fn denial(&mut self) -> RuleResult {
        let first = self.tokens.upcoming().span;
        if !self.tokens.take(Symbol::Not) {
            return self.comparison();
        }
        let operand = self.nested(Self::denial)?;
        self.add_not(operand, first)
    }

    pub(super) fn add_not(&mut self, operand: ExpressionId, sign: TextSpan) -> RuleResult {
        self.require_condition(operand, &format!("'{}'", self.quoted(sign)))?;
        Ok(self.add(Expression::Not(operand), sign))
    }

    /// `a < b <= c` is `a < b and b <= c`.
    fn comparison(&mut self) -> RuleResult {
        let mut left = self.sum()?;
        let mut all_hold = None;
        while let Some(operator) = self.comparison_operator() {
            let right = self.sum()?;
            let holds = self.add_infix(operator, left, right);
            all_hold = Some(match all_hold {
                Some(earlier) => self.add_infix(Operator::And, earlier, holds),
                None => holds,
            });
            left = right;
        }
        Ok(all_hold.unwrap_or(left))
    }

    fn comparison_operator(&mut self) -> Option<Operator> {
        let comparing = self.surroundings.comparing;
        let is_equal = (comparing >= Comparing::Double && self.tokens.take(Symbol::DoubleEquals))
            || (comparing == Comparing::Both && self.tokens.take(Symbol::Equals));
        if is_equal {
            Some(Operator::Equal)
        } else {
            self.tokens.take_from(COMPARISONS)
        }
    }

    pub(super) fn sum(&mut self) -> RuleResult {
        self.joined_from_left(Self::product, SUM_OPERATORS)
    }

    fn product(&mut self) -> RuleResult {
        let mut left = self.signed()?;
        while let Some(operator) = self.product_operator() {
            let right = self.signed()?;
            left = self.add_infix(operator, left, right);
        }
        Ok(left)
    }

    /// The operator after a factor, written or implied.
    fn product_operator(&mut self) -> Option<Operator> {
        if self.surroundings.open_bars >= 2 {
            self.split_double_bar();
        }
        if self.factor_follows() {
            Some(Operator::Juxtapose)
        } else {
            self.tokens.take_from(PRODUCT_OPERATORS)
        }
    }

    /// Whether the next token, after a value, starts another that multiplies it.
    pub(super) fn factor_follows(&self) -> bool {
        match self.tokens.peek() {
            Token::Name(_) => true,
            Token::Symbol(Symbol::SquareRoot | Symbol::CubeRoot | Symbol::Fraction) => true,
            Token::Symbol(Symbol::Bar) => self.surroundings.open_bars == 0 && !self.bar_means_or(),
            Token::Symbol(symbol) => symbol.opens(),
            // Desmos writes `\frac{1}{x}2`. Anywhere else, a number that comes second is a slip.
            Token::Number(_) => {
                let previous = self.tokens.previous().token;
                self.dialect == Dialect::Latex && matches!(previous, Token::Symbol(_))
            }
            Token::End => false,
        }
    }

    pub(super) fn signed(&mut self) -> RuleResult {
        let first = self.tokens.upcoming().span;
        if self.tokens.take(Symbol::Minus) {
            let operand = self.nested(Self::signed)?;
            Ok(self.add(Expression::Negation(operand), first))
        } else if self.tokens.take(Symbol::Plus) {
            self.nested(Self::signed)
        } else if self.tokens.take(Symbol::Bang) || self.tokens.take(Symbol::Tilde) {
            let operand = self.nested(Self::signed)?;
            self.add_not(operand, first)
        } else {
            self.power()
        }
    }

    pub(super) fn power(&mut self) -> RuleResult {
        let mut base = self.atom()?;
        // Only one, as `x!!` is not the factorial of a factorial.
        if let Some(function) = self.tokens.take_from(POSTFIXES) {
            base = self.add(Expression::Call(function, vec![base]), self.tree.span(base));
        }
        if !self.tokens.take(Symbol::Caret) {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed)?;
        Ok(self.add_infix(Operator::Power, base, exponent))
    }

    fn joined_from_left(
        &mut self,
        operand: Rule<'a>,
        operators: &[(Symbol, Operator)],
    ) -> RuleResult {
        let mut left = operand(self)?;
        while let Some(operator) = self.tokens.take_from(operators) {
            let right = operand(self)?;
            left = self.add_infix(operator, left, right);
        }
        Ok(left)
    }

    /// If `||` is next, makes it two bars that open or close together, and no "or".
    pub(super) fn split_double_bar(&mut self) {
        let TextSpan { start, end } = self.tokens.upcoming().span;
        if self.tokens.take(Symbol::DoubleBar) {
            let bar = Token::Symbol(Symbol::Bar);
            self.tokens.put_back(bar, start + 1, end);
            self.tokens.put_back(bar, start, start + 1);
        }
    }
}
