//! Listed options as exchanges and brokers spell them.

use crate::basics::Date;

const MONTHS: [&str; 12] = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];

#[derive(Clone, Debug, PartialEq)]
pub struct OptionSymbol {
    pub underlying: String,
    pub is_call: bool,
    pub strike: f64,
    pub expiry: Date,
}

/// Splits text into runs of letters, and runs of digits with their point.
fn tokens(text: &str) -> Vec<&str> {
    let class = |letter: &u8| (letter.is_ascii_alphabetic(), letter.is_ascii_digit() || *letter == b'.');
    let runs = text.as_bytes().chunk_by(|one, next| class(one) == class(next));
    runs.filter(|run| class(&run[0]) != (false, false)).filter_map(|run| str::from_utf8(run).ok()).collect()
}

fn date(year: &str, month: u32, day: &str) -> Option<Date> {
    let year: i32 = year.parse().ok().filter(|_| matches!(year.len(), 2 | 4))?;
    Date::new(if year < 100 { year + 2000 } else { year }, month, day.parse().ok()?)
}

fn expiry(parts: &[&str]) -> Option<Date> {
    let month = |name: &str| MONTHS.iter().position(|known| *known == name).map(|index| index as u32 + 1);
    match *parts {
        [packed] if packed.len() == 6 => date(&packed[..2], packed[2..4].parse().ok()?, &packed[4..]),
        [day, name, year] if month(name).is_some() => date(year, month(name)?, day),
        [name, day, year] if month(name).is_some() => date(year, month(name)?, day),
        [year, month, day] if year.len() == 4 => date(year, month.parse().ok()?, day),
        // Only American brokers write it with the year last.
        [month, day, year] => date(year, month.parse().ok()?, day),
        _ => None,
    }
}

impl OptionSymbol {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().trim_start_matches(['-', '+', '.']).to_uppercase();
        if let Some((root, code)) = text.split_once('#') {
            return Self::from_letter_codes(root, code);
        }
        let (root, rest) = text.split_at(text.find(|letter: char| letter == ' ' || letter.is_ascii_digit())?);
        let mut parts = tokens(rest);
        let right = parts.iter().position(|part| ["C", "P", "CALL", "PUT"].contains(part))?;
        let is_call = parts.remove(right).starts_with('C');
        let (strike, when) = if right == 0 { parts.split_first()? } else { parts.split_last()? };
        // The clearing house writes thousandths, in eight digits.
        let divisor = if strike.len() == 8 && !strike.contains('.') { 1000.0 } else { 1.0 };
        let strike = strike.parse::<f64>().ok().filter(|strike| *strike > 0.0)? / divisor;
        Some(Self { underlying: root.to_owned(), is_call, strike, expiry: expiry(when)? }).filter(|_| !root.is_empty())
    }

    /// Reads OPRA's form: a letter for the month and the right, day, year, and a letter that counts the strike's whole
    /// digits.
    fn from_letter_codes(root: &str, code: &str) -> Option<Self> {
        let [month, when, point, digits] = tokens(code)[..] else { return None };
        let rank =
            |letter: &str| (letter.len() == 1).then(|| u32::from(letter.as_bytes()[0]).checked_sub(65)).flatten();
        let (month, (day, year)) = (rank(month).filter(|rank| *rank < 24)?, when.split_at_checked(2)?);
        let strike = digits.parse::<f64>().ok()? / 10f64.powi(digits.len() as i32 - rank(point)? as i32 - 1);
        Some(Self {
            underlying: root.to_owned(),
            is_call: month < 12,
            strike,
            expiry: date(year, month % 12 + 1, day)?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_the_same_option() {
        let expiry = Date::new(2025, 1, 17).unwrap();
        let wanted = OptionSymbol { underlying: "ACME".to_owned(), is_call: false, strike: 152.5, expiry };
        for text in [
            "ACME  250117P00152500",
            "ACME250117P00152500",
            " -ACME250117P152.5",
            "ACME 250117 P 152.50",
            "ACME 01/17/2025 152.50 P",
            "ACME 17JAN25 152.5 P",
            "ACME P152.50 17JAN25",
            "ACME JAN 17 2025 $152.5 PUT",
            "ACME#M1725C152500",
        ] {
            assert_eq!(OptionSymbol::parse(text), Some(wanted.clone()), "{text}");
        }
        for text in ["ACME", "BRK B", "US0378331005", "S&P 500", "ACME 135 call", "250117P152", "É 1 C", "A#"] {
            assert_eq!(OptionSymbol::parse(text), None, "{text}");
        }
    }
}
