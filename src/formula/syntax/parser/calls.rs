//! The rules for calling a function.

use super::{Comparing, FormulaParser, RuleResult};
use crate::formula::syntax::builtin::Builtin;
use crate::formula::syntax::dialect::{Variant, function_named};
use crate::formula::syntax::error::{SyntaxError, SyntaxResult};
use crate::formula::syntax::scope::Meaning;
use crate::formula::syntax::spelling::upright;
use crate::formula::syntax::suggest::RESTRICTION_REMEDY;
use crate::formula::syntax::token::{Name, Prefix, Symbol, TextSpan, Token};
use crate::formula::syntax::tree::{Expression, ExpressionId, Operator};

/// An argument with no brackets ends before these, though its writer may not have meant it to.
const MAY_CARRY_ON: &[Symbol] = &[
    Symbol::Slash,
    Symbol::OpenBracket,
    Symbol::Fraction,
    Symbol::SquareRoot,
];

impl<'a> FormulaParser<'a> {
    /// What follows a function's `name`.
    pub(super) fn call(
        &mut self,
        name: Name<'a>,
        mut function: Builtin,
        span: TextSpan,
    ) -> RuleResult {
        let mut base = None;
        if self.tokens.take(Symbol::Subscript) {
            base = Some(self.nested(Self::atom)?);
        }
        let mut exponent = self.exponent_of_function(name.word)?;
        if exponent.take_if(|exponent| *exponent == -1.0).is_some() {
            function = inverse_of(name.word, span)?;
        }
        let dialect = self.dialect.of_call(name, self.tokens.written());
        let mut arguments = self.arguments(name, function, span)?;
        arguments.extend(base);
        if let Some(variant) = Variant::of(name, dialect, arguments.len()) {
            function = variant.function;
            if let Some(choice) = variant.choice {
                self.note_choice(format!("'{}' was read as {choice}", self.quoted(span)));
            }
        }
        let value = self.add_call(function, arguments, span)?;
        let Some(exponent) = exponent else {
            return Ok(value);
        };
        let exponent = self.add(Expression::Number(exponent), span);
        Ok(self.add_infix(Operator::Power, value, exponent))
    }

    fn add_call(
        &mut self,
        function: Builtin,
        arguments: Vec<ExpressionId>,
        name: TextSpan,
    ) -> RuleResult {
        let arity = function.arity();
        let count = arguments.len();
        if !arity.allows(count) {
            let complaint = format!("'{}' takes {arity}, not {count}", self.quoted(name));
            return Err(SyntaxError::new(name.start, complaint));
        }
        match function {
            Builtin::Not => self.add_not(arguments[0], name),
            Builtin::Join(operator) => {
                let mut joined = arguments[0];
                for &argument in &arguments[1..] {
                    joined = self.add_infix(operator, joined, argument);
                }
                self.require_condition(joined, &format!("'{}'", self.quoted(name)))?;
                Ok(self.add(Expression::Bracketed(joined), name))
            }
            _ => Ok(self.add(Expression::Call(function, arguments), name)),
        }
    }

    /// The 2 of `sin^2(x)` or `sin^{2}(x)`, or the -1 of an inverse.
    fn exponent_of_function(&mut self, name: &str) -> SyntaxResult<Option<f64>> {
        if !self.tokens.take(Symbol::Caret) {
            return Ok(None);
        }
        let start = self.tokens.upcoming().span.start;
        let is_bracketed = self.tokens.take(Symbol::OpenBracket);
        let is_negative = self.tokens.take(Symbol::Minus);
        let exponent = match self.tokens.advance().token {
            Token::Number(1.0) if is_negative => Some(-1.0),
            Token::Number(exponent) if !is_negative => Some(exponent),
            _ => None,
        };
        if exponent.is_none() || (is_bracketed && !self.tokens.take(Symbol::CloseBracket)) {
            let complaint = format!("write the power after the argument, as in {name}(x)^2");
            return Err(SyntaxError::new(start, complaint));
        }
        Ok(exponent)
    }

    fn arguments(
        &mut self,
        name: Name<'_>,
        function: Builtin,
        span: TextSpan,
    ) -> SyntaxResult<Vec<ExpressionId>> {
        let opening = self.tokens.written();
        if self.tokens.is_next(Symbol::Bar) {
            return Ok(vec![self.nested(Self::power)?]);
        }
        if !self.tokens.take(Symbol::OpenBracket) && !self.tokens.take(Symbol::OpenBrace) {
            if name.prefix == Prefix::Backslash {
                return Ok(vec![self.bare_argument(span)?]);
            }
            if function == Builtin::If {
                let complaint = format!("'if' is a function, if(c, a, b); {RESTRICTION_REMEDY}");
                return Err(SyntaxError::new(span.start, complaint));
            }
            let word = name.word;
            let complaint = format!("'{word}' needs brackets round its argument, as in {word}(x)");
            return self.tokens.refuse(complaint);
        }
        let comparing = match function {
            Builtin::If | Builtin::Join(_) | Builtin::Not => Comparing::Both,
            _ => Comparing::Double,
        };
        let mut arguments = vec![self.in_brackets(comparing, Self::restricted)?];
        // Where decimals take a comma, a spreadsheet puts semicolons between arguments.
        let separator = if self.tokens.is_next(Symbol::Semicolon) {
            Symbol::Semicolon
        } else {
            Symbol::Comma
        };
        while self.tokens.take(separator) {
            arguments.push(self.in_brackets(comparing, Self::restricted)?);
        }
        self.expect_closing(opening)?;
        Ok(arguments)
    }

    /// The `2 \pi x` of `\sin 2 \pi x`: a product, up to an operator, a bracket or a function.
    fn bare_argument(&mut self, name: TextSpan) -> RuleResult {
        let is_enclosed = matches!(self.tokens.peek(), Token::Symbol(symbol) if symbol.opens());
        let mut argument = self.nested(Self::signed)?;
        if is_enclosed {
            return Ok(argument);
        }
        let mut last_factor = argument;
        let mut is_doubtful = false;
        while self.plain_value_follows() {
            // Only constants come before the variable in the usual `\sin \omega t`.
            let factor = self.tree.without_brackets_or_sign(last_factor);
            is_doubtful |= !matches!(
                self.tree.get(factor),
                Expression::Number(_) | Expression::Parameter(_)
            );
            last_factor = self.nested(Self::power)?;
            argument = self.add_infix(Operator::Juxtapose, argument, last_factor);
        }
        is_doubtful |= MAY_CARRY_ON
            .iter()
            .any(|&symbol| self.tokens.is_next(symbol));
        if is_doubtful {
            let function = self.quoted(name);
            let taken = self.quoted(self.tree.span(argument));
            self.note_choice(format!(
                "the argument of '{function}' was read as '{taken}'; brackets round it say where \
                 it ends"
            ));
        }
        Ok(argument)
    }

    fn plain_value_follows(&self) -> bool {
        let Token::Name(name) = self.tokens.peek() else {
            return false;
        };
        !matches!(self.scope.meaning(name), Some(Meaning::Function(_)))
    }
}

/// The function that `name^-1` stands for.
fn inverse_of(name: &str, span: TextSpan) -> SyntaxResult<Builtin> {
    let inverse = format!("arc{}", upright(name));
    function_named(Name::plain(&inverse)).ok_or_else(|| {
        let complaint = format!("'{name}' has no inverse here; for one over it, write 1/{name}(x)");
        SyntaxError::new(span.start, complaint)
    })
}
