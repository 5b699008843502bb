//! Tokens, and the stream of them that the parser reads.

use super::error::{SyntaxError, SyntaxResult};
use crate::notice::Message;

/// Characters that a message quotes of one piece of text, so that it stays a sentence.
const LONGEST_QUOTE: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(Name<'a>),
    Symbol(Symbol),
    End,
}

impl Token<'_> {
    /// Whether an operator could follow it.
    pub fn may_end_value(self) -> bool {
        match self {
            Self::Number(_) | Self::Name(_) => true,
            Self::Symbol(Symbol::Bar | Symbol::DoubleBar | Symbol::Bang | Symbol::Degree) => true,
            Self::Symbol(symbol) => symbol.closes(),
            Self::End => false,
        }
    }

    pub fn is_word(self, word: &str) -> bool {
        matches!(self, Self::Name(name) if name.word == word)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Name<'a> {
    /// Without its backslash or its module.
    pub word: &'a str,
    pub prefix: Prefix,
}

impl<'a> Name<'a> {
    pub fn plain(word: &'a str) -> Self {
        Self {
            word,
            prefix: Prefix::None,
        }
    }
}

/// What a name was written after.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Prefix {
    None,
    Backslash,
    /// `np.`, or that of a library that follows NumPy.
    NumPy,
    /// Such as `math.`.
    OtherModule,
}

/// An operator or a mark of punctuation, however it was spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Plus,
    Minus,
    Times,
    Slash,
    DoubleSlash,
    Percent,
    Caret,
    Degree,
    /// A factorial after a value, and "not" before one.
    Bang,
    Tilde,
    SquareRoot,
    CubeRoot,
    Fraction,
    /// Only before the base of a logarithm.
    Subscript,

    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equals,
    DoubleEquals,
    NotEqual,
    And,
    Or,
    Not,
    Question,
    Colon,
    If,
    Else,
    Where,

    Comma,
    Semicolon,
    At,
    Arrow,
    NewRow,

    Bar,
    /// "Or", or two bars that open or close together, which only the parser can tell.
    DoubleBar,
    OpenBracket,
    CloseBracket,
    /// LaTeX's visible brace, which a [`CloseBracket`](Self::CloseBracket) closes.
    OpenBrace,
    OpenAbsolute,
    CloseAbsolute,
    OpenFloor,
    CloseFloor,
    OpenCeiling,
    CloseCeiling,
    OpenCases,
    CloseCases,
}

impl Symbol {
    pub fn opens(self) -> bool {
        use Symbol::*;
        matches!(
            self,
            OpenBracket | OpenBrace | OpenAbsolute | OpenFloor | OpenCeiling | OpenCases
        )
    }

    pub fn closes(self) -> bool {
        use Symbol::*;
        matches!(
            self,
            CloseBracket | CloseAbsolute | CloseFloor | CloseCeiling | CloseCases
        )
    }
}

/// A piece of the text, in bytes from its start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TextSpan {
    pub start: usize,
    pub end: usize,
}

impl TextSpan {
    pub fn through(self, last: Self) -> Self {
        Self {
            start: self.start,
            end: last.end.max(self.start),
        }
    }

    pub fn of(self, text: &str) -> &str {
        &text[self.start..self.end]
    }

    /// The piece of `text` for a message: on one line, and without the middle of a long one.
    pub fn quoted(self, text: &str) -> String {
        let words: Vec<&str> = self.of(text).split_whitespace().collect();
        let characters: Vec<char> = words.join(" ").chars().collect();
        if characters.len() <= LONGEST_QUOTE {
            return String::from_iter(characters);
        }
        let head = String::from_iter(&characters[..LONGEST_QUOTE / 2]);
        let tail = String::from_iter(&characters[characters.len() - LONGEST_QUOTE / 2..]);
        format!("{head}...{tail}")
    }
}

#[derive(Clone, Copy)]
pub(super) struct PlacedToken<'a> {
    pub token: Token<'a>,
    pub span: TextSpan,
}

/// The tokens not yet read, followed by [`Token::End`] for ever.
pub(super) struct TokenStream<'a> {
    text: &'a str,
    /// The next is last, so that tokens can be put back.
    unread: Vec<PlacedToken<'a>>,
    previous: PlacedToken<'a>,
    end: PlacedToken<'a>,
}

impl<'a> TokenStream<'a> {
    pub fn new(text: &'a str, tokens: &[PlacedToken<'a>]) -> Self {
        let end_offset = tokens.last().map_or(0, |last| last.span.end);
        let end = PlacedToken {
            token: Token::End,
            span: TextSpan {
                start: end_offset,
                end: end_offset,
            },
        };
        Self {
            text,
            unread: tokens.iter().rev().copied().collect(),
            previous: end,
            end,
        }
    }

    pub fn text(&self) -> &'a str {
        self.text
    }

    /// The tokens not yet read, in order.
    pub fn ahead(&self) -> impl Iterator<Item = Token<'a>> + '_ {
        self.unread.iter().rev().map(|next| next.token)
    }

    pub fn peek(&self) -> Token<'a> {
        self.upcoming().token
    }

    pub fn is_next(&self, symbol: Symbol) -> bool {
        self.peek() == Token::Symbol(symbol)
    }

    pub fn upcoming(&self) -> PlacedToken<'a> {
        self.unread.last().copied().unwrap_or(self.end)
    }

    /// The token that was read last.
    pub fn previous(&self) -> PlacedToken<'a> {
        self.previous
    }

    /// How the next token is spelled.
    pub fn written(&self) -> &'a str {
        self.upcoming().span.of(self.text)
    }

    /// From `first` to the token that was read last.
    pub fn since(&self, first: TextSpan) -> TextSpan {
        first.through(self.previous.span)
    }

    pub fn advance(&mut self) -> PlacedToken<'a> {
        self.previous = self.unread.pop().unwrap_or(self.end);
        self.previous
    }

    /// Makes `token` the next one.
    pub fn put_back(&mut self, token: Token<'a>, start: usize, end: usize) {
        let span = TextSpan { start, end };
        self.unread.push(PlacedToken { token, span });
    }

    /// Reads `symbol` if it is next.
    pub fn take(&mut self, symbol: Symbol) -> bool {
        let is_next = self.is_next(symbol);
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Reads the next token if it is one of `words`.
    pub fn take_word(&mut self, words: &[&str]) -> bool {
        let is_next = words.iter().any(|word| self.peek().is_word(word));
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Reads the next token if it is one of the table's symbols, and gives its meaning there.
    pub fn take_from<T: Copy>(&mut self, table: &[(Symbol, T)]) -> Option<T> {
        let &(_, meaning) = table.iter().find(|&&(symbol, _)| self.is_next(symbol))?;
        self.advance();
        Some(meaning)
    }

    /// An error that points at the next token.
    pub fn refuse<T>(&self, message: impl Into<Message>) -> SyntaxResult<T> {
        Err(SyntaxError::new(self.upcoming().span.start, message))
    }
}
