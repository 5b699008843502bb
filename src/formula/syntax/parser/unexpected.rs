//! Finds the cause when a token is not one that the grammar allows.

use super::FormulaParser;
use crate::formula::syntax::error::{SyntaxError, SyntaxResult};
use crate::formula::syntax::token::{PlacedToken, Symbol, Token};
use crate::formula::syntax::tree::ExpressionId;

impl FormulaParser<'_> {
    /// Reads `symbol`, which a message would spell as `spelling`.
    pub(super) fn expect(&mut self, symbol: Symbol, spelling: &str) -> SyntaxResult<()> {
        if self.tokens.take(symbol) {
            Ok(())
        } else {
            self.unexpected(Some(spelling))
        }
    }

    /// Reads a closing bracket of any shape. One that is missing has the shape of `opening`.
    pub(super) fn expect_closing(&mut self, opening: &str) -> SyntaxResult<()> {
        let spelling = match opening.chars().last() {
            Some('[') => "]",
            Some('{') => "}",
            _ => ")",
        };
        self.expect(Symbol::CloseBracket, spelling)
    }

    /// Fails unless `operand`, which belongs to `owner`, is a condition.
    pub(super) fn require_condition(&self, operand: ExpressionId, owner: &str) -> SyntaxResult<()> {
        if self.tree.is_condition(operand) {
            return Ok(());
        }
        let span = self.tree.span(operand);
        let complaint = format!(
            "{owner} needs a condition, such as (x > 0), and '{}' is not one",
            self.quoted(span)
        );
        Err(SyntaxError::new(span.start, complaint))
    }

    /// Refuses the next token, which follows a value where `awaited` or the end should.
    pub(super) fn unexpected<T>(&self, awaited: Option<&str>) -> SyntaxResult<T> {
        let written = self.quoted(self.tokens.upcoming().span);
        let complaint = match (self.tokens.peek(), awaited) {
            (Token::Number(_), _) => self.number_after_value(&written),
            (Token::Symbol(Symbol::Comma), _) => self.stray_comma().to_owned(),
            (Token::Symbol(Symbol::Arrow), _) if written == "=>" => {
                "write '>=' for \"at least\"".to_owned()
            }
            (Token::Symbol(Symbol::Equals | Symbol::DoubleEquals), None) => {
                "a formula can have only one '='; for two curves, write (A)(B) = 0, and to keep \
                 part of one, add 'where' and an inequality"
                    .to_owned()
            }
            (Token::Symbol(Symbol::Equals), Some(awaited)) => {
                format!("'{awaited}' is missing before '=', which cannot be inside brackets")
            }
            (Token::Symbol(symbol), None) if symbol.closes() => {
                "this bracket closes nothing".to_owned()
            }
            (Token::Symbol(Symbol::Colon), None) => {
                "':' belongs in 'c ? a : b'; to divide, write '/'".to_owned()
            }
            (Token::Symbol(symbol), _) if !symbol.closes() && symbol != Symbol::Semicolon => {
                format!("'{written}' cannot come here")
            }
            (_, Some(awaited)) => format!("'{awaited}' is missing here"),
            (_, None) => "an operator is missing here".to_owned(),
        };
        self.tokens.refuse(complaint)
    }

    fn number_after_value(&self, number: &str) -> String {
        let previous = self.tokens.previous();
        let value = self.quoted(previous.span);
        let remedy = match previous.token {
            Token::Number(_) => "a number can have no spaces, and a product needs '*'".to_owned(),
            _ => format!("a number multiplies only from the left, so write '{value}*{number}'"),
        };
        format!("an operator is missing before '{number}'; {remedy}")
    }

    fn stray_comma(&self) -> &'static str {
        use Symbol::{Greater, GreaterOrEqual, Less, LessOrEqual};
        let is_inequality = |token| {
            matches!(
                token,
                Token::Symbol(Less | LessOrEqual | Greater | GreaterOrEqual)
            )
        };
        let is_between_numbers = matches!(self.tokens.previous().token, Token::Number(_))
            && matches!(self.tokens.ahead().nth(1), Some(Token::Number(_)))
            && self.tokens.text()[self.tokens.upcoming().span.end..].starts_with(char::is_numeric);
        if is_between_numbers {
            "a number can have no comma; decimals take a point"
        } else if self.tokens.ahead().any(is_inequality) {
            "a comma belongs between a function's arguments; to restrict a formula write 'where', \
             and to join conditions 'and'"
        } else if self
            .tokens
            .ahead()
            .any(|token| token == Token::Symbol(Symbol::Equals))
        {
            "a comma belongs between a function's arguments; end a named part with ';'"
        } else {
            "a comma belongs between a function's arguments; a formula is one value or equation, \
             not a list or a point"
        }
    }

    /// The error for `found`, which follows `before` and does not start a value.
    pub(super) fn missing_value(
        &self,
        before: PlacedToken<'_>,
        found: PlacedToken<'_>,
    ) -> SyntaxError {
        use Symbol::{Equals, Less, Percent};
        let complaint = match (before.token, found.token) {
            (Token::Symbol(Equals), Token::Symbol(Less)) => "write '<=' for \"at most\"".to_owned(),
            (Token::Symbol(Percent), _) => {
                "'%' is a remainder, and needs a value after it; for per cent, divide by 100"
                    .to_owned()
            }
            (_, Token::End) => "the formula ends where a value should follow".to_owned(),
            _ => format!("a value is missing before '{}'", self.quoted(found.span)),
        };
        SyntaxError::new(found.span.start, complaint)
    }
}
