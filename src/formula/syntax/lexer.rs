//! Splits a formula into tokens. All the spellings of one symbol become the same token.

use super::error::{SyntaxError, SyntaxResult};
use super::token::{PlacedToken, Symbol, Token, TokenStream};

/// Where several spellings match, the longest is taken.
const SYMBOL_SPELLINGS: &[(Symbol, &[&str])] = &[
    (Symbol::Plus, &["+"]),
    (Symbol::Minus, &["-", "−"]),
    (Symbol::Times, &["*", "×", "·"]),
    (Symbol::Slash, &["/", "÷"]),
    (Symbol::Percent, &["%"]),
    (Symbol::Caret, &["^", "**"]),
    (Symbol::Less, &["<"]),
    (Symbol::LessOrEqual, &["<=", "≤"]),
    (Symbol::Greater, &[">"]),
    (Symbol::GreaterOrEqual, &[">=", "≥"]),
    (Symbol::Equals, &["=", "=="]),
    (Symbol::And, &["&&"]),
    (Symbol::Or, &["||"]),
    (Symbol::Question, &["?"]),
    (Symbol::Colon, &[":"]),
    (Symbol::Comma, &[","]),
    (Symbol::OpenBracket, &["(", "[", "{"]),
    (Symbol::CloseBracket, &[")", "]", "}"]),
    (Symbol::Bar, &["|"]),
];

/// Words that are symbols, and so are never names.
const KEYWORDS: &[(Symbol, &str)] = &[(Symbol::And, "and"), (Symbol::Or, "or")];

/// In the order of their values, which their code points do not follow.
const SUPERSCRIPT_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

pub(super) fn tokenize(text: &str) -> SyntaxResult<TokenStream<'_>> {
    let mut lexer = Lexer {
        text,
        rest: text.trim_start(),
        tokens: Vec::new(),
    };
    while let Some(first) = lexer.rest.chars().next() {
        match first {
            _ if is_mantissa_character(first) => lexer.number()?,
            _ if superscript_value(first).is_some() => lexer.superscript(),
            _ if first.is_alphabetic() || first == '_' => lexer.word(),
            _ => lexer.symbol(first)?,
        }
    }
    Ok(TokenStream::new(lexer.tokens, text.trim_end().len()))
}

/// Each kind of token has a method that reads one from the start of `rest`.
struct Lexer<'a> {
    text: &'a str,
    /// What is left of the text. It never starts with white space.
    rest: &'a str,
    tokens: Vec<PlacedToken<'a>>,
}

impl<'a> Lexer<'a> {
    fn number(&mut self) -> SyntaxResult<()> {
        let mantissa = self.leading(is_mantissa_character);
        let length = mantissa.len() + exponent_length(&self.rest[mantissa.len()..]);
        let written = &self.rest[..length];
        match written.parse::<f64>() {
            Ok(value) if value.is_finite() => {
                self.emit(&[Token::Number(value)], written);
                Ok(())
            }
            _ => Err(self.error(format!("'{written}' is not a number"))),
        }
    }

    /// `²` reads as `^2`.
    fn superscript(&mut self) {
        let written = self.leading(|c| superscript_value(c).is_some());
        let digits = written.chars().filter_map(superscript_value);
        let exponent = digits.fold(0.0, |number, digit| number * 10.0 + digit);
        let power = [Token::Symbol(Symbol::Caret), Token::Number(exponent)];
        self.emit(&power, written);
    }

    fn word(&mut self) {
        let written = self.leading(is_name_character);
        let token = match KEYWORDS.iter().find(|&&(_, keyword)| keyword == written) {
            Some(&(symbol, _)) => Token::Symbol(symbol),
            None => Token::Name(written),
        };
        self.emit(&[token], written);
    }

    fn symbol(&mut self, first: char) -> SyntaxResult<()> {
        let Some((symbol, written)) = leading_symbol(self.rest) else {
            return Err(self.error(format!("{first:?} has no meaning in a formula")));
        };
        self.emit(&[Token::Symbol(symbol)], written);
        Ok(())
    }

    /// The longest start of `rest` whose characters all belong.
    fn leading(&self, belongs: impl Fn(char) -> bool) -> &'a str {
        let length = self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len());
        &self.rest[..length]
    }

    /// Passes over `written`, which starts `rest` and stands for `tokens`.
    fn emit(&mut self, tokens: &[Token<'a>], written: &str) {
        let offset = self.offset();
        for &token in tokens {
            self.tokens.push(PlacedToken { token, offset });
        }
        self.rest = self.rest[written.len()..].trim_start();
    }

    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn error(&self, message: String) -> SyntaxError {
        SyntaxError::new(self.offset(), message)
    }
}

pub(super) fn is_name_character(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

fn is_mantissa_character(c: char) -> bool {
    c.is_ascii_digit() || c == '.'
}

fn superscript_value(c: char) -> Option<f64> {
    let value = SUPERSCRIPT_DIGITS.chars().position(|digit| digit == c)?;
    Some(value as f64)
}

/// The symbol that starts `text`, and its spelling there.
fn leading_symbol(text: &str) -> Option<(Symbol, &'static str)> {
    let mut matches = Vec::new();
    for &(symbol, spellings) in SYMBOL_SPELLINGS {
        for &spelling in spellings {
            if text.starts_with(spelling) {
                matches.push((symbol, spelling));
            }
        }
    }
    matches
        .into_iter()
        .max_by_key(|(_, spelling)| spelling.len())
}

/// The length of a leading `e-3`, or 0: in `2e` and `2exp(x)` the letter starts a name.
fn exponent_length(text: &str) -> usize {
    let Some(signed) = text.strip_prefix(['e', 'E']) else {
        return 0;
    };
    let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let after_digits = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    if after_digits.len() < unsigned.len() {
        text.len() - after_digits.len()
    } else {
        0
    }
}
