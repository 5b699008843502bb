//! Tokens, and the stream of them that the parser reads.

use std::fmt;

use super::error::{SyntaxError, SyntaxResult};
use crate::notice::Message;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Symbol(Symbol),
    End,
}

/// An operator or a mark of punctuation, however it was spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Plus,
    Minus,
    Times,
    Slash,
    Percent,
    Caret,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equals,
    And,
    /// Also two bars that open or close together, which only the parser can tell.
    Or,
    Question,
    Colon,
    Comma,
    OpenBracket,
    CloseBracket,
    Bar,
}

/// The spelling that messages use.
impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Plus => "+",
            Self::Minus => "-",
            Self::Times => "*",
            Self::Slash => "/",
            Self::Percent => "%",
            Self::Caret => "^",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::Equals => "=",
            Self::And => "&&",
            Self::Or => "||",
            Self::Question => "?",
            Self::Colon => ":",
            Self::Comma => ",",
            Self::OpenBracket => "(",
            Self::CloseBracket => ")",
            Self::Bar => "|",
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct PlacedToken<'a> {
    pub token: Token<'a>,
    /// In bytes from the start of the text.
    pub offset: usize,
}

/// The tokens not yet read, followed by [`Token::End`] for ever.
pub(super) struct TokenStream<'a> {
    /// The next is last, so that tokens can be put back.
    unread: Vec<PlacedToken<'a>>,
    end_offset: usize,
}

impl<'a> TokenStream<'a> {
    pub fn new(mut tokens: Vec<PlacedToken<'a>>, end_offset: usize) -> Self {
        tokens.reverse();
        Self {
            unread: tokens,
            end_offset,
        }
    }

    pub fn peek(&self) -> Token<'a> {
        self.unread.last().map_or(Token::End, |next| next.token)
    }

    /// Where the next token starts.
    pub fn offset(&self) -> usize {
        let next = self.unread.last();
        next.map_or(self.end_offset, |next| next.offset)
    }

    pub fn advance(&mut self) {
        self.unread.pop();
    }

    /// Makes `token` the next one.
    pub fn put_back(&mut self, token: Token<'a>, offset: usize) {
        self.unread.push(PlacedToken { token, offset });
    }

    /// Reads `symbol` if it is next.
    pub fn take(&mut self, symbol: Symbol) -> bool {
        self.take_sequence(&[Token::Symbol(symbol)])
    }

    /// Reads all of `sequence` if it is next, and otherwise none of it.
    pub fn take_sequence(&mut self, sequence: &[Token<'a>]) -> bool {
        let ahead = self.unread.iter().rev().map(|next| &next.token);
        let found = ahead.take(sequence.len()).eq(sequence);
        if found {
            self.unread.truncate(self.unread.len() - sequence.len());
        }
        found
    }

    /// Reads the next token if it is one of the table's symbols, and gives its meaning there.
    pub fn take_from<T: Copy>(&mut self, table: &[(Symbol, T)]) -> Option<T> {
        let next = self.peek();
        let &(_, meaning) = table
            .iter()
            .find(|&&(symbol, _)| next == Token::Symbol(symbol))?;
        self.advance();
        Some(meaning)
    }

    pub fn expect(&mut self, symbol: Symbol) -> SyntaxResult<()> {
        if self.take(symbol) {
            Ok(())
        } else {
            Err(self.error(format!("'{symbol}' is missing here")))
        }
    }

    /// An error that points at the next token.
    pub fn error(&self, message: impl Into<Message>) -> SyntaxError {
        SyntaxError::new(self.offset(), message)
    }
}
