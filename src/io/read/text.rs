//! Text in files: its encodings, its spellings of numbers, and labels made from it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Enough bytes to tell UTF-16 by.
const SAMPLE_BYTES: usize = 4096;
/// UTF-16 has a zero among this many bytes. A text header before binary numbers has many zeros
/// too, but none so early.
const OPENING_BYTES: usize = 8;
/// How C runtimes print numbers that are not finite.
const UNDEFINED_SPELLINGS: [&str; 4] = ["1.#qnan", "1.#ind", "1.#inf", "nan("];

/// Decodes by the byte-order mark, else as UTF-16 if every other byte is zero, else as UTF-8, else
/// as Windows-1252. Digits are the same in every legacy code page, so that last guess can only
/// affect names.
pub(super) fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    let guess = unmarked_utf_16(bytes).unwrap_or_else(|| match std::str::from_utf8(bytes) {
        Ok(_) => UTF_8,
        Err(_) => WINDOWS_1252,
    });
    let (text, ..) = guess.decode(bytes);
    text
}

fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    if !bytes.iter().take(OPENING_BYTES).any(|&byte| byte == 0) {
        return None;
    }
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let mostly_zero = |first: usize| {
        let every_other = sample.iter().skip(first).step_by(2);
        4 * every_other.filter(|&&byte| byte == 0).count() > sample.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// A number as programs print it: with Fortran's `D` exponents, and the C runtime's spellings of
/// NaN.
pub(super) fn parse_number(word: &[u8]) -> Option<f64> {
    if let Ok(number) = fast_float2::parse(word) {
        return Some(number);
    }
    let word = std::str::from_utf8(word).ok()?.to_lowercase();
    let unsigned = word.trim_start_matches('-');
    if UNDEFINED_SPELLINGS
        .iter()
        .any(|spelling| unsigned.starts_with(spelling))
    {
        return Some(f64::NAN);
    }
    fast_float2::parse(word.replace('d', "e").replace('−', "-")).ok()
}

/// `Height (m)`, from whichever of the two a file gives. A unit of `1` means none.
pub(super) fn label(name: Option<&str>, unit: Option<&str>) -> Option<String> {
    let unit = unit
        .map(|unit| unit.trim_matches(['(', ')']))
        .filter(|unit| !["", "1"].contains(unit));
    match (name, unit) {
        (Some(name), Some(unit)) => Some(format!("{name} ({unit})")),
        _ => name.or(unit).map(str::to_owned),
    }
}
