//! Numbers as people read and type them. Nothing here prints NaN.

/// The dash that stands in for a number that does not exist.
pub const MISSING: &str = "–";

/// Writes `value` to this many decimals, with thousands marks and a true minus sign.
pub fn fixed(value: f64, decimals: usize) -> String {
    if value.is_nan() {
        return MISSING.to_owned();
    }
    if value.is_infinite() {
        return "infinite".to_owned();
    }
    let digits = quick_digits(value.abs(), decimals).unwrap_or_else(|| format!("{:.decimals$}", value.abs()));
    let whole_length = digits.find('.').unwrap_or(digits.len());
    let rounds_to_zero = digits.bytes().all(|byte| matches!(byte, b'0' | b'.'));
    let mut text = String::with_capacity(digits.len() + whole_length / 3 + "−".len());
    text.push_str(if value < 0.0 && !rounds_to_zero { "−" } else { "" });
    for (index, digit) in digits.char_indices() {
        if index > 0 && index < whole_length && (whole_length - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// Writes the digits that `format!` would, several times faster, or `None` if it cannot be sure of them.
fn quick_digits(size: f64, decimals: usize) -> Option<String> {
    let scaled = size * [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6].get(decimals)?;
    if scaled >= 1e12 || (scaled - scaled.floor() - 0.5).abs() < 1e-3 {
        return None;
    }
    let (mut rest, mut bytes, mut start) = ((scaled + 0.5) as u64, [b'.'; 16], 16);
    for place in 0.. {
        start -= 1 + usize::from(place == decimals && place > 0);
        (bytes[start], rest) = (b'0' + (rest % 10) as u8, rest / 10);
        if rest == 0 && place >= decimals {
            break;
        }
    }
    str::from_utf8(&bytes[start..]).ok().map(str::to_owned)
}

pub fn count(count: usize) -> String {
    fixed(count as f64, 0)
}

/// Writes a count with its noun: "1 day", "1,000 days".
pub fn counted(number: usize, singular: &str) -> String {
    let ending = if number == 1 || singular.ends_with("series") { "" } else { "s" };
    format!("{} {singular}{ending}", count(number))
}

/// Writes an amount of money: whole from a thousand up, with cents from one up, and to four significant digits below.
pub fn money(value: f64) -> String {
    match value.abs() {
        size if size >= 1000.0 || size == 0.0 => fixed(value, 0),
        size if size >= 1.0 => fixed(value, 2),
        _ => significant(value, 4),
    }
}

/// Returns the number of decimals that suits amounts of about this size.
pub fn decimals_for(size: f64) -> usize {
    match size.abs() {
        1000.0.. | 0.0 => 0,
        1.0.. => 2,
        size => (3.0 - size.log10().floor()).min(10.0) as usize,
    }
}

/// Writes `value` to `digits` significant digits, in scientific notation only where it is tiny or huge.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return fixed(value, 0);
    }
    let magnitude = value.abs().log10().floor();
    if !(-5.0..15.0).contains(&magnitude) {
        return format!("{value:.*e}", digits.saturating_sub(1)).replace('-', "−");
    }
    fixed(value, (digits as f64 - 1.0 - magnitude).max(0.0) as usize)
}

/// Writes a fraction in per cent: 0.0123 is "1.23%".
pub fn percent(fraction: f64, decimals: usize) -> String {
    let text = fixed(100.0 * fraction, decimals);
    if fraction.is_finite() { text + "%" } else { text }
}

/// Writes a probability in per cent with no trailing zeros: "99%", "97.5%".
pub fn level(fraction: f64) -> String {
    trimmed(100.0 * fraction, 4) + "%"
}

/// Writes `value` with at most `decimals` decimals and no trailing zeros.
pub fn trimmed(value: f64, decimals: usize) -> String {
    let text = fixed(value, decimals);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

pub fn p_value(probability: f64) -> String {
    if probability < 0.0001 { "<0.0001".to_owned() } else { fixed(probability, 4) }
}

/// Writes items as a list: "A", "A and B", "A, B and C".
pub fn list<T: AsRef<str>>(items: &[T]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// Writes items as a list or, if there are many, the first few and how many more.
pub fn some_of<T: ToString>(items: &[T]) -> String {
    const SHOWN: usize = 6;
    let listed = if items.len() > SHOWN { SHOWN - 1 } else { SHOWN };
    let mut words: Vec<String> = items.iter().take(listed).map(ToString::to_string).collect();
    if items.len() > listed {
        words.push(format!("{} more", count(items.len() - listed)));
    }
    list(&words)
}

/// Reads a finite number typed with a decimal point or comma, and `%` as a hundredth.
///
/// A lone comma before exactly three digits ("10,000") marks thousands, as the page itself writes
/// them, unless the number starts with zero ("0,995").
pub fn typed_number(text: &str) -> Option<f64> {
    match text.parse::<f64>() {
        Ok(plain) => return plain.is_finite().then_some(plain),
        Err(_) if text.is_empty() => return None,
        Err(_) => {}
    }
    let mut text = text.replace('−', "-");
    text.retain(|character| !character.is_whitespace() && !matches!(character, '\'' | '’' | '_'));
    let (text, divisor) = text.strip_suffix('%').map_or((text.as_str(), 1.0), |rest| (rest, 100.0));
    let is_grouped = |whole: &str, mark: char| {
        let mut groups = whole.trim_start_matches(['-', '+']).split(mark);
        groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
            && groups.all(|group| group.len() == 3)
    };
    let plain = match (text.rfind('.'), text.rfind(',')) {
        (Some(point), Some(comma)) if comma < point => {
            is_grouped(&text[..point], ',').then(|| text.replace(',', ""))?
        }
        (Some(_), Some(comma)) => is_grouped(&text[..comma], '.').then(|| text.replace('.', "").replace(',', "."))?,
        (None, Some(_)) if is_grouped(text, ',') => text.replace(',', ""),
        (None, Some(_)) => text.replace(',', "."),
        (_, None) => text.to_owned(),
    };
    plain.parse::<f64>().ok().filter(|number| number.is_finite()).map(|number| number / divisor)
}

/// Returns the names without repeats, in the order of their first appearance.
pub fn once_each<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::random::Random;

    #[test]
    fn quick_digits_are_those_of_the_standard_library() {
        let (mut random, mut written) = (Random::new(1), 0);
        for index in 0..100_000 {
            let size = (random.uniform() * 1e4).round() * 10_f64.powi(index % 19 - 9);
            let decimals = random.below(7);
            let Some(digits) = quick_digits(size, decimals) else { continue };
            assert_eq!(digits, format!("{size:.decimals$}"));
            written += 1;
        }
        assert!(written > 60_000, "{written}");
    }

    #[test]
    fn numbers_are_grouped_and_never_nan_or_minus_zero() {
        assert_eq!(fixed(-1_234_567.891, 2), "−1,234,567.89");
        assert_eq!(fixed(-0.001, 2), "0.00");
        assert_eq!(percent(f64::NAN, 1), MISSING);
        assert_eq!(level(0.975), "97.5%");
        assert_eq!(significant(0.000_123_456, 3), "0.000123");
    }

    #[test]
    fn typed_numbers_take_either_decimal_mark() {
        let cases = [
            ("1,5", 1.5),
            ("0,995", 0.995),
            ("10,000", 1e4),
            ("1.234,5", 1234.5),
            ("−1 234.5", -1234.5),
            ("25%", 0.25),
        ];
        for (text, number) in cases {
            assert_eq!(typed_number(text), Some(number), "{text}");
        }
        for text in ["", "inf", "1,2,3", "1,2.5", "ten"] {
            assert_eq!(typed_number(text), None, "{text}");
        }
    }
}
