//! One cell as a number.

use super::{letters::narrowed, vocabulary::is_currency};
use crate::basics::choices;

choices! {
    /// The decimal mark.
    pub enum Mark { Point = ("point", "Point: 1,234.5"), Comma = ("comma", "Comma: 1.234,5") }
}

impl Mark {
    #[inline(always)]
    pub fn byte(self) -> u8 {
        b".,"[self as usize]
    }

    pub fn other(self) -> Self {
        [Self::Comma, Self::Point][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    /// The value as written, so 1.5 for "1.5%". Always finite.
    pub value: f64,
    pub is_percent: bool,
    pub is_money: bool,
}

/// Reads an optional minus, digits and at most one mark, twice as fast as the standard parser. Up to 2⁵³ both the
/// digits and the power of ten are exact, so one division rounds correctly.
#[inline(always)]
pub fn plain(bytes: &[u8], mark: u8) -> Option<f64> {
    const POWERS: [f64; 19] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18];
    let (sign, digits) = match bytes {
        [b'-', rest @ ..] => (-1.0, rest),
        _ => (1.0, bytes),
    };
    if !digits.last()?.is_ascii_digit() {
        return None;
    }
    let (mut whole, mut decimals) = (0_u64, 0);
    for (index, &byte) in digits.iter().enumerate() {
        let digit = byte.wrapping_sub(b'0');
        if digit < 10 {
            whole = whole.wrapping_mul(10).wrapping_add(digit.into());
        } else if byte == mark && decimals == 0 {
            decimals = digits.len() - index - 1;
        } else {
            return None;
        }
    }
    if digits.len() <= POWERS.len() && whole <= 1 << 53 {
        return Some(sign * whole as i64 as f64 / POWERS[decimals]);
    }
    str::from_utf8(bytes).ok()?.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Tells whether a cell says that there is no value.
pub fn is_missing(cell: &str) -> bool {
    const MARKS: [&str; 19] = [
        "na", "n/a", "n.a.", "n.a", "nan", "nat", "null", "none", "nil", "nd", "n/d", "n.d.", "nc", "k.a.", "<na>",
        "#na", "#nv", "\\n", "missing",
    ];
    if cell.starts_with(|first: char| first.is_ascii_digit()) {
        return false;
    }
    cell.chars().all(|character| matches!(character, '.' | '-' | '–' | '—' | '−' | '－' | '…' | ':' | '?' | '*'))
        || cell.starts_with("#N/A")
        || cell == "#Н/Д"
        || MARKS.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// Returns the number under either mark, for telling numbers from text.
pub fn guess(cell: &str) -> Option<Number> {
    parse(cell, Mark::Point).or_else(|| parse(cell, Mark::Comma))
}

/// Reads a number with its sign, currency, thousands marks and per cent sign. Marks must be in
/// places where they make sense, so "12,5" is no number under a decimal point.
pub fn parse(cell: &str, mark: Mark) -> Option<Number> {
    if let Some(value) = plain(cell.as_bytes(), mark.byte()) {
        return Some(Number { value, is_percent: false, is_money: false });
    }
    if cell.len() > 80 {
        return None;
    }
    let cell = &*narrowed(cell);
    let mut start = cell.find(|character: char| character.is_ascii_digit())?;
    let end = cell.rfind(|character: char| character.is_ascii_digit())? + 1;
    // The mark in ".5" belongs to the number, that in "Rs.5" to the currency.
    if cell[..start].strip_suffix(['.', ',']).is_some_and(|before| !before.ends_with(char::is_alphabetic)) {
        start -= 1;
    }
    let (before, after) = (&cell[..start], &cell[end..]);
    let after = after.strip_prefix(char::from(mark.byte())).filter(|rest| !rest.starts_with('-')).unwrap_or(after);
    // "EUR1" is a code, where "EUR1.5" and "EUR 1" are amounts.
    if before.ends_with(|last: char| last.is_ascii_alphabetic()) && !cell[start..end].contains(['.', ',']) {
        return None;
    }
    let (factor, is_percent, is_money) = affixes(before, after)?;
    let value = factor * digits(&cell[start..end], mark)?;
    value.is_finite().then_some(Number { value, is_percent, is_money })
}

/// Returns the sign and scale that the text around the digits gives, and whether it has % or a currency.
fn affixes(before: &str, after: &str) -> Option<(f64, bool, bool)> {
    let count = |mark: char| before.matches(mark).count() + after.matches(mark).count();
    let is_bracketed = before.contains('(') && after.contains(')');
    let minuses = count('-') + usize::from(is_bracketed);
    if minuses + count('+') > 1 || count('(') + count(')') != 2 * usize::from(is_bracketed) {
        return None;
    }
    let is_sign = |character: char| matches!(character, '-' | '+' | '(' | ')' | '%' | ' ');
    let (prefix, suffix) = (before.trim_matches(is_sign), after.trim_matches(is_sign));
    let (scale, suffix) = match suffix {
        "K" | "k" => (1e3, ""),
        "M" => (1e6, ""),
        "B" | "bn" => (1e9, ""),
        _ => (1.0, suffix),
    };
    let is_known = |word: &str| word.is_empty() || is_currency(word);
    let is_money = !prefix.is_empty() || !suffix.is_empty();
    (is_known(prefix) && is_known(suffix))
        .then(|| (if minuses == 1 { -scale } else { scale }, count('%') > 0, is_money))
}

fn digits(text: &str, mark: Mark) -> Option<f64> {
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (whole, decimals) = mantissa.split_once(char::from(mark.byte())).unwrap_or((mantissa, ""));
    if !decimals.bytes().all(|byte| byte.is_ascii_digit()) || !is_grouped(whole, mark) {
        return None;
    }
    let mut buffer = [0; 96];
    let kept = whole.bytes().filter(u8::is_ascii_digit).chain([b'.']).chain(decimals.bytes()).chain(exponent.bytes());
    let length = buffer.iter_mut().zip(kept).map(|(slot, byte)| *slot = byte).count();
    str::from_utf8(&buffer[..length]).ok()?.parse().ok()
}

/// Tells whether a number has plain digits, groups of three, or India's groups of two before a last group of three.
fn is_grouped(whole: &str, mark: Mark) -> bool {
    let Some(separator) = whole.chars().find(|character| !character.is_ascii_digit()) else { return true };
    if !matches!(separator, ' ' | '\'' | '_') && separator != char::from(mark.other().byte()) {
        return false;
    }
    let last = whole.matches(separator).count();
    !whole.starts_with('0')
        && whole.split(separator).enumerate().all(|(index, group)| {
            let fits = match group.len() {
                3 => true,
                2 => index == 0 || (index < last && separator == ','),
                length => length == 1 && index == 0,
            };
            fits && group.bytes().all(|byte| byte.is_ascii_digit())
        })
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::{Mark::*, *};

    #[test]
    fn numbers_are_read_as_people_write_them() {
        let cases = [
            ("$1,234.50", Point, 1234.5),
            ("12,02,30,85,384.00", Point, 12_023_085_384.0),
            ("(1,234.5)", Point, -1234.5),
            ("-$.5", Point, -0.5),
            ("Rs.5", Point, 5.0),
            ("1’234.5", Point, 1234.5),
            ("CHF 1'234", Point, 1234.0),
            ("5.03E+11", Point, 5.03e11),
            ("１２．５", Point, 12.5),
            ("−1.234,5 €", Comma, -1234.5),
            ("1\u{202f}234,5-", Comma, -1234.5),
            ("%1,5", Comma, 1.5),
            ("1,5e-3", Comma, 0.0015),
            ("2,5M", Comma, 2.5e6),
        ];
        for (text, mark, value) in cases {
            assert_eq!(parse(text, mark).map(|number| number.value), Some(value), "{text}");
        }
    }

    #[test]
    fn text_that_only_resembles_a_number_is_refused() {
        for text in ["12,5", "0,125", "1,2345", "1.2.3", "--5", "(5", "about 5", "2020-01-02", "inf", "1e999", "3M Co"]
        {
            assert_eq!(parse(text, Point), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..ProptestConfig::default() })]

        #[test]
        fn the_fast_path_rounds_as_the_standard_library_does(text in "-?[0-9]{1,12}(\\.[0-9]{1,14})?") {
            prop_assert_eq!(plain(text.as_bytes(), b'.'), text.parse().ok());
        }
    }
}
