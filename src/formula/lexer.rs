//! Splits a formula into tokens.

use super::Fault;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Name(String),
    Symbol(&'static str),
    End,
}

/// Spellings and the symbols they stand for. Longer ones come first.
#[rustfmt::skip]
const SYMBOLS: [(&str, &str); 31] = [
    ("**", "^"), ("<=", "<="), (">=", ">="), ("==", "="), ("&&", "&&"), ("||", "||"), ("+", "+"), ("-", "-"),
    ("*", "*"), ("/", "/"), ("^", "^"), ("%", "%"), ("(", "("), (")", ")"), ("[", "("), ("]", ")"), ("{", "("),
    ("}", ")"), (",", ","), ("<", "<"), (">", ">"), ("=", "="), ("?", "?"), (":", ":"), ("|", "|"), ("−", "-"),
    ("×", "*"), ("·", "*"), ("÷", "/"), ("≤", "<="), ("≥", ">="),
];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Each token with its byte offset. The last is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<(Token, usize)>, Fault> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let at = text.len() - rest.len();
        let span =
            |belongs: &dyn Fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let (token, length) = if first.is_ascii_digit() || first == '.' {
            let mantissa = span(&|c| c.is_ascii_digit() || c == '.');
            let word = &rest[..mantissa + exponent_length(&rest[mantissa..])];
            let number = word.parse().ok().filter(|v: &f64| v.is_finite());
            (
                Token::Number(
                    number.ok_or_else(|| Fault::new(at, format!("'{word}' is not a number")))?,
                ),
                word.len(),
            )
        } else if SUPERSCRIPTS.contains(first) {
            let length = span(&|c| SUPERSCRIPTS.contains(c));
            let digits = rest[..length]
                .chars()
                .filter_map(|c| SUPERSCRIPTS.chars().position(|digit| digit == c));
            tokens.push((Token::Symbol("^"), at));
            (
                Token::Number(digits.fold(0.0, |number, digit| number * 10.0 + digit as f64)),
                length,
            )
        } else if first.is_alphabetic() || first == '_' {
            let length = span(&is_name_character);
            let token = match &rest[..length] {
                "and" => Token::Symbol("&&"),
                "or" => Token::Symbol("||"),
                name => Token::Name(name.to_owned()),
            };
            (token, length)
        } else {
            let symbol = SYMBOLS
                .iter()
                .find(|(spelling, _)| rest.starts_with(spelling));
            let (spelling, symbol) = symbol
                .ok_or_else(|| Fault::new(at, format!("{first:?} has no meaning in a formula")))?;
            (Token::Symbol(symbol), spelling.len())
        };
        tokens.push((token, at));
        rest = rest[length..].trim_start();
    }
    tokens.push((Token::End, text.trim_end().len()));
    Ok(tokens)
}

pub(super) fn is_name_character(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

/// The length of a leading `e-3`, or 0: in `2e` and `2exp(x)` the letter starts a name.
fn exponent_length(text: &str) -> usize {
    let Some(signed) = text.strip_prefix(['e', 'E']) else {
        return 0;
    };
    let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let after = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    if after.len() < unsigned.len() {
        text.len() - after.len()
    } else {
        0
    }
}
