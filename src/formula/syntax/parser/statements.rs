//! The rules for a whole formula: its named parts, and the statement that uses them.

use super::heading::Heading;
use super::{Comparing, FormulaParser, RuleResult};
use crate::formula::syntax::error::{SyntaxError, SyntaxResult};
use crate::formula::syntax::token::{Name, PlacedToken, Symbol, TextSpan, Token, TokenStream};
use crate::formula::syntax::tree::{Expression, ExpressionId, Operator};
use crate::notice::{Setting, message};

/// What a field is usually called, so that `z = ...` can be nothing else.
const USUAL_LABELS: &[&str] = &["z", "Z", "f", "F"];

impl<'a> FormulaParser<'a> {
    pub(super) fn formula(&mut self, tokens: &[PlacedToken<'a>]) -> SyntaxResult<()> {
        let text = self.tokens.text();
        let mut parts = self.statements(tokens);
        let Some(last) = parts.pop() else {
            return self.tokens.refuse("the formula is empty");
        };
        // The last statement may name the variables that the others use.
        let heading = Heading::starting(last, &parts, &self.scope);
        let curve = match &heading {
            Some(heading) => heading.name_variables(&mut self.scope)?,
            None => None,
        };
        for part in &parts {
            self.tokens = TokenStream::new(text, part);
            self.part()?;
        }
        let body_start = heading.as_ref().map_or(0, |heading| heading.length);
        self.tokens = TokenStream::new(text, last);
        for _ in 0..body_start {
            self.tokens.advance();
        }
        if !self.scope.is_own("return") {
            self.tokens.take_word(&["return"]);
        }
        if heading.is_none() {
            self.skip_label(!parts.is_empty());
        }
        let value = match curve {
            Some(variable) => self.curve(variable)?,
            None => self.equation()?,
        };
        self.restrictions(value)?;
        self.end_of_statement()
    }

    /// Splits at semicolons outside brackets, and at the ends of lines if a definition comes first.
    fn statements<'t>(&self, tokens: &'t [PlacedToken<'a>]) -> Vec<&'t [PlacedToken<'a>]> {
        let lines_are_statements =
            defined_name(tokens).is_some_and(|name| name.word != "z" && self.is_free(name));
        let mut statements = Vec::new();
        let mut start = 0;
        let mut depth = 0_usize;
        for (index, placed) in tokens.iter().enumerate() {
            match placed.token {
                Token::Symbol(symbol) if symbol.opens() => depth += 1,
                Token::Symbol(symbol) if symbol.closes() => depth = depth.saturating_sub(1),
                Token::Symbol(Symbol::Semicolon) if depth == 0 => {
                    statements.push(&tokens[start..index]);
                    start = index + 1;
                }
                _ => {}
            }
            if lines_are_statements && depth == 0 && self.ends_line(&tokens[index..]) {
                statements.push(&tokens[start..=index]);
                start = index + 1;
            }
        }
        statements.push(&tokens[start..]);
        statements.retain(|statement| !statement.is_empty());
        statements
    }

    /// Whether the first of `tokens` ends a line, and the next line does not carry on from it.
    fn ends_line(&self, tokens: &[PlacedToken<'a>]) -> bool {
        let [last, next, ..] = tokens else {
            return false;
        };
        let between = &self.tokens.text()[last.span.end..next.span.start];
        let starts_value = match next.token {
            Token::Symbol(symbol) => symbol.opens(),
            _ => true,
        };
        between.contains('\n') && last.token.may_end_value() && starts_value
    }

    fn is_free(&self, name: Name<'_>) -> bool {
        self.scope.meaning(name).is_none()
    }

    fn part(&mut self) -> SyntaxResult<()> {
        let first = self.tokens.upcoming();
        let name = match (first.token, self.tokens.ahead().nth(1)) {
            (Token::Name(name), Some(Token::Symbol(Symbol::Equals))) => name.word,
            _ => {
                return self.tokens.refuse(
                    "what comes before ';' must name a part, with no arguments, as in \
                     'r = hypot(x, y); sin(r)'",
                );
            }
        };
        if self.scope.variables().iter().any(|known| known == name) {
            return self.tokens.refuse(format!(
                "'{name}' is a variable, and cannot name a part; a formula has only one equation"
            ));
        }
        if self.scope.parameters().iter().any(|known| known == name) {
            let complaint = format!("'{name}' is a parameter, and cannot also name a part");
            return self.tokens.refuse(complaint);
        }
        self.tokens.advance();
        self.tokens.advance();
        let value = self.in_brackets(Comparing::Double, Self::restricted)?;
        self.scope.name_part(name, value);
        self.end_of_statement()
    }

    /// A leading `z =` names the formula and is no equation, if the name is free.
    fn skip_label(&mut self, follows_parts: bool) {
        let (Token::Name(name), Some(Token::Symbol(sign))) =
            (self.tokens.peek(), self.tokens.ahead().nth(1))
        else {
            return;
        };
        let is_label = match sign {
            Symbol::Equals | Symbol::DoubleEquals if name.word == "z" => true,
            Symbol::Equals => self.scope.variables().len() == 2,
            _ => false,
        };
        if !is_label || !self.is_free(name) {
            return;
        }
        self.tokens.advance();
        self.tokens.advance();
        if !follows_parts && !USUAL_LABELS.contains(&name.word) {
            let word = name.word;
            self.note_choice(message![
                format!("'{word} =' was read as the formula's name; if {word} is a parameter, "),
                "give it a value with ",
                Setting::Parameter.set_to(format!("{word}=1")),
                ", and if it is a variable, name it with ",
                Setting::Axes,
            ]);
        }
    }

    fn equation(&mut self) -> RuleResult {
        let left = self.conditional()?;
        if !self.tokens.take(Symbol::Equals) && !self.tokens.take(Symbol::DoubleEquals) {
            return Ok(left);
        }
        let right = self.conditional()?;
        Ok(self.add_infix(Operator::Equation, left, right))
    }

    /// The body of a function of one variable, as an equation for the other, `dependent`.
    fn curve(&mut self, dependent: u32) -> RuleResult {
        let body = self.conditional()?;
        for id in self.tree.ids() {
            if matches!(*self.tree.get(id), Expression::Variable(index) if index == dependent) {
                let span = self.tree.span(id);
                let name = self.quoted(span);
                let complaint = format!("'{name}' is not among the function's arguments");
                return Err(SyntaxError::new(span.start, complaint));
            }
        }
        let start = self.tree.span(body).start;
        let nowhere = TextSpan { start, end: start };
        let left = self.tree.add(Expression::Variable(dependent), nowhere);
        Ok(self.add_infix(Operator::Equation, left, body))
    }

    pub(super) fn restricted(&mut self) -> RuleResult {
        let value = self.conditional()?;
        self.restrictions(value)
    }

    fn restrictions(&mut self, mut value: ExpressionId) -> RuleResult {
        while self.tokens.take(Symbol::Where) {
            let condition = self.disjunction()?;
            self.require_condition(condition, "'where'")?;
            value = self.add_infix(Operator::Where, value, condition);
        }
        Ok(value)
    }

    fn end_of_statement(&self) -> SyntaxResult<()> {
        match self.tokens.peek() {
            Token::End => Ok(()),
            _ => self.unexpected(None),
        }
    }
}

/// The `r` of a statement that starts `r =`.
pub(super) fn defined_name<'a>(statement: &[PlacedToken<'a>]) -> Option<Name<'a>> {
    let [first, second, ..] = statement else {
        return None;
    };
    match (first.token, second.token) {
        (Token::Name(name), Token::Symbol(Symbol::Equals | Symbol::DoubleEquals)) => Some(name),
        _ => None,
    }
}
