//! Headings that name a formula's variables, as `u(a, b) =`, `lambda a, b:` and `@(a, b)` do.

use super::statements::defined_name;
use crate::formula::syntax::error::{SyntaxError, SyntaxResult};
use crate::formula::syntax::scope::{Meaning, Scope};
use crate::formula::syntax::spelling::loose_key;
use crate::formula::syntax::token::{Name, PlacedToken, Symbol, Token};
use crate::formula::syntax::tree::Expression;

pub(super) struct Heading<'a> {
    arguments: Vec<&'a str>,
    /// In tokens.
    pub length: usize,
    /// Where it starts in the text.
    offset: usize,
}

const OPEN: Token<'_> = Token::Symbol(Symbol::OpenBracket);
const CLOSE: Token<'_> = Token::Symbol(Symbol::CloseBracket);
const COLON: Token<'_> = Token::Symbol(Symbol::Colon);

/// The arguments of a heading, and the tokens that follow it.
type Signature<'a, 't> = (Vec<&'a str>, &'t [Token<'a>]);

impl<'a> Heading<'a> {
    /// The heading of `statement`, which follows the definitions of `parts`.
    pub fn starting(
        statement: &[PlacedToken<'a>],
        parts: &[&[PlacedToken<'a>]],
        scope: &Scope,
    ) -> Option<Self> {
        let tokens: Vec<Token<'a>> = statement.iter().map(|placed| placed.token).collect();
        let label = defined_name(statement);
        let unlabelled = &tokens[if label.is_some() { 2 } else { 0 }..];
        let is_part = |name| parts.iter().any(|part| defined_name(part) == Some(name));
        let (arguments, body) = match anonymous_function(unlabelled) {
            Some(signature) => signature,
            None if label.is_some_and(|label| scope.meaning(label).is_some()) => return None,
            None => match unlabelled {
                [Token::Name(name), ..] if is_part(*name) => return None,
                _ => named_function(unlabelled, scope)?,
            },
        };
        Some(Self {
            arguments,
            length: tokens.len() - body.len(),
            offset: statement[0].span.start,
        })
    }

    /// Gives `scope` its variables. With one argument the formula is a curve, and the result is the
    /// variable that it gives the value of.
    pub fn name_variables(&self, scope: &mut Scope) -> SyntaxResult<Option<u32>> {
        let mut names = self.arguments.clone();
        if names.len() > 2 {
            names.retain(|name| !matches!(scope.value(name), Some(Expression::Parameter(_))));
        }
        if scope.variables_are_given() {
            self.check_against_given(&names, scope)?;
        } else {
            match names[..] {
                ["x" | "y"] => {}
                [across] => scope.name_variables(&[across, "y"]),
                [across, up] if loose_key(across) != loose_key(up) => scope.name_variables(&names),
                _ => {
                    return self.refuse(
                        "a formula has two variables, with different names; any other arguments \
                         must be parameters"
                            .to_owned(),
                    );
                }
            }
        }
        let [only] = names[..] else { return Ok(None) };
        match (scope.value(only), scope.variables()) {
            (Some(Expression::Variable(index)), [_, _]) => Ok(Some(1 - index)),
            _ => Ok(None),
        }
    }

    fn check_against_given(&self, names: &[&str], scope: &Scope) -> SyntaxResult<()> {
        for name in names {
            if matches!(scope.value(name), Some(Expression::Variable(_))) {
                continue;
            }
            return self.refuse(match scope.variables() {
                [] => "a constant can have no variables".to_owned(),
                given => format!(
                    "'{name}' is an argument, but the variables were given as {}",
                    given.join(", ")
                ),
            });
        }
        Ok(())
    }

    fn refuse<T>(&self, complaint: String) -> SyntaxResult<T> {
        Err(SyntaxError::new(self.offset, complaint))
    }
}

/// `lambda a, b:`, `def f(a, b):`, `@(a, b)` or `(a, b) ->`.
fn anonymous_function<'a, 't>(tokens: &'t [Token<'a>]) -> Option<Signature<'a, 't>> {
    match tokens {
        [first, rest @ ..] if first.is_word("lambda") => arguments_before(rest, &[COLON]),
        [first, Token::Name(_), OPEN, rest @ ..] if first.is_word("def") => {
            arguments_before(rest, &[CLOSE, COLON])
        }
        [Token::Symbol(Symbol::At), OPEN, rest @ ..] => arguments_before(rest, &[CLOSE]),
        [OPEN, rest @ ..] => arguments_before(rest, &[CLOSE, Token::Symbol(Symbol::Arrow)]),
        _ => None,
    }
}

/// `u(a, b) =`, unless that is an equation such as `max(x, y) = 1` or `a(x) = y`.
fn named_function<'a, 't>(tokens: &'t [Token<'a>], scope: &Scope) -> Option<Signature<'a, 't>> {
    let [Token::Name(name), OPEN, rest @ ..] = tokens else {
        return None;
    };
    let before = |sign| arguments_before(rest, &[CLOSE, Token::Symbol(sign)]);
    let (arguments, body) = before(Symbol::Equals).or_else(|| before(Symbol::DoubleEquals))?;
    let is_heading = match scope.meaning(*name) {
        Some(Meaning::Value(_)) => arguments.len() > 1,
        Some(_) => false,
        // Any longer name is more likely a misspelt function, as in `sine(x) = y`.
        None => is_like_a_label(*name) || !is_like_a_side(body, &arguments, scope),
    };
    is_heading.then_some((arguments, body))
}

fn is_like_a_label(name: Name<'_>) -> bool {
    name.word.chars().count() == 1
}

/// Whether `body` is a constant or has a variable that `arguments` lack, as an equation's side may.
fn is_like_a_side(body: &[Token<'_>], arguments: &[&str], scope: &Scope) -> bool {
    let is_other = |variable: &String| {
        !arguments.contains(&variable.as_str()) && body.iter().any(|token| token.is_word(variable))
    };
    let has_name = body.iter().any(|token| matches!(token, Token::Name(_)));
    !has_name || scope.variables().iter().any(is_other)
}

/// Names between commas, which must be followed by `closing`.
fn arguments_before<'a, 't>(
    mut tokens: &'t [Token<'a>],
    closing: &[Token<'a>],
) -> Option<Signature<'a, 't>> {
    let mut arguments = Vec::new();
    loop {
        let [Token::Name(name), rest @ ..] = tokens else {
            return None;
        };
        // Mathematica marks an argument with an underscore.
        let word = name.word.trim_end_matches('_');
        if word.is_empty() {
            return None;
        }
        arguments.push(word);
        match rest {
            [Token::Symbol(Symbol::Comma), more @ ..] => tokens = more,
            _ => return Some((arguments, rest.strip_prefix(closing)?)),
        }
    }
}
