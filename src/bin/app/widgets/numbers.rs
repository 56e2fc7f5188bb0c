//! Numbers in fields, which are read and written as the browser's language has them.

use std::sync::LazyLock;

use tailgauge::internal::{Error, Result, format};

use crate::host;

static HAS_DECIMAL_COMMA: LazyLock<bool> = LazyLock::new(|| host::decimal_mark() == ",");

/// Returns typed text with its marks as the engine reads them. Either mark may stand before the decimals,
/// so the language only decides what `1.000` and `1,000` are.
pub fn for_engine(text: &str) -> String {
    let swap = |mark| match mark {
        ',' => '.',
        '.' => ',',
        other => other,
    };
    let swapped: String = text.chars().map(swap).collect();
    match format::typed_number(&swapped).filter(|_| *HAS_DECIMAL_COMMA && text.contains([',', '.'])) {
        Some(_) if text.contains('%') => text.replace(',', "."),
        Some(number) => number.to_string(),
        None => text.to_owned(),
    }
}

/// Writes a setting as a field shows it, so that it is read back the same.
pub fn for_field(text: &str) -> String {
    match format::typed_number(text) {
        Some(_) if *HAS_DECIMAL_COMMA && text.contains('%') => text.replace('.', ","),
        Some(number) if *HAS_DECIMAL_COMMA && text.contains([',', '.']) => number.to_string().replace('.', ","),
        _ => text.to_owned(),
    }
}

pub fn number(text: &str) -> Result<f64> {
    format::typed_number(&for_engine(text))
        .ok_or_else(|| Error::setting(format!("\"{}\" is not a number. Write it as 1250.5 or 1250,5.", text.trim())))
}

/// Reads a fraction typed in per cent, with or without the sign.
pub fn per_cent(text: &str) -> Result<f64> {
    number(text.trim().trim_end_matches('%')).map(|number| number / 100.0)
}

/// Writes a number for a field: short, but never rounded to nothing.
pub fn editable(number: f64) -> String {
    for_field(&format::trimmed(number, if number.abs() < 1.0 { 8 } else { 4 }).replace('−', "-"))
}

/// Writes a number as it was understood, with no mark that could be taken for another.
pub fn echoed(number: f64) -> String {
    in_local_marks(format::trimmed(number, if number.abs() < 1.0 { 6 } else { 2 }))
}

pub fn echoed_money(amount: f64) -> String {
    in_local_marks(format::money(amount))
}

fn in_local_marks(text: String) -> String {
    if *HAS_DECIMAL_COMMA { text.replace(',', "\u{202f}").replace('.', ",") } else { text }
}
