//! Reads words, lines and binary numbers from a file in which they are mixed.
//!
//! Nothing is allocated until the bytes for it have been seen, whatever a header claims. Each
//! `what` names the things being read, for an error's message.

use super::cause::{Cause, Outcome, quoted, refuse};
use super::scalar::{ByteOrder, StoredType};
use super::text::parse_number;

const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";
/// Counts are kept small enough that the product of one with a small number cannot overflow.
const COUNT_LIMIT: usize = usize::MAX >> 8;
/// A digit and a space.
const SHORTEST_NUMBER: usize = 2;

/// How a file writes its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    Text,
    Binary(ByteOrder),
}

pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
    pub notation: Notation,
}

impl<'a> Cursor<'a> {
    pub fn text(bytes: &'a [u8]) -> Self {
        Self {
            bytes: bytes.strip_prefix(UTF_8_MARK).unwrap_or(bytes),
            at: 0,
            notation: Notation::Text,
        }
    }

    pub fn binary(bytes: &'a [u8], order: ByteOrder) -> Self {
        Self {
            bytes,
            at: 0,
            notation: Notation::Binary(order),
        }
    }

    pub fn is_binary(&self) -> bool {
        self.notation != Notation::Text
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    /// A cause that says where the cursor is.
    pub fn fault(&self, message: impl std::fmt::Display) -> Cause {
        if self.is_binary() {
            return Cause::new(format!("byte {}: {message}", self.at));
        }
        let breaks = self.bytes[..self.at].iter().filter(|&&byte| byte == b'\n');
        Cause::new(format!("line {}: {message}", breaks.count() + 1))
    }

    /// The next word, without moving.
    pub fn peek(&self) -> Option<&'a [u8]> {
        let mut words = self
            .rest()
            .trim_ascii_start()
            .split(u8::is_ascii_whitespace);
        words.next().filter(|word| !word.is_empty())
    }

    fn skip_white_space(&mut self) {
        self.at = self.bytes.len() - self.rest().trim_ascii_start().len();
    }

    pub fn word(&mut self) -> Option<&'a [u8]> {
        let word = self.peek()?;
        self.skip_white_space();
        self.at += word.len();
        Some(word)
    }

    /// The rest of this line, and moves to the start of the next.
    pub fn line(&mut self) -> String {
        let mut lines = self.rest().split_inclusive(|&byte| byte == b'\n');
        let line = lines.next().unwrap_or_default();
        self.at += line.len();
        String::from_utf8_lossy(line).trim().to_owned()
    }

    /// The next line that is not blank.
    pub fn next_line(&mut self) -> Option<String> {
        self.peek()?;
        self.skip_white_space();
        Some(self.line())
    }

    /// Moves past the next place that `marker` stands.
    pub fn skip_past(&mut self, marker: &str) -> Outcome<()> {
        let mut windows = self.rest().windows(marker.len());
        let Some(found) = windows.position(|window| window == marker.as_bytes()) else {
            refuse!("the file is cut short: {} is missing", quoted(marker));
        };
        self.at += found + marker.len();
        Ok(())
    }

    pub fn bytes(&mut self, count: usize, what: &str) -> Outcome<&'a [u8]> {
        self.items(count, 1, what)
    }

    fn items(&mut self, count: usize, item_size: usize, what: &str) -> Outcome<&'a [u8]> {
        let room = self.rest().len() / item_size;
        if count > room {
            refuse!(
                "the file is cut short: there should be {count} {what}, but there is room for \
                 {room}"
            );
        }
        let bytes = &self.rest()[..count * item_size];
        self.at += bytes.len();
        Ok(bytes)
    }

    /// A number in text, even in a binary file. A decimal comma is accepted, as some locales write
    /// one.
    pub fn text_number(&mut self, what: &str) -> Outcome<f64> {
        let Some(word) = self.word() else {
            refuse!("the file is cut short: it ends within the {what}")
        };
        if let Some(number) = parse_number(word) {
            return Ok(number);
        }
        let word = String::from_utf8_lossy(word);
        parse_number(word.replacen(',', ".", 1).as_bytes())
            .ok_or_else(|| self.fault(format!("{} in the {what} is not a number", quoted(&word))))
    }

    /// Numbers in the file's notation. `stored` is their type if that is binary.
    pub fn numbers(&mut self, count: usize, stored: StoredType, what: &str) -> Outcome<Vec<f64>> {
        if let Notation::Binary(order) = self.notation {
            return stored.doubles(self.items(count, stored.size, what)?, order);
        }
        let mut values = Vec::with_capacity(count.min(self.rest().len() / SHORTEST_NUMBER));
        while values.len() < count {
            if self.peek().is_none() {
                refuse!(
                    "the file is cut short: there should be {count} {what}, but there are {}",
                    values.len()
                );
            }
            values.push(self.text_number(what)?);
        }
        Ok(values)
    }

    pub fn array<const N: usize>(&mut self, stored: StoredType, what: &str) -> Outcome<[f64; N]> {
        let values = self.numbers(N, stored, what)?;
        Ok(std::array::from_fn(|k| values[k]))
    }

    pub fn counts<const N: usize>(
        &mut self,
        stored: StoredType,
        what: &str,
    ) -> Outcome<[usize; N]> {
        let mut counts = [0; N];
        for (count, value) in counts.iter_mut().zip(self.array::<N>(stored, what)?) {
            *count = self.checked_count(value, what)?;
        }
        Ok(counts)
    }

    pub fn text_count(&mut self, what: &str) -> Outcome<usize> {
        let value = self.text_number(what)?;
        self.checked_count(value, what)
    }

    pub fn checked_count(&self, value: f64, what: &str) -> Outcome<usize> {
        as_count(value).ok_or_else(|| self.fault(format!("{value} in the {what} is not a count")))
    }

    /// Refuses a text file that goes on after its last value, since its header must then be wrong.
    pub fn expect_end(&mut self, expected: usize) -> Outcome<()> {
        if self.word().is_none() {
            return Ok(());
        }
        Err(self.fault(format!(
            "there are more than the {expected} values that the header gives"
        )))
    }
}

pub(super) fn as_count(value: f64) -> Option<usize> {
    let is_count = value.fract() == 0.0 && (0.0..COUNT_LIMIT as f64).contains(&value);
    is_count.then_some(value as usize)
}
