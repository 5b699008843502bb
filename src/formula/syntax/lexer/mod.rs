//! Splits a formula into tokens. All the spellings of one symbol become the same token.

mod latex;
mod symbols;
mod words;

use super::dialect::Dialect;
use super::error::{SyntaxError, SyntaxResult};
use super::scope::Scope;
use super::spelling::is_name_character;
use super::token::{Name, PlacedToken, Symbol, TextSpan, Token};
use symbols::{
    FRACTIONS, SUPERSCRIPTS, complaint_about, is_blank, is_superscript, leading_symbol,
    superscript_value,
};

/// What may be copied along with a formula, on each side of it.
const WRAPPERS: &[(&str, &str, Dialect)] = &[
    ("\"", "\"", Dialect::Unknown),
    ("'", "'", Dialect::Unknown),
    ("`", "`", Dialect::Unknown),
    ("$$", "$$", Dialect::Latex),
    ("$", "$", Dialect::Latex),
    ("\\(", "\\)", Dialect::Latex),
    ("\\[", "\\]", Dialect::Latex),
    ("\\begin{equation}", "\\end{equation}", Dialect::Latex),
    ("{\\displaystyle", "}", Dialect::Latex),
    ("=", "", Dialect::Spreadsheet),
];

/// How MATLAB and Python carry a statement on to the next line.
const CONTINUATIONS: &[&str] = &["...\n", "...\r\n", "\\\n", "\\\r\n"];

pub(super) struct Lexed<'a> {
    pub text: &'a str,
    pub tokens: Vec<PlacedToken<'a>>,
    pub dialect: Dialect,
}

pub(super) fn tokenize<'a>(text: &'a str, scope: &'a Scope) -> SyntaxResult<Lexed<'a>> {
    let mut words = text.split(|c| !is_name_character(c));
    let mut lexer = Lexer {
        rest: text,
        offset: 0,
        sized_from: None,
        tokens: Vec::new(),
        dialect: Dialect::Own,
        scope,
        has_else: words.any(|word| word == "else") && !scope.is_own("else"),
        names_are_raised: scope.parameters().concat().contains(is_superscript),
    };
    lexer.unwrap_text();
    while let Some(first) = lexer.rest.chars().next() {
        lexer.token(first)?;
    }
    Ok(Lexed {
        text,
        tokens: lexer.tokens,
        dialect: lexer.dialect,
    })
}

/// Each kind of token has a method that reads one from the start of `rest`.
struct Lexer<'a> {
    /// What is left of the text. It never starts with white space.
    rest: &'a str,
    /// Where `rest` starts.
    offset: usize,
    /// Where the `\left` or `\right` starts that belongs to the next token.
    sized_from: Option<usize>,
    tokens: Vec<PlacedToken<'a>>,
    dialect: Dialect,
    scope: &'a Scope,
    /// Whether `if` may be Python's operator.
    has_else: bool,
    /// Whether a raised letter, as in `eˣ`, belongs to a name.
    names_are_raised: bool,
}

impl<'a> Lexer<'a> {
    fn unwrap_text(&mut self) {
        self.rest = self.rest.trim_end_matches(is_blank);
        self.pass(0);
        for &(before, after, dialect) in WRAPPERS {
            let opened = self.rest.strip_prefix(before);
            if let Some(inside) = opened.and_then(|opened| opened.strip_suffix(after)) {
                self.rest = inside.trim_end_matches(is_blank);
                self.offset += before.len();
                self.pass(0);
                self.suspect(dialect);
            }
        }
    }

    fn token(&mut self, first: char) -> SyntaxResult<()> {
        if let Some(length) = self.remark_length() {
            self.pass(length);
            return Ok(());
        }
        let starts_number = self.rest.trim_start_matches('.').starts_with(is_digit);
        let starts_reference = first == '$' && self.dialect == Dialect::Spreadsheet;
        match first {
            '\\' => {
                self.dialect = Dialect::Latex;
                self.command()?;
            }
            _ if starts_number => self.number()?,
            _ if first.is_alphabetic() && self.names_are_raised => self.word(),
            _ if is_superscript(first) => self.superscript(),
            _ if first.is_alphabetic() || first == '_' || starts_reference => self.word(),
            _ => self.symbol(first)?,
        }
        Ok(())
    }

    /// The length of what starts `rest` and is not part of the formula, if anything is.
    fn remark_length(&self) -> Option<usize> {
        if self.rest.starts_with("# ") {
            return Some(self.rest.find('\n').unwrap_or(self.rest.len()));
        }
        // A displayed formula takes the punctuation of its sentence, and `~` is a space.
        let is_punctuation = matches!(self.rest, "." | ",") || self.rest.starts_with('~');
        if is_punctuation && self.dialect == Dialect::Latex {
            return Some(1);
        }
        let mut marks = CONTINUATIONS.iter();
        marks
            .find(|mark| self.rest.starts_with(**mark))
            .map(|mark| mark.len())
    }

