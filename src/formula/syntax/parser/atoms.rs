//! The rules for values that bind tighter than any operator: names, brackets, fractions and roots.

use std::f64::consts::{E, TAU};

use super::{Comparing, FormulaParser, RuleResult, Surroundings};
use crate::formula::op::Unary;
use crate::formula::syntax::builtin::Builtin;
use crate::formula::syntax::dialect::Dialect;
use crate::formula::syntax::scope::Meaning;
use crate::formula::syntax::suggest;
use crate::formula::syntax::token::{Name, Symbol, TextSpan, Token};
use crate::formula::syntax::tree::{Expression, ExpressionId, Operator};
use crate::notice::{Setting, message};

impl<'a> FormulaParser<'a> {
    pub(super) fn atom(&mut self) -> RuleResult {
        self.split_double_bar();
        let before = self.tokens.previous();
        let first = self.tokens.advance();
        let span = first.span;
        match first.token {
            Token::Number(value) => Ok(self.add(Expression::Number(value), span)),
            Token::Name(name) => self.named(name, span),
            Token::Symbol(Symbol::OpenBracket | Symbol::OpenBrace) => self.bracketed(first),
            Token::Symbol(Symbol::Bar) => self.between_bars(span),
            Token::Symbol(Symbol::OpenAbsolute) => {
                self.enclosed(Unary::Abs, span, Symbol::CloseAbsolute, "\\right|")
            }
            Token::Symbol(Symbol::OpenFloor) => {
                self.enclosed(Unary::Floor, span, Symbol::CloseFloor, "⌋")
            }
            Token::Symbol(Symbol::OpenCeiling) => {
                self.enclosed(Unary::Ceil, span, Symbol::CloseCeiling, "⌉")
            }
            Token::Symbol(Symbol::OpenCases) => self.rows_of_cases(span),
            Token::Symbol(Symbol::Fraction) => self.fraction(span),
            Token::Symbol(Symbol::SquareRoot) => self.root(Unary::Sqrt, span),
            Token::Symbol(Symbol::CubeRoot) => self.root(Unary::Cbrt, span),
            _ => Err(self.missing_value(before, first)),
        }
    }

    fn between_bars(&mut self, opening: TextSpan) -> RuleResult {
        let inside = Surroundings {
            open_bars: self.surroundings.open_bars + 1,
            ..self.surroundings
        };
        let inner = self.surrounded(inside, Self::restricted)?;
        self.expect(Symbol::Bar, "|")?;
        Ok(self.add(Expression::Call(Builtin::ABS, vec![inner]), opening))
    }

    /// What follows the opening one of a pair of brackets that stand for `function`.
    fn enclosed(
        &mut self,
        function: Unary,
        opening: TextSpan,
        closing: Symbol,
        spelling: &str,
    ) -> RuleResult {
        let inner = self.in_brackets(Comparing::Double, Self::restricted)?;
        self.expect(closing, spelling)?;
        let call = Expression::Call(Builtin::Unary(function), vec![inner]);
        Ok(self.add(call, opening))
    }

    /// What follows `\frac`.
    fn fraction(&mut self, command: TextSpan) -> RuleResult {
        self.split_first_digit();
        let numerator = self.nested(Self::atom)?;
        let denominator = self.nested(Self::atom)?;
        let quotient = self.add_infix(Operator::Divide, numerator, denominator);
        Ok(self.add(Expression::Bracketed(quotient), command))
    }

    /// `\frac12` is a half.
    fn split_first_digit(&mut self) {
        let &[first @ b'0'..=b'9', second @ b'0'..=b'9'] = self.tokens.written().as_bytes() else {
            return;
        };
        let TextSpan { start, end } = self.tokens.advance().span;
        let number = |digit: u8| Token::Number(f64::from(digit - b'0'));
        self.tokens.put_back(number(second), start + 1, end);
        self.tokens.put_back(number(first), start, start + 1);
    }

    /// What follows `√` or `\sqrt`.
    fn root(&mut self, function: Unary, sign: TextSpan) -> RuleResult {
        let is_command = sign.of(self.tokens.text()).starts_with('\\');
        if is_command && self.tokens.written() == "[" {
            let degree = self.nested(Self::atom)?;
            let radicand = self.nested(Self::atom)?;
            return Ok(self.add(
                Expression::Call(Builtin::ROOT, vec![radicand, degree]),
                sign,
            ));
        }
        let radicand = self.nested(Self::atom)?;
        let is_bare = !matches!(self.tokens.previous().token, Token::Symbol(_));
        let is_touched = self.tokens.upcoming().span.start == self.tokens.previous().span.end;
        if is_bare && is_touched && (self.factor_follows() || self.tokens.is_next(Symbol::Caret)) {
            let root = self.quoted(self.tokens.since(sign));
            self.note_choice(format!(
                "the root in '{root}...' was read as ending there; put brackets round all that \
                 is under it"
            ));
        }
        let call = Expression::Call(Builtin::Unary(function), vec![radicand]);
        Ok(self.add(call, sign))
    }

    /// The atom that starts with `name`.
    fn named(&mut self, name: Name<'a>, span: TextSpan) -> RuleResult {
        match self.scope.meaning(name) {
            Some(Meaning::Value(value)) => Ok(self.named_value(value, span)),
            Some(Meaning::Function(function)) => self.call(name, function, span),
            Some(Meaning::Product(factors)) => {
                // Each factor is read in its turn, so that `xy^2` is `x y^2`.
                let mut end = span.end;
                for factor in factors.into_iter().rev() {
                    let start = end - factor.len();
                    let token = Token::Name(Name::plain(factor));
                    self.tokens.put_back(token, start, end);
                    end = start;
                }
                self.atom()
            }
            None if name.word == "E" && self.dialect == Dialect::Mathematica => {
                Ok(self.add(Expression::Number(E), span))
            }
            None if name.word == "E" && self.tokens.is_next(Symbol::Caret) => {
                self.note_constant("E", "e, as in Mathematica");
                Ok(self.add(Expression::Number(E), span))
            }
            None => Err(suggest::unknown_name(name, &self.tokens, &self.scope)),
        }
    }

    fn named_value(&mut self, value: Expression, span: TextSpan) -> ExpressionId {
        if let Expression::Number(number) = value {
            if number == TAU && matches!(span.of(self.tokens.text()), "τ" | "\\tau") {
                self.note_constant("tau", "2 pi");
            }
            // In a spreadsheet, `PI()` is a function.
            let brackets = [Symbol::OpenBracket, Symbol::CloseBracket].map(Token::Symbol);
            if self.tokens.ahead().take(2).eq(brackets) {
                self.tokens.advance();
                self.tokens.advance();
            }
        }
        self.add(value, span)
    }

    fn note_constant(&mut self, name: &str, meaning: &str) {
        self.note_choice(message![
            format!("'{name}' was read as {meaning}; if it is a parameter, give it a value with "),
            Setting::Parameter.set_to(format!("{name}=1")),
        ]);
    }
}
