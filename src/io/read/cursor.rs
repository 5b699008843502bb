//! Reads words, lines and binary numbers from a file in which they are mixed.
//!
//! Nothing is allocated until the bytes for it have been seen, whatever a header claims.

use super::cause::{Cause, Outcome, quoted, refuse};
use super::scalar::Scalar;
use super::text::parse_number;

pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
    /// The byte order of numbers, if they are binary: true for big-endian.
    pub binary: Option<bool>,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes: bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes),
            at: 0,
            binary: None,
        }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    /// A cause that says where the cursor is.
    pub fn fault(&self, message: impl std::fmt::Display) -> Cause {
        match self.binary {
            Some(_) => Cause::new(format!("byte {}: {message}", self.at)),
            None => Cause::new(format!(
                "line {}: {message}",
                1 + self.bytes[..self.at]
                    .iter()
                    .filter(|&&byte| byte == b'\n')
                    .count()
            )),
        }
    }

    pub fn peek(&self) -> Option<&'a [u8]> {
        self.rest()
            .trim_ascii_start()
            .split(u8::is_ascii_whitespace)
            .next()
            .filter(|word| !word.is_empty())
    }

    pub fn word(&mut self) -> Option<&'a [u8]> {
        let word = self.peek()?;
        self.at = self.bytes.len() - self.rest().trim_ascii_start().len() + word.len();
        Some(word)
    }

    /// The rest of this line, and moves to the start of the next.
    pub fn line(&mut self) -> String {
        let line = self
            .rest()
            .split_inclusive(|&byte| byte == b'\n')
            .next()
            .unwrap_or_default();
        self.at += line.len();
        String::from_utf8_lossy(line).trim().to_owned()
    }

    /// The next line that is not blank.
    pub fn next_line(&mut self) -> Option<String> {
        self.peek()?;
        self.at = self.bytes.len() - self.rest().trim_ascii_start().len();
        Some(self.line())
    }

    /// Moves past the next place that `marker` stands.
    pub fn skip_past(&mut self, marker: &str) -> Outcome<()> {
        let Some(found) = self
            .rest()
            .windows(marker.len())
            .position(|window| window == marker.as_bytes())
        else {
            refuse!("the file is cut short: {} is missing", quoted(marker));
        };
        self.at += found + marker.len();
        Ok(())
    }

    pub fn take(&mut self, count: usize, size: usize, what: &str) -> Outcome<&'a [u8]> {
        let Some(bytes) = count
            .checked_mul(size)
            .and_then(|len| self.rest().get(..len))
        else {
            refuse!(
                "the file is cut short: there should be {count} {what}, but there is room for {}",
                self.rest().len() / size.max(1)
            );
        };
        self.at += bytes.len();
        Ok(bytes)
    }

    /// A number in text, even in a binary file. A decimal comma is accepted, as some locales write one.
    pub fn text_number(&mut self, what: &str) -> Outcome<f64> {
        let Some(word) = self.word() else {
            refuse!("the file is cut short: it ends within the {what}")
        };
        let with_point = || {
            parse_number(
                String::from_utf8_lossy(word)
                    .replacen(',', ".", 1)
                    .as_bytes(),
            )
        };
        parse_number(word).or_else(with_point).ok_or_else(|| {
            self.fault(format!(
                "{} in the {what} is not a number",
                quoted(&String::from_utf8_lossy(word))
            ))
        })
    }

    pub fn numbers(&mut self, count: usize, scalar: Scalar, what: &str) -> Outcome<Vec<f64>> {
        if let Some(big_endian) = self.binary {
            return scalar.doubles(self.take(count, scalar.size, what)?, big_endian);
        }
        let mut values = Vec::with_capacity(count.min(self.rest().len() / 2));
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

    pub fn array<const N: usize>(&mut self, scalar: Scalar, what: &str) -> Outcome<[f64; N]> {
        let values = self.numbers(N, scalar, what)?;
        Ok(std::array::from_fn(|k| values[k]))
    }

    pub fn counts<const N: usize>(&mut self, scalar: Scalar, what: &str) -> Outcome<[usize; N]> {
        let mut counts = [0; N];
        for (count, value) in counts.iter_mut().zip(self.array::<N>(scalar, what)?) {
            *count = self.whole(value, what)?;
        }
        Ok(counts)
    }

    pub fn text_count(&mut self, what: &str) -> Outcome<usize> {
        let value = self.text_number(what)?;
        self.whole(value, what)
    }

    pub fn whole(&self, value: f64, what: &str) -> Outcome<usize> {
        as_count(value).ok_or_else(|| self.fault(format!("{value} in the {what} is not a count")))
    }

    /// Refuses a text file that goes on after its last value, since its header must then be wrong.
    pub fn expect_end(&mut self, expected: usize) -> Outcome<()> {
        if self.word().is_some() {
            Err(self.fault(format!(
                "there are more than the {expected} values that the header gives"
            )))
        } else {
            Ok(())
        }
    }
}

/// Counts are kept small enough that the product of one with a small number cannot overflow.
pub(super) fn as_count(value: f64) -> Option<usize> {
    (value.fract() == 0.0 && (0.0..(usize::MAX >> 8) as f64).contains(&value))
        .then_some(value as usize)
}