    fn number(&mut self) -> SyntaxResult<()> {
        let mut mantissa = self.leading(|c| is_digit(c) || c == '.');
        // In `0.5.*x` the second point is the operator's.
        let has_second_point = mantissa.matches('.').count() > 1;
        if has_second_point && self.rest[mantissa.len()..].starts_with(['*', '/', '^']) {
            mantissa = mantissa.strip_suffix('.').unwrap_or(mantissa);
        }
        let length = mantissa.len() + exponent_length(&self.rest[mantissa.len()..]);
        let written = &self.rest[..length];
        match written.parse::<f64>() {
            Ok(value) if value.is_finite() => {
                self.emit(Token::Number(value), length);
                Ok(())
            }
            Ok(_) => Err(self.error(format!("'{written}' is too large a number"))),
            Err(_) => Err(self.error(format!("'{written}' is not a number"))),
        }
    }

    /// `²` reads as `^2`, and `⁻ˣ` as `^(-x)`.
    fn superscript(&mut self) {
        let is_raised_digit = |c| superscript_value(c).is_some();
        let digits = self.leading(is_raised_digit);
        let raised = self.leading(is_superscript);
        self.emit(Token::Symbol(Symbol::Caret), 0);
        if digits == raised || (self.names_are_raised && !digits.is_empty()) {
            self.emit_digits(digits, superscript_value);
            return;
        }
        let end = self.offset + raised.len();
        self.emit(Token::Symbol(Symbol::OpenBracket), 0);
        while let Some(first) = self.rest.chars().next().filter(|_| self.offset < end) {
            let Some(&(_, lowered)) = SUPERSCRIPTS.iter().find(|(c, _)| *c == first) else {
                self.emit_digits(self.leading(is_raised_digit), superscript_value);
                continue;
            };
            let token = match leading_symbol(lowered) {
                Some((symbol, _)) => Token::Symbol(symbol),
                None => Token::Name(Name::plain(lowered)),
            };
            self.emit(token, first.len_utf8());
        }
        self.tokens.push(PlacedToken {
            token: Token::Symbol(Symbol::CloseBracket),
            span: TextSpan { start: end, end },
        });
    }

    fn symbol(&mut self, first: char) -> SyntaxResult<()> {
        if let Some(&(_, value)) = FRACTIONS.iter().find(|(known, _)| *known == first) {
            self.emit(Token::Number(value), first.len_utf8());
            return Ok(());
        }
        let Some((symbol, written)) = leading_symbol(self.rest) else {
            return Err(self.error(complaint_about(first)));
        };
        match written {
            ".*" | "./" | ".^" | "@" | "~=" => self.suspect(Dialect::Matlab),
            "&" | "~" | ";" => self.suspect(Dialect::Unknown),
            _ => {}
        }
        self.emit(Token::Symbol(symbol), written.len());
        Ok(())
    }

    /// Takes a sign of where the text is from. The first that names a system stands.
    fn suspect(&mut self, dialect: Dialect) {
        if matches!(self.dialect, Dialect::Own | Dialect::Unknown) && dialect != Dialect::Own {
            self.dialect = dialect;
        }
    }

    fn follows_value(&self) -> bool {
        let last = self.tokens.last();
        last.is_some_and(|last| last.token.may_end_value())
    }

    /// The longest start of `rest` whose characters all belong.
    fn leading(&self, belongs: impl Fn(char) -> bool) -> &'a str {
        let length = self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len());
        &self.rest[..length]
    }

    /// Emits the number that raised or lowered digits spell.
    fn emit_digits(&mut self, written: &str, value_of: fn(char) -> Option<u32>) {
        let digits = written.chars().filter_map(value_of).map(f64::from);
        let number = digits.fold(0.0, |number, digit| number * 10.0 + digit);
        self.emit(Token::Number(number), written.len());
    }

    /// Passes over the `length` bytes that stand for `token`.
    fn emit(&mut self, token: Token<'a>, length: usize) {
        let span = TextSpan {
            start: self.sized_from.take().unwrap_or(self.offset),
            end: self.offset + length,
        };
        self.tokens.push(PlacedToken { token, span });
        self.pass(length);
    }

    fn pass(&mut self, length: usize) {
        let rest = self.rest[length..].trim_start_matches(is_blank);
        self.offset += self.rest.len() - rest.len();
        self.rest = rest;
    }

    fn error(&self, message: String) -> SyntaxError {
        SyntaxError::new(self.offset, message)
    }
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

/// The length of a leading `e-3`, or 0: in `2e` and `2exp(x)` the letter starts a name.
fn exponent_length(text: &str) -> usize {
    let Some(signed) = text.strip_prefix(['e', 'E']) else {
        return 0;
    };
    let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let after_digits = unsigned.trim_start_matches(is_digit);
    if after_digits.len() < unsigned.len() {
        text.len() - after_digits.len()
    } else {
        0
    }
}
